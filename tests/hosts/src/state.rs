//! The inside of a saved state, for making projects without the editor.

use std::collections::BTreeMap;

use patchpoint_engine::sound::Param;
use patchpoint_presets::Preset;
use serde_json::value::RawValue;
use serde_json::{Map, Value, json};

use crate::Format;

const CLAP_HEADER_BYTES: usize = size_of::<u64>();

impl Format {
    /// A state as the plugin writes it: JSON, which in CLAP comes after its length.
    pub fn stream_of(self, json: &[u8]) -> Vec<u8> {
        match self {
            Self::Clap => [&(json.len() as u64).to_le_bytes(), json].concat(),
            Self::Vst3 => json.into(),
        }
    }

    /// The JSON in a state.
    pub fn json_in(self, stream: &[u8]) -> &[u8] {
        match self {
            Self::Clap => stream.get(CLAP_HEADER_BYTES..).unwrap_or_default(),
            Self::Vst3 => stream,
        }
    }
}

/// The state of a project that holds a preset.
pub fn state_of(preset: &Preset) -> Value {
    let params = Param::ALL.iter().map(|&param| {
        let (spec, value) = (param.spec(), preset.sound.get(param));
        let stored = if spec.is_continuous() {
            json!({"f32": spec.to_travel(value)})
        } else {
            json!({"i32": value as i32})
        };
        (spec.id.to_string(), stored)
    });
    let document = json!({
        "format": 1,
        "preset": preset.to_toml(),
        "edited": false,
        "harmonics": preset.sound.harmonics.levels().to_vec(),
        "scale": null,
        "mapping": null,
    });
    json!({
        "version": "0.1.0",
        "params": Map::from_iter(params),
        "fields": {"patchpoint": document.to_string()},
    })
}

/// JSON with null for each value that cannot be held, such as `1e999` or half of a surrogate pair.
/// The plugin passes over those in a field that it does not read.
pub(crate) fn readable(json: &str) -> Value {
    serde_json::from_str(json).unwrap_or_else(|_| {
        let fields = serde_json::from_str::<BTreeMap<String, &RawValue>>(json);
        fields.map_or(Value::Null, |fields| {
            fields.into_iter().map(|(key, value)| (key, readable(value.get()))).collect()
        })
    })
}

/// What a state holds besides its parameters, or null if that is missing or is not JSON.
pub fn document(state: &Value) -> Value {
    state["fields"]["patchpoint"].as_str().map(readable).unwrap_or_default()
}

/// A state with one field of its document replaced.
pub fn with_field(state: &Value, key: &str, value: Value) -> Value {
    let (mut state, mut document) = (state.clone(), document(state));
    document[key] = value;
    state["fields"]["patchpoint"] = document.to_string().into();
    state
}

/// A Scala file as a document holds it.
pub fn scala_file(text: &str) -> Value {
    json!({"name": "scale.scl", "text": text})
}
