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
    library.remember(&Correction::new("My pair: 2/3", b"Preamp: -3 dB").unwrap()).unwrap();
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
