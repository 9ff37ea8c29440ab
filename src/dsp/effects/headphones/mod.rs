//! Headphones: a small room, then a crossfeed that lets each ear hear some of the other channel. Measured Room takes the
//! place of both.
//!
//! Every crossfeed treats left and right alike, so each model is a filter on the mid and one on the side.
//! The models' `process` takes the mid and the side, but for Shelf's, which has nothing to do to the mid.

mod adaptive_center;
mod bauer;
mod lankila;
mod measured;
mod room;
mod shelf;
mod speakers;
mod tail;

use crate::dsp::parts::{Switched, copy_of, stages, to_left_right, to_mid_side};
use crate::dsp::{Mode, Settings};
use bauer::Bauer;
use lankila::Lankila;
use measured::Measured;
pub use measured::MeasuredRoom;
use room::Room;
use shelf::Shelf;
use speakers::Speakers;

stages! {
    pub struct Headphones {
        room: Switched<Room>,
        lankila: Switched<Lankila>,
        bauer: Switched<Bauer>,
        shelf: Switched<Shelf>,
        speakers: Switched<Speakers>,
        measured: Switched<Measured>,
    }

    fn amount(settings: &Settings) -> f32 {
        settings.runs(Mode::Headphones).into()
    }
}

impl Headphones {
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.room.run(left, right, Room::process);
        if self.shelf.is_fully_on() {
            return self.shelf.run(left, right, Shelf::process);
        }
        if !(self.lankila.is_fully_on() || self.bauer.is_fully_on() || self.speakers.is_fully_on()) {
            return self.run_the_rest(left, right);
        }
        to_mid_side(left, right);
        self.lankila.run(left, right, Lankila::process);
        self.bauer.run(left, right, Bauer::process);
        self.speakers.run(left, right, Speakers::process);
        to_left_right(left, right);
    }

    pub fn exchange_room(&mut self, room: MeasuredRoom) -> Option<MeasuredRoom> {
        self.measured.stage.exchange(room)
    }

    /// Runs Measured Room, or the fading models side by side. Their amounts add up to one.
    #[inline(never)]
    fn run_the_rest(&mut self, left: &mut [f32], right: &mut [f32]) {
        if self.measured.is_fully_on() {
            return self.measured.run(left, right, Measured::process);
        }
        let input = [copy_of(left), copy_of(right)];
        to_mid_side(left, right);
        let mid_and_side = [copy_of(left), copy_of(right)];
        self.lankila.add_change(&mid_and_side, [left, right], Lankila::process);
        self.bauer.add_change(&mid_and_side, [left, right], Bauer::process);
        self.speakers.add_change(&mid_and_side, [left, right], Speakers::process);
        to_left_right(left, right);
        self.shelf.add_change(&input, [left, right], Shelf::process);
        self.measured.add_change(&input, [left, right], Measured::process);
    }
}
