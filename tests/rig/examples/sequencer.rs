//! A stand-in for ALSA's sequencer, to preload into Qtractor, which will not start without one. It has no clients
//! and no events.

#![cfg(target_os = "linux")]

use std::ffi::{c_char, c_int, c_void};

/// Opens only the main connection. The one named "hw" is for watching other clients come and go.
///
/// # Safety
///
/// As for ALSA's function.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn snd_seq_open(handle: *mut *const c_void, name: *const c_char) -> c_int {
    // SAFETY: the caller passes a C string, and room for a handle.
    unsafe {
        if std::ffi::CStr::from_ptr(name) == c"hw" {
            return -1;
        }
        *handle = std::ptr::dangling();
    }
    0
}

macro_rules! answer {
    ($result:literal: $($name:ident)*) => {
        $(#[unsafe(no_mangle)] pub extern "C" fn $name() -> c_int { $result })*
    };
}

answer! { 0:
    snd_seq_alloc_queue snd_seq_client_id snd_seq_close snd_seq_control_queue snd_seq_create_simple_port
    snd_seq_delete_simple_port snd_seq_drain_output snd_seq_drop_input snd_seq_drop_output snd_seq_event_output
    snd_seq_event_output_direct snd_seq_free_queue snd_seq_get_port_info snd_seq_get_queue_status
    snd_seq_get_queue_tempo snd_seq_poll_descriptors snd_seq_poll_descriptors_count snd_seq_remove_events
    snd_seq_set_client_name snd_seq_set_port_info snd_seq_set_queue_tempo snd_seq_set_queue_timer
}

answer! { -1:
    snd_seq_get_any_client_info snd_seq_get_any_port_info snd_seq_query_next_client snd_seq_query_next_port
    snd_seq_query_port_subscribers snd_seq_subscribe_port snd_seq_unsubscribe_port
}
