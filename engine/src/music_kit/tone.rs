//! From a phrase's parameters to a voice's tone.

use std::f64::consts::TAU;

use super::catalogue::{Family, Feature};
use super::contours::Target;
use super::laws::pan_of;
use super::parameters::{NoteParam, NoteParams};
use super::phrase::Phrase;
use crate::voice::{Contour, Pipe, Shape, Source, Style, Tone, Vibrato, Wave, Wind};

/// Random vibrato is noise through a pole this far from 1, which leaves this RMS of `rvibAmp`.
const WANDER_POLE_GAP: f64 = 1e-4;
const WANDER_RMS: f64 = 0.65;
/// A phrase can go to any pitch, so its delay line is long enough for the lowest.
const LOWEST_HZ: f64 = 24.0;
/// For the SynthPatches that glide even if no note asks them to.
const DEFAULT_PORTAMENTO_SECONDS: f64 = 0.1;

/// No parameter sets the breath, which is steady and well above where a pipe speaks.
pub(super) fn wind(pipe: Pipe, params: &NoteParams) -> Wind {
    let brightness = params.number_or(NoteParam::Bright, 0.5).clamp(0.0, 1.0);
    Wind { pipe, breath: Contour::constant(0.7), noise: 0.2, brightness }
}

impl Phrase {
    pub(super) fn tone(&self) -> Tone {
        let family = self.patch.family();
        let base_hertz = self.base_hertz();
        let bent_hertz = base_hertz * (self.params.bend_semitones() / 12.0).exp2();
        let hertz = bent_hertz.min(self.rate_hz / 2.0);
        let volume_gain = self.params.volume_gain();
        let has_delay_line = matches!(family, Family::Pluck | Family::Wind(_));
        Tone {
            amplitude: match family {
                Family::Pluck => self.pluck_amplitude(volume_gain),
                _ => self.contour(Target::Amplitude, volume_gain),
            },
            lowest_hertz: if has_delay_line { LOWEST_HZ } else { hertz },
            pan: self.pan(),
            pitch: (self.flavor.has_pitch_envelope)
                .then(|| self.contour(Target::Frequency, 1.0 / base_hertz)),
            vibrato: self.vibrato(),
            style: Style::MusicKit { interpolating: self.patch.has(Feature::Interpolation) },
            phase_cycles: match family {
                // Each operator has a phase of its own.
                Family::Fm(_) => 0.0,
                _ => self.number_or(NoteParam::Phase, 0.0) / 360.0,
            },
            seed: self.seed,
            portamento_seconds: self.portamento_seconds(),
            ..Tone::new(hertz, 0.0, self.source(hertz))
        }
    }

    fn source(&self, hertz: f64) -> Source {
        let waveform = |param| self.tables.get(param).waveform;
        match self.patch.family() {
            Family::Simp | Family::Wave => {
                Source::Wave(Wave { waveform: waveform(NoteParam::Waveform1), morph: None })
            }
            Family::Morph => Source::Wave(Wave {
                waveform: waveform(NoteParam::Waveform0),
                morph: Some((waveform(NoteParam::Waveform1), self.contour(Target::Morph, 1.0))),
            }),
            Family::Fm(routing) => Source::Fm(self.fm(routing, hertz)),
            Family::Pluck => Source::Pluck(self.pluck(hertz)),
            Family::Shape => Source::Shape(Shape {
                waveform: waveform(NoteParam::Waveform1),
                curve: waveform(NoteParam::M1Waveform),
                index: self.contour(Target::FirstIndex, 1.0),
            }),
            Family::Wind(pipe) => Source::Wind(wind(pipe, &self.params)),
        }
    }

    fn portamento_seconds(&self) -> Option<f64> {
        let default = self.patch.has(Feature::Portamento).then_some(DEFAULT_PORTAMENTO_SECONDS);
        self.seconds(NoteParam::Portamento).or(default)
    }

    fn pan(&self) -> f64 {
        let has_two_modulators = matches!(self.patch.family(), Family::Fm(Some(_)));
        match self.params.number(NoteParam::Pan) {
            Some(value) if self.patch.has(Feature::Database) || has_two_modulators => {
                let sensitivity = self.number_or(NoteParam::PanSensitivity, 1.0);
                pan_of(sensitivity * 45.0 * (value - 64.0) / 64.0)
            }
            _ => self.params.pan(),
        }
    }

    fn vibrato(&self) -> Option<Vibrato> {
        let has_periodic = self.flavor.has_periodic_vibrato;
        let has_random = self.flavor.has_random_vibrato;
        if !has_periodic && !has_random {
            return None;
        }
        let wheel = self.number_or(NoteParam::Wheel, 127.0) / 127.0;
        let by_wheel = |low, high| {
            self.number_or(low, 0.0) * (1.0 - wheel) + self.number_or(high, 0.0) * wheel
        };
        let depth = by_wheel(NoteParam::SvibAmp0, NoteParam::SvibAmp1);
        let wander = WANDER_RMS * self.number_or(NoteParam::RvibAmp, 0.0);
        Some(Vibrato {
            hertz: by_wheel(NoteParam::SvibFreq0, NoteParam::SvibFreq1),
            depth: if has_periodic { depth } else { 0.0 },
            wander_hertz: WANDER_POLE_GAP * self.written_rate_hz / TAU,
            wander: if has_random { wander } else { 0.0 },
        })
    }
}
