//! The editor on a desktop of the test's own: presets on disk, the clipboard, a file dialog and a screen reader.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::editor::places::{click, to};
use crate::session_bus::SessionBus;
use rig::programs::{Server, command, wait_until};
use rig::screen::scratch_home;
use rig::signal;
use rig::vst3::Vst3;

use super::{act, open_at, open_clap, perform};

fn has_saved(plugin: &Vst3, text: &str) -> bool {
    String::from_utf8_lossy(&plugin.save()).contains(text)
}

fn set_variable(name: &str, value: &str) {
    // SAFETY: the host tests run one at a time, and no editor is open.
    unsafe { std::env::set_var(name, value) };
}

/// A bus that leads nowhere, so that no portal answers and none is started.
fn without_a_desktop() {
    rig::screen::hand("mousemove 0 0");
    set_variable("DBUS_SESSION_BUS_ADDRESS", &format!("unix:path={}/none", scratch_home().display()));
}

#[test]
fn a_preset_that_the_vst3_saves_is_there_for_the_clap() {
    rig::screen::give_keys("広い");
    let mut vst3 = open_at(1.0);
    vst3.set("width=250");
    act(
        &vst3,
        &[&*to("presets"), "click 1", &*to("presets > Save…"), "click 1", "type ../広いMine", "key Return"],
    );
    vst3.idle_until("the file", |_| {
        scratch_home().join("StereoFX/Presets/%2E.%2F広いMine.stereofx").exists()
    });
    assert_eq!(vst3.window().take_key_presses(), 0);
    drop(vst3);

    let (window, mut clap) = open_clap();
    perform(&mut clap, &window, &[&*to("previous preset"), "click 1"]);
    assert_eq!(clap.shown("width"), "250.0 %");
}

#[test]
fn a_profile_comes_from_the_clipboard_or_a_dialog_which_may_outlast_the_plugin() {
    // The dialog is a stand-in for zenity, which chooses a file when the test says so.
    let (home, path) = (scratch_home(), std::env::var("PATH").unwrap());
    fs::write(home.join("My pair.txt"), rig::PROFILE).unwrap();
    let script =
        "timeout 60 sh -c 'until rm choose; do sleep 0.05; done' 2> /dev/null\necho \"$PWD/My pair.txt\"";
    fs::write(home.join("zenity"), format!("#!/bin/sh\ncd '{}'\n{script}\n", home.display())).unwrap();
    let choose = |plugin: &Vst3| {
        fs::write(home.join("choose"), "").unwrap();
        plugin.idle_until("the choice", |_| !home.join("choose").exists());
    };
    fs::set_permissions(home.join("zenity"), fs::Permissions::from_mode(0o755)).unwrap();
    fs::write(home.join("copied"), "Preamp: -7.25 dB").unwrap();
    without_a_desktop();
    set_variable("PATH", &format!("{}:{path}", home.display()));
    let _clipboard = Server::start(command("xclip -quiet -selection clipboard").arg(home.join("copied")));
    let in_dialog = |name: &str| click(&format!("Mode: Headphones > Profile… > {name}"));
    let open = [click("Mode: Headphones"), click("Mode: Headphones > Profile…")];

    let plugin = open_at(1.0);
    act(&plugin, &[&open[0], &open[1], &in_dialog("Paste")]);
    plugin.idle_until("the paste", |plugin| {
        has_saved(plugin, "-7.25 dB") && plugin.position("headphone_eq") == 1.0
    });
    act(&plugin, &[&in_dialog("Load…"), &in_dialog("Close"), &click("Mode: Width")]);
    super::grab_width(&plugin);
    act(&plugin, &["mouseup 1"]);
    choose(&plugin);
    plugin.idle_until("the file", |plugin| has_saved(plugin, r#""headphone_eq_name":"My pair""#));
    act(&plugin, &[&open[0], &open[1], &in_dialog("Load…")]);
    drop(plugin);

    let plugin = open_at(1.0);
    act(&plugin, &[&open[0], &open[1], &in_dialog("entry My pair")]);
    plugin.idle_until("the recent one", |plugin| has_saved(plugin, "Fc 8200 Hz"));
    choose(&plugin);
    plugin.catch_up();
    set_variable("PATH", &path);
}

/// It comes first among these, since AccessKit looks for the bus only once in a process.
#[test]
fn a_blind_user_gets_the_controls_the_verdict_and_the_places() {
    rig::screen::hand("mousemove 0 0");
    let bus = SessionBus::start(scratch_home());
    set_variable("DBUS_SESSION_BUS_ADDRESS", &bus.address);
    let (window, mut plugin) = open_clap();
    perform(&mut plugin, &window, &[&click("View: Map")]);
    let opposed = signal::pink(48_000.0, 1.0, 1).map(|l, _| (l, -l));
    let starts = [
        "StereoFX",
        "Correlation",
        "Chain",
        "0:00 to 0:",
        "Verdict: One channel is inverted",
        "Cure: Invert",
        "Show Input",
        "Spread",
    ];
    wait_until(&format!("a tree with {starts:?}"), || {
        (0..3).for_each(|_| plugin.perform(&window, &opposed));
        let tree = bus.accessibles();
        println!("The tree has {tree:?}");
        let mut rest = tree.iter();
        starts.iter().all(|start| rest.any(|line| line.starts_with(start)))
    });
    plugin.close_editor();
    without_a_desktop();
}
