//! The standalone's own project, so that it opens as it was left. It is a plugin's state, as JSON.

use std::path::PathBuf;

use patchpoint_files::{FileError, read_text};
use patchpoint_presets::Library;

use crate::shared::{Shared, Topic};
use crate::state;

/// It is saved this often while it changes, as Ctrl-C or a logout gives no chance to.
const ROUNDS_BETWEEN_SAVINGS: u32 = 3;

/// Hidden, so that the library passes over it.
fn path() -> PathBuf {
    Library::of_user().folder().join(".standalone.json")
}

fn restore(shared: &Shared) -> Result<(), FileError> {
    let path = path();
    let text = read_text(&path, state::MAX_BYTES)?;
    state::restore(shared, &text).map_err(|reason| FileError::new(&path, reason))
}

pub fn recall(shared: &Shared) {
    if path().exists()
        && let Err(error) = restore(shared)
    {
        // The next saving would overwrite it.
        let kept = (1..)
            .map(|number| path().with_extension(format!("unread-{number}.json")))
            .find(|kept| !kept.exists());
        let kept = kept.filter(|kept| std::fs::rename(path(), kept).is_ok());
        let fate = kept.map_or(String::new(), |kept| format!(" It is kept as {}.", kept.display()));
        shared.report(
            Topic::State,
            Some(format!("The last sound could not be restored. {error}.{fate}")),
        );
    }
}

pub struct Memory {
    saved: String,
    rounds: u32,
}

impl Memory {
    pub fn new(shared: &Shared) -> Self {
        Self { saved: state::save(shared), rounds: 0 }
    }

    pub fn keep(&mut self, shared: &Shared, is_last_chance: bool) {
        self.rounds = (self.rounds + 1) % ROUNDS_BETWEEN_SAVINGS;
        let Some(text) = (self.rounds == 0 || is_last_chance)
            .then(|| state::save(shared))
            .filter(|text| *text != self.saved)
        else {
            return;
        };
        let _ = std::fs::create_dir_all(Library::of_user().folder());
        if let Err(error) = patchpoint_files::write(&path(), text.as_bytes()) {
            shared.report(
                Topic::State,
                Some(format!("The sound cannot be kept for next time. {error}")),
            );
        }
        self.saved = text;
    }
}
