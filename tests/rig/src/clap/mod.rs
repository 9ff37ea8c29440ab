//! A CLAP host. One thread plays both parts, and tells the plugin which one it is playing.

mod audio;
mod callbacks;
#[cfg(any(target_os = "linux", windows))]
mod gui;
mod parameters;
mod state;

use std::ffi::{CStr, CString, c_char};
use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;

pub use audio::Event;
use callbacks::Host;
pub use callbacks::Offer;
pub use clap_sys::entry::clap_plugin_entry as Entry;
use clap_sys::ext::audio_ports_config::*;
use clap_sys::ext::latency::*;
use clap_sys::ext::render::*;
use clap_sys::ext::tail::*;
use clap_sys::factory::plugin_factory::*;
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
pub use parameters::Parameter;

use crate::blank;
use crate::signal::Stereo;

/// Calls a function of the plugin, or of one of its extensions.
macro_rules! call {
    ($clap:expr, $table:expr, $function:ident $(, $argument:expr)*) => {{
        let (plugin, function) = ($clap.plugin, $table.$function.unwrap());
        // SAFETY: the plugin lives as long as the `Clap`, and each caller passes what `clap.h` asks for.
        unsafe { function(plugin $(, $argument)*) }
    }};
}
use call;

pub struct Clap {
    plugin: &'static clap_plugin,
    host: Box<Host>,
    is_active: bool,
    /// Inputs and outputs.
    channels: [u32; 2],
    /// What the plugin has sent: the kind of CLAP event, the parameter, and its value if it has one.
    pub received: Vec<(u16, u32, f64)>,
    /// The song position of the next block in seconds, while the host plays. Each block moves it on.
    pub position_s: Option<f64>,
    /// Whether the transport that gives that position is stopped.
    pub is_stopped: bool,
    pub tempo: Option<f64>,
    /// A frame of the next block, before its other events, and the position in seconds that the transport jumps to there.
    pub jump: Option<(usize, f64)>,
    rate: f64,
}

// SAFETY: CLAP lets any one thread at a time be the audio thread, and the host's own state is synchronised.
unsafe impl Send for Clap {}

fn text(chars: &[c_char]) -> String {
    String::from_utf8(chars.iter().map(|&c| c as u8).take_while(|&c| c != 0).collect()).unwrap()
}

impl Clap {
    pub fn new(entry: &'static Entry) -> Self {
        Self::in_host(entry, Host::new(Offer::Everything, c"rig"))
    }

    fn in_host(entry: &'static Entry, host: Box<Host>) -> Self {
        // SAFETY: the calls and their order are those of `entry.h`, and `host` outlives the plugin.
        Self::create(host, |host| unsafe {
            assert!(entry.init.unwrap()(CString::default().as_ptr()));
            let factory =
                &*entry.get_factory.unwrap()(CLAP_PLUGIN_FACTORY_ID.as_ptr()).cast::<clap_plugin_factory>();
            factory.create_plugin.unwrap()(factory, host, c"stereofx.stereofx".as_ptr()).as_ref().unwrap()
        })
    }

    /// A plugin that has no entry. A program can export only one, and the tests link StereoFX's.
    pub fn without_entry(create: impl FnOnce(&clap_host) -> &'static clap_plugin) -> Self {
        Self::create(Host::new(Offer::Everything, c"rig"), create)
    }

    fn create(host: Box<Host>, create: impl FnOnce(&clap_host) -> &'static clap_plugin) -> Self {
        let plugin = create(&host.raw);
        let clap = Self {
            plugin,
            host,
            is_active: false,
            channels: [2, 2],
            received: Vec::with_capacity(4096),
            position_s: None,
            is_stopped: false,
            tempo: None,
            jump: None,
            rate: 0.0,
        };
        assert!(call!(clap, plugin, init));
        clap
    }

    /// From the CLAP that `cargo xtask bundle` wrote.
    pub fn bundled() -> Self {
        Self::bundled_in(Offer::Everything)
    }

    pub fn bundled_in(offer: Offer) -> Self {
        Self::bundled_with(Host::new(offer, c"rig"))
    }

    /// In a host that gives this name.
    pub fn bundled_as(name: &'static CStr) -> Self {
        Self::bundled_with(Host::new(Offer::Everything, name))
    }

    fn bundled_with(host: Box<Host>) -> Self {
        static LIBRARY: OnceLock<libloading::Library> = OnceLock::new();
        Self::in_library(LIBRARY.get_or_init(|| crate::load_bundled("clap")), host)
    }

