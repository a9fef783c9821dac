//! The units, of which the root has the factory's presets as its program list.

use patchpoint_presets::programs;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::component::Component;
use super::targets::PROGRAM_ID;
use super::text::wide;
use super::write_to;

/// Hosts expect a list to have the id of its parameter.
const LIST_ID: ProgramListID = PROGRAM_ID as ProgramListID;

pub fn travel_of(number: usize) -> f64 {
    (number as f64 / (programs().len() - 1) as f64).min(1.0)
}

/// By VST3's rule for a stepped parameter.
pub fn number_at(travel: f64) -> usize {
    ((travel * programs().len() as f64) as usize).min(programs().len() - 1)
}

impl IUnitInfoTrait for Component {
    unsafe fn getUnitCount(&self) -> i32 {
        // SAFETY: it takes nothing.
        1 + unsafe { self.wrapped.getUnitCount() }
    }

    unsafe fn getUnitInfo(&self, index: i32, place: *mut UnitInfo) -> tresult {
        let root = UnitInfo {
            id: kRootUnitId,
            parentUnitId: kNoParentUnitId,
            name: wide("Patchpoint"),
            programListId: LIST_ID,
        };
        // SAFETY: the place is a host's.
        unsafe {
            match index {
                1.. => self.wrapped.getUnitInfo(index - 1, place),
                _ => write_to(place, (index == 0).then_some(root)),
            }
        }
    }

    unsafe fn getProgramListCount(&self) -> i32 {
        1
    }

    unsafe fn getProgramListInfo(&self, index: i32, place: *mut ProgramListInfo) -> tresult {
        let count = programs().len() as i32;
        let info = ProgramListInfo { id: LIST_ID, name: wide("Factory"), programCount: count };
        // SAFETY: the place is a host's.
        unsafe { write_to(place, (index == 0).then_some(info)) }
    }

    unsafe fn getProgramName(
        &self,
        list: ProgramListID,
        number: i32,
        place: *mut String128,
    ) -> tresult {
        let preset = programs().get(number as usize).filter(|_| list == LIST_ID);
        // SAFETY: the place is a host's.
        unsafe { write_to(place, preset.map(|preset| wide(&preset.about.name))) }
    }

    unsafe fn getProgramInfo(
        &self,
        _: ProgramListID,
        _: i32,
        _: Vst::CString,
        _: *mut String128,
    ) -> tresult {
        kResultFalse
    }

    unsafe fn hasProgramPitchNames(&self, _: ProgramListID, _: i32) -> tresult {
        kResultFalse
    }

    /// By this a host finds the program parameter for a MIDI channel's program changes.
    unsafe fn getUnitByBus(
        &self,
        media: MediaType,
        way: BusDirection,
        bus: i32,
        _: i32,
        place: *mut UnitID,
    ) -> tresult {
        let notes = (MediaTypes_::kEvent as MediaType, BusDirections_::kInput as BusDirection, 0);
        // SAFETY: the place is a host's.
        if (media, way, bus) == notes {
            unsafe { write_to(place, Some(kRootUnitId)) }
        } else {
            kResultFalse
        }
    }

    pass_on! {
        fn getProgramPitchName(
            list: ProgramListID, program: i32, key: i16, name: *mut String128
        ) -> tresult;
        fn getSelectedUnit() -> UnitID;
        fn selectUnit(unit: UnitID) -> tresult;
        fn setUnitProgramData(list: i32, program: i32, data: *mut IBStream) -> tresult;
    }
}
