//! The string of Jaffe and Smith's "Extensions of the Karplus-Strong Plucked-String Algorithm".
//!
//! The delay line starts out holding the string's shape, as in Karplus and Strong. The filter for
//! the dynamic level comes after the string instead of before it. That is the same, both being
//! linear, except that it can still be changed while the note sounds.

use std::f64::consts::TAU;

use patchpoint_unit_generators::classes::{dc_block, string};

use super::dc_blocker::cutoff_hz;
use super::late_dc_blocker::LateDcBlocker;
use super::pluck_shape::PluckShape;
use super::waveguide::{self, Depth, LoopFilter, STRING, Waveguide};
use crate::instrument::Wake;
use crate::orchestra::{Orchestra, Shortage, TICK, Unit};
use crate::patch::{Context, Module, Settings, Start, Wiring, declare_module};
use crate::sound::Unit::{Hertz, None as NoUnit, Percent, Seconds};
use crate::sound::ranges::{exponential, linear, percent, power, switch};
use crate::units::{NEPERS_60_DB, lowpass_pole, word};

/// The level of its output for a note of amplitude 1.
pub const LEVEL: f64 = waveguide::LEVEL;
/// The frequency whose decay the setting Treble Decay gives.
pub(crate) const TREBLE_HZ: f64 = 3000.0;
/// The noise of a pluck changes at this rate whatever the sample rate, so that it is as loud at each.
pub(crate) const NOISE_RATE_HZ: f64 = 24_000.0;
/// The loop filter may take this share of the fundamental's loss. This is the paper's decay
/// stretching, without which high notes would be clicks.
const FILTER_SHARE_OF_LOSS: f64 = 0.9;
/// A string that has fallen this far, 105 dB, gives up its voice.
const SPENT_NEPERS: f64 = 12.0;

declare_module! {
    StringModule "string": "A string that each note plucks. The voice ends when it has died away.",
    inputs {
        PITCH "pitch": "Varies its length, from an envelope of waveguide pitch or a vibrato.",
        IN "in": "What the pick scrapes into it.",
    }
    settings {
        HERTZ "hertz" "Frequency": exponential(Hertz, [8.0, 12_000.0], 440.0, "Its pitch."),
        LOWEST_RATIO "lowest_ratio" "Lowest Ratio": linear(NoUnit, [0.2, 1.0], 1.0, "How far down the pitch input takes it.").at_note_on(),
        BRIGHTNESS "brightness" "Brightness": exponential(Hertz, [20.0, 20_000.0], 4000.0, "The cutoff of the lowpass that stands for the softness of the pluck."),
        DECAY "decay" "Decay": exponential(Seconds, [0.05, 60.0], 5.0, "The time in which the fundamental falls by 60 dB."),
        TREBLE_DECAY "treble_decay" "Treble Decay": exponential(Seconds, [0.02, 10.0], 0.5, "The same for 3 kHz, on top of that."),
        DAMPING "damping" "Damping": exponential(Seconds, [0.02, 60.0], 0.3, "The same for the fundamental after the key is let go."),
        NOISE "noise" "Noise": percent(20.0, "The share of noise in the pluck.").at_note_on(),
        POSITION "position" "Position": linear(Percent, [1.0, 50.0], 17.0, "Where it is plucked, from the bridge to the middle.").at_note_on(),
        SCRAPE "scrape" "Scrape": power(3, Seconds, 2.0, 0.0, "How long the pick goes on scraping.").at_note_on(),
        EVEN "even" "Even Strokes": switch(true, "Makes equal plucks equally loud. Off, the noise decides, as in the Music Kit.").at_note_on(),
        BLOCKS_DC "blocks_dc" "Blocks DC": switch(true, "Takes out the DC that a change of its length leaves in it.").at_note_on(),
    }
}

