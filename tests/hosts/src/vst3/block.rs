//! From messages to what VST3 has in their place: events, parameter changes and a context.

use std::collections::BTreeMap;

use clack_host::events::event_types::NoteExpressionType;
use patchpoint_engine::Notes;
use vst3::Steinberg::Vst::ControllerNumbers_::{kAfterTouch, kCtrlProgramChange, kPitchBend};
use vst3::Steinberg::Vst::Event_::EventTypes;
use vst3::Steinberg::Vst::Event_::EventTypes_::*;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::*;

use crate::{Message, ParameterId, Tuning};

/// The parameter that stands for each controller, by channel and controller number.
pub type Controllers = BTreeMap<(u8, u8), ParameterId>;

#[derive(Default)]
pub struct Block {
    pub events: Vec<Event>,
    pub changes: BTreeMap<ParameterId, Vec<(i32, f64)>>,
    pub context: Option<ProcessContext>,
}

/// A wildcard is -1.
fn parts(notes: Notes) -> (i16, i16, i32) {
    (notes.channel.map_or(-1, i16::from), notes.key.map_or(-1, i16::from), notes.id.unwrap_or(-1))
}

fn from_midi([status, first, second]: [u8; 3], controllers: &Controllers) -> Option<Message> {
    let (channel, share) = (status & 15, |value: u8| f64::from(value) / 127.0);
    let notes = Notes { channel: Some(channel), key: Some(first), id: None };
    let control =
        |number, value| Some(Message::Value(*controllers.get(&(channel, number))?, value));
    match status >> 4 {
        0x9 if second > 0 => Some(Message::NoteOn(notes, share(second))),
        0x8 | 0x9 => Some(Message::NoteOff(notes)),
        0xA => Some(Message::Express(notes, NoteExpressionType::Pressure, share(second))),
        0xB => control(first, share(second)),
        0xC => control(kCtrlProgramChange as u8, share(first)),
        0xD => control(kAfterTouch as u8, share(first)),
        0xE => control(kPitchBend as u8, (f64::from(second) * 128.0 + f64::from(first)) / 16_383.0),
        _ => None,
    }
}

impl Block {
    fn event(&mut self, sample: i32, kind: EventTypes, body: Event__type0) {
        self.events.push(Event {
            busIndex: 0,
            sampleOffset: sample,
            ppqPosition: 0.0,
            flags: 0,
            r#type: kind as u16,
            __field0: body,
        });
    }

    fn note_on(&mut self, sample: i32, notes: Notes, velocity: f64, tuning: f32) {
        let ((channel, pitch, id), velocity) = (parts(notes), velocity as f32);
        let on = NoteOnEvent { channel, pitch, tuning, velocity, length: 0, noteId: id };
        self.event(sample, kNoteOnEvent, Event__type0 { noteOn: on });
    }

    pub fn tune(&mut self, tuning: Tuning) {
        match tuning {
            Tuning::NoteOn(notes, velocity, cents) => self.note_on(0, notes, velocity, cents),
            Tuning::SysEx(bytes) => {
                let data = DataEvent { size: bytes.len() as u32, r#type: 0, bytes: bytes.as_ptr() };
                self.event(0, kDataEvent, Event__type0 { data });
            }
        }
    }

    pub fn add(&mut self, sample: i32, message: Message, controllers: &Controllers) {
        match message {
            Message::NoteOn(notes, velocity) => self.note_on(sample, notes, velocity, 0.0),
            Message::NoteOff(notes) | Message::Choke(notes) => {
                let (channel, pitch, id) = parts(notes);
                let off = NoteOffEvent { channel, pitch, velocity: 0.0, noteId: id, tuning: 0.0 };
                self.event(sample, kNoteOffEvent, Event__type0 { noteOff: off });
            }
            Message::Express(notes, NoteExpressionType::Pressure, value) => {
                let (channel, pitch, id) = parts(notes);
                let press =
                    PolyPressureEvent { channel, pitch, pressure: value as f32, noteId: id };
                self.event(sample, kPolyPressureEvent, Event__type0 { polyPressure: press });
            }
            Message::Express(notes, expression, value) => {
                // The two formats number the other expressions alike.
                let (kind, id) = (expression as u32, parts(notes).2);
                let change = NoteExpressionValueEvent { typeId: kind, noteId: id, value };
                let body = Event__type0 { noteExpressionValue: change };
                self.event(sample, kNoteExpressionValueEvent, body);
            }
            Message::Midi(bytes) => {
                if let Some(message) = from_midi(bytes, controllers) {
                    self.add(sample, message, controllers);
                }
            }
            Message::Value(id, travel) => {
                self.changes.entry(id).or_default().push((sample, travel))
            }
            Message::EmptySysEx => {
                let data = DataEvent { size: 0, r#type: 0, bytes: std::ptr::null() };
                self.event(sample, kDataEvent, Event__type0 { data });
            }
            Message::Modulate(..) => {}
            Message::Transport { bpm, beat } => {
                self.context = Some(ProcessContext {
                    state: (kPlaying | kTempoValid | kProjectTimeMusicValid) as _,
                    tempo: bpm,
                    projectTimeMusic: beat,
                    // SAFETY: every field is a number.
                    ..unsafe { std::mem::zeroed() }
                });
            }
        }
    }
}
