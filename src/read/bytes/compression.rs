//! gzip, bzip2, xz and zstd, within the limits on expansion.

use std::io::{self, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::{FrameDecoder, StreamingDecoder};

use crate::error::{Error, Result};
use crate::read::limits;

const BLOCK: usize = 1 << 18;
/// `xz -9` needs 65 MB.
const XZ_MEMORY_KB: u32 = 256 << 10;

fn too_large(why: String) -> io::Error {
    io::Error::new(io::ErrorKind::FileTooLarge, why)
}

pub fn check_size(bytes: u64) -> io::Result<()> {
    if bytes > limits::TEXT_BYTES as u64 {
        return Err(too_large(format!("it is past the limit of {} GB", limits::TEXT_BYTES >> 30)));
    }
    Ok(())
}

/// Running out of memory is an error here, not an abort.
pub fn append_block(reader: &mut impl Read, bytes: &mut Vec<u8>) -> io::Result<usize> {
    check_size(bytes.len() as u64)?;
    bytes.try_reserve(BLOCK).map_err(|_| too_large("it does not fit in memory".into()))?;
    reader.take(BLOCK as u64).read_to_end(bytes)
}

/// Expands to the end of a stream. `allowed` gives the limit on all the bytes so far.
pub fn expand<R: Read>(mut stream: R, bytes: &mut Vec<u8>, allowed: impl Fn(&R) -> usize) -> io::Result<()> {
    while append_block(&mut stream, bytes)? > 0 {
        if bytes.len() > allowed(&stream) {
            let (free, ratio) = (limits::FREE_EXPANSION >> 20, limits::EXPANSION_RATIO);
            return Err(too_large(format!(
                "it expands past the limit of {free} MB plus {ratio} times its size; if it really is data, expand it first"
            )));
        }
    }
    Ok(())
}

/// Why a file could not be expanded beyond these bytes.
pub fn fault(name: &str, method: &str, bytes: &[u8], cause: io::Error) -> Error {
    if cause.kind() == io::ErrorKind::FileTooLarge {
        return Error::Input(format!("cannot expand {name}: {cause}"));
    }
    let what = format!("the {method} file is truncated or damaged ({cause}); fetch it again");
    Error::at_line(name, memchr::memchr_iter(b'\n', bytes).count() + 1, what)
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
    let allowed = |rest: &[u8]| limits::expansion(stored.len() - rest.len());
    let (mut rest, mut bytes) = (stored, Vec::new());
    // Files that were joined with `cat` have several streams.
    while rest.iter().any(|&byte| byte != 0) {
        let (rest, out) = (&mut rest, &mut bytes);
        let outcome = match method {
            "gzip" => expand(GzDecoder::new(rest), out, |stream| allowed(stream.get_ref())),
            "bzip2" => expand(BzDecoder::new(rest), out, |stream| allowed(stream.get_ref())),
            "xz" => expand(XzReader::new_mem_limit(rest, true, XZ_MEMORY_KB), out, |xz| allowed(xz.inner())),
            _ => zstd_frame(rest, out, allowed),
        };
        outcome.map_err(|cause| fault(name, method, &bytes, cause))?;
    }
    Ok(Some(bytes))
}

fn zstd_frame(rest: &mut &[u8], bytes: &mut Vec<u8>, allowed: impl Fn(&[u8]) -> usize) -> io::Result<()> {
    // pzstd puts a frame that holds no data before each one that does.
    if let [0x50..=0x5f, 0x2a, 0x4d, 0x18, a, b, c, d, after @ ..] = *rest {
        let length = u32::from_le_bytes([*a, *b, *c, *d]) as usize;
        *rest = after.get(length..).ok_or(io::ErrorKind::UnexpectedEof)?;
        return Ok(());
    }
    let mut frame = FrameDecoder::new();
    let stream = StreamingDecoder::new_with_decoder(rest, &mut frame).map_err(io::Error::other)?;
    expand(stream, bytes, |stream| allowed(stream.get_ref()))?;
    if frame.get_checksum_from_data().is_some_and(|sum| Some(sum) != frame.get_calculated_checksum()) {
        return Err(io::Error::other("its checksum is wrong"));
    }
    Ok(())
}
