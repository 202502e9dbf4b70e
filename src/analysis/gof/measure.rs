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
    /// A mean for each doubling of a whole number, such as clustering by degree.
    Curve,
}

/// How a measure's distance is taken; see `misfit`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Gauge {
    Counts,
    /// Of so many nodes, the share in small components of each size, and in all the others.
    Nodes(f64),
    Curve,
    Ratios,
    Correlations,
}

#[derive(Debug, Clone)]
pub(super) struct Measure {
    pub name: String,
    pub scale: Scale,
    pub gauge: Gauge,
    /// What is counted, in the plural.
    pub counts: &'static str,
    /// What a row is about, with `{}` for its label or its range.
    pub wording: &'static str,
    /// Empty for a distribution or a curve.
    pub labels: Vec<String>,
    /// For figures and curves: about how far one tie moves each.
    pub grains: Vec<f64>,
    /// How much each value counts in the distance; empty if all count alike.
    pub weights: Vec<f64>,
    /// The first value that can be other than 0.
    pub first: usize,
    pub values: Vec<f64>,
    /// How many nodes it was measured from, if not from all.
    pub sources: Option<usize>,
    /// If its labels come from a column, whether one of them singles out a node.
    pub personal: Option<bool>,
}

impl Measure {
    pub fn new(name: &str, scale: Scale, counts: &'static str) -> Self {
        Self {
            name: name.into(),
            scale,
            gauge: if counts.is_empty() { Gauge::Ratios } else { Gauge::Counts },
            counts,
            wording: "{}",
            labels: vec![],
            grains: vec![],
            weights: vec![],
            first: 0,
            values: vec![],
            sources: None,
            personal: None,
        }
    }

    pub fn statistics<'a>(named: impl Iterator<Item = (&'a str, f64)>) -> Self {
        let (labels, values) = named.map(|(name, value)| (name.to_owned(), value)).unzip();
        Self { labels, values, ..Self::new("model statistics", Scale::Statistics, "") }
    }

    pub fn distribution(
        name: &str,
        counts: &'static str,
        wording: &'static str,
        first: usize,
        of: Histogram,
    ) -> Self {
        let values = of.0.into_iter().map(|count| count as f64).collect();
        Self { first, values, wording, ..Self::new(name, Scale::Distribution, counts) }
    }

    /// Counted as components, one giant would weigh no more than a stray pair; so they are weighed by their nodes.
    pub fn components(sizes: &[u32], nodes: u32) -> Self {
        let of = sizes.iter().copied().collect();
        Self {
            gauge: Gauge::Nodes(nodes.into()),
            weights: (0..EXACT_BELOW).map(|size| size as f64).collect(),
            ..Self::distribution("component size", "components", "components of {} nodes", 1, of)
        }
    }

    /// Each figure is a label, a numerator, a denominator, and the numerator's smallest step. 0/0 is 0.
    pub fn figures(name: &str, figures: &[(&str, f64, f64, f64)]) -> Self {
        let mut measure = Self::new(name, Scale::Figures, "");
        for &(label, numerator, denominator, step) in figures {
            measure.labels.push(label.into());
            measure.values.push(numerator / denominator.max(1.0));
            measure.grains.push(step / denominator.max(1.0));
        }
        measure
    }

    /// The mean of each measure over several networks.
    pub fn means(networks: &[Vec<Self>]) -> Vec<Self> {
        let mean = |(index, first): (usize, &Self)| {
            let all = || networks.iter().map(|measures| &measures[index]);
            let rows = 0..all().map(|measure| measure.values.len()).max().unwrap_or(0);
            let values =
                rows.map(|row| all().map(|measure| measure.value(row)).sum::<f64>() / networks.len() as f64);
            Self { values: values.collect(), ..first.clone() }
        };
        networks[0].iter().enumerate().map(mean).collect()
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
