//! The Orchestra page: the chips at work.

mod graph;
mod listing;
mod memory;

use egui::{Align, Color32, Rect, Ui, vec2};
use patchpoint_engine::orchestra::{Status, UnitView};

use crate::editor::layout::Cut;
use crate::editor::theme::*;
use crate::editor::widgets::{button, paint};
use crate::link::Snapshot;
use crate::proxy::Proxy;

const CHIP_ROW: f32 = 20.0;

/// What is being looked at. A unit generator is named by its place in its chip's loop.
#[derive(Default)]
pub struct OrchestraPage {
    chip: usize,
    unit: Option<usize>,
    listing: listing::Listing,
}

fn is_sounding(unit: &UnitView) -> bool {
    matches!(unit.status, Some(Status::Running | Status::Finishing))
}

/// Its voice's colour, dimmer after the note-off, and grey while it waits for reuse.
fn colour(chip: usize, unit: &UnitView) -> Color32 {
    let voice = voice_colour(5 * chip + usize::from(unit.patch.unwrap_or(0)));
    match unit.status {
        Some(Status::Running) => voice,
        Some(Status::Finishing) => voice.lerp_to_gamma(WELL, 0.45),
        _ => EDGE,
    }
}

impl OrchestraPage {
    pub fn show(&mut self, ui: &mut Ui, proxy: &mut Proxy, mut rect: Rect) {
        let snapshot = proxy.snapshot();
        counts(ui, snapshot, rect.cut_top(50.0, GAP));
        let code = rect.cut_right((0.35 * rect.width()).round(), GAP);
        let [pool, map, graph] = rect.rows([1.15, 1.0, 1.1], GAP);
        self.pool(ui, snapshot, pool);

        let units = snapshot.units(self.chip);
        let first = || units.iter().position(is_sounding).or((!units.is_empty()).then_some(0));
        let unit = self.unit.filter(|&unit| unit < units.len()).or_else(first);
        let clicked = [
            memory::panel(ui, snapshot, self.chip, unit, map),
            graph::panel(ui, units, self.chip, unit, graph),
        ];
        self.unit = clicked.into_iter().flatten().next().or(self.unit);
        self.listing.show(ui, snapshot, self.chip, unit, code);
        if proxy.survey(self.chip) {
            ui.ctx().request_repaint_after(std::time::Duration::from_millis(100));
        }
    }

    fn pool(&mut self, ui: &mut Ui, snapshot: &Snapshot, rect: Rect) {
        let cells = |mut row: Rect| {
            row.max.x = rect.right() - 18.0;
            let (number, percent) = (row.cut_left(56.0, 0.0), row.cut_left(40.0, 6.0));
            let [load, p, x, y] = row.columns([1.2, 1.0, 1.0, 1.0], GAP);
            [number, percent, load, p, x, y]
        };
        let paint::Panel { bar, body } = paint::panel(ui, rect, "Chips");
        for (cell, name) in cells(bar.with_min_x(body.left()))[2..].iter().zip([
            "Cycles of a tick",
            "P memory",
            "X memory",
            "Y memory",
        ]) {
            paint::text(ui, *cell, Align::Min, name, SMALL, GREY);
        }
        if snapshot.chips.is_empty() {
            paint::well(ui, body);
            return paint::caption(ui, body, "The chips start when audio does.", GREY);
        }
        let row_height = paint::row_height(body, CHIP_ROW);
        paint::list(
            ui,
            body,
            "chips",
            (snapshot.chips.len(), row_height),
            None,
            |ui, place, chip| {
                let (record, name) = (&snapshot.chips[chip], format!("DSP {}", chip + 1));
                let response = button::target(ui, place, &name, Some(self.chip == chip));
                let ink = button::highlight(ui, &response, self.chip == chip);
                if response.clicked() {
                    self.chip = chip;
                    self.unit = None;
                }
                let [number, percent, load, maps @ ..] = cells(place.shrink2(vec2(0.0, 3.0)));
                let is_asleep = record.measured_clocks == 0;
                paint::text(
                    ui,
                    number.with_min_x(number.left() + 8.0),
                    Align::Min,
                    &name,
                    SMALL,
                    if is_asleep && self.chip != chip { FAINT } else { ink },
                );
                let share = record.measured_clocks as f32 / record.budget_clocks as f32;
                let (words, ink) = match record.fault {
                    Some(_) => ("fault".into(), ALARM),
                    None if is_asleep => ("idle".into(), FAINT),
                    None => (format!("{:.0}%", 100.0 * share), WHITE),
                };
                paint::text(ui, percent, Align::Max, &words, SMALL, ink);
                cycles(ui, snapshot, chip, load, share);
                maps.into_iter()
                    .zip(memory::SPACES)
                    .for_each(|(map, space)| memory::strip(ui, snapshot, chip, space, map));
                record
                    .fault
                    .into_iter()
                    .for_each(|fault| drop(response.clone().on_hover_text(fault.to_string())));
            },
        );
    }
}

/// The measured share of the budget, divided among the voices as they are charged.
fn cycles(ui: &Ui, snapshot: &Snapshot, chip: usize, rect: Rect, share: f32) {
    paint::well(ui, rect);
    let sounding = || snapshot.units(chip).iter().filter(|unit| is_sounding(unit));
    let points_per_clock =
        rect.width() * share.min(1.0) / sounding().map(|unit| unit.clocks as f32).sum::<f32>();
    let mut rest = rect;
    paint::blocks(
        ui,
        sounding().map(|unit| {
            (rest.cut_left(unit.clocks as f32 * points_per_clock, 0.0), colour(chip, unit))
        }),
    );
}

fn counts(ui: &Ui, snapshot: &Snapshot, rect: Rect) {
    let (counts, running) =
        (snapshot.counts, snapshot.chips.iter().filter(|chip| chip.measured_clocks > 0));
    let each = [
        ("Chips running", running.count() as u64, "A chip with no sounding voice does not run."),
        ("Units loaded", counts.loaded_units, "Unit generators whose code had to be loaded."),
        ("Units reused", counts.reused_units, "Unit generators taken from a free list."),
        ("Patches reused", counts.reused_patches, "Whole SynthPatches taken from a free list."),
        ("Tables shared", counts.shared_tables, "Requests for a table that the chip already held."),
        (
            "Compactions",
            counts.compactions,
            "Times that a chip's code was moved up to close its gaps.",
        ),
        ("Voices stolen", snapshot.voices.stolen, "Voices taken from one note for another."),
        (
            "Audio allocations",
            crate::guard::patchpoint_audio_allocations(),
            "Uses of the heap on the audio thread, by all instances. There should be none.",
        ),
    ];
    paint::raised(ui, rect, PANEL);
    for (index, (name, count, help)) in each.into_iter().enumerate() {
        let cell = rect.column(index, each.len(), 0.0).shrink2(vec2(0.0, 7.0));
        let [number, label] = cell.rows([1.5, 1.0], 0.0);
        paint::text(ui, number, Align::Center, &count.to_string(), bold(17.0), WHITE);
        paint::caption(ui, label, name, GREY);
        paint::describe(ui, cell, &format!("{name}: {count}")).on_hover_text(help);
        if index > 0 {
            ui.painter().vline(cell.left(), cell.y_range(), (1.0, RAISED));
        }
    }
}
