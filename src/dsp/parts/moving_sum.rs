//! The sum of the last values pushed. It never subtracts, so a loud passage leaves no rounding behind.

use std::ops::Add;

pub struct MovingSum<T> {
    /// A ring. Before `next` it has this lap's values, and from `next` on the sums of the last lap's values from
    /// there to its end. One extra entry stays zero.
    ring: Box<[T]>,
    next: usize,
    this_lap: T,
    count: usize,
}

impl<T: Copy + Default + Add<Output = T>> MovingSum<T> {
    pub fn new(length: usize) -> Self {
        Self { ring: vec![T::default(); length + 1].into(), next: 0, this_lap: T::default(), count: 0 }
    }

    pub fn clear(&mut self) {
        self.ring.fill(T::default());
        (self.next, self.this_lap, self.count) = (0, T::default(), 0);
    }

    pub fn push(&mut self, value: T) {
        let length = self.ring.len() - 1;
        self.ring[self.next] = value;
        self.this_lap = self.this_lap + value;
        self.next += 1;
        self.count = self.count.max(self.next);
        if self.next == length {
            for i in (0..length).rev() {
                self.ring[i] = self.ring[i] + self.ring[i + 1];
            }
            (self.next, self.this_lap) = (0, T::default());
        }
    }

    pub fn sum(&self) -> T {
        self.this_lap + self.ring[self.next]
    }

    /// How many values are in the sum.
    pub fn count(&self) -> usize {
        self.count
    }
}
