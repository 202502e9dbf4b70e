//! How large a measure's misfit is, and what it is in words.
//!
//! Counts o (observed) and m (the simulated means) are Σ|o − m| / Σ(o + m) apart, which is their total
//! variation distance when the totals agree. A share or a mean is |o − m| / max(o, m) off, and a correlation
//! |o − m|. Each lies from 0 to 1, and none is in standard deviations, which shrink as a network grows.

use super::measure::{Gauge, Measure, Scale};
use crate::words::{figure, thousands};

/// A second finding is told only if it is at least this share of the first.
const WORTH_TELLING: f64 = 0.25;

/// The observed measure beside its simulated means, which may run to more values.
pub(super) struct Misfit<'a> {
    pub observed: &'a Measure,
    pub means: Vec<f64>,
}

impl Misfit<'_> {
    /// Each value's index, with what was observed and what was simulated.
    fn values(&self) -> impl Iterator<Item = (usize, f64, f64)> + Clone + '_ {
        let indexed = self.means.iter().enumerate().skip(self.observed.first);
        indexed.map(|(index, &mean)| (index, self.observed.value(index), mean))
    }

    /// The values in the units in which they are summed, without those that do not count.
    fn weighted(&self) -> Vec<(usize, f64, f64)> {
        let weigh = |(index, observed, mean): (usize, f64, f64)| {
            let weight = self.observed.weight(index);
            (weight > 0.0).then_some((index, weight * observed, weight * mean))
        };
        self.values().filter_map(weigh).collect()
    }

    pub fn distance(&self) -> f64 {
        let values = self.weighted();
        let sum = |part: fn(f64, f64) -> f64| values.iter().map(|&(_, o, m)| part(o, m)).sum::<f64>();
        let apart = sum(|o, m| (o - m).abs());
        let distance = match self.observed.gauge {
            Gauge::Counts => share(apart, sum(|o, m| o + m)),
            Gauge::Nodes(nodes) => share(apart + sum(|o, m| o - m).abs(), 2.0 * nodes),
            Gauge::Curve => share(apart, sum(f64::max)),
            Gauge::Ratios | Gauge::Correlations => {
                values.iter().map(|&(_, o, m)| self.off(o, m)).fold(0.0, f64::max)
            }
        };
        distance.min(1.0)
    }

    /// How far off a single value is.
    fn off(&self, observed: f64, mean: f64) -> f64 {
        match self.observed.gauge {
            Gauge::Ratios => share((observed - mean).abs(), observed.abs().max(mean.abs())),
            _ => (observed - mean).abs(),
        }
    }

    /// What the model's networks get wrong, such as `too few ties with 5 or more shared partners`.
    pub fn finding(&self) -> Option<String> {
        let mut findings: Vec<(f64, String)> = [-1.0, 1.0]
            .into_iter()
            .filter_map(|sign| match self.observed.scale {
                Scale::Distribution | Scale::Curve => self.stretch(sign),
                _ => self.single(sign),
            })
            .collect();
        findings.sort_by(|a, b| b.0.total_cmp(&a.0));
        let least = WORTH_TELLING * findings.first()?.0;
        let told = findings.into_iter().filter(|finding| finding.0 >= least).map(|finding| finding.1);
        Some(told.collect::<Vec<_>>().join(", and "))
    }

    /// The one value at which the model is furthest above (1) or below (−1) the data.
    fn single(&self, sign: f64) -> Option<(f64, String)> {
        let is_census = self.observed.scale == Scale::Census;
        // Roots give a rare kind its say beside a common one.
        let size = |o: f64, m: f64| if is_census { (o.sqrt() - m.sqrt()).abs() } else { self.off(o, m) };
        let on_this_side = self.weighted().into_iter().filter(|&(_, o, m)| sign * (m - o) > 0.0);
        let (index, observed, mean) =
            on_this_side.max_by(|a, b| size(a.1, a.2).total_cmp(&size(b.1, b.2)))?;
        let subject = self.observed.subject(&self.observed.labels[index]);
        let text = match (is_census, sign > 0.0) {
            (true, above) => format!("too {} {subject}", if above { "many" } else { "few" }),
            (false, above) => {
                let way = if above { "high" } else { "low" };
                format!("{subject} is too {way} ({} against {} observed)", figure(mean), figure(observed))
            }
        };
        Some((size(observed, mean), text))
    }

    /// The run of neighbouring values over which the model is furthest above (1) or below (−1) the data.
    fn stretch(&self, sign: f64) -> Option<(f64, String)> {
        let values = self.weighted();
        let (mut best, mut run) = (None::<(f64, usize, usize)>, (0.0, 0));
        for &(index, observed, mean) in &values {
            let excess = sign * (mean - observed);
            run = if run.0 > 0.0 { (run.0 + excess, run.1) } else { (excess, index) };
            if run.0 > best.map_or(0.0, |best| best.0) {
                best = Some((run.0, run.1, index));
            }
        }
        let (size, first, last) = best?;
        // Beyond the run there may be a few stragglers, which do not make it less of a tail.
        let beyond: f64 =
            values.iter().filter(|value| value.0 > last).map(|value| value.1.max(value.2)).sum();
        let is_tail =
            beyond < size / 100.0 && last > first && self.observed.weight(self.means.len() - 1) > 0.0;
        let [least, greatest] = [self.observed.range(first)?[0], self.observed.range(last)?[1]];
        let span = match (thousands(least), thousands(greatest)) {
            (least, _) if is_tail => format!("{least} or more"),
            (least, greatest) if least == greatest => least,
            (least, greatest) => format!("{least} to {greatest}"),
        };
        let amounts = if self.observed.scale == Scale::Curve { ["little", "much"] } else { ["few", "many"] };
        Some((size, format!("too {} {}", amounts[usize::from(sign > 0.0)], self.observed.subject(&span))))
    }
}

/// A share of nothing is 0.
fn share(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::gof::measure::Histogram;

    fn partners(counts: &[u64]) -> Measure {
        let of = Histogram(counts.to_vec());
        Measure::distribution("partners", "ties", "ties with {} shared partners", 0, of)
    }

    #[test]
    fn the_distance_of_counts_is_their_total_variation_at_any_size() {
        for size in [1, 1_000_000] {
            let observed = partners(&[50, 20, 10, 10, 10].map(|count| count * size));
            let means =
                [50.0, 45.0, 5.0].map(|count| count * size as f64).into_iter().chain([0.0; 2]).collect();
            let misfit = Misfit { observed: &observed, means };
            assert!((misfit.distance() - 0.25).abs() < 1e-12);
            assert_eq!(
                misfit.finding().unwrap(),
                "too few ties with 2 or more shared partners, and too many ties with 1 shared partner"
            );
        }
    }

    #[test]
    fn a_few_stray_nodes_are_a_small_misfit_of_the_components() {
        let sizes = |sizes: &[u32]| Measure::components(sizes, 1000);
        let means = sizes(&[2, 2, 6, 990]).values;
        assert!((Misfit { observed: &sizes(&[1000]), means }.distance() - 0.01).abs() < 1e-12);
    }

    #[test]
    fn a_share_is_off_by_its_ratio() {
        let observed = Measure::figures("clustering", &[("transitivity", 20.0, 100.0, 3.0)]);
        let misfit = Misfit { observed: &observed, means: vec![0.05] };
        assert!((misfit.distance() - 0.75).abs() < 1e-12);
        assert!(misfit.finding().unwrap().starts_with("transitivity is too low"));
    }
}
