//! The analysis, on sound that is held in memory. What a cure brings is measured by the rig, on the engine's output.

mod live;
mod music;
mod passages;
mod song;

use std::sync::atomic::AtomicBool;

use rig::signal::Stereo;

use super::{Findings, Frame, Passage, Statement, Strictness, Watch, examine};
use crate::dsp::Probe;
use crate::{Engine, Settings, UnsupportedSampleRate};

const RATE: f64 = 48_000.0;

impl Passage for &Stereo {
    type Error = UnsupportedSampleRate;

    fn sample_rate_hz(&self) -> f64 {
        self.rate
    }

    fn play(&mut self, hear: &mut dyn FnMut(&[f32], &[f32])) -> Result<(), Self::Error> {
        hear(&self.left, &self.right);
        Ok(())
    }
}

fn findings(mut sound: &Stereo, settings: &Settings) -> Findings {
    examine(&mut sound, settings, Strictness::WholeSong).unwrap()
}

fn inverted(sound: &Stereo) -> Stereo {
    sound.map(|l, r| (l, -r))
}

/// What an export at these settings holds, without the latency.
fn export(sound: &Stereo, settings: &Settings) -> Stereo {
    let mut engine = Engine::new(sound.rate).unwrap();
    engine.set(settings);
    engine.set_offline(true);
    let latency_s = engine.latency_frames() as f64 / sound.rate;
    let mut sound = sound.then(&rig::signal::silence(sound.rate, latency_s));
    engine.process(&mut sound.left, &mut sound.right);
    sound.after(latency_s)
}

impl Probe for Watch {
    fn is_open(&self) -> bool {
        true
    }

    fn hear(&mut self, input: [&[f32]; 2], source: [&[f32]; 2], output: [&[f32]; 2]) {
        self.hear(&Frame::zip(input, source, output).collect::<Vec<_>>());
    }
}

/// The statement after each tenth of a second. `steer` may change the settings at each.
fn statements_with(
    mut settings: Settings,
    sound: &Stereo,
    mut steer: impl FnMut(&Statement, &mut Settings),
) -> Vec<Statement> {
    let (mut watch, mut engine) = (Watch::new(sound.rate), Engine::new(sound.rate).unwrap());
    let (mut sound, tenth) = (sound.clone(), sound.frame_at(0.1));
    let step = |(left, right): (&mut [f32], &mut [f32])| {
        engine.set(&settings);
        watch.follow(&settings);
        engine.process_probed(left, right, &mut watch);
        if let Some(examination) = watch.next_examination() {
            watch.take(examination.run(&AtomicBool::new(false)).unwrap());
        }
        steer(watch.statement(), &mut settings);
        watch.statement().clone()
    };
    sound.left.chunks_mut(tenth).zip(sound.right.chunks_mut(tenth)).map(step).collect()
}

fn statements(sound: &Stereo) -> Vec<Statement> {
    statements_with(Settings::default(), sound, |_, _| {})
}
