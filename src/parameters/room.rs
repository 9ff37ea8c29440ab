//! The response that a project holds for Measured Room, and its way to the audio thread.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use base64::Engine as _;
use base64::prelude::BASE64_STANDARD;
use crossbeam_queue::ArrayQueue;
use nice_plug::prelude::AtomicF32;

use crate::{Engine, MeasuredRoom, RoomResponse};

pub struct Room {
    pub name: String,
    pub response: Arc<RoomResponse>,
    /// The response as the project saves it.
    pub text: String,
}

/// Rooms are equal only if they are the same object, which is cheap enough for the editor to ask in every picture.
impl PartialEq for Room {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Room {
    pub fn new(name: String, response: RoomResponse) -> Self {
        Self { name, text: BASE64_STANDARD.encode(response.to_stored()), response: Arc::new(response) }
    }

    pub fn from_text(name: String, text: String) -> Option<Self> {
        let response = RoomResponse::from_stored(&BASE64_STANDARD.decode(&text).ok()?).ok()?;
        Some(Self { name, response: Arc::new(response), text })
    }
}

/// Takes rooms to the engine and back, so that the audio thread neither makes nor frees one.
pub struct RoomMail {
    /// The engine's rate, which is 0 before there is one.
    pub sample_rate_hz: AtomicF32,
    next: ArrayQueue<Option<MeasuredRoom>>,
    /// Each sending empties this, and leads to one more at most. The one before it may still be on its way.
    unused: ArrayQueue<MeasuredRoom>,
}

impl Default for RoomMail {
    fn default() -> Self {
        Self { sample_rate_hz: AtomicF32::new(0.0), next: ArrayQueue::new(1), unused: ArrayQueue::new(4) }
    }
}

impl RoomMail {
    pub fn send(&self, room: Option<&Room>) {
        let ready = room.and_then(|room| {
            MeasuredRoom::new(&room.response, self.sample_rate_hz.load(Relaxed).into()).ok()
        });
        while self.unused.pop().is_some() {}
        self.next.force_push(ready);
    }

    /// The audio thread calls this once the parameters' revision has changed.
    pub fn deliver(&self, engine: &mut Engine) {
        if let Some(unused) = self.next.pop().and_then(|room| engine.set_measured_room(room)) {
            self.unused.force_push(unused);
        }
    }
}
