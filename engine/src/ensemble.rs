//! Keyboards on one Orchestra, under one Conductor: everything up to the chips' mix.

use crate::conductor::{Conductor, Overflow, Time};
use crate::keyboard::{Clock, Event, Keyboard, NoteName, RegisteredParameters};
use crate::models::Describe;
use crate::orchestra::{Config, Orchestra, TICK};
use crate::sound::Sound;
use crate::tuning::Tuning;

const MAX_SCHEDULED: usize = 4096;
const ALL_SOUND_OFF: u8 = 120;

/// How the notes have fared since the last reset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct VoiceCounts {
    /// The voices that are sounding now.
    pub sounding: usize,
    /// The voices that were taken from one note for another.
    pub stolen: u64,
    /// The voices that could not be started.
    pub dropped: u64,
}

/// One or more parts, each a SynthInstrument with its own sound, played by MIDI events.
///
/// Only [`Self::new`] allocates. A part that does not exist is ignored.
pub struct Ensemble {
    orchestra: Orchestra,
    conductor: Conductor<PartEvent>,
    pub(crate) parts: Vec<Keyboard>,
    cuts_tails: bool,
}

struct PartEvent {
    part: usize,
    event: Event,
}

impl crate::conductor::Schedulable for PartEvent {
    fn ends_notes(&self) -> bool {
        self.event.ends_notes()
    }
}

impl Ensemble {
    /// At least one part, each with the sound Init.
    pub fn new(config: Config, parts: usize) -> Self {
        let parts = (0..parts.max(1)).map(|_| Keyboard::new(config.sample_rate_hz)).collect();
        let mut ensemble = Self {
            orchestra: Orchestra::new(config),
            conductor: Conductor::new(config.sample_rate_hz, MAX_SCHEDULED),
            parts,
            cuts_tails: false,
        };
        ensemble.set_clocks();
        ensemble
    }

    /// Stops everything and goes back to time 0. Sounds, tunings and the tempo stay.
    pub fn reset(&mut self) {
        self.orchestra.reset();
        self.conductor.reset();
        self.parts.iter_mut().for_each(Keyboard::reset);
        self.cuts_tails = false;
        self.set_clocks();
    }

    /// The Orchestra.
    pub fn orchestra(&self) -> &Orchestra {
        &self.orchestra
    }

    /// The Orchestra, to collect its output from.
    pub fn orchestra_mut(&mut self) -> &mut Orchestra {
        &mut self.orchestra
    }

    /// Changes a part's parameters, which its sounding notes follow.
    pub fn set_sound(&mut self, part: usize, sound: &Sound) {
        if let Some(part) = self.parts.get_mut(part) {
            part.set_sound(sound, false)
        }
    }

    /// Gives a part another preset. Its sounding notes end with the one that they began with.
    pub fn load_sound(&mut self, part: usize, sound: &Sound) {
        if let Some(part) = self.parts.get_mut(part) {
            part.set_sound(sound, true)
        }
    }

    /// Has a part's next notes played by a model of your own, or with None by the one that its sound
    /// chooses.
    pub fn set_model(&mut self, part: usize, model: Option<&'static dyn Describe>) {
        if let Some(part) = self.parts.get_mut(part) {
            part.set_model(model)
        }
    }

    /// Tunes the notes that follow, in every part.
    pub fn set_tuning(&mut self, tuning: &Tuning) {
        self.parts.iter_mut().for_each(|part| part.tunings.fill(*tuning));
    }

    /// Tunes the notes that follow on one channel, in every part.
    pub fn set_channel_tuning(&mut self, channel: u8, tuning: &Tuning) {
        for part in &mut self.parts {
            if let Some(own) = part.tunings.get_mut(usize::from(channel)) {
                *own = *tuning;
            }
        }
    }

    /// Moves the notes that sound to the present tuning.
    pub fn retune_sounding_notes(&mut self) {
        self.parts.iter_mut().for_each(|part| part.retune(&mut self.orchestra));
    }

    /// What a part's registered parameters have set. A reset forgets it.
    pub fn registered_parameters(&self, part: usize) -> RegisteredParameters {
        self.parts.get(part).map(Keyboard::registered_parameters).unwrap_or_default()
    }

    /// Puts a part's registered parameters back.
    pub fn set_registered_parameters(&mut self, part: usize, parameters: &RegisteredParameters) {
        if let Some(part) = self.parts.get_mut(part) {
            part.set_registered_parameters(parameters);
        }
    }

