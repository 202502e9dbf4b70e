//! What a chain found. Inference is a pure function of these records.

use crate::family::{Overlap, Runaway, Subject};
use crate::numeric::{Matrix, Series};

/// The paper's test: the statistics match when every |mean dz| / sd dz is below this.
pub(crate) const T_RATIO_LIMIT: f64 = 0.1;

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Record {
    pub subject: Subject,
    /// The chain's budget of proposals. Checkpoints of format 1 do not tell it.
    pub budget: Option<u64>,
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
#[derive(Debug, Clone, PartialEq)]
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
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Checked {
    pub theta: Vec<f64>,
    pub span: [u64; 2],
    /// With a strand for each start.
    pub difference: Series,
    pub imputation: Option<Imputation>,
    /// For the observed ties as a whole, then for the most embedded.
    pub overlap: Vec<Overlap>,
}

/// The statistics of the two chains that missing ties need: one free, and one that keeps what was observed.
/// dz is the first less the second (Handcock and Gile 2010).
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Imputation {
    pub free: Series,
    pub conditional: Series,
}

impl Imputation {
    pub(super) fn new(width: usize) -> Self {
        Self { free: Series::with_covariances(width), conditional: Series::with_covariances(width) }
    }

    pub(super) fn push(&mut self, difference: &[f64], conditional: &[f64]) {
        self.free.push(&difference.iter().zip(conditional).map(|(dz, g)| dz + g).collect::<Vec<_>>());
        self.conditional.push(conditional);
    }

    /// The Fisher information: Cov(g), less what the missing ties leave open. A short run may give one that is
    /// not positive definite.
    pub fn information(
        missing: Option<&Self>,
        difference: &Series,
        covariance: fn(&Series) -> Matrix,
    ) -> Matrix {
        match missing {
            Some(Self { free, conditional }) => covariance(free) - covariance(conditional),
            None => covariance(difference),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Obstacle {
    /// Forgetting the observed network would take more than the budget allows.
    Remembers {
        overlap: Vec<Overlap>,
        proposals: u64,
    },
    /// With closure moves the statistics never came to match.
    Unsettled,
    RanOff(Runaway),
    /// With closure moves θ ran away.
    Unbounded,
    /// The statistic at this index drifts, or mixes too slowly to be measured.
    Slow {
        index: usize,
        effective_size: f64,
    },
    /// One correction after another failed to reproduce the observed statistics.
    Elusive,
    /// After so many proposals each, the two starts still differ: in the ties that they hold, or in their θ, of
    /// which this index differs most.
    Apart {
        index: usize,
        theta: [f64; 2],
        overlap: Vec<Overlap>,
        proposals: u64,
    },
    /// At one fixed θ, the two starts differ in the statistic at this index.
    Split(usize),
    /// From an empty network, the statistics at these indices never came to their observed values.
    Unreached {
        indices: Vec<usize>,
        proposals: u64,
    },
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Ending {
    /// There is no estimate, for these reasons, which were known before sampling.
    NoMle(Vec<String>),
    /// The statistics at these indices are together at a bound.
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
    /// The chain never got past the observed statistics, though remote states lie beyond them.
    Trapped,
}
