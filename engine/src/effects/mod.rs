//! The effects after the mix, in native floating point: chorus, delay, reverb, volume and limiter.
//!
//! They run a tick at a time, so their output does not depend on the host's blocks.

mod chorus;
mod delay;
mod limiter;
mod line;
mod predictor;
mod reverb;
mod room;
mod tail_cut;

use chorus::{Chorus, ChorusSettings};
use delay::{Delay, DelaySettings};
use limiter::Limiter;
use line::Glide;
pub use reverb::{Reverb, ReverbSettings};
use tail_cut::{Step, TailCut};

use crate::orchestra::{StereoTick, TICK};
use crate::sound::{Param, Sound};
use crate::voice::CHIP_FULL_SCALE;

/// A tick of the left channel and of the right, where 1 is full scale.
pub type Frames = [[f32; TICK]; 2];

const VINTAGE_STEPS: f32 = 32_768.0;

/// The settings of all the effects.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct EffectSettings {
    chorus: ChorusSettings,
    delay: DelaySettings,
    reverb: ReverbSettings,
    volume: f32,
    limits: bool,
    vintage: bool,
    cuts_tails: bool,
}

impl EffectSettings {
    /// Those of a sound at a tempo.
    pub fn of(sound: &Sound, tempo_bpm: f64) -> Self {
        let share = |param| sound.share(param) as f32;
        let synced = sound
            .beats(Param::DelaySync)
            .map(|beats| beats * 60.0 / tempo_bpm.clamp(1.0, 10_000.0));
        let fitted = synced.map(|seconds| {
            seconds / (seconds / delay::LONGEST_SECONDS).log2().ceil().max(0.0).exp2()
        });
        Self {
            chorus: ChorusSettings {
                amount: share(Param::Chorus),
                hertz: sound.get(Param::ChorusRate),
                depth: share(Param::ChorusDepth),
            },
            delay: DelaySettings {
                send: share(Param::Delay),
                seconds: fitted.map_or(sound.get(Param::DelayTime), |seconds| seconds as f32),
                feedback: share(Param::DelayFeedback),
                tone_hertz: sound.get(Param::DelayTone),
                ping_pong: sound.is_on(Param::DelayPingPong),
            },
            reverb: ReverbSettings {
                send: share(Param::Reverb),
                decay_seconds: sound.get(Param::ReverbDecay),
                damping: share(Param::ReverbDamping),
                predelay_seconds: sound.get(Param::ReverbPredelay),
            },
            volume: sound.gain(Param::Volume) as f32,
            limits: sound.is_on(Param::Limiter),
            vintage: sound.is_on(Param::Vintage),
            cuts_tails: false,
        }
    }

    /// The same for the tick in which All Sound Off comes. [`Effects::process`] then fades out all
    /// that rings.
    pub fn cutting_tails(self) -> Self {
        Self { cuts_tails: true, ..self }
    }

    /// The time in which the echoes and then the reverberation fall by 96 dB.
    pub(crate) fn tail_seconds(&self) -> f64 {
        const FALL_DB: f32 = 96.0;
        let Self { delay, reverb, .. } = self;
        let echoes = 1.0 + FALL_DB / (-20.0 * delay.feedback.log10());
        let delay_seconds = if delay.send > 0.0 { echoes * delay.seconds } else { 0.0 };
        let ringing_seconds = reverb.predelay_seconds + reverb.decay_seconds * FALL_DB / 60.0;
        let reverb_seconds = if reverb.send > 0.0 { ringing_seconds } else { 0.0 };
        f64::from(delay_seconds + reverb_seconds)
    }

    /// Those of the reverb.
    pub fn reverb(&self) -> ReverbSettings {
        self.reverb
    }
}

/// The chain of effects, in three parts, so that the reverb in the middle can be done elsewhere.
/// Only [`Self::new`] allocates.
pub struct Effects {
    chorus: Chorus,
    delay: Delay,
    reverb: Reverb,
    volume: Glide,
    limiter: Limiter,
    tail_cut: TailCut,
    /// Whether it has been cleared, and has had no sound since.
    asleep: bool,
}

