//! From settings to a model in memory.

use std::path::Path;

use serde_json::json;

use crate::config::Settings;
use crate::error::{Result, refuse};
use crate::family::Problem;
use crate::graph::Kind;
use crate::machine;
use crate::model::Model;
use crate::read::{self, Input, Loaded, Source};
use crate::store::{Manifest, RunFolder};

/// A model with all that went into it.
pub(crate) struct Study {
    pub settings: Settings,
    pub model: Model,
    pub inputs: Vec<Input>,
    pub notices: Vec<String>,
}

impl Study {
    /// Reads the observed network.
    pub fn load(settings: Settings) -> Result<Self> {
        if let Some(file) = settings
            .network
            .file
            .as_ref()
            .filter(|file| file.ends_with("soc-Epinions1.txt.gz") && !file.exists())
        {
            refuse!("{} is missing; scripts/download_epinions.py fetches it from SNAP", file.display());
        }
        Self::build(read::load(&settings.network)?, settings)
    }

    /// For simulation: the observed network if there is one, and otherwise nodes without ties.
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
        Self::build(read::load_nodes(network, kind, simulation.size)?, settings)
    }

    /// The model of a run, from its inputs, which must be as they were.
    pub fn of_run(folder: &RunFolder) -> Result<Self> {
        let shown = folder.path.display();
        if folder.manifest.subject != "network" {
            refuse!("{shown} is a fit of the {} field, not of a network", folder.manifest.subject);
        }
        let settings = Settings::read(&folder.path.join(RunFolder::SETTINGS))?;
        if settings.network.file.as_deref() == Some(Path::new("-")) {
            refuse!(
                "{shown} read its network from standard input; name a file with it in its {}",
                RunFolder::SETTINGS
            );
        }
        let study = Self::load(settings)?;
        if let Some(difference) = study.manifest(folder.manifest.seed).difference(&folder.manifest.identity())
        {
            refuse!("the inputs of {shown} have changed since it was fitted: {difference}");
        }
        Ok(study)
    }

    fn build(loaded: Loaded, settings: Settings) -> Result<Self> {
        let Loaded { network, mut notices, mut inputs, .. } = loaded;
        machine::chains_at_once(Model::bytes_for(&network, 1))?;
        let model = Model::build(network, &settings.model, &[], &settings.constraints)?;
        notices.splice(..0, settings.estimnet.iter().flat_map(|estimnet| estimnet.notices.clone()));
        notices.extend_from_slice(model.notices());
        inputs.extend_from_slice(model.inputs());
        Ok(Self { settings, model, inputs, notices })
    }

    pub fn manifest(&self, seed: u64) -> Manifest {
        let Settings { network, constraints, estimation, .. } = &self.settings;
        let reading = Source { file: None, nodes: vec![], ..network.clone() };
        let model = json!({"network": reading, "constraints": constraints});
        Manifest {
            inputs: self.inputs.clone(),
            terms: self.model.terms().to_vec(),
            notices: self.notices.clone(),
            repeat: ["fit", RunFolder::SETTINGS].map(String::from).into(),
            ..Manifest::new("network", model, estimation, seed)
        }
    }
}
