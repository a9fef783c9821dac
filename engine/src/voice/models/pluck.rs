//! Pluck: the string of Jaffe and Smith's "Extensions of the Karplus-Strong Plucked-String Algorithm".
//!
//! The delay line starts out holding the string's shape, as in Karplus and Strong. The filter for
//! the dynamic level comes after the string instead of before it. That is the same, both being
//! linear, except that it can still be changed while the note sounds.

use std::f64::consts::TAU;

use patchpoint_unit_generators::classes::{string, unoise};

use super::waveguide::{self, LoopFilter, Waveguide};
use crate::instrument::Wake;
use crate::orchestra::{Orchestra, Shortage, TICK, Unit};
use crate::random::noise;
use crate::template::Node;
use crate::units::{NEPERS_60_DB, lowpass_pole, word};
use crate::voice::flavor::Wiring;
use crate::voice::{Pluck, Stage, Tone, Voice};

const TREBLE_HZ: f64 = 3000.0;
/// Noise changes at this rate whatever the sample rate, so that it is as loud at each.
const NOISE_RATE_HZ: f64 = 24_000.0;
/// The loop filter may take this share of the fundamental's loss. This is the paper's decay
/// stretching, without which high notes would be clicks.
const FILTER_SHARE_OF_LOSS: f64 = 0.9;
/// A string that has fallen this far, 105 dB, gives up its voice.
const SPENT_NEPERS: f64 = 12.0;

pub(super) struct StringState {
    unit: Unit,
    scrape_ends: Option<u64>,
    /// The nepers that it had lost by a tick, and how many it loses in each.
    lost: (u64, f64),
    nepers_per_tick: f64,
}

impl StringState {
    pub fn wake(&mut self, orchestra: &mut Orchestra) -> Wake {
        if self.scrape_ends.take_if(|&mut tick| tick <= orchestra.now()).is_some() {
            orchestra.set(self.unit, string::GAIN, 0);
        }
        let spent = self
            .lost
            .0
            .saturating_add(((SPENT_NEPERS - self.lost.1) / self.nepers_per_tick) as u64);
        if spent <= orchestra.now() {
            Wake::Finished
        } else {
            Wake::At(spent).or_at(self.scrape_ends)
        }
    }
}

pub(super) fn wire(wiring: &mut Wiring, scrapes: bool) -> Node {
    wiring.rig.noise = scrapes.then(|| wiring.graph.add(&unoise::CLASS, &[]));
    waveguide::wire(wiring, &string::CLASS, wiring.rig.noise)
}

/// Sets the loop, and returns its whole samples.
fn tune(
    orchestra: &mut Orchestra,
    guide: Waveguide,
    tone: &Tone,
    pluck: &Pluck,
    t60_seconds: f64,
) -> usize {
    let sample_rate_hz = orchestra.sample_rate_hz();
    let radians = guide.radians(tone.hertz, sample_rate_hz);
    let period = TAU / radians;
    let nepers_per_period =
        |t60_seconds: f64| NEPERS_60_DB * period / (sample_rate_hz * t60_seconds.max(1e-3));
    let squared_sine = |radians: f64| (radians.min(3.0) / 2.0).sin().powi(2);
    let for_treble = 2.0 * nepers_per_period(pluck.treble_seconds)
        / squared_sine(TAU * TREBLE_HZ / sample_rate_hz);
    let stretched = (2.0 * FILTER_SHARE_OF_LOSS * nepers_per_period(pluck.decay_seconds)).exp_m1()
        / squared_sine(radians);
    let filter = LoopFilter::of_steepness(for_treble.min(stretched));
    let loss = ((-nepers_per_period(t60_seconds)).exp() / filter.gain(radians)).min(1.0);
    orchestra.set_fraction(guide.unit, string::POLE, filter.pole);
    orchestra.set_fraction(guide.unit, string::LOSS, loss * (1.0 - filter.pole));
    guide.tune(orchestra, period - filter.delay_samples(radians), radians, period)
}

