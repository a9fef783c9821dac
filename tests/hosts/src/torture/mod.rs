//! The worst host: any events, in any blocks, at any rate, while another thread loads states.
//!
//! A seed decides all of it, except for where in the audio each state arrives.

mod counts;
mod storm;

use std::path::Path;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use fastrand::Rng;
use patchpoint_presets::factory;

use crate::state::state_of;
use crate::{Audio, MAX_BLOCK, Message, Plugin, Stereo, load, peak};
pub use counts::Counts;
use storm::Storm;

const RATES_HZ: [f64; 2] = [8_000.0, 384_000.0];
const USUAL_RATES_HZ: [f64; 6] = [22_050.0, 44_100.0, 48_000.0, 88_200.0, 96_000.0, 192_000.0];
const BLOCKS_PER_ACTIVATION: usize = 200;
const FLOOD_EVENTS: usize = 4_000;
/// The longest decay that a parameter can be set to is 60 s, to -60 dB.
const LONGEST_TAIL_SECONDS: f64 = 150.0;

/// Puts a new instance through one storm at each of four rates. It fails on a sample that is not
/// finite, a hung note, an allocation, a state that does not restore, or any lasting effect.
pub fn run(bundle: &Path, seed: u64, counts: &mut Counts) -> Result<()> {
    let (mut plugin, mut random) = (load(bundle)?, Rng::with_seed(seed));
    let (init, sound) = (plugin.save()?, phrase(&mut *plugin)?);
    let [lowest, highest] = RATES_HZ;
    let usual = USUAL_RATES_HZ[random.usize(..USUAL_RATES_HZ.len())];
    let mut rates_hz = [lowest, highest, usual, lowest * (highest / lowest).powf(random.f64())];
    random.shuffle(&mut rates_hz);
    for rate_hz in rates_hz {
        let mut audio = plugin.activate(rate_hz)?;
        let outcome = weather(&mut *plugin, &mut *audio, &init, rate_hz, random.fork(), counts);
        plugin.deactivate(audio);
        outcome.with_context(|| format!("seed {seed}, at {rate_hz:.0} Hz"))?;
        counts.activations += 1;
    }
    ensure!(phrase(&mut *plugin)? == sound, "seed {seed}: Init no longer sounds as it did");
    let allocations = plugin.audio_allocations();
    ensure!(allocations == 0, "seed {seed}: {allocations} allocations on the audio thread");
    Ok(())
}

fn phrase(plugin: &mut dyn Plugin) -> Result<Stereo> {
    let mut audio = plugin.activate(48_000.0)?;
    let sound = audio.play(&[(5, [0x90, 60, 100]), (2000, [0x80, 60, 0])], 4096, 512);
    plugin.deactivate(audio);
    sound
}

