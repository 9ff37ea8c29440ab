//! Where a control is in the real window, by its name. The editor is laid out without a window to find out.

use stereofx::Offscreen;

pub const SIZE: [u32; 2] = [1000, 640];

pub fn size_at(zoom: f32) -> [u32; 2] {
    SIZE.map(|length| (length as f32 * zoom).round() as u32)
}

/// A pixel so far across and down a widget, at the first size. `path` ends with its name, after those of what must be
/// clicked to show it, with ` > ` between them. A `*` before one of those makes it a right click.
pub fn spot(path: &str, shares: [f32; 2]) -> [i16; 2] {
    spot_after(0.0, path, shares)
}

/// Finds a pixel as [`spot`] does, in an editor that has heard so many seconds of noise.
fn spot_after(seconds: f64, path: &str, shares: [f32; 2]) -> [i16; 2] {
    #[cfg(target_os = "linux")]
    let mut editor = Offscreen::with_data_folder(Some(rig::screen::scratch_home().join("StereoFX")));
    #[cfg(windows)]
    let mut editor = Offscreen::default();
    if seconds > 0.0 {
        let mut noise = rig::signal::white(48_000.0, seconds, 1);
        editor.play(&mut noise.left, &mut noise.right);
        for _ in 0..30 {
            editor.picture();
            editor.finish_examining();
        }
    }
    let mut names: Vec<&str> = path.split(" > ").collect();
    let last = names.pop().unwrap();
    names.iter().for_each(|name| editor.click_on(name.trim_start_matches('*'), name.starts_with('*')));
    let [min, max] = editor.place(last).unwrap_or_else(|| panic!("{last} is not shown"));
    [0, 1].map(|i| (min[i] + shares[i] * (max[i] - min[i])) as i16)
}

/// A pixel of a button that is clear of its label.
pub fn fill_of(path: &str) -> [i16; 2] {
    spot(path, [0.06, 0.5])
}

/// The command that takes the pointer there.
pub fn to(path: &str) -> String {
    let [x, y] = spot(path, [0.5; 2]);
    format!("mousemove {x} {y}")
}

pub fn click(path: &str) -> String {
    to(path) + " click 1"
}

/// The command that clicks what is shown only while the song map has some sound.
#[cfg(target_os = "linux")]
pub fn click_on_a_map(path: &str) -> String {
    let [x, y] = spot_after(0.5, path, [0.5; 2]);
    format!("mousemove {x} {y} click 1")
}
