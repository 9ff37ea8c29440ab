//! Seeded property tests.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rig::clap::Event;
use rig::measure::{null_db, peak};
use rig::{host_id, signal};

use crate::{PHASES, TOOL_RATES, inactive, plugin};

const SIDE_CONTROLS: [&str; 12] = [
    "width",
    "swap",
    "spread",
    "width_low",
    "width_mid",
    "width_high",
    "split_low",
    "split_high",
    "bass_mono",
    "bass_mono_cutoff",
    "guard",
    "guard_floor",
];

/// The ends are where faults live.
fn position() -> impl Strategy<Value = f64> {
    prop_oneof![Just(0.0), Just(1.0), 0.0..1.0, 0.0..1.0]
}

#[derive(Clone, Debug)]
enum Step {
    /// Frames, level, and events: a share of the block, a parameter and a position.
    Block(usize, f32, Vec<(f64, prop::sample::Index, f64)>),
    /// A preamp, and a peak's frequency, gain and Q.
    Profile([f64; 4]),
    Reset,
    Rate(f64),
}

fn step() -> impl Strategy<Value = Step> {
    let frames = prop_oneof![0..3usize, 0..300usize, 0..5000usize];
    let level = prop_oneof![Just(0.0), Just(1e-37), Just(1e-20), Just(1.0), Just(1.0), Just(2e6)];
    let events = vec((0.0..1.0, any::<prop::sample::Index>(), position()), 0..12);
    prop_oneof![
        20 => (frames, level, events).prop_map(|(frames, level, events)| Step::Block(frames, level, events)),
        2 => [-20.0..0.0, 1.0..30_000.0, -40.0..6.0, 0.01..200.0].prop_map(Step::Profile),
        1 => Just(Step::Reset),
        1 => prop_oneof![Just(1000.0), Just(1_536_000.0), 1000.0..200_000.0].prop_map(Step::Rate),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_side_control_changes_the_mono_sum(
        rate in prop::sample::select(&TOOL_RATES[..]),
        start in vec(position(), SIDE_CONTROLS.len()),
        mut moves in vec((0..12_000usize, 0..SIDE_CONTROLS.len(), position()), 0..30),
        seed: u64,
        phase in prop::sample::select(&PHASES[..]),
    ) {
        moves.sort_by_key(|change| change.0);
        let changes = start.iter().enumerate().map(|(control, &position)| (0, control, position)).chain(moves);
        let events: Vec<Event> = changes.map(|(frame, i, position)| Event::value(frame, host_id(SIDE_CONTROLS[i]), position)).collect();
        let sound = signal::white(rate, 0.3, seed);
        let null = null_db(&plugin(phase, rate).render(&sound, &events, || 333).mid(), &sound.mid());
        prop_assert!(null <= -110.0, "{null} dB");
    }

    #[test]
    fn whatever_a_host_does_the_output_is_finite_bounded_and_normal(
        start in vec(position(), inactive().parameters().len()),
        steps in vec(step(), 1..60),
    ) {
        let mut plugin = plugin("", 48_000.0);
        let parameters = plugin.parameters();
        plugin.flush(&parameters.iter().zip(start).map(|(p, position)| Event::value(0, p.id, position * p.max)).collect::<Vec<_>>());
        let mut loudest = 1e-15f32;
        for (seed, step) in (1..).zip(steps) {
            match step {
                Step::Profile([preamp, hz, gain, q]) => plugin
                    .load_profile(&format!("Preamp: {preamp} dB\nFilter: ON PK Fc {hz:.1} Hz Gain {gain} dB Q {q}")),
                Step::Reset => plugin.reset(),
                Step::Rate(rate) => prop_assert!(plugin.activate(rate)),
                Step::Block(frames, level, events) => {
                    let mut events: Vec<Event> = events.iter().map(|(share, index, position)| {
                        let parameter = index.get(&parameters);
                        Event::value((share * frames as f64) as usize, parameter.id, position * parameter.max)
                    }).collect();
                    events.sort_by_key(Event::frame);
                    let mut sound = signal::white(1.0, frames as f64, seed).map(|l, r| (level * l, level * r));
                    plugin.block(None, [&mut sound.left, &mut sound.right], &events);
                    plugin.idle();
                    loudest = loudest.max(level);
                    // Every gain at its highest comes to about 80 dB.
                    prop_assert!(peak(&sound) <= 1e4 * f64::from(loudest));
                    prop_assert!(!sound.samples().any(f32::is_subnormal));
                }
            }
        }
    }
}
