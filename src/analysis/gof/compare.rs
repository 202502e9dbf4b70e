//! Where the observed network stands among the simulated ones.
//!
//! A measure has many rows, and some will stray by chance, so it is tested as a whole. Each network,
//! observed or simulated, gets a gap in each row: its distance from the mean of the others, in their
//! standard deviations. The measure is flagged if the observed network's largest gap is large, and
//! larger than that of every simulated network. One stray count makes no large gap, wherever it is, so a
//! distribution is also flagged if it has a [`remote`](super::remote) value.

use serde::{Deserialize, Serialize};

use super::drawing::Drawing;
use super::measure::{Measure, Scale, by_row};
use super::misfit::{Misfit, span};
use super::mixing::MIXING;
use super::remote::remote_bin;
use crate::numeric::{mean, variance};

const LARGE_GAP: f64 = 3.0;
/// Counts are compared by their roots. This is added to the spread, so that a configuration which
/// never came up is not infinitely surprising.
const ROOT_GRAIN: f64 = 0.4;

/// How well a model's networks resemble the observed one. It serialises as `gof.json` does, with every figure.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Goodness {
    pub(crate) format: u32,
    /// The estimates that were simulated from; `None` for an infinite one.
    pub(crate) theta: Vec<Option<f64>>,
    /// The number of simulated networks.
    pub samples: usize,
    pub(crate) seed: u64,
    pub(crate) burn_in: u64,
    pub(crate) interval: u64,
    /// The mean share of the observed ties that the simulations have, and the share that chance would give.
    pub(crate) observed_ties_present: Option<f64>,
    pub(crate) present_by_chance: Option<f64>,
    /// What bears on whether the comparison can be trusted.
    pub warnings: Vec<String>,
    /// The names of the flagged measures.
    pub flagged: Vec<String>,
    /// In a fixed order; see [`Goodness::ranked`].
    pub measures: Vec<Comparison>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) drawing: Option<Drawing>,
}

impl Goodness {
    /// The measures by falling distance, or gap if they have one, and then those that the constraints fix.
    pub fn ranked(&self) -> Vec<&Comparison> {
        let mut ranked: Vec<&Comparison> = self.measures.iter().collect();
        let size = |of: &Comparison| of.gap.or(of.distance).unwrap_or(-1.0);
        ranked.sort_by(|a, b| size(b).total_cmp(&size(a)));
        ranked
    }
}

/// One measure, such as the degrees, in the observed network and in the simulated ones.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// Its name.
    pub measure: String,
    pub(crate) scale: Scale,
    pub(crate) counts: Option<String>,
    pub(crate) sampled_sources: Option<usize>,
    /// Whether it differs by more than chance explains.
    pub flagged: bool,
    /// How far off it is, from 0 to 1, in a way that does not grow with the network. `None` if it is fixed.
    pub distance: Option<f64>,
    /// For a conditional estimate, the largest gap of any row, in the simulations' standard deviations. The measure is
    /// judged by this: most of each simulated network is the data, so every distance is small.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<f64>,
    /// Whether it has no room to differ: the constraints hold it, or it is 0 in every network.
    #[serde(default)]
    pub fixed: bool,
    /// If it is flagged, what the model's networks get wrong, in words.
    pub finding: Option<String>,
    /// The row of an observed value that no simulation comes near.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) remote: Option<usize>,
    /// If its rows are named after a column's values, whether one singles out a node. Older runs do not say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) personal: Option<bool>,
    pub(crate) rows: Vec<Row>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Row {
    pub label: String,
    /// For a distribution, the least and the greatest value counted.
    pub range: Option<[u64; 2]>,
    pub observed: f64,
    pub mean: f64,
    pub sd: f64,
    /// Of the simulated values, 95% lie between these.
    pub lower: f64,
    pub upper: f64,
    /// Twice the share of all the networks that are at least as far out on the observed side.
    pub p_value: f64,
    /// Positive if the observed value is above the simulated ones.
    pub gap: f64,
}

impl Comparison {
    /// The row that is reproduced worst.
    pub(crate) fn worst(&self) -> Option<&Row> {
        let badness = |row: &Row| (row.is_outside(), row.gap.abs());
        let worst =
            self.rows.iter().reduce(|worst, row| if badness(row) > badness(worst) { row } else { worst });
        self.remote.map_or(worst, |row| self.rows.get(row))
    }

    /// The column whose groups it is about.
    pub(crate) fn column(&self) -> Option<&str> {
        self.measure.strip_prefix(MIXING)
    }

    /// Whether it is 0 in every network, and so tests nothing.
    pub(crate) fn is_empty(&self) -> bool {
        self.rows.iter().all(Row::is_empty)
    }
}

impl Row {
    fn is_empty(&self) -> bool {
        [self.observed, self.mean, self.sd] == [0.0; 3]
    }

    pub fn is_outside(&self) -> bool {
        // Statistics are summed from changes, so equal ones may differ by rounding.
        let slack = 1e-9 * self.observed.abs();
        self.observed < self.lower - slack || self.observed > self.upper + slack
    }
}

/// Each network has the same measures. The data are the mean of `observed`, and there are at least three `simulated`.
/// The constraints fix the measures named in `fixed`.
pub(super) fn compare(
    observed: &[Vec<Measure>],
    simulated: &[Vec<Measure>],
    fixed: &[&str],
) -> Vec<Comparison> {
    let one = |index: usize| {
        let data = Measure::mean(&observed.iter().map(|measures| &measures[index]).collect::<Vec<_>>());
        let simulated = simulated.iter().map(|measures| &measures[index]);
        compare_measure(&[&data].into_iter().chain(simulated).collect::<Vec<_>>(), fixed)
    };
    (0..observed[0].len()).map(one).filter(|comparison| !comparison.rows.is_empty()).collect()
}