impl Voice {
    pub(super) fn start_string(
        &mut self,
        stage: &mut Stage,
        tone: &Tone,
        pluck: &Pluck,
    ) -> Result<(), Shortage> {
        self.start_waveguide(stage, tone, 1.0)?;
        self.rig.core.inspect(|&node| stage.set(node, string::LAST_OUT, 0));
        self.pluck(stage, tone, pluck);
        Ok(())
    }

    pub(super) fn pluck(&mut self, stage: &mut Stage, tone: &Tone, pluck: &Pluck) {
        let Some(guide) = self.waveguide(stage, 1.0) else { return };
        let orchestra = &mut *stage.orchestra;
        let samples =
            tune(orchestra, guide, tone, pluck, pluck.decay_seconds).min(guide.line.words() - 1);

        // The force on the bridge is a pulse as wide as the pick is far from it. Noise goes through the
        // comb that this amounts to. Both add up to zero, so the string holds no DC.
        let position = pluck.position.clamp(0.01, 0.5);
        let (width, hold) =
            (position * samples as f64, (NOISE_RATE_HZ / orchestra.sample_rate_hz()).min(1.0));
        let lag = (width.round() as usize).max(1);
        let grain = |index: usize| {
            // It is less than two lengths, so this is the remainder without a division.
            let index = if index < samples { index } else { index - samples } as u32;
            noise(tone.seed.into(), ((f64::from(index) * hold) as u32).into())
        };
        let [pulse_share, noise_share] = [1.0 - pluck.noise, pluck.noise]
            .map(|share| waveguide::LEVEL * share.clamp(0.0, 1.0).sqrt());
        let shape = |index: usize| {
            pulse_share * ((width - f64::from(index as u32)).clamp(0.0, 1.0) - position)
                + noise_share * (grain(index) - grain(index + lag)) / 2.0
        };
        orchestra.load_data(guide.line, (0..samples).map(|index| word(shape(index))));
        // The port was charged as leading off chip from the start, so this cannot fail.
        let _ = orchestra.connect(guide.unit, string::LINE, guide.line.from(samples));

        let scrape_ticks =
            (pluck.scrape_seconds * orchestra.sample_rate_hz() / TICK as f64).ceil() as u64;
        let passes = (pluck.scrape_seconds * tone.hertz).max(1.0);
        orchestra.set_fraction(
            guide.unit,
            string::GAIN,
            0.5 * waveguide::LEVEL / (passes * hold).sqrt(),
        );
        let scrape_ends = orchestra.now().saturating_add(scrape_ticks);
        self.source.string = Some(StringState {
            unit: guide.unit,
            scrape_ends: Some(scrape_ends),
            lost: (scrape_ends, 0.0),
            nepers_per_tick: 0.0,
        });
    }

    pub(super) fn update_string(&mut self, stage: &mut Stage, tone: &Tone, pluck: &Pluck) {
        let Some(guide) = self.waveguide(stage, 1.0) else { return };
        let orchestra = &mut *stage.orchestra;
        let t60_seconds = if self.released {
            pluck.damped_seconds.min(pluck.decay_seconds)
        } else {
            pluck.decay_seconds
        };
        tune(orchestra, guide, tone, pluck, t60_seconds);
        // A softer pluck loses treble, but not the fundamental.
        let cutoff_hertz = pluck.brightness_hertz.max(tone.hertz);
        let pole = lowpass_pole(cutoff_hertz, orchestra.sample_rate_hz());
        let gain = (tone.hertz / cutoff_hertz).hypot(1.0);
        orchestra.set_fraction(guide.unit, string::LEVEL_GAIN, gain * (1.0 - pole));
        orchestra.set_fraction(guide.unit, string::LEVEL_POLE, pole);
        if let Some(string) = &mut self.source.string {
            let elapsed = orchestra.now().saturating_sub(string.lost.0);
            string.lost =
                (string.lost.0 + elapsed, string.lost.1 + elapsed as f64 * string.nepers_per_tick);
            // A long string cannot lose anything in less than a period.
            string.nepers_per_tick = NEPERS_60_DB * TICK as f64
                / (t60_seconds.max(2.0 / tone.hertz) * orchestra.sample_rate_hz());
        }
    }
}
