//! The end of the path, which both phases have: Auto Gain, Output, the meters, Band Solo, Monitor, Headphone EQ
//! and Clip.

use super::auto_gain::AutoGain;
use super::band_solo::BandSolos;
use super::eq::HeadphoneEq;
use super::output::{Clip, Output, Solo};
use super::parts::{Stage, Start, Switch, Switched, scale_side};
use super::{BandSolo, Monitor, Probe, Settings};

pub struct Ending {
    /// The host has one output, which gets the mid.
    pub is_mono: bool,
    auto_gain: Switched<AutoGain>,
    output: Output,
    band_solo: Switched<BandSolos>,
    solo: Switched<Solo>,
    pub eq: HeadphoneEq,
    clip: Switched<Clip>,
}

impl Ending {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            is_mono: false,
            auto_gain: Switched::new(sample_rate_hz),
            output: Output::new(sample_rate_hz),
            band_solo: Switched::new(sample_rate_hz),
            solo: Switched::new(sample_rate_hz),
            eq: HeadphoneEq::new(sample_rate_hz),
            clip: Switched::new(sample_rate_hz),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.auto_gain.set(settings.auto_gain, settings);
        self.output.set(settings);
        self.band_solo.set(settings.band_solo != BandSolo::Off, settings);
        self.solo.set(settings.monitor != Monitor::Stereo, settings);
        self.eq.set(settings);
        self.clip.set(settings.clip, settings);
    }

    /// In mid-stream, which is after Bypass, Auto Gain keeps its gain, so that comparing is fair from the
    /// first note.
    pub fn reset(&mut self, start: Start) {
        match start {
            Start::MidStream => self.auto_gain.switch.amount.settle(),
            _ => self.auto_gain.reset(start),
        }
        self.output.reset(start);
        self.band_solo.reset(start);
        self.solo.reset(start);
        self.eq.reset(start);
        self.clip.reset(start);
    }

    /// Whether it leaves stereo alone, and will until the next `set`.
    pub fn is_idle(&self) -> bool {
        let Self { is_mono: _, auto_gain, output, band_solo, solo, eq, clip } = self;
        [&auto_gain.switch, &band_solo.switch, &solo.switch, &clip.switch].into_iter().all(Switch::is_off)
            && output.is_idle()
            && eq.is_idle()
    }

    #[inline(always)]
    pub fn listen_to_input(&mut self, left: &[f32], right: &[f32]) {
        if let Some(auto_gain) = self.auto_gain.awake() {
            auto_gain.listen_to_input(left, right);
        }
    }

    #[inline(always)]
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], probe: &mut impl Probe) {
        if self.is_mono {
            // Here, so that Auto Gain and the meters get what the track will play.
            scale_side(left, right, std::iter::repeat(0.0));
        }
        self.auto_gain.process(left, right);
        self.output.process(left, right);
        probe.output(left, right);
        self.band_solo.process(left, right);
        self.solo.process(left, right);
        self.eq.process(left, right);
        self.clip.process(left, right);
    }

    /// Returns Auto Gain's gain.
    #[inline(always)]
    pub fn tick(&mut self) -> f32 {
        self.eq.tick();
        self.auto_gain.tick();
        self.auto_gain.awake().map_or(1.0, |auto_gain| auto_gain.gain())
    }
}
