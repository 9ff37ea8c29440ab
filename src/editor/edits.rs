//! Turns what the widgets do into gestures. One is open at a time, and it ends in the first picture that
//! does not renew it, so no widget can leave the host waiting for an end. Whatever ends in one picture is one
//! step for Undo.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::history::{Direction, History, Step};
use super::window::outbox::{Edit, Outbox};
use crate::Settings;
use crate::dsp::settings::{Id, Tag};
use crate::meter::SongMap;
use crate::parameters::correction::Correction;
use crate::parameters::presets::recalled_ids;
use crate::parameters::room::Room;
use crate::parameters::session::AbSides;
use crate::parameters::{Parameter, Parameters};

struct Gesture {
    id: Id,
    start: f32,
    position: f32,
    until_s: f64,
}

pub struct Edits {
    outbox: Arc<Outbox>,
    gesture: Option<Gesture>,
    step: Step,
    history: Arc<Mutex<History>>,
    song_map: SongMap,
}

impl Edits {
    pub fn new(outbox: Arc<Outbox>, history: Arc<Mutex<History>>, song_map: SongMap) -> Self {
        Self { outbox, gesture: None, step: Step::default(), history, song_map }
    }

    pub fn parameters(&self) -> &Parameters {
        &self.outbox.parameters
    }

    /// The parameters, for use while these edits are borrowed.
    pub fn shared_parameters(&self) -> Arc<Parameters> {
        self.outbox.parameters.clone()
    }

    pub fn parameter(&self, id: Id) -> &Parameter {
        self.outbox.parameters.get(id)
    }

    /// Where a control stands, from 0 to 1. This is ahead of the parameter while an edit waits for the host, and
    /// holds against automation during a gesture.
    pub fn position(&self, id: Id) -> f32 {
        let held = self.gesture.as_ref().filter(|gesture| gesture.id == id);
        held.map_or_else(|| self.outbox.position(id), |gesture| gesture.position)
    }

    /// Begins or renews a gesture, which lasts until `until_s` on egui's clock.
    pub fn hold(&mut self, id: Id, position: f32, until_s: f64) {
        let (before, position) = (self.position(id), position.clamp(0.0, 1.0));
        if self.gesture.as_ref().is_none_or(|gesture| gesture.id != id) {
            self.end();
            self.parameters().session().unread.forget(id.control().id);
            self.outbox.send(id, Edit::Begin);
        }
        if position != before {
            self.outbox.send(id, Edit::Set(position));
            if !id.is(Tag::AfterMeters) {
                self.song_map.outdate();
            }
        }
        let start = self.gesture.as_ref().map_or(before, |gesture| gesture.start);
        self.gesture = Some(Gesture { id, start, position, until_s });
    }

    /// Moves a control to a position in one whole gesture, unless it is there already.
    pub fn set(&mut self, id: Id, position: f32) {
        if position != self.position(id) {
            self.hold(id, position, 0.0);
            self.end_by_hand();
        }
    }

    /// Moves a control as [`Self::set`] does, to a position that is recalled. That changes no other control along
    /// with it.
    fn restore(&mut self, id: Id, position: f32) {
        if position != self.position(id) {
            self.hold(id, position, 0.0);
            self.end();
        }
    }

    /// Sets several controls as one step for Undo.
    pub fn set_numbers(&mut self, changes: &[(Id, f32)]) {
        changes.iter().for_each(|&(id, number)| self.restore(id, self.parameter(id).position_of(number)));
    }

    pub fn set_number(&mut self, id: Id, number: f32) {
        self.set(id, self.parameter(id).position_of(number));
    }

    /// Where the controls stand, without modulation.
    pub fn settings(&self) -> Settings {
        Settings::from_numbers(|id| self.parameter(id).number_at(self.position(id)))
    }

    fn is_at(&self, id: Id, settings: &Settings) -> bool {
        (self.position(id) - self.parameter(id).position_of(settings.number(id))).abs() < 1e-5
    }

