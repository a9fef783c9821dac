//! A copy of the factory bank in the user's cache folder, with a file for each preset.
//!
//! CLAP also lets a plugin list the presets that are inside it. But clap-validator 0.4.1 hangs on the
//! second of any such list, so that way is only for where no file can be written.

use std::path::{Path, PathBuf};

use patchpoint_presets::{Library, Preset, programs};

fn folder() -> Option<PathBuf> {
    Some(dirs::cache_dir()?.join("Patchpoint").join("Factory"))
}

pub fn path_of(preset: &Preset) -> Option<PathBuf> {
    Some(folder()?.join(&preset.about.category).join(Library::file_name(preset)))
}

/// The program that a path stands for, even if the cache has been emptied since.
pub fn program_at(path: &Path) -> Option<usize> {
    path.starts_with(folder()?).then_some(())?;
    programs().iter().position(|preset| path_of(preset).is_some_and(|own| own == path))
}

/// Writes those that are missing or out of date, and returns their folder.
pub fn write() -> Option<PathBuf> {
    for preset in programs() {
        let (path, text) = (path_of(preset)?, preset.to_toml());
        if !std::fs::read(&path).is_ok_and(|present| present == text.as_bytes()) {
            std::fs::create_dir_all(path.parent()?).ok()?;
            patchpoint_files::write(&path, text.as_bytes()).ok()?;
        }
    }
    folder()
}
