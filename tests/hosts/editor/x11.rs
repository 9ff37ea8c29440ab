//! What is peculiar to Linux: its run loop, its threads, and hosts that know the scale or hold the frame.

use std::sync::atomic::Ordering::SeqCst;

use crate::editor::places::{SIZE, click, size_at, to};
use rig::clap::Clap;
use rig::screen::{Window, hand, without_display};
use rig::signal;
use rig::vst3::Vst3;

use super::{act, grab_width, is_drawn, open_at, open_clap_in};

fn open_files_and_threads() -> [usize; 2] {
    ["fd", "task"].map(|kind| std::fs::read_dir(format!("/proc/self/{kind}")).unwrap().count())
}

#[test]
fn opening_and_closing_under_automation_leaves_nothing_behind() {
    let round = || {
        let mut plugin = Vst3::bundled();
        plugin.keep_automating("width");
        for _ in 0..15 {
            assert!(plugin.open_editor(1.0));
            plugin.idle(0.05);
            plugin.close_editor();
        }
        assert_eq!(plugin.event_handlers(), 0);
    };
    // The first one loads libraries, which keep files and threads of their own.
    round();
    let [files, threads] = open_files_and_threads();
    (0..3).for_each(|_| round());
    rig::programs::wait_until(&format!("no more than {files} files and {threads} threads"), || {
        let now = open_files_and_threads();
        now[0] <= files && now[1] <= threads
    });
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
fn the_handle_works_in_a_host_that_does_all_resizing_itself() {
    let plugin = open_at(1.0);
    plugin.window().hold_child();
    act(&plugin, &[&*to("resize"), "mousedown 1", "mousemove 300 300", "mouseup 1"]);
    plugin.idle_until("75 %", |plugin| plugin.window().size() == size_at(0.75));
}

#[test]
fn a_size_that_the_host_refuses_is_used_at_the_next_opening() {
    let mut plugin = open_at(1.0);
    plugin.window().hold_child();
    plugin.keeps_size = true;
    act(&plugin, &[&*to("resize"), "mousedown 1", "mousemove 300 300", "mouseup 1"]);
    assert_eq!(plugin.window().size(), SIZE);
    plugin.close_editor();
    assert!(plugin.open_editor(1.0));
    assert_eq!(plugin.window().size(), size_at(0.75));
}

#[test]
fn at_scale_2_the_editor_has_twice_the_pixels() {
    assert_eq!(open_at(2.0).window().size(), size_at(2.0));
}

#[test]
fn a_clap_editor_has_the_hosts_scale_at_every_opening() {
    let mut plugin = Clap::bundled().with("", 48_000.0);
    for _ in 0..3 {
        let window = open_clap_in(&mut plugin, 1.5);
        assert_eq!([plugin.editor_size(), window.size()], [size_at(1.5); 2]);
        plugin.close_editor();
    }
    assert_eq!(plugin.dirty_marks(), 0);
}

#[test]
fn an_editor_paints_however_late_the_host_maps_it() {
    for delay_s in [0.05, 0.5] {
        let (window, mut plugin) = (Window::open(), Vst3::bundled());
        window.hold_child();
        assert!(plugin.open_editor_in(window, 1.0));
        plugin.idle(delay_s);
        plugin.window().map_child();
        plugin.idle_until("the first picture", |plugin| is_drawn(plugin.window(), 1.0));
    }
}

#[test]
fn a_shift_that_is_released_in_another_window_does_not_stick() {
    let plugin = open_at(1.0);
    act(&plugin, &[&*click("image"), "keydown shift", "mousemove 1500 1000"]);
    plugin.window().take_focus();
    act(&plugin, &["keyup shift", &click("Width value"), "key 7 5", "key Return"]);
    super::assert_one_gesture_on_width(&plugin, 0.25);
}

#[test]
fn a_picture_that_is_drawn_in_parts_equals_a_whole_one() {
    let plugin = open_at(1.0);
    let drag = format!("{} mousedown 1; mousemove_relative -- 0 -40; mouseup 1", to("Width"));
    let menu = format!("{}; {}", click("presets"), click("image"));
    for step in
        [click("Fold: Input"), drag, menu, click("Monitor: Mono"), click("Mode: Chain"), click("presets")]
    {
        let at_rest = || {
            act(&plugin, &["mousemove 5 630", "mousemove 6 630"]);
            plugin.window().pixels()
        };
        act(&plugin, &Vec::from_iter(step.split(';')));
        let in_parts = at_rest();
        // An editor that has been hidden starts with whole pictures.
        for is_visible in [false, true] {
            plugin.window().set_visible(is_visible);
            plugin.idle(0.4);
        }
        let whole = at_rest();
        let wrong = in_parts.iter().zip(&whole).filter(|(a, b)| a.abs_diff(**b) > 1).count();
        assert_eq!(wrong, 0, "after {step}");
    }
}