/// The chips' output at the level of the instrument's.
pub fn to_frames(mix: &StereoTick) -> Frames {
    mix.map(|side| side.map(|word| word as f32 * (CHIP_FULL_SCALE / f64::from(1 << 23)) as f32))
}

fn is_silence(frames: &Frames) -> bool {
    frames.as_flattened().iter().fold(true, |silent, &sample| silent & (sample == 0.0))
}

impl Effects {
    /// With nothing ringing.
    pub fn new(sample_rate_hz: f64) -> Self {
        let rate = sample_rate_hz as f32;
        Self {
            chorus: Chorus::new(rate),
            delay: Delay::new(rate),
            reverb: Reverb::new(rate),
            volume: Glide::new(rate),
            limiter: Limiter::new(rate),
            tail_cut: TailCut::new(rate),
            asleep: true,
        }
    }

    /// Stops all that is ringing.
    pub fn clear(&mut self) {
        self.empty();
        self.tail_cut.clear();
        self.volume.clear();
        self.limiter.clear();
        self.asleep = true;
    }

    fn empty(&mut self) {
        self.chorus.clear();
        self.delay.clear();
        self.reverb.clear();
    }

    /// Whether silence in gives silence out.
    pub fn is_silent(&self) -> bool {
        self.asleep || self.chorus.is_silent() && self.delay.is_silent() && self.reverb.is_silent()
    }

    /// The whole chain. It costs nothing once the input and the tails have ended.
    pub fn process(&mut self, frames: &mut Frames, settings: &EffectSettings) {
        if is_silence(frames) && self.is_silent() {
            if !self.asleep {
                self.clear();
            }
            return;
        }
        if settings.cuts_tails && !self.is_silent() {
            self.tail_cut.begin();
        }
        match self.tail_cut.step() {
            None => self.add_tails(frames, settings),
            Some(step) => self.cut_tails(frames, settings, step),
        }
        self.after_reverb(frames, settings);
    }

    fn add_tails(&mut self, frames: &mut Frames, settings: &EffectSettings) {
        self.before_reverb(frames, settings);
        self.reverb.process(frames, settings.reverb);
    }

    fn cut_tails(&mut self, frames: &mut Frames, settings: &EffectSettings, step: Step) {
        let (fed_shares, heard_shares) = match step {
            Step::FadeOut { shares, .. } => ([1.0; TICK], shares),
            Step::FadeIn { shares } => (shares, [1.0; TICK]),
        };
        let fed = frames.map(|side| std::array::from_fn(|index| side[index] * fed_shares[index]));
        let mut processed = fed;
        self.add_tails(&mut processed, settings);
        for (side, samples) in frames.iter_mut().enumerate() {
            for (index, sample) in samples.iter_mut().enumerate() {
                *sample += (processed[side][index] - fed[side][index]) * heard_shares[index];
            }
        }
        if let Step::FadeOut { is_last: true, .. } = step {
            self.empty();
        }
    }

    /// Chorus and delay.
    pub fn before_reverb(&mut self, frames: &mut Frames, settings: &EffectSettings) {
        self.asleep = false;
        self.chorus.process(frames, settings.chorus);
        self.delay.process(frames, settings.delay);
    }

    /// Volume, limiter, and the 16 bits of Vintage.
    pub fn after_reverb(&mut self, frames: &mut Frames, settings: &EffectSettings) {
        if settings.volume != 1.0 || !self.volume.rests_at(1.0) {
            for index in 0..TICK {
                let volume = self.volume.next(settings.volume);
                frames.iter_mut().for_each(|side| side[index] *= volume);
            }
        }
        if settings.limits {
            self.limiter.process(frames);
        }
        if settings.vintage {
            frames.as_flattened_mut().iter_mut().for_each(|sample| {
                *sample = (*sample * VINTAGE_STEPS).round_ties_even() / VINTAGE_STEPS
            });
        }
    }
}
