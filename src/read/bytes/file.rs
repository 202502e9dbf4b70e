//! A file's bytes, expanded if they are compressed.
//!
//! A file is copied into memory, not mapped: a mapped file that another program cuts short ends the process.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::compression::{self, append_block};
use crate::error::{Error, Result};
use crate::read::limits;

/// A file that was read, with enough to tell whether it has changed since.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Input {
    pub path: PathBuf,
    /// Of the bytes as stored.
    pub crc32: u32,
    pub bytes: u64,
}

/// What messages call the file.
pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

pub fn open(path: &Path) -> Result<(Vec<u8>, Input)> {
    let stored = stored(path).map_err(|cause| Error::cannot_read(path, cause))?;
    let input = Input { path: path.into(), crc32: crc32fast::hash(&stored), bytes: stored.len() as u64 };
    Ok((compression::expanded(stored, &name(path))?, input))
}

fn stored(path: &Path) -> io::Result<Vec<u8>> {
    if path == Path::new("-") {
        return piped(io::stdin().lock());
    }
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    if metadata.is_file() && metadata.len() > 0 { whole(file, metadata.len()) } else { piped(file) }
}

/// The bytes of a file that had this length when it was opened.
fn whole(file: impl Read, length: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    compression::make_room(&mut bytes, usize::try_from(length).unwrap_or(usize::MAX).saturating_add(1))?;
    file.take(length + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 != length {
        return Err(io::Error::other("its length changed while it was being read"));
    }
    Ok(bytes)
}

fn piped(mut pipe: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    while append_block(&mut pipe, &mut bytes)? > 0 {
        // The checks on the text will refuse this, so there is no need to wait for an endless stream.
        let is_one_line =
            || memchr::memchr2(b'\n', b'\r', &bytes).is_none() && !bytes.iter().any(|b| b"<{[".contains(b));
        if bytes.len() == 4 * limits::LINE_BYTES && is_one_line() {
            break;
        }
    }
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_is_cut_short_after_it_is_opened_is_an_error() {
        let stored = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&stored, "1 2\n".repeat(10_000)).unwrap();
        let opened = File::open(&stored).unwrap();
        stored.as_file().set_len(8).unwrap();
        assert!(whole(opened, 40_000).unwrap_err().to_string().contains("changed"));
    }
}
