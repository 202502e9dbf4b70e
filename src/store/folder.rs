//! The files of a run folder. Each chain writes only its own subfolder, so jobs on many machines can share one.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::files::{Content, Draft, make_folder, names_in, write_durably};
use super::json::from_json;
use super::manifest::Manifest;
use super::outputs::Outputs;
use crate::error::{Error, Result, refuse};
use crate::estimate::{MOST_CHAINS, Trace};

/// What a pooled run has besides its chains, and what goes stale when they change.
pub(crate) const RESULTS: [&str; 7] =
    ["result.json", "estimates.csv", "report.html", "gof.json", "gof.csv", "suggest.json", "field.json"];

#[derive(Clone)]
pub(crate) struct RunFolder {
    pub path: PathBuf,
    pub(super) outputs: Outputs,
}

impl RunFolder {
    pub const MANIFEST: &str = "run.json";
    pub const SETTINGS: &str = "settings.toml";
    /// The data as they were read.
    pub const NETWORK: &str = "network.eergm";

    pub fn is_one(path: &Path) -> bool {
        path.join(Self::MANIFEST).exists()
    }

    pub(super) fn manifest(&self) -> Result<Manifest> {
        let (file, shown) = (self.path.join(Self::MANIFEST), self.path.display());
        if !self.path.exists() {
            refuse!("there is no run folder {shown}");
        }
        let Some(bytes) = self.read(Self::MANIFEST)? else {
            refuse!("{shown} is not a run folder: it has no {}", Self::MANIFEST);
        };
        from_json(&String::from_utf8_lossy(&bytes), &file)
    }

    /// `None` if there is no such file.
    pub(super) fn read(&self, name: impl AsRef<Path>) -> Result<Option<Vec<u8>>> {
        let path = self.path.join(name);
        match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            read => read.map(Some).map_err(|error| Error::cannot_read(&path, error)),
        }
    }

    pub fn write(&self, name: &str, content: impl Content) -> Result<()> {
        self.outputs.write(&self.path.join(name), content)
    }

    pub(super) fn is_read_only(&self) -> bool {
        let refusal = Draft::new(&self.path.join("trial"), |_| Ok(())).err().map(|error| error.kind());
        matches!(refusal, Some(ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem))
    }

    pub(super) fn chain(&self, number: usize) -> PathBuf {
        self.path.join(format!("chain-{number}"))
    }

    pub fn trace(&self, number: usize) -> PathBuf {
        self.chain(number).join("trace.csv")
    }

    pub(super) fn checkpoint(&self, number: usize) -> PathBuf {
        self.path.join(checkpoint_name(number))
    }

    /// The chains that some job has begun, though it may have saved nothing yet.
    pub fn chains(&self) -> Vec<usize> {
        let numbers = names_in(&self.path).filter_map(|name| name.strip_prefix("chain-")?.parse().ok());
        let is_begun = |number| {
            ["lock", "checkpoint", "trace.csv"].iter().any(|name| self.chain(number).join(name).exists())
        };
        numbers.filter(|&number| number < MOST_CHAINS && is_begun(number)).collect()
    }

    /// Makes this process the chain's owner until the file is dropped, or the process dies. The inner error says
    /// why this file system has no locks.
    pub fn lock(&self, number: usize) -> Result<io::Result<File>> {
        let path = self.chain(number).join("lock");
        make_folder(&self.chain(number))?;
        self.outputs.check(&self.trace(number))?;
        // Windows cannot lock a file that is open only for appending, nor NFS one that is open only for reading.
        let file = File::options().create(true).truncate(false).read(true).write(true).open(&path);
        let file = file.map_err(|error| Error::cannot_write(&path, error))?;
        match file.try_lock() {
            Ok(()) => Ok(Ok(file)),
            Err(TryLockError::WouldBlock) => {
                refuse!("chain {number} of {} is being run by another process", self.path.display())
            }
            Err(TryLockError::Error(error)) => Ok(Err(error)),
        }
    }

    /// Lets other programs watch a running chain. `names` are those of the estimated terms.
    pub(super) fn write_trace(&self, number: usize, names: &[String], trace: &Trace) -> Result<()> {
        let columns = ["theta", "dz"]
            .into_iter()
            .flat_map(|part| names.iter().map(move |name| format!("{part}:{name}")));
        write_durably(&self.trace(number), |out| {
            let mut table = csv::Writer::from_writer(out);
            table.write_record(
                ["stage", "step", "proposals", "acceptance"].map(String::from).into_iter().chain(columns),
            )?;
            for stretch in &trace.stretches {
                for row in &stretch.rows {
                    let (acceptance, values) = (row.acceptance as f32, [&row.theta, &row.difference]);
                    let values: Vec<f32> = values.into_iter().flatten().map(|&value| value as f32).collect();
                    table.serialize((&stretch.stage, row.step, row.proposals, acceptance, values))?;
                }
            }
            table.flush()
        })
    }

    /// Keeps a damaged checkpoint under a name that is free. Returns what it was called.
    pub fn set_aside(&self, number: usize) -> Result<String> {
        let path = self.checkpoint(number);
        let (mut kept, mut count) = (path.with_extension("damaged"), 1);
        while kept.symlink_metadata().is_ok() {
            count += 1;
            kept.set_extension(format!("damaged-{count}"));
        }
        fs::rename(&path, &kept).map_err(|error| Error::cannot_write(&kept, error))?;
        Ok(path.display().to_string())
    }

    /// Removes a chain that no process is running. Its folder stays if the user keeps files of their own in it.
    pub(super) fn remove_chain(&self, number: usize) -> Result<()> {
        let folder = self.chain(number);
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

pub(super) fn checkpoint_name(number: usize) -> String {
    format!("chain-{number}/checkpoint")
}
