//! Plots what each note of a sampled pad loses in mono, before and after Mono Repair.

use rig::clap::Clap;
use rig::{mono, notes};

use crate::plot::{Axes, page};

/// Of the sound font's stereo instruments, the one that loses most.
const WARM_PAD: u8 = 89;

pub fn plot() -> String {
    let keys: Vec<(u8, u8)> = (48..=96).map(|key| (WARM_PAD, key)).collect();
    let played = notes::play(&keys, 48_000.0);
    let curves = [100, 0].map(|percent| {
        let settings = format!("phase=Linear mono_repair={percent}");
        let loss_db =
            |note| mono::loss_db(&Clap::bundled().with(&settings, 48_000.0).render(note, &[], || 512));
        keys.iter()
            .map(|key| 440.0 * ((f64::from(key.1) - 69.0) / 12.0).exp2())
            .zip(played.iter().map(loss_db))
            .collect()
    });
    let axes = Axes {
        title: "What mono loses of each note, in dB: the Warm Pad of the MuseScore General sound font, from C3 to C7",
        left: 50.0,
        width: 820.0,
        range_hz: [125.0, 2200.0],
        marks: &[0.0, 3.0, 6.0, 9.0],
    };
    page(&axes.draw(&curves), &["With Mono Repair at 100 %", "As sampled"], 50.0, 260.0)
}
