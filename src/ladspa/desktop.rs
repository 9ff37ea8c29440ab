//! The LADSPA plugin `desktop`, for `stereofx desktop`: the whole engine and a limiter. It has no controls, but takes its setup
//! from the library's own folder. A library with no setup beside it does not offer this plugin.

use std::ffi::{CStr, OsStr, c_ulong};
use std::os::unix::ffi::OsStrExt;
use std::panic::catch_unwind;
use std::path::{Path, PathBuf};

use super::{AUDIO_PORTS, DESCRIPTOR, Descriptor, Instance, UNIQUE_ID};
use crate::dsp::parts::Limiter;
use crate::setup::{Setup, folder};

static DESKTOP: Descriptor = Descriptor {
    unique_id: UNIQUE_ID + 1,
    label: c"desktop".as_ptr(),
    name: c"StereoFX Desktop".as_ptr(),
    port_count: AUDIO_PORTS.len() as c_ulong,
    instantiate,
    ..DESCRIPTOR
};

pub fn descriptor() -> Option<&'static Descriptor> {
    own_folder()?.join(folder::SETTINGS).exists().then_some(&DESKTOP)
}

fn own_folder() -> Option<PathBuf> {
    // SAFETY: the struct is pointers, which may be null. `dladdr` leaves in it a name that lasts as long as this library.
    let library = unsafe {
        let mut found: libc::Dl_info = std::mem::zeroed();
        (libc::dladdr((&raw const DESKTOP).cast(), &mut found) != 0)
            .then(|| CStr::from_ptr(found.dli_fname))?
    };
    Some(Path::new(OsStr::from_bytes(library.to_bytes())).parent()?.to_owned())
}

extern "C" fn instantiate(_: *const Descriptor, sample_rate_hz: c_ulong) -> Option<Box<Instance>> {
    let instance = catch_unwind(|| {
        // PipeWire makes a new instance when its rate changes, and is silent if that fails.
        let setup = Setup::read(&own_folder()?).unwrap_or_else(|cause| {
            eprintln!("StereoFX passes the sound unchanged, since {cause}");
            Setup::default()
        });
        let engine = setup.engine(sample_rate_hz as f64).ok()?;
        let limiter = Some(Limiter::new(sample_rate_hz as f64, 1.0));
        Some(Box::new(Instance { limiter, ..Instance::new(engine, &setup.settings) }))
    });
    instance.ok().flatten()
}
