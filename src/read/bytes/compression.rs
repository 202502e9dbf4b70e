//! gzip, bzip2, xz and zstd, within the limits on expansion.

use std::io::{self, Read};

use ruzstd::decoding::StreamingDecoder;

use crate::error::{Error, Result, refuse};
use crate::read::limits;

const BLOCK: usize = 1 << 18;
/// `xz -9` needs 65 MB.
const XZ_MEMORY_KB: u32 = 256 << 10;

pub fn check_size(bytes: u64) -> io::Result<()> {
    if bytes > limits::TEXT_BYTES as u64 {
        let why = format!("it is past the limit of {} GB", limits::TEXT_BYTES >> 30);
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, why));
    }
    Ok(())
}

/// Running out of memory is an error here, not an abort.
pub fn append_block(reader: &mut impl Read, bytes: &mut Vec<u8>) -> io::Result<usize> {
    check_size(bytes.len() as u64)?;
    bytes
        .try_reserve(BLOCK)
        .map_err(|_| io::Error::new(io::ErrorKind::FileTooLarge, "it does not fit in memory"))?;
    reader.take(BLOCK as u64).read_to_end(bytes)
}

/// The bytes that have been expanded from one file.
pub struct Expansion<'a> {
    pub name: &'a str,
    pub method: &'a str,
    pub bytes: Vec<u8>,
}

impl Expansion<'_> {
    /// Expands to the end of a stream. `allowed` gives the limit on all the bytes so far.
    pub fn append<R: Read>(&mut self, stream: &mut R, allowed: impl Fn(&R) -> usize) -> Result<()> {
        while append_block(stream, &mut self.bytes).map_err(|cause| self.fault(cause))? > 0 {
            if self.bytes.len() > allowed(stream) {
                refuse!(
                    "{} expands past the limit of {} MB plus {} times its size; if it really is data, expand it first",
                    self.name,
                    limits::FREE_EXPANSION >> 20,
                    limits::EXPANSION_RATIO
                );
            }
        }
        Ok(())
    }

    pub fn fault(&self, cause: io::Error) -> Error {
        if cause.kind() == io::ErrorKind::FileTooLarge {
            return Error::Input(format!("cannot expand {}: {cause}", self.name));
        }
        let line = memchr::memchr_iter(b'\n', &self.bytes).count() + 1;
        let what = format!("the {} file is truncated or damaged ({cause}); fetch it again", self.method);
        Error::at_line(self.name, line, what)
    }
}

pub fn method(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0x1f, 0x8b, ..] => Some("gzip"),
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, ..] => {
            Some("bzip2")
        }
        [0xfd, b'7', b'z', b'X', b'Z', ..] => Some("xz"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some("zstd"),
        _ => None,
    }
}

/// Nothing if the bytes are not compressed.
pub fn expanded(stored: &[u8], name: &str) -> Result<Option<Vec<u8>>> {
    let Some(method) = method(stored) else { return Ok(None) };
    let mut out = Expansion { name, method, bytes: Vec::new() };
    let allowed = |rest: &[u8]| limits::expansion(stored.len() - rest.len());
    let mut rest = stored;
    // Files that were joined with `cat` have several streams.
    while rest.iter().any(|&byte| byte != 0) {
        rest = match method {
            "gzip" => {
                let mut stream = flate2::bufread::GzDecoder::new(rest);
                out.append(&mut stream, |stream| allowed(stream.get_ref()))?;
                stream.into_inner()
            }
            "bzip2" => {
                let mut stream = bzip2::bufread::BzDecoder::new(rest);
                out.append(&mut stream, |stream| allowed(stream.get_ref()))?;
                stream.into_inner()
            }
            "xz" => {
                let mut stream = lzma_rust2::XzReader::new_mem_limit(rest, true, XZ_MEMORY_KB);
                out.append(&mut stream, |stream| allowed(stream.inner()))?;
                &[]
            }
            _ => zstd_frame(rest, &mut out, allowed)?,
        };
    }
    Ok(Some(out.bytes))
}

/// Expands one frame, and returns what follows it.
fn zstd_frame<'a>(rest: &'a [u8], out: &mut Expansion, allowed: impl Fn(&[u8]) -> usize) -> Result<&'a [u8]> {
    // pzstd puts a frame that holds no data before each one that does.
    if let [0x50..=0x5f, 0x2a, 0x4d, 0x18, a, b, c, d, after @ ..] = rest {
        let after = after.get(u32::from_le_bytes([*a, *b, *c, *d]) as usize..);
        return after.ok_or_else(|| out.fault(io::ErrorKind::UnexpectedEof.into()));
    }
    let mut stream = StreamingDecoder::new(rest).map_err(|cause| out.fault(io::Error::other(cause)))?;
    out.append(&mut stream, |stream| allowed(stream.get_ref()))?;
    let (rest, frame) = stream.into_parts();
    if frame.get_checksum_from_data().is_some_and(|sum| Some(sum) != frame.get_calculated_checksum()) {
        return Err(out.fault(io::Error::other("its checksum is wrong")));
    }
    Ok(rest)
}
