//! The pointer and the keyboard.

use crate::editor::places::{SIZE, click, to};
use rig::programs::wait_until;
use rig::screen::hand;
use rig::vst3::Edit;
use rig::{host_id, signal};

use super::{act, assert_one_gesture_on_width, grab_width, is_drawn, open_at, open_clap, perform};

#[test]
fn a_mouse_drag_changes_width() {
    let plugin = open_at(1.0);
    grab_width(&plugin);
    hand("mouseup 1");
    assert_one_gesture_on_width(&plugin, super::UP_50);
}

#[test]
fn a_drag_that_is_released_outside_the_window_ends() {
    let plugin = open_at(1.0);
    grab_width(&plugin);
    act(&plugin, &["mousemove_relative 0 800", "mouseup 1"]);
    assert_one_gesture_on_width(&plugin, 0.0);
}

#[test]
fn closing_in_mid_drag_ends_the_gesture() {
    let mut plugin = open_at(1.0);
    grab_width(&plugin);
    plugin.close_editor();
    hand("mouseup 1");
    assert_one_gesture_on_width(&plugin, super::UP_50);
}

#[test]
fn keys_go_to_the_host_except_while_a_value_is_typed() {
    let plugin = open_at(1.0);
    act(&plugin, &[&*click("image"), "key space"]);
    assert_eq!(plugin.window().take_key_presses(), 1);
    act(&plugin, &[&to("Width value"), "click 1", "key 7 5 space", "key Return"]);
    assert_eq!(plugin.window().take_key_presses(), 0);
    assert_one_gesture_on_width(&plugin, 0.25);
    act(&plugin, &["key space"]);
    assert_eq!(plugin.window().take_key_presses(), 1);
}

#[test]
#[cfg(target_os = "linux")]
fn a_value_that_is_typed_straight_after_its_click_is_kept_from_the_host() {
    let plugin = open_at(1.0);
    act(&plugin, &[&to("Width value"), "click --delay 0 1 key --delay 0 7 5 Return space"]);
    assert_one_gesture_on_width(&plugin, 0.25);
    assert_eq!(plugin.window().take_key_presses(), 1);
}

#[test]
fn a_clap_host_gets_a_drag_as_one_gesture() {
    let (window, mut plugin) = open_clap();
    let knob = to("Width");
    perform(
        &mut plugin,
        &window,
        &["mousemove 0 0", &knob, "mousedown 1", "mousemove_relative 0 50", "mouseup 1"],
    );
    let (begin, value, end, width) = (7, 5, 8, host_id("width"));
    let received: Vec<_> =
        plugin.received.iter().map(|event| (event.0, event.1, (1e3 * event.2).round() / 1e3)).collect();
    assert_eq!(received, [(begin, width, 0.0), (value, width, super::DOWN_50), (end, width, 0.0)]);
}

#[test]
fn a_knob_that_is_held_still_is_in_a_gesture() {
    let (plugin, width) = (open_at(1.0), host_id("width"));
    act(&plugin, &[&to("Width"), "mousedown 1"]);
    plugin.idle(1.5);
    assert_eq!(plugin.edits(), [Edit::Begin(width)]);
    hand("mouseup 1");
    assert_one_gesture_on_width(&plugin, 0.5);
}

#[test]
fn no_shortcut_closes_or_zooms_the_editor_and_each_reaches_the_host() {
    let plugin = open_at(1.0);
    act(&plugin, &[&*click("image")]);
    for key in ["q", "w", "equal", "minus", "0", "c", "v", "z", "Tab"] {
        act(&plugin, &[&format!("key ctrl+{key}")]);
        // Ctrl is a key too.
        assert_eq!(plugin.window().take_key_presses(), 2, "{key}");
    }
    act(&plugin, &[&to("Width value"), "click 1", "key ctrl+q", "key Escape"]);
    assert!(is_drawn(plugin.window(), 1.0) && plugin.window().size() == SIZE);
    grab_width(&plugin);
    hand("mouseup 1");
    assert_one_gesture_on_width(&plugin, super::UP_50);
}

