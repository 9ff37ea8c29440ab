//! What the window's thread runs: it shows the view, and keeps the window's size and the saved zoom in step.

use std::sync::Arc;
use std::time::{Duration, Instant};

use baseview::{HandlerError, WindowSize};
use egui::{Context, FullOutput, TextureOptions, Ui, ViewportCommand};
use glow::HasContext;
use nice_plug::editor::dpi::NativeSize;
use nice_plug_egui::{App, Frame, KeyCapture, RepaintNotifier};

use super::changes::Changes;
use super::host_keys::HostKeys;
use super::screen_reader::{Inbox, ScreenReader};
use super::size::{self, Sizing};
use crate::dsp::Timing;
use crate::editor::access::Keys;
use crate::editor::canvas::SIZE;
use crate::editor::view::View;
use crate::editor::{prepare, theme};
use crate::parameters::session::Session;
#[allow(unused_imports, reason = "the patched window has these methods itself")]
use crate::patched::methods::*;
use crate::wake::Wake;

/// If the window has not got the size that it asked for within this time, it asks once more. Ardour lets it shrink
/// only at the second request.
const PATIENCE: Duration = Duration::from_millis(250);
/// A host may take the focus for so long after its window has been activated, as Ardour does.
const ACTIVATION_S: f32 = 1.0;

pub struct Painter {
    view: View,
    sizing: Arc<Sizing>,
    repaint: RepaintNotifier,
    keys: HostKeys,
    call_main_thread: Option<Wake>,
    /// The saved zoom that the window has, or has asked for.
    zoom: Option<f32>,
    first_asked_at: Option<Instant>,
    /// The session and the choice of timing, as they were when the host was last told that they had changed.
    saved: (Session, Option<Timing>),
    changes: Option<Changes>,
    screen_reader: Option<ScreenReader>,
    /// Whether the window has been told to take the focus from the host's, since it was last shown.
    follows_host_focus: bool,
    /// When the window last got the focus, unless the user has handed that back.
    focused_at: Option<Instant>,
}

impl Painter {
    pub fn new(
        view: View,
        sizing: Arc<Sizing>,
        repaint: RepaintNotifier,
        keys: HostKeys,
        call_main_thread: Option<Wake>,
    ) -> Self {
        let saved = (sizing.parameters.session().clone(), sizing.parameters.timing.chosen());
        Self {
            view,
            sizing,
            repaint,
            keys,
            call_main_thread,
            zoom: None,
            first_asked_at: None,
            saved,
            changes: None,
            screen_reader: None,
            follows_host_focus: false,
            focused_at: None,
        }
    }

    /// Decides which keys the editor keeps from the host, and moves the system's focus as typing, a dialog, a menu and keyboard
    /// control need it.
    fn share_the_keyboard(&mut self, ui: &Ui, frame: &mut Frame) {
        let (is_typing, access) = (self.view.is_typing(), &mut self.view.access);
        self.keys.take(is_typing, access.keys());
        frame.set_key_capture(if is_typing { KeyCapture::CaptureAll } else { KeyCapture::IgnoreAll });
        let is_attended = ui.input(|input| {
            input.pointer.has_pointer() || input.pointer.time_since_last_click() < ACTIVATION_S
        });
        if ui.input(|input| input.events.contains(&egui::Event::WindowFocused(true))) {
            self.focused_at = Some(Instant::now());
        }
        self.focused_at = self.focused_at.filter(|_| !access.hands_back);
        let has_just_come = self.focused_at.is_some_and(|at| at.elapsed().as_secs_f32() < ACTIVATION_S);
        // Ardour keeps Return and Escape for itself if they come to its own window.
        let wants_keys = is_typing || access.keys() == Keys::Escape || egui::Popup::is_any_open(ui);
        let lacks_focus = ((wants_keys && is_attended) || (access.is_on() && has_just_come))
            && !frame.baseview_window().has_focus();
        let follows = access.is_on() || lacks_focus;
        if std::mem::replace(&mut self.follows_host_focus, follows) != follows || lacks_focus {
            frame.baseview_window().follow_host_focus(follows);
        }
        if std::mem::take(&mut access.hands_back) {
            frame.baseview_window().give_focus_back();
        }
    }

    /// Calls the host's main thread. With the patches, that thread then marks the project as changed if a saved field
    /// has.
    fn tell_host(&self) {
        if let Some(call_main_thread) = &self.call_main_thread {
            call_main_thread();
        }
    }
}

