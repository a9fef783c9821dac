//! Envelopes: their shapes, and the timing of their segments.
//!
//! The curve itself is computed on the chip, which moves a level towards a target at a rate. The
//! host only says when the target and the rate change.

mod player;

use std::sync::Arc;

pub use player::{Aim, EnvelopePlayer};

/// With a smoothing of 1, a segment closes this many nepers of its gap: 48 dB.
const SEGMENT_NEPERS: f64 = 5.526204;
/// An attack is much straighter than a decay, or a slow one would seem to be over at once.
const ATTACK_NEPERS: f64 = 1.0;

/// One point of a [`Breakpoints`] envelope.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    /// Its time. That of the first point only marks the origin.
    pub seconds: f64,
    /// Its level, from -2 to 2.
    pub level: f64,
    /// With 1, the segment that leads here closes 48 dB of its gap. With more, it falls short.
    pub smoothing: f64,
}

/// The Music Kit's envelope: any number of points, one of which may hold until the note-off.
#[derive(Clone, Debug, PartialEq)]
pub struct Breakpoints {
    /// The points, in order of time. A caller that keeps a reference spares the audio thread the
    /// freeing of them.
    pub points: Arc<[Point]>,
    /// The index of the stick point.
    pub stick: Option<usize>,
    /// Stretches the part up to the stick point, or else the whole, to this length.
    pub attack_seconds: Option<f64>,
    /// Stretches the part after the stick point to this length.
    pub release_seconds: Option<f64>,
}

/// Attack, decay, sustain and release. Each segment lands exactly on its level at its time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Adsr {
    /// The time to reach 1.
    pub attack_seconds: f64,
    /// The time from there to the sustain level.
    pub decay_seconds: f64,
    /// From 0 to 1.
    pub sustain: f64,
    /// The time from the note-off to 0.
    pub release_seconds: f64,
}

impl Adsr {
    pub(crate) const RELEASE_NEPERS: f64 = SEGMENT_NEPERS;

    /// The share of its way that an attack has come after this share of its time.
    pub fn attack_progress(share: f64) -> f64 {
        (-ATTACK_NEPERS * share).exp_m1() / (-ATTACK_NEPERS).exp_m1()
    }

    /// The same for a decay or a release.
    pub fn decay_progress(share: f64) -> f64 {
        (-SEGMENT_NEPERS * share).exp_m1() / (-SEGMENT_NEPERS).exp_m1()
    }
}

/// The shape of an envelope.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Envelope {
    /// Always 1.
    Constant,
    /// Four stages.
    Adsr(Adsr),
    /// Any number of points.
    Breakpoints(Breakpoints),
}

/// The way to one point.
#[derive(Clone, Copy, PartialEq)]
struct Segment {
    seconds: f64,
    level: f64,
    /// How much of its gap it closes in its time.
    nepers: f64,
    /// Whether it aims past its level, so as to arrive there.
    arrives: bool,
}

impl Envelope {
    /// The time to its second point.
    pub(crate) fn attack_seconds(&self) -> f64 {
        self.segment(1).map_or(0.0, |segment| segment.seconds)
    }

    /// The time from the note-off to the point after the stick point.
    pub(crate) fn release_seconds(&self) -> f64 {
        let segment = self.stick().and_then(|stick| self.segment(stick + 1));
        segment.map_or(0.0, |segment| segment.seconds)
    }

    fn first_level(&self) -> f64 {
        match self {
            Self::Constant => 1.0,
            Self::Adsr(_) => 0.0,
            Self::Breakpoints(shape) => shape.points.first().map_or(1.0, |point| point.level),
        }
    }

    fn stick(&self) -> Option<usize> {
        match self {
            Self::Constant => None,
            Self::Adsr(_) => Some(2),
            Self::Breakpoints(shape) => shape.stick.filter(|&stick| stick < shape.points.len()),
        }
    }

    /// The segment that leads to the point of this index.
    fn segment(&self, index: usize) -> Option<Segment> {
        let arriving =
            |seconds, level, nepers| Some(Segment { seconds, level, nepers, arrives: true });
        match (self, index) {
            (Self::Adsr(adsr), 1) => arriving(adsr.attack_seconds, 1.0, ATTACK_NEPERS),
            (Self::Adsr(adsr), 2) => arriving(adsr.decay_seconds, adsr.sustain, SEGMENT_NEPERS),
            (Self::Adsr(adsr), 3) => arriving(adsr.release_seconds, 0.0, SEGMENT_NEPERS),
            (
                Self::Breakpoints(Breakpoints { points, attack_seconds, release_seconds, .. }),
                1..,
            ) => {
                let point = points.get(index)?;
                let (last, stick) = (points.len() - 1, self.stick().unwrap_or(points.len() - 1));
                let (length, from, to) = if index <= stick {
                    (attack_seconds, 0, stick)
                } else {
                    (release_seconds, stick, last)
                };
                let span = points[to].seconds - points[from].seconds;
                let stretch =
                    length.map_or(1.0, |length| if span > 0.0 { length / span } else { 0.0 });
                let seconds = (point.seconds - points[index - 1].seconds) * stretch;
                Some(Segment {
                    seconds,
                    level: point.level,
                    nepers: SEGMENT_NEPERS / point.smoothing.max(1e-9),
                    arrives: false,
                })
            }
            _ => None,
        }
    }
}
