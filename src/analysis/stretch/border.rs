//! Finds the frame at which one segment ends and the next begins, which channel broke there, and how sure that is.
//!
//! The border is where the running sum of the two states' fits to the sound peaks. A splice also leaves a step in one channel,
//! which linear prediction shows as a spike, and which gives the very frame.

use std::ops::Range;

use super::segments::{Segment, State};
use crate::analysis::alignment::Relation;
use crate::analysis::survey::Passage;
use crate::dsp::parts::{Biquad, Filter, Moments, ms_to_frames};

/// A border is looked for this far on either side of where the segments meet.
const REACH_S: f64 = 1.5;
/// Segments that are further apart than this have silence between them.
const SILENCE_S: f64 = 0.8;
/// Where the treble is folded, the fits leave out what is above this.
const UNFOLDED_HZ: f64 = 3000.0;
/// A spike is looked for this near to the peak of the fits.
const SPIKE_REACH_MS: f64 = 150.0;
const PREDICTION_ORDER: usize = 16;
/// A spike is a splice if it has so many times the energy of the errors round it, and the other channel has none. Noise comes
/// to about 20 by chance.
const SPLICE_RATIO: f64 = 60.0;
/// What a millisecond of perfect fit is worth against a spike's ratio.
const FIT_PER_MS: f64 = 20.0;
/// Within a millisecond, a channel that is this far under the other is taken as dead.
const DEAD_SHARE: f64 = 0.03;

#[derive(Clone, Copy, Debug, Default)]
pub struct Border {
    /// For each channel: the first frame after the border if that channel broke, and how much speaks for that.
    pub frames: [i64; 2],
    pub evidence: [f64; 2],
    /// One channel is spliced here, or dies or returns in the middle of a sound.
    pub is_break: bool,
    /// Whether the state before the border goes on after it, and whether the one after it was there before. A part of a mix
    /// does that, and a fault of a channel does not.
    pub overlaps: [bool; 2],
}

/// The borders between these pairs of segments, which are in the order of time. `undone` is what the settings undo.
pub fn find<P: Passage>(
    passage: &mut P,
    pairs: &[[Segment; 2]],
    undone: Relation,
) -> Result<Vec<Border>, P::Error> {
    let rate_hz = passage.sample_rate_hz();
    let span = |[before, after]: &[Segment; 2]| {
        let [earliest_s, latest_s] = [before, after].map(|it| (it.span_s[0] + it.span_s[1]) / 2.0);
        let span_s = [earliest_s.max(before.span_s[1] - REACH_S), latest_s.min(before.span_s[1] + REACH_S)];
        span_s.map(|time_s| (time_s * rate_hz) as usize)
    };
    let (mut borders, mut sound, mut position) = (Vec::new(), [Vec::new(), Vec::new()], 0);
    let next = |borders: &mut Vec<Border>, sound: &mut [Vec<f32>; 2]| {
        let (pair, sound) = (&pairs[borders.len()], std::mem::take(sound));
        let border = between(pair, [&sound[0], &sound[1]], rate_hz, undone);
        let start = span(pair)[0] as i64;
        borders.push(border.map_or_else(
            || in_silence(pair, rate_hz),
            |it| Border { frames: it.frames.map(|at| start + at), ..it },
        ));
    };
    passage.play(&mut |left, right| {
        while let Some([from, to]) = pairs.get(borders.len()).map(span) {
            let wanted = [from, to].map(|frame| frame.saturating_sub(position).min(left.len()));
            sound
                .iter_mut()
                .zip([left, right])
                .for_each(|(sound, samples)| sound.extend(&samples[wanted[0]..wanted[1]]));
            if to > position + left.len() {
                break;
            }
            next(&mut borders, &mut sound);
        }
        position += left.len();
    })?;
    while borders.len() < pairs.len() {
        next(&mut borders, &mut sound);
    }
    Ok(borders)
}

fn in_silence([before, after]: &[Segment; 2], rate_hz: f64) -> Border {
    let margin_s = (after.span_s[0] - before.span_s[1]).min(SILENCE_S) / 4.0;
    let time_s =
        if before.state == State::Healthy { after.span_s[0] - margin_s } else { before.span_s[1] + margin_s };
    Border { frames: [(time_s * rate_hz) as i64; 2], ..Border::default() }
}

