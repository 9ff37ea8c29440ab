//! Room for one channel of a chunk. A stage keeps its own, since clearing a new one in every call would cost
//! a short block more than the work does.

use std::ops::{Deref, DerefMut};

use super::{CHUNK, Chunk};

/// One channel of a chunk, aligned so that no vector straddles two cache lines.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Scratch(pub Chunk);

impl Default for Scratch {
    fn default() -> Self {
        Self([0.0; CHUNK])
    }
}

impl Scratch {
    pub fn copy(&mut self, samples: &[f32]) -> &mut [f32] {
        let copy = &mut self.0[..samples.len()];
        copy.copy_from_slice(samples);
        copy
    }
}

impl Deref for Scratch {
    type Target = Chunk;

    fn deref(&self) -> &Chunk {
        &self.0
    }
}

impl DerefMut for Scratch {
    fn deref_mut(&mut self) -> &mut Chunk {
        &mut self.0
    }
}
