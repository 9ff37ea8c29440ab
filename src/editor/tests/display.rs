//! The frequency display as an instrument.

use egui::{Event, Modifiers, vec2};

use super::editor;
use crate::dsp::settings::Id;
use crate::{BandSolo, Settings};

fn plot_size(editor: &crate::editor::offscreen::Offscreen) -> egui::Vec2 {
    let [min, max] = editor.place("plot").unwrap().map(egui::Pos2::from);
    max - min
}

#[test]
fn a_band_is_dragged_up_finely_turned_and_reset_with_one_gesture_each() {
    let (mut editor, band) = (editor(), "High Width handle");
    let quarter = plot_size(&editor).y / 4.0;
    editor.drag_by(band, vec2(10.0, -quarter));
    editor.event(Event::ModifiersChanged(Modifiers::SHIFT));
    editor.drag_by(band, vec2(0.0, quarter));
    editor.event(Event::ModifiersChanged(Modifiers::NONE));
    editor.wheel(-2.0);
    editor.wait(0.5);
    editor.click(band);
    editor.click(band);
    assert_eq!(editor.gestures(), [0.75, 0.725, 0.685, 0.5].map(|position| (Id::WidthHigh, position)));
}

#[test]
fn the_splits_and_bass_monos_cutoff_follow_the_pointer() {
    let mut editor = editor();
    editor.click(Id::BassMono);
    // The plot spans ten octaves.
    let octave = plot_size(&editor).x / 10.0;
    for (id, octaves, hz) in
        [(Id::SplitLow, 1.0, 400.0), (Id::SplitHigh, -1.0, 2000.0), (Id::BassMonoCutoff, -1.0, 60.0)]
    {
        editor.gestures();
        editor.drag_by(format!("{} handle", id.control().name), vec2(octaves * octave, 5.0));
        assert_eq!((editor.gestures().len(), editor.settings().number(id).round()), (1, hz));
    }
    // Where the splits meet they can still be parted.
    editor.automate(Id::SplitLow, 1000.0);
    editor.automate(Id::SplitHigh, 1000.0);
    editor.drag_by("Low Split handle", vec2(-octave, 0.0));
    assert_eq!(editor.settings().split_low_hz.round(), 500.0);
}

#[test]
fn a_solo_raises_the_warning_which_ends_it() {
    let mut editor = editor();
    for (button, solo) in
        [("Mid", BandSolo::Mid), ("High", BandSolo::High), ("High", BandSolo::Off), ("Low", BandSolo::Low)]
    {
        editor.click(format!("Band Solo: {button}"));
        assert_eq!(
            (editor.settings().band_solo, editor.find("warning").is_some()),
            (solo, solo != BandSolo::Off)
        );
    }
    editor.click("warning");
    assert_eq!(editor.settings(), Settings::default());
}

#[test]
fn hovering_reads_out_and_the_guard_casts_a_shade() {
    let mut editor = editor();
    assert!(editor.find("readout").is_none());
    editor.event(Event::PointerMoved(editor.find("plot").unwrap()));
    editor.automate(Id::Guard, 1.0);
    assert!(editor.find("readout").is_some() && editor.find("guard's shade").is_none());
    editor.automate(Id::Width, 300.0);
    let mut sound = rig::signal::white(48_000.0, 0.3, 1);
    editor.play(&mut sound.left, &mut sound.right);
    editor.wait(0.05);
    assert!(editor.find("guard's shade").is_some());
}

#[test]
fn the_bands_values_are_typed_on_the_display() {
    let mut editor = editor();
    editor.type_into(Id::WidthLow, "50", egui::Key::Enter);
    editor.type_into(Id::SplitHigh, "12k", egui::Key::Enter);
    assert_eq!(editor.gestures(), [(Id::WidthLow, 0.25), (Id::SplitHigh, 1.0)]);
}

#[test]
fn the_highest_peak_is_shown_until_it_is_clicked() {
    let mut editor = editor();
    editor.listen_to(&rig::signal::tones(48_000.0, 0.2, 1000.0, 1000.0));
    editor.wait(5.0);
    assert!(editor.shows("−6.0 dB"));
    editor.click("peaks");
    assert!(!editor.shows("−6.0 dB"));
}

#[test]
fn a_peak_over_full_scale_offers_to_lower_output_by_that_much() {
    let (mut editor, loud) =
        (editor(), rig::signal::tones(48_000.0, 1.0, 1000.0, 1000.0).map(|l, r| (2.9 * l, r)));
    editor.automate(Id::Mode, 3.0);
    editor.automate(Id::Mix, 0.0);
    editor.listen_to(&loud.between(0.0, 0.3));
    assert!(editor.shows("Lower by 3.3 dB") && editor.find("export notice").is_some());
    editor.assert_legible("a peak over full scale");
    editor.click("headroom");
    editor.listen_to(&loud);
    assert!((editor.settings().output_db + 3.3).abs() < 1e-4 && editor.shows("−0.1 dB"));
    assert!(editor.find("headroom").is_none());
}

#[test]
fn with_no_signal_the_plot_says_that_nothing_was_heard() {
    let mut editor = editor();
    editor.event(Event::PointerMoved(editor.find("loss").unwrap()));
    editor.picture();
    assert!(editor.shows("Nothing was heard"));
}

#[test]
fn attacks_get_a_line_of_their_own_while_their_width_differs() {
    let mut editor = editor();
    editor.automate(Id::SustainWidth, 150.0);
    assert!(editor.find("attack's line").is_some());
    editor.automate(Id::AttackWidth, 150.0);
    assert!(editor.find("attack's line").is_none());
}