/// Returns none if the segments have no sound between them to look at.
fn between(
    pair @ [before, after]: &[Segment; 2],
    sound: [&[f32]; 2],
    rate_hz: f64,
    undone: Relation,
) -> Option<Border> {
    let frames = |time_ms: f64| ms_to_frames(time_ms, rate_hz).max(1);
    if after.span_s[0] > before.span_s[1] + SILENCE_S || sound[0].len() < frames(300.0) {
        return None;
    }
    // The slopes give the treble its say, and in those each 5 ms gets the same level.
    let step = (rate_hz / 44_100.0).max(1.0) as usize;
    let slopes =
        sound.map(|it| (0..it.len()).map(|i| it[i] - it[i.saturating_sub(step)]).collect::<Vec<f32>>());
    let levelled = slopes.clone().map(|mut slopes| {
        if pair.iter().any(Segment::is_folded) {
            Filter::new([Biquad::low_pass(UNFOLDED_HZ, rate_hz); 2]).process(&mut slopes);
        }
        let levelled = slopes.chunks(frames(5.0)).flat_map(|block| {
            let gain = (energy(block) / block.len() as f64 + 1e-18).powf(-0.5) as f32;
            block.iter().map(move |slope| slope * gain)
        });
        levelled.collect::<Vec<f32>>()
    });
    let lags = [0, 1].map(|side| {
        let is_late = matches!(pair[side].state, State::Late { .. });
        let delay_ms = undone.delay_ms + if is_late { pair[side].edges_ms[1 - side] } else { 0.0 };
        (delay_ms * rate_hz / 1000.0).round() as isize
    });
    // How well the state on one side fits a frame of one channel.
    let signs =
        pair.map(|segment| if segment.relation().is_inverted == undone.is_inverted { 1.0 } else { -1.0 });
    let partner = |side: usize, channel: usize, i: usize| {
        i.wrapping_add_signed(if channel == 0 { lags[side] } else { -lags[side] })
    };
    let fit = |side: usize, channel: usize, i: usize| {
        let other = levelled[1 - channel].get(partner(side, channel, i)).unwrap_or(&0.0);
        signs[side] * f64::from(levelled[channel][i] * other)
    };
    let length = sound[0].len();
    let mean_fit = |side: usize, span: Range<usize>| {
        span.clone().map(|i| fit(side, 0, i)).sum::<f64>() / span.len().max(1) as f64
    };
    // The frames between two times on one side of a border.
    let beside = |at: usize, side: usize, [near_ms, far_ms]: [f64; 2]| match side {
        0 => at.saturating_sub(frames(far_ms))..at.saturating_sub(frames(near_ms)),
        _ => length.min(at + frames(near_ms))..length.min(at + frames(far_ms)),
    };

    if let Some((side, is_left_sounding)) = (0..2).find_map(|side| match pair[side].state {
        State::Dead { is_left_sounding } => Some((side, is_left_sounding)),
        _ => None,
    }) {
        let (dead, live) = (usize::from(is_left_sounding), usize::from(!is_left_sounding));
        let blocks = slopes[dead].chunks(frames(1.0)).zip(slopes[live].chunks(frames(1.0)));
        let votes =
            blocks.map(
                |(dead, live)| {
                    if (energy(dead) < DEAD_SHARE * energy(live)) == (side == 0) { 1.0 } else { -1.0 }
                },
            );
        let at = length.min(peak_of(&running_sums(votes)) * frames(1.0));
        let rise_db = |samples: &[f32], span_ms| {
            let [dead, whole] =
                [side, 1 - side].map(|side| energy(&samples[beside(at, side, span_ms)]) + 1e-18);
            10.0 * (whole / dead).log10()
        };
        // A band that comes in beside a lone guitar adds to the guitar's channel what the two channels then share.
        let whole = beside(at, 1 - side, [0.0, 200.0]);
        let correlation = Moments::of(sound.map(|samples| &samples[whole.clone()])).correlation();
        let shared = mean_fit(1 - side, whole).max(signs[1 - side] * correlation).clamp(0.0, 0.95);
        let most_rise_db = if side == 0 { (-6.0 * (1.0 - shared * shared).log10()).min(2.5) } else { 6.0 };
        let goes_on = (-6.0..most_rise_db).contains(&rise_db(&slopes[live], [0.0, 6.0]))
            && rise_db(sound[live], [0.0, 40.0]).abs() < 9.0;
        let is_break = goes_on && shared > 0.15 && rise_db(&slopes[dead], [2.0, 20.0]) > 15.0;
        return Some(Border { frames: [at as i64; 2], is_break, ..Border::default() });
    }

    let sums =
        [0, 1].map(|channel| running_sums((0..length).map(|i| fit(0, channel, i) - fit(1, channel, i))));
    let peaks = sums.each_ref().map(|sums| peak_of(sums));
    let near =
        beside(peaks[0], 0, [0.0, SPIKE_REACH_MS]).start..beside(peaks[0], 1, [0.0, SPIKE_REACH_MS]).end;
    let spikes = sound.map(|samples| spikes(&samples[near.clone()], frames(4.0)));
    let mut border = Border::default();
    for (channel, (sums, ratios)) in sums.iter().zip(&spikes).enumerate() {
        let misfit = |at: usize| FIT_PER_MS * (sums[peaks[channel]] - sums[at]) / frames(1.0) as f64;
        let scores = near.clone().zip(ratios).map(|(at, ratio)| (at, ratio.min(2000.0) - misfit(at)));
        let (at, score) = scores.max_by(|a, b| a.1.total_cmp(&b.1))?;
        // A drum's click is in both channels.
        let twins = (0..2).flat_map(|side| (0..=2 * PREDICTION_ORDER).map(move |i| (side, i)));
        let twins = twins.map(|(side, i)| {
            partner(side, channel, at).wrapping_add(i).wrapping_sub(near.start + PREDICTION_ORDER)
        });
        let twin = twins.filter_map(|i| spikes[1 - channel].get(i)).fold(0.0, |most, ratio| ratio.max(most));
        let ratio = ratios[at - near.start];
        (border.frames[channel], border.evidence[channel]) = (at as i64, score.max(1.0).ln());
        border.is_break |= ratio > SPLICE_RATIO && ratio > 4.0 * twin;
    }
    border.overlaps = [0, 1].map(|side| {
        let [within, beyond] =
            [side, 1 - side].map(|it| mean_fit(side, beside(peaks[0], it, [40.0, 1000.0])));
        // An inversion mirrors the fit at once, while a wide part fades in, or outweighs the mix by more or by less.
        let [before, after] = [0, 1].map(|side| mean_fit(side, beside(peaks[0], side, [10.0, 250.0])));
        let is_mirrored = before.min(after) > 0.1_f64.max(0.6 * before.max(after));
        if lags[0] == lags[1] { !is_mirrored } else { beyond > 0.04 + 0.1 * within }
    });
    Some(border)
}

