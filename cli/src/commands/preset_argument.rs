//! A preset as it is named on the command line.

use std::path::Path;

use anyhow::{Result, bail};
use patchpoint_presets::{Library, Preset};

const SUGGESTIONS: usize = 5;

/// The preset with this name, or in this file.
pub fn find(name: &str) -> Result<Preset> {
    let warn = |warnings: &[String]| {
        warnings.iter().for_each(|warning| eprintln!("warning: {name}: {warning}"));
    };
    let (path, catalog) = (Path::new(name), Library::of_user().scan());
    let is_file_name = name.ends_with(".toml") || path.components().count() > 1;
    if let Some(entry) = catalog.named(name).filter(|_| !(is_file_name && path.is_file())) {
        warn(&entry.warnings);
        return Ok(Preset::clone(&entry.preset));
    }
    if is_file_name || path.is_file() {
        let loaded = Preset::read(path)?;
        warn(&loaded.warnings);
        return Ok(loaded.preset);
    }
    let near = catalog.search(name).take(SUGGESTIONS).map(|entry| &*entry.preset.about.name);
    match &*near.collect::<Vec<_>>().join(", ") {
        "" => bail!("no preset is named `{name}`; `patchpoint presets` lists them"),
        near => bail!("no preset is named `{name}`; these match it: {near}"),
    }
}