pub(crate) struct StringModule {
    guide: Waveguide,
    dc_blocker: Option<(Unit, LateDcBlocker)>,
    hertz: f64,
    plucked_hertz: f64,
    is_damped: bool,
    /// The tick at which the pick stops scraping, until then.
    scrape_ends: Option<u64>,
    /// It had lost `lost_nepers` by the tick `lost_by`, and loses more in each.
    lost_by: u64,
    lost_nepers: f64,
    nepers_per_tick: f64,
}

impl StringModule {
    /// Sets the loop, and returns its whole samples.
    fn tune(&self, orchestra: &mut Orchestra, settings: &Settings, t60_seconds: f64) -> usize {
        let guide = self.guide;
        let sample_rate_hz = orchestra.sample_rate_hz();
        let radians = guide.radians(settings.number(HERTZ), sample_rate_hz);
        let period = TAU / radians;
        let nepers_per_period =
            |t60_seconds: f64| NEPERS_60_DB * period / (sample_rate_hz * t60_seconds.max(1e-3));
        let squared_sine = |radians: f64| (radians.min(3.0) / 2.0).sin().powi(2);
        let for_treble = 2.0 * nepers_per_period(settings.number(TREBLE_DECAY))
            / squared_sine(TAU * TREBLE_HZ / sample_rate_hz);
        let most_loss = 2.0 * FILTER_SHARE_OF_LOSS * nepers_per_period(settings.number(DECAY));
        let stretched = most_loss.exp_m1() / squared_sine(radians);
        let filter = LoopFilter::of_steepness(for_treble.min(stretched));
        let loss = ((-nepers_per_period(t60_seconds)).exp() / filter.gain(radians)).min(1.0);
        orchestra.set_fraction(guide.unit, string::POLE, filter.pole);
        orchestra.set_fraction(guide.unit, string::LOSS, loss * (1.0 - filter.pole));
        guide.tune(orchestra, period - filter.delay_samples(radians), radians, period)
    }

    fn pluck(&mut self, Context { orchestra, settings, .. }: &mut Context) {
        self.guide.lengthen(orchestra, depth(settings));
        let Waveguide { unit, line, .. } = self.guide;
        let samples = self.tune(orchestra, settings, settings.number(DECAY)).min(line.words() - 1);
        let noise_steps_per_sample = (NOISE_RATE_HZ / orchestra.sample_rate_hz()).min(1.0);
        let shape = PluckShape {
            samples,
            position: settings.share(POSITION).clamp(0.01, 0.5),
            noise_share: settings.share(NOISE),
            noise_steps_per_sample,
            seed: settings.note().seed.into(),
            is_even: settings.is_on(EVEN),
        };
        orchestra.load_data(line, shape.levels(LEVEL).map(word));
        self.guide.set_cursor(orchestra, samples);
        self.plucked_hertz = settings.number(HERTZ);

        let scrape_seconds = settings.number(SCRAPE);
        let scrape_ticks = (scrape_seconds * orchestra.sample_rate_hz() / TICK as f64).ceil();
        let passes = (scrape_seconds * settings.number(HERTZ)).max(1.0);
        let gain = 0.5 * LEVEL / (passes * noise_steps_per_sample).sqrt();
        orchestra.set_fraction(unit, string::GAIN, gain);
        self.is_damped = false;
        self.lost_by = orchestra.now().saturating_add(scrape_ticks as u64);
        self.scrape_ends = Some(self.lost_by);
        self.lost_nepers = 0.0;
        self.nepers_per_tick = 0.0;
    }
}

fn depth(settings: &Settings) -> Depth {
    Depth::new(settings.number(HERTZ), settings.number(LOWEST_RATIO))
}

impl Module for StringModule {
    fn rings() -> bool {
        true
    }

    fn add_units(wiring: &mut Wiring) {
        let string = wiring.add(STRING.unit, &[(PITCH, STRING.pitch), (IN, STRING.input)]);
        if wiring.settings.is_on(BLOCKS_DC) {
            let blocker = wiring.add(&dc_block::CLASS, &[]);
            wiring.graph.connect(string, blocker, dc_block::IN);
        }
    }

