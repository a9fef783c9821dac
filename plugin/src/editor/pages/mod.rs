//! The four pages.

mod browse;
mod modulation;
mod orchestra;
mod setup;
mod sound;

use egui::{Rect, Ui};
use patchpoint_engine::sound::EnvelopeParams;

pub use browse::BrowsePage;
pub use modulation::modulation;
pub use orchestra::OrchestraPage;
pub use sound::SoundPage;

use super::graphs::envelope;
use super::layout::Cut;
use super::widgets::{knob, paint};
use crate::proxy::Proxy;

/// A panel's body as a graph over a row of knobs.
fn graph_over_knobs(mut body: Rect) -> [Rect; 2] {
    let knobs = body.cut_bottom((0.46 * body.height()).round().clamp(knob::HEIGHT, 80.0), 4.0);
    [body, knobs]
}

fn envelope_panel(
    ui: &Ui,
    proxy: &mut Proxy,
    rect: Rect,
    title: &str,
    params: EnvelopeParams,
    is_active: bool,
) {
    let [graph, knobs] = graph_over_knobs(paint::panel(ui, rect, title).body);
    envelope::adsr(ui, proxy, graph, params, is_active);
    let each = [
        (params.attack, "Attack"),
        (params.decay, "Decay"),
        (params.sustain, "Sustain"),
        (params.release, "Release"),
    ];
    knob::knobs(ui, proxy, knobs, &each, is_active);
}
