//! The editor in real windows, under Xvfb, with a real pointer and keyboard.

use rig::clap::Clap;
use rig::screen::{Window, hand, without_display};
use rig::vst3::{Edit, Vst3};
use rig::{host_id, signal};

/// Places in the editor at its first size.
const WIDTH_KNOB: &str = "196 388";
const WIDTH_VALUE: &str = "196 422";

/// Whether the lit Mode button is where it belongs at this zoom.
fn is_drawn(window: &Window, zoom: f32) -> bool {
    window.pixel((170.0 * zoom) as i16, (28.0 * zoom) as i16) == [0x4f, 0xc8, 0xe9]
}

fn open_at(scale: f32) -> Vst3 {
    let mut plugin = Vst3::bundled();
    assert!(plugin.open_editor(scale));
    plugin.idle_until("the first picture", |plugin| is_drawn(plugin.window(), scale));
    plugin
}

fn open_clap() -> (Window, Clap) {
    let (window, mut plugin) = (Window::open(), Clap::bundled().with("", 48_000.0));
    assert!(plugin.open_editor(&window, 1.0));
    let is_ready = (0..200).any(|_| {
        plugin.perform(&window, &signal::white(48_000.0, 0.1, 1));
        is_drawn(&window, 1.0)
    });
    assert!(is_ready, "waited in vain for the first picture");
    (window, plugin)
}

/// One step at a time, so that the editor sees each.
fn act(plugin: &Vst3, steps: &[&str]) {
    for step in steps {
        hand(step);
        plugin.idle(0.25);
    }
}

fn grab_width(plugin: &Vst3) {
    act(
        plugin,
        &[
            &format!("mousemove {WIDTH_KNOB}"),
            "mousedown 1",
            "mousemove_relative -- 0 -20",
            "mousemove_relative -- 0 -30",
        ],
    );
    plugin.idle_until("the drag", |plugin| plugin.position("width") > 0.74);
}

fn assert_one_gesture_on_width(plugin: &Vst3, position: f64) {
    let width = host_id("width");
    plugin.idle_until("the gesture's end", |plugin| plugin.edits().contains(&Edit::End(width)));
    let edits = plugin.edits();
    let [Edit::Begin(id), changes @ .., Edit::End(_)] = &edits[..] else { panic!("{edits:?}") };
    assert!(
        *id == width && changes.iter().all(|edit| matches!(edit, Edit::Set(id, _) if *id == width)),
        "{edits:?}"
    );
    assert!((plugin.position("width") - position).abs() < 0.01, "{edits:?}");
}

fn open_files_and_threads() -> [usize; 2] {
    ["fd", "task"].map(|kind| std::fs::read_dir(format!("/proc/self/{kind}")).unwrap().count())
}

