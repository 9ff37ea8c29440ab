//! The table of costs in nanoseconds per stereo frame, and the limits that are set for it.

use std::ffi::c_ulong;
use std::hint::black_box;
use std::time::{Duration, Instant};

use rig::clap::{Clap, Event, Parameter};
use rig::ladspa::Descriptor;
use rig::signal::{self, Stereo};

use crate::{BLOCK, RATE, everything, median, microseconds, peers, with_cures};

/// What FFmpeg gets at a time, and so what every row keeps in the cache.
pub const PACKET: usize = 2048;
/// A row plays for this long before it is timed, and then for as long again.
const HALF_ROUND: Duration = Duration::from_millis(30);
const ROUNDS: usize = 21;

/// A row, another, and the most that the first may cost as a multiple of the second.
const LIMITS: [(&str, &str, f64); 18] = [
    ("Width", "extrastereo", 1.0 / 3.0),
    ("Widen", "stereowiden", 1.0 / 3.0),
    ("Widen, separate input and output", "stereowiden", 1.0 / 3.0),
    ("Bauer", "libbs2b", 1.0 / 3.0),
    ("Lankila, fixed centre", "libbs2b", 1.0 / 3.0),
    ("Shelf", "crossfeed", 1.0 / 3.0),
    ("Shelf, separate input and output", "crossfeed", 1.0 / 3.0),
    ("Shelf with ten EQ filters", "libbs2b", 2.0),
    ("Everything", "libbs2b", 4.0),
    ("Everything, 32-frame blocks", "libbs2b", 8.0),
    ("Everything, silence", "Defaults", 2.0),
    ("Everything in Linear", "libbs2b", 10.0),
    ("Everything in Linear, with cures", "libbs2b", 15.0),
    ("Everything in Linear, silence", "Defaults", 2.0),
    ("Align Follow", "libbs2b", 6.0),
    ("Attack and Sustain", "libbs2b", 4.0),
    ("Bauer, as LADSPA", "libbs2b", 1.0 / 2.0),
    ("Spread with Detune", "Spread", 2.0),
];

/// A row with Keep mapping, the same without, and the most that it may add as a multiple of libbs2b's cost.
const MAPPING_LIMITS: [(&str, &str, f64); 2] =
    [("Defaults, Keep mapping", "Defaults", 5.0), ("Width, Keep mapping", "Width", 5.0)];

/// Times one round, in nanoseconds per stereo frame.
pub type Round<'a> = Box<dyn FnMut() -> f64 + 'a>;

/// `packet` plays one and returns the microseconds that count. A round is long enough to be timed in a steady state,
/// as FFmpeg's long runs are.
pub fn round<'a>(mut packet: impl FnMut() -> f64 + 'a) -> Round<'a> {
    let mut half_round = move || {
        let (started, mut time_us, mut frames) = (Instant::now(), 0.0, 0);
        while started.elapsed() < HALF_ROUND {
            time_us += packet();
            frames += PACKET;
        }
        1000.0 * time_us / frames as f64
    };
    Box::new(move || {
        half_round();
        half_round()
    })
}

/// How the host calls.
#[derive(Clone, Copy)]
struct Calls<'a> {
    load: &'a dyn Fn() -> Clap,
    sound: &'a Stereo,
    frames: usize,
    /// How far the buffers start from a cache line.
    offset_frames: usize,
    is_in_place: bool,
    /// Picks the parameters that get a new value in every block.
    moving: fn(&Parameter) -> bool,
}

type Process<'a> = Box<dyn FnMut(Option<[&[f32]; 2]>, [&mut [f32]; 2]) + 'a>;

impl<'a> Calls<'a> {
    /// Hands `process` fresh audio again and again, and times only the calls.
    fn timed(self, mut process: Process<'a>) -> Round<'a> {
        /// As FFmpeg aligns its packets.
        #[derive(Clone, Copy)]
        #[repr(align(64))]
        struct Buffer([f32; PACKET + 16]);
        let mut buffers = Box::new([Buffer([0.0; PACKET + 16]); 4]);
        round(move || {
            let [left, right, left_in, right_in] =
                buffers.each_mut().map(|buffer| &mut buffer.0[self.offset_frames..][..PACKET]);
            let inputs =
                if self.is_in_place { [&mut *left, &mut *right] } else { [&mut *left_in, &mut *right_in] };
            inputs[0].copy_from_slice(&self.sound.left);
            inputs[1].copy_from_slice(&self.sound.right);
            microseconds(|| {
                for block in (0..PACKET).step_by(self.frames).map(|start| start..start + self.frames) {
                    let input =
                        (!self.is_in_place).then(|| [&left_in[block.clone()], &right_in[block.clone()]]);
                    process(input, [&mut left[block.clone()], &mut right[block]]);
                }
            })
        })
    }

    fn ours(self, settings: &str) -> Round<'a> {
        let mut plugin = (self.load)();
        plugin.load_profile(rig::PROFILE);
        let mut plugin = plugin.with(settings, self.sound.rate);
        plugin.position_s = settings.contains("song_map").then_some(0.0);
        let parameters: Vec<_> = plugin.parameters().into_iter().filter(self.moving).collect();
        let at = |step: u32| {
            parameters.iter().map(|p| Event::value(0, p.id, 0.4 + f64::from(step) / 320.0)).collect()
        };
        let (steps, mut block): (Vec<Vec<Event>>, _) = ((0..64).map(at).collect(), 0);
        self.timed(Box::new(move |input, output| {
            block += 1;
            plugin.block(input, output, &steps[block % 64]);
            if !steps[0].is_empty() {
                plugin.idle();
            }
        }))
    }
}

