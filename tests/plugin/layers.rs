//! The shape of the source.

use std::fs;
use std::path::Path;

/// Leaves out the folders of tests, which may play the part of a higher layer.
fn text_under(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(_) if path.ends_with("tests") => String::new(),
        Ok(entries) => entries.map(|entry| text_under(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

#[test]
fn imports_point_one_way_and_egui_stays_in_the_editor() {
    let forbidden: [(&str, &[&str]); 9] = [
        (
            "dsp",
            &["crate::analysis", "crate::meter", "parameters::", "editor::", "plugin::", "nice_plug", "egui"],
        ),
        ("ladspa", &["crate::meter", "parameters::", "editor::", "plugin::", "nice_plug", "egui"]),
        (
            "analysis",
            &["crate::meter", "parameters::", "editor::", "crate::command", "std::thread", "std::fs", "egui"],
        ),
        ("report", &["crate::meter", "editor::", "crate::command", "std::fs", "symphonia", "egui"]),
        ("command", &["crate::meter", "editor::", "crate::plugin", "nice_plug", "egui"]),
        ("meter", &["parameters::", "editor::", "plugin::", "nice_plug", "egui"]),
        ("parameters", &["crate::meter", "editor::", "crate::plugin", "egui"]),
        ("editor", &["crate::plugin", "crate::command"]),
        ("plugin", &["egui"]),
    ];
    for (layer, names) in forbidden {
        let text = text_under(&rig::project("src").join(layer));
        assert_eq!(names.iter().find(|name| text.contains(**name)), None, "in {layer}");
    }
}
