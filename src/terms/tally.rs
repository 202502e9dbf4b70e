//! How many nodes, ties or dyads have each number of partners: the statistics beneath an estimated decay.
//!
//! One walk around the toggled tie serves all the counts, however many there are.

use super::kernel::Several;
use super::paths::Paths;
use super::toggle::Toggle;
use crate::graph::{Graph, IN, Kind, Nearby, OUT, Shape, Tracking};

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
                let first = graph.kind().first_mode();
                for &end in ends.iter().filter(|&&end| end == 0 || graph.kind() != Kind::Undirected) {
                    let nodes =
                        graph.nodes().filter(|&node| first.is_none_or(|first| (node < first) == (end == 0)));
                    nodes.for_each(|node| visit(graph.row(node).degree([OUT, IN][end])));
                }
            }
            Self::Ties { shape, .. } => {
                graph.ties().iter().for_each(|&[x, y]| visit(graph.count_partners(*shape, x, y)))
            }
            Self::Dyads(paths) => paths.for_each_pair(graph, |_, _, partners| visit(partners)),
        }
    }

    /// Calls `gain(count, units)` for what adding the tie does to the number of units that have each count.
    fn for_each_gain(
        &self,
        graph: &Graph,
        toggle: Toggle,
        nearby: &mut Nearby,
        mut gain: impl FnMut(u32, f64),
    ) {
        let present = toggle.present();
        if let Self::Ties { shape, .. } = self {
            gain(shape.count(&nearby.shared), 1.0);
        }
        let mut raise = |count: u32, units: u32| {
            gain(count, -f64::from(units));
            gain(count + 1, f64::from(units));
        };
        match self {
            Self::Nodes(ends) => ends
                .iter()
                .for_each(|&end| raise(graph.row(toggle.tie[end]).degree([OUT, IN][end]) - present, 1)),
            Self::Ties { tracked, .. } => {
                let shape = tracked.expect("the kernel was tracked when it was added");
                nearby.owed[shape]
                    .iter()
                    .for_each(|&slot| raise(graph.partners(shape, slot as usize) - present, 1));
            }
            Self::Dyads(paths) => paths.for_each_raised(graph, toggle, nearby, raise),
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

impl Tally {
    fn index(&self, count: u32) -> Option<usize> {
        (count.min(self.last) as usize).checked_sub(1)
    }
}

impl Several for Tally {
    fn track(&mut self, tracking: &mut Tracking) -> bool {
        tracking.all_pairs |= matches!(self.units, Units::Dyads(_));
        let Units::Ties { shape, tracked } = &mut self.units else { return false };
        *tracked = Some(tracking.track(*shape));
        true
    }

    fn add_values(&self, graph: &Graph, values: &mut [f64]) {
        self.units.for_each(graph, |count| {
            self.index(count).into_iter().for_each(|index| values[index] += self.weight)
        });
    }

    fn changes(
        &self,
        graph: &Graph,
        toggle: Toggle,
        nearby: &mut Nearby,
        report: &mut dyn FnMut(usize, f64),
    ) {
        let (mut gains, mut touched) = ([0.0; COMMON_COUNTS], 0u32);
        self.units.for_each_gain(graph, toggle, nearby, |count, units| match self.index(count) {
            Some(index @ ..COMMON_COUNTS) => {
                gains[index] += units;
                touched |= 1 << index;
            }
            Some(index) => report(index, self.weight * units),
            None => {}
        });
        while touched != 0 {
            let index = touched.trailing_zeros() as usize;
            report(index, self.weight * gains[index]);
            touched &= touched - 1;
        }
    }
}
