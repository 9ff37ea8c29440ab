//! Headphones: a small room, then a crossfeed that lets each ear hear some of the other channel.
//!
//! Every crossfeed treats left and right alike, so each model is a filter on the mid and one on the side.
//! The models' `process` takes the mid and the side, but for Shelf's, which has nothing to do to the mid.

mod adaptive_center;
mod bauer;
mod lankila;
mod room;
mod shelf;
mod speakers;
mod tail;

use crate::dsp::parts::{Sidechain, Stage, Start, Switched, copy_of, to_left_right, to_mid_side};
use crate::dsp::{Mode, Settings};
use bauer::Bauer;
use lankila::Lankila;
use room::Room;
use shelf::Shelf;
use speakers::Speakers;

pub struct Headphones {
    room: Switched<Room>,
    lankila: Switched<Lankila>,
    bauer: Switched<Bauer>,
    shelf: Switched<Shelf>,
    speakers: Switched<Speakers>,
}

impl Stage for Headphones {
    fn new(sample_rate_hz: f64) -> Self {
        Self {
            room: Switched::new(sample_rate_hz),
            lankila: Switched::new(sample_rate_hz),
            bauer: Switched::new(sample_rate_hz),
            shelf: Switched::new(sample_rate_hz),
            speakers: Switched::new(sample_rate_hz),
        }
    }

    fn amount(settings: &Settings) -> f32 {
        settings.mode.runs(Mode::Headphones).into()
    }

    fn set(&mut self, settings: &Settings) {
        self.room.set(settings);
        self.lankila.set(settings);
        self.bauer.set(settings);
        self.shelf.set(settings);
        self.speakers.set(settings);
    }

    fn reset(&mut self, start: Start) {
        self.room.reset(start);
        self.lankila.reset(start);
        self.bauer.reset(start);
        self.shelf.reset(start);
        self.speakers.reset(start);
    }

    fn process(&mut self, left: &mut [f32], right: &mut [f32], sidechain: &mut Sidechain) {
        self.room.process(left, right, sidechain);
        if self.shelf.is_fully_on() {
            return self.shelf.process(left, right, sidechain);
        }
        if !(self.lankila.is_fully_on() || self.bauer.is_fully_on() || self.speakers.is_fully_on()) {
            return self.crossfade(left, right, sidechain);
        }
        to_mid_side(left, right);
        self.lankila.process(left, right, sidechain);
        self.bauer.process(left, right, sidechain);
        self.speakers.process(left, right, sidechain);
        to_left_right(left, right);
    }

    fn tick(&mut self) {
        self.lankila.tick();
    }
}

impl Headphones {
    /// Runs the fading models side by side. Their amounts add up to one.
    #[inline(never)]
    fn crossfade(&mut self, left: &mut [f32], right: &mut [f32], sidechain: &mut Sidechain) {
        let input = [copy_of(left), copy_of(right)];
        to_mid_side(left, right);
        let mid_and_side = [copy_of(left), copy_of(right)];
        self.lankila.add_change(&mid_and_side, [left, right], sidechain);
        self.bauer.add_change(&mid_and_side, [left, right], sidechain);
        self.speakers.add_change(&mid_and_side, [left, right], sidechain);
        to_left_right(left, right);
        self.shelf.add_change(&input, [left, right], sidechain);
    }
}
