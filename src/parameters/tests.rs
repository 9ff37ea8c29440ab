//! The user's presets, on a real file system.

use std::fs;

use super::correction::Correction;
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

fn whole(text: &str) -> Settings {
    let reading = preset_file::read(text).unwrap();
    assert_eq!(reading.caveat, "");
    reading.settings
}

fn wide(width_percent: f32) -> Settings {
    Settings { width_percent, ..Settings::default() }
}

#[test]
fn every_saved_preset_opens_whole() {
    for file in rig::fixtures("presets", "stereofx") {
        assert_ne!(whole(&fs::read_to_string(file).unwrap()), Settings::default());
    }
}

#[test]
fn a_choice_that_this_version_lacks_takes_its_default_and_is_named() {
    for choice in ["Meier", "9", "-1"] {
        let reading =
            preset_file::read(&preset_file::write(&wide(150.0)).replace("Lankila", choice)).unwrap();
        assert_eq!((reading.settings, &*reading.caveat), (wide(150.0), "defaults stand in for model"));
    }
}

#[test]
fn any_settings_come_back_exactly_and_those_of_the_listening_are_left_out() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let saved = Settings::from_numbers(|id| {
            id.control().min + random.f32() * (id.control().max - id.control().min)
        });
        let read = whole(&preset_file::write(&saved));
        for id in Id::ALL {
            let is_recalled = presets::recalled_ids().any(|recalled| recalled == id);
            assert_eq!(read.number(id), if is_recalled { saved.number(id) } else { id.control().default });
        }
    }
}

#[test]
fn the_released_preset_opens_whole_however_an_editor_has_saved_it() {
    let text = include_str!("../../tests/data/presets/1-Wide drums.stereofx");
    let read = whole(text);
    assert_eq!(
        (read.mode, read.width_percent, read.rotate_degrees, read.mid_gain_db),
        (Mode::Chain, 172.5, -7.5, -1.5)
    );
    let later = "align = 0 ms\nmono_repair = 0 %\nalign_follow = Off\nattack_width = 100 %\nsustain_width = 100 %\n\
        chain_width = On\nchain_widen = On\nchain_headphones = On\nspread_detune = 0 cents\n";
    assert_eq!(preset_file::write(&read), text.to_owned() + later);
    let split = whole(include_str!("../../tests/data/presets/1-Tight drums on tape.stereofx"));
    let expected =
        Settings { align_follow: true, attack_width_percent: 35.0, sustain_width_percent: 180.0, ..read };
    assert_eq!(split, Settings { chain_widen: false, ..expected });
    let cured = whole(include_str!("../../tests/data/presets/1-Two microphones.stereofx"));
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
    for bytes in [retyped.as_bytes(), &utf16, &windows_1252] {
        assert_eq!(whole(&text_file::decode(bytes)), read);
    }
    let assert_is_read_or_gets_advice = |bytes: &[u8]| match preset_file::read(&text_file::decode(bytes)) {
        Ok(reading) => assert_eq!(reading.settings, read),
        Err(cause) => assert!(cause.contains("UTF-8"), "{cause}"),
    };
    // These are the degree sign as `iconv` gives it in Shift JIS, GBK, EUC-KR, Big5, Mac OS Roman, code page 437 and
    // KOI8-R.
    for degree in [&b"\x81\x8b"[..], b"\xa1\xe3", b"\xa1\xc6", b"\xa2\x58", b"\xa1", b"\xf8", b"\x9c"] {
        let bytes = text.split('°').map(str::as_bytes).collect::<Vec<_>>().join(degree);
        assert_is_read_or_gets_advice(&[&bytes, &b"# \x8d\x4c\x82\xa2"[..]].concat());
    }
    assert_is_read_or_gets_advice(&utf16[2..]);
    assert_eq!(whole(&text.replace("172.5", "1.000")).width_percent, 1.0);
}

#[test]
fn a_preset_that_is_not_read_whole_says_so() {
    let (library, folder) = library();
    library.save("Later", &wide(150.0)).unwrap();
    let file = folder.path().join("Presets/Later.stereofx");
    let text = fs::read_to_string(&file).unwrap();
    let later = "Later.stereofx may sound different: it is from a later StereoFX";
    for (format, name, caveat) in [
        (2, "align", format!("{later}.")),
        (2, "tilt", format!("{later}; defaults stand in for align; this version cannot set tilt.")),
        (1, "algin", "Later.stereofx may sound different: this version cannot set algin.".to_owned()),
    ] {
        fs::write(
            &file,
            text.replace("preset = 1", &format!("preset = {format}"))
                .replace("align =", &format!("{name} =")),
        )
        .unwrap();
        let listing = library.list();
        assert_eq!((listing.presets[0].settings, &listing.presets[0].caveat), (wide(150.0), &caveat));
        assert_eq!(listing.problems, [caveat]);
    }
}

#[test]
fn a_preset_to_which_an_editor_has_added_txt_is_listed_even_beside_its_original() {
    let (library, folder) = library();
    library.save("Drums", &wide(1.0)).unwrap();
    for file in ["Drums.stereofx.txt", "Keys.stereofx.TXT", "Notes.txt"] {
        fs::write(folder.path().join("Presets").join(file), preset_file::write(&wide(2.0))).unwrap();
    }
    assert_eq!(names(&library), ["Drums", "Drums.stereofx", "Keys"]);
    library.save("Keys", &wide(3.0)).unwrap();
    let widths = library.list().presets.into_iter().map(|preset| preset.settings.width_percent);
    assert_eq!(widths.collect::<Vec<_>>(), [1.0, 2.0, 3.0]);
}

#[test]
fn a_read_only_preset_is_neither_overwritten_nor_deleted() {
    let (library, folder) = library();
    library.save("Kept", &wide(1.0)).unwrap();
    let file = folder.path().join("Presets/Kept.stereofx");
    let mut permissions = fs::metadata(&file).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&file, permissions).unwrap();
    for result in [library.save("Kept", &wide(2.0)), library.delete("Kept")] {
        assert!(result.unwrap_err().contains("read-only"));
    }
    assert_eq!(library.list().presets[0].settings, wide(1.0));
}

#[cfg(unix)]
#[test]
fn saving_writes_through_a_symbolic_link() {
    let (library, folder) = library();
    library.save("Linked", &wide(1.0)).unwrap();
    let [link, target] = ["Presets/Linked.stereofx", "synced"].map(|file| folder.path().join(file));
    fs::rename(&link, &target).unwrap();
    std::os::unix::fs::symlink("../synced", &link).unwrap();
    library.save("Linked", &wide(2.0)).unwrap();
    assert!(link.is_symlink() && whole(&fs::read_to_string(target).unwrap()) == wide(2.0));
}

#[test]
fn a_recent_profile_is_never_overwritten_by_another_of_its_name() {
    let (library, _folder) = library();
    let texts = ["Preamp: -1", "Preamp: -2", "Preamp: -1", "Preamp: -3"];
    let names = texts.map(|text| library.remember(&Correction::new("Pasted", text.to_owned())).unwrap());
    assert_eq!(names, ["Pasted", "Pasted 2", "Pasted", "Pasted 3"]);
    let recent = library.recent_corrections();
    for (name, text) in names.iter().zip(texts) {
        assert_eq!(fs::read_to_string(&recent.iter().find(|it| it.0 == *name).unwrap().1).unwrap(), text);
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
