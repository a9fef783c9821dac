//! The user's folder of presets.
//!
//! Several instances can work on it at once. No file holds more than one fact, so none is rewritten
//! from a stale copy: a preset is a file, and so is each favourite. A new file never replaces another,
//! and a preset is overwritten only if it is still as its saver last saw it.

mod names;
mod scan;

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use patchpoint_files::{FileError, PendingFile, read_text};

use crate::format::{MAX_BYTES, renamed};
use crate::{Entry, Preset, PresetId};

const FAVOURITES: &str = ".favourites";
const TRASH: &str = ".trash";
const LOCK: &str = ".lock";

/// A folder of presets, whose subfolders are banks. Every method works on the disk, so none is for
/// the audio or the drawing thread.
#[derive(Clone, Debug)]
pub struct Library {
    folder: PathBuf,
}

/// A deleted preset, which [`Library::restore`] brings back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trashed {
    file: PathBuf,
    home: PathBuf,
    was_favourite: bool,
}

fn favourite_name(id: &PresetId) -> String {
    names::stable_digest(&match id {
        PresetId::Factory(name) => format!("factory:{name}"),
        PresetId::User(path) => path
            .iter()
            .fold("user:".into(), |text: String, part| text + "/" + &part.to_string_lossy()),
    })
}

/// A preset's text, and what reading that gives. Text that could not be read back is an error.
fn written(preset: &Preset, path: &Path) -> Result<(String, Preset), FileError> {
    let text = preset.to_toml();
    let loaded = Preset::parse(&text).map_err(|error| FileError::new(path, error))?;
    Ok((text, loaded.preset))
}

/// Writes a file at the first of `paths` that is free.
fn add_file(
    folder: &Path,
    bytes: &[u8],
    paths: impl Iterator<Item = PathBuf>,
) -> Result<PathBuf, FileError> {
    fs::create_dir_all(folder).map_err(|error| FileError::new(folder, error))?;
    // The file has no name yet, so an error names its folder.
    PendingFile::with_contents(&folder.join(".new"), bytes)
        .and_then(|file| file.add_as(paths))
        .map_err(|error| FileError::new(folder, error.cause))
}

