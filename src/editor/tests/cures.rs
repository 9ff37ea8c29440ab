//! The verdict's button, and how Mono Repair brings Linear.

use egui::Key;
use rig::{mono, signal};

use super::editor;
use crate::dsp::settings::Id;
use crate::{Phase, Settings};

#[test]
fn a_cure_is_one_click_and_one_undo_step_and_reaches_the_host_as_edits() {
    let noise = signal::pink(48_000.0, 2.0, 1);
    for (sound, said, changed) in [
        (
            mono::doubled(&noise, 0.52).map(|l, r| (l, -r)),
            "Right is 0.52 ms late, and inverted",
            [Id::Polarity, Id::Align],
        ),
        (mono::with_opposed_bass(&noise.mono()), "Loses sound at", [Id::Phase, Id::MonoRepair]),
    ] {
        let mut editor = editor();
        assert!(editor.find("cure").is_none());
        editor.listen_to(&sound);
        assert!(editor.shows(said));
        editor.click("cure");
        assert_eq!(editor.gestures().iter().map(|gesture| gesture.0).collect::<Vec<_>>(), changed);
        editor.listen_to(&sound);
        assert!(editor.find("cure").is_none() && !editor.shows("Loses") && !editor.shows("Listening"));
        editor.click("undo");
        assert_eq!(editor.settings(), Settings::default());
    }
}

#[test]
fn the_second_cure_has_a_button_too_and_each_shows_its_forecast_and_price() {
    let mut editor = editor();
    editor.listen_to(&mono::mix(48_000.0, 2.0, 1).map(|l, r| (l, -r)));
    assert!(editor.shows("Mono loss 30+ → 1 dB") && editor.shows("128 ms"));
    editor.assert_legible("two cures");
    editor.click("second cure");
    assert_eq!(editor.gestures(), [(Id::Phase, 1.0), (Id::MonoRepair, 1.0)]);
}

#[test]
fn after_stop_the_verdict_and_its_cure_are_held_and_a_cure_is_tried_on_what_was_heard() {
    let mut editor = editor();
    editor.listen_to(&mono::doubled(&signal::pink(48_000.0, 2.0, 1), 0.52));
    assert!(!editor.shows("Held"));
    let rest = |editor: &mut super::Offscreen, seconds| {
        editor.wait(seconds);
        editor.finish_examining();
        editor.picture();
    };
    rest(&mut editor, 5.0);
    assert!(editor.shows("Held") && editor.shows("Right is 0.52 ms late"));
    editor.assert_legible("a held verdict");
    editor.click("cure");
    rest(&mut editor, 0.1);
    assert!(editor.shows("Held") && !editor.shows("ms late") && !editor.shows("Listening"));
    editor.click("undo");
    rest(&mut editor, 0.1);
    assert!(editor.shows("Right is 0.52 ms late") && editor.find("cure").is_some());
    editor.click("held");
    assert!(editor.shows("No signal") && !editor.shows("Held"));
}

#[test]
fn the_longest_cures_fit_beside_each_other() {
    let inverted = mono::mix(48_000.0, 2.0, 1).map(|l, r| (l, -r));
    let cases = [(Id::ListenOnly, 1.0, &inverted), (Id::MidGain, -24.0, &mono::mix(48_000.0, 2.0, 1))];
    for (id, number, sound) in cases {
        let mut editor = editor();
        editor.automate(id, number);
        editor.listen_to(sound);
        assert!(editor.find("second cure").is_some());
        editor.assert_legible(id.control().name);
    }
}

#[test]
fn turning_mono_repair_up_sets_linear_in_the_same_step() {
    let mut editor = super::editor_after("Fold: Input");
    editor.drag(Id::MonoRepair, 100.0);
    assert_eq!(editor.gestures(), [(Id::MonoRepair, 0.5), (Id::Phase, 1.0)]);
    editor.click("undo");
    assert_eq!(editor.settings(), Settings::default());
    editor.type_into(Id::MonoRepair, "30", Key::Enter);
    assert_eq!(editor.settings().phase, Phase::Linear);

    for name in ["Fold: Safety", "Phase: Minimum", "Fold: Input"] {
        editor.click(name);
    }
    editor.drag(Id::MonoRepair, -10.0);
    editor.click("undo");
    assert_eq!(editor.settings().phase, Phase::Minimum);
}

#[test]
fn a_preset_that_needs_linear_says_so_and_a_click_switches() {
    let mut editor = editor();
    editor.click("presets");
    assert!(editor.shows("needs Linear"));
    editor.click("entry Sampled piano");
    assert_eq!(editor.gestures(), [(Id::MonoRepair, 1.0)]);
    editor.click("repair notice");
    assert!(editor.gestures() == [(Id::Phase, 1.0)] && editor.find("repair notice").is_none());
}
