//! The meters as DSP, fed through the engine and the tap as in the plugin.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rig::signal::{self, Stereo};

use super::width::WidthCurve;
use super::{Meters, tap};
use crate::analysis::bands::position_of;
use crate::{Engine, Monitor, Phase, Settings};

const RATE: f64 = 48_000.0;

fn measure_with(settings: &Settings, mut sound: Stereo) -> (Meters, [f32; 2]) {
    let (mut tap, feed) = tap(Arc::new(|| ()));
    let (listener, mut meters) = (feed.listen(), Meters::new(sound.rate));
    let mut engine = Engine::new(sound.rate).unwrap();
    engine.set(settings);
    for (left, right) in sound.left.chunks_mut(800).zip(sound.right.chunks_mut(800)) {
        engine.process_probed(left, right, &mut tap);
        listener.read(|frames| meters.push(frames));
        meters.peaks.push(listener.take_peaks());
        meters.spectrum.analyse();
    }
    let gains = listener.gains();
    (meters, [gains.guard, gains.auto_gain].map(|gain| 20.0 * gain.log10()))
}

fn measure(sound: Stereo) -> Meters {
    measure_with(&Settings::default(), sound).0
}

fn assert_reads(sound: Stereo, expected: f32, tolerance: f32) {
    let reading = measure(sound).correlation.output().expect("a reading");
    assert!((reading - expected).abs() <= tolerance, "{reading} is not {expected}");
}

#[test]
fn channels_in_phase_read_plus_one_and_opposed_minus_one_at_any_level_and_balance() {
    for sign in [1.0, -1.0] {
        for (left, right) in [(0.5, 0.5), (0.5, 0.05), (0.005, 0.5), (3.16e-4, 3.16e-4), (3.16e-4, 3.16e-5)] {
            for source in [signal::tones(RATE, 1.0, 440.0, 440.0), signal::white(RATE, 1.0, 1)] {
                assert_reads(source.map(|l, _| (2.0 * left * l, 2.0 * sign * right * l)), sign, 1e-4);
            }
        }
    }
}

#[test]
fn unrelated_channels_and_a_single_channel_read_zero() {
    assert_reads(signal::white(RATE, 1.0, 1), 0.0, 0.03);
    assert_reads(signal::white(RATE, 1.0, 1).map(|l, r| (l, 0.1 * r)), 0.0, 0.03);
    assert_reads(signal::white(RATE, 1.0, 1).map(|l, r| (l + 0.3, r + 0.3)), 0.0, 0.03);
    assert_reads(signal::tones(RATE, 1.0, 100.0, 170.0), 0.0, 0.01);
    assert_reads(signal::white(RATE, 1.0, 1).map(|l, _| (l, 0.0)), 0.0, 0.0);
}

#[test]
fn a_single_channel_that_is_widened_under_the_guard_still_reads_zero() {
    for phase in [Phase::Minimum, Phase::Linear] {
        let settings = Settings { width_percent: 130.0, guard: true, phase, ..Settings::default() };
        let meters = measure_with(&settings, signal::pink(RATE, 2.0, 1).map(|l, _| (l, 0.0))).0;
        assert_eq!(meters.correlation.output(), Some(0.0), "{phase:?}");
    }
}

#[test]
fn the_spectra_of_mid_and_side_are_those_of_the_sum_and_the_difference() {
    let meters = measure(signal::tones(RATE, 2.0, 1000.0, 1000.0).map(|l, r| (l, 0.5 * r)));
    let energy =
        |which: usize| meters.spectrum.levels_db().map(|it| 10f32.powf(it[which] / 10.0)).sum::<f32>();
    for (which, amplitude) in [0.5, 0.25, 0.375, 0.125].into_iter().enumerate() {
        assert!((energy(which).sqrt() / amplitude - 1.0).abs() < 0.01, "{which}");
    }
}

#[test]
fn a_known_blend_reads_its_cosine() {
    assert_reads(signal::white(RATE, 1.0, 1).map(|l, r| (l, 0.6 * l + 0.8 * r)), 0.6, 0.02);
}

