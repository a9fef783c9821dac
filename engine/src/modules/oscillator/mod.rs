//! A table-lookup oscillator: its table, its pitch and its phase.

mod classes;

use std::f64::consts::TAU;

use classes::{Class, Modulation};
use patchpoint_unit_generators::classes::oscfb;

use super::{PHASE_RANGE_CYCLES, swing};
use crate::orchestra::{Data, DataKind, Orchestra, Shortage, Unit};
use crate::patch::{Context, Module, Settings, Start, Wiring, declare_module};
use crate::sound::Unit::{Hertz, None as NoUnit};
use crate::sound::ranges::{exponential, linear, ratio, switch, waveform};
use crate::units::entries;
use crate::waves::{Band, TableMaker, Waveform};

declare_module! {
    Oscillator "oscillator": "Plays a waveform from a table that has no more harmonics than its pitch leaves room for.",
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
    }
}

pub(crate) struct Oscillator {
    unit: Unit,
    class: &'static Class,
    /// It stays for the phrase, since the phase counts entries and the host cannot read it.
    words: usize,
    table: Data,
    /// The waveform's digest and the pitch that the table was made for.
    made_for: (u64, Band),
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
    Class::with(modulation, settings.is_on(INTERPOLATES))
}

fn plays_sine_rom(class: &Class, waveform: &Waveform) -> bool {
    !class.interpolates && waveform.is_sine()
}

fn hertz(settings: &Settings) -> f64 {
    settings.number(HERTZ) * settings.number(RATIO) + settings.number(DETUNE)
}

impl Oscillator {
    fn load_table(
        &mut self,
        Context { orchestra, tables, .. }: &mut Context,
        waveform: &Waveform,
        hertz: f64,
    ) -> Result<(), Shortage> {
        let band = Band::of(hertz, orchestra.sample_rate_hz());
        self.made_for = (waveform.digest(), band);
        let (key, make) = tables.cycle(waveform, band, self.words);
        let kind = DataKind::Words(self.words + 1);
        let table = orchestra.share_data(self.unit.chip(), key, kind, make)?;
        if let Err(shortage) = orchestra.connect(self.unit, self.class.wave, table) {
            orchestra.release_data(table);
            return Err(shortage);
        }
        orchestra.release_data(self.table);
        self.table = table;
        Ok(())
    }

    fn set_modulation(&self, orchestra: &mut Orchestra, settings: &Settings) {
        let Some(input) = &self.class.input else { return };
        let cycles = match self.class.modulation {
            // A full-scale signal deviates by half the sample rate.
            Modulation::Frequency => 0.5 * settings.number(TRUE_FM_GAIN),
            _ => PHASE_RANGE_CYCLES,
        };
        let depth_entries = (cycles * self.words as f64).min(f64::from(i16::MAX));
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
        if plays_sine_rom(class, &wiring.settings.waveform(WAVEFORM)) {
            wiring.graph.use_sine_rom(node, class.wave);
        }
    }

    fn start(start: &mut Start) -> Result<Self, Shortage> {
        let unit = start.take_unit();
        let context = &mut start.context;
        let settings = context.settings;
        let sample_rate_hz = context.orchestra.sample_rate_hz();
        let class = class(&settings);
        let waveform = settings.waveform(WAVEFORM);
        let hertz = hertz(&settings);
        let words = if class.interpolates {
            Band::of(settings.note().lowest_for(hertz), sample_rate_hz).words_for(&waveform)
        } else {
            TableMaker::TRUNCATING_WORDS
        };
        let made_for = (waveform.digest(), Band::of(hertz, sample_rate_hz));
        let mut module = Self { unit, class, words, table: Data::sine_rom(unit.chip()), made_for };
        if plays_sine_rom(class, &waveform) {
            context.orchestra.connect(unit, class.wave, module.table)?;
        } else {
            module.load_table(context, &waveform, hertz)?;
        }

        // A note that starts later in its cycle has to move all its oscillators by the same time.
        let phase_cycles =
            settings.number(PHASE) + settings.note().phase_cycles * settings.number(RATIO);
        let orchestra = &mut *context.orchestra;
        orchestra.set(unit, class.mask, words as i64 - 1);
        orchestra.set(unit, class.phase, entries(phase_cycles.rem_euclid(1.0) * words as f64));
        if class.modulation == Modulation::Feedback {
            orchestra.set(unit, oscfb::HISTORY, 0);
            orchestra.set(unit, oscfb::LAST_SAMPLE, 0);
        }
        Ok(module)
    }

    fn update(&mut self, context: &mut Context) {
        let settings = context.settings;
        let waveform = settings.waveform(WAVEFORM);
        let hertz = hertz(&settings);
        let (digest, band) = self.made_for;
        if digest != waveform.digest() || !waveform.is_sine() && !band.serves(hertz) {
            // With no room for another table, the old one plays on.
            let _ = self.load_table(context, &waveform, hertz);
        }
        let orchestra = &mut *context.orchestra;
        let increment = (hertz / orchestra.sample_rate_hz()).clamp(-0.5, 0.5) * self.words as f64;
        let (swing, swing_scale) = swing(increment);
        orchestra.set(self.unit, self.class.increment, entries(increment));
        orchestra.set(self.unit, self.class.swing_scale, swing_scale);
        orchestra.set_fraction(self.unit, self.class.swing, swing);
        self.set_modulation(orchestra, &settings);
    }

    fn end(&mut self, orchestra: &mut Orchestra) {
        orchestra.release_data(self.table);
    }
}
