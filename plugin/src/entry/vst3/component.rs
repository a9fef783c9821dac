//! An instance as a VST3 host sees it, and its interfaces for state and audio.

use std::io::{Read, Write};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::thread::ThreadId;

use nice_plug::wrapper::vst3::Wrapper;
use patchpoint_engine::LATENCY_SAMPLES;
use patchpoint_engine::sound::Param;
use vst3::Steinberg::Vst::ChannelContext::IInfoListener;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComRef};

use super::stream::Stream;
use super::targets::{MidiValues, PROGRAM_ID, ids_of};
use super::{changes, events, programs};
use crate::audio_side::{AudioSide, Report};
use crate::entry::ids::Ids;
use crate::entry::{Handle, Stereo, fill, stereo};
use crate::{Patchpoint, state};

pub struct Component {
    pub wrapped: Wrapper<Patchpoint>,
    pub handle: Arc<Handle>,
    pub ids: Ids,
    pub midi_values: MidiValues,
    pub main_thread: ThreadId,
    /// It is 0 until the host has set processing up.
    max_block_samples: AtomicUsize,
    /// The program that the host knows of.
    told_program: AtomicUsize,
    /// Whether the host has chosen a program, and has yet to hear what that does to the parameters.
    pub has_untold_values: AtomicBool,
}

impl Class for Component {
    type Interfaces = (
        IComponent,
        IAudioProcessor,
        IEditController,
        IInfoListener,
        IMidiMapping,
        INoteExpressionController,
        INoteExpressionPhysicalUIMapping,
        IProcessContextRequirements,
        IUnitInfo,
    );
}

impl Component {
    pub fn new() -> Option<Self> {
        let wrapped = Wrapper::new();
        // SAFETY: it takes only a number. From now on the framework leaves the parameters' values alone.
        unsafe { wrapped.setProcessing(1) };
        Some(Self {
            handle: Handle::take_newest()?,
            ids: ids_of(&wrapped)?,
            wrapped,
            midi_values: MidiValues::default(),
            main_thread: std::thread::current().id(),
            max_block_samples: 0.into(),
            told_program: 0.into(),
            has_untold_values: false.into(),
        })
    }

    /// # Safety
    ///
    /// All that `block` points to must be valid.
    unsafe fn process_block(&self, audio: &mut AudioSide, block: &ProcessData) {
        let samples = block.numSamples.max(0) as usize;
        // SAFETY: the caller vouches for it, but a host need not keep an empty block's buffers valid.
        unsafe {
            if let Some(tempo) = block.processContext.as_ref().and_then(events::tempo) {
                audio.add(0, tempo);
            }
            if let Some(list) = ComRef::from_raw(block.inputParameterChanges) {
                changes::read(list, &self.ids, samples, audio);
            }
            if let Some(list) = ComRef::from_raw(block.inputEvents) {
                events::read(list, audio);
            }
            let has_output = samples > 0 && block.numOutputs > 0 && audio.is_active();
            match if has_output { block.outputs.as_mut() } else { None } {
                Some(bus) => {
                    let count = bus.numChannels.max(0) as u32;
                    let is_silent =
                        fill(audio, stereo(bus.__field0.channelBuffers32, count, samples));
                    bus.silenceFlags = if is_silent && count == 2 { 0b11 } else { 0 };
                }
                None => _ = fill(audio, Stereo::default()),
            }
            self.report(audio, ComRef::from_raw(block.outputParameterChanges));
        }
    }

    fn report(&self, audio: &mut AudioSide, list: Option<ComRef<IParameterChanges>>) {
        if let Some(list) = list.filter(|_| self.has_untold_values.swap(false, Relaxed)) {
            for &param in Param::ALL {
                changes::write(
                    list,
                    self.ids.id(param),
                    0,
                    self.handle.shared.parameters.travel(param).into(),
                );
            }
        }
        audio.take_reports(|sample, report| {
            if let (Some(list), Report::Value(param, travel)) = (list, report) {
                changes::write(list, self.ids.id(param), sample, travel.into());
            }
        });
        let program = self.handle.shared.program.number();
        if let Some(list) = list.filter(|_| self.told_program.swap(program, Relaxed) != program) {
            changes::write(list, PROGRAM_ID, 0, programs::travel_of(program));
        }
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

    unsafe fn setActive(&self, is_on: TBool) -> tresult {
        if is_on == 0 {
            self.handle.deactivate();
            return kResultOk;
        }
        let max_block_samples = self.max_block_samples.load(Relaxed);
        verdict(max_block_samples > 0 && self.handle.activate(max_block_samples))
    }

    pass_on! {
        fn getControllerClassId(id: *mut TUID) -> tresult;
        fn setIoMode(mode: IoMode) -> tresult;
        fn getBusCount(media: MediaType, way: BusDirection) -> i32;
        fn getBusInfo(media: MediaType, way: BusDirection, bus: i32, info: *mut BusInfo) -> tresult;
        fn getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        fn activateBus(media: MediaType, way: BusDirection, bus: i32, is_on: TBool) -> tresult;
    }
}

impl IAudioProcessorTrait for Component {
    unsafe fn setBusArrangements(
        &self,
        _: *mut SpeakerArrangement,
        input_count: i32,
        outputs: *mut SpeakerArrangement,
        output_count: i32,
    ) -> tresult {
        // SAFETY: the host's list is as long as it says.
        let output = if output_count == 1 { unsafe { outputs.as_ref() } } else { None };
        verdict(input_count == 0 && output.is_some_and(|speakers| speakers.count_ones() == 2))
    }

    unsafe fn getLatencySamples(&self) -> u32 {
        LATENCY_SAMPLES as u32
    }

    unsafe fn getTailSamples(&self) -> u32 {
        self.handle.tail_samples()
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host's set-up is valid for this call.
        let Some(setup) = (unsafe { setup.as_ref() }) else { return kInvalidArgument };
        if setup.symbolicSampleSize != SymbolicSampleSizes_::kSample32 as i32 {
            return kResultFalse;
        }
        self.handle.set_sample_rate(setup.sampleRate);
        self.max_block_samples.store(setup.maxSamplesPerBlock.max(1) as usize, Relaxed);
        kResultOk
    }

    /// Stopping and starting is VST3's reset.
    unsafe fn setProcessing(&self, is_on: TBool) -> tresult {
        if is_on != 0 {
            self.handle.on_audio_thread(AudioSide::reset);
        }
        kResultOk
    }

    unsafe fn process(&self, block: *mut ProcessData) -> tresult {
        // SAFETY: all that the host's block points to is valid for this call.
        unsafe {
            let Some(block) = block.as_ref() else { return kInvalidArgument };
            if self.max_block_samples.load(Relaxed) == 0 {
                return kNotInitialized;
            }
            verdict(self.handle.on_audio_thread(|audio| self.process_block(audio, block)).is_some())
        }
    }

    pass_on! {
        fn getBusArrangement(way: BusDirection, bus: i32, place: *mut SpeakerArrangement) -> tresult;
        fn canProcessSampleSize(size: i32) -> tresult;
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
