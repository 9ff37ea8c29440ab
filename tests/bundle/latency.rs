//! Telling the host of Linear's latency.

use std::sync::atomic::Ordering::SeqCst;

use rig::clap::Clap;
use rig::signal::{self, Stereo};
use rig::vst3::Vst3;

use crate::RATE;

fn delay_frames(play: impl FnOnce(&Stereo) -> Stereo) -> u32 {
    let output = play(&signal::silence(RATE, 0.25).then(&signal::impulse(RATE, 0.25)));
    output.after(0.25).left.iter().position(|&sample| sample == 0.5).unwrap() as u32
}

/// Not on macOS, where the notice waits for the main thread's run loop, which a test does not have.
#[cfg(not(target_os = "macos"))]
fn assert_is_told(plugin: &Vst3) {
    rig::programs::wait_until("the notice", || {
        #[cfg(windows)]
        rig::screen::serve();
        plugin.host.latency_has_changed.load(SeqCst)
    });
}

#[test]
fn a_clap_asks_for_one_restart_and_tells_its_latency_during_activation() {
    let mut plugin = Clap::bundled().with("phase=Linear", RATE);
    assert_eq!(plugin.take_latency_calls(), [0, 1]);
    for phase in ["phase=Minimum", "phase=Linear"] {
        let before = plugin.latency_frames();
        assert_eq!(before, delay_frames(|sound| plugin.play(sound)));
        plugin.automate(&signal::silence(RATE, 0.1), &plugin.events(0, phase), || 512);
        assert_eq!(plugin.take_latency_calls(), [1, 0]);
        assert!(plugin.activate(RATE) && plugin.latency_frames() != before);
        assert_eq!(plugin.take_latency_calls(), [0, 1]);
    }
}

#[test]
fn a_clap_that_is_deactivated_keeps_a_new_latency_for_its_activation() {
    let mut plugin = Clap::bundled().with("", RATE);
    plugin.block(None, [&mut [0.0; 64], &mut [0.0; 64]], &plugin.events(0, "phase=Linear"));
    plugin.deactivate();
    plugin.idle();
    assert_eq!(plugin.take_latency_calls(), [0, 0]);
    assert!(plugin.activate(RATE) && plugin.latency_frames() > 0);
    assert_eq!(plugin.take_latency_calls(), [0, 1]);
}

#[test]
fn a_vst3_tells_its_latency_and_goes_on() {
    let mut plugin = Vst3::bundled().with("phase=Linear", RATE);
    assert_eq!(plugin.latency_frames(), Clap::bundled().with("phase=Linear", RATE).latency_frames());
    let linear = plugin.save();
    for is_linear in [false, true] {
        plugin.host.latency_has_changed.store(false, SeqCst);
        if is_linear {
            assert!(plugin.load(&linear));
        } else {
            plugin.set("phase=Minimum");
        }
        let delay = delay_frames(|sound| plugin.play(sound));
        assert!(delay == plugin.latency_frames() && (delay > 0) == is_linear);
        #[cfg(not(target_os = "macos"))]
        assert_is_told(&plugin);
    }
}

#[test]
fn a_vst3_knows_the_latency_of_a_state_before_its_first_block() {
    let (linear, mut plugin) = (Vst3::bundled().with("phase=Linear", RATE), Vst3::bundled().with("", RATE));
    assert!(plugin.latency_frames() == 0 && plugin.load(&linear.save()));
    assert_eq!(plugin.latency_frames(), linear.latency_frames());
    #[cfg(not(target_os = "macos"))]
    assert_is_told(&plugin);
    plugin.set("phase=Minimum");
    assert_eq!(plugin.latency_frames(), 0);
}
