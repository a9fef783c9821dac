//! What the Orchestra is doing, for display. Nothing here allocates.

use std::ops::Range;

use patchpoint_emulator::{Space, Tally};
use patchpoint_unit_generators::{MAX_PORTS, UnitClass, Variant};

use super::dsp::{BANKS, Dsp};
use super::stack::Layout;
use super::{ChipFault, Orchestra, Status};

/// How often each of the allocator's techniques has been used since the last reset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Unit generators whose code had to be loaded.
    pub loaded_units: u64,
    /// Unit generators taken from a free list.
    pub reused_units: u64,
    /// SynthPatches taken from a free list.
    pub reused_patches: u64,
    /// Deallocated SynthPatches that were freed.
    pub dismantled_patches: u64,
    /// Unit generators freed from the top of a stack.
    pub popped_units: u64,
    /// Compactions of a stack.
    pub compactions: u64,
    /// Unit generators moved.
    pub moved_units: u64,
    /// Requests for a table that the chip already held.
    pub shared_tables: u64,
    /// Unused tables that were freed for their memory.
    pub collected_tables: u64,
    /// Argument writes left out because they changed nothing.
    pub suppressed_writes: u64,
    /// Voices taken from one note for another.
    pub preemptions: u64,
}

impl Counts {
    fn plus(self, other: Self) -> Self {
        Self {
            loaded_units: self.loaded_units + other.loaded_units,
            reused_units: self.reused_units + other.reused_units,
            reused_patches: self.reused_patches + other.reused_patches,
            dismantled_patches: self.dismantled_patches + other.dismantled_patches,
            popped_units: self.popped_units + other.popped_units,
            compactions: self.compactions + other.compactions,
            moved_units: self.moved_units + other.moved_units,
            shared_tables: self.shared_tables + other.shared_tables,
            collected_tables: self.collected_tables + other.collected_tables,
            suppressed_writes: self.suppressed_writes + other.suppressed_writes,
            preemptions: self.preemptions + other.preemptions,
        }
    }
}

/// A loaded unit generator.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UnitView {
    /// Its class.
    pub class: &'static UnitClass,
    /// Its code.
    pub variant: &'static Variant,
    /// Where that lies in P.
    pub code: Range<u16>,
    /// Where its X, Y and L arguments lie.
    pub arguments: [Range<u16>; 3],
    /// The address that each of its first six ports was connected to. [`Self::port`] has all.
    pub ports: [u16; 6],
    all_ports: [u16; MAX_PORTS],
    /// What it is charged for a tick.
    pub clocks: u32,
    /// The number of its SynthPatch on the chip.
    pub patch: Option<u8>,
    /// Its SynthPatch's state, or else its own. None if it is waiting for reuse.
    pub status: Option<Status>,
}

impl UnitView {
    /// The address that the port of this number was connected to.
    pub fn port(&self, number: u8) -> Option<u16> {
        self.all_ports[..self.class.ports().len()].get(usize::from(number)).copied()
    }
}

/// Allocated SynthData.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DataView {
    /// Its space. Off chip, X stands for both.
    pub space: Space,
    /// Where it lies.
    pub addresses: Range<u16>,
    /// The references to it, if it is a shared table.
    pub references: Option<u32>,
}

/// One chip of the pool.
#[derive(Clone, Copy)]
pub struct ChipView<'a>(&'a Dsp);

impl<'a> ChipView<'a> {
    /// The clocks of a tick that may be promised: the budget less the headroom.
    pub fn available_clocks(self) -> u32 {
        self.0.available_clocks
    }

    /// The clocks promised to the loop and to all that is loaded.
    pub fn charged_clocks(self) -> u32 {
        Layout::of(self.0.needs()).clocks
    }

    /// The clocks that the last tick took, or 0 if the chip did not run.
    pub fn measured_clocks(self) -> u32 {
        self.0.processor.measured_clocks
    }

    /// How its work has been done.
    pub fn tally(self) -> Tally {
        self.0.processor.chip.tally()
    }

    /// Why it has been stopped, if it has.
    pub fn fault(self) -> Option<ChipFault> {
        self.0.processor.fault
    }

    /// A word of its memory, as 24 bits.
    pub fn word(self, space: Space, address: u16) -> u32 {
        self.0.processor.chip.read(space, address) as u32 & 0xFF_FFFF
    }

    /// Its unit generators, in the order of the loop.
    pub fn units(self) -> impl Iterator<Item = UnitView> + 'a {
        self.0.loaded().map(move |(_, record)| UnitView {
            class: record.need.class,
            variant: record.need.variant,
            code: record.site.address..record.site.address + record.need.words(),
            arguments: [0, 1, 2].map(|bank| {
                let first = BANKS[bank].start + record.site.arguments[bank];
                first..first + record.need.class.argument_words[bank]
            }),
            ports: std::array::from_fn(|port| record.ports[port]),
            all_ports: record.ports,
            clocks: record.need.clocks(record.site),
            patch: record.patch,
            status: (!self.0.is_free(record))
                .then(|| self.0.owner(record).map_or(record.status, |patch| patch.status)),
        })
    }

    /// Its SynthData, in order of address.
    pub fn data(self) -> impl Iterator<Item = DataView> + 'a {
        self.0.heap.blocks.iter().map(|block| DataView {
            space: block.space,
            addresses: block.address..block.address + block.words,
            references: block.key.map(|_| block.references),
        })
    }
}

impl Orchestra {
    /// The chips that have been used since the last reset. They are the first of the pool.
    pub fn chips(&self) -> impl ExactSizeIterator<Item = ChipView<'_>> {
        self.dsps[..self.used].iter().map(ChipView)
    }

    /// The counts of all chips together.
    pub fn counts(&self) -> Counts {
        self.dsps[..self.used].iter().fold(Counts::default(), |sum, dsp| sum.plus(dsp.counts))
    }
}
