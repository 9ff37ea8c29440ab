//! Saving and loading, through streams that move only a few bytes at a time, as CLAP allows.

use std::ffi::c_void;
use std::io::Read;
use std::ptr::from_mut;
use std::slice;

use clap_sys::ext::state::*;
use clap_sys::stream::{clap_istream, clap_ostream};

use super::{Clap, call};

const MOST_BYTES: u64 = 97;

impl Clap {
    pub fn save(&self) -> Vec<u8> {
        unsafe extern "C" fn write(stream: *const clap_ostream, bytes: *const c_void, length: u64) -> i64 {
            let length = length.min(MOST_BYTES);
            // SAFETY: `ctx` is `saved`, and the plugin passes at least `length` bytes.
            unsafe {
                (*(*stream).ctx.cast::<Vec<u8>>())
                    .extend(slice::from_raw_parts(bytes.cast::<u8>(), length as usize))
            };
            length as i64
        }
        let mut saved = Vec::new();
        let stream = clap_ostream { ctx: from_mut(&mut saved).cast(), write: Some(write) };
        assert!(call!(self, self.extension::<clap_plugin_state>(CLAP_EXT_STATE), save, &stream));
        saved
    }

    /// Returns whether the plugin says that it took the state.
    pub fn load(&mut self, mut saved: &[u8]) -> bool {
        unsafe extern "C" fn read(stream: *const clap_istream, room: *mut c_void, length: u64) -> i64 {
            let mut bytes = [0; MOST_BYTES as usize];
            // SAFETY: `ctx` is `saved`, and the plugin has room for `length` bytes.
            unsafe {
                let saved = &mut *(*stream).ctx.cast::<&[u8]>();
                let count = saved.read(&mut bytes[..length.min(MOST_BYTES) as usize]).unwrap();
                room.cast::<u8>().copy_from(bytes.as_ptr(), count);
                count as i64
            }
        }
        let stream = clap_istream { ctx: from_mut(&mut saved).cast(), read: Some(read) };
        call!(self, self.extension::<clap_plugin_state>(CLAP_EXT_STATE), load, &stream)
    }

    /// Loads its own state again, with this text as the headphone profile.
    pub fn load_profile(&mut self, profile: &str) {
        self.load_fields(&[("headphone_eq", profile), ("headphone_eq_name", "A pair")]);
    }

    /// Loads its own state again, with this response for Measured Room.
    pub fn load_response(&mut self, response: &crate::responses::Response) {
        self.load_fields(&[("room_response", &response.to_field()), ("room_response_name", "A room")]);
    }

    /// Loads its own state again, with these fields.
    pub fn load_fields(&mut self, fields: &[(&str, &str)]) {
        let mut state: serde_json::Value = serde_json::from_slice(&self.save()[8..]).unwrap();
        for &(name, value) in fields {
            state["fields"][name] = value.into();
        }
        assert!(self.load_json(&state.to_string()));
    }

    /// Loads JSON, behind the length that a CLAP state starts with.
    pub fn load_json(&mut self, json: &str) -> bool {
        self.load(&[&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat())
    }
}
