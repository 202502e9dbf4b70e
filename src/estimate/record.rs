//! What a chain found. Inference is a pure function of these records.

use serde::{Deserialize, Serialize};

use super::T_RATIO_LIMIT;
use crate::family::{Overlap, Runaway, Subject};
use crate::numeric::{Matrix, Series};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    pub subject: Subject,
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
    /// The place of the statistic that had changed most, for its size, when the chain ran off.
    pub ran_furthest: Option<usize>,
    /// `None` while the chain is running.
    pub ending: Option<Ending>,
}

impl Record {
    /// The field's usual answer; or the start, if EE was not run.
    pub fn local_estimate(&self) -> Option<Vec<f64>> {
        self.estimate.as_ref().map(|window| window.theta.means()).or_else(|| self.start.clone())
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
    pub difference: Series,
    /// For the observed ties as a whole, then for the most embedded.
    pub memory: Vec<Overlap>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Obstacle {
    /// Forgetting the observed network would take more than the budget allows.
    Remembers {
        memory: Vec<Overlap>,
        proposals: u64,
    },
    /// With closure moves the statistics never came to match.
    Unsettled,
    RanOff(Runaway),
    /// The statistic in this place drifts, or mixes too slowly to be measured.
    Slow {
        place: usize,
        effective_size: f64,
    },
    /// One correction after another failed to reproduce the observed statistics.
    Elusive,
    /// From an empty network, the statistics in these places never came to their observed values.
    Unreached {
        places: Vec<usize>,
        proposals: u64,
    },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Ending {
    /// There is no estimate, for these reasons, which were known before sampling.
    NoMle(Vec<String>),
    /// The statistics in these places are together at a bound.
    AtBound(Vec<usize>),
    Exact {
        theta: Vec<f64>,
        information: Matrix,
        log_likelihood: f64,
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
}
