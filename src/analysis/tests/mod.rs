//! The analysis, on sound that is held in memory. What a cure brings is measured by the rig, on the engine's output.

mod hard_cases;
mod live;
mod music;
mod passages;
mod song;
mod stretches;
mod survey;

use std::sync::atomic::AtomicBool;

use rig::signal::{self, Stereo};

use super::stretch::Mended;
use super::{Findings, LiveVerdict, Passage, Statement, Strictness, examine};
use crate::dsp::Probe;
use crate::{Engine, Settings, UnsupportedSampleRate};

const RATE: f64 = 48_000.0;

impl Passage for &Stereo {
    type Error = UnsupportedSampleRate;

    fn sample_rate_hz(&self) -> f64 {
        self.rate
    }

    fn play(&mut self, take: &mut dyn FnMut(&[f32], &[f32])) -> Result<(), Self::Error> {
        take(&self.left, &self.right);
        Ok(())
    }
}

fn findings(mut sound: &Stereo, settings: &Settings) -> Findings {
    examine(&mut sound, settings, Strictness::WholeSong).unwrap()
}

fn in_band(sound: &Stereo, from_hz: f64, to_hz: f64) -> Stereo {
    let [left, right] =
        [&sound.left, &sound.right].map(|channel| signal::band(channel, sound.rate, from_hz, to_hz));
    Stereo { rate: sound.rate, left, right }
}

fn inverted(sound: &Stereo) -> Stereo {
    sound.map(|l, r| (l, -r))
}

fn scaled(sound: &Stereo, gain: f32) -> Stereo {
    sound.map(|l, r| (gain * l, gain * r))
}

/// What `fix` makes of a sound with these findings, before its limiter.
fn fixed(mut sound: &Stereo, found: &Findings) -> Stereo {
    let mut mended = Stereo::from_frames(sound.rate, []);
    let mut keep = |left: &[f32], right: &[f32]| {
        mended.left.extend(left);
        mended.right.extend(right);
    };
    Mended(&mut sound, &found.mends).play(&mut keep).unwrap();
    export(&mended, &Settings::default().with(&found.changes))
}

/// What an export at these settings holds, without the latency.
fn export(sound: &Stereo, settings: &Settings) -> Stereo {
    let mut engine = Engine::new(sound.rate).unwrap();
    engine.set(settings);
    engine.set_offline(true);
    let latency_s = engine.latency_frames() as f64 / sound.rate;
    let mut sound = sound.then(&signal::silence(sound.rate, latency_s));
    engine.process(&mut sound.left, &mut sound.right);
    sound.after(latency_s)
}

impl Probe for LiveVerdict {
    fn is_open(&self) -> bool {
        true
    }

    fn push(&mut self, input: [&[f32]; 2], source: [&[f32]; 2], output: [&[f32]; 2]) {
        self.push([input, source, output]);
    }
}

/// The statement after each tenth of a second. `steer` may change the settings at each.
fn statements_with(
    mut settings: Settings,
    sound: &Stereo,
    mut steer: impl FnMut(&Statement, &mut Settings),
) -> Vec<Statement> {
    let (mut live, mut engine) = (LiveVerdict::new(sound.rate), Engine::new(sound.rate).unwrap());
    let (mut sound, tenth) = (sound.clone(), sound.frame_at(0.1));
    let step = |(left, right): (&mut [f32], &mut [f32])| {
        engine.set(&settings);
        live.update(&settings);
        engine.process_probed(left, right, &mut live);
        if let Some(examination) = live.next_request() {
            live.take(examination.run(&AtomicBool::new(false)).unwrap());
        }
        steer(live.statement(), &mut settings);
        live.statement().clone()
    };
    sound.left.chunks_mut(tenth).zip(sound.right.chunks_mut(tenth)).map(step).collect()
}

fn statements(sound: &Stereo) -> Vec<Statement> {
    statements_with(Settings::default(), sound, |_, _| {})
}
