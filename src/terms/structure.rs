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
        let unknown =
            self.others.iter().map(|kernel| kernel.0).chain(self.several.iter().map(|kernel| kernel.0));
        (self.quick.iter().map(|(first, kernel)| (*first, of_quick(kernel))))
            .chain(
                self.triangles.iter().map(|(first, own)| (*first, trend_of(&own.curve, own.curve.value(0)))),
            )
            .chain(self.paths.iter().map(|(first, own)| (*first, trend_of(&own.curve, 0.0))))
            .chain(unknown.map(|first| (first, Trend::Unknown)))
            .chain(self.projected.iter().flat_map(Self::kernel_trends))
            .collect()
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
        let mut kernels = vec![0; self.list.len()];
        self.count_kernels(&mut kernels);
        of_nodes.chain(of_ties).filter(|&(number, ..)| kernels[number] == 1).collect()
    }
}
