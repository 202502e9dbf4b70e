//! A file's bytes, expanded if they are compressed.
//!
//! A regular file is mapped and parsed in place. Pipes and compressed files are read into memory.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Deref;
use std::path::{Path, PathBuf};

use memmap2::Mmap;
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

/// Whatever is parsed from it is copied out, so a map ends with the load.
pub enum Content {
    Mapped(Mmap),
    Owned(Vec<u8>),
}

impl Deref for Content {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Mapped(map) => map,
            Self::Owned(bytes) => bytes,
        }
    }
}

/// A member of a zip archive, a sheet of a workbook, or the whole of any other file.
pub struct Part {
    pub name: String,
    /// A sheet is text separated by tabs, with a line for each row.
    pub bytes: Content,
    pub is_hidden: bool,
}

/// What messages call the file.
pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

pub fn open(path: &Path) -> Result<(Content, Input)> {
    let stored = stored(path).map_err(|cause| Error::cannot_read(path, cause))?;
    let input = Input { path: path.into(), crc32: crc32fast::hash(&stored), bytes: stored.len() as u64 };
    Ok((compression::expanded(&stored, &name(path))?.map_or(stored, Content::Owned), input))
}

fn stored(path: &Path) -> io::Result<Content> {
    if path == Path::new("-") {
        return piped(io::stdin().lock()).map(Content::Owned);
    }
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    compression::check_size(metadata.len())?;
    // The files of /proc give their length as 0, and those of /sys and of some network drives cannot be mapped.
    if metadata.is_file() && metadata.len() > 0 {
        // SAFETY: the map is only read, and only during the load. Another process that changes the file in that
        // time can end this one, which is a documented limit.
        if let Ok(map) = unsafe { Mmap::map(&file) } {
            return Ok(Content::Mapped(map));
        }
    }
    piped(file).map(Content::Owned)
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
    fn a_regular_file_is_mapped_and_an_empty_one_is_read() {
        let file = tempfile::NamedTempFile::new().unwrap();
        assert!(matches!(open(file.path()).unwrap().0, Content::Owned(bytes) if bytes.is_empty()));
        std::fs::write(&file, "1 2\n").unwrap();
        assert!(matches!(open(file.path()).unwrap().0, Content::Mapped(map) if *map == *b"1 2\n"));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_file_without_a_length_is_read_and_no_map_outlives_a_load() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "Ann Bob\nBob Cy\n").unwrap();
        let is_mapped = || {
            let maps = open(Path::new("/proc/self/maps")).unwrap().0;
            String::from_utf8_lossy(&maps).contains(file.path().to_str().unwrap())
        };
        let content = open(file.path()).unwrap();
        assert!(is_mapped());
        drop(content);
        let (network, _) = crate::Network::read(&crate::Source::new(file.path())).unwrap();
        assert!(!is_mapped());
        assert_eq!(network.label(2), "Cy");
    }
}
