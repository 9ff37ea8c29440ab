//! The song map in a real host's window. Its places are read from the report that the editor saves.

use std::fs;
use std::path::Path;

use rig::mono::{planted, with_opposed_bass};
use rig::programs::{SONGS, wait_until};
use rig::screen::Pane;
use rig::signal::Stereo;

use crate::RATE;
use crate::editor::WARNING;
use crate::editor::places::{click, click_on_a_map, spot};

/// The places of [`song`], and a loop round the second of them.
pub const PLACES: [&str; 2] = ["0:02 to 0:05", "0:12 to 0:15"];
pub const LOOP_S: [u64; 2] = [10, 17];

/// Music with opposed bass in one place, and an inverted centre in the other.
pub fn song() -> Stereo {
    let music = rig::programs::song(SONGS[2], RATE).between(40.0, 59.0);
    planted(&planted(&music, [2.0, 5.0], with_opposed_bass), [12.0, 15.0], |it| it.mid().map(|l, r| (l, -r)))
}

/// Saves reports until one has just these places. `home` is the host's.
pub fn wait_for_places(editor: &Pane, home: &Path, places: &[&str]) {
    let file = home.join(".local/share/StereoFX/Reports/Mono check.html");
    // The host has no file dialog here, so the editor asks whether to use its own folder.
    let steps = [
        click("View: Map"),
        click("View: Map > Save report…"),
        click_on_a_map("View: Map > Save report… > Save"),
    ];
    wait_until(&format!("the places {places:?}"), || {
        editor.hand(&steps.each_ref().map(String::as_str));
        let Ok(page) = fs::read_to_string(&file) else { return false };
        fs::remove_file(&file).unwrap();
        let spans = page.split("<li><b>").skip(1).filter_map(|item| Some(item.split_once("</b> loses")?.0));
        let spans: Vec<&str> = spans.collect();
        println!("The map has {spans:?}");
        spans == places && !page.contains("are not the song")
    });
}

/// Lets the host play the place in its loop once more, which takes the correlation meter far under 0.
pub fn wait_for_a_lap(editor: &Pane) {
    let at = spot("correlation's bar", [0.2, 0.5]);
    for is_in_place in [false, true, false] {
        wait_until("a lap of the loop", || (editor.pixel(at) == Some(WARNING)) == is_in_place);
    }
}
