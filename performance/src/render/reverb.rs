//! Kiwi's parallel reverb. The sound is cut into segments, each is reverberated by itself, and its
//! ringing is added to those that follow.
//!
//! The cuts depend on the settings alone, so any number of threads gives the same bits.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, TryRecvError, channel};

use patchpoint_engine::effects::{Reverb, ReverbSettings};
use patchpoint_engine::orchestra::TICK;
use rayon::Yield;

use super::{Result, from_tick, to_tick};
use crate::sink::Frame;

/// Ringing is followed for this many decay times, which is 120 dB.
const RING_DECAYS: f32 = 2.0;
/// The diffusers take this long to fall as far, however short the decay is.
const DIFFUSER_SECONDS: f32 = 0.7;
/// Ringing is work done twice, so a segment is this many times as long, within a limit.
const SEGMENT_RINGS: usize = 2;
const MAX_SEGMENT_FRAMES: usize = 1 << 20;
const MAX_BUFFER_BYTES: usize = 160 << 20;

/// A reverberator with the room for one segment and its ringing.
struct Segment {
    reverb: Reverb,
    frames: Vec<Frame>,
}

impl Segment {
    fn run(&mut self, settings: ReverbSettings, ring_frames: usize) {
        let input_ticks = self.frames.len().div_ceil(TICK);
        self.frames.resize(input_ticks * TICK + ring_frames, [0.0; 2]);
        self.reverb.clear();
        let mut is_ringing = false;
        for frames in self.frames.as_chunks_mut().0 {
            if *frames == [[0.0; 2]; TICK] && !is_ringing {
                continue;
            }
            let mut tick = to_tick(frames);
            self.reverb.process(&mut tick, settings);
            *frames = from_tick(&tick);
            is_ringing = !self.reverb.is_silent();
        }
    }
}

pub(super) struct SegmentedReverb {
    settings: ReverbSettings,
    segment_frames: usize,
    ring_frames: usize,
    filling: Option<Segment>,
    spare: Vec<Segment>,
    /// The oldest first.
    running: VecDeque<Receiver<Segment>>,
    /// The ringing of the segments that have been handed on.
    carried: Vec<Frame>,
}

impl SegmentedReverb {
    /// Runs its segments on the thread pool that it is called in.
    pub fn new(rate_hz: u32, settings: ReverbSettings) -> Self {
        let decay_seconds = settings.decay_seconds.clamp(0.2, 20.0);
        let seconds = RING_DECAYS * decay_seconds + settings.predelay_seconds.clamp(0.0, 0.25);
        let ring_frames =
            (((seconds + DIFFUSER_SECONDS) * rate_hz as f32) as usize).next_multiple_of(TICK);
        let segment_frames = (SEGMENT_RINGS * ring_frames).min(MAX_SEGMENT_FRAMES);
        let buffer_frames = segment_frames + ring_frames;
        // One segment fills and one waits, so that no thread has to.
        let affordable = MAX_BUFFER_BYTES / (buffer_frames * size_of::<Frame>());
        let segments = (rayon::current_num_threads() + 2).min(affordable.max(2));
        // Ones touch the pages now, so that a long piece takes no more memory than a short one.
        let segment = |_| Segment {
            reverb: Reverb::new(rate_hz as f32),
            frames: vec![[1.0; 2]; buffer_frames],
        };
        let mut carried = vec![[1.0; 2]; ring_frames];
        carried.clear();
        Self {
            settings,
            segment_frames,
            ring_frames,
            filling: None,
            spare: (0..segments).map(segment).collect(),
            running: VecDeque::new(),
            carried,
        }
    }

    /// Takes more sound, and hands `deliver` whatever is ready, in whole ticks.
    pub fn push(
        &mut self,
        mut frames: &[Frame],
        deliver: &mut impl FnMut(&mut [Frame]) -> Result<()>,
    ) -> Result<()> {
        while !frames.is_empty() {
            let mut segment = match self.filling.take() {
                Some(segment) => segment,
                None => self.empty_segment(deliver)?,
            };
            let (now, later) =
                frames.split_at(frames.len().min(self.segment_frames - segment.frames.len()));
            segment.frames.extend_from_slice(now);
            frames = later;
            if segment.frames.len() == self.segment_frames {
                self.launch(segment);
            } else {
                self.filling = Some(segment);
            }
        }
        Ok(())
    }

    /// Hands `deliver` all that is left, and the last ringing.
    pub fn finish(mut self, deliver: &mut impl FnMut(&mut [Frame]) -> Result<()>) -> Result<()> {
        if let Some(segment) = self.filling.take() {
            self.launch(segment);
        }
        while !self.running.is_empty() {
            self.hand_on(deliver)?;
        }
        deliver(&mut self.carried)
    }

    fn empty_segment(
        &mut self,
        deliver: &mut impl FnMut(&mut [Frame]) -> Result<()>,
    ) -> Result<Segment> {
        loop {
            if let Some(mut segment) = self.spare.pop() {
                segment.frames.clear();
                return Ok(segment);
            }
            self.hand_on(deliver)?;
        }
    }

    fn launch(&mut self, mut segment: Segment) {
        let Self { settings, ring_frames, .. } = *self;
        let (sender, receiver) = channel();
        self.running.push_back(receiver);
        rayon::spawn_fifo(move || {
            segment.run(settings, ring_frames);
            // After a failure or an interruption nobody is waiting.
            let _ = sender.send(segment);
        });
    }

    /// Waits for the oldest segment, working on any other task meanwhile.
    fn hand_on(&mut self, deliver: &mut impl FnMut(&mut [Frame]) -> Result<()>) -> Result<()> {
        let Some(receiver) = self.running.pop_front() else { return Ok(()) };
        let mut segment = loop {
            match receiver.try_recv() {
                Ok(segment) => break segment,
                Err(TryRecvError::Empty) if rayon::yield_now() == Some(Yield::Executed) => {}
                Err(_) => break receiver.recv().expect("a task always sends its segment back"),
            }
        };
        let samples = segment.frames.as_flattened_mut().iter_mut();
        samples.zip(self.carried.as_flattened()).for_each(|(sample, ringing)| *sample += ringing);
        let own_frames = segment.frames.len() - self.ring_frames;
        let (own, ringing) = segment.frames.split_at_mut(own_frames);
        self.carried.clear();
        self.carried.extend_from_slice(ringing);
        deliver(own)?;
        self.spare.push(segment);
        Ok(())
    }
}
