//! What a chain found. Inference is a pure function of these records.
//!
//! Checkpoints store these types under their names, so none is ever renamed but with an alias, and a new field is an
//! `Option`. The runs in `tests/fixtures` hold them to that.

use serde::{Deserialize, Deserializer, Serialize};

use crate::family::{Folding, NoMle, Overlap, Runaway, Subject};
use crate::numeric::{Matrix, Series};

/// The paper's test: the statistics match when every |mean dz| / sd dz is below this.
pub(crate) const T_RATIO_LIMIT: f64 = 0.1;

pub(crate) const PHASES: [&str; 3] = ["start", "estimate", "check"];

/// What a phase took.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Spent {
    pub proposals: u64,
    pub seconds: f64,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    pub subject: Subject,
    /// The chain's budget of proposals. Checkpoints of format 1 do not tell it.
    pub budget: Option<u64>,
    /// B, if all that follows is of the centred statistics B·g. The model's parameters are then Bᵀ·θ.
    pub basis: Option<Matrix>,
    pub folding: Option<Folding>,
    /// The contrastive divergence estimate.
    pub start: Option<Vec<f64>>,
    /// The proposals and seconds that had been spent when the t-ratio test first passed.
    pub matched: Option<(u64, f64)>,
    /// The last window of EE with the chosen proposals, and the last with closure moves.
    pub estimate: Option<Window>,
    pub settled: Option<Window>,
    /// The last run at fixed θ.
    pub check: Option<Checked>,
    /// Why the estimate could not be confirmed.
    pub obstacle: Option<Obstacle>,
    /// Where a run at the local estimate went under closure moves.
    pub closure_ran_off: Option<Runaway>,
    /// The index of the statistic that had changed most, for its size, when the chain ran off.
    pub ran_furthest: Option<usize>,
    /// `None` while the chain is running.
    pub ending: Option<Ending>,
}

impl Record {
    /// The EE estimate; or the start, if EE was not run. A θ that ran away is no estimate.
    pub fn local_estimate(&self) -> Option<Vec<f64>> {
        match self.estimate {
            Some(_) => self.bounded_estimate().map(|window| window.theta.means()),
            None => self.start.clone(),
        }
    }

    /// The window of the EE estimate, unless θ ran away in it.
    pub fn bounded_estimate(&self) -> Option<&Window> {
        self.estimate.as_ref().filter(|_| self.ending != Some(Ending::Unbounded))
    }

    pub fn statistics_match(&self) -> bool {
        self.estimate.as_ref().is_some_and(Window::statistics_match)
    }
}

/// A stretch of EE.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Window {
    /// Counted in the chain's proposals.
    pub span: [u64; 2],
    pub theta: Series,
    /// dz; for a statistic that IFD holds, deletions tried less additions tried.
    pub difference: Series,
}

impl Window {
    pub(super) fn new(width: usize, from: u64) -> Self {
        Self { span: [from; 2], theta: Series::new(width), difference: Series::new(width) }
    }

    pub fn statistics_match(&self) -> bool {
        self.difference.count() > 0
            && self.difference.t_ratios().iter().all(|ratio| ratio.abs() < T_RATIO_LIMIT)
    }
}

/// A run at fixed θ.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Checked {
    pub theta: Vec<f64>,
    pub span: [u64; 2],
    /// With a strand for each start.
    pub difference: Series,
    #[serde(default, alias = "imputation", deserialize_with = "PartSeries::of_any_format")]
    pub parts: PartSeries,
    /// For the observed ties as a whole, then for the most embedded.
    #[serde(alias = "memory")]
    pub overlap: Vec<Overlap>,
}

/// The dz of each of a chain's [parts](crate::family::Sampler::parts), after its weight.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct PartSeries(pub Vec<(f64, Series)>);

impl PartSeries {
    pub(super) fn push(&mut self, parts: Vec<(f64, &[f64])>, strands: usize) {
        for (number, (weight, difference)) in parts.into_iter().enumerate() {
            if number == self.0.len() {
                self.0.push((weight, Series::with_covariances(difference.len()).in_strands(strands)));
            }
            self.0[number].1.push(difference);
        }
    }

    pub fn series(&self) -> impl Iterator<Item = &Series> {
        self.0.iter().map(|(_, series)| series)
    }

    /// The Fisher information, which is the whole's covariance if there are no parts. With a negative weight, a short
    /// run may give one that is not positive definite.
    pub fn information(&self, whole: &Series, covariance: fn(&Series) -> Matrix) -> Matrix {
        let weighted = self.0.iter().map(|(weight, series)| covariance(series) * *weight);
        weighted.reduce(|sum, part| sum + part).unwrap_or_else(|| covariance(whole))
    }

    /// Format 2 has only the two parts of a model with missing ties, by name.
    fn of_any_format<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum Stored {
            Weighted(PartSeries),
            Named { free: Box<Series>, conditional: Box<Series> },
        }
        Ok(match Option::deserialize(deserializer)? {
            Some(Stored::Weighted(parts)) => parts,
            Some(Stored::Named { free, conditional }) => Self(vec![(1.0, *free), (-1.0, *conditional)]),
            None => Self::default(),
        })
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Obstacle {
    /// The run from the observed network holds more of its ties than the second start, and would within the budget.
    #[serde(alias = "Apart")]
    Remembers {
        #[serde(alias = "memory")]
        overlap: Vec<Overlap>,
        proposals: u64,
    },
    RanOff(Runaway),
    /// With closure moves θ ran away.
    Unbounded,
    /// The statistic at this index drifts, or mixes too slowly to be measured.
    Slow {
        #[serde(alias = "place")]
        index: usize,
        effective_size: f64,
    },
    /// One correction after another failed to reproduce the observed statistics.
    #[serde(alias = "Unsettled")]
    Elusive,
    /// At one fixed θ, the two starts differ in the statistic at this index.
    Split(usize),
    /// From the second start, the statistics at these indices never came to their observed values.
    Unreached {
        #[serde(alias = "places")]
        indices: Vec<usize>,
        proposals: u64,
    },
    /// The infinite weights of these terms may keep a run from some of the sample space.
    Cut(Vec<String>),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Ending {
    /// There is no estimate, for these reasons, which were proved.
    NoMle(Vec<NoMle>),
    /// The statistics at these indices seem to be together at a bound: the chain did not get past them.
    AtBound(Vec<usize>),
    Exact {
        theta: Vec<f64>,
        information: Matrix,
        log_likelihood: f64,
    },
    /// The maximum pseudo-likelihood estimate, with the information of its logistic regression.
    Pseudo {
        theta: Vec<f64>,
        information: Matrix,
    },
    /// The check passed; `precise` if before the budget ran out.
    Confirmed {
        precise: bool,
    },
    Unconfirmed,
    /// It ran off with ordinary proposals.
    Degenerate(Runaway),
    /// Under options that were set by hand, θ or the network went out of bounds.
    Diverged,
    /// The chain stuck where the statistics do not match, and θ ran away.
    Unbounded,
    /// The same as [`Ending::AtBound`], with no indices. Only format 2 has it.
    Trapped,
}
