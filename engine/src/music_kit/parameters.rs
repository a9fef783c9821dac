//! The parameters of notes and of info statements.

use std::sync::Arc;

use crate::envelope::Breakpoints;
use crate::waves::Partial;

/// What a parameter takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueKind {
    /// A number.
    Number,
    /// An envelope.
    Envelope,
    /// A wave table, or the name of a timbre as text.
    Wave,
    /// Text.
    Text,
}

/// A parameter's value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum NoteValue {
    /// A finite number.
    Number(f64),
    /// The name of a SynthPatch or a timbre.
    Text(Arc<str>),
    /// An envelope, whose attack and release times are parameters of their own.
    Envelope(Arc<Breakpoints>),
    /// A wave table.
    Wave(Arc<[Partial]>),
    /// No envelope or table, in place of any that there was.
    Empty,
}

macro_rules! note_params {
    ($($kind:ident { $($param:ident $($name:literal)|+,)* })*) => {
        /// A parameter that has an effect.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum NoteParam {
            $($($(#[doc = concat!("`", $name, "`")])+ $param,)*)*
            /// Controller 1.
            Wheel,
            /// Controller 2.
            Breath,
            /// Controller 7.
            Volume,
            /// Controller 8.
            Balance,
            /// Controller 10.
            Pan,
        }

        impl NoteParam {
            /// The one that a score means by a name, and what it takes.
            pub fn named(name: &str) -> Option<(Self, ValueKind)> {
                match name {
                    $($($($name)|+ => Some((Self::$param, ValueKind::$kind)),)*)*
                    _ => None,
                }
            }
        }
    };
}

note_params! {
    Number {
        Tempo "tempo", SamplingRate "samplingRate", SynthPatchCount "synthPatchCount",
        Freq0 "freq0", Freq1 "freq" | "freq1", FreqAtt "freqAtt", FreqRel "freqRel",
        KeyNum "keyNum", Portamento "portamento",
        PitchBend "pitchBend", PitchBendSensitivity "pitchBendSensitivity",
        Amp0 "amp0" | "c1Amp0", Amp1 "amp" | "amp1" | "c1Amp" | "c1Amp1",
        AmpAtt "ampAtt" | "c1AmpAtt", AmpRel "ampRel" | "c1AmpRel",
        Velocity "velocity", VelocitySensitivity "velocitySensitivity",
        Bearing "bearing" | "bearing1", PanSensitivity "panSensitivity",
        ControlChange "controlChange", ControlVal "controlVal",
        WaveLen "waveLen", Phase "phase" | "phase1" | "c1Phase",
        WaveformAtt "waveformAtt", WaveformRel "waveformRel",
        BalanceSensitivity "balanceSensitivity",
        SvibAmp0 "svibAmp0", SvibAmp1 "svibAmp" | "svibAmp1",
        SvibFreq0 "svibFreq0", SvibFreq1 "svibFreq" | "svibFreq1", RvibAmp "rvibAmp" | "rvibAmp1",
        CRatio "cRatio" | "c1Ratio", Bright "bright" | "bright1",
        M1Ratio "m1Ratio", M1Phase "m1Phase", M1Ind0 "m1Ind0", M1Ind1 "m1Ind" | "m1Ind1",
        M1IndAtt "m1IndAtt", M1IndRel "m1IndRel",
        M2Ratio "m2Ratio", M2Phase "m2Phase", M2Ind0 "m2Ind0", M2Ind1 "m2Ind" | "m2Ind1",
        M2IndAtt "m2IndAtt", M2IndRel "m2IndRel",
        AfterTouch "afterTouch", AfterTouchSensitivity "afterTouchSensitivity",
        NoiseAmp0 "noiseAmp0", NoiseAmp1 "noiseAmp" | "noiseAmp1",
        NoiseAmpAtt "noiseAmpAtt", NoiseAmpRel "noiseAmpRel",
        BreathSensitivity "breathSensitivity",
        Sustain "sustain", Decay "decay", PickNoise "pickNoise", LowestFreq "lowestFreq",
    }
    Envelope {
        FreqEnv "freqEnv", AmpEnv "ampEnv" | "c1AmpEnv", WaveformEnv "waveformEnv",
        M1IndEnv "m1IndEnv", M2IndEnv "m2IndEnv", NoiseAmpEnv "noiseAmpEnv",
    }
    Wave {
        Waveform0 "waveform0", Waveform1 "waveform" | "waveform1" | "c1Waveform",
        M1Waveform "m1Waveform", M2Waveform "m2Waveform", VibWaveform "vibWaveform",
    }
    Text {
        SynthPatch "synthPatch",
    }
}

/// A set of parameters with their values.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct NoteParams {
    /// One bit for each parameter that is there.
    present: u128,
    /// In the order of their bits.
    values: Vec<NoteValue>,
}

impl NoteParams {
    /// Whether a parameter has been given.
    pub fn has(&self, param: NoteParam) -> bool {
        self.has_bit(param as u32)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.present == 0
    }

    /// A parameter's value.
    pub fn get(&self, param: NoteParam) -> Option<&NoteValue> {
        self.has(param).then(|| &self.values[self.index_of(param as u32)])
    }

    /// A parameter's value, if it is a number.
    pub fn number(&self, param: NoteParam) -> Option<f64> {
        if let Some(NoteValue::Number(number)) = self.get(param) { Some(*number) } else { None }
    }

    pub(super) fn number_or(&self, param: NoteParam, default: f64) -> f64 {
        self.number(param).unwrap_or(default)
    }

    /// Gives a parameter a value.
    pub fn set(&mut self, param: NoteParam, value: NoteValue) {
        self.set_bit(param as u32, value);
    }

    /// Takes over all that `newer` has.
    pub fn merge(&mut self, newer: &Self) {
        let mut bits_left = newer.present;
        for value in &newer.values {
            self.set_bit(bits_left.trailing_zeros(), value.clone());
            bits_left &= bits_left - 1;
        }
    }

    /// Turns `controlChange` and `controlVal` into the controller's own parameter, so that each
    /// controller is remembered.
    pub fn resolve_controller(&mut self) {
        let param = match self.number(NoteParam::ControlChange).map(|number| number as i64) {
            Some(1) => NoteParam::Wheel,
            Some(2) => NoteParam::Breath,
            Some(7) => NoteParam::Volume,
            Some(8) => NoteParam::Balance,
            Some(10) => NoteParam::Pan,
            _ => return,
        };
        if let Some(value) = self.number(NoteParam::ControlVal) {
            self.set(param, NoteValue::Number(value.clamp(0.0, 127.0)));
        }
    }

    fn has_bit(&self, bit: u32) -> bool {
        self.present >> bit & 1 == 1
    }

    fn index_of(&self, bit: u32) -> usize {
        (self.present & ((1 << bit) - 1)).count_ones() as usize
    }

    fn set_bit(&mut self, bit: u32, value: NoteValue) {
        let index = self.index_of(bit);
        if self.has_bit(bit) {
            self.values[index] = value;
        } else {
            self.values.insert(index, value);
            self.present |= 1 << bit;
        }
    }
}
