//! What a General MIDI module does beyond the plugin: programs, drums, portamento and mono mode.

mod drums;
mod programs;

use patchpoint_engine::midi::ChannelMessage;
use patchpoint_engine::sound::{Param, Sound};
use patchpoint_engine::{Event, NoteName, Notes};

use super::action::Action;
use crate::midi::{Message, Song};

pub const CHANNELS: usize = 16;
const DRUM_CHANNEL: u8 = 9;
/// The banks that General MIDI 2 and XG keep their drums in.
const DRUM_BANKS: [u8; 2] = [120, 127];
const DEFAULT_VOLUME: u8 = 100;
/// A tenth of a second.
const DEFAULT_PORTAMENTO: u8 = 24;
const LONGEST_GLIDE_SECONDS: f32 = 2.8;
const ROOM_PERCENT: f32 = 16.0;
const ROOM_SECONDS: f32 = 1.5;

/// The effects that all channels share.
pub fn effects(song: &Song) -> Sound {
    let mut sound = Sound::default();
    sound.set(Param::Reverb, ROOM_PERCENT);
    sound.set(Param::ReverbDecay, ROOM_SECONDS);
    sound.set(Param::Volume, song.volume_db);
    sound
}

fn factory_sound(name: &str) -> Option<Sound> {
    let mut bank = patchpoint_presets::factory().iter();
    bank.find(|preset| preset.about.name == name).map(|preset| preset.sound)
}

struct Channel {
    number: u8,
    bank: u8,
    program: u8,
    plays_drums: bool,
    is_mono: bool,
    glides: bool,
    portamento: u8,
    /// Whether its part has the sound that the settings above ask for.
    is_loaded: bool,
}

impl Channel {
    fn new(number: u8) -> Self {
        Self {
            number,
            bank: 0,
            program: 0,
            plays_drums: number == DRUM_CHANNEL,
            is_mono: false,
            glides: false,
            portamento: DEFAULT_PORTAMENTO,
            is_loaded: false,
        }
    }

    fn play(&self, event: Event) -> Action {
        Action::Play { part: self.number.into(), event }
    }

    fn load(&self, sound: Sound) -> Action {
        Action::Load { part: self.number.into(), sound: Box::new(sound) }
    }

    fn reset(&mut self, actions: &mut Vec<Action>) {
        *self = Self::new(self.number);
        // Fine and coarse tuning and the bend range, and then the other controllers.
        let registered = [(1, 64), (2, 64), (0, 2)];
        let controls = registered
            .into_iter()
            .flat_map(|(parameter, value)| [(101, 0), (100, parameter), (6, value)])
            .chain([(121, 0), (7, DEFAULT_VOLUME), (10, 64)]);
        let channel = self.number;
        actions.extend(
            controls.map(|(number, value)| self.play(Event::Control { channel, number, value })),
        );
    }

    /// A preset as the channel plays it: it is the file, not the preset, that asks for one voice.
    fn sound(&self, name: &str) -> Sound {
        let mut sound = factory_sound(name).unwrap_or_default();
        let glide_seconds = LONGEST_GLIDE_SECONDS * (f32::from(self.portamento) / 127.0).powi(2);
        sound.set(Param::Mode, if self.is_mono && !self.plays_drums { 1.0 } else { 0.0 });
        sound.set(Param::Glide, if self.glides && !self.plays_drums { glide_seconds } else { 0.0 });
        sound.set(Param::Voices, Param::Voices.spec().default);
        sound
    }

    fn drum_notes(&self, key: u8) -> Notes {
        Notes { channel: Some(self.number), key: None, id: Some(key.into()) }
    }

    fn strike_drum(&self, key: u8, velocity: u8, actions: &mut Vec<Action>) {
        let Some((name, own_key, decibels, pan)) = drums::drum(key) else { return };
        let mut sound = self.sound(name);
        sound.set(Param::Level, sound.get(Param::Level) + f32::from(decibels));
        sound.set(Param::Pan, pan.into());
        sound.set(Param::Spread, 0.0);
        actions.extend(
            drums::stopped_by(key).map(|key| self.play(Event::Choke(self.drum_notes(key)))),
        );
        actions.push(self.load(sound));
        let note = NoteName { channel: self.number, key: own_key, id: Some(key.into()) };
        actions.push(self.play(Event::NoteOn(note, f32::from(velocity) / 127.0)));
    }

