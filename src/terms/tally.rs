//! How many nodes, ties or dyads have each number of partners: the statistics beneath an estimated decay.
//!
//! One walk around the toggled tie serves all the counts, however many there are.

use super::kernel::{Report, Several, nodes_at};
use super::paths::Paths;
use super::toggle::Toggle;
use crate::graph::{Graph, IN, Nearby, OUT, Shape, Tracking};

/// One toggle changes these first counts again and again, so their gains are summed before they are reported.
const COMMON_COUNTS: usize = u32::BITS as usize;

/// What has a count.
pub(super) enum Units {
    /// The nodes that can be at these ends of a tie, by degree.
    Nodes(&'static [usize]),
    /// Ties, by shared partners.
    Ties { shape: Shape, tracked: Option<usize> },
    /// Dyads, by shared partners.
    Dyads(Paths),
}

impl Units {
    /// Calls `visit(count)` for each unit. Those with a count of 0 may be skipped.
    pub fn for_each(&self, graph: &Graph, mut visit: impl FnMut(u32)) {
        match self {
            Self::Nodes(ends) => {
                for &end in *ends {
                    nodes_at(graph, end).for_each(|node| visit(graph.row(node).degree([OUT, IN][end])));
                }
            }
            Self::Ties { shape, .. } => {
                graph.ties().iter().for_each(|&[x, y]| visit(graph.count_partners(*shape, x, y)))
            }
            Self::Dyads(paths) => paths.for_each_pair(graph, |_, _, partners| visit(partners)),
        }
    }
}

/// A statistic for each count from 1 to `last`, which takes the greater ones too.
pub(super) struct Tally {
    pub units: Units,
    pub last: u32,
    /// What each unit adds.
    pub weight: f64,
}

impl Several for Tally {
    fn track(&mut self, tracking: &mut Tracking) -> bool {
        tracking.all_pairs |= matches!(self.units, Units::Dyads(_));
        let Units::Ties { shape, tracked } = &mut self.units else { return false };
        *tracked = Some(tracking.track(*shape));
        true
    }

    fn add_values(&self, graph: &Graph, values: &mut [f64]) {
        self.units.for_each(graph, |count| match count.min(self.last) as usize {
            0 => {}
            count => values[count - 1] += self.weight,
        });
    }

    fn changes(&self, graph: &Graph, toggle: Toggle, nearby: &mut Nearby, report: Report) {
        let (mut gains, mut touched, present) = ([0.0; COMMON_COUNTS], 0u32, toggle.present());
        let mut gain = |count: u32, units: f64| match (count.min(self.last) as usize).checked_sub(1) {
            Some(index @ ..COMMON_COUNTS) => {
                gains[index] += units;
                touched |= 1 << index;
            }
            Some(index) => report(index, self.weight * units),
            None => {}
        };
        if let Units::Ties { shape, .. } = self.units {
            gain(shape.count(&nearby.shared), 1.0);
        }
        let mut raise = |count: u32, units: u32| {
            gain(count, -f64::from(units));
            gain(count + 1, f64::from(units));
        };
        match &self.units {
            Units::Nodes(ends) => {
                let degree = |&end: &usize| graph.row(toggle.tie[end]).degree([OUT, IN][end]) - present;
                ends.iter().map(degree).for_each(|degree| raise(degree, 1));
            }
            Units::Ties { tracked, .. } => {
                let shape = tracked.expect("the kernel was tracked when it was added");
                let partners = |&slot: &u32| graph.partners(shape, slot as usize) - present;
                nearby.owed[shape].iter().map(partners).for_each(|count| raise(count, 1));
            }
            Units::Dyads(paths) => paths.for_each_raised(graph, toggle, nearby, raise),
        }
        while touched != 0 {
            let index = touched.trailing_zeros() as usize;
            report(index, self.weight * gains[index]);
            touched &= touched - 1;
        }
    }
}
