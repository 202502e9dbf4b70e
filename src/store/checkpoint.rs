//! A chain on disk.
//!
//! The file is the magic bytes, the [`schema`]'s version, a CBOR header, the sampler's own bytes unless the
//! chain has finished, and a CRC-32 of all that.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};
use std::path::Path;

use flate2::{CrcReader, CrcWriter};
use serde::{Deserialize, Serialize};

use super::files::write_durably;
use super::schema::{self, Stored};
use crate::error::Result;
use crate::estimate::Chain;
use crate::family::{Sampler, restore_value, save_value};

const MAGIC: &[u8; 8] = b"eergmckp";

#[derive(Serialize, Deserialize)]
struct Header {
    /// The run's identity, as JSON.
    run: String,
    number: usize,
    chain: schema::Chain,
}

pub(crate) struct Checkpoint {
    pub run: serde_json::Value,
    pub number: usize,
    pub chain: Chain,
    /// At the sampler's bytes.
    pub rest: Box<dyn Read>,
}

pub(crate) enum Unusable {
    Missing,
    Damaged(String),
    Newer(u32),
    /// The file may be sound; the system would not hand it over, or this build cannot read it.
    Unreadable(io::Error),
}

impl From<io::Error> for Unusable {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::Missing,
            io::ErrorKind::UnexpectedEof => Self::Damaged("it is cut short".into()),
            io::ErrorKind::InvalidData => Self::Damaged(error.to_string()),
            _ => Self::Unreadable(error),
        }
    }
}

pub(crate) fn save(
    path: &Path,
    run: &serde_json::Value,
    number: usize,
    chain: &Chain,
    sampler: Option<&dyn Sampler>,
) -> Result<()> {
    write_durably(path, |out| write(out, run, number, chain, sampler))
}

pub(crate) fn write(
    out: &mut dyn Write,
    run: &serde_json::Value,
    number: usize,
    chain: &Chain,
    sampler: Option<&dyn Sampler>,
) -> io::Result<()> {
    let mut summed = io::BufWriter::new(CrcWriter::new(out));
    summed.write_all(MAGIC)?;
    summed.write_all(&schema::VERSION.to_le_bytes())?;
    save_value(&Header { run: run.to_string(), number, chain: Stored::of(chain) }, &mut summed)?;
    if let Some(sampler) = sampler.filter(|_| !chain.is_done()) {
        sampler.save(&mut summed)?;
    }
    let summed = summed.into_inner().map_err(io::IntoInnerError::into_error)?;
    let sum = summed.crc().sum();
    summed.into_inner().write_all(&sum.to_le_bytes())
}

pub(crate) fn open(path: &Path) -> Result<Checkpoint, Unusable> {
    read(File::open(path)?)
}

pub(crate) fn read(from: impl Read + Seek + 'static) -> Result<Checkpoint, Unusable> {
    let mut rest = verified(from)?;
    let mut version = [0; 4];
    rest.read_exact(&mut version)?;
    if u32::from_le_bytes(version) > schema::VERSION {
        return Err(Unusable::Newer(u32::from_le_bytes(version)));
    }
    // The checksum holds, so a fault from here on is no damage, and the file must not be replaced.
    let foreign =
        |error| Unusable::Unreadable(io::Error::other(format!("another build of eergm wrote it ({error})")));
    let Header { run, number, chain } = restore_value::<Header>(&mut rest).map_err(foreign)?;
    Ok(Checkpoint {
        run: serde_json::from_str(&run).unwrap_or_default(),
        number,
        chain: chain.live(),
        rest: Box::new(rest),
    })
}

/// The file, just after its magic bytes, if its checksum holds.
fn verified<R: Read + Seek>(from: R) -> io::Result<BufReader<R>> {
    let mut file = BufReader::with_capacity(1 << 16, from);
    let body = file.seek(io::SeekFrom::End(0))?.saturating_sub(4);
    file.rewind()?;
    let mut summed = CrcReader::new(file.by_ref().take(body));
    io::copy(&mut summed, &mut io::sink())?;
    let sum = summed.crc().sum();
    let (mut stored, mut magic) = ([0; 4], [0; 8]);
    file.read_exact(&mut stored)?;
    file.rewind()?;
    file.read_exact(&mut magic)?;
    if magic != *MAGIC || sum != u32::from_le_bytes(stored) {
        return Err(io::Error::new(
            io::ErrorKind::InvalidData,
            "its checksum does not match, so it was cut short or altered",
        ));
    }
    Ok(file)
}
