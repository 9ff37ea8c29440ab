//! The editor, in a window of the host's.

use std::ffi::c_void;
use std::ptr::null_mut;
use std::time::{Duration, Instant};

use vst3::ComPtr;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::Vst3;
use crate::screen::Window;

const PLATFORM: FIDString = if cfg!(windows) { kPlatformTypeHWND } else { kPlatformTypeX11EmbedWindowID };

impl Vst3 {
    pub fn create_view(&self) -> ComPtr<IPlugView> {
        // SAFETY: the controller is alive.
        unsafe { ComPtr::from_raw(self.controller.createView(ViewType::kEditor)) }.unwrap()
    }

    /// Returns whether it opened.
    pub fn open_editor(&mut self, scale: f32) -> bool {
        self.open_editor_in(Window::open(), scale)
    }

    pub fn open_editor_in(&mut self, window: Window, scale: f32) -> bool {
        let mut size = ViewRect { left: 0, top: 0, right: 0, bottom: 0 };
        // SAFETY: the view is alive, and `host` outlives it.
        unsafe {
            let view = self.create_view();
            view.setFrame(self.host.as_com_ref::<IPlugFrame>().unwrap().as_ptr());
            view.cast::<IPlugViewContentScaleSupport>().unwrap().setContentScaleFactor(scale);
            view.getSize(&mut size);
            window.resize([size.right as u32, size.bottom as u32]);
            let is_open = view.attached(window.handle() as *mut c_void, PLATFORM) == kResultOk;
            self.view = is_open.then_some((view, window));
            is_open
        }
    }

    pub fn close_editor(&mut self) {
        if let Some((view, _window)) = self.view.take() {
            // SAFETY: the view is alive and attached.
            unsafe {
                assert_eq!(view.removed(), kResultOk);
                view.setFrame(null_mut());
            }
        }
    }

    pub fn window(&self) -> &Window {
        &self.view.as_ref().expect("an open editor").1
    }

    /// Runs the host's event loop for a while.
    pub fn idle(&self, seconds: f64) {
        let end = Instant::now() + Duration::from_secs_f64(seconds);
        while Instant::now() < end {
            std::thread::sleep(Duration::from_millis(2));
            self.host.serve();
            if let (Some(mut size), Some((view, window))) = (self.host.take_wanted_size(), &self.view) {
                if self.keeps_size {
                    // SAFETY: the view is alive.
                    unsafe { view.onSize(&mut size) };
                    [size.right, size.bottom] = window.size().map(|length| length as i32);
                }
                window.resize([size.right as u32, size.bottom as u32]);
                // SAFETY: the view is alive.
                unsafe { view.onSize(&mut size) };
            }
        }
    }

    /// Runs the event loop until `is_done`.
    pub fn idle_until(&self, what: &str, is_done: impl Fn(&Self) -> bool) {
        crate::programs::serve_until(what, || self.idle(0.002), || is_done(self));
    }

    /// Runs the event loop until the editor has dealt with the pointer's and the keyboard's events.
    pub fn catch_up(&self) {
        self.window().catch_up(|| self.idle(0.002));
    }

    /// Resizes without asking the editor what it accepts.
    pub fn force_size(&self, [width, height]: [u32; 2]) {
        let (view, window) = self.view.as_ref().unwrap();
        window.resize([width, height]);
        // SAFETY: the view is alive.
        unsafe { view.onSize(&mut ViewRect { left: 0, top: 0, right: width as i32, bottom: height as i32 }) };
    }

    /// Offers the press and release of one of VST3's virtual keys. Returns whether the editor took both.
    pub fn offer_key(&self, code: i16) -> bool {
        let view = &self.view.as_ref().unwrap().0;
        // SAFETY: the view is alive.
        unsafe { [view.onKeyDown(0, code, 0), view.onKeyUp(0, code, 0)] == [kResultOk; 2] }
    }

    /// Returns whether the open editor took it.
    pub fn scale_editor(&self, scale: f32) -> bool {
        let scaled = self.view.as_ref().unwrap().0.cast::<IPlugViewContentScaleSupport>().unwrap();
        // SAFETY: the view is alive.
        unsafe { scaled.setContentScaleFactor(scale) == kResultOk }
    }

    /// Resizes, rescales and closes the editor from another thread. Returns whether it took any of that.
    pub fn call_view_on_another_thread(&self) -> bool {
        let view = self.view.as_ref().unwrap().0.clone();
        let scaled = view.cast::<IPlugViewContentScaleSupport>().unwrap();
        let mut size = ViewRect { left: 0, top: 0, right: 1350, bottom: 870 };
        // SAFETY: the view is alive.
        let calls = move || unsafe {
            scaled.setContentScaleFactor(1.0);
            [view.onSize(&mut size), view.checkSizeConstraint(&mut size), view.removed()]
        };
        std::thread::spawn(calls).join().unwrap().contains(&kResultOk)
    }

    pub fn event_handlers(&self) -> usize {
        self.host.handlers.lock().unwrap().len()
    }
}
