//! A table-lookup oscillator: its table, its pitch and its phase.

mod classes;
mod wave;

use std::f64::consts::TAU;

use classes::{Class, Modulation};
use patchpoint_unit_generators::classes::oscfb;
use wave::{Wave, plays_sine_rom};

use super::late_dc_blocker::LateDcBlocker;
use super::table::Need;
use super::{PHASE_RANGE_CYCLES, PITCH_RANGE, dc_blocker, swing};
use crate::instrument::Wake;
use crate::orchestra::{Orchestra, Shortage, Unit};
use crate::patch::{Context, Estimate, Module, Settings, Start, Wiring, declare_module};
use crate::sound::Unit::{Hertz, None as NoUnit};
use crate::sound::ranges::{exponential, linear, ratio, switch, waveform};
use crate::units::entries;
use crate::waves::{Reach, Waveform};

declare_module! {
    Oscillator "oscillator": "Plays a waveform from a table that has no more harmonics than its pitch and its modulation leave room for.",
    inputs {
        AMPLITUDE "amplitude": "Its level.",
        PITCH "pitch": "Varies its frequency, from an envelope of pitch or a vibrato.",
        IN "in": "Modulates its phase, or its frequency.",
    }
    settings {
        WAVEFORM "waveform" "Waveform" or Waveform: waveform(0, "What it plays."),
        HERTZ "hertz" "Frequency": exponential(Hertz, [8.0, 20_000.0], 440.0, "The frequency that the ratio multiplies."),
        RATIO "ratio" "Ratio": ratio(1.0),
        DETUNE "detune" "Detune": linear(Hertz, [-10.0, 10.0], 0.0, "Added to that."),
        PHASE "phase" "Phase": linear(NoUnit, [0.0, 1.0], 0.0, "Where in its cycle it starts.").at_note_on(),
        INTERPOLATES "interpolates" "Interpolates": switch(true, "Off, it truncates on 256 words, as on the NeXT.").at_note_on(),
        TRUE_FM "true_fm" "True FM": switch(false, "Has the input modulate the frequency instead of the phase. Any DC then detunes it.").at_note_on(),
        TRUE_FM_GAIN "true_fm_gain" "True FM Gain": linear(NoUnit, [0.0, 32.0], 1.0, "Multiplies that input."),
        FEEDBACK_ON "feedback_on" "Feedback On": switch(false, "Has it modulate its own phase. It then interpolates, and its input is of phase.").at_note_on(),
        FEEDBACK "feedback" "Feedback": linear(NoUnit, [0.0, 2.5], 1.0, "The index of that, from a sine towards a sawtooth and then noise."),
        CROSSFADES "crossfades" "Crossfades": switch(true, "Keeps its table suited to the pitch without a click. Off, it takes fewer clocks, as on the NeXT.").at_note_on(),
        BLOCKS_DC "blocks_dc" "Blocks DC": switch(false, "Takes out the DC that its phase input makes once a wave, a ratio or a detune has changed under the note.").at_note_on(),
    }
}

pub(crate) struct Oscillator {
    unit: Unit,
    class: &'static Class,
    wave: Wave,
    /// Its frequency, before the pitch input.
    hertz: f64,
    /// The ratio and the detune that it began with.
    first_tuning: [f64; 2],
    has_left_step: bool,
    /// The steepest slope of its wave, against that of a sine, and the digest of that wave.
    steepness: (f64, u64),
    dc_blocker: LateDcBlocker,
    has_to_follow: bool,
}

fn class(settings: &Settings) -> &'static Class {
    let modulation = if settings.is_on(FEEDBACK_ON) {
        Modulation::Feedback
    } else if !settings.is_wired(IN) {
        Modulation::None
    } else if settings.is_on(TRUE_FM) {
        Modulation::Frequency
    } else {
        Modulation::Phase
    };
    Class::with(modulation, settings.is_on(INTERPOLATES), settings.is_on(CROSSFADES))
}

