//! The present model's own controls.

use egui::{Rect, Ui};
use patchpoint_engine::sound::Param::*;
use patchpoint_engine::sound::{self, EnvelopeParams, Param};

use crate::editor::graphs::{models, partials, wave};
use crate::editor::layout::Cut;
use crate::editor::pages::{envelope_panel, graph_over_knobs};
use crate::editor::theme::*;
use crate::editor::widgets::button::Button;
use crate::editor::widgets::{choice, knob, paint};
use crate::proxy::Proxy;

/// Fills the source's column from the top. Returns whether it has used the last row, for partials.
pub fn show(
    ui: &Ui,
    proxy: &mut Proxy,
    [top, middle, bottom]: [Rect; 3],
    oscillator: &mut usize,
) -> bool {
    let model = proxy.sound().model();
    let rect = if model == sound::Model::Pluck { top.union(middle) } else { top };
    let paint::Panel { mut bar, body } = paint::panel(ui, rect, "Model");
    choice::tabs(ui, proxy, bar.cut_left(234.0, GAP), Model);
    let option = bar.cut_right(84.0, 0.0);
    let oscillators: &[(Param, &str)] = match model {
        sound::Model::Fm => {
            choice::dropdown(ui, proxy, option, FmRouting, true);
            fm(ui, proxy, body);
            let [first, second] = middle.columns([1.0; 2], GAP);
            envelope_panel(ui, proxy, first, "Mod 1 envelope", EnvelopeParams::TONE, true);
            envelope_panel(
                ui,
                proxy,
                second,
                "Mod 2 envelope",
                EnvelopeParams::TONE_2,
                proxy.sound().is_on(FmRouting),
            );
            &[(CarrierWave, "Carrier"), (Mod1Wave, "Mod 1"), (Mod2Wave, "Mod 2")]
        }
        sound::Model::Wave => {
            wave_tables(ui, proxy, body);
            envelope_panel(
                ui,
                proxy,
                middle,
                "Morph envelope",
                EnvelopeParams::TONE,
                proxy.sound().is_on(MorphOn),
            );
            &[(WaveA, "Wave A"), (WaveB, "Wave B")]
        }
        sound::Model::Shape => {
            choice::dropdown(ui, proxy, option, ShapeCurve, true);
            let [graph, knobs] = graph_over_knobs(body);
            models::shaper(ui, graph, proxy.sound());
            let each =
                [(ShapeIndex, "Index"), (ShapeEnvelope, "Envelope"), (ShapeVelocity, "Velocity")];
            knob::knobs(ui, proxy, knobs, &each, true);
            envelope_panel(ui, proxy, middle, "Index envelope", EnvelopeParams::TONE, true);
            &[(ShapeCurve, "Curve")]
        }
        sound::Model::Wind => {
            choice::dropdown(ui, proxy, option, WindPipe, true);
            let [graph, knobs] = graph_over_knobs(body);
            models::pipe(ui, graph, proxy.sound());
            knob::knobs(
                ui,
                proxy,
                knobs,
                &[(WindBreath, "Breath"), (WindNoise, "Noise"), (WindBrightness, "Brightness")],
                true,
            );
            envelope_panel(ui, proxy, middle, "Breath envelope", EnvelopeParams::TONE, true);
            return false;
        }
        _ => {
            pluck(ui, proxy, body);
            return false;
        }
    };
    partials_panel(ui, proxy, bottom, oscillators, oscillator);
    true
}

