//! The result of a fit, as programs and `result.json` see it.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::family::TermInfo;

/// The version of the JSON files in a run folder. A field may be added without raising it.
pub(crate) const FORMAT: u32 = 1;

/// How far an estimate can be trusted. From `Converged` to `NoMle` the order is from best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// The fit is exact, or runs at the estimate from two starts agree, reproduce the observed statistics and do
    /// not drift.
    Converged,
    /// The t-ratio test passes, but the estimate describes only the observed network's neighbourhood.
    Local,
    /// The t-ratio test fails, or the chains disagree.
    NotConverged,
    /// Even with ordinary proposals the chain runs off to an empty, full or clique-like network.
    Degenerate,
    /// A statistic is at its bound, or terms are collinear.
    NoMle,
    /// The maximum pseudo-likelihood estimate, which was asked for. Nothing was simulated to check it.
    Pseudo,
    /// The conditional estimate, which was asked for, passed the same check in every fold. It is not the maximum
    /// likelihood estimate.
    Conditional,
}

impl Verdict {
    /// Whether the fit gave estimates of the kind that was asked for, if only local ones. The command then exits with 0.
    pub fn is_success(self) -> bool {
        matches!(self, Self::Converged | Self::Local | Self::Pseudo | Self::Conditional)
    }

    /// Whether the estimates are exact, or two starts agreed at them.
    pub fn is_verified(self) -> bool {
        matches!(self, Self::Converged | Self::Conditional)
    }

    /// Whether the estimates can be tested. Under any other verdict there is no p-value and no interval.
    pub fn has_inference(self) -> bool {
        matches!(self, Self::Converged | Self::Pseudo | Self::Conditional)
    }
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.pad(match self {
            Self::Converged => "converged",
            Self::Local => "local",
            Self::NotConverged => "not-converged",
            Self::Degenerate => "degenerate",
            Self::NoMle => "no-mle",
            Self::Pseudo => "pseudo",
            Self::Conditional => "conditional",
        })
    }
}

/// What was found for one term. A number that does not exist is `None`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Estimate {
    /// The term's name.
    pub term: String,
    /// Its statistic in the data.
    pub observed: f64,
    /// Its parameter.
    pub estimate: Option<f64>,
    /// The standard error; approximate unless the fit converged.
    pub std_error: Option<f64>,
    /// The error from running finite chains.
    pub mc_error: Option<f64>,
    /// The mean of the statistic less its observed value, over its standard deviation, during EE.
    pub t_ratio: Option<f64>,
    /// The same in the run at fixed θ.
    pub check_t_ratio: Option<f64>,
    /// Near 1 when the chains agree.
    pub r_hat: Option<f64>,
    /// Whether the parameter was held fixed as an offset.
    pub fixed: bool,
    /// 1 or −1 if the parameter is infinite. There is then no `estimate`.
    pub infinite: Option<i8>,
    /// Whether the constraints leave the statistic no room. There is then no `estimate`.
    pub constant: bool,
    /// The contrastive divergence estimate.
    pub cd_estimate: Option<f64>,
    /// The mean θ of EE with ordinary or chosen proposals, before any settling or correction.
    pub ee_estimate: Option<f64>,
    /// The later half of that mean less the earlier half.
    pub moved_in_run: Option<f64>,
    /// How far the work after that moved the estimate, or would have.
    pub moved_in_check: Option<f64>,
    /// The statistic's drift between the halves of the run at fixed θ, in its standard deviations.
    pub check_drift: Option<f64>,
    /// The number of independent draws that the run at fixed θ is worth, over all chains.
    pub effective_size: Option<f64>,
    /// Beside a conditional estimate, the maximum pseudo-likelihood estimate. A long way between them is a sign of misfit.
    pub pseudo_estimate: Option<f64>,
    /// The standard deviation of the folds' own Newton steps from a conditional estimate.
    pub fold_spread: Option<f64>,
    /// Whether its name singles out a node, if that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) personal: Option<bool>,
    /// From its fit's verdict.
    #[serde(skip)]
    pub(crate) has_inference: bool,
}

impl Estimate {
    /// What is known of a term without a fit.
    pub(super) fn blank(term: &TermInfo) -> Self {
        Self {
            term: term.name.clone(),
            observed: term.observed,
            estimate: term.fixed.filter(|_| term.infinite.is_none()),
            fixed: term.fixed.is_some(),
            infinite: term.infinite,
            constant: term.constant,
            personal: term.personal,
            ..Self::default()
        }
    }

    /// The least and the greatest value that θ took or was pointed to: the two halves of the EE window, and
    /// the check. A [`Verdict::Local`] fit has this in place of an interval; a longer run may well leave it.
    pub fn range(&self) -> Option<(f64, f64)> {
        let (centre, half) = (self.ee_estimate?, self.moved_in_run?.abs() / 2.0);
        let checked = centre + self.moved_in_check.unwrap_or(0.0);
        Some((checked.min(centre - half), checked.max(centre + half)))
    }

    /// From a conditional estimate to the pseudo-likelihood's, in standard errors.
    pub(crate) fn pseudo_distance(&self) -> Option<f64> {
        Some((self.pseudo_estimate? - self.estimate?).abs() / self.std_error?)
    }

