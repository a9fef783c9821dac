//! A sound: the value of every parameter, and the user's drawn harmonics.

mod choices;
mod groups;
pub(crate) mod ranges;
mod spec;
mod table;

pub(crate) use choices::Mode;
pub use choices::{ModSource, Model};
pub(crate) use groups::LfoParams;
pub use groups::{EnvelopeParams, SlotParams};
pub use spec::{Curve, Spec, Timing, Unit};
pub use table::Param;

use crate::envelope::Adsr;
use crate::units::Response;
use crate::waves::{Harmonics, Timbre, Waveform};

pub(crate) const PARAMS: usize = Param::ALL.len();

impl Param {
    /// Its description.
    pub fn spec(self) -> &'static Spec {
        &table::SPECS[self as usize]
    }

    /// The parameter with this id, in any letter case.
    pub fn with_id(id: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|param| param.spec().id.eq_ignore_ascii_case(id))
    }
}

/// A matrix slot that is in use.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// What modulates.
    pub source: ModSource,
    /// What is modulated.
    pub target: Param,
    /// The parameter that holds the amount, in percent of the target's travel.
    pub amount: Param,
}

/// The settings of the instrument. The default is Init.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sound {
    pub(crate) values: [f32; PARAMS],
    /// What the waveform "Drawn" plays.
    pub harmonics: Harmonics,
}

impl Default for Sound {
    fn default() -> Self {
        Self {
            values: table::SPECS.each_ref().map(|spec| spec.default),
            harmonics: Harmonics::default(),
        }
    }
}

impl Sound {
    /// A parameter's value, in its unit.
    pub fn get(&self, param: Param) -> f32 {
        self.values[param as usize]
    }

    /// Sets a parameter to the nearest value that it can have.
    pub fn set(&mut self, param: Param, value: f32) {
        self.values[param as usize] = param.spec().snap(value);
    }

    /// Takes over the parameters that belong to the player's set-up, as loading a preset does.
    pub fn keep_setup_of(&mut self, other: &Self) {
        for &param in Param::ALL.iter().filter(|param| param.spec().timing == Timing::Setup) {
            self.values[param as usize] = other.get(param);
        }
    }

    /// The model.
    pub fn model(&self) -> Model {
        self.pick(Param::Model, [Model::Fm, Model::Wave, Model::Pluck, Model::Shape, Model::Wind])
    }

    /// Whether a switch is on, or a choice is not at its first.
    pub fn is_on(&self, param: Param) -> bool {
        self.get(param) != 0.0
    }

    /// The matrix slots that have a source and a target, in order.
    pub fn routes(&self) -> impl DoubleEndedIterator<Item = Route> + '_ {
        SlotParams::ALL.iter().filter_map(|slot| {
            // The first choice is Off.
            let chosen = |param| (self.get(param) as usize).checked_sub(1);
            Some(Route {
                source: ModSource::ALL[chosen(slot.source)?],
                target: choices::TARGETS[chosen(slot.target)?],
                amount: slot.amount,
            })
        })
    }

    /// The waveform that a parameter such as [`Param::WaveA`] has chosen.
    pub fn waveform(&self, param: Param) -> Waveform {
        self.waveform_at(self.get(param) as usize)
    }

    /// The waveform of this number in the list of waves.
    pub(crate) fn waveform_at(&self, choice: usize) -> Waveform {
        Timbre::at(choice).map_or_else(|| Waveform::Drawn(self.harmonics), Waveform::Timbre)
    }

    pub(crate) fn number(&self, param: Param) -> f64 {
        self.get(param).into()
    }

    /// A percentage as a share of 1.
    pub(crate) fn share(&self, param: Param) -> f64 {
        self.number(param) / 100.0
    }

    /// Decibels as a gain. The bottom 6 dB of the range fade to silence.
    pub(crate) fn gain(&self, param: Param) -> f64 {
        let decibels = self.number(param);
        (decibels * (std::f64::consts::LN_10 / 20.0)).exp()
            * ((decibels - f64::from(param.spec().min)) / 6.0).min(1.0)
    }

    pub(crate) fn pick<T: Copy, const N: usize>(&self, param: Param, choices: [T; N]) -> T {
        choices[(self.get(param) as usize).min(N - 1)]
    }

    pub(crate) fn mode(&self) -> Mode {
        self.pick(Param::Mode, [Mode::Poly, Mode::Mono, Mode::Legato])
    }

    /// The beats of a sync parameter, unless it is off.
    pub(crate) fn beats(&self, param: Param) -> Option<f64> {
        self.is_on(param).then(|| self.pick(param, choices::DIVISION_BEATS))
    }

    pub(crate) fn filter_response(&self) -> Option<Response> {
        use Response::{Bandpass, Highpass, Lowpass};
        self.pick(Param::Filter, [None, Some(Lowpass), Some(Bandpass), Some(Highpass)])
    }

    pub(crate) fn adsr(&self, params: EnvelopeParams) -> Adsr {
        Adsr {
            attack_seconds: self.number(params.attack),
            decay_seconds: self.number(params.decay),
            sustain: self.share(params.sustain),
            release_seconds: self.number(params.release),
        }
    }
}
