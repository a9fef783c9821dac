//! The forms for saving and renaming. They can be filled in by mouse alone.

use egui::{Align, Frame, Id, Key, Modal, Rect, Ui, vec2};
use patchpoint_presets::{About, Entry, PresetId};

use super::{Facet, Shelf};
use crate::editor::layout::Cut;
use crate::editor::theme::*;
use crate::editor::widgets::button::{self, Button};
use crate::editor::widgets::icon::Icon;
use crate::editor::widgets::{field, letters, paint};
use crate::proxy::Proxy;

const WIDTH: f32 = 540.0;
const FIELD_HEIGHT: f32 = 42.0;
const LABELS: [&str; 10] = [
    "Name",
    "Author",
    "Category",
    "Bank",
    "Tags",
    "Description",
    "Macro 1 name",
    "Macro 2 name",
    "Macro 3 name",
    "Macro 4 name",
];
const NAME: usize = 0;
const CATEGORY: usize = 2;
const BANK: usize = 3;
/// The fields of each row.
const ROWS: [std::ops::Range<usize>; 5] = [0..2, 2..4, 4..5, 5..6, 6..10];

pub struct Sheet {
    /// The preset that is being renamed, or none for saving.
    renamed: Option<PresetId>,
    texts: [String; LABELS.len()],
    /// The name and the bank under which saving can replace the user's preset.
    replaceable: Option<[String; 2]>,
    /// The field that the letters go to.
    focus: usize,
    is_new: bool,
    pub is_waiting: bool,
    pub error: String,
}

enum Choice {
    Cancel,
    Replace,
    Confirm,
}

impl Sheet {
    fn new(about: &About, bank: &str) -> Self {
        let ([one, two, three, four], tags) = (&about.macros, about.tags.join(", "));
        let texts = [
            &about.name,
            &about.author,
            &about.category,
            bank,
            &tags,
            &about.description,
            one,
            two,
            three,
            four,
        ];
        Self {
            renamed: None,
            texts: texts.map(String::from),
            replaceable: None,
            focus: NAME,
            is_new: true,
            is_waiting: false,
            error: String::new(),
        }
    }

    fn about(&self, mut about: About) -> About {
        let [name, author, category, _, tags, description, macros @ ..] =
            self.texts.clone().map(|text| text.trim().to_string());
        (about.name, about.author, about.category, about.description, about.macros) =
            (name, author, category, description, macros);
        about.tags = tags
            .split(',')
            .map(str::trim)
            .filter(|tag| !tag.is_empty())
            .map(String::from)
            .collect();
        about
    }

    fn field(&mut self, ui: &mut Ui, mut rect: Rect, index: usize, choices: &[Facet]) {
        let label = LABELS[index];
        let ink = if self.focus == index { ACCENT } else { GREY };
        paint::text(ui, rect.cut_top(FIELD_HEIGHT - ROW, 0.0), Align::Min, label, SMALL, ink);
        let names: Vec<_> = choices
            .iter()
            .map(|facet| &*facet.name)
            .filter(|&name| name != Entry::FACTORY_BANK)
            .collect();
        let arrow = (!names.is_empty()).then(|| rect.cut_right(ROW, 1.0));
        let clear = rect.cut_right(ROW, 0.0);
        let hint = if label == "Tags" { "With commas between them" } else { "" };
        let response = field::field(ui, rect, label, hint, &mut self.texts[index]);
        if index == NAME {
            field::offer_to_replace(&response, &self.texts[NAME], &mut self.is_new);
        }
        paint::well(ui, clear);
        let is_cleared = !self.texts[index].is_empty()
            && Button::new(&format!("Clear {}", label.to_lowercase()))
                .icon(Icon::Close)
                .flat()
                .mouse_only()
                .clicked(ui, clear);
        if is_cleared {
            self.texts[index].clear();
        }
        if response.has_focus() || is_cleared {
            self.focus = index;
        }
        if let Some(arrow) = arrow {
            let response = Button::new(&format!("Choose a {}", label.to_lowercase()))
                .icon(Icon::Down)
                .mouse_only()
                .show(ui, arrow);
            if let Some(chosen) = button::menu(&response, &names, None) {
                self.texts[index] = names[chosen].into();
            }
        }
    }

