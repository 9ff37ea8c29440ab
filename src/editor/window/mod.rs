//! The editor as hosts see it: opening, sizing and closing its window.
//!
//! nice-plug-egui has a wrapper for this, but it can neither save the size nor tell us of the closing.

mod changes;
mod host;
mod host_keys;
pub mod host_menu;
pub mod outbox;
mod painter;
mod screen_reader;
mod size;

use std::error::Error;
use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{
    Editor, EditorHandle, HostMethods, Modifiers, ParentWindowHandle, ResizeHint, SpawnedEditor,
    VirtualKeyCode,
};
use nice_plug::prelude::{PluginApi, nice_error};
use nice_plug_egui::{EguiWindow, EguiWindowSettings, GraphicsConfig, RepaintNotifier};

use super::view::View;
use super::{Repaint, Shared};
use crate::meter::Feed;
use crate::parameters::Parameters;
use host::Host;
use host_keys::HostKeys;
use host_menu::HostMenu;
use outbox::Outbox;
use painter::Painter;
use size::Sizing;

/// On Windows there is no window until there is a parent, and the scale until then is a placeholder.
const SCALE_COMES_WITH_PARENT: bool = cfg!(windows);
/// Whether the window runs on a thread of its own, as on Linux. Elsewhere it runs on the host's main thread.
const HAS_OWN_THREAD: bool = cfg!(target_os = "linux");

pub struct StereoEditor {
    shared: Shared,
    sizing: Arc<Sizing>,
}

impl StereoEditor {
    pub fn new(parameters: Arc<Parameters>, feed: Feed, repaint: Repaint) -> Self {
        Self {
            sizing: Arc::new(Sizing::new(parameters.clone())),
            shared: Shared::new(parameters, feed, repaint),
        }
    }
}

impl Editor for StereoEditor {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let (host, sizing, repaint) =
            (host.map(Host::new), self.sizing.clone(), self.shared.repaint.notifier.clone());
        let call_main_thread = host.as_ref().map(|host| host.call_main_thread.clone());
        // VST3 allows no edits from the window's own thread.
        let for_edits =
            call_main_thread.clone().filter(|_| HAS_OWN_THREAD && context.plugin_api() == PluginApi::Vst3);
        let menu = HostMenu::new(
            context.clone(),
            self.shared.parameters.clone(),
            call_main_thread.clone(),
            repaint.clone(),
        );
        let outbox = Outbox::new(context, self.shared.parameters.clone(), for_edits);

        // The window opens at the size that the host was told. If the screen's scale then proves to be
        // another, the first picture asks for the right size.
        let settings = EguiWindowSettings::new()
            .with_title("StereoFX")
            .with_size(self.size())
            // Flat colours need no dither, and a software renderer pays for it in every pixel.
            .with_graphics_config(GraphicsConfig { dithering: false, ..GraphicsConfig::default() })
            .with_parent(parent.as_ref())
            .with_wait_for_parent(wait_for_parent)
            .with_fallback_scale_factor(fallback_scale)
            .with_repaint_notifier(repaint.clone());
        let view = View::new(&self.shared, outbox.clone(), menu.clone());
        let keys = HostKeys::default();
        let app = Painter::new(view, sizing.clone(), repaint.clone(), keys.clone(), call_main_thread);
        let window = EguiWindow::create_with_host(
            settings,
            app,
            host.as_ref().map(|host| host.for_baseview(sizing.clone())),
        )
        .inspect_err(|error| nice_error!("The editor cannot open, but the sound is not affected: {error}"))?;
        if !wait_for_parent || !SCALE_COMES_WITH_PARENT {
            sizing.note_scale(window.size());
        }
        Ok(SpawnedEditor {
            handle: Handle { sizing, repaint, outbox, menu, keys },
            window: Window(window, host),
        })
    }

    fn size(&self) -> NativeSize<u32> {
        self.sizing.saved()
    }

    fn track_info_updated(&self, info: nice_plug::plugin::TrackInfo) {
        info.name().clone_into(&mut self.shared.parameters.track_name());
    }

    fn resize_hint(&self) -> ResizeHint {
        size::hint()
    }

    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the caller promises that the plugin runs as a program of its own, which is what baseview asks.
        unsafe { baseview::assume_standalone_in_process() };
    }
}

pub struct Window(baseview::Window, Option<Host>);

pub struct Handle {
    sizing: Arc<Sizing>,
    repaint: RepaintNotifier,
    outbox: Arc<Outbox>,
    menu: Arc<HostMenu>,
    keys: HostKeys,
}

impl EditorHandle for Handle {
    type Window = Window;
    type Error = baseview::Error;

    fn run_until_closed(window: Window) -> Result<(), Self::Error> {
        window.0.run_until_closed()
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Window) -> Result<(), Self::Error> {
        window.0.set_parent(&parent)?;
        if SCALE_COMES_WITH_PARENT {
            self.sizing.note_scale(window.0.size());
        }
        // Not every CLAP host goes on to call `show`.
        self.show(window)
    }

    fn show(&self, window: &Window) -> Result<(), Self::Error> {
        window.0.show().inspect(|()| self.repaint.request_repaint())
    }

    fn hide(&self, window: &Window) -> Result<(), Self::Error> {
        window.0.hide()
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Window) -> Result<(), Self::Error> {
        // Ardour repeats the present size for as long as another is saved.
        if size.to_physical(self.sizing.scale()) != window.0.size().physical {
            window.0.resize(size)?;
            self.sizing.update(size);
        }
        Ok(())
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &Window) -> Option<NativeSize<u32>> {
        Some(self.sizing.at(self.sizing.nearest_zoom(size)))
    }

    fn set_fallback_scale_factor(&self, scale: f64, window: &Window) -> Result<(), Self::Error> {
        window.0.suggest_fallback_scale_factor(scale)?;
        if !SCALE_COMES_WITH_PARENT {
            self.sizing.note_scale(window.0.size());
        }
        Ok(())
    }

    fn host_main_thread_callback(&self, Window(window, host): &Window) {
        self.outbox.deliver();
        self.menu.serve();
        window.host_main_thread_callback();
        // baseview tells the host only once the window has changed, which the window that Ardour puts round it does
        // not allow.
        if let Some((host, size)) =
            host.as_ref().zip(self.sizing.take_wanted_size()).filter(|_| HAS_OWN_THREAD)
        {
            // A host that refuses keeps the size it has, and the editor draws to fit that.
            let _ = host.ask_for_size(size.into(), self.sizing.scale());
        }
    }

    fn on_virtual_key_from_host(&self, code: VirtualKeyCode, is_down: bool, held: Modifiers) -> bool {
        let is_taken = self.keys.offer(code, is_down, held);
        self.repaint.request_repaint_with(is_taken);
        is_taken
    }

    // The parameters wake the window themselves.
    fn param_value_changed(&self, _: &str, _: f32) {}

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.outbox.close();
    }
}
