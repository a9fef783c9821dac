//! The built-in timbres. Each is a rule for the level of a harmonic, not a stored spectrum.
//!
//! Voices and instruments are a source under a fixed envelope of formants, so the formants stay put
//! as the pitch moves. The vowels use the singers' formants tabulated in the Csound manual. The
//! instruments' are round values from the acoustics literature, chiefly Meyer's; their heights and
//! widths are our own.

use std::f64::consts::PI;

use super::Partial;

/// A resonance: its centre and its width in hertz, and its height in decibels.
type Formant = (f64, f64, f64);

enum Rule {
    /// The same spectrum at every pitch, up to this harmonic.
    Shape(usize, fn(f64) -> f64),
    /// High for this share of the cycle, from its start as Square is.
    Pulse(f64),
    Vowel([Formant; 5]),
    Body(Body),
    Piano,
}

/// An instrument that radiates little below one frequency and above another.
struct Body {
    /// The source falls as the harmonic number to this power.
    slope: f64,
    low_hertz: f64,
    high_hertz: f64,
    /// The decibels an octave above `high_hertz`.
    rolloff: f64,
    /// A stopped cylinder has weak even harmonics below this.
    odd_below_hertz: f64,
    formants: &'static [Formant],
}

const ALL: usize = usize::MAX;

const fn body(
    slope: f64,
    [low_hertz, high_hertz, rolloff]: [f64; 3],
    formants: &'static [Formant],
) -> Rule {
    Rule::Body(Body { slope, low_hertz, high_hertz, rolloff, odd_below_hertz: 0.0, formants })
}

const fn cylinder(
    odd_below_hertz: f64,
    [low_hertz, high_hertz, rolloff]: [f64; 3],
    formants: &'static [Formant],
) -> Rule {
    Rule::Body(Body { slope: 0.7, low_hertz, high_hertz, rolloff, odd_below_hertz, formants })
}

const fn vowel(
    hertz: [f64; 5],
    widths: [f64; 5],
    [second, third, fourth, fifth]: [f64; 4],
) -> Rule {
    Rule::Vowel([
        (hertz[0], widths[0], 0.0),
        (hertz[1], widths[1], second),
        (hertz[2], widths[2], third),
        (hertz[3], widths[3], fourth),
        (hertz[4], widths[4], fifth),
    ])
}

fn drawbars(harmonic: f64, levels: [f64; 8]) -> f64 {
    levels[harmonic as usize - 1]
}