fn fm(ui: &Ui, proxy: &mut Proxy, body: Rect) {
    let [upper, lower] = body.rows([1.0; 2], knob::ROW_GAP).map(|row| row.columns([4.0, 3.0], 6.0));
    let modulators = [
        (upper[0], "Mod 1", [Mod1Wave, Mod1Ratio, Mod1Detune, Mod1Index], true),
        (
            lower[0],
            "Mod 2",
            [Mod2Wave, Mod2Ratio, Mod2Detune, Mod2Index],
            proxy.sound().is_on(FmRouting),
        ),
    ];
    for (rect, name, [waveform, ratio, detune, index], is_active) in modulators {
        let [picture, knobs] = rect.columns([1.1, 2.9], 0.0);
        choice::waveform(ui, proxy, knob::cell(picture), waveform, name, is_active);
        knob::knobs(
            ui,
            proxy,
            knobs,
            &[(ratio, "Ratio"), (detune, "Detune"), (index, "Index")],
            is_active,
        );
    }
    ui.painter().vline(upper[0].right() + 3.0, body.shrink(4.0).y_range(), (1.0, RAISED));
    let [picture, ratio, velocity] = upper[1].columns([1.1, 0.95, 0.95], 0.0);
    choice::waveform(ui, proxy, knob::cell(picture), CarrierWave, "Carrier", true);
    knob::knob(ui, proxy, ratio, CarrierRatio, "Ratio", true);
    knob::knob(ui, proxy, velocity, FmVelocity, "Velocity", true);
    let [feedback, noise, key] = lower[1].columns([1.1, 0.95, 0.95], 0.0);
    choice::switched_knob(ui, proxy, feedback, [FeedbackOn, Feedback], "Feedback");
    choice::switched_knob(ui, proxy, noise, [NoiseOn, Noise], "Noise");
    knob::knob(ui, proxy, key, FmKeyScaling, "Key", true);
}

fn wave_tables(ui: &Ui, proxy: &mut Proxy, body: Rect) {
    let [first, morph, second] = body.columns([2.3, 1.0, 2.3], 4.0);
    let lines = |mut rect: Rect| {
        let (name, value) = (rect.cut_top(knob::LINE, 0.0), rect.cut_bottom(knob::LINE, 0.0));
        [name, rect, value]
    };
    let morphs = proxy.sound().is_on(MorphOn);
    choice::waveform(ui, proxy, lines(first), WaveA, "Wave A", true);
    let [upper, lower] = morph.rows([1.0; 2], knob::ROW_GAP);
    choice::switched_knob(ui, proxy, upper, [MorphOn, Morph], "Morph");
    knob::knob(ui, proxy, lower, MorphEnvelope, "Envelope", morphs);
    choice::waveform(ui, proxy, lines(second), WaveB, "Wave B", morphs);
}

fn pluck(ui: &Ui, proxy: &mut Proxy, body: Rect) {
    let [graph, pick, string] = body.rows([2.0, 1.1, 1.1], 4.0);
    models::string(ui, proxy, graph);
    let each = [
        (PluckBrightness, "Brightness"),
        (PluckVelocity, "Velocity"),
        (PluckPosition, "Position"),
        (PluckNoise, "Noise"),
    ];
    knob::knobs(ui, proxy, pick, &each, true);
    let each = [
        (PluckScrape, "Scrape"),
        (PluckDecay, "Decay"),
        (PluckSustain, "Sustain"),
        (PluckDamping, "Damping"),
    ];
    knob::knobs(ui, proxy, string, &each, true);
}

fn partials_panel(
    ui: &Ui,
    proxy: &mut Proxy,
    rect: Rect,
    oscillators: &[(Param, &str)],
    chosen: &mut usize,
) {
    let paint::Panel { mut bar, mut body } = paint::panel(ui, rect, "Partials");
    *chosen = (*chosen).min(oscillators.len() - 1);
    let tabs = bar.cut_right(58.0 * oscillators.len() as f32, 0.0);
    for (index, (_, name)) in oscillators.iter().enumerate().filter(|_| oscillators.len() > 1) {
        let label = format!("Partials of {name}");
        if Button::new(&label)
            .text(name)
            .chosen(*chosen == index)
            .clicked(ui, tabs.column(index, oscillators.len(), 1.0))
        {
            *chosen = index;
        }
    }
    let picture = body.cut_right((0.26 * body.width()).round(), 4.0);
    let is_drawn = |&(param, _): &(Param, &str)| proxy.sound().get(param) == param.spec().max;
    let has_drawing = oscillators.iter().any(is_drawn);
    partials::partials(ui, proxy, body, oscillators[*chosen].0, has_drawing);
    wave::cycle(ui, picture, &proxy.sound().waveform(oscillators[*chosen].0), true);
}
