//! Windows.
#![expect(unsafe_code, reason = "the system has a C interface")]

use baseview::WindowContext;
use keyboard_types::{Key, KeyState, KeyboardEvent};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::{HWND, POINT};
use windows_sys::Win32::Graphics::Gdi::*;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

use crate::editor::window::sizing::Size;

/// That of the monitor which the pointer is on.
pub fn screen_size() -> Option<Size> {
    let mut pointer = POINT::default();
    let mut info = MONITORINFO { cbSize: size_of::<MONITORINFO>() as u32, ..Default::default() };
    // SAFETY: both places are valid.
    let has_worked = unsafe {
        GetCursorPos(&mut pointer);
        GetMonitorInfoW(MonitorFromPoint(pointer, MONITOR_DEFAULTTOPRIMARY), &mut info) != 0
    };
    let area = info.rcMonitor;
    has_worked.then(|| [area.right - area.left, area.bottom - area.top].map(i32::unsigned_abs))
}

pub struct System(HWND);

fn virtual_key(event: &KeyboardEvent) -> Option<u16> {
    let place = event.code.to_string();
    let numbered = |prefix| place.strip_prefix(prefix)?.parse::<u16>().ok();
    match (&event.key, numbered("F"), numbered("Numpad")) {
        (_, Some(number), _) => Some(VK_F1 + number - 1),
        (Key::Character(_), _, Some(digit)) => Some(VK_NUMPAD0 + digit),
        (Key::Character(text), ..) => {
            // SAFETY: it takes only a number.
            let key_and_shifts = unsafe { VkKeyScanW(text.encode_utf16().next()?) };
            u16::try_from(key_and_shifts).ok().map(|both| both & 0xFF)
        }
        (named, ..) => Some(named.legacy_keycode() as u16).filter(|&code| code != 0),
    }
}

impl System {
    pub fn new(window: &WindowContext) -> Self {
        match window.window_handle().map(|handle| handle.as_raw()) {
            Ok(RawWindowHandle::Win32(handle)) => Self(handle.hwnd.get() as HWND),
            _ => Self(std::ptr::null_mut()),
        }
    }

    pub fn is_visible(&self) -> bool {
        // SAFETY: the system checks a window's handle.
        self.0.is_null()
            || unsafe {
                IsWindowVisible(self.0) != 0 && IsIconic(GetAncestor(self.0, GA_ROOT)) == 0
            }
    }

    /// Comes after each key event.
    pub fn end_key(&self, event: &KeyboardEvent, is_for_host: bool) {
        const WAS_DOWN: u32 = 1 << 30;
        const GOES_UP: u32 = 1 << 31;
        let Some(key) = virtual_key(event).filter(|_| is_for_host) else { return };
        let (message, flags) = match event.state {
            KeyState::Down => (WM_KEYDOWN, if event.repeat { WAS_DOWN } else { 0 }),
            KeyState::Up => (WM_KEYUP, WAS_DOWN | GOES_UP),
        };
        // SAFETY: the system checks a window's handle, and the message holds only numbers.
        unsafe {
            let details = 1 | MapVirtualKeyW(key.into(), MAPVK_VK_TO_VSC) << 16 | flags;
            PostMessageW(GetParent(self.0), message, key.into(), details as isize);
        }
    }
}
