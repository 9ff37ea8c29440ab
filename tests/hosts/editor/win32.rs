//! What is peculiar to Windows: the scale belongs to the screen, and is known only once there is a parent.

use crate::editor::places::{click, size_at};
use rig::clap::Clap;
use rig::screen::Window;
use rig::signal;

use super::{is_drawn, open_at};

#[test]
fn at_150_percent_each_editor_fills_its_window_at_every_opening() {
    // Not every host tells the scale, or the right one.
    assert_editors_fill_their_windows(&[1.5, 1.0, 2.0]);
}

#[test]
fn at_150_percent_a_host_that_follows_monitors_gives_the_scale() {
    rig::screen::follow_monitors();
    assert_editors_fill_their_windows(&[1.5]);
}

fn assert_editors_fill_their_windows(told_scales: &[f64]) {
    assert_eq!(Window::open().scale(), 1.5, "set the screen to 150 % for this test");
    for &told in told_scales {
        let mut plugin = Clap::bundled().with("", 48_000.0);
        for opening in 0..3 {
            let window = Window::open();
            assert!(plugin.open_editor(&window, told));
            plugin.perform(&window, &signal::white(48_000.0, 1.5, 1));
            let sizes = [plugin.editor_size(), window.size(), window.child_size()];
            assert_eq!(sizes, [size_at(1.5); 3], "opening {opening}, told {told}");
            assert!(is_drawn(&window, 1.5));
            plugin.close_editor();
        }
        assert_eq!(plugin.dirty_marks(), 0);
    }

    let mut plugin = open_at(1.5);
    for _ in 0..3 {
        plugin.idle_until("the picture", |plugin| is_drawn(plugin.window(), 1.5));
        assert_eq!([plugin.window().size(), plugin.window().child_size()], [size_at(1.5); 2]);
        plugin.close_editor();
        assert!(plugin.open_editor(1.5));
    }
}

#[test]
fn an_editor_leaves_no_window_behind() {
    let counts = [(); 3].map(|()| {
        open_at(1.0).close_editor();
        rig::screen::top_level_windows()
    });
    assert_eq!(counts, [counts[0]; 3]);
}

#[test]
fn the_file_dialog_belongs_to_the_hosts_window() {
    let plugin = open_at(1.0);
    super::act(
        &plugin,
        &[
            &click("Mode: Headphones"),
            &click("Mode: Headphones > Profile…"),
            &click("Mode: Headphones > Profile… > Load…"),
        ],
    );
    plugin.idle(2.0);
    plugin.idle_until("a dialog of this window's", |plugin| plugin.window().cancel_dialog());
    plugin.idle(1.0);
}

/// xtask has Mesa give no shading language, as Windows' own OpenGL does.
#[test]
fn with_opengl_1_1_the_editor_declines_and_the_sound_goes_on() {
    let (window, sound) = (Window::open(), signal::white(48_000.0, 0.1, 1));
    let (mut clap, mut vst3) = (Clap::bundled().with("width=0", 48_000.0), rig::vst3::Vst3::bundled());
    assert_eq!([clap.open_editor(&window, 1.0), vst3.open_editor(1.0)], [false; 2]);
    clap.close_editor();
    assert!(clap.play(&sound) == sound.mid());
}
