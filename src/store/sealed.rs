//! A value as bytes that show what they are and whether they are whole: a mark of 8 bytes, a format number,
//! the value as CBOR, and a CRC-32 of all that. Numbers outside the value are little-endian.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result, refuse};
use crate::family::{restore_value, save_value};

/// One kind of sealed value.
pub(super) struct Seal {
    pub mark: &'static [u8; 8],
    pub format: u32,
    /// What a message calls it.
    pub noun: &'static str,
}

impl Seal {
    pub fn write(&self, value: &impl Serialize) -> Result<Vec<u8>> {
        let mut bytes = [&self.mark[..], &self.format.to_le_bytes()].concat();
        save_value(value, &mut bytes)
            .map_err(|error| Error::Failed(format!("cannot save {}: {error}", self.noun)))?;
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        Ok(bytes)
    }

    pub fn read<T: DeserializeOwned>(&self, bytes: &[u8]) -> Result<T> {
        let noun = self.noun;
        let parts = bytes.strip_prefix(self.mark).and_then(|rest| rest.split_first_chunk());
        let Some(((format, mut value), (body, sum))) = parts.zip(bytes.split_last_chunk()) else {
            refuse!("this is not {noun} that eergm saved");
        };
        if crc32fast::hash(body) != u32::from_le_bytes(*sum) {
            refuse!("this is {noun} that was cut short or altered: its checksum does not match");
        }
        match u32::from_le_bytes(*format) {
            format if format > self.format => {
                refuse!(
                    "this is {noun} of format {format}, and this eergm reads up to {}; upgrade it",
                    self.format
                )
            }
            _ => restore_value(&mut value).or_else(|error| refuse!("cannot read {noun}: {error}")),
        }
    }
}
