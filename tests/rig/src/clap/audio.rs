//! Audio and events, in and out.

use std::ptr::{from_mut, null, null_mut};

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::events::*;
use clap_sys::fixedpoint::CLAP_SECTIME_FACTOR;
use clap_sys::process::{CLAP_PROCESS_ERROR, CLAP_PROCESS_SLEEP, clap_process};

use super::callbacks::as_audio_thread;
use super::{Clap, blank, call};
use crate::channels::Channels;
use crate::signal::Stereo;

/// A parameter's new value, or its modulation, which has the same layout.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Event(clap_event_param_value);

impl Event {
    pub fn value(frame: usize, param_id: u32, value: f64) -> Self {
        let header = clap_event_header {
            size: size_of::<Self>() as u32,
            time: frame as u32,
            space_id: CLAP_CORE_EVENT_SPACE_ID,
            type_: CLAP_EVENT_PARAM_VALUE,
            flags: 0,
        };
        let (note_id, port_index, channel, key) = (-1, -1, -1, -1);
        Self(clap_event_param_value {
            header,
            param_id,
            cookie: null_mut(),
            note_id,
            port_index,
            channel,
            key,
            value,
        })
    }

    pub fn modulation(frame: usize, param_id: u32, amount: f64) -> Self {
        let mut event = Self::value(frame, param_id, amount);
        event.0.header.type_ = CLAP_EVENT_PARAM_MOD;
        event
    }

    pub fn frame(&self) -> usize {
        self.0.header.time as usize
    }
}

/// A transport event that comes first, and the others.
type Listed<'a> = (Option<clap_event_transport>, &'a [Event]);

/// Hands `work` the events as CLAP's list, and a list that appends to `received`.
pub(super) fn with_lists<T>(
    mut events: Listed,
    received: &mut Vec<(u16, u32, f64)>,
    work: impl FnOnce(&clap_input_events, &clap_output_events) -> T,
) -> T {
    fn listed<'a>(list: *const clap_input_events) -> &'a Listed<'a> {
        // SAFETY: `ctx` is `events`, below.
        unsafe { &*(*list).ctx.cast() }
    }
    extern "C" fn size(list: *const clap_input_events) -> u32 {
        u32::from(listed(list).0.is_some()) + listed(list).1.len() as u32
    }
    extern "C" fn get(list: *const clap_input_events, index: u32) -> *const clap_event_header {
        match listed(list) {
            (Some(transport), _) if index == 0 => &transport.header,
            (first, others) => {
                std::ptr::from_ref(&others[index as usize - usize::from(first.is_some())]).cast()
            }
        }
    }
    unsafe extern "C" fn push(list: *const clap_output_events, event: *const clap_event_header) -> bool {
        // SAFETY: `ctx` is `received`. The plugin sends only values and gestures, which both start with the ID.
        unsafe {
            let (kind, id) = ((*event).type_, (*event.cast::<clap_event_param_gesture>()).param_id);
            let value = if kind == CLAP_EVENT_PARAM_VALUE { (*event.cast::<Event>()).0.value } else { 0.0 };
            (*(*list).ctx.cast::<Vec<(u16, u32, f64)>>()).push((kind, id, value));
        }
        true
    }
    let input = clap_input_events { ctx: from_mut(&mut events).cast(), size: Some(size), get: Some(get) };
    work(&input, &clap_output_events { ctx: from_mut(received).cast(), try_push: Some(push) })
}

impl Clap {
    /// One process call: in place, unless there is an `input`. Event times count from this block's start.
    /// Returns whether the plugin would sleep.
    pub fn block(
        &mut self,
        input: Option<[&[f32]; 2]>,
        [left, right]: [&mut [f32]; 2],
        events: &[Event],
    ) -> bool {
        assert!(self.is_active && left.len() == right.len());
        let mut outputs = [left.as_mut_ptr(), right.as_mut_ptr()];
        let mut inputs =
            input.map_or(outputs, |input| input.map(|channel| channel[..left.len()].as_ptr().cast_mut()));
        let buses = [&mut inputs[..self.channels[0] as usize], &mut outputs[..self.channels[1] as usize]];
        let status = self.process(buses, left.len(), events);
        assert_ne!(status, CLAP_PROCESS_ERROR);
        status == CLAP_PROCESS_SLEEP
    }

