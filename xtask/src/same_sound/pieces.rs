//! What is rendered.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::phrases;
use crate::{packages, shell};

const SONGS: &str = "/usr/share/games/openttd/baseset/openmsx";

pub struct Piece {
    pub name: String,
    /// A MIDI file or a score. Without one, it is the demo.
    pub input: Option<PathBuf>,
    pub preset: Option<String>,
}

/// Writes the presets' MIDI files into `scratch`, and prints what it leaves out.
pub fn all(presets: &[String], with_songs: bool, scratch: &Path) -> Result<Vec<Piece>> {
    let mut pieces = vec![Piece { name: "demo".into(), input: None, preset: None }];

    for (kind, midi) in [("one note", phrases::one_note()), ("phrase", phrases::phrase())] {
        let file = scratch.join(format!("{kind}.mid"));
        midi.save(&file)?;
        pieces.extend(presets.iter().map(|preset| Piece {
            name: format!("{preset} ({kind})"),
            input: Some(file.clone()),
            preset: Some(preset.clone()),
        }));
    }

    pieces.extend(files_in("../shared/midi", "mid")?);
    pieces.extend(files_in("../shared/musickit/scores", "score")?);
    if with_songs {
        packages::ensure(&["openttd-openmsx"]);
        pieces.extend(files_in(SONGS, "mid")?);
    } else {
        println!("skipped: the songs of openttd-openmsx, which --songs adds");
    }
    Ok(pieces)
}

/// A relative folder starts from the checkout.
fn files_in(folder: &str, extension: &str) -> Result<Vec<Piece>> {
    let path = shell::root().join(folder);
    if !path.exists() {
        println!("skipped: {folder} is not there");
        return Ok(Vec::new());
    }
    let mut pieces = Vec::new();
    for entry in fs::read_dir(path)? {
        let entry = entry?;
        if entry.path().extension().is_some_and(|found| found == extension) {
            let name = entry.file_name().to_string_lossy().into();
            pieces.push(Piece { name, input: Some(entry.path()), preset: None });
        }
    }
    pieces.sort_by(|one, other| one.name.cmp(&other.name));
    Ok(pieces)
}