fn renderer(frame: &Frame) -> Result<String, HandlerError> {
    let Some(context) = frame.baseview_window().gl_context() else { return Ok(String::new()) };
    // SAFETY: the context belongs to this thread, and is current during the call.
    unsafe {
        context.make_current()?;
        let name = frame.gl().get_parameter_string(glow::RENDERER);
        context.make_not_current()?;
        Ok(name)
    }
}

/// Has egui's textures read without interpolation. Letters lie on whole pixels and need none, and a software renderer
/// would interpolate for every fill too.
struct NearestTexels;

impl egui::Plugin for NearestTexels {
    fn debug_name(&self) -> &'static str {
        "nearest texels"
    }

    fn output_hook(&mut self, _: &Context, output: &mut FullOutput) {
        for change in output.textures_delta.set.values_mut().flatten() {
            change.options = TextureOptions::NEAREST;
        }
    }
}

impl App for Painter {
    fn build(&mut self, context: Context, frame: &mut Frame) -> Result<(), HandlerError> {
        context.add_plugin(self.keys.clone());
        let inbox = Inbox::new(self.repaint.clone());
        context.add_plugin(inbox.clone());
        context.add_plugin(NearestTexels);
        prepare(&context);
        let renderer = renderer(frame)?;
        self.view.pace_for(&renderer);
        self.changes = Changes::for_renderer(&renderer);
        self.view.eq.set_window(frame.baseview_window().platform_handle());
        self.view.room.chooser.window = Some(frame.baseview_window().platform_handle());
        self.view.meters.map.saver.window = Some(frame.baseview_window().platform_handle());
        self.screen_reader = ScreenReader::new(frame.baseview_window(), inbox);
        // The clear colour reaches the screen as it is, with no gamma applied.
        let [red, green, blue, _] = theme::CARD.to_normalized_gamma_f32();
        frame.set_clear_color(egui::Rgba::from_rgb(red, green, blue));
        frame.set_key_capture(KeyCapture::IgnoreAll);
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        self.view.access.has_screen_reader =
            self.screen_reader.as_ref().is_some_and(ScreenReader::is_listening);
        self.view.show(ui);
        if let Some(reader) = &mut self.screen_reader {
            reader.update(frame.baseview_window(), ui, &mut self.view.access);
        }
        self.share_the_keyboard(ui, frame);
        let parameters = &self.sizing.parameters;
        if *parameters.session() != self.saved.0 || parameters.timing.chosen() != self.saved.1 {
            self.saved = (parameters.session().clone(), parameters.timing.chosen());
            self.tell_host();
        }

        let (size, zoom) = (frame.baseview_window().size(), self.sizing.parameters.zoom());
        self.sizing.note_scale(size);
        let is_new = self.zoom.replace(zoom) != Some(zoom);
        let is_overdue = self.first_asked_at.take_if(|at| at.elapsed() >= PATIENCE).is_some();
        if (is_new || is_overdue) && size::zoom_for(size.logical, zoom) != zoom {
            self.first_asked_at = is_new.then(Instant::now);
            self.sizing.want_saved_size();
            ui.send_viewport_cmd(ViewportCommand::InnerSize((SIZE * zoom).round()));
            self.tell_host();
        }
        if let Some(at) = self.first_asked_at {
            ui.request_repaint_after(PATIENCE.saturating_sub(at.elapsed()));
        }
    }

    crate::patched::trait_method! {
        fn visibility_changed(&mut self, context: &Context, is_visible: bool) {
            self.keys.take(false, Default::default());
            self.follows_host_focus &= !is_visible;
            self.changes.iter_mut().for_each(Changes::forget);
            self.view.set_visible(context, is_visible);
        }
    }

    crate::patched::trait_method! {
        fn takes_key(&self, key: egui::Key, modifiers: egui::Modifiers) -> bool {
            self.view.access.keys().has(key, modifiers)
        }
    }

    crate::patched::trait_method! {
        fn draws_over_last_picture(&mut self, output: &mut FullOutput) -> bool {
            self.changes.as_mut().is_some_and(|changes| changes.cut_down(output))
        }
    }

    fn resized(&mut self, size: WindowSize) {
        self.changes.iter_mut().for_each(Changes::forget);
        if self.sizing.note_scale(size) {
            self.zoom = None;
        } else if self.zoom.is_some() {
            self.zoom = self
                .sizing
                .update(NativeSize::from_size(size.physical.into(), size.scale_factor))
                .or(self.zoom);
        }
        self.repaint.request_repaint();
    }
}
