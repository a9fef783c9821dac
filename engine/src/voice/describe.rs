//! A tone as a description, through the same models that sounds have.

use super::{Contour, Filter, Fm, Modulator, Operator, Pluck, Source, Tone, Vibrato};
use crate::models::fm::{FmBindings, ModulatorBindings, keeps_step};
use crate::models::pluck::PluckBindings;
use crate::models::shape::ShaperBindings;
use crate::models::wave::WaveBindings;
use crate::models::wind::WindBindings;
use crate::models::{
    ContourBindings, FilterBindings, OperatorBindings, ShapeBindings, StageBindings, Stages,
    VibratoBindings,
};
use crate::modules::filter::resonance_of;
use crate::modules::vibrato::SHARE_PER_CENT;
use crate::patch::{Description, Formula, NoteValues};
use crate::waves::Waveform;

impl Tone {
    /// Adds its voice to an empty description. Its pitch and pan are bound to the note's, and all else
    /// is constant.
    pub fn describe(&self, patch: &mut Description) {
        let bindings = StageBindings {
            style: self.style,
            amplitude: contour(&self.amplitude),
            pitch: self.pitch.as_ref().map(contour),
            vibrato: self.vibrato.map(vibrato),
            filter: self.filter.as_ref().map(filter),
        };
        let stages = Stages::with(bindings, patch);
        match &self.source {
            Source::Fm(source) => fm(source).add(stages),
            Source::Wave(wave) => WaveBindings {
                first: table(&wave.waveform),
                morph: wave.morph.as_ref().map(|(second, share)| (table(second), contour(share))),
            }
            .add(stages),
            Source::Shape(shape) => ShaperBindings {
                drive: table(&shape.waveform),
                curve: shape.curve.clone().into(),
                index: contour(&shape.index),
            }
            .add(stages),
            Source::Pluck(source) => pluck(source).add(stages),
            Source::Wind(wind) => WindBindings {
                pipe: wind.pipe,
                breath: contour(&wind.breath),
                noise_percent: percent(wind.noise),
                brightness_percent: percent(wind.brightness),
            }
            .add(stages),
        }
    }

    pub(super) fn note_values(&self) -> NoteValues {
        NoteValues {
            hertz: self.hertz,
            lowest_hertz: self.lowest_hertz,
            pan: self.pan,
            phase_cycles: self.phase_cycles,
            seed: self.seed,
            portamento_seconds: self.portamento_seconds,
            ..NoteValues::default()
        }
    }
}

fn percent(share: f64) -> Formula {
    (100.0 * share).into()
}

fn contour(contour: &Contour) -> ContourBindings<'_> {
    ContourBindings {
        shape: ShapeBindings::Fixed(&contour.envelope),
        from: contour.from.into(),
        to: contour.to.into(),
    }
}

fn table(waveform: &Waveform) -> OperatorBindings {
    OperatorBindings::playing(waveform.clone())
}

fn vibrato(vibrato: Vibrato) -> VibratoBindings {
    VibratoBindings {
        hertz: vibrato.hertz.into(),
        depth_cents: (vibrato.depth / SHARE_PER_CENT).into(),
        delay_seconds: 0.0.into(),
        wander_hertz: vibrato.wander_hertz.into(),
        wander_cents: (vibrato.wander / SHARE_PER_CENT).into(),
    }
}

fn filter(filter: &Filter) -> FilterBindings<'_> {
    FilterBindings {
        response: filter.response,
        cutoff: contour(&filter.cutoff),
        resonance_percent: percent(resonance_of(filter.q)),
    }
}

fn pluck(pluck: &Pluck) -> PluckBindings {
    PluckBindings {
        brightness_hertz: pluck.brightness_hertz.into(),
        decay_seconds: pluck.decay_seconds.into(),
        treble_seconds: pluck.treble_seconds.into(),
        damped_seconds: pluck.damped_seconds.into(),
        noise_percent: percent(pluck.noise),
        position_percent: percent(pluck.position),
        scrape_seconds: pluck.scrape_seconds.into(),
        scrapes: pluck.scrape_seconds > 0.0,
    }
}

fn operator(operator: &Operator) -> OperatorBindings {
    OperatorBindings {
        waveform: operator.waveform.clone().into(),
        ratio: operator.ratio.into(),
        detune_hertz: operator.detune_hertz.into(),
        phase_cycles: operator.phase_cycles,
    }
}

fn modulator(modulator: &Modulator) -> ModulatorBindings<'_> {
    ModulatorBindings { operator: operator(&modulator.operator), index: contour(&modulator.index) }
}

fn fm(fm: &Fm) -> FmBindings<'_> {
    let second_operator = fm.second.iter().map(|(_, second)| &second.operator);
    let mut operators = [&fm.carrier, &fm.first.operator].into_iter().chain(second_operator);
    FmBindings {
        carrier: operator(&fm.carrier),
        first: modulator(&fm.first),
        second: fm.second.as_ref().map(|(routing, second)| (*routing, modulator(second))),
        feedback: fm.feedback.map(Formula::from),
        noise: fm.noise.as_ref().map(contour),
        is_in_step: operators.all(|one| keeps_step(&one.waveform, one.ratio, one.detune_hertz)),
    }
}
