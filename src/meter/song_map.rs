//! Carries the song map's entries from the audio thread to their record. An open editor collects them for each picture,
//! and with Keep mapping a thread of the instance's own does too.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU32};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread;
use std::time::Duration;

use rtrb::{Consumer, Producer, RingBuffer};

use crate::analysis::song::{Basis, Cue, Entry, Mapper, Record};

/// So many entries can wait, which are ten minutes of the song. The fastest export takes ten times [`PAUSE`] to fill that.
const WAITING_ENTRIES: usize = 6000;
/// How long the thread sleeps between two collections.
const PAUSE: Duration = Duration::from_millis(40);
/// The value of [`Shared::playhead`] if the host gives no position.
const NOWHERE: i32 = i32::MIN;

struct SharedMap {
    consumer: Consumer<Entry>,
    record: Record,
    is_kept: bool,
    has_thread: bool,
}

struct Shared {
    /// The audio thread never takes this lock.
    shared_map: Mutex<SharedMap>,
    settings_revision: AtomicU32,
    /// The host's position, in tenths of a second.
    playhead: AtomicI32,
    /// An entry has found the queue full.
    has_gap: AtomicBool,
    /// Some sound is on the map at its position in the song.
    has_song: AtomicBool,
}

pub fn song_map() -> (MapWriter, SongMap) {
    let (producer, consumer) = RingBuffer::new(WAITING_ENTRIES);
    let shared = Arc::new(Shared {
        shared_map: Mutex::new(SharedMap {
            consumer,
            record: Record::default(),
            is_kept: false,
            has_thread: false,
        }),
        settings_revision: 0.into(),
        playhead: NOWHERE.into(),
        has_gap: false.into(),
        has_song: false.into(),
    });
    (MapWriter { mapper: None, sample_rate_hz: 0.0, producer, shared: shared.clone() }, SongMap(shared))
}

/// The audio thread's end of the song map.
pub struct MapWriter {
    mapper: Option<Box<Mapper>>,
    sample_rate_hz: f64,
    producer: Producer<Entry>,
    shared: Arc<Shared>,
}

impl MapWriter {
    /// Prepares for a sample rate, which allocates. The record is kept in seconds, and outlasts the change.
    pub fn set_sample_rate(&mut self, sample_rate_hz: f64) {
        (self.mapper, self.sample_rate_hz) = (Some(Box::new(Mapper::new(sample_rate_hz))), sample_rate_hz);
    }

    /// Takes the host's word on the next block, and returns whether the playhead has moved.
    pub fn update(&mut self, cue: Cue, frames: usize) -> bool {
        if let Some(mapper) = &mut self.mapper {
            mapper.update(cue, frames, self.shared.settings_revision.load(Relaxed));
        }
        let playhead =
            cue.position_frames.map_or(NOWHERE, |at| (10.0 * at as f64 / self.sample_rate_hz) as i32);
        self.shared.playhead.swap(playhead, Relaxed) != playhead
    }

    pub fn push(&mut self, input: [&[f32]; 2], output: [&[f32]; 2]) {
        self.write(|mapper, mut send| mapper.push([input, output], &mut send));
    }

    pub fn push_silence(&mut self, frames: usize) {
        self.write(|mapper, mut send| mapper.push_silence(frames, &mut send));
    }

    pub fn has_song(&self) -> bool {
        self.shared.has_song.load(Relaxed)
    }

    #[cfg(test)]
    pub fn has_no_entries_waiting(&self) -> bool {
        self.producer.slots() == WAITING_ENTRIES
    }

    fn write(&mut self, work: impl FnOnce(&mut Mapper, &mut dyn FnMut(Entry))) {
        if let Some(mapper) = &mut self.mapper {
            work(mapper, &mut |entry| {
                self.shared
                    .has_song
                    .fetch_or(entry.basis == Basis::Position && !entry.points[0].is_silent(), Relaxed);
                self.shared.has_gap.fetch_or(self.producer.push(entry).is_err(), Relaxed);
            });
        }
    }
}

/// The song map, for every thread but the audio thread. It lasts as long as the instance does.
#[derive(Clone)]
pub struct SongMap(Arc<Shared>);

impl SongMap {
    /// Locks the record, and brings it up to date.
    fn shared_map(&self) -> MutexGuard<'_, SharedMap> {
        let mut shared_map = self.0.shared_map.lock().unwrap_or_else(PoisonError::into_inner);
        while let Ok(entry) = shared_map.consumer.pop() {
            shared_map.record.add(&entry);
        }
        shared_map.record.settings_revision = self.0.settings_revision.load(Relaxed);
        shared_map
    }

    /// Hands `read` the record with all that has arrived. Entries queue up meanwhile, so `read` must be brief.
    pub fn read<T>(&self, read: impl FnOnce(&mut Record) -> T) -> T {
        read(&mut self.shared_map().record)
    }

    /// Says that a control has changed, which makes all output that is on the map old.
    pub fn outdate(&self) {
        self.0.settings_revision.fetch_add(1, Relaxed);
    }

    pub fn clear(&self) {
        self.read(Record::clear);
        self.0.has_gap.store(false, Relaxed);
        self.0.has_song.store(false, Relaxed);
    }

    pub fn playhead_s(&self) -> Option<f64> {
        Some(self.0.playhead.load(Relaxed)).filter(|&tenths| tenths != NOWHERE).map(|it| f64::from(it) / 10.0)
    }

    /// Whether some of what was played is missing, because nothing collected it in time.
    pub fn has_gap(&self) -> bool {
        self.0.has_gap.load(Relaxed)
    }

    /// Starts or ends the thread that collects while the editor is closed. The thread also ends with the instance.
    pub(super) fn keep(&self, is_kept: bool) {
        let mut shared_map = self.shared_map();
        shared_map.is_kept = is_kept;
        if is_kept && !shared_map.has_thread {
            let shared = Arc::downgrade(&self.0);
            let thread =
                thread::Builder::new().name("StereoFX map".to_owned()).spawn(move || collect(&shared));
            shared_map.has_thread = thread.is_ok();
        }
    }
}

fn collect(shared: &Weak<Shared>) {
    let is_kept = |map: SongMap| {
        let mut shared_map = map.shared_map();
        shared_map.has_thread = shared_map.is_kept;
        shared_map.is_kept
    };
    while shared.upgrade().map(SongMap).is_some_and(is_kept) {
        thread::sleep(PAUSE);
    }
}
