//! The types of excursion that a constraint calls for: where each draws partners, and where it should spend its time.

use std::sync::Arc;

use hashbrown::HashMap;

use crate::graph::{Graph, IN, Kind, Lists, MISSING, OUT, Tie, prefetch};
use crate::model::{Fix, Model};
use crate::terms::Stratum;

/// The class of the closed states.
pub(super) const CLOSED: usize = 0;
/// With a smaller share of the arcs returned, mutual pairs are no obstacle.
const LEAST_MUTUAL: f64 = 0.1;
/// Where classes part, in a node's degree in the other direction over its degree in the one that moves. Under
/// reciprocity an arc is worth far more to a node that has an arc to return, and most if the two degrees are equal.
/// With one weight for all, the worm would seldom visit the nodes to which it is worth least.
const BALANCES: [f64; 7] = [0.1, 0.6, 0.8, 1.0, 1f64.next_up(), 1.25, 2.0];
/// The share of steps at closed states, when the anchor must be found again.
const CLOSED_SHARE: f64 = 0.05;
/// Steps in search of a partner, for each in search of a tie to give up. The ties that last longest are the ones
/// that are hard to find, and they are given up as often as they are found.
const SHORT_TIME: f64 = 1.5;

/// An [exchange](super::exchange) needs only a share and aims. The rest is for a [worm](super::worm), which moves
/// the end j of a tie. The other end, t, keeps its degree in any case.
pub(super) struct MoveType {
    /// Of the chain's steps.
    pub share: f64,
    /// For each class of state, the share of those steps that it should get.
    pub aims: Vec<f64>,
    pub kind: Kind,
    /// The direction of t's ties.
    pub direction: u32,
    /// Whether partners keep their degrees too.
    pub partners_are_fixed: bool,
    /// Whether mutual pairs are moved whole, and nothing else.
    pub moves_pairs: bool,
    /// The first can reach every free dyad.
    pub proposals: Vec<PartnerProposal>,
    /// About the size of its urn, by which odds are scaled so that weights start near their goal.
    pub stubs: f64,
    /// For each node, the classes of the states that are short at it, and that have a surplus at it.
    classes: Vec<[u16; 2]>,
}

/// One way to draw a partner for node t.
pub(super) enum PartnerProposal {
    /// From t's own group, in proportion to the nodes' weights. With no `codes`, all are one group.
    Group { codes: Arc<[u32]>, urns: Lists },
    /// From the partners that a covariate singles out for t.
    Listed(Lists),
    /// A node that is tied to t in the other direction only.
    Reciprocal,
    /// A neighbour of a neighbour, whatever the directions.
    TwoSteps,
}

impl MoveType {
    /// The first can reach every network by itself.
    pub fn all(model: &Model, fix: Fix) -> Vec<Self> {
        let blank = |share, moves_pairs| Self {
            share,
            // An exchange gives its two sizes equal time.
            aims: vec![0.5; 2],
            kind: model.network.kind,
            direction: if fix == Fix::InDegrees { IN } else { OUT },
            partners_are_fixed: fix == Fix::Degrees,
            moves_pairs,
            proposals: vec![],
            stubs: model.network.nodes.into(),
            classes: vec![],
        };
        if fix == Fix::Ties {
            return vec![blank(1.0, false)];
        }
        let worm = |share, moves_pairs, movable| {
            blank(share, moves_pairs).with_aims(model, movable).with_proposals(model)
        };
        let free: Vec<Tie> = model.free_observed_ties().collect();
        let mut returned = vec![];
        if fix == Fix::Degrees && model.network.kind.is_directed() && model.statistics.has_mutual_terms() {
            returned.extend(free.iter().filter(|&&[from, to]| free.binary_search(&[to, from]).is_ok()));
        }
        // Single arcs keep half the steps, since they alone can change the number of pairs.
        match (returned.len() as f64 / free.len().max(1) as f64).min(0.5) {
            ..LEAST_MUTUAL => vec![worm(1.0, false, &free)],
            share => vec![worm(1.0 - share, false, &free), worm(share, true, &returned)],
        }
    }