#[test]
fn an_edit_in_the_editor_holds_while_the_host_is_not_processing() {
    let mut vst3 = open_at(1.0);
    vst3.activate(48_000.0);
    vst3.play(&signal::white(48_000.0, 0.1, 1));
    grab_width(&vst3);
    hand("mouseup 1");
    assert_one_gesture_on_width(&vst3, super::UP_50);
    assert!(String::from_utf8(vst3.save()).unwrap().contains(r#""width":{"f32":151.0"#));
    drop(vst3);

    // Asleep: the meters fall to "No signal", and the host is asked to fetch the edit.
    let (window, mut clap) = open_clap();
    let [x, y] = super::places::spot("correlation's bar", [0.9, 0.5]);
    wait_until("the meter's rise", || {
        clap.perform(&window, &signal::white(48_000.0, 0.5, 1).mono());
        window.pixel(x, y) == super::ACCENT
    });
    let serve_until = |what: &str, is_done: &mut dyn FnMut() -> bool| {
        wait_until(what, || {
            rig::screen::serve();
            is_done()
        })
    };
    serve_until("the meter's fall", &mut || window.pixel(x, y) != super::ACCENT);
    hand(&format!("{} mousedown 1 mousemove_relative 0 50", to("Width")));
    serve_until("the edit", &mut || (clap.value(host_id("width")) - super::DOWN_50).abs() < 0.001);
    assert!(clap.received.is_empty());
    hand("mouseup 1");
    serve_until("the whole gesture", &mut || {
        clap.flush_if_asked();
        clap.received.len() == 3
    });
}

#[test]
fn a_clap_editor_takes_a_typed_value_and_leaves_other_keys_to_the_host() {
    let (window, mut plugin) = open_clap();
    let value = to("Width value");
    perform(&mut plugin, &window, &[&value, "click 1", "key 2 5 0", "key Return", "key space"]);
    assert_eq!((&*plugin.shown("width"), window.take_key_presses()), ("250.0 %", 1));
}

#[test]
fn keys_that_a_vst3_host_offers_are_taken_only_while_text_is_typed() {
    let (backspace, enter, space, [five, seven]) = (1, 4, 7, [29, 31]);
    let plugin = open_at(1.0);
    assert!(!plugin.offer_key(space));
    act(&plugin, &[&to("Width value"), "click 1"]);
    plugin.idle_until("the field", |plugin| plugin.offer_key(seven));
    // Had the space not arrived, the backspace would take the 7.
    assert!([space, backspace, five, enter].map(|key| plugin.offer_key(key)) == [true; 4]);
    assert_one_gesture_on_width(&plugin, 0.25);
    plugin.idle_until("the field's end", |plugin| !plugin.offer_key(space));
}

#[test]
fn with_keyboard_control_the_editor_takes_its_keys_and_the_host_gets_the_rest() {
    let (plugin, arrow_up) = (open_at(1.0), 12);
    let switch = || act(&plugin, &[&click("settings"), &click("settings > entry Keyboard control")]);
    let to_host = |keys: &str| {
        act(&plugin, &[&format!("key {keys}")]);
        plugin.window().take_key_presses()
    };
    act(&plugin, &[&click("image")]);
    assert_eq!(to_host("Tab Up Return Delete Escape"), 5);
    switch();
    assert_eq!((to_host("Up Return"), plugin.offer_key(arrow_up)), (2, false));
    // Width is the tenth stop. The keys come faster than the editor's pictures.
    assert_eq!(to_host("--delay 0 --repeat 10 Tab"), 0);
    assert_eq!(to_host("--delay 0 Return 7 4 Return Up"), 0);
    plugin.idle_until("75 %", |plugin| (plugin.position("width") - 0.25).abs() < 0.001);
    assert_eq!(to_host("space w ctrl+Tab ctrl+Up"), 6);
    assert!(plugin.offer_key(arrow_up));
    plugin.idle_until("76 %", |plugin| plugin.position("width") > 0.251);
    assert_eq!(to_host("Escape"), 0);
    // Our host's window has the focus again, and the pointer is beside the editor.
    act(&plugin, &["mousemove 1200 900"]);
    assert_eq!(to_host("Tab"), 1);
    switch();
    assert_eq!(to_host("Tab Escape"), 2);
}
