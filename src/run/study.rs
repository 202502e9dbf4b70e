//! A model in memory, with its settings and with where its data came from.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use serde_json::{Map, Value, json};

use crate::analysis::{Simulated, simulate_at};
use crate::config::Settings;
use crate::error::{Result, refuse};
use crate::family::Problem;
use crate::graph::Network;
use crate::machine::{self, Monitor};
use crate::model::{Covariate, Model};
use crate::read::{self, Input, Loaded, Source};
use crate::store::{Manifest, Origin, Outputs, SETTINGS, Snapshot, VERSION};
use crate::terms::Term;

/// A model with all that went into it: its settings, its data, and what was noticed while reading them.
#[derive(Clone)]
pub struct Study {
    pub(crate) settings: Settings,
    pub(crate) model: Model,
    pub(crate) notices: Vec<String>,
    pub(crate) warnings: Vec<String>,
    pub(super) origin: Origin,
    /// The run's copy of the data, if that was read in place of the files that the settings name.
    pub(super) copy: Option<PathBuf>,
    /// As [`Loaded::may_be_undirected`].
    pub(super) may_be_undirected: bool,
    pub(super) own_terms: Vec<(String, Arc<dyn Term>)>,
    /// It counts toward a fit's time.
    pub(super) loading_time: Duration,
}

/// A network, the covariates that no file needs to be read for, and where they came from.
pub(super) type Data = (Origin, Network, BTreeMap<String, Covariate>);

impl Study {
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
        Self::build((Origin::default(), network, BTreeMap::new()), settings, own_terms)
    }

    pub(super) fn of_files(loaded: Loaded, settings: Settings) -> Result<Self> {
        let Loaded { network, mut notices, warnings, inputs, may_be_undirected } = loaded;
        notices.splice(..0, settings.estimnet.iter().flat_map(|estimnet| estimnet.notices.clone()));
        let reading = reading_of(&settings.network);
        let read_by = (!may_be_undirected).then(|| VERSION.into());
        let origin = Origin { reading, inputs, covariate_files: vec![], notices, warnings, read_by };
        Ok(Self { may_be_undirected, ..Self::build((origin, network, BTreeMap::new()), settings, &[])? })
    }

    pub(super) fn build(
        (mut origin, network, covariates): Data,
        mut settings: Settings,
        own_terms: &[(String, Arc<dyn Term>)],
    ) -> Result<Self> {
        machine::chains_at_once(Model::bytes_for(&network, 1))?;
        let handed_in = &mut settings.model.covariates;
        if origin.inputs.is_empty() || !handed_in.is_empty() {
            origin.inputs.push(Snapshot::new(Origin::default(), &network, handed_in)?.into_input()?);
        }
        *handed_in = covariates.into_iter().chain(std::mem::take(handed_in)).collect();
        let model = Model::build(network, &settings.model, own_terms, &settings.constraints)?;
        let folder = settings.model.folder.clone().unwrap_or_default();
        for input in model.inputs() {
            origin.covariate_files.push(input.path.strip_prefix(&folder).unwrap_or(&input.path).into());
            origin.inputs.push(input.clone());
        }
        Ok(Self {
            notices: [&origin.notices[..], model.notices()].concat(),
            warnings: [&origin.warnings[..], model.warnings()].concat(),
            own_terms: own_terms.into(),
            loading_time: Duration::ZERO,
            copy: None,
            may_be_undirected: false,
            settings,
            model,
            origin,
        })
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

    /// The files that the settings name: the network's, the node tables, and the covariates'.
    fn files(&self) -> impl Iterator<Item = PathBuf> {
        let Settings { network, model, .. } = &self.settings;
        let folder = model.folder.clone().unwrap_or_default();
        let covariates = self.origin.covariate_files.iter().map(move |name| folder.join(name));
        network.file.iter().chain(&network.nodes).cloned().chain(covariates)
    }

    /// Whether those files stand for all the data, and each passes this test against what was read.
    pub(super) fn has_files(&self, test: impl Fn(&Path, &Input) -> bool) -> bool {
        let is_snapshot = self.settings.network.file.as_deref().is_none_or(Snapshot::is_named);
        let passes = |(path, input): (PathBuf, _)| path != Path::new("-") && test(&path, input);
        !is_snapshot
            && self.files().count() == self.origin.inputs.len()
            && self.files().zip(&self.origin.inputs).all(passes)
    }

    /// Writes files, and spares all that this study was read from.
    pub(crate) fn outputs(&self) -> Outputs {
        Outputs::sparing(self.files().chain(self.settings.file.clone()).chain(self.copy.clone()))
    }

    /// A new fit does not take it on trust that ties are arcs, where each would then count twice.
    pub(super) fn check_direction(&self) -> Result<()> {
        if self.may_be_undirected {
            refuse!("{}", read::BOTH_WAYS);
        }
        Ok(())
    }

    /// All its data, with the covariates that were read from files.
    pub(super) fn snapshot(&self) -> Result<Snapshot> {
        let mut covariates = self.settings.model.covariates.clone();
        for file in &*self.model.covariate_files {
            let cells = file.values.nonzero().into_iter().map(|([from, to], value)| (from, to, value));
            covariates.insert(file.key.clone(), Covariate::sparse(cells));
        }
        Snapshot::new(self.origin.clone(), self.model.network(), &covariates)
    }

    /// `model` is this study's, as declared or as it is fitted: the identity is the same.
    pub(super) fn manifest(&self, model: &dyn Problem, seed: u64) -> Manifest {
        let Settings { model: specification, constraints, estimation, .. } = &self.settings;
        // As text, because JSON has no infinity.
        let offsets = specification.offset_coef.as_ref().map(|values| format!("{values:?}"));
        let deciding = json!({
            "network": self.origin.reading, "constraints": constraints,
            "formula": specification.formula, "offset_coef": offsets, "target_stats": specification.target_stats,
        });
        Manifest {
            inputs: self.origin.inputs.clone(),
            network: self.size(),
            terms: model.terms().to_vec(),
            notices: self.notices.clone(),
            warnings: self.warnings.clone(),
            repeat: ["fit", SETTINGS].map(String::from).into(),
            ..Manifest::new(Manifest::NETWORK, deciding, estimation, seed)
        }
    }

    /// The network's size and kind, as results give them.
    pub(crate) fn size(&self) -> Value {
        let (network, kind) = (self.model.network(), self.model.network().kind());
        json!({
            "nodes": network.node_count(), "ties": network.tie_count(), "directed": kind.is_directed(),
            "first_mode": kind.first_mode(), "missing": network.unobserved().len(),
        })
    }
}

/// The keys that are set, without the paths.
pub(super) fn reading_of(source: &Source) -> Map<String, Value> {
    json!(Source { file: None, nodes: vec![], ..source.clone() }).as_object().cloned().unwrap_or_default()
}
