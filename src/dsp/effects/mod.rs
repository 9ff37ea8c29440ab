//! The three effects, which Mode switches in and out.

mod headphones;
mod widen;
mod width;

pub use headphones::{Headphones, MeasuredRoom};
pub use widen::Widen;
pub use width::{BandChanges, LateWidth, LinearBands, Width};
