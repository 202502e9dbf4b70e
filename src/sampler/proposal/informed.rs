//! Tie/no-tie within one fold, informed by the [likely dyads](crate::sampler::likely).
//!
//! Ties wait for their deletion in turn, as in a [`Scan`]. For each deletion that is tried, each way of finding a
//! tie to add is tried at its own rate, and the Hastings ratio sums those rates over the ways that could find it.
//!
//! Most random pairs are of another fold. Whether one is does not depend on the network, so it is passed over and
//! the way is drawn again. That changes the chances of all moves by one factor, which cancels.

use rand::Rng;

use super::mixture::steady;
use super::{Graph, Odds, Proposal, Scan, Toggle, Variates, addition};
use crate::family::scaled;
use crate::graph::{BOTH, IN, OUT, Shared, Tie, node_of};
use crate::model::Model;
use crate::sampler::likely::LikelyDyads;
use crate::sampler::variates::Move;

/// Free dyads drawn for each deletion: random pairs, pairs that a term singles out, and likely ones. The likely ones
/// would be enough to replace each tie in one turn, if their odds had stayed as they were.
const RANDOM: f64 = 2.0;
const SINGLED_OUT: f64 = 1.0;
const LIKELY: f64 = 2.0;
/// The table knows nothing of ties that the chain has added. So free arcs are returned, and two-paths that begin with
/// one are closed; most of those end in another fold, which is soon seen.
const RETURNING: f64 = 0.5;
const CLOSING: f64 = 2.0;

pub(in crate::sampler) struct Informed<'a> {
    model: &'a Model,
    likely: &'a LikelyDyads,
    pub scan: Scan,
    /// Of the draws of each way, in the order above.
    rates: [f64; 5],
    /// A random word up to each of these takes that way, and a greater one deletes.
    cuts: [u64; 5],
}

impl<'a> Informed<'a> {
    /// Proposals that try half the ties, as a sweep of tie/no-tie does, for each tie.
    pub const SWEEP_PER_TIE: f64 = (1.0 + RANDOM + SINGLED_OUT + LIKELY + RETURNING + CLOSING) / 2.0;

    pub fn new(model: &'a Model, likely: &'a LikelyDyads, scan: Scan) -> Self {
        let (statistics, folds) = (&model.statistics, model.space.folds() as f64);
        let closes = model.space.kind.first_mode().is_none() && statistics.rewards_closure();
        let rates = [
            RANDOM * folds,
            SINGLED_OUT * folds * f64::from(!statistics.usage.strata.is_empty()),
            LIKELY * f64::from(!likely.is_empty()),
            RETURNING * f64::from(statistics.has_mutual_terms()),
            CLOSING * f64::from(closes),
        ];
        let total = 1.0 + rates.iter().sum::<f64>();
        let cuts =
            [1, 2, 3, 4, 5].map(|ways| (rates[..ways].iter().sum::<f64>() / total * u64::MAX as f64) as u64);
        Self { model, likely, scan, rates, cuts }
    }

    /// The odds below which random pairs replace a dyad's tie in one turn.
    pub fn odds_of_random_pairs(model: &Model) -> f64 {
        RANDOM * (model.space.folds() * model.free_ties().max(1)) as f64 / model.capacity()
    }

    /// As much of a move as does not depend on the network.
    #[inline(always)]
    fn draw(&self, variates: &mut Variates) -> Move {
        let (space, strata) = (&self.model.space, &self.model.statistics.usage.strata);
        loop {
            let way = variates.word();
            let generator = variates.generator();
            let [from, to] = match self.cuts.iter().position(|&cut| way < cut) {
                Some(0) => space.random_pair(generator),
                Some(1) => {
                    let mut below = |bound| scaled(generator.next_u64(), bound);
                    strata[below(strata.len())].draw(below)
                }
                Some(2) => {
                    return Move::AddLikely(self.likely.draw([generator.next_u64(), generator.next_u64()]));
                }
                Some(3) => return Move::Return,
                Some(_) => return Move::Close,
                None => return Move::Delete,
            };
            if space.is_free(space.kind.tie(from, to)) {
                return Move::Add(space.kind.tie(from, to));
            }
        }
    }

