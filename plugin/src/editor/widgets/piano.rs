//! The keyboard, played by the mouse and from the computer's keys.

use egui::{Align, Color32, Event, Key, Pos2, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::paint;
use crate::editor::layout::Cut;
use crate::editor::theme::*;
use crate::proxy::Proxy;

const KEYS: std::ops::RangeInclusive<u8> = 21..=108;
const WHITE_KEYS: usize = 52;
/// The home row plays the white keys from C, and the row above it the black ones. These are places,
/// as a US keyboard names them.
const LETTERS: [Key; 16] = {
    use Key::*;
    [A, W, S, E, D, F, T, G, Y, H, U, J, K, O, L, P]
};
const TYPED_VELOCITY: f32 = 100.0 / 127.0;

/// Whether the key at this place plays a note or changes the octave.
pub fn plays(place: Key) -> bool {
    LETTERS.contains(&place) || matches!(place, Key::Z | Key::X)
}

fn is_black(key: u8) -> bool {
    matches!(key % 12, 1 | 3 | 6 | 8 | 10)
}

fn place(whole: Rect, key: u8) -> Rect {
    let whites_below = (*KEYS.start()..key).filter(|&below| !is_black(below)).count();
    let white = whole.column(whites_below, WHITE_KEYS, 1.0);
    if !is_black(key) {
        return white;
    }
    // As on a piano, the outer black keys of a group lean outwards.
    let lean = match key % 12 {
        1 | 6 => -0.08,
        3 | 10 => 0.08,
        _ => 0.0,
    };
    let (step, height) = (whole.width() / WHITE_KEYS as f32, (0.6 * whole.height()).round());
    let left = (white.left() - 0.5 + (lean - 0.3) * step).round();
    Rect::from_min_size(Pos2::new(left, whole.top()), vec2((0.6 * step).round(), height))
}

pub struct Piano {
    /// The key under the mouse button.
    clicked: Option<u8>,
    /// The key that each letter is holding.
    typed: [Option<u8>; LETTERS.len()],
    /// The key of the letter A.
    first_typed_key: u8,
}

impl Default for Piano {
    fn default() -> Self {
        Self { clicked: None, typed: Default::default(), first_typed_key: 60 }
    }
}

impl Piano {
    pub fn show(&mut self, ui: &Ui, proxy: &mut Proxy, rect: Rect) {
        let response = ui.interact(rect, ui.scope_id().with("piano"), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Keyboard"));
        // A click can begin and end within one frame.
        let is_tapped = response.clicked_by(egui::PointerButton::Primary)
            && ui.input(|input| input.pointer.primary_pressed());
        let is_down =
            response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down());
        let pointer = response.interact_pointer_pos().filter(|_| is_down || is_tapped);
        let hit = pointer.and_then(|pointer| {
            let under = |key: &u8| place(rect, *key).expand2(vec2(0.5, 0.0)).contains(pointer);
            let key = KEYS.filter(under).max_by_key(|&key| is_black(key))?;
            Some((key, (pointer.y - rect.top()) / place(rect, key).height()))
        });
        if hit.map(|(key, _)| key) != self.clicked {
            self.clicked.take().into_iter().for_each(|key| proxy.release(key));
            if let Some((key, depth)) = hit {
                proxy.press(key, (0.25 + 0.85 * depth).min(1.0));
                self.clicked = Some(key);
                ui.ctx().request_repaint();
            }
        }
        self.follow_letters(ui, proxy);
        self.paint(ui, rect, proxy.keys_down());
        paint::focus_ring(ui, &response);
    }

    fn follow_letters(&mut self, ui: &Ui, proxy: &mut Proxy) {
        let is_typing = ui.ctx().text_edit_focused();
        let events = ui.input(|input| input.events.clone());
        for (index, event) in events.iter().enumerate() {
            match *event {
                Event::Key {
                    physical_key: Some(letter), pressed: true, repeat, modifiers, ..
                } if !is_typing && modifiers.is_none() => self.letter_down(proxy, letter, repeat),
                Event::Key { physical_key: Some(letter), pressed: false, .. } => {
                    // X11 repeats a held key as a release and a press together.
                    let is_repeat = matches!(events.get(index + 1), Some(&Event::Key { physical_key, pressed: true, .. }) if physical_key == Some(letter));
                    let held =
                        LETTERS.iter().position(|&known| known == letter).filter(|_| !is_repeat);
                    held.and_then(|index| self.typed[index].take())
                        .into_iter()
                        .for_each(|key| proxy.release(key));
                }
                // The window is not told of a letter that comes up in another window.
                Event::WindowFocused(false) => self.letters_up(proxy),
                Event::ModifiersChanged(modifiers) if modifiers.any() => self.letters_up(proxy),
                _ => {}
            }
        }
    }

    fn letter_down(&mut self, proxy: &mut Proxy, letter: Key, is_repeat: bool) {
        match (letter, LETTERS.iter().position(|&known| known == letter)) {
            // egui goes by the letter, and may take a new press for a repeat. So notes do not ask it.
            (Key::Z | Key::X, _) if is_repeat => {}
            (Key::Z, _) => self.first_typed_key = (self.first_typed_key - 12).max(24),
            (Key::X, _) => self.first_typed_key = (self.first_typed_key + 12).min(96),
            (_, Some(index)) if self.typed[index].is_none() => {
                let key = self.first_typed_key + index as u8;
                proxy.press(key, TYPED_VELOCITY);
                self.typed[index] = Some(key);
            }
            _ => {}
        }
    }

    fn letters_up(&mut self, proxy: &mut Proxy) {
        self.typed.iter_mut().filter_map(Option::take).for_each(|key| proxy.release(key));
    }

    fn paint(&self, ui: &Ui, rect: Rect, keys_down: u128) {
        let (whites, blacks): (Vec<u8>, Vec<u8>) = KEYS.partition(|&key| !is_black(key));
        for key in whites.into_iter().chain(blacks) {
            let (mut place, is_down) = (place(rect, key), keys_down >> key & 1 == 1);
            let fill = match (is_down, is_black(key)) {
                (true, _) => ACCENT,
                (false, true) => PANEL,
                (false, false) => Color32::from_gray(0xC8),
            };
            let corners = egui::CornerRadius { nw: 0, ne: 0, sw: 2, se: 2 };
            if is_black(key) {
                ui.painter().rect_filled(place, corners, BLACK);
                place = Rect::from_min_max(place.min + vec2(1.0, 0.0), place.max - vec2(1.0, 4.0));
            }
            ui.painter().rect_filled(place, corners, fill);
            if key % 12 == 0 {
                // The bold one is where the letters play.
                let (font, ink) = if key == self.first_typed_key {
                    (bold(9.0), BLACK)
                } else {
                    (egui::FontId::proportional(9.0), FAINT)
                };
                paint::text(
                    ui,
                    place.cut_bottom(14.0, 0.0),
                    Align::Center,
                    &format!("C{}", key / 12 - 1),
                    font,
                    ink,
                );
            }
        }
    }
}
