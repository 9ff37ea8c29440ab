//! The window's size, as the saved zoom times the screen's scale.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use baseview::WindowSize;
use egui::vec2;
use nice_plug::editor::ResizeHint;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::prelude::AtomicF32;

use crate::editor::canvas::{SIZE, zoom_to_fit};
use crate::parameters::{Parameters, ZOOM_RANGE, clamp_zoom};

/// A size that arrives this soon after the editor asked for one is the host's answer, not the user's choice.
/// It is not saved, so that a size which the host refuses is there at the next opening.
const ANSWER_TIME: Duration = Duration::from_millis(500);

/// Ardour on macOS makes the window 8 by 6 points larger than it was asked to. If that were saved, the editor would
/// grow at each opening.
const HOSTS_MARGIN: f64 = 8.5;

pub struct Sizing {
    pub parameters: Arc<Parameters>,
    /// The screen's scale, as it was last seen.
    scale: AtomicF32,
    /// The window wants the saved size, and the host has not been asked yet.
    is_wanted: AtomicBool,
    wanted_at: Mutex<Option<Instant>>,
}

fn logical_size(zoom: f32) -> LogicalSize<f32> {
    LogicalSize::new((SIZE.x * zoom).round(), (SIZE.y * zoom).round())
}

/// The zoom for a window of this size. Sizes are whole pixels, so `present` stays if it is that close.
pub fn zoom_for(size: LogicalSize<f64>, present: f32) -> f32 {
    let zoom = zoom_to_fit(vec2(size.width as f32, size.height as f32));
    if (zoom - present).abs() * SIZE.y < 1.0 { present } else { zoom }
}

pub fn hint() -> ResizeHint {
    let [smallest, largest] = ZOOM_RANGE.map(|zoom| Some(logical_size(zoom)));
    let hint = ResizeHint::RESIZABLE.with_min_max_logical_size(smallest, largest);
    ResizeHint { preserve_aspect_ratio: true, ..hint.with_aspect_ratio(SIZE.x as u32, SIZE.y as u32) }
}

impl Sizing {
    pub fn new(parameters: Arc<Parameters>) -> Self {
        Self { parameters, scale: AtomicF32::new(1.0), is_wanted: false.into(), wanted_at: None.into() }
    }

    pub fn want_saved_size(&self) {
        *self.wanted_at.lock().unwrap_or_else(PoisonError::into_inner) = Some(Instant::now());
        self.is_wanted.store(true, Relaxed);
    }

    pub fn take_wanted_size(&self) -> Option<NativeSize<u32>> {
        self.is_wanted.swap(false, Relaxed).then(|| self.saved())
    }

    /// Saves the zoom for a size that the window has been given. Returns that zoom, unless the size was only the
    /// host's answer to a request.
    pub fn update(&self, size: NativeSize<u32>) -> Option<f32> {
        let wanted_at = *self.wanted_at.lock().unwrap_or_else(PoisonError::into_inner);
        let saved = self.saved();
        let has_margin = |given: u32, saved: u32| {
            (0.0..HOSTS_MARGIN * self.scale()).contains(&(f64::from(given) - f64::from(saved)))
        };
        let is_saved = has_margin(size.width, saved.width) && has_margin(size.height, saved.height);
        let zoom = if is_saved { self.parameters.zoom() } else { self.nearest_zoom(size) };
        wanted_at
            .is_none_or(|at| at.elapsed() > ANSWER_TIME)
            .then_some(zoom)
            .inspect(|&zoom| self.parameters.set_zoom(zoom))
    }

    pub fn scale(&self) -> f64 {
        self.scale.load(Relaxed).into()
    }

    /// Notes the screen's scale, and returns whether it is new.
    pub fn note_scale(&self, size: WindowSize) -> bool {
        self.scale.swap(size.scale_factor as f32, Relaxed) != size.scale_factor as f32
    }

    pub fn nearest_zoom(&self, size: NativeSize<u32>) -> f32 {
        clamp_zoom(zoom_for(size.to_physical(self.scale()).to_logical(self.scale()), self.parameters.zoom()))
    }

    pub fn at(&self, zoom: f32) -> NativeSize<u32> {
        NativeSize::from_size(logical_size(zoom).into(), self.scale())
    }

    pub fn saved(&self) -> NativeSize<u32> {
        self.at(self.parameters.zoom())
    }
}
