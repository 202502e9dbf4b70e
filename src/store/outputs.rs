//! The one rule for every file that eergm writes: it replaces and removes only what it wrote itself, and never an
//! input, with or without `--force`.
//!
//! Writing `DIR/NAME` leaves a receipt, `DIR/.eergm/NAME`, that lists the checksums of what was written there. A file
//! that matches none is the user's, whatever it is called, and so is one of ours that they have edited. A chain's
//! files and those of older runs have no receipts; within a run folder, they are known by how they begin.

use std::fs::{self, File};
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use super::files::{Content, Draft, checksum};
use crate::error::{Error, Result, refuse};
use crate::graph::Network;
use crate::read::{Format, write_network};

const RECEIPTS: &str = ".eergm";

/// By the end of its name, how a file in a run folder begins.
const BEGINNINGS: [(&str, &str); 10] = [
    (".json", "{\n  \"format\": "),
    ("settings.toml", "[network]\n"),
    ("settings.toml", "# A record only."),
    ("estimates.csv", "term,observed,estimate,std_error,"),
    ("gof.csv", "measure,label,from,to,"),
    (
        "report.html",
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" \
        content=\"width=device-width, initial-scale=1\">\n<meta http-equiv=\"Content-Security-Policy\"",
    ),
    ("network.eergm", "eergmnet"),
    ("trace.csv", "stage,step,proposals,"),
    ("checkpoint", "eergmckp"),
    ("checkpoint.damaged", "eergmckp"),
];

/// Writes and removes the files of one command.
#[derive(Debug, Clone, Default)]
pub(crate) struct Outputs {
    inputs: Vec<PathBuf>,
    is_in_run: bool,
}

impl Outputs {
    /// For a command that reads these files.
    pub fn sparing(inputs: impl IntoIterator<Item = PathBuf>) -> Self {
        Self { inputs: inputs.into_iter().collect(), is_in_run: false }
    }

    /// For the files of a folder whose `run.json` is eergm's.
    pub(super) fn in_run(&self) -> Self {
        Self { is_in_run: true, ..self.clone() }
    }

    /// Refuses, before any work is done, if one of these could not be written. An earlier output needs `force`, which
    /// is advised only if it would do.
    pub fn claim(&self, paths: impl IntoIterator<Item = PathBuf>, force: bool) -> Result<()> {
        let paths: Vec<_> = paths.into_iter().collect();
        paths.iter().try_for_each(|path| self.check(path))?;
        if let Some(shown) = paths.iter().find(|path| !force && path.exists()).map(|path| path.display()) {
            refuse!(
                "{shown} is there from an earlier command; use --force to replace it, or write elsewhere"
            );
        }
        Ok(())
    }

    /// Refuses unless nothing is at `path`, or an earlier output that is no input.
    pub fn check(&self, path: &Path) -> Result<()> {
        let Ok(found) = fs::symlink_metadata(path) else { return Ok(()) };
        let shown = path.display();
        if self.inputs.iter().any(|input| identity(input).is_some_and(|input| Some(input) == identity(path)))
        {
            refuse!("{shown} is an input, so it is never replaced, not even by force; write elsewhere");
        }
        // A file that is gone by now was removed by another job of the same run.
        if !(found.is_file() && (found.len() == 0 || self.wrote(path) || !path.exists())) {
            refuse!(
                "{shown} is in the way: eergm did not write it, or it has been changed since, so it is never \
                 replaced; move it away, or write elsewhere"
            );
        }
        Ok(())
    }

    /// A file that already has this content is left as it is. If anything fails, the old file stays whole.
    pub fn write(&self, path: &Path, content: impl Content) -> Result<()> {
        let failure = |error| Error::cannot_write(path, error);
        let draft = Draft::new(path, content).map_err(failure)?;
        let line = receipt_line(&draft.0).ok_or_else(|| failure(ErrorKind::NotFound.into()))?;
        if receipt_line(path).as_ref() == Some(&line) {
            return Ok(());
        }
        self.check(path)?;
        // The receipt goes first and keeps its earlier lines, so that it holds wherever a crash or another job falls.
        let receipt = receipt_of(path);
        fs::create_dir_all(receipt.with_file_name(""))
            .and_then(|()| File::options().create(true).append(true).open(receipt))
            .and_then(|mut receipt| receipt.write_all(line.as_bytes()))
            .and_then(|()| draft.publish(path))
            .map_err(failure)
    }

    /// Removes the file if it may be replaced, and otherwise leaves it.
    pub fn remove(&self, path: &Path) -> Result<()> {
        match self.check(path).is_ok().then(|| fs::remove_file(path)) {
            Some(Err(error)) if error.kind() != ErrorKind::NotFound => Err(Error::cannot_write(path, error)),
            _ => Ok(()),
        }
    }

    pub fn wrote(&self, path: &Path) -> bool {
        let receipt = fs::read_to_string(receipt_of(path)).unwrap_or_default();
        if !receipt.is_empty() {
            return receipt_line(path).is_some_and(|line| receipt.contains(&line));
        }
        let begins_so = |&(end, beginning): &(&str, &str)| {
            let mut found = vec![0; beginning.len()];
            path.to_string_lossy().ends_with(end)
                && File::open(path).and_then(|mut file| file.read_exact(&mut found)).is_ok()
                && found == beginning.as_bytes()
        };
        self.is_in_run && BEGINNINGS.iter().any(begins_so)
    }
}

impl Network {
    /// Writes the network as [`Format::EdgeList`], which reads back the same, or as [`Format::Pajek`], which
    /// leaves out the attributes. It replaces only a file that eergm wrote.
    ///
    /// # Errors
    /// For any other format, if another file is there, or if the file cannot be written.
    pub fn write(&self, path: impl AsRef<Path>, format: Format) -> Result<()> {
        if !matches!(format, Format::Pajek | Format::EdgeList) {
            refuse!("networks are written only as Pajek files or edge lists");
        }
        let path = path.as_ref();
        // A pipe or a device holds nothing to lose.
        if path.exists() && !path.is_file() {
            let written = File::create(path).and_then(|pipe| write_network(self, format, pipe));
            return written.map_err(|error| Error::cannot_write(path, error));
        }
        Outputs::default().write(path, |out| write_network(self, format, out))
    }
}

fn receipt_of(path: &Path) -> PathBuf {
    path.with_file_name(RECEIPTS).join(path.file_name().unwrap_or_default())
}

fn receipt_line(path: &Path) -> Option<String> {
    checksum(path).map(|(sum, length)| format!("{sum:08x} {length}\n"))
}

/// The same for a file by any spelling and through any link. Standard input may be a file too.
#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    let found = fs::metadata(if path == Path::new("-") { Path::new("/dev/stdin") } else { path }).ok()?;
    Some((found.dev(), found.ino()))
}

/// Replacing a file leaves its hard links whole, so they need not be known.
#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok()
}