#[test]
fn the_reading_spans_300_ms_and_silence_has_none() {
    let noise = |seconds, sign: f32| signal::white(RATE, seconds, 1).map(|l, _| (l, sign * l));
    assert_reads(noise(1.0, -1.0).then(&noise(0.15, 1.0)), 0.0, 0.05);
    assert_reads(noise(1.0, -1.0).then(&noise(0.31, 1.0)), 1.0, 1e-4);
    assert_eq!(measure(signal::silence(RATE, 1.0)).correlation.output(), None);
    let mut meters = measure(noise(1.0, 1.0));
    meters.push_silence(0.31);
    assert_eq!(meters.correlation.output(), None);
}

#[test]
fn the_lowest_value_is_held_until_it_is_reset() {
    let noise = |sign: f32| signal::white(RATE, 1.0, 1).map(|l, _| (l, sign * l));
    let mut meters = measure(noise(-1.0).then(&noise(1.0)));
    assert!(meters.correlation.lowest().unwrap() < -0.999);
    meters.correlation.reset_lowest();
    assert!(meters.correlation.lowest().unwrap() > 0.999);
}

#[test]
fn the_meters_read_the_input_and_the_output_but_not_monitor() {
    let settings = Settings { width_percent: 200.0, monitor: Monitor::Mono, ..Settings::default() };
    let correlation = measure_with(&settings, signal::white(RATE, 1.0, 1)).0.correlation;
    // Mid and side start equal, so doubling the side gives (1 - 4) / (1 + 4).
    assert!(correlation.input().unwrap().abs() < 0.03);
    assert!((correlation.output().unwrap() + 0.6).abs() < 0.03);
}

#[test]
fn the_published_gains_are_those_that_sound() {
    let settings = Settings { width_percent: 400.0, guard: true, ..Settings::default() };
    let [guard_db, _] = measure_with(&settings, signal::white(RATE, 3.0, 1)).1;
    assert!((guard_db + 12.04).abs() < 0.4, "{guard_db}");
    let settings = Settings { width_percent: 0.0, auto_gain: true, ..Settings::default() };
    let [_, auto_gain_db] = measure_with(&settings, signal::white(RATE, 3.0, 1)).1;
    assert!((auto_gain_db - 3.01).abs() < 0.1, "{auto_gain_db}");
}

#[test]
fn bands_tell_what_is_in_phase_from_what_is_opposed_at_any_sample_rate() {
    for rate in [44_100.0, 48_000.0, 192_000.0] {
        let noise = signal::pink(rate, 3.0, 1);
        let (low, high) =
            (signal::band(&noise.left, rate, 20.0, 500.0), signal::band(&noise.left, rate, 2e3, 21e3));
        let meters =
            measure(Stereo { rate, left: low, right: high }.map(|low, high| (low + high, low - high)));
        let thirds = meters.live.recent()[1];
        for (i, band) in thirds.bands.into_iter().enumerate() {
            if i <= position_of(500.0) as usize {
                assert!(band.loss_db() < 0.05, "band {i} at {rate} Hz");
            } else if i >= position_of(2000.0) as usize {
                assert!(band.loss_db() > 25.0, "band {i} at {rate} Hz");
            } else if i == position_of(1000.0) as usize {
                assert!(band.whole() < 1e-6 * thirds.energy(), "band {i} at {rate} Hz");
            }
        }
    }
}

#[test]
fn a_low_tone_fills_the_same_slices_at_any_sample_rate() {
    let levels_db = |rate| -> Vec<f32> {
        let spectrum = measure(signal::tones(rate, 2.0, 100.0, 100.0)).spectrum;
        spectrum.levels_db().map(|[left, ..]| left.max(-50.0)).collect()
    };
    let energy: f32 = levels_db(44_100.0).iter().map(|level_db| 10f32.powf(level_db / 10.0)).sum();
    assert!((10.0 * energy.log10() + 6.02).abs() < 0.3);
    assert!(levels_db(44_100.0).iter().zip(levels_db(192_000.0)).all(|(a, b)| (a - b).abs() < 0.5));
}

