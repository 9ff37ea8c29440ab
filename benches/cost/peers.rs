//! The cost of the programs that StereoFX is measured against.

use std::ffi::{c_int, c_void};

use libloading::Library;
use rig::programs::{command, encode, run};
use rig::signal::Stereo;

use crate::rows::{PACKET, Round, round};
use crate::{BLOCK, microseconds};

/// Called directly, on the interleaved floats that it wants.
pub fn libbs2b(sound: &Stereo) -> Round<'_> {
    // SAFETY: the signatures are those of `bs2b.h`, and the library is never unloaded.
    let (state, process) = unsafe {
        let library =
            Library::new("libbs2b.so.0").expect("libbs2b is missing. Debian has it in the package libbs2b0");
        let library = Box::leak(Box::new(library));
        let state = library.get::<unsafe extern "C" fn() -> *mut c_void>(b"bs2b_open").unwrap()();
        library.get::<unsafe extern "C" fn(*mut c_void, u32)>(b"bs2b_set_srate").unwrap()(
            state,
            sound.rate as u32,
        );
        (
            state,
            *library.get::<unsafe extern "C" fn(*mut c_void, *mut f32, c_int)>(b"bs2b_cross_feed_f").unwrap(),
        )
    };
    round(move || {
        let mut samples: Vec<f32> = sound.frames().flat_map(|(l, r)| [l, r]).collect();
        // SAFETY: each block has this many stereo frames.
        let block =
            |block: &mut [f32]| unsafe { process(state, block.as_mut_ptr(), (block.len() / 2) as c_int) };
        microseconds(|| samples.chunks_mut(2 * BLOCK).for_each(block))
    })
}

/// What each of 30 more copies of the filter adds to one run, per stereo frame.
pub fn ffmpeg(filter: &'static str, sound: &Stereo) -> Round<'static> {
    let long = Stereo::from_frames(sound.rate, (0..2000).flat_map(|_| sound.frames()));
    let wav = tempfile::NamedTempFile::new().unwrap();
    encode(&long, "-c:a pcm_f32le", wav.path());
    let time_us = move |copies: usize| {
        let mut ffmpeg = command(&format!("ffmpeg -v error -max_size {} -i", PACKET * 8));
        ffmpeg.arg(wav.path()).args([
            "-af",
            &vec![filter; copies].join(","),
            "-c:a",
            "pcm_f32le",
            "-f",
            "null",
            "-",
        ]);
        microseconds(|| run(&mut ffmpeg))
    };
    Box::new(move || 1000.0 * (time_us(31) - time_us(1)) / (30 * long.left.len()) as f64)
}
