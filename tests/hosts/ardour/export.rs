//! What Ardour renders, without its window.

use rig::measure::{at_most, db, gain_db, largest, null_db, peak};
use rig::mono;
use rig::programs::decode;
use rig::signal::Stereo;

use super::Session;
use crate::step::{LATENCY_MS, lateness_ms, side_tone};
use crate::{RATE, SECONDS, music};

fn export(music: &Stereo, options: &str) -> Stereo {
    Session::new(music, options).export()
}

#[test]
fn on_a_bus_in_ardour_the_side_follows_the_width_lane_and_the_mono_sum_stays() {
    let music = music();
    let export = export(&music, &format!("on=master rise={}", music.left.len()));
    at_most(-110.0, null_db(&export.mid(), &music.mid()), "Ardour, mono sum");
    let errors = (0..SECONDS * 10).map(|tenth| {
        let [after, before] = [&export, &music]
            .map(|sound| sound.between(tenth as f64 / 10.0, (tenth + 1) as f64 / 10.0).side());
        let lane_percent = 200.0 * (tenth as f64 + 0.5) / (SECONDS * 10) as f64;
        (100.0 * 10f64.powf(gain_db(&after, &before) / 20.0) - lane_percent).abs()
    });
    at_most(2.0, largest(errors), "Ardour, distance from the lane in points of Width");
}

#[test]
fn on_ardours_mono_track_swap_and_width_leave_the_sound_alone() {
    // Ardour's panner puts a mono track 3 dB down in each channel.
    let (music, pan) = (music(), 10f32.powf(-3.0 / 20.0));
    for (setting, gain) in [("Swap=1", 1.0), ("Width=200", 1.0), ("Output=-20", 0.1)] {
        let expected = music.map(|l, _| (gain * pan * l, gain * pan * l));
        let null = null_db(&export(&music, &format!("channels=1 {setting}")), &expected);
        at_most(-110.0, null, &format!("Ardour, mono track with {setting}"));
    }
}

#[test]
fn with_its_right_pins_disconnected_in_ardour_it_plays_on() {
    let music = music();
    // One channel in and out is a mono track, and one channel in is mono to stereo.
    for (pins, expected) in [
        ("in,out", music.map(|l, _| (l, 0.0))),
        ("in", music.mono()),
        ("out", music.map(|l, r| (1.5 * l - 0.5 * r, 0.0))),
    ] {
        let null = null_db(&export(&music, &format!("unplug={pins} Width=200")), &expected);
        at_most(-110.0, null, &format!("Ardour, right pins disconnected: {pins}"));
    }
}

#[test]
fn ardour_makes_up_for_linears_latency() {
    let music = music();
    let options = format!("twin=1 Phase=1 Bass_Mono=1 Mono_Guard=1 High_Width=150 rise={}", music.left.len());
    let difference = export(&music, &options);
    assert!(peak(&difference.side()) > 0.01);
    at_most(-110.0, db(peak(&difference.mid())), "Ardour, mono sum of Linear against an inverted twin");
}

#[test]
fn with_listen_only_ardour_plays_the_crossfeed_and_exports_the_input() {
    let hard_left = music().map(|l, _| (l, 0.0));
    for phase in [0, 1] {
        let session = Session::new(&hard_left, &format!("on=master Mode=2 Listen_Only=1 Phase={phase}"));
        let printed = session.run_script("play.lua", "");
        let peaks = printed.lines().find_map(|line| line.strip_prefix("peaks")).expect(&printed);
        let peaks_db: Vec<f64> = peaks.split_whitespace().map(|peak| peak.parse().unwrap()).collect();
        println!("Ardour, playback of a hard-left sound peaks at {peaks_db:?} dBFS");
        assert!(peaks_db[0] > -20.0 && peaks_db[1] > peaks_db[0] - 15.0);
        assert!(session.export() == hard_left, "in phase {phase}");
    }
    assert!(peak(&export(&hard_left, "on=master Mode=2").map(|_, r| (r, r))) > 0.05);
}

/// The right channel of the track's first four seconds, bounced with its plugin.
fn bounce(session: &Session, script_option: &str) -> Stereo {
    session.run_script("bounce.lua", script_option);
    let mut files = std::fs::read_dir(session.0.path().join("mix/interchange/mix/audiofiles")).unwrap();
    let right = files
        .find_map(|file| Some(file.unwrap().path()).filter(|file| file.to_string_lossy().contains("%R")));
    decode(&right.unwrap(), RATE)
}

#[test]
fn ardour_bounces_straight_after_a_change_of_phase() {
    let session = Session::new(&music().map(|l, _| (l, 0.0)), "Mode=2 Listen_Only=1");
    // Ardour does not say that a bounce is offline, so the crossfeed is in it, as the headphone page warns.
    assert!(peak(&bounce(&session, "to-linear")) > 0.03);
}

#[test]
fn in_ardours_export_a_step_in_linear_lands_on_its_beat() {
    for (step, limit_ms) in [("Width,0,200", 15.0), ("Output,-24,0", 15.0), ("Mid_Width,0,200", 110.0)] {
        let [minimum, linear] = [0, 1]
            .map(|phase| lateness_ms(&export(&side_tone(), &format!("on=master Phase={phase} step={step}"))));
        println!(
            "Ardour, a step of {step} is half done after {minimum} ms in Minimum and {linear} ms in Linear"
        );
        assert!((0.0..30.0).contains(&minimum));
        at_most(limit_ms, (linear - minimum).abs(), "Ardour, Linear's step after Minimum's in ms");
    }
}

#[test]
fn in_ardours_bounce_a_step_in_linear_is_early_by_the_latency_as_the_manual_warns() {
    let [minimum, linear] = [0, 1].map(|phase| {
        let session = Session::new(&side_tone(), &format!("Phase={phase} step=Output,-24,0"));
        lateness_ms(&bounce(&session, "as-it-is"))
    });
    println!("Ardour's bounce, a step is half done after {minimum} ms in Minimum and {linear} ms in Linear");
    assert!(minimum < 0.0);
    at_most(
        15.0,
        (minimum - linear - LATENCY_MS).abs(),
        "Ardour's bounce, Linear's lead less the latency in ms",
    );
}

#[test]
fn ardour_exports_a_delayed_double_and_an_opposed_bass_cured() {
    let double = mono::doubled(&music(), 12.34);
    let aligned = export(&double, "Align=12.34").after(1.0);
    println!(
        "Ardour, a double loses {:.2} dB, and {:.4} aligned",
        mono::loss_db(&double),
        mono::loss_db(&aligned)
    );
    at_most(-30.0, gain_db(&aligned.side(), &aligned.mid()), "Ardour, side of an aligned double");
    at_most(0.1, gain_db(&aligned, &double.after(1.0)).abs(), "Ardour, its change of level");

    let bass = mono::with_opposed_bass(&music());
    let [before, after] = [bass.after(2.0), export(&bass, "Phase=1 Mono_Repair=100").after(2.0)];
    println!("Ardour, an opposed bass loses {:.1} dB", mono::worst_thirds(&before, &before)[0]);
    for ((limit, what), figure) in
        [(4.2, "loss"), (1.0, "level"), (1.0, "balance")].into_iter().zip(mono::worst_thirds(&before, &after))
    {
        at_most(limit, figure, &format!("Ardour, repaired bass, {what}"));
    }
}
