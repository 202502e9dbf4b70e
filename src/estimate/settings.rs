//! How to estimate.

use serde::{Deserialize, Serialize};

use crate::error::{Result, refuse};
use crate::family::Proposals;

/// How θ moves after each batch of proposals. `dz` is the statistics less their observed values.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Update {
    /// `Damped`; but `Sign` if a learning rate is given, and an exact solution where there is one.
    #[default]
    Auto,
    /// A critically damped feedback, scaled by how fast each statistic moves.
    Damped,
    /// The paper's rule: θ ← θ − a·max(|θ|, c)·sign(dz).
    Sign,
    /// θ ← θ − a·(|θ| + c)·dz.
    Proportional,
    /// θ ← θ − aᵢ·dz·|dz|, with each term's rate adapted to hold its jitter at a share of θ.
    Adaptive,
    /// θ ← θ − aₜ·dz with a falling rate: persistent contrastive divergence.
    Younes,
    /// No update: stop at the contrastive divergence estimate.
    Cd,
}

/// Which estimate a fit is to find.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Estimator {
    /// Maximum likelihood.
    #[default]
    #[serde(alias = "MLE")]
    Mle,
    /// Maximum pseudo-likelihood: a logistic regression of each dyad on its change statistics. It needs no
    /// simulation, but unless the model is dyad-independent it may be biased and its standard errors too small.
    #[serde(alias = "MPLE")]
    Mple,
    /// The likelihood of each fold of the dyads, given the rest as observed. It can be verified on real networks for
    /// which the maximum likelihood estimate cannot; and unless the model is true, it is another number.
    Conditional,
}

impl Estimator {
    fn is_default(&self) -> bool {
        *self == Self::Mle
    }
}

/// The `[estimation]` table of a settings file. Whatever is left unset is chosen from the data.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Estimation {
    /// Which estimate to find.
    #[serde(skip_serializing_if = "Estimator::is_default")]
    pub estimate: Estimator,
    /// K, the number of folds of a conditional estimate. Default 8.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub folds: Option<usize>,
    /// Whether a conditional estimate leaves its last fold out, so that models can be compared on it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub hold_out: bool,
    /// How ties are proposed while estimating.
    pub sampler: Proposals,
    /// The update rule.
    pub update: Update,
    /// The rule's rate: a, or κ for the damped rule.
    pub learning_rate: Option<f64>,
    /// The rate after burn-in, if it differs.
    pub final_learning_rate: Option<f64>,
    /// c, the least |θ| that the rules scale their steps by. Default 0.01 with a learning rate, else from the data.
    pub min_theta: Option<f64>,
    /// The adaptive rule's aim for sd θ / |θ|. Default 0.01.
    pub jitter: Option<f64>,
    /// K, the gain of IFD's Arc update. Default 0.1.
    pub ifd_gain: Option<f64>,
    /// Whether to apply the Ceperley–Dewing penalty for θ's jitter.
    pub penalty: bool,
    /// The number of proposals between updates.
    pub proposals_per_step: Option<u64>,
    /// The number of updates.
    pub steps: Option<u64>,
    /// How many of `steps` are left out of the estimate. Default: half.
    pub burn_in: Option<u64>,
    /// The Monte Carlo error of the pooled estimate, as a share of the standard error, if it is to be below the
    /// default's: 0.055, or up to 0.11 where that would take minutes.
    pub precision: Option<f64>,
    /// Each chain's budget of proposals.
    pub max_proposals: Option<u64>,
    /// Steps between rows of the trace.
    pub trace_every: Option<u64>,
    /// The number of independent chains, each of which has two starts. Default 2.
    pub chains: Option<usize>,
    /// The seed of all chains. The library's default is 1.
    pub seed: Option<u64>,
}

/// Far above real use; a larger number is a slip.
pub(crate) const MOST_CHAINS: usize = 10_000;

impl Estimation {
    pub(crate) fn chain_count(&self) -> usize {
        self.chains.unwrap_or(2)
    }

    /// The number of folds, if the estimate has any. It is not tuned to the data, since the estimate depends on it.
    pub(crate) fn fold_count(&self) -> Option<usize> {
        (self.estimate == Estimator::Conditional).then(|| self.folds.unwrap_or(8))
    }

    pub(crate) fn rule(&self) -> Update {
        match self.update {
            Update::Auto if self.learning_rate.is_some() => Update::Sign,
            Update::Auto => Update::Damped,
            chosen => chosen,
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let most_rate = if self.rule() == Update::Damped { 0.5 } else { 1e6 };
        for (key, value, most) in [
            ("learning_rate", self.learning_rate, most_rate),
            ("final_learning_rate", self.final_learning_rate, most_rate),
            ("min_theta", self.min_theta, 1e6),
            ("jitter", self.jitter, 1e6),
            ("ifd_gain", self.ifd_gain, 1e6),
            ("precision", self.precision, 1.0),
        ] {
            if let Some(value) = value.filter(|&value| !(value > 0.0 && value <= most)) {
                refuse!("`{key}` must be a number above 0 and at most {most}, not {value}");
            }
        }
        for (key, value, least, most) in [
            ("proposals_per_step", self.proposals_per_step, 1, 100_000_000),
            ("steps", self.steps, 2, 10_000_000_000),
            ("max_proposals", self.max_proposals, 1000, 1_000_000_000_000_000),
            ("trace_every", self.trace_every, 1, 10_000_000_000),
            ("chains", self.chains.map(|chains| chains as u64), 1, MOST_CHAINS as u64),
            ("folds", self.folds.map(|folds| folds as u64), 1 + u64::from(self.hold_out), 256),
            ("seed", self.seed, 0, i64::MAX as u64),
        ] {
            if let Some(value) = value.filter(|value| !(least..=most).contains(value)) {
                refuse!("`{key}` must be from {least} to {most}, not {value}");
            }
        }
        if self.fold_count().is_none() && (self.folds.is_some() || self.hold_out) {
            refuse!("`folds` and `hold_out` are for the conditional estimate; add --estimate conditional");
        }
        match (self.burn_in, self.steps) {
            (Some(burn_in), Some(steps)) if burn_in >= steps => {
                refuse!("`burn_in` must be less than `steps`")
            }
            (Some(_), None) => refuse!("`burn_in` needs `steps`; without it both are chosen from the trace"),
            (_, None) if self.final_learning_rate.is_some() => refuse!("`final_learning_rate` needs `steps`"),
            _ => Ok(()),
        }
    }
}
