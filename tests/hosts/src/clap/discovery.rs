//! Indexes a bundle's presets, as a host's browser does.

use std::ffi::{CStr, CString};
use std::path::Path;

use anyhow::{Context, Result};
use clack_extensions::preset_discovery::prelude::*;
use clack_host::prelude::*;
use clack_host::utils::{Timestamp, UniversalPluginId};

/// A preset as a host has found it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FoundPreset {
    /// Its name.
    pub name: String,
    /// Its file, unless it is inside the plugin.
    pub path: Option<CString>,
    /// What tells it from the others there.
    pub key: Option<CString>,
    /// The words to find it by.
    pub features: Vec<String>,
}

/// All that a host finds.
#[derive(Default)]
pub struct Index {
    /// In the order in which they came.
    pub presets: Vec<FoundPreset>,
    /// What the plugin has said of the files that it could not read.
    pub errors: Vec<String>,
}

#[derive(Default)]
struct Declared {
    extensions: Vec<String>,
    folders: Vec<Option<String>>,
}

fn text(text: &CStr) -> String {
    text.to_string_lossy().into()
}

impl IndexerImpl for Declared {
    fn declare_filetype(&mut self, kind: FileType) -> Result<(), HostError> {
        self.extensions.extend(kind.file_extension.map(text));
        Ok(())
    }

    fn declare_location(&mut self, info: LocationInfo) -> Result<(), HostError> {
        self.folders.push(match info.location {
            Location::Plugin => None,
            Location::File { path } => Some(text(path)),
        });
        Ok(())
    }

    fn declare_soundpack(&mut self, _: Soundpack) -> Result<(), HostError> {
        Ok(())
    }
}

impl MetadataReceiverImpl for Index {
    fn on_error(&mut self, _: i32, message: Option<&CStr>) {
        self.errors.extend(message.map(text));
    }

    fn begin_preset(&mut self, name: Option<&CStr>, key: Option<&CStr>) -> Result<(), HostError> {
        let (name, key) = (name.map(text).unwrap_or_default(), key.map(CString::from));
        self.presets.push(FoundPreset { name, key, ..FoundPreset::default() });
        Ok(())
    }

    fn add_feature(&mut self, feature: &CStr) {
        if let Some(preset) = self.presets.last_mut() {
            preset.features.push(text(feature));
        }
    }

    fn add_plugin_id(&mut self, _: UniversalPluginId) {}
    fn set_soundpack_id(&mut self, _: &CStr) {}
    fn set_flags(&mut self, _: Flags) {}
    fn add_creator(&mut self, _: &CStr) {}
    fn set_description(&mut self, _: &CStr) {}
    fn set_timestamps(&mut self, _: Option<Timestamp>, _: Option<Timestamp>) {}
    fn add_extra_info(&mut self, _: &CStr, _: &CStr) {}
}

impl Index {
    pub(super) fn of(entry: &PluginEntry, host: &HostInfo) -> Result<Self> {
        let factory: PresetDiscoveryFactory = entry.get_factory().context("no preset discovery")?;
        let id = factory
            .provider_descriptors()
            .find_map(|provider| provider.id())
            .context("no provider")?;
        let mut provider = Provider::instantiate(Declared::default(), entry, id, host)?;
        let mut index = Self::default();
        for folder in std::mem::take(&mut provider.indexer_mut().folders) {
            match folder {
                Some(folder) => index.crawl(&mut provider, folder.as_ref())?,
                None => provider.get_metadata(Location::Plugin, &mut index),
            }
        }
        Ok(index)
    }

    fn crawl(&mut self, provider: &mut Provider<Declared>, folder: &Path) -> Result<()> {
        for child in std::fs::read_dir(folder)? {
            let path = child?.path();
            let is_declared =
                |own: &String| path.extension().is_some_and(|extension| extension == &**own);
            if path.is_dir() {
                self.crawl(provider, &path)?;
            } else if provider.indexer().extensions.iter().any(is_declared) {
                let (path, first) =
                    (CString::new(path.as_os_str().as_encoded_bytes())?, self.presets.len());
                provider.get_metadata(Location::File { path: &path }, self);
                self.presets[first..]
                    .iter_mut()
                    .for_each(|preset| preset.path = Some(path.clone()));
            }
        }
        Ok(())
    }
}
