//! Jaffe's "Satisfying a UnitGenerator allocation request", step by step.

use patchpoint_unit_generators::{MAX_PORTS, UnitClass, Variant};

use super::dsp::{Dsp, Need, UnitRecord};
use super::processor::Message;
use super::{Orchestra, Shortage, Status, Unit};
use crate::template::PlannedUnit;

/// Where a new unit generator may go. Reading a patchpoint that is written later in the orchestra
/// loop costs a tick of delay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// On any chip.
    Anywhere,
    /// Anywhere in this chip's loop.
    OnChip(usize),
    /// On this one's chip, later in the loop.
    After(Unit),
    /// On this one's chip, earlier in the loop.
    Before(Unit),
}

/// A constraint on the place in one chip's stack.
#[derive(Clone, Copy)]
pub(super) enum Position<'a> {
    Any,
    After(u8),
    Before(u8),
    /// Where all of these can follow each other. Keeping a SynthPatch in one piece is what lets all
    /// of them share the scratch patchpoints.
    FirstOf(&'a [PlannedUnit]),
    StraightAfter(u8),
}

impl Orchestra {
    /// Allocates an idle unit generator of a class, in one of its variants.
    pub fn allocate_unit(
        &mut self,
        class: &'static UnitClass,
        variant: &'static Variant,
        placement: Placement,
    ) -> Result<Unit, Shortage> {
        let (chips, position) = match placement {
            Placement::Anywhere => (0..self.dsps.len(), Position::Any),
            Placement::OnChip(chip) => (chip..chip.saturating_add(1), Position::Any),
            Placement::After(unit) => (self.chip_of(unit)?, Position::After(unit.slot)),
            Placement::Before(unit) => (self.chip_of(unit)?, Position::Before(unit.slot)),
        };
        if !class.variants.iter().any(|own| std::ptr::eq(own, variant)) {
            return Err(Shortage::Invalid);
        }
        // Steps 1 and 8: the first chip, and then each of the others.
        self.on_first_able(chips, |dsp| {
            let slot = dsp.request_unit(Need { class, variant, external_ports: 0 }, position)?;
            Ok(dsp.handle(slot))
        })
    }

    fn chip_of(&self, unit: Unit) -> Result<std::ops::Range<usize>, Shortage> {
        self.unit_status(unit).map(|_| unit.chip()..unit.chip() + 1).ok_or(Shortage::Invalid)
    }

    /// Deallocates a unit generator that is in no SynthPatch. It stays loaded, for reuse.
    pub fn release_unit(&mut self, unit: Unit) {
        let Some(dsp) = self.open(unit.chip()) else { return };
        let Some(record) = dsp.unit_to_change(unit) else { return };
        debug_assert!(
            record.patch.is_none(),
            "this unit generator is released with its SynthPatch"
        );
        if record.patch.is_none() {
            dsp.deallocate(unit.slot);
        }
    }
}

impl Dsp {
    pub fn request_unit(&mut self, need: Need, position: Position) -> Result<u8, Shortage> {
        // Step 2: a deallocated unit generator.
        if let Some(slot) = self.search_free_list(need, position, false) {
            self.counts.reused_units += 1;
            return Ok(self.allocate(slot, need));
        }
        // Step 3: one in a deallocated SynthPatch.
        if let Some(slot) = self.search_free_list(need, position, true) {
            if let Some(patch) = self.units[usize::from(slot)].and_then(|record| record.patch) {
                self.dismantle(patch)
            }
            self.counts.reused_units += 1;
            return Ok(self.allocate(slot, need));
        }
        // Step 4: pop the stack.
        self.pop();
        // Step 5: a new one.
        self.create(need, position).or_else(|shortage| {
            // Steps 6 and 7: compact the stack, and try again.
            if self.compact() { self.create(need, position) } else { Err(shortage) }
        })
    }

    fn search_free_list(&self, need: Need, position: Position, in_patches: bool) -> Option<u8> {
        let suits = |index: usize, record: &UnitRecord| {
            let replaced = || {
                self.needs().enumerate().map(|(other, own)| if other == index { need } else { own })
            };
            std::ptr::eq(record.need.variant, need.variant)
                && record.patch.is_some() == in_patches
                && self.is_free(record)
                && self.allows(position, index)
                && self.admits(replaced()).is_ok()
        };
        let first = match position {
            Position::After(slot) | Position::StraightAfter(slot) => self.index_of(slot) + 1,
            _ => 0,
        };
        let index = (first..self.stack.len())
            .find(|&index| self.at(index).is_some_and(|record| suits(index, record)))?;
        Some(self.stack[index])
    }

    fn allows(&self, position: Position, index: usize) -> bool {
        match position {
            Position::Any => true,
            Position::After(slot) => index > self.index_of(slot),
            Position::Before(slot) => index < self.index_of(slot),
            Position::StraightAfter(slot) => index == self.index_of(slot) + 1,
            Position::FirstOf(units) => {
                let from_here = self.loaded().skip(index).map(|(_, record)| record);
                let alike = from_here.clone().zip(units).take_while(|(record, unit)| {
                    self.is_free(record) && std::ptr::eq(record.need.variant, unit.variant)
                });
                alike.count() == units.len() || from_here.clone().all(|record| self.is_free(record))
            }
        }
    }

    fn create(&mut self, need: Need, position: Position) -> Result<u8, Shortage> {
        let index = match position {
            Position::Before(slot) => self.index_of(slot),
            Position::StraightAfter(slot) => self.index_of(slot) + 1,
            _ => self.stack.len(),
        };
        let site = self.make_room(index, need)?;
        let slot = self.units.iter().position(Option::is_none).ok_or(Shortage::Memory)?;
        self.post(Message::Load { address: site.address, variant: need.variant });
        for (bank, words) in need.class.argument_words.into_iter().enumerate() {
            self.written[bank][site.arguments[bank].into()..][..words.into()]
                .fill(super::dsp::UNKNOWN);
        }
        let record = UnitRecord {
            need,
            site,
            serial: 0,
            status: Status::Idle,
            patch: None,
            ports: [0; MAX_PORTS],
            overwritten: false,
            moved: false,
        };
        self.units[slot] = Some(record);
        self.stack.insert(index, slot as u8);
        self.counts.loaded_units += 1;
        Ok(self.allocate(slot as u8, need))
    }

    fn allocate(&mut self, slot: u8, need: Need) -> u8 {
        let serial = self.next_serial();
        self.edit(slot, |record| {
            (record.need, record.serial, record.moved) = (need, serial, false)
        });
        self.initialize(slot);
        slot
    }

    pub fn deallocate(&mut self, slot: u8) {
        self.initialize(slot);
        self.edit(slot, |record| (record.serial, record.patch) = (0, None));
    }

    /// Makes a unit generator safe: idle, reading zero and writing to the sink.
    fn initialize(&mut self, slot: u8) {
        let Some(class) = self.units[usize::from(slot)].map(|record| record.need.class) else {
            return;
        };
        class.arguments.iter().for_each(|argument| self.write(slot, argument, argument.initial));
        self.edit(slot, |record| {
            record.status = Status::Idle;
            record
                .ports
                .iter_mut()
                .zip(class.ports())
                .for_each(|(address, port)| *address = port.initial as u16);
        });
        self.needs_linking = true;
    }
}
