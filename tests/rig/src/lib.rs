//! Hosts, signals and measurements. Nothing here depends on StereoFX's code, so it can judge it.

#![cfg_attr(
    windows,
    allow(clippy::missing_const_for_thread_local, reason = "with MinGW it misses the `const`")
)]

pub mod allocation;
pub mod channels;
pub mod clap;
pub mod command;
pub mod cues;
pub mod ladspa;
pub mod measure;
pub mod mono;
pub mod notes;
pub mod octaves;
pub mod programs;
pub mod references;
pub mod responses;
pub mod rooms;
#[cfg(any(target_os = "linux", windows))]
pub mod screen;
pub mod signal;
#[cfg(target_os = "linux")]
pub mod sound_servers;
#[cfg(target_os = "linux")]
pub mod threads;
pub mod vst3;

use std::path::{Path, PathBuf};

/// Settings with every stage at work, and then `more`. They follow from the table of controls in
/// `tests/data/parameters.txt`, which a test holds to the plugin's, so a new control is in them by itself.
pub fn everything(more: &str) -> String {
    /// These would hide the others, or are each test's own choice.
    const LEFT_ALONE: [&str; 8] =
        ["measured_room", "monitor", "clip", "bypass", "band_solo", "listen_only", "phase", "model"];
    /// These need more than a step from their defaults, or have too long a step.
    const CHOSEN: &str = "mode=Chain attack_width=60 width=140 spread=50 width_low=60 width_high=150 rotate=10 guard_floor=0.5 mix=90 \
        output=-2 mono_repair=100";
    let table = include_str!("../../data/parameters.txt").lines().filter(|line| !line.starts_with('#'));
    let setting = |line: &str| {
        let [id, _, _, default, values] = line.split('|').map(str::trim).collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let values: Vec<&str> = values.split(", ").collect();
        let value = match values[..] {
            _ if LEFT_ALONE.contains(&id) => return None,
            ["Off", "On"] => "On",
            // The first value past the middle of the control's travel that is not its default.
            _ => values[values.len() / 2..].iter().find(|value| **value != default).unwrap(),
        };
        Some(format!("{id}={} ", value.replace(' ', "")))
    };
    format!("{}{CHOSEN} {more}", table.filter_map(setting).collect::<String>())
}

/// Ten filters, in the manner of AutoEq's but for no real pair of headphones.
pub const PROFILE: &str = "Preamp: -5.5 dB
Filter 1: ON LSC Fc 105 Hz Gain 5.0 dB Q 0.70
Filter 2: ON PK Fc 190 Hz Gain -2.5 dB Q 0.60
Filter 3: ON PK Fc 640 Hz Gain 1.0 dB Q 1.50
Filter 4: ON PK Fc 1400 Hz Gain -1.8 dB Q 2.20
Filter 5: ON PK Fc 2300 Hz Gain 3.2 dB Q 2.80
Filter 6: ON PK Fc 3400 Hz Gain -2.9 dB Q 4.10
Filter 7: ON PK Fc 4700 Hz Gain 4.4 dB Q 3.00
Filter 8: ON PK Fc 6100 Hz Gain -3.6 dB Q 5.50
Filter 9: ON PK Fc 8200 Hz Gain 3.0 dB Q 1.70
Filter 10: ON HSC Fc 10000 Hz Gain -2.0 dB Q 0.70
";

#[derive(Clone, Copy)]
pub enum MenuItem {
    /// A label, its action, and whether it is enabled.
    Entry(&'static std::ffi::CStr, u32, bool),
    Separator,
    Submenu(&'static std::ffi::CStr),
    EndOfSubmenu,
}

/// What our hosts offer in any parameter's menu.
pub const HOST_MENU: [MenuItem; 8] = [
    MenuItem::Entry(c"Forget MIDI", 70, false),
    MenuItem::Separator,
    MenuItem::Submenu(c"Automation"),
    MenuItem::Entry(c"Read", 72, true),
    MenuItem::Separator,
    MenuItem::Entry(c"Touch", 73, true),
    MenuItem::EndOfSubmenu,
    MenuItem::Entry(c"Learn MIDI", 71, true),
];

/// A path from the project's root.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// The files with this extension in a folder of `tests/data`, sorted. There must be some.
pub fn fixtures(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(project("tests/data").join(folder)).unwrap();
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|it| it == extension));
    files.sort();
    assert!(!files.is_empty(), "{folder} has no .{extension}");
    files
}

/// One of the files that `cargo xtask bundle` wrote.
pub fn bundled(name: &str) -> PathBuf {
    Path::new(&std::env::var_os("STEREOFX_BUNDLES").expect("run this through `cargo xtask`")).join(name)
}

/// The library in the bundled `clap` or `vst3`, loaded.
fn load_bundled(format: &str) -> libloading::Library {
    let arch = std::env::consts::ARCH;
    let inside = match (std::env::consts::OS, format) {
        ("macos", _) => "/Contents/MacOS/StereoFX".to_owned(),
        (_, "clap") => String::new(),
        ("windows", _) => format!("/Contents/{}-win/StereoFX.vst3", arch.replace("aarch64", "arm64")),
        _ => format!("/Contents/{arch}-linux/StereoFX.so"),
    };
    // SAFETY: it is our own plugin.
    unsafe { libloading::Library::new(bundled(&format!("StereoFX.{format}{inside}"))) }.unwrap()
}

/// For the C structs that a plugin fills in.
fn blank<T: Copy>() -> T {
    // SAFETY: used only for structs of numbers and raw pointers.
    unsafe { std::mem::zeroed() }
}

/// The number by which CLAP and VST3 hosts know the parameter with this ID.
pub fn host_id(id: &str) -> u32 {
    id.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into())) & 0x7fff_ffff
}
