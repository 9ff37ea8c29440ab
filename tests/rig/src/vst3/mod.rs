//! A VST3 host. It unloads the library when it is dropped.

mod audio;
mod callbacks;
mod menu;
mod state;
#[cfg(any(target_os = "linux", windows))]
mod view;

use std::ffi::c_void;
use std::ptr::null_mut;

use audio::AudioThread;
pub use audio::Lane;
pub use callbacks::{Edit, Host, Notice};
use libloading::Library;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

use crate::{blank, host_id};

/// `GetPluginFactory`.
pub type Entry = unsafe extern "system" fn() -> *mut c_void;

const CLASS_ID: TUID = vst3::uid(0x5374_6572, 0x656f_4658, 0x2d49_6d61, 0x6765_7231);
/// What a host calls after loading the library, and before unloading it.
const DOORS: [&[u8]; 2] = if cfg!(windows) {
    [b"InitDll", b"ExitDll"]
} else if cfg!(target_os = "macos") {
    [b"bundleEntry", b"bundleExit"]
} else {
    [b"ModuleEntry", b"ModuleExit"]
};

/// The fields are in the order in which they must go.
pub struct Vst3 {
    /// Grants each wish for another size and takes it back at once, as Ardour does with a smaller one.
    pub keeps_size: bool,
    #[cfg(any(target_os = "linux", windows))]
    view: Option<(ComPtr<IPlugView>, crate::screen::Window)>,
    audio: Option<AudioThread>,
    processor: ComPtr<IAudioProcessor>,
    controller: ComPtr<IEditController>,
    component: ComPtr<IComponent>,
    pub host: ComWrapper<Host>,
    module: Option<Module>,
}

struct Module(Library);

impl Drop for Module {
    fn drop(&mut self) {
        // SAFETY: every object from the library has been released.
        unsafe { self.0.get::<unsafe extern "C" fn() -> bool>(DOORS[1]).unwrap()() };
    }
}

impl Vst3 {
    pub fn new(entry: Entry) -> Self {
        Self::in_host(entry, "rig")
    }

    fn in_host(entry: Entry, name: &'static str) -> Self {
        let host = ComWrapper::new(Host::new(name));
        // SAFETY: it is our own plugin, and the calls are in the order that the VST3 documentation gives.
        unsafe {
            let (factory, mut made) =
                (ComPtr::<IPluginFactory>::from_raw(entry().cast()).unwrap(), null_mut());
            factory.createInstance(CLASS_ID.as_ptr().cast(), IComponent::IID.as_ptr().cast(), &mut made);
            let component = ComPtr::<IComponent>::from_raw(made.cast()).expect("the class ID has changed");
            assert_eq!(component.initialize(host.as_com_ref::<FUnknown>().unwrap().as_ptr()), kResultOk);
            let controller = component.cast::<IEditController>().unwrap();
            controller.setComponentHandler(host.as_com_ref::<IComponentHandler>().unwrap().as_ptr());
            Self {
                keeps_size: false,
                #[cfg(any(target_os = "linux", windows))]
                view: None,
                audio: None,
                processor: component.cast().unwrap(),
                controller,
                component,
                host,
                module: None,
            }
        }
    }

    /// From the VST3 that `cargo xtask bundle` wrote.
    pub fn bundled() -> Self {
        Self::bundled_in("rig")
    }

    /// In a host that gives this name.
    pub fn bundled_in(host: &'static str) -> Self {
        let library = crate::load_bundled("vst3");
        // SAFETY: the symbols have these types. Where the door takes no argument, one more does no harm.
        let entry = unsafe {
            library.get::<unsafe extern "C" fn(*mut c_void) -> bool>(DOORS[0]).unwrap()(null_mut());
            *library.get::<Entry>(b"GetPluginFactory").unwrap()
        };
        let mut plugin = Self::in_host(entry, host);
        plugin.module = Some(Module(library));
        plugin
    }

    /// The name of the parameter with this index, and whether it is a list.
    pub fn parameter(&self, index: usize) -> Option<(String, bool)> {
        let mut info: ParameterInfo = blank();
        // SAFETY: the controller is alive.
        (unsafe { self.controller.getParameterInfo(index as i32, &mut info) } == kResultOk).then(|| {
            let name = String::from_utf16_lossy(&info.title).trim_end_matches('\0').to_owned();
            (name, info.flags & ParameterInfo_::ParameterFlags_::kIsList != 0)
        })
    }

    pub fn position(&self, id: &str) -> f64 {
        // SAFETY: the controller is alive.
        unsafe { self.controller.getParamNormalized(host_id(id)) }
    }

    /// Tells the controller alone, as a host's own slider does first.
    pub fn set_position(&self, id: &str, position: f64) {
        // SAFETY: the controller is alive.
        assert_eq!(unsafe { self.controller.setParamNormalized(host_id(id), position) }, kResultOk);
    }

    /// Settings are written `mode=Widen widen_delay=30`.
    pub fn set(&mut self, settings: &str) {
        for (id, typed) in settings.split_whitespace().map(|setting| setting.split_once('=').expect(setting))
        {
            let (mut text, mut position) = (Vec::from_iter(typed.encode_utf16().chain([0])), 0.0);
            // SAFETY: the controller is alive, and the text ends in a zero.
            let result = unsafe {
                self.controller.getParamValueByString(host_id(id), text.as_mut_ptr(), &mut position)
            };
            assert_eq!(result, kResultOk, "{id}={typed}");
            self.set_position(id, position);
        }
    }

    /// From inside the next edit, the host takes its handler away.
    pub fn leave_at_the_next_edit(&self) {
        *self.host.leaves.lock().unwrap() = Some(self.controller.clone());
    }

    pub fn edits(&self) -> Vec<Edit> {
        self.host.edits.lock().unwrap().clone()
    }
}

impl Drop for Vst3 {
    /// An open editor's view is only released, as by a host that removes the plugin without closing it.
    fn drop(&mut self) {
        self.deactivate();
        // SAFETY: the component is alive and no longer active.
        unsafe { self.component.terminate() };
    }
}