fn tuning(settings: &Settings) -> [f64; 2] {
    [settings.number(RATIO), settings.number(DETUNE)]
}

fn hertz(settings: &Settings, [ratio, detune_hertz]: [f64; 2]) -> f64 {
    settings.number(HERTZ) * ratio + detune_hertz
}

/// The frequencies that its inputs take it to. A class without a crossfade cannot act on them.
fn reach(context: &Context, class: &Class, hertz: f64) -> Reach {
    if class.crossfade.is_none() {
        return Reach::steady(hertz);
    }
    let pitch = context.input(PITCH);
    let input = context.input(IN);
    let mut index = TAU * PHASE_RANGE_CYCLES * input.peak();
    let mut deviation_hertz = index * input.steepest_hertz;
    if class.modulation == Modulation::Feedback {
        let feedback = context.settings.number(FEEDBACK).abs();
        index += feedback;
        deviation_hertz += feedback * hertz.abs();
    }
    Reach {
        hertz: hertz * (1.0 + PITCH_RANGE * pitch.centre),
        highest_hertz: hertz.abs() * (1.0 + PITCH_RANGE * pitch.most),
        deviation_hertz,
        index,
    }
}

fn steepness(waveform: &Waveform, hertz: f64) -> (f64, u64) {
    (waveform.steepness(hertz), waveform.digest())
}

impl Oscillator {
    fn set_pitch(&self, orchestra: &mut Orchestra) {
        let cycles = (self.hertz / orchestra.sample_rate_hz()).clamp(-0.5, 0.5);
        let increment = cycles * self.wave.words as f64;
        let (swing, swing_scale) = swing(increment);
        orchestra.set(self.unit, self.class.increment, entries(increment));
        orchestra.set(self.unit, self.class.swing_scale, swing_scale);
        orchestra.set_fraction(self.unit, self.class.swing, swing);
    }

    fn set_modulation(&self, orchestra: &mut Orchestra, settings: &Settings) {
        let Some(input) = &self.class.input else { return };
        let cycles = match self.class.modulation {
            // A full-scale signal deviates by half the sample rate.
            Modulation::Frequency => 0.5 * settings.number(TRUE_FM_GAIN),
            _ => PHASE_RANGE_CYCLES,
        };
        let depth_entries = (cycles * self.wave.words as f64).min(f64::from(i16::MAX));
        orchestra.set(self.unit, input.depth, depth_entries as i64);
        if self.class.modulation == Modulation::Feedback {
            let feedback = settings.number(FEEDBACK) / (2.0 * TAU * PHASE_RANGE_CYCLES);
            orchestra.set_fraction(self.unit, oscfb::FEEDBACK, feedback);
        }
    }
}

impl Module for Oscillator {
    fn add_units(wiring: &mut Wiring) {
        let class = class(&wiring.settings);
        let node = wiring.add(class.unit, &[(AMPLITUDE, class.amplitude), (PITCH, class.pitch)]);
        if let Some(input) = &class.input {
            wiring.lead(IN, node, input.port);
        }
        // One that crossfades keeps the clocks for a table off chip.
        if class.crossfade.is_none() && plays_sine_rom(class, &wiring.settings.waveform(WAVEFORM)) {
            wiring.graph.use_sine_rom(node, class.wave);
        }
    }

