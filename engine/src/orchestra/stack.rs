//! The stack of in-line code: where each unit generator lies, what that costs, and how it moves.

use patchpoint_emulator::Space;
use patchpoint_unit_generators::memory_map::{OFF_CHIP_CODE, ON_CHIP_CODE_END};

use super::Shortage;
use super::dsp::{BANKS, Dsp, MAX_UNITS, Need, Site};
use super::link::LEAP_WORDS;
use super::processor::{FIRST_UNIT, Message};

/// The clocks of a tick that no unit generator gets: the top of the loop, the leap off chip, the
/// jump back and the WAIT.
pub(super) const LOOP_CLOCKS: u32 = 146;

pub(super) fn is_external(address: u16) -> bool {
    address >= ON_CHIP_CODE_END
}

impl Need {
    pub fn words(&self) -> u16 {
        self.variant.words.len() as u16
    }

    pub fn clocks(&self, site: Site) -> u32 {
        self.variant.clocks(is_external(site.address), self.external_ports)
    }
}

/// Lays unit generators end to end.
pub(super) struct Layout {
    next: Site,
    pub clocks: u32,
    units: usize,
}

impl Layout {
    pub fn of(needs: impl Iterator<Item = Need>) -> Self {
        let mut layout = Self {
            next: Site { address: FIRST_UNIT, arguments: [0; 3] },
            clocks: LOOP_CLOCKS,
            units: 0,
        };
        needs.for_each(|need| _ = layout.push(need));
        layout
    }

    pub fn push(&mut self, need: Need) -> Site {
        if !is_external(self.next.address)
            && self.next.address + need.words() + LEAP_WORDS > ON_CHIP_CODE_END
        {
            self.next.address = OFF_CHIP_CODE.start;
        }
        let site = self.next;
        self.next.address = site.address.saturating_add(need.words());
        for (next, words) in self.next.arguments.iter_mut().zip(need.class.argument_words) {
            *next += words;
        }
        self.clocks += need.clocks(site);
        self.units += 1;
        site
    }

    pub fn check(&self, available_clocks: u32) -> Result<(), Shortage> {
        let arguments_fit = self
            .next
            .arguments
            .iter()
            .zip(BANKS)
            .all(|(&used, bank)| usize::from(used) <= bank.len());
        if self.clocks > available_clocks {
            Err(Shortage::Clocks)
        } else if self.next.address >= OFF_CHIP_CODE.end || !arguments_fit || self.units > MAX_UNITS
        {
            Err(Shortage::Memory)
        } else {
            Ok(())
        }
    }
}

impl Dsp {
    pub fn needs(&self) -> impl Iterator<Item = Need> + Clone {
        self.loaded().map(|(_, record)| record.need)
    }

    /// Whether a stack of these would fit the chip's time and memory.
    pub fn admits(&self, needs: impl Iterator<Item = Need>) -> Result<(), Shortage> {
        Layout::of(needs).check(self.available_clocks)
    }

    /// Step 4: frees what lies unused at the top of the stack. The chip need not be told.
    pub fn pop(&mut self) {
        while let Some(&slot) = self.stack.last()
            && self.units[usize::from(slot)].is_some_and(|record| self.is_free(&record))
        {
            self.free(slot);
            self.counts.popped_units += 1;
        }
    }

    /// Step 6: frees every unused unit generator and squeezes out the holes. Returns whether there
    /// were any.
    pub fn compact(&mut self) -> bool {
        self.pop();
        let before = self.stack.len();
        while let Some(slot) =
            { self.loaded().find(|(_, record)| self.is_free(record)).map(|(slot, _)| slot) }
        {
            self.free(slot);
        }
        if self.stack.len() == before {
            return false;
        }
        let mut layout = Layout::of(std::iter::empty());
        for index in 0..self.stack.len() {
            let Some(need) = self.at(index).map(|record| record.need) else { continue };
            self.relocate(self.stack[index], layout.push(need));
        }
        self.counts.compactions += 1;
        true
    }

    /// Moves everything from `index` on out of the way of a new unit generator, and returns its site.
    /// Nothing moves unless all would fit.
    pub fn make_room(&mut self, index: usize, need: Need) -> Result<Site, Shortage> {
        let mut layout = Layout::of(self.needs().take(index));
        let site = layout.push(need);
        let mut later = arrayvec::ArrayVec::<_, MAX_UNITS>::new();
        for later_index in index..self.stack.len() {
            let Some(record) = self.at(later_index) else { continue };
            later.push((self.stack[later_index], layout.push(record.need)));
        }
        layout.check(self.available_clocks)?;
        later.iter().rev().for_each(|&(slot, site)| self.relocate(slot, site));
        Ok(site)
    }

    fn free(&mut self, slot: u8) {
        if let Some(patch) = self.units[usize::from(slot)].and_then(|record| record.patch) {
            self.dismantle(patch);
        }
        self.units[usize::from(slot)] = None;
        self.stack.retain(|&other| other != slot);
        self.needs_linking = true;
    }

    /// Has the chip move a unit generator's code and arguments, and redoes its relocation fix-ups.
    /// Its state is all in the arguments, so it plays on undisturbed.
    fn relocate(&mut self, slot: u8, site: Site) {
        let Some(record) = self.units[usize::from(slot)].filter(|record| record.site != site)
        else {
            return;
        };
        let variant = record.need.variant;
        // Code that a jump has overwritten is loaded afresh when it is next needed.
        if !record.overwritten {
            self.post(Message::Move {
                space: Space::P,
                from: record.site.address,
                to: site.address,
                words: record.need.words(),
            });
            for &offset in variant.relocations {
                let word = variant.words[usize::from(offset)] as i32 + i32::from(site.address);
                self.post(Message::Write { space: Space::P, address: site.address + offset, word });
            }
            if let Some(routine) = variant.routine {
                self.post(Message::Attach { address: site.address, routine })
            }
        }
        let spaces: [&[Space]; 3] = [&[Space::X], &[Space::Y], &[Space::X, Space::Y]];
        for (bank, spaces) in spaces.into_iter().enumerate() {
            let (from, to, words) = (
                record.site.arguments[bank],
                site.arguments[bank],
                record.need.class.argument_words[bank],
            );
            self.written[bank].copy_within(usize::from(from)..usize::from(from + words), to.into());
            for &space in spaces {
                self.post(Message::Move {
                    space,
                    from: BANKS[bank].start + from,
                    to: BANKS[bank].start + to,
                    words,
                });
            }
        }
        self.edit(slot, |record| (record.site, record.moved) = (site, true));
        if let Some(patch) =
            record.patch.and_then(|patch| self.patches[usize::from(patch)].as_mut())
        {
            patch.moved = true;
        }
        self.counts.moved_units += 1;
        self.needs_linking = true;
    }
}