#[test]
fn opening_and_closing_under_automation_leaves_nothing_behind() {
    let rounds = [(); 4].map(|()| {
        let mut plugin = Vst3::bundled();
        plugin.automate("width");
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
fn a_mouse_drag_changes_width() {
    let plugin = open_at(1.0);
    grab_width(&plugin);
    hand("mouseup 1");
    assert_one_gesture_on_width(&plugin, 0.75);
}

#[test]
fn a_drag_that_is_released_outside_the_window_ends() {
    let plugin = open_at(1.0);
    grab_width(&plugin);
    act(&plugin, &["mousemove 196 900", "mouseup 1"]);
    assert_one_gesture_on_width(&plugin, 0.0);
}

#[test]
fn closing_in_mid_drag_ends_the_gesture() {
    let mut plugin = open_at(1.0);
    grab_width(&plugin);
    plugin.close_editor();
    hand("mouseup 1");
    assert_one_gesture_on_width(&plugin, 0.75);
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
fn keys_go_to_the_host_except_while_a_value_is_typed() {
    let plugin = open_at(1.0);
    act(&plugin, &[&format!("mousemove {WIDTH_KNOB} click 1"), "key space"]);
    assert_eq!(plugin.window().take_key_presses(), 1);
    act(&plugin, &[&format!("mousemove {WIDTH_VALUE}"), "click 1", "key 7 5 space", "key Return"]);
    assert_eq!(plugin.window().take_key_presses(), 0);
    assert_one_gesture_on_width(&plugin, 0.25);
    act(&plugin, &["key space"]);
    assert_eq!(plugin.window().take_key_presses(), 1);
}

#[test]
fn eight_editors_open_at_once_and_close_in_mixed_order() {
    let mut plugins = [(); 8].map(|()| Some(open_at(1.0)));
    plugins.iter_mut().flatten().for_each(|plugin| plugin.automate("width"));
    for i in [3, 7, 0, 5, 1, 6, 2, 4] {
        let top = plugins.iter().flatten().last().unwrap();
        top.idle_until("the uncovered editor", |plugin| is_drawn(plugin.window(), 1.0));
        let mut plugin = plugins[i].take().unwrap();
        plugin.close_editor();
        assert_eq!(plugin.event_handlers(), 0);
    }
}

#[test]
fn the_handle_resizes_the_hosts_window() {
    let plugin = open_at(1.0);
    act(
        &plugin,
        &["mousemove 891 571", "mousedown 1", "mousemove 1000 640", "mousemove 1900 1300", "mouseup 1"],
    );
    plugin.idle_until("200 %", |plugin| {
        plugin.window().size() == [1800, 1160] && is_drawn(plugin.window(), 2.0)
    });
}

#[test]
fn the_handle_works_in_a_host_that_does_all_resizing_itself() {
    let plugin = open_at(1.0);
    plugin.window().hold_child();
    act(&plugin, &["mousemove 891 571", "mousedown 1", "mousemove 300 300", "mouseup 1"]);
    plugin.idle_until("75 %", |plugin| plugin.window().size() == [675, 435]);
}

#[test]
fn a_size_that_the_host_refuses_is_used_at_the_next_opening() {
    let mut plugin = open_at(1.0);
    plugin.window().hold_child();
    plugin.keeps_size = true;
    act(&plugin, &["mousemove 891 571", "mousedown 1", "mousemove 300 300", "mouseup 1"]);
    assert_eq!(plugin.window().size(), [900, 580]);
    plugin.close_editor();
    assert!(plugin.open_editor(1.0));
    assert_eq!(plugin.window().size(), [675, 435]);
}

#[test]
fn at_scale_2_the_editor_has_twice_the_pixels() {
    assert_eq!(open_at(2.0).window().size(), [1800, 1160]);
}

#[test]
fn a_size_from_the_host_is_held_in_range_and_saved() {
    let (window, mut plugin) = open_clap();
    let (first, pause) = (plugin.save(), signal::silence(48_000.0, 0.7));
    for (asked, given) in [([10, 10], [675, 435]), ([5000, 5000], [1800, 1160]), ([1350, 1000], [1350, 870])]
    {
        plugin.resize_editor(&window, asked);
        plugin.perform(&window, &pause);
        assert_eq!([plugin.editor_size(), window.size()], [given; 2]);
    }
    let larger = plugin.save();
    assert!(plugin.load(&first));
    plugin.perform(&window, &pause);
    assert_eq!(window.size(), [900, 580]);
    plugin.close_editor();

    let mut reopened = Clap::bundled();
    assert!(reopened.load(&larger) && reopened.open_editor(&window, 1.0));
    assert_eq!(window.size(), [1350, 870]);
}

#[test]
fn a_clap_host_gets_a_drag_as_one_gesture() {
    let (window, mut plugin) = open_clap();
    for step in [
        "mousemove 0 0",
        &format!("mousemove {WIDTH_KNOB}"),
        "mousedown 1",
        "mousemove_relative 0 50",
        "mouseup 1",
    ] {
        hand(step);
        plugin.perform(&window, &signal::white(48_000.0, 0.6, 1));
    }
    let (begin, value, end, width) = (7, 5, 8, host_id("width"));
    assert_eq!(plugin.received, [(begin, width, 0.0), (value, width, 0.25), (end, width, 0.0)]);
}

#[test]
fn without_a_display_the_editor_declines_and_the_sound_goes_on() {
    let (window, sound) = (Window::open(), signal::white(48_000.0, 0.1, 1));
    let (mut clap, mut vst3) = (Clap::bundled().with("width=0", 48_000.0), Vst3::bundled());
    assert_eq!(without_display(|| [clap.open_editor(&window, 1.0), vst3.open_editor(1.0)]), [false; 2]);
    assert!(clap.play(&sound) == sound.mid());
    assert!(vst3.open_editor(1.0));
}
