//! Writing a file so that a reader, or a crash, never sees half of it.
//!
//! Every file is synced before it is renamed into place. NFS and Lustre may report a full disk or quota only
//! at a sync or at the close, and Rust discards the errors of a close.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// Writes beside `path` and then renames. If anything fails, the old file stays whole.
pub(crate) fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    publish(path, &draft_of(path, &unique()), write, |draft| fs::rename(draft, path))
}

/// The same for a file that only the holder of a lock writes. The draft's name is fixed, so that a killed
/// process leaves at most one.
pub(super) fn write_durably(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    publish(path, &draft_of(path, "new"), write, |draft| fs::rename(draft, path))
}

/// Writes `path` unless it exists, even when several machines race to. Returns whether this call did.
pub(super) fn write_once(path: &Path, bytes: &[u8]) -> Result<bool> {
    let mut won = true;
    let link = |draft: &Path| match fs::hard_link(draft, path) {
        Ok(()) => fs::remove_file(draft),
        Err(_) if path.exists() => {
            won = false;
            fs::remove_file(draft)
        }
        // Some file systems have no links, and then no race-free way either.
        Err(_) => fs::rename(draft, path),
    };
    publish(path, &draft_of(path, &unique()), |out| out.write_all(bytes), link)?;
    Ok(won)
}

/// Process numbers repeat across the machines that share a folder.
fn unique() -> String {
    format!("{}-{}", std::process::id(), crate::family::fresh_seed())
}

fn draft_of(path: &Path, tag: &str) -> PathBuf {
    path.with_file_name(format!(".{}.{tag}", path.file_name().unwrap_or_default().display()))
}

fn publish(
    path: &Path,
    draft: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    finish: impl FnOnce(&Path) -> io::Result<()>,
) -> Result<()> {
    let attempt = || {
        let mut out = BufWriter::with_capacity(1 << 16, File::create(draft)?);
        write(&mut out)?;
        match out.into_inner().map_err(io::IntoInnerError::into_error)?.sync_all() {
            // Some file systems cannot sync, and have then put nothing off.
            Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => {}
            synced => synced?,
        }
        finish(draft)
    };
    attempt().map_err(|error| {
        // Best effort: on a full disk the draft holds the space that the user needs back.
        let _ = fs::remove_file(draft);
        Error::cannot_write(path, error)
    })
}
