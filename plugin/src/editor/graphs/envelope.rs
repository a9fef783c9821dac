//! Envelopes to drag. A stage is as wide as its knob's travel, so short and long times both have room.

use egui::{Pos2, Rect, Ui, lerp};
use patchpoint_engine::envelope::Adsr;
use patchpoint_engine::sound::{EnvelopeParams, Param};

use super::{curve, frame, handle, level_line};
use crate::editor::layout::Cut;
use crate::editor::theme::*;
use crate::proxy::Proxy;

fn stage(from: Pos2, to: Pos2, progress: fn(f64) -> f64) -> impl Iterator<Item = Pos2> {
    const STEPS: u8 = 24;
    (0..=STEPS).map(move |step| {
        let share = f32::from(step) / f32::from(STEPS);
        Pos2::new(lerp(from.x..=to.x, share), lerp(from.y..=to.y, progress(share.into()) as f32))
    })
}

pub fn adsr(ui: &Ui, proxy: &mut Proxy, rect: Rect, params: EnvelopeParams, is_active: bool) {
    const STAGE: f32 = 0.29;
    let EnvelopeParams { attack, decay, sustain, release, .. } = params;
    let area = frame(ui, rect);
    let peak_x = STAGE * proxy.travel(attack);
    let (held_x, level) = (peak_x + STAGE * proxy.travel(decay), proxy.travel(sustain));
    let off_x = 1.0 - STAGE;
    let [peak, held, off, end] = [
        (peak_x, 1.0),
        (held_x, level),
        (off_x, level),
        (off_x + STAGE * proxy.travel(release), 0.0),
    ]
    .map(|(x, y)| area.at(x, y));
    level_line(ui, area, 0.0);
    ui.painter().vline(off.x.round(), rect.y_range(), (1.0, GRID));
    let points = stage(area.left_bottom(), peak, Adsr::attack_progress)
        .chain(stage(peak, held, Adsr::decay_progress))
        .chain(stage(off, end, Adsr::decay_progress));
    curve(ui, points.collect(), area.bottom(), accent_if(is_active));
    let time = |param| Some((param, STAGE * area.width()));
    handle(ui, proxy, peak, [time(attack), None], is_active);
    handle(ui, proxy, held, [time(decay), Some((sustain, area.height()))], is_active);
    handle(ui, proxy, end, [time(release), None], is_active);
}

pub fn pitch(ui: &Ui, proxy: &mut Proxy, rect: Rect, is_active: bool) {
    use Param::{PitchAttack, PitchDecay, PitchEnvelope};
    const STAGE: f32 = 0.5;
    let area = frame(ui, rect);
    let peak_x = STAGE * proxy.travel(PitchAttack);
    let (start, peak) = (area.left_center(), area.at(peak_x, proxy.travel(PitchEnvelope)));
    let end = area.at(peak_x + STAGE * proxy.travel(PitchDecay), 0.5);
    level_line(ui, area, 0.5);
    let points =
        stage(start, peak, Adsr::attack_progress).chain(stage(peak, end, Adsr::decay_progress));
    curve(ui, points.chain([area.right_center()]).collect(), start.y, accent_if(is_active));
    let time = |param| Some((param, STAGE * area.width()));
    handle(ui, proxy, peak, [time(PitchAttack), Some((PitchEnvelope, area.height()))], is_active);
    handle(ui, proxy, end, [time(PitchDecay), None], is_active);
}
