//! The editor, in a window of the host's.

use std::ffi::CStr;
use std::time::{Duration, Instant};

use clap_sys::ext::gui::*;

use super::{Clap, call};
use crate::screen::Window;
use crate::signal::Stereo;

const API: &CStr = if cfg!(windows) { CLAP_WINDOW_API_WIN32 } else { CLAP_WINDOW_API_X11 };

impl Clap {
    fn gui(&self) -> &'static clap_plugin_gui {
        self.extension(CLAP_EXT_GUI)
    }

    /// Returns whether it opened.
    pub fn open_editor(&mut self, window: &Window, scale: f64) -> bool {
        self.embed_editor(window, scale) && call!(self, self.gui(), show)
    }

    /// The same without `show`.
    pub fn embed_editor(&mut self, window: &Window, scale: f64) -> bool {
        if !call!(self, self.gui(), create, API.as_ptr(), false) {
            return false;
        }
        self.scale_editor(scale);
        window.resize(self.editor_size());
        let parent = clap_window {
            api: API.as_ptr(),
            specific: clap_window_handle { ptr: window.handle() as *mut _ },
        };
        call!(self, self.gui(), set_parent, &parent)
    }

    /// Returns whether the editor took it.
    pub fn scale_editor(&mut self, scale: f64) -> bool {
        call!(self, self.gui(), set_scale, scale)
    }

    /// Each parameter and action that was chosen from the host's entries in a menu.
    pub fn performed(&self) -> Vec<(u32, u32)> {
        self.host.performed.lock().unwrap().clone()
    }

    pub fn close_editor(&mut self) {
        call!(self, self.gui(), destroy);
    }

    pub fn editor_size(&self) -> [u32; 2] {
        let [mut width, mut height] = [0; 2];
        assert!(call!(self, self.gui(), get_size, &mut width, &mut height));
        [width, height]
    }

    /// Resizes to the nearest size that the editor accepts.
    pub fn resize_editor(&mut self, window: &Window, [mut width, mut height]: [u32; 2]) {
        assert!(call!(self, self.gui(), adjust_size, &mut width, &mut height));
        window.resize([width, height]);
        assert!(call!(self, self.gui(), set_size, width, height));
    }

    /// Plays noise until `is_done`.
    pub fn perform_until(&mut self, window: &Window, what: &str, is_done: impl Fn(&mut Self) -> bool) {
        crate::programs::serve_until(
            what,
            || (),
            || {
                self.perform(window, &crate::signal::white(48_000.0, 0.05, 1));
                is_done(self)
            },
        );
    }

    /// Plays in real time, and serves the editor meanwhile.
    pub fn perform(&mut self, window: &Window, sound: &Stereo) {
        let started = Instant::now();
        for step in 0..(sound.seconds() * 100.0) as u32 {
            self.play(&sound.between(f64::from(step) / 100.0, f64::from(step + 1) / 100.0));
            crate::screen::serve();
            if let Some(size) = self.host.wanted_size.lock().unwrap().take() {
                window.resize(size);
            }
            std::thread::sleep((Duration::from_millis(10) * (step + 1)).saturating_sub(started.elapsed()));
        }
    }
}
