//! Writing a file so that a reader, or a crash, never sees half of it.
//!
//! Every file is synced before it is renamed into place. NFS and Lustre may report a full disk or quota only
//! at a sync or at the close, and Rust discards the errors of a close.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use flate2::CrcWriter;

use crate::error::{Error, Result};
use crate::read::Input;

/// What is to be written to a file.
pub(crate) trait Content: FnOnce(&mut dyn Write) -> io::Result<()> {}

impl<F: FnOnce(&mut dyn Write) -> io::Result<()>> Content for F {}

/// A whole file under a hidden name, beside the path that it is meant for. Dropping it removes it: on a full disk
/// it holds the space that the user needs back.
pub(super) struct Draft(pub PathBuf);

impl Draft {
    /// Under a name of its own. Process numbers repeat across the machines that share a folder.
    pub fn new(path: &Path, content: impl Content) -> io::Result<Self> {
        Self::tagged(path, &format!("{}-{}", std::process::id(), crate::family::fresh_seed()), content)
    }

    fn tagged(path: &Path, tag: &str, content: impl Content) -> io::Result<Self> {
        let draft =
            Self(path.with_file_name(format!(".{}.{tag}", path.file_name().unwrap_or_default().display())));
        let mut out = BufWriter::with_capacity(1 << 16, File::create(&draft.0)?);
        content(&mut out)?;
        match out.into_inner().map_err(io::IntoInnerError::into_error)?.sync_all() {
            // Some file systems cannot sync, and have then put nothing off.
            Err(error) if !matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => {
                Err(error)
            }
            _ => Ok(draft),
        }
    }

    pub fn publish(self, path: &Path) -> io::Result<()> {
        fs::rename(&self.0, path)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}

/// For a chain's files, which only the holder of its lock writes. The draft's name is fixed, so that a killed
/// process leaves at most one. If anything fails, the old file stays whole.
pub(super) fn write_durably(path: &Path, content: impl Content) -> Result<()> {
    let written = Draft::tagged(path, "new", content).and_then(|draft| draft.publish(path));
    written.map_err(|error| Error::cannot_write(path, error))
}

/// Writes `path` unless it exists, even when several machines race to. Returns whether this call did.
pub(super) fn write_once(path: &Path, bytes: &[u8]) -> Result<bool> {
    let link = |draft: Draft| match fs::hard_link(&draft.0, path) {
        Ok(()) => Ok(true),
        Err(_) if path.exists() => Ok(false),
        // Some file systems have no links, and then no race-free way either.
        Err(_) => draft.publish(path).map(|()| true),
    };
    Draft::new(path, |out| out.write_all(bytes))
        .and_then(link)
        .map_err(|error| Error::cannot_write(path, error))
}

pub(super) fn read_if_there(path: &Path) -> Result<Option<Vec<u8>>> {
    match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        read => read.map(Some).map_err(|error| Error::cannot_read(path, error)),
    }
}

/// The CRC-32 and the length of a regular file. A pipe has none, and is not opened.
pub(super) fn checksum(path: &Path) -> Option<(u32, u64)> {
    let mut summed = CrcWriter::new(io::sink());
    let length = io::copy(&mut path.is_file().then(|| File::open(path))?.ok()?, &mut summed).ok()?;
    Some((summed.crc().sum(), length))
}

/// Whether the file still has the bytes that were read.
pub(crate) fn is_unchanged(path: &Path, input: &Input) -> bool {
    checksum(path) == Some((input.crc32, input.bytes))
}

/// Makes a folder, and any above it.
pub(crate) fn make_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|error| Error::cannot_write(path, error))
}

/// Makes the folder that a file is to be in, and returns it.
pub(crate) fn make_folder_for(file: &Path) -> Result<PathBuf> {
    let folder = Path::new(".").join(file).with_file_name("");
    make_folder(&folder).map(|()| folder)
}

/// The names of what is in a folder, if it exists.
pub(crate) fn names_in(folder: &Path) -> impl Iterator<Item = String> + use<> {
    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok())
}

/// Creates `runs/STEM-1`, or the first such folder that does not exist.
pub(crate) fn fresh_folder(stem: &str) -> Result<PathBuf> {
    make_folder(Path::new("runs"))?;
    let mut number = 0;
    loop {
        number += 1;
        let path = Path::new("runs").join(format!("{stem}-{number}"));
        match fs::create_dir(&path) {
            Ok(()) => return Ok(path),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            Err(error) => return Err(Error::cannot_write(&path, error)),
        }
    }
}

/// A plain word from a file's name, for naming a folder.
pub(crate) fn stem(file: Option<&Path>) -> String {
    let name = file.and_then(Path::file_name).unwrap_or_default().to_string_lossy();
    let is_plain = |&letter: &char| letter.is_alphanumeric() || "-_".contains(letter);
    let stem: String = name.chars().take_while(is_plain).take(40).collect();
    if stem.starts_with(char::is_alphanumeric) { stem } else { "run".into() }
}
