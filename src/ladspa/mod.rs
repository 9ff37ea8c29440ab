//! The Headphones effect as the LADSPA plugin `hp`. This is the only hand-written C interface.

#[cfg(target_os = "linux")]
mod desktop;

use std::ffi::{CStr, c_char, c_int, c_ulong, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;

use crate::dsp::parts::CHUNK;
use crate::dsp::settings::Id;
use crate::{Engine, Mode, Settings};

/// The plugin's LADSPA ID, which is "SFX" in ASCII. It is not registered, but none of the 342 plugins in Debian's
/// common sets has it.
const UNIQUE_ID: c_ulong = 0x53_46_58;
const HARD_REAL_TIME: c_int = 0x4;

const INPUT: c_int = 0x1;
const OUTPUT: c_int = 0x2;
const CONTROL: c_int = 0x4;
const AUDIO: c_int = 0x8;

const BOUNDED: c_int = 0x3;
const LOGARITHMIC: c_int = 0x10;
const INTEGER: c_int = 0x20;
const DEFAULT_MINIMUM: c_int = 0x40;
const DEFAULT_LOW: c_int = 0x80;
const DEFAULT_MIDDLE: c_int = 0xC0;
const DEFAULT_MAXIMUM: c_int = 0x140;

/// The port's default for Output, at which a loud master does not clip in a host that writes integers.
const DEFAULT_OUTPUT_DB: f32 = -7.0;

#[repr(C)]
#[derive(Clone, Copy)]
struct Hint {
    flags: c_int,
    min: f32,
    max: f32,
}

struct Port {
    id: Id,
    name: &'static CStr,
    hint: Hint,
}

const fn port(id: Id, name: &'static CStr, flags: c_int, min: f32, max: f32) -> Port {
    Port { id, name, hint: Hint { flags, min, max } }
}

/// LADSPA can place a default only at an end, a quarter or the middle of a range. So each range is the
/// part of the plugin's own that puts the default there. Hosts take controls by position: only ever append,
/// and end with a port that cannot be zero.
const CONTROLS: [Port; 13] = [
    port(Id::Model, c"Model", BOUNDED | INTEGER | DEFAULT_MINIMUM, 0.0, 3.0),
    // Adaptive Center is an integer port and not a toggle, because GStreamer starts a toggle off whatever its
    // default.
    port(Id::AdaptiveCenter, c"Adaptive Center", BOUNDED | INTEGER | DEFAULT_MAXIMUM, 0.0, 1.0),
    port(Id::Room, c"Room", BOUNDED | DEFAULT_LOW, 0.0, 100.0),
    port(Id::SpeakerAngle, c"Speaker Angle", BOUNDED | LOGARITHMIC | DEFAULT_MIDDLE, 15.0, 60.0),
    port(Id::Output, c"Output", BOUNDED | DEFAULT_MIDDLE, -24.0, 10.0),
    port(Id::RoomSize, c"Room Size", BOUNDED | DEFAULT_MIDDLE, 0.0, 80.0),
    port(Id::LankilaCutoff, c"Lankila Cutoff", BOUNDED | DEFAULT_LOW, 400.0, 2000.0),
    port(Id::LankilaDepth, c"Lankila Depth", BOUNDED | DEFAULT_MIDDLE, 2.0, 20.0),
    port(Id::Center, c"Center", BOUNDED | DEFAULT_MIDDLE, 0.0, 40.0),
    port(Id::BauerCutoff, c"Bauer Cutoff", BOUNDED | DEFAULT_LOW, 300.0, 1900.0),
    port(Id::BauerFeed, c"Bauer Feed", BOUNDED | DEFAULT_LOW, 1.0, 15.0),
    port(Id::ShelfDepth, c"Shelf Depth", BOUNDED | DEFAULT_LOW, 0.0, 24.0),
    port(Id::ShelfCutoff, c"Shelf Cutoff", BOUNDED | DEFAULT_MIDDLE, 100.0, 2000.0),
];
const AUDIO_PORTS: [(&CStr, c_int); 4] =
    [(c"Left In", INPUT), (c"Right In", INPUT), (c"Left Out", OUTPUT), (c"Right Out", OUTPUT)];
const PORTS: usize = AUDIO_PORTS.len() + CONTROLS.len();

/// The ports as the three parallel arrays that LADSPA wants.
const COLUMNS: ([c_int; PORTS], [*const c_char; PORTS], [Hint; PORTS]) = {
    let (mut kinds, mut names) = ([INPUT | CONTROL; PORTS], [ptr::null(); PORTS]);
    let mut hints = [Hint { flags: 0, min: 0.0, max: 0.0 }; PORTS];
    let mut i = 0;
    while i < PORTS {
        if let Some(control) = i.checked_sub(AUDIO_PORTS.len()) {
            (names[i], hints[i]) = (CONTROLS[control].name.as_ptr(), CONTROLS[control].hint);
        } else {
            (names[i], kinds[i]) = (AUDIO_PORTS[i].0.as_ptr(), AUDIO | AUDIO_PORTS[i].1);
        }
        i += 1;
    }
    (kinds, names, hints)
};

#[repr(C)]
#[derive(Clone, Copy)]
struct Descriptor {
    unique_id: c_ulong,
    label: *const c_char,
    properties: c_int,
    name: *const c_char,
    maker: *const c_char,
    copyright: *const c_char,
    port_count: c_ulong,
    port_kinds: &'static [c_int; PORTS],
    port_names: &'static [*const c_char; PORTS],
    port_hints: &'static [Hint; PORTS],
    implementation_data: *mut c_void,
    instantiate: extern "C" fn(*const Descriptor, c_ulong) -> Option<Box<Instance>>,
    connect_port: extern "C" fn(Option<&mut Instance>, c_ulong, *mut f32),
    activate: extern "C" fn(Option<&mut Instance>),
    run: unsafe extern "C" fn(Option<&mut Instance>, c_ulong),
    run_adding: *const c_void,
    set_run_adding_gain: *const c_void,
    deactivate: *const c_void,
    cleanup: extern "C" fn(Option<Box<Instance>>),
}

// SAFETY: the descriptor is never written, and its pointers are null or lead to constants.
unsafe impl Sync for Descriptor {}

static DESCRIPTOR: Descriptor = Descriptor {
    unique_id: UNIQUE_ID,
    label: c"hp".as_ptr(),
    properties: HARD_REAL_TIME,
    name: c"StereoFX Headphones".as_ptr(),
    maker: c"StereoFX".as_ptr(),
    copyright: c"MIT".as_ptr(),
    port_count: PORTS as c_ulong,
    port_kinds: &COLUMNS.0,
    port_names: &COLUMNS.1,
    port_hints: &COLUMNS.2,
    implementation_data: ptr::null_mut(),
    instantiate,
    connect_port,
    activate,
    run,
    run_adding: ptr::null(),
    set_run_adding_gain: ptr::null(),
    deactivate: ptr::null(),
    cleanup,
};

#[unsafe(no_mangle)]
extern "C" fn ladspa_descriptor(index: c_ulong) -> Option<&'static Descriptor> {
    match index {
        0 => Some(&DESCRIPTOR),
        #[cfg(target_os = "linux")]
        1 => desktop::descriptor(),
        _ => None,
    }
}

