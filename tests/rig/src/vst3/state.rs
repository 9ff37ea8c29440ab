//! Saving and loading, through a stream that moves only a few bytes at a time.

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::slice;

use vst3::Steinberg::Vst::IComponentTrait;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

use super::Vst3;

const MOST_BYTES: i32 = 97;

impl Vst3 {
    pub fn save(&self) -> Vec<u8> {
        self.save_within(1 << 22).expect("the state fits")
    }

    /// None if the plugin says that it failed.
    pub fn save_within(&self, room_bytes: usize) -> Option<Vec<u8>> {
        let stream = Stream::over(vec![0; room_bytes]);
        // SAFETY: the component and the stream are alive.
        let result = unsafe { self.component.getState(stream.as_com_ref::<IBStream>().unwrap().as_ptr()) };
        let written = stream.0.borrow();
        (result == kResultOk).then(|| written.get_ref()[..written.position() as usize].to_vec())
    }

    /// Returns whether the plugin says that it took the state.
    pub fn load(&mut self, saved: &[u8]) -> bool {
        let stream = Stream::over(saved.to_vec());
        // SAFETY: the component and the stream are alive.
        unsafe { self.component.setState(stream.as_com_ref::<IBStream>().unwrap().as_ptr()) == kResultOk }
    }
}

struct Stream(RefCell<Cursor<Box<[u8]>>>);

impl Stream {
    fn over(bytes: Vec<u8>) -> ComWrapper<Self> {
        ComWrapper::new(Self(Cursor::new(bytes.into()).into()))
    }
}

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, room: *mut c_void, length: int32, count: *mut int32) -> tresult {
        let mut bytes = vec![0; length.min(MOST_BYTES) as usize];
        let read = self.0.borrow_mut().read(&mut bytes).unwrap();
        // SAFETY: the plugin has room for `length` bytes and the count.
        unsafe {
            room.cast::<u8>().copy_from(bytes.as_ptr(), read);
            *count = read as int32;
        }
        kResultOk
    }

    unsafe fn write(&self, bytes: *mut c_void, length: int32, count: *mut int32) -> tresult {
        // SAFETY: the plugin passes `length` bytes, and room for the count.
        unsafe {
            let bytes = slice::from_raw_parts(bytes.cast(), length.min(MOST_BYTES) as usize);
            *count = self.0.borrow_mut().write(bytes).unwrap() as int32;
        }
        kResultOk
    }

    unsafe fn seek(&self, by: int64, from: int32, reached: *mut int64) -> tresult {
        let to = [SeekFrom::Start(by as u64), SeekFrom::Current(by), SeekFrom::End(by)][from as usize];
        let position = self.0.borrow_mut().seek(to).unwrap();
        // SAFETY: the plugin passes room for it, or null.
        if let Some(reached) = unsafe { reached.as_mut() } {
            *reached = position as int64;
        }
        kResultOk
    }

    unsafe fn tell(&self, position: *mut int64) -> tresult {
        // SAFETY: the same promise.
        unsafe { self.seek(0, 1, position) }
    }
}