    /// Beats a minute.
    pub fn tempo_bpm(&self) -> f64 {
        self.conductor.tempo_bpm()
    }

    /// Changes the tempo from a sample on. A host's `beat` there is followed if it has jumped.
    pub fn set_tempo(&mut self, sample: u64, bpm: f64, beat: Option<f64>) {
        /// Less than this is the host's rounding, which would make the sound depend on its blocks.
        const JUMP_BEATS: f64 = 1.0 / 64.0;
        let time = Time::Samples(sample as f64);
        self.conductor.set_tempo(time, bpm);
        if let Some(beat) =
            beat.filter(|beat| (beat - self.conductor.beats(time)).abs() > JUMP_BEATS)
        {
            self.conductor.locate(sample as f64, beat);
        }
        self.set_clocks();
    }

    /// Plays an event now, `offset_samples` into the present tick.
    pub fn send(&mut self, part: usize, event: Event, offset_samples: usize) {
        let Some(part) = self.parts.get_mut(part) else { return };
        part.handle(&mut self.orchestra, event, offset_samples);
        if matches!(event, Event::Panic | Event::Control { number: ALL_SOUND_OFF, .. }) {
            self.cuts_tails |= self.parts.iter().all(Keyboard::is_ending);
        }
    }

    /// Whether All Sound Off or a panic has stopped the last note since the last call. The effects'
    /// tails should then [end too](crate::effects::EffectSettings::cutting_tails). All channels share
    /// the effects, so they ring on while another still plays.
    pub fn take_tail_cut(&mut self) -> bool {
        std::mem::take(&mut self.cuts_tails)
    }

    /// Plays an event later. When more than 4,096 wait, some are lost, but never a note-off.
    pub fn schedule(&mut self, part: usize, event: Event, time: Time) {
        let overflow = self.conductor.schedule(time, PartEvent { part, event });
        if let Some(Overflow::Early(early)) = overflow {
            self.send(early.part, early.event, 0);
        }
    }

    /// Ends the present tick.
    pub fn advance(&mut self) {
        while let Some((due, offset_samples)) = self.conductor.next_in_tick(self.orchestra.now()) {
            self.send(due.part, due.event, offset_samples);
        }
        self.parts.iter_mut().for_each(|part| part.tick(&mut self.orchestra));
        self.orchestra.advance();
        self.set_clocks();
    }

    fn set_clocks(&mut self) {
        let samples = (self.orchestra.now() * TICK as u64) as f64;
        let clock = Clock {
            seconds: samples / self.orchestra.sample_rate_hz(),
            beats: self.conductor.beats(Time::Samples(samples)),
            beats_per_second: self.tempo_bpm() / 60.0,
        };
        self.parts.iter_mut().for_each(|part| part.set_clock(clock));
    }

    /// The counts of all parts together.
    pub fn voice_counts(&self) -> VoiceCounts {
        self.parts.iter().map(Keyboard::counts).fold(
            VoiceCounts::default(),
            |sum, (sounding, stolen, dropped)| VoiceCounts {
                sounding: sum.sounding + sounding,
                stolen: sum.stolen + stolen,
                dropped: sum.dropped + dropped,
            },
        )
    }

    /// Whether no voice sounds and no event waits.
    pub fn is_idle(&self) -> bool {
        self.conductor.is_empty() && self.voice_counts().sounding == 0
    }

    /// One bit for each key that is down.
    pub fn keys_down(&self) -> u128 {
        self.parts.iter().fold(0, |keys, part| keys | part.keys_down())
    }

    /// Calls `each` with the notes that have ended since the last call, also by a reset. Notes of one
    /// name end together. In Mono and Legato, none ends while its key is down, as it may come back.
    pub fn take_ended(&mut self, mut each: impl FnMut(NoteName)) {
        self.parts.iter_mut().for_each(|part| part.take_ended(&mut each));
    }

    /// Modulation takes a step at every tick that is a multiple of this.
    pub fn control_ticks(&self) -> u64 {
        self.parts[0].control_ticks()
    }

    /// The settings for the effects that a part's sound asks for now, with its modulation.
    pub fn effect_settings(&self, part: usize) -> crate::effects::EffectSettings {
        crate::effects::EffectSettings::of(
            &self.parts[part.min(self.parts.len() - 1)].modulated_sound(),
            self.tempo_bpm(),
        )
    }
}
