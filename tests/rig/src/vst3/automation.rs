//! An audio thread that plays a tone and moves one parameter in every block.

use std::ptr::null_mut;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{int32, kNotImplemented, kResultOk, tresult};
use vst3::{Class, ComPtr, ComWrapper};

const FRAMES: i32 = 64;

pub struct AudioThread {
    component: ComPtr<IComponent>,
    running: Option<(Sender<()>, JoinHandle<()>)>,
}

impl AudioThread {
    pub fn start(component: ComPtr<IComponent>, id: ParamID) -> Self {
        let processor = component.cast::<IAudioProcessor>().unwrap();
        let mut setup = ProcessSetup {
            processMode: 0,
            symbolicSampleSize: 0,
            maxSamplesPerBlock: FRAMES,
            sampleRate: 48e3,
        };
        // SAFETY: the component is alive and not yet active.
        unsafe {
            assert_eq!([processor.setupProcessing(&mut setup), component.setActive(1)], [kResultOk; 2]);
        }
        let (stop, stopped) = mpsc::channel();
        let thread = thread::spawn(move || {
            let changes = ComWrapper::new(Changes(ComWrapper::new(Ramp { id, started: Instant::now() })));
            // SAFETY: the component is active, and the buffers outlive each call. All else in `data` may be null.
            unsafe {
                processor.setProcessing(1);
                while stopped.recv_timeout(Duration::from_millis(1)) == Err(RecvTimeoutError::Timeout) {
                    let mut tones = crate::signal::tones(48e3, f64::from(FRAMES) / 48e3, 750.0, 1500.0);
                    let mut channels = [tones.left.as_mut_ptr(), tones.right.as_mut_ptr()];
                    let samples = AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() };
                    let mut bus = AudioBusBuffers { numChannels: 2, silenceFlags: 0, __field0: samples };
                    let mut data: ProcessData = std::mem::zeroed();
                    (data.numSamples, data.numInputs, data.numOutputs) = (FRAMES, 1, 1);
                    (data.inputs, data.outputs) = (&raw mut bus, &raw mut bus);
                    data.inputParameterChanges = changes.as_com_ref::<IParameterChanges>().unwrap().as_ptr();
                    assert_eq!(processor.process(&mut data), kResultOk);
                }
                processor.setProcessing(0);
            }
        });
        Self { component, running: Some((stop, thread)) }
    }
}

impl Drop for AudioThread {
    fn drop(&mut self) {
        let (stop, thread) = self.running.take().unwrap();
        drop(stop);
        thread.join().unwrap();
        // SAFETY: the component is alive, and nothing is processing.
        unsafe { self.component.setActive(0) };
    }
}

struct Changes(ComWrapper<Ramp>);

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> int32 {
        1
    }

    unsafe fn getParameterData(&self, _: int32) -> *mut IParamValueQueue {
        self.0.as_com_ref::<IParamValueQueue>().unwrap().as_ptr()
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut int32) -> *mut IParamValueQueue {
        null_mut()
    }
}

/// From 0 to 1 in each second.
struct Ramp {
    id: ParamID,
    started: Instant,
}

impl Class for Ramp {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Ramp {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id
    }

    unsafe fn getPointCount(&self) -> int32 {
        1
    }

    unsafe fn getPoint(&self, _: int32, frame: *mut int32, position: *mut ParamValue) -> tresult {
        // SAFETY: the plugin passes room for both.
        unsafe { (*frame, *position) = (0, self.started.elapsed().as_secs_f64().fract()) };
        kResultOk
    }

    unsafe fn addPoint(&self, _: int32, _: ParamValue, _: *mut int32) -> tresult {
        kNotImplemented
    }
}
