//! Width: from mono, through the mix as it is, to far outside the speakers.
//!
//! ```text
//! l' = g·mid + m·side,    r' = g·mid - m·side
//! ```
//!
//! This is FFmpeg's `extrastereo`, with Mid Gain as g. Width is the size of m and Swap its sign. Spread, the
//! bands, and Attack and Sustain Width come before it, and Rotate after.

mod attack_sustain;
mod bands;
mod detune;
mod late;
mod linear_bands;
mod onsets;
mod rotate;
mod spread;

use crate::dsp::parts::spectral::{MID, SIDE};
use crate::dsp::parts::{
    Glide, Stage, StageSettings, Start, Switched, add_to_side, db_to_gain, map_frames, map_frames_with,
    scale, to_left_right, to_mid_side, with_side_gain,
};
use crate::dsp::{Mode, Phase, Settings};
use attack_sustain::AttackSustain;
use bands::Bands;
pub use late::LateWidth;
pub use linear_bands::{BandChanges, LinearBands};
use rotate::Rotate;
use spread::Spread;

pub struct Width {
    spread: Switched<Spread>,
    /// The bands' form in Minimum.
    bands: Switched<Bands>,
    attack_sustain: Switched<AttackSustain>,
    mid_gain: Glide,
    side_gain: Glide,
    rotate: Switched<Rotate>,
    is_linear: bool,
}

impl Width {
    /// In Linear, `linear_bands` brings what the bands add to these frames.
    #[inline]
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], linear_bands: Option<&BandChanges>) {
        if let Some(attack_sustain) = self.attack_sustain.running() {
            attack_sustain.listen(left, right);
        }
        self.spread.run(left, right, |it, l, r| it.process(l, r, linear_bands.map(|changes| &changes[MID])));
        self.bands.run(left, right, Bands::process);
        if let Some(changes) = linear_bands {
            add_to_side(left, right, &*changes[SIDE]);
        }
        self.attack_sustain.run(left, right, AttackSustain::process);
        if !self.mid_gain.rests_at(1.0) {
            to_mid_side(left, right);
            scale(left, self.mid_gain.next(left.len()));
            scale(right, self.side_gain.next(left.len()));
            to_left_right(left, right);
        } else if !self.side_gain.is_settled() {
            map_frames_with(left, right, self.side_gain.next(left.len()), with_side_gain);
        } else if let gain = self.side_gain.target()
            && gain != 1.0
        {
            map_frames(left, right, move |l, r| with_side_gain(l, r, gain));
        }
        self.rotate.run(left, right, Rotate::process);
    }
}

impl Stage for Width {
    fn new(sample_rate_hz: f64) -> Self {
        Self {
            spread: Switched::new(sample_rate_hz),
            bands: Switched::new(sample_rate_hz),
            attack_sustain: Switched::new(sample_rate_hz),
            mid_gain: Glide::new(sample_rate_hz),
            side_gain: Glide::new(sample_rate_hz),
            rotate: Switched::new(sample_rate_hz),
            is_linear: false,
        }
    }

    fn amount(settings: &Settings) -> f32 {
        settings.runs(Mode::Width).into()
    }

    fn set(&mut self, settings: &StageSettings) {
        self.spread.set(settings);
        self.bands.set(settings);
        self.attack_sustain.set(settings);
        self.mid_gain.set(db_to_gain(settings.mid_gain_db.into()) as f32);
        let width = settings.width_percent / 100.0;
        self.side_gain.set(if settings.swap { -width } else { width });
        self.rotate.set(settings);
        self.is_linear = settings.phase == Phase::Linear;
    }

    fn reset(&mut self, start: Start) {
        self.spread.reset(start);
        self.bands.reset(start);
        self.attack_sustain.reset(start);
        self.mid_gain.settle();
        self.side_gain.settle();
        self.rotate.reset(start);
    }

    #[inline]
    fn tick(&mut self) {
        self.spread.tick();
        self.bands.tick();
        self.attack_sustain.tick();
        self.rotate.tick();
    }

    /// In Linear, Width is never idle, since the bands may have something for it to add.
    #[inline]
    fn is_idle(&self) -> bool {
        let Self { spread, bands, attack_sustain, mid_gain, side_gain, rotate, is_linear } = self;
        let has_no_gain = side_gain.rests_at(1.0) && mid_gain.rests_at(1.0);
        has_no_gain
            && !is_linear
            && spread.is_idle()
            && bands.is_idle()
            && attack_sustain.is_idle()
            && rotate.is_idle()
    }
}
