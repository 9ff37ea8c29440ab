//! A VST3 host for Linux, with what the editor's tests need. It unloads the library when it is dropped.

mod automation;
mod callbacks;

use std::ffi::c_void;
use std::ptr::null_mut;
use std::time::{Duration, Instant};

use automation::AudioThread;
pub use callbacks::Edit;
use callbacks::Host;
use libloading::os::unix::Library;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

use crate::screen::Window;

/// The fields are in the order in which they must go.
pub struct Vst3 {
    /// Grants each wish for another size and takes it back at once, as Ardour does with a smaller one.
    pub keeps_size: bool,
    view: Option<(ComPtr<IPlugView>, Window)>,
    audio: Option<AudioThread>,
    controller: ComPtr<IEditController>,
    component: ComPtr<IComponent>,
    host: ComWrapper<Host>,
    _module: Module,
}

struct Module(Library);

impl Drop for Module {
    fn drop(&mut self) {
        // SAFETY: every object from the library has been released.
        unsafe { self.0.get::<unsafe extern "C" fn() -> bool>(b"ModuleExit").unwrap()() };
    }
}

impl Vst3 {
    /// From the VST3 that `cargo xtask bundle` wrote.
    pub fn bundled() -> Self {
        let file =
            crate::bundled(&format!("StereoFX.vst3/Contents/{}-linux/StereoFX.so", std::env::consts::ARCH));
        let host = ComWrapper::new(Host::default());
        // SAFETY: it is our own plugin, and the calls are in the order that the VST3 documentation gives.
        unsafe {
            let library = Library::new(file).unwrap();
            library.get::<unsafe extern "C" fn(*mut c_void) -> bool>(b"ModuleEntry").unwrap()(null_mut());
            let factory =
                library.get::<unsafe extern "C" fn() -> *mut IPluginFactory>(b"GetPluginFactory").unwrap()();
            let (factory, mut made) = (ComPtr::from_raw(factory).unwrap(), null_mut());
            factory.createInstance(
                b"StereoFX-Imager1".as_ptr().cast(),
                IComponent::IID.as_ptr().cast(),
                &mut made,
            );
            let component = ComPtr::<IComponent>::from_raw(made.cast()).expect("the class ID has changed");
            assert_eq!(component.initialize(host.as_com_ref::<FUnknown>().unwrap().as_ptr()), kResultOk);
            let controller = component.cast::<IEditController>().unwrap();
            controller.setComponentHandler(host.as_com_ref::<IComponentHandler>().unwrap().as_ptr());
            Self {
                keeps_size: false,
                view: None,
                audio: None,
                controller,
                component,
                host,
                _module: Module(library),
            }
        }
    }

    /// Starts an audio thread that moves this parameter in every block.
    pub fn automate(&mut self, id: &str) {
        self.audio = Some(AudioThread::start(self.component.clone(), crate::host_id(id)));
    }

    pub fn position(&self, id: &str) -> f64 {
        // SAFETY: the controller is alive.
        unsafe { self.controller.getParamNormalized(crate::host_id(id)) }
    }

    /// Returns whether it opened.
    pub fn open_editor(&mut self, scale: f32) -> bool {
        let (window, mut size) = (Window::open(), ViewRect { left: 0, top: 0, right: 0, bottom: 0 });
        // SAFETY: the view is alive, and `host` outlives it.
        unsafe {
            let view = ComPtr::from_raw(self.controller.createView(ViewType::kEditor)).unwrap();
            view.setFrame(self.host.as_com_ref::<IPlugFrame>().unwrap().as_ptr());
            view.cast::<IPlugViewContentScaleSupport>().unwrap().setContentScaleFactor(scale);
            view.getSize(&mut size);
            window.resize([size.right as u32, size.bottom as u32]);
            let is_open =
                view.attached(window.id as usize as *mut c_void, kPlatformTypeX11EmbedWindowID) == kResultOk;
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
            self.host.serve_descriptors();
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

    /// Runs the event loop until `is_done`, and fails if that takes more than 20 seconds.
    pub fn idle_until(&self, what: &str, is_done: impl Fn(&Self) -> bool) {
        let started = Instant::now();
        while !is_done(self) {
            assert!(started.elapsed().as_secs() < 20, "waited in vain for {what}");
            self.idle(0.02);
        }
    }

    pub fn edits(&self) -> Vec<Edit> {
        self.host.edits.lock().unwrap().clone()
    }

    pub fn event_handlers(&self) -> usize {
        self.host.handlers.lock().unwrap().len()
    }
}

impl Drop for Vst3 {
    /// An open editor's view is only released, as by a host that removes the plugin without closing it.
    fn drop(&mut self) {
        self.audio = None;
        // SAFETY: the component is alive and no longer active.
        unsafe { self.component.terminate() };
    }
}
