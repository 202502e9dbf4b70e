//! A run moves between memory, a folder and bytes. Its identity goes with it, so its checkpoints are copied
//! as they are.

use std::collections::BTreeMap;
use std::path::Path;

use super::fitting::{Run, open_folder};
use super::job::{FolderOptions, Job};
use super::{migration, results};
use crate::config::{Settings, absolute};
use crate::error::Result;
use crate::estimate::Estimation;
use crate::read::Source;
use crate::store::{Archive, Manifest, RESULTS, Store, from_json, to_json};

impl Run {
    /// Writes the run as a run folder, finished or not, which the command line can pool, resume and analyse.
    /// The folder holds a copy of the data. This run stays where it is.
    ///
    /// # Errors
    /// If the folder holds a run and `force` is false, if a file that eergm did not write is in the way, if it cannot
    /// be written, if the model has [`Term`](crate::Term)s of your own, or as [`Run::study`].
    pub fn save(&self, folder: impl AsRef<Path>, force: bool) -> Result<()> {
        if self.folder().map(absolute) == Some(absolute(folder.as_ref())) {
            return Ok(());
        }
        let (study, store) = (self.study()?, self.store());
        let chains = store.expected_chains();
        let estimation =
            Estimation { seed: Some(self.seed()), chains: Some(chains.len()), ..Estimation::default() };
        let options = FolderOptions { force, ..FolderOptions::new(folder.as_ref()) };
        let saved = open_folder(study, store.manifest.clone(), &estimation, &options, |_, _| Ok(()))?;
        for chain in chains {
            store
                .checkpoint_bytes(chain)?
                .map_or(Ok(()), |bytes| saved.store.put_checkpoint(chain, bytes))?;
        }
        results_of(store)?.iter().try_for_each(|(name, text)| saved.store.write_result(name, text))?;
        let Ok(result) = self.result() else { return Ok(()) };
        // Pooled again, because the next commands can now name the data.
        let mut fit = saved.pool(true)?;
        (fit.resumed_from, fit.seconds) = (result.resumed_from, result.seconds);
        results::conclude(&saved, Some(study), &mut fit, &())
    }

    /// The whole run with its data, as bytes that this and later versions of eergm can read.
    ///
    /// # Errors
    /// If the model has [`Term`](crate::Term)s of your own, or as [`Run::study`].
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let (study, store) = (self.study()?, self.store());
        study.check_can_be_saved()?;
        let mut checkpoints = BTreeMap::new();
        for chain in store.expected_chains() {
            checkpoints.extend(store.checkpoint_bytes(chain)?.map(|bytes| (chain, bytes.into())));
        }
        let settings = Settings { network: Source::default(), ..study.settings.anchored(None) };
        let archive = Archive {
            manifest: to_json(&store.manifest),
            settings: settings.to_toml()?,
            snapshot: study.snapshot()?,
            checkpoints,
            results: results_of(store)?,
        };
        archive.to_bytes()
    }

    /// The run that [`Run::to_bytes`] gave, in memory. If an earlier version left a covariate's file outside, and that
    /// has gone or changed, the results still open, and [`Run::study`] says what is wrong.
    ///
    /// # Errors
    /// If the bytes are damaged or from a newer version.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let Archive { manifest, settings, snapshot, checkpoints, results } = Archive::from_bytes(bytes)?;
        let mut manifest: Manifest = from_json(&manifest, Path::new("the saved run"))?;
        manifest.chains = checkpoints.keys().fold(manifest.chains, |chains, chain| chains.max(chain + 1));
        let study = migration::of_data(&manifest, &Settings::from_toml(&settings)?, snapshot.unpack()?);
        let store = Store::new(manifest, None);
        for (chain, bytes) in checkpoints {
            store.put_checkpoint(chain, bytes.into_bytes().unwrap_or_default())?;
        }
        results.iter().try_for_each(|(name, text)| store.write_result(name, text))?;
        Ok(Self::of(
            Job::of(store),
            Some(study.map_err(|error| error.within("cannot restore the saved model"))),
        ))
    }
}

/// All but the page, which is drawn from the others.
fn results_of(store: &Store) -> Result<BTreeMap<String, String>> {
    let mut results = BTreeMap::new();
    for name in RESULTS.into_iter().filter(|&name| name != "report.html") {
        results.extend(store.read_result(name)?.map(|text| (name.into(), text)));
    }
    Ok(results)
}
