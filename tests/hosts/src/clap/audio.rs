//! The CLAP host's audio thread.

use std::sync::mpsc::Sender;

use anyhow::{Context, Result, bail};
use clack_extensions::params::PluginParams;
use clack_host::events::event_types::*;
use clack_host::events::spaces::CoreEventSpace;
use clack_host::events::{EventFlags, Match};
use clack_host::prelude::*;
use clack_host::process::PluginAudioProcessor;
use clack_host::utils::{BeatTime, SecondsTime};
use patchpoint_engine::Notes;

use super::Spans;
use super::handlers::Host;
use crate::{Audio, Message, Report, Tuning};

pub struct ClapAudio {
    pub processor: PluginAudioProcessor<Host>,
    pub params: PluginParams,
    pub is_asleep: bool,
    /// Those that wait for the next block.
    pub system_exclusives: Vec<&'static [u8]>,
    pub spans: Spans,
    pub reports: Sender<Report>,
}

fn pckn(notes: Notes) -> Pckn {
    let part = |part: Option<u8>| part.map_or(Match::All, |part| Match::Specific(u16::from(part)));
    let id = notes.id.map_or(Match::All, |id| Match::Specific(id as u32));
    Pckn::new(0_u16, part(notes.channel), part(notes.key), id)
}

fn transport(time: u32, bpm: f64, beat: f64) -> TransportEvent {
    TransportEvent {
        header: EventHeader::new_core(time, EventFlags::empty()),
        flags: TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_BEATS_TIMELINE
            | TransportFlags::IS_PLAYING,
        song_pos_beats: BeatTime::from_float(beat),
        song_pos_seconds: SecondsTime::default(),
        tempo: bpm,
        tempo_inc: 0.0,
        loop_start_beats: BeatTime::default(),
        loop_end_beats: BeatTime::default(),
        loop_start_seconds: SecondsTime::default(),
        loop_end_seconds: SecondsTime::default(),
        bar_start: BeatTime::default(),
        bar_number: 0,
        time_signature_numerator: 4,
        time_signature_denominator: 4,
    }
}

impl ClapAudio {
    fn push(&self, events: &mut EventBuffer, time: u32, message: Message) {
        match message {
            Message::NoteOn(notes, velocity) => {
                events.push(&NoteOnEvent::new(time, pckn(notes), velocity))
            }
            Message::NoteOff(notes) => events.push(&NoteOffEvent::new(time, pckn(notes), 0.0)),
            Message::Choke(notes) => events.push(&NoteChokeEvent::new(time, pckn(notes))),
            Message::Express(notes, expression, value) => {
                events.push(&NoteExpressionEvent::new(time, pckn(notes), expression, value))
            }
            Message::Midi(bytes) => events.push(&MidiEvent::new(time, 0, bytes)),
            #[expect(unsafe_code, reason = "the event points to its bytes")]
            // SAFETY: it has none to point to.
            Message::EmptySysEx => unsafe {
                let mut event = MidiSysExEvent::new(time, 0, &[]);
                event.as_raw_mut().buffer = std::ptr::null();
                events.push(&event)
            },
            Message::Value(id, travel) => {
                let value = travel * self.spans.of(id);
                events.push(&ParamValueEvent::new(time, ClapId::new(id), Pckn::match_all(), value))
            }
            Message::Modulate(id, note, offset) => {
                let notes = pckn(Notes { id: note, ..Notes::default() });
                let amount = offset * self.spans.of(id);
                events.push(&ParamModEvent::new(time, ClapId::new(id), notes, amount))
            }
            Message::Transport { bpm, beat } => events.push(&transport(time, bpm, beat)),
        }
    }

    fn events(&mut self, messages: &[(usize, Message)]) -> EventBuffer {
        let mut events = EventBuffer::new();
        for bytes in self.system_exclusives.drain(..) {
            #[expect(unsafe_code, reason = "the event points to its bytes")]
            // SAFETY: they last for good.
            events.push(&unsafe { MidiSysExEvent::new(0, 0, bytes) });
        }
        messages
            .iter()
            .for_each(|&(sample, message)| self.push(&mut events, sample as u32, message));
        events
    }

    fn report(&self, event: &UnknownEvent) -> Option<Report> {
        Some(match event.as_core_event()? {
            CoreEventSpace::NoteEnd(end) => Report::NoteEnd(Notes {
                channel: end.pckn().channel.into_specific().map(|channel| channel as u8),
                key: end.pckn().key.into_specific().map(|key| key as u8),
                id: end.pckn().note_id.into_specific().map(|id| id as i32),
            }),
            CoreEventSpace::ParamGestureBegin(begin) => {
                Report::BeginGesture(begin.param_id()?.get())
            }
            CoreEventSpace::ParamValue(change) => {
                let id = change.param_id()?.get();
                Report::Value(id, change.value() / self.spans.of(id))
            }
            CoreEventSpace::ParamGestureEnd(end) => Report::EndGesture(end.param_id()?.get()),
            _ => return None,
        })
    }
}

impl Audio for ClapAudio {
    fn process_into(
        &mut self,
        channels: &mut [Vec<f32>],
        samples: usize,
        messages: &[(usize, Message)],
    ) -> Result<()> {
        let (events, mut sent) = (self.events(messages), EventBuffer::new());
        let mut ports = AudioPorts::with_capacity(channels.len(), 1);
        let channels = channels.iter_mut().map(|channel| &mut channel[..samples]);
        let channels = AudioPortBufferType::f32_output_only(channels);
        let started =
            self.processor.ensure_processing_started().ok().context("it does not start")?;
        let status = started.process(
            &InputAudioBuffers::empty(),
            &mut ports.with_output_buffers([AudioPortBuffer { latency: 0, channels }]),
            &events.as_input(),
            &mut sent.as_output(),
            None,
            None,
        )?;
        self.is_asleep = status == ProcessStatus::Sleep;
        for report in sent.iter().filter_map(|event| self.report(event)) {
            self.reports.send(report)?;
        }
        Ok(())
    }

    fn reset(&mut self) {
        self.processor.reset();
    }

    fn pause(&mut self) {
        self.processor.ensure_processing_stopped();
    }

    fn is_asleep(&self) -> bool {
        self.is_asleep
    }

    fn tune(&mut self, tuning: Tuning) -> Result<()> {
        let Tuning::SysEx(bytes) = tuning else { bail!("CLAP has no {tuning:?}") };
        self.system_exclusives.push(bytes);
        Ok(())
    }

    fn flush(&mut self, messages: &[(usize, Message)]) -> Result<()> {
        let (events, mut sent) = (self.events(messages), EventBuffer::new());
        let mut handle = self.processor.plugin_handle();
        self.params.flush_active(&mut handle, &events.as_input(), &mut sent.as_output());
        Ok(())
    }
}
