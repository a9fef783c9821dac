//! Everything that a voice has to know about its note, in human units.

use super::{Pipe, Routing, Style};
use crate::envelope::Envelope;
use crate::modules::string;
use crate::units::Response;
use crate::waves::Waveform;

/// An envelope and the range that it moves in.
#[derive(Clone, Debug, PartialEq)]
pub struct Contour {
    /// Its shape.
    pub envelope: Envelope,
    /// The value where the envelope is 0.
    pub from: f64,
    /// The value where it is 1.
    pub to: f64,
}

impl Contour {
    /// A value that stays as it is. A later change of it still glides.
    pub fn constant(value: f64) -> Self {
        Self { envelope: Envelope::Constant, from: 0.0, to: value }
    }
}

/// An oscillator of an FM voice.
#[derive(Clone, Debug, PartialEq)]
pub struct Operator {
    /// What it plays.
    pub waveform: Waveform,
    /// Its frequency as a multiple of the note's.
    pub ratio: f64,
    /// Added to that.
    pub detune_hertz: f64,
    /// Its phase at the start of a phrase.
    pub phase_cycles: f64,
}

impl Operator {
    /// A sine at a ratio.
    pub fn sine(ratio: f64) -> Self {
        Self { waveform: Waveform::SINE, ratio, detune_hertz: 0.0, phase_cycles: 0.0 }
    }
}

/// An operator that modulates another.
#[derive(Clone, Debug, PartialEq)]
pub struct Modulator {
    /// Its oscillator.
    pub operator: Operator,
    /// The modulation index, up to 50.
    pub index: Contour,
}

/// Frequency modulation.
#[derive(Clone, Debug, PartialEq)]
pub struct Fm {
    /// The operator that is heard.
    pub carrier: Operator,
    /// The one that modulates it.
    pub first: Modulator,
    /// Another.
    pub second: Option<(Routing, Modulator)>,
    /// The index by which the modulator at the top of the chain modulates itself.
    pub feedback: Option<f64>,
    /// Noise into the modulators at the top of the chain: radians of phase, or in the
    /// [`Style::MusicKit`], hertz of the note's frequency.
    pub noise: Option<Contour>,
}

/// Wave tables.
#[derive(Clone, Debug, PartialEq)]
pub struct Wave {
    /// The first table.
    pub waveform: Waveform,
    /// A second, and its share from 0 to 1.
    pub morph: Option<(Waveform, Contour)>,
}

/// Waveshaping.
#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    /// What drives the shaper.
    pub waveform: Waveform,
    /// The harmonics that a sine comes out with at an index of 1.
    pub curve: Waveform,
    /// The level of what drives it, from 0 to 1.
    pub index: Contour,
}

/// A plucked string.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pluck {
    /// The cutoff of the lowpass that stands for the softness of the pluck.
    pub brightness_hertz: f64,
    /// The time in which the fundamental falls by 60 dB.
    pub decay_seconds: f64,
    /// The same for 3 kHz, on top of that.
    pub treble_seconds: f64,
    /// The same for the fundamental after the note-off.
    pub damped_seconds: f64,
    /// The share of noise in the string's first shape, from 0 to 1.
    pub noise: f64,
    /// Where it is plucked, as a share of its length, up to 0.5.
    pub position: f64,
    /// How long the pick goes on scraping noise into it.
    pub scrape_seconds: f64,
}

impl Pluck {
    /// The frequency whose decay is `treble_seconds`.
    pub(crate) const TREBLE_HZ: f64 = string::TREBLE_HZ;
    /// The noise of a pluck changes at this rate whatever the sample rate, so that it is as loud at each.
    pub(crate) const NOISE_RATE_HZ: f64 = string::NOISE_RATE_HZ;
}

/// A waveguide wind instrument.
#[derive(Clone, Debug, PartialEq)]
pub struct Wind {
    /// Which.
    pub pipe: Pipe,
    /// The breath, from 0 to 1. It speaks from about 0.3.
    pub breath: Contour,
    /// The turbulence in the breath, from 0 to 1.
    pub noise: f64,
    /// How much treble the pipe keeps, from 0 to 1.
    pub brightness: f64,
}

/// A family of SynthPatches, with its settings.
#[derive(Clone, Debug, PartialEq)]
#[expect(
    missing_docs,
    clippy::large_enum_variant,
    reason = "each holds the type of its name, and a box would allocate"
)]
pub enum Source {
    Fm(Fm),
    Wave(Wave),
    Shape(Shape),
    Pluck(Pluck),
    Wind(Wind),
}

/// Periodic and random vibrato. Depths are shares of the frequency.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vibrato {
    /// The rate of the periodic part.
    pub hertz: f64,
    /// Its peak.
    pub depth: f64,
    /// The bandwidth of the random part.
    pub wander_hertz: f64,
    /// Its RMS.
    pub wander: f64,
}

/// A resonant filter.
#[derive(Clone, Debug, PartialEq)]
pub struct Filter {
    /// Its kind.
    pub response: Response,
    /// Its cutoff in hertz. The envelope moves it evenly in octaves.
    pub cutoff: Contour,
    /// Its Q, from 0.707 to 20. The passband falls by the square root of it.
    pub q: f64,
}

/// A note for a [`Voice`](super::Voice). The parts that are present decide its flavor, which stays
/// for the phrase; an update can change any of their values.
#[derive(Clone, Debug, PartialEq)]
pub struct Tone {
    /// The pitch.
    pub hertz: f64,
    /// The lowest pitch that the phrase may go to. Delay lines and tables are sized for it, and for
    /// an octave below `hertz` in any case.
    pub lowest_hertz: f64,
    /// The peak level, where 1 is full scale. It is held to 0.5 with a filter and to 1 or 2 without.
    pub amplitude: Contour,
    /// From -1 (left) to 1.
    pub pan: f64,
    /// A multiplier of the pitch, from 0.2 to 5.
    pub pitch: Option<Contour>,
    /// Vibrato.
    pub vibrato: Option<Vibrato>,
    /// What makes the sound.
    pub source: Source,
    /// The filter.
    pub filter: Option<Filter>,
    /// The choice of unit generators.
    pub style: Style,
    /// Where in its cycle the wave starts.
    pub phase_cycles: f64,
    /// The seed of all its noise.
    pub seed: u32,
    /// How long every envelope takes to its second point when the voice is rearticulated.
    pub portamento_seconds: Option<f64>,
}

impl Tone {
    /// A centred tone of constant level, with no filter and no vibrato.
    pub fn new(hertz: f64, amplitude: f64, source: Source) -> Self {
        Self {
            hertz,
            lowest_hertz: hertz,
            amplitude: Contour::constant(amplitude),
            pan: 0.0,
            pitch: None,
            vibrato: None,
            source,
            filter: None,
            style: Style::Modern,
            phase_cycles: 0.0,
            seed: 1,
            portamento_seconds: None,
        }
    }
}
