//! The worst project files. A state is either refused, and the sound stays to the bit, or it is
//! whole and is taken whole.

mod mutate;
mod oversize;

use std::fmt;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use patchpoint_engine::sound::Param;
use patchpoint_engine::waves::DRAWN_HARMONICS;
use patchpoint_presets::{Preset, factory};
use serde_json::Value;

use crate::state::{document, readable, scala_file, state_of, with_field};
use crate::{Audio, Plugin, Stereo, load, peak};
pub use oversize::oversize;

const CASES_PER_SEED: usize = 250;
const SCALE: &str = "! A comment\nMixed\n4\n9/8\n386.3\n3/2\n2\n";
const MAPPING: &str = "5\n0\n127\n60\n60\n261.6\n4\n0\n1\nx\n2\n3\n";

/// The sum of any number of runs.
#[derive(Debug, Default)]
pub struct Counts {
    /// States that changed nothing.
    pub refused: usize,
    /// States that were still whole.
    pub accepted: usize,
}

impl fmt::Display for Counts {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { refused, accepted } = self;
        write!(out, "{} states ({refused} refused, {accepted} still whole)", refused + accepted)
    }
}

/// Gives a new instance that holds one factory preset 250 mutations of a state saved with another.
pub fn run(bundle: &Path, seed: u64, counts: &mut Counts) -> Result<()> {
    let mut plugin = load(bundle)?;
    let mut audio = plugin.activate(48_000.0)?;
    let outcome = try_mutations(&mut *plugin, &mut *audio, Rng::with_seed(seed), counts);
    plugin.deactivate(audio);
    outcome.with_context(|| format!("seed {seed}"))
}

fn chord(audio: &mut dyn Audio) -> Result<Stereo> {
    audio.reset();
    audio.play(&[0, 60, 63, 127].map(|key| (0, [0x90, key, 100])), 512, 512)
}

fn try_mutations(
    plugin: &mut (dyn Plugin + 'static),
    audio: &mut dyn Audio,
    mut random: Rng,
    counts: &mut Counts,
) -> Result<()> {
    let presets = random.choose_multiple(factory(), 2);
    let tuned = with_field(&state_of(presets[0]), "scale", scala_file(SCALE));
    plugin.set_state(&with_field(&tuned, "mapping", scala_file(MAPPING)))?;
    // As the plugin itself saves it, so that it has every field.
    let original = plugin.state()?;
    ensure!(document(&original)["mapping"]["text"] == MAPPING, "the original is refused");
    plugin.set_state(&state_of(presets[1]))?;
    let (kept, sound) = (plugin.save()?, chord(audio)?);

    for case in 0..CASES_PER_SEED {
        let json = mutation(&original, &mut random);
        let describe = || format!("case {case}: {}", String::from_utf8_lossy(&json));
        if plugin.restore(&plugin.format().stream_of(&json)).is_err() {
            ensure!(plugin.save()? == kept, "a refused state is saved, {}", describe());
            ensure!(chord(audio)? == sound, "a refused state is heard, {}", describe());
            counts.refused += 1;
        } else {
            check_accepted(plugin, audio, &json, &kept).with_context(describe)?;
            plugin.restore(&kept)?;
            counts.accepted += 1;
        }
    }
    ensure!(plugin.audio_allocations() == 0, "the audio thread has allocated");
    Ok(())
}

fn mutation(original: &Value, random: &mut Rng) -> Vec<u8> {
    let (mut state, changes) = (original.clone(), random.usize(1..=3));
    if random.u8(..4) == 0 {
        let mut json = state.to_string().into_bytes();
        (0..changes).for_each(|_| mutate::bytes(&mut json, random));
        return json;
    }
    for _ in 0..changes {
        // The document gets the most, since all of its reading is the plugin's own.
        let part = ["", "/params", "/fields", "/fields", "/fields"][random.usize(..5)];
        state.pointer_mut(part).into_iter().for_each(|part| mutate::tree(part, random));
    }
    state.to_string().into()
}

fn check_accepted(
    plugin: &mut (dyn Plugin + 'static),
    audio: &mut dyn Audio,
    json: &[u8],
    other: &[u8],
) -> Result<()> {
    let (given, saved) = (readable(str::from_utf8(json)?), plugin.state()?);
    check_parameters(&given, &saved)?;
    check_document(&document(&given), &document(&saved))?;
    let sound = chord(audio)?;
    ensure!(peak(&sound).is_finite(), "a sample is not finite");
    plugin.restore(other)?;
    plugin.set_state(&saved)?;
    ensure!(plugin.state()? == saved && chord(audio)? == sound, "it does not reopen the same");
    Ok(())
}

fn check_parameters(given: &Value, saved: &Value) -> Result<()> {
    let init = state_of(&Preset::default());
    for spec in Param::ALL.iter().map(|param| param.spec()) {
        let (kind, range) =
            if spec.is_continuous() { ("f32", 0.0..=1.0) } else { ("i32", spec.min..=spec.max) };
        let number = |stored: &Value| stored[kind].as_f64().map(|number| number as f32);
        let mut entries = given["params"].as_object().into_iter().flatten();
        let entry = entries.find(|(id, _)| id.eq_ignore_ascii_case(spec.id));
        let expected = number(entry.map_or(&init["params"][spec.id], |(_, stored)| stored));
        ensure!(expected.is_some_and(|value| range.contains(&value)), "{} is damaged", spec.id);
        ensure!(number(&saved["params"][spec.id]) == expected, "{} is not taken", spec.id);
    }
    Ok(())
}

fn check_document(given: &Value, saved: &Value) -> Result<()> {
    for path in ["/format", "/scale/text", "/mapping/text"] {
        ensure!(given.pointer(path) == saved.pointer(path), "{path} is not taken");
    }
    let preset = |document: &Value| Some(Preset::parse(document["preset"].as_str()?).ok()?.preset);
    ensure!(preset(given).is_some() && preset(given) == preset(saved), "the preset is not taken");
    let levels = |document: &Value| -> Option<Vec<f32>> {
        let levels = document["harmonics"].as_array()?.iter();
        levels.map(|level| Some(level.as_f64()? as f32)).collect()
    };
    let mut harmonics = levels(given).context("the harmonics are not numbers")?;
    harmonics.resize(harmonics.len().max(DRAWN_HARMONICS), 0.0);
    ensure!(harmonics.iter().all(|level| (0.0..=1.0).contains(level)), "a harmonic is damaged");
    // They are kept in steps.
    let is_near = |saved: Vec<f32>| {
        saved.len() == harmonics.len()
            && saved.iter().zip(&harmonics).all(|(a, b)| (a - b).abs() < 1e-3)
    };
    ensure!(levels(saved).is_some_and(is_near), "the harmonics are not taken");
    Ok(())
}
