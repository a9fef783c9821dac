//! The keyboard: MIDI's notion of playing, on top of a SynthInstrument. It keeps the keys, pedals and
//! controllers, and turns each note into one voice or a unison of them.

mod channels;
mod controls;
mod descriptions;
mod event;
mod glide;
mod key_note;
mod key_voice;
mod lfo;
mod matrix;
mod modulation;
mod mono;
mod notes;
mod pedals;
mod registered;
mod shared;
mod sources;
mod voicing;

use channels::CHANNELS;
use controls::Controls;
pub use event::{Event, Expression, NoteName, Notes};
use key_voice::KeyVoice;
pub(crate) use lfo::Clock;
pub(crate) use matrix::at_greatest_modulation;
use matrix::{Offsets, modulated, moves_by_itself};
use mono::Mono;
pub use registered::{ChannelParameters, RegisteredParameters};
use shared::Shared;
pub use voicing::resonance_q;

use crate::instrument::{Revision, SynthInstrument};
use crate::models::Describe;
use crate::orchestra::Orchestra;
use crate::sound::{LfoParams, ModSource, Param, Sound};
use crate::tuning::Tuning;

/// 256 notes in a unison of 4.
const MAX_VOICES: usize = 1024;

pub(crate) struct Keyboard {
    instrument: SynthInstrument<KeyVoice>,
    /// One for each channel.
    pub tunings: Vec<Tuning>,
    mono: Mono,
    /// That of the last key that went down.
    last_pitch: Option<f64>,
    last_channel: u8,
    serials: u64,
    /// One bit for each channel whose notes have to hear of a change.
    stale_channels: u16,
    /// Whether the shared LFOs run at the speeds that they have with no note.
    lfos_are_settled: bool,
}