/// The bundled LADSPA plugin `hp` with this model and no Room.
fn ladspa(calls: Calls<'_>, model: f32) -> Round<'_> {
    // SAFETY: the calls are those of `ladspa.h`. The library and the controls are never freed, and a block outlasts its call.
    unsafe {
        let library = Box::leak(Box::new(libloading::Library::new(rig::bundled("stereofx.so")).unwrap()));
        let hp =
            library.get::<extern "C" fn(c_ulong) -> &'static Descriptor>(b"ladspa_descriptor").unwrap()(0);
        let (handle, controls) = (
            (hp.instantiate)(hp, RATE as c_ulong),
            Vec::leak(hp.ports().skip(4).map(|port| port.2.default_value()).collect()),
        );
        (controls[0], controls[2]) = (model, 0.0);
        (4..).zip(controls).for_each(|(port, control)| (hp.connect_port)(handle, port, control));
        calls.timed(Box::new(move |_, channels| {
            let (frames, places) = (channels[0].len(), channels.map(<[f32]>::as_mut_ptr));
            (0..4).for_each(|port| (hp.connect_port)(handle, port, places[port as usize % 2]));
            (hp.run)(handle, frames as c_ulong);
        }))
    }
}

/// Whether this is a knob of the stages that `everything` runs.
fn is_usual_knob(parameter: &Parameter) -> bool {
    !parameter.is_stepped && !["Attack Width", "Sustain Width"].contains(&&*parameter.name)
}

/// The rows for one build of the plugin.
fn our_rows<'a>(usual: Calls<'a>, silence: &'a Stereo, fast: &'a Stereo) -> Vec<(&'static str, Round<'a>)> {
    let (short, silent) = (Calls { frames: 32, ..usual }, Calls { sound: silence, ..usual });
    let apart = Calls { is_in_place: false, ..usual };
    let model = |model: &str| usual.ours(&format!("mode=Headphones room=0 model={model}"));
    let (everything, linear) = (&everything(), &format!("{} phase=Linear", everything()));
    vec![
        ("Defaults", usual.ours("")),
        ("Width", usual.ours("width=250")),
        ("Width, separate input and output", apart.ours("width=250")),
        ("Width, unaligned buffers", Calls { offset_frames: 1, ..usual }.ours("width=250")),
        ("Width, 32-frame blocks", short.ours("width=250")),
        ("Width, automated in every block", Calls { moving: |p| p.name == "Width", ..usual }.ours("")),
        ("Widen", usual.ours("mode=Widen")),
        ("Widen, separate input and output", apart.ours("mode=Widen")),
        ("Bauer", model("Bauer")),
        ("Lankila, fixed centre", model("Lankila adaptive_center=Off")),
        ("Lankila, adaptive centre", model("Lankila")),
        ("Speakers", model("Speakers")),
        ("Shelf", model("Shelf")),
        ("Shelf, separate input and output", apart.ours("mode=Headphones room=0 model=Shelf")),
        ("Shelf with ten EQ filters", model("Shelf headphone_eq=On")),
        ("Headphones with Room", usual.ours("mode=Headphones")),
        ("Everything", usual.ours(everything)),
        ("Everything, 32-frame blocks", short.ours(everything)),
        ("Everything, every knob moving", Calls { moving: is_usual_knob, ..usual }.ours(everything)),
        ("Everything, 192 kHz", Calls { sound: fast, ..usual }.ours(everything)),
        ("Everything, silence", silent.ours(everything)),
        ("Everything in Linear", usual.ours(linear)),
        ("Everything in Linear, silence", silent.ours(linear)),
        ("Align", usual.ours("align=0.52")),
        ("Everything in Linear, with cures", usual.ours(&with_cures())),
    ]
}

