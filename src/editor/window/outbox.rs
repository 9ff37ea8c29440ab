//! Carries the user's edits to the host, in order and on the thread that the host expects them on.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use nice_plug::context::gui::GuiContext;

use crate::dsp::settings::Id;
use crate::parameters::Parameters;
use crate::parameters::session::AbSides;
use crate::wake::Wake;

/// A host that has not called back within this time never will, and gets its edits from the editor's thread.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Begin,
    /// Sets the parameter to a position from 0 to 1.
    Set(f32),
    End,
}

#[derive(Clone)]
enum Change {
    Parameter(Id, Edit),
    /// A change of A/B waits in line too, or a project that is saved meanwhile would have one side twice.
    AbSides(Box<AbSides>),
}

struct Waiting {
    change: Change,
    since: Instant,
    /// The count of loaded states when the change was sent. A state that was loaded since then overrules the change.
    loads: u64,
}

#[derive(Default)]
struct Queue {
    /// A change stays here until it has been made, so that it can always be read in one place or the other.
    waiting: VecDeque<Waiting>,
    /// One thread is delivering, and will also take whatever is sent meanwhile.
    is_delivering: bool,
    unended: Option<Id>,
    is_closed: bool,
}

pub struct Outbox {
    host: GuiContext,
    pub parameters: Arc<Parameters>,
    /// Has the host's main thread call [`Self::deliver`]. It is none where edits can go out at once.
    call_main_thread: Option<Wake>,
    queue: Mutex<Queue>,
}

impl Outbox {
    pub fn new(host: GuiContext, parameters: Arc<Parameters>, call_main_thread: Option<Wake>) -> Arc<Self> {
        Arc::new(Self { host, parameters, call_main_thread, queue: Mutex::default() })
    }

    pub fn send(&self, id: Id, edit: Edit) {
        self.post(Change::Parameter(id, edit));
    }

    pub fn send_ab_sides(&self, sides: AbSides) {
        self.post(Change::AbSides(sides.into()));
    }

    /// Where a parameter will stand once everything has been delivered.
    pub fn position(&self, id: Id) -> f32 {
        let waiting = self.latest(|change| match *change {
            Change::Parameter(of, Edit::Set(position)) if of == id => Some(position),
            _ => None,
        });
        waiting.unwrap_or_else(|| self.parameters.get(id).position())
    }

    /// A and B as they will be once everything has been delivered.
    pub fn ab_sides(&self) -> AbSides {
        let waiting = self.latest(|change| match change {
            Change::AbSides(sides) => Some(AbSides::clone(sides)),
            Change::Parameter(..) => None,
        });
        waiting.unwrap_or_else(|| self.parameters.session().ab_sides.clone())
    }

    fn latest<T>(&self, pick: impl Fn(&Change) -> Option<T>) -> Option<T> {
        let (queue, loads) = (self.queue(), self.parameters.loads());
        queue.waiting.iter().rev().filter(|it| it.loads == loads).find_map(|it| pick(&it.change))
    }

    fn post(&self, change: Change) {
        let mut queue = self.queue();
        if queue.is_closed {
            return;
        }
        self.enqueue(&mut queue, change);
        let is_first = queue.waiting.len() == 1;
        drop(queue);
        match &self.call_main_thread {
            Some(call) if is_first => call(),
            Some(_) => {}
            None => self.deliver(),
        }
    }

    fn enqueue(&self, queue: &mut Queue, change: Change) {
        if let Change::Parameter(id, edit) = change {
            queue.unended = (edit != Edit::End).then_some(id);
        }
        queue.waiting.push_back(Waiting { change, since: Instant::now(), loads: self.parameters.loads() });
    }

    pub fn deliver(&self) {
        let mut queue = self.queue();
        if std::mem::replace(&mut queue.is_delivering, true) {
            return;
        }
        while let Some((change, loads)) = queue.waiting.front().map(|it| (it.change.clone(), it.loads)) {
            // The host may call back from inside an edit, so the queue is not locked while it has one.
            drop(queue);
            self.make(change, loads != self.parameters.loads());
            queue = self.queue();
            queue.waiting.pop_front();
        }
        queue.is_delivering = false;
    }

    fn make(&self, change: Change, is_overruled: bool) {
        match change {
            Change::AbSides(_) | Change::Parameter(_, Edit::Set(_)) if is_overruled => {}
            Change::AbSides(sides) => self.parameters.session().ab_sides = *sides,
            Change::Parameter(id, edit) => {
                let parameter = self.parameters.get(id).as_ptr();
                // SAFETY: `self.parameters` keeps the parameter alive.
                unsafe {
                    match edit {
                        Edit::Begin => self.host.raw_begin_set_parameter(parameter),
                        Edit::Set(position) => self.host.raw_set_parameter_normalized(parameter, position),
                        Edit::End => self.host.raw_end_set_parameter(parameter),
                    }
                }
            }
        }
    }

    /// Delivers from this thread if the host has let the edits wait too long. Returns whether any edit is still
    /// waiting.
    pub fn deliver_overdue(&self) -> bool {
        let oldest = self.queue().waiting.front().map(|it| it.since);
        if oldest.is_some_and(|sent| sent.elapsed() > PATIENCE) {
            self.deliver();
        }
        oldest.is_some()
    }

    /// Ends a gesture that is under way, delivers everything, and takes no more.
    pub fn close(&self) {
        let mut queue = self.queue();
        queue.is_closed = true;
        if let Some(id) = queue.unended {
            self.enqueue(&mut queue, Change::Parameter(id, Edit::End));
        }
        drop(queue);
        self.deliver();
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