/// The observed network comes first.
fn compare_measure(all: &[&Measure], fixed: &[&str]) -> Comparison {
    let (observed, table) = (all[0], by_row(all));
    let (mut rows, mut largest) = (vec![], vec![0.0f64; all.len()]);
    for (index, values) in table.iter().enumerate().skip(observed.first) {
        let gaps = match observed.scale {
            Scale::Statistics => gaps(values, 1e-9 * values[0].abs()),
            Scale::Figures | Scale::Curve => gaps(values, observed.grains[index]),
            _ => gaps(&values.iter().map(|count| count.sqrt()).collect::<Vec<_>>(), ROOT_GRAIN),
        };
        largest.iter_mut().zip(&gaps).for_each(|(largest, gap)| *largest = largest.max(gap.abs()));
        let range = observed.range(index);
        rows.push(row(range.map_or_else(|| observed.labels[index].clone(), span), range, values, gaps[0]));
    }
    let remote = (observed.scale == Scale::Distribution).then(|| remote_bin(&table, observed.first));
    let remote = remote.flatten().map(|bin| bin - observed.first);
    let is_beyond_chance = match observed.scale {
        // The fit was to put these in the middle, so chance is no excuse.
        Scale::Statistics => rows.iter().any(Row::is_outside),
        _ => largest[0] > largest[1..].iter().copied().fold(LARGE_GAP, f64::max),
    };
    // A constraint counts loops and the measures do not, so it does not always fix them.
    let fixed = rows.iter().all(Row::is_empty)
        || fixed.contains(&observed.name.as_str()) && all.iter().all(|other| other.values == observed.values);
    let means = std::iter::repeat_n(0.0, observed.first).chain(rows.iter().map(|row| row.mean));
    let misfit = Misfit::new(observed, &means.collect::<Vec<_>>());
    let lacking = remote.map(|row| format!("no {}, or anywhere near", observed.subject(&rows[row].label)));
    let findings = lacking.into_iter().chain(is_beyond_chance.then(|| misfit.finding()).flatten());
    Comparison {
        measure: observed.name.clone(),
        distance: (!fixed).then(|| misfit.distance()),
        gap: None,
        fixed,
        finding: findings.reduce(|first, second| format!("{first}; {second}")),
        scale: observed.scale,
        counts: observed.counts.map(String::from),
        sampled_sources: observed.sources,
        flagged: is_beyond_chance || remote.is_some(),
        remote,
        personal: observed.personal,
        rows,
    }
}

/// For each value, its distance from the mean of the others, over their spread widened by `grain`.
fn gaps(values: &[f64], grain: f64) -> Vec<f64> {
    let (centre, others) = (mean(&values[1..]), values.len() as f64 - 1.0);
    let deviations = || values.iter().map(|value| value - centre);
    let (sum, squares): (f64, f64) =
        (deviations().sum(), deviations().map(|deviation| deviation * deviation).sum());
    let gap = |own: f64| {
        let their_mean = (sum - own) / others;
        let spread = (squares - own * own - others * their_mean * their_mean).max(0.0) / (others - 1.0);
        (own - their_mean) / (spread + grain * grain).sqrt().max(1e-12)
    };
    deviations().map(gap).collect()
}

fn row(label: String, range: Option<[u64; 2]>, values: &[f64], gap: f64) -> Row {
    let (observed, mut simulated) = (values[0], values[1..].to_vec());
    simulated.sort_by(f64::total_cmp);
    let outer = (simulated.len() + 1) / 40;
    let (lower, upper) = (simulated[outer.saturating_sub(1)], simulated[simulated.len() - outer.max(1)]);
    let tail = |side: f64| values.iter().filter(|&&value| side * value >= side * observed).count();
    let p_value = (2.0 * tail(-1.0).min(tail(1.0)) as f64 / values.len() as f64).min(1.0);
    let (mean, sd) = (mean(&simulated), variance(&simulated).sqrt());
    Row { label, range, observed, mean, sd, lower, upper, p_value, gap }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::analysis::gof::summary::Summariser;
    use crate::family::stream;
    use crate::graph::{Kind, Network};

    #[test]
    fn networks_from_one_law_are_seldom_flagged() {
        let mut generator = stream(1, 0);
        let mut draw = || {
            let pairs = (0..60).flat_map(|a| (0..a).map(move |b| (a, b)));
            Network::from_ties(Kind::Undirected, 60, pairs.filter(|_| generator.random_bool(0.03))).unwrap()
        };
        let (mut flagged, mut tested) = (0, 0);
        for _ in 0..100 {
            let networks: Vec<_> = (0..101).map(|_| draw()).collect();
            let summariser = Summariser::new(&networks[0], None, &[], stream(1, 1));
            let networks: Vec<_> = networks.iter().map(|network| summariser.measure(network)).collect();
            let comparisons = compare(&networks[..1], &networks[1..], &[]);
            tested += comparisons.len();
            flagged += comparisons.iter().filter(|comparison| comparison.flagged).count();
        }
        // By symmetry each of the two rules flags a measure with a chance of at most 1 in 101.
        assert!(flagged * 50 <= tested, "{flagged} of {tested}");
    }

    #[test]
    fn a_gap_leaves_its_own_value_out() {
        let gaps = gaps(&[10.0, 1.0, 2.0, 3.0], 0.0);
        assert!((gaps[0] - 8.0).abs() < 1e-12 && (gaps[1] + 4.0 / 19f64.sqrt()).abs() < 1e-12, "{gaps:?}");
    }
}
