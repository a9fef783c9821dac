//! An instance as a VST3 host sees it: the interfaces in which some method is our own.

use std::io::{Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use nice_plug::wrapper::vst3::Wrapper;
use vst3::Steinberg::Vst::ChannelContext::IInfoListener;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper};

use super::events::Events;
use super::stream::Stream;
use crate::entry::{Handle, stereo};
use crate::{Patchpoint, state};

pub struct Component {
    pub wrapped: Wrapper<Patchpoint>,
    handle: Arc<Handle>,
    events: ComWrapper<Events>,
    /// The framework aborts if it is to process before this.
    is_set_up: AtomicBool,
}

impl Class for Component {
    type Interfaces = (
        IComponent,
        IAudioProcessor,
        IEditController,
        IInfoListener,
        IMidiMapping,
        INoteExpressionController,
        IProcessContextRequirements,
        IUnitInfo,
    );
}

impl Component {
    pub fn new() -> Option<Self> {
        let wrapped = Wrapper::new();
        let (handle, events) = (Handle::take_newest()?, ComWrapper::new(Events::default()));
        Some(Self { wrapped, handle, events, is_set_up: false.into() })
    }
}

fn verdict(has_worked: bool) -> tresult {
    if has_worked { kResultOk } else { kResultFalse }
}

impl IComponentTrait for Component {
    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host's stream is valid for this call.
        let Some(stream) = (unsafe { Stream::new(stream) }) else { return kInvalidArgument };
        verdict(match stream.remaining_bytes() {
            Some(length_bytes) => state::receive(&self.handle.shared, stream, length_bytes),
            None => {
                let mut bytes = Vec::new();
                let _ = stream.take(state::MAX_BYTES as u64 + 1).read_to_end(&mut bytes);
                state::receive(&self.handle.shared, &bytes[..], bytes.len() as u64)
            }
        })
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host's stream is valid for this call.
        let Some(mut stream) = (unsafe { Stream::new(stream) }) else { return kInvalidArgument };
        verdict(stream.write_all(state::save(&self.handle.shared).as_bytes()).is_ok())
    }

    pass_on! {
        fn getControllerClassId(id: *mut TUID) -> tresult;
        fn setIoMode(mode: IoMode) -> tresult;
        fn getBusCount(media: MediaType, way: BusDirection) -> i32;
        fn getBusInfo(media: MediaType, way: BusDirection, bus: i32, info: *mut BusInfo) -> tresult;
        fn getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        fn activateBus(media: MediaType, way: BusDirection, bus: i32, is_on: TBool) -> tresult;
        fn setActive(is_on: TBool) -> tresult;
    }
}

impl IAudioProcessorTrait for Component {
    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host's promises to this method are those that the other needs.
        let result = unsafe { self.wrapped.setupProcessing(setup) };
        self.is_set_up.fetch_or(result == kResultOk, Ordering::Release);
        result
    }

    unsafe fn process(&self, block: *mut ProcessData) -> tresult {
        // SAFETY: all that the host's block points to is valid for this call, and so is what replaces it.
        unsafe {
            let Some(&block) = block.as_ref() else { return kInvalidArgument };
            if !self.is_set_up.load(Ordering::Acquire) {
                return kNotInitialized;
            }
            let block = ProcessData {
                inputEvents: Events::around(&self.events, block.inputEvents),
                ..block
            };
            if !self.handle.is_active() {
                // No note sounds, so only the parameters matter.
                return self.wrapped.process(&mut ProcessData { numSamples: 0, ..block });
            }
            let has_output = block.numSamples > 0 && block.numOutputs > 0;
            let bus = if has_output { block.outputs.as_mut() } else { None };
            let output = bus.and_then(|bus| {
                bus.silenceFlags = 0;
                stereo(bus.__field0.channelBuffers32, bus.numChannels.max(0) as u32)
            });
            self.handle.process(output, block.numSamples.max(0) as u32, |mut channels, samples| {
                let mut bus = AudioBusBuffers {
                    numChannels: 2,
                    silenceFlags: 0,
                    __field0: AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() },
                };
                let mut block = ProcessData {
                    numSamples: samples as i32,
                    numOutputs: 1,
                    outputs: &mut bus,
                    ..block
                };
                self.wrapped.process(&mut block)
            })
        }
    }

    pass_on! {
        fn setBusArrangements(
            inputs: *mut SpeakerArrangement, input_count: i32,
            outputs: *mut SpeakerArrangement, output_count: i32
        ) -> tresult;
        fn getBusArrangement(way: BusDirection, bus: i32, place: *mut SpeakerArrangement) -> tresult;
        fn canProcessSampleSize(size: i32) -> tresult;
        fn getLatencySamples() -> u32;
        fn setProcessing(is_on: TBool) -> tresult;
        fn getTailSamples() -> u32;
    }
}

impl IEditControllerTrait for Component {
    unsafe fn createView(&self, name: FIDString) -> *mut IPlugView {
        // SAFETY: the name is the host's, and the view comes with a reference for its taker.
        let view = unsafe { ComPtr::from_raw(self.wrapped.createView(name)) };
        #[cfg(target_os = "linux")]
        let view = view.and_then(super::view::around);
        view.map_or(std::ptr::null_mut(), ComPtr::into_raw)
    }

    // The component's state is all that there is.
    unsafe fn setState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    pass_on! {
        fn setComponentState(stream: *mut IBStream) -> tresult;
        fn getParameterCount() -> i32;
        fn getParameterInfo(index: i32, info: *mut ParameterInfo) -> tresult;
        fn getParamStringByValue(id: ParamID, travel: f64, text: *mut String128) -> tresult;
        fn getParamValueByString(id: ParamID, text: *mut TChar, travel: *mut f64) -> tresult;
        fn normalizedParamToPlain(id: ParamID, travel: f64) -> f64;
        fn plainParamToNormalized(id: ParamID, value: f64) -> f64;
        fn getParamNormalized(id: ParamID) -> f64;
        fn setParamNormalized(id: ParamID, travel: f64) -> tresult;
        fn setComponentHandler(handler: *mut IComponentHandler) -> tresult;
    }
}

#[test]
fn a_block_before_set_up_or_activation_does_no_harm() {
    let (component, mut sides) = (Component::new().unwrap(), [[2.0_f32; 8]; 2]);
    let mut channels = sides.each_mut().map(|side| side.as_mut_ptr());
    // SAFETY: zeros are valid for each of these, and the buffers outlive the calls.
    let results = unsafe {
        let mut bus = AudioBusBuffers { numChannels: 2, ..std::mem::zeroed() };
        bus.__field0.channelBuffers32 = channels.as_mut_ptr();
        let mut block =
            ProcessData { numSamples: 8, numOutputs: 1, outputs: &mut bus, ..std::mem::zeroed() };
        let mut setup =
            ProcessSetup { maxSamplesPerBlock: 8, sampleRate: 48e3, ..std::mem::zeroed() };
        [
            component.process(&mut block),
            component.setupProcessing(&mut setup),
            component.process(&mut block),
        ]
    };
    assert_eq!((results, sides), ([kNotInitialized, kResultOk, kResultOk], [[2.0; 8]; 2]));
}
