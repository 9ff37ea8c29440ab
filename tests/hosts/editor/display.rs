//! The frequency display, Undo and A/B, under a real pointer.

use crate::editor::places::to;
use rig::host_id;
use rig::vst3::{Edit, Vst3};

use super::{WARNING, act, open_at};

fn gestures(plugin: &Vst3) -> Vec<u32> {
    plugin
        .edits()
        .into_iter()
        .filter_map(|edit| if let Edit::End(id) = edit { Some(id) } else { None })
        .collect()
}

fn plot_size() -> [i16; 2] {
    let [min, max] = [0.0, 1.0].map(|share| super::places::spot("plot", [share; 2]));
    [max[0] - min[0], max[1] - min[1]]
}

fn reach(plugin: &Vst3, id: &str, position: f64) {
    plugin.idle_until(&format!("{id} at {position}"), |plugin| (plugin.position(id) - position).abs() < 0.01);
}

#[test]
fn a_band_a_split_and_the_cutoff_are_dragged_with_one_gesture_each_and_undone() {
    let mut plugin = open_at(1.0);
    plugin.set("bass_mono=On");
    // The high band goes up by a quarter of the plot, and each frequency sideways by an octave, which is a tenth of it.
    let [width, height] = plot_size();
    let drags = [
        ("High Width", [0, -height / 4]),
        ("Low Split", [width / 10, 0]),
        ("Bass Mono > Bass Mono Cutoff", [-width / 10, 0]),
    ];
    for (name, [x, y]) in drags {
        let (start, drag) = (to(&format!("{name} handle")), format!("mousemove_relative -- {x} {y}"));
        act(&plugin, &[&start, "mousedown 1", &drag, "mouseup 1"]);
    }
    let ids = ["width_high", "split_low", "bass_mono_cutoff"];
    plugin.idle_until("three gestures", |plugin| gestures(plugin) == ids.map(host_id));
    let [dragged, start] = ["width_high=150 split_low=400 bass_mono_cutoff=60", ""]
        .map(|settings| Vst3::bundled().with(settings, 48e3));
    for (button, expected) in [("image", &dragged), ("undo", &start), ("redo", &dragged)] {
        act(&plugin, &[&to(button), "click 1", "click 1", "click 1"]);
        ids.into_iter().for_each(|id| reach(&plugin, id, expected.position(id)));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_band_takes_the_wheel_a_fine_drag_and_a_double_click() {
    let plugin = open_at(1.0);
    act(&plugin, &[&*to("Mid Width handle"), "click --repeat 5 --delay 20 4"]);
    reach(&plugin, "width_mid", 0.6);
    act(
        &plugin,
        &[
            "keydown shift",
            "mousedown 1",
            &format!("mousemove_relative -- 0 -{}", plot_size()[1] / 2),
            "mouseup 1",
            "keyup shift",
        ],
    );
    reach(&plugin, "width_mid", 0.65);
    // The editor times a click by the picture that takes it, so on a busy machine two may count as single ones.
    plugin.idle_until("the double click", |plugin| {
        act(plugin, &[&*to("Mid Width handle"), "click --repeat 2 --delay 0 1"]);
        plugin.position("width_mid") == 0.5
    });
}

#[test]
fn a_solo_frames_the_window_in_amber() {
    let plugin = open_at(1.0);
    act(&plugin, &[&*to("Band Solo: Low"), "click 1"]);
    reach(&plugin, "band_solo", 1.0 / 3.0);
    plugin.idle_until("the frame", |plugin| plugin.window().pixel(1, 300) == WARNING);
    act(&plugin, &[&*to("Band Solo: Low > warning"), "click 1"]);
    plugin.idle_until("its end", |plugin| plugin.window().pixel(1, 300) != WARNING);
}

#[test]
fn b_and_the_view_mark_the_project_and_come_back_with_it() {
    let mut plugin = open_at(1.0);
    plugin.set("width=0");
    act(&plugin, &[&*to("Compare: B"), "click 1"]);
    plugin.idle_until("the mark", |plugin| plugin.edits() == [Edit::Dirty]);
    plugin.set("width=100");
    act(&plugin, &[&*to("View: Waves"), "click 1"]);
    let saved = plugin.save();
    assert!(String::from_utf8_lossy(&saved).contains(r#""editor_view":"Waves""#));
    drop(plugin);

    let mut reopened = open_at(1.0);
    assert!(reopened.load(&saved));
    act(&reopened, &[&*to("Compare: A"), "click 1"]);
    reach(&reopened, "width", 0.0);
}

#[test]
fn a_card_is_filled_from_edge_to_edge_but_for_its_corners() {
    let (plugin, background, card) = (open_at(1.0), [0x0f, 0x12, 0x17], [0x18, 0x1d, 0x25]);
    let [[left, top], [right, bottom]] = [0.0, 1.0].map(|share| super::places::spot("image", [share; 2]));
    let pixel = |(x, y)| plugin.window().pixel(x, y);
    let (x, y) = (left + 10, top + 9);
    let inside = (top..bottom).step_by(3).map(|y| (x, y)).chain([(x, bottom - 1), (left, y), (right - 2, y)]);
    inside.for_each(|at| assert_eq!(pixel(at), card, "{at:?}"));
    let outside = [(x, top - 1), (x, bottom), (left - 1, y), (right + 1, y), (left, top), (left, bottom - 1)];
    assert_eq!(outside.map(pixel), [background; 6]);
}
