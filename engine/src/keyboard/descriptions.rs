//! The descriptions that a keyboard's voices are playing. Notes that need the same one share it.

use crate::models::Describe;
use crate::orchestra::Shortage;
use crate::patch::Description;
use crate::reserve::reserved;
use crate::sound::Sound;

/// The most different patches that sound at once. Past it, a note has to take another's voice.
const CAPACITY: usize = 64;

#[derive(Default)]
struct Kept {
    patch: Description,
    voices: usize,
}

pub(super) struct Descriptions {
    /// Takes the place of the model that the sound chooses.
    model: Option<&'static dyn Describe>,
    newest: Box<Description>,
    /// The sound that the newest is of, and where it is kept if it is.
    newest_sound: Option<Sound>,
    newest_index: Option<usize>,
    kept: Vec<Kept>,
}

impl Descriptions {
    pub fn new() -> Self {
        Self {
            model: None,
            newest: Box::default(),
            newest_sound: None,
            newest_index: None,
            kept: reserved(CAPACITY, 2),
        }
    }

    pub fn set_model(&mut self, model: Option<&'static dyn Describe>) {
        self.model = model;
        self.newest_sound = None;
    }

    /// Forgets every voice.
    pub fn clear(&mut self) {
        self.kept.iter_mut().for_each(|kept| kept.voices = 0);
    }

    pub fn describe(&mut self, sound: &Sound) -> &Description {
        if self.newest_sound.as_ref() != Some(sound) {
            self.newest.clear();
            self.model.unwrap_or(&sound.model()).describe(sound, &mut self.newest);
            self.newest_sound = Some(*sound);
            self.newest_index = None;
        }
        &self.newest
    }

    /// Keeps a sound's description for one more voice, and returns its index.
    pub fn keep(&mut self, sound: &Sound) -> Result<usize, Shortage> {
        self.describe(sound);
        let index = self
            .newest_index
            .or_else(|| self.kept.iter().position(|kept| kept.patch == *self.newest))
            .or_else(|| self.store_newest())
            .ok_or(Shortage::Memory)?;
        self.newest_index = Some(index);
        self.kept[index].voices += 1;
        Ok(index)
    }

    pub fn get(&self, index: usize) -> &Description {
        &self.kept[index].patch
    }

    pub fn release(&mut self, index: usize) {
        self.kept[index].voices -= 1;
    }

    fn store_newest(&mut self) -> Option<usize> {
        let index = self.kept.iter().position(|kept| kept.voices == 0).unwrap_or(self.kept.len());
        if index == self.kept.len() && index < CAPACITY {
            self.kept.push(Kept::default());
        }
        self.kept.get_mut(index)?.patch.copy_from(&self.newest);
        Some(index)
    }
}