/// One storm, from an active instance with the state `init` to a silent one with the same.
fn weather(
    plugin: &mut (dyn Plugin + 'static),
    audio: &mut dyn Audio,
    init: &[u8],
    rate_hz: f64,
    mut random: Rng,
    counts: &mut Counts,
) -> Result<()> {
    let parameters: Vec<_> = plugin.parameters().values().copied().collect();
    let mut storm = Storm::new(random.fork(), plugin.format(), parameters.clone());
    // A full pool that takes 40 s to die away would take minutes to compute at a high rate.
    storm.restrained = (rate_hz > 48_000.0).then(|| plugin.parameters()["Amp Release"]);
    let (ask_for_preset, asked_presets) = channel();
    std::thread::scope(|scope| {
        let player =
            scope.spawn(|| play(audio, &mut storm, rate_hz, random, ask_for_preset, counts));
        loop {
            match asked_presets.recv_timeout(Duration::from_millis(10)) {
                Ok(preset) => plugin.set_state(&state_of(&factory()[preset]))?,
                Err(RecvTimeoutError::Timeout) => drop(plugin.save()?),
                Err(RecvTimeoutError::Disconnected) => break,
            }
            plugin.idle();
            plugin.take_reports();
        }
        player.join().map_err(|_| anyhow!("the audio thread panicked"))?
    })?;

    // Only what a careful player would send: a panic or a wildcard would hide a lost note-off. The
    // levels go up so that a hung note is heard, and a short release saves waiting.
    let controls = [[64, 0], [66, 0], [7, 127], [11, 127]];
    let controls = (0..16).flat_map(|channel| {
        controls.map(|[number, value]| Message::Midi([0xB0 | channel, number, value]))
    });
    let ending: Vec<_> = (parameters.iter().map(|&id| Message::Modulate(id, None, 0.0)))
        .chain([Message::Value(plugin.parameters()["Amp Release"], 0.0)])
        .chain(controls)
        .chain(storm.held.into_iter().map(Message::NoteOff))
        .map(|message| (0, message))
        .collect();
    audio.process(512, &ending)?;

    let state = plugin.save()?;
    plugin.restore(init)?;
    plugin.restore(&state)?;
    ensure!(plugin.save()? == state, "it does not restore the state that it saved");

    plugin.restore(init)?;
    let tail_seconds = tail_seconds(audio, rate_hz)?;
    counts.audio_seconds += tail_seconds;
    counts.longest_tail_seconds = counts.longest_tail_seconds.max(tail_seconds);
    Ok(())
}

/// The audio thread's part. It asks for a factory preset by sending its number.
fn play(
    audio: &mut dyn Audio,
    storm: &mut Storm,
    rate_hz: f64,
    mut random: Rng,
    ask_for_preset: Sender<usize>,
    counts: &mut Counts,
) -> Result<()> {
    // Each rare thing has its own blocks, so that every storm has them all.
    let mut turns: Vec<_> = (0..BLOCKS_PER_ACTIVATION).collect();
    random.shuffle(&mut turns);
    for (block, turn) in turns.into_iter().enumerate() {
        let samples = match turn {
            0..8 => 0,
            8..16 => 1,
            16..20 => MAX_BLOCK,
            20..30 => random.usize(1..MAX_BLOCK),
            _ => random.usize(1..600),
        };
        let messages = if matches!(turn, 16 | 30) || matches!(turn, 1 | 8) && random.bool() {
            counts.flooded_blocks += 1;
            storm.block(samples, FLOOD_EVENTS)
        } else if turn == 31 {
            storm.sweep()
        } else {
            storm.block(samples, random.usize(..60))
        };
        if turn % 10 == 5 {
            ask_for_preset.send(random.usize(..factory().len()))?;
            counts.states += 1;
        }
        let peak = peak(&audio.process(samples, &messages)?);
        ensure!(peak.is_finite(), "block {block} has a sample that is {peak}");
        // Only in the first half, since a reset would hide a hung note too.
        if turn % 16 == 0 && block < BLOCKS_PER_ACTIVATION / 2 {
            audio.reset();
            storm.held.clear();
            counts.resets += 1;
        }
        counts.events += messages.len();
        counts.blocks += 1;
        counts.sounding_blocks += usize::from(peak > 0.0);
        counts.empty_blocks += usize::from(samples == 0);
        counts.audio_seconds += samples as f64 / rate_hz;
    }
    Ok(())
}

/// Plays on until a quarter of a second is all zeros, and returns when that began. It fails if that
/// takes longer than any release.
pub fn tail_seconds(audio: &mut dyn Audio, rate_hz: f64) -> Result<f64> {
    const STRETCH_SECONDS: f64 = 0.25;
    for stretch in 0..(LONGEST_TAIL_SECONDS / STRETCH_SECONDS) as u32 {
        let peak = peak(&audio.play(&[], (STRETCH_SECONDS * rate_hz) as usize, MAX_BLOCK)?);
        ensure!(peak.is_finite(), "the tail has a sample that is {peak}");
        if peak == 0.0 {
            return Ok(f64::from(stretch) * STRETCH_SECONDS);
        }
    }
    bail!("a note hangs")
}
