//! One build of the `patchpoint` command.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use serde::Deserialize;

use super::pieces::Piece;
use crate::shell;

pub enum Outcome {
    /// The WAV file.
    Rendered(PathBuf),
    /// What the command said.
    Failed(String),
}

pub struct Renderer {
    program: PathBuf,
    program_hash: u64,
    empty_library: PathBuf,
    output: PathBuf,
}

impl Renderer {
    /// Works on a copy of the program in `folder`, so that a build meanwhile cannot change it.
    pub fn new(program: &Path, folder: &Path) -> Result<Self> {
        let empty_library = folder.join("presets");
        fs::create_dir_all(&empty_library)?;
        let copy = folder.join(format!("patchpoint{}", std::env::consts::EXE_SUFFIX));
        fs::copy(program, &copy).with_context(|| format!("cannot copy {}", program.display()))?;
        let mut hasher = DefaultHasher::new();
        fs::read(&copy)?.hash(&mut hasher);
        Ok(Self {
            program: copy,
            program_hash: hasher.finish(),
            empty_library,
            output: folder.join("render.wav"),
        })
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.env("PATCHPOINT_PRESETS", &self.empty_library);
        command
    }

    /// The names of the factory presets.
    pub fn preset_names(&self) -> Result<Vec<String>> {
        #[derive(Deserialize)]
        struct Preset {
            name: String,
        }
        let json = shell::output(self.command().args(["presets", "--json"]))
            .context("`patchpoint presets --json` failed")?;
        let presets: Vec<Preset> = serde_json::from_str(&json)?;
        Ok(presets.into_iter().map(|preset| preset.name).collect())
    }

    /// The file lasts until the next render.
    pub fn render(&self, piece: &Piece) -> Result<Outcome> {
        // An earlier render must not pass for this one.
        if self.output.exists() {
            fs::remove_file(&self.output)?;
        }
        let mut command = self.command();
        command.args(["render", "--bits", "32", "--output"]).arg(&self.output);
        match &piece.input {
            Some(input) => command.arg(input),
            None => command.arg("--demo"),
        };
        if let Some(preset) = &piece.preset {
            command.args(["--preset", preset]);
        }
        let output = command.output().context("cannot run `patchpoint render`")?;
        if !output.status.success() {
            let message = String::from_utf8_lossy(&output.stderr);
            return Ok(Outcome::Failed(format!("{} ({})", message.trim(), output.status)));
        }
        Ok(Outcome::Rendered(self.output.clone()))
    }

    /// Keeps each render in `cache`, under a hash of the program, the input and the preset's name.
    pub fn render_or_reuse(&self, piece: &Piece, cache: &Path) -> Result<Outcome> {
        let mut hasher = DefaultHasher::new();
        piece.preset.hash(&mut hasher);
        if let Some(input) = &piece.input {
            fs::read(input)?.hash(&mut hasher);
        }
        let cached = cache.join(format!("{:016x}-{:016x}.wav", self.program_hash, hasher.finish()));
        if !cached.exists() {
            match self.render(piece)? {
                Outcome::Rendered(file) => fs::rename(file, &cached)?,
                failure @ Outcome::Failed(_) => return Ok(failure),
            }
        }
        Ok(Outcome::Rendered(cached))
    }
}