    /// One process call, whatever was agreed. Returns whether the plugin took it.
    pub fn hand_over(&mut self, mut channels: Channels) -> bool {
        let [mut inputs, mut outputs] = channels.pointers();
        self.process([&mut inputs, &mut outputs], channels.frames(), &[]) != CLAP_PROCESS_ERROR
    }

    /// Without the patches, each process call takes a mutex, which on macOS allocates on first use. This is that
    /// use, out of the allocation guard's sight.
    pub(super) fn process_nothing(&mut self) {
        call!(self, self.plugin, process, &blank::<clap_process>());
    }

    fn process(&mut self, buses: [&mut [*mut f32]; 2], frames: usize, events: &[Event]) -> i32 {
        let [input, mut output] = buses.map(|channels| clap_audio_buffer {
            data32: channels.as_mut_ptr(),
            data64: null_mut(),
            channel_count: channels.len() as u32,
            latency: 0,
            constant_mask: 0,
        });
        let transport_at = |(frame, position_s): (usize, f64)| clap_event_transport {
            header: clap_event_header {
                size: size_of::<clap_event_transport>() as u32,
                time: frame as u32,
                type_: CLAP_EVENT_TRANSPORT,
                ..blank()
            },
            flags: CLAP_TRANSPORT_HAS_SECONDS_TIMELINE
                | if self.is_stopped { 0 } else { CLAP_TRANSPORT_IS_PLAYING }
                | self.tempo.map_or(0, |_| CLAP_TRANSPORT_HAS_TEMPO),
            song_pos_seconds: (position_s * CLAP_SECTIME_FACTOR as f64) as i64,
            tempo: self.tempo.unwrap_or(0.0),
            ..blank()
        };
        let (transport, jump) = (
            self.position_s.map(|position_s| transport_at((0, position_s))),
            self.jump.take().map(transport_at),
        );
        self.position_s = self.position_s.map(|position_s| position_s + frames as f64 / self.rate);
        with_lists((jump, events), &mut self.received, |in_events, out_events| {
            let process = clap_process {
                steady_time: -1,
                frames_count: frames as u32,
                transport: transport.as_ref().map_or(null(), std::ptr::from_ref),
                audio_inputs: &input,
                audio_outputs: &mut output,
                audio_inputs_count: 1,
                audio_outputs_count: 1,
                in_events,
                out_events,
            };
            as_audio_thread(|| call!(self, self.plugin, process, &process))
        })
    }

    /// Plays a sound in blocks of 512 frames.
    pub fn play(&mut self, sound: &Stereo) -> Stereo {
        self.automate(sound, &[], || 512)
    }

    /// As [`Self::automate`], with the latency made up for as a DAW does.
    pub fn render(&mut self, sound: &Stereo, events: &[Event], length: impl FnMut() -> usize) -> Stereo {
        let latency_s = f64::from(self.latency_frames()) / sound.rate;
        self.automate(&sound.then(&crate::signal::silence(sound.rate, latency_s)), events, length)
            .after(latency_s)
    }

    /// Plays a sound in blocks of the given lengths. The events are in order, and count from its start.
    pub fn automate(
        &mut self,
        sound: &Stereo,
        mut events: &[Event],
        mut length: impl FnMut() -> usize,
    ) -> Stereo {
        let (mut sound, mut start) = (sound.clone(), 0);
        while start < sound.left.len() {
            let end = sound.left.len().min(start + length());
            let due;
            (due, events) = events.split_at(events.partition_point(|event| event.frame() < end));
            let mut due = due.to_vec();
            due.iter_mut().for_each(|event| event.0.header.time -= start as u32);
            self.block(None, [&mut sound.left[start..end], &mut sound.right[start..end]], &due);
            self.idle();
            start = end;
        }
        sound
    }
}
