//! Patchpoint as a CLAP and VST3 instrument, and as a standalone.
//!
//! A host comes in by `entry`. On the audio thread, `audio_side` owns the
//! [`Synth`](patchpoint_engine::Synth), and `guard` enforces that it never allocates. Single
//! `parameters` reach it as atomics that the host sets, and all else through the queues of `link`. The
//! `editor` sees neither: it works on a `proxy`, which mirrors the sound, tells the host of gestures and
//! keeps the undo history. What the threads have in common is `shared`, and `state` is how a project
//! stores it.

mod audio_side;
mod editor;
mod entry;
mod events;
mod guard;
mod learn;
mod link;
mod parameters;
mod project;
mod proxy;
mod shared;
#[cfg(feature = "standalone")]
mod standalone;
mod state;

use std::num::NonZeroU32;
use std::sync::Arc;

use nice_plug::prelude::*;
use patchpoint_engine::LATENCY_SAMPLES;
use patchpoint_engine::sound::Param as Id;

use audio_side::AudioSide;
use entry::{Handle, worker};
use proxy::Proxy;
use shared::Shared;
#[cfg(feature = "standalone")]
#[doc(hidden)]
pub use standalone::main as standalone_main;

const MAX_NOTES: u32 = 256;

/// The two sides of a new instance.
fn instance() -> (AudioSide, Proxy) {
    let (audio_end, editor_end, outbox) = link::link();
    let shared = Arc::new(Shared::new(outbox));
    (AudioSide::new(shared.clone(), audio_end), Proxy::new(shared, editor_end))
}

struct Patchpoint {
    handle: Arc<Handle>,
    audio_side: AudioSide,
    /// Until the editor takes it.
    proxy: Option<Proxy>,
}

impl Default for Patchpoint {
    fn default() -> Self {
        let (audio_side, proxy) = instance();
        Self { handle: Handle::new(proxy.shared().clone()), audio_side, proxy: Some(proxy) }
    }
}

impl Plugin for Patchpoint {
    const NAME: &'static str = "Patchpoint";
    const VENDOR: &'static str = "Patchpoint";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[AudioIOLayout {
        main_input_channels: None,
        main_output_channels: NonZeroU32::new(2),
        ..AudioIOLayout::const_default()
    }];
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    const INPUT_EVENT_CAPACITY: usize = events::MAX_IN_BLOCK;

    type Editor = editor::Embedded;
    type SysExMessage = ();
    type BackgroundTask = worker::Retirement;

    fn params(&self) -> Arc<dyn Params> {
        self.handle.shared.clone()
    }

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        Box::new(worker::Retirement::end_thread)
    }

    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        worker::offer(&executor);
        self.proxy.take().map(editor::Embedded::new)
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        context.set_latency_samples(LATENCY_SAMPLES as u32);
        context.set_current_voice_capacity(MAX_NOTES);
        let is_active =
            self.audio_side.activate(config.sample_rate, config.max_buffer_size as usize);
        self.handle.set_active(is_active);
        is_active
    }

    fn reset(&mut self) {
        guard::without_allocation(|| self.audio_side.reset());
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let [left, right] = buffer.as_slice() else { return ProcessStatus::KeepAlive };
        let samples = if self.handle.is_standing_in() { 0 } else { left.len() };
        guard::without_allocation(|| {
            let (transport, is_vst3) =
                (context.transport(), context.plugin_api() == PluginApi::Vst3);
            if let Some(bpm) = transport.tempo {
                self.audio_side.set_tempo(bpm, transport.pos_beats().filter(|_| transport.playing));
            }
            let events = std::iter::from_fn(|| context.next_event()).filter_map(events::translate);
            self.audio_side.process(&mut left[..samples], &mut right[..samples], events, is_vst3);
            let last_sample = samples.saturating_sub(1) as u32;
            self.audio_side.take_ended(|name| {
                // A host with no room for it, or no use, only misses a hint.
                let _ =
                    (!is_vst3).then(|| context.try_send_event(events::note_end(name, last_sample)));
            });
        });
        ProcessStatus::KeepAlive
    }

    fn deactivate(&mut self) {
        self.handle.set_active(false);
        self.audio_side.deactivate();
    }
}

impl ClapPlugin for Patchpoint {
    const CLAP_ID: &'static str = "org.patchpoint.patchpoint";
    const CLAP_DESCRIPTION: Option<&'static str> =
        Some("The NeXT Music Kit's synthesizer, on emulated DSP56001s");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::Instrument, ClapFeature::Synthesizer, ClapFeature::Stereo];
    const CLAP_POLY_MODULATION_CONFIG: Option<PolyModulationConfig> = Some(PolyModulationConfig {
        max_voice_capacity: MAX_NOTES,
        supports_overlapping_voices: true,
    });

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        context.add_section("Patchpoint", |section| {
            let main = [
                Id::Macro1,
                Id::Macro2,
                Id::Macro3,
                Id::Macro4,
                Id::Cutoff,
                Id::Resonance,
                Id::Reverb,
                Id::Volume,
            ];
            section.add_page("Main", |page| {
                main.into_iter().for_each(|id| self.handle.shared.parameters.add_to(page, id))
            });
            for group in Id::ALL.chunk_by(|one, other| one.spec().group == other.spec().group) {
                section.add_page(group[0].spec().group, |page| {
                    group.iter().for_each(|&id| self.handle.shared.parameters.add_to(page, id))
                });
            }
        });
    }
}

impl Vst3Plugin for Patchpoint {
    const VST3_CLASS_ID: [u8; 16] = *b"Patchpoint-56001";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth, Vst3SubCategory::Stereo];
}
