//! All that a state holds besides the host's parameters.

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::path::PathBuf;

use patchpoint_engine::sound::{Param, Sound};
use patchpoint_engine::waves::{DRAWN_HARMONICS, Harmonics};
use patchpoint_presets::{Preset, PresetId, ScalaFile, ScalaTuning};
use serde::{Deserialize, Serialize};

use super::midi_setup::StoredMidiSetup;
use super::{Refusal, damaged};
use crate::learn::is_learnable;
use crate::project::{Origin, Project, View, playable_tuning};
use crate::shared::{Saved, Shared};

const FORMAT_VERSION: u32 = 1;
/// Two Scala files at their limit, with every character escaped.
pub const MAX_BYTES: usize = 16 << 20;

#[derive(Serialize, Deserialize)]
struct StoredFile {
    name: String,
    text: String,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredId {
    Factory(String),
    /// With `/` between the folders on every system.
    User(String),
}

#[derive(Serialize, Deserialize)]
struct Document {
    format: u32,
    /// The text of the preset that the sound began as.
    preset: String,
    /// Whether the sound differs from that. It is worked out afresh for each saving.
    edited: bool,
    harmonics: Vec<f64>,
    scale: Option<StoredFile>,
    mapping: Option<StoredFile>,
    /// Where the preset was found, for the browser.
    #[serde(default)]
    found: Option<StoredId>,
    /// The parameter's id for each learnt controller.
    #[serde(default)]
    controllers: BTreeMap<u8, String>,
    #[serde(default)]
    view: View,
    /// The value of VST3's program parameter.
    #[serde(default)]
    program: usize,
    #[serde(default, skip_serializing_if = "StoredMidiSetup::is_empty")]
    midi: StoredMidiSetup,
}

pub fn write(project: &Project, sound: &Sound, shared: &Shared) -> String {
    let file = |file: &Option<ScalaFile>| {
        file.clone().map(|ScalaFile { name, text }| StoredFile { name, text })
    };
    let found = project.origin.id.as_ref().map(|id| match id {
        PresetId::Factory(name) => StoredId::Factory(name.clone()),
        PresetId::User(path) => StoredId::User(
            path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/"),
        ),
    });
    let document = Document {
        format: FORMAT_VERSION,
        preset: project.origin.preset.to_toml(),
        edited: project.origin.differs_from(sound),
        harmonics: project.harmonics.levels().into(),
        scale: file(&project.scala.scale),
        mapping: file(&project.scala.mapping),
        found,
        controllers: shared
            .controllers
            .bindings()
            .map(|(controller, param)| (controller, param.spec().id.into()))
            .collect(),
        view: project.view,
        program: shared.program.number(),
        midi: StoredMidiSetup::new(&project.midi_setup),
    };
    serde_json::to_string(&document).unwrap_or_default()
}

/// Whether its format is too new to read.
pub fn is_later(json: &str) -> Result<bool, Refusal> {
    #[derive(Deserialize)]
    struct Version {
        format: NonZeroU32,
    }
    let Version { format } = serde_json::from_str(json).map_err(damaged)?;
    Ok(format.get() > FORMAT_VERSION)
}

pub fn read(json: &str) -> Result<Saved, Refusal> {
    if json.len() > MAX_BYTES {
        return Err(Refusal::TooLong(MAX_BYTES));
    }
    let document: Document = serde_json::from_str(json).map_err(damaged)?;
    if document.harmonics.len() > DRAWN_HARMONICS
        || !document.harmonics.iter().all(|level| (0.0..=1.0).contains(level))
    {
        return Err(damaged("the drawn partials are out of range"));
    }
    let file = |StoredFile { name, text }| ScalaFile { name, text };
    let scala =
        ScalaTuning { scale: document.scale.map(file), mapping: document.mapping.map(file) };
    let tuning = playable_tuning(&scala);
    let preset = Preset::parse(&document.preset)
        .map_err(|error| damaged(format!("in the preset: {error}")))?
        .preset;
    let id = document.found.map(|id| match id {
        StoredId::Factory(name) => PresetId::Factory(name),
        StoredId::User(path) => PresetId::User(path.split('/').collect::<PathBuf>()),
    });
    let project = Project {
        origin: Origin { preset: preset.into(), id },
        harmonics: Harmonics::new(&document.harmonics),
        tuning: tuning.ok_or_else(|| damaged("the tuning cannot be played"))?,
        scala: scala.into(),
        midi_setup: document.midi.read()?,
        view: document.view.within_limits(),
        unread: None,
    };
    let controllers = document.controllers.iter().filter_map(|(&controller, id)| {
        Some((controller, Param::with_id(id).filter(|_| is_learnable(controller))?))
    });
    Ok(Saved { project, bindings: controllers.collect(), program: document.program })
}
