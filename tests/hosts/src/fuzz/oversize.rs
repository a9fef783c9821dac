//! States that are past a limit.

use std::path::Path;

use anyhow::{Result, ensure};
use patchpoint_presets::factory;
use serde_json::Value;

use crate::footprint::{Cost, cost_of};
use crate::state::{state_of, with_field};
use crate::{Format, load};

const MEGABYTE: usize = 1 << 20;
const MOST_BYTES: u64 = 256 << 20;

/// Where in a state a case puts its JSON.
enum Place {
    Document(&'static str),
    /// By a JSON pointer.
    Outside(&'static str),
}
use Place::{Document, Outside};

/// Each is a name, a place, and JSON for it: a beginning, a middle that is repeated to so many
/// megabytes, and an end. A state may have 32 and its document 16, so most are read.
const CASES: [(&str, Place, [&str; 3], usize); 13] = [
    ("a state of 300 MB", Document("padding"), ["\"", "x", "\""], 300),
    ("a document of 17 MB", Document("padding"), ["\"", "x", "\""], 17),
    ("a document of 31 MB", Document("padding"), ["\"", "x", "\""], 31),
    ("a later format of 31 MB", Document("format"), ["2,\"\":\"", "x", "\""], 31),
    ("a preset of 15 MB", Document("preset"), ["\"format = 1\\n#", "x", "\""], 15),
    ("a scale of 15 MB", Document("scale"), [r#"{"name":"","text":"x\n1\n2\n"#, "!", "\"}"], 15),
    ("a mapping of 15 MB", Document("mapping"), [r#"{"name":"","text":""#, "0\\n", "\"}"], 15),
    ("8 million harmonics", Document("harmonics"), ["[", "0,", "0]"], 15),
    ("16 million open brackets", Document("harmonics"), ["", "[", ""], 15),
    ("a number of 16 million digits", Document("format"), ["", "1", ""], 15),
    ("6 million parameters", Outside("/params"), ["{", "\"\":0,", "\"\":0}"], 31),
    ("6 million fields", Outside("/fields"), ["{", "\"\":0,", "\"\":0}"], 31),
    ("a value's kind of 31 MB", Outside("/params/level"), ["{\"", "x", "\":0}"], 31),
];

/// Put together as text, since not all of it is JSON that could be built as values.
fn json_of(place: Place, [start, middle, end]: [&str; 3], megabytes: usize) -> String {
    let mut state = state_of(&factory()[factory().len() - 1]);
    match place {
        Document(field) => state = with_field(&state, field, "@@".into()),
        Outside(pointer) => state.pointer_mut(pointer).into_iter().for_each(|at| *at = "@@".into()),
    }
    let escape = |json: &str| match place {
        Document(_) => {
            let quoted = Value::from(json).to_string();
            quoted[1..quoted.len() - 1].to_string()
        }
        Outside(_) => json.into(),
    };
    let middle = escape(middle).repeat(megabytes * MEGABYTE / middle.len());
    state.to_string().replace(&escape("\"@@\""), &[escape(start), middle, escape(end)].concat())
}

/// Gives a new instance each, and returns what each cost. It fails if one is accepted, or takes more
/// than 256 MB.
pub fn oversize(bundle: &Path) -> Result<Vec<(&'static str, Cost)>> {
    let mut plugin = load(bundle)?;
    let before = plugin.save()?;
    let each = CASES.into_iter().map(|(name, place, parts, megabytes)| {
        let stream = plugin.format().stream_of(json_of(place, parts, megabytes).as_bytes());
        let mut is_refused = false;
        let mut cost = cost_of(|| is_refused = plugin.restore(&stream).is_err())?;
        if plugin.format() == Format::Vst3 {
            // This host's own copy of the stream.
            cost.bytes = cost.bytes.saturating_sub(stream.len() as u64);
        }
        ensure!(is_refused && plugin.save()? == before, "{name} is accepted");
        ensure!(cost.bytes <= MOST_BYTES, "{name} takes {} MB", cost.bytes >> 20);
        Ok((name, cost))
    });
    each.collect()
}
