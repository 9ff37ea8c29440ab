//! What is shown, and when.

use super::editor;
use crate::dsp::settings::{Id, Timing};
use crate::editor::offscreen::Offscreen;
use crate::{Mode, Settings};

#[test]
fn every_control_is_shown_somewhere_and_each_model_shows_only_its_own() {
    let mut editor = editor();
    let shown = |editor: &Offscreen| {
        let is_shown = |id: &Id| editor.find(*id).or(editor.find((id.control().id, 0usize))).is_some();
        Id::ALL.into_iter().filter(is_shown).collect::<Vec<_>>()
    };
    let mut seen = shown(&editor);
    editor.click(("mode", 3usize));
    for tab in [("effect", 1usize), ("effect", 2), ("model", 1), ("model", 2), ("model", 3)] {
        editor.click(tab);
        seen.extend(shown(&editor));
    }
    assert!(Id::ALL.iter().all(|id| seen.contains(id)));
    let others = [Id::LankilaCutoff, Id::BauerFeed, Id::ShelfDepth, Id::Width];
    assert!(!shown(&editor).iter().any(|id| others.contains(id)));
}

#[test]
fn a_dimmed_control_does_not_change_the_sound() {
    let play = |settings: &Settings| {
        let (mut engine, mut sound) =
            (crate::Engine::new(48_000.0).unwrap(), rig::signal::white(48_000.0, 0.2, 1));
        engine.set(settings);
        engine.process(&mut sound.left, &mut sound.right);
        sound
    };
    let chain = Settings { mode: Mode::Chain, ..Settings::default() };
    let at_zero = Settings { width_percent: 0.0, widen_feedback_percent: 0.0, room_percent: 0.0, ..chain };
    for settings in
        [chain, at_zero, Settings { mix_percent: 0.0, ..chain }, Settings { bypass: true, ..chain }]
    {
        for dimmed in Id::ALL.into_iter().filter(|&id| !settings.is_audible(id)) {
            let moved =
                Settings::from_numbers(
                    |id| if id == dimmed { id.control().max } else { settings.number(id) },
                );
            assert!(rig::measure::null_db(&play(&settings), &play(&moved)) < -110.0, "{dimmed:?}");
        }
    }
}

#[test]
fn the_editor_stops_repainting_once_the_meters_have_fallen() {
    let mut editor = editor();
    assert!(!editor.picture());
    let mut sound = rig::signal::white(48_000.0, 0.1, 1);
    editor.play(&mut sound.left, &mut sound.right);
    assert!(editor.picture());
    editor.wait(4.0);
    assert!(!editor.picture());
}

#[test]
fn the_editor_says_when_linear_would_guard_better() {
    let mut editor = editor();
    assert!(editor.find("linear hint").is_none());
    editor.click(Id::Guard);
    assert!(editor.find("linear hint").is_some());
    editor.click(("phase", 1usize));
    assert!(editor.find("linear hint").is_none());
}

#[test]
fn a_hidden_editor_measures_nothing() {
    let (mut editor, mut sound) = (editor(), rig::signal::white(48_000.0, 0.1, 1));
    editor.view.set_visible(&editor.context, false);
    editor.play(&mut sound.left, &mut sound.right);
    assert!(!editor.picture());
    editor.view.set_visible(&editor.context, true);
    editor.play(&mut sound.left, &mut sound.right);
    assert!(editor.picture());
}

#[test]
fn listen_only_shows_in_every_mode_and_view_and_one_click_ends_it() {
    let mut editor = editor();
    for (mode, view) in (0..4usize).flat_map(|mode| (0..4usize).map(move |view| (mode, view))) {
        editor.click(("mode", mode));
        editor.click(("detail", view));
        editor.automate(Id::ListenOnly, 1.0);
        assert_eq!(editor.find("warning").is_some(), mode < 2);
        editor.click(if mode < 2 && view < 2 { "warning" } else { "listen only notice" });
        assert!(!editor.settings().listen_only && editor.find("listen only notice").is_none());
    }
}

#[test]
fn in_linear_a_click_steps_through_the_timings() {
    let mut editor = editor();
    assert!(editor.find("timing").is_none());
    editor.click(("phase", 1usize));
    for (chosen, heard) in
        [(Some(Timing::Host), Timing::Host), (Some(Timing::Plugin), Timing::Plugin), (None, Timing::Plugin)]
    {
        editor.click("timing");
        assert_eq!((editor.outbox.parameters.timing.chosen(), editor.settings().timing), (chosen, heard));
    }
}
