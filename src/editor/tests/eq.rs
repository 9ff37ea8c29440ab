//! Listen Only's notice, and the recent profiles. `tests/hosts` has the dialog and the clipboard.

use super::{editor, editor_with};
use crate::dsp::settings::Id;
use crate::editor::offscreen::Offscreen;
use crate::parameters::correction::Correction;
use crate::parameters::library::Library;

#[test]
fn while_headphones_run_a_notice_offers_listen_only() {
    let mut editor = editor();
    for (mode, is_shown) in [(0.0, false), (1.0, false), (2.0, true), (3.0, true)] {
        editor.automate(Id::Mode, mode);
        assert_eq!(editor.find("export notice").is_some(), is_shown);
    }
    editor.click("export notice");
    assert!(editor.settings().listen_only && editor.find("export notice").is_none());
}

#[test]
fn a_recent_profile_takes_one_click_and_a_refused_one_leaves_it() {
    let folder = tempfile::tempdir().unwrap();
    let library = Library { data_folder: Some(folder.path().into()) };
    library.remember(&Correction::new("My pair: 2/3", "Preamp: -3 dB".to_owned())).unwrap();
    std::fs::write(folder.path().join("Recent EQ/Broken.txt"), "Delay: 3 ms").unwrap();
    let mut editor = editor_with(Some(folder.path()));
    editor.click("Mode: Headphones");
    editor.click("Profile…");
    let name =
        |editor: &Offscreen| editor.outbox.parameters.session().correction.as_ref().map(|eq| eq.name.clone());

    for (wanted, is_refused) in [("My pair: 2/3", false), ("Broken", true)] {
        editor.click(format!("entry {wanted}"));
        editor.finish_reading();
        assert_eq!(
            (name(&editor).as_deref(), editor.find("refusal").is_some()),
            (Some("My pair: 2/3"), is_refused)
        );
    }
    assert!(editor.settings().headphone_eq && editor.outbox.parameters.take_new_profile().is_some());
    editor.click("Remove");
    assert_eq!(
        (name(&editor), editor.outbox.parameters.take_new_profile()),
        (None, Some(Default::default()))
    );
}

/// An editor with the profile's dialog open, in a project that has this profile.
fn project_with(text: &str, folder: &std::path::Path) -> Offscreen {
    let mut editor = editor_with(Some(folder));
    editor.outbox.parameters.set_correction(Some(Correction::new("Mine", text.to_owned()).into()));
    editor.automate(Id::HeadphoneEq, 1.0);
    editor.click("Mode: Headphones");
    editor.click("Profile…");
    editor.finish_reading();
    editor
}

#[test]
fn a_projects_only_copy_outlives_remove_and_another_profile_and_undo_brings_it_back() {
    for button in ["Remove", "entry Other"] {
        let folder = tempfile::tempdir().unwrap();
        let library = Library { data_folder: Some(folder.path().into()) };
        library.remember(&Correction::new("Other", "Preamp: -1 dB".to_owned())).unwrap();
        let mut editor = project_with("Preamp: -7 dB", folder.path());
        editor.click(button);
        editor.finish_reading();
        assert_eq!(std::fs::read(folder.path().join("Recent EQ/Mine.txt")).unwrap(), b"Preamp: -7 dB");

        editor.click("Close");
        let after = if button == "Remove" { 0.0 } else { -1.0 };
        for (button, gain_db) in [("undo", -7.0), ("redo", after)] {
            editor.click(button);
            let profile = editor.outbox.parameters.take_new_profile().unwrap();
            assert_eq!(profile.response_db(1000.0, 48_000.0), [gain_db; 2]);
        }
    }
}

#[test]
fn the_dialog_gives_a_fits_error_and_the_cause_of_a_refusal() {
    let cases = [
        ("GraphicEQ: 20 0; 200 -4; 2000 -1", "within 0.0", false),
        ("GraphicEQ: 160 0; 161 -57", "was made gentler", true),
        ("Preamp: -6 dB\n1 Peak 900 Hz 1.0 -2.0 dB", "corrects nothing: line 2: these filters", true),
    ];
    for (text, shown, is_warning) in cases {
        let folder = tempfile::tempdir().unwrap();
        let mut editor = project_with(text, folder.path());
        assert!(editor.shows(shown) && editor.find("refusal").is_some() == is_warning, "{text}");
        editor.assert_legible(text);
        editor.click("Close");
        assert_eq!(
            [editor.shows("Refused"), editor.shows("Inexact")],
            [text.contains("Peak"), text.contains("-57")]
        );
    }
}

#[test]
fn without_a_file_dialog_a_picker_of_our_own_finds_the_profile() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("Pairs")).unwrap();
    std::fs::write(folder.path().join("Pairs/My pair.txt"), rig::PROFILE).unwrap();
    let mut editor = editor();
    editor.view.eq.loader.chooser.folder = Some(folder.path().into());
    for name in [
        "Mode: Headphones",
        "Profile…",
        "Load…",
        "entry Pairs",
        "Up",
        "entry Pairs",
        "entry My pair.txt",
        "Close",
    ] {
        editor.click(name);
        editor.finish_reading();
        editor.assert_legible(name);
    }
    assert!(editor.settings().headphone_eq && editor.shows("My pair"));
}
