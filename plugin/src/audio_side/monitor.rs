//! Feeds the meters and the scope, and wakes the editor only while there is something to see.

use std::sync::atomic::Ordering::Relaxed;

use patchpoint_engine::{Ensemble, Event};
use rtrb::Producer;

use crate::link::{Meters, SCOPE_SAMPLES};

const FRAMES_PER_SECOND: f32 = 30.0;

pub struct Monitor {
    frame_samples: usize,
    /// Since the editor was last woken.
    unseen_samples: usize,
    /// Until the last sound has left the scope.
    lingering_samples: usize,
}

pub fn clear(meters: &Meters) {
    meters.voices.store(0, Relaxed);
    meters.set_keys(0);
    centre_wheels(meters);
    meters.announce();
}

fn centre_wheels(meters: &Meters) {
    meters.bend.store(0.0, Relaxed);
    meters.wheel.store(0.0, Relaxed);
}

impl Monitor {
    pub fn new(sample_rate_hz: f32, meters: &Meters) -> Self {
        meters.sample_rate_hz.store(sample_rate_hz, Relaxed);
        let frame_samples = (sample_rate_hz / FRAMES_PER_SECOND) as usize;
        Self { frame_samples, unseen_samples: 0, lingering_samples: 0 }
    }

    pub fn see(&mut self, event: Event, meters: &Meters) {
        match event {
            Event::Bend(_, bend) => meters.bend.store(bend, Relaxed),
            Event::Control { number: 1, value, .. } => {
                meters.wheel.store(f32::from(value) / 127.0, Relaxed)
            }
            Event::Control { number: 121, .. } | Event::Panic => centre_wheels(meters),
            _ => {}
        }
        self.lingering_samples = SCOPE_SAMPLES;
    }

    pub fn show(
        &mut self,
        block: [&[f32]; 2],
        ensemble: &Ensemble,
        meters: &Meters,
        scope: &mut Producer<f32>,
    ) {
        if !meters.is_watched() {
            // An editor that opens has to catch up.
            self.lingering_samples = SCOPE_SAMPLES;
            return;
        }
        let peaks = block.map(|side| side.iter().fold(0.0_f32, |peak, x| peak.max(x.abs())));
        let (voices, samples) = (ensemble.voice_counts().sounding, block[0].len());
        if voices > 0 || peaks != [0.0; 2] {
            self.lingering_samples = SCOPE_SAMPLES + samples;
        } else if self.lingering_samples == 0 {
            return;
        }
        self.lingering_samples = self.lingering_samples.saturating_sub(samples);
        for (meter, peak) in meters.peaks.iter().zip(peaks) {
            meter.fetch_max(peak, Relaxed);
        }
        // What an editor that has fallen behind has no room for is left out.
        if let Ok(chunk) = scope.write_chunk_uninit(samples.min(scope.slots())) {
            chunk.fill_from_iter(block[0].iter().zip(block[1]).map(|(l, r)| 0.5 * (l + r)));
        }
        self.unseen_samples += samples;
        if self.unseen_samples >= self.frame_samples || self.lingering_samples == 0 {
            self.unseen_samples = 0;
            meters.voices.store(voices, Relaxed);
            meters.set_keys(ensemble.keys_down());
            meters.announce();
        }
    }
}
