//! The editor as hosts see it: opening, sizing and closing its window.
//!
//! nice-plug-egui has a wrapper for this, but it can neither save the size nor tell us of the closing.

use std::error::Error;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

use baseview::{HandlerError, Window, WindowSize};
use egui::{Context, Ui, ViewportCommand, vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{
    Editor, EditorHandle, HostCallbacks, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor,
};
use nice_plug::prelude::{AtomicF32, PluginApi, nice_error};
use nice_plug_egui::{App, EguiWindow, EguiWindowSettings, Frame, KeyCapture};

use super::canvas::{SIZE, zoom_to_fit};
use super::outbox::Outbox;
use super::view::View;
use super::{Shared, theme};
use crate::meter::Wake;
use crate::plugin::parameters::{ZOOM_RANGE, clamp_zoom};

#[derive(Clone)]
pub struct StereoEditor {
    shared: Shared,
    /// The screen's, as last seen.
    scale: Arc<AtomicF32>,
}

fn logical_size(zoom: f32) -> LogicalSize<f32> {
    LogicalSize::new((SIZE.x * zoom).round(), (SIZE.y * zoom).round())
}

/// The zoom for a window of this size. Sizes are whole pixels, so `present` stays if it is that close.
fn zoom_for(size: LogicalSize<f64>, present: f32) -> f32 {
    let zoom = clamp_zoom(zoom_to_fit(vec2(size.width as f32, size.height as f32)));
    if (zoom - present).abs() * SIZE.y < 1.0 { present } else { zoom }
}

impl StereoEditor {
    pub fn new(shared: Shared) -> Self {
        Self { shared, scale: Arc::new(AtomicF32::new(1.0)) }
    }

    fn zoom(&self) -> f32 {
        self.shared.parameters.zoom()
    }

    /// Returns whether the scale is new.
    fn note_scale(&self, size: WindowSize) -> bool {
        self.scale.swap(size.scale_factor as f32, Relaxed) != size.scale_factor as f32
    }

    fn zoom_for(&self, size: NativeSize<u32>) -> f32 {
        let scale = self.scale.load(Relaxed).into();
        zoom_for(size.to_physical(scale).to_logical(scale), self.zoom())
    }

    fn size_at(&self, zoom: f32) -> NativeSize<u32> {
        NativeSize::from_size(logical_size(zoom).into(), self.scale.load(Relaxed).into())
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
        let (host, call_main_thread) = host.map(adapt).unzip();
        // On Linux the window has a thread of its own, and VST3 allows edits only on the host's.
        let needs_main_thread = cfg!(target_os = "linux") && context.plugin_api() == PluginApi::Vst3;
        let parameters = self.shared.parameters.clone();
        let outbox = Outbox::new(context, parameters, call_main_thread.filter(|_| needs_main_thread));

        // The window opens at the size that the host was told. If the screen's scale then proves to be
        // another, the first picture asks for the right size.
        let settings = EguiWindowSettings::new()
            .with_title("StereoFX")
            .with_size(self.size())
            .with_parent(parent.as_ref())
            .with_wait_for_parent(wait_for_parent)
            .with_fallback_scale_factor(fallback_scale)
            .with_repaint_notifier(self.shared.repaint.clone());
        let app = Painter { editor: self.clone(), view: View::new(&self.shared, outbox.clone()), zoom: None };
        let window = EguiWindow::create_with_host(settings, app, host).inspect_err(|error| {
            nice_error!("The editor cannot open, but the sound is not affected: {error}")
        })?;
        self.note_scale(window.size());
        Ok(SpawnedEditor { handle: Handle { editor: self.clone(), outbox }, window })
    }

    fn size(&self) -> NativeSize<u32> {
        self.size_at(self.zoom())
    }

    fn resize_hint(&self) -> ResizeHint {
        let [smallest, largest] = ZOOM_RANGE.map(|zoom| Some(logical_size(zoom)));
        let hint = ResizeHint::RESIZABLE.with_min_max_logical_size(smallest, largest);
        ResizeHint { preserve_aspect_ratio: true, ..hint.with_aspect_ratio(SIZE.x as u32, SIZE.y as u32) }
    }

    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the caller makes the same promise.
        unsafe { baseview::assume_standalone_in_process() };
    }
}

