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
mod guard;
mod learn;
mod link;
mod mts_esp;
mod parameters;
mod program;
mod project;
mod proxy;
mod shared;
#[cfg(feature = "standalone")]
mod standalone;
mod state;

use std::num::NonZeroU32;
use std::sync::Arc;

use nice_plug::prelude::*;
use patchpoint_engine::sound::Param as Id;

use audio_side::AudioSide;
use entry::{Handle, worker};
use proxy::Proxy;
use shared::Shared;
#[cfg(feature = "standalone")]
#[doc(hidden)]
pub use standalone::main as standalone_main;

/// The two sides of a new instance.
fn instance() -> (AudioSide, Proxy) {
    // The audio thread must not be the first to ask for these, which reads them.
    patchpoint_presets::programs();
    let (audio_end, editor_end, project_end) = link::link();
    let shared = Arc::new(Shared::new(project_end));
    (AudioSide::new(shared.clone(), audio_end), Proxy::new(shared, editor_end))
}

/// What the framework knows as the plugin: its parameters and its editor.
struct Patchpoint {
    handle: Arc<Handle>,
    /// Until the editor takes it.
    proxy: Option<Proxy>,
}

impl Default for Patchpoint {
    fn default() -> Self {
        let (audio_side, proxy) = instance();
        Self { handle: Handle::new(proxy.shared().clone(), audio_side), proxy: Some(proxy) }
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

    /// The entry points never call it. They hand a host's blocks to the audio side themselves.
    fn process(
        &mut self,
        _: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        _: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        ProcessStatus::Error("the framework does not process")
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
    const VST3_CLASS_ID: [u8; 16] = patchpoint_presets::VST3_CLASS_ID;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth, Vst3SubCategory::Stereo];
}