/// Presets and hosts know a timbre by its place here, so the order is permanent.
const TIMBRES: [(&str, Rule); 44] = [
    ("Sine", Rule::Shape(1, |_| 1.0)),
    ("Triangle", Rule::Shape(ALL, |k| (PI * k / 2.0).sin() / (k * k))),
    ("Sawtooth", Rule::Shape(ALL, |k| 1.0 / k)),
    ("Square", Rule::Shape(ALL, |k| (k % 2.0) / k)),
    ("Pulse 25", Rule::Pulse(0.25)),
    ("Pulse 10", Rule::Pulse(0.1)),
    ("Soft Saw", Rule::Shape(ALL, |k| 1.0 / (k * k))),
    ("Buzz", Rule::Shape(24, |_| 1.0)),
    ("Jazz Organ", Rule::Shape(8, |k| drawbars(k, [1.0, 0.9, 0.8, 0.15, 0.0, 0.0, 0.0, 0.0]))),
    ("Full Organ", Rule::Shape(8, |k| drawbars(k, [1.0, 0.9, 0.7, 0.7, 0.4, 0.5, 0.0, 0.5]))),
    ("Octaves", Rule::Shape(32, |k| if k.log2().fract() == 0.0 { k.powf(-0.5) } else { 0.0 })),
    (
        "Bass A",
        vowel(
            [600.0, 1040.0, 2250.0, 2450.0, 2750.0],
            [60.0, 70.0, 110.0, 120.0, 130.0],
            [-7.0, -9.0, -9.0, -20.0],
        ),
    ),
    (
        "Bass E",
        vowel(
            [400.0, 1620.0, 2400.0, 2800.0, 3100.0],
            [40.0, 80.0, 100.0, 120.0, 120.0],
            [-12.0, -9.0, -12.0, -18.0],
        ),
    ),
    (
        "Bass I",
        vowel(
            [250.0, 1750.0, 2600.0, 3050.0, 3340.0],
            [60.0, 90.0, 100.0, 120.0, 120.0],
            [-30.0, -16.0, -22.0, -28.0],
        ),
    ),
    (
        "Bass O",
        vowel(
            [400.0, 750.0, 2400.0, 2600.0, 2900.0],
            [40.0, 80.0, 100.0, 120.0, 120.0],
            [-11.0, -21.0, -20.0, -40.0],
        ),
    ),
    (
        "Bass U",
        vowel(
            [350.0, 600.0, 2400.0, 2675.0, 2950.0],
            [40.0, 80.0, 100.0, 120.0, 120.0],
            [-20.0, -32.0, -28.0, -36.0],
        ),
    ),
    (
        "Tenor A",
        vowel(
            [650.0, 1080.0, 2650.0, 2900.0, 3250.0],
            [80.0, 90.0, 120.0, 130.0, 140.0],
            [-6.0, -7.0, -8.0, -22.0],
        ),
    ),
    (
        "Tenor E",
        vowel(
            [400.0, 1700.0, 2600.0, 3200.0, 3580.0],
            [70.0, 80.0, 100.0, 120.0, 120.0],
            [-14.0, -12.0, -14.0, -20.0],
        ),
    ),
    (
        "Tenor I",
        vowel(
            [290.0, 1870.0, 2800.0, 3250.0, 3540.0],
            [40.0, 90.0, 100.0, 120.0, 120.0],
            [-15.0, -18.0, -20.0, -30.0],
        ),
    ),
    (
        "Tenor O",
        vowel(
            [400.0, 800.0, 2600.0, 2800.0, 3000.0],
            [40.0, 80.0, 100.0, 120.0, 120.0],
            [-10.0, -12.0, -12.0, -26.0],
        ),
    ),
    (
        "Tenor U",
        vowel(
            [350.0, 600.0, 2700.0, 2900.0, 3300.0],
            [40.0, 60.0, 100.0, 120.0, 120.0],
            [-20.0, -17.0, -14.0, -26.0],
        ),
    ),
    (
        "Soprano A",
        vowel(
            [800.0, 1150.0, 2900.0, 3900.0, 4950.0],
            [80.0, 90.0, 120.0, 130.0, 140.0],
            [-6.0, -32.0, -20.0, -50.0],
        ),
    ),
    (
        "Soprano E",
        vowel(
            [350.0, 2000.0, 2800.0, 3600.0, 4950.0],
            [60.0, 100.0, 120.0, 150.0, 200.0],
            [-20.0, -15.0, -40.0, -56.0],
        ),
    ),
    (
        "Soprano I",
        vowel(
            [270.0, 2140.0, 2950.0, 3900.0, 4950.0],
            [60.0, 90.0, 100.0, 120.0, 120.0],
            [-12.0, -26.0, -26.0, -44.0],
        ),
    ),
    (
        "Soprano O",
        vowel(
            [450.0, 800.0, 2830.0, 3800.0, 4950.0],
            [70.0, 80.0, 100.0, 130.0, 135.0],
            [-11.0, -22.0, -22.0, -50.0],
        ),
    ),
    (
        "Soprano U",
        vowel(
            [325.0, 700.0, 2700.0, 3800.0, 4950.0],
            [50.0, 60.0, 170.0, 180.0, 200.0],
            [-16.0, -35.0, -40.0, -60.0],
        ),
    ),
    // A bowed string is a sawtooth, heard through the air and wood resonances and the bridge hill.
    (
        "Violin",
        body(
            1.0,
            [250.0, 3800.0, 15.0],
            &[
                (280.0, 60.0, 6.0),
                (500.0, 160.0, 9.0),
                (1000.0, 300.0, 5.0),
                (2500.0, 1200.0, 11.0),
            ],
        ),
    ),
    (
        "Viola",
        body(
            1.0,
            [200.0, 3200.0, 15.0],
            &[(230.0, 50.0, 6.0), (380.0, 130.0, 8.0), (1600.0, 700.0, 9.0)],
        ),
    ),
    (
        "Cello",
        body(
            1.0,
            [95.0, 2500.0, 15.0],
            &[(105.0, 25.0, 5.0), (200.0, 70.0, 8.0), (400.0, 180.0, 7.0), (1500.0, 700.0, 9.0)],
        ),
    ),
    (
        "Double Bass",
        body(
            1.0,
            [60.0, 1300.0, 15.0],
            &[(65.0, 20.0, 4.0), (115.0, 50.0, 7.0), (400.0, 200.0, 6.0), (800.0, 400.0, 6.0)],
        ),
    ),
    ("Trumpet", body(0.3, [650.0, 2300.0, 15.0], &[(1250.0, 600.0, 7.0), (2100.0, 700.0, 3.0)])),
    (
        "Muted Trumpet",
        body(0.2, [1300.0, 4500.0, 14.0], &[(1800.0, 500.0, 12.0), (3400.0, 700.0, 9.0)]),
    ),
    ("Trombone", body(0.3, [280.0, 1300.0, 13.0], &[(520.0, 300.0, 7.0), (1200.0, 500.0, 3.0)])),
    (
        "Horn",
        body(
            0.3,
            [220.0, 650.0, 15.0],
            &[(340.0, 200.0, 8.0), (750.0, 250.0, 3.0), (1225.0, 300.0, 3.0), (2000.0, 400.0, 3.0)],
        ),
    ),
    ("Tuba", body(0.3, [110.0, 400.0, 16.0], &[(230.0, 150.0, 7.0)])),
    ("Oboe", body(0.3, [500.0, 3400.0, 24.0], &[(1100.0, 400.0, 13.0), (2900.0, 700.0, 6.0)])),
    (
        "English Horn",
        body(
            0.3,
            [350.0, 2600.0, 24.0],
            &[(720.0, 250.0, 9.0), (1150.0, 300.0, 11.0), (2300.0, 500.0, 4.0)],
        ),
    ),
    (
        "Bassoon",
        body(
            0.3,
            [250.0, 1400.0, 18.0],
            &[(480.0, 180.0, 14.0), (1150.0, 300.0, 6.0), (2000.0, 400.0, 4.0)],
        ),
    ),
    (
        "Clarinet",
        cylinder(1500.0, [140.0, 3200.0, 22.0], &[(1500.0, 700.0, 4.0), (3200.0, 900.0, 3.0)]),
    ),
    (
        "Bass Clarinet",
        cylinder(750.0, [70.0, 2200.0, 18.0], &[(750.0, 400.0, 5.0), (1800.0, 700.0, 4.0)]),
    ),
    (
        "Soprano Sax",
        body(0.6, [350.0, 3300.0, 18.0], &[(1100.0, 600.0, 7.0), (2700.0, 900.0, 4.0)]),
    ),
    ("Alto Sax", body(0.6, [200.0, 3000.0, 15.0], &[(650.0, 400.0, 8.0), (2000.0, 900.0, 5.0)])),
    ("Flute", body(1.8, [300.0, 2200.0, 20.0], &[(800.0, 500.0, 4.0)])),
    ("Piano", Rule::Piano),
];