    /// The controls that recalling these settings would change.
    pub fn differences(&self, settings: &Settings) -> Vec<Id> {
        recalled_ids().filter(|&id| !self.is_at(id, settings)).collect()
    }

    /// Whether recalling these settings would change nothing.
    pub fn matches(&self, settings: &Settings) -> bool {
        recalled_ids().all(|id| self.is_at(id, settings))
    }

    pub fn ab_sides(&self) -> AbSides {
        self.outbox.ab_sides()
    }

    /// Says which preset the live side began from. That is no step for Undo.
    pub fn name_preset(&self, preset: String) {
        self.outbox.send_ab_sides(AbSides { preset, ..self.ab_sides() });
    }

    /// Loads a preset, or the other one of A and B.
    pub fn recall(&mut self, settings: &Settings, sides: AbSides) {
        for id in self.differences(settings) {
            self.restore(id, self.parameter(id).position_of(settings.number(id)));
        }
        let before = self.ab_sides();
        self.outbox.send_ab_sides(sides.clone());
        self.step.ab_sides = (before != sides).then_some([before, sides]);
    }

    pub fn set_correction(&mut self, correction: Option<Arc<Correction>>) {
        let before = self.parameters().session().correction.clone();
        self.parameters().set_correction(correction.clone());
        self.step.correction = Some([before, correction]);
    }

    pub fn set_room(&mut self, room: Option<Arc<Room>>) {
        let before = self.parameters().session().room.clone();
        self.parameters().session().forget_unread_room();
        self.parameters().set_room(room.clone());
        self.song_map.outdate();
        self.step.room = Some([before, room]);
    }

    pub fn can(&self, direction: Direction) -> bool {
        self.history().can(direction)
    }

    pub fn walk(&mut self, direction: Direction) {
        self.let_go();
        let Some(step) = self.history().walk(direction) else { return };
        for (id, positions) in step.positions {
            self.restore(id, positions[direction as usize]);
        }
        if let Some(sides) = step.ab_sides {
            self.outbox.send_ab_sides(sides[direction as usize].clone());
        }
        if let Some(corrections) = step.correction {
            self.parameters().set_correction(corrections[direction as usize].clone());
        }
        if let Some(rooms) = step.room {
            self.set_room(rooms[direction as usize].clone());
        }
        // Undo and Redo make no step of their own.
        self.step = Step::default();
    }

    fn history(&self) -> MutexGuard<'_, History> {
        let mut history = self.history.lock().unwrap_or_else(PoisonError::into_inner);
        history.note_loads(self.parameters().loads());
        history
    }

    /// Ends the gesture, as a step of its own.
    pub fn let_go(&mut self) {
        self.end();
        self.close_step();
    }

    fn close_step(&mut self) {
        let step = std::mem::take(&mut self.step);
        self.history().add(step);
    }

    /// Is called after each picture, and returns whether there is still something to show, end or deliver.
    pub fn finish_picture(&mut self, now_s: f64) -> bool {
        if self.gesture.as_ref().is_some_and(|gesture| gesture.until_s < now_s) {
            self.end_by_hand();
        }
        let has_changed = !self.step.is_empty();
        self.close_step();
        self.outbox.deliver_overdue() || self.gesture.is_some() || has_changed
    }

    /// Ends a gesture that the user has made. Mono Repair does nothing in Minimum, so turning it up also brings
    /// Linear. That waits for the gesture's end, since a host may restart the plugin for it.
    fn end_by_hand(&mut self) {
        let wants_linear =
            self.gesture.as_ref().is_some_and(|it| it.id == Id::MonoRepair && it.position > it.start);
        self.end();
        if wants_linear {
            self.restore(Id::Phase, 1.0);
        }
    }

    fn end(&mut self) {
        if let Some(Gesture { id, start, position, .. }) = self.gesture.take() {
            self.outbox.send(id, Edit::End);
            self.step.positions.extend((position != start).then_some((id, [start, position])));
        }
    }
}

impl Drop for Edits {
    /// A drag that the closing of the window cuts short is a step too.
    fn drop(&mut self) {
        self.let_go();
    }
}
