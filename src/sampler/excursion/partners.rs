//! Whom a node that lacks a tie proposes to.
//!
//! The chance q(j) of proposing j mixes several ways to draw it, and sums over all that could have given
//! it. A draw that finds nobody is a rejected proposal.

use std::sync::Arc;

use super::waiting::Waiting;
use crate::family::scaled;
use crate::graph::{Graph, IN, Kind, Lists, MISSING, OUT, Tie, node_of};
use crate::model::Model;
use crate::sampler::variates::Variates;
use crate::terms::Stratum;

/// One way to draw a partner for node t.
pub(super) enum Way {
    /// From t's own group, in proportion to the nodes' weights. With no `codes`, all are one group.
    Group { codes: Arc<[u32]>, urns: Lists },
    /// From the partners that a covariate singles out for t.
    Listed(Lists),
    /// A node that is tied to t in the other direction only.
    Reciprocal,
    /// A neighbour of a neighbour, whatever the directions.
    TwoSteps,
}

/// Which end of a tie moves. The other, t, is the one that keeps its degree in any case.
#[derive(Clone, Copy)]
pub(super) struct Ends {
    pub kind: Kind,
    /// The direction of t's ties.
    pub direction: u32,
    /// Whether partners keep their degrees too.
    pub partners_are_fixed: bool,
    /// Whether mutual pairs are moved whole, and nothing else.
    pub moves_pairs: bool,
}

impl Ends {
    #[inline(always)]
    pub fn tie(self, t: u32, j: u32) -> Tie {
        if self.direction == OUT { self.kind.tie(t, j) } else { self.kind.tie(j, t) }
    }

    /// The ways in which a tie can be read as `[t, j]`: either way round if it is an edge within one mode.
    #[inline(always)]
    pub fn read(self, [from, to]: Tie, reversed: bool) -> [u32; 2] {
        let reversed = if self.kind == Kind::Undirected { reversed } else { self.direction == IN };
        if reversed { [to, from] } else { [from, to] }
    }

    /// Every reading of every tie.
    pub fn readings(self, ties: &[Tie]) -> impl Iterator<Item = [u32; 2]> + '_ {
        let ways = if self.kind == Kind::Undirected { 2 } else { 1 };
        ties.iter().flat_map(move |&tie| [self.read(tie, false), self.read(tie, true)].into_iter().take(ways))
    }
}

/// What the chance of a draw depends on, in the network that lacks the tie from t to j.
pub(super) struct Lack {
    pub t: u32,
    pub j: u32,
    /// How often j is in an urn.
    pub weight: f64,
    /// How many neighbours t has, how many of them it could reciprocate, and whether j is one of those.
    pub neighbours: u32,
    pub unreciprocated: u32,
    pub reciprocates: bool,
}

impl Way {
    /// The ways that suit the model. The first can reach every free dyad.
    pub fn all(model: &Model, ends: Ends) -> Vec<Self> {
        let (network, statistics) = (&model.network, &model.statistics);
        // A node with a fixed degree needs that many ties, so it is in the urn that often.
        let stubs: Vec<u32> = if ends.partners_are_fixed {
            ends.readings(&network.ties).map(|[_, j]| j).collect()
        } else {
            model.space.pairs.ends()[usize::from(ends.direction == OUT)].clone()
        };
        let by_group = |codes: &Arc<[u32]>| {
            let grouped = stubs.iter().map(|&j| [group(codes, j), j]).filter(|&[code, _]| code != MISSING);
            Self::Group { codes: codes.clone(), urns: Lists::new(grouped) }
        };
        let mut ways = vec![by_group(&model.space.blocks[..].into())];
        ways.extend(statistics.usage.strata.iter().map(|stratum| match stratum {
            Stratum::Groups { codes, .. } => by_group(codes),
            Stratum::Listed { ties, .. } => Self::Listed(Lists::new(ends.readings(ties))),
        }));
        if ends.kind.is_directed() && statistics.has_mutual_terms() && !ends.moves_pairs {
            ways.push(Self::Reciprocal);
        }
        if ends.kind.first_mode().is_none() && statistics.rewards_closure() {
            ways.push(Self::TwoSteps);
        }
        ways
    }

    #[inline(always)]
    pub fn draw(
        &self,
        graph: &Graph,
        (t, ends): (u32, Ends),
        waiting: &mut Waiting,
        prefetch_node: impl Fn(u32),
        variates: &mut Variates,
    ) -> Option<u32> {
        let mut pick = |list: &[u32]| list.get(variates.below(list.len())).copied();
        match self {
            Self::Group { codes, urns } => {
                let own = group(codes, t);
                waiting.draw((own as usize, urns.get(own)), prefetch_node, graph, variates)
            }
            Self::Listed(partners) => pick(partners.get(t)),
            Self::Reciprocal => {
                let row = graph.row(t);
                let exists = row.len() > row.degree(ends.direction) as usize;
                exists.then(|| {
                    neighbour(graph, t, variates.word(), variates, |entry| entry & ends.direction == 0).0
                })
            }
            Self::TwoSteps => {
                let middle = node_of(pick(graph.row(t).entries())?);
                graph.row(middle).other_neighbour(t, |bound| variates.below(bound))
            }
        }
    }

    /// The chance that [`Way::draw`] gives j, and what a common neighbour with no third neighbour would add to it.
    #[inline(always)]
    pub fn chance(&self, lack: &Lack) -> [f64; 2] {
        match self {
            Self::Group { codes, urns } => {
                let [own, other] = [lack.t, lack.j].map(|node| group(codes, node));
                let size = if own == other { urns.get(own).len() } else { 0 };
                [if size > 0 { lack.weight / size as f64 } else { 0.0 }, 0.0]
            }
            Self::Listed(partners) => {
                let own = partners.get(lack.t);
                [own.binary_search(&lack.j).map_or(0.0, |_| (own.len() as f64).recip()), 0.0]
            }
            Self::Reciprocal if lack.reciprocates => [f64::from(lack.unreciprocated).recip(), 0.0],
            Self::Reciprocal => [0.0; 2],
            Self::TwoSteps => [0.0, f64::from(lack.neighbours.max(1)).recip()],
        }
    }
}

#[inline(always)]
fn group(codes: &[u32], node: u32) -> u32 {
    codes.get(node as usize).copied().unwrap_or(0)
}

/// A uniform draw among the node's neighbours whose entries pass, with its position in the row. One must pass.
/// The first try is by the random `word`.
#[inline(always)]
pub(super) fn neighbour(
    graph: &Graph,
    node: u32,
    mut word: u64,
    variates: &mut Variates,
    passes: impl Fn(u32) -> bool,
) -> (u32, usize) {
    let entries = graph.row(node).entries();
    loop {
        let position = scaled(word, entries.len());
        if passes(entries[position]) {
            return (node_of(entries[position]), position);
        }
        word = variates.word();
    }
}
