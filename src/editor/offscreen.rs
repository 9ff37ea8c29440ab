//! The editor without a window, for the tests and the benchmark: it is laid out and tessellated, not drawn.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use egui::{Context, Event, RawInput, ViewportId, ViewportOutput};
use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::prelude::*;

use super::canvas::WHOLE;
use super::view::View;
use super::window::outbox::{Edit, Outbox};
use super::{Repaint, Shared, in_order, theme};
use crate::Engine;
use crate::dsp::settings::Id;
use crate::meter::{self, Tap};
use crate::parameters::Parameters;

/// Applies each edit at once, and keeps a list of them.
pub(super) struct Host {
    parameters: Arc<Parameters>,
    pub edits: Mutex<Vec<(Id, Edit)>>,
}

impl Host {
    fn note(&self, parameter: ParamPtr, edit: Edit) {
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
        // SAFETY: `note` found it among the parameters that `self` keeps alive.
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
    engine: Engine,
    tap: Tap,
    time_s: f64,
}

impl Default for Offscreen {
    fn default() -> Self {
        Self::with_data_folder(None)
    }
}

impl Offscreen {
    /// With the user's presets in this folder.
    pub fn with_data_folder(data_folder: Option<PathBuf>) -> Self {
        let (repaint, context) = (Repaint::default(), Context::default());
        let (tap, feed) = meter::tap(repaint.as_wake());
        let mut shared = Shared::new(Arc::new(Parameters::new(repaint.as_wake())), feed, repaint);
        shared.library.data_folder = data_folder;
        theme::install(&context);
        in_order::install(&context);
        let host = Arc::new(Host { parameters: shared.parameters.clone(), edits: Mutex::default() });
        let outbox = Outbox::new(GuiContext::new(host.clone()), shared.parameters.clone(), None);
        Self {
            view: View::new(&shared, outbox.clone()),
            #[cfg(test)]
            outbox,
            context,
            host,
            engine: Engine::new(48_000.0).unwrap(),
            tap,
            time_s: 0.0,
        }
    }

    /// Processes audio, as the audio thread would between two pictures.
    pub fn play(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.engine.set(&self.host.parameters.sounding());
        self.engine.process_probed(left, Some(right), &mut self.tap);
    }

    /// Builds one picture, and returns whether the editor asks for another.
    pub fn picture(&mut self) -> bool {
        self.picture_after(Vec::new()).repaint_delay < Duration::MAX
    }

    pub(super) fn picture_after(&mut self, events: Vec<Event>) -> ViewportOutput {
        self.time_s += 1.0 / 60.0;
        let input =
            RawInput { screen_rect: Some(WHOLE), time: Some(self.time_s), events, ..RawInput::default() };
        let mut output = self.context.run_ui(input, |ui| self.view.show(ui));
        output.textures_delta.clear();
        std::hint::black_box(self.context.tessellate(output.shapes, output.pixels_per_point));
        output.viewport_output.remove(&ViewportId::ROOT).expect("the editor has one viewport")
    }
}
