//! Times an envelope's segments, and follows the chip's level by calculation.

use super::{Envelope, Segment};
use crate::orchestra::TICK;

/// After its last point, an envelope closes 7 nepers of what is left in this time.
const SETTLE_SECONDS: f64 = 0.006;
const SETTLE_NEPERS: f64 = 7.0;
/// The Music Kit's fastest approach, as the share of the gap that a sample closes.
const MAX_RATE: f64 = 0.125;
/// A fade is nearly a straight line, which has the mildest corners.
const FADE_NEPERS: f64 = 1.0;
const LEVEL_LIMIT: f64 = 1.999;

/// Where the level is heading, and how fast.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aim {
    /// The level that it approaches.
    pub target: f64,
    /// The share of the gap that a tick closes.
    pub rate_per_tick: f64,
}

/// The levels that an envelope is about to have.
pub(crate) struct Outlook {
    /// After a quarter of the time.
    pub soon: f64,
    pub least: f64,
    pub most: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// On the way to the point `index`.
    Moving(Segment),
    /// At the stick point, with the segment that led there if there was one.
    Stuck(Option<Segment>),
    /// Past the last point, or cut short.
    Closing,
    Finished,
}

/// Plays one envelope. It does not hold the shape, so each call is given it.
#[derive(Clone)]
pub struct EnvelopePlayer {
    ticks_per_second: f64,
    phase: Phase,
    index: usize,
    released: bool,
    /// The ideal end of the phase, in ticks. Only its use is rounded, so no error gathers.
    ends: f64,
    aim: Aim,
    /// The tick at which the aim was taken, and the level then.
    since: (u64, f64),
    aim_is_new: bool,
}

impl EnvelopePlayer {
    /// Starts at the first point's level, at the tick `now`.
    pub fn start(envelope: &Envelope, now: u64, sample_rate_hz: f64) -> Self {
        let level = envelope.first_level().clamp(-LEVEL_LIMIT, LEVEL_LIMIT);
        let mut player = Self {
            ticks_per_second: sample_rate_hz / TICK as f64,
            phase: Phase::Finished,
            index: 0,
            released: false,
            ends: now as f64,
            aim: Aim { target: level, rate_per_tick: 0.0 },
            since: (now, level),
            aim_is_new: true,
        };
        player.arrive(envelope, now);
        player
    }

    /// Rearticulates: heads for the second point from the present level, in `glide_seconds` if given.
    pub fn restart(&mut self, envelope: &Envelope, now: u64, glide_seconds: Option<f64>) {
        (self.released, self.ends) = (false, now as f64);
        match envelope.segment(1).filter(|_| envelope.stick() != Some(0)) {
            Some(segment) => self.enter(
                1,
                Segment { seconds: glide_seconds.unwrap_or(segment.seconds), ..segment },
                now,
            ),
            None => {
                self.index = 0;
                self.settle_at(envelope.first_level(), now);
                self.arrive(envelope, now);
            }
        }
    }

    /// The note-off: heads for the point after the stick point. Without one, the envelope runs on.
    pub fn release(&mut self, envelope: &Envelope, now: u64) {
        let was_released = std::mem::replace(&mut self.released, true);
        if let Some(stick) = envelope
            .stick()
            .filter(|_| !was_released && !matches!(self.phase, Phase::Closing | Phase::Finished))
        {
            (self.index, self.ends) = (stick, now as f64);
            self.arrive(envelope, now);
        }
    }

    /// Fades to `level` and finishes.
    pub fn abort(&mut self, now: u64, level: f64, seconds: f64) {
        self.ends = now as f64;
        self.enter(self.index, Segment { seconds, level, nepers: FADE_NEPERS, arrives: true }, now);
        (self.phase, self.released) = (Phase::Closing, true);
    }

    /// Follows a change of an [`Adsr`](super::Adsr)'s settings in mid-segment. The share of the
    /// segment that is left stays. Other shapes change at the next segment.
    pub fn follow(&mut self, envelope: &Envelope, now: u64) {
        let Some(new) = envelope.segment(self.index).filter(|segment| segment.arrives) else {
            return;
        };
        match self.phase {
            // A segment that is due has to be let end, or steady modulation would hold it for ever.
            Phase::Moving(old) if old != new && self.due().is_some_and(|tick| tick > now) => {
                let left = (self.ends - now as f64) / self.ticks(old);
                self.ends = now as f64 + (left * self.ticks(new)).max(1.0);
                self.phase = Phase::Moving(new);
                self.head_for(new, now);
            }
            Phase::Stuck(old) if old != Some(new) => {
                self.phase = Phase::Stuck(Some(new));
                self.settle_at(new.level, now);
            }
            _ => {}
        }
    }

    /// Passes every point that is due by `now`. Returns the aim if the chip has to be told of it.
    pub fn advance(&mut self, envelope: &Envelope, now: u64) -> Option<Aim> {
        while self.due().is_some_and(|tick| tick <= now) {
            if self.phase == Phase::Closing {
                self.phase = Phase::Finished;
            } else {
                self.arrive(envelope, now);
            }
        }
        std::mem::take(&mut self.aim_is_new).then_some(self.aim)
    }

