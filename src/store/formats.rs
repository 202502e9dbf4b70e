//! The two forms of a stored value. Each states its format, and a newer one is refused.
//!
//! JSON has a field `format`. Sealed bytes are a mark of 8 bytes, the format, the value as CBOR, whatever follows
//! it, and a CRC-32 of all that. Numbers outside the value are little-endian.

use std::io::{self, BufReader, BufWriter, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;

use flate2::{CrcReader, CrcWriter};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::files::Content;
use crate::error::{Error, Result, refuse};
use crate::family::{restore_value, save_value};
use crate::inference::FORMAT;

/// One kind of sealed value.
pub(crate) struct Seal {
    mark: &'static [u8; 8],
    format: u32,
    /// What a message calls it.
    noun: &'static str,
}

pub(crate) const SNAPSHOT: Seal = Seal { mark: b"eergmnet", format: 2, noun: "a network" };
pub(crate) const ARCHIVE: Seal = Seal { mark: b"eergmrun", format: 2, noun: "a run" };
/// Formats 1 and 2 have a schedule of their own in the value, which is passed over.
pub(super) const CHECKPOINT: Seal = Seal { mark: b"eergmckp", format: 3, noun: "a checkpoint" };

impl Seal {
    pub(super) fn write(
        &self,
        out: &mut dyn Write,
        value: &impl Serialize,
        rest: impl Content,
    ) -> io::Result<()> {
        let mut summed = BufWriter::new(CrcWriter::new(out));
        summed.write_all(&[&self.mark[..], &self.format.to_le_bytes()].concat())?;
        save_value(value, &mut summed)?;
        rest(&mut summed)?;
        let summed = summed.into_inner().map_err(io::IntoInnerError::into_error)?;
        let sum = summed.crc().sum();
        summed.into_inner().write_all(&sum.to_le_bytes())
    }

    /// The value, and the file at what follows it. Only an error of the kind [`ErrorKind::InvalidData`] is damage:
    /// after any other the file may be sound, and must not be replaced.
    pub(super) fn read<T: DeserializeOwned, R: Read + Seek>(&self, from: R) -> io::Result<(T, BufReader<R>)> {
        let (Self { noun, format: known, .. }, mut file) = (self, BufReader::with_capacity(1 << 16, from));
        let damage = |what| Err(io::Error::new(ErrorKind::InvalidData, format!("this is {what}")));
        let (mut head, mut sum) = (vec![], [0; 4]);
        file.by_ref().take(12).read_to_end(&mut head)?;
        let Some(&[a, b, c, d]) = head.strip_prefix(self.mark) else {
            return damage(format!("not {noun} that eergm saved"));
        };
        let length = file.seek(SeekFrom::End(-4))?;
        file.read_exact(&mut sum)?;
        file.rewind()?;
        let mut summed = CrcReader::new(file.by_ref().take(length));
        io::copy(&mut summed, &mut io::sink())?;
        if summed.crc().sum() != u32::from_le_bytes(sum) {
            return damage(format!("{noun} that was cut short or altered: its checksum does not match"));
        }
        file.seek(SeekFrom::Start(12))?;
        let value = match u32::from_le_bytes([a, b, c, d]) {
            format if format > *known => {
                Err(format!("of format {format}, and this eergm reads up to {known}; upgrade it"))
            }
            _ => restore_value(&mut file)
                .map_err(|error| format!("that another build of eergm wrote ({error})")),
        };
        Ok((value.map_err(|what| io::Error::other(format!("this is {noun} {what}")))?, file))
    }

    pub fn encode(&self, value: &impl Serialize) -> Result<Vec<u8>> {
        let mut bytes = vec![];
        let written = self.write(&mut bytes, value, |_| Ok(()));
        written.map(|()| bytes).map_err(|error| Error::Failed(format!("cannot save {}: {error}", self.noun)))
    }

    pub fn decode<T: DeserializeOwned>(&self, bytes: &[u8]) -> Result<T> {
        self.read(Cursor::new(bytes)).map(|(value, _)| value).map_err(|error| Error::Input(error.to_string()))
    }
}

pub(crate) fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).unwrap_or_default() + "\n"
}

/// `path` is what a message calls the text.
pub(crate) fn from_json<T: DeserializeOwned>(text: &[u8], path: &Path) -> Result<T> {
    let value: serde_json::Value =
        serde_json::from_slice(text).map_err(|error| Error::cannot_read(path, error))?;
    if let Some(format) = value["format"].as_u64().filter(|&format| format > FORMAT.into()) {
        refuse!("{} has format {format}, and this eergm reads up to {FORMAT}; upgrade it", path.display());
    }
    serde_json::from_value(value).map_err(|error| Error::cannot_read(path, error))
}
