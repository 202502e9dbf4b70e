//! `run.json`: what a run is, written once before its chains start.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::estimate::Estimation;
use crate::family::TermInfo;
use crate::inference::FORMAT;
use crate::read::Input;

pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub format: u32,
    /// The version of eergm that began the run.
    pub version: String,
    /// `network`, or the kind of field.
    pub subject: String,
    pub seed: u64,
    /// How many chains are expected.
    pub chains: usize,
    /// How many there were at first, if some have been added. That number fixes each one's share of the work.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub planned_chains: Option<usize>,
    /// The settings that decide the result, without paths. Unset ones are left out, so that a later
    /// version with more settings describes the same run in the same way.
    pub settings: Value,
    pub inputs: Vec<Input>,
    /// The network's size and kind.
    #[serde(default, skip_serializing_if = "Value::is_null")]
    pub network: Value,
    pub terms: Vec<TermInfo>,
    /// What was read, merged and dropped.
    pub notices: Vec<String>,
    /// What was guessed while reading.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// The task of a Slurm array that runs chain 0.
    #[serde(default)]
    pub first_task: usize,
    /// The arguments, after the program's name, that repeat the run from within its folder.
    pub repeat: Vec<String>,
}

impl Manifest {
    /// The `subject` of a fit that is not of a field.
    pub const NETWORK: &str = "network";

    /// `model` is an object with the settings that decide the result, apart from `estimation`.
    pub fn new(subject: &str, mut model: Value, estimation: &Estimation, seed: u64) -> Self {
        model["estimation"] = json!(Estimation { chains: None, seed: None, ..estimation.clone() });
        drop_unset(&mut model);
        let (version, subject, chains) = (VERSION.into(), subject.into(), estimation.chain_count());
        Self { format: FORMAT, version, subject, seed, chains, settings: model, ..Self::default() }
    }

    pub fn is_of_network(&self) -> bool {
        self.subject == Self::NETWORK
    }

    /// The keys of `[network]` that were set, without the paths.
    pub fn reading(&self) -> Map<String, Value> {
        self.settings["network"].as_object().cloned().unwrap_or_default()
    }

    /// The names of the terms that have a place in θ.
    pub fn estimated(&self) -> Vec<String> {
        self.terms.iter().filter(|term| term.is_estimated()).map(|term| term.name.clone()).collect()
    }

    /// All that two chains must share to belong to one run.
    pub fn identity(&self) -> Value {
        let data: Vec<_> = self.inputs.iter().map(|input| (input.crc32, input.bytes)).collect();
        let terms: Vec<_> = self.terms.iter().map(|term| (&term.name, term.fixed)).collect();
        json!({"subject": self.subject, "data": data, "terms": terms, "settings": self.settings, "seed": self.seed})
    }

    /// How `other`, an identity, differs from this run's, in words.
    pub fn difference(&self, other: &Value) -> Option<String> {
        let own = self.identity();
        if own["data"] != other["data"] {
            let changed = |&(index, _): &(usize, &Input)| own["data"][index] != other["data"][index];
            return Some(match self.inputs.iter().enumerate().find(changed) {
                Some((_, input)) => {
                    format!("the data differ ({} is not the same file)", input.path.display())
                }
                None => "the number of input files differs".into(),
            });
        }
        first_difference(&own, other).map(|key| format!("`{key}` differs"))
    }

    /// The same against a stored run, and also how the network or a statistic differs: the same files and terms may
    /// have meant something else to the release that stored it.
    pub fn departure(&self, stored: &Self) -> Option<String> {
        /// Far above the rounding of a sum that is taken in another order.
        const ROUNDING: f64 = 1e-9;
        let size = first_difference(&self.network, &stored.network).filter(|_| !stored.network.is_null());
        let differs = |(own, stored): &(&TermInfo, &TermInfo)| {
            (own.observed - stored.observed).abs() > ROUNDING * stored.observed.abs().max(1.0)
        };
        // Targets stand in for the statistics.
        let mut terms =
            self.terms.iter().zip(&stored.terms).filter(|_| self.settings["target_stats"].is_null());
        let statistic = terms
            .find(differs)
            .map(|(own, stored)| format!("{} is {}, and was {}", own.name, own.observed, stored.observed));
        let size = size.map(|key| {
            format!("the network's `{key}` is {}, and was {}", self.network[&key], stored.network[&key])
        });
        self.difference(&stored.identity()).or(size).or(statistic)
    }
}

fn drop_unset(value: &mut Value) {
    if let Some(object) = value.as_object_mut() {
        object.values_mut().for_each(drop_unset);
        object.retain(|_, value| ![json!(null), json!("auto"), json!([]), json!({})].contains(value));
        // `false` is the default of every plain switch; these three can also be unset.
        object.retain(|key, value| {
            *value != json!(false) || ["directed", "two_mode", "header"].contains(&key.as_str())
        });
    }
}

/// The innermost key at which two objects differ.
fn first_difference(a: &Value, b: &Value) -> Option<String> {
    let mut keys = [a, b].into_iter().filter_map(Value::as_object).flat_map(|object| object.keys());
    let key = keys.find(|key| a[key.as_str()] != b[key.as_str()])?;
    first_difference(&a[key], &b[key]).or(Some(key.clone()))
}
