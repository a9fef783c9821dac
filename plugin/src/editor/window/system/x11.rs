//! X11, over a connection of our own.

use baseview::WindowContext;
use keyboard_types::{KeyState, KeyboardEvent};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::randr::{ConnectionExt as _, MonitorInfo};
use x11rb::protocol::xproto::*;
use x11rb::rust_connection::RustConnection;

use crate::editor::window::sizing::Size;

/// That of the monitor which the pointer is on.
pub fn screen_size() -> Option<Size> {
    let (connection, number) = x11rb::connect(None).ok()?;
    let screen = &connection.setup().roots[number];
    let monitor = || {
        let pointer = connection.query_pointer(screen.root).ok()?.reply().ok()?;
        let holds = |start: i16, length: u16, at: i16| {
            (0..length.into()).contains(&(i32::from(at) - i32::from(start)))
        };
        let has_pointer = |monitor: &MonitorInfo| {
            holds(monitor.x, monitor.width, pointer.root_x)
                && holds(monitor.y, monitor.height, pointer.root_y)
        };
        let monitors =
            connection.randr_get_monitors(screen.root, true).ok()?.reply().ok()?.monitors;
        monitors.into_iter().find(has_pointer).map(|monitor| [monitor.width, monitor.height])
    };
    Some(monitor().unwrap_or([screen.width_in_pixels, screen.height_in_pixels]).map(u32::from))
}

struct Watched {
    connection: RustConnection,
    window: Window,
}

pub struct System(Option<Watched>);

impl System {
    pub fn new(window: &WindowContext) -> Self {
        Self(Watched::new(window))
    }

    pub fn is_visible(&self) -> bool {
        let attributes = self.0.as_ref().and_then(|watched| watched.attributes(watched.window));
        attributes.is_none_or(|attributes| attributes.map_state == MapState::VIEWABLE)
    }

    /// Comes after each key event.
    pub fn end_key(&self, event: &KeyboardEvent, is_for_host: bool) {
        if let Some(watched) = &self.0
            && let Some(raw) = watched.next_key(event.state).filter(|_| is_for_host)
        {
            watched.send_to_host(raw);
        }
    }
}

impl Watched {
    fn new(window: &WindowContext) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        let (connection, window) = (x11rb::connect(None).ok()?.0, handle.window as Window);
        // baseview does not give a key's code, so this connection gets the key events too.
        let keys = ChangeWindowAttributesAux::new()
            .event_mask(EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        connection.change_window_attributes(window, &keys).ok()?.check().ok()?;
        Some(Self { connection, window })
    }

    fn attributes(&self, window: Window) -> Option<GetWindowAttributesReply> {
        self.connection.get_window_attributes(window).ok()?.reply().ok()
    }

    /// The event that baseview has just given, unless the host sent it. Sending that back would not end.
    fn next_key(&self, state: KeyState) -> Option<KeyPressEvent> {
        // With the answer, all that the server had for us has come.
        self.connection.get_input_focus().ok()?.reply().ok()?;
        loop {
            let event = self.connection.poll_for_event().ok()??;
            let is_sent = event.sent_event();
            if let (Event::KeyPress(raw), KeyState::Down) | (Event::KeyRelease(raw), KeyState::Up) =
                (event, state)
            {
                return (!is_sent).then_some(raw);
            }
        }
    }

    /// To the nearest of the host's windows that listens for keys, or else to the maker of its outermost.
    fn send_to_host(&self, raw: KeyPressEvent) -> Option<()> {
        let is_press = raw.response_type == KEY_PRESS_EVENT;
        let wanted = if is_press { EventMask::KEY_PRESS } else { EventMask::KEY_RELEASE };
        let managed = self.connection.intern_atom(false, b"WM_STATE").ok()?.reply().ok()?.atom;
        let (mut window, mut mask) = (self.window, EventMask::NO_EVENT);
        loop {
            let tree = self.connection.query_tree(window).ok()?.reply().ok()?;
            // Beyond a window with this property are the window manager's.
            let properties = self.connection.list_properties(window).ok()?.reply().ok()?.atoms;
            if tree.parent == tree.root || properties.contains(&managed) {
                break;
            }
            window = tree.parent;
            if self.attributes(window)?.all_event_masks.contains(wanted) {
                mask = wanted;
                break;
            }
        }
        (window != self.window).then_some(())?;
        let event = KeyPressEvent { event: window, child: x11rb::NONE, ..raw };
        self.connection.send_event(false, window, mask, event).ok()?.check().ok()
    }
}
