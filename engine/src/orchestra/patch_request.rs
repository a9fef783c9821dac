//! Jaffe's "Satisfying a SynthPatch allocation request", step by step.

use arrayvec::ArrayVec;
use patchpoint_unit_generators::memory_map::{SCRATCH, SINE_ROM};

use super::dsp::{Dsp, Member, Need, PatchRecord};
use super::unit_request::Position;
use super::{Data, DataKind, Orchestra, Patch, Shortage, Status, TICK, Unit};
use crate::template::{MAX_PATCH_UNITS, Node, PatchTemplate, PlannedUnit, Wire};

fn need(unit: &PlannedUnit) -> Need {
    Need { class: unit.class, variant: unit.variant, external_ports: unit.external_ports }
}

impl Orchestra {
    /// Allocates an idle SynthPatch, with its unit generators connected.
    pub fn allocate_patch(&mut self, template: &PatchTemplate) -> Result<Patch, Shortage> {
        self.allocate_patch_with(template, |_, patch| Ok(patch))
    }

    /// Allocates a SynthPatch and has `initialize` finish the job, for instance by allocating a delay
    /// line on its chip. If that fails, the patch is released and the next chip is tried.
    pub fn allocate_patch_with<T>(
        &mut self,
        template: &PatchTemplate,
        mut initialize: impl FnMut(&mut Self, Patch) -> Result<T, Shortage>,
    ) -> Result<T, Shortage> {
        let mut shortage = Shortage::Invalid;
        // Steps 1 and 4: the first chip, and then each of the others.
        for chip in 0..self.dsps.len() {
            let patch = self.on_first_able(chip..chip + 1, |dsp| dsp.request_patch(template));
            // Step 3D. A patch that is reused needs it too, as it has given its SynthData back.
            match patch.and_then(|patch| {
                initialize(self, patch).inspect_err(|_| self.release_patch(patch))
            }) {
                Ok(result) => return Ok(result),
                Err(Shortage::Invalid) => {}
                Err(other) => shortage = other,
            }
        }
        Err(shortage)
    }

    /// Deallocates a SynthPatch. It stays loaded and connected, for reuse.
    pub fn release_patch(&mut self, patch: Patch) {
        self.set_patch_status(patch, Status::Idle);
        if let Some(dsp) = self.dsps.get_mut(patch.chip())
            && let Some(record) = dsp.patch_mut(patch)
        {
            record.serial = 0;
            dsp.refused = None;
        }
    }

    /// The unit generator that a node of the template has become.
    pub fn patch_unit(&self, patch: Patch, node: Node) -> Unit {
        let nothing = Unit { chip: patch.chip, slot: u8::MAX, serial: 0 };
        let Some(dsp) = self.dsps.get(patch.chip()) else { return nothing };
        dsp.expect_handle(dsp.patch(patch).is_some(), patch.serial, "SynthPatch");
        let Some(record) = dsp.patch(patch) else { return nothing };
        let slot = dsp.members_of(record).get(node.index()).and_then(|member| member.unit);
        debug_assert!(slot.is_some(), "{node:?} is not of this SynthPatch's template");
        slot.map_or(nothing, |slot| dsp.handle(slot))
    }

    /// A SynthPatch's state, unless it has been released.
    pub fn patch_status(&self, patch: Patch) -> Option<Status> {
        Some(self.dsps.get(patch.chip())?.patch(patch)?.status)
    }

    /// Changes a SynthPatch's state. An idle one is silent, and does not run.
    pub fn set_patch_status(&mut self, patch: Patch, status: Status) {
        let Some(dsp) = self.open(patch.chip()) else { return };
        dsp.expect_handle(dsp.patch(patch).is_some(), patch.serial, "SynthPatch");
        let Some(record) = dsp.patch_mut(patch) else { return };
        let was_idle = std::mem::replace(&mut record.status, status) == Status::Idle;
        if was_idle && status != Status::Idle {
            // What is left in a feedback loop belongs to the last note.
            for member in record.members.clone() {
                if let Some(patchpoint) = dsp.members[member].patchpoint {
                    dsp.clear(patchpoint);
                }
            }
        }
        dsp.needs_linking |= was_idle != (status == Status::Idle);
    }

    /// Whether any of a SynthPatch's unit generators has been moved since this was last asked.
    pub fn take_patch_moved(&mut self, patch: Patch) -> bool {
        self.dsps
            .get_mut(patch.chip())
            .and_then(|dsp| dsp.patch_mut(patch))
            .is_some_and(|record| std::mem::take(&mut record.moved))
    }
}

