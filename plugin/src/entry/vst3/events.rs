//! From a host's events and transport to the audio side's inputs.

use patchpoint_engine::{Event, Expression, NoteName, Notes};
use vst3::ComRef;
use vst3::Steinberg::Vst::DataEvent_::DataTypes;
use vst3::Steinberg::Vst::DataEvent_::DataTypes_::kMidiSysEx;
use vst3::Steinberg::Vst::Event_::EventTypes;
use vst3::Steinberg::Vst::Event_::EventTypes_::*;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::{self, IEventList, IEventListTrait};
use vst3::Steinberg::kResultOk;

use super::expressions::Kind;
use crate::audio_side::{AudioSide, Input};
use crate::entry::notes;

pub fn tempo(context: &Vst::ProcessContext) -> Option<Input> {
    let has = |flags: StatesAndFlags| context.state as StatesAndFlags & flags == flags;
    let beat = has(kProjectTimeMusicValid | kPlaying).then_some(context.projectTimeMusic);
    has(kTempoValid).then_some(Input::Tempo { bpm: context.tempo, beat })
}

#[expect(non_upper_case_globals, reason = "the names are VST3's")]
pub fn read(list: ComRef<IEventList>, audio: &mut AudioSide) {
    // SAFETY: zeros are a valid event, each is read as the type that it names, and what it points to
    // is valid while the list is.
    unsafe {
        for index in 0..list.getEventCount() {
            let mut event: Vst::Event = std::mem::zeroed();
            if list.getEvent(index, &mut event) != kResultOk {
                continue;
            }
            let (sample, body) = (event.sampleOffset.max(0) as usize, event.__field0);
            let events = match event.r#type as EventTypes {
                kNoteOnEvent => note_on(body.noteOn),
                kNoteOffEvent => [Some(note_off(body.noteOff)), None],
                kPolyPressureEvent => [Some(pressure(body.polyPressure)), None],
                kNoteExpressionValueEvent => [expression(body.noteExpressionValue), None],
                kDataEvent if body.data.r#type as DataTypes == kMidiSysEx => {
                    let bytes =
                        std::ptr::slice_from_raw_parts(body.data.bytes, body.data.size as usize);
                    audio.add_midi(sample, bytes.as_ref().unwrap_or_default());
                    continue;
                }
                _ => continue,
            };
            events.into_iter().flatten().for_each(|event| audio.add(sample, Input::Event(event)));
        }
    }
}

fn note_on(on: Vst::NoteOnEvent) -> [Option<Event>; 2] {
    let notes = notes(on.channel, on.pitch, on.noteId);
    let Some(key) = notes.key else { return [None; 2] };
    let name = NoteName { channel: notes.channel.unwrap_or(0), key, id: notes.id };
    let detune = Event::Express(notes, Expression::Detune, on.tuning / 100.0);
    [Some(Event::NoteOn(name, on.velocity)), (on.tuning != 0.0).then_some(detune)]
}

fn note_off(off: Vst::NoteOffEvent) -> Event {
    Event::NoteOff(notes(off.channel, off.pitch, off.noteId))
}

fn pressure(event: Vst::PolyPressureEvent) -> Event {
    let notes = notes(event.channel, event.pitch, event.noteId);
    Event::Express(notes, Expression::Pressure, event.pressure)
}

fn expression(event: Vst::NoteExpressionValueEvent) -> Option<Event> {
    let kind = Kind::with_id(event.typeId).filter(|_| event.noteId >= 0)?;
    let notes = Notes { id: Some(event.noteId), ..Notes::default() };
    Some(Event::Express(notes, kind.expression, kind.value_at(event.value) as f32))
}
