//! Turns what the widgets do into gestures. One is open at a time, and it ends in the first picture that
//! does not renew it, so no widget can leave the host waiting for an end.

use std::sync::Arc;

use super::window::outbox::{Edit, Outbox};
use crate::dsp::settings::Id;
use crate::parameters::Parameter;

struct Gesture {
    id: Id,
    position: f32,
    until_s: f64,
}

pub struct Edits {
    outbox: Arc<Outbox>,
    gesture: Option<Gesture>,
}

impl Edits {
    pub fn new(outbox: Arc<Outbox>) -> Self {
        Self { outbox, gesture: None }
    }

    pub fn parameter(&self, id: Id) -> &Parameter {
        self.outbox.parameters.get(id)
    }

    /// During a gesture this is ahead of the parameter, which follows only once the host has passed it on.
    pub fn position(&self, id: Id) -> f32 {
        let held = self.gesture.as_ref().filter(|gesture| gesture.id == id);
        held.map_or_else(|| self.parameter(id).position(), |gesture| gesture.position)
    }

    /// Begins or renews a gesture, which lasts until `until_s` on egui's clock.
    pub fn hold(&mut self, id: Id, position: f32, until_s: f64) {
        let (before, position) = (self.position(id), position.clamp(0.0, 1.0));
        if self.gesture.as_ref().is_none_or(|gesture| gesture.id != id) {
            self.end();
            self.outbox.send(id, Edit::Begin);
        }
        if position != before {
            self.outbox.send(id, Edit::Set(position));
        }
        self.gesture = Some(Gesture { id, position, until_s });
    }

    /// A whole gesture, unless the control is there already.
    pub fn set(&mut self, id: Id, position: f32) {
        if position != self.position(id) {
            self.hold(id, position, 0.0);
            self.end();
        }
    }

    pub fn set_number(&mut self, id: Id, number: f32) {
        self.set(id, self.parameter(id).position_of(number));
    }

    /// Call after each picture. Returns whether there is still something to end or deliver.
    pub fn finish_picture(&mut self, now_s: f64) -> bool {
        if self.gesture.as_ref().is_some_and(|gesture| gesture.until_s < now_s) {
            self.end();
        }
        self.outbox.deliver_overdue() || self.gesture.is_some()
    }

    fn end(&mut self) {
        if let Some(gesture) = self.gesture.take() {
            self.outbox.send(gesture.id, Edit::End);
        }
    }
}
