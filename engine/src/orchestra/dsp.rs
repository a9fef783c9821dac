//! The host's record of one chip: what Jaffe calls an Orchestra instance.

use std::ops::Range;

use patchpoint_unit_generators::memory_map::{L_ARGUMENTS, X_ARGUMENTS, Y_ARGUMENTS};
use patchpoint_unit_generators::{MAX_PORTS, UnitClass, Variant};

use super::heap::Heap;
use super::processor::{Message, Processor};
use super::{Config, Counts, Data, Patch, Shortage, Status, Unit};
use crate::template::MAX_PATCH_UNITS;

pub(super) const MAX_UNITS: usize = MAX_PATCH_UNITS;
pub(super) const MAX_PATCHES: usize = 64;
/// Indexed by [`Bank`](patchpoint_unit_generators::Bank).
pub(super) const BANKS: [Range<u16>; 3] = [X_ARGUMENTS, Y_ARGUMENTS, L_ARGUMENTS];
/// No argument has this value, so the next write to it goes through.
pub(super) const UNKNOWN: i64 = i64::MIN;

/// What a unit generator costs depends on this, and on where its code lies.
#[derive(Clone, Copy)]
pub(super) struct Need {
    pub class: &'static UnitClass,
    pub variant: &'static Variant,
    /// Bit n is set if port n is charged as leading off chip.
    pub external_ports: u8,
}

/// Where a unit generator lies.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Site {
    pub address: u16,
    /// Its first argument's offset in each bank.
    pub arguments: [u16; 3],
}

#[derive(Clone, Copy)]
pub(super) struct UnitRecord {
    pub need: Need,
    pub site: Site,
    /// Tells this allocation's handles from those of earlier ones. 0 while deallocated.
    pub serial: u32,
    pub status: Status,
    pub patch: Option<u8>,
    /// What each port is connected to, for when it leaves the idle state.
    pub ports: [u16; MAX_PORTS],
    /// Whether a jump has been written over its code.
    pub overwritten: bool,
    pub moved: bool,
}

/// A unit generator of a SynthPatch.
#[derive(Clone, Copy, Default)]
pub(super) struct Member {
    /// Its slot. It has none while the SynthPatch is being made.
    pub unit: Option<u8>,
    /// The private patchpoint that it writes.
    pub patchpoint: Option<Data>,
}

pub(super) struct PatchRecord {
    pub template_id: u64,
    /// 0 while deallocated.
    pub serial: u32,
    pub status: Status,
    /// Its part of [`Dsp::members`], in the order of the template's nodes.
    pub members: Range<usize>,
    pub moved: bool,
}

pub(super) struct Dsp {
    pub number: u16,
    pub processor: Processor,
    /// The clocks of a tick that may be promised.
    pub available_clocks: u32,
    /// Handles name a slot here, which stays the same when the code moves.
    pub units: Vec<Option<UnitRecord>>,
    /// The slots in the order of the orchestra loop.
    pub stack: Vec<u8>,
    pub patches: Vec<Option<PatchRecord>>,
    /// Those of all SynthPatches in one list, so that a large one costs the others no memory.
    pub members: Vec<Member>,
    pub heap: Heap,
    /// The last value written to each argument, by bank.
    pub written: [Vec<i64>; 3],
    pub counts: Counts,
    /// The template that last found no room. Only a release or a change of a port can make some.
    pub refused: Option<(u64, Shortage)>,
    serials: u32,
    /// The last serial that was given out before the chip's restart.
    forgotten_serials: u32,
    /// Whether the jumps around the unit generators have to be written again.
    pub needs_linking: bool,
    pub running: bool,
    /// The tick at which a chip with nothing left to play stops.
    pub stops_at: Option<u64>,
}

impl Dsp {
    pub fn new(number: u16, config: &Config) -> Self {
        let mut dsp = Self {
            number,
            processor: Processor::new(config),
            available_clocks: (f64::from(config.budget_clocks)
                * (1.0 - config.headroom.clamp(0.0, 1.0))) as u32,
            units: vec![None; MAX_UNITS],
            stack: Vec::with_capacity(MAX_UNITS),
            patches: (0..MAX_PATCHES).map(|_| None).collect(),
            members: Vec::with_capacity(MAX_UNITS),
            heap: Heap::new(config.ram),
            written: BANKS.map(|bank| vec![UNKNOWN; bank.len()]),
            counts: Counts::default(),
            refused: None,
            serials: 0,
            forgotten_serials: 0,
            needs_linking: false,
            running: false,
            stops_at: None,
        };
        dsp.forget();
        dsp
    }