/// nice-plug's callbacks, in baseview's terms.
fn adapt(host: HostMethods) -> (baseview::host::Host, Wake) {
    struct Callbacks(Box<dyn HostCallbacks>);
    impl baseview::host::HostCallbacks for Callbacks {
        fn request_resize(&mut self, size: WindowSize) -> Result<(), HandlerError> {
            self.0.request_resize(size.physical.into(), size.scale_factor).map_err(HandlerError::from_boxed)
        }

        fn destroyed(&mut self) {
            self.0.destroyed();
        }
    }

    struct Caller(Wake);
    impl baseview::host::HostMainThreadCaller for Caller {
        fn call_main_thread(&mut self) {
            self.0();
        }
    }

    let caller = Mutex::new(host.main_thread_caller);
    let call: Wake =
        Arc::new(move || caller.lock().unwrap_or_else(PoisonError::into_inner).call_main_thread());
    let adapted = baseview::host::Host::new().with_callbacks(Callbacks(host.callbacks));
    (adapted.with_main_thread(Caller(call.clone())), call)
}

/// Runs on the window's thread, and keeps the window's size and the saved zoom in step.
struct Painter {
    editor: StereoEditor,
    view: View,
    /// The saved zoom that the window has, or has asked for.
    zoom: Option<f32>,
}

impl App for Painter {
    fn build(&mut self, context: Context, frame: &mut Frame) -> Result<(), HandlerError> {
        theme::install(&context);
        frame.set_clear_color(theme::BACKGROUND.into());
        frame.set_key_capture(KeyCapture::IgnoreAll);
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        self.view.show(ui);
        frame.set_key_capture(if self.view.is_typing() {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::IgnoreAll
        });

        let (size, zoom) = (frame.baseview_window().size(), self.editor.zoom());
        self.editor.note_scale(size);
        let is_off = zoom_for(size.logical, zoom) != zoom
            || size.logical.width + 1.0 < logical_size(zoom).width.into();
        if self.zoom.replace(zoom) != Some(zoom) && is_off {
            ui.send_viewport_cmd(ViewportCommand::InnerSize((SIZE * zoom).round()));
        }
    }

    fn resized(&mut self, size: WindowSize) {
        if self.editor.note_scale(size) {
            self.zoom = None;
        } else if let Some(zoom) = &mut self.zoom {
            *zoom = zoom_for(size.logical, *zoom);
            self.editor.shared.parameters.set_zoom(*zoom);
        }
        self.editor.shared.repaint.request_repaint();
    }
}

pub struct Handle {
    editor: StereoEditor,
    outbox: Arc<Outbox>,
}

impl EditorHandle for Handle {
    type Window = Window;
    type Error = baseview::Error;

    fn run_until_closed(window: Window) -> Result<(), Self::Error> {
        window.run_until_closed()
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Window) -> Result<(), Self::Error> {
        window.set_parent(&parent)
    }

    fn show(&self, window: &Window) -> Result<(), Self::Error> {
        window.show().inspect(|()| self.editor.shared.repaint.request_repaint())
    }

    fn hide(&self, window: &Window) -> Result<(), Self::Error> {
        window.hide()
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Window) -> Result<(), Self::Error> {
        window.resize(size)?;
        self.editor.shared.parameters.set_zoom(self.editor.zoom_for(size));
        Ok(())
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &Window) -> Option<NativeSize<u32>> {
        Some(self.editor.size_at(self.editor.zoom_for(size)))
    }

    fn set_fallback_scale_factor(&self, scale: f64, window: &Window) -> Result<(), Self::Error> {
        window.suggest_fallback_scale_factor(scale)?;
        self.editor.note_scale(window.size());
        Ok(())
    }

    fn host_main_thread_callback(&self, window: &Window) {
        self.outbox.deliver();
        window.host_main_thread_callback();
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
