//! Periodic and random vibrato.

use std::f64::consts::{LN_2, TAU};

use patchpoint_unit_generators::classes::vibrato;

use super::PITCH_RANGE;
use crate::orchestra::{Shortage, TICK, Unit};
use crate::patch::{Context, Estimate, Module, Start, Wiring, declare_module};
use crate::sound::Unit::{Cents, Hertz, Seconds};
use crate::sound::ranges::{exponential, power};

declare_module! {
    VibratoModule "vibrato": "Varies a pitch signal by a sine and by a random walk.",
    inputs {
        IN "in": "The pitch signal to vary.",
    }
    settings {
        RATE "rate" "Rate": exponential(Hertz, [0.1, 20.0], 5.5, "The speed of the sine."),
        DEPTH "depth" "Depth": power(2, Cents, 200.0, 15.0, "Its peak."),
        DELAY "delay" "Delay": power(2, Seconds, 5.0, 0.0, "The time in which it comes in."),
        WANDER_RATE "wander_rate" "Wander Rate": exponential(Hertz, [0.1, 20.0], 2.0, "The bandwidth of the random walk."),
        WANDER "wander" "Wander": power(2, Cents, 50.0, 0.0, "Its RMS."),
    }
}

/// The share of the frequency that a cent is, for a small change.
pub(crate) const SHARE_PER_CENT: f64 = LN_2 / 1200.0;

pub(crate) struct VibratoModule {
    unit: Unit,
    /// The sine's peak as a share of the frequency, and what it was when the voice was last taken over.
    depth: f64,
    last_notes_depth: f64,
}

impl VibratoModule {
    fn rewind(&self, Context { orchestra, settings, .. }: &mut Context) {
        let note = settings.note();
        let phase_cycles = note.phase_cycles - note.phase_cycles.round();
        orchestra.set_fraction(self.unit, vibrato::PHASE, 2.0 * phase_cycles);
        orchestra.set(self.unit, vibrato::SEED, (note.seed >> 8).into());
        orchestra.set(self.unit, vibrato::WANDER, 0);
    }
}

impl Module for VibratoModule {
    fn add_units(wiring: &mut Wiring) {
        wiring.add(&vibrato::CLASS, &[(IN, vibrato::IN)]);
    }

    fn start(start: &mut Start) -> Result<Self, Shortage> {
        let module = Self { unit: start.take_unit(), depth: 0.0, last_notes_depth: 0.0 };
        module.rewind(&mut start.context);
        Ok(module)
    }

    fn update(&mut self, Context { orchestra, settings, .. }: &mut Context) {
        let ticks_per_second = orchestra.sample_rate_hz() / TICK as f64;
        let progress = |seconds: f64| ((settings.note().seconds + 1e-9) / seconds).min(1.0);
        let onset = progress(settings.number(DELAY));
        self.depth = settings.number(DEPTH) * SHARE_PER_CENT * onset * onset;
        // A glide starts from the pitch that sounds, so the last note's vibrato goes in its time.
        self.depth +=
            self.last_notes_depth * (1.0 - progress(settings.note().glide_seconds).max(onset));
        let increment = 2.0 * settings.number(RATE) / ticks_per_second;
        orchestra.set_fraction(self.unit, vibrato::INCREMENT, increment);
        orchestra.set_fraction(self.unit, vibrato::DEPTH, self.depth / PITCH_RANGE);

        let wander_rate = (TAU * settings.number(WANDER_RATE) / ticks_per_second).min(1.0);
        // Uniform noise has an RMS of 1/sqrt(3), of which a one-pole lowpass keeps this much.
        let wander_rms = (wander_rate / (2.0 - wander_rate) / 3.0).sqrt();
        let wander = settings.number(WANDER) * SHARE_PER_CENT / wander_rms;
        orchestra.set_fraction(self.unit, vibrato::WANDER_RATE, wander_rate);
        orchestra.set_fraction(self.unit, vibrato::WANDER_DEPTH, wander / PITCH_RANGE);
    }

    fn restrike(&mut self, context: &mut Context) {
        if context.settings.note().glide_seconds == 0.0 {
            self.rewind(context);
        }
        self.last_notes_depth = self.depth;
    }

    fn follow(&mut self, context: &mut Context) -> Estimate {
        let input = context.input(IN);
        // The random walk seldom goes past three times its RMS.
        let cents =
            context.settings.number(DEPTH).abs() + 3.0 * context.settings.number(WANDER).abs();
        let swing = (1.0 + PITCH_RANGE * input.most) * cents * SHARE_PER_CENT / PITCH_RANGE;
        Estimate { least: input.least - swing, most: input.most + swing, ..input }
    }
}
