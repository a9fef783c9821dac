//! Renders the same pieces with an earlier commit's command and the checkout's, and compares the bits.

mod difference;
mod phrases;
mod pieces;
mod renderer;

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::release::{self, RELEASED_COMMIT};
use crate::shell;
use pieces::Piece;
use renderer::{Outcome, Renderer};

#[derive(clap::Args)]
pub struct Options {
    /// Compare only the renders whose names hold one of these
    names: Vec<String>,
    /// The commit to compare with
    #[arg(long, value_name = "REV", default_value = RELEASED_COMMIT)]
    commit: String,
    /// The earlier `patchpoint` command, if it is built already
    #[arg(long, value_name = "PATH", conflicts_with = "commit")]
    command: Option<PathBuf>,
    /// The later command, in place of the checkout's release build
    #[arg(long, value_name = "PATH")]
    new_command: Option<PathBuf>,
    /// Also render the songs of Debian's openttd-openmsx
    #[arg(long)]
    songs: bool,
}

enum Verdict {
    Same,
    Differs(String),
    Skipped(String),
}

/// Returns whether every render is the same.
pub fn run(options: Options) -> Result<bool> {
    let folder = shell::target().join("same-sound");
    let cache = folder.join("cache");
    fs::create_dir_all(&cache)?;
    let scratch = tempfile::tempdir_in(&folder)?;

    let old_command = match options.command {
        Some(command) => command,
        None => build_commit(&options.commit)?,
    };
    let new_command = match options.new_command {
        Some(command) => command,
        None => shell::built("patchpoint")?.get_program().into(),
    };
    let old = Renderer::new(&old_command, &scratch.path().join("old"))?;
    let new = Renderer::new(&new_command, &scratch.path().join("new"))?;

    let presets = old.preset_names()?;
    for name in new.preset_names()? {
        if !presets.contains(&name) {
            println!("skipped: {name}: the earlier command has no such preset");
        }
    }
    let mut pieces = pieces::all(&presets, options.songs, scratch.path())?;
    if !options.names.is_empty() {
        pieces.retain(|piece| options.names.iter().any(|name| piece.name.contains(name)));
    }

    eprintln!("comparing {} renders", pieces.len());
    let mut same = 0;
    let mut different = 0;
    for piece in &pieces {
        match compare(piece, &old, &new, &cache)? {
            Verdict::Same => same += 1,
            Verdict::Differs(how) => {
                println!("differs: {}: {how}", piece.name);
                different += 1;
            }
            Verdict::Skipped(why) => println!("skipped: {}: {why}", piece.name),
        }
    }
    ensure!(same + different > 0, "nothing was compared");
    println!("{same} renders are the same, bit for bit, and {different} differ");
    Ok(different == 0)
}

/// Builds a commit's command for release, and returns its path.
fn build_commit(revision: &str) -> Result<PathBuf> {
    let sources = release::export(revision)?;
    let target = sources.join("target");
    let mut build = shell::cargo("build --release --locked --package patchpoint --target-dir");
    build.arg(&target).current_dir(&sources);
    shell::run(build)?;
    Ok(target.join("release").join(format!("patchpoint{EXE_SUFFIX}")))
}

fn compare(piece: &Piece, old: &Renderer, new: &Renderer, cache: &Path) -> Result<Verdict> {
    let old_outcome = old.render_or_reuse(piece, cache)?;
    let new_outcome = new.render(piece)?;
    Ok(match (old_outcome, new_outcome) {
        (Outcome::Rendered(old_file), Outcome::Rendered(new_file)) => {
            match difference::between_files(&old_file, &new_file)? {
                None => Verdict::Same,
                Some(difference) => Verdict::Differs(difference.to_string()),
            }
        }
        (Outcome::Rendered(_), Outcome::Failed(why)) => {
            Verdict::Differs(format!("only the later command fails: {why}"))
        }
        (Outcome::Failed(why), Outcome::Rendered(_)) => {
            Verdict::Differs(format!("only the earlier command fails: {why}"))
        }
        (Outcome::Failed(_), Outcome::Failed(why)) => {
            Verdict::Skipped(format!("both commands fail: {why}"))
        }
    })
}
