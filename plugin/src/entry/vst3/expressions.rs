//! The note expressions, and what their values from 0 to 1 stand for.

use patchpoint_engine::Expression;
use vst3::Steinberg::Vst::NoteExpressionTypeIDs_::*;
use vst3::Steinberg::Vst::NoteExpressionTypeInfo_::NoteExpressionTypeFlags_::kIsBipolar;
use vst3::Steinberg::Vst::PhysicalUITypeIDs_::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::component::Component;
use super::text::{narrow, wide};
use super::write_to;

/// VST3 has none of its own for it.
const PRESSURE_ID: NoteExpressionTypeID = kCustomStart;

pub struct Kind {
    id: NoteExpressionTypeID,
    name: &'static str,
    unit: &'static str,
    pub expression: Expression,
    /// The engine's values at 0 and at 1, and for a note that has been given none.
    range: [f64; 2],
    default: f64,
}

const fn share(id: NoteExpressionTypeID, name: &'static str, expression: Expression) -> Kind {
    Kind { id, name, unit: "", expression, range: [0.0, 1.0], default: 0.0 }
}

static KINDS: [Kind; 7] = [
    Kind { range: [0.0, 4.0], default: 1.0, ..share(kVolumeTypeID, "Volume", Expression::Volume) },
    Kind { range: [-1.0, 1.0], ..share(kPanTypeID, "Pan", Expression::Pan) },
    Kind {
        range: [-120.0, 120.0],
        unit: "st",
        ..share(kTuningTypeID, "Tuning", Expression::Tuning)
    },
    share(kVibratoTypeID, "Vibrato", Expression::Vibrato),
    share(kExpressionTypeID, "Expression", Expression::Breath),
    share(kBrightnessTypeID, "Brightness", Expression::Brightness),
    share(PRESSURE_ID, "Pressure", Expression::Pressure),
];

impl Kind {
    pub fn with_id(id: NoteExpressionTypeID) -> Option<&'static Self> {
        KINDS.iter().find(|kind| kind.id == id)
    }

    pub fn value_at(&self, travel: f64) -> f64 {
        self.range[0] + travel * (self.range[1] - self.range[0])
    }

    fn travel_of(&self, value: f64) -> f64 {
        ((value - self.range[0]) / (self.range[1] - self.range[0])).clamp(0.0, 1.0)
    }

    fn info(&self) -> NoteExpressionTypeInfo {
        NoteExpressionTypeInfo {
            typeId: self.id,
            title: wide(self.name),
            shortTitle: wide(self.name),
            units: wide(self.unit),
            unitId: kNoParentUnitId,
            valueDesc: NoteExpressionValueDescription {
                defaultValue: self.travel_of(self.default),
                minimum: 0.0,
                maximum: 1.0,
                stepCount: 0,
            },
            associatedParameterId: kNoParamId,
            flags: if self.range[0] < 0.0 { kIsBipolar as _ } else { 0 },
        }
    }
}

impl INoteExpressionControllerTrait for Component {
    unsafe fn getNoteExpressionCount(&self, bus: i32, _: i16) -> i32 {
        if bus == 0 { KINDS.len() as i32 } else { 0 }
    }

    unsafe fn getNoteExpressionInfo(
        &self,
        bus: i32,
        _: i16,
        index: i32,
        place: *mut NoteExpressionTypeInfo,
    ) -> tresult {
        let kind = KINDS.get(index as usize).filter(|_| bus == 0);
        // SAFETY: the place is a host's.
        unsafe { write_to(place, kind.map(Kind::info)) }
    }

    unsafe fn getNoteExpressionStringByValue(
        &self,
        _: i32,
        _: i16,
        id: NoteExpressionTypeID,
        travel: f64,
        place: *mut String128,
    ) -> tresult {
        let text = Kind::with_id(id).map(|kind| wide(&format!("{:.2}", kind.value_at(travel))));
        // SAFETY: the place is a host's.
        unsafe { write_to(place, text) }
    }

    unsafe fn getNoteExpressionValueByString(
        &self,
        _: i32,
        _: i16,
        id: NoteExpressionTypeID,
        text: *const TChar,
        place: *mut f64,
    ) -> tresult {
        // SAFETY: the text and the place are a host's.
        unsafe {
            let value = narrow(text).and_then(|text| text.trim().parse::<f64>().ok());
            let typed = Kind::with_id(id).zip(value.filter(|value| value.is_finite()));
            write_to(place, typed.map(|(kind, value)| kind.travel_of(value)))
        }
    }
}

impl INoteExpressionPhysicalUIMappingTrait for Component {
    /// By this a host sends an MPE controller's three dimensions as expressions.
    unsafe fn getPhysicalUIMapping(
        &self,
        bus: i32,
        _: i16,
        list: *mut PhysicalUIMapList,
    ) -> tresult {
        let dimensions = [
            (kPUIXMovement, kTuningTypeID),
            (kPUIYMovement, kBrightnessTypeID),
            (kPUIPressure, PRESSURE_ID),
        ];
        // SAFETY: the host's list is as long as it says.
        let entries = unsafe {
            let list = list.as_ref().filter(|_| bus == 0);
            list.and_then(|list| {
                std::ptr::slice_from_raw_parts_mut(list.map, list.count as usize).as_mut()
            })
        };
        let Some(entries) = entries else { return kResultFalse };
        for entry in entries {
            let known = dimensions
                .iter()
                .find(|(own, _)| *own == entry.physicalUITypeID as PhysicalUITypeIDs);
            entry.noteExpressionTypeID = known.map_or(kInvalidTypeID, |&(_, id)| id);
        }
        kResultOk
    }
}
