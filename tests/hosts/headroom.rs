//! The headphone page's table of what each model costs the listener.

use rig::clap::{Clap, play};
use rig::measure::{Spectra, at_most, db, largest, peak, thirds};
use rig::programs::{SONGS, song, untuned_passages};
use rig::signal::{self, Stereo};

use crate::editor::{open_clap, perform};
use crate::{RATE, headphone_page};

fn at_full_scale(sound: &Stereo) -> Stereo {
    sound.at_half_scale().map(|l, r| (2.0 * l, 2.0 * r))
}

/// Driven 6 dB into a clipper, as a loud master is.
pub fn loud(sound: &Stereo) -> Stereo {
    at_full_scale(sound).map(|l, r| ((2.0 * l).clamp(-1.0, 1.0), (2.0 * r).clamp(-1.0, 1.0)))
}

/// The numbers in each cell of the model's row.
fn row(model: &str) -> Vec<Vec<f64>> {
    let page = headphone_page().replace('−', "-");
    let line = page.lines().find(|line| line.starts_with(&format!("| {model} |"))).expect(model);
    let numbers = |cell: &str| cell.split(' ').filter_map(|word| word.parse().ok()).collect();
    line.split('|').skip(2).map(numbers).collect()
}

/// The least and the most gain of a third of an octave, in the power of both ears together.
fn colour_db(settings: &str, noise: &Stereo) -> [f64; 2] {
    let [input, output] = [noise, &play(settings, noise)].map(|sound| Spectra::of(&sound.after(2.0)));
    let mut gains: Vec<_> =
        thirds(31.5, 16_000.0).map(|hz| (output.gain_db(&input, hz), hz.round())).collect();
    gains.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (least, most) = (gains[0], gains[gains.len() - 1]);
    println!("  colour in dB and Hz, from {least:.1?} to {most:.1?}");
    [least.0, most.0]
}

#[test]
fn the_table_of_headroom_and_colour_is_true_and_its_outputs_do_not_clip() {
    let mut music: Vec<Stereo> = untuned_passages(RATE).into_iter().map(|track| track.1).collect();
    music.extend(SONGS.map(|name| song(name, RATE)));
    let masters = [at_full_scale, loud].map(|master| music.iter().map(master).collect::<Vec<_>>());
    let noise = signal::pink(RATE, 22.0, 1);
    let rows = ["Lankila", "Bauer", "Shelf", "Speakers"].map(|model| {
        let settings = format!("mode=Headphones model={model}");
        let peak_db = |sound| db(peak(&play(&settings, sound)));
        let peaks_db = masters.each_ref().map(|masters| largest(masters.iter().map(peak_db)));
        println!("{model} peaks at {peaks_db:.1?} dBFS on {} tracks, as they are and loud", music.len());
        let [panned, centred] =
            [noise.map(|l, _| (l, 0.0)), noise.mono()].map(|noise| colour_db(&settings, &noise));
        (model, peaks_db, [peaks_db, panned, centred].concat())
    });
    for (model, peaks_db, measured) in rows {
        let row = row(model);
        let stated = [&*row[0], &row[1], &row[3], &row[4]].concat();
        assert_eq!(stated.len(), measured.len());
        let errors_db = stated.iter().zip(measured).map(|(stated, measured)| (stated - measured).abs());
        at_most(0.1, largest(errors_db), &format!("Error of the table's row for {model}"));
        at_most(0.0, largest(peaks_db) + row[2][0], &format!("Peak of {model} at the table's Output"));
    }
}

#[test]
fn no_factory_preset_for_headphones_clips_a_loud_master() {
    let masters: Vec<Stereo> = untuned_passages(RATE).iter().map(|track| loud(&track.1)).collect();
    let (window, mut plugin) = open_clap();
    let mut tried = 0;
    for _ in 0..23 {
        perform(&mut plugin, &window, &[&crate::editor::places::click("next preset")]);
        if ["Headphones", "Chain"].contains(&&*plugin.shown("mode")) {
            let mut listener = Clap::bundled();
            assert!(listener.load(&plugin.save()) && listener.activate(RATE));
            let peak_db = largest(masters.iter().map(|master| db(peak(&listener.play(master)))));
            at_most(
                0.0,
                peak_db,
                &format!("Peak of {} at {}", plugin.shown("model"), plugin.shown("output")),
            );
            tried += 1;
        }
    }
    assert!(tried >= 7);
}

/// What the page's recipes all choose.
pub fn recipe() -> String {
    format!("mode=Headphones output={}", row("Lankila")[2][0])
}