impl Dsp {
    fn request_patch(&mut self, template: &PatchTemplate) -> Result<Patch, Shortage> {
        if let Some((_, shortage)) = self.refused.filter(|&(id, _)| id == template.id()) {
            return Err(shortage);
        }
        // Step 2: a deallocated SynthPatch. The lowest leaves the most for the loop to skip.
        let reusable =
            |patch: &PatchRecord| patch.serial == 0 && patch.template_id == template.id();
        let reused = self
            .loaded()
            .find(|(_, record)| self.owner(record).is_some_and(reusable))
            .and_then(|(_, record)| record.patch);
        let slot = match reused {
            Some(slot) => {
                self.counts.reused_patches += 1;
                slot
            }
            None => {
                // Asking first spares a full chip the loading and the rollback.
                let kept = self
                    .loaded()
                    .filter(|(_, record)| !self.is_free(record))
                    .map(|(_, record)| record.need);
                self.admits(kept.chain(template.units().iter().map(need)))
                    .inspect_err(|&shortage| self.refused = Some((template.id(), shortage)))?;
                self.create_patch(template)?
            }
        };
        let serial = self.next_serial();
        if let Some(patch) = &mut self.patches[usize::from(slot)] {
            patch.serial = serial;
            patch.moved = false;
        }
        Ok(Patch { chip: self.number, slot, serial })
    }

    /// Step 3.
    fn create_patch(&mut self, template: &PatchTemplate) -> Result<u8, Shortage> {
        let mut members: ArrayVec<Member, MAX_PATCH_UNITS> =
            template.units().iter().map(|_| Member::default()).collect();
        let slot = self.allocate_parts(template, &mut members).and_then(|()| self.patch_slot());
        let Ok(slot) = slot else {
            members.iter().for_each(|&member| self.give_back(member));
            return slot;
        };
        // Step 3C: connect the unit generators.
        for unit in template.units() {
            let Some(unit_slot) = members[unit.node.index()].unit else { continue };
            self.edit(unit_slot, |record| {
                record.patch = Some(slot);
                record.status = Status::Running;
            });
            for (port, wire) in unit.class.ports().iter().zip(unit.wires) {
                let address = match wire {
                    Wire::Open => None,
                    Wire::Scratch(number) => Some(SCRATCH.start + u16::from(number) * TICK as u16),
                    Wire::Private(node) => members[node.index()].patchpoint.map(Data::address),
                    Wire::SineRom => Some(SINE_ROM.start),
                };
                if let Some(address) = address {
                    self.connect(unit_slot, port, address);
                }
            }
        }
        let first = self.members.len();
        self.members.extend_from_slice(&members);
        self.patches[usize::from(slot)] = Some(PatchRecord {
            template_id: template.id(),
            serial: 0,
            status: Status::Idle,
            members: first..self.members.len(),
            moved: false,
        });
        Ok(slot)
    }

    /// Steps 3A and 3B: the first unit generator, and then the others and the SynthData.
    fn allocate_parts(
        &mut self,
        template: &PatchTemplate,
        members: &mut [Member],
    ) -> Result<(), Shortage> {
        let mut position = Position::FirstOf(template.units());
        for unit in template.units() {
            let slot = self.request_unit(need(unit), position)?;
            members[unit.node.index()].unit = Some(slot);
            position = Position::StraightAfter(slot);
        }
        for unit in template.units() {
            if let Some(space) = unit.private_patchpoint {
                let patchpoint = self.request_data(DataKind::Patchpoint(space), None)?;
                members[unit.node.index()].patchpoint = Some(patchpoint);
            }
        }
        Ok(())
    }

    fn patch_slot(&mut self) -> Result<u8, Shortage> {
        let unused =
            |patch: &Option<PatchRecord>| patch.as_ref().is_some_and(|patch| patch.serial == 0);
        let slot = self
            .patches
            .iter()
            .position(Option::is_none)
            .or_else(|| self.patches.iter().position(unused))
            .ok_or(Shortage::Memory)? as u8;
        self.dismantle(slot);
        Ok(slot)
    }

    /// Frees a deallocated SynthPatch, which deallocates its unit generators.
    pub fn dismantle(&mut self, slot: u8) {
        let Some(PatchRecord { members, .. }) = self.patches[usize::from(slot)].take() else {
            return;
        };
        members.clone().for_each(|index| self.give_back(self.members[index]));
        self.members.drain(members.clone());
        for other in self.patches.iter_mut().flatten() {
            if other.members.start >= members.end {
                other.members.start -= members.len();
                other.members.end -= members.len();
            }
        }
        self.counts.dismantled_patches += 1;
    }

    fn give_back(&mut self, member: Member) {
        if let Some(slot) = member.unit {
            self.deallocate(slot);
        }
        if let Some(patchpoint) = member.patchpoint {
            self.release_data(patchpoint);
        }
    }
}