impl Library {
    /// The library in this folder, which is made when it is first written to.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into() }
    }

    /// The user's own: `PATCHPOINT_PRESETS`, or else `Patchpoint/Presets` in the platform's data folder.
    pub fn of_user() -> Self {
        let chosen = std::env::var_os("PATCHPOINT_PRESETS").filter(|folder| !folder.is_empty());
        Self::new(chosen.map_or_else(
            || {
                dirs::data_dir()
                    .unwrap_or_else(std::env::temp_dir)
                    .join("Patchpoint")
                    .join("Presets")
            },
            PathBuf::from,
        ))
    }

    /// Its folder.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Saves a new file in a bank, where `/` leads into a bank within a bank.
    pub fn save_as(&self, bank: &str, preset: &Preset) -> Result<PresetId, FileError> {
        let folder = self.bank_folder(bank);
        let (text, _) = written(preset, &folder.join(Self::file_name(preset)))?;
        self.add(&folder, &preset.about.name, &text)
    }

    /// Overwrites a user's preset, unless it is no longer `as_loaded`.
    pub fn save(
        &self,
        id: &PresetId,
        as_loaded: &Preset,
        preset: &Preset,
    ) -> Result<(), FileError> {
        let (path, _lock) = (self.path(id)?, self.lock()?);
        if !path.exists() {
            return Err(FileError::new(
                &path,
                "it has been renamed or deleted since it was loaded; save yours under a new name",
            ));
        }
        let (on_disk, (text, _)) = (Preset::read(&path)?, written(preset, &path)?);
        if on_disk.preset != written(as_loaded, &path)?.1 {
            return Err(FileError::new(
                &path,
                "it has been changed elsewhere since it was loaded; save yours under a new name",
            ));
        }
        if !on_disk.warnings.is_empty() {
            // What could not be understood would be lost.
            self.add(
                &self.folder.join(TRASH),
                &on_disk.preset.about.name,
                &read_text(&path, MAX_BYTES)?,
            )?;
        }
        patchpoint_files::write(&path, text.as_bytes())
    }

    /// Gives a user's preset another name, and its file a name to match.
    pub fn rename(&self, id: &PresetId, name: &str) -> Result<PresetId, FileError> {
        let (path, _lock) = (self.path(id)?, self.lock()?);
        let text = renamed(&read_text(&path, MAX_BYTES)?, name)
            .map_err(|error| FileError::new(&path, error))?;
        if path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(names::component(name))) {
            return patchpoint_files::write(&path, text.as_bytes()).map(|()| id.clone());
        }
        let new = self.add(path.parent().unwrap_or(&self.folder), name, &text)?;
        self.set_favourite(&new, self.is_favourite(id))?;
        fs::remove_file(&path).map_err(|error| FileError::new(&path, error))?;
        self.set_favourite(id, false).map(|()| new)
    }

    /// Copies a preset, beside itself if it is the user's.
    pub fn duplicate(&self, entry: &Entry) -> Result<PresetId, FileError> {
        let name = format!("{} copy", entry.preset.about.name);
        let path =
            self.path(&entry.id).unwrap_or_else(|_| self.folder.join(names::component(&name)));
        let text =
            renamed(&self.text(entry)?, &name).map_err(|error| FileError::new(&path, error))?;
        self.add(path.parent().unwrap_or(&self.folder), &name, &text)
    }

    /// Moves a user's preset to the library's `.trash` folder, which is never emptied.
    pub fn delete(&self, id: &PresetId) -> Result<Trashed, FileError> {
        let (home, _lock) = (self.path(id)?, self.lock()?);
        let trashed = Trashed {
            file: self.relocate(
                &home,
                &self.folder.join(TRASH).join(home.file_name().unwrap_or_default()),
            )?,
            home,
            was_favourite: self.is_favourite(id),
        };
        self.set_favourite(id, false).map(|()| trashed)
    }

    /// Brings a deleted preset back.
    pub fn restore(&self, trashed: &Trashed) -> Result<PresetId, FileError> {
        let _lock = self.lock()?;
        let id = self.id(&self.relocate(&trashed.file, &trashed.home)?);
        self.set_favourite(&id, trashed.was_favourite).map(|()| id)
    }

    /// Copies a preset file into a bank. Returns its id, and the warnings about it.
    pub fn import(&self, file: &Path, bank: &str) -> Result<(PresetId, Vec<String>), FileError> {
        let text = read_text(file, MAX_BYTES)?;
        let loaded = Preset::parse(&text).map_err(|error| FileError::new(file, error))?;
        Ok((self.add(&self.bank_folder(bank), &loaded.preset.about.name, &text)?, loaded.warnings))
    }

    /// Writes a preset to a file anywhere, as [`Preset::export`] does. A TOML file keeps its comments.
    pub fn export(&self, entry: &Entry, file: &Path) -> Result<(), FileError> {
        if crate::vstpreset::is_named_so(file) {
            return entry.preset.export(file);
        }
        patchpoint_files::write(file, self.text(entry)?.as_bytes())
    }

    /// A file name for a preset, to offer in a dialog.
    pub fn file_name(preset: &Preset) -> String {
        names::component(&preset.about.name) + ".toml"
    }

    /// Marks a preset as a favourite, or no longer as one.
    pub fn set_favourite(&self, id: &PresetId, favourite: bool) -> Result<(), FileError> {
        let folder = self.folder.join(FAVOURITES);
        let mark = folder.join(favourite_name(id));
        let done = if favourite {
            fs::create_dir_all(folder).and_then(|()| File::create(&mark)).map(drop)
        } else {
            fs::remove_file(&mark)
        };
        done.or_else(|error| {
            if !favourite && error.kind() == ErrorKind::NotFound {
                Ok(())
            } else {
                Err(FileError::new(&mark, error))
            }
        })
    }

    fn is_favourite(&self, id: &PresetId) -> bool {
        self.folder.join(FAVOURITES).join(favourite_name(id)).exists()
    }

    fn text(&self, entry: &Entry) -> Result<String, FileError> {
        match entry.id {
            PresetId::Factory(_) => Ok(entry.preset.to_toml()),
            PresetId::User(_) => read_text(&self.path(&entry.id)?, MAX_BYTES),
        }
    }

    /// An id can come from a project that someone else made, so it has to stay inside the folder.
    fn path(&self, id: &PresetId) -> Result<PathBuf, FileError> {
        match id {
            PresetId::User(path)
                if path.components().all(
                    |part| matches!(part, Component::Normal(name) if !names::is_hidden(name)),
                ) && names::is_preset(path) =>
            {
                Ok(self.folder.join(path))
            }
            PresetId::User(path) => {
                Err(FileError::new(path, "this is not a file of the preset library"))
            }
            PresetId::Factory(name) => Err(FileError::new(
                Path::new(name),
                "a factory preset cannot be changed; save it under a new name",
            )),
        }
    }

    fn id(&self, path: &Path) -> PresetId {
        PresetId::User(path.strip_prefix(&self.folder).unwrap_or(path).into())
    }

    fn bank_folder(&self, bank: &str) -> PathBuf {
        let parts = bank
            .split('/')
            .filter(|part| !part.trim().is_empty() && bank != Entry::USER_BANK)
            .take(8);
        parts.fold(self.folder.clone(), |folder, part| {
            // A folder that the user has made may have a name that we would not have chosen.
            let is_plain = !part.starts_with('.')
                && matches!(
                    Path::new(part).components().collect::<Vec<_>>()[..],
                    [Component::Normal(_)]
                );
            if is_plain && folder.join(part).is_dir() {
                folder.join(part)
            } else {
                folder.join(names::component(part))
            }
        })
    }

    fn add(&self, folder: &Path, name: &str, text: &str) -> Result<PresetId, FileError> {
        add_file(folder, text.as_bytes(), names::candidates(folder, name))
            .map(|path| self.id(&path))
    }

    /// Moves a file to `wanted`, or beside it if that is taken.
    fn relocate(&self, file: &Path, wanted: &Path) -> Result<PathBuf, FileError> {
        let folder = wanted.parent().unwrap_or(&self.folder);
        let name = wanted.file_stem().unwrap_or_default().to_string_lossy();
        let paths = [wanted.into()].into_iter().chain(names::candidates(folder, &name));
        let path = add_file(folder, &patchpoint_files::read_bytes(file, MAX_BYTES)?, paths)?;
        fs::remove_file(file).map_err(|error| FileError::new(file, error)).map(|()| path)
    }

    /// Keeps other instances from changing a file between our reading and our writing it.
    fn lock(&self) -> Result<File, FileError> {
        let path = self.folder.join(LOCK);
        let file = File::options().create(true).append(true).read(true).open(&path);
        let locked =
            file.and_then(|file| {
                file.lock()
                    .or_else(|error| {
                        if error.kind() == ErrorKind::Unsupported { Ok(()) } else { Err(error) }
                    })
                    .map(|()| file)
            });
        locked.map_err(|error| FileError::new(&path, error))
    }
}
