//! A chain's path, thinned so that it stays bounded however long the chain runs.

use serde::{Deserialize, Serialize};

/// A stage keeps between half this many rows and this many: about a row for each pixel of a plot; or the second
/// number, if the spacing was asked for.
const MOST_ROWS: [usize; 2] = [1000, 60_000];

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct TraceRow {
    pub step: u64,
    pub proposals: u64,
    pub theta: Vec<f64>,
    pub difference: Vec<f64>,
    /// The share of proposals accepted since the last row was taken.
    pub acceptance: f64,
}

/// The rows of one stage.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Stretch {
    /// `start`, `estimate`, `settle`, `check` or `evidence`.
    pub stage: String,
    pub rows: Vec<TraceRow>,
    pub spacing: u64,
    pub most_rows: usize,
    pub steps: u64,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Trace {
    pub stretches: Vec<Stretch>,
    pub steps: u64,
    /// Proposals made, and accepted, since the last row.
    pub pending: (u64, u64),
}

impl Trace {
    pub(super) fn begin(&mut self, stage: &str, spacing: Option<u64>) {
        let most_rows = MOST_ROWS[usize::from(spacing.is_some())];
        self.stretches.push(Stretch {
            stage: stage.into(),
            rows: vec![],
            spacing: spacing.unwrap_or(1),
            most_rows,
            steps: 0,
        });
        self.pending = (0, 0);
    }

    pub(super) fn last_theta(&self) -> Option<&[f64]> {
        self.stretches.iter().flat_map(|stretch| &stretch.rows).last().map(|row| &row.theta[..])
    }

    /// Notes a step that made and accepted so many proposals, and has this θ and dz. The start is step 0.
    pub(super) fn push(
        &mut self,
        proposals: u64,
        (made, accepted): (u64, u64),
        point: impl Fn() -> [Vec<f64>; 2],
    ) {
        let Some(stretch) = self.stretches.last_mut() else { return };
        self.pending = (self.pending.0 + made, self.pending.1 + accepted);
        stretch.steps += 1;
        if stretch.steps.is_multiple_of(stretch.spacing) {
            let (made, accepted) = std::mem::take(&mut self.pending);
            let ([theta, difference], acceptance) = (point(), accepted as f64 / made as f64);
            stretch.rows.push(TraceRow { step: self.steps, proposals, theta, difference, acceptance });
        }
        if stretch.rows.len() == stretch.most_rows {
            stretch.rows = std::mem::take(&mut stretch.rows).into_iter().skip(1).step_by(2).collect();
            stretch.spacing *= 2;
        }
        self.steps += 1;
    }
}
