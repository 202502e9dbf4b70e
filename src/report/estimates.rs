//! A fit's table of estimates.

use std::fmt;
use std::io::{self, Write};

use super::verdicts::in_place_of_estimate;
use super::{aligned, csv_cell, wrapped};
use crate::analysis::Simulated;
use crate::inference::{Estimate, Fit, Verdict};
use crate::words::{counted, figure, thousands};

/// The table, then the verdict with its reasons.
impl fmt::Display for Fit {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let header = estimate_header(self.verdict).iter().chain(&["MC error", "t-ratio", "R-hat"]);
        let row = |term: &Estimate| {
            let checks =
                [term.t_ratio, term.r_hat].map(|value| cell(value.map(|value| format!("{value:.3}"))));
            estimate_cells(term, self.verdict).into_iter().chain([mc_error(term)]).chain(checks).collect()
        };
        let rows: Vec<Vec<String>> = std::iter::once(header.map(|&title| title.into()).collect())
            .chain(self.terms.iter().map(row))
            .collect();
        let (chains, proposals) = (counted(self.chains, "chain"), thousands(self.proposals));
        let Self { verdict, seconds, .. } = self;
        writeln!(
            out,
            "{}\nverdict: {verdict} ({chains}, {proposals} proposals, {seconds:.1} s)",
            aligned(&rows)
        )?;
        self.reasons.iter().try_for_each(|reason| out.write_str(&wrapped("  - ", reason)))
    }
}

impl Fit {
    /// The estimates, as `estimates.csv` has them.
    pub fn to_csv(&self) -> String {
        super::text::written(|out| estimates_csv(self, out))
    }
}

/// Each statistic's mean and standard deviation.
impl fmt::Display for Simulated {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let rows = self.statistics.iter().map(|statistic| {
            let sd = cell((!statistic.sd.is_nan()).then(|| figure(statistic.sd)));
            vec![statistic.term.clone(), figure(statistic.mean), sd]
        });
        out.write_str(&aligned(
            &std::iter::once(["term", "mean", "sd"].map(String::from).into()).chain(rows).collect::<Vec<_>>(),
        ))
    }
}

pub(super) fn estimate_header(verdict: Verdict) -> &'static [&'static str] {
    match verdict.has_inference() {
        true => &["term", "estimate", "std. error", "95% interval", "p-value"],
        false => &["term", "estimate", "θ moved over"],
    }
}

/// The cells under [`estimate_header`].
pub(super) fn estimate_cells(term: &Estimate, verdict: Verdict) -> Vec<String> {
    let span = |span: Option<(f64, f64)>| {
        cell(span.map(|(low, high)| format!("{} to {}", figure(low), figure(high))))
    };
    let mut cells = vec![
        term.term.clone(),
        cell(in_place_of_estimate(term).map(String::from).or(term.estimate.map(figure))),
    ];
    if verdict.has_inference() {
        let p_value = term.p_value().map(|p| if p < 0.001 { "<0.001".into() } else { format!("{p:.3}") });
        cells.extend([cell(term.std_error.map(figure)), span(term.interval()), cell(p_value)]);
    } else {
        cells.push(span(term.range()));
    }
    if term.fixed {
        cells[2] = "fixed".into();
    }
    cells
}

pub(super) fn mc_error(term: &Estimate) -> String {
    cell(
        term.mc_error
            .map(|error| if (1e-4..1.0).contains(&error) { format!("{error:.4}") } else { figure(error) }),
    )
}

/// For CSV, in which R and pandas read `inf`.
pub(super) fn estimate_or_infinite(term: &Estimate) -> Option<f64> {
    term.infinite.map(|sign| f64::from(sign) * f64::INFINITY).or(term.estimate)
}

fn cell(value: Option<String>) -> String {
    value.unwrap_or("-".into())
}

fn estimates_csv(fit: &Fit, out: &mut dyn Write) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    table.write_record([
        "term",
        "observed",
        "estimate",
        "std_error",
        "lower_95",
        "upper_95",
        "p_value",
        "mc_error",
        "t_ratio",
        "check_t_ratio",
        "r_hat",
        "verdict",
    ])?;
    for term in &fit.terms {
        let (lower, upper) = term.interval().unzip();
        let numbers = [
            estimate_or_infinite(term),
            term.std_error,
            lower,
            upper,
            term.p_value(),
            term.mc_error,
            term.t_ratio,
            term.check_t_ratio,
            term.r_hat,
        ];
        table.serialize((csv_cell(&term.term), term.observed, numbers, fit.verdict))?;
    }
    table.flush()
}