#[test]
fn the_loss_before_is_that_of_the_untouched_input() {
    let cured = Settings { polarity: crate::Polarity::Left, width_percent: 50.0, ..Settings::default() };
    let sound = signal::white(RATE, 1.0, 1).map(|a, b| (a + 2.0 * b, a - 2.0 * b));
    let losses_db = measure_with(&cured, sound).0.live.recent().map(|thirds| thirds.octave(8).loss_db());
    // The side has four times the mid's energy, and then a quarter. Narrowing that further brings nothing back.
    assert!((losses_db[0] - 6.99).abs() < 0.3 && (losses_db[1] - 0.97).abs() < 0.1, "{losses_db:?}");
}

#[test]
fn opposed_channels_do_not_read_as_silence() {
    let meters = measure(signal::tones(RATE, 1.0, 1000.0, 1000.0).map(|l, r| (l, -r)));
    assert!(meters.peaks.levels_db.iter().all(|level_db| (level_db + 6.02).abs() < 0.1));
    assert!(meters.spectrum.levels_db().any(|[left, right, ..]| left > -12.0 && right > -12.0));
    assert!(
        meters.scope.points().any(|[side, _]| side > 0.99)
            && meters.scope.points().all(|[_, mid]| mid == 0.0)
    );
    assert!(meters.waves.columns().last().unwrap().iter().all(|[lowest, highest]| highest - lowest > 0.99));
}

#[test]
fn the_highest_sample_is_held() {
    let mut sound = signal::white(RATE, 1.0, 1);
    assert!((measure(sound.clone()).peaks.held - 0.5).abs() < 1e-3);
    sound.right[1234] = -1.001;
    assert_eq!(measure(sound).peaks.held, 1.001);
}

#[test]
fn bad_samples_leave_no_trace() {
    let readings = |sample: f32| {
        let mut sound = signal::white(RATE, 0.5, 1);
        sound.left[23_000] = sample;
        let meters = measure(sound);
        let mut all = vec![meters.correlation.output().unwrap(), meters.peaks.levels_db[0]];
        all.extend(meters.spectrum.levels_db().flatten().chain(meters.scope.points().flatten()));
        all.extend(meters.waves.columns().flatten().flatten());
        all
    };
    for bad in [f32::NAN, f32::INFINITY, 1e30] {
        assert!(readings(bad) == readings(0.0), "{bad}");
    }
}

#[test]
fn the_tap_is_idle_when_closed_or_silent_and_drops_what_the_editor_misses() {
    let wakes = Arc::new(AtomicUsize::new(0));
    let counter = wakes.clone();
    let (mut tap, feed) = tap(Arc::new(move || _ = counter.fetch_add(1, Relaxed)));
    let mut engine = Engine::new(RATE).unwrap();
    let mut play = |mut sound: Stereo| {
        engine.process_probed(&mut sound.left, &mut sound.right, &mut tap);
        wakes.swap(0, Relaxed)
    };
    assert_eq!(play(signal::white(RATE, 0.1, 1)), 0);
    let listener = feed.listen();
    assert!(play(signal::white(RATE, 10.0, 1)) > 0);
    assert!((1..48_000).contains(&listener.read(|_| ())));
    play(signal::silence(RATE, 0.5));
    assert_eq!(play(signal::silence(RATE, 0.5)), 0);
    drop(listener);
    assert_eq!(play(signal::white(RATE, 0.1, 1)), 0);
}

#[test]
fn in_linear_the_input_keeps_step_with_the_output() {
    let (mut tap, feed) = tap(Arc::new(|| ()));
    let (listener, mut sound) = (feed.listen(), signal::white(RATE, 0.5, 1));
    let mut engine = Engine::new(RATE).unwrap();
    engine.set(&Settings { phase: Phase::Linear, ..Settings::default() });
    engine.process_probed(&mut sound.left, &mut sound.right, &mut tap);
    assert!(listener.read(|frames| assert!(frames.iter().all(|frame| frame.input == frame.output))) > 10_000);
}

