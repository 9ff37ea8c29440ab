//! The manual's recipes, with the pointer alone. None takes more than five clicks.

use super::editor;
use crate::dsp::settings::Id;
use crate::{Mode, Phase, Settings};

fn after(clicks: &[&str]) -> Settings {
    let mut editor = editor();
    clicks
        .iter()
        .for_each(|&name| if name == "Width" { editor.drag(Id::Width, 40.0) } else { editor.click(name) });
    editor.settings()
}

#[test]
fn a_wider_chorus_takes_three() {
    let settings = after(&["Bass Mono", "Mono Guard", "Width"]);
    assert!(settings.bass_mono && settings.guard && settings.width_percent.round() == 140.0);
}

#[test]
fn a_cured_piano_takes_three() {
    let settings = after(&["presets", "entry Sampled piano", "repair notice"]);
    assert_eq!(
        settings,
        Settings { mono_repair_percent: 100.0, phase: Phase::Linear, ..Settings::default() }
    );
}

#[test]
fn headphones_that_neither_clip_nor_reach_the_export_take_three() {
    let settings = after(&["presets", "entry Headphones", "export notice"]);
    assert!(settings.mode == Mode::Headphones && settings.output_db < -6.9 && settings.listen_only);
}
