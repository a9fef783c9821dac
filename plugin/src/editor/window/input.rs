//! From the window's events to egui's.

use baseview::{MouseButton, MouseEvent, ScrollDelta};
use copypasta::{ClipboardContext, ClipboardProvider};
use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, vec2};
use keyboard_types::{KeyState, KeyboardEvent};

#[derive(Default)]
pub struct Input {
    /// Those since the last frame.
    pub events: Vec<Event>,
    pub modifiers: Modifiers,
    pointer: Pos2,
    /// It is made when it is first needed, since on X11 it has a thread.
    clipboard: Option<ClipboardContext>,
}

/// A key by its meaning, and by its place as a US keyboard names it.
pub fn keys_of(event: &KeyboardEvent) -> [Option<Key>; 2] {
    let name = event.code.to_string();
    let place = Key::from_name(name.strip_prefix("Key").unwrap_or(&name));
    // On a layout with no Latin letters, shortcuts go by place.
    [Key::from_name(&event.key.to_string()).or(place), place]
}

impl Input {
    pub fn set_modifiers(&mut self, held: keyboard_types::Modifiers) {
        let mac_cmd = cfg!(target_os = "macos") && held.meta();
        let command = if cfg!(target_os = "macos") { mac_cmd } else { held.ctrl() };
        let modifiers =
            Modifiers { alt: held.alt(), ctrl: held.ctrl(), shift: held.shift(), mac_cmd, command };
        if std::mem::replace(&mut self.modifiers, modifiers) != modifiers {
            self.events.push(Event::ModifiersChanged(modifiers));
        }
    }

    pub fn mouse(&mut self, event: &MouseEvent, pixels_per_point: f32) {
        match *event {
            MouseEvent::CursorMoved { position, modifiers } => {
                self.set_modifiers(modifiers);
                self.pointer = Pos2::new(position.x as f32, position.y as f32) / pixels_per_point;
                self.events.push(Event::PointerMoved(self.pointer));
            }
            MouseEvent::ButtonPressed { button, modifiers } => self.button(button, true, modifiers),
            MouseEvent::ButtonReleased { button, modifiers } => {
                self.button(button, false, modifiers)
            }
            MouseEvent::WheelScrolled { delta, modifiers } => self.wheel(delta, modifiers),
            MouseEvent::CursorLeft => self.events.push(Event::PointerGone),
            _ => {}
        }
    }

    fn button(&mut self, button: MouseButton, pressed: bool, held: keyboard_types::Modifiers) {
        self.set_modifiers(held);
        let button = match button {
            MouseButton::Left => PointerButton::Primary,
            MouseButton::Right => PointerButton::Secondary,
            MouseButton::Middle => PointerButton::Middle,
            _ => return,
        };
        let Self { pointer: pos, modifiers, .. } = *self;
        self.events.push(Event::PointerButton { pos, button, pressed, modifiers });
    }

    fn wheel(&mut self, delta: ScrollDelta, held: keyboard_types::Modifiers) {
        self.set_modifiers(held);
        let (unit, right, up) = match delta {
            ScrollDelta::Lines { x, y } => (MouseWheelUnit::Line, x, y),
            ScrollDelta::Pixels { x, y } => (MouseWheelUnit::Point, x, y),
        };
        self.events.push(Event::MouseWheel {
            unit,
            // macOS counts sideways the other way round.
            delta: vec2(if cfg!(target_os = "macos") { -right } else { right }, up),
            modifiers: self.modifiers,
            phase: egui::TouchPhase::Move,
            source: egui::MouseWheelSource::Unknown,
        });
    }

    pub fn key(&mut self, event: &KeyboardEvent) {
        let ([key, physical_key], modifiers) = (keys_of(event), self.modifiers);
        let pressed = event.state == KeyState::Down;
        let repeat = event.repeat;
        self.events.extend(key.map(|key| Event::Key {
            key,
            physical_key,
            pressed,
            repeat,
            modifiers,
        }));
        // On Windows, AltGr comes as Ctrl and Alt.
        let is_shortcut = (modifiers.command || modifiers.ctrl) && !modifiers.alt;
        let typed = match (key, &event.key) {
            _ if !pressed => None,
            (Some(Key::X), _) if is_shortcut => Some(Event::Cut),
            (Some(Key::C), _) if is_shortcut => Some(Event::Copy),
            (Some(Key::V), _) if is_shortcut => self.pasted().map(Event::Paste),
            (_, keyboard_types::Key::Character(text)) if !is_shortcut => {
                Some(Event::Text(text.clone()))
            }
            _ => None,
        };
        self.events.extend(typed);
    }

    fn clipboard(&mut self) -> Option<&mut ClipboardContext> {
        self.clipboard = self.clipboard.take().or_else(|| ClipboardContext::new().ok());
        self.clipboard.as_mut()
    }

    fn pasted(&mut self) -> Option<String> {
        self.clipboard()?.get_contents().ok()
    }

    pub fn copy(&mut self, text: String) {
        // Without a clipboard, the user finds nothing to paste, which says as much as we could.
        let _ = self.clipboard().map(|clipboard| clipboard.set_contents(text));
    }
}
