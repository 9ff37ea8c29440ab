//! Audio and automation.

use std::ptr::null_mut;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{int32, kNotImplemented, kResultOk, tresult};
use vst3::{Class, ComPtr, ComWrapper};

use super::Vst3;
use super::callbacks::as_hosts_call;
use crate::channels::Channels;
use crate::signal::{self, Stereo};
use crate::{blank, host_id};

/// A parameter's ID, and its points: a frame and a position.
pub type Lane<'a> = (&'a str, Vec<(usize, f64)>);

impl Vst3 {
    /// Asks for these numbers of channels, and returns whether the plugin agreed.
    pub fn arrange(&mut self, inputs: u32, outputs: u32) -> bool {
        let [mut inputs, mut outputs] =
            [inputs, outputs].map(|count| if count == 1 { SpeakerArr::kMono } else { (1 << count) - 1 });
        // SAFETY: the processor is alive, and each list has one entry.
        unsafe { self.processor.setBusArrangements(&mut inputs, 1, &mut outputs, 1) == kResultOk }
    }

    /// Set as in [`Self::set`], and active.
    pub fn with(mut self, settings: &str, rate: f64) -> Self {
        self.set(settings);
        self.activate(rate);
        self
    }

    pub fn activate(&mut self, rate: f64) {
        self.activate_in(ProcessModes_::kRealtime as _, rate);
    }

    pub fn activate_offline(&mut self, rate: f64) {
        self.activate_in(ProcessModes_::kOffline as _, rate);
    }

    fn activate_in(&mut self, mode: i32, rate: f64) {
        self.deactivate();
        let mut setup =
            ProcessSetup { processMode: mode, maxSamplesPerBlock: 1 << 20, sampleRate: rate, ..blank() };
        // SAFETY: the component is alive and not active.
        let results = unsafe {
            [
                self.processor.setupProcessing(&mut setup),
                as_hosts_call(|| self.component.setActive(1)),
                self.processor.setProcessing(1),
            ]
        };
        assert_eq!(results, [kResultOk; 3]);
    }

    pub(super) fn deactivate(&mut self) {
        self.audio = None;
        // SAFETY: the component is alive, and nothing is processing.
        unsafe {
            self.processor.setProcessing(0);
            self.component.setActive(0);
        }
    }

    pub fn latency_frames(&self) -> u32 {
        // SAFETY: the processor is alive.
        unsafe { self.processor.getLatencySamples() }
    }

    pub fn tail_frames(&self) -> u32 {
        // SAFETY: the processor is alive.
        unsafe { self.processor.getTailSamples() }
    }

    /// One process call, whatever was agreed, after `change` has had its way with the arguments. Returns
    /// whether the plugin took it.
    pub fn hand_over(&mut self, channels: Channels, change: impl FnOnce(&mut ProcessData)) -> bool {
        process(&self.processor, channels, &[], change)
    }

    /// The output's silence flags after one block, in which the host had left `stale` ones.
    pub fn silence_flags(&mut self, sound: &Stereo, stale: u64) -> u64 {
        let buffers = &mut [sound.left.clone(), sound.right.clone()];
        let mut output: AudioBusBuffers = blank();
        assert!(self.hand_over(Channels { buffers, inputs: &[0, 1], outputs: &[0, 1] }, |data| {
            // SAFETY: there is one output bus.
            output = AudioBusBuffers { silenceFlags: stale, ..unsafe { *data.outputs } };
            data.outputs = &raw mut output;
        }));
        output.silenceFlags
    }

    /// Plays a sound in blocks of 512 frames.
    pub fn play(&mut self, sound: &Stereo) -> Stereo {
        self.automate(sound, 512, |_| vec![])
    }

