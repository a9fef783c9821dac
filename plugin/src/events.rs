//! From the host's events to the engine's.

use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::NoteEvent;
use patchpoint_engine::{Event, Expression, NoteName, Notes};

use crate::parameters::POLYPHONIC;

/// The framework's queue allocates beyond its capacity. Opening a project in Ardour sends over 2,000.
pub const MAX_IN_BLOCK: usize = 16_384;
/// No player sends this many different controllers on a channel at once.
const DUMP_CONTROLLERS: u32 = 120;

/// The event and its sample in the block.
pub fn translate(event: NoteEvent<()>) -> Option<(usize, Event)> {
    let notes = |id: VoiceID, channel: Channel, key: Key| Notes {
        channel: channel.number(),
        key: key.number(),
        id: id.id(),
    };
    let express = |id, channel, key, expression, value| {
        Event::Express(notes(id, channel, key), expression, value)
    };
    let translated = match event {
        NoteEvent::NoteOn { voice_id, channel, key, velocity, .. } => Event::NoteOn(
            NoteName {
                channel: channel.number().unwrap_or(0),
                key: key.number()?,
                id: voice_id.id(),
            },
            velocity,
        ),
        NoteEvent::NoteOff { voice_id, channel, key, .. } => {
            Event::NoteOff(notes(voice_id, channel, key))
        }
        NoteEvent::Choke { voice_id, channel, key, .. } => {
            Event::Choke(notes(voice_id, channel, key))
        }
        NoteEvent::PolyPressure { voice_id, channel, key, pressure, .. } => {
            express(voice_id, channel, key, Expression::Pressure, pressure)
        }
        NoteEvent::PolyVolume { voice_id, channel, key, gain, .. } => {
            express(voice_id, channel, key, Expression::Volume, gain)
        }
        NoteEvent::PolyPan { voice_id, channel, key, pan, .. } => {
            express(voice_id, channel, key, Expression::Pan, pan)
        }
        NoteEvent::PolyTuning { voice_id, channel, key, tuning, .. } => {
            express(voice_id, channel, key, Expression::Tuning, tuning)
        }
        NoteEvent::PolyVibrato { voice_id, channel, key, vibrato, .. } => {
            express(voice_id, channel, key, Expression::Vibrato, vibrato)
        }
        NoteEvent::PolyExpression { voice_id, channel, key, expression, .. } => {
            express(voice_id, channel, key, Expression::Breath, expression)
        }
        NoteEvent::PolyBrightness { voice_id, channel, key, brightness, .. } => {
            express(voice_id, channel, key, Expression::Brightness, brightness)
        }
        NoteEvent::PolyModulation { voice_id, poly_modulation_id, normalized_offset, .. } => {
            let offset = Expression::Offset(*POLYPHONIC.get(poly_modulation_id as usize)?);
            Event::Express(
                Notes { id: Some(voice_id), ..Notes::default() },
                offset,
                normalized_offset,
            )
        }
        NoteEvent::MidiChannelPressure { channel, pressure, .. } => {
            Event::Pressure(channel, pressure)
        }
        // The framework has divided the wheel's 14 bits by 16,383, which puts its centre off 0.5.
        NoteEvent::MidiPitchBend { channel, value, .. } if !value.is_nan() => {
            Event::bend(channel, (value * 16_383.0).round() as u16)
        }
        NoteEvent::MidiCC { channel, cc, value, .. } if !value.is_nan() => {
            Event::Control { channel, number: cc, value: (value * 127.0).round() as u8 }
        }
        _ => return None,
    };
    Some((event.timing() as usize, translated))
}

/// In VST3, controllers are parameters, and some hosts send them all when a project opens. Those that
/// were never moved are 0 or half way, which would turn the volume off or put the pedals down.
pub fn drop_controller_dumps(events: &mut Vec<(usize, Event)>) {
    if events.len() < DUMP_CONTROLLERS as usize {
        return;
    }
    let mut seen = [0_u128; 16];
    for (_, event) in events.iter() {
        if let Event::Control { channel, number, .. } = event {
            seen[usize::from(channel % 16)] |= 1 << (number % 128);
        }
    }
    events.retain(|(_, event)| match event {
        // A pedal that comes up must never be missed. Ardour's dump has them half way down.
        Event::Control { number: 64 | 66, value: ..64, .. } => true,
        Event::Control { channel, .. } | Event::Bend(channel, _) | Event::Pressure(channel, _) => {
            seen[usize::from(channel % 16)].count_ones() < DUMP_CONTROLLERS
        }
        _ => true,
    });
}

/// Tells a CLAP host that a note's last voice has ended.
pub fn note_end(name: NoteName, timing: u32) -> NoteEvent<()> {
    NoteEvent::VoiceTerminated {
        timing,
        voice_id: name.id.map_or(VoiceID::Wildcard, VoiceID::ID),
        channel: Channel::Number(name.channel),
        key: Key::Number(name.key),
    }
}

#[test]
fn a_dump_of_every_controller_is_dropped_and_playing_is_not() {
    let control = |channel, number| (0, Event::Control { channel, number, value: 0 });
    let played = [(0, Event::note_on(0, 60, 100)), control(1, 7), (0, Event::Bend(1, 0.5))];
    let mut events: Vec<_> = (0..128)
        .map(|number| control(0, number))
        .chain(
            [Event::Bend(0, -1.0), Event::Control { channel: 0, number: 64, value: 64 }]
                .map(|event| (0, event)),
        )
        .chain(played)
        .collect();
    drop_controller_dumps(&mut events);
    assert_eq!(events, [&[control(0, 64), control(0, 66)], &played[..]].concat());
}

/// In a host it is the framework that is handed the bytes.
#[test]
fn the_framework_reads_midi_as_the_engine_does() {
    use patchpoint_engine::midi::ChannelMessage;

    for status in (0x80..0xf0).step_by(5) {
        for data in 0..=u16::MAX {
            let [first, second] = data.to_be_bytes();
            let bytes = [status, first, second];
            let by_framework = NoteEvent::from_midi(0, &bytes).ok().and_then(translate);
            let by_engine = ChannelMessage::decode(&bytes).and_then(ChannelMessage::event);
            assert_eq!(by_framework.map(|(_, event)| event), by_engine, "{bytes:x?}");
        }
    }
}
