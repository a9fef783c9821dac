//! An envelope and the range that it moves in.

mod carry;

use std::f64::consts::TAU;

use carry::{Carry, Handover};
use patchpoint_unit_generators::classes::contour;

use super::glide::{Glide, glide_rate};
use super::{CHIP_FULL_SCALE, PHASE_RANGE_CYCLES, PITCH_RANGE, VOICE_SHARE, noise_gain};
use crate::envelope::{Adsr, Envelope, EnvelopePlayer};
use crate::instrument::Wake;
use crate::orchestra::{Orchestra, Shortage, TICK, Unit};
use crate::patch::{
    Context, Estimate, Formula, LOOK_AHEAD_SECONDS, Module, Settings, Start, Wiring, declare_module,
};
use crate::sound::Unit::None as NoUnit;
use crate::sound::ranges::{attack, choice, linear, percent, time};
use crate::units::svf_cutoff_signal;

/// A voice that is preempted closes this many nepers of its level, 61 dB, in the time of the fade.
const FADE_NEPERS: f64 = 7.0;
/// After a restrike, the timbre is the new note's own by this time.
const FORGETTING_SECONDS: f64 = 0.006;

declare_module! {
    EnvelopeModule "envelope": "Moves a signal from one value to another and back as the note goes on.",
    inputs {}
    settings {
        SIGNAL "signal" "Signal": choice(Signal::NAMES, 0, "What From and To count.").at_note_on(),
        SHAPE "shape" "Shape" or Envelope: choice(&["ADSR", "Constant"], 0, "A constant stays at To, and still glides when that changes."),
        ATTACK "attack" "Attack": attack(0.005, "The time it takes to rise."),
        DECAY "decay" "Decay": time(0.8, "The time it then takes to reach the sustain level."),
        SUSTAIN "sustain" "Sustain": percent(100.0, "The level it holds while the key is down."),
        RELEASE "release" "Release": time(0.25, "The time it takes to fall after the key is let go."),
        FROM "from" "From": linear(NoUnit, [-1.0, 1.0], 0.0, "The value at the bottom."),
        TO "to" "To": linear(NoUnit, [-1.0, 1.0], 1.0, "The value at the top."),
        SCALE "scale" "Scale": linear(NoUnit, [0.0, 4.0], 1.0, "Multiplies both.").at_note_on(),
    }
}

/// What an envelope's values count, which is what it can be wired to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Signal {
    /// Shares of full scale.
    Level,
    /// The voice's peak in the output. This envelope ends the note, and fades it if it is preempted.
    Amplitude,
    /// Multiples of the frequency from 0.2 to 5, for the pitch of an oscillator.
    Pitch,
    /// The same for a string or a pipe.
    WaveguidePitch,
    /// Hertz, for a filter. The envelope moves evenly in octaves.
    Cutoff,
    /// Radians up to 50, for the level of a signal that modulates an oscillator's phase.
    Radians,
    /// The same for noise, which is made as dense at every sample rate.
    NoiseRadians,
    /// Hertz, for the level of a signal that modulates an oscillator's frequency.
    Deviation,
}

impl Signal {
    const ALL: [Self; 8] = [
        Self::Level,
        Self::Amplitude,
        Self::Pitch,
        Self::WaveguidePitch,
        Self::Cutoff,
        Self::Radians,
        Self::NoiseRadians,
        Self::Deviation,
    ];
    const NAMES: &[&str] = &[
        "Level",
        "Amplitude",
        "Pitch",
        "Waveguide Pitch",
        "Cutoff",
        "Radians",
        "Noise Radians",
        "Deviation",
    ];

    /// A value as a share of full scale.
    fn level_of(self, value: f64, sample_rate_hz: f64) -> f64 {
        let per_radian = 1.0 / (TAU * PHASE_RANGE_CYCLES);
        match self {
            Self::Level => value,
            Self::Amplitude => value / (VOICE_SHARE * CHIP_FULL_SCALE),
            Self::Pitch => (value - 1.0) / PITCH_RANGE,
            Self::WaveguidePitch => (1.0 / value - 1.0) / PITCH_RANGE,
            Self::Cutoff => svf_cutoff_signal(value.max(1.0)),
            Self::Radians => value * per_radian,
            Self::NoiseRadians => value * (per_radian * noise_gain(sample_rate_hz)),
            Self::Deviation => value * (2.0 / sample_rate_hz),
        }
    }
}

