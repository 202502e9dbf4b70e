//! From settings to a model in memory.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::json;

use super::chains::chain_count;
use crate::analysis::{Simulated, simulate_at};
use crate::config::Settings;
use crate::error::{Result, refuse};
use crate::family::Problem;
use crate::graph::{Kind, Network};
use crate::machine::{self, Monitor};
use crate::model::Model;
use crate::read::{self, Input, Loaded, Source};
use crate::store::{Manifest, Origin, RunFolder, Snapshot};
use crate::terms::Term;

/// A model with all that went into it: its settings, its data, and what was noticed while reading them.
#[derive(Clone)]
pub struct Study {
    pub(crate) settings: Settings,
    pub(crate) model: Model,
    pub(crate) notices: Vec<String>,
    pub(crate) warnings: Vec<String>,
    origin: Origin,
    holding: Holding,
    /// As [`Loaded::may_be_undirected`].
    may_be_undirected: bool,
    pub(super) own_terms: Vec<(String, Arc<dyn Term>)>,
    /// It counts toward a fit's time.
    pub(super) loading_time: Duration,
}

/// What holds a study's data.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Holding {
    /// Files that can be read again.
    Files,
    /// Memory, at least in part. The origin's inputs do not describe that part.
    Memory,
    /// A pipe or a snapshot, which the origin's inputs describe.
    Copy,
}

impl Study {
    /// Reads the files that the settings name, and builds the model.
    ///
    /// # Errors
    /// If a file is unreadable or ambiguous, or the model does not suit the network.
    pub fn load(settings: Settings) -> Result<Self> {
        let began = Instant::now();
        settings.explain_missing_input()?;
        let study = match settings.network.file.as_deref().filter(|file| Snapshot::is_named(file)) {
            Some(file)
                if reading_of(&settings.network) != Source::default()
                    || !settings.network.nodes.is_empty() =>
            {
                refuse!(
                    "{} holds a network as it was read, so it takes no node table and no reading option",
                    file.display()
                )
            }
            Some(file) => Self::of_snapshot(Snapshot::read(file)?, settings),
            None => Self::of_files(read::load(&settings.network)?, settings),
        }?;
        Ok(Self { loading_time: began.elapsed(), ..study })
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
        let study = Self::of_files(read::load_nodes(network, kind, simulation.size)?, settings)?;
        Ok(Self { holding: Holding::Memory, ..study })
    }

    /// The model of a network that is in memory.
    ///
    /// # Errors
    /// If the model does not suit the network, or the settings say how to read a file.
    pub fn new(network: Network, settings: Settings) -> Result<Self> {
        Self::with_terms(network, settings, &[])
    }

    /// The same, with named [`Term`]s of your own after the others. Its run cannot be saved.
    ///
    /// # Errors
    /// As [`Study::new`].
    pub fn with_terms(
        network: Network,
        settings: Settings,
        own_terms: &[(String, Arc<dyn Term>)],
    ) -> Result<Self> {
        if let Some((key, _)) = json!(settings.network).as_object().and_then(|keys| keys.iter().next()) {
            refuse!("`{key}` is for reading a file, and this network is in memory");
        }
        Self::build(network, settings, own_terms, Origin::default(), Holding::Memory)
    }

    /// The model, with its observed network.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The settings that it was built from.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Tells the monitor what was read, merged and dropped, as notices, and what was guessed, as warnings.
    pub fn tell(&self, monitor: &dyn Monitor) {
        self.notices.iter().for_each(|text| monitor.notice(text));
        self.warnings.iter().for_each(|text| monitor.warning(text));
    }

    /// Draws networks at the settings' `theta`, as their `simulation` says.
    ///
    /// # Errors
    /// If there is no `theta`, or as [`simulate_at`].
    pub fn simulate(&self, monitor: &dyn Monitor) -> Result<Simulated> {
        let Some(theta) = &self.settings.model.theta else {
            refuse!("there are no parameters to simulate from; give `theta`");
        };
        simulate_at(&self.model, theta, &self.settings.simulation, monitor)
    }

    /// The model of a run, from its inputs, which must be as they were.
    pub(crate) fn of_run(folder: &RunFolder) -> Result<Self> {
        let study = Self::load(settings_of(folder)?)?;
        let manifest = study.manifest(&study.model, folder.manifest.seed)?;
        if let Some(difference) = manifest.difference(&folder.manifest.identity()) {
            refuse!("the inputs of {} have changed since it was fitted: {difference}", folder.path.display());
        }
        Ok(study)
    }

    pub(super) fn of_snapshot(snapshot: Snapshot, mut settings: Settings) -> Result<Self> {
        let (origin, network, covariates) = snapshot.unpack()?;
        let holding = if settings.model.covariates.is_empty() { Holding::Copy } else { Holding::Memory };
        for (name, covariate) in covariates {
            settings.model.covariates.entry(name).or_insert(covariate);
        }
        Self::build(network, settings, &[], origin, holding)
    }

