//! The top strip: the preset, undo, the pages and the scale.

use egui::{Align, Color32, Pos2, Rect, Shape, Stroke, Ui, vec2};

use super::layout::Cut;
use super::shelf::Shelf;
use super::theme::*;
use super::widgets::button::{self, Button};
use super::widgets::icon::Icon;
use super::widgets::paint;
use crate::project::{Page, View};
use crate::proxy::Proxy;

pub const HEIGHT: f32 = 52.0;
const PAGES: [(Page, &str); 4] = [
    (Page::Browse, "Browse"),
    (Page::Sound, "Sound"),
    (Page::Modulation, "Modulation"),
    (Page::Orchestra, "Orchestra"),
];

fn cube(ui: &Ui, centre: Pos2) {
    let corner = |sixth: i32| {
        centre + 11.0 * egui::Vec2::angled(std::f32::consts::TAU * (sixth as f32 - 1.5) / 6.0)
    };
    for (first, fill) in [(-1, ACCENT), (1, Color32::from_gray(0x55)), (3, GREY)] {
        let face = vec![centre, corner(first), corner(first + 1), corner(first + 2)];
        ui.painter().add(Shape::convex_polygon(face, fill, Stroke::new(1.0, BLACK)));
    }
}

pub fn show(ui: &Ui, proxy: &mut Proxy, shelf: &mut Shelf, rect: Rect) {
    let mut bar = rect.shrink2(vec2(GAP, 11.0));
    let mut logo = bar.cut_left(136.0, 4.0);
    cube(ui, logo.cut_left(26.0, 6.0).center());
    paint::text(ui, logo, Align::Min, "Patchpoint", bold(16.0), WHITE);
    let scale = bar.cut_right(48.0, GAP);
    let tabs = bar.cut_right(352.0, GAP);
    let [undo, redo] = bar.cut_right(59.0, GAP).columns([1.0; 2], 1.0);
    let save = bar.cut_right(52.0, GAP);

    for (label, icon, step) in
        [("Previous preset", Icon::Left, -1), ("Next preset", Icon::Right, 1)]
    {
        if Button::new(label).icon(icon).clicked(ui, bar.cut_left(29.0, 1.0)) {
            shelf.step(ui, proxy, step);
        }
    }
    preset(ui, proxy, shelf, bar);
    if Button::new("Save").clicked(ui, save) {
        shelf.begin_saving(proxy);
    }
    if Button::new("Undo").icon(Icon::Undo).enabled(proxy.can_undo()).clicked(ui, undo) {
        proxy.undo();
    }
    if Button::new("Redo").icon(Icon::Redo).enabled(proxy.can_redo()).clicked(ui, redo) {
        proxy.redo();
    }
    for (index, (page, name)) in PAGES.into_iter().enumerate() {
        let is_shown = proxy.project().view.page == page;
        if Button::new(name).chosen(is_shown).clicked(ui, tabs.column(index, PAGES.len(), 1.0)) {
            proxy.change_view(|view| view.page = page);
        }
    }

    let percent = |scale: f32| format!("{:.0}%", 100.0 * scale);
    let names = View::SCALES.map(percent);
    let present = proxy.project().view.scale;
    let response = Button::new("Scale").text(&percent(present)).flat().show(ui, scale);
    let chosen = View::SCALES.iter().position(|&scale| scale == present);
    if let Some(index) = button::menu(&response, &names.each_ref().map(String::as_str), chosen) {
        proxy.change_view(|view| view.scale = View::SCALES[index]);
    }
}

fn preset(ui: &Ui, proxy: &mut Proxy, shelf: &mut Shelf, mut rect: Rect) {
    paint::raised(ui, rect, PANEL);
    let (star, about) = (rect.cut_right(28.0, 0.0), proxy.project().origin.preset.about.clone());
    let mark = if proxy.is_edited() { ", edited" } else { "" };
    let response = button::target(ui, rect, &format!("Preset {}{mark}", about.name), None);
    paint::focus_ring(ui, &response);
    if response.clicked() {
        proxy.change_view(|view| view.page = Page::Browse);
    }
    rect.cut_left(10.0, 0.0);
    let ink = if response.hovered() { ACCENT } else { WHITE };
    let name = paint::text(
        ui,
        rect.with_max_x(rect.right() - 14.0),
        Align::Min,
        &about.name,
        bold(14.0),
        ink,
    );
    rect.min.x = name.right() + 4.0;
    if proxy.is_edited() {
        ui.painter().circle_filled(rect.left_center() + vec2(4.0, 0.0), 3.0, ACCENT);
    }
    rect.cut_left(16.0, 0.0);
    if paint::width(ui, &about.category, SMALL) < rect.width() {
        paint::text(ui, rect, Align::Max, &about.category, SMALL, FAINT);
    }
    if !about.description.is_empty() {
        response.on_hover_text(about.description);
    }
    if let Some(index) = shelf.current(proxy) {
        let is_favourite = shelf.entries()[index].favourite;
        if button::star(ui, star, ui.scope_id().with("star"), "Favourite", is_favourite).clicked() {
            shelf.toggle_favourite(index);
        }
    }
}
