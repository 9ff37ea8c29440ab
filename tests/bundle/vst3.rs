//! Edits and automation, as VST3 hosts send them.

use std::ffi::c_void;

use rig::measure::{at_most, largest, peak};
use rig::signal::{self, Stereo};
use rig::vst3::Vst3;
use stereofx as _;

use crate::RATE;

/// All side and no change, so that the left output is the side gain itself.
fn steady_side(frames: usize) -> Stereo {
    Stereo::from_frames(RATE, vec![(1.0, -1.0); frames])
}

/// The side gain at a position of Width, by the curve's formula.
fn side_gain(position: f64) -> f64 {
    let travel = 2.0 * position - 1.0;
    1.0 + travel * travel.abs() * if travel < 0.0 { 1.0 } else { 9.0 }
}

#[test]
fn a_ramp_of_one_point_a_block_is_the_line_through_the_points() {
    let (mut distances, mut lags_ms) = (vec![], vec![]);
    for ramp_frames in [2048, 8192, 49_152] {
        let lane = |frame: usize| 0.5 + 0.25 * ((frame + 1) as f64 / ramp_frames as f64).min(1.0);
        let gains = |block: usize, tells_controller: bool| {
            let (mut plugin, mut gains) = (Vst3::bundled().with("", RATE), vec![]);
            for end in (block - 1..ramp_frames + 8192).step_by(block) {
                if tells_controller {
                    plugin.set_position("width", lane(end));
                }
                let point = |_| vec![("width", vec![(block - 1, lane(end))])];
                gains.extend(
                    plugin.automate(&steady_side(block), block, point).left.into_iter().map(f64::from),
                );
            }
            gains
        };
        let (short, height) = (gains(64, false), side_gain(0.75) - 1.0);
        for long in [gains(2048, false), gains(2048, true)] {
            distances.push(largest(long.iter().zip(&short).map(|(a, b)| 100.0 * (a - b).abs() / height)));
            let middle = ramp_frames / 2;
            let reached = long.iter().position(|&gain| gain >= side_gain(lane(middle))).unwrap();
            lags_ms.push(1000.0 * (reached - middle) as f64 / RATE);
        }
    }
    at_most(1.0, largest(distances), "A ramp in long blocks against short ones, in percent of its height");
    // The smoothing of every control accounts for 12 ms.
    at_most(13.0, largest(lags_ms), "Milliseconds by which the sound follows the line");
}

#[test]
fn a_jump_between_two_points_and_a_switch_start_on_their_own_sample() {
    for lane in [("width", vec![(999, 0.5), (1000, 0.0)]), ("swap", vec![(1000, 1.0)])] {
        let output =
            Vst3::bundled().with("", RATE).automate(&steady_side(2048), 2048, |_| vec![lane.clone()]);
        assert!(
            (1000..1004).contains(&output.left.iter().position(|&gain| gain != 1.0).unwrap()),
            "{lane:?}"
        );
    }
}

#[test]
fn a_vst3_edit_holds_while_the_host_is_not_processing() {
    let (mut plugin, sound) = (Vst3::bundled().with("", RATE), signal::white(RATE, 0.3, 1));
    plugin.automate(&sound, 512, |_| vec![("width", vec![(0, 0.6)])]);
    plugin.set("width=0");
    assert_eq!(plugin.position("width"), 0.0);

    let mut reopened = Vst3::bundled();
    assert!(reopened.load(&plugin.save()));
    assert_eq!(reopened.position("width"), 0.0);
    assert_eq!(peak(&plugin.play(&sound).after(0.2).side()), 0.0);
}

#[test]
fn a_late_echo_of_automation_does_not_move_the_sound() {
    let mut plugin = Vst3::bundled().with("", RATE);
    plugin.automate(&steady_side(64), 64, |_| vec![("width", vec![(0, 0.7), (63, 0.0)])]);
    plugin.set_position("width", 0.4);
    assert_eq!(plugin.play(&steady_side(9600)).left.last(), Some(&0.0));
}

/// Not through the bundle, whose allocator is out of the guard's sight, but on the same patched code.
#[test]
fn the_vst3_allocates_nothing_under_dense_automation() {
    unsafe extern "system" {
        fn GetPluginFactory() -> *mut c_void;
    }
    let mut plugin = Vst3::new(GetPluginFactory).with(&rig::everything(""), RATE);
    let points: Vec<(usize, f64)> =
        (0..4096).map(|frame| (frame, 0.4 + (frame % 100) as f64 / 500.0)).collect();
    let dense = ["width", "room", "mix", "swap"].map(|id| (id, points.clone()));
    let lanes = |_| [&dense[..], &[("phase", vec![(0, 1.0)])]].concat();
    let play = move || plugin.automate(&signal::white(RATE, 0.5, 1), 4096, lanes);
    assert!(peak(&std::thread::scope(|scope| scope.spawn(play).join().unwrap())) > 0.1);
}

#[test]
fn a_vst3_state_passes_through_a_slow_stream_and_a_full_one_fails() {
    let (plugin, mut reopened) = (Vst3::bundled().with(&rig::everything(""), RATE), Vst3::bundled());
    let saved = plugin.save();
    assert!(reopened.load(&saved) && reopened.save() == saved);
    assert_eq!(plugin.save_within(saved.len() - 1), None);
}

#[test]
fn a_vst3_flags_the_outputs_that_are_silent_and_no_others() {
    let (left, silence) = (signal::white(RATE, 0.05, 1).map(|l, _| (l, 0.0)), signal::silence(RATE, 0.05));
    for stale in [0, u64::MAX] {
        let mut plugin = Vst3::bundled().with("", RATE);
        assert_eq!([&left, &silence].map(|sound| plugin.silence_flags(sound, stale)), [0b10, 0b11]);
        // The crossfeed fills the right, and the room rings on.
        let mut plugin = Vst3::bundled().with("mode=Headphones", RATE);
        assert_eq!([&left, &silence].map(|sound| plugin.silence_flags(sound, stale)), [0, 0]);
    }
}
