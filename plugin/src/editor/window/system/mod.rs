//! What baseview does not offer: the screen's size, whether a window can be seen, and giving a key
//! to the host.

#[cfg_attr(target_os = "linux", path = "x11.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod present;

pub use present::{System, screen_size};
