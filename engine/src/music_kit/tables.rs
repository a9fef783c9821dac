//! The wave tables of a phrase.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use super::catalogue::{Family, Feature, MusicKitPatch};
use super::defaults;
use super::parameters::NoteParam::{
    self, Balance, BalanceSensitivity, M1Waveform, M2Waveform, WaveLen, Waveform0, Waveform1,
};
use super::parameters::{NoteParams, NoteValue};
use super::timbre_names::{SpectrumPitch, timbre_named};
use crate::waves::{Partial, Partials, Waveform};

const ROM_WORDS: usize = 256;
const INTERPOLATED_WORDS: usize = 128;
/// No spectrum of the Music Kit's database has more.
const TIMBRE_HARMONICS: usize = 63;

/// A waveform, and the length that its table had in the Music Kit.
#[derive(Clone)]
pub(super) struct Table {
    pub waveform: Waveform,
    pub words: usize,
}

impl Default for Table {
    fn default() -> Self {
        Self { waveform: Waveform::SINE, words: ROM_WORDS }
    }
}

#[derive(Clone, Default)]
pub(super) struct Tables {
    waveform0: Option<Table>,
    waveform1: Option<Table>,
    first_modulator: Option<Table>,
    second_modulator: Option<Table>,
    /// The carrier's two tables as one.
    premixed: Option<Table>,
}

fn partials(table: &Table) -> Vec<Partial> {
    let mut all = Vec::new();
    table.waveform.for_each_partial(0.0, usize::MAX, |partial| all.push(partial));
    all
}

fn table(param: NoteParam, all: &NoteParams, patch: MusicKitPatch) -> Option<Table> {
    let is_carrier = matches!(param, Waveform0 | Waveform1);
    let words = match all.number_or(WaveLen, 0.0) as usize {
        _ if !is_carrier && patch.family() == Family::Shape => ROM_WORDS,
        0 if patch.family() == Family::Morph && !(all.has(Waveform0) && all.has(Waveform1)) => {
            ROM_WORDS
        }
        0 if is_carrier && patch.has(Feature::Interpolation) => INTERPOLATED_WORDS,
        0 => ROM_WORDS,
        words => words.next_power_of_two(),
    };
    let mut list = Vec::new();
    match all.get(param)? {
        NoteValue::Wave(written) => list.extend(written.iter()),
        NoteValue::Text(name) if is_carrier => {
            let (timbre, pitch) = timbre_named(name)?;
            let is_fm = matches!(patch.family(), Family::Fm(_));
            let ratio = if is_fm { all.number_or(NoteParam::CRatio, defaults::RATIO) } else { 1.0 };
            let hertz = match pitch {
                SpectrumPitch::Freq0 => ratio * all.number_or(NoteParam::Freq0, 0.0),
                SpectrumPitch::Freq1 => ratio * all.hertz(),
                SpectrumPitch::Hertz(hertz) => hertz,
            };
            let hertz = hertz.clamp(30.0, 4200.0);
            Waveform::Timbre(timbre)
                .for_each_partial(hertz, TIMBRE_HARMONICS, |partial| list.push(partial));
        }
        _ => return None,
    }
    list.retain(|partial| (1..words / 2).contains(&partial.harmonic));
    // Of a harmonic that is given twice, the last counts.
    list.reverse();
    list.sort_by_key(|partial| partial.harmonic);
    list.dedup_by_key(|partial| partial.harmonic);
    Some(Table { waveform: Waveform::Partials(Partials::new(list)), words })
}

/// The sum of two tables, each scaled to a peak of 1 and then to its share.
fn premix(first: &Table, second: &Table, second_share: f64) -> Table {
    let mut sums = BTreeMap::<usize, (f64, f64)>::new();
    for (table, share) in [(first, 1.0 - second_share), (second, second_share)] {
        let list = partials(table);
        let magnitude_at = |cycles: f64| {
            let angle = |one: &Partial| TAU * (one.harmonic as f64 * cycles + one.phase_cycles);
            list.iter().map(|one| one.amplitude * angle(one).sin()).sum::<f64>().abs()
        };
        let peak = (0..ROM_WORDS)
            .map(|word| magnitude_at(word as f64 / ROM_WORDS as f64))
            .fold(1e-9, f64::max);
        for partial in &list {
            let (sine, cosine) = (TAU * partial.phase_cycles).sin_cos();
            let (sine_sum, cosine_sum) = sums.entry(partial.harmonic).or_default();
            let amplitude = partial.amplitude * share / peak;
            *sine_sum += amplitude * sine;
            *cosine_sum += amplitude * cosine;
        }
    }
    let list = sums.into_iter().map(|(harmonic, (sine, cosine))| Partial {
        harmonic,
        amplitude: sine.hypot(cosine),
        phase_cycles: sine.atan2(cosine) / TAU,
    });
    Table { waveform: Waveform::Partials(Partials::new(list)), words: second.words }
}

impl Tables {
    /// Follows a note. A timbre's spectrum is chosen only by a note that names it.
    pub fn select(&mut self, note: &NoteParams, all: &NoteParams, patch: MusicKitPatch) {
        let tables = [
            (Waveform0, &mut self.waveform0),
            (Waveform1, &mut self.waveform1),
            (M1Waveform, &mut self.first_modulator),
            (M2Waveform, &mut self.second_modulator),
        ];
        for (param, chosen) in tables {
            if note.has(param) || note.has(WaveLen) {
                *chosen = table(param, all, patch);
            }
        }
        let premixes = patch.has(Feature::Database) && patch.family() != Family::Morph;
        let inputs = [Waveform0, Waveform1, WaveLen, Balance, BalanceSensitivity];
        if premixes && inputs.iter().any(|&param| note.has(param)) {
            let share =
                all.number_or(Balance, 127.0) / 127.0 * all.number_or(BalanceSensitivity, 1.0);
            self.premixed = match (&self.waveform0, &self.waveform1) {
                (Some(first), Some(second)) => Some(premix(first, second, share.clamp(0.0, 1.0))),
                (first, _) => first.clone(),
            };
        }
    }

    /// The table that a parameter has chosen, or else the sine ROM.
    pub fn get(&self, param: NoteParam) -> Table {
        let chosen = match param {
            Waveform0 => self.waveform0.as_ref(),
            Waveform1 => self.premixed.as_ref().or(self.waveform1.as_ref()),
            M1Waveform => self.first_modulator.as_ref(),
            M2Waveform => self.second_modulator.as_ref(),
            _ => unreachable!("{param:?} takes no wave table"),
        };
        chosen.cloned().unwrap_or_default()
    }
}