struct Instance {
    engine: Engine,
    /// Each control's value, indexed by `Id`. A control whose port is unconnected, left out or NaN keeps what is
    /// here.
    numbers: [f32; Id::ALL.len()],
    ports: [*mut f32; PORTS],
    #[cfg(target_os = "linux")]
    limiter: Option<crate::dsp::parts::Limiter>,
}

extern "C" fn instantiate(_: *const Descriptor, sample_rate_hz: c_ulong) -> Option<Box<Instance>> {
    let instance = catch_unwind(|| {
        let engine = Engine::new(sample_rate_hz as f64).inspect_err(|error| eprintln!("{error}")).ok()?;
        let settings =
            Settings { mode: Mode::Headphones, output_db: DEFAULT_OUTPUT_DB, ..Settings::default() };
        Some(Box::new(Instance::new(engine, &settings)))
    });
    instance.ok().flatten()
}

extern "C" fn connect_port(instance: Option<&mut Instance>, port: c_ulong, location: *mut f32) {
    if let Some(port) = instance.and_then(|instance| instance.ports.get_mut(port as usize)) {
        *port = location;
    }
}

extern "C" fn activate(instance: Option<&mut Instance>) {
    if let Some(instance) = instance {
        instance.engine.reset();
    }
}

/// # Safety
/// Each connected control must point to one sample, and each audio port to `frames` of them.
unsafe extern "C" fn run(instance: Option<&mut Instance>, frames: c_ulong) {
    if let Some(instance) = instance {
        // SAFETY: the host promises for the ports what `Instance::run` asks.
        let _ = catch_unwind(AssertUnwindSafe(|| unsafe { instance.run(frames as usize) }));
    }
}

extern "C" fn cleanup(instance: Option<Box<Instance>>) {
    drop(instance);
}

impl Instance {
    fn new(engine: Engine, settings: &Settings) -> Self {
        Self {
            engine,
            numbers: Id::ALL.map(|id| settings.number(id)),
            ports: [ptr::null_mut(); PORTS],
            #[cfg(target_os = "linux")]
            limiter: None,
        }
    }

    /// # Safety
    /// As for [`run`].
    unsafe fn run(&mut self, frames: usize) {
        let (audio, controls) = self.ports.split_at(AUDIO_PORTS.len());
        // SAFETY: each control's pointer is null, or leads to one sample.
        let values: [f32; CONTROLS.len()] =
            std::array::from_fn(|i| *unsafe { controls[i].as_ref() }.unwrap_or(&f32::NAN));
        // ecasound ignores the defaults, and fills up what the user gave with zeros.
        let given = values.iter().rposition(|&value| value != 0.0).map_or(0, |last| last + 1);
        for (port, &value) in CONTROLS.iter().zip(&values[..given]).filter(|(_, value)| !value.is_nan()) {
            self.numbers[port.id as usize] = value;
        }
        self.engine.set(&Settings::from_numbers(|id| self.numbers[id as usize]));

        // Any two ports may share a buffer, so the audio goes through a copy.
        for start in (0..frames).step_by(CHUNK) {
            let (mut channels, length) = ([[0.0; CHUNK]; 2], CHUNK.min(frames - start));
            for (input, channel) in audio[..2].iter().zip(&mut channels).filter(|(port, _)| !port.is_null()) {
                // SAFETY: `start + length` is within the port's `frames`.
                unsafe { input.add(start).copy_to(channel.as_mut_ptr(), length) };
            }
            let [left, right] = &mut channels;
            self.engine.process(&mut left[..length], &mut right[..length]);
            #[cfg(target_os = "linux")]
            self.limiter
                .iter_mut()
                .for_each(|limiter| limiter.process(&mut left[..length], &mut right[..length]));
            for (output, channel) in audio[2..].iter().zip(&channels).filter(|(port, _)| !port.is_null()) {
                // SAFETY: `start + length` is within the port's `frames`.
                unsafe { output.add(start).copy_from(channel.as_ptr(), length) };
            }
        }
    }
}
