//! From a block's queues of parameter changes to the audio side's inputs.

use patchpoint_engine::Event;
use patchpoint_engine::sound::Param;
use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::kResultOk;

use super::data_entry::{self, DataEntry};
use super::programs::number_at;
use super::targets::{BEND, CHANNELS, NO_PROGRAM_CHANGE, PRESSURE, PROGRAM_CHANGE, Target};
use crate::audio_side::{AudioSide, Input};
use crate::entry::ids::Ids;
use crate::entry::travel;

/// No player sends this many different controllers on a channel at once.
const DUMP_CONTROLLERS: usize = 120;

type Queue<'a> = ComRef<'a, IParamValueQueue>;

fn queues<'a>(
    list: ComRef<'a, IParameterChanges>,
    ids: &'a Ids,
) -> impl Iterator<Item = (Target, Queue<'a>)> {
    // SAFETY: these take only numbers, and a queue is valid while its list is.
    unsafe {
        (0..list.getParameterCount()).filter_map(move |index| {
            let queue = ComRef::from_raw(list.getParameterData(index))?;
            Some((ids.target(queue.getParameterId())?, queue))
        })
    }
}

/// Each point's sample, inside the block, and its travel.
fn points(queue: Queue, block_samples: usize) -> impl Iterator<Item = (usize, f32)> {
    // SAFETY: the places are valid.
    unsafe {
        (0..queue.getPointCount()).filter_map(move |index| {
            let (mut sample, mut value) = (0, 0.0);
            (queue.getPoint(index, &mut sample, &mut value) == kResultOk).then_some(())?;
            Some(((sample.max(0) as usize).min(block_samples.saturating_sub(1)), travel(value)?))
        })
    }
}

fn seven_bits(travel: f32) -> u8 {
    (travel * 127.0).round() as u8
}

pub fn read(
    list: ComRef<IParameterChanges>,
    ids: &Ids,
    block_samples: usize,
    audio: &mut AudioSide,
) {
    let mut counts = [0; CHANNELS as usize];
    for (target, _) in queues(list, ids) {
        if let Target::Controller { channel, .. } = target {
            counts[usize::from(channel)] += 1;
        }
    }
    // Some hosts send every controller when a project opens. Those that were never moved may be 0 or
    // half way, which would turn the volume off or put the pedals down.
    let is_dump = |channel: u8| counts[usize::from(channel)] >= DUMP_CONTROLLERS;

    let mut entries: [DataEntry<_>; CHANNELS as usize] = Default::default();
    for (target, queue) in queues(list, ids) {
        let points = points(queue, block_samples);
        match target {
            Target::Param(param) => automate(param, points, audio),
            Target::Program | Target::Controller { number: PROGRAM_CHANGE, .. } => {}
            Target::Controller { channel, number }
                if data_entry::takes(number) && !is_dump(channel) =>
            {
                let values = points.map(|(sample, travel)| (sample, seven_bits(travel)));
                entries[usize::from(channel)].add(number, values);
            }
            Target::Controller { channel, number } => {
                for (sample, travel) in points {
                    // A pedal that comes up must never be missed.
                    if !is_dump(channel) || matches!((number, seven_bits(travel)), (64 | 66, ..64))
                    {
                        audio.add(sample, Input::Event(controller(channel, number, travel)));
                    }
                }
            }
        }
    }
    for (channel, entry) in (0..).zip(entries) {
        entry.play(|sample, number, value| {
            audio.add(sample, Input::Event(Event::Control { channel, number, value }));
        });
    }
    // These come after the bank selects of their samples.
    for (target, queue) in queues(list, ids) {
        let points = points(queue, block_samples);
        match target {
            Target::Program => points.for_each(|(sample, travel)| {
                audio.add(sample, Input::ListedProgram(number_at(travel.into())));
            }),
            Target::Controller { channel, number: PROGRAM_CHANGE } if !is_dump(channel) => {
                for (sample, travel) in
                    points.filter(|point| f64::from(point.1) != NO_PROGRAM_CHANGE)
                {
                    audio
                        .add(sample, Input::ProgramChange { channel, program: seven_bits(travel) });
                }
            }
            _ => {}
        }
    }
}

/// A continuous parameter goes straight from each point to the next, and from the block's start to the first.
fn automate(param: Param, points: impl Iterator<Item = (usize, f32)>, audio: &mut AudioSide) {
    let mut start = 0;
    for (sample, travel) in points {
        match sample.saturating_sub(start) {
            samples @ 2.. if param.spec().is_continuous() => {
                audio.add(start, Input::Ramp { param, travel, samples })
            }
            _ => audio.add(sample.max(start), Input::Value(param, travel)),
        }
        start = start.max(sample);
    }
}

fn controller(channel: u8, number: u8, travel: f32) -> Event {
    match number {
        PRESSURE => Event::Pressure(channel, travel),
        BEND => Event::bend(channel, (travel * 16_383.0).round() as u16),
        _ => Event::Control { channel, number, value: seven_bits(travel) },
    }
}

pub fn write(list: ComRef<IParameterChanges>, id: ParamID, sample: usize, travel: f64) {
    // SAFETY: the places are valid, and a queue is valid while its list is.
    unsafe {
        if let Some(queue) = ComRef::from_raw(list.addParameterData(&id, &mut 0)) {
            queue.addPoint(sample as i32, travel, &mut 0);
        }
    }
}
