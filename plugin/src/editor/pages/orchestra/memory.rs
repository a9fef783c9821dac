//! A chip's memory as a map, coloured by voice. The address spaces are mostly empty, so only the
//! regions that the Orchestra uses are shown, each at its own scale.

use std::ops::Range;

use egui::{Align, Color32, Rect, Sense, Ui, vec2};
use patchpoint_engine::emulator::{ExternalRam, Space};
use patchpoint_engine::unit_generators::Bank;
use patchpoint_engine::unit_generators::memory_map::*;

use super::{colour, is_sounding};
use crate::editor::layout::Cut;
use crate::editor::theme::*;
use crate::editor::widgets::paint;
use crate::link::Snapshot;

pub const SPACES: [Space; 3] = [Space::P, Space::X, Space::Y];
const DATA: Range<u16> = OFF_CHIP_DATA..ExternalRam::OVERLAID + ExternalRam::Words32K.words();
const ON_CHIP: Range<u16> = 0..ON_CHIP_DATA.end;

/// Each region's name, its addresses, and its place on the map.
fn regions(space: Space, rect: Rect) -> Vec<(&'static str, Range<u16>, Rect)> {
    let gap = (rect.width() / 150.0).round().max(1.0);
    let [first, second, third] = rect.columns([1.0; 3], gap);
    let arguments = if space == Space::X { X_ARGUMENTS } else { Y_ARGUMENTS };
    match space {
        Space::P => vec![
            ("On chip", 0..ON_CHIP_CODE_END, first),
            ("Off chip", OFF_CHIP_CODE, second.union(third)),
        ],
        _ => vec![
            ("On chip", ON_CHIP, first),
            ("Arguments", arguments, second),
            ("Tables and lines", DATA, third),
        ],
    }
}

struct Block {
    addresses: Range<u16>,
    colour: Color32,
    unit: Option<usize>,
}

fn blocks(snapshot: &Snapshot, chip: usize, space: Space) -> Vec<Block> {
    let units = snapshot.units(chip);
    let owned = |addresses, index: usize| Block {
        addresses,
        colour: colour(chip, &units[index]),
        unit: Some(index),
    };
    let mut blocks = Vec::new();
    if space == Space::P {
        return units
            .iter()
            .enumerate()
            .map(|(index, unit)| owned(unit.code.clone(), index))
            .collect();
    }
    if !units.is_empty() {
        // The mix, and the patchpoints that all voices share.
        blocks.push(Block { addresses: MIX..SCRATCH.end, colour: RAISED, unit: None });
    }
    for (index, unit) in units.iter().enumerate() {
        let bank = if space == Space::X { Bank::X } else { Bank::Y };
        blocks.extend(
            [bank, Bank::L].map(|bank| owned(unit.arguments[bank as usize].clone(), index)),
        );
    }
    // Off chip, X and Y are the same memory.
    for data in snapshot
        .data(chip)
        .iter()
        .filter(|data| data.space == space || DATA.contains(&data.addresses.start))
    {
        let user = units.iter().position(|unit| {
            is_sounding(unit)
                && (0..).map_while(|port| unit.port(port)).any(|at| data.addresses.contains(&at))
        });
        let addresses = data.addresses.clone();
        blocks.push(match (data.references, user) {
            (None, Some(index)) => owned(addresses, index),
            (Some(1..), _) => Block { addresses, colour: GREY, unit: None },
            _ => Block { addresses, colour: EDGE, unit: None },
        });
    }
    blocks
}

/// Each block with its place on the map.
fn placed(
    snapshot: &Snapshot,
    chip: usize,
    space: Space,
    rect: Rect,
) -> impl Iterator<Item = (Rect, Block)> {
    let regions = regions(space, rect);
    blocks(snapshot, chip, space)
        .into_iter()
        .filter(|block| !block.addresses.is_empty())
        .filter_map(move |block| {
            let (_, region, place) =
                regions.iter().find(|(_, region, _)| region.contains(&block.addresses.start))?;
            let x = |address: u16| {
                place
                    .at(
                        f32::from(address.min(region.end) - region.start) / region.len() as f32,
                        0.0,
                    )
                    .x
            };
            let (left, right) = (x(block.addresses.start), x(block.addresses.end));
            // A hair between those that are wide enough tells them apart.
            let right = if right - left > 4.0 && rect.width() > 300.0 {
                right - 1.0
            } else {
                right.max(left + 1.0)
            };
            Some((Rect::from_x_y_ranges(left..=right, place.y_range()), block))
        })
}

pub fn strip(ui: &Ui, snapshot: &Snapshot, chip: usize, space: Space, rect: Rect) {
    regions(space, rect).into_iter().for_each(|(.., place)| paint::well(ui, place));
    paint::blocks(
        ui,
        placed(snapshot, chip, space, rect).map(|(place, block)| (place, block.colour)),
    );
}

/// Returns the unit generator that is chosen, by a click or by the arrow keys.
pub fn panel(
    ui: &Ui,
    snapshot: &Snapshot,
    chip: usize,
    chosen: Option<usize>,
    rect: Rect,
) -> Option<usize> {
    let paint::Panel { bar, body } = paint::panel(ui, rect, &format!("Memory of DSP {}", chip + 1));
    paint::text(
        ui,
        bar,
        Align::Max,
        "A colour for each voice. Shared tables are light grey, and what waits for reuse is dark.",
        SMALL,
        FAINT,
    );
    let response = ui.interact(body, ui.scope_id().with("memory"), Sense::click());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, "Memory map"));
    let (units, mut hovered) = (snapshot.units(chip), None);
    for ((mut row, space), name) in
        body.rows([1.0; 3], 3.0).into_iter().zip(SPACES).zip(["P", "X", "Y"])
    {
        let label = row.cut_left(18.0, 2.0);
        let captions = row.cut_bottom(12.0, 1.0);
        paint::text(ui, label.with_max_y(row.bottom()), Align::Center, name, bold(13.0), WHITE);
        strip(ui, snapshot, chip, space, row);
        for (name, addresses, place) in regions(space, captions) {
            let words = format!("{name}  ${:04X}–{:04X}", addresses.start, addresses.end - 1);
            paint::text(ui, place, Align::Min, &words, egui::FontId::proportional(9.5), FAINT);
        }
        for (place, block) in placed(snapshot, chip, space, row) {
            if block.unit.is_some() && block.unit == chosen {
                ui.painter().rect_filled(place, 0.0, WHITE);
            }
            if response
                .hover_pos()
                .is_some_and(|pointer| place.expand2(vec2(0.5, 0.0)).contains(pointer))
            {
                hovered = Some((name, block));
            }
        }
    }
    paint::focus_ring(ui, &response);
    let steps = crate::editor::widgets::control::arrows(ui, &response)[0] as isize;
    let stepped = chosen
        .filter(|_| steps != 0)
        .map(|unit| unit.saturating_add_signed(steps).min(units.len() - 1));
    let Some((space, block)) = hovered else { return stepped };
    let owner = block.unit.map_or("Shared", |unit| units[unit].variant.name);
    let words =
        format!("{owner}: {space}:${:04X}, {} words", block.addresses.start, block.addresses.len());
    block.unit.filter(|_| response.on_hover_text_at_pointer(words).clicked()).or(stepped)
}
