//! A survey is measured in batches, which must leave no trace in it.

use rig::mono::{late, mix, planted};
use rig::signal::{Stereo, silence};

use super::findings;
use crate::analysis::band_analyser::{BandAnalyser, WINDOW_TENTHS};
use crate::analysis::loss::Thirds;
use crate::analysis::{Job, Passage, Strictness, examine};
use crate::{Settings, UnsupportedSampleRate};

fn energies(thirds: &Thirds) -> Vec<[f64; 2]> {
    thirds.bands.iter().map(|band| [band.mid, band.side]).collect()
}

#[test]
fn the_batches_add_up_to_what_one_analyser_measures_without_a_break() {
    // The second length ends a batch with the passage's last window.
    for (rate, seconds) in [(44_100.0, 7.03), (48_000.0, 5.7), (192_000.0, 2.0)] {
        let (sound, mut analyser) = (mix(rate, seconds, 1), BandAnalyser::<1>::new(rate));
        let padded = sound.then(&silence(rate, 0.1 * WINDOW_TENTHS as f64));
        let (mut frames, mut sum) = (0..padded.left.len(), Thirds::default());
        while !frames.is_empty() {
            if analyser.push([[&padded.left, &padded.right]], &mut frames) {
                sum = sum + analyser.thirds(0);
            }
        }
        assert_eq!(
            energies(&findings(&sound, &Settings::default()).whole.output),
            energies(&sum),
            "{rate} Hz"
        );
    }
}

/// Comes in odd blocks, and has each job done on a thread of its own.
struct Threaded<'a>(&'a Stereo);

impl Passage for Threaded<'_> {
    type Error = UnsupportedSampleRate;

    fn sample_rate_hz(&self) -> f64 {
        self.0.rate
    }

    fn starter(&self) -> fn(Job) {
        |job| drop(std::thread::spawn(job))
    }

    fn play(&mut self, take: &mut dyn FnMut(&[f32], &[f32])) -> Result<(), Self::Error> {
        self.0.left.chunks(1001).zip(self.0.right.chunks(1001)).for_each(|(left, right)| take(left, right));
        Ok(())
    }
}

#[test]
fn the_findings_are_the_same_on_any_cores_and_in_any_blocks() {
    let sound = planted(&mix(48_000.0, 30.0, 2), [8.0, 17.0], |it| late(it, 2.0));
    let alone = findings(&sound, &Settings::default());
    let threaded = examine(&mut Threaded(&sound), &Settings::default(), Strictness::WholeSong).unwrap();
    assert_eq!(alone.stretches.len(), 1);
    assert_eq!(energies(&threaded.whole.output), energies(&alone.whole.output));
    assert_eq!(threaded.stretches, alone.stretches);
}