impl Keyboard {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            instrument: SynthInstrument::new(Shared::new(sample_rate_hz), MAX_VOICES),
            tunings: vec![Tuning::default(); CHANNELS],
            mono: Mono::default(),
            last_pitch: None,
            last_channel: 0,
            serials: 0,
            stale_channels: 0,
            lfos_are_settled: false,
        }
    }

    pub fn reset(&mut self) {
        self.forget_held_keys(|_| true);
        self.instrument.retire_all();
        self.instrument.reset();
        self.instrument.shared_mut().reset();
        self.mono = Mono::default();
        self.last_pitch = None;
        self.last_channel = 0;
        self.serials = 0;
        self.stale_channels = 0;
        self.lfos_are_settled = false;
    }

    fn controls(&self) -> &Controls {
        &self.instrument.shared().controls
    }

    fn controls_mut(&mut self) -> &mut Controls {
        &mut self.instrument.shared_mut().controls
    }

    /// The notes that follow play this model, whatever the sound chooses.
    pub fn set_model(&mut self, model: Option<&'static dyn Describe>) {
        self.instrument.shared_mut().descriptions.set_model(model);
        self.mono.tag = None;
    }

    pub fn sound(&self) -> &Sound {
        &self.controls().sound
    }

    pub fn control_ticks(&self) -> u64 {
        self.controls().control_ticks
    }

    /// The voices that sound, and the notes that have been stolen and dropped.
    pub fn counts(&self) -> (usize, u64, u64) {
        (self.instrument.voices(), self.instrument.stolen(), self.instrument.dropped())
    }

    /// Unless it `is_new_preset`, the notes that are sounding follow.
    pub fn set_sound(&mut self, sound: &Sound, is_new_preset: bool) {
        let Shared { controls, newest, .. } = self.instrument.shared_mut();
        controls.channels.follow(&controls.sound, sound);
        newest.lfo_leader.take_if(|_| is_new_preset);
        // A mono voice could not play its next note with other unit generators.
        if is_new_preset || !mono::same_patch(&controls.sound, sound) {
            self.mono.tag = None;
        }
        controls.generation = controls.generation.wrapping_add(is_new_preset.into());
        controls.sound = *sound;
        self.stale_channels = u16::MAX;
    }

    pub fn set_offset(&mut self, param: Param, by: f32) {
        let by = (by.abs() > 0.0).then(|| by.clamp(-1.0, 1.0));
        let offsets = &mut self.controls_mut().offsets;
        if offsets.get(param) != by {
            offsets.set(param, by);
            self.stale_channels = u16::MAX;
        }
    }

    pub fn registered_parameters(&self) -> RegisteredParameters {
        self.controls().channels.registered()
    }

    pub fn set_registered_parameters(&mut self, parameters: &RegisteredParameters) {
        self.controls_mut().channels.set_registered(parameters);
        self.stale_channels = u16::MAX;
    }

    /// Comes before the events of each tick.
    pub fn set_clock(&mut self, clock: Clock) {
        self.controls_mut().clock = clock;
    }

    /// The sound under the modulation that belongs to no note, for the effects.
    pub fn modulated_sound(&self) -> Sound {
        let controls = self.controls();
        let channel =
            controls.channels.get(controls.channels.master(self.last_channel, &controls.sound));
        modulated(
            &controls.sound,
            [&Offsets::default(), &controls.offsets],
            |source| match source {
                ModSource::Lfo1 => controls.lfos[0].level(&controls.sound, controls.clock),
                ModSource::Lfo2 => controls.lfos[1].level(&controls.sound, controls.clock),
                ModSource::Wheel => channel.wheel.into(),
                ModSource::Breath => channel.breath.into(),
                ModSource::Pressure => channel.touch.pressure.into(),
                ModSource::Timbre => channel.touch.timbre.into(),
                ModSource::Bend => channel.touch.bend.into(),
                _ => 0.0,
            },
        )
    }

    pub fn handle(&mut self, orchestra: &mut Orchestra, event: Event, offset_samples: usize) {
        if event.channel().is_some_and(|channel| usize::from(channel) >= CHANNELS) {
            return;
        }
        self.last_channel = event.channel().unwrap_or(self.last_channel);
        let channels = &mut self.controls_mut().channels.each;
        match event {
            Event::NoteOn(_, value)
            | Event::Express(.., value)
            | Event::Bend(_, value)
            | Event::Pressure(_, value)
                if value.is_nan() => {}
            Event::NoteOn(name, velocity) => {
                self.key_down(orchestra, name, velocity.clamp(1.0 / 127.0, 1.0), offset_samples)
            }
            Event::NoteOff(notes) => self.keys_up(orchestra, |name| notes.contains(name)),
            Event::Choke(notes) => self.choke(orchestra, |name| notes.contains(name)),
            Event::Express(notes, expression, value) => {
                self.express(orchestra, notes, expression, value)
            }
            Event::Control { channel, number, value } => {
                self.control(orchestra, channel, number, value.min(127))
            }
            Event::Bend(channel, bend) => {
                channels[usize::from(channel)].touch.bend = bend.clamp(-1.0, 1.0);
                self.stale_channels |= self.followers(channel);
            }
            Event::Pressure(channel, pressure) => {
                channels[usize::from(channel)].touch.pressure = pressure.clamp(0.0, 1.0);
                self.stale_channels |= self.followers(channel);
            }
            Event::Panic => {
                self.controls_mut().channels.reset_controllers();
                self.choke(orchestra, |_| true);
            }
        }
    }

    /// One bit for the channel, and one for each channel that it is the master of.
    fn followers(&self, channel: u8) -> u16 {
        let controls = self.controls();
        (0..CHANNELS as u8)
            .filter(|&other| {
                other == channel || controls.channels.master(other, &controls.sound) == channel
            })
            .fold(0, |bits, other| bits | 1 << other)
    }

    fn control(&mut self, orchestra: &mut Orchestra, channel: u8, number: u8, value: u8) {
        let followers = self.followers(channel);
        let follows = |name: NoteName| followers >> name.channel & 1 == 1;
        let controls = &mut self.instrument.shared_mut().controls;
        controls.channels.control(number, value, channel, &controls.sound);
        if number == 66 {
            self.set_sostenuto(channel, value >= 64, follows);
        }
        match number {
            // A pedal that goes up and down again within a tick has still let its notes go.
            64 | 66 | 121 => self.release_unheld(orchestra),
            120 => self.choke(orchestra, follows),
            // The mode messages after All Notes Off imply it.
            123.. => self.keys_up(orchestra, follows),
            _ => {}
        }
        // Data entry can regroup the channels.
        self.stale_channels |= if number == 6 { u16::MAX } else { followers };
    }

    /// Does what is due before the present tick. Comes after its events.
    pub fn tick(&mut self, orchestra: &mut Orchestra) {
        let stale = std::mem::take(&mut self.stale_channels);
        self.finish_leaving(orchestra);
        if stale != 0 {
            self.release_unheld(orchestra);
            self.instrument.revise(orchestra, |_, note| {
                if stale >> note.name.channel & 1 == 1 { Revision::Update } else { Revision::Keep }
            });
        }
        self.instrument.tick(orchestra);
        self.lfos_are_settled &= stale == 0 && self.instrument.shared().newest.lfo_leader.is_none();
        self.lead_lfos(orchestra);
    }

    /// While no note leads the shared LFOs, they follow the modulation that belongs to no note.
    fn lead_lfos(&mut self, orchestra: &Orchestra) {
        let is_led = self.instrument.shared().newest.lfo_leader.is_some();
        if is_led || self.lfos_are_settled || !orchestra.now().is_multiple_of(self.control_ticks())
        {
            return;
        }
        let sound = self.modulated_sound();
        self.controls_mut().lead_lfos(&sound);
        let is_rate = |param| LfoParams::ALL.iter().any(|lfo| lfo.rate == param);
        self.lfos_are_settled =
            !(moves_by_itself(&sound) && sound.routes().any(|route| is_rate(route.target)));
    }

    /// Whether every voice is being faded out.
    pub fn is_ending(&self) -> bool {
        self.instrument.is_ending()
    }

    /// Calls `each` with the notes that have ended since the last call.
    pub fn take_ended(&mut self, mut each: impl FnMut(NoteName)) {
        let retired = &self.instrument.shared().retired;
        for (index, &name) in retired.iter().enumerate() {
            let goes_on = self.instrument.notes().any(|(_, note)| note.name == name)
                || self.mono.held.iter().any(|key| key.name == name);
            if !goes_on && !retired[index + 1..].contains(&name) {
                each(name);
            }
        }
        self.instrument.shared_mut().retired.clear();
    }

    /// One bit for each key that is down on any channel.
    pub fn keys_down(&self) -> u128 {
        self.keys_down_among(|_| true)
    }
}
