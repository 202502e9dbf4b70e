//! What the kernels show of a statistic on every network, and not only on those that were tried.

use super::curve::Curve;
use super::kernel::Quick;
use super::statistics::Statistics;
use crate::graph::{BOTH, IN, OUT, Shape};

/// How a statistic answers to a tie that is added.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Trend {
    /// By an amount that depends on that tie alone.
    Arcwise,
    NeverFalls,
    NeverRises,
    Unknown,
}

/// What has a count, of which a statistic may sum a function.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    /// A node, with its degree in this direction; [`BOTH`] in an undirected network.
    Node(u32),
    /// A tie, with its partners.
    Tie(Shape),
}

/// Of a sum over units, to which a new tie may bring one more unit with the value `first`.
fn trend_of(curve: &Curve, first: f64) -> Trend {
    match curve.step_range(u32::MAX) {
        [least, _] if least.min(first) >= 0.0 => Trend::NeverFalls,
        [_, greatest] if greatest.max(first) <= 0.0 => Trend::NeverRises,
        _ => Trend::Unknown,
    }
}

impl Statistics {
    /// That of the statistic of this number.
    pub fn trend(&self, number: usize) -> Trend {
        let mut kernels = self.kernel_trends();
        // A kernel adds to the statistics from its own first to the next kernel's.
        let first = kernels.iter().map(|&(first, _)| first).filter(|&first| first <= number).max();
        kernels.retain(|&(own, _)| Some(own) == first);
        let common =
            kernels.first().map(|&(_, trend)| trend).filter(|&one| kernels.iter().all(|k| k.1 == one));
        match (common, &self.list[number]) {
            (Some(Trend::Arcwise), statistic) if statistic.dyad_independent => Trend::Arcwise,
            (Some(Trend::Arcwise), statistic) if !statistic.may_fall() => Trend::NeverFalls,
            (Some(trend @ (Trend::NeverFalls | Trend::NeverRises)), statistic) if !statistic.signed => trend,
            _ => Trend::Unknown,
        }
    }

    /// After each kernel's first statistic, its trend if no weight in it is negative.
    fn kernel_trends(&self) -> Vec<(usize, Trend)> {
        let of_quick = |kernel: &Quick| match kernel {
            Quick::OutDegree(curve) | Quick::InDegree(curve) | Quick::Degree(curve) => trend_of(curve, 0.0),
            Quick::DegreeByLevel(kernel) => trend_of(&kernel.curve, 0.0),
            _ if kernel.is_mutual() => Trend::NeverFalls,
            _ => Trend::Arcwise,
        };
        let mut trends: Vec<_> = self.projected.iter().flat_map(Self::kernel_trends).collect();
        trends.extend(self.quick.iter().map(|(first, kernel)| (*first, of_quick(kernel))));
        trends.extend(self.triangles.iter().map(|(at, own)| (*at, trend_of(&own.curve, own.curve.value(0)))));
        trends.extend(self.paths.iter().map(|(first, own)| (*first, trend_of(&own.curve, 0.0))));
        trends.extend(self.others.iter().map(|(first, _)| (*first, Trend::Unknown)));
        trends.extend(self.several.iter().map(|(first, _)| (*first, Trend::Unknown)));
        trends
    }

    /// The number of kernels that begin at each statistic.
    fn kernel_counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.list.len()];
        self.kernel_trends().into_iter().for_each(|(first, _)| counts[first] += 1);
        counts
    }

    /// For each statistic, whether it plainly follows from the number of ties and, where `known` says so, from
    /// the out-degrees and from the in-degrees.
    pub fn functions_of_degrees(&self, known: [bool; 2]) -> Vec<bool> {
        let follows = |kernel: &Quick| match kernel {
            Quick::Ties => true,
            Quick::AtEnds(counts, _) => (0..2).all(|end| known[end] || !counts[end]),
            Quick::OutDegree(_) => known[0],
            Quick::InDegree(_) => known[1],
            Quick::Degree(_) => known[0] && known[1],
            _ => false,
        };
        let mut following = vec![0; self.list.len()];
        self.quick.iter().for_each(|(index, kernel)| following[*index] += usize::from(follows(kernel)));
        self.kernel_counts().into_iter().zip(following).map(|(all, own)| all > 0 && own == all).collect()
    }

    /// The statistics that are, but for a constant, the sum over some units of a curve; each after its number.
    pub fn sums_over_units(&self) -> Vec<(usize, Unit, &Curve)> {
        let of_nodes = self.quick.iter().filter_map(|(number, kernel)| match kernel {
            Quick::OutDegree(curve) => Some((*number, Unit::Node(OUT), curve)),
            Quick::InDegree(curve) => Some((*number, Unit::Node(IN), curve)),
            Quick::Degree(curve) => Some((*number, Unit::Node(BOTH), curve)),
            _ => None,
        });
        let unweighted = self.triangles.iter().filter(|(_, kernel)| kernel.weights.is_none());
        let of_ties = unweighted.map(|(number, kernel)| (*number, Unit::Tie(kernel.shape), &kernel.curve));
        let kernels = self.kernel_counts();
        of_nodes.chain(of_ties).filter(|&(number, ..)| kernels[number] == 1).collect()
    }
}
