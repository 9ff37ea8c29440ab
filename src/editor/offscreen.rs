//! The editor without a window, for the tests and the benchmark: it is laid out and tessellated, not drawn.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use egui::epaint::ClippedShape;
use egui::{Context, Event, PointerButton, Pos2, RawInput, ViewportId, ViewportOutput};
use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::prelude::*;

use super::canvas::WHOLE;
use super::view::View;
use super::window::host_menu::HostMenu;
use super::window::outbox::{Edit, Outbox};
use super::{Repaint, Shared, prepare};
use crate::Engine;
use crate::analysis::song::Cue;
use crate::dsp::settings::Id;
use crate::meter::{self, Tap};
use crate::parameters::Parameters;
use crate::wake::Wake;

/// A host that applies each edit at once, and keeps a list of them.
pub(super) struct Host {
    parameters: Arc<Parameters>,
    pub edits: Mutex<Vec<(Id, Edit)>>,
    /// Stands for whatever goes on while the host is busy with an edit.
    pub before_next_edit: Mutex<Option<Box<dyn FnOnce() + Send>>>,
}

impl Host {
    fn note(&self, parameter: ParamPtr, edit: Edit) {
        let meanwhile = self.before_next_edit.lock().unwrap().take();
        meanwhile.into_iter().for_each(|work| work());
        let id = Id::ALL.into_iter().find(|&id| self.parameters.get(id).as_ptr() == parameter);
        self.edits.lock().unwrap().push((id.unwrap(), edit));
    }
}

impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Standalone
    }

    unsafe fn raw_begin_set_parameter(&self, parameter: ParamPtr) {
        self.note(parameter, Edit::Begin);
    }

    unsafe fn raw_set_parameter_normalized(&self, parameter: ParamPtr, position: f32) {
        self.note(parameter, Edit::Set(position));
        // SAFETY: `note` found the parameter among those that `self` keeps alive.
        unsafe { parameter._internal_set_normalized_value(position) };
    }

    unsafe fn raw_end_set_parameter(&self, parameter: ParamPtr) {
        self.note(parameter, Edit::End);
    }

    fn get_state(&self) -> PluginState {
        unreachable!("the editor changes parameters one by one")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("the editor changes parameters one by one")
    }

    fn request_restart(&self) {}
}

/// The editor at 48 kHz and 60 pictures a second.
pub struct Offscreen {
    pub(super) context: Context,
    pub(super) host: Arc<Host>,
    pub(super) view: View,
    #[cfg(test)]
    pub(super) outbox: Arc<Outbox>,
    pub(super) engine: Engine,
    pub(super) tap: Tap,
    /// Where in the song the next sound is played. It is none as if the host gave no position.
    pub position_frames: Option<i64>,
    time_s: f64,
    pub(super) zoom: f32,
    /// The shapes of the last picture.
    pub(super) shapes: Vec<ClippedShape>,
}

impl Default for Offscreen {
    fn default() -> Self {
        Self::with_data_folder(None)
    }
}

impl Offscreen {
    /// An editor with the user's presets in this folder.
    pub fn with_data_folder(data_folder: Option<PathBuf>) -> Self {
        Self::new(data_folder, None)
    }

    /// With `call_main_thread`, edits wait in the outbox until they are delivered, as in a VST3 on Linux.
    pub(super) fn new(data_folder: Option<PathBuf>, call_main_thread: Option<Wake>) -> Self {
        let (repaint, context) = (Repaint::default(), Context::default());
        let (mut tap, feed) = meter::tap(repaint.as_wake());
        tap.set_sample_rate(48_000.0);
        let mut shared = Shared::new(Arc::new(Parameters::new(repaint.as_wake())), feed, repaint);
        shared.library.data_folder = data_folder;
        shared.parameters.prepare_room_for(48_000.0);
        prepare(&context);
        let host = Arc::new(Host {
            parameters: shared.parameters.clone(),
            edits: Mutex::default(),
            before_next_edit: Mutex::default(),
        });
        let (gui, parameters) = (GuiContext::new(host.clone()), shared.parameters.clone());
        let menu = HostMenu::new(gui.clone(), parameters.clone(), None, shared.repaint.notifier.clone());
        let outbox = Outbox::new(gui, parameters, call_main_thread);
        let mut editor = Self {
            view: View::new(&shared, outbox.clone(), menu),
            #[cfg(test)]
            outbox,
            context,
            host,
            engine: Engine::new(48_000.0).unwrap(),
            tap,
            position_frames: Some(0),
            time_s: 0.0,
            zoom: 1.0,
            shapes: Vec::new(),
        };
        editor.finish_reading();
        editor
    }

