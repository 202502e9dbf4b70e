//! How large a measure's misfit is, and what it is in words.
//!
//! Counts o (observed) and m (the simulated means) are Σ|o − m| / Σ(o + m) apart, which is their total
//! variation distance when the totals agree. A share or a mean is |o − m| / max(o, m) off, and a correlation
//! |o − m|. Each lies from 0 to 1, and none is in standard deviations, which shrink as a network grows.

use super::measure::{Measure, Scale};
use crate::words::{figure, thousands};

/// A second finding is told only if it is at least this share of the first.
const WORTH_TELLING: f64 = 0.25;

/// The observed measure beside its simulated means, which may run to more values.
pub(super) struct Misfit<'a> {
    observed: &'a Measure,
    /// For each row that counts: its index, and what was observed and simulated, in the units in which they are summed.
    values: Vec<(usize, f64, f64)>,
    /// Whether the last row counts, so that a run of rows can be open at its end.
    has_tail: bool,
}

impl<'a> Misfit<'a> {
    pub fn new(observed: &'a Measure, means: &[f64]) -> Self {
        let weights = (observed.first..means.len()).map(|row| (row, observed.weight(row)));
        let weigh = |(row, weight): (usize, f64)| (row, weight * observed.value(row), weight * means[row]);
        let values: Vec<_> = weights.filter(|&(_, weight)| weight > 0.0).map(weigh).collect();
        Self { observed, has_tail: values.last().is_some_and(|last| last.0 + 1 == means.len()), values }
    }

    pub fn distance(&self) -> f64 {
        let sum = |part: fn(f64, f64) -> f64| self.values.iter().map(|&(_, o, m)| part(o, m)).sum::<f64>();
        let apart = sum(|o, m| (o - m).abs());
        let distance = match (self.observed.scale, self.observed.total) {
            (_, Some(total)) => share(apart + sum(|o, m| o - m).abs(), 2.0 * total),
            (Scale::Distribution | Scale::Census, _) => share(apart, sum(|o, m| o + m)),
            (Scale::Curve, _) => share(apart, sum(f64::max)),
            _ => self.values.iter().map(|&(_, o, m)| self.off(o, m)).fold(0.0, f64::max),
        };
        distance.min(1.0)
    }

    /// How far off a single value is.
    fn off(&self, observed: f64, mean: f64) -> f64 {
        match self.observed.scale {
            // Roots give a rare kind its say beside a common one.
            Scale::Census => (observed.sqrt() - mean.sqrt()).abs(),
            _ if self.observed.is_correlation => (observed - mean).abs(),
            _ => share((observed - mean).abs(), observed.abs().max(mean.abs())),
        }
    }

    /// What the model's networks get wrong, such as `too few ties with 5 or more shared partners`.
    pub fn finding(&self) -> Option<String> {
        let has_order = self.observed.range(0).is_some();
        let on_side = |sign| if has_order { self.stretch(sign) } else { self.single(sign) };
        let mut findings: Vec<(f64, String)> = [-1.0, 1.0].into_iter().filter_map(on_side).collect();
        findings.sort_by(|a, b| b.0.total_cmp(&a.0));
        let least = WORTH_TELLING * findings.first()?.0;
        let told = findings.into_iter().filter(|finding| finding.0 >= least).map(|finding| finding.1);
        Some(told.collect::<Vec<_>>().join(", and "))
    }

    /// The one value at which the model is furthest above (1) or below (−1) the data.
    fn single(&self, sign: f64) -> Option<(f64, String)> {
        let on_side = self.values.iter().filter(|&&(_, o, m)| sign * (m - o) > 0.0);
        let &(row, o, m) = on_side.max_by(|a, b| self.off(a.1, a.2).total_cmp(&self.off(b.1, b.2)))?;
        let (subject, way) = (self.observed.subject(&self.observed.labels[row]), self.way(sign));
        let text = match self.observed.scale {
            Scale::Census => format!("too {way} {subject}"),
            _ => format!("{subject} is too {way} ({} against {} observed)", figure(m), figure(o)),
        };
        Some((self.off(o, m), text))
    }

    /// The run of neighbouring values over which the model is furthest above (1) or below (−1) the data.
    fn stretch(&self, sign: f64) -> Option<(f64, String)> {
        let (mut best, mut run) = (None::<(f64, usize, usize)>, (0.0, 0));
        for &(index, observed, mean) in &self.values {
            let excess = sign * (mean - observed);
            run = if run.0 > 0.0 { (run.0 + excess, run.1) } else { (excess, index) };
            if run.0 > best.map_or(0.0, |best| best.0) {
                best = Some((run.0, run.1, index));
            }
        }
        let (size, first, last) = best?;
        // Beyond the run there may be a few stragglers, which do not make it less of a tail.
        let beyond = self.values.iter().filter(|value| value.0 > last).map(|value| value.1.max(value.2));
        let is_tail = self.has_tail && last > first && beyond.sum::<f64>() < size / 100.0;
        let [least, greatest] = [self.observed.range(first)?[0], self.observed.range(last)?[1]];
        let span = if is_tail { format!("{} or more", thousands(least)) } else { span([least, greatest]) };
        Some((size, format!("too {} {}", self.way(sign), self.observed.subject(&span))))
    }

    fn way(&self, sign: f64) -> &'static str {
        let ways = match self.observed.scale {
            Scale::Distribution | Scale::Census => ["few", "many"],
            Scale::Curve => ["little", "much"],
            _ => ["low", "high"],
        };
        ways[usize::from(sign > 0.0)]
    }
}

/// `3`, or `32 to 39`.
pub(super) fn span([least, greatest]: [u64; 2]) -> String {
    if least == greatest {
        thousands(least)
    } else {
        format!("{} to {}", thousands(least), thousands(greatest))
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
        Measure::distribution("partners", "ties", "ties with {} shared partners", of)
    }

    #[test]
    fn the_distance_of_counts_is_their_total_variation_at_any_size() {
        for size in [1, 1_000_000] {
            let observed = partners(&[50, 20, 10, 10, 10].map(|count| count * size));
            let misfit =
                Misfit::new(&observed, &[50.0, 45.0, 5.0, 0.0, 0.0].map(|count| count * size as f64));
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
        assert!((Misfit::new(&sizes(&[1000]), &means).distance() - 0.01).abs() < 1e-12);
    }

    #[test]
    fn a_share_is_off_by_its_ratio() {
        let observed = Measure::figures("clustering", &[("transitivity", 20.0, 100.0, 3.0)]);
        let misfit = Misfit::new(&observed, &[0.05]);
        assert!((misfit.distance() - 0.75).abs() < 1e-12);
        assert!(misfit.finding().unwrap().starts_with("transitivity is too low"));
    }
}
