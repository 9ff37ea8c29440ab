//! The editor in real windows, under Xvfb or on Windows, with a real pointer and keyboard.

mod display;
mod input;
mod lifetime;
mod menus;
pub mod places;
mod size;
#[cfg(windows)]
mod win32;
#[cfg(target_os = "linux")]
mod x11;
// Last, since AccessKit keeps a thread and its sockets once it has seen a session bus.
#[cfg(target_os = "linux")]
mod xdg;

use std::sync::LazyLock;

use places::{spot, to};
use rig::clap::Clap;
use rig::screen::{Window, hand};
use rig::vst3::{Edit, Vst3};
use rig::{host_id, signal};

pub const ACCENT: [u8; 3] = [0x4f, 0xc8, 0xe9];
pub const WARNING: [u8; 3] = [0xff, 0xb0, 0x3b];
pub static LIT_MODE: LazyLock<[i16; 2]> = LazyLock::new(|| spot("Mode: Width", [0.05, 0.5]));
/// Where Width's knob stands after a drag of 50 pixels up from its default, at 151 %, and down, at 59 %.
const UP_50: f64 = 0.619;
const DOWN_50: f64 = 0.181;

/// Whether the lit Mode button is where it belongs at this zoom.
fn is_drawn(window: &Window, zoom: f32) -> bool {
    let [x, y] = LIT_MODE.map(|at| (f32::from(at) * zoom) as i16);
    // The host's window may not have grown to this zoom yet.
    (y as u32) < window.size()[1] && window.pixel(x, y) == ACCENT
}

fn open_at(scale: f32) -> Vst3 {
    let mut plugin = Vst3::bundled();
    assert!(plugin.open_editor(scale));
    plugin.idle_until("the first picture", |plugin| is_drawn(plugin.window(), scale));
    plugin
}

pub fn open_clap() -> (Window, Clap) {
    let mut plugin = Clap::bundled().with("", 48_000.0);
    (open_clap_in(&mut plugin, 1.0), plugin)
}

fn open_clap_in(plugin: &mut Clap, scale: f32) -> Window {
    let window = Window::open();
    assert!(plugin.open_editor(&window, scale.into()));
    play_until_drawn(plugin, &window, scale);
    window
}

fn play_until_drawn(plugin: &mut Clap, window: &Window, scale: f32) {
    plugin.perform_until(window, "the first picture", |_| is_drawn(window, scale));
}

/// As [`act`], while the CLAP plays.
pub fn perform(plugin: &mut Clap, window: &Window, steps: &[&str]) {
    for step in steps {
        hand(step);
        window.catch_up(|| plugin.perform(window, &signal::white(48_000.0, 0.01, 1)));
    }
}

/// One step at a time, so that the editor sees each.
fn act(plugin: &Vst3, steps: &[&str]) {
    for step in steps {
        hand(step);
        plugin.catch_up();
    }
}

fn grab_width(plugin: &Vst3) {
    act(plugin, &[&to("Width"), "mousedown 1", "mousemove_relative -- 0 -20", "mousemove_relative -- 0 -30"]);
    plugin.idle_until("the drag", |plugin| plugin.position("width") > UP_50 - 0.005);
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
