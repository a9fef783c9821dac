//! The computer's keys that the editor uses. All others are the host's.

use egui::{Context, Key, Modifiers, Ui};

use super::Editor;
use super::shelf::Shelf;
use super::widgets::piano;
use crate::project::Page;
use crate::proxy::Proxy;

pub fn shortcuts(ui: &Ui, proxy: &mut Proxy, shelf: &mut Shelf) {
    let is_free = !ui.ctx().text_edit_focused() && !shelf.has_sheet();
    let pressed =
        |modifiers, key| is_free && ui.input_mut(|input| input.consume_key(modifiers, key));
    if pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z) || pressed(Modifiers::COMMAND, Key::Y)
    {
        proxy.redo();
    }
    if pressed(Modifiers::COMMAND, Key::Z) {
        proxy.undo();
    }
    if pressed(Modifiers::COMMAND, Key::S) {
        shelf.begin_saving(proxy);
    }
    if ui.input(|input| input.key_pressed(Key::Escape)) {
        proxy.shared().controllers.learn(None);
    }
}

impl Editor {
    /// Whether it has a use for a key, which is given by its meaning and by its place.
    pub(super) fn uses_key(
        &self,
        context: &Context,
        [key, place]: [Option<Key>; 2],
        modifiers: Modifiers,
    ) -> bool {
        if context.text_edit_focused()
            || self.open.as_ref().is_some_and(|open| open.shelf.has_sheet())
        {
            return true;
        }
        if modifiers.alt || modifiers.ctrl || modifiers.command {
            let shortcuts: &[Key] =
                if modifiers.shift { &[Key::Z] } else { &[Key::Z, Key::Y, Key::S] };
            return modifiers.command
                && !modifiers.alt
                && key.is_some_and(|key| shortcuts.contains(&key));
        }
        let has_focus = context.memory(|memory| memory.focused().is_some())
            || egui::Popup::is_any_open(context);
        match key {
            Some(Key::Tab) => true,
            Some(Key::Escape) => has_focus || self.proxy.shared().controllers.learning().is_some(),
            Some(Key::ArrowUp | Key::ArrowDown) => {
                has_focus || self.proxy.project().view.page == Page::Browse
            }
            Some(
                Key::ArrowLeft | Key::ArrowRight | Key::Home | Key::End | Key::Delete | Key::Enter,
            ) => has_focus,
            _ => !modifiers.shift && place.is_some_and(piano::plays),
        }
    }
}
