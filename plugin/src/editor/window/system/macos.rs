//! macOS.
#![expect(unsafe_code, reason = "the system has a C interface")]

use baseview::WindowContext;
use keyboard_types::KeyboardEvent;

use crate::editor::window::sizing::Size;

#[link(name = "CoreGraphics", kind = "framework")]
// SAFETY: these are their types, and they take only numbers.
unsafe extern "C" {
    safe fn CGMainDisplayID() -> u32;
    safe fn CGDisplayPixelsWide(display: u32) -> usize;
    safe fn CGDisplayPixelsHigh(display: u32) -> usize;
}

/// That of the main display. Whatever their names, these functions count points.
pub fn screen_size() -> Option<Size> {
    let display = CGMainDisplayID();
    let size = [CGDisplayPixelsWide(display), CGDisplayPixelsHigh(display)].map(|side| side as u32);
    Some(size).filter(|size| !size.contains(&0))
}

pub struct System;

impl System {
    pub fn new(_: &WindowContext) -> Self {
        Self
    }

    /// The system itself does not have a hidden view draw.
    pub fn is_visible(&self) -> bool {
        true
    }

    /// A key that is ignored goes up the responder chain by itself.
    pub fn end_key(&self, _: &KeyboardEvent, _: bool) {}
}
