//! Measured Room: plays a response in place of Room and the crossfeed.
//!
//! ```text
//! output = new(fade·input) + (1 - fade)·old(input)
//! ```
//!
//! So a new response never meets an edge, which each of its reflections would repeat as a click.

use crate::dsp::engine::UnsupportedSampleRate;
use crate::dsp::parts::{Convolver, Fade, Stage, Start, add_scaled, copy_of};
use crate::dsp::{RoomResponse, Settings};

/// A [`RoomResponse`] that is ready to play at one sample rate. Making and dropping one are not for an audio thread.
pub struct MeasuredRoom {
    pub(crate) sample_rate_hz: f64,
    convolver: Box<Convolver>,
}

impl MeasuredRoom {
    /// Prepares the response for an [`Engine`](crate::Engine) at this sample rate.
    pub fn new(response: &RoomResponse, sample_rate_hz: f64) -> Result<Self, UnsupportedSampleRate> {
        UnsupportedSampleRate::refuse(sample_rate_hz)?;
        Ok(Self { sample_rate_hz, convolver: Box::new(Convolver::new(&response.paths_at(sample_rate_hz))) })
    }
}

pub struct Measured {
    sounding: Option<MeasuredRoom>,
    leaving: Option<MeasuredRoom>,
    /// The room that is next, or else one that is done with and must not be freed here.
    spare: Option<MeasuredRoom>,
    is_spare_next: bool,
    is_changing: bool,
    fade: Fade,
}

impl Measured {
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let Some(new) = &mut self.sounding else { return };
        if self.fade.is_done() {
            return new.convolver.process(left, right);
        }
        let (frames, mut fade, [mut old_left, mut old_right]) =
            (left.len(), self.fade, [copy_of(left), copy_of(right)]);
        { fade }.apply(left);
        self.fade.apply(right);
        new.convolver.process(left, right);
        if let Some(old) = self.leaving.as_mut().filter(|_| self.is_changing) {
            let (old_left, old_right) = (&mut old_left[..frames], &mut old_right[..frames]);
            old.convolver.process(old_left, old_right);
            fade.fade_out(old_left, old_right);
            add_scaled(left, old_left, 1.0);
            add_scaled(right, old_right, 1.0);
        }
    }

    /// Takes the room that is to sound next, and returns one that is no longer needed.
    pub fn exchange(&mut self, room: MeasuredRoom) -> Option<MeasuredRoom> {
        self.is_spare_next = true;
        self.spare.replace(room)
    }

    fn take_next(&mut self) {
        self.spare =
            std::mem::replace(&mut self.leaving, std::mem::replace(&mut self.sounding, self.spare.take()));
        self.is_spare_next = false;
    }
}

impl Stage for Measured {
    fn new(sample_rate_hz: f64) -> Self {
        let fade = Fade::feed(sample_rate_hz);
        Self { sounding: None, leaving: None, spare: None, is_spare_next: false, is_changing: false, fade }
    }

    fn amount(settings: &Settings) -> f32 {
        settings.measured_room.into()
    }

    fn reset(&mut self, start: Start) {
        if self.is_spare_next {
            self.take_next();
        }
        self.sounding.iter_mut().for_each(|room| room.convolver.reset());
        self.is_changing = false;
        self.fade.reset(start);
    }

    fn tick(&mut self) {
        if self.is_spare_next && self.fade.is_done() {
            self.reset(Start::MidStream);
            self.is_changing = true;
        }
    }
}