    /// The standard error, if tests may rest on it.
    fn tested_error(&self) -> Option<f64> {
        self.std_error.filter(|_| self.has_inference)
    }

    /// The 95% confidence interval, if the fit's verdict [allows one](Verdict::has_inference).
    pub fn interval(&self) -> Option<(f64, f64)> {
        let (estimate, reach) = (self.estimate?, 1.959_963_984_540_054 * self.tested_error()?);
        Some((estimate - reach, estimate + reach))
    }

    /// The two-sided p-value of the Wald test that the parameter is 0, likewise.
    pub fn p_value(&self) -> Option<f64> {
        Some(libm::erfc((self.estimate? / self.tested_error()?).abs() / std::f64::consts::SQRT_2))
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Phase {
    pub name: String,
    /// Both are sums over chains.
    pub proposals: u64,
    pub seconds: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct CheckSummary {
    /// The share of observed ties that were present, on average, and the share that chance would give.
    pub observed_ties_present: Option<f64>,
    pub present_by_chance: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct ChainSummary {
    pub chain: usize,
    /// `exact`, `pseudo`, `confirmed`, `unconfirmed`, `degenerate`, `diverged` or `no-mle`.
    pub ending: String,
    pub proposals: u64,
    /// For each estimated term.
    pub estimates: Vec<Option<f64>>,
    /// In the chain's proposals: what `ee_estimate` averages, and what the check measured.
    pub window: Option<[u64; 2]>,
    pub check_window: Option<[u64; 2]>,
    /// When the t-ratio test first passed.
    pub matched_after_proposals: Option<u64>,
    pub matched_after_seconds: Option<f64>,
}

/// A change to a run that is worth trying. Each is a command of its own.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Advice {
    FixDegrees,
    Conditional,
    /// Twice as many.
    MoreFolds,
    LargerBudget {
        max_proposals: u64,
    },
    /// Twice the steps that were set.
    MoreSteps,
    MoreChains,
    /// Without the estimation options that were set by hand.
    DefaultOptions,
    /// Without the option that asked for another estimate.
    MaximumLikelihood,
    /// Without the term that has this statistic.
    DropTerm(String),
    /// With the decay of this name fixed.
    FixDecay(String),
    /// With alternating terms for plain counts of triangles and stars; if there are none, with a smaller λ.
    AlternatingForm,
}

/// The result of fitting a model. It serialises as `result.json` does.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(remote = "Self")]
#[non_exhaustive]
pub struct Fit {
    pub(crate) format: u32,
    /// How far the estimates can be trusted.
    pub verdict: Verdict,
    /// Why, and what to try.
    pub reasons: Vec<String>,
    /// The commands worth running next, best first, each as its arguments after `eergm`.
    #[serde(default)]
    pub next: Vec<Vec<String>>,
    /// What `next` is made from.
    #[serde(skip)]
    pub(crate) advice: Vec<Advice>,
    /// K, if the estimates are conditional ones, whatever the verdict.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub folds: Option<usize>,
    /// Whether the last of those folds was left out of the fit.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub held_out: bool,
    /// The number of chains that were pooled.
    pub chains: usize,
    /// The proposals of all chains.
    pub proposals: u64,
    pub(crate) resumed_from: u64,
    pub(crate) seconds: f64,
    pub(crate) phases: Vec<Phase>,
    /// In the order asked for.
    pub terms: Vec<Estimate>,
    /// The covariance matrix of the estimates, for the terms that are not fixed, infinite or constant.
    pub covariance: Option<Vec<Vec<f64>>>,
    /// Known only when the fit is exact.
    pub(crate) log_likelihood: Option<f64>,
    pub(crate) check: Option<CheckSummary>,
    pub(crate) by_chain: Vec<ChainSummary>,
}

impl Serialize for Fit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Fit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::deserialize(deserializer).map(Self::with_inference)
    }
}

impl Fit {
    /// Tells the terms whether the verdict lets them be tested. Every fit that is pooled or read passes through here.
    pub(super) fn with_inference(mut self) -> Self {
        self.terms.iter_mut().for_each(|term| term.has_inference = self.verdict.has_inference());
        self
    }

    /// K, unless the fit is of the whole network, as it is with one fold.
    pub fn several_folds(&self) -> Option<usize> {
        self.folds.filter(|&folds| folds > 1)
    }

    /// The parameters without offsets, as [`simulate`](crate::simulate) takes them; if all exist. An infinite
    /// one is infinite here, and a constant term's is 0.
    pub fn theta(&self) -> Option<Vec<f64>> {
        let value = |term: &Estimate| match term.infinite {
            Some(sign) => Some(f64::from(sign) * f64::INFINITY),
            None if term.constant => Some(0.0),
            None => term.estimate,
        };
        self.terms.iter().filter(|term| !term.fixed).map(value).collect()
    }

    /// The log-likelihood at the estimate, if the fit is exact.
    pub fn log_likelihood(&self) -> Option<f64> {
        self.log_likelihood
    }
}
