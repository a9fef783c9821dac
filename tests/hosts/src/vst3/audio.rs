//! The VST3 host's audio thread.

use std::ptr::null_mut;

use anyhow::Result;
use vst3::Steinberg::Vst::*;
use vst3::{ComPtr, ComWrapper};

use super::block::{Block, Controllers};
use super::handler::Handler;
use super::lists::{Changes, Events, Points};
use super::{check, pointer};
use crate::{Audio, Message, Report, Tuning};

pub struct Vst3Audio {
    pub processor: ComPtr<IAudioProcessor>,
    pub handler: ComWrapper<Handler>,
    pub controllers: Controllers,
    pub is_asleep: bool,
    /// Those that wait for the next block.
    pub tunings: Vec<Tuning>,
}

impl Audio for Vst3Audio {
    fn process_into(
        &mut self,
        channels: &mut [Vec<f32>],
        samples: usize,
        messages: &[(usize, Message)],
    ) -> Result<()> {
        let edits = self.handler.take_edits().into_iter();
        let edits = edits.map(|(id, travel)| (0, Message::Value(id, travel)));
        let mut block = Block::default();
        for tuning in self.tunings.drain(..) {
            block.tune(tuning);
        }
        for (sample, message) in edits.chain(messages.iter().copied()) {
            block.add(sample as i32, message, &self.controllers);
        }
        let queues = block
            .changes
            .into_iter()
            .map(|(id, points)| ComWrapper::new(Points(id, points.into())));
        let changes = ComWrapper::new(Changes(Vec::from_iter(queues).into()));
        let sent = ComWrapper::new(Changes::default());
        let events = ComWrapper::new(Events(block.events));

        let mut channels: Vec<_> =
            channels.iter_mut().map(|channel| channel[..samples].as_mut_ptr()).collect();
        let mut output = AudioBusBuffers {
            numChannels: channels.len() as i32,
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() },
        };
        let mut data = ProcessData {
            processMode: ProcessModes_::kRealtime as _,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as _,
            numSamples: samples as i32,
            numInputs: 0,
            numOutputs: 1,
            inputs: null_mut(),
            outputs: &mut output,
            inputParameterChanges: pointer(&changes),
            outputParameterChanges: pointer(&sent),
            inputEvents: pointer(&events),
            outputEvents: null_mut(),
            processContext: block.context.as_mut().map_or(null_mut(), std::ptr::from_mut),
        };
        // SAFETY: all that `data` points to outlives the call.
        check(unsafe { self.processor.process(&mut data) }, "process")?;
        self.is_asleep = output.silenceFlags == 0b11;
        for queue in sent.0.take() {
            for (_, travel) in queue.1.take() {
                self.handler.report(Report::Value(queue.0, travel));
            }
        }
        Ok(())
    }

    fn tune(&mut self, tuning: Tuning) -> Result<()> {
        self.tunings.push(tuning);
        Ok(())
    }

    fn is_asleep(&self) -> bool {
        self.is_asleep
    }

    fn reset(&mut self) {
        // SAFETY: the plugin is active. Stopping and starting is VST3's reset.
        unsafe {
            self.processor.setProcessing(0);
            self.processor.setProcessing(1);
        }
    }
}