/// The rows that another build may lack the controls for.
fn newer_rows<'a>(usual: Calls<'a>, late: &'a Stereo) -> Vec<(&'static str, Round<'a>)> {
    vec![
        ("Align Follow", Calls { sound: late, ..usual }.ours("align_follow=On")),
        ("Attack and Sustain", usual.ours("attack_width=40 sustain_width=170")),
        ("Bauer, as LADSPA", ladspa(usual, 1.0)),
        ("Spread", usual.ours("spread=40")),
        ("Spread with Detune", usual.ours("spread=40 spread_detune=12")),
        ("Defaults, Keep mapping", usual.ours("song_map=On")),
        ("Width, Keep mapping", usual.ours("width=250 song_map=On")),
    ]
}

/// The CLAP that `STEREOFX_COMPARE` names, if it does.
pub fn other_build() -> Option<impl Fn() -> Clap> {
    // SAFETY: it is a build of our own plugin.
    let library = unsafe { libloading::Library::new(std::env::var_os("STEREOFX_COMPARE")?) };
    let library: &'static _ =
        Box::leak(Box::new(library.expect("STEREOFX_COMPARE must name a StereoFX.clap")));
    Some(move || Clap::from_library(library))
}

pub fn print() {
    let (noise, other_build) = (signal::pink(RATE, PACKET as f64 / RATE, 1), other_build());
    let (silence, fast) = (noise.map(|_, _| (0.0, 0.0)), Stereo { rate: 192_000.0, ..noise.clone() });
    let late = rig::mono::doubled(&noise, 0.52);
    let usual = Calls {
        load: &Clap::bundled,
        sound: &noise,
        frames: BLOCK,
        offset_frames: 0,
        is_in_place: true,
        moving: |_| false,
    };
    let mut copies = [[0.0; BLOCK]; 2];
    let copy: Process = Box::new(move |_, channels| {
        copies.iter_mut().zip(channels).for_each(|(copy, channel)| black_box(copy).copy_from_slice(channel));
    });

    let mut rows = vec![
        ("Plain copy of the buffers", usual.timed(copy)),
        ("extrastereo", peers::ffmpeg("extrastereo", &noise)),
        ("stereowiden", peers::ffmpeg("stereowiden", &noise)),
        ("crossfeed", peers::ffmpeg("crossfeed", &noise)),
        ("libbs2b", peers::libbs2b(&noise)),
    ];
    // Each row of another build follows ours, under the same name.
    let mut others = other_build.iter().flat_map(|load| our_rows(Calls { load, ..usual }, &silence, &fast));
    rows.extend(
        our_rows(usual, &silence, &fast).into_iter().flat_map(|row| [Some(row), others.next()]).flatten(),
    );
    rows.extend(newer_rows(usual, &late));
    // The rows take turns, so that a busy moment on the machine touches all alike. A tail ends within the first.
    let rounds: Vec<Vec<f64>> = (0..ROUNDS).map(|_| rows.iter_mut().map(|row| row.1()).collect()).collect();
    let costs: Vec<(&str, f64)> = rows
        .iter()
        .enumerate()
        .map(|(i, row)| (row.0, median(rounds.iter().map(|round| round[i]))))
        .collect();
    let cost_of = |name: &str| costs.iter().find(|row| row.0 == name).expect(name).1;

    println!("\nNanoseconds per stereo frame");
    for builds in costs.chunk_by(|a, b| a.0 == b.0) {
        let (name, cost) = builds[0];
        print!("  {name:<34}{cost:7.2}");
        if let Some((_, other_cost)) = builds.get(1) {
            print!("   {:+5.1} % on the other build", 100.0 * (cost / other_cost - 1.0));
        }
        if let Some(&(_, other, limit)) = LIMITS.iter().find(|limit| limit.0 == name) {
            let ratio = cost / cost_of(other);
            let verdict = if ratio <= limit { "meets" } else { "MISSES" };
            if limit < 1.0 {
                print!("   {:.2} x as fast as {other} ({verdict} {:.1})", ratio.recip(), limit.recip());
            } else {
                print!("   {ratio:.2} x the cost of {other} ({verdict} {limit})");
            }
        }
        if let Some(&(_, without, limit)) = MAPPING_LIMITS.iter().find(|limit| limit.0 == name) {
            let ratio = (cost - cost_of(without)) / cost_of("libbs2b");
            print!(
                "   adds {ratio:.2} x the cost of libbs2b ({} {limit})",
                if ratio <= limit { "meets" } else { "MISSES" }
            );
        }
        println!();
    }
}