    pub(super) fn wait(&mut self, seconds: f32) {
        for _ in 0..(seconds * 60.0) as usize {
            self.picture();
        }
    }

    /// Waits for the user's presets and profiles to be read.
    pub(super) fn finish_reading(&mut self) {
        while self.view.presets.is_busy()
            || self.view.eq.is_busy()
            || self.view.room.is_busy()
            || self.view.access.preference.is_busy()
        {
            self.picture();
        }
        self.wait(0.1);
    }

    /// Waits for the cause and the cures of what has been played, without letting the editor's time pass.
    pub fn finish_examining(&mut self) {
        while self.view.meters.is_examining() {
            std::thread::sleep(Duration::from_millis(1));
            self.view.meters.listen(&self.host.parameters.heard(), self.time_s);
        }
    }

    /// The corners of the widget of this name, if the last picture has it.
    pub fn place(&self, name: &str) -> Option<[[f32; 2]; 2]> {
        // Between pictures, `Context::read_response` answers from the picture before the last.
        let rect =
            self.context.viewport(|it| Some(it.prev_pass.widgets.get(egui::Id::unique(name))?.rect))?;
        Some([rect.min, rect.max].map(Into::into))
    }

    pub(super) fn button(&mut self, pos: Pos2, button: PointerButton, pressed: bool) {
        let modifiers = self.context.input(|input| input.modifiers);
        self.picture_after(vec![Event::PointerMoved(pos)]);
        self.picture_after(vec![Event::PointerButton { pos, button, pressed, modifiers }]);
    }

    /// Clicks the widget of this name, and panics if there is none.
    pub fn click_on(&mut self, name: &str, is_right_click: bool) {
        let [min, max] = self.place(name).unwrap_or_else(|| panic!("{name} is not shown")).map(Pos2::from);
        let button = if is_right_click { PointerButton::Secondary } else { PointerButton::Primary };
        for pressed in [true, false] {
            self.button(min.lerp(max, 0.5), button, pressed);
        }
        self.wait(0.05);
    }

    /// Processes audio, as the audio thread would between two pictures.
    pub fn play(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.host.parameters.room_mail.deliver(&mut self.engine);
        self.engine.set_timed(&self.host.parameters.sounding(), self.host.parameters.timing_in_effect());
        let Self { position_frames, .. } = *self;
        let cue = Cue { position_frames, is_playing: true, lag_frames: self.engine.latency_frames() };
        self.tap.update(cue, left.len());
        self.position_frames = position_frames.map(|frames| frames + left.len() as i64);
        self.engine.process_probed(left, right, &mut self.tap);
    }

    /// Builds one picture, and returns whether the editor asks for another.
    pub fn picture(&mut self) -> bool {
        self.picture_after(Vec::new()).repaint_delay < Duration::MAX
    }

    pub(super) fn picture_after(&mut self, events: Vec<Event>) -> ViewportOutput {
        self.time_s += 1.0 / 60.0;
        let input = RawInput {
            screen_rect: Some(WHOLE * self.zoom),
            time: Some(self.time_s),
            events,
            ..RawInput::default()
        };
        let mut output = self.context.run_ui(input, |ui| self.view.show(ui));
        output.textures_delta.clear();
        if cfg!(test) {
            self.shapes.clone_from(&output.shapes);
        }
        std::hint::black_box(self.context.tessellate(output.shapes, output.pixels_per_point));
        output.viewport_output.remove(&ViewportId::ROOT).expect("the editor has one viewport")
    }
}