    #[inline(always)]
    fn dyad(&self, of: Move) -> Option<Tie> {
        match of {
            Move::Add(tie) => Some(tie),
            Move::AddLikely(number) => self.likely.get(number),
            _ => None,
        }
    }

    /// How many free ties join a node to the neighbour that has this entry in its row.
    #[inline(always)]
    fn free_ties(&self, node: u32, entry: u32) -> u32 {
        let (space, other) = (&self.model.space, node_of(entry));
        let arc = |direction, tie: Tie| u32::from(entry & direction != 0 && space.is_free(tie));
        match space.kind.is_directed() {
            true if space.is_in_fold([node, other]) => arc(OUT, [node, other]) + arc(IN, [other, node]),
            true => 0,
            false => arc(BOTH, space.kind.tie(node, other)),
        }
    }
}

impl Proposal for Informed<'_> {
    #[inline(always)]
    fn propose(&mut self, graph: &Graph, variates: &mut Variates) -> Option<Toggle> {
        let (first, slots) = (self.model.fixed_ties, steady(self.scan.queue.len()));
        let [now, soon, later] = variates.next_moves(
            #[inline(always)]
            |variates| self.draw(variates),
        );
        if graph.outgrows_cache() {
            if let Some(tie) = self.dyad(later) {
                tie.into_iter().for_each(|node| graph.prefetch_row(node));
                self.likely.prefetch(tie);
            }
            self.dyad(soon).into_iter().flatten().for_each(|node| graph.prefetch_for_toggle(node));
        }
        let pair = match now {
            Move::Delete => {
                self.scan.stir(variates);
                self.scan.queue.get(1).into_iter().for_each(|&next| self.likely.prefetch(next));
                return self.scan.next_deletion(graph);
            }
            Move::Add(_) | Move::AddLikely(_) => self.dyad(now)?,
            Move::Return => {
                graph.ties().get(variates.slot(graph, first, slots)).map(|&[from, to]| [to, from])?
            }
            Move::Close => {
                let [start, end] = variates.two_path(graph, first, slots)?;
                if variates.word() & 1 == 1 { [start, end] } else { [end, start] }
            }
        };
        addition(graph, &self.model.space, pair)
    }

    #[inline(always)]
    fn odds(&self, graph: &Graph, toggle @ Toggle { tie: tie @ [from, to], .. }: Toggle) -> Odds {
        let (space, strata) = (&self.model.space, &self.model.statistics.usage.strata);
        let [random, singled_out, likely, returning, closing] = self.rates;
        let without = self.scan.queue.len() - toggle.present() as usize;
        let (with, slots) = ((without + 1) as f64, steady(without) as f64);
        let is_return = returning > 0.0 && from != to && graph.has(to, from) && space.is_free([to, from]);
        let of_strata = strata.iter().map(|set| set.probability(space.kind, tie) / strata.len() as f64);
        let rate = random * space.uniform_probability(tie)
            + singled_out * of_strata.sum::<f64>()
            + likely * self.likely.probability(tie)
            + returning * f64::from(is_return) / slots;
        // A walk takes a slot by either end. An arc could be four slots' or an edge two's, and is turned at random.
        Odds {
            direct: rate * with,
            per_path: closing * with / (2.0 * slots),
            counts_arcs: true,
            is_shared: false,
        }
    }

    #[inline(always)]
    fn odds_given(&self, odds: Odds, graph: &Graph, Toggle { tie, .. }: Toggle, shared: &[Shared]) -> f64 {
        let mut paths = 0.0;
        for entries in shared.iter().filter(|_| odds.per_path > 0.0) {
            let starts = self.free_ties(tie[0], entries[0]) + self.free_ties(tie[1], entries[1]);
            if starts > 0 {
                paths += f64::from(starts) / (graph.row(node_of(entries[0])).len() - 1) as f64;
            }
        }
        odds.direct + odds.per_path * if self.model.space.kind.is_directed() { paths / 2.0 } else { paths }
    }

    #[inline(always)]
    fn accept(&mut self, toggle: Toggle) {
        self.scan.accept(toggle);
    }
}