    fn show(&mut self, ui: &mut Ui, banks: &[Facet], categories: &[Facet]) -> Option<Choice> {
        let (title, confirmation, rows) = match self.renamed {
            Some(_) => ("Rename the preset", "Rename now", &[const { NAME..NAME + 1 }][..]),
            None => ("Save the preset", "Save as new", &ROWS[..]),
        };
        let error_height = if self.error.is_empty() { 0.0 } else { 54.0 };
        let height =
            104.0 + rows.len() as f32 * (FIELD_HEIGHT + 4.0) + letters::HEIGHT + error_height;
        let (_, rect) = ui.allocate_space(vec2(WIDTH, height));
        paint::raised(ui, rect, PANEL);
        paint::outline(ui, rect, EDGE);
        let mut rest = rect.shrink(14.0);
        paint::text(ui, rest.cut_top(22.0, 4.0), Align::Min, title, bold(14.0), WHITE);
        let is_entered = ui.input(|input| input.key_pressed(Key::Enter))
            && LABELS.iter().any(|label| ui.memory(|memory| memory.has_focus(field::id(label))));
        for row in rows {
            let place = rest.cut_top(FIELD_HEIGHT, 4.0);
            for index in row.clone() {
                let choices = match index {
                    CATEGORY => categories,
                    BANK => banks,
                    _ => &[],
                };
                self.field(ui, place.column(index - row.start, row.len(), GAP), index, choices);
            }
        }
        rest.cut_top(GAP, 0.0);
        letters::letters(ui, rest.cut_top(letters::HEIGHT, GAP), &mut self.texts[self.focus]);
        let mut buttons = rest.cut_bottom(28.0, 0.0);
        if !self.error.is_empty() {
            paint::paragraph(ui, &mut rest, &self.error, BODY, ALARM, 3);
        }

        let is_ready = !self.is_waiting && !self.texts[NAME].trim().is_empty();
        let replaces = self
            .replaceable
            .as_ref()
            .is_some_and(|[name, bank]| *name == self.texts[NAME] && *bank == self.texts[BANK]);
        let mut choice = None;
        if Button::new("Cancel").clicked(ui, buttons.cut_left(84.0, GAP)) {
            choice = Some(Choice::Cancel);
        }
        let confirm = Button::new(confirmation).chosen(!replaces).enabled(is_ready);
        if confirm.clicked(ui, buttons.cut_right(110.0, GAP)) || is_entered && is_ready && !replaces
        {
            choice = Some(Choice::Confirm);
        }
        let replace = Button::new("Replace").chosen(true).enabled(is_ready);
        if replaces
            && (replace.clicked(ui, buttons.cut_right(110.0, GAP)) || is_entered && is_ready)
        {
            choice = Some(Choice::Replace);
        }
        choice
    }
}

impl Shelf {
    pub fn begin_saving(&mut self, proxy: &Proxy) {
        let origin = &proxy.project().origin;
        let own = self
            .current(proxy)
            .map(|index| &self.entries()[index])
            .filter(|entry| matches!(entry.id, PresetId::User(_)));
        let mut about = origin.preset.about.clone();
        if matches!(origin.id, Some(PresetId::Factory(_))) {
            about.author.clear();
        }
        let sheet = Sheet::new(&about, own.map_or(Entry::USER_BANK, |entry| &entry.bank));
        self.sheet =
            Some(Sheet { replaceable: own.map(|entry| [about.name, entry.bank.clone()]), ..sheet });
    }

    pub fn begin_renaming(&mut self, index: usize) {
        let entry = &self.entries()[index];
        self.sheet = Some(Sheet {
            renamed: Some(entry.id.clone()),
            ..Sheet::new(&entry.preset.about, &entry.bank)
        });
    }

    pub fn show_sheet(&mut self, ui: &Ui, proxy: &Proxy) {
        let Some(mut sheet) = self.sheet.take() else { return };
        let id = Id::unique(("sheet", sheet.renamed.is_some()));
        let is_escaped =
            !egui::Popup::is_any_open(ui.ctx()) && ui.input(|input| input.key_pressed(Key::Escape));
        let modal =
            Modal::new(id).area(Modal::default_area(id).accessible_name("Form")).frame(Frame::NONE);
        let shown = modal
            .backdrop_color(BLACK.gamma_multiply(0.7))
            .show(ui.ctx(), |ui| sheet.show(ui, &self.selection.banks, &self.selection.categories));
        let about = sheet.about(proxy.project().origin.preset.about.clone());
        match (&shown.inner, &sheet.renamed) {
            (Some(Choice::Cancel), _) => return,
            (None, _) if is_escaped => return,
            (None, _) => {}
            (Some(_), Some(id)) => self.rename(id.clone(), about.name),
            (Some(Choice::Replace), None) => self.save(proxy, about, None),
            (Some(Choice::Confirm), None) => {
                self.save(proxy, about, Some(sheet.texts[BANK].trim().into()))
            }
        }
        sheet.is_waiting |= shown.inner.is_some();
        self.sheet = Some(sheet);
    }
}
