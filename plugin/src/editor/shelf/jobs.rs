//! What the file thread is asked to do, and what follows from it.

use std::path::PathBuf;
use std::sync::Arc;

use patchpoint_engine::sound::Sound;
use patchpoint_presets::{About, Entry, FileError, Preset, PresetId, ScalaTuning, Trashed};

use super::Shelf;
use crate::editor::notices::Notice;
use crate::project::Origin;
use crate::proxy::Proxy;

pub enum Outcome {
    Quiet,
    News(String),
    /// The sound that began as `was` has been written as `is`.
    Saved {
        was: Origin,
        is: Origin,
    },
    Renamed {
        from: PresetId,
        to: PresetId,
        name: String,
    },
    Deleted {
        name: String,
        trashed: Trashed,
    },
    /// The presets that came in, and what was wrong with them or with the others.
    Imported {
        added: Vec<PresetId>,
        problems: Vec<String>,
    },
    Tuned(ScalaTuning),
}

/// The present sound as a preset.
fn preset_of(proxy: &Proxy, about: About) -> Preset {
    let mut sound = *proxy.sound();
    sound.keep_setup_of(&Sound::default());
    Preset { about, sound }
}

impl Shelf {
    pub fn toggle_favourite(&mut self, index: usize) {
        let entry = &mut self.catalog.entries[index];
        entry.favourite ^= true;
        let (id, is_favourite) = (entry.id.clone(), entry.favourite);
        self.selection = self.filter.select(&self.catalog);
        self.file_thread
            .ask(move |library| library.set_favourite(&id, is_favourite).map(|()| Outcome::Quiet));
    }

    /// As a new preset in a bank, or with none in the place of the one that the sound began as.
    pub(super) fn save(&self, proxy: &Proxy, about: About, bank: Option<String>) {
        let (was, preset) = (proxy.project().origin.clone(), preset_of(proxy, about));
        self.file_thread.ask(move |library| {
            let id = match (bank, &was.id) {
                (None, Some(id)) => library.save(id, &was.preset, &preset).map(|()| id.clone()),
                (bank, _) => library.save_as(&bank.unwrap_or_default(), &preset),
            }?;
            // As it reads back, with its texts trimmed.
            let preset = Preset::parse(&preset.to_toml()).map_or(preset, |loaded| loaded.preset);
            Ok(Outcome::Saved { was, is: Origin { preset: preset.into(), id: Some(id) } })
        });
    }

    pub(super) fn rename(&self, from: PresetId, name: String) {
        self.file_thread.ask(move |library| {
            Ok(Outcome::Renamed { to: library.rename(&from, &name)?, from, name })
        });
    }

    pub fn duplicate(&self, index: usize) {
        let entry = self.entries()[index].clone();
        let news = format!("Made a copy of {}.", entry.preset.about.name);
        self.file_thread.ask(move |library| library.duplicate(&entry).map(|_| Outcome::News(news)));
    }

    pub fn delete(&self, index: usize) {
        let (id, name) =
            (self.entries()[index].id.clone(), self.entries()[index].preset.about.name.clone());
        self.file_thread
            .ask(move |library| Ok(Outcome::Deleted { name, trashed: library.delete(&id)? }));
    }

    pub fn restore(&self, trashed: Trashed) {
        self.file_thread.ask(move |library| library.restore(&trashed).map(|_| Outcome::Quiet));
    }

    pub(super) fn import(&self, files: Vec<PathBuf>) {
        let bank =
            self.filter.bank.clone().filter(|bank| bank != Entry::FACTORY_BANK).unwrap_or_default();
        self.file_thread.ask(move |library| {
            let (mut added, mut problems) = (Vec::new(), Vec::new());
            for file in files {
                match library.import(&file, &bank) {
                    Ok((id, warnings)) => {
                        added.push(id);
                        problems.extend(
                            warnings
                                .iter()
                                .map(|warning| FileError::new(&file, warning).to_string()),
                        );
                    }
                    Err(error) => problems.push(error.to_string()),
                }
            }
            Ok(Outcome::Imported { added, problems })
        });
    }

    /// Writes what is heard, edits and all.
    pub(super) fn export(&self, proxy: &Proxy, file: PathBuf) {
        let preset = preset_of(proxy, proxy.project().origin.preset.about.clone());
        // A file that is still the sound keeps its comments.
        let entry = self
            .current(proxy)
            .map(|index| self.entries()[index].clone())
            .filter(|entry| *entry.preset == preset);
        self.file_thread.ask(move |library| {
            match entry {
                Some(entry) => library.export(&entry, &file),
                None => preset.export(&file),
            }?;
            Ok(Outcome::News(format!("Exported to {}.", file.display())))
        });
    }

    pub(super) fn tune(&self, proxy: &Proxy, files: Vec<PathBuf>) {
        let mut scala = ScalaTuning::clone(&proxy.project().scala);
        self.file_thread.ask(move |_| {
            files.iter().try_for_each(|file| scala.load(file)).map(|()| Outcome::Tuned(scala))
        });
    }

    fn tell(&mut self, news: String) {
        self.notices.push(Notice::News(news, None));
    }

    pub(super) fn conclude(&mut self, proxy: &mut Proxy, outcome: Result<Outcome, FileError>) {
        match outcome {
            Err(error) => match self.sheet.as_mut().filter(|sheet| sheet.is_waiting) {
                // What has been typed stays, to try again with.
                Some(sheet) => (sheet.is_waiting, sheet.error) = (false, error.to_string()),
                None => self.notices.push(Notice::Error(error.to_string())),
            },
            Ok(Outcome::Quiet) => {}
            Ok(Outcome::News(news)) => self.tell(news),
            Ok(Outcome::Saved { was, is }) => {
                self.sheet.take_if(|sheet| sheet.is_waiting);
                self.tell(format!("Saved {}.", is.preset.about.name));
                if proxy.project().origin == was {
                    proxy.adopt(is);
                }
            }
            Ok(Outcome::Renamed { from, to, name }) => {
                self.sheet.take_if(|sheet| sheet.is_waiting);
                let mut origin = proxy.project().origin.clone();
                if origin.id.replace(to) == Some(from) {
                    Arc::make_mut(&mut origin.preset).about.name = name;
                    proxy.adopt(origin);
                }
            }
            Ok(Outcome::Deleted { name, trashed }) => {
                self.notices.retain(|notice| !matches!(notice, Notice::Deleted(..)));
                self.notices.push(Notice::Deleted(
                    format!("Moved {name} to the library's .trash folder."),
                    trashed,
                ));
            }
            Ok(Outcome::Imported { added, problems }) => {
                let entries: Vec<_> = added.iter().filter_map(|id| self.catalog.get(id)).collect();
                let news = match entries[..] {
                    [] => None,
                    [entry] => {
                        Some(format!("Imported {} into {}.", entry.preset.about.name, entry.bank))
                    }
                    [first, ..] => {
                        Some(format!("Imported {} presets into {}.", entries.len(), first.bank))
                    }
                };
                news.into_iter().for_each(|news| self.tell(news));
                self.notices.extend(problems.into_iter().map(Notice::Error));
            }
            Ok(Outcome::Tuned(scala)) => proxy.tune(scala),
        }
    }
}