#[test]
fn the_width_curve_is_the_sides_gain_over_the_mids() {
    let at = |settings: &Settings, hz: f64| {
        WidthCurve::new(RATE).at(settings, settings.sustain_width_percent)
            [(4.0 * position_of(hz)).round() as usize]
    };
    for phase in [Phase::Minimum, Phase::Linear] {
        let wide =
            Settings { phase, width_percent: 200.0, guard: true, output_db: -6.0, ..Settings::default() };
        let cases = [
            (wide, 1000.0, 2.0),
            (Settings { mix_percent: 50.0, ..wide }, 1000.0, 1.5),
            (Settings { attack_width_percent: 0.0, sustain_width_percent: 150.0, ..wide }, 1000.0, 3.0),
            (Settings { bypass: true, ..wide }, 1000.0, 1.0),
            (Settings { mid_gain_db: 6.0206, ..wide }, 1000.0, 1.0),
            (Settings { width_low_percent: 50.0, split_low_hz: 500.0, ..wide }, 62.5, 1.0),
            (Settings { bass_mono: true, bass_mono_cutoff_hz: 125.0, ..wide }, 125.0, 2f32.sqrt()),
            (Settings { mode: crate::Mode::Widen, widen_feedback_percent: 0.0, ..wide }, 1000.0, 1.1 / 0.5),
        ];
        for (settings, hz, expected) in cases {
            assert!(
                (at(&settings, hz) / expected - 1.0).abs() < 0.01,
                "{} for {expected}",
                at(&settings, hz)
            );
        }
    }
}

#[test]
fn widens_comb_is_drawn_smooth() {
    let widths =
        *WidthCurve::new(RATE).at(&Settings { mode: crate::Mode::Widen, ..Settings::default() }, 100.0);
    assert!(widths.windows(2).all(|pair| (pair[1] / pair[0] - 1.0).abs() < 0.03));
}

#[test]
fn an_offset_moves_no_reading_of_correlation_and_not_the_verdict() {
    let sound = signal::pink(RATE, 3.0, 1).map(|a, b| (0.05 * a, 0.05 * (0.6 * a + 0.8 * b)));
    let readings = |meters: &Meters| -> Vec<f32> {
        meters.live.recent()[1]
            .bands
            .map(|band| band.loss_db() as f32)
            .into_iter()
            .chain(meters.correlation.output())
            .collect()
    };
    let plain = measure(sound.clone());
    for sign in [1.0, -1.0] {
        let moved = measure(sound.map(|l, r| (l + 0.0178, r + sign * 0.0178)));
        assert!(readings(&moved).iter().zip(readings(&plain)).all(|(a, b)| (a - b).abs() < 0.001));
        assert_eq!(moved.live.statement(), plain.live.statement());
    }
}

#[test]
fn keep_mapping_collects_an_export_that_is_longer_than_its_queue_and_without_it_the_gap_is_known() {
    use crate::analysis::song::{Cue, Sheet};
    for is_kept in [true, false] {
        let (rate, (mut tap, feed)) = (2000.0, tap(Arc::new(|| ())));
        let (_listener, mut engine) = (feed.listen(), Engine::new(rate).unwrap());
        tap.set_sample_rate(rate as f32);
        feed.keep_mapping(is_kept);
        for minute in 0..15 {
            let mut sound = signal::white(rate, 60.0, 1);
            tap.update(
                Cue { position_frames: Some(120_000 * minute), is_playing: true, lag_frames: 0 },
                120_000,
            );
            engine.process_probed(&mut sound.left, &mut sound.right, &mut tap);
            // At this low rate the export is many times faster than any real one.
            rig::programs::wait_until("the collection", || !is_kept || tap.has_no_entries_waiting());
        }
        let end_s = feed.song_map.read(|record| record.span_s(Sheet::Song)).unwrap()[1];
        assert_eq!((feed.song_map.has_gap(), end_s.round()), (!is_kept, if is_kept { 900.0 } else { 600.0 }));
    }
}
