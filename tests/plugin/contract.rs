//! What a host may do to the plugin.

use rig::clap::Event;
use rig::measure::{at_most, db, largest, null_db, peak};
use rig::signal::{self, Stereo};
use rig::{allocation, host_id};

use crate::{MODELS, PHASES, RATE, bits, everything, inactive, play, plugin};

fn longest_tails() -> Vec<String> {
    let longest = "widen_delay=100 room=100 room_size=100 split_low=40 bass_mono_cutoff=20 headphone_eq=On";
    PHASES.map(|phase| MODELS.map(|model| everything(&format!("{longest} model={model} {phase}")))).concat()
}

/// Into buffers that hold rubbish.
fn out_of_place(settings: &str, [inputs, outputs]: [u32; 2], sound: &Stereo) -> Stereo {
    let (mut plugin, mut output) = (inactive(), sound.map(|_, _| (9.0, 9.0)));
    plugin.select_channels(inputs, outputs);
    plugin.with(settings, sound.rate).block(
        Some([&sound.left, &sound.right]),
        [&mut output.left, &mut output.right],
        &[],
    );
    output
}

#[test]
fn every_layout_works_in_place_or_not() {
    let (sound, settings) = (signal::white(RATE, 0.3, 1), "mode=Chain spread=50 rotate=20");
    let (stereo, widened) = (play(settings, &sound), play(settings, &sound.mono()));
    for (layout, expected) in [([2, 2], &stereo), ([1, 2], &widened), ([1, 1], &widened.mid())] {
        let mut plugin = inactive();
        plugin.select_channels(layout[0], layout[1]);
        for output in [plugin.with(settings, RATE).play(&sound), out_of_place(settings, layout, &sound)] {
            let output = if layout[1] == 1 { output.mono() } else { output };
            at_most(-120.0, null_db(&output, expected), &format!("Layout {layout:?}"));
        }
    }
    assert!(bits(&out_of_place("", [1, 1], &sound).mono()) == bits(&sound.mono()));
    assert!(bits(&out_of_place("bypass=On", [1, 2], &sound)) == bits(&sound.mono()));
}

#[test]
fn every_rate_from_1_khz_to_1536_khz_is_stable() {
    for rate in [1000.0, 1234.5, 8000.0, 22_050.0, 384_000.0, 1_536_000.0] {
        for settings in longest_tails() {
            let output = play(
                &format!("{settings} split_high=12k"),
                &signal::white(rate, 0.4, 1).then(&signal::silence(rate, 0.6)),
            );
            assert!(
                (0.05..10.0).contains(&peak(&output)) && peak(&output.after(0.9)) < 0.05,
                "{} at {rate} Hz, {settings}",
                peak(&output)
            );
        }
    }
}

#[test]
fn other_rates_are_refused_and_a_good_one_works_afterwards() {
    let mut plugin = inactive();
    for rate in [0.0, -48_000.0, 999.0, 1_536_001.0, f64::NAN, f64::INFINITY] {
        assert!(!plugin.activate(rate), "{rate}");
    }
    let sound = signal::white(RATE, 0.1, 1);
    assert!(plugin.with("", RATE).play(&sound) == sound);
}

#[test]
fn a_change_from_48_to_192_khz_keeps_the_longest_delay() {
    let mut plugin = plugin("mode=Widen widen_delay=100 widen_crossfeed=0", RATE);
    plugin.play(&signal::white(RATE, 0.3, 1));
    assert!(plugin.activate(192_000.0));
    let response = plugin.play(&signal::impulse(192_000.0, 0.2));
    assert_eq!(response.right.iter().position(|&sample| sample != 0.0), Some(19_200));
}

#[test]
fn a_block_without_frames_still_takes_its_events() {
    let mut plugin = plugin("", RATE);
    plugin.block(None, [&mut [], &mut []], &plugin.events(0, "width=0"));
    let sound = signal::white(RATE, 0.1, 1);
    assert!(plugin.play(&sound) == sound.mid());
}

