//! A run moves between memory, a folder and bytes. Its identity goes with it, so its checkpoints are copied
//! as they are.

use std::collections::BTreeMap;
use std::path::Path;

use super::fitting::{Run, Store, open_folder};
use super::job::FolderOptions;
use super::results::Pooled;
use super::study::Study;
use crate::config::{Settings, absolute};
use crate::error::{Result, refuse};
use crate::estimate::Estimation;
use crate::read::Source;
use crate::store::{Archive, ChainStore, Manifest, MemoryStore, RESULTS, from_json, to_json};

impl Run {
    /// Writes the run as a run folder, finished or not, which the command line can pool, resume and analyse.
    /// Data that no file holds are copied into it. This run stays where it is.
    ///
    /// # Errors
    /// If the folder holds a run and `force` is false, if it cannot be written, if the model has
    /// [`Term`](crate::Term)s of your own, or as [`Run::study`].
    pub fn save(&self, folder: impl AsRef<Path>, force: bool) -> Result<()> {
        if self.folder().map(absolute) == Some(absolute(folder.as_ref())) {
            return Ok(());
        }
        let (study, store) = (self.study()?, self.store());
        let chains = store.expected_chains();
        let estimation =
            Estimation { seed: Some(self.seed()), chains: Some(chains.len()), ..Estimation::default() };
        let options = FolderOptions { force, ..FolderOptions::new(folder.as_ref()) };
        let (folder, _) = open_folder(study, self.manifest().clone(), &estimation, &options)?;
        chains.into_iter().try_for_each(|chain| folder.copy_chain(chain, store))?;
        results_of(store)?.iter().try_for_each(|(name, text)| folder.write_result(name, text))?;
        let Ok(fit) = self.result() else { return Ok(()) };
        // Pooled again, because the next commands can now name the data.
        let mut pooled = Pooled::new(&folder, None)?;
        (pooled.fit.resumed_from, pooled.fit.seconds) = (fit.resumed_from, fit.seconds);
        pooled.advise(&folder, Some(study));
        pooled.keep(&folder)
    }

    /// The whole run with its network, as bytes that this and later versions of eergm can read. Only the files
    /// that terms name, such as a covariate's, stay outside.
    ///
    /// # Errors
    /// If the model has [`Term`](crate::Term)s of your own, or as [`Run::study`].
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let (study, store) = (self.study()?, self.store());
        study.check_can_be_saved()?;
        let mut checkpoints = BTreeMap::new();
        for chain in store.expected_chains() {
            checkpoints.extend(store.checkpoint_bytes(chain)?.map(|bytes| (chain, bytes[..].into())));
        }
        let settings = Settings { network: Source::default(), ..study.settings.anchored(None) };
        let archive = Archive {
            manifest: to_json(self.manifest()),
            settings: settings.to_toml()?,
            snapshot: study.snapshot()?,
            checkpoints,
            results: results_of(store)?,
        };
        archive.to_bytes()
    }

    /// The run that [`Run::to_bytes`] gave, in memory.
    ///
    /// # Errors
    /// If the bytes are damaged or from a newer version, or a file that a term names is missing or has changed.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let Archive { manifest, settings, snapshot, checkpoints, results } = Archive::from_bytes(bytes)?;
        let manifest: Manifest = from_json(&manifest, Path::new("the saved run"))?;
        let study = Study::of_snapshot(snapshot, Settings::from_toml(&settings)?)?;
        if let Some(difference) =
            study.manifest(&study.model, manifest.seed)?.difference(&manifest.identity())
        {
            refuse!("the inputs of the saved run have changed since it was fitted: {difference}");
        }
        let checkpoints = checkpoints
            .into_iter()
            .filter_map(|(chain, bytes)| Some((chain, bytes.into_bytes().ok()?.into())));
        let store = MemoryStore::new(manifest, checkpoints.collect());
        results.iter().try_for_each(|(name, text)| store.write_result(name, text))?;
        Ok(Self::of(Store::Memory(store), Some(study)))
    }
}

/// All but the page, which is drawn from the others.
fn results_of(store: &dyn ChainStore) -> Result<BTreeMap<String, String>> {
    let mut results = BTreeMap::new();
    for name in RESULTS.into_iter().filter(|&name| name != "report.html") {
        results.extend(store.read_result(name)?.map(|text| (name.into(), text)));
    }
    Ok(results)
}
