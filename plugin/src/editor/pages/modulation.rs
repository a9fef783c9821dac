//! The Modulation page: the sources on the left, the matrix and the player's set-up in the middle, and
//! the effects on the right.

use egui::{Align, Rect, Ui, vec2};
use patchpoint_engine::sound::Param::*;
use patchpoint_engine::sound::{EnvelopeParams, ModSource, SlotParams, Sound};

use super::{envelope_panel, graph_over_knobs, setup};
use crate::editor::graphs::{effects, wave};
use crate::editor::layout::Cut;
use crate::editor::shelf::Shelf;
use crate::editor::theme::*;
use crate::editor::widgets::button::Button;
use crate::editor::widgets::icon::Icon;
use crate::editor::widgets::{choice, knob, paint};
use crate::proxy::Proxy;

const SLOTS: usize = SlotParams::ALL.len();

pub fn modulation(ui: &mut Ui, proxy: &mut Proxy, shelf: &mut Shelf, rect: Rect) {
    let [sources, middle, effects] =
        rect.columns([232.0, 512.0, 264.0], GAP).map(|column| column.rows([1.0; 3], GAP));
    lfo(ui, proxy, sources[0], 0);
    lfo(ui, proxy, sources[1], 1);
    let is_used = uses(proxy.sound(), ModSource::Envelope);
    envelope_panel(ui, proxy, sources[2], "Spare envelope", EnvelopeParams::SPARE, is_used);
    matrix(ui, proxy, middle[0].union(middle[1]));
    let [midi, tuning] = middle[2].columns([1.0; 2], GAP);
    setup::midi_panel(ui, proxy, midi);
    setup::tuning_panel(ui, proxy, shelf, tuning);
    effect_panels(ui, proxy, effects);
}

fn uses(sound: &Sound, source: ModSource) -> bool {
    sound.routes().any(|route| route.source == source)
}

fn lfo(ui: &Ui, proxy: &mut Proxy, rect: Rect, index: usize) {
    let (title, source, [shape, rate, sync, retrigger]) = [
        ("LFO 1", ModSource::Lfo1, [Lfo1Shape, Lfo1Rate, Lfo1Sync, Lfo1Retrigger]),
        ("LFO 2", ModSource::Lfo2, [Lfo2Shape, Lfo2Rate, Lfo2Sync, Lfo2Retrigger]),
    ][index];
    let (mut panel, is_used) = (paint::panel(ui, rect, title), uses(proxy.sound(), source));
    choice::dropdown(ui, proxy, panel.bar.cut_right(88.0, 0.0), shape, true);
    let [graph, controls] = graph_over_knobs(panel.body);
    wave::lfo(ui, graph, proxy.sound(), index, is_used);
    let cells = controls.columns([1.0; 3], 0.0);
    knob::knob(ui, proxy, cells[0], rate, "Rate", is_used && !proxy.sound().is_on(sync));
    choice::dropdown_cell(ui, proxy, cells[1], sync, "Sync", true);
    choice::switch_cell(ui, proxy, cells[2], retrigger, "Retrigger");
}

fn matrix(ui: &Ui, proxy: &mut Proxy, rect: Rect) {
    let mut body = paint::panel(ui, rect, "Matrix").body;
    let cells = |mut row: Rect| {
        let (number, clear) = (row.cut_left(16.0, 2.0), row.cut_right(ROW, 2.0));
        let [source, target, amount] = row.columns([1.0, 1.4, 1.9], 4.0);
        [number, source, target, amount, clear]
    };
    let heads = cells(body.cut_top(14.0, 0.0));
    for (head, name) in heads[1..].iter().zip(["Source", "Target", "Amount"]) {
        paint::text(ui, head.shrink2(vec2(7.0, 0.0)), Align::Min, name, SMALL, GREY);
    }
    let rows = body.rows([1.0; SLOTS], 0.0);
    for (index, (slot, row)) in SlotParams::ALL.iter().zip(rows).enumerate() {
        let [number, source, target, amount, clear] =
            cells(row.middle(vec2(f32::INFINITY, (row.height() - 6.0).min(36.0))));
        let is_used = proxy.sound().is_on(slot.source) && proxy.sound().is_on(slot.target);
        paint::text(
            ui,
            number,
            Align::Center,
            &(index + 1).to_string(),
            bold(11.0),
            accent_if(is_used),
        );
        choice::dropdown(ui, proxy, source, slot.source, proxy.sound().is_on(slot.source));
        choice::dropdown(ui, proxy, target, slot.target, proxy.sound().is_on(slot.target));
        knob::bar(ui, proxy, amount, slot.amount, is_used);
        let label = format!("Clear slot {}", index + 1);
        let params = [slot.source, slot.target, slot.amount];
        let is_set = params.iter().any(|&param| proxy.sound().is_on(param));
        if Button::new(&label).icon(Icon::Close).flat().enabled(is_set).clicked(ui, clear) {
            params.into_iter().for_each(|param| proxy.set(param, 0.0));
        }
    }
}

fn effect_panels(ui: &Ui, proxy: &mut Proxy, [chorus, delay, reverb]: [Rect; 3]) {
    let sound = *proxy.sound();
    let is_heard = |param| sound.is_on(param) || sound.routes().any(|route| route.target == param);
    let [graph, knobs] = graph_over_knobs(paint::panel(ui, chorus, "Chorus").body);
    effects::chorus(ui, graph, &sound, is_heard(Chorus));
    knob::knobs(
        ui,
        proxy,
        knobs,
        &[(Chorus, "Amount"), (ChorusRate, "Rate"), (ChorusDepth, "Depth")],
        true,
    );

    let mut panel = paint::panel(ui, delay, "Delay");
    choice::dropdown(ui, proxy, panel.bar.cut_right(64.0, 6.0), DelaySync, true);
    paint::text(ui, panel.bar, Align::Max, "Sync", SMALL, GREY);
    let [graph, knobs] = graph_over_knobs(panel.body);
    effects::delay(ui, graph, &sound, is_heard(Delay));
    let [amount, time, rest, ping_pong] = knobs.columns([1.0, 1.0, 2.0, 1.05], 0.0);
    knob::knob(ui, proxy, amount, Delay, "Amount", true);
    knob::knob(ui, proxy, time, DelayTime, "Time", !sound.is_on(DelaySync));
    knob::knobs(ui, proxy, rest, &[(DelayFeedback, "Feedback"), (DelayTone, "Tone")], true);
    choice::switch_cell(ui, proxy, ping_pong, DelayPingPong, "Ping pong");

    let [graph, knobs] = graph_over_knobs(paint::panel(ui, reverb, "Reverb").body);
    effects::reverb(ui, graph, &sound, is_heard(Reverb));
    let each = [
        (Reverb, "Amount"),
        (ReverbDecay, "Decay"),
        (ReverbDamping, "Damping"),
        (ReverbPredelay, "Predelay"),
    ];
    knob::knobs(ui, proxy, knobs, &each, true);
}
