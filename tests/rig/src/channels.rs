//! The channels of one process call, however odd.

use std::ptr::null_mut;

use crate::signal::Stereo;

/// Each port has the index of its buffer. One that is past the last buffer is a null pointer.
pub struct Channels<'a> {
    pub buffers: &'a mut [Vec<f32>],
    pub inputs: &'a [usize],
    pub outputs: &'a [usize],
}

impl Channels<'_> {
    pub const NULL: usize = usize::MAX;

    pub(crate) fn frames(&self) -> usize {
        self.buffers[0].len()
    }

    /// Inputs and outputs.
    pub(crate) fn pointers(&mut self) -> [Vec<*mut f32>; 2] {
        let buffers: Vec<*mut f32> = self.buffers.iter_mut().map(Vec::as_mut_ptr).collect();
        [self.inputs, self.outputs]
            .map(|ports| ports.iter().map(|&i| buffers.get(i).copied().unwrap_or(null_mut())).collect())
    }
}

/// The sound in buffers 0 and 1, and rubbish in ten more.
pub fn buffers(sound: &Stereo) -> Vec<Vec<f32>> {
    [vec![sound.left.clone(), sound.right.clone()], vec![vec![9.0; sound.left.len()]; 10]].concat()
}