/// A built-in timbre.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timbre(u8);

impl Timbre {
    /// The fundamental alone.
    pub const SINE: Self = Self(0);
    /// How many there are.
    pub const COUNT: usize = TIMBRES.len();

    /// The one at this place in the list.
    pub const fn at(index: usize) -> Option<Self> {
        if index < Self::COUNT { Some(Self(index as u8)) } else { None }
    }

    /// The one of this name, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        TIMBRES.iter().position(|(known, _)| known.eq_ignore_ascii_case(name)).and_then(Self::at)
    }

    /// Its name.
    pub const fn name(self) -> &'static str {
        TIMBRES[self.index()].0
    }

    pub(super) const fn index(self) -> usize {
        self.0 as usize
    }

    fn rule(self) -> &'static Rule {
        static RULES: &[(&str, Rule)] = &TIMBRES;
        &RULES[self.index()].1
    }

    pub(super) fn highest_harmonic(self) -> usize {
        if let Rule::Shape(highest, _) = self.rule() { *highest } else { ALL }
    }

    pub(super) fn has_formants(self) -> bool {
        !matches!(self.rule(), Rule::Shape(..) | Rule::Pulse(_))
    }

    pub(super) fn partial(self, harmonic: usize, fundamental_hertz: f64) -> Partial {
        let (k, hertz) = (harmonic as f64, harmonic as f64 * fundamental_hertz);
        let amplitude = match self.rule() {
            Rule::Shape(_, level) => {
                return Partial { harmonic, amplitude: level(k), phase_cycles: 0.0 };
            }
            Rule::Pulse(duty) => {
                let amplitude = (PI * k * duty).sin() / k;
                return Partial { harmonic, amplitude, phase_cycles: 0.25 - k * duty / 2.0 };
            }
            // The folds give a strong fundamental of their own. A singer widens a formant to catch
            // the harmonics of a high note.
            Rule::Vowel(formants) => {
                let peaks = formants.iter().map(|&(centre, width, decibels)| {
                    gain(decibels) * peak(hertz, centre, 2.0 * width + fundamental_hertz / 3.0)
                });
                peaks.sum::<f64>() + 0.25 / (k * k)
            }
            Rule::Body(body) => body.level(k, hertz),
            // A hammer at an eighth of the string, whose felt and the soundboard each lose an end.
            Rule::Piano => {
                ((PI * k / 8.3).sin().abs() + 0.05) / k
                    * highpass(hertz, 110.0)
                    * lowpass(hertz, 1100.0 + 1.2 * fundamental_hertz, 13.0)
            }
        };
        // Scattered phases keep the peak low. They are the same at every pitch and in every timbre, so
        // that a morph or a change of table cancels nothing.
        Partial { harmonic, amplitude, phase_cycles: ((k - 1.0).powi(2) * 0.031).fract() }
    }
}

