//! How a parameter is described: its range, its curve and its text.

/// How a control's travel maps to values.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Curve {
    /// Evenly.
    Linear,
    /// By equal ratios.
    Exponential,
    /// As the travel to this power, which gives small values room in a range that begins at 0.
    Power(i32),
    /// In whole numbers.
    Whole,
    /// Through these names. The value is the index.
    Choice(&'static [&'static str]),
}

/// What a value counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names are the documentation")]
pub enum Unit {
    None,
    Percent,
    Decibels,
    Seconds,
    Hertz,
    Semitones,
    Cents,
    Octaves,
}

impl Unit {
    /// Its symbol.
    pub const fn symbol(self) -> &'static str {
        match self {
            Self::None => "",
            Self::Percent => "%",
            Self::Decibels => "dB",
            Self::Seconds => "s",
            Self::Hertz => "Hz",
            Self::Semitones => "st",
            Self::Cents => "ct",
            Self::Octaves => "oct",
        }
    }
}

/// When a change is heard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timing {
    /// At once, on the notes that are sounding.
    Live,
    /// From the next note on.
    NoteOn,
    /// At once. It belongs to the player's set-up, and presets leave it alone.
    Setup,
}

/// A parameter's description.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spec {
    /// Its permanent name in presets and in hosts' projects.
    pub id: &'static str,
    /// Its name for people.
    pub name: &'static str,
    /// The part of the instrument that it belongs to.
    pub group: &'static str,
    /// Its least value.
    pub min: f32,
    /// Its greatest value.
    pub max: f32,
    /// Its value in Init.
    pub default: f32,
    /// How its control moves.
    pub curve: Curve,
    /// What it counts.
    pub unit: Unit,
    /// When a change is heard.
    pub timing: Timing,
    /// What it does.
    pub help: &'static str,
}

impl Spec {
    pub(super) const fn new(
        curve: Curve,
        unit: Unit,
        [min, max]: [f32; 2],
        default: f32,
        help: &'static str,
    ) -> Self {
        Self {
            id: "",
            name: "",
            group: "",
            min,
            max,
            default,
            curve,
            unit,
            timing: Timing::Live,
            help,
        }
    }

    pub(crate) const fn at_note_on(self) -> Self {
        Self { timing: Timing::NoteOn, ..self }
    }

    pub(super) const fn setup(self) -> Self {
        Self { timing: Timing::Setup, ..self }
    }

    /// Whether it takes values between whole numbers.
    pub const fn is_continuous(&self) -> bool {
        !matches!(self.curve, Curve::Whole | Curve::Choice(_))
    }

    /// A value as its control's travel, from 0 to 1.
    pub fn to_travel(&self, value: f32) -> f32 {
        let (value, min, max) =
            (f64::from(value.clamp(self.min, self.max)), f64::from(self.min), f64::from(self.max));
        let travel = match self.curve {
            Curve::Exponential => (value / min).ln() / (max / min).ln(),
            Curve::Power(power) => ((value - min) / (max - min)).powf(1.0 / f64::from(power)),
            _ => (value - min) / (max - min),
        };
        travel as f32
    }

    /// The value at a travel from 0 to 1.
    pub fn at_travel(&self, travel: f32) -> f32 {
        let (travel, min, max) =
            (f64::from(travel.clamp(0.0, 1.0)), f64::from(self.min), f64::from(self.max));
        let value = match self.curve {
            Curve::Exponential => min * (max / min).powf(travel),
            Curve::Power(power) => min + (max - min) * travel.powi(power),
            Curve::Linear => min + (max - min) * travel,
            _ => (min + (max - min) * travel).round(),
        };
        value as f32
    }

    /// The nearest value that can be stored: in range, and of five digits at most. That is few enough
    /// to come back the same from a preset's text or a host's travel. NaN gives the default.
    pub fn snap(&self, value: f32) -> f32 {
        let value =
            f64::from(if value.is_nan() { self.default } else { value.clamp(self.min, self.max) });
        let size = match self.curve {
            Curve::Linear => f64::from(self.max - self.min),
            Curve::Exponential => value,
            Curve::Power(_) => value.max(0.1),
            _ => 1e4,
        };
        let steps = 10_f64.powi(4 - size.log10().floor() as i32);
        // Adding zero turns -0 into 0.
        ((value * steps).round() / steps) as f32 + 0.0
    }

    /// A value with its unit, as a user reads it.
    pub fn format(&self, value: f32) -> String {
        let digits = |value: f32, most: i32| {
            let decimals = |value: f32| {
                (most - 1 - value.abs().max(1.0).log10().floor() as i32).max(0) as usize
            };
            // Rounding can carry into another digit.
            let rounded: f32 = format!("{value:.*}", decimals(value)).parse().unwrap_or(value);
            (format!("{:.*}", decimals(rounded), rounded + 0.0), rounded)
        };
        let value = self.snap(value);
        let (number, symbol) = match (self.curve, self.unit) {
            (Curve::Choice(names), _) => return names[value as usize].into(),
            (Curve::Whole, _) => (value.to_string(), self.unit.symbol()),
            (_, Unit::Seconds) if digits(value * 1e3, 3).1 < 1e3 => {
                (digits(value * 1e3, 3).0, "ms")
            }
            (_, Unit::Hertz) if digits(value, 3).1 >= 1e3 => (digits(value / 1e3, 3).0, "kHz"),
            (_, Unit::None) => (digits(value, 4).0, ""),
            _ => (digits(value, 3).0, self.unit.symbol()),
        };
        format!("{number} {symbol}").trim_end().into()
    }

    /// Reads what a user types: a choice's name, or a number with or without its unit. `ms` and `k`
    /// scale it, and a comma may be the decimal mark. The result can be out of range.
    pub fn parse(&self, text: &str) -> Option<f32> {
        fn plain(name: &str) -> impl Iterator<Item = u8> {
            name.trim()
                .bytes()
                .filter(|byte| !b" _-".contains(byte))
                .map(|byte| byte.to_ascii_lowercase())
        }
        if let Curve::Choice(names) = self.curve {
            return names
                .iter()
                .position(|name| plain(name).eq(plain(text)))
                .map(|index| index as f32);
        }
        let text = text.trim().to_lowercase().replace(',', ".").replace('−', "-");
        let (number, suffix) = text.split_at(
            text.find(|c: char| !c.is_ascii_digit() && !"+-.".contains(c)).unwrap_or(text.len()),
        );
        let scale = match (self.unit, suffix.trim()) {
            (Unit::Seconds, "ms") => 1e-3,
            (Unit::Hertz, "k" | "khz") => 1e3,
            (unit, suffix) if suffix.is_empty() || suffix.eq_ignore_ascii_case(unit.symbol()) => {
                1.0
            }
            _ => return None,
        };
        number.parse::<f64>().ok().map(|number| (number * scale) as f32)
    }
}
