//! A fit's table of estimates.

use std::fmt;

use super::escape::csv_cell;
use super::text::{Rows, aligned, bullets, csv, headed};
use super::verdicts::in_place_of_estimate;
use crate::analysis::Simulated;
use crate::inference::{Estimate, Fit};
use crate::words::{counted, figure, thousands};

/// A title, and what stands under it for a term. The terminal and the page choose among the same columns.
pub(super) type Column = (&'static str, fn(&Estimate) -> String);

pub(super) const TERM: Column = ("term", |term| term.term.clone());
pub(super) const T_RATIO: Column = ("t-ratio", |term| rounded(term.t_ratio, 3));
pub(super) const R_HAT: Column = ("R-hat", |term| rounded(term.r_hat, 3));
pub(super) const MC_ERROR: Column = ("MC error", |term| match term.mc_error {
    Some(error @ 1e-4..1.0) => format!("{error:.4}"),
    error => cell(error.map(figure)),
});
const ESTIMATE: Column =
    ("estimate", |term| in_place_of_estimate(term).map_or(cell(term.estimate.map(figure)), String::from));
const INFERENCE: [Column; 3] = [
    ("std. error", |term| if term.fixed { "fixed".into() } else { cell(term.std_error.map(figure)) }),
    ("95% interval", |term| span(term.interval())),
    ("p-value", |term| match term.p_value() {
        Some(..0.001) => "<0.001".into(),
        p_value => rounded(p_value, 3),
    }),
];
const MOVED: Column = ("θ moved over", |term| if term.fixed { "fixed".into() } else { span(term.range()) });

const PSEUDO: Column = ("pseudo-lik.", |term| cell(term.pseudo_estimate.map(figure)));
pub(super) const FOLD_SPREAD: Column = ("fold spread", |term| cell(term.fold_spread.map(figure)));

/// What the fit's verdict lets be said of each estimate.
pub(super) fn estimate_columns(fit: &Fit) -> Vec<Column> {
    let claims = if fit.verdict.has_inference() { &INFERENCE[..] } else { &[MOVED] };
    [TERM, ESTIMATE].iter().chain(claims).copied().chain(fit.several_folds().map(|_| PSEUDO)).collect()
}

/// The header, and a row for each term.
pub(super) fn tabulated<'a>(columns: &[Column], terms: impl Iterator<Item = &'a Estimate>) -> Rows {
    let header: Vec<&str> = columns.iter().map(|(title, _)| *title).collect();
    headed(&header, terms.map(|term| columns.iter().map(|(_, cell)| cell(term)).collect()))
}

/// The table, then the verdict with its reasons.
impl fmt::Display for Fit {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let checks =
            self.several_folds().map_or(&[MC_ERROR, T_RATIO, R_HAT][..], |_| &[FOLD_SPREAD, MC_ERROR]);
        let columns = [&estimate_columns(self), checks].concat();
        let folds = self.folds.map_or(String::new(), |folds| counted(folds, "fold") + ", ");
        let (chains, proposals) = (counted(self.chains, "chain"), thousands(self.proposals));
        writeln!(out, "{}", aligned(&tabulated(&columns, self.terms.iter())))?;
        writeln!(
            out,
            "verdict: {} ({folds}{chains}, {proposals} proposals, {:.1} s)",
            self.verdict, self.seconds
        )?;
        out.write_str(&bullets(&self.reasons))
    }
}

impl Fit {
    /// The estimates, as `estimates.csv` has them.
    pub fn to_csv(&self) -> String {
        let header = "term,observed,estimate,std_error,lower_95,upper_95,p_value,mc_error,t_ratio,check_t_ratio,\
                      r_hat,verdict";
        let of_folds = self.folds.iter().flat_map(|_| ["folds", "pseudo_estimate", "fold_spread"]);
        let row = |term: &Estimate| {
            let (lower, upper) = term.interval().unzip();
            let found = [estimate_or_infinite(term), term.std_error, lower, upper, term.p_value()];
            let checks = [term.mc_error, term.t_ratio, term.check_t_ratio, term.r_hat];
            let more = self.folds.map(|folds| (folds, term.pseudo_estimate, term.fold_spread));
            (csv_cell(&term.term), term.observed, found, checks, self.verdict, Vec::from_iter(more))
        };
        csv(header.split(',').chain(of_folds), self.terms.iter().map(row))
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

fn span(span: Option<(f64, f64)>) -> String {
    cell(span.map(|(low, high)| format!("{} to {}", figure(low), figure(high))))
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