    /// For a caller that does not come at every point: passes each that is due by `now` at its own tick.
    pub(crate) fn catch_up(&mut self, envelope: &Envelope, now: u64) {
        while let Some(tick) = self.due().filter(|&tick| tick <= now) {
            self.advance(envelope, tick);
        }
    }

    /// Looks so many ticks ahead.
    pub(crate) fn outlook(&self, envelope: &Envelope, now: u64, ticks: u64) -> Outlook {
        let level = self.level(now);
        let mut outlook = Outlook { soon: level, least: level, most: level };
        if self.due().is_none() {
            return outlook;
        }
        let mut ahead = self.clone();
        let mut tick = now;
        for (end, is_soon) in [(now + ticks.div_ceil(4), true), (now + ticks, false)] {
            while tick < end {
                // Between its points it only rises or only falls.
                tick = ahead.due().map_or(end, |due| due.clamp(tick, end));
                ahead.advance(envelope, tick);
                let level = ahead.level(tick);
                outlook.soon = if is_soon { level } else { outlook.soon };
                outlook.least = outlook.least.min(level);
                outlook.most = outlook.most.max(level);
            }
        }
        outlook
    }

    /// Whether it has had its note-off.
    pub(crate) fn is_released(&self) -> bool {
        self.released
    }

    /// The tick at which the next point is reached.
    pub fn due(&self) -> Option<u64> {
        matches!(self.phase, Phase::Moving(_) | Phase::Closing).then_some(self.ends.round() as u64)
    }

    /// Whether it has had its note-off and has nothing left to do.
    pub fn is_finished(&self) -> bool {
        self.released && self.phase == Phase::Finished
    }

    /// Whether it has come to rest at exactly 0, where a note-off would change nothing.
    pub fn is_spent(&self, now: u64) -> bool {
        matches!(self.phase, Phase::Stuck(Some(Segment { arrives: true, level: 0.0, .. })))
            && self.level(now).abs() < 1e-5
    }

    /// The level at the start of the tick `now`.
    pub fn level(&self, now: u64) -> f64 {
        let (tick, level) = self.since;
        self.aim.target
            + (level - self.aim.target)
                * (1.0 - self.aim.rate_per_tick).powf(now.saturating_sub(tick) as f64)
    }

    /// The point `index` has been reached.
    fn arrive(&mut self, envelope: &Envelope, now: u64) {
        let behind = envelope.segment(self.index);
        if envelope.stick() == Some(self.index) && !self.released {
            self.phase = Phase::Stuck(behind);
            if let Some(segment) = behind.filter(|segment| segment.arrives) {
                self.settle_at(segment.level, now);
            }
        } else if let Some(segment) = envelope.segment(self.index + 1) {
            self.enter(self.index + 1, segment, now);
        } else {
            let lingers = behind.is_some_and(|segment| !segment.arrives);
            self.phase = if lingers { Phase::Closing } else { Phase::Finished };
            self.ends += SETTLE_SECONDS * self.ticks_per_second;
            self.settle_at(behind.map_or(self.aim.target, |segment| segment.level), now);
        }
    }

    /// A segment that has to arrive needs a tick to do it in.
    fn ticks(&self, segment: Segment) -> f64 {
        (segment.seconds * self.ticks_per_second).max(if segment.arrives { 1.0 } else { 0.0 })
    }

    fn enter(&mut self, index: usize, segment: Segment, now: u64) {
        (self.index, self.phase) = (index, Phase::Moving(segment));
        self.ends += self.ticks(segment);
        self.head_for(segment, now);
    }

    fn head_for(&mut self, segment: Segment, now: u64) {
        let rate = rate_of(segment.nepers / self.ticks(segment).max(1e-9));
        let level = self.level(now);
        let left = (1.0 - rate).powf((self.ends.round() - now as f64).max(1.0));
        let target = if segment.arrives {
            (segment.level - level * left) / (1.0 - left)
        } else {
            segment.level
        };
        self.take_aim(target, rate, now, level);
    }

    fn settle_at(&mut self, target: f64, now: u64) {
        self.take_aim(
            target,
            rate_of(SETTLE_NEPERS / (SETTLE_SECONDS * self.ticks_per_second)),
            now,
            self.level(now),
        );
    }

    fn take_aim(&mut self, target: f64, rate_per_tick: f64, now: u64, level: f64) {
        let target = if target.is_nan() { 0.0 } else { target.clamp(-LEVEL_LIMIT, LEVEL_LIMIT) };
        (self.aim, self.since, self.aim_is_new) =
            (Aim { target, rate_per_tick }, (now, level), true);
    }
}

/// The rate for so many nepers a tick, as a word holds it, so that both sides compute alike.
fn rate_of(nepers_per_tick: f64) -> f64 {
    let full_scale = f64::from(1 << 23);
    let rate = (1.0 - (-nepers_per_tick).exp()).min(1.0 - (1.0 - MAX_RATE).powi(TICK as i32));
    (rate * full_scale).round().max(1.0) / full_scale
}
