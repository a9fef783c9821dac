//! The licences of all that is built into the programs, the typefaces included.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::shell::{cargo, output};

const RULE: &str = "\n\n------------------------------------------------------------------------\n";

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    version: String,
    license: Option<String>,
    repository: Option<String>,
    /// Our own have none.
    source: Option<String>,
    manifest_path: PathBuf,
}

/// The licence texts in a folder, and in those that are so many levels down.
fn texts(folder: &Path, levels: u8) -> Result<Vec<String>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
        if path.is_dir() && levels > 0 {
            found.extend(texts(&path, levels - 1)?);
        } else if path.is_file()
            && ["LICEN", "COPYING", "NOTICE", "UNLICENSE"]
                .iter()
                .any(|start| name.starts_with(start))
        {
            found.push(String::from_utf8_lossy(&fs::read(path)?).trim().replace('\r', ""));
        }
    }
    Ok(found)
}

/// A list of the crates, and then each text once, under the crates that it came with.
pub fn notices(target: &str) -> Result<String> {
    let tree = "tree --package patchpoint --package patchpoint-plugin --all-features --edges normal,no-proc-macro --prefix none";
    let tree = output(cargo(tree).args(["--target", target])).context("`cargo tree` failed")?;
    let linked: BTreeSet<_> =
        tree.lines().map(|line| line.split(' ').take(2).collect::<Vec<_>>().join(" ")).collect();
    let metadata = output(&mut cargo("metadata --all-features --format-version 1"))
        .context("`cargo metadata` failed")?;
    let mut notices =
        String::from("Patchpoint is built with these crates. Their licence texts follow.\n");
    let mut holders = BTreeMap::<String, Vec<String>>::new();
    for package in serde_json::from_str::<Metadata>(&metadata)?.packages {
        let name = format!("{} v{}", package.name, package.version);
        if package.source.is_some() && linked.contains(&name) {
            let licence = package.license.with_context(|| format!("{name} names no licence"))?;
            notices += format!("\n{name}: {licence}  {}", package.repository.unwrap_or_default())
                .trim_end();
            for text in
                texts(package.manifest_path.parent().context("a manifest has no folder")?, 1)?
            {
                holders.entry(text).or_default().push(name.clone());
            }
        }
    }
    Ok(holders.iter().fold(notices, |notices, (text, names)| {
        format!("{notices}{RULE}{}\n\n{text}", names.join(", "))
    }) + "\n")
}