impl From<Signal> for Formula {
    fn from(signal: Signal) -> Self {
        Self::choice(&Signal::ALL, signal)
    }
}

pub(crate) struct EnvelopeModule {
    unit: Unit,
    signal: Signal,
    scale: f64,
    shape: Envelope,
    player: EnvelopePlayer,
    /// The signal is `offset + span * level`.
    offset: f64,
    span: f64,
    /// The two as they are on the chip, where the offset includes the carry.
    offset_glide: Glide,
    span_glide: Glide,
    carry: Option<Carry>,
    is_preempted: bool,
}

fn shape(settings: &Settings) -> Envelope {
    match settings.envelope(SHAPE) {
        Some(shape) => shape.clone(),
        _ if settings.is_on(SHAPE) => Envelope::Constant,
        _ => Envelope::Adsr(Adsr {
            attack_seconds: settings.number(ATTACK),
            decay_seconds: settings.number(DECAY),
            sustain: settings.share(SUSTAIN),
            release_seconds: settings.number(RELEASE),
        }),
    }
}

impl EnvelopeModule {
    fn read_range(&mut self, settings: &Settings, sample_rate_hz: f64) {
        let level = |end| self.signal.level_of(settings.number(end) * self.scale, sample_rate_hz);
        let offset = level(FROM).clamp(-1.0, 1.0);
        self.span = (level(TO) - offset).clamp(-1.0, 1.0);
        self.offset = offset;
    }

    /// Puts the chip at the present level of a new player, with no glide.
    fn jump(&mut self, orchestra: &mut Orchestra) {
        self.span_glide.jump_to(self.span);
        orchestra.set_fraction(self.unit, contour::SPAN_NOW, self.span);
        orchestra.set_fraction(self.unit, contour::LEVEL, self.player.level(orchestra.now()) / 2.0);
        self.jump_offset(orchestra, self.offset);
    }

    fn jump_offset(&mut self, orchestra: &mut Orchestra, offset: f64) {
        self.offset_glide.jump_to(offset);
        orchestra.set_fraction(self.unit, contour::OFFSET, offset);
        orchestra.set_fraction(self.unit, contour::OFFSET_NOW, offset);
    }

    /// How long the last note's value takes to give way to the new note's.
    fn handover_seconds(&self, settings: &Settings) -> f64 {
        let longest_seconds = match self.signal {
            Signal::Amplitude => f64::MAX,
            Signal::Pitch | Signal::WaveguidePitch => settings.note().glide_seconds,
            _ => 0.0,
        };
        self.shape.attack_seconds().min(longest_seconds.max(FORGETTING_SECONDS))
    }
}

fn ticks_per_second(orchestra: &Orchestra) -> f64 {
    orchestra.sample_rate_hz() / TICK as f64
}

impl Module for EnvelopeModule {
    fn add_units(wiring: &mut Wiring) {
        wiring.add(&contour::CLASS, &[]);
        wiring.ends_notes = wiring.settings.pick(SIGNAL, &Signal::ALL) == Signal::Amplitude;
    }

    fn start(start: &mut Start) -> Result<Self, Shortage> {
        let unit = start.take_unit();
        let Context { orchestra, settings, .. } = &mut start.context;
        let shape = shape(settings);
        let player = EnvelopePlayer::start(&shape, orchestra.now(), orchestra.sample_rate_hz());
        let level = player.level(orchestra.now());
        let signal = settings.pick(SIGNAL, &Signal::ALL);
        let scale = settings.number(SCALE);
        let rate = glide_rate(orchestra);
        let mut module = Self {
            unit,
            signal,
            scale,
            shape,
            player,
            offset: 0.0,
            span: 0.0,
            offset_glide: Glide::resting_at(0.0, rate),
            span_glide: Glide::resting_at(0.0, rate),
            carry: None,
            is_preempted: false,
        };
        module.read_range(settings, orchestra.sample_rate_hz());
        module.jump(orchestra);
        orchestra.set_fraction(unit, contour::GLIDE, rate);
        orchestra.set_fraction(unit, contour::LAST_OUT, module.offset + module.span * level);
        Ok(module)
    }

