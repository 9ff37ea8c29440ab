//! The song map's view, Keep mapping and Save report.

use egui::{Color32, Event, Rgba};
use nice_plug::prelude::Params;
use rig::mono::{self, mix, with_opposed_bass};
use rig::programs::wait_until;
use rig::signal::Stereo;

use crate::dsp::settings::Id;
use crate::editor::meters::map::picture::{COLOURS, QUIET};
use crate::editor::offscreen::Offscreen;

const PLACE: &str = "0:08 to 0:16 loses over 30 dB at ";

fn editor() -> Offscreen {
    super::editor_after("View: Map")
}

fn song() -> Stereo {
    mono::planted(&mix(48_000.0, 22.0, 1), [8.0, 16.0], with_opposed_bass)
}

impl Offscreen {
    /// Plays a sound from this position at once, as an export does, and lets the map catch up.
    fn export(&mut self, sound: &Stereo, at_s: Option<i64>) {
        let mut sound = sound.clone();
        self.position_frames = at_s.map(|at_s| 48_000 * at_s);
        self.play(&mut sound.left, &mut sound.right);
        self.wait(0.4);
    }

    /// The places as a screen reader gets them.
    fn places(&mut self) -> Vec<String> {
        let mut reader = super::reader::Reader::start(self);
        reader.lines().iter().filter_map(|line| Some(line.strip_prefix("ListItem ")?.to_owned())).collect()
    }
}

#[test]
fn a_place_is_listed_and_spoken_turns_old_after_a_change_and_goes_with_clear() {
    let mut editor = editor();
    assert!(editor.shows("Play the song") && editor.find("place 1").is_none());
    editor.export(&song(), Some(0));
    assert!(matches!(&editor.places()[..], [place] if place.starts_with(PLACE) && place.ends_with("Hz")));
    assert!(editor.shows("0:08 to 0:16") && editor.shows("loses over 30 dB"));

    editor.click("Monitor: Mono");
    editor.automate(Id::Output, -1.0);
    editor.wait(0.4);
    assert!(editor.shows("loses over") && !editor.shows("before your"));
    editor.drag(Id::Width, -600.0);
    editor.wait(0.4);
    assert!(editor.places()[0].ends_with("before your last change") && editor.shows("Dim: before"));
    editor.assert_legible("an old map");

    editor.export(&song(), Some(0));
    assert!(editor.places().is_empty() && editor.shows("No place") && !editor.shows("Dim"));
    editor.click("Map: Input");
    assert!(editor.places()[0].ends_with("Hz"));
    editor.click("Clear");
    assert!(editor.places().is_empty() && editor.shows("Play the song"));
}

#[test]
fn a_stretch_gets_advice_in_place_of_a_click_and_keeps_its_cause_on_the_map_until_it_is_played_again() {
    let (mut editor, song) = (editor(), mix(48_000.0, 24.0, 1));
    let sound = mono::broken(&song, [8.0, 17.0], 1, mono::Fault::LateFrames(38));
    editor.position_frames = Some(60 * 48_000);
    editor.listen_to(&sound.between(0.0, 16.0));
    assert!(editor.shows("Right is 0.79 ms late") && editor.find("cure").is_none());
    assert!(editor.shows("Set Align to 0.79") && editor.shows("but only from 1:0"));
    editor.assert_legible("the advice on a stretch");
    editor.listen_to(&sound.after(16.0).then(&song));
    assert!(editor.shows("No band is lost") && editor.shows("There, set Align"));
    editor.click("verdict");
    editor.wait(0.4);
    let [stretch] = &editor.places()[..] else { panic!("{:?}", editor.places()) };
    let times_s = [&stretch[2..7], &stretch[13..18]].map(|seconds| seconds.parse::<f64>().unwrap());
    assert!((times_s[0] - 8.0).abs() < 0.15 && (times_s[1] - 17.0).abs() < 0.15, "{stretch}");
    assert!(stretch.ends_with(": right is 0.79 ms late"));
    editor.assert_legible("a stretch on the map");
    editor.export(&song, Some(60));
    assert!(editor.places().is_empty());
}

#[test]
fn a_place_keeps_the_cause_that_was_found_in_a_part_of_it() {
    let mut editor = editor();
    let sound = mono::planted(&mix(48_000.0, 30.0, 1), [10.0, 30.0], |it| mono::doubled(it, 0.52));
    editor.export(&sound.between(0.0, 20.0), Some(0));
    editor.click("verdict");
    editor.listen_to(&sound.after(20.0));
    editor.wait(0.4);
    let places = editor.places();
    assert!(
        matches!(&places[..], [it] if it.starts_with("0:10.") && it.ends_with("0.52 ms late")),
        "{places:?}"
    );
}

