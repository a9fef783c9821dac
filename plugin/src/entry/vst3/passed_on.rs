//! The component's interfaces that are wholly the framework's.

use vst3::Steinberg::Vst::ChannelContext::IInfoListenerTrait;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::component::Component;

impl IPluginBaseTrait for Component {
    pass_on! {
        fn initialize(host: *mut FUnknown) -> tresult;
        fn terminate() -> tresult;
    }
}

impl IInfoListenerTrait for Component {
    pass_on! { fn setChannelContextInfos(list: *mut IAttributeList) -> tresult; }
}

impl IMidiMappingTrait for Component {
    pass_on! {
        fn getMidiControllerAssignment(
            bus: i32, channel: i16, controller: CtrlNumber, id: *mut ParamID
        ) -> tresult;
    }
}

impl INoteExpressionControllerTrait for Component {
    pass_on! {
        fn getNoteExpressionCount(bus: i32, channel: i16) -> i32;
        fn getNoteExpressionInfo(
            bus: i32, channel: i16, index: i32, info: *mut NoteExpressionTypeInfo
        ) -> tresult;
        fn getNoteExpressionStringByValue(
            bus: i32, channel: i16, id: NoteExpressionTypeID, travel: f64, text: *mut String128
        ) -> tresult;
        fn getNoteExpressionValueByString(
            bus: i32, channel: i16, id: NoteExpressionTypeID, text: *const TChar, travel: *mut f64
        ) -> tresult;
    }
}

impl IProcessContextRequirementsTrait for Component {
    pass_on! { fn getProcessContextRequirements() -> u32; }
}

impl IUnitInfoTrait for Component {
    pass_on! {
        fn getUnitCount() -> i32;
        fn getUnitInfo(index: i32, info: *mut UnitInfo) -> tresult;
        fn getProgramListCount() -> i32;
        fn getProgramListInfo(index: i32, info: *mut ProgramListInfo) -> tresult;
        fn getProgramName(list: ProgramListID, program: i32, name: *mut String128) -> tresult;
        fn getProgramInfo(
            list: ProgramListID, program: i32, attribute: Vst::CString, value: *mut String128
        ) -> tresult;
        fn hasProgramPitchNames(list: ProgramListID, program: i32) -> tresult;
        fn getProgramPitchName(
            list: ProgramListID, program: i32, key: i16, name: *mut String128
        ) -> tresult;
        fn getSelectedUnit() -> UnitID;
        fn selectUnit(unit: UnitID) -> tresult;
        fn getUnitByBus(
            media: MediaType, way: BusDirection, bus: i32, channel: i32, unit: *mut UnitID
        ) -> tresult;
        fn setUnitProgramData(list: i32, program: i32, data: *mut IBStream) -> tresult;
    }
}
