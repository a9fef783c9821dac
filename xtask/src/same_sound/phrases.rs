//! The MIDI files that each preset plays.

use midly::{
    Format, Header, MetaMessage, MidiMessage, PitchBend, Smf, Timing, TrackEvent, TrackEventKind,
};

/// At MIDI's default of 120 beats a minute, this makes a tick a millisecond.
const TICKS_PER_BEAT: u16 = 500;

const WHEEL: u8 = 1;
const PEDAL: u8 = 64;

/// Middle C and no controller, to tell a change in the voice from a change in how it is played.
pub fn one_note() -> Smf<'static> {
    let mut track = Track::default();
    track.note(0, 700, 60, 100);
    track.into_file()
}

/// Six seconds of what a player does.
pub fn phrase() -> Smf<'static> {
    let mut track = Track::default();

    // Chords over the keyboard, from soft to loud. The odd times put onsets inside the chips' ticks.
    let chords = [(0, [24, 36, 43], 25), (301, [55, 60, 64], 80), (607, [84, 96, 108], 127)];
    for (start_ms, keys, velocity) in chords {
        for key in keys {
            track.note(start_ms, 270, key, velocity);
        }
    }

    // Slurs: each note begins before the last ends, and the first is still held after them all.
    track.note(1000, 900, 48, 90);
    track.note(1203, 230, 55, 60);
    track.note(1405, 250, 67, 110);

    // A key struck again in its own tail.
    track.note(2100, 120, 62, 120);
    track.note(2261, 200, 62, 45);

    // Bend, wheel and both pressures move under held notes, and one note starts in their midst.
    track.note(2700, 1700, 57, 96);
    track.note(3611, 700, 76, 70);
    for (step, amount) in (0..).zip([20, 64, 127, 90, 35]) {
        let after_ms = 53 * step;
        track.bend(2800 + after_ms, 128 * i16::from(amount) - 8192);
        track.controller(3100 + after_ms, WHEEL, amount);
        track.add(3400 + after_ms, MidiMessage::ChannelAftertouch { vel: amount.into() });
        track.add(3700 + after_ms, MidiMessage::Aftertouch { key: 57.into(), vel: amount.into() });
    }
    track.bend(4450, 0);
    track.controller(4450, WHEEL, 0);
    track.add(4450, MidiMessage::ChannelAftertouch { vel: 0.into() });

    // The pedal holds short notes, one of them struck twice.
    track.controller(4600, PEDAL, 127);
    track.note(4651, 100, 41, 100);
    track.note(4853, 100, 69, 64);
    track.note(5107, 100, 69, 115);
    track.controller(5800, PEDAL, 0);

    track.into_file()
}

/// Messages with their times in milliseconds, in any order.
#[derive(Default)]
struct Track(Vec<(u32, MidiMessage)>);

impl Track {
    fn add(&mut self, time_ms: u32, message: MidiMessage) {
        self.0.push((time_ms, message));
    }

    fn note(&mut self, start_ms: u32, length_ms: u32, key: u8, velocity: u8) {
        self.add(start_ms, MidiMessage::NoteOn { key: key.into(), vel: velocity.into() });
        self.add(start_ms + length_ms, MidiMessage::NoteOff { key: key.into(), vel: 64.into() });
    }

    fn controller(&mut self, time_ms: u32, number: u8, value: u8) {
        let message = MidiMessage::Controller { controller: number.into(), value: value.into() };
        self.add(time_ms, message);
    }

    /// From -8192 to 8191.
    fn bend(&mut self, time_ms: u32, amount: i16) {
        self.add(time_ms, MidiMessage::PitchBend { bend: PitchBend::from_int(amount) });
    }

    fn into_file(mut self) -> Smf<'static> {
        self.0.sort_by_key(|&(time_ms, _)| time_ms);
        let mut events = Vec::new();
        let mut previous_ms = 0;
        for (time_ms, message) in self.0 {
            let kind = TrackEventKind::Midi { channel: 0.into(), message };
            events.push(TrackEvent { delta: (time_ms - previous_ms).into(), kind });
            previous_ms = time_ms;
        }
        let end = TrackEventKind::Meta(MetaMessage::EndOfTrack);
        events.push(TrackEvent { delta: 0.into(), kind: end });
        let header = Header::new(Format::SingleTrack, Timing::Metrical(TICKS_PER_BEAT.into()));
        Smf { header, tracks: vec![events] }
    }
}