    fn start(start: &mut Start) -> Result<Self, Shortage> {
        let unit = start.take_unit();
        let blocker_unit = start.context.settings.is_on(BLOCKS_DC).then(|| start.take_unit());
        let Context { orchestra, settings, .. } = &mut start.context;
        let guide = Waveguide::start(orchestra, unit, &STRING, depth(settings), settings.note())?;
        orchestra.set(unit, string::LAST_OUT, 0);
        if let Some(unit) = blocker_unit {
            orchestra.set(unit, dc_block::RATE, 0);
            orchestra.set(unit, dc_block::MEAN, 0);
        }
        let mut module = Self {
            guide,
            dc_blocker: blocker_unit.map(|unit| (unit, LateDcBlocker::default())),
            hertz: 0.0,
            plucked_hertz: 0.0,
            is_damped: false,
            scrape_ends: None,
            lost_by: 0,
            lost_nepers: 0.0,
            nepers_per_tick: 0.0,
        };
        module.pluck(&mut start.context);
        Ok(module)
    }

    fn update(&mut self, Context { orchestra, settings, .. }: &mut Context) {
        let unit = self.guide.unit;
        let hertz = settings.number(HERTZ);
        self.hertz = hertz;
        let mut t60_seconds = settings.number(DECAY);
        if self.is_damped {
            t60_seconds = t60_seconds.min(settings.number(DAMPING));
        }
        self.guide.lengthen(orchestra, depth(settings));
        self.tune(orchestra, settings, t60_seconds);
        // A string that is stretched skips or repeats samples, so their sum leaves zero.
        if let Some((_, blocker)) = &mut self.dc_blocker
            && (hertz != self.plucked_hertz || settings.is_wired(PITCH))
        {
            blocker.turn_on(orchestra.now());
        }

        // A softer pluck loses treble, but not the fundamental.
        let cutoff_hertz = settings.number(BRIGHTNESS).max(hertz);
        let pole = lowpass_pole(cutoff_hertz, orchestra.sample_rate_hz());
        let gain = (hertz / cutoff_hertz).hypot(1.0);
        orchestra.set_fraction(unit, string::LEVEL_GAIN, gain * (1.0 - pole));
        orchestra.set_fraction(unit, string::LEVEL_POLE, pole);

        let elapsed_ticks = orchestra.now().saturating_sub(self.lost_by);
        self.lost_by += elapsed_ticks;
        self.lost_nepers += elapsed_ticks as f64 * self.nepers_per_tick;
        // A long string cannot lose anything in less than a period.
        let t60_samples = t60_seconds.max(2.0 / hertz) * orchestra.sample_rate_hz();
        self.nepers_per_tick = NEPERS_60_DB * TICK as f64 / t60_samples;
    }

    fn rearticulate(&mut self, context: &mut Context) {
        self.pluck(context);
    }

    fn release(&mut self, _: &mut Context) {
        self.is_damped = true;
    }

    fn wake(&mut self, orchestra: &mut Orchestra) -> Wake {
        let now = orchestra.now();
        if self.scrape_ends.take_if(|&mut tick| tick <= now).is_some() {
            orchestra.set(self.guide.unit, string::GAIN, 0);
        }
        let ticks_left = (SPENT_NEPERS - self.lost_nepers) / self.nepers_per_tick;
        let spent = self.lost_by.saturating_add(ticks_left as u64);
        if spent <= now {
            return Wake::Finished;
        }
        let of_blocker = match self.dc_blocker {
            Some((unit, blocker)) => {
                blocker.wake(orchestra, unit, dc_block::RATE, cutoff_hz(self.hertz))
            }
            None => Wake::Never,
        };
        of_blocker.or_at(Some(spent)).or_at(self.scrape_ends)
    }

    fn remembers(&self) -> bool {
        true
    }

    fn end(&mut self, orchestra: &mut Orchestra) {
        orchestra.release_data(self.guide.line);
    }
}
