//! A screen, a host's window on it, and a hand on the mouse.

#[cfg(target_os = "linux")]
mod catch_up;
#[cfg(windows)]
mod win32;
#[cfg(target_os = "linux")]
mod x11;

#[cfg(windows)]
pub use win32::*;
#[cfg(target_os = "linux")]
pub use x11::*;
#[cfg(target_os = "linux")]
mod desktop;
#[cfg(target_os = "linux")]
pub use desktop::{Desktop, Pane};
