//! Kiwi's Collector: takes the mix a grain at a time, through the effects and into the sink.

use patchpoint_engine::effects::{EffectSettings, Effects, to_frames};
use patchpoint_engine::orchestra::{StereoTick, TICK};
use patchpoint_engine::sound::{ModSource, Param, Sound};

use super::reverb::SegmentedReverb;
use super::trimmer::Trimmer;
use super::{MAX_TAIL_SECONDS, Result, Summary, from_tick, to_tick};
use crate::extent::Extent;
use crate::sink::Frame;

/// The silence that the effects ring out in comes in grains of this length.
const TAIL_GRAIN_TICKS: usize = 64;

/// The chips' output for a stretch of time, with the effects' settings for each tick.
#[derive(Default)]
pub(super) struct Grain {
    pub mix: Vec<StereoTick>,
    pub settings: Vec<EffectSettings>,
}

/// Whether a sound's reverb stays as it is, which cutting it into segments relies on.
fn has_steady_reverb(sound: &Sound) -> bool {
    use ModSource::{Macro1, Macro2, Macro3, Macro4};
    use Param::{Reverb, ReverbDamping, ReverbDecay, ReverbPredelay};
    sound
        .routes()
        .filter(|route| {
            matches!(route.target, Reverb | ReverbDecay | ReverbDamping | ReverbPredelay)
        })
        .all(|route| matches!(route.source, Macro1 | Macro2 | Macro3 | Macro4))
}

/// The effects, and the way from them to the sink.
struct Output<'a> {
    effects: Effects,
    settings: EffectSettings,
    trimmer: Trimmer<'a>,
}

impl Output<'_> {
    fn take_reverberated(&mut self, frames: &mut [Frame]) -> Result<()> {
        for frames in frames.as_chunks_mut().0 {
            let mut tick = to_tick(frames);
            self.effects.after_reverb(&mut tick, &self.settings);
            *frames = from_tick(&tick);
        }
        self.trimmer.write(frames)
    }
}

pub(super) struct Collector<'a> {
    rate_hz: u32,
    may_segment: bool,
    reverb: Option<SegmentedReverb>,
    output: Output<'a>,
    frames: Vec<Frame>,
}

impl<'a> Collector<'a> {
    pub fn new(rate_hz: u32, sound: &Sound, extent: Extent, trimmer: Trimmer<'a>) -> Self {
        let effects = Effects::new(rate_hz.into());
        Self {
            rate_hz,
            may_segment: has_steady_reverb(sound) && !extent.cuts_tails,
            reverb: None,
            output: Output { effects, settings: EffectSettings::default(), trimmer },
            frames: Vec::new(),
        }
    }

    pub fn take(&mut self, grain: &Grain) -> Result<()> {
        let Some(&settings) = grain.settings.last() else { return Ok(()) };
        self.output.settings = settings;
        // Macros can move the reverb, so its settings are known only once the sound is played.
        if self.may_segment && self.reverb.is_none() && settings.reverb().send > 0.0 {
            self.reverb = Some(SegmentedReverb::new(self.rate_hz, settings.reverb()));
        }
        self.frames.clear();
        for (mix, settings) in grain.mix.iter().zip(&grain.settings) {
            let mut tick = to_frames(mix);
            match self.reverb {
                Some(_) => self.output.effects.before_reverb(&mut tick, settings),
                None => self.output.effects.process(&mut tick, settings),
            }
            self.frames.extend(from_tick(&tick));
        }
        match &mut self.reverb {
            Some(reverb) => {
                reverb.push(&self.frames, &mut |frames| self.output.take_reverberated(frames))
            }
            None => self.output.trimmer.write(&self.frames),
        }
    }

    /// Lets the echoes and the reverb ring out.
    pub fn finish(mut self) -> Result<Summary> {
        let silence = Grain {
            mix: vec![[[0; TICK]; 2]; TAIL_GRAIN_TICKS],
            settings: vec![self.output.settings; TAIL_GRAIN_TICKS],
        };
        let max_tail_frames = (MAX_TAIL_SECONDS * f64::from(self.rate_hz)) as usize;
        for _ in 0..max_tail_frames / (TICK * TAIL_GRAIN_TICKS) {
            if self.output.effects.is_silent() {
                break;
            }
            self.take(&silence)?;
        }
        if let Some(reverb) = self.reverb {
            reverb.finish(&mut |frames| self.output.take_reverberated(frames))?;
        }
        Ok(self.output.trimmer.summary())
    }
}
