//! The menus, under a real pointer.

use rig::host_id;

use super::places::{click, size_at, spot, to};
use super::{act, is_drawn, open_at, open_clap, perform};

#[test]
fn the_hosts_entries_are_in_a_controls_menu() {
    // Under Reset come a heading and the rows of `rig::HOST_MENU`: a disabled entry, a separator, a submenu and Learn MIDI.
    let ([x, top], [_, bottom]) =
        (spot("*Width > entry Reset", [0.5, 0.0]), spot("*Width > entry Reset", [0.5, 1.0]));
    let row = |row: i16| format!("mousemove {x} {} click 1", top + (bottom - top) * (2 * row + 5) / 2);
    let open = to("Width") + " click 3";
    // The submenu takes the menu's place, with its name, Back, Read, a separator and Touch.
    let [enter, back, touch] = [2, -3, 0].map(row);
    let steps = [&*open, &row(0), &row(1), &enter, &back, &row(3), &open, &enter, &touch];
    let performed = [71, 73].map(|action| (host_id("width"), action));

    let vst3 = open_at(1.0);
    act(&vst3, &steps);
    vst3.idle_until("the host's action", |vst3| *vst3.host.performed.lock().unwrap() == performed);
    assert_eq!(vst3.edits(), []);
    drop(vst3);

    let (window, mut clap) = open_clap();
    perform(&mut clap, &window, &steps);
    assert_eq!(clap.performed(), performed);
}

#[test]
fn the_menu_of_sizes_resizes_the_hosts_window() {
    let plugin = open_at(1.0);
    act(&plugin, &[&click("settings"), &click("settings > entry 125 %")]);
    plugin.idle_until("125 %", |plugin| {
        plugin.window().size() == size_at(1.25) && is_drawn(plugin.window(), 1.25)
    });
}
