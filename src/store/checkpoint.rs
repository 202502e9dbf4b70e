//! A chain's files: its checkpoint, its trace and its lock. Each chain writes only its own subfolder, so jobs on many
//! machines can share a run folder.
//!
//! A checkpoint is a sealed [`Header`], followed by the samplers' own bytes unless the chain has finished. What a
//! chain has found is read by every later version; its schedule is bytes that only the estimator reads, and may not.

use std::borrow::Cow;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, Cursor, ErrorKind, Read, Seek};

use ciborium::Value;
use serde::{Deserialize, Serialize};

use super::files::{Content, make_folder, names_in};
use super::folder::Store;
use super::formats::CHECKPOINT;
use crate::error::{Error, Result, refuse};
use crate::estimate::{Chain, MOST_CHAINS, Record, Spent, Starts, Trace};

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
    schedule: Option<Value>,
}

pub(crate) enum Checkpoint {
    /// With the bytes of its [`Starts`].
    Found(Box<Chain>, Box<dyn Read>),
    Missing,
    Damaged(io::Error),
}

pub(crate) fn checkpoint_name(number: usize) -> String {
    format!("chain-{number}/checkpoint")
}

pub(crate) fn trace_name(number: usize) -> String {
    format!("chain-{number}/trace.csv")
}

impl Store {
    /// The chains that some job has begun in the folder, though it may have saved nothing yet.
    pub fn begun_chains(&self) -> Vec<usize> {
        let names = self.path().into_iter().flat_map(names_in);
        let numbers = names.filter_map(|name| name.strip_prefix("chain-")?.parse().ok());
        let has = |number, name| self.file(&format!("chain-{number}/{name}")).exists();
        let is_begun = |number| ["lock", "checkpoint", "trace.csv"].iter().any(|name| has(number, name));
        numbers.filter(|&number| number < MOST_CHAINS && is_begun(number)).collect()
    }

    /// The chains that were asked for, and any added later. A gap is a job that never started.
    pub fn chain_count(&self) -> usize {
        let begun = self.begun_chains().into_iter().map(|number| number + 1);
        begun.fold(self.manifest.chains.clamp(1, MOST_CHAINS), usize::max)
    }

    /// Those that this process runs.
    pub fn own_chains(&self) -> Vec<usize> {
        self.chain.map_or_else(|| (0..self.chain_count()).collect(), |number| vec![number])
    }

