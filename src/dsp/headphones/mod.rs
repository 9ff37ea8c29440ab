//! Headphones: a small room, then a crossfeed that lets each ear hear some of the other channel.
//!
//! Every crossfeed treats left and right alike, so each model is a filter on the mid and one on the side.
//! The models' `process` takes the mid and the side.

mod adaptive_center;
mod bauer;
mod lankila;
mod room;
mod shelf;
mod speakers;
mod tail;

use super::parts::{Stage, Start, Switched, copy_of, to_left_right, to_mid_side};
use super::{HeadphoneModel, Settings};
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

    fn set(&mut self, settings: &Settings) {
        self.room.set(settings.room_percent / 100.0, settings);
        self.lankila.set(settings.model == HeadphoneModel::Lankila, settings);
        self.bauer.set(settings.model == HeadphoneModel::Bauer, settings);
        self.shelf.set(settings.model == HeadphoneModel::Shelf, settings);
        self.speakers.set(settings.model == HeadphoneModel::Speakers, settings);
    }

    fn reset(&mut self, start: Start) {
        self.room.reset(start);
        self.lankila.reset(start);
        self.bauer.reset(start);
        self.shelf.reset(start);
        self.speakers.reset(start);
    }

    #[inline(always)]
    fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.room.process(left, right);
        to_mid_side(left, right);
        if self.lankila.switch.is_fully_on() {
            self.lankila.process(left, right);
        } else if self.bauer.switch.is_fully_on() {
            self.bauer.process(left, right);
        } else if self.shelf.switch.is_fully_on() {
            self.shelf.process_inline(left, right);
        } else if self.speakers.switch.is_fully_on() {
            self.speakers.process(left, right);
        } else {
            self.crossfade(left, right);
        }
        to_left_right(left, right);
    }

    #[inline(always)]
    fn tick(&mut self) {
        self.lankila.tick();
    }
}

impl Headphones {
    /// Runs the fading models side by side. Their amounts add up to one.
    fn crossfade(&mut self, mid: &mut [f32], side: &mut [f32]) {
        let input = [copy_of(mid), copy_of(side)];
        self.lankila.add_change(&input, [mid, side]);
        self.bauer.add_change(&input, [mid, side]);
        self.shelf.add_change(&input, [mid, side]);
        self.speakers.add_change(&input, [mid, side]);
    }
}
