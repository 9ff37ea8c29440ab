//! Resizing and HiDPI.

use crate::editor::places::{SIZE, size_at, to};
use rig::clap::Clap;
use rig::vst3::Edit;

use super::{act, is_drawn, open_at, open_clap, perform};

#[test]
fn the_handle_resizes_the_hosts_window() {
    let plugin = open_at(1.0);
    act(&plugin, &[&*to("resize"), "mousedown 1", "mousemove 1100 700", "mousemove 1995 1300", "mouseup 1"]);
    plugin.idle_until("200 %", |plugin| {
        plugin.window().size() == size_at(2.0) && is_drawn(plugin.window(), 2.0)
    });
}

#[test]
fn a_size_from_the_host_is_held_in_range_and_saved() {
    let (window, mut plugin) = open_clap();
    let first = plugin.save();
    for (asked, given) in
        [([10, 10], size_at(0.75)), ([5000, 5000], size_at(2.0)), ([1500, 1100], size_at(1.5))]
    {
        plugin.resize_editor(&window, asked);
        perform(&mut plugin, &window, &["mousemove 0 0"]);
        assert_eq!([plugin.editor_size(), window.size()], [given; 2]);
    }
    let larger = plugin.save();
    assert!(plugin.load(&first));
    plugin.perform_until(&window, "the first size", |_| window.size() == SIZE);
    plugin.close_editor();

    let mut reopened = Clap::bundled();
    assert!(reopened.load(&larger) && reopened.open_editor(&window, 1.0));
    assert_eq!(window.size(), size_at(1.5));
}

#[test]
fn an_editor_refuses_a_scale_that_is_no_scale() {
    let (vst3, (_window, mut clap)) = (open_at(1.0), open_clap());
    for scale in [0.0, -1.0, f32::NAN, f32::INFINITY] {
        assert!(!vst3.scale_editor(scale) && !clap.scale_editor(scale.into()));
    }
    assert_eq!(clap.editor_size(), SIZE);
}

#[test]
fn a_resize_marks_the_project_as_changed() {
    let drag = [&*to("resize"), "mousedown 1", "mousemove 1100 700", "mouseup 1"];
    let plugin = open_at(1.0);
    plugin.catch_up();
    assert_eq!(plugin.edits(), []);
    act(&plugin, &drag);
    plugin.idle_until("the mark", |plugin| plugin.edits().contains(&Edit::Dirty));
    assert!(plugin.edits().iter().all(|edit| *edit == Edit::Dirty));
    drop(plugin);

    let (window, mut plugin) = open_clap();
    let first = plugin.save();
    plugin.resize_editor(&window, size_at(1.5));
    assert_eq!(plugin.dirty_marks(), 1);
    assert!(plugin.load(&first));
    plugin.perform_until(&window, "the first size", |_| window.size() == SIZE);
    perform(&mut plugin, &window, &["mousemove 0 0"]);
    assert_eq!(plugin.dirty_marks(), 1);
    perform(&mut plugin, &window, &drag);
    plugin.perform_until(&window, "the mark", |plugin| plugin.dirty_marks() > 1);
}

#[test]
fn a_margin_that_the_host_adds_does_not_make_the_editor_grow() {
    let mut plugin = open_at(1.0);
    for _ in 0..3 {
        assert_eq!(plugin.window().size(), SIZE);
        // As Ardour does on macOS.
        plugin.force_size([SIZE[0] + 8, SIZE[1] + 6]);
        plugin.catch_up();
        plugin.close_editor();
        assert!(plugin.open_editor(1.0));
    }
}
