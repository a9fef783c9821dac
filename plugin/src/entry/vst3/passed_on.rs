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

impl IProcessContextRequirementsTrait for Component {
    pass_on! { fn getProcessContextRequirements() -> u32; }
}