impl Body {
    fn level(&self, harmonic: f64, hertz: f64) -> f64 {
        let formants: f64 = self
            .formants
            .iter()
            .map(|&(centre, width, decibels)| (gain(decibels) - 1.0) * peak(hertz, centre, width))
            .sum();
        let stopped = if harmonic % 2.0 == 0.0 && hertz < self.odd_below_hertz {
            0.03 + 0.97 * (hertz / self.odd_below_hertz).powi(4)
        } else {
            1.0
        };
        harmonic.powf(-self.slope)
            * (1.0 + formants)
            * stopped
            * highpass(hertz, self.low_hertz)
            * lowpass(hertz, self.high_hertz, self.rolloff)
    }
}

fn gain(decibels: f64) -> f64 {
    (decibels / 6.0206).exp2()
}

fn peak(hertz: f64, centre: f64, width: f64) -> f64 {
    1.0 / (1.0 + (2.0 * (hertz - centre) / width).powi(2))
}

fn highpass(hertz: f64, corner: f64) -> f64 {
    1.0 / (1.0 + (corner / hertz).powi(4)).sqrt()
}

fn lowpass(hertz: f64, corner: f64, decibels_per_octave: f64) -> f64 {
    1.0 / (1.0 + (hertz / corner).powf(decibels_per_octave / 3.0103)).sqrt()
}
