//! Opening and closing, in hosts good and bad.

use crate::editor::places::{SIZE, to};
use rig::clap::{Clap, Offer};
use rig::screen::{Window, hand};
use rig::signal;
use rig::vst3::{Edit, Vst3};

use super::{act, assert_one_gesture_on_width, grab_width, is_drawn, open_at, open_clap, open_clap_in};

#[test]
fn the_plugin_can_be_removed_with_its_editor_open_and_in_mid_drag() {
    let plugin = open_at(1.0);
    grab_width(&plugin);
    drop(plugin);
    hand("mouseup 1");

    let (_window, plugin) = open_clap();
    drop(plugin);
    open_at(1.0);
}

#[test]
fn eight_editors_open_at_once_and_close_in_mixed_order() {
    let mut plugins = [(); 8].map(|()| Some(open_at(1.0)));
    plugins.iter_mut().flatten().for_each(|plugin| plugin.keep_automating("width"));
    for i in [3, 7, 0, 5, 1, 6, 2, 4] {
        let top = plugins.iter().flatten().last().unwrap();
        top.idle_until("the uncovered editor", |plugin| is_drawn(plugin.window(), 1.0));
        let mut plugin = plugins[i].take().unwrap();
        plugin.close_editor();
        assert_eq!(plugin.event_handlers(), 0);
    }
}

#[test]
fn an_editor_opens_in_a_clap_host_without_extensions() {
    let mut plugin = Clap::bundled_in(Offer::NoExtensions).with("", 48_000.0);
    let window = open_clap_in(&mut plugin, 1.0);
    super::perform(&mut plugin, &window, &[&*to("resize"), "mousedown 1", "mousemove 300 300", "mouseup 1"]);
    assert_eq!(window.size(), SIZE);
}

#[test]
fn a_second_view_leaves_the_open_one_working() {
    let plugin = open_at(1.0);
    drop(plugin.create_view());
    grab_width(&plugin);
    hand("mouseup 1");
    assert_one_gesture_on_width(&plugin, super::UP_50);
}

#[test]
fn a_view_that_is_called_on_another_thread_declines() {
    let mut plugin = open_at(1.0);
    assert!(!plugin.call_view_on_another_thread());
    assert!(is_drawn(plugin.window(), 1.0));
    plugin.close_editor();
}

#[test]
fn a_host_may_clear_its_handler_from_inside_an_edit() {
    let plugin = open_at(1.0);
    plugin.leave_at_the_next_edit();
    act(&plugin, &[&to("Width"), "mousedown 1", "mouseup 1"]);
    plugin.idle_until("the edit", |plugin| !plugin.edits().is_empty());
    assert_eq!(plugin.edits(), [Edit::Begin(rig::host_id("width"))]);
}

#[test]
fn each_format_survives_200_openings_under_automation() {
    let mut vst3 = Vst3::bundled();
    vst3.keep_automating("width");
    for _ in 0..200 {
        assert!(vst3.open_editor(1.0));
        vst3.idle(0.02);
        vst3.close_editor();
    }
    assert!(vst3.open_editor(1.0));
    vst3.idle_until("the last picture", |plugin| is_drawn(plugin.window(), 1.0));
    drop(vst3);

    let (mut clap, sound) = (Clap::bundled().with("", 48_000.0), signal::white(48_000.0, 0.02, 1));
    for opening in 0..200 {
        let (window, lane) = (Window::open(), clap.events(100, &format!("width={opening}")));
        clap.automate(&sound, &lane, || 64);
        assert!(clap.open_editor(&window, 1.0));
        clap.automate(&sound, &clap.events(100, "width=300"), || 64);
        clap.perform(&window, &sound);
        clap.close_editor();
    }
    let _window = open_clap_in(&mut clap, 1.0);
    clap.close_editor();
}

#[test]
fn an_editor_paints_in_a_clap_host_that_never_calls_show() {
    let (window, mut plugin) = (Window::open(), Clap::bundled().with("", 48_000.0));
    assert!(plugin.embed_editor(&window, 1.0));
    super::play_until_drawn(&mut plugin, &window, 1.0);
}

#[cfg(target_os = "linux")]
#[test]
fn a_hidden_editor_paints_nothing() {
    let mut plugin = open_at(1.0);
    plugin.keep_automating("room");
    let paints = |plugin: &Vst3| rig::threads::paints_during(std::process::id(), || plugin.idle(1.0));
    plugin.idle_until("a picture", paints);
    plugin.window().set_visible(false);
    plugin.idle_until("the end of the painting", |plugin| !paints(plugin));
}

#[test]
fn a_hidden_editor_comes_back_up_to_date() {
    let mut plugin = open_at(1.0);
    plugin.set("mode=Widen");
    plugin.idle_until("Widen", |plugin| !is_drawn(plugin.window(), 1.0));
    plugin.keep_automating("room");
    plugin.window().set_visible(false);
    plugin.idle(0.5);
    plugin.set("mode=Width");
    plugin.idle(0.3);
    plugin.window().set_visible(true);
    let [x, y] = super::places::spot("right peak", [0.5; 2]);
    plugin.idle_until("Width, and the meters", |plugin| {
        is_drawn(plugin.window(), 1.0) && plugin.window().pixel(x, y) == super::ACCENT
    });
}