    /// Classes go by the doubling of a node's observed degree and by its [balance](BALANCES). Each gets time in
    /// proportion to its part in `movable`, the observed ties that the worm could move.
    fn with_aims(self, model: &Model, movable: &[Tie]) -> Self {
        let mut degrees = vec![[0u32; 2]; model.network.node_count()];
        for reading in self.readings(&model.network.ties) {
            (0..2).for_each(|end| degrees[reading[end] as usize][end] += 1);
        }
        let mut numbers = HashMap::new();
        let mut class = |degrees: &[u32; 2], end: usize| {
            let [own, other] = [degrees[end].max(1), degrees[1 - end]];
            let balance = BALANCES.partition_point(|&cut| cut <= f64::from(other) / f64::from(own));
            let next = (CLOSED + 1 + numbers.len()) as u16;
            *numbers.entry((end, own.ilog2(), balance)).or_insert(next)
        };
        let classes: Vec<_> = degrees.iter().map(|degrees| [0, 1].map(|end| class(degrees, end))).collect();
        let mut aims = vec![0.0; 1 + numbers.len()];
        for [t, j] in self.readings(movable) {
            aims[usize::from(classes[t as usize][0])] += SHORT_TIME;
            aims[usize::from(classes[j as usize][1])] += f64::from(self.partners_are_fixed);
        }
        let closed = if self.partners_are_fixed { CLOSED_SHARE } else { 0.5 };
        let total = aims.iter().sum::<f64>().max(1.0);
        aims.iter_mut().for_each(|aim| *aim *= (1.0 - closed) / total);
        aims[CLOSED] = closed;
        Self { aims, classes, ..self }
    }

    fn with_proposals(self, model: &Model) -> Self {
        let statistics = &model.statistics;
        // A node with a fixed degree needs that many ties, so it is in the urn that often.
        let urn: Vec<u32> = match self.partners_are_fixed {
            true => self.readings(&model.network.ties).map(|[_, j]| j).collect(),
            false => model.space.pairs.ends()[usize::from(self.direction == OUT)].clone(),
        };
        let by_group = |codes: Arc<[u32]>| {
            let grouped = urn.iter().map(|&j| [group(&codes, j), j]).filter(|&[code, _]| code != MISSING);
            PartnerProposal::Group { urns: Lists::new(grouped), codes }
        };
        let mut proposals = vec![by_group(model.space.blocks[..].into())];
        proposals.extend(statistics.usage.strata.iter().map(|stratum| match stratum {
            Stratum::Groups { codes, .. } => by_group(codes.clone()),
            Stratum::Listed { ties, .. } => PartnerProposal::Listed(Lists::new(self.readings(ties))),
        }));
        if self.kind.is_directed() && statistics.has_mutual_terms() && !self.moves_pairs {
            proposals.push(PartnerProposal::Reciprocal);
        }
        if self.kind.first_mode().is_none() && statistics.rewards_closure() {
            proposals.push(PartnerProposal::TwoSteps);
        }
        Self { proposals, stubs: if self.partners_are_fixed { urn.len() as f64 } else { self.stubs }, ..self }
    }

    #[inline(always)]
    pub fn tie(&self, t: u32, j: u32) -> Tie {
        if self.direction == OUT { self.kind.tie(t, j) } else { self.kind.tie(j, t) }
    }

    /// The ways in which a tie can be read as `[t, j]`: either way round if it is an edge within one mode.
    #[inline(always)]
    pub fn read(&self, [from, to]: Tie, reversed: bool) -> [u32; 2] {
        let reversed = if self.kind == Kind::Undirected { reversed } else { self.direction == IN };
        if reversed { [to, from] } else { [from, to] }
    }

    /// Every reading of every tie.
    fn readings(&self, ties: &[Tie]) -> impl Iterator<Item = [u32; 2]> {
        let ways = if self.kind == Kind::Undirected { 2 } else { 1 };
        ties.iter().flat_map(move |&tie| [self.read(tie, false), self.read(tie, true)].into_iter().take(ways))
    }

    /// Starts to load what a step at this node reads first: its row, its classes and its groups.
    #[inline(always)]
    pub fn prefetch(&self, graph: &Graph, node: u32) {
        graph.prefetch_row(node);
        prefetch(self.classes.as_ptr().wrapping_add(node as usize));
        for proposal in &self.proposals {
            if let PartnerProposal::Group { codes, .. } = proposal {
                codes.get(node as usize).into_iter().for_each(|code| prefetch(code));
            }
        }
    }

    #[inline(always)]
    pub fn short_class(&self, t: u32) -> usize {
        self.classes[t as usize][0].into()
    }

    #[inline(always)]
    pub fn surplus_class(&self, j: u32) -> usize {
        self.classes[j as usize][1].into()
    }
}

#[inline(always)]
pub(super) fn group(codes: &[u32], node: u32) -> u32 {
    codes.get(node as usize).copied().unwrap_or(0)
}
