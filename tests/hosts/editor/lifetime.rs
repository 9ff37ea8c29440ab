//! Opening and closing, in hosts good and bad.

use std::sync::atomic::Ordering::SeqCst;

use rig::clap::{Clap, Offer};
use rig::screen::{Window, hand, without_display};
use rig::signal;
use rig::vst3::{Edit, Vst3};

use super::{act, assert_one_gesture_on_width, grab_width, is_drawn, open_at, open_clap, open_clap_in};

fn open_files_and_threads() -> [usize; 2] {
    ["fd", "task"].map(|kind| std::fs::read_dir(format!("/proc/self/{kind}")).unwrap().count())
}

#[test]
fn opening_and_closing_under_automation_leaves_nothing_behind() {
    let rounds = [(); 4].map(|()| {
        let mut plugin = Vst3::bundled();
        plugin.keep_automating("width");
        for _ in 0..15 {
            assert!(plugin.open_editor(1.0));
            plugin.idle(0.05);
            plugin.close_editor();
        }
        assert_eq!(plugin.event_handlers(), 0);
        drop(plugin);
        std::thread::sleep(std::time::Duration::from_millis(300));
        open_files_and_threads()
    });
    assert!(rounds[3][0] <= rounds[0][0] && rounds[3][1] <= rounds[0][1], "files and threads: {rounds:?}");
}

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
fn without_a_display_the_editor_declines_and_the_sound_goes_on() {
    let (window, sound) = (Window::open(), signal::white(48_000.0, 0.1, 1));
    let (mut clap, mut vst3) = (Clap::bundled().with("width=0", 48_000.0), Vst3::bundled());
    assert_eq!(without_display(|| [clap.open_editor(&window, 1.0), vst3.open_editor(1.0)]), [false; 2]);
    assert!(clap.play(&sound) == sound.mid());
    assert!(vst3.open_editor(1.0));
}

#[test]
fn an_editor_opens_in_a_clap_host_without_extensions() {
    let mut plugin = Clap::bundled_in(Offer::NoExtensions).with("", 48_000.0);
    let window = open_clap_in(&mut plugin, 1.0);
    super::perform(
        &mut plugin,
        &window,
        &["mousemove 891 571", "mousedown 1", "mousemove 300 300", "mouseup 1"],
    );
    assert_eq!(window.size(), [900, 580]);
}

#[test]
fn an_editor_works_in_a_host_that_refuses_its_event_handler() {
    let mut plugin = Vst3::bundled();
    plugin.host.refuses_handlers.store(true, SeqCst);
    assert!(plugin.open_editor(1.0));
    plugin.idle_until("the first picture", |plugin| is_drawn(plugin.window(), 1.0));
    grab_width(&plugin);
    hand("mouseup 1");
    assert!(!plugin.edits().is_empty());
}

#[test]
fn a_second_view_leaves_the_open_one_working() {
    let plugin = open_at(1.0);
    drop(plugin.create_view());
    grab_width(&plugin);
    hand("mouseup 1");
    assert_one_gesture_on_width(&plugin, 0.75);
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
    act(&plugin, &[&format!("mousemove {}", super::WIDTH_KNOB), "mousedown 1", "mouseup 1"]);
    plugin.idle_until("the edit", |plugin| !plugin.edits().is_empty());
    assert_eq!(plugin.edits(), [Edit::Begin(rig::host_id("width"))]);
}
