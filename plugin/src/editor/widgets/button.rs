//! Things to click.

use egui::{Align, Color32, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};

use super::icon::Icon;
use super::paint;
use crate::editor::layout::Cut;
use crate::editor::theme::*;

/// Something to click, with no look of its own. Its label has to be unique within the Ui.
pub fn target(ui: &Ui, rect: Rect, label: &str, chosen: Option<bool>) -> Response {
    keyed_target(ui, rect, ui.scope_id().with(label), label, chosen)
}

pub fn keyed_target(
    ui: &Ui,
    rect: Rect,
    id: egui::Id,
    label: &str,
    chosen: Option<bool>,
) -> Response {
    let response = ui.interact(rect, id, Sense::click());
    response.widget_info(|| match chosen {
        Some(chosen) => WidgetInfo::selected(Role::Button, true, chosen, label),
        None => WidgetInfo::labeled(Role::Button, true, label),
    });
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    response
}

enum Face<'a> {
    Text(&'a str),
    Icon(Icon),
}

pub struct Button<'a> {
    label: &'a str,
    face: Face<'a>,
    is_enabled: bool,
    is_flat: bool,
    takes_focus: bool,
    chosen: Option<bool>,
}

impl<'a> Button<'a> {
    pub fn new(label: &'a str) -> Self {
        Self {
            label,
            face: Face::Text(label),
            is_enabled: true,
            is_flat: false,
            takes_focus: true,
            chosen: None,
        }
    }

    /// The label becomes the tooltip.
    pub fn icon(self, icon: Icon) -> Self {
        Self { face: Face::Icon(icon), ..self }
    }

    /// Shows fewer words than the label has.
    pub fn text(self, text: &'a str) -> Self {
        Self { face: Face::Text(text), ..self }
    }

    pub fn enabled(self, is_enabled: bool) -> Self {
        Self { is_enabled, ..self }
    }

    pub fn flat(self) -> Self {
        Self { is_flat: true, ..self }
    }

    /// For one beside a text field. Tab goes from field to field, so that typing on cannot press it.
    pub fn mouse_only(self) -> Self {
        Self { takes_focus: false, ..self }
    }

    pub fn chosen(self, is_chosen: bool) -> Self {
        Self { chosen: Some(is_chosen), ..self }
    }

    pub fn show(self, ui: &Ui, rect: Rect) -> Response {
        let response = if self.is_enabled && self.takes_focus {
            target(ui, rect, self.label, self.chosen)
        } else {
            let sense = if self.is_enabled { Sense::CLICK } else { Sense::hover() };
            let response = ui.interact(rect, ui.scope_id().with(self.label), sense);
            response.widget_info(|| WidgetInfo::labeled(Role::Button, self.is_enabled, self.label));
            response
        };
        let is_hot = self.is_enabled && response.hovered();
        let is_chosen = self.chosen == Some(true);
        let (fill, ink) = match () {
            () if !self.is_enabled => (RAISED.gamma_multiply(0.5), FAINT.gamma_multiply(0.7)),
            () if is_chosen => (ACCENT, BLACK),
            () if response.is_pointer_button_down_on() => (WELL, ACCENT),
            () if is_hot => (EDGE, WHITE),
            () => (RAISED, if self.chosen.is_some() || self.is_flat { GREY } else { WHITE }),
        };
        if !self.is_flat || is_hot || is_chosen {
            paint::raised(ui, rect, fill);
        }
        paint::focus_ring(ui, &response);
        match self.face {
            Face::Text(text) => {
                let size = if rect.height() < 22.0 { SMALL.size } else { BODY.size };
                let font = if is_chosen { bold(size) } else { egui::FontId::proportional(size) };
                paint::text(ui, rect.shrink(1.0), Align::Center, text, font, ink);
                response
            }
            Face::Icon(icon) => {
                icon.paint(ui, rect.center(), ink);
                response.on_hover_text(self.label)
            }
        }
    }

    pub fn clicked(self, ui: &Ui, rect: Rect) -> bool {
        self.show(ui, rect).clicked()
    }
}

/// A favourite's mark.
pub fn star(ui: &Ui, rect: Rect, id: egui::Id, label: &str, is_filled: bool) -> Response {
    let response = keyed_target(ui, rect, id, label, Some(is_filled));
    let colour = if is_filled {
        ACCENT
    } else if response.hovered() {
        WHITE
    } else {
        FAINT
    };
    Icon::Star { is_filled }.paint(ui, rect.center(), colour);
    paint::focus_ring(ui, &response);
    response
}

/// The background of a row of a list or a menu. Returns the colour for its text.
pub fn highlight(ui: &Ui, response: &Response, is_chosen: bool) -> Color32 {
    if is_chosen {
        ui.painter().rect_filled(response.rect, RADIUS, ACCENT.gamma_multiply(0.14));
        ui.painter().rect_filled(response.rect.with_max_x(response.rect.left() + 2.0), 0.0, ACCENT);
    } else if response.hovered() {
        ui.painter().rect_filled(response.rect, RADIUS, RAISED);
    }
    paint::focus_ring(ui, response);
    if is_chosen { ACCENT } else { WHITE }
}

/// A row of a list or a menu, with a remark at its right end.
pub fn row(ui: &Ui, rect: Rect, label: &str, remark: &str, is_chosen: bool) -> Response {
    let id = ui.scope_id().with((label, remark.is_empty()));
    let response = keyed_target(ui, rect, id, label, Some(is_chosen));
    let (ink, mut inner) = (highlight(ui, &response, is_chosen), rect.shrink2(vec2(8.0, 0.0)));
    let remark = paint::text(ui, inner, Align::Max, remark, SMALL, FAINT);
    inner.cut_right(remark.width(), 0.0);
    paint::text(ui, inner, Align::Min, label, BODY, ink);
    response
}

/// The next row of a menu.
pub fn menu_item(ui: &mut Ui, label: &str, remark: &str) -> bool {
    let (_, rect) = ui.allocate_space(vec2(190.0, ROW));
    row(ui, rect, label, remark, false).clicked()
}

/// A menu of names, in as many columns as it takes. Returns the one that is clicked.
pub fn menu(response: &Response, names: &[&str], chosen: Option<usize>) -> Option<usize> {
    const MAX_ROWS: usize = 17;
    let popup = egui::Popup::menu(response).accessible_name("Choices");
    popup
        .show(|ui| {
            let columns = names.len().div_ceil(MAX_ROWS).max(1);
            let rows = names.len().div_ceil(columns);
            let widest = names.iter().map(|name| paint::width(ui, name, BODY)).fold(60.0, f32::max);
            let cell = vec2(widest.min(200.0).ceil() + 22.0, 22.0);
            let (_, whole) = ui.allocate_space(cell * vec2(columns as f32, rows as f32));
            let mut clicked = None;
            for (index, name) in names.iter().enumerate() {
                let corner = whole.min + cell * vec2((index / rows) as f32, (index % rows) as f32);
                if row(ui, Rect::from_min_size(corner, cell), name, "", chosen == Some(index))
                    .clicked()
                {
                    clicked = Some(index);
                    ui.close();
                }
            }
            clicked
        })?
        .inner
}
