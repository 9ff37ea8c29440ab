//! The three effects, which Mode switches in and out, and Mix.

mod headphones;
mod mix;
mod widen;
pub mod width;

pub use headphones::Headphones;
pub use mix::Mix;
pub use widen::Widen;
pub use width::{LateWidth, Width};
