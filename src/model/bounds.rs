//! What can be proved of a model's bounds, and of the networks that infinite weights leave.

use std::collections::BTreeSet;

use super::Model;
use crate::graph::{BOTH, IN, OUT};
use crate::numeric::{Logit, Vector};
use crate::terms::{Trend, Unit};

/// The proof lists every count that a unit could have, which takes a moment for so many nodes.
const MOST_NODES: u32 = 20_000;

impl Model {
    /// The indices of parameters whose statistics are together at a bound, where that shows unit by unit: each node's
    /// degree, or each tie's number of partners, is as extreme for them as a count can be. A regular network has
    /// the fewest stars that its ties allow, and separate triangles the most gwesp.
    pub(crate) fn bound_by_units(&self) -> Option<Vec<usize>> {
        if self.has_targets || !self.space.unobserved.is_empty() || self.network.nodes > MOST_NODES {
            return None;
        }
        let (graph, sums) = (self.observed_graph(), self.statistics.sums_over_units());
        let tie_count = self.statistics.tie_count_term().and_then(|number| self.parameters.index(number));
        let mut units: Vec<Unit> = sums.iter().map(|&(_, unit, _)| unit).collect();
        units.dedup();
        units.into_iter().find_map(|unit| {
            let adds = |count: u32| {
                let mut adds = Vector::zeros(self.parameters.len());
                for (number, _, curve) in sums.iter().filter(|sum| sum.1 == unit) {
                    let index = self.parameters.index(*number);
                    index.into_iter().for_each(|index| adds[index] = curve.value(count));
                }
                let ties = if let Unit::Node(_) = unit { count.into() } else { 1.0 };
                tie_count.into_iter().for_each(|index| adds[index] = ties);
                adds
            };
            // The base is a node without ties, or a dyad without one.
            let (counts, base, base_is_observed): (BTreeSet<u32>, _, _) = match unit {
                Unit::Node(direction) => {
                    let is_counted = |&node: &u32| {
                        let first_mode = graph.kind().first_mode().filter(|_| direction != BOTH);
                        first_mode.is_none_or(|first| (node < first) == (direction == OUT))
                    };
                    let degree = |node| graph.row(node).degree(if direction == IN { IN } else { OUT });
                    (graph.nodes().filter(is_counted).map(degree).collect(), adds(0), false)
                }
                Unit::Tie(shape) => {
                    let counts = graph.ties().iter().map(|&[x, y]| graph.count_partners(shape, x, y));
                    (counts.collect(), Vector::zeros(self.parameters.len()), true)
                }
            };
            let mut choice = Logit::new(base.len());
            for count in 0..self.network.nodes + 2 * u32::from(self.network.loops) {
                choice.option((adds(count) - &base).iter().copied().enumerate(), 0.0);
            }
            choice.close(1.0);
            let kinds = (counts.len() + usize::from(base_is_observed)) as f64;
            counts.into_iter().for_each(|count| choice.target += (adds(count) - &base) / kinds);
            choice.recession().map(|direction| choice.indices_in(&direction))
        })
    }

    /// The infinite weights, by number and sign, if they may cut the sample space into pieces that single toggles
    /// cannot pass between. They cannot if any tie may always be deleted, since every network then leads to the
    /// emptiest; nor if any may always be added.
    pub(crate) fn barriers(&self) -> Vec<(usize, f64)> {
        let terms = self.terms.iter().zip(&self.numbers);
        let mut barriers: Vec<(usize, f64)> =
            terms.filter_map(|(term, &number)| Some((number, term.infinite?.into()))).collect();
        barriers.retain(|&(number, _)| self.statistics.trend(number) != Trend::Arcwise);
        let allow = |[if_negative, if_positive]: [Trend; 2]| {
            let wanted = |sign: f64| if sign < 0.0 { if_negative } else { if_positive };
            barriers.iter().all(|&(number, sign)| self.statistics.trend(number) == wanted(sign))
        };
        let [may_delete, may_add] = self.space.always_permits();
        if may_delete && allow([Trend::NeverFalls, Trend::NeverRises])
            || may_add && allow([Trend::NeverRises, Trend::NeverFalls])
        {
            barriers.clear();
        }
        barriers
    }
}
