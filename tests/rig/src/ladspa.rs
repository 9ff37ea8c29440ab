//! A LADSPA host, written from `ladspa.h`.

use std::ffi::{CStr, c_char, c_int, c_ulong, c_void};

pub type Handle = *mut c_void;

#[repr(C)]
pub struct Hint {
    pub flags: c_int,
    pub min: f32,
    pub max: f32,
}

#[repr(C)]
pub struct Descriptor {
    pub unique_id: c_ulong,
    label: *const c_char,
    pub properties: c_int,
    name_maker_and_copyright: [*const c_char; 3],
    port_count: c_ulong,
    port_kinds: *const c_int,
    port_names: *const *const c_char,
    port_hints: *const Hint,
    implementation_data: *mut c_void,
    pub instantiate: unsafe extern "C" fn(*const Descriptor, c_ulong) -> Handle,
    pub connect_port: unsafe extern "C" fn(Handle, c_ulong, *mut f32),
    pub activate: unsafe extern "C" fn(Handle),
    pub run: unsafe extern "C" fn(Handle, c_ulong),
    optional: [*const c_void; 3],
    pub cleanup: unsafe extern "C" fn(Handle),
}

impl Descriptor {
    pub fn label(&self) -> &str {
        // SAFETY: a descriptor's strings are static.
        unsafe { CStr::from_ptr(self.label) }.to_str().unwrap()
    }

    /// Each port's name, kind and hint.
    pub fn ports(&self) -> impl Iterator<Item = (&str, c_int, &Hint)> {
        // SAFETY: the three arrays are static, and have `port_count` entries.
        (0..self.port_count as usize).map(|i| unsafe {
            (
                CStr::from_ptr(*self.port_names.add(i)).to_str().unwrap(),
                *self.port_kinds.add(i),
                &*self.port_hints.add(i),
            )
        })
    }
}

impl Hint {
    pub fn default_value(&self) -> f32 {
        let share = match self.flags & 0x3c0 {
            place @ 0x40..=0x140 => (place / 0x40 - 1) as f32 / 4.0,
            other => panic!("no default in {other:#x}"),
        };
        let is_logarithmic = self.flags & 0x10 != 0;
        if is_logarithmic {
            self.min * (self.max / self.min).powf(share)
        } else {
            self.min + share * (self.max - self.min)
        }
    }
}
