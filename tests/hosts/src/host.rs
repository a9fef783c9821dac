//! What a host can do with the plugin, whatever the format.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, bail};
use serde_json::Value;

use crate::clap::ClapPlugin;
use crate::vst3::Vst3Plugin;
use crate::{Message, Notice, Report, Sizes, Tuning};

/// The longest block that an [`Audio`] is given, in samples.
pub const MAX_BLOCK: usize = 4096;

/// The number by which hosts know a parameter.
pub type ParameterId = u32;
/// A width and a height, in pixels.
pub type Size = [u32; 2];
/// The left samples and the right.
pub type Stereo = [Vec<f32>; 2];

/// A kind of bundle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// `Patchpoint.clap`, or the bare library.
    Clap,
    /// `Patchpoint.vst3`.
    Vst3,
}

/// Makes an instance of the plugin in a bundle of either format.
pub fn load(bundle: &Path) -> Result<Box<dyn Plugin>> {
    Ok(if bundle.extension().is_some_and(|extension| extension == "vst3") {
        Box::new(Vst3Plugin::load(bundle)?)
    } else {
        Box::new(ClapPlugin::load(bundle)?)
    })
}

/// An instance, on the thread that made it, which is its main thread.
pub trait Plugin {
    /// The format that it was loaded in.
    fn format(&self) -> Format;
    /// How often any instance of this bundle has used the heap on the audio thread.
    fn audio_allocations(&self) -> u64;
    /// Activates it and starts processing.
    fn activate(&mut self, sample_rate_hz: f64) -> Result<Box<dyn Audio>>;
    /// Stops processing and deactivates it.
    fn deactivate(&mut self, audio: Box<dyn Audio>);
    /// The latency that it reports.
    fn latency_samples(&mut self) -> u32;
    /// The tail that it reports, if the host asks.
    fn tail_samples(&mut self) -> Option<u32> {
        None
    }
    /// Does what it has asked the main thread to do, as a host's event loop would.
    fn idle(&mut self);
    /// What it has told the host since the last call.
    fn take_reports(&mut self) -> Vec<Report>;
    /// What it has asked for since the last call.
    fn take_notices(&mut self) -> Vec<Notice> {
        Vec::new()
    }
    /// Picks a factory preset from the host's own menu.
    fn choose_preset(&mut self, name: &str) -> Result<()> {
        bail!("the host has no menu to pick `{name}` from")
    }

    /// Its state, as a project would hold it.
    fn save(&mut self) -> Result<Vec<u8>>;
    /// Gives it a state.
    fn restore(&mut self, stream: &[u8]) -> Result<()>;

    /// The parameters that a user sees, by name.
    fn parameters(&self) -> &BTreeMap<String, ParameterId>;
    /// Whether the host is to show a parameter as a list of names.
    fn is_list(&self, _id: ParameterId) -> bool {
        false
    }
    /// A parameter's value, from 0 to 1.
    fn travel(&mut self, id: ParameterId) -> Result<f64>;
    /// A parameter's value as the host shows it.
    fn text(&mut self, id: ParameterId) -> Result<String>;
    /// The travel that a user's typing stands for.
    fn typed(&mut self, id: ParameterId, text: &str) -> Result<f64>;

    /// Makes the editor, and returns the size of window that it asks for.
    fn create_editor(&mut self) -> Result<Size>;
    /// Embeds the editor in a window of X11 or of Windows.
    fn show_editor(&mut self, parent: u32) -> Result<()>;
    /// Drags the window's corner to a size, and returns the nearest that the editor accepts.
    fn resize_editor(&mut self, size: Size) -> Result<Size>;
    /// The sizes that the editor asks for, if the host listens.
    fn sizes(&self) -> Option<&Sizes> {
        None
    }
    /// Destroys the editor.
    fn close_editor(&mut self);
}

impl dyn Plugin {
    /// The JSON in its saved state.
    pub fn state(&mut self) -> Result<Value> {
        let stream = self.save()?;
        Ok(serde_json::from_slice(self.format().json_in(&stream))?)
    }

    /// Gives it a state that holds this JSON.
    pub fn set_state(&mut self, state: &Value) -> Result<()> {
        self.restore(&self.format().stream_of(state.to_string().as_bytes()))
    }
}

/// An active instance, for the audio thread.
pub trait Audio: Send {
    /// One block, with any number of output channels. Each message comes with its sample.
    fn process_into(
        &mut self,
        channels: &mut [Vec<f32>],
        samples: usize,
        messages: &[(usize, Message)],
    ) -> Result<()>;
    /// Has it forget its notes and tails.
    fn reset(&mut self);
    /// Stops processing and starts it again.
    fn pause(&mut self) {
        self.reset();
    }
    /// Whether the last block let the host stop: by its status in CLAP, and by its flags in VST3.
    fn is_asleep(&self) -> bool {
        false
    }
    /// Sends this at the start of the next block.
    fn tune(&mut self, tuning: Tuning) -> Result<()> {
        bail!("the host cannot send {tuning:?}")
    }
    /// Gives it values between blocks: by `flush` in CLAP, and by an empty block in VST3.
    fn flush(&mut self, messages: &[(usize, Message)]) -> Result<()> {
        self.process_into(&mut [], 0, messages)
    }

    /// One block in stereo. A sample that the plugin does not write is NaN.
    fn process(&mut self, samples: usize, messages: &[(usize, Message)]) -> Result<Stereo> {
        let mut sides = [vec![f32::NAN; samples], vec![f32::NAN; samples]];
        self.process_into(&mut sides, samples, messages).map(|()| sides)
    }

    /// Plays MIDI messages, each at its sample, in blocks of one size.
    fn play(&mut self, midi: &[(usize, [u8; 3])], samples: usize, block: usize) -> Result<Stereo> {
        let (mut sides, mut midi) = (Stereo::default(), midi.iter().peekable());
        for start in (0..samples).step_by(block) {
            let length = block.min(samples - start);
            let due = std::iter::from_fn(|| midi.next_if(|(sample, _)| *sample < start + length));
            let messages: Vec<_> = due
                .map(|&(sample, bytes)| (sample.saturating_sub(start), Message::Midi(bytes)))
                .collect();
            for (side, block) in sides.iter_mut().zip(self.process(length, &messages)?) {
                side.extend(block);
            }
        }
        Ok(sides)
    }
}

/// The greatest magnitude on either side, which is NaN if any sample is.
pub fn peak(sides: &Stereo) -> f32 {
    sides.iter().flatten().map(|sample| sample.abs()).max_by(f32::total_cmp).unwrap_or(0.0)
}
