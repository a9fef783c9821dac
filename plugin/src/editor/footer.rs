//! The bottom strip: macros, volume, meters, panic, the wheels and the keyboard.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use egui::{Align, Rect, Ui, vec2};
use patchpoint_engine::sound::Param;

use super::layout::Cut;
use super::theme::*;
use super::widgets::button::Button;
use super::widgets::control::MACROS;
use super::widgets::piano::Piano;
use super::widgets::{knob, paint, wheel};
use crate::proxy::Proxy;

pub const HEIGHT: f32 = 118.0;
const METER_RANGE_DB: f32 = 60.0;
const METER_FALL_DB_PER_SECOND: f32 = 40.0;

#[derive(Default)]
pub struct Footer {
    piano: Piano,
    bend: f32,
    /// Each channel's share of the meter.
    levels: [f32; 2],
    /// When they were worked out.
    seconds: f64,
}

impl Footer {
    pub fn show(&mut self, ui: &Ui, proxy: &mut Proxy, rect: Rect) {
        let mut rest = rect.shrink(GAP);
        let strip = rest.cut_top(44.0, 6.0);
        let [macros, output] = strip.columns([584.0, 432.0], GAP);
        paint::raised(ui, macros, PANEL);
        for (index, (param, source)) in MACROS.into_iter().enumerate() {
            let is_used = proxy.sound().routes().any(|route| route.source == source);
            knob::inline_knob(
                ui,
                proxy,
                macros.shrink2(vec2(8.0, 3.0)).column(index, 4, 4.0),
                param,
                is_used,
            );
        }

        paint::raised(ui, output, PANEL);
        let mut output = output.shrink2(vec2(8.0, 3.0));
        knob::inline_knob(ui, proxy, output.cut_left(100.0, 4.0), Param::Volume, true);
        let panic = output.cut_right(56.0, GAP).middle(vec2(56.0, 26.0));
        let voices = output.cut_right(48.0, GAP);
        self.meter(ui, proxy, output.middle(vec2(f32::INFINITY, 30.0)));
        let count = proxy.shared().meters.voices.load(Relaxed);
        let [number, name] = voices.middle(vec2(48.0, 30.0)).rows([1.0; 2], 0.0);
        paint::text(ui, number, Align::Center, &count.to_string(), bold(13.0), WHITE);
        paint::caption(ui, name, if count == 1 { "voice" } else { "voices" }, GREY);
        paint::describe(ui, voices, &format!("Voices sounding: {count}"));
        if Button::new("Panic")
            .show(ui, panic)
            .on_hover_text("Stops every note and the effects.")
            .clicked()
        {
            proxy.panic();
        }

        wheel::bend(ui, proxy, rest.cut_left(22.0, 4.0), &mut self.bend);
        wheel::modulation(ui, proxy, rest.cut_left(22.0, GAP));
        self.piano.show(ui, proxy, rest);
    }

    fn meter(&mut self, ui: &Ui, proxy: &Proxy, mut rect: Rect) {
        let now = ui.input(|input| input.time);
        let fallen = (now - std::mem::replace(&mut self.seconds, now)) as f32
            * METER_FALL_DB_PER_SECOND
            / METER_RANGE_DB;
        paint::describe(ui, rect, "Level meter");
        let scale = rect.cut_bottom(11.0, 2.0);
        for (side, bar) in
            rect.with_min_y(rect.top() + 3.0).rows([1.0; 2], 2.0).into_iter().enumerate()
        {
            let peak = proxy.shared().meters.peaks[side].swap(0.0, Relaxed);
            let level = (1.0 + 20.0 * peak.log10() / METER_RANGE_DB)
                .max(self.levels[side] - fallen)
                .clamp(0.0, 1.2);
            self.levels[side] = level;
            ui.painter().rect_filled(bar, 1.0, BLACK);
            ui.painter().rect_filled(
                bar.with_max_x(bar.at(level.min(1.0), 0.0).x),
                1.0,
                if level > 1.0 { ALARM } else { ACCENT },
            );
        }
        for decibels in [-48, -36, -24, -12, 0] {
            let place = scale.at(1.0 + decibels as f32 / METER_RANGE_DB, 0.5);
            let anchor = if decibels == 0 {
                egui::Align2::RIGHT_CENTER
            } else {
                egui::Align2::CENTER_CENTER
            };
            ui.painter().text(place, anchor, decibels, egui::FontId::proportional(9.0), FAINT);
        }
        if self.levels != [0.0; 2] {
            // While there is sound, the audio thread asks sooner.
            ui.ctx().request_repaint_after(Duration::from_millis(66));
        }
    }
}
