//! Carries the user's edits to the host, on the thread that the host expects them on.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use nice_plug::context::gui::GuiContext;

use crate::dsp::settings::Id;
use crate::parameters::Parameters;
use crate::wake::Wake;

/// A host that has not called back by now never will, and gets its edits from the editor's thread.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Begin,
    /// A position from 0 to 1.
    Set(f32),
    End,
}

#[derive(Default)]
struct Queue {
    edits: VecDeque<(Id, Edit, Instant)>,
    unended: Option<Id>,
    is_closed: bool,
}

pub struct Outbox {
    host: GuiContext,
    pub parameters: Arc<Parameters>,
    /// Has the host's main thread call [`Self::deliver`]. None where edits can go out at once.
    call_main_thread: Option<Wake>,
    queue: Mutex<Queue>,
}

impl Outbox {
    pub fn new(host: GuiContext, parameters: Arc<Parameters>, call_main_thread: Option<Wake>) -> Arc<Self> {
        Arc::new(Self { host, parameters, call_main_thread, queue: Mutex::default() })
    }

    pub fn send(&self, id: Id, edit: Edit) {
        let mut queue = self.queue();
        if queue.is_closed {
            return;
        }
        queue.unended = (edit != Edit::End).then_some(id);
        queue.edits.push_back((id, edit, Instant::now()));
        let is_first = queue.edits.len() == 1;
        drop(queue);
        match &self.call_main_thread {
            Some(call) if is_first => call(),
            Some(_) => {}
            None => self.deliver(),
        }
    }

    pub fn deliver(&self) {
        // The host may call back from inside an edit, so the queue is not locked while it has one.
        while let Some((id, edit, _)) = { self.queue().edits.pop_front() } {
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

    /// Returns whether any edit is still waiting.
    pub fn deliver_overdue(&self) -> bool {
        let oldest = self.queue().edits.front().map(|edit| edit.2);
        if oldest.is_some_and(|sent| sent.elapsed() > PATIENCE) {
            self.deliver();
        }
        oldest.is_some()
    }

    /// Ends a gesture that is under way, delivers everything, and takes no more.
    pub fn close(&self) {
        let mut queue = self.queue();
        queue.is_closed = true;
        if let Some(id) = queue.unended.take() {
            queue.edits.push_back((id, Edit::End, Instant::now()));
        }
        drop(queue);
        self.deliver();
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
