//! A chain on disk.
//!
//! The file is the magic bytes, the format, a CBOR header, the samplers' own bytes unless the chain has finished,
//! and a CRC-32 of all that. What a chain has found is read by every later version; its schedule is bytes that only
//! the estimator reads, and may not.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::Path;

use flate2::{CrcReader, CrcWriter};
use serde::{Deserialize, Serialize};

use super::files::write_durably;
use crate::error::Result;
use crate::estimate::{Chain, Record, Spent, Starts, Trace};
use crate::family::{restore_value, save_value};

const MAGIC: &[u8; 8] = b"eergmckp";
/// Formats 1 and 2 have a schedule of their own in the header, which is passed over.
const FORMAT: u32 = 3;

#[derive(Serialize, Deserialize)]
struct Header<'a> {
    /// The run's identity, as JSON.
    run: String,
    number: usize,
    chain: Stored<'a>,
}

#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    record: Cow<'a, Record>,
    trace: Cow<'a, Trace>,
    spent: [Spent; 3],
    schedule: Option<ciborium::Value>,
}

pub(crate) struct Checkpoint {
    pub run: serde_json::Value,
    pub number: usize,
    pub chain: Chain,
    /// At the bytes of its [`Starts`].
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
    starts: Option<&Starts>,
) -> Result<()> {
    write_durably(path, |out| write(out, run, number, chain, starts))
}

pub(crate) fn write(
    out: &mut dyn Write,
    run: &serde_json::Value,
    number: usize,
    chain: &Chain,
    starts: Option<&Starts>,
) -> io::Result<()> {
    let mut summed = io::BufWriter::new(CrcWriter::new(out));
    summed.write_all(MAGIC)?;
    summed.write_all(&FORMAT.to_le_bytes())?;
    let (record, trace) = (Cow::Borrowed(&chain.record), Cow::Borrowed(&chain.trace));
    let stored = Stored { record, trace, spent: chain.spent, schedule: Some(chain.schedule()?.into()) };
    save_value(&Header { run: run.to_string(), number, chain: stored }, &mut summed)?;
    if let Some(starts) = starts.filter(|_| !chain.is_done()) {
        starts.save(&mut summed)?;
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
    if u32::from_le_bytes(version) > FORMAT {
        return Err(Unusable::Newer(u32::from_le_bytes(version)));
    }
    // The checksum holds, so a fault from here on is no damage, and the file must not be replaced.
    let foreign =
        |error| Unusable::Unreadable(io::Error::other(format!("another build of eergm wrote it ({error})")));
    let Header { run, number, chain } = restore_value::<Header>(&mut rest).map_err(foreign)?;
    let schedule = chain.schedule.as_ref().and_then(ciborium::Value::as_bytes).map_or(&[][..], Vec::as_slice);
    // Before format 3, only a fit with fixed degrees began with whether it had a second start, as a CBOR boolean.
    const CBOR_BOOLEANS: [u8; 2] = [0xF4, 0xF5];
    let has_flag = rest.fill_buf()?.first().is_some_and(|byte| CBOR_BOOLEANS.contains(byte));
    Ok(Checkpoint {
        run: serde_json::from_str(&run).unwrap_or_default(),
        number,
        chain: Chain::stored(chain.record.into_owned(), chain.trace.into_owned(), chain.spent, schedule),
        rest: Box::new(CBOR_BOOLEANS[..usize::from(!has_flag)].chain(rest)),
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