    fn start(start: &mut Start) -> Result<Self, Shortage> {
        let unit = start.take_unit();
        let context = &mut start.context;
        let settings = context.settings;
        let class = class(&settings);
        let waveform = settings.waveform(WAVEFORM);
        let first_tuning = tuning(&settings);
        let hertz = hertz(&settings, first_tuning);
        let need = Need::of(reach(context, class, hertz), &waveform, context.orchestra);
        let wave = Wave::start(context, unit, class, &waveform, need)?;

        // A note that starts later in its cycle has to move all its oscillators by the same time.
        let phase_cycles =
            settings.number(PHASE) + settings.note().phase_cycles * settings.number(RATIO);
        let orchestra = &mut *context.orchestra;
        orchestra.set(unit, class.phase, entries(phase_cycles.rem_euclid(1.0) * wave.words as f64));
        if class.modulation == Modulation::Feedback {
            orchestra.set(unit, oscfb::HISTORY, 0);
            orchestra.set(unit, oscfb::LAST_SAMPLE, 0);
        }
        if let Some(blocker) = &class.dc_blocker {
            orchestra.set(unit, blocker.rate, 0);
            orchestra.set(unit, blocker.mean, 0);
        }
        Ok(Self {
            unit,
            class,
            wave,
            hertz,
            first_tuning,
            has_left_step: false,
            steepness: steepness(&waveform, hertz),
            dc_blocker: LateDcBlocker::default(),
            has_to_follow: false,
        })
    }

    fn update(&mut self, context: &mut Context) {
        let settings = context.settings;
        let waveform = settings.waveform(WAVEFORM);
        let tuning = tuning(&settings);
        self.hertz = hertz(&settings, tuning);
        let is_new_wave = !self.wave.choice.is_of(&waveform);
        let leaves_step = !self.has_left_step && (is_new_wave || tuning != self.first_tuning);
        self.has_left_step |= leaves_step;
        if self.class.crossfade.is_some() {
            self.has_to_follow |= leaves_step || is_new_wave || !waveform.is_sine();
        } else {
            self.wave.swap_if_unfit(context, &waveform, self.hertz);
        }
        self.set_pitch(context.orchestra);
        self.set_modulation(context.orchestra, &settings);
    }

    fn remembers(&self) -> bool {
        // Its phase against the other oscillators' is part of the timbre.
        let [ratio, detune_hertz] = self.first_tuning;
        self.has_left_step || detune_hertz != 0.0 || (2.0 * ratio).fract() != 0.0
    }

    fn has_to_follow(&self) -> bool {
        self.has_to_follow
    }

    fn follow(&mut self, context: &mut Context) -> Estimate {
        let settings = context.settings;
        let [amplitude, pitch, input] = [AMPLITUDE, PITCH, IN].map(|input| context.input(input));
        let reach = reach(context, self.class, self.hertz);
        let is_moving = pitch.is_moving || input.is_moving;
        if self.has_to_follow {
            let waveform = settings.waveform(WAVEFORM);
            let need = Need::of(reach, &waveform, context.orchestra);
            let words = self.wave.words;
            let is_busy = self.wave.suit(context, &waveform, need);
            self.has_to_follow = is_busy || is_moving && !waveform.is_sine();
            if self.wave.words != words {
                self.set_pitch(context.orchestra);
                self.set_modulation(context.orchestra, &settings);
            }
            if self.steepness.1 != waveform.digest() {
                self.steepness = steepness(&waveform, self.hertz);
            }
        }
        let has_left_step = self.has_left_step || input.has_left_step;
        if has_left_step && settings.is_on(BLOCKS_DC) {
            self.dc_blocker.turn_on(context.orchestra.now());
        }
        Estimate {
            centre: 0.0,
            least: -amplitude.peak(),
            most: amplitude.peak(),
            hertz: reach.hertz,
            steepest_hertz: self.steepness.0 * (reach.highest_hertz + reach.deviation_hertz),
            is_moving: is_moving || amplitude.is_moving,
            has_left_step,
        }
    }

    fn wake(&mut self, orchestra: &mut Orchestra) -> Wake {
        let Some(blocker) = &self.class.dc_blocker else { return Wake::Never };
        self.dc_blocker.wake(orchestra, self.unit, blocker.rate, dc_blocker::CUTOFF_HZ)
    }

    fn end(&mut self, orchestra: &mut Orchestra) {
        self.wave.release(orchestra);
    }
}