    /// The error is for a checkpoint that must not be touched.
    pub fn checkpoint(&self, number: usize) -> Result<Checkpoint> {
        let (name, path) = (checkpoint_name(number), self.file(&checkpoint_name(number)));
        let read = match self.folder {
            Some(_) => File::open(&path).and_then(unsealed),
            None => self.read(&name)?.map(Cursor::new).ok_or(ErrorKind::NotFound.into()).and_then(unsealed),
        };
        let (Header { run, number: own, chain }, starts) = match read {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Checkpoint::Missing),
            Err(error) if error.kind() == ErrorKind::InvalidData => return Ok(Checkpoint::Damaged(error)),
            read => read.map_err(|error| Error::cannot_read(&path, error))?,
        };
        if let Some(difference) = self.manifest.difference(&serde_json::from_str(&run).unwrap_or_default()) {
            refuse!("{} belongs to another run: {difference}", path.display());
        }
        if own != number {
            refuse!("{} is a copy of chain {own}, not chain {number}", path.display());
        }
        let schedule = chain.schedule.and_then(|value| value.into_bytes().ok()).unwrap_or_default();
        let chain =
            Chain::stored(chain.record.into_owned(), chain.trace.into_owned(), chain.spent, &schedule);
        Ok(Checkpoint::Found(chain.into(), starts))
    }

    /// A chain's path as far as its checkpoint has it, which is empty if there is none.
    pub fn trace(&self, number: usize) -> Result<Trace> {
        let Checkpoint::Found(chain, _) = self.checkpoint(number)? else { return Ok(Trace::default()) };
        Ok(chain.trace)
    }

    /// The trace goes first, so that a finished checkpoint always has its whole trace beside it.
    pub fn write_checkpoint(&self, number: usize, chain: &Chain, starts: Option<&Starts>) -> Result<()> {
        self.write_trace(number, &chain.trace)?;
        self.write_with(&checkpoint_name(number), |out| {
            let (record, trace) = (Cow::Borrowed(&chain.record), Cow::Borrowed(&chain.trace));
            let stored =
                Stored { record, trace, spent: chain.spent, schedule: Some(chain.schedule()?.into()) };
            let header = Header { run: self.manifest.identity().to_string(), number, chain: stored };
            let starts = starts.filter(|_| !chain.is_done());
            CHECKPOINT.write(out, &header, |out| starts.map_or(Ok(()), |starts| starts.save(out)))
        })
    }

    /// Lets other programs watch a running chain in a folder.
    pub fn write_trace(&self, number: usize, trace: &Trace) -> Result<()> {
        self.path().map_or(Ok(()), |_| self.write_with(&trace_name(number), self.trace_table(trace)))
    }

    /// The content of `trace.csv`.
    pub fn trace_table(&self, trace: &Trace) -> impl Content {
        |out: &mut dyn io::Write| {
            let (names, mut table) = (self.manifest.estimated(), csv::Writer::from_writer(out));
            let columns =
                ["theta", "dz"].map(|part| Vec::from_iter(names.iter().map(|name| format!("{part}:{name}"))));
            table.serialize(("stage", "step", "proposals", "acceptance", columns))?;
            for stretch in &trace.stretches {
                for row in &stretch.rows {
                    let values: Vec<f32> =
                        row.theta.iter().chain(&row.difference).map(|&value| value as f32).collect();
                    table.serialize((
                        &stretch.stage,
                        row.step,
                        row.proposals,
                        row.acceptance as f32,
                        values,
                    ))?;
                }
            }
            table.flush()
        }
    }

    /// Makes this process the owner of a chain in the folder until the file is dropped, or the process dies. The inner
    /// error says why this file system has no locks.
    pub fn lock(&self, number: usize) -> Result<io::Result<File>> {
        let path = self.file(&format!("chain-{number}/lock"));
        make_folder(&path.with_file_name(""))?;
        self.claim(&[&trace_name(number)])?;
        // Windows cannot lock a file that is open only for appending, nor NFS one that is open only for reading.
        let file = File::options().create(true).truncate(false).read(true).write(true).open(&path);
        let file = file.map_err(|error| Error::cannot_write(&path, error))?;
        match file.try_lock() {
            Ok(()) => Ok(Ok(file)),
            Err(TryLockError::WouldBlock) => {
                refuse!("chain {number} of {} is being run by another process", self.name())
            }
            Err(TryLockError::Error(error)) => Ok(Err(error)),
        }
    }

    /// Keeps a damaged checkpoint in the folder under a name that is free.
    pub fn set_aside(&self, number: usize) -> Result<()> {
        let Some(path) = self.path().map(|path| path.join(checkpoint_name(number))) else { return Ok(()) };
        let (mut kept, mut count) = (path.with_extension("damaged"), 1);
        while kept.symlink_metadata().is_ok() {
            count += 1;
            kept.set_extension(format!("damaged-{count}"));
        }
        fs::rename(&path, &kept).map_err(|error| Error::cannot_write(&kept, error))
    }

    /// Removes a chain that no process is running. Its folder stays if the user keeps files of their own in it.
    pub(super) fn remove_chain(&self, number: usize) -> Result<()> {
        let folder = self.file(&format!("chain-{number}"));
        for name in ["checkpoint", "checkpoint.damaged", "trace.csv", "lock"] {
            self.outputs.remove(&folder.join(name))?;
        }
        for draft in [".checkpoint.new", ".trace.csv.new"] {
            let _ = fs::remove_file(folder.join(draft));
        }
        let _ = fs::remove_dir(folder);
        Ok(())
    }
}

fn unsealed(from: impl Read + Seek + 'static) -> io::Result<(Header<'static>, Box<dyn Read>)> {
    let (header, mut rest) = CHECKPOINT.read(from)?;
    // Before format 3, only a fit with fixed degrees began with whether it had a second start, as a CBOR boolean.
    const CBOR_BOOLEANS: [u8; 2] = [0xF4, 0xF5];
    let has_flag = rest.fill_buf()?.first().is_some_and(|byte| CBOR_BOOLEANS.contains(byte));
    Ok((header, Box::new(CBOR_BOOLEANS[..usize::from(!has_flag)].chain(rest))))
}
