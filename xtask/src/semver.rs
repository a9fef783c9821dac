//! Holds the interface of each library crate to the release's, with cargo-semver-checks.
//!
//! The tool is handed rustdoc's JSON. Left to itself it would build each crate's dependencies anew,
//! the unit generators among them, and at other versions than those of `Cargo.lock`.

use std::collections::BTreeMap;
use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::release::{self, RELEASED_COMMIT};
use crate::shell;

/// It has to read the JSON of the toolchain's rustdoc.
const TOOL_VERSION: &str = "0.51.0";
/// What the tool itself asks of rustdoc.
const RUSTDOC_FLAGS: &str = "-Z unstable-options --output-format json --document-private-items \
    --document-hidden-items --cap-lints allow";

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    targets: Vec<Target>,
    features: BTreeMap<String, IgnoredAny>,
}

#[derive(Deserialize)]
struct Target {
    name: String,
    kind: Vec<String>,
}

/// A package that has a library.
struct Library {
    crate_name: String,
    features: Vec<String>,
}

/// Checks these packages, or all if none is named. Returns whether nothing is broken.
pub fn run(names: &[String]) -> Result<bool> {
    let old_sources = release::export(RELEASED_COMMIT)?;
    let mut old_libraries = libraries(&old_sources)?;
    let new_libraries = libraries(shell::root())?;
    for name in names {
        ensure!(old_libraries.contains_key(name), "the release has no library `{name}`");
    }
    old_libraries.retain(|name, _| names.is_empty() || names.contains(name));

    // Rustdoc shows neither a crate that has gone nor a feature.
    let mut breaks = Vec::new();
    let mut kept = Vec::new();
    for (name, old) in &old_libraries {
        let Some(new) = new_libraries.get(name).filter(|new| new.crate_name == old.crate_name)
        else {
            breaks.push(format!("{name} has gone"));
            continue;
        };
        for feature in old.features.iter().filter(|feature| !new.features.contains(feature)) {
            breaks.push(format!("{name} has lost its feature `{feature}`"));
        }
        kept.push(name.as_str());
    }

    if !kept.is_empty() {
        let tool = installed_tool()?;
        let old_docs = document(&old_sources, &kept, &old_sources.join("target/semver"))?;
        let new_docs = document(shell::root(), &kept, &shell::target().join("semver"))?;
        for name in kept {
            let file = format!("{}.json", old_libraries[name].crate_name);
            if !is_compatible(&tool, &old_docs.join(&file), &new_docs.join(&file))? {
                breaks.push(format!("{name} fails cargo-semver-checks, as shown above"));
            }
        }
    }

    for found in &breaks {
        println!("broken: {found}");
    }
    let count = old_libraries.len();
    println!("libraries checked against {RELEASED_COMMIT}: {count}; breaks: {}", breaks.len());
    Ok(breaks.is_empty())
}

/// A workspace's libraries, by the names of their packages.
fn libraries(sources: &Path) -> Result<BTreeMap<String, Library>> {
    let mut command = shell::cargo("metadata --no-deps --format-version 1");
    let json = shell::output(command.current_dir(sources))
        .with_context(|| format!("`cargo metadata` failed in {}", sources.display()))?;
    let metadata: Metadata = serde_json::from_str(&json)?;
    let mut libraries = BTreeMap::new();
    for package in metadata.packages {
        let is_library = |target: &Target| target.kind.iter().any(|kind| kind == "lib");
        if let Some(target) = package.targets.into_iter().find(is_library) {
            let features = package.features.into_keys().collect();
            libraries.insert(package.name, Library { crate_name: target.name, features });
        }
    }
    Ok(libraries)
}

/// The tool, which is installed in the build folder if it is not there.
fn installed_tool() -> Result<PathBuf> {
    let folder = shell::target().join("tools");
    let tool = folder.join("bin").join(format!("cargo-semver-checks{EXE_SUFFIX}"));
    let version = shell::output(Command::new(&tool).arg("--version"));
    if !version.is_some_and(|version| version.ends_with(TOOL_VERSION)) {
        // Optimising it would take longer than it saves.
        let mut install = shell::cargo("install cargo-semver-checks --locked --debug --force");
        install.args(["--config", "profile.dev.debug=false", "--version", TOOL_VERSION]);
        install.arg("--root").arg(&folder);
        shell::run(install)?;
    }
    Ok(tool)
}

/// Writes the packages' JSON, and returns its folder.
///
/// The JSON is unstable, so it takes RUSTC_BOOTSTRAP. That makes build scripts run again, which is why
/// `target` must not be the usual build folder.
fn document(sources: &Path, packages: &[&str], target: &Path) -> Result<PathBuf> {
    let mut doc = shell::cargo("doc --lib --no-deps --locked --target-dir");
    doc.arg(target).current_dir(sources);
    doc.env("RUSTC_BOOTSTRAP", "1").env("RUSTDOCFLAGS", RUSTDOC_FLAGS);
    for package in packages {
        doc.args(["--package", package]);
    }
    shell::run(doc)?;
    Ok(target.join("doc"))
}

fn is_compatible(tool: &Path, old_json: &Path, new_json: &Path) -> Result<bool> {
    let mut check = Command::new(tool);
    // Naming the kind of release keeps the version numbers from excusing a break.
    check.args(["semver-checks", "--release-type", "minor"]);
    check.arg("--baseline-rustdoc").arg(old_json);
    check.arg("--current-rustdoc").arg(new_json);
    Ok(check.status().context("cannot run cargo-semver-checks")?.success())
}