    /// A drum rings out however short its note is, unless it would never end.
    fn release_drum(&self, key: u8, actions: &mut Vec<Action>) {
        let sound = drums::drum(key).and_then(|(name, ..)| factory_sound(name));
        if sound.is_some_and(|sound| sound.get(Param::AmpSustain) > 0.0) {
            actions.push(self.play(Event::NoteOff(self.drum_notes(key))));
        }
    }

    fn control(&mut self, number: u8, value: u8) {
        let before = (self.portamento, self.glides, self.is_mono);
        match number {
            0 => self.bank = value,
            5 => self.portamento = value,
            65 => self.glides = value >= 64,
            121 => self.glides = false,
            126 | 127 => self.is_mono = number == 126,
            _ => {}
        }
        self.is_loaded &= before == (self.portamento, self.glides, self.is_mono);
    }

    fn set_program(&mut self, program: u8) {
        self.plays_drums = self.number == DRUM_CHANNEL || DRUM_BANKS.contains(&self.bank);
        self.is_loaded &= self.program == program && !self.plays_drums;
        self.program = program;
    }

    fn receive(&mut self, message: ChannelMessage, actions: &mut Vec<Action>) {
        match message {
            ChannelMessage::NoteOn { key, velocity, .. } if self.plays_drums => {
                self.strike_drum(key, velocity, actions);
                return;
            }
            ChannelMessage::NoteOff { key, .. } if self.plays_drums => {
                self.release_drum(key, actions);
                return;
            }
            ChannelMessage::NoteOn { .. } if !self.is_loaded => {
                let sound = self.sound(programs::preset_name(self.program));
                actions.push(self.load(sound));
                self.is_loaded = true;
            }
            ChannelMessage::Control { number, value, .. } => self.control(number, value),
            ChannelMessage::Program { program, .. } => self.set_program(program),
            _ => {}
        }
        actions.extend(message.event().map(|event| self.play(event)));
    }
}

/// A reset in one track must not undo what the tracks before it have set up at the same time.
fn with_resets_first(song: &Song) -> impl Iterator<Item = (f64, Message)> {
    let is_reset = |(_, message): &(f64, Message)| matches!(message, Message::Reset);
    song.messages.chunk_by(|one, other| one.0 == other.0).flat_map(move |simultaneous| {
        let reset = simultaneous.iter().copied().find(is_reset);
        let others = simultaneous.iter().copied().filter(move |timed| !is_reset(timed));
        reset.into_iter().chain(others)
    })
}

/// A song for one part on each channel.
pub fn actions(song: &Song) -> impl Iterator<Item = (f64, Action)> {
    let mut channels: [_; CHANNELS] = std::array::from_fn(|number| Channel::new(number as u8));
    let messages = [(0.0, Message::Reset)].into_iter().chain(with_resets_first(song));
    messages.flat_map(move |(seconds, message)| {
        let mut actions = Vec::new();
        match message {
            Message::Channel(message) => {
                channels[usize::from(message.channel())].receive(message, &mut actions)
            }
            Message::Reset => channels.iter_mut().for_each(|channel| channel.reset(&mut actions)),
            Message::Tempo { .. } => actions.extend(Action::of(message, 0)),
        }
        actions.into_iter().map(move |action| (seconds, action))
    })
}

#[test]
fn every_program_and_drum_has_a_factory_preset() {
    let drums = (0..128).filter_map(drums::drum).map(|(name, ..)| name);
    let names = (0..128).map(programs::preset_name).chain(drums);
    let missing: Vec<_> = names.filter(|name| factory_sound(name).is_none()).collect();
    assert!(missing.is_empty(), "{missing:?}");
}
