//! Spread Detune on a sampled piano.

use rig::clap::play;
use rig::measure::{at_most, largest, lean_db, median};
use rig::notes;

use crate::RATE;

#[test]
fn no_note_of_a_sampled_piano_stays_on_one_side() {
    let notes = notes::play(&(60..=84).map(|key| (0, key)).collect::<Vec<_>>(), RATE);
    let line =
        notes.iter().map(|note| note.between(0.0, 0.5).mid()).reduce(|line, note| line.then(&note)).unwrap();
    let output = play("spread=40 spread_detune=12", &line);
    let leans_db =
        || (0..25).map(|note| lean_db(&output.between(0.5 * f64::from(note), 0.5 * f64::from(note + 1))));
    at_most(1.2, median(leans_db()), "Detune, a piano's median lean");
    at_most(3.0, largest(leans_db()), "Detune, a piano's most lean");
}