fn energy(samples: &[f32]) -> f64 {
    Moments::energy_of(samples, samples) / 2.0
}

/// The sum of the values before each of them, and of all.
fn running_sums(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut sum = 0.0;
    [0.0]
        .into_iter()
        .chain(values)
        .map(|value| {
            sum += value;
            sum
        })
        .collect()
}

fn peak_of(sums: &[f64]) -> usize {
    sums.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1)).map_or(0, |peak| peak.0)
}

/// For each sample, the energy of its error of prediction over that of so many frames before it or after it, whichever is
/// more. So the start of a note makes no spike.
fn spikes(samples: &[f32], frames: usize) -> Vec<f64> {
    let filter = whitening_filter(samples);
    let error =
        |i: usize| filter.iter().zip(samples[..=i].iter().rev()).map(|(a, &x)| a * f64::from(x)).sum::<f64>();
    let errors: Vec<f64> = (0..samples.len()).map(|i| error(i).powi(2)).collect();
    let (sums, gap) = (running_sums(errors.iter().copied()), PREDICTION_ORDER + 4);
    let ratio = |i: usize| {
        let [before, after] = [i.checked_sub(gap + frames)?, i + gap]
            .map(|start| Some(sums.get(start + frames)? - sums[start]));
        Some(errors[i] * frames as f64 / before?.max(after?).max(1e-16))
    };
    (0..samples.len()).map(|i| ratio(i).unwrap_or(0.0)).collect()
}

/// The filter that leaves only what cannot be predicted of these samples, by Levinson's recursion.
fn whitening_filter(samples: &[f32]) -> Vec<f64> {
    let window = crate::analysis::band_analyser::window(samples.len());
    let windowed: Vec<f32> = samples.iter().zip(window).map(|(sample, weight)| sample * weight).collect();
    let product = |lag: usize| Moments::of([&windowed[..windowed.len() - lag], &windowed[lag..]]).product;
    let products: Vec<f64> = (0..=PREDICTION_ORDER).map(product).collect();
    let (mut filter, mut error) = (vec![1.0], products[0] * (1.0 + 1e-9) + 1e-40);
    for order in 1..=PREDICTION_ORDER {
        let reflection =
            -filter.iter().zip(products[..=order].iter().rev()).map(|(a, b)| a * b).sum::<f64>() / error;
        filter.push(0.0);
        filter = filter.iter().zip(filter.iter().rev()).map(|(a, b)| a + reflection * b).collect();
        error *= 1.0 - reflection * reflection;
    }
    filter
}