#[test]
fn in_minimum_latency_is_zero() {
    for settings in &longest_tails()[..MODELS.len()] {
        let mut plugin = plugin(&format!("{settings} align=0"), RATE);
        assert!(plugin.play(&signal::impulse(RATE, 0.01)).left[0].abs() > 0.05);
        assert_eq!(plugin.latency_frames(), 0);
    }
}

#[test]
fn a_bad_sample_counts_as_zero_and_poisons_nothing() {
    let with = |sample: f32| {
        let mut sound = signal::white(RATE, 0.3, 1);
        (sound.left[0], sound.left[1000], sound.right[1003]) = (sample, sample, sample);
        sound
    };
    for settings in
        longest_tails().iter().map(String::as_str).chain(["", "bypass=On", "bypass=On phase=Linear"])
    {
        for bad in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 1e-40, 1.1e6, -f32::MAX] {
            assert!(play(settings, &with(bad)) == play(settings, &with(0.0)), "{bad} with {settings}");
        }
    }
}

#[test]
fn a_sample_of_any_size_is_kept_if_it_is_good_and_zero_if_not() {
    let (mut plugin, sound) = (plugin("", RATE), signal::white(1.0, 77.0, 1));
    let edges = (0..=256).map(|exponent| exponent << 23).chain([1e6f32.to_bits()]);
    let near_edges = edges.flat_map(|edge: u32| [edge.wrapping_sub(1), edge, edge + 1]).map(f32::from_bits);
    for (turn, sample) in near_edges.flat_map(|sample| [sample, -sample]).enumerate() {
        let repaired = if sample.is_normal() && sample.abs() <= 1e6 { sample } else { 0.0 };
        for channel in 0..2 {
            let [input, expected] = [sample, repaired].map(|sample| {
                let mut sound = sound.clone();
                [&mut sound.left, &mut sound.right][channel][turn % 77] = sample;
                sound
            });
            assert!(plugin.play(&input) == expected, "{sample:e}");
        }
    }
}

#[test]
fn a_bad_parameter_value_does_no_harm() {
    let sound = signal::white(RATE, 0.1, 1);
    for parameter in inactive().parameters() {
        for bad in [f64::NAN, f64::INFINITY, -1e300] {
            let mut plugin = plugin(&everything(""), RATE);
            let good = plugin.value(parameter.id);
            let events = [Event::value(100, parameter.id, bad), Event::modulation(200, parameter.id, bad)];
            assert!(peak(&plugin.automate(&sound, &events, || 512)) < 20.0);
            assert!(inactive().load(&plugin.save()), "{} at {bad} spoils the saved state", parameter.name);

            plugin.flush(&[Event::modulation(0, parameter.id, 0.0), Event::value(0, parameter.id, good)]);
            plugin.reset();
            assert!(
                null_db(&plugin.play(&sound), &play(&everything(""), &sound)) < -100.0,
                "{} at {bad}",
                parameter.name
            );
        }
    }
    let unknown = [Event::value(0, host_id("no_such_parameter"), 0.5)];
    assert!(plugin("", RATE).automate(&sound, &unknown, || 512) == sound);
}

/// The engine sleeps when that tail is over, so what counts is how much it cuts off.
#[test]
fn silence_ends_in_exact_zeros_within_the_reported_tail_once_nothing_can_be_heard() {
    let (mut ends_s, mut cut_off_db) = (vec![], vec![]);
    for rate in [1000.0, 44_100.0, 192_000.0] {
        for settings in longest_tails() {
            let mut plugin = plugin(&format!("{settings} output=24 shelf_cutoff=100 shelf_depth=30"), rate);
            plugin.play(&signal::white(rate, 0.5, 1).map(|l, r| (2.0 * l, 2.0 * r)));
            let reported_frames = plugin.tail_frames() as usize;
            let tail = plugin.play(&signal::silence(rate, 6.0));
            assert!(!tail.samples().any(f32::is_subnormal));
            let end = tail.frames().enumerate().filter(|(_, frame)| *frame != (0.0, 0.0)).last().unwrap().0;
            assert!(rate < 44_100.0 || end < reported_frames, "{end} frames at {rate} Hz");
            ends_s.push(end as f64 / rate);
            let last = tail.between((end as f64 / rate - 0.1).max(0.0), (end + 1) as f64 / rate);
            cut_off_db.push(db(peak(&last) / peak(&tail)));
        }
    }
    at_most(5.0, largest(ends_s), "Seconds to exact silence");
    at_most(-120.0, largest(cut_off_db), "The tail's last tenth of a second, against its peak");
}

