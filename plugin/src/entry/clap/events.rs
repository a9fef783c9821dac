//! From a host's events to the audio side's inputs, and from its reports to the host's events.

use std::ptr::{from_ref, null_mut};

use clap_sys::events::*;
use clap_sys::fixedpoint::CLAP_BEATTIME_FACTOR;
use patchpoint_engine::{Event, Expression, NoteName, Notes};

use super::params::span;
use crate::audio_side::{Input, Report};
use crate::entry::ids::Ids;
use crate::entry::{notes, travel};
use crate::parameters::POLYPHONIC;

/// What one of a host's events comes to.
pub enum Incoming<'a> {
    Input(Input),
    Midi(&'a [u8]),
}

/// Calls `each` with the sample and the meaning of every event that has one.
///
/// # Safety
///
/// `list` must be null, or be a host's.
pub unsafe fn read(
    list: *const clap_input_events,
    ids: &Ids,
    mut each: impl FnMut(usize, Incoming),
) {
    // SAFETY: a list's functions take the list, and its events are valid while it is.
    unsafe {
        let Some(&clap_input_events { size: Some(size), get: Some(get), .. }) = list.as_ref()
        else {
            return;
        };
        let mut sample = 0;
        for header in (0..size(list)).map(|index| get(list, index)).filter(|at| !at.is_null()) {
            // One that is out of order must not overtake those before it.
            sample = sample.max((*header).time as usize);
            if let Some(incoming) = translate(header, ids) {
                each(sample, incoming);
            }
        }
    }
}

/// # Safety
///
/// `header` must be that of a whole event, whose type is a `T` if it is long enough.
unsafe fn body<'a, T>(header: *const clap_event_header) -> Option<&'a T> {
    // SAFETY: the caller vouches for it.
    unsafe { ((*header).size as usize >= size_of::<T>()).then(|| &*header.cast()) }
}

/// # Safety
///
/// `header` must be that of a whole event, which outlives the result.
unsafe fn translate<'a>(header: *const clap_event_header, ids: &Ids) -> Option<Incoming<'a>> {
    // SAFETY: each event is read as the type that it names.
    let input = unsafe {
        let clap_event_header { space_id: CLAP_CORE_EVENT_SPACE_ID, type_, .. } = *header else {
            return None;
        };
        match type_ {
            CLAP_EVENT_NOTE_ON | CLAP_EVENT_NOTE_OFF | CLAP_EVENT_NOTE_CHOKE => note(body(header)?),
            CLAP_EVENT_NOTE_EXPRESSION => expression(body(header)?),
            CLAP_EVENT_PARAM_VALUE => value(body(header)?, ids),
            CLAP_EVENT_PARAM_MOD => modulation(body(header)?, ids),
            CLAP_EVENT_TRANSPORT => tempo(body(header)?),
            CLAP_EVENT_MIDI => return Some(Incoming::Midi(&body::<clap_event_midi>(header)?.data)),
            CLAP_EVENT_MIDI_SYSEX => {
                let &clap_event_midi_sysex { buffer, size, .. } = body(header)?;
                let bytes = std::ptr::slice_from_raw_parts(buffer, size as usize);
                return bytes.as_ref().map(Incoming::Midi);
            }
            _ => None,
        }
    };
    input.map(Incoming::Input)
}

fn note(event: &clap_event_note) -> Option<Input> {
    let notes = notes(event.channel, event.key, event.note_id);
    Some(Input::Event(match event.header.type_ {
        CLAP_EVENT_NOTE_ON => {
            let name =
                NoteName { channel: notes.channel.unwrap_or(0), key: notes.key?, id: notes.id };
            Event::NoteOn(name, event.velocity as f32)
        }
        CLAP_EVENT_NOTE_OFF => Event::NoteOff(notes),
        _ => Event::Choke(notes),
    }))
}

fn expression(event: &clap_event_note_expression) -> Option<Input> {
    let value = event.value as f32;
    let (expression, value) = match event.expression_id {
        CLAP_NOTE_EXPRESSION_VOLUME => (Expression::Volume, value),
        CLAP_NOTE_EXPRESSION_PAN => (Expression::Pan, 2.0 * value - 1.0),
        CLAP_NOTE_EXPRESSION_TUNING => (Expression::Tuning, value),
        CLAP_NOTE_EXPRESSION_VIBRATO => (Expression::Vibrato, value),
        CLAP_NOTE_EXPRESSION_EXPRESSION => (Expression::Breath, value),
        CLAP_NOTE_EXPRESSION_BRIGHTNESS => (Expression::Brightness, value),
        CLAP_NOTE_EXPRESSION_PRESSURE => (Expression::Pressure, value),
        _ => return None,
    };
    let notes = notes(event.channel, event.key, event.note_id);
    Some(Input::Event(Event::Express(notes, expression, value)))
}

fn value(event: &clap_event_param_value, ids: &Ids) -> Option<Input> {
    let param = ids.param(event.param_id)?;
    Some(Input::Value(param, travel(event.value / span(param))?))
}

fn modulation(event: &clap_event_param_mod, ids: &Ids) -> Option<Input> {
    let (param, amount) = (ids.param(event.param_id)?, event.amount as f32);
    if event.note_id < 0 {
        return Some(Input::Modulation(param, amount));
    }
    let notes = Notes { id: Some(event.note_id), ..Notes::default() };
    let event = Event::Express(notes, Expression::Offset(param), amount);
    POLYPHONIC.contains(&param).then_some(Input::Event(event))
}

/// A transport tells of the sample at which it comes.
pub fn tempo(transport: &clap_event_transport) -> Option<Input> {
    let has = |flags| transport.flags & flags == flags;
    let beat = transport.song_pos_beats as f64 / CLAP_BEATTIME_FACTOR as f64;
    let beat = has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE | CLAP_TRANSPORT_IS_PLAYING).then_some(beat);
    has(CLAP_TRANSPORT_HAS_TEMPO).then_some(Input::Tempo { bpm: transport.tempo, beat })
}

/// A host with no room for a report only misses a hint.
///
/// # Safety
///
/// `list` must be null, or be a host's.
pub unsafe fn write(list: *const clap_output_events, ids: &Ids, sample: usize, report: Report) {
    let header = |size: usize, type_, flags| clap_event_header {
        size: size as u32,
        time: sample as u32,
        space_id: CLAP_CORE_EVENT_SPACE_ID,
        type_,
        flags,
    };
    // SAFETY: a list's function takes the list, and copies an event that is as long as it says.
    let push = |event| unsafe { list.as_ref().and_then(|own| Some(own.try_push?(list, event))) };
    match report {
        Report::NoteEnd(name) => {
            let event = clap_event_note {
                header: header(size_of::<clap_event_note>(), CLAP_EVENT_NOTE_END, 0),
                note_id: name.id.unwrap_or(-1),
                port_index: 0,
                channel: name.channel.into(),
                key: name.key.into(),
                velocity: 0.0,
            };
            push(from_ref(&event).cast())
        }
        Report::Value(param, travel) => {
            // The host records the MIDI that has moved it. Automation as well would fight with that.
            let (size, flags) = (size_of::<clap_event_param_value>(), CLAP_EVENT_DONT_RECORD);
            let value = f64::from(travel) * span(param);
            let event = clap_event_param_value {
                header: header(size, CLAP_EVENT_PARAM_VALUE, flags),
                param_id: ids.id(param),
                cookie: null_mut(),
                note_id: -1,
                port_index: -1,
                channel: -1,
                key: -1,
                value: if param.spec().is_continuous() { value } else { value.round() },
            };
            push(from_ref(&event).cast())
        }
    };
}
