//! Sums over pairs of nodes, tied or not, of a function of the pair's number of partners.

use super::curve::Curve;
use super::toggle::Toggle;
use crate::graph::{Graph, Nearby, OUT, Shape, reversed};

type PairValue = Box<dyn Fn(u32, u32) -> f64 + Send + Sync>;

/// Which pairs are summed over.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Pairs {
    /// Ordered pairs, joined by directed two-paths.
    Ordered,
    /// Unordered pairs with a shared sender or a shared receiver.
    Sharing(Shape),
    /// Unordered pairs in an undirected network.
    Unordered,
    FirstMode,
    SecondMode,
}

pub(crate) struct Paths {
    pairs: Pairs,
    pub(super) curve: Curve,
    /// Multiplies each pair's value. Symmetric.
    weight: Option<PairValue>,
    /// For each end of a tie that gains partners: the shape that has that end first.
    sides: Vec<Shape>,
}

impl Paths {
    pub fn new(pairs: Pairs, curve: Curve, weight: Option<PairValue>) -> Self {
        let sides = match pairs {
            Pairs::Ordered | Pairs::Unordered => vec![Shape::PATH, Shape::PATH.mirrored()],
            Pairs::Sharing(shape) => vec![shape],
            Pairs::FirstMode => vec![Shape::PATH],
            Pairs::SecondMode => vec![Shape::PATH.mirrored()],
        };
        Self { pairs, curve, weight, sides }
    }

    /// The end of the tie that gains partners, and the end that is the partner.
    #[inline(always)]
    fn ends(side: Shape, toggle: Toggle) -> (u32, u32) {
        let [from, to] = toggle.tie;
        if side.first == OUT { (from, to) } else { (to, from) }
    }

    #[inline(always)]
    pub fn change(&self, graph: &Graph, toggle: Toggle, nearby: &mut Nearby) -> f64 {
        let (mut change, first_step) = (0.0, self.curve.step(0));
        for &side in self.sides.iter().filter(|_| toggle.tie[0] != toggle.tie[1]) {
            let (x, partner) = Self::ends(side, toggle);
            if self.weight.is_some() || self.curve.is_linear() {
                change += self.weighted_change(graph, side, [x, partner], toggle.present());
                continue;
            }
            let (mut visited, mut steps) = (0, 0.0);
            let pairs =
                graph.for_each_pair_through(side, [x, partner], toggle.present(), nearby, |_, count| {
                    visited += 1;
                    steps += self.curve.step(count);
                });
            change += steps + f64::from(pairs - visited) * first_step;
        }
        change
    }

    /// One side's change, pair by pair.
    fn weighted_change(&self, graph: &Graph, side: Shape, [x, partner]: [u32; 2], present: u32) -> f64 {
        let gain = |y: u32| {
            let weight = self.weight.as_ref().map_or(1.0, |weight| weight(x, y));
            let counts = weight != 0.0 && !self.curve.is_linear();
            weight * self.curve.step(if counts { graph.count_partners(side, x, y) - present } else { 0 })
        };
        graph.row(partner).neighbours(reversed(side.second)).filter(|&y| y != x).map(gain).sum()
    }

    /// Bounds on the change, from degrees alone.
    #[inline(always)]
    pub fn change_range(&self, graph: &Graph, toggle: Toggle) -> [f64; 2] {
        if self.weight.is_some() || toggle.tie[0] == toggle.tie[1] {
            return [f64::MIN, f64::MAX];
        }
        let mut range = [0.0; 2];
        for &side in &self.sides {
            let (x, partner) = Self::ends(side, toggle);
            let most = graph.row(partner).degree(reversed(side.second));
            // The degree may count x itself, and a loop.
            let counts =
                [f64::from(most.saturating_sub(1 + 2 * u32::from(graph.allows_loops()))), f64::from(most)];
            let [least, greatest] = self.curve.step_range(graph.row(x).degree(side.first));
            range[0] += (least * counts[0]).min(least * counts[1]);
            range[1] += (greatest * counts[0]).max(greatest * counts[1]);
        }
        range
    }

    /// Calls `raise(count, pairs)` for the pairs that gain a partner by the tie, with their count before.
    pub fn for_each_raised(
        &self,
        graph: &Graph,
        toggle: Toggle,
        nearby: &mut Nearby,
        mut raise: impl FnMut(u32, u32),
    ) {
        for &side in &self.sides {
            let ((x, partner), mut visited) = (Self::ends(side, toggle), 0);
            let pairs =
                graph.for_each_pair_through(side, [x, partner], toggle.present(), nearby, |_, count| {
                    visited += 1;
                    raise(count, 1);
                });
            raise(0, pairs - visited);
        }
    }

    /// Calls `visit(x, y, partners)` for each pair that has a partner.
    pub fn for_each_pair(&self, graph: &Graph, mut visit: impl FnMut(u32, u32, u32)) {
        let first_mode = graph.kind().first_mode().unwrap_or(0);
        graph.for_each_partnered_pair(self.sides[0], |x, y, partners| {
            let counted = match self.pairs {
                Pairs::Ordered => true,
                Pairs::Sharing(_) | Pairs::Unordered => x < y,
                Pairs::FirstMode => x < y && x < first_mode,
                Pairs::SecondMode => x < y && x >= first_mode,
            };
            if counted {
                visit(x, y, partners);
            }
        });
    }

    pub fn value(&self, graph: &Graph) -> f64 {
        let mut value = 0.0;
        self.for_each_pair(graph, |x, y, partners| {
            value += self.weight.as_ref().map_or(1.0, |weight| weight(x, y)) * self.curve.value(partners);
        });
        value
    }
}
