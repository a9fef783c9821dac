//! Keeping a table suited to its wave and pitch under a note, and crossing over to another.

use patchpoint_unit_generators::Argument;

use crate::orchestra::{Data, Orchestra, Shortage, TICK, Unit};
use crate::waves::{Band, Reach, Waveform};

const CROSSFADE_SECONDS: f64 = 0.006;
/// A table that would merely do is changed for the right one once the pitch has rested this long. So
/// a vibrato changes none, and a note's timbre does not depend on the way that it came.
const REST_SECONDS: f64 = 0.06;

/// The table that a pitch asks for.
#[derive(Clone, Copy)]
pub(super) struct Need {
    pub hertz: f64,
    pub band: Band,
    /// Past this harmonic, something would fold back into hearing.
    pub most_harmonics: usize,
}

impl Need {
    pub fn of(reach: Reach, waveform: &Waveform, orchestra: &Orchestra) -> Self {
        let sample_rate_hz = orchestra.sample_rate_hz();
        // A wave that lost its lowest partial would be silent.
        let most_harmonics = reach.most_harmonics(sample_rate_hz).max(waveform.lowest_harmonic());
        let band = Band::of(reach.hertz, sample_rate_hz).up_to(most_harmonics);
        Self { hertz: reach.hertz, band, most_harmonics }
    }
}

/// What a table was made for.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    digest: u64,
    pub band: Band,
    /// Another band that the pitch asks for, and the tick since which it has.
    asked: Option<(Band, u64)>,
}

impl Choice {
    pub fn new(waveform: &Waveform, band: Band) -> Self {
        Self { digest: waveform.digest(), band, asked: None }
    }

    pub fn is_of(&self, waveform: &Waveform) -> bool {
        self.digest == waveform.digest()
    }

    /// Whether it has to be asked again, even if nothing changes.
    pub fn is_waiting(&self) -> bool {
        self.asked.is_some()
    }

    /// Whether the table should be changed now.
    pub fn is_outdated(&mut self, waveform: &Waveform, need: Need, orchestra: &Orchestra) -> bool {
        if !self.is_of(waveform) {
            return true;
        }
        if self.band.gives_same_table(need.band, waveform) {
            self.asked = None;
            return false;
        }
        let now = orchestra.now();
        let asked = self.asked.filter(|&(band, _)| band == need.band).unwrap_or((need.band, now));
        self.asked = Some(asked);
        let rest_seconds = (now - asked.1) as f64 * TICK as f64 / orchestra.sample_rate_hz();
        rest_seconds >= REST_SECONDS
            || self.band.harmonics_of(waveform) > need.most_harmonics
            || !self.band.will_do_for(need.band, need.hertz, waveform)
    }
}

/// The arguments of `crossfade.inc`, and the port of the new table.
pub(super) struct CrossfadeArguments {
    pub table: &'static Argument,
    pub old_table: &'static Argument,
    pub old_share: &'static Argument,
    pub share_step: &'static Argument,
}

/// A unit generator's table, and the one that it is leaving.
pub(super) struct Tables {
    unit: Unit,
    arguments: &'static CrossfadeArguments,
    table: Data,
    /// With the tick from which it is not heard.
    old: Option<(Data, u64)>,
}

impl Tables {
    /// Takes over a reference to the table, and releases it on failure.
    pub fn start(
        orchestra: &mut Orchestra,
        unit: Unit,
        arguments: &'static CrossfadeArguments,
        table: Data,
    ) -> Result<Self, Shortage> {
        let tables = Self { unit, arguments, table, old: None };
        orchestra.set(unit, arguments.old_share, 0);
        if let Err(shortage) = tables.connect(orchestra, table) {
            orchestra.release_data(table);
            return Err(shortage);
        }
        Ok(tables)
    }

    pub fn is_crossing(&self) -> bool {
        self.old.is_some()
    }

    /// Lets go of the old table if it is no longer heard.
    pub fn finish_crossing(&mut self, orchestra: &mut Orchestra) {
        if let Some((old, _)) = self.old.take_if(|&mut (_, tick)| tick <= orchestra.now()) {
            self.reconnect(orchestra, self.table);
            orchestra.release_data(old);
        }
    }

    /// Puts a table in the present one's place at once. It is for one that sounds the same.
    pub fn replace(&mut self, orchestra: &mut Orchestra, table: Data) {
        orchestra.release_data(std::mem::replace(&mut self.table, table));
        self.reconnect(orchestra, table);
    }

    /// Begins to cross over to a table of the same length.
    pub fn cross_to(&mut self, orchestra: &mut Orchestra, table: Data) {
        debug_assert!(!self.is_crossing(), "a third table would cut the oldest off");
        let ticks = (CROSSFADE_SECONDS * orchestra.sample_rate_hz() / TICK as f64).ceil();
        let old = std::mem::replace(&mut self.table, table);
        self.old = Some((old, orchestra.now() + ticks as u64));
        self.reconnect(orchestra, old);
        orchestra.set_fraction(self.unit, self.arguments.old_share, 1.0);
        // Rounded up, so that the share is 0 by the last tick.
        let step = (f64::from(1 << 23) / ticks).ceil() as i64;
        orchestra.set(self.unit, self.arguments.share_step, step.min(0x7F_FFFF));
    }

    pub fn release(&self, orchestra: &mut Orchestra) {
        orchestra.release_data(self.table);
        if let Some((old, _)) = self.old {
            orchestra.release_data(old);
        }
    }

    fn connect(&self, orchestra: &mut Orchestra, old: Data) -> Result<(), Shortage> {
        orchestra.connect(self.unit, self.arguments.table, self.table)?;
        orchestra.connect(self.unit, self.arguments.old_table, old)
    }

    fn reconnect(&self, orchestra: &mut Orchestra, old: Data) {
        // Both ports were charged as leading off chip from the start, so this cannot fail.
        let _ = self.connect(orchestra, old);
    }
}
