//! Writing an archive: a zip for Windows, and otherwise a tar, which keeps programs executable.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::write::GzEncoder;

/// Each file, with its path inside the archive.
type Files = Vec<(PathBuf, String)>;

fn gather(source: &Path, folder: &str, files: &mut Files) -> Result<()> {
    let inside = format!("{folder}/{}", source.file_name().unwrap_or_default().display());
    if !source.is_dir() {
        files.push((source.into(), inside));
        return Ok(());
    }
    let mut children =
        fs::read_dir(source)?.map(|child| Ok(child?.path())).collect::<Result<Vec<_>>>()?;
    children.sort();
    children.iter().try_for_each(|child| gather(child, &inside, files))
}

/// Puts files and folders in a folder called `name`, in an archive of that name. Returns its path.
pub fn write(folder: &Path, name: &str, contents: &[PathBuf], is_zip: bool) -> Result<PathBuf> {
    let mut files = Files::new();
    contents.iter().try_for_each(|source| gather(source, name, &mut files))?;
    let path = folder.join(format!("{name}.{}", if is_zip { "zip" } else { "tar.gz" }));
    let (file, cannot_add) =
        (File::create(&path)?, |source: &Path| format!("cannot add {}", source.display()));
    if is_zip {
        let mut archive = zip::ZipWriter::new(file);
        for (source, inside) in files {
            archive.start_file(inside, zip::write::SimpleFileOptions::default())?;
            archive.write_all(&fs::read(&source).with_context(|| cannot_add(&source))?)?;
        }
        archive.finish()?;
    } else {
        let mut archive = tar::Builder::new(GzEncoder::new(file, Compression::default()));
        archive.mode(tar::HeaderMode::Deterministic);
        for (source, inside) in files {
            archive.append_path_with_name(&source, inside).with_context(|| cannot_add(&source))?;
        }
        archive.into_inner()?.finish()?;
    }
    Ok(path)
}
