//! The lists that choice parameters choose from. Their order is permanent.

use super::Param;
use crate::waves::Timbre;

pub(super) const SWITCH: &[&str] = &["Off", "On"];
pub(super) const MODELS: &[&str] = &["FM", "Wave", "Pluck", "Shape", "Wind"];
pub(super) const MODES: &[&str] = &["Poly", "Mono", "Legato"];
pub(super) const ROUTINGS: &[&str] = &["Single", "Cascade", "Parallel"];
pub(super) const PIPES: &[&str] = &["Clarinet", "Flute"];
pub(super) const FILTERS: &[&str] = &["Off", "Lowpass", "Bandpass", "Highpass"];
pub(super) const LFO_SHAPES: &[&str] =
    &["Sine", "Triangle", "Saw Up", "Saw Down", "Square", "Steps", "Drift"];

/// The value of [`Param::Model`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names are the documentation")]
pub enum Model {
    Fm,
    Wave,
    Pluck,
    Shape,
    Wind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Poly,
    Mono,
    Legato,
}

/// The built-in timbres, and then the user's own.
pub(super) const WAVES: &[&str] = &{
    let mut names = ["Drawn"; Timbre::COUNT + 1];
    let mut index = 0;
    while let Some(timbre) = Timbre::at(index) {
        names[index] = timbre.name();
        index += 1;
    }
    names
};

/// Note values, where T is a triplet and a dot adds half.
pub(super) const DIVISIONS: &[&str] = &[
    "Off", "8/1", "4/1", "2/1", "1/1", "1/2", "1/4.", "1/4", "1/4T", "1/8.", "1/8", "1/8T",
    "1/16.", "1/16", "1/16T", "1/32",
];
pub(super) const DIVISION_BEATS: [f64; DIVISIONS.len()] = [
    0.0,
    32.0,
    16.0,
    8.0,
    4.0,
    2.0,
    1.5,
    1.0,
    2.0 / 3.0,
    0.75,
    0.5,
    1.0 / 3.0,
    0.375,
    0.25,
    1.0 / 6.0,
    0.125,
];

/// What a matrix slot can take its modulation from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModSource {
    /// From -1 to 1.
    Lfo1,
    /// From -1 to 1.
    Lfo2,
    /// The spare envelope.
    Envelope,
    /// The note-on velocity.
    Velocity,
    /// 0 at middle C, and 1 five octaves above.
    Key,
    /// Controller 1.
    Wheel,
    /// Controller 2.
    Breath,
    /// Channel or polyphonic pressure.
    Pressure,
    /// Controller 74, or a note's brightness.
    Timbre,
    /// From -1 to 1, drawn for each note.
    Random,
    /// The pitch wheel, from -1 to 1.
    Bend,
    /// The first macro.
    Macro1,
    /// The second.
    Macro2,
    /// The third.
    Macro3,
    /// The fourth.
    Macro4,
}

impl ModSource {
    /// Whether it goes below 0 as well as above.
    pub fn is_bipolar(self) -> bool {
        matches!(self, Self::Lfo1 | Self::Lfo2 | Self::Key | Self::Random | Self::Bend)
    }

    /// Whether it changes with no event to change it.
    pub(crate) fn moves_by_itself(self) -> bool {
        matches!(self, Self::Lfo1 | Self::Lfo2 | Self::Envelope)
    }

    /// The parameter that it is, if it is a macro.
    pub(crate) fn macro_param(self) -> Option<Param> {
        match self {
            Self::Macro1 => Some(Param::Macro1),
            Self::Macro2 => Some(Param::Macro2),
            Self::Macro3 => Some(Param::Macro3),
            Self::Macro4 => Some(Param::Macro4),
            _ => None,
        }
    }

    /// In the order of a slot's choices.
    pub(crate) const ALL: [Self; 15] = {
        use ModSource::*;
        [
            Lfo1, Lfo2, Envelope, Velocity, Key, Wheel, Breath, Pressure, Timbre, Random, Bend,
            Macro1, Macro2, Macro3, Macro4,
        ]
    };
}

pub(super) const SOURCE_NAMES: &[&str] = &[
    "Off", "LFO 1", "LFO 2", "Envelope", "Velocity", "Key", "Wheel", "Breath", "Pressure",
    "Timbre", "Random", "Bend", "Macro 1", "Macro 2", "Macro 3", "Macro 4",
];

pub(super) const TARGETS: &[Param] = {
    use Param::*;
    &[
        Level,
        Pitch,
        Fine,
        Pan,
        Spread,
        Detune,
        Glide,
        AmpAttack,
        AmpDecay,
        AmpSustain,
        AmpRelease,
        ToneAttack,
        ToneDecay,
        ToneSustain,
        ToneRelease,
        Tone2Attack,
        Tone2Decay,
        Tone2Sustain,
        CarrierRatio,
        Mod1Ratio,
        Mod1Detune,
        Mod1Index,
        Mod2Ratio,
        Mod2Detune,
        Mod2Index,
        Feedback,
        Noise,
        Morph,
        MorphEnvelope,
        PluckBrightness,
        PluckDecay,
        PluckSustain,
        PluckDamping,
        PluckPosition,
        PluckNoise,
        PluckScrape,
        ShapeIndex,
        ShapeEnvelope,
        WindBreath,
        WindNoise,
        WindBrightness,
        Cutoff,
        Resonance,
        FilterEnvelope,
        FilterAttack,
        FilterDecay,
        FilterSustain,
        PitchEnvelope,
        PitchDecay,
        VibratoRate,
        VibratoDepth,
        VibratoRandom,
        Lfo1Rate,
        Lfo2Rate,
        Slot1Amount,
        Slot2Amount,
        Slot3Amount,
        Slot4Amount,
        Chorus,
        ChorusRate,
        ChorusDepth,
        Delay,
        DelayFeedback,
        DelayTone,
        Reverb,
        ReverbDecay,
    ]
};

pub(super) const TARGET_NAMES: &[&str] = &{
    let mut names = ["Off"; TARGETS.len() + 1];
    let mut index = 0;
    while index < TARGETS.len() {
        names[index + 1] = TARGETS[index].name();
        index += 1;
    }
    names
};
