//! The bundled CLAP against FFmpeg itself, and what only the bundles' patches make possible.

use rig::clap::Clap;
use rig::measure::{at_most, largest, null_db};
use rig::programs::through_ffmpeg;
use rig::references::{ALL, RATES, input};

use crate::play;

#[test]
fn width_widen_bauer_and_shelf_null_against_ffmpeg() {
    for reference in ALL {
        let null =
            |sound| null_db(&play(reference.settings, &sound), &through_ffmpeg(&sound, reference.filter));
        at_most(reference.limit_db, largest(RATES.map(input).map(null)), reference.name);
    }
}

#[test]
fn the_host_is_told_that_a_foreign_state_was_refused() {
    let mut plugin = Clap::bundled();
    assert!(!plugin.load_json(r#"{"version": "1.0.0", "params": {"width": {"f32": 0.0}}, "fields": {}}"#));
    assert_eq!(plugin.shown("width"), "100.0 %");
}

#[test]
fn the_tail_is_known_before_the_first_block() {
    let mut plugin = Clap::bundled().with("", 48_000.0);
    let before = plugin.tail_frames();
    plugin.play(&input(48_000.0));
    assert!(before > 0 && before == plugin.tail_frames());
}

#[test]
fn asking_for_the_parameter_past_the_last_is_harmless() {
    let plugin = Clap::bundled();
    assert!(plugin.parameter(plugin.parameters().len() as u32).is_none());
}
