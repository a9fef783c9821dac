//! An oscillator's table, and changing it under a note.

use super::classes::{Class, Crossfade};
use crate::modules::table::{Choice, Need, Tables};
use crate::orchestra::{Data, DataKind, Orchestra, Shortage, Unit};
use crate::patch::Context;
use crate::waves::{Band, TableMaker, Waveform};

enum Held {
    /// By a class that has no crossfade.
    One(Data),
    Two(Tables, &'static Crossfade),
}

pub(super) struct Wave {
    unit: Unit,
    class: &'static Class,
    /// The phase counts these entries.
    pub words: usize,
    pub choice: Choice,
    held: Held,
}

pub(super) fn plays_sine_rom(class: &Class, waveform: &Waveform) -> bool {
    !class.interpolates && waveform.is_sine()
}

/// Takes a reference to a table.
fn share(
    Context { orchestra, tables, .. }: &mut Context,
    unit: Unit,
    waveform: &Waveform,
    band: Band,
    words: usize,
) -> Result<Data, Shortage> {
    let (key, make) = tables.cycle(waveform, band, words);
    orchestra.share_data(unit.chip(), key, DataKind::Words(words + 1), make)
}

/// The table's length for a pitch that goes down to `lowest_hertz`.
fn words_for(class: &Class, waveform: &Waveform, lowest_hertz: f64, sample_rate_hz: f64) -> usize {
    if class.interpolates {
        Band::of(lowest_hertz, sample_rate_hz).words_for(waveform)
    } else {
        TableMaker::TRUNCATING_WORDS
    }
}

impl Wave {
    pub fn start(
        context: &mut Context,
        unit: Unit,
        class: &'static Class,
        waveform: &Waveform,
        need: Need,
    ) -> Result<Self, Shortage> {
        let lowest_hertz = context.settings.note().lowest_for(need.hertz);
        let words = words_for(class, waveform, lowest_hertz, context.orchestra.sample_rate_hz());
        let table = if plays_sine_rom(class, waveform) {
            Data::sine_rom(unit.chip())
        } else {
            share(context, unit, waveform, need.band, words)?
        };
        let orchestra = &mut *context.orchestra;
        let held = if let Some(crossfade) = &class.crossfade {
            orchestra.set(unit, crossfade.doublings, 0);
            Held::Two(Tables::start(orchestra, unit, &crossfade.arguments, table)?, crossfade)
        } else {
            connect_or_release(orchestra, unit, class, table)?;
            Held::One(table)
        };
        orchestra.set(unit, class.mask, words as i64 - 1);
        let choice = Choice::new(waveform, need.band.fitting(words));
        Ok(Self { unit, class, words, choice, held })
    }

    /// For a class that has no crossfade: changes the table at once, and only when it has to.
    pub fn swap_if_unfit(&mut self, context: &mut Context, waveform: &Waveform, hertz: f64) {
        let Held::One(held) = &mut self.held else { return };
        if self.choice.is_of(waveform) && (waveform.is_sine() || self.choice.band.serves(hertz)) {
            return;
        }
        let band = Band::of(hertz, context.orchestra.sample_rate_hz());
        self.choice = Choice::new(waveform, band);
        // With no room for another table, the old one plays on.
        if let Ok(table) = share(context, self.unit, waveform, band, self.words)
            && connect_or_release(context.orchestra, self.unit, self.class, table).is_ok()
        {
            context.orchestra.release_data(std::mem::replace(held, table));
        }
    }

    /// Crosses over to a better table if it is time to. Returns whether it has more to do.
    pub fn suit(&mut self, context: &mut Context, waveform: &Waveform, need: Need) -> bool {
        let Held::Two(tables, _) = &mut self.held else { return false };
        tables.finish_crossing(context.orchestra);
        if tables.is_crossing() {
            return true;
        }
        let words = words_for(self.class, waveform, need.hertz, context.orchestra.sample_rate_hz());
        // A table is lengthened only under its own wave.
        let is_short = words > self.words && self.choice.is_of(waveform);
        if is_short && self.cross(context, waveform, need.band, words).is_ok() {
            return true;
        }
        let need = Need { band: need.band.fitting(self.words), ..need };
        if self.choice.is_outdated(waveform, need, context.orchestra) {
            // With no room for another table, the old one plays on until there is some.
            let _ = self.cross(context, waveform, need.band, self.words);
            return true;
        }
        is_short || self.choice.is_waiting()
    }

    fn cross(
        &mut self,
        context: &mut Context,
        waveform: &Waveform,
        band: Band,
        words: usize,
    ) -> Result<(), Shortage> {
        let Held::Two(tables, crossfade) = &mut self.held else { return Err(Shortage::Invalid) };
        let table = share(context, self.unit, waveform, band, words)?;
        if words > self.words {
            let Ok(longer) = share(context, self.unit, waveform, self.choice.band, words) else {
                context.orchestra.release_data(table);
                return Err(Shortage::Memory);
            };
            let orchestra = &mut *context.orchestra;
            tables.replace(orchestra, longer);
            orchestra.set(self.unit, crossfade.doublings, (words / self.words).ilog2().into());
            orchestra.set(self.unit, self.class.mask, words as i64 - 1);
            self.words = words;
        }
        tables.cross_to(context.orchestra, table);
        self.choice = Choice::new(waveform, band.fitting(words));
        Ok(())
    }

    pub fn release(&self, orchestra: &mut Orchestra) {
        match &self.held {
            Held::One(table) => orchestra.release_data(*table),
            Held::Two(tables, _) => tables.release(orchestra),
        }
    }
}

fn connect_or_release(
    orchestra: &mut Orchestra,
    unit: Unit,
    class: &Class,
    table: Data,
) -> Result<(), Shortage> {
    let connected = orchestra.connect(unit, class.wave, table);
    if connected.is_err() {
        orchestra.release_data(table);
    }
    connected
}
