//! What saved projects depend on. If one of these fails, mend the code: the fixtures only ever grow.

use std::fs;

use rig::measure::{at_most, null_db};
use rig::references::thinned;
use rig::signal::{self, Stereo};
use rig::{host_id, project};

use crate::state::json_of;
use crate::{RATE, inactive};

#[test]
fn parameters_keep_their_ids_names_ranges_curves_and_choices() {
    let plugin = inactive();
    let saved = json_of(&plugin);
    let rows = plugin.parameters().into_iter().map(|parameter| {
        let id = saved["params"].as_object().unwrap().keys().find(|id| host_id(id) == parameter.id).unwrap();
        let steps = if parameter.is_stepped { parameter.max } else { 8.0 };
        let curve: Vec<_> = (0..=steps as u32)
            .map(|i| plugin.text_of(parameter.id, parameter.max * f64::from(i) / steps))
            .collect();
        assert_eq!(
            [parameter.is_automatable, parameter.is_bypass],
            [id != "phase" && id != "listen_only", id == "bypass"]
        );
        format!(
            "{id} | {} | {} | {} | {}",
            parameter.group,
            parameter.name,
            plugin.shown(id),
            curve.join(", ")
        )
    });
    let fixture = fs::read_to_string(project("tests/data/parameters.txt")).unwrap();
    assert_eq!(
        rows.collect::<Vec<_>>(),
        fixture.lines().filter(|line| !line.starts_with('#')).collect::<Vec<_>>()
    );
}

#[test]
fn saved_states_open_whole_and_sound_as_they_did() {
    let usual = signal::chord(RATE, 0.5).then(&signal::white(RATE, 0.5, 1));
    for file in rig::fixtures("states", "json") {
        let (name, mut plugin) = (&*file.file_name().unwrap().to_string_lossy(), inactive());
        let state = fs::read_to_string(&file).unwrap();
        assert!(plugin.load_json(&state));
        let (mut before, after) =
            (serde_json::from_str::<serde_json::Value>(&state).unwrap(), json_of(&plugin));
        for (id, value) in before["params"].as_object().unwrap() {
            assert_eq!(&after["params"][id], value, "{id} in {name}");
        }
        if before["params"].get("align").is_none() {
            assert_eq!([&after["params"]["align"]["f32"], &after["params"]["mono_repair"]["f32"]], [0.0; 2]);
        }
        // The EQ is a dialog and no view, so its project opens on the first view.
        before["fields"].as_object_mut().unwrap().retain(|key, value| key != "editor_view" || value != "EQ");
        assert_eq!(after["fields"], before["fields"], "{name}");

        // Align Follow does nothing without a delay to find.
        let is_following = plugin.shown("align_follow") == "On";
        let input = if is_following { rig::mono::doubled(&usual, 0.5) } else { usual.clone() };
        let sound = Stereo::from_bytes(RATE, &fs::read(file.with_extension("f32")).unwrap());
        at_most(-90.0, null_db(&thinned(&plugin.with("", RATE).play(&input)), &sound), name);
    }
}
