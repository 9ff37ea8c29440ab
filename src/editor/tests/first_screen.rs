//! What a new instance shows, and how the rest is reached from there.

use nice_plug::prelude::Params;
use rig::{mono, signal};

use super::reader::Reader;
use super::{editor, editor_after};
use crate::dsp::settings::Id;
use crate::editor::canvas::WHOLE;
use crate::editor::offscreen::Offscreen;
use crate::editor::places::ON_BANDS;
use crate::parameters::correction::Correction;
use crate::parameters::text;
use crate::{Mode, Settings};

impl Offscreen {
    pub(super) fn has_control(&self, id: Id) -> bool {
        let last = text::show(id.control(), id.control().max);
        ["", " value", &format!(": {last}")]
            .iter()
            .any(|end| self.find(id.control().name.to_owned() + end).is_some())
    }

    fn plot_height(&self) -> f32 {
        let [min, max] = self.place("plot").unwrap();
        max[1] - min[1]
    }
}

#[test]
fn bands_has_two_fifths_of_the_height_beside_at_most_twelve_controls() {
    for mode in ["Mode: Width", "Mode: Widen", "Mode: Headphones"] {
        let mut editor = editor_after(mode);
        editor.listen_to(&mono::mix(48_000.0, 1.0, 1));
        let is_counted = |id: &Id| !ON_BANDS.contains(id) && ![Id::BandSolo, Id::Bypass].contains(id);
        let controls = Id::ALL.into_iter().filter(is_counted).filter(|&id| editor.has_control(id)).count();
        assert!((6..=12).contains(&controls), "{mode}: {controls}");
        assert!(editor.plot_height() >= 0.4 * WHOLE.height(), "{mode}: {}", editor.plot_height());
    }
}

#[test]
fn whatever_changes_the_sound_is_in_sight_or_has_a_chip_that_shows_it() {
    for mode in [Mode::Width, Mode::Widen, Mode::Headphones, Mode::Chain] {
        let mut editor = editor();
        editor.automate(Id::Mode, mode as u8 as f32);
        for id in Id::ALL.into_iter().filter(|id| ![Id::Mode, Id::BandSolo, Id::MeasuredRoom].contains(id)) {
            let control = id.control();
            editor.click("View: Waves");
            editor.automate(id, if control.default == control.max { control.min } else { control.max });
            if editor.settings().is_audible(id) && !editor.has_control(id) {
                editor.click(format!("{} chip", control.name));
                assert!(editor.has_control(id), "{id:?} in {mode:?}");
            }
            editor.automate(id, control.default);
            assert!(editor.find(format!("{} chip", control.name)).is_none());
        }
    }
}

#[test]
fn the_project_saves_what_is_unfolded() {
    let (first, mut reopened) = (editor_after("Fold: Input"), editor());
    assert!(!reopened.has_control(Id::Align));
    reopened.outbox.parameters.deserialize_fields(&first.outbox.parameters.serialize_fields());
    reopened.wait(0.05);
    assert!(reopened.has_control(Id::Align));
}

#[test]
fn a_warning_takes_a_second_line_and_leads_to_the_map() {
    let (mut editor, mix) = (editor(), mono::mix(48_000.0, 2.0, 1));
    editor.listen_to(&mix);
    let height = editor.plot_height();
    assert!(editor.find("show the map").is_none());
    editor.click("verdict");
    editor.listen_to(&mix.map(|l, r| (l, -r)));
    assert!(editor.plot_height() < height);
    editor.click("show the map");
    assert!(editor.find("map").is_some());
}

#[test]
fn a_mono_input_is_offered_spread_with_detune_and_a_mix_is_not() {
    for mode in ["Mode: Width", "Mode: Widen"] {
        let (mut editor, mix) = (editor_after(mode), mono::mix(48_000.0, 1.0, 1));
        editor.listen_to(&mix);
        assert!(editor.find("spread offer").is_none());
        editor.click("verdict");
        editor.listen_to(&signal::pink(48_000.0, 4.0, 1).mono());
        editor.click("spread offer");
        let Settings { mode, spread_percent, spread_detune_cents, .. } = editor.settings();
        assert_eq!((mode, spread_percent.round(), spread_detune_cents.round()), (Mode::Width, 40.0, 12.0));
        assert!(editor.find("spread offer").is_none());
    }
}

#[test]
fn peak_reads_what_leaves_after_the_headphone_eq() {
    let mut editor = editor_after("Mode: Headphones");
    editor.automate(Id::Mix, 0.0);
    editor.automate(Id::HeadphoneEq, 1.0);
    editor.engine.set_eq_profile(&Correction::new("Mine", "Preamp: -5 dB".to_owned()).profile.unwrap());
    editor.listen_to(&signal::tones(48_000.0, 0.2, 1000.0, 1000.0));
    assert!(editor.shows("−11.0 dB"));
}

#[test]
fn the_change_in_loudness_is_that_of_an_ebu_meter() {
    let (mut editor, input) = (editor(), mono::mix(48_000.0, 4.0, 1));
    editor.automate(Id::Width, 250.0);
    editor.listen_to(&input);
    let loudness = |sound: &signal::Stereo| {
        let mut meter = ebur128::EbuR128::new(2, 48_000, ebur128::Mode::S).unwrap();
        meter.add_frames_planar_f32(&[&sound.left, &sound.right]).unwrap();
        meter.loudness_shortterm().unwrap()
    };
    let expected_lu =
        loudness(&input.map(|l, r| (1.75 * l - 0.75 * r, 1.75 * r - 0.75 * l))) - loudness(&input);
    let lines = Reader::start(&mut editor).lines();
    let shown =
        lines.iter().find_map(|line| line.strip_prefix("Label Change in loudness ")?.strip_suffix(" LU"));
    let shown_lu: f64 = shown.unwrap().parse().unwrap();
    assert!(expected_lu > 1.0 && (shown_lu - expected_lu).abs() < 0.2, "{shown_lu} for {expected_lu}");
}

#[test]
fn a_bands_handle_sits_at_its_value_whatever_else_changes_the_width() {
    let mut editor = editor();
    for (id, number) in [(Id::Mode, 3.0), (Id::Width, 10.0)] {
        editor.automate(id, number);
        assert!((editor.find("Low Width dot").unwrap().y - editor.find("plot").unwrap().y).abs() < 1.0);
    }
}
