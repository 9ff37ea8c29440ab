//! Saving and loading.

use rig::clap::{Clap, Event};
use rig::measure::{at_most, click_db, null_db};
use rig::signal;
use serde_json::{Value, json};

use crate::{RATE, bits, everything, inactive, play, plugin};

pub fn json_of(plugin: &Clap) -> Value {
    serde_json::from_slice(&plugin.save()[8..]).unwrap()
}

fn state(params: Value, fields: Value) -> String {
    json!({"version": "0.1.0", "params": params, "fields": fields}).to_string()
}

#[test]
fn a_state_restores_every_parameter() {
    let (mut saver, mut loader) = (inactive(), inactive());
    let away =
        |p: &rig::clap::Parameter| if p.is_stepped { (p.default + 1.0) % (p.max + 1.0) } else { 0.123 };
    saver.flush(&saver.parameters().iter().map(|p| Event::value(0, p.id, away(p))).collect::<Vec<_>>());
    assert!(loader.load(&saver.save()));
    for parameter in loader.parameters() {
        assert!((loader.value(parameter.id) - away(&parameter)).abs() < 1e-6, "{}", parameter.name);
    }
    assert_eq!(loader.save(), saver.save());
}

#[test]
fn the_editors_size_is_restored_and_held_in_range() {
    let mut plugin = inactive();
    for (saved, loaded) in [("1.25", "1.25"), ("9", "2"), ("NaN", "1"), ("-1", "0.75"), ("huge", "1")] {
        assert!(plugin.load_json(&state(json!({}), json!({"stereofx_format": "1", "editor_zoom": saved}))));
        assert_eq!(json_of(&plugin)["fields"]["editor_zoom"], loaded);
    }
}

#[test]
fn a_project_that_loads_bypassed_is_untouched_from_its_first_sample() {
    let (sound, saved) = (signal::white(RATE, 0.1, 1), plugin(&everything("bypass=On"), RATE).save());
    let (mut before_activation, mut after_activation) = (inactive(), plugin("width=0", RATE));
    assert!(before_activation.load(&saved) && after_activation.load(&saved));
    assert!(bits(&before_activation.with("", RATE).play(&sound)) == bits(&sound));
    assert!(bits(&after_activation.play(&sound)) == bits(&sound));
}

#[test]
fn a_preset_loaded_during_playback_fades_in_without_a_click() {
    let (tones, preset) =
        (signal::tones(RATE, 1.5, 100.0, 170.0), "mode=Chain width=300 spread=60 model=Bauer room=0");
    let mut playing = plugin("width=0", RATE);
    let before = playing.play(&tones.between(0.0, 0.5013));
    assert!(playing.load(&plugin(preset, RATE).save()));
    let output = before.then(&playing.play(&tones.after(0.5013)));
    at_most(-70.0, click_db(&output, 0.3), "Click of a loaded state");
    assert!(null_db(&output.after(1.0), &play(preset, &tones).after(1.0)) < -100.0);
}

#[test]
fn a_truncated_random_or_foreign_state_changes_nothing() {
    let (mut plugin, good) = (plugin(&everything(""), RATE), inactive().save());
    let (before, mut random) = (plugin.save(), fastrand::Rng::with_seed(1));
    for length in 0..good.len() {
        assert!(!plugin.load(&good[..length]));
        assert!(!plugin.load_json(std::str::from_utf8(&good[8..length.max(8)]).unwrap()));
        assert!(!plugin.load(&std::iter::repeat_with(|| random.u8(..)).take(length).collect::<Vec<_>>()));
    }
    for length in [u64::MAX, 1 << 62, 1 << 40] {
        assert!(!plugin.load(&[&length.to_le_bytes(), &good[8..]].concat()));
    }
    // Only the bundles can tell the host that they refused this one, which `tests/bundle` checks.
    plugin.load_json(&state(json!({"width": {"f32": 0.0}}), json!({"editor_zoom": "2"})));
    assert_eq!(plugin.save(), before);
}

#[test]
fn unknown_keys_are_not_heard_missing_ones_and_unknown_choices_default_and_numbers_are_clamped() {
    for format in ["1", "7"] {
        let mut plugin = plugin(&everything(""), RATE);
        let params = json!({
            "width": {"f32": 1e30}, "output": {"f32": -99.0}, "mode": {"i32": 17}, "model": {"i32": -1},
            "room": {"i32": 50}, "mix": {"string": "half"}, "from_the_future": {"f32": 1.0},
        });
        assert!(plugin.load_json(&state(params, json!({"stereofx_format": format, "skin": "blue"}))));
        let shown =
            ["width", "output", "mode", "model", "room", "mix", "spread", "guard"].map(|id| plugin.shown(id));
        assert_eq!(shown, ["1000.0 %", "-24.0 dB", "Width", "Lankila", "50.0 %", "100.0 %", "0.0 %", "Off"]);
    }
}

#[test]
fn fields_that_cannot_be_read_are_saved_again_as_they_were() {
    let whole = std::fs::read_to_string(&rig::fixtures("presets", "stereofx")[0]).unwrap();
    let others = [
        whole.replace("model = ", "model = Meier # "),
        whole[..100].to_owned(),
        whole.clone() + "depth = 3\n",
    ];
    for other in others {
        assert_ne!(other, whole);
        let fields = json!({
            "stereofx_format": "7", "editor_zoom": "1", "skin": "blue", "editor_view": "Sphere",
            "automation_timing": "Half", "ab_other": other,
        });
        let mut plugin = inactive();
        assert!(plugin.load_json(&state(json!({}), fields.clone())));
        assert_eq!(json_of(&plugin)["fields"], fields);
        assert!(plugin.load(&inactive().save()) && plugin.save() == inactive().save());
    }
}

#[test]
fn keep_mapping_is_saved_and_neither_changes_the_sound_nor_allocates() {
    let (sound, settings) = (signal::pink(RATE, 1.0, 1), everything("phase=Linear"));
    for rate in [1000.0, 22_050.0, RATE, 192_000.0] {
        let sound = signal::Stereo { rate, ..sound.clone() };
        let mut mapping = plugin(&format!("{settings} song_map=On"), rate);
        mapping.position_s = Some(-0.33);
        assert!(bits(&mapping.play(&sound)) == bits(&plugin(&settings, rate).play(&sound)));
        assert_eq!(json_of(&mapping)["fields"]["song_map"], "On");
    }
    assert!(json_of(&inactive())["fields"].get("song_map").is_none());
}
