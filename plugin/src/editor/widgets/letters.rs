//! Letters to click, for hosts that keep the computer's keys to themselves.

use egui::{Rect, Ui};

use super::button::Button;
use super::field::MAX_CHARS;
use crate::editor::layout::Cut;

pub const HEIGHT: f32 = 3.0 * 26.0 + 2.0 * KEY_GAP;
const KEY_GAP: f32 = 3.0;
const ROWS: [&str; 3] = ["1234567890-,.", "abcdefghijklm", "nopqrstuvwxyz"];

/// Adds what is clicked to the end of `text`, and returns whether it has changed.
pub fn letters(ui: &Ui, rect: Rect, text: &mut String) -> bool {
    let (before, shift_id) = (text.len(), ui.scope_id().with("shifted"));
    let mut is_shifted: bool = ui.data(|data| data.get_temp(shift_id)).unwrap_or_default();
    let [keys, specials] = rect.columns([13.0, 2.4], KEY_GAP);
    let mut typed = None;
    for (row, letters) in keys.rows([1.0; 3], KEY_GAP).into_iter().zip(ROWS) {
        for (index, letter) in letters.chars().enumerate() {
            let shown = if is_shifted { letter.to_ascii_uppercase() } else { letter };
            let (label, face) = (format!("Type {letter}"), shown.to_string());
            if Button::new(&label)
                .text(&face)
                .clicked(ui, row.column(index, letters.len(), KEY_GAP))
            {
                typed = Some(shown);
                is_shifted = false;
            }
        }
    }
    let [erase, shift, space] = specials.rows([1.0; 3], KEY_GAP);
    if Button::new("Erase").clicked(ui, erase) {
        text.pop();
    }
    is_shifted ^= Button::new("Shift").chosen(is_shifted).clicked(ui, shift);
    if Button::new("Space").clicked(ui, space) {
        typed = Some(' ');
    }
    text.extend(typed.filter(|_| text.chars().count() < MAX_CHARS));
    ui.data_mut(|data| data.insert_temp(shift_id, is_shifted));
    text.len() != before
}
