//! Goodness of fit as text and CSV.

use std::fmt;

use super::escape::csv_cell;
use super::estimates::rounded;
use super::text::{Rows, bullets, csv, headed, sentence, with_remarks, wrapped};
use crate::analysis::gof::{Comparison, Goodness, Row, Scale};
use crate::words::{counted, figure, listed, thousands};

/// A measure this near is close enough for most purposes, even where chance does not explain the rest.
const CLOSE: f64 = 0.05;

impl fmt::Display for Goodness {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let table = with_remarks(ranking(self));
        write!(out, "{table}\n{}{}", wrapped("", &conclusion(self)), bullets(&caveats(self)))
    }
}

impl Goodness {
    /// Every figure, as `gof.csv` has them.
    pub fn to_csv(&self) -> String {
        let header = "measure,label,from,to,observed,mean,sd,lower_95,upper_95,p_value,gap,measure_flagged,\
                      sampled_sources,measure_distance";
        let line = |of: &Comparison, row: &Row| {
            let (name, range) = (of.measure.clone(), [0, 1].map(|end| row.range.map(|range| range[end])));
            let numbers = [row.observed, row.mean, row.sd, row.lower, row.upper, row.p_value, row.gap];
            (name, csv_cell(&row.label), range, numbers, of.flagged, of.sampled_sources, of.distance)
        };
        csv(header.split(','), self.measures.iter().flat_map(|of| of.rows.iter().map(|row| line(of, row))))
    }
}

/// A row for each measure, the furthest off first.
pub(super) fn ranking(goodness: &Goodness) -> Rows {
    let row = |comparison: &Comparison| {
        let fit = match comparison {
            empty if empty.is_empty() => "all 0",
            Comparison { fixed: true, .. } => "fixed",
            Comparison { flagged: false, .. } => "ok",
            close if is_close(close) => "close",
            _ => "FLAGGED",
        };
        let distance = comparison.gap.map_or(rounded(comparison.distance, 3), |gap| rounded(Some(gap), 1));
        vec![comparison.measure.clone(), distance, fit.into(), comparison.finding.clone().unwrap_or_default()]
    };
    let size = if has_gaps(goodness) { "gap, in sd" } else { "distance" };
    headed(&["measure", size, "fit", "in the model's networks"], goodness.ranked().into_iter().map(row))
}

pub(super) fn has_gaps(goodness: &Goodness) -> bool {
    goodness.measures.iter().any(|measure| measure.gap.is_some())
}

/// The fit was to match the model's statistics, so no miss of theirs is close. Nor is a hub, though it is one node.
pub(super) fn is_close(comparison: &Comparison) -> bool {
    comparison.scale != Scale::Statistics
        && comparison.remote.is_none()
        && comparison.gap.is_none()
        && comparison.distance.is_some_and(|distance| distance < CLOSE)
}

pub(super) fn conclusion(goodness: &Goodness) -> String {
    let networks = counted(goodness.samples, "simulated network");
    let flagged = goodness.ranked().into_iter().filter(|comparison| comparison.flagged);
    let (close, far): (Vec<&Comparison>, Vec<_>) = flagged.partition(|comparison| is_close(comparison));
    let names = |measures: &[&Comparison]| listed(&measures.iter().map(|of| &of.measure).collect::<Vec<_>>());
    let near = format!(" Beyond chance, but within a distance of {CLOSE}: {}.", names(&close));
    let near = if close.is_empty() { "" } else { &near };
    if !far.is_empty() {
        return format!("In {networks}, the model fails to reproduce: {}.{near}", names(&far));
    } else if !close.is_empty() {
        return format!("In {networks}, no measure is far off.{near}");
    }
    let rows = goodness.measures.iter().filter(|measure| !measure.fixed).flat_map(|measure| &measure.rows);
    let values = counted(rows.clone().count(), "observed value");
    let outside = match rows.filter(|row| row.is_outside()).count() {
        0 => "none lies".into(),
        1 => "one lies".into(),
        count => format!("{count} lie"),
    };
    format!("In {networks}, no measure is flagged. Of {values}, {outside} outside the 95% range.")
}

/// The warnings as sentences, and which measures were sampled.
pub(super) fn caveats(goodness: &Goodness) -> Vec<String> {
    let sampled =
        |of: &Comparison| Some(format!("{} from {}", of.measure, counted(of.sampled_sources?, "node")));
    let sampled: Vec<String> = goodness.measures.iter().filter_map(sampled).collect();
    let note = (!sampled.is_empty()).then(|| format!("Measured from sampled sources: {}.", listed(&sampled)));
    goodness.warnings.iter().map(|warning| sentence(warning)).chain(note).collect()
}

pub(super) fn simulated_range(row: &Row) -> String {
    let [lower, upper] = [row.lower, row.upper].map(amount);
    if row.lower == row.upper { lower } else { format!("{lower} to {upper}") }
}

/// A count in full, and anything else to four digits.
pub(super) fn amount(number: f64) -> String {
    let is_whole = number.fract() == 0.0 || number >= 1000.0;
    if is_whole && (0.0..1e12).contains(&number) { thousands(number.round() as u64) } else { figure(number) }
}
