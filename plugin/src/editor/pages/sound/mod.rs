//! The Sound page. The signal runs from left to right: pitch, source, filter, amplifier. Under each
//! stage is the envelope that moves it.

mod source;

use egui::{Rect, Ui, vec2};
use patchpoint_engine::sound::EnvelopeParams;
use patchpoint_engine::sound::Param::*;

use super::{envelope_panel, graph_over_knobs};
use crate::editor::graphs::scope::{self, Analyser};
use crate::editor::graphs::{envelope, filter, wave};
use crate::editor::layout::Cut;
use crate::editor::theme::*;
use crate::editor::widgets::choice::{self, SWITCH_WIDTH};
use crate::editor::widgets::{knob, paint};
use crate::proxy::Proxy;

#[derive(Default)]
pub struct SoundPage {
    analyser: Analyser,
    /// Which of the model's oscillators the partials are of.
    oscillator: usize,
}

impl SoundPage {
    pub fn show(&mut self, ui: &Ui, proxy: &mut Proxy, rect: Rect) {
        let columns = rect.columns([176.0, 400.0, 228.0, 196.0], GAP);
        let [pitch, source, filter, amp] = columns.map(|column| column.rows([1.0; 3], GAP));
        pitch_column(ui, proxy, pitch);
        let has_partials = source::show(ui, proxy, source, &mut self.oscillator);
        filter_panel(ui, proxy, filter[0]);
        envelope_panel(
            ui,
            proxy,
            filter[1],
            "Filter envelope",
            EnvelopeParams::FILTER,
            proxy.sound().is_on(Filter),
        );
        amp_panel(ui, proxy, amp[0]);
        envelope_panel(ui, proxy, amp[1], "Amp envelope", EnvelopeParams::AMP, true);

        let [scope, spectrum] =
            if has_partials { [filter[2], amp[2]] } else { [source[2], filter[2].union(amp[2])] };
        scope::scope(ui, proxy, paint::panel(ui, scope, "Scope").body);
        self.analyser.show(ui, proxy, paint::panel(ui, spectrum, "Spectrum").body);
        for stage in [pitch[0], source[0], filter[0]] {
            let tip = stage.right_center() + vec2(GAP - 1.5, 0.0);
            let corners = vec![tip, tip + vec2(-5.0, 5.0), tip + vec2(-5.0, -5.0)];
            ui.painter().add(egui::Shape::convex_polygon(corners, ACCENT, egui::Stroke::NONE));
        }
    }
}

fn pitch_column(ui: &Ui, proxy: &mut Proxy, [voice, bend, vibrato]: [Rect; 3]) {
    let mut panel = paint::panel(ui, voice, "Voice");
    choice::dropdown(ui, proxy, panel.bar.cut_right(76.0, 0.0), Mode, true);
    let [upper, lower] = panel.body.rows([1.0; 2], knob::ROW_GAP);
    knob::knobs(ui, proxy, upper, &[(Pitch, "Pitch"), (Fine, "Fine"), (Glide, "Glide")], true);
    let [voices, unison, detune, phase] = lower.columns([1.0; 4], 0.0);
    knob::knob(ui, proxy, voices, Voices, "Voices", !proxy.sound().is_on(Mode));
    knob::knob(ui, proxy, unison, Unison, "Unison", true);
    let has_unison = proxy.sound().get(Unison) > 1.0;
    knob::knob(ui, proxy, detune, Detune, "Detune", has_unison);
    knob::knob(ui, proxy, phase, UnisonPhase, "Phase", has_unison && proxy.sound().is_on(Detune));

    let mut panel = paint::panel(ui, bend, "Pitch envelope");
    choice::switch(ui, proxy, panel.bar.cut_right(SWITCH_WIDTH, 0.0), PitchEnvelopeOn);
    let ([graph, knobs], is_on) =
        (graph_over_knobs(panel.body), proxy.sound().is_on(PitchEnvelopeOn));
    envelope::pitch(ui, proxy, graph, is_on);
    knob::knobs(
        ui,
        proxy,
        knobs,
        &[(PitchEnvelope, "Amount"), (PitchAttack, "Attack"), (PitchDecay, "Decay")],
        is_on,
    );

    let mut panel = paint::panel(ui, vibrato, "Vibrato");
    choice::switch(ui, proxy, panel.bar.cut_right(SWITCH_WIDTH, 0.0), VibratoOn);
    let [graph, knobs] = graph_over_knobs(panel.body);
    wave::vibrato(ui, graph, proxy.sound());
    let each = [
        (VibratoRate, "Rate"),
        (VibratoDepth, "Depth"),
        (VibratoRandom, "Drift"),
        (VibratoDelay, "Delay"),
    ];
    knob::knobs(ui, proxy, knobs, &each, proxy.sound().is_on(VibratoOn));
}

fn filter_panel(ui: &Ui, proxy: &mut Proxy, rect: Rect) {
    let mut panel = paint::panel(ui, rect, "Filter");
    choice::dropdown(ui, proxy, panel.bar.cut_right(88.0, 0.0), Filter, true);
    let [graph, knobs] = graph_over_knobs(panel.body);
    filter::response(ui, proxy, graph);
    let each = [
        (Cutoff, "Cutoff"),
        (Resonance, "Reso"),
        (FilterEnvelope, "Env"),
        (FilterKey, "Key"),
        (FilterVelocity, "Velocity"),
    ];
    knob::knobs(ui, proxy, knobs, &each, proxy.sound().is_on(Filter));
}

fn amp_panel(ui: &Ui, proxy: &mut Proxy, rect: Rect) {
    let [upper, lower] = paint::panel(ui, rect, "Amp").body.rows([1.0; 2], knob::ROW_GAP);
    knob::knobs(
        ui,
        proxy,
        upper,
        &[(Level, "Level"), (Velocity, "Velocity"), (KeyDecay, "Key decay")],
        true,
    );
    let [pan, spread, vintage] = lower.columns([1.0; 3], 0.0);
    knob::knob(ui, proxy, pan, Pan, "Pan", true);
    knob::knob(ui, proxy, spread, Spread, "Spread", true);
    choice::switch_cell(ui, proxy, vintage, Vintage, "Vintage");
}