    /// Forgets all that has been allocated. Old handles stay stale.
    pub fn forget(&mut self) {
        self.units.fill(None);
        self.stack.clear();
        self.patches.fill_with(|| None);
        self.members.clear();
        self.heap.clear();
        self.refused = None;
        self.written.iter_mut().for_each(|bank| bank.fill(UNKNOWN));
        self.forgotten_serials = self.serials;
        self.counts = Counts::default();
        self.needs_linking = false;
        self.running = false;
        self.stops_at = None;
    }

    /// A handle that names nothing is its holder's mistake, unless a restart of the chip took it away.
    #[track_caller]
    pub fn expect_handle(&self, is_live: bool, serial: u32, kind: &str) {
        debug_assert!(
            is_live || serial <= self.forgotten_serials,
            "this {kind} on chip {} has been released",
            self.number
        );
    }

    /// The record of a unit generator that is about to be changed.
    #[track_caller]
    pub fn unit_to_change(&self, unit: Unit) -> Option<&UnitRecord> {
        let record = self.unit(unit);
        self.expect_handle(record.is_some(), unit.serial, "unit generator");
        record
    }

    pub fn members_of(&self, patch: &PatchRecord) -> &[Member] {
        &self.members[patch.members.clone()]
    }

    pub fn post(&mut self, message: Message) {
        self.processor.post(message);
    }

    pub fn next_serial(&mut self) -> u32 {
        self.serials = self.serials.checked_add(1).unwrap_or(1);
        self.serials
    }

    /// The unit generators in the order of the loop, with their slots.
    pub fn loaded(&self) -> impl Iterator<Item = (u8, &UnitRecord)> + Clone {
        self.stack.iter().filter_map(|&slot| Some((slot, self.units[usize::from(slot)].as_ref()?)))
    }

    pub fn at(&self, index: usize) -> Option<&UnitRecord> {
        self.units[usize::from(*self.stack.get(index)?)].as_ref()
    }

    pub fn index_of(&self, slot: u8) -> usize {
        self.stack.iter().position(|&other| other == slot).unwrap_or(self.stack.len())
    }

    pub fn unit(&self, unit: Unit) -> Option<&UnitRecord> {
        self.units
            .get(usize::from(unit.slot))?
            .as_ref()
            .filter(|record| record.serial == unit.serial && !self.is_free(record))
    }

    pub fn handle(&self, slot: u8) -> Unit {
        Unit {
            chip: self.number,
            slot,
            serial: self.units[usize::from(slot)].map_or(0, |record| record.serial),
        }
    }

    pub fn edit(&mut self, slot: u8, change: impl FnOnce(&mut UnitRecord)) {
        self.units[usize::from(slot)].as_mut().map(change);
        self.refused = None;
    }

    pub fn patch(&self, patch: Patch) -> Option<&PatchRecord> {
        self.patches
            .get(usize::from(patch.slot))?
            .as_ref()
            .filter(|record| record.serial == patch.serial)
    }

    pub fn patch_mut(&mut self, patch: Patch) -> Option<&mut PatchRecord> {
        self.patches
            .get_mut(usize::from(patch.slot))?
            .as_mut()
            .filter(|record| record.serial == patch.serial)
    }

    pub fn owner(&self, record: &UnitRecord) -> Option<&PatchRecord> {
        self.patches[usize::from(record.patch?)].as_ref()
    }

    /// Whether it is deallocated, or in a deallocated SynthPatch.
    pub fn is_free(&self, record: &UnitRecord) -> bool {
        record.serial == 0 || self.owner(record).is_some_and(|patch| patch.serial == 0)
    }

    /// Whether nothing would miss it if the loop went round it.
    pub fn is_dormant(&self, record: &UnitRecord) -> bool {
        self.is_free(record) || self.owner(record).is_some_and(|patch| patch.status == Status::Idle)
    }
}
