//! The steps that Undo and Redo walk along. Each holds only what the user changed, so undoing one leaves
//! whatever the host has automated since as it is.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::dsp::settings::Id;
use crate::parameters::correction::Correction;
use crate::parameters::room::Room;
use crate::parameters::session::AbSides;

const MOST_STEPS: usize = 500;

/// One step for Undo: each thing that the user changed, with its value before and after.
#[derive(Clone, Default)]
pub struct Step {
    pub positions: Vec<(Id, [f32; 2])>,
    pub ab_sides: Option<[AbSides; 2]>,
    pub correction: Option<[Option<Arc<Correction>>; 2]>,
    pub room: Option<[Option<Arc<Room>>; 2]>,
}

impl Step {
    pub fn is_empty(&self) -> bool {
        self.positions.is_empty()
            && self.ab_sides.is_none()
            && self.correction.is_none()
            && self.room.is_none()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Undo,
    Redo,
}

#[derive(Default)]
pub struct History {
    steps: VecDeque<Step>,
    done: usize,
    /// The count of loaded states that the steps belong to.
    loads: u64,
}

impl History {
    /// Forgets the steps if the host has loaded a state. That is another starting point, from which the old steps
    /// lead nowhere.
    pub fn note_loads(&mut self, loads: u64) {
        if loads != self.loads {
            *self = Self { loads, ..Self::default() };
        }
    }

    pub fn add(&mut self, step: Step) {
        if step.is_empty() {
            return;
        }
        self.steps.truncate(self.done);
        self.steps.push_back(step);
        if self.steps.len() > MOST_STEPS {
            self.steps.pop_front();
        }
        self.done = self.steps.len();
    }

    pub fn can(&self, direction: Direction) -> bool {
        self.done != if direction == Direction::Undo { 0 } else { self.steps.len() }
    }

    /// Goes one step back or forward, and returns the step that was crossed.
    pub fn walk(&mut self, direction: Direction) -> Option<Step> {
        let crossed = if direction == Direction::Undo { self.done.checked_sub(1)? } else { self.done };
        let step = self.steps.get(crossed)?.clone();
        self.done = crossed + direction as usize;
        Some(step)
    }
}
