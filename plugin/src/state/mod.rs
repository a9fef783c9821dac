//! How a project is stored: as JSON with the host's parameters, and a `document` with all else. The
//! sound depends on no file, so a project opens the same on any machine.

mod document;
mod midi_setup;
mod values;

use std::io::Read;

use patchpoint_presets::Preset;
use serde::{Deserialize, Serialize};

use crate::project::Origin;
use crate::shared::{Shared, Topic};
use values::Values;

/// The longest document, with every character escaped.
pub const MAX_BYTES: usize = 2 * document::MAX_BYTES;
/// What is saved must open again. Escaping may double a carried state, and a megabyte is left for the
/// state that carries it.
const MAX_CARRIED_BYTES: usize = MAX_BYTES / 2 - (1 << 20);
/// An error may quote the state, at any length.
const MAX_QUOTED_CHARS: usize = 200;

#[derive(Serialize, Deserialize)]
struct Fields {
    #[serde(rename = "patchpoint")]
    document: Option<String>,
    /// A whole state of a later version, carried along for that version. It counts in place of all else.
    #[serde(skip_serializing_if = "Option::is_none")]
    unread: Option<String>,
}

/// Why none of a state is taken.
#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("it is longer than {} MiB", .0 >> 20)]
    TooLong(usize),
    #[error("it is cut short")]
    CutShort,
    #[error("it is not Patchpoint's")]
    Foreign,
    /// With the state.
    #[error("it was saved by a later version of Patchpoint")]
    Later(String),
    #[error("it is damaged ({0})")]
    Damaged(String),
}

fn damaged(cause: impl ToString) -> Refusal {
    Refusal::Damaged(cause.to_string().chars().take(MAX_QUOTED_CHARS).collect())
}

pub fn save(shared: &Shared) -> String {
    #[derive(Serialize)]
    struct State {
        version: &'static str,
        params: Values,
        fields: Fields,
    }
    let (project, sound, travels) = shared.mirror_with_travels();
    let fields = Fields {
        document: Some(document::write(&project, &sound, shared)),
        unread: project.unread.as_deref().map(String::from),
    };
    let state = State { version: env!("CARGO_PKG_VERSION"), params: Values(travels), fields };
    serde_json::to_string(&state).unwrap_or_default()
}

/// Takes all of a state, or none.
pub fn restore(shared: &Shared, json: &str) -> Result<(), Refusal> {
    // The parts are read one by one, since a later version may store its values in another way.
    #[derive(Deserialize)]
    struct WithFields {
        fields: Fields,
    }
    #[derive(Deserialize)]
    struct WithValues {
        params: Values,
    }
    if let Some(preset) = Preset::in_exported_state(json) {
        shared.load_for_host(Origin::of_file(preset.map_err(damaged)?));
        return Ok(());
    }
    let fields_of = |json| serde_json::from_str(json).map(|WithFields { fields }| fields);
    let Fields { mut document, unread } = fields_of(json).map_err(damaged)?;
    if let Some(carried) = &unread {
        document = fields_of(carried).map_err(damaged)?.document;
    }
    let (json, document) = (unread.as_deref().unwrap_or(json), document.ok_or(Refusal::Foreign)?);
    if document::is_later(&document)? {
        return Err(Refusal::Later(json.into()));
    }
    let WithValues { params: Values(travels) } = serde_json::from_str(json).map_err(damaged)?;
    shared.restore(document::read(&document)?, &travels);
    Ok(())
}

/// Restores from a host's stream, and has the editor say why if that fails. It is true if nothing of
/// the state is lost.
pub fn receive(shared: &Shared, stream: impl Read, length_bytes: u64) -> bool {
    // Some hosts offer a new instance an empty state, which is no cause for alarm.
    if length_bytes == 0 {
        return false;
    }
    let outcome = read_text(stream, length_bytes).and_then(|json| restore(shared, &json));
    let problem = outcome.as_ref().err().map(|refusal| {
        format!("The saved sound could not be restored, as {refusal}. The present one stays.")
    });
    shared.report(Topic::State, problem);
    match outcome {
        Err(Refusal::Later(json)) => json.len() <= MAX_CARRIED_BYTES && shared.carry(json),
        outcome => outcome.is_ok(),
    }
}

fn read_text(mut stream: impl Read, length_bytes: u64) -> Result<String, Refusal> {
    if length_bytes > MAX_BYTES as u64 {
        return Err(Refusal::TooLong(MAX_BYTES));
    }
    let mut bytes = vec![0; length_bytes as usize];
    stream.read_exact(&mut bytes).map_err(|_| Refusal::CutShort)?;
    String::from_utf8(bytes).map_err(damaged)
}

#[test]
fn the_editor_is_told_the_cause_of_each_refusal_until_a_state_is_taken() {
    let shared = crate::instance().1.shared().clone();
    let whole = save(&shared);
    let with = |old: &str, new: &str| whole.replacen(old, new, 1).into_bytes();
    let long_name = format!("{{\"{}\"", "x".repeat(1 << 20));
    let cases = [
        (whole.clone().into_bytes(), MAX_BYTES, "it is longer than 32 MiB"),
        (whole.clone().into_bytes(), 1, "it is cut short"),
        (vec![0xFF; 9], 0, "it is damaged (invalid utf-8"),
        (b"RIFF".into(), 0, "it is damaged (expected value at line 1 column 1)"),
        (with("\"patchpoint\"", "\"other\""), 0, "it is not Patchpoint's"),
        (with("format\\\":1", "format\\\":2"), 0, "it was saved by a later version"),
        (with("\"model\":{\"i32\":0", "\"model\":{\"i32\":99"), 0, "Model is out of range"),
        (with("{\"f32\"", &long_name), 0, "it is damaged (unknown variant"),
    ];
    for (stream, missing_bytes, cause) in cases {
        receive(&shared, &stream[..], (stream.len() + missing_bytes) as u64);
        let problem = &shared.problems()[&Topic::State];
        assert!(problem.contains(cause) && problem.len() < 400, "{problem}");
    }
    assert!(receive(&shared, whole.as_bytes(), whole.len() as u64));
    assert!(!receive(&shared, std::io::empty(), 0));
    assert!(shared.problems().is_empty());
}