#[test]
fn the_worst_place_comes_first_and_a_click_zooms_to_it() {
    let mut editor = editor();
    let wide = rig::signal::pink(48_000.0, 6.0, 1).map(|mid, side| (0.4 * mid + side, 0.4 * mid - side));
    editor.export(&wide, Some(0));
    editor.export(&song(), Some(36_000));
    let places = editor.places();
    assert!(
        places.len() == 2 && places[0].starts_with("10:00:08 to 10:00:16") && places[1].starts_with("0:00")
    );
    for (step, is_zoomed) in [("map", false), ("place 1", true), ("place 1", false)] {
        editor.click(step);
        editor.assert_legible_at_any_size(step);
        assert_eq!(editor.shows("10:00:10") || editor.shows("10:00:15"), is_zoomed, "{step}");
    }
    editor.click("place 1");
    editor.event(Event::PointerMoved(editor.find("map").unwrap()));
    editor.picture();
    assert!(editor.shows("At 10:00:12, "));
    editor.assert_legible("the map's reading");
    editor.wheel(-40.0);
    editor.picture();
    assert!(!editor.shows("At 10:00:12, "));
}

#[test]
fn the_map_says_why_it_has_no_song_position_or_nothing_to_show() {
    let mut editor = editor();
    editor.export(&song(), Some(100));
    editor.export(&song(), None);
    assert!(editor.shows("gives no song position") && editor.places()[0].starts_with(PLACE));
    editor.assert_legible_at_any_size("the time heard");
    editor.click("Map: Song");
    assert!(editor.places()[0].starts_with("1:48 to 1:56"));
    editor.tap.set_mono_track(true);
    editor.wait(0.05);
    assert!(editor.shows("This track is mono"));
}

#[test]
fn a_closed_editor_keeps_its_map_and_adds_to_it_only_with_keep_mapping() {
    let mut editor = editor();
    editor.export(&song(), Some(0));
    let play_unseen = |editor: &mut Offscreen, songs: i64| {
        editor.view.set_visible(&editor.context, false);
        let song = song();
        for number in 1..=songs {
            let mut sound = song.clone();
            editor.position_frames = Some(48_000 * 22 * number);
            editor.play(&mut sound.left, &mut sound.right);
        }
        editor.view.set_visible(&editor.context, true);
        editor.wait(0.6);
        editor.places().len()
    };
    assert_eq!(play_unseen(&mut editor, 1), 1);
    editor.click("Keep mapping");
    let saved = editor.outbox.parameters.serialize_fields();
    assert_eq!(saved["song_map"], "On");
    assert_eq!(play_unseen(&mut editor, 2), 3);

    let mut reopened = self::editor();
    reopened.outbox.parameters.deserialize_fields(&saved);
    assert_eq!(play_unseen(&mut reopened, 1), 1);
}

#[test]
fn the_report_has_the_maps_places_at_their_times_and_overwrites_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = super::editor_with(Some(folder.path()));
    editor.click("View: Map");
    editor.export(&song(), Some(36_000));
    // Ardour hands back each default with the rounding of its own scale.
    editor.automate(Id::SplitLow, 200.0001);
    editor.automate(Id::WidenDelay, 50.0);
    for (name, track, title) in
        [("Mono check.html", "", "Mono check"), ("Mono check 2.html", "Bus/1", "Mono check: Bus/1")]
    {
        track.clone_into(&mut editor.outbox.parameters.track_name());
        editor.click("Save report…");
        editor.assert_legible("the question after no file");
        editor.click("Save");
        wait_until("the report", || {
            editor.picture();
            editor.shows(name)
        });
        let page = std::fs::read_to_string(folder.path().join("Reports").join(name)).unwrap();
        for part in ["<b>10:00:08 to 10:00:16</b> loses over 30 dB", "Attention", ">10:00:10</text>"] {
            assert!(page.contains(part), "{part}");
        }
        assert!(page.contains(&format!("<title>{title}</title>")) && !page.contains("after setting"));
    }
}

#[test]
fn the_shades_grow_lighter_in_turn_to_any_eyes() {
    // The weights of red, green and blue in the light that is seen with all cones, without the long ones and without the
    // middle ones, by Viénot, Brettel and Mollon's matrices.
    for weights in [[0.2126, 0.7152, 0.0722], [0.104, 0.823, 0.073], [0.270, 0.658, 0.072]] {
        let light = |colour: Color32| (0..3).map(|i| weights[i] * Rgba::from(colour)[i]).sum::<f32>() + 0.05;
        let lights: Vec<f32> = [QUIET].into_iter().chain(COLOURS).map(light).collect();
        assert!(lights.windows(2).all(|pair| pair[1] / pair[0] > 1.35), "{lights:?}");
    }
}
