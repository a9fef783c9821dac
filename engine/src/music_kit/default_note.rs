//! A SynthPatch's default note, and what that costs on a chip.

use super::catalogue::{Family, Feature, MusicKitPatch};
use super::defaults;
use super::parameters::NoteParams;
use super::tone::wind;
use crate::instrument::{SynthInstrument, SynthPatch};
use crate::orchestra::{Config, Orchestra};
use crate::voice::{
    Contour, Fm, Modulator, Operator, Pluck, Routing, Shape, Source, Style, Tone, Vibrato, Voice,
    Wave, Workshop,
};
use crate::waves::Waveform;

const PLUCK: Pluck = Pluck {
    brightness_hertz: 4000.0,
    decay_seconds: 60.0,
    treble_seconds: 0.2,
    damped_seconds: defaults::PLUCK_RELEASE_SECONDS,
    noise: 1.0,
    position: 0.5,
    scrape_seconds: 0.01,
};
const STILL_VIBRATO: Vibrato = Vibrato { hertz: 0.0, depth: 0.0, wander_hertz: 0.35, wander: 0.0 };

impl MusicKitPatch {
    /// Its default note, in its fullest flavor.
    pub fn tone(self) -> Tone {
        Tone {
            pitch: self.family().takes_pitch_envelope().then(|| Contour::constant(1.0)),
            vibrato: self.has(Feature::Vibrato).then_some(STILL_VIBRATO),
            style: Style::MusicKit { interpolating: self.has(Feature::Interpolation) },
            ..Tone::new(defaults::HERTZ, defaults::AMPLITUDE, self.default_source())
        }
    }

    fn default_source(self) -> Source {
        match self.family() {
            Family::Simp | Family::Wave => {
                Source::Wave(Wave { waveform: Waveform::SINE, morph: None })
            }
            Family::Morph => Source::Wave(Wave {
                waveform: Waveform::SINE,
                morph: Some((Waveform::SINE, Contour::constant(1.0))),
            }),
            Family::Fm(routing) => Source::Fm(self.default_fm(routing)),
            Family::Pluck => Source::Pluck(PLUCK),
            Family::Shape => Source::Shape(Shape {
                waveform: Waveform::SINE,
                curve: Waveform::SINE,
                index: Contour::constant(defaults::SHAPE_INDEX),
            }),
            Family::Wind(pipe) => Source::Wind(wind(pipe, &NoteParams::default())),
        }
    }

    fn default_fm(self, routing: Option<Routing>) -> Fm {
        let modulator = |ratio| Modulator {
            operator: Operator::sine(ratio),
            index: Contour::constant(defaults::FM_INDEX),
        };
        let second = modulator(defaults::second_ratio(routing));
        Fm {
            carrier: Operator::sine(defaults::RATIO),
            first: modulator(defaults::RATIO),
            second: routing.map(|routing| (routing, second)),
            feedback: None,
            noise: self.has(Feature::Noise).then(|| Contour::constant(0.0)),
        }
    }

    /// The clocks of one voice's tick, with its code on chip.
    pub fn clocks_per_tick(self) -> u32 {
        let template = Voice::template(&mut Workshop::default(), &self.tone());
        template.map_or(0, |template| template.clocks_per_tick())
    }

    /// How many voices a NeXT computer's chip plays at this rate. They are really started and run.
    pub fn voices_on_one_chip(self, sample_rate_hz: f64) -> usize {
        const MORE_THAN_FIT: usize = 64;
        let mut orchestra = Orchestra::new(Config::next_computer(sample_rate_hz));
        let mut instrument = SynthInstrument::<Voice>::new(Workshop::default(), MORE_THAN_FIT);
        instrument.set_policy(|_| None);
        for tag in 0..MORE_THAN_FIT as u64 {
            instrument.note_on(&mut orchestra, tag, self.tone(), 0);
        }
        instrument.tick(&mut orchestra);
        orchestra.tick();
        if orchestra.chips().all(|chip| chip.fault().is_none()) { instrument.voices() } else { 0 }
    }
}
