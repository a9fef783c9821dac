//! Steinberg's `.vstpreset`, by which a VST3 host's own browser holds a preset.
//!
//! The plugin's state in it is the preset's text, not a whole project. So loading it leaves the
//! player's set-up alone, as loading any preset does.

use std::path::Path;

use patchpoint_files::FileError;

use crate::{FormatError, Preset};

/// The number by which VST3 hosts know the plugin.
pub const VST3_CLASS_ID: [u8; 16] = *b"Patchpoint-56001";

/// Tells such a state from a project's.
const FIRST_LINE: &str = "# A Patchpoint preset\n";
const HEADER_BYTES: u64 = 48;

pub(crate) fn is_named_so(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("vstpreset"))
}

impl Preset {
    /// Writes it as a `.vstpreset` if that is the file's extension, and otherwise as TOML.
    pub fn export(&self, file: &Path) -> Result<(), FileError> {
        let bytes = if is_named_so(file) { self.to_vstpreset() } else { self.to_toml().into() };
        patchpoint_files::write(file, &bytes)
    }

    /// The preset in a plugin's state, if that comes from an exported `.vstpreset`.
    pub fn in_exported_state(state: &str) -> Option<Result<Self, FormatError>> {
        state.strip_prefix(FIRST_LINE).map(|text| Ok(Self::parse(text)?.preset))
    }

    fn to_vstpreset(&self) -> Vec<u8> {
        let chunks = [(b"Comp", FIRST_LINE.to_owned() + &self.to_toml()), (b"Info", self.info())];
        let (mut data, mut list) = (Vec::new(), Vec::from(*b"List"));
        list.extend((chunks.len() as u32).to_le_bytes());
        for (id, text) in chunks {
            list.extend(id);
            list.extend((HEADER_BYTES + data.len() as u64).to_le_bytes());
            list.extend((text.len() as u64).to_le_bytes());
            data.extend(text.bytes());
        }
        let version = 1_u32.to_le_bytes();
        let class = VST3_CLASS_ID.map(|byte| format!("{byte:02X}")).concat();
        let list_offset = (HEADER_BYTES + data.len() as u64).to_le_bytes();
        [b"VST3", &version, class.as_bytes(), &list_offset, &data, &list].concat()
    }

    /// What a host's browser shows and searches.
    fn info(&self) -> String {
        let attributes = [
            ("MediaType", "VstPreset"),
            ("PlugInName", "Patchpoint"),
            ("PlugInCategory", "Instrument|Synth"),
            ("Name", &self.about.name),
            ("MusicalCategory", &self.about.category),
            ("MediaAuthor", &self.about.author),
            ("MediaComment", &self.about.description),
        ];
        let lines = attributes.map(|(id, value)| {
            format!("\t<Attribute id=\"{id}\" value=\"{}\" type=\"string\"/>\n", escaped(value))
        });
        let lines = lines.concat();
        format!("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<MetaInfo>\n{lines}</MetaInfo>\n")
    }
}

/// Text as an XML attribute holds it.
fn escaped(text: &str) -> String {
    let plain = text.replace(char::is_control, " ");
    plain.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}