    fn of_files(loaded: Loaded, settings: Settings) -> Result<Self> {
        let Loaded { network, mut notices, warnings, inputs, may_be_undirected } = loaded;
        notices.splice(..0, settings.estimnet.iter().flat_map(|estimnet| estimnet.notices.clone()));
        let holding = match inputs.iter().all(|input| can_be_read_again(&input.path)) {
            _ if !settings.model.covariates.is_empty() => Holding::Memory,
            true => Holding::Files,
            false => Holding::Copy,
        };
        let origin = Origin { reading: reading_of(&settings.network), inputs, notices, warnings };
        Ok(Self { may_be_undirected, ..Self::build(network, settings, &[], origin, holding)? })
    }

    fn build(
        network: Network,
        settings: Settings,
        own_terms: &[(String, Arc<dyn Term>)],
        origin: Origin,
        holding: Holding,
    ) -> Result<Self> {
        machine::chains_at_once(Model::bytes_for(&network, 1))?;
        let model = Model::build(network, &settings.model, own_terms, &settings.constraints)?;
        // What was guessed while reading a covariate's file comes among the terms' notices.
        let (mut notices, mut guesses) = (vec![], vec![]);
        for notice in model.notices() {
            match notice.strip_prefix("warning: ") {
                Some(guess) => guesses.push(guess.to_owned()),
                None => notices.push(notice.clone()),
            }
        }
        Ok(Self {
            notices: [&origin.notices[..], &notices].concat(),
            warnings: [&origin.warnings[..], &guesses, &model.statistics.usage.warnings].concat(),
            own_terms: own_terms.into(),
            loading_time: Duration::ZERO,
            settings,
            model,
            origin,
            holding,
            may_be_undirected: false,
        })
    }

    /// The files that were read: the network's, and then the terms'.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Input> {
        self.origin.inputs.iter().chain(self.model.inputs())
    }

    /// The model as it is fitted.
    pub(super) fn estimable(&self) -> Result<Model> {
        self.model.check_can_vary()?;
        self.model.estimable(self.settings.estimation.steps.is_some())
    }

    /// A new fit does not take it on trust that ties are arcs, where each would then count twice.
    pub(super) fn check_direction(&self) -> Result<()> {
        if self.may_be_undirected {
            refuse!("{}", read::BOTH_WAYS);
        }
        Ok(())
    }

    /// Whether a run folder must keep a copy of the data.
    pub(super) fn needs_snapshot(&self) -> bool {
        self.holding != Holding::Files
    }

    pub(super) fn check_can_be_saved(&self) -> Result<()> {
        match self.own_terms.first() {
            Some((name, _)) => {
                refuse!("the term {name} is code of your own, so its run can only be kept in memory")
            }
            None => Ok(()),
        }
    }

    pub(super) fn snapshot(&self) -> Result<Snapshot> {
        Snapshot::new(self.full_origin()?, self.model.network(), &self.settings.model.covariates)
    }

    /// With a checksum of the data that are in memory among the inputs.
    fn full_origin(&self) -> Result<Origin> {
        let mut origin = self.origin.clone();
        if self.holding == Holding::Memory {
            let data =
                Snapshot::new(Origin::default(), self.model.network(), &self.settings.model.covariates)?;
            origin.inputs.push(data.as_input()?);
        }
        Ok(origin)
    }

    /// `model` is this study's, as declared or as it is fitted: the identity is the same.
    pub(super) fn manifest(&self, model: &Model, seed: u64) -> Result<Manifest> {
        let Origin { reading, inputs, .. } = self.full_origin()?;
        let Settings { model: specification, constraints, estimation, .. } = &self.settings;
        // As text, because JSON has no infinity.
        let offsets = specification.offset_coef.as_ref().map(|values| format!("{values:?}"));
        let deciding = json!({
            "network": reading, "constraints": constraints,
            "formula": specification.formula, "offset_coef": offsets, "target_stats": specification.target_stats,
        });
        let (network, kind) = (model.network(), model.network().kind());
        Ok(Manifest {
            inputs: [&inputs, model.inputs()].concat(),
            network: json!({
                "nodes": network.node_count(), "ties": network.tie_count(), "directed": kind.is_directed(),
                "first_mode": kind.first_mode(), "missing": network.unobserved().len(),
            }),
            terms: model.terms().to_vec(),
            notices: self.notices.clone(),
            warnings: self.warnings.clone(),
            chains: chain_count(model, estimation),
            repeat: ["fit", RunFolder::SETTINGS].map(String::from).into(),
            ..Manifest::new(Manifest::NETWORK, deciding, estimation, seed)
        })
    }
}

/// The settings that a run folder keeps.
pub(super) fn settings_of(folder: &RunFolder) -> Result<Settings> {
    let shown = folder.path.display();
    if folder.manifest.subject != Manifest::NETWORK {
        refuse!("{shown} is a fit of the {} field, not of a network", folder.manifest.subject);
    }
    let settings = Settings::read(folder.path.join(RunFolder::SETTINGS))?;
    if settings.network.file.as_deref() == Some(Path::new("-")) {
        refuse!(
            "{shown} read its network from standard input; name a file with it in its {}",
            RunFolder::SETTINGS
        );
    }
    Ok(settings)
}

/// Standard input and pipes cannot.
pub(super) fn can_be_read_again(path: &Path) -> bool {
    path != Path::new("-") && path.is_file()
}

fn reading_of(source: &Source) -> Source {
    Source { file: None, nodes: vec![], ..source.clone() }
}
