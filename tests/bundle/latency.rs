//! Telling the host of Linear's latency.

use rig::clap::{Clap, Offer};
use rig::signal::{self, Stereo};
use rig::vst3::{Notice, Vst3};

use crate::RATE;

fn delay_frames(play: impl FnOnce(&Stereo) -> Stereo) -> u32 {
    let output = play(&signal::silence(RATE, 0.25).then(&signal::impulse(RATE, 0.25)));
    output.after(0.25).left.iter().position(|&sample| sample == 0.5).unwrap() as u32
}

fn take_notices(plugin: &Vst3) -> Vec<Notice> {
    std::mem::take(&mut plugin.host.latency_notices.lock().unwrap())
}

/// Not on macOS, where a notice waits for the main thread's run loop, which a test does not have.
#[cfg(not(target_os = "macos"))]
fn wait_for_notices(plugin: &Vst3) -> Vec<Notice> {
    rig::programs::wait_until("the notice", || {
        plugin.host.serve();
        !plugin.host.latency_notices.lock().unwrap().is_empty()
    });
    take_notices(plugin)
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
fn an_idle_clap_tells_a_new_latency_without_a_process_call() {
    let (linear, mut plugin) = (Clap::bundled().with("phase=Linear", RATE), Clap::bundled().with("", RATE));
    plugin.play(&signal::white(RATE, 0.1, 1));
    assert!(plugin.load(&linear.save()));
    assert_eq!(plugin.latency_frames(), linear.latency_frames());
    plugin.idle();
    assert_eq!(plugin.take_latency_calls(), [1, 0]);
    plugin.set("phase=Minimum");
    plugin.idle();
    assert_eq!((plugin.latency_frames(), plugin.take_latency_calls()), (0, [1, 0]));
}

#[test]
fn a_clap_asks_for_no_restart_from_inside_process() {
    let mut plugin = Clap::bundled_in(Offer::OneThread).with("", RATE);
    plugin.block(None, [&mut [0.0; 64], &mut [0.0; 64]], &plugin.events(0, "phase=Linear"));
    assert_eq!(plugin.take_latency_calls(), [0, 0]);
    plugin.idle();
    assert_eq!(plugin.take_latency_calls(), [1, 0]);
}

#[test]
fn an_idle_vst3_tells_a_new_latency_at_once_and_on_the_main_thread() {
    let (linear, mut plugin) = (Vst3::bundled().with("phase=Linear", RATE), Vst3::bundled().with("", RATE));
    assert_eq!(linear.latency_frames(), Clap::bundled().with("phase=Linear", RATE).latency_frames());
    plugin.play(&signal::white(RATE, 0.1, 1));
    for expected in [linear.latency_frames(), 0] {
        if expected == 0 {
            plugin.set("phase=Minimum");
        } else {
            assert!(plugin.load(&linear.save()));
        }
        // On macOS only the process's first thread is the main one. A test runs on another, so the notice must wait.
        let notices = if cfg!(target_os = "macos") { vec![] } else { vec![Notice::MainThread] };
        assert_eq!((plugin.latency_frames(), take_notices(&plugin)), (expected, notices));
        assert_eq!(delay_frames(|sound| plugin.play(sound)), expected);
    }
}

#[test]
#[cfg(not(target_os = "macos"))]
fn a_vst3_never_tells_its_latency_from_inside_process_or_activation() {
    let mut plugin = Vst3::bundled().with("phase=Linear", RATE);
    assert_eq!(wait_for_notices(&plugin), [Notice::MainThread]);
    plugin.automate(&signal::silence(RATE, 0.01), 512, |_| vec![("phase", vec![(0, 0.0)])]);
    assert_eq!((plugin.latency_frames(), wait_for_notices(&plugin)), (0, vec![Notice::MainThread]));
}

#[test]
#[cfg(not(target_os = "macos"))]
fn ardour_is_not_told_from_inside_the_loading_of_a_state_where_it_holds_a_lock() {
    let linear = Vst3::bundled().with("phase=Linear", RATE);
    let mut plugin = Vst3::bundled_in("Ardour").with("", RATE);
    assert!(plugin.load(&linear.save()));
    assert_eq!(plugin.latency_frames(), linear.latency_frames());
    assert!(!plugin.host.latency_notices.lock().unwrap().contains(&Notice::MainThread));
    assert_eq!(wait_for_notices(&plugin).len(), 1);
}

#[test]
fn the_hosts_name_picks_the_timing_and_the_project_can_overrule_it() {
    // Only with the host's timing is a cut in level heard 50 ms later.
    let sound = Stereo::from_frames(RATE, vec![(0.5, 0.5); 12_000]);
    let is_at_once = |output: Stereo| output.left[2400] < 0.1;
    let names = [
        (c"Ardour", true),
        (c"Mixbus32C", true),
        (c"REAPER", true),
        (c"qtractorClapPlugin", true),
        (c"Bitwig Studio", false),
        (c"", false),
    ];
    for (name, moves_lanes) in names {
        for (field, expected) in
            [(None, moves_lanes), (Some("Host"), true), (Some("Plugin"), false), (Some("?"), moves_lanes)]
        {
            let (mut clap, mut vst3) = (Clap::bundled_as(name), Vst3::bundled_in(name.to_str().unwrap()));
            clap.load_fields(field.map(|timing| ("automation_timing", timing)).as_slice());
            let mut clap = clap.with("phase=Linear", RATE);
            assert!(vst3.load(&clap.save()[8..]));
            vst3.activate(RATE);
            let saved = String::from_utf8(vst3.save()).unwrap();
            let kept = saved.split(r#""automation_timing":""#).nth(1).and_then(|rest| rest.split('"').next());
            assert_eq!(kept, field);

            let _ = (clap.play(&sound), vst3.play(&sound));
            clap.set("output=-24");
            vst3.set("output=-24");
            assert_eq!(
                [clap.play(&sound), vst3.play(&sound)].map(is_at_once),
                [expected; 2],
                "{name:?}, {field:?}"
            );
        }
    }
}
