//! From settings to a study: by reading the files that they name, or from the data that a run has kept.

use std::path::Path;
use std::time::Instant;

use super::migration;
use super::study::{Study, reading_of};
use crate::config::{Settings, absolute};
use crate::error::{Result, refuse};
use crate::graph::Kind;
use crate::read::{self, Input, Source};
use crate::store::{FolderOptions, NETWORK, SETTINGS, Snapshot, Store, is_unchanged};

impl Study {
    /// Reads the files that the settings name, and builds the model. A run folder's own settings bring the data that
    /// it has kept, unless the model or one of those files has changed.
    ///
    /// # Errors
    /// If a file is unreadable or ambiguous, or the model does not suit the network.
    pub fn load(settings: Settings) -> Result<Self> {
        Self::load_joining(settings, None)
    }

    /// The same, for [`Run::in_folder`](crate::Run::in_folder) with these options. A run that is joined brings
    /// its data too.
    ///
    /// # Errors
    /// As [`Study::load`], and if a new run would have to guess whether ties have a direction.
    pub fn load_for(settings: Settings, options: &FolderOptions) -> Result<Self> {
        match options.joined() {
            None => Self::load(settings).and_then(|study| study.check_direction().map(|()| study)),
            joined => Self::load_joining(settings, joined),
        }
    }

    fn load_joining(settings: Settings, joined: Option<Store>) -> Result<Self> {
        let began = Instant::now();
        let own = settings.file.as_ref().filter(|file| file.ends_with(SETTINGS));
        let own = own.and_then(|file| Store::open(&Path::new(".").join(file).with_file_name("")).ok());
        let folder = |run: &Option<Store>| run.as_ref().and_then(Store::path).map(absolute);
        let is_resumed = own.is_some() && folder(&own) == folder(&joined);
        // A file that has gone is known by its name. The run's own settings resume it, whatever became of its files.
        let is_same = |path: &Path, input: &Input| match path.exists() {
            true => path.is_file() && (is_resumed || is_unchanged(path, input)),
            false => is_resumed || path.file_name() == input.path.file_name(),
        };
        let kept = joined.and_then(|run| Self::kept_for(&settings, &run, is_same)).or_else(|| {
            let mut study = Self::kept_for(&settings, &own?, is_same)?;
            // A new run records the flags that a migration has supplied, and says if they matter.
            if study.copy.is_none() {
                study.origin.reading = reading_of(&study.settings.network);
                let network = Source { directed: settings.network.directed, ..study.settings.network.clone() };
                if (&network, &study.settings.model) != (&settings.network, &settings.model) {
                    study.warnings.push(
                        "to repeat the run, its files and terms were read by an earlier release's rules, which \
                         give other data or statistics; for today's, fit from flags, not from these settings".into(),
                    );
                }
            }
            Some(study)
        });
        Ok(Self { loading_time: began.elapsed(), ..kept.map_or_else(|| Self::read(settings), Ok)? })
    }

    fn read(settings: Settings) -> Result<Self> {
        settings.explain_missing_input()?;
        match settings.network.file.as_deref().filter(|file| Snapshot::is_named(file)) {
            Some(file) if !reading_of(&settings.network).is_empty() || !settings.network.nodes.is_empty() => {
                refuse!(
                    "{} holds a network as it was read, so it takes no node table and no reading option",
                    file.display()
                )
            }
            Some(file) => Self::build(Snapshot::read(file)?.unpack()?, settings, &[]),
            None => Self::of_files(read::load(&settings.network)?, settings),
        }
    }

    /// The run's study, if these settings state its model and name its data. `is_same` tells whether a file that
    /// they name stands for one that the run read.
    fn kept_for(settings: &Settings, run: &Store, is_same: impl Fn(&Path, &Input) -> bool) -> Option<Self> {
        let stored = settings_of(run).ok().filter(|_| settings.model.covariates.is_empty())?;
        let is_own = |path| stored.network.file.as_deref().map(absolute) == Some(absolute(path));
        let names_the_copy =
            settings.network.file.as_deref().is_some_and(|file| Snapshot::is_named(file) && is_own(file));
        let reading = reading_of(&settings.network);
        let is_read_alike = if names_the_copy {
            reading.is_empty() && settings.network.nodes.is_empty()
        } else {
            reading == run.manifest.reading()
        };
        let study = is_read_alike.then(|| Self::as_run(run, settings).ok())??;
        (names_the_copy || study.has_files(is_same)).then_some(study)
    }

    /// For simulation: as [`Study::load`] if there is a network file, and otherwise nodes without ties, as
    /// many as `simulation.size` or the node tables say.
    ///
    /// # Errors
    /// As [`Study::load`], and if the number of nodes is not known.
    pub fn load_or_empty(settings: Settings) -> Result<Self> {
        let Settings { network, simulation, .. } = &settings;
        let kind = match (simulation.first_mode, network.directed) {
            _ if network.file.is_some() && simulation.size.is_none() => return Self::load(settings),
            (Some(_), Some(true)) => refuse!("a two-mode network cannot be directed"),
            (Some(first), _) => Kind::TwoMode(first),
            (None, _) if network.two_mode == Some(true) => {
                refuse!("a two-mode simulation needs --first-mode N")
            }
            (None, Some(false)) => Kind::Undirected,
            (None, _) => Kind::Directed,
        };
        Self::of_files(read::load_nodes(network, kind, simulation.size)?, settings)
    }

    /// The model of a run in a folder.
    pub(crate) fn of_run(run: &Store) -> Result<Self> {
        Self::as_run(run, &settings_of(run)?)
            .map_err(|error| error.within(format!("cannot restore the model of {}", run.name())))
    }

    fn as_run(run: &Store, settings: &Settings) -> Result<Self> {
        let copy = run.file(NETWORK);
        let of_files = || migration::of_files(&run.manifest, settings);
        let data = match copy.exists().then(|| Snapshot::read(&copy)) {
            Some(Ok(snapshot)) => snapshot.unpack()?,
            Some(Err(damage)) => return of_files().map_err(|_| damage),
            None => return of_files(),
        };
        Ok(Self { copy: Some(copy), ..migration::of_data(&run.manifest, settings, data)? })
    }

    /// Takes on the identity of a run whose data are the same, though they came by another way.
    pub(super) fn identify_with(&mut self, run: &Store) {
        let content = |study: &Self| study.snapshot().and_then(Snapshot::into_input).ok();
        if self.manifest(&self.model, run.manifest.seed).difference(&run.manifest.identity()).is_some()
            && let Ok(kept) = Self::of_run(run)
            && content(&kept) == content(self)
        {
            self.origin = kept.origin;
        }
    }
}

/// The settings that a run folder keeps.
pub(super) fn settings_of(run: &Store) -> Result<Settings> {
    if !run.manifest.is_of_network() {
        refuse!("{} is a fit of the {} field, not of a network", run.name(), run.manifest.subject);
    }
    Settings::read(run.file(SETTINGS))
}
