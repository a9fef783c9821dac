//! The player's set-up on the Modulation page: MIDI, and the tuning.

use egui::{Align, Rect, Ui, vec2};
use patchpoint_engine::sound::Param::*;
use patchpoint_presets::ScalaTuning;

use super::graph_over_knobs;
use crate::editor::graphs::tuning;
use crate::editor::layout::Cut;
use crate::editor::shelf::{Purpose, Shelf};
use crate::editor::theme::*;
use crate::editor::widgets::button::Button;
use crate::editor::widgets::icon::Icon;
use crate::editor::widgets::{choice, control, knob, paint};
use crate::proxy::Proxy;

pub fn midi_panel(ui: &mut Ui, proxy: &mut Proxy, rect: Rect) {
    let mut panel = paint::panel(ui, rect, "MIDI and output");
    if proxy.project().midi_setup != Default::default() {
        let forget = Button::new("Forget what MIDI has set").text("Reset MIDI");
        let help = "MIDI has set a bend range, MPE zones or a tuning, and the project keeps them.";
        if forget.show(ui, panel.bar.cut_right(76.0, 0.0)).on_hover_text(help).clicked() {
            proxy.forget_midi_setup();
        }
    }
    let [learnt, controls] = graph_over_knobs(panel.body);
    paint::well(ui, learnt);
    let bindings: Vec<_> = proxy.shared().controllers.bindings().collect();
    if bindings.is_empty() {
        let [first, second] = learnt.middle(vec2(f32::INFINITY, 30.0)).rows([1.0; 2], 0.0);
        paint::caption(ui, first, "No controllers are learnt.", GREY);
        paint::caption(ui, second, "Right-click any control to learn one.", FAINT);
    }
    paint::list(
        ui,
        learnt.shrink(2.0),
        "learnt",
        (bindings.len(), 20.0),
        None,
        |ui, mut row, index| {
            let (controller, param) = bindings[index];
            let label = format!("Forget controller {controller}");
            if Button::new(&label).icon(Icon::Close).flat().clicked(ui, row.cut_right(20.0, 0.0)) {
                proxy.shared().controllers.forget(param);
            }
            row.cut_left(6.0, 0.0);
            paint::text(
                ui,
                row.cut_left(48.0, 0.0),
                Align::Min,
                &format!("CC {controller}"),
                SMALL,
                ACCENT,
            );
            paint::text(ui, row, Align::Min, control::name(proxy, param), SMALL, WHITE);
        },
    );
    let cells = controls.columns([1.15, 0.8, 1.05, 0.9], 0.0);
    knob::knob(ui, proxy, cells[0], BendRange, "Bend range", true);
    choice::switch_cell(ui, proxy, cells[1], Mpe, "MPE");
    choice::switch_cell(ui, proxy, cells[2], ProgramChange, "Programs");
    choice::switch_cell(ui, proxy, cells[3], Limiter, "Limiter");
}

/// Says whose it is, unless it is that of the files.
fn tuning_in_force(ui: &Ui, proxy: &Proxy, rect: Rect) {
    let (project, master) = (proxy.project(), proxy.shared().master_tuning());
    let by_midi = project.midi_setup.tuning;
    tuning::degrees(
        ui,
        rect,
        &master.map_or_else(|| by_midi.over(&project.tuning, 0), |master| master.tuning),
    );
    let words = match master {
        Some(master) => {
            format!("MTS-ESP: {}", String::from_utf8_lossy(&master.name).trim_end_matches('\0'))
        }
        None if by_midi != Default::default() => "Tuned by MIDI".into(),
        None => return,
    };
    let place = rect.shrink(3.0).cut_top(14.0, 0.0);
    ui.painter().rect_filled(place, 0.0, WELL);
    paint::caption(ui, place, &words, ACCENT);
    paint::describe(ui, place, &words);
}

pub fn tuning_panel(ui: &Ui, proxy: &mut Proxy, shelf: &mut Shelf, rect: Rect) {
    let mut panel = paint::panel(ui, rect, "Tuning");
    choice::switch(ui, proxy, panel.bar.cut_right(32.0, 6.0), MtsEsp);
    paint::text(ui, panel.bar, Align::Max, "MTS-ESP", SMALL, GREY);
    let [graph, files] = graph_over_knobs(panel.body);
    tuning_in_force(ui, proxy, graph);
    let scala = proxy.project().scala.clone();
    let each = [
        (
            Purpose::Scale,
            "scale",
            "Scale",
            "Equal temperament",
            &scala.scale,
            ScalaTuning { scale: None, ..(*scala).clone() },
        ),
        (
            Purpose::Mapping,
            "mapping",
            "Mapping",
            "Standard",
            &scala.mapping,
            ScalaTuning { mapping: None, ..(*scala).clone() },
        ),
    ];
    for (row, (purpose, kind, name, usual, file, without)) in
        files.rows([1.0; 2], 0.0).into_iter().zip(each)
    {
        let mut row = row.middle(vec2(f32::INFINITY, ROW));
        paint::text(ui, row.cut_left(52.0, 0.0).shrink(2.0), Align::Min, name, SMALL, GREY);
        let (reset, shown) =
            (row.cut_right(ROW, 2.0), file.as_ref().map_or(usual, |file| &file.name));
        if Button::new(&format!("Load a {kind}"))
            .text(shown)
            .enabled(!shelf.is_picking())
            .clicked(ui, row)
        {
            shelf.pick(ui, proxy, purpose);
        }
        if Button::new(&format!("Remove the {kind}"))
            .icon(Icon::Close)
            .flat()
            .enabled(file.is_some())
            .clicked(ui, reset)
        {
            proxy.tune(without);
        }
    }
}
