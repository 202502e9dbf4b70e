//! One aspect of one network, as a list of numbers.

use serde::{Deserialize, Serialize};

/// Values below this have a bin each; above it there are four bins to each doubling.
const EXACT_BELOW: u64 = 32;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Scale {
    /// The statistics that the fit set out to match.
    Statistics,
    /// Counts by a whole number, such as nodes by degree.
    Distribution,
    /// Counts by kind.
    Census,
    /// Shares and means.
    Figures,
}

#[derive(Debug, Clone)]
pub(crate) struct Measure {
    pub(super) name: &'static str,
    pub(super) scale: Scale,
    /// What is counted, in the plural.
    pub(super) counts: &'static str,
    /// Empty for a distribution.
    pub(super) labels: Vec<String>,
    /// For figures: about how far one tie moves each.
    pub(super) grains: Vec<f64>,
    /// A distribution's first bin that can be occupied.
    pub(super) first: usize,
    pub(super) values: Vec<f64>,
    /// How many nodes it was measured from, if not from all.
    pub(super) sources: Option<usize>,
}

impl Measure {
    fn new(name: &'static str, scale: Scale, counts: &'static str) -> Self {
        Self { name, scale, counts, labels: vec![], grains: vec![], first: 0, values: vec![], sources: None }
    }

    pub fn statistics<'a>(named: impl Iterator<Item = (&'a str, f64)>) -> Self {
        let (labels, values) = named.map(|(name, value)| (name.to_owned(), value)).unzip();
        Self { labels, values, ..Self::new("model statistics", Scale::Statistics, "") }
    }

    pub(super) fn distribution(
        name: &'static str,
        counts: &'static str,
        first: usize,
        of: Histogram,
    ) -> Self {
        let values = of.0.into_iter().map(|count| count as f64).collect();
        Self { first, values, ..Self::new(name, Scale::Distribution, counts) }
    }

    pub(super) fn census(name: &'static str, counts: &'static str, kinds: &[(&str, f64)]) -> Self {
        let (labels, values) = kinds.iter().map(|&(label, count)| (label.to_owned(), count)).unzip();
        Self { labels, values, ..Self::new(name, Scale::Census, counts) }
    }

    /// Each figure is a label, a numerator, a denominator, and the numerator's smallest step. 0/0 is 0.
    pub(super) fn figures(name: &'static str, figures: &[(&str, f64, f64, f64)]) -> Self {
        let mut measure = Self::new(name, Scale::Figures, "");
        for &(label, numerator, denominator, step) in figures {
            measure.labels.push(label.into());
            measure.values.push(numerator / denominator.max(1.0));
            measure.grains.push(step / denominator.max(1.0));
        }
        measure
    }
}

/// Counts by bin.
#[derive(Debug, Default)]
pub(super) struct Histogram(pub Vec<u64>);

impl Histogram {
    #[inline]
    pub fn add(&mut self, value: u64, count: u64) {
        let bin = bin_of(value);
        if bin >= self.0.len() {
            self.0.resize(bin + 1, 0);
        }
        self.0[bin] += count;
    }

    /// For pairs that were met from both ends.
    pub fn halve(&mut self) {
        self.0.iter_mut().for_each(|count| *count /= 2);
    }
}

impl FromIterator<u32> for Histogram {
    fn from_iter<I: IntoIterator<Item = u32>>(values: I) -> Self {
        let mut histogram = Self::default();
        values.into_iter().for_each(|value| histogram.add(value.into(), 1));
        histogram
    }
}

#[inline]
fn bin_of(value: u64) -> usize {
    if value < EXACT_BELOW {
        return value as usize;
    }
    let doublings = value.ilog2() - EXACT_BELOW.ilog2();
    (EXACT_BELOW + 4 * u64::from(doublings) + (value >> (value.ilog2() - 2)) % 4) as usize
}

/// The least and the greatest value in a bin.
pub(super) fn bin_range(bin: usize) -> [u64; 2] {
    let least = |bin: u64| match bin.checked_sub(EXACT_BELOW) {
        None => bin,
        Some(beyond) => (EXACT_BELOW / 4 * (4 + beyond % 4)) << (beyond / 4),
    };
    [least(bin as u64), least(bin as u64 + 1) - 1]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_value_is_in_the_range_of_its_bin() {
        for value in (0..5000).chain([u32::MAX.into()]) {
            let [least, greatest] = bin_range(bin_of(value));
            assert!((least..=greatest).contains(&value), "{value}");
        }
        assert_eq!([31, 32, 36].map(bin_range), [[31, 31], [32, 39], [64, 79]]);
    }
}
