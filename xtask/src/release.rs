//! The release that the checkout is held to, and the sources of earlier commits.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::shell;

/// The commit of the last release.
pub const RELEASED_COMMIT: &str = "938ae66";

fn git(arguments: &[&str]) -> Command {
    let mut command = Command::new("git");
    command.args(arguments).current_dir(shell::root());
    command
}

/// A folder in the build folder that holds the files of this revision.
pub fn export(revision: &str) -> Result<PathBuf> {
    let name = format!("{revision}^{{commit}}");
    let commit = shell::output(&mut git(&["rev-parse", "--verify", "--end-of-options", &name]))
        .with_context(|| {
            format!("git has no commit `{revision}`; a shallow clone needs `git fetch --unshallow`")
        })?;
    let commits = shell::target().join("commits");
    let folder = commits.join(&commit);
    if folder.exists() {
        return Ok(folder);
    }

    // The folder gets its name last, so that an interrupted export does not pass for a whole one.
    fs::create_dir_all(&commits)?;
    let scratch = tempfile::tempdir_in(&commits)?;
    let archive = scratch.path().join("files.tar");
    let unpacked = scratch.path().join("files");
    let mut write_archive = git(&["archive", &commit, "--output"]);
    write_archive.arg(&archive);
    shell::run(write_archive)?;
    tar::Archive::new(fs::File::open(&archive)?).unpack(&unpacked)?;
    fs::rename(&unpacked, &folder)?;
    Ok(folder)
}
