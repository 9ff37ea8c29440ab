//! A buffer that starts on a cache line, so that no vector of it straddles two.

use std::ops::{Deref, DerefMut, Range};

const CACHE_LINE_BYTES: usize = 64;

pub struct Aligned<T> {
    storage: Box<[T]>,
    used: Range<usize>,
}

impl<T: Copy + Default> Aligned<T> {
    pub fn from_fn(length: usize, mut value_at: impl FnMut(usize) -> T) -> Self {
        let mut storage: Box<[T]> = vec![T::default(); length + CACHE_LINE_BYTES / size_of::<T>()].into();
        let first = storage.as_ptr().addr().wrapping_neg() % CACHE_LINE_BYTES / size_of::<T>();
        storage[first..][..length].iter_mut().enumerate().for_each(|(i, value)| *value = value_at(i));
        Self { storage, used: first..first + length }
    }

    pub fn zeros(length: usize) -> Self {
        Self::from_fn(length, |_| T::default())
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.storage[self.used.clone()]
    }
}

impl<T> DerefMut for Aligned<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.storage[self.used.clone()]
    }
}
