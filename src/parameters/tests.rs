//! The user's presets, on a real file system.

use std::fs;

use super::library::Library;
use super::{preset_file, presets};
use crate::dsp::settings::Id;
use crate::dsp::text_file;
use crate::{Mode, Settings};

fn library() -> (Library, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    (Library { data_folder: Some(folder.path().to_owned()) }, folder)
}

fn names(library: &Library) -> Vec<String> {
    library.list().presets.into_iter().map(|preset| preset.name).collect()
}

fn wide(width_percent: f32) -> Settings {
    Settings { width_percent, ..Settings::default() }
}

#[test]
fn any_settings_come_back_exactly_and_those_of_the_listening_are_left_out() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let saved = Settings::from_numbers(|id| {
            id.control().min + random.f32() * (id.control().max - id.control().min)
        });
        let read = preset_file::read(&preset_file::write(&saved)).unwrap();
        for id in Id::ALL {
            let is_recalled = presets::recalled_ids().any(|recalled| recalled == id);
            assert_eq!(read.number(id), if is_recalled { saved.number(id) } else { id.control().default });
        }
    }
}

#[test]
fn the_released_preset_opens_whole_however_an_editor_has_saved_it() {
    let text = include_str!("../../tests/data/presets/1-Wide drums.stereofx");
    let read = preset_file::read(text).unwrap();
    assert_eq!(
        (read.mode, read.width_percent, read.rotate_degrees, read.mid_gain_db),
        (Mode::Chain, 172.5, -7.5, -1.5)
    );
    assert_eq!(preset_file::write(&read), text.to_owned() + "align = 0 ms\nmono_repair = 0 %\n");
    let cured =
        preset_file::read(include_str!("../../tests/data/presets/1-Two microphones.stereofx")).unwrap();
    assert_eq!(cured, Settings { align_ms: -1.234, mono_repair_percent: 80.0, ..read });

    let retyped = text
        .to_uppercase()
        .replace('.', ",")
        .replace('-', "−")
        .replace(" = ", "\t=")
        .replace('\n', " # mine\r\n");
    let utf16: Vec<u8> =
        "\u{feff}".encode_utf16().chain(retyped.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let windows_1252: Vec<u8> = text.replace('\n', "\r").chars().map(|c| c as u8).collect();
    let later = text.replace("preset = 1", "preset = 2") + "tilt = 3\n";
    for bytes in [retyped.as_bytes(), &utf16, &utf16[2..], &windows_1252, later.as_bytes()] {
        assert_eq!(preset_file::read(&text_file::decode(bytes)), Ok(read));
    }
}

#[test]
fn a_name_is_text_and_never_a_path() {
    let (library, folder) = library();
    let mut odd = [
        "../x",
        "..",
        ".hidden",
        "CON",
        "nul.txt",
        "com1",
        "a/b",
        r"a\b",
        "C:x",
        "50%25",
        "a?*<>|\"",
        "Ширина",
        "宽",
        "end.",
    ];
    for (i, name) in odd.into_iter().enumerate() {
        library.save(name, &wide(i as f32)).unwrap();
        let listed = library.list().presets.into_iter().find(|preset| preset.name == name);
        assert_eq!(listed.unwrap().settings, wide(i as f32));
    }
    odd.sort_by_key(|name| name.to_lowercase());
    assert_eq!(names(&library), odd);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    assert_eq!(fs::read_dir(folder.path().join("Presets")).unwrap().count(), odd.len());
    assert!(folder.path().join("Presets/%43ON.stereofx").exists());

    for (name, reason) in [(" ", "needs a name"), (&*"é".repeat(101), "too long"), ("default", "factory")] {
        assert!(library.save(name, &wide(0.0)).unwrap_err().contains(reason));
    }
}

#[test]
fn renaming_never_overwrites_and_letter_case_makes_no_new_preset() {
    let (library, _folder) = library();
    for (name, width) in [("Drums", 1.0), ("Keys", 2.0), ("DRUMS", 3.0)] {
        library.save(name, &wide(width)).unwrap();
    }
    assert!(library.has("drums").unwrap() && library.list().presets[0].settings == wide(3.0));
    assert!(library.rename("Keys", "drums").unwrap_err().contains("already"));
    library.rename("Keys", "keys").unwrap();
    assert_eq!(names(&library), ["Drums", "keys"]);
    library.delete("Drums").unwrap();
    assert_eq!(names(&library), ["keys"]);
    assert!(library.delete("Drums").unwrap_err().contains("no longer"));
}

#[test]
fn a_damaged_file_is_named_and_left_and_hides_no_other() {
    let (library, folder) = library();
    library.save("Good", &wide(150.0)).unwrap();
    let good = preset_file::write(&wide(150.0));
    let damaged = [
        ("a", good.split("widen_delay").next().unwrap().to_owned(), "it lacks widen_delay"),
        ("b", good.replace("150 %", "wide"), "line 3 has no value of Width"),
        ("c", String::new(), "stereofx_preset = 1"),
        ("d", "\0\u{1}\u{2}".to_owned(), "line 1"),
        ("e", good.clone() + "width = 1\n", "width a second time"),
    ];
    let file = |name: &str| folder.path().join(format!("Presets/{name}.stereofx"));
    damaged.iter().for_each(|(name, text, _)| fs::write(file(name), text).unwrap());
    let problems = library.list().problems;
    assert_eq!((names(&library), problems.len()), (vec!["Good".to_owned()], damaged.len()));
    for ((name, text, reason), problem) in damaged.iter().zip(problems) {
        assert!(problem.starts_with(&format!("{name}.stereofx")) && problem.contains(reason), "{problem}");
        assert_eq!(&fs::read_to_string(file(name)).unwrap(), text);
    }
}
