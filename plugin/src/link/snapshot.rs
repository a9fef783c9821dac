//! A copy of the Orchestra's records. The editor allocates it, and the audio thread only fills it.

use std::ops::Range;

use patchpoint_engine::emulator::Space;
use patchpoint_engine::orchestra::{ChipFault, Counts, DataView, UnitView};
use patchpoint_engine::{Ensemble, VoiceCounts};

#[derive(Clone, Default)]
pub struct ChipRecord {
    pub budget_clocks: u32,
    pub measured_clocks: u32,
    pub fault: Option<ChipFault>,
    units: Range<usize>,
    data: Range<usize>,
}

#[derive(Default)]
pub struct Snapshot {
    /// The whole pool.
    pub chips: Vec<ChipRecord>,
    pub counts: Counts,
    pub voices: VoiceCounts,
    /// The chip whose code is wanted.
    pub listed_chip: usize,
    /// That chip's unit generators one after the other, as they are in its P memory.
    code: Vec<u32>,
    units: Vec<UnitView>,
    data: Vec<DataView>,
    /// Whether something did not fit.
    pub is_cut_short: bool,
}

/// Adds as many items as fit without allocating, and says where they are.
fn append<T>(list: &mut Vec<T>, items: impl Iterator<Item = T>) -> Range<usize> {
    let start = list.len();
    items.take(list.capacity() - start).for_each(|item| list.push(item));
    start..list.len()
}

/// Empties a list, and enlarges it if it was more than half full.
fn renew<T>(list: &mut Vec<T>) {
    let wanted = (2 * list.len()).max(1024);
    list.clear();
    list.reserve(wanted);
}

impl Snapshot {
    /// Makes room for more than it held. This is the editor's part.
    pub fn prepare(&mut self, listed_chip: usize) {
        renew(&mut self.chips);
        renew(&mut self.code);
        renew(&mut self.units);
        renew(&mut self.data);
        self.listed_chip = listed_chip;
    }

    pub fn fill(&mut self, ensemble: &Ensemble) {
        let orchestra = ensemble.orchestra();
        let unused =
            ChipRecord { budget_clocks: orchestra.config().budget_clocks, ..Default::default() };
        let used = orchestra.chips().map(|chip| ChipRecord {
            measured_clocks: chip.measured_clocks(),
            fault: chip.fault(),
            units: append(&mut self.units, chip.units()),
            data: append(&mut self.data, chip.data()),
            ..unused
        });
        let all = used.chain(std::iter::repeat(unused.clone()));
        append(&mut self.chips, all.take(orchestra.config().chips));
        if let Some(chip) = orchestra.chips().nth(self.listed_chip) {
            let addresses = chip.units().flat_map(|unit| unit.code);
            append(&mut self.code, addresses.map(|address| chip.word(Space::P, address)));
        }
        self.counts = orchestra.counts();
        self.voices = ensemble.voice_counts();
        self.is_cut_short = self.units.len() == self.units.capacity()
            || self.data.len() == self.data.capacity()
            || self.code.len() == self.code.capacity();
    }

    /// A chip's unit generators, in the order of its loop.
    pub fn units(&self, chip: usize) -> &[UnitView] {
        self.chips.get(chip).map_or(&[], |chip| &self.units[chip.units.clone()])
    }

    pub fn data(&self, chip: usize) -> &[DataView] {
        self.chips.get(chip).map_or(&[], |chip| &self.data[chip.data.clone()])
    }

    /// The words of one of the listed chip's unit generators.
    pub fn code(&self, unit: usize) -> Option<&[u32]> {
        let (unit, before) = self.units(self.listed_chip).get(..=unit)?.split_last()?;
        let start: usize = before.iter().map(|unit| unit.code.len()).sum();
        self.code.get(start..start + unit.code.len())
    }
}
