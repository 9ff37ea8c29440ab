//! A spectrum with its real and its imaginary parts apart, so that a loop over its bins vectorises without shuffles.

use std::ops::Range;

use rustfft::num_complex::Complex32;

use crate::dsp::parts::Aligned;

pub const LANES: usize = 8;

pub struct Bins {
    pub re: Aligned<f32>,
    pub im: Aligned<f32>,
}

impl Bins {
    pub fn zeros(count: usize) -> Self {
        Self { re: Aligned::zeros(count), im: Aligned::zeros(count) }
    }

    pub fn len(&self) -> usize {
        self.re.len()
    }

    pub fn clear(&mut self) {
        self.re.fill(0.0);
        self.im.fill(0.0);
    }

    #[inline(always)]
    pub fn values(&self, bins: Range<usize>) -> impl Iterator<Item = Complex32> {
        self.re[bins.clone()].iter().zip(&self.im[bins]).map(|(&re, &im)| Complex32::new(re, im))
    }

    /// The whole groups of [`LANES`] bins from the `first` on. Each gives the bin of a lane.
    #[inline(always)]
    pub fn groups(&self, first: usize) -> impl Iterator<Item = impl Fn(usize) -> Complex32> {
        let [re, im] = [&self.re, &self.im].map(|parts| parts[first..].as_chunks::<LANES>().0);
        re.iter().zip(im).map(|(re, im)| move |lane: usize| Complex32::new(re[lane], im[lane]))
    }

    #[inline(always)]
    pub fn slots(&mut self, bins: Range<usize>) -> impl Iterator<Item = Bin<'_>> {
        self.re[bins.clone()].iter_mut().zip(&mut self.im[bins]).map(|(re, im)| Bin(re, im))
    }

    #[inline(always)]
    pub fn add(&mut self, other: &Self) {
        let all = 0..self.len();
        self.slots(all.clone()).zip(other.values(all)).for_each(|(sum, bin)| sum.add(bin));
    }
}

/// One bin of [`Bins`], to be changed.
pub struct Bin<'a>(&'a mut f32, &'a mut f32);

impl Bin<'_> {
    #[inline(always)]
    pub fn get(&self) -> Complex32 {
        Complex32::new(*self.0, *self.1)
    }

    #[inline(always)]
    pub fn set(self, value: Complex32) {
        (*self.0, *self.1) = (value.re, value.im);
    }

    #[inline(always)]
    pub fn add(self, value: Complex32) {
        let sum = self.get() + value;
        self.set(sum);
    }
}

/// The energies of `left + right` and of `left - right` in one bin.
#[inline(always)]
pub fn mid_and_side((left, right): (Complex32, Complex32)) -> [f32; 2] {
    [(left + right).norm_sqr(), (left - right).norm_sqr()]
}
