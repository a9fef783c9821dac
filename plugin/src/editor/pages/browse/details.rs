//! What the loaded preset says about itself, and what can be done with it.

use egui::{Align, Rect, Ui};
use patchpoint_engine::sound::{ModSource, Param};
use patchpoint_presets::PresetId;

use crate::editor::layout::Cut;
use crate::editor::shelf::{Purpose, Shelf};
use crate::editor::theme::*;
use crate::editor::widgets::button::Button;
use crate::editor::widgets::{control, paint};
use crate::proxy::Proxy;

pub const HEIGHT: f32 = 312.0;

pub fn show(ui: &Ui, proxy: &Proxy, shelf: &mut Shelf, rect: Rect) {
    paint::raised(ui, rect, PANEL);
    let (mut rest, current) = (rect.shrink(10.0), shelf.current(proxy));
    let buttons = rest.cut_bottom(2.0 * 26.0 + 4.0, GAP);
    let about = &proxy.project().origin.preset.about;
    paint::paragraph(ui, &mut rest, &about.name, bold(18.0), WHITE, 1);
    let author =
        if about.author.is_empty() { String::new() } else { format!("by {}", about.author) };
    let facts = [&about.category, &control::value_text(proxy, Param::Model), &author];
    let facts: Vec<_> =
        facts.into_iter().filter(|fact| !fact.is_empty()).map(String::as_str).collect();
    paint::text(ui, rest.cut_top(18.0, 0.0), Align::Min, &facts.join("  ·  "), SMALL, GREY);
    paint::text(ui, rest.cut_top(14.0, GAP), Align::Min, &about.tags.join(", "), SMALL, ACCENT);
    let table = rest.cut_bottom(106.0, 4.0);
    paint::paragraph(
        ui,
        &mut { rest },
        &about.description,
        BODY,
        WHITE,
        (rest.height() / 15.5) as usize,
    );
    paint::well(ui, table);
    let mut table = table.shrink2(egui::vec2(8.0, 4.0));
    match current
        .map(|index| &shelf.entries()[index].warnings)
        .filter(|warnings| !warnings.is_empty())
    {
        Some(warnings) => {
            let rows = (table.height() / 13.0) as usize;
            paint::paragraph(ui, &mut table, &warnings.join("\n"), SMALL, ALARM, rows)
        }
        None => controls(ui, proxy, table),
    }
    actions(ui, proxy, shelf, buttons, current);
}

/// The amount of a slot is named for what that slot does.
fn target_name(proxy: &Proxy, target: Param) -> String {
    let slot = proxy.sound().routes().find(|route| route.amount == target);
    slot.map_or(target.spec().name.into(), |slot| {
        format!("{} on {}", control::source_text(proxy, &slot), slot.target.spec().name)
    })
}

/// What the wheel and the macros move.
fn controls(ui: &Ui, proxy: &Proxy, rect: Rect) {
    let each = [
        (ModSource::Wheel, "Wheel"),
        (ModSource::Macro1, control::name(proxy, Param::Macro1)),
        (ModSource::Macro2, control::name(proxy, Param::Macro2)),
        (ModSource::Macro3, control::name(proxy, Param::Macro3)),
        (ModSource::Macro4, control::name(proxy, Param::Macro4)),
    ];
    for (mut row, (source, name)) in rect.rows([1.0; 5], 0.0).into_iter().zip(each) {
        let routes = proxy.sound().routes().filter(|route| route.source == source);
        let targets =
            routes.map(|route| target_name(proxy, route.target)).collect::<Vec<_>>().join(", ");
        paint::text(ui, row.cut_left(76.0, 4.0), Align::Min, name, SMALL, WHITE);
        paint::text(
            ui,
            row,
            Align::Min,
            if targets.is_empty() { "Not used" } else { &targets },
            SMALL,
            GREY,
        );
    }
}

fn actions(ui: &Ui, proxy: &Proxy, shelf: &mut Shelf, rect: Rect, current: Option<usize>) {
    let [[save, rename, duplicate], [delete, import, export]] =
        rect.rows([1.0; 2], 4.0).map(|row| row.columns([1.0; 3], 4.0));
    let own = current.filter(|&index| matches!(shelf.entries()[index].id, PresetId::User(_)));
    let on = |label, place, entry: Option<usize>| {
        let is_clicked = Button::new(label).enabled(entry.is_some()).clicked(ui, place);
        entry.filter(|_| is_clicked)
    };
    if Button::new("Save as").clicked(ui, save) {
        shelf.begin_saving(proxy);
    }
    on("Rename", rename, own).into_iter().for_each(|index| shelf.begin_renaming(index));
    on("Duplicate", duplicate, current).into_iter().for_each(|index| shelf.duplicate(index));
    on("Delete", delete, own).into_iter().for_each(|index| shelf.delete(index));
    for (label, place, purpose) in
        [("Import", import, Purpose::Import), ("Export", export, Purpose::Export)]
    {
        if Button::new(label).enabled(!shelf.is_picking()).clicked(ui, place) {
            shelf.pick(ui, proxy, purpose);
        }
    }
}