    fn update(&mut self, Context { orchestra, settings, .. }: &mut Context) {
        let now = orchestra.now();
        self.read_range(settings, orchestra.sample_rate_hz());
        // A preempted voice glides at another rate.
        let step_ticks = settings.note().step_ticks.filter(|_| !self.is_preempted);
        if self.carry.is_none() {
            let offset = self.offset_glide.head_for(self.offset, step_ticks, now);
            orchestra.set_fraction(self.unit, contour::OFFSET, offset);
        }
        let span = self.span_glide.head_for(self.span, step_ticks, now);
        orchestra.set_fraction(self.unit, contour::SPAN, span);
        self.shape = shape(settings);
        self.player.follow(&self.shape, now);
    }

    fn follow(&mut self, Context { orchestra, .. }: &mut Context) -> Estimate {
        let now = orchestra.now();
        let ticks = (LOOK_AHEAD_SECONDS * ticks_per_second(orchestra)).ceil() as u64;
        let outlook = self.player.outlook(&self.shape, now, ticks);
        let [centre, one_end, other_end] = [outlook.soon, outlook.least, outlook.most]
            .map(|level| self.offset + self.span * level);
        let carried = self.carry.and_then(|carry| carry.value(now)).unwrap_or(0.0);
        Estimate {
            centre,
            least: one_end.min(other_end) + carried.min(0.0),
            most: one_end.max(other_end) + carried.max(0.0),
            is_moving: self.player.due().is_some() || self.carry.is_some(),
            ..Estimate::default()
        }
    }

    fn restrike(&mut self, Context { orchestra, settings, .. }: &mut Context) {
        let now = orchestra.now();
        let was =
            self.offset_glide.value(now) + self.span_glide.value(now) * self.player.level(now);
        let is_in_tail = self.signal == Signal::Amplitude && self.player.is_released();
        let release_seconds = is_in_tail.then(|| self.shape.release_seconds());

        self.shape = shape(settings);
        self.player = EnvelopePlayer::start(&self.shape, now, orchestra.sample_rate_hz());
        self.read_range(settings, orchestra.sample_rate_hz());
        self.jump(orchestra);
        let start = self.offset + self.span * self.player.level(now);
        let peak = self.offset + self.span;
        let seconds = self.handover_seconds(settings);
        let handover = Handover { was, start, peak, seconds, release_seconds };
        self.carry = (was != start).then(|| Carry::new(handover, now, ticks_per_second(orchestra)));
        self.jump_offset(orchestra, self.offset + was - start);
    }

    fn rearticulate(&mut self, Context { orchestra, settings, .. }: &mut Context) {
        self.player.restart(&shape(settings), orchestra.now(), settings.note().portamento_seconds);
    }

    fn release(&mut self, Context { orchestra, settings, .. }: &mut Context) {
        let now = orchestra.now();
        let shape = shape(settings);
        self.player.release(&shape, now);
        let release_ticks = shape.release_seconds() * ticks_per_second(orchestra);
        self.carry = self.carry.map(|carry| carry.released(now, release_ticks));
    }

    fn preempt(&mut self, orchestra: &mut Orchestra, fade_seconds: f64) {
        if self.signal == Signal::Amplitude {
            let nepers = FADE_NEPERS * TICK as f64 / (fade_seconds * orchestra.sample_rate_hz());
            self.is_preempted = true;
            self.carry = None;
            orchestra.set(self.unit, contour::OFFSET, 0);
            orchestra.set_fraction(self.unit, contour::GLIDE, 1.0 - (-nepers).exp());
            self.player.abort(orchestra.now(), 0.0, fade_seconds);
        }
    }

    fn wake(&mut self, orchestra: &mut Orchestra) -> Wake {
        let now = orchestra.now();
        if let Some(aim) = self.player.advance(&self.shape, now) {
            orchestra.set_fraction(self.unit, contour::TARGET, aim.target / 2.0);
            orchestra.set_fraction(self.unit, contour::RATE, aim.rate_per_tick);
        }
        if let Some(carry) = self.carry {
            // The chip draws a line to where the signal is at the end of the tick.
            let value = carry.value(now + 1);
            self.jump_offset(orchestra, self.offset + value.unwrap_or(0.0));
            self.carry = value.and(self.carry);
            return Wake::At(now + 1);
        }
        let is_over =
            || self.player.is_finished() || self.player.is_spent(now) && self.offset == 0.0;
        if self.signal == Signal::Amplitude && is_over() {
            return Wake::Finished;
        }
        Wake::Never.or_at(self.player.due())
    }
}
