//! Pluck: a string, and a pick that may go on scraping it.

use super::{Stages, touch};
use crate::modules::envelope::Signal;
use crate::modules::{noise, string};
use crate::patch::{Formula, NoteValue};
use crate::sound::{Param, Sound};

const DULLEST_HZ: f64 = 150.0;
const SHORTEST_TREBLE_SECONDS: f64 = 0.02;

pub(crate) struct PluckBindings {
    pub brightness_hertz: Formula,
    pub decay_seconds: Formula,
    pub treble_seconds: Formula,
    pub damped_seconds: Formula,
    pub noise_percent: Formula,
    pub position_percent: Formula,
    pub scrape_seconds: Formula,
    pub scrapes: bool,
}

pub(super) fn describe(sound: &Sound, stages: Stages) {
    let brightness_octaves = 7.0 * Formula::share(Param::PluckBrightness)
        - 4.0 * (1.0 - touch(Param::PluckVelocity))
        + Formula::note(NoteValue::Octaves) / 2.0;
    let treble_octaves = 9.0 * Formula::share(Param::PluckSustain);
    let bindings = PluckBindings {
        brightness_hertz: DULLEST_HZ * brightness_octaves.exp2(),
        decay_seconds: Formula::param(Param::PluckDecay) * Formula::note(NoteValue::DecayScale),
        treble_seconds: SHORTEST_TREBLE_SECONDS * treble_octaves.exp2(),
        damped_seconds: Formula::param(Param::PluckDamping),
        noise_percent: Formula::param(Param::PluckNoise),
        position_percent: Formula::param(Param::PluckPosition),
        scrape_seconds: Formula::param(Param::PluckScrape),
        scrapes: sound.is_on(Param::PluckScrape),
    };
    bindings.add(stages);
}

impl PluckBindings {
    pub fn add(&self, mut stages: Stages) {
        let pitch = stages.add_pitch(Signal::WaveguidePitch);
        let lowest_ratio = stages.lowest_pitch_ratio();
        let is_music_kit = stages.is_music_kit();
        let scrape = self.scrapes.then(|| {
            stages.patch.add("scrape", noise::KIND).bind(noise::REPEATS, !is_music_kit).id()
        });
        // These two leave DC in the string from its first moment.
        let starts_with_dc = self.scrapes || stages.has_pitch_envelope();
        let string = stages
            .patch
            .add("string", string::KIND)
            .wire(string::PITCH, pitch)
            .wire(string::IN, scrape)
            .bind(string::HERTZ, Formula::note(NoteValue::Hertz))
            .bind(string::LOWEST_RATIO, lowest_ratio)
            .bind(string::BRIGHTNESS, self.brightness_hertz)
            .bind(string::DECAY, self.decay_seconds)
            .bind(string::TREBLE_DECAY, self.treble_seconds)
            .bind(string::DAMPING, self.damped_seconds)
            .bind(string::NOISE, self.noise_percent)
            .bind(string::POSITION, self.position_percent)
            .bind(string::SCRAPE, self.scrape_seconds)
            .bind(string::EVEN, !is_music_kit)
            .bind(string::BLOCKS_DC, !is_music_kit && !starts_with_dc)
            .id();
        if starts_with_dc {
            stages.block_dc();
        }
        stages.finish(string, string::LEVEL);
    }
}
