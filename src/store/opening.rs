//! Begins a run in a folder, replaces one, or joins one. Many jobs may do so at once: one of them writes
//! `run.json`, before anything else, and the others join its run.

use std::fs;
use std::path::Path;

use super::chains::Store;
use super::files::{Draft, make_folder, write_once};
use super::folder::{RESULTS, RunFolder};
use super::json::to_json;
use super::manifest::Manifest;
use super::outputs::Outputs;
use crate::error::{Error, Result, refuse};

/// Makes a file's bytes, for the run with this manifest in this folder.
type Record<'a> = &'a dyn Fn(&Manifest, &Path) -> Result<Vec<u8>>;

/// A run that is to be kept in a folder.
pub(crate) struct NewRun<'a> {
    pub manifest: Manifest,
    /// The files that say what the run is, by name.
    pub records: &'a [(&'a str, Record<'a>)],
    pub outputs: Outputs,
    /// If not, a run that is already there lends its own.
    pub seed_was_given: bool,
}

/// What to do about a run that is already there.
#[derive(Clone, Copy)]
pub(crate) struct Opening {
    pub resume: bool,
    pub force: bool,
    /// The one chain that this process runs, if it is one job of many.
    pub chain: Option<usize>,
}

impl NewRun<'_> {
    pub fn open(mut self, path: &Path, opening: Opening) -> Result<Store> {
        if path.is_file() {
            refuse!("{} is a file, and --out names a folder", path.display());
        }
        make_folder(path)?;
        let folder = RunFolder { path: path.into(), outputs: self.outputs.in_run() };
        let replaces = opening.force && opening.chain.is_none();
        if !RunFolder::is_one(path) {
            let cleared =
                self.clear(&RunFolder { path: path.into(), outputs: self.outputs.clone() }, replaces);
            // What was in the way may be the work of a quicker job.
            cleared.or_else(|error| if RunFolder::is_one(path) { Ok(()) } else { Err(error) })?;
        } else if replaces {
            found_in(&folder)?;
            self.clear(&folder, true)?;
            let manifest = path.join(RunFolder::MANIFEST);
            fs::remove_file(&manifest).map_err(|error| Error::cannot_write(&manifest, error))?;
        }
        if !write_once(&path.join(RunFolder::MANIFEST), to_json(&self.manifest).as_bytes())? {
            self.manifest = self.join(&folder, opening)?;
        }
        for (name, record) in self.records.iter().filter(|(name, _)| !path.join(name).exists()) {
            let bytes = record(&self.manifest, path)?;
            folder.write(name, |out| out.write_all(&bytes))?;
        }
        Ok(Store::new(self.manifest, Some(folder)))
    }

    /// Removes an earlier run's files. If any may not be removed, none is.
    fn clear(&self, folder: &RunFolder, force: bool) -> Result<()> {
        let names = RESULTS.into_iter().chain([RunFolder::SETTINGS, RunFolder::NETWORK]);
        let (chains, mut files) =
            (folder.chains(), names.map(|name| folder.path.join(name)).collect::<Vec<_>>());
        for (name, record) in self.records {
            // A run that is repeated from its own files needs none of them replaced.
            let path = folder.path.join(name);
            if folder.outputs.check(&path).is_err()
                && folder.read(name)? == Some(record(&self.manifest, &folder.path)?)
            {
                files.retain(|other| *other != path);
            }
        }
        let of_chains = chains.iter().flat_map(|&number| [folder.checkpoint(number), folder.trace(number)]);
        folder.outputs.claim(&files.iter().cloned().chain(of_chains).collect::<Vec<_>>(), force)?;
        if force {
            chains.iter().try_for_each(|&number| folder.lock(number).map(drop))?;
            chains.iter().try_for_each(|&number| folder.remove_chain(number))?;
            files.iter().try_for_each(|path| folder.outputs.remove(path))?;
        }
        Ok(())
    }

    /// The manifest of the run that is there, which must be this one.
    fn join(&self, folder: &RunFolder, opening: Opening) -> Result<Manifest> {
        let (mut store, shown) = (Store::new(found_in(folder)?, Some(folder.clone())), folder.path.display());
        store.claim_results(&RESULTS)?;
        let advice = "use --resume to go on with it, --force to replace it, or another --out";
        match opening.chain {
            _ if opening.resume || opening.force => {}
            None => refuse!("{shown} already holds a run; {advice}"),
            Some(chain) if folder.checkpoint(chain).exists() => {
                refuse!("{shown} already holds chain {chain}; {advice}")
            }
            Some(_) => {}
        }
        let seed = if self.seed_was_given { self.manifest.seed } else { store.manifest.seed };
        if let Some(difference) = (Manifest { seed, ..self.manifest.clone() }).departure(&store.manifest) {
            refuse!(
                "{shown} holds another run: {difference}. Nothing was changed; restore what it began with, or use another --out"
            );
        }
        if let Some(chain) = opening.chain.filter(|_| opening.force) {
            let _lock = folder.lock(chain)?;
            folder.outputs.check(&folder.checkpoint(chain))?;
            folder.outputs.remove(&folder.checkpoint(chain))?;
        }
        if self.manifest.chains > store.manifest.chains {
            store.manifest.planned_chains.get_or_insert(store.manifest.chains);
            store.manifest.chains = self.manifest.chains;
            store.drop_results()?;
            let (path, text) = (folder.path.join(RunFolder::MANIFEST), to_json(&store.manifest));
            let written = Draft::new(&path, |out| out.write_all(text.as_bytes()))
                .and_then(|draft| draft.publish(&path));
            written.map_err(|error| Error::cannot_write(&path, error))?;
            // The settings state the number of chains. They stay if they are an input, or have been edited.
            let is_renewed = |name: &str| {
                name == RunFolder::SETTINGS && folder.outputs.check(&folder.path.join(name)).is_ok()
            };
            for (name, record) in self.records.iter().filter(|record| is_renewed(record.0)) {
                let bytes = record(&store.manifest, &folder.path)?;
                folder.write(name, |out| out.write_all(&bytes))?;
            }
        }
        Ok(store.manifest)
    }
}

/// A `run.json` that cannot be read may be the user's own.
fn found_in(folder: &RunFolder) -> Result<Manifest> {
    let refusal = |error| Error::Input(format!("{error}. That file is left as it is; choose another --out"));
    folder.manifest().map_err(refusal)
}
