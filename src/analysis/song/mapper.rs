//! Measures the input and the output for the song map, on the audio thread. Its tenths lie on a grid that starts at the song's
//! 0:00, so the map has the figures that the command finds in the export.

use super::clock::{Basis, Clock, Cue};
use super::entry::Entry;
use crate::analysis::alarm::LONG_TENTHS;
use crate::analysis::band_analyser::{BandAnalyser, TENTH_S, WINDOW_TENTHS};
use crate::analysis::packed::Packed;
use crate::dsp::parts::CHUNK;

/// An entry whose window has ended. Its two transforms come a third of a tenth apart, so no block has to do both.
struct Waiting {
    entry: Entry,
    points_done: usize,
    frames_left: usize,
}

/// Only [`Mapper::new`] allocates.
pub struct Mapper {
    sample_rate_hz: f64,
    analyser: BandAnalyser<2>,
    clock: Clock,
    /// The position of the next frame, and that at which the sound has last begun to follow on without a jump.
    now_frames: i64,
    run_start_frames: i64,
    /// How many of the next frames are still from before a jump.
    stale_frames: usize,
    settings_revision: u32,
    /// The revisions at the ends of the last tenths, oldest first. The oldest is from before the window's sound came in.
    revisions: [u32; WINDOW_TENTHS + 2],
    waiting: Option<Waiting>,
    /// How many tenths of silence have followed each other.
    silent_tenths: usize,
}

impl Mapper {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            analyser: BandAnalyser::new(sample_rate_hz),
            clock: Clock::new(sample_rate_hz),
            now_frames: 0,
            run_start_frames: 0,
            stale_frames: 0,
            settings_revision: 0,
            revisions: [0; _],
            waiting: None,
            silent_tenths: LONG_TENTHS,
        }
    }

    /// Is called before each block. `settings_revision` counts the user's changes of a control.
    pub fn update(&mut self, cue: Cue, frames: usize, settings_revision: u32) {
        self.settings_revision = settings_revision;
        if self.clock.update(cue, frames) {
            let position = cue.position_frames.filter(|_| self.clock.basis == Basis::Position).unwrap_or(0);
            (self.now_frames, self.run_start_frames, self.stale_frames) =
                (position, position, cue.lag_frames);
            self.revisions.fill(settings_revision);
            self.analyser.restart(position);
        }
    }

    /// Takes the input and the output in step, and hands each finished entry to `send`.
    pub fn push(&mut self, points: [[&[f32]; 2]; 2], send: &mut impl FnMut(Entry)) {
        let mut frames = self.stale_frames.min(points[0][0].len())..points[0][0].len();
        self.stale_frames -= frames.start;
        while !frames.is_empty() {
            // What still waits after a jump is finished before the next window takes its place.
            let before = frames.len();
            self.work(before.min(CHUNK), self.analyser.frames_left() <= before.min(CHUNK), send);
            let has_ended = self.analyser.push(points, &mut frames);
            self.now_frames += (before - frames.len()) as i64;
            if has_ended {
                self.end_tenth();
            }
        }
    }

    pub fn push_silence(&mut self, frames: usize, send: &mut impl FnMut(Entry)) {
        for start in (0..frames).step_by(CHUNK) {
            self.push([[&[0.0; CHUNK][..CHUNK.min(frames - start)]; 2]; 2], send);
        }
    }

    fn end_tenth(&mut self) {
        // The window belongs to its middle tenth, and counts if at least half of that was heard.
        let tenth_frames = self.analyser.tenth_frames;
        let middle_frames = self.now_frames - 2 * tenth_frames as i64;
        if middle_frames + tenth_frames as i64 / 2 >= self.run_start_frames {
            let number = (middle_frames as f64 / self.sample_rate_hz / TENTH_S).round() as i32;
            let (basis, settings_revision) = (self.clock.basis, self.revisions[0]);
            let entry = Entry { basis, number, settings_revision, points: [Packed::SILENCE; 2] };
            self.waiting = Some(Waiting { entry, points_done: 0, frames_left: tenth_frames / 3 });
        }
        self.revisions[0] = self.settings_revision;
        self.revisions.rotate_left(1);
    }

    /// Counts frames towards the waiting entry's next transform, and does that when it is due.
    fn work(&mut self, frames: usize, is_last_chance: bool, send: &mut impl FnMut(Entry)) {
        let Some(waiting) = &mut self.waiting else { return };
        waiting.frames_left = waiting.frames_left.saturating_sub(frames);
        while waiting.points_done < 2
            && (waiting.frames_left == 0 || is_last_chance || self.analyser.is_measured(waiting.points_done))
        {
            waiting.entry.points[waiting.points_done] =
                Packed::new(&self.analyser.thirds(waiting.points_done));
            (waiting.points_done, waiting.frames_left) =
                (waiting.points_done + 1, self.analyser.tenth_frames / 3);
        }
        if let Some(Waiting { entry, .. }) = self.waiting.take_if(|it| it.points_done == 2) {
            self.silent_tenths =
                if entry.points.iter().all(Packed::is_silent) { self.silent_tenths + 1 } else { 0 };
            // A stopped host plays silence for hours, of which the time heard counts only the first seconds.
            if entry.basis == Basis::Position || self.silent_tenths <= LONG_TENTHS {
                send(entry);
            }
        }
    }
}
