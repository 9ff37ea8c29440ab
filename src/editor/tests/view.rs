//! What is shown, and when.

use super::{editor, editor_after};
use crate::dsp::settings::Id;
use crate::editor::offscreen::Offscreen;
use crate::parameters::session::Plot;
use crate::{Mode, Settings};

#[test]
fn a_widget_is_found_only_where_the_last_picture_has_it() {
    let mut editor = editor();
    assert!(editor.find("plot").is_some());
    editor.outbox.parameters.session().plot = Plot::Waves;
    editor.picture();
    assert!(editor.find("plot").is_none() && editor.find("channels").is_some());
}

#[test]
fn every_control_is_shown_somewhere_and_each_model_shows_only_its_own() {
    let mut editor = editor();
    let shown =
        |editor: &Offscreen| Id::ALL.into_iter().filter(|&id| editor.has_control(id)).collect::<Vec<_>>();
    let mut seen = Vec::new();
    editor.click("Mode: Chain");
    for tab in [
        "Fold: Input",
        "Fold: Safety",
        "Fold: Output",
        "Fold: Effect",
        "Effect: Widen",
        "Effect: Headphones",
        "Headphone Model: Bauer",
        "Headphone Model: Shelf",
        "Headphone Model: Speakers",
    ] {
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
    for settings in [
        chain,
        at_zero,
        Settings { chain_width: false, chain_headphones: false, ..chain },
        Settings { mix_percent: 0.0, ..chain },
        Settings { bypass: true, ..chain },
    ] {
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
fn moving_meters_ask_for_30_pictures_a_second_and_of_a_software_renderer_20() {
    let (mut editor, mut sound) = (editor(), rig::signal::white(48_000.0, 0.1, 1));
    editor.play(&mut sound.left, &mut sound.right);
    for (renderer, rate) in
        [("Mesa Intel(R) UHD Graphics 620", 30.0), ("llvmpipe (LLVM 15.0.6, 256 bits)", 20.0)]
    {
        editor.view.pace_for(renderer);
        editor.wait(0.1);
        let pause_s = editor.picture_after(Vec::new()).repaint_delay.as_secs_f32();
        assert_eq!(60.0 / (60.0 * pause_s).ceil(), rate);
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
    editor.finish_examining();
    editor.wait(0.1);
    assert!(!editor.picture());
}

#[test]
fn the_editor_says_when_linear_would_guard_better() {
    let mut editor = editor();
    assert!(editor.find("linear hint").is_none());
    editor.click(Id::Guard);
    assert!(editor.find("linear hint").is_some());
    editor.click("linear hint");
    assert!(editor.settings().phase == crate::Phase::Linear && editor.find("linear hint").is_none());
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
    for (mode, view) in
        (0..4u8).flat_map(|mode| ["Map", "Bands", "Spectra", "Waves"].map(|view| (mode, view)))
    {
        editor.automate(Id::Mode, mode.into());
        editor.click(format!("View: {view}"));
        editor.automate(Id::ListenOnly, 1.0);
        assert_eq!(editor.find("warning").is_some(), mode < 2);
        editor.click(if mode < 2 && view == "Bands" { "warning" } else { "listen only notice" });
        assert!(!editor.settings().listen_only && editor.find("listen only notice").is_none());
    }
}

#[test]
fn a_dimmed_control_says_what_would_bring_it_to_life() {
    let mut editor = editor_after("Fold: Safety");
    editor.event(egui::Event::PointerMoved(editor.find(Id::GuardFloor).unwrap()));
    editor.wait(0.05);
    assert!(editor.shows("No effect until Mono Guard is on."));
    editor.automate(Id::Guard, 1.0);
    assert!(!editor.shows("No effect") && editor.shows("Guard Floor: The lowest"));
}

#[test]
fn mono_repair_looks_ready_and_says_that_it_adds_latency() {
    let mut editor = editor_after("Fold: Input");
    editor.event(egui::Event::PointerMoved(editor.find(Id::MonoRepair).unwrap()));
    editor.wait(0.05);
    assert!(editor.shows("which adds latency") && !editor.shows("No effect"));
    editor.automate(Id::MonoRepair, 50.0);
    assert!(editor.shows("No effect until Phase is Linear"));
}

#[test]
fn each_tab_of_chain_has_its_effects_switch() {
    let mut editor = editor();
    editor.click("Mode: Chain");
    editor.click(Id::ChainWiden);
    assert!(editor.gestures().ends_with(&[(Id::ChainWiden, 0.0)]) && editor.find(Id::Width).is_some());
    editor.click("Effect: Widen");
    editor.event(egui::Event::PointerMoved(editor.find(Id::WidenDry).unwrap()));
    editor.wait(0.05);
    assert!(editor.shows("No effect until Chain Widen is on."));
}

#[test]
fn follow_shows_the_delay_that_is_in_force() {
    let mut editor = editor_after("Fold: Input");
    editor.click(Id::AlignFollow);
    editor.listen_to(&rig::mono::doubled(&rig::signal::pink(48_000.0, 1.0, 1), -12.34));
    assert!(editor.shows("−12.34 ms") && editor.settings().align_ms == 0.0);
    editor.assert_legible("a followed delay");
}
