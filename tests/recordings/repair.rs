//! Mono Repair on music and sampled instruments that it was not tuned on.

use rig::clap::play;
use rig::measure::{at_most, db, gain_db, largest, median, peak};
use rig::programs::passages_for_cures;
use rig::signal::Stereo;
use rig::{mono, notes};

use crate::RATE;

fn repaired(sound: &Stereo) -> Stereo {
    play("phase=Linear mono_repair=100", sound)
}

#[test]
fn mono_repair_cures_spoilt_music_and_leaves_finished_music_nearly_alone() {
    let tracks: Vec<Stereo> =
        passages_for_cures(RATE).iter().map(|track| track.1.between(0.0, 10.0)).collect();
    println!("{} tracks", tracks.len());
    assert!(tracks.len() >= 10);
    let measure = |input: Stereo| {
        let heard = input.after(2.0);
        let [loss, level, balance] = mono::worst_thirds(&heard, &repaired(&input).after(2.0));
        [loss, level, balance, mono::worst_thirds(&heard, &heard)[0]]
    };
    let others = tracks.iter().cycle().skip(1);
    let figures: Vec<_> =
        tracks.iter().zip(others).map(|(track, other)| mono::spoilt(track, other).map(measure)).collect();
    let changes_db = tracks.iter().map(|track| gain_db(&repaired(track).minus(track), track));
    let changes_db: Vec<f64> = changes_db.collect();
    let summaries = [0, 1, 2, 3].map(|way| {
        let column = |i: usize| figures.iter().map(move |track| track[way][i]);
        let summary = [0, 1, 2, 3].map(|i| [median(column(i)), largest(column(i))]);
        println!(
            "{}: loss, level, balance, loss before (median, worst): {summary:.2?}",
            mono::SPOILINGS[way]
        );
        summary
    });
    println!("The track that changes most does so by {:.1} dB", largest(changes_db.clone()));
    at_most(-15.0, median(changes_db), "Change to finished music");
    for [loss, level, balance, _] in summaries {
        assert!(loss[0] <= 4.2 && loss[1] <= 8.0 && level[0] <= 1.0 && level[1] <= 1.5 && balance[0] <= 1.0);
    }
}

#[test]
fn no_note_of_a_sampled_stereo_instrument_vanishes() {
    let is_stereo = |note: &Stereo| gain_db(&note.side(), note) > -15.0 && note.left != note.right;
    let middle_cs = notes::play(&(0..112).map(|program| (program, 60)).collect::<Vec<_>>(), RATE);
    let programs: Vec<u8> =
        (0..).zip(&middle_cs).filter(|note| is_stereo(note.1)).map(|note| note.0).collect();
    println!("Stereo programs: {programs:?}");
    let keys =
        |&program: &u8| (30..=96).step_by(if program == 0 { 1 } else { 3 }).map(move |key| (program, key));
    let played = notes::play(&programs.iter().flat_map(keys).collect::<Vec<_>>(), RATE);
    let sounding: Vec<&Stereo> = played.iter().filter(|note| peak(note) > 1e-4).collect();
    let before_db = || sounding.iter().map(|note| mono::loss_db(note));
    let lost = before_db().filter(|&loss_db| loss_db > 4.5).count();
    println!(
        "{lost} of {} notes lose over 4.5 dB, and the worst {:.1} dB",
        sounding.len(),
        largest(before_db())
    );
    assert!(lost > 0);
    at_most(
        4.5,
        largest(sounding.iter().map(|note| mono::loss_db(&repaired(note)))),
        "Loss of a repaired note",
    );
}

#[test]
fn mono_repair_raises_the_peaks_of_a_loud_master_as_the_manual_warns() {
    let tracks: Vec<Stereo> =
        passages_for_cures(RATE).iter().map(|track| track.1.between(0.0, 10.0)).collect();
    // As a limiter leaves it: the top 6 dB are gone.
    let rise_db = |sound: &Stereo| {
        let ceiling = 0.5 * peak(sound) as f32;
        let master = sound.map(|l, r| (l.clamp(-ceiling, ceiling), r.clamp(-ceiling, ceiling)));
        db(peak(&repaired(&master)) / peak(&master))
    };
    let finished: Vec<f64> = tracks.iter().map(rise_db).collect();
    let others = tracks.iter().cycle().skip(1);
    let spoilt = tracks
        .iter()
        .zip(others)
        .flat_map(|(track, other)| mono::spoilt(track, other))
        .map(|it| rise_db(&it));
    for (name, rises_db, limits_db) in
        [("finished", finished, [1.5, 4.0]), ("spoilt", spoilt.collect(), [4.0, 6.0])]
    {
        assert!(median(rises_db.clone()) > 0.0);
        at_most(
            limits_db[0],
            median(rises_db.clone()),
            &format!("Rise of the peak in dB, median {name} master"),
        );
        at_most(limits_db[1], largest(rises_db), &format!("Rise of the peak in dB, worst {name} master"));
    }
}
