//! Measured Room beside FFmpeg's `afir` and zita-convolver. The peers have threads, so all three are timed by their processor time.

use std::ffi::{c_int, c_void};

use libloading::Library;
use rig::clap::Clap;
use rig::measure::median;
use rig::programs::{command, encode, run};
use rig::responses::Response;
use rig::signal::{self, Stereo};

use crate::RATE;

const SECONDS: f64 = 20.0;
const ROUNDS: usize = 5;

/// The processor time of this process and its ended children while `work` runs, in nanoseconds for each frame of the sound.
fn cost_ns(work: impl FnOnce()) -> f64 {
    let before_s = crate::cpu_s();
    work();
    1e9 * (crate::cpu_s() - before_s) / (SECONDS * RATE)
}

fn with(response: &Response) -> Clap {
    let mut plugin = Clap::bundled();
    plugin.load_response(response);
    plugin.with("mode=Headphones measured_room=On", RATE)
}

fn ours(response: &Response, sound: &Stereo, block: usize) -> f64 {
    let (mut plugin, mut work) = (with(response), sound.clone());
    let blocks = work.left.chunks_mut(block).zip(work.right.chunks_mut(block));
    cost_ns(|| blocks.for_each(|(left, right)| _ = plugin.block(None, [left, right], &[])))
}

/// What `afir` adds to a run that makes four channels of two, in packets of the block's length.
fn afir(response: &Response, sound: &Stereo, block: usize) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    encode(sound, "-c:a pcm_f32le", &folder.path().join("in.wav"));
    std::fs::write(folder.path().join("room.wav"), response.to_wav()).unwrap();
    let cost = |last: &str| {
        let graph = format!("[0]pan=4c|c0=c0|c1=c0|c2=c1|c3=c1,aformat=fltp,asetnsamples={block}[x];{last}");
        let mut ffmpeg = command(&format!(
            "ffmpeg -v error -i in.wav -i room.wav -filter_complex_threads 1 -lavfi {graph} -f null -"
        ));
        cost_ns(|| drop(run(ffmpeg.current_dir(&folder))))
    };
    cost(&format!("[x][1]afir=gtype=none:minp={block}:maxp=8192")) - cost("[1]anullsink;[x]anull")
}

/// The start of `Convproc` in zita-convolver 4, and room for the rest.
#[repr(C)]
struct Convproc {
    state: u32,
    inputs: [*mut f32; 64],
    outputs: [*mut f32; 64],
    offsets: [u32; 2],
    rest: [u64; 256],
}

fn zita(response: &Response, sound: &Stereo, block: usize) -> f64 {
    // SAFETY: the signatures and the fields are those of `zita-convolver.h`, whose buffers hold a block from their offset on.
    unsafe {
        let library = Library::new("libzita-convolver.so.4")
            .expect("zita-convolver is missing. Debian has it in the package libzita-convolver4");
        let mut it: Box<Convproc> = Box::new(std::mem::zeroed());
        let this = (&raw mut *it).cast::<c_void>();
        macro_rules! method {
            ($name:literal, $($kind:ty),*) => {
                *library.get::<unsafe extern "C" fn(*mut c_void, $($kind),*) -> c_int>(concat!("_ZN8Convproc", $name).as_bytes()).unwrap()
            };
        }
        let (length, quantum) = (response.paths[0].len() as u32, block as u32);
        method!("C1Ev",)(this);
        method!("11set_optionsEj", u32)(this, 2);
        assert_eq!(
            method!("9configureEjjjjjjf", u32, u32, u32, u32, u32, u32, f32)(
                this, 2, 2, length, quantum, quantum, 8192, 1.0
            ),
            0
        );
        for (number, path) in (0..).zip(&response.paths) {
            method!("14impdata_createEjjiPfii", u32, u32, i32, *const f32, i32, i32)(
                this,
                number / 2,
                number % 2,
                1,
                path.as_ptr(),
                0,
                length as i32,
            );
        }
        method!("13start_processEii", c_int, c_int)(this, 0, 0);
        std::thread::sleep(std::time::Duration::from_millis(50));
        let (process, mut work, fields) =
            (method!("7processEb", bool), sound.clone(), this.cast::<Convproc>());
        let cost = cost_ns(|| {
            for (left, right) in work.left.chunks_exact_mut(block).zip(work.right.chunks_exact_mut(block)) {
                for (channel, samples) in [&*left, right].into_iter().enumerate() {
                    (*fields).inputs[channel]
                        .add((*fields).offsets[0] as usize)
                        .copy_from(samples.as_ptr(), block);
                }
                process(this, true);
                for (channel, samples) in [left, right].into_iter().enumerate() {
                    (*fields).outputs[channel]
                        .add((*fields).offsets[1] as usize)
                        .copy_to(samples.as_mut_ptr(), block);
                }
            }
        });
        method!("12stop_processEv",)(this);
        method!("D1Ev",)(this);
        std::mem::forget(library);
        cost
    }
}

pub fn print() {
    let sound = signal::pink(RATE, SECONDS, 1);
    println!("\nConvolution, in nanoseconds per stereo frame: ours, afir, zita-convolver");
    for seconds in [0.005, 0.3, 2.0] {
        let response = Response::room(RATE, seconds, 1);
        for block in [64, 512] {
            let rounds: Vec<[f64; 3]> =
                (0..ROUNDS).map(|_| [ours, afir, zita].map(|cost| cost(&response, &sound, block))).collect();
            let [ours, afir, zita] = [0, 1, 2].map(|i| median(rounds.iter().map(|round| round[i])));
            println!(
                "  {seconds} s in blocks of {block}: {ours:.1}, {afir:.1}, {zita:.1}; {:.1} x as fast as the faster",
                afir.min(zita) / ours
            );
        }
        crate::slowest_short_block(
            &format!("a response of {seconds} s"),
            with(&response),
            &sound.between(0.0, 3.0),
        );
    }
}
