//! Audio through the system's default output.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{
    BufferSize, Device, ErrorKind, FromSample, SampleFormat, SizedSample, Stream, StreamConfig,
    SupportedBufferSize,
};

use super::player::BorrowedPlayer;

/// About 5 ms. A device's own default can be too long to play with.
const BLOCK_SAMPLES: usize = 256;

pub struct SystemAudio {
    _stream: Stream,
    is_lost: Arc<AtomicBool>,
}

/// Fills a device's frames: the first two channels with ours, or a single one with their mean.
fn fill<T: SizedSample + FromSample<f32>>(
    player: &mut BorrowedPlayer,
    output: &mut [T],
    channels: usize,
) {
    for block in output.chunks_mut(BLOCK_SAMPLES * channels) {
        let [mut left, mut right] = [[0.0; BLOCK_SAMPLES]; 2];
        let samples = block.len() / channels;
        player.play(&mut left[..samples], &mut right[..samples], std::iter::empty());
        for (index, frame) in block.chunks_exact_mut(channels).enumerate() {
            let ours = if channels == 1 {
                [0.5 * (left[index] + right[index]); 2]
            } else {
                [left[index], right[index]]
            };
            for (channel, sample) in frame.iter_mut().enumerate() {
                *sample = T::from_sample(
                    ours.get(channel).map_or(0.0, |sample| sample.clamp(-1.0, 0.999_999)),
                );
            }
        }
    }
}

fn open<T: SizedSample + FromSample<f32>>(
    device: &Device,
    config: StreamConfig,
    mut player: BorrowedPlayer,
) -> Result<SystemAudio, cpal::Error> {
    let (is_lost, channels) = (Arc::<AtomicBool>::default(), usize::from(config.channels).max(1));
    let lost = is_lost.clone();
    let on_error = move |error: cpal::Error| {
        if !matches!(
            error.kind(),
            ErrorKind::Xrun | ErrorKind::RealtimeDenied | ErrorKind::DeviceChanged
        ) {
            lost.store(true, Ordering::Relaxed);
        }
    };
    let stream = device.build_output_stream(
        config,
        move |output: &mut [T], _| fill(&mut player, output, channels),
        on_error,
        None,
    )?;
    stream.play().map(|()| SystemAudio { _stream: stream, is_lost })
}

impl SystemAudio {
    pub fn start(mut player: BorrowedPlayer) -> Result<Self, String> {
        let device = cpal::default_host().default_output_device().ok_or("there is none")?;
        let supported = device.default_output_config().map_err(|error| error.to_string())?;
        let mut config = supported.config();
        if let SupportedBufferSize::Range { min, max } = *supported.buffer_size() {
            config.buffer_size = BufferSize::Fixed((BLOCK_SAMPLES as u32).max(min).min(max));
        }
        player.activate(config.sample_rate)?;
        let opened = match supported.sample_format() {
            SampleFormat::I16 => open::<i16>(&device, config, player),
            SampleFormat::I24 => open::<cpal::I24>(&device, config, player),
            SampleFormat::I32 => open::<i32>(&device, config, player),
            _ => open::<f32>(&device, config, player),
        };
        opened.map_err(|error| error.to_string())
    }

    pub fn is_lost(&self) -> bool {
        self.is_lost.load(Ordering::Relaxed)
    }
}
