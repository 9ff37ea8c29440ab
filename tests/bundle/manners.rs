//! What hosts ask, and what some do that they should not.

use rig::channels::{Channels, buffers};
use rig::clap::{Clap, Event, Offer};
use rig::vst3::Vst3;
use rig::{host_id, signal};

use crate::RATE;

#[test]
fn the_host_is_told_that_a_foreign_state_was_refused() {
    let foreign = r#"{"version": "1.0.0", "params": {"width": {"f32": 0.0}}, "fields": {}}"#;
    let (mut clap, mut vst3) = (Clap::bundled(), Vst3::bundled());
    assert!(!clap.load_json(foreign) && !vst3.load(foreign.as_bytes()));
    assert_eq!([clap.value(host_id("width")), vst3.position("width")], [0.5; 2]);
}

#[test]
fn the_tail_is_known_before_the_first_block() {
    let (mut clap, mut vst3) = (Clap::bundled().with("", RATE), Vst3::bundled().with("", RATE));
    let before = clap.tail_frames();
    assert!((2.0..3.0).contains(&(f64::from(before) / RATE)) && vst3.tail_frames() == before);
    for sound in [signal::white(RATE, 0.1, 1), signal::silence(RATE, 4.0)] {
        assert!(clap.play(&sound) == vst3.play(&sound));
        assert_eq!([clap.tail_frames(), vst3.tail_frames()], [before; 2]);
    }
}

#[test]
fn asking_for_the_parameter_past_the_last_is_harmless() {
    let plugin = Clap::bundled();
    let count = plugin.parameters().len();
    assert!(plugin.parameter(count as u32).is_none() && Vst3::bundled().parameter(count).is_none());
}

#[test]
fn choices_are_marked_as_lists() {
    let (parameters, vst3) = (Clap::bundled().parameters(), Vst3::bundled());
    let lists: Vec<&str> = parameters.iter().filter(|p| p.is_list).map(|p| &*p.name).collect();
    assert_eq!(lists, ["Mode", "Headphone Model", "Monitor", "Phase", "Polarity", "Band Solo"]);
    for (index, parameter) in parameters.into_iter().enumerate() {
        assert_eq!(vst3.parameter(index), Some((parameter.name, parameter.is_list)));
    }
}

#[test]
fn a_clap_host_without_callbacks_is_served() {
    let (mut plugin, sound) =
        (Clap::bundled_in(Offer::NoCallbacks).with("", RATE), signal::white(RATE, 0.1, 1));
    let play = || plugin.automate(&sound, &[Event::value(0, host_id("width"), 0.0)], || 512);
    assert!(std::thread::scope(|scope| scope.spawn(play).join().unwrap()) == sound.mid());
}

#[test]
fn an_event_outside_its_block_touches_no_other_memory() {
    let (mut plugin, sound) = (Clap::bundled().with("width=0", RATE), signal::white(RATE, 0.1, 1));
    let (mut output, mix) = (sound.clone(), host_id("mix"));
    let events = [Event::value(50, mix, 0.9), Event::value(20, mix, 0.8), Event::value(4000, mix, 0.25)];
    plugin.block(None, [&mut output.left[..480], &mut output.right[..480]], &events);
    assert!(output.after(0.01) == sound.after(0.01));
    assert_eq!(plugin.value(mix), 0.25);
}

#[test]
fn processing_out_of_turn_is_refused() {
    let sound = signal::white(RATE, 0.1, 1);
    let mut samples = buffers(&sound);
    fn in_place(buffers: &mut [Vec<f32>]) -> Channels<'_> {
        Channels { buffers, inputs: &[0, 1], outputs: &[0, 1] }
    }
    assert!(!Clap::bundled().hand_over(in_place(&mut samples)));
    let mut plugin = Vst3::bundled();
    assert!(!plugin.hand_over(in_place(&mut samples), |_| {}));
    let mut plugin = plugin.with("width=0", RATE);
    assert!(!plugin.hand_over(in_place(&mut samples), |data| data.numSamples = -1));
    assert!(!plugin.hand_over(in_place(&mut samples), |data| data.symbolicSampleSize = 1));
    assert!(samples == buffers(&sound) && plugin.play(&sound) == sound.mid());
}

#[test]
fn a_thread_of_the_host_can_end_after_the_library_is_unloaded() {
    for _ in 0..4 {
        let visit = || Vst3::bundled().with("phase=Linear", RATE).latency_frames();
        assert!(std::thread::spawn(visit).join().unwrap() > 0);
    }
}

/// A process call has the processor flush subnormal numbers, which the host's own code may need.
#[test]
fn the_hosts_floating_point_mode_is_left_as_it_was() {
    let sound = signal::white(RATE, 0.1, 1);
    assert!(
        Clap::bundled().with("width=0", RATE).play(&sound)
            == Vst3::bundled().with("width=0", RATE).play(&sound)
    );
    assert_eq!((std::hint::black_box(f32::MIN_POSITIVE) / 2.0).to_bits(), 1 << 22);
}

#[cfg(windows)]
#[test]
#[ignore = "`cargo xtask test-systems windows` runs it under Wine without a screen"]
fn where_no_window_can_be_made_a_vst3_still_plays() {
    let sound = signal::white(RATE, 0.1, 1);
    assert!(Vst3::bundled().with("width=0", RATE).play(&sound) == sound.mid());
}

/// All of that folder goes into the archive.
#[test]
fn the_bundles_folder_holds_no_stray_program() {
    let mut names: Vec<_> =
        std::fs::read_dir(rig::bundled("")).unwrap().map(|it| it.unwrap().file_name()).collect();
    names.retain(|name| name != "stereofx.so");
    names.sort();
    let command = format!("stereofx{}", std::env::consts::EXE_SUFFIX);
    assert_eq!(names, ["StereoFX.clap", "StereoFX.vst3", &command]);
}
