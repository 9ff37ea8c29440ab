//! Plots the correlation of one passage by frequency, with each Mono Guard and with none.

use rig::clap::Clap;
use rig::measure::{Spectra, thirds};
use rig::programs::{SONGS, song};
use rig::signal::Stereo;

use crate::plot::{Axes, Curve, page};

fn correlations(sound: &Stereo) -> Curve {
    let spectra = Spectra::of(&sound.after(2.0));
    let at = |hz| {
        let [left, right, product] = spectra.moments(hz);
        (hz, product / (left * right).sqrt())
    };
    thirds(63.0, 12_500.0).map(at).collect()
}

pub fn plot() -> String {
    let input = song(SONGS[2], 48_000.0).between(40.0, 52.0);
    let [linear, minimum, none] = ["guard=On phase=Linear", "guard=On", "guard=Off"].map(|guard| {
        Clap::bundled().with(&format!("width=300 {guard}"), input.rate).render(&input, &[], || 512)
    });
    let axes = Axes {
        title: "Correlation of ten seconds of music at Width 300 %. Under 0, more cancels in mono than remains.",
        left: 50.0,
        width: 820.0,
        range_hz: [60.0, 13_000.0],
        marks: &[-1.0, -0.5, 0.0, 0.5, 1.0],
    };
    let curves = [linear, minimum, none, input].each_ref().map(correlations);
    page(&axes.draw(&curves), &["Guard in Linear", "Guard in Minimum", "No guard", "The input"], 50.0, 200.0)
}
