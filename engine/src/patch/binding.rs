//! What feeds a module's setting.

use std::ops::{Add, Div, Mul, Sub};

use super::{NoteValue, NoteValues};
use crate::envelope::Envelope;
use crate::sound::{ModSource, Param, Sound};
use crate::waves::Waveform;

pub(super) const MAX_FORMULA_STEPS: usize = 32;

/// What feeds a setting.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "a box would allocate")]
pub enum Binding {
    /// A number, or the number of a choice.
    Formula(Formula),
    /// A waveform that no choice has.
    Waveform(Waveform),
    /// An envelope of any shape.
    Envelope(Envelope),
}

/// A constant, a parameter of the sound, a value of the note or a source of modulation, or arithmetic
/// on those. It is worked out again whenever the note is updated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Formula {
    /// Operands come before their operator.
    steps: [Step; MAX_FORMULA_STEPS],
    /// It goes on counting past the end of `steps`, and the description then refuses the formula.
    length: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    Constant(f64),
    Param(Param),
    Note(NoteValue),
    Source(ModSource),
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
    Power,
    Exp2,
}

impl Formula {
    /// A parameter, in its own unit.
    pub fn param(param: Param) -> Self {
        Self::of(Step::Param(param))
    }

    /// A parameter in percent, as a share of 1.
    pub fn share(param: Param) -> Self {
        Self::param(param) / 100.0
    }

    /// A value of the note.
    pub fn note(value: NoteValue) -> Self {
        Self::of(Step::Note(value))
    }

    /// A source of modulation, as the matrix has it.
    pub fn source(source: ModSource) -> Self {
        Self::of(Step::Source(source))
    }

    /// The lesser of the two.
    pub fn min(self, other: impl Into<Self>) -> Self {
        self.combine(other.into(), Step::Min)
    }

    /// The greater of the two.
    pub fn max(self, other: impl Into<Self>) -> Self {
        self.combine(other.into(), Step::Max)
    }

    /// This to a power.
    pub fn powf(self, power: impl Into<Self>) -> Self {
        self.combine(power.into(), Step::Power)
    }

    /// Two to the power of this, which turns octaves into a ratio.
    pub fn exp2(mut self) -> Self {
        self.push(Step::Exp2);
        self
    }

    /// The number of a choice in its list.
    pub(crate) fn choice<T: PartialEq>(choices: &[T], chosen: T) -> Self {
        (choices.iter().take_while(|&choice| *choice != chosen).count() as f64).into()
    }

    /// Its steps, unless they are too many.
    pub(super) fn steps(&self) -> Option<&[Step]> {
        self.steps.get(..self.length)
    }

    fn of(step: Step) -> Self {
        let mut formula = Self { steps: [Step::Add; MAX_FORMULA_STEPS], length: 0 };
        formula.push(step);
        formula
    }

    fn push(&mut self, step: Step) {
        if let Some(place) = self.steps.get_mut(self.length) {
            *place = step;
        }
        self.length += 1;
    }

    fn combine(mut self, other: Self, operator: Step) -> Self {
        other.steps.iter().take(other.length).for_each(|&step| self.push(step));
        self.push(operator);
        self
    }
}

/// Works out the steps of one formula.
pub(super) fn evaluate(steps: &[Step], sound: &Sound, note: &NoteValues) -> f64 {
    // The newest value stays out of the stack, since most formulas have no other.
    let mut top = 0.0;
    let mut stack = arrayvec::ArrayVec::<f64, MAX_FORMULA_STEPS>::new();
    for &step in steps {
        if matches!(step, Step::Constant(_) | Step::Param(_) | Step::Note(_) | Step::Source(_)) {
            stack.push(top);
        }
        let mut first = || stack.pop().unwrap_or_default();
        top = match step {
            Step::Constant(value) => value,
            Step::Param(param) => sound.number(param),
            Step::Note(value) => note.get(value),
            Step::Source(source) => note.sources[source as usize],
            Step::Add => first() + top,
            Step::Subtract => first() - top,
            Step::Multiply => first() * top,
            Step::Divide => first() / top,
            Step::Min => first().min(top),
            Step::Max => first().max(top),
            Step::Power => first().powf(top),
            Step::Exp2 => top.exp2(),
        };
    }
    top
}

impl From<f64> for Formula {
    fn from(value: f64) -> Self {
        Self::of(Step::Constant(value))
    }
}

/// For a switch.
impl From<bool> for Formula {
    fn from(is_on: bool) -> Self {
        f64::from(is_on).into()
    }
}

impl<T: Into<Formula>> From<T> for Binding {
    fn from(formula: T) -> Self {
        Self::Formula(formula.into())
    }
}

impl From<Waveform> for Binding {
    fn from(waveform: Waveform) -> Self {
        Self::Waveform(waveform)
    }
}

impl From<Envelope> for Binding {
    fn from(envelope: Envelope) -> Self {
        Self::Envelope(envelope)
    }
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident $step:ident,)*) => {$(
        impl<T: Into<Formula>> $operator<T> for Formula {
            type Output = Self;

            fn $method(self, other: T) -> Self {
                self.combine(other.into(), Step::$step)
            }
        }

        impl $operator<Formula> for f64 {
            type Output = Formula;

            fn $method(self, other: Formula) -> Formula {
                Formula::from(self).combine(other, Step::$step)
            }
        }
    )*};
}

arithmetic! {
    Add add Add,
    Sub sub Subtract,
    Mul mul Multiply,
    Div div Divide,
}