#[test]
fn activation_and_processing_fit_a_small_stack() {
    // Ardour does both on its audio thread, and needs some of that stack itself.
    let work = || {
        let (mut plugin, sound) = (plugin(&everything(""), RATE), signal::white(RATE, 0.1, 1));
        plugin.automate(&sound, &plugin.events(100, "model=Speakers mode=Headphones bypass=On"), || 512);
        plugin.automate(
            &sound.then(&sound).then(&sound),
            &plugin.events(0, "phase=Linear mode=Chain bypass=Off"),
            || 512,
        )
    };
    assert!(
        peak(&std::thread::Builder::new().stack_size(64 << 10).spawn(work).unwrap().join().unwrap()) > 0.1
    );
}

#[test]
fn fitting_a_graphic_eq_fits_a_small_stack() {
    // A project's profile is fitted on whichever thread the host loads the state on.
    let work = || stereofx::EqProfile::parse("GraphicEQ: 20 0; 80 0; 81 -100").unwrap();
    let profile = std::thread::Builder::new().stack_size(64 << 10).spawn(work).unwrap().join().unwrap();
    assert!(profile.response_db(1000.0, RATE)[0] < -30.0);
}

#[test]
fn activating_again_starts_afresh() {
    let (mut plugin, sound) = (plugin(&everything(""), RATE), signal::white(RATE, 0.2, 1));
    let first = plugin.play(&sound);
    assert!(plugin.activate(RATE) && plugin.play(&sound) == first);
}

#[test]
fn instances_share_nothing() {
    let (sound, other_sound) = (signal::white(RATE, 0.2, 1), signal::white(96_000.0, 0.2, 2));
    let (mut one, mut other) = (plugin(&everything(""), RATE), plugin("mode=Chain room=100", 96_000.0));
    let first = one.play(&sound);
    other.play(&other_sound);
    drop(other);
    assert!(null_db(&first.then(&one.play(&sound)), &play(&everything(""), &sound.then(&sound))) < -120.0);
}

#[test]
fn the_dsp_takes_under_two_megabytes_at_48_khz() {
    let (_engine, usage) = allocation::during(|| stereofx::Engine::new(RATE));
    at_most(2000.0, usage.bytes as f64 / 1000.0, "DSP memory in kB");
}

#[test]
fn a_long_pause_leaves_the_detectors_as_a_short_one_does() {
    // In whole chunks, so that both pauses leave the detectors on the same grid.
    let music = signal::pink(RATE, 1.024, 1).map(|l, r| (l, 0.7 * l + 0.3 * r));
    for phase in PHASES {
        let [short, long] = [2.048, 6.144].map(|pause_s| {
            // Detune's swing goes on through a pause, so it differs with any pause's length.
            let mut plugin = plugin(&everything(&format!("width=500 spread_detune=0 {phase}")), RATE);
            plugin.play(&music.then(&signal::silence(RATE, pause_s)));
            plugin.play(&music)
        });
        at_most(-120.0, null_db(&short, &long), "After sleeping, against a pause that is too short for it");
    }
}

/// The wrappers have the processor flush them, which a program that uses the library need not do.
#[test]
fn the_library_alone_gives_no_subnormal() {
    let (mut engine, mut settings) = (stereofx::Engine::new(RATE).unwrap(), stereofx::Settings::default());
    settings.output_db = -24.0;
    engine.set(&settings);
    let (mut left, mut right) = ([2.0 * f32::MIN_POSITIVE; 64], [0.5; 64]);
    engine.process(&mut left, &mut right);
    assert!(left == [0.0; 64] && right[0] > 0.03);
}
