//! A fit's table of estimates.

use std::fmt;

use super::escape::csv_cell;
use super::text::{aligned, bullets, csv, headed};
use super::verdicts::in_place_of_estimate;
use crate::analysis::Simulated;
use crate::inference::{Estimate, Fit, Verdict};
use crate::words::{counted, figure, thousands};

/// The table, then the verdict with its reasons.
impl fmt::Display for Fit {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let header = [estimate_header(self.verdict), &["MC error", "t-ratio", "R-hat"]].concat();
        let row = |term: &Estimate| {
            let checks = vec![mc_error(term), rounded(term.t_ratio, 3), rounded(term.r_hat, 3)];
            [estimate_cells(term, self.verdict), checks].concat()
        };
        let (chains, proposals) = (counted(self.chains, "chain"), thousands(self.proposals));
        writeln!(out, "{}", aligned(&headed(&header, self.terms.iter().map(row))))?;
        writeln!(out, "verdict: {} ({chains}, {proposals} proposals, {:.1} s)", self.verdict, self.seconds)?;
        out.write_str(&bullets(&self.reasons))
    }
}

impl Fit {
    /// The estimates, as `estimates.csv` has them.
    pub fn to_csv(&self) -> String {
        let header = (
            ["term", "observed", "estimate", "std_error", "lower_95", "upper_95", "p_value"],
            ["mc_error", "t_ratio", "check_t_ratio", "r_hat", "verdict"],
        );
        let row = |term: &Estimate| {
            let (lower, upper) = term.interval().unzip();
            let found = [estimate_or_infinite(term), term.std_error, lower, upper, term.p_value()];
            let checks = [term.mc_error, term.t_ratio, term.check_t_ratio, term.r_hat];
            (csv_cell(&term.term), term.observed, found, checks, self.verdict)
        };
        csv(header, self.terms.iter().map(row))
    }
}

/// Each statistic's mean and standard deviation.
impl fmt::Display for Simulated {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let rows = self.statistics.iter().map(|statistic| {
            let sd = cell((!statistic.sd.is_nan()).then(|| figure(statistic.sd)));
            vec![statistic.term.clone(), figure(statistic.mean), sd]
        });
        out.write_str(&aligned(&headed(&["term", "mean", "sd"], rows)))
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

pub(super) fn rounded(value: Option<f64>, decimals: usize) -> String {
    cell(value.map(|value| if value.abs() < 1e6 { format!("{value:.decimals$}") } else { figure(value) }))
}

/// For CSV, in which R and pandas read `inf`.
pub(super) fn estimate_or_infinite(term: &Estimate) -> Option<f64> {
    term.infinite.map(|sign| f64::from(sign) * f64::INFINITY).or(term.estimate)
}

fn cell(value: Option<String>) -> String {
    value.unwrap_or("-".into())
}
