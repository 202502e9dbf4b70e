//! A run moves between memory, a folder and bytes. Its identity goes with it, so its checkpoints are copied
//! as they are.

use std::collections::BTreeMap;
use std::path::Path;

use super::fitting::Run;
use super::migration;
use super::results::{conclude, pool};
use super::study::Study;
use crate::config::{Settings, absolute};
use crate::error::{Result, refuse};
use crate::estimate::Estimation;
use crate::inference::Fit;
use crate::read::Source;
use crate::store::{
    ARCHIVE, Archive, FolderOptions, Manifest, NETWORK, NewRun, PAGE, RESULTS, SETTINGS, SNAPSHOT, Store,
    checkpoint_name, from_json, to_json,
};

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
        let (study, store) = (self.study()?, &self.store);
        let (seed, chains) = (Some(self.seed()), Some(store.chain_count()));
        let estimation = Estimation { seed, chains, ..study.settings.estimation.clone() };
        let options = FolderOptions { force, ..FolderOptions::new(folder.as_ref()) };
        let saved = study.open_folder(store.manifest.clone(), &estimation, &options, |_, _| Ok(()))?;
        for chain in 0..store.chain_count() {
            let Some(bytes) = store.read(&checkpoint_name(chain))? else { continue };
            let _lock = saved.lock(chain)?;
            saved.write(&checkpoint_name(chain), bytes)?;
            saved.write_trace(chain, &saved.trace(chain)?)?;
        }
        results_of(store)?.iter().try_for_each(|(name, text)| saved.write(name, text))?;
        let Ok(Fit { resumed_from, seconds, .. }) = self.result() else { return Ok(()) };
        // Pooled again, because the next commands can now name the data.
        conclude(&saved, Some(study), Fit { resumed_from, seconds, ..pool(&saved, true)? }, &()).map(drop)
    }

    /// The whole run with its data, as bytes that this and later versions of eergm can read.
    ///
    /// # Errors
    /// If the model has [`Term`](crate::Term)s of your own, or as [`Run::study`].
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let (study, store, mut checkpoints) = (self.study()?, &self.store, BTreeMap::new());
        study.check_can_be_saved()?;
        for chain in 0..store.chain_count() {
            checkpoints.extend(store.read(&checkpoint_name(chain))?.map(|bytes| (chain, bytes.into())));
        }
        let settings = Settings { network: Source::default(), ..study.settings.anchored(None) }.to_toml()?;
        let (manifest, snapshot, results) = (to_json(&store.manifest), study.snapshot()?, results_of(store)?);
        ARCHIVE.encode(&Archive { manifest, settings, snapshot, checkpoints, results })
    }

    /// The run that [`Run::to_bytes`] gave, in memory. If an earlier version left a covariate's file outside, and that
    /// has gone or changed, the results still open, and [`Run::study`] says what is wrong.
    ///
    /// # Errors
    /// If the bytes are damaged or from a newer version.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let Archive { manifest, settings, snapshot, checkpoints, results } = ARCHIVE.decode(bytes)?;
        let mut manifest: Manifest = from_json(manifest.as_bytes(), Path::new("the saved run"))?;
        manifest.chains = checkpoints.keys().fold(manifest.chains, |chains, chain| chains.max(chain + 1));
        let study = migration::of_data(&manifest, &Settings::from_toml(&settings)?, snapshot.unpack()?);
        let store = Store::new(manifest, None);
        for (chain, bytes) in checkpoints {
            store.write(&checkpoint_name(chain), bytes.into_bytes().unwrap_or_default())?;
        }
        results.iter().try_for_each(|(name, text)| store.write(name, text))?;
        Ok(Self::of(store, Some(study.map_err(|error| error.within("cannot restore the saved model")))))
    }
}

impl Study {
    /// Begins or joins a folder, which keeps the settings and a copy of the data.
    pub(super) fn open_folder(
        &self,
        manifest: Manifest,
        estimation: &Estimation,
        options: &FolderOptions,
        claim: impl Fn(usize, bool) -> Result<()>,
    ) -> Result<Store> {
        self.check_can_be_saved()?;
        let settings = |estimation, folder: &Path| {
            let mut settings = Settings { estimation, ..self.settings.anchored(Some(folder)) };
            if !self.has_files(|path, _| path.is_file() || (self.copy.is_some() && !path.exists())) {
                settings.network = Source::new(Path::new(".").join(NETWORK));
            }
            settings.to_toml().map(String::into_bytes)
        };
        let run = NewRun {
            estimation,
            records: &[(NETWORK, &|_, _| SNAPSHOT.encode(&self.snapshot()?)), (SETTINGS, &settings)],
            outputs: self.outputs(),
            named_after: self.settings.file.as_ref().or(self.settings.network.file.as_ref()),
        };
        run.open(manifest, options, claim)
    }

    fn check_can_be_saved(&self) -> Result<()> {
        let Some((name, _)) = self.own_terms.first() else { return Ok(()) };
        refuse!("the term {name} is code of your own, so its run can only be kept in memory")
    }
}

/// All but the page, which is drawn from the others.
fn results_of(store: &Store) -> Result<BTreeMap<String, String>> {
    let mut results = BTreeMap::new();
    for name in RESULTS.into_iter().filter(|&name| name != PAGE) {
        results.extend(store.read(name)?.map(|text| (name.into(), String::from_utf8_lossy(&text).into())));
    }
    Ok(results)
}