    /// From another build of the plugin.
    pub fn from_library(library: &'static libloading::Library) -> Self {
        Self::in_library(library, Host::new(Offer::Everything, c"rig"))
    }

    fn in_library(library: &'static libloading::Library, host: Box<Host>) -> Self {
        // SAFETY: the symbol has this type, and the library stays loaded.
        Self::in_host(unsafe { &**library.get::<*const Entry>(b"clap_entry").unwrap() }, host)
    }

    /// Set as in [`Self::set`], and active.
    pub fn with(mut self, settings: &str, rate: f64) -> Self {
        self.set(settings);
        assert!(self.activate(rate));
        self
    }

    pub fn activate(&mut self, rate: f64) -> bool {
        self.deactivate();
        self.rate = rate;
        self.is_active = call!(self, self.plugin, activate, rate, 1, 1 << 20);
        let has_started =
            self.is_active && callbacks::as_audio_thread(|| call!(self, self.plugin, start_processing));
        if has_started && cfg!(target_os = "macos") {
            self.process_nothing();
        }
        has_started
    }

    pub fn deactivate(&mut self) {
        if std::mem::take(&mut self.is_active) {
            callbacks::as_audio_thread(|| call!(self, self.plugin, stop_processing));
            call!(self, self.plugin, deactivate);
        }
    }

    pub fn stop_and_start_processing(&mut self) {
        callbacks::as_audio_thread(|| {
            call!(self, self.plugin, stop_processing);
            assert!(call!(self, self.plugin, start_processing));
        });
    }

    /// How often the plugin has said that the project needs saving.
    pub fn dirty_marks(&self) -> usize {
        self.host.dirty_marks.load(SeqCst)
    }

    pub fn reset(&mut self) {
        callbacks::as_audio_thread(|| call!(self, self.plugin, reset));
    }

    /// Does what the plugin has asked its main thread to do.
    pub fn idle(&mut self) {
        if self.host.take_callback_request() {
            call!(self, self.plugin, on_main_thread);
        }
    }

    /// Passes edits on without processing, if the plugin has asked for that.
    pub fn flush_if_asked(&mut self) {
        if self.host.wants_flush.swap(false, SeqCst) {
            callbacks::as_audio_thread(|| self.flush(&[]));
        }
    }

    pub fn select_channels(&mut self, inputs: u32, outputs: u32) {
        let configs = self.extension::<clap_plugin_audio_ports_config>(CLAP_EXT_AUDIO_PORTS_CONFIG);
        let mut all = (0..call!(self, configs, count)).map(|i| {
            let mut config = blank();
            assert!(call!(self, configs, get, i, &mut config));
            config
        });
        let wanted =
            all.find(|c| (c.main_input_channel_count, c.main_output_channel_count) == (inputs, outputs));
        assert!(call!(self, configs, select, wanted.expect("such a layout").id));
        self.channels = [inputs, outputs];
    }

    pub fn set_offline(&mut self, is_offline: bool) {
        assert!(call!(self, self.extension::<clap_plugin_render>(CLAP_EXT_RENDER), set, is_offline.into()));
    }

    pub fn latency_frames(&self) -> u32 {
        call!(self, self.extension::<clap_plugin_latency>(CLAP_EXT_LATENCY), get)
    }

    /// How often since the last call the plugin has asked for a restart, and told of a new latency.
    pub fn take_latency_calls(&self) -> [usize; 2] {
        [&self.host.restart_requests, &self.host.latency_notices].map(|count| count.swap(0, SeqCst))
    }

    pub fn tail_frames(&self) -> u32 {
        call!(self, self.extension::<clap_plugin_tail>(CLAP_EXT_TAIL), get)
    }

    fn extension<T>(&self, id: &CStr) -> &'static T {
        let extension = call!(self, self.plugin, get_extension, id.as_ptr());
        assert!(!extension.is_null(), "the plugin lacks {id:?}");
        // SAFETY: each caller pairs the ID with its struct, and uses it only while the plugin lives.
        unsafe { &*extension.cast() }
    }
}

impl Drop for Clap {
    fn drop(&mut self) {
        self.deactivate();
        call!(self, self.plugin, destroy);
    }
}

/// What the bundled CLAP makes of a sound at these settings.
pub fn play(settings: &str, sound: &Stereo) -> Stereo {
    Clap::bundled().with(settings, sound.rate).render(sound, &[], || 512)
}
