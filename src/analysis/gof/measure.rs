//! One aspect of one network, as a list of numbers.

use serde::{Deserialize, Serialize};

use crate::numeric::mean;

/// Values below this have a bin each; above it there are four bins to each doubling.
const EXACT_BELOW: u64 = 32;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Scale {
    /// The statistics that the fit set out to match.
    Statistics,
    /// Counts by a whole number, such as nodes by degree.
    Distribution,
    /// Counts by kind.
    Census,
    /// Shares and means.
    #[default]
    Figures,
    /// A mean for each doubling of a whole number, such as clustering by degree.
    Curve,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Measure {
    pub name: String,
    pub scale: Scale,
    /// What is counted, in the plural.
    pub counts: Option<&'static str>,
    /// What a row is about, with `{}` for its label or its range.
    pub wording: &'static str,
    /// Empty for a distribution or a curve.
    pub labels: Vec<String>,
    /// For figures and curves: about how far one tie moves each.
    pub grains: Vec<f64>,
    /// How much each value counts in the distance; empty if all count alike.
    pub weights: Vec<f64>,
    /// What the weighted values add up to in every network, with those that have no weight.
    pub total: Option<f64>,
    /// Whether it is off by a difference, where other figures are off by a ratio.
    pub is_correlation: bool,
    /// The first value that can be other than 0.
    pub first: usize,
    pub values: Vec<f64>,
    /// How many nodes it was measured from, if not from all.
    pub sources: Option<usize>,
    /// If its labels come from a column, whether one of them singles out a node.
    pub personal: Option<bool>,
}

impl Measure {
    pub fn labelled(name: &str, scale: Scale, rows: impl IntoIterator<Item = (String, f64)>) -> Self {
        let (labels, values) = rows.into_iter().unzip();
        Self { name: name.into(), scale, wording: "{}", labels, values, ..Self::default() }
    }

    pub fn distribution(name: &str, counts: &'static str, wording: &'static str, of: Histogram) -> Self {
        let values = of.0.into_iter().map(|count| count as f64).collect();
        Self { counts: Some(counts), wording, values, ..Self::labelled(name, Scale::Distribution, []) }
    }

    /// Counted as components, one giant would weigh no more than a stray pair; so they are weighed by their nodes.
    pub fn components(sizes: &[u32], nodes: u32) -> Self {
        let (of, weights) = (sizes.iter().copied().collect(), (0..EXACT_BELOW).map(|size| size as f64));
        let by_size = Self::distribution("component size", "components", "components of {} nodes", of);
        Self { first: 1, weights: weights.collect(), total: Some(nodes.into()), ..by_size }
    }

    /// Each figure is a label, a numerator, a denominator, and the numerator's smallest step. 0/0 is 0.
    pub fn figures(name: &str, figures: &[(&str, f64, f64, f64)]) -> Self {
        let rows = figures.iter().map(|&(label, part, whole, _)| (label.into(), part / whole.max(1.0)));
        let grains = figures.iter().map(|&(_, _, whole, step)| step / whole.max(1.0)).collect();
        Self { grains, ..Self::labelled(name, Scale::Figures, rows) }
    }

    /// A measure's mean over several networks.
    pub fn mean(all: &[&Self]) -> Self {
        Self { values: by_row(all).iter().map(|values| mean(values)).collect(), ..all[0].clone() }
    }

    /// A distribution goes on with zeros.
    pub fn value(&self, index: usize) -> f64 {
        self.values.get(index).copied().unwrap_or(0.0)
    }

    pub fn weight(&self, index: usize) -> f64 {
        self.weights.get(index).copied().unwrap_or(f64::from(self.weights.is_empty()))
    }

    /// The least and the greatest whole number that a row stands for.
    pub fn range(&self, index: usize) -> Option<[u64; 2]> {
        match self.scale {
            Scale::Distribution => Some(bin_range(index)),
            Scale::Curve => Some([1 << index, (2 << index) - 1]),
            _ => None,
        }
    }

    /// `ties with 3 shared partners`, from `3`.
    pub fn subject(&self, rows: &str) -> String {
        let is_singular = rows == "1" && !self.wording.ends_with('}');
        if is_singular { self.wording.trim_end_matches('s') } else { self.wording }.replace("{}", rows)
    }
}

/// For each row of a measure, its value in each of these networks.
pub(super) fn by_row(all: &[&Measure]) -> Vec<Vec<f64>> {
    let rows = all.iter().map(|measure| measure.values.len()).max().unwrap_or(0);
    (0..rows).map(|row| all.iter().map(|measure| measure.value(row)).collect()).collect()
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
