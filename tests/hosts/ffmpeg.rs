//! The bundled CLAP against FFmpeg itself.

use rig::clap::play;
use rig::measure::{at_most, largest, null_db};
use rig::programs::through_ffmpeg;
use rig::references::{ALL, RATES, input};

#[test]
fn width_widen_bauer_and_shelf_null_against_ffmpeg() {
    for reference in ALL {
        let null =
            |sound| null_db(&play(reference.settings, &sound), &through_ffmpeg(&sound, reference.filter));
        at_most(reference.limit_db, largest(RATES.map(input).map(null)), reference.name);
    }
}
