//! Tie/no-tie, and its richer forms.
//!
//! Half the proposals delete a random tie. The other half add one, found in one of four ways: a
//! random pair; a pair that a term singles out; the reverse of an arc; or the ends of a random
//! two-path. The Hastings ratio counts every way in which the tie could have been found.

use super::{Graph, Odds, Proposal, SampleSpace, Toggle, Variates, addition, deletion};
use crate::family::Proposals;
use crate::graph::Nearby;
use crate::model::Model;
use crate::terms::Stratum;

pub(in crate::sampler) struct Mixture<'a> {
    space: &'a SampleSpace,
    strata: &'a [Stratum],
    fixed_ties: usize,
    /// A random word up to each of these adds a random pair, a likely one, and a reversed arc.
    cuts: [u64; 3],
    /// The chance that an addition is of one random pair: an ordinary tie, and a loop.
    uniform: [f64; 2],
    /// The share of additions from each of the strata, and those of the other two ways.
    per_set: f64,
    reverse: f64,
    closing: f64,
}

/// Against 1 for each other way to add a tie, closing a two-path weighs this much times the share of the observed
/// ties that close one; within these limits. Between them the mixing hardly depends on it.
const CLOSING_WEIGHT: f64 = 2.5;
const CLOSING_LIMITS: [f64; 2] = [0.05, 1.5];

/// A count rounded up by at most a 64th. Slots are drawn below this, so that one drawn ahead still
/// means the same tie after a few more have come or gone.
#[inline(always)]
pub(super) fn steady(count: usize) -> usize {
    let low_bits = (1 << ((count | 64).ilog2() - 6)) - 1;
    (count.max(1) + low_bits) & !low_bits
}

impl<'a> Mixture<'a> {
    pub fn new(model: &'a Model, proposals: Proposals) -> Self {
        let statistics = &model.statistics;
        let strata = if proposals == Proposals::Tnt { &[][..] } else { &statistics.usage.strata };
        let closure = proposals == Proposals::Closure;
        // Two-mode networks have no two-path to close, and closing is wasted on a model that ignores it.
        let closes = closure && model.space.kind.first_mode().is_none() && statistics.rewards_closure();
        let returns = closure && statistics.has_mutual_terms();
        let closing = || {
            (CLOSING_WEIGHT * model.tie_sample().closing_share).clamp(CLOSING_LIMITS[0], CLOSING_LIMITS[1])
        };
        let weights =
            [1.0, f64::from(!strata.is_empty()), f64::from(returns), if closes { closing() } else { 0.0 }];
        let total: f64 = weights.iter().sum();
        let [uniform, singled_out, reverse, closing] = weights.map(|weight| weight / total);
        let cut = |ways: usize| (weights[..ways].iter().sum::<f64>() / total * u64::MAX as f64) as u64;
        Self {
            space: &model.space,
            strata,
            fixed_ties: model.fixed_ties,
            cuts: [1, 2, 3].map(cut),
            uniform: [[0, 1], [0, 0]].map(|tie| uniform * model.space.uniform_probability(tie)),
            per_set: singled_out / strata.len().max(1) as f64,
            reverse,
            closing,
        }
    }

    /// The probability that an addition is of this absent tie; `nearby` must be filled for it.
    pub fn chance_of_adding(&self, graph: &Graph, toggle: Toggle, nearby: &Nearby) -> f64 {
        self.odds_among(1, graph, toggle).given(graph, &nearby.shared)
    }

    #[inline(always)]
    pub fn deletion(&self, graph: &Graph, variates: &mut Variates) -> Option<Toggle> {
        let count = steady(graph.ties().len() - self.fixed_ties);
        deletion(graph, variates.slot(graph, self.fixed_ties, count))
    }

    /// The high bits of a random word choose the way.
    #[inline(always)]
    pub fn addition(&self, way: u64, graph: &Graph, variates: &mut Variates) -> Option<Toggle> {
        let pair = if way <= self.cuts[0] {
            variates.pair(graph, self.space)
        } else if way <= self.cuts[1] {
            self.strata[variates.below(self.strata.len())].draw(|bound| variates.below(bound))
        } else if way <= self.cuts[2] {
            let &[from, to] = graph.ties().get(variates.below(steady(graph.ties().len())))?;
            [to, from]
        } else {
            variates.two_path(graph, 0, steady(graph.ties().len()))?
        };
        addition(graph, self.space, pair)
    }

    /// The odds, if the tie is one of so many that a deletion could be proposed for.
    #[inline(always)]
    pub fn odds_among(&self, slots: usize, graph: &Graph, toggle: Toggle) -> Odds {
        let [from, to] = toggle.tie;
        let without = graph.ties().len() - toggle.present() as usize;
        let slots = slots as f64;
        let mut adding = self.uniform[usize::from(from == to)];
        for set in self.strata {
            adding += self.per_set * set.probability(self.space.kind, toggle.tie);
        }
        if self.reverse + self.closing == 0.0 {
            return Odds::direct(adding * slots);
        }
        let through_a_tie = slots / steady(without) as f64;
        let returned = self.reverse > 0.0 && from != to && graph.has(to, from);
        Odds {
            direct: adding * slots + self.reverse * f64::from(returned) * through_a_tie,
            per_path: self.closing / 2.0 * through_a_tie,
            counts_arcs: true,
            is_shared: false,
        }
    }
}

impl Proposal for Mixture<'_> {
    #[inline(always)]
    fn propose(&mut self, graph: &Graph, variates: &mut Variates) -> Option<Toggle> {
        let word = variates.word();
        if word & 1 == 1 { self.deletion(graph, variates) } else { self.addition(word, graph, variates) }
    }

    #[inline(always)]
    fn odds(&self, graph: &Graph, toggle: Toggle) -> Odds {
        let with = graph.ties().len() + 1 - toggle.present() as usize;
        self.odds_among(steady(with - self.fixed_ties), graph, toggle)
    }
}