    /// `lanes` gets the first frame of each block, and counts its points from there.
    pub fn automate<'a>(
        &mut self,
        sound: &Stereo,
        block_frames: usize,
        mut lanes: impl FnMut(usize) -> Vec<Lane<'a>>,
    ) -> Stereo {
        let mut output = signal::silence(sound.rate, 0.0);
        for (left, right) in sound.left.chunks(block_frames).zip(sound.right.chunks(block_frames)) {
            let buffers = &mut [left.to_vec(), right.to_vec()];
            let in_place = Channels { buffers, inputs: &[0, 1], outputs: &[0, 1] };
            assert!(process(&self.processor, in_place, &lanes(output.left.len()), |_| {}));
            output.left.extend(&buffers[0]);
            output.right.extend(&buffers[1]);
        }
        output
    }

    /// Starts an audio thread that plays a tone, and moves this parameter from 0 to 1 in each second.
    pub fn keep_automating(&mut self, id: &'static str) {
        self.activate(48e3);
        let ((stop, stopped), processor, started) = (mpsc::channel(), self.processor.clone(), Instant::now());
        let thread = thread::spawn(move || {
            while stopped.recv_timeout(Duration::from_millis(1)) == Err(RecvTimeoutError::Timeout) {
                let tones = signal::tones(48e3, 64.0 / 48e3, 750.0, 1500.0);
                let channels =
                    Channels { buffers: &mut [tones.left, tones.right], inputs: &[0, 1], outputs: &[0, 1] };
                let lane = (id, vec![(0, started.elapsed().as_secs_f64().fract())]);
                assert!(process(&processor, channels, &[lane], |_| {}));
            }
        });
        self.audio = Some(AudioThread(Some((stop, thread))));
    }
}

pub struct AudioThread(Option<(Sender<()>, JoinHandle<()>)>);

impl Drop for AudioThread {
    fn drop(&mut self) {
        let (stop, thread) = self.0.take().unwrap();
        drop(stop);
        thread.join().unwrap();
    }
}

fn process(
    processor: &ComPtr<IAudioProcessor>,
    mut channels: Channels,
    lanes: &[Lane],
    change: impl FnOnce(&mut ProcessData),
) -> bool {
    let queue = |(id, points): &Lane| ComWrapper::new(Queue { id: host_id(id), points: points.clone() });
    let changes = ComWrapper::new(Changes(lanes.iter().map(queue).collect()));
    let mut pointers = channels.pointers();
    let [mut input, mut output] = pointers.each_mut().map(|bus| AudioBusBuffers {
        numChannels: bus.len() as i32,
        silenceFlags: 0,
        __field0: AudioBusBuffers__type0 { channelBuffers32: bus.as_mut_ptr() },
    });
    let mut data = ProcessData {
        numSamples: channels.frames() as i32,
        numInputs: 1,
        numOutputs: 1,
        inputs: &mut input,
        outputs: &mut output,
        inputParameterChanges: changes.as_com_ref::<IParameterChanges>().unwrap().as_ptr(),
        ..blank()
    };
    change(&mut data);
    // SAFETY: the processor is alive, and what `data` points to outlives the call. All else may be null.
    as_hosts_call(|| crate::allocation::forbidden(|| unsafe { processor.process(&mut data) })) == kResultOk
}

struct Changes(Vec<ComWrapper<Queue>>);

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> int32 {
        self.0.len() as int32
    }

    unsafe fn getParameterData(&self, index: int32) -> *mut IParamValueQueue {
        self.0[index as usize].as_com_ref::<IParamValueQueue>().unwrap().as_ptr()
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut int32) -> *mut IParamValueQueue {
        null_mut()
    }
}

struct Queue {
    id: ParamID,
    points: Vec<(usize, f64)>,
}

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id
    }

    unsafe fn getPointCount(&self) -> int32 {
        self.points.len() as int32
    }

    unsafe fn getPoint(&self, index: int32, frame: *mut int32, position: *mut ParamValue) -> tresult {
        let point = self.points[index as usize];
        // SAFETY: the plugin passes room for both.
        unsafe { (*frame, *position) = (point.0 as int32, point.1) };
        kResultOk
    }

    unsafe fn addPoint(&self, _: int32, _: ParamValue, _: *mut int32) -> tresult {
        kNotImplemented
    }
}
