//! Excursions that keep degrees: a worm, which carries one misplaced end of a tie through the network.
//!
//! Read t as a sender and j as a receiver. One receiver h, the *anchor*, lacks a tie while the worm is open.
//!
//! | state | differs from the observed degrees by | weight, times exp(θ·g) | proposes |
//! |---|---|---|---|
//! | closed | nothing | the number of ties | to delete a random tie t → h |
//! | short at t | t and h have a tie too few | A(t) | to add t → j, with chance q(j) |
//! | surplus at j | j has one too many; h one too few | (d(j) + 1) · d(j) · S(j) | to delete a random t → j |
//!
//! Adding t → j closes the worm if j is h, and else leaves a surplus at j. Its log ratio is θ·Δ − ln(odds),
//! where the odds are q(j)·A(t) when it closes, and that over d(j)·S(j) when not. A and S have a value for
//! each [class of node](super::move_type). If only the senders' degrees are fixed, every addition closes the worm.
//!
//! The chance q(j) mixes several ways to draw j, and sums over all that could have given it. A draw that finds
//! nobody is a rejected proposal.
//!
//! The difference of two networks with the same degrees is made of alternating closed trails, and the
//! worm can follow any of those. So it reaches every network, even where swaps of two ties do not.
//!
//! Under strong reciprocity an arc that is taken from a mutual pair is soon put back, so pairs outlast all else. A
//! second kind of worm moves them whole, as if they were the edges of an undirected network. Each arc is judged in
//! turn, with half the move's log ratio, and the first is taken back if the second is rejected.

use super::Excursion;
use super::move_type::{CLOSED, MoveType, PartnerProposal, group};
use super::tuning::Tuning;
use crate::family::scaled;
use crate::graph::{BOTH, Graph, Tie, node_of, reversed};
use crate::model::{Model, SampleSpace};
use crate::sampler::proposal::{Odds, Proposal};
use crate::sampler::variates::Variates;
use crate::terms::Toggle;

/// The share of additions that go to the anchor. More would make excursions little better than swaps.
const TO_ANCHOR: f64 = 0.05;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Closed,
    Short(u32),
    Surplus(u32),
}

pub(super) struct Worm<'a> {
    move_type: &'a MoveType,
    tuning: &'a mut Tuning,
    space: &'a SampleSpace,
    fixed_ties: usize,
    to_anchor: f64,
    /// What returning an arc multiplies its odds by, roughly, if pairs are moved.
    pub reciprocity: f64,
    state: State,
    class: usize,
    anchor: u32,
    /// The tie that is proposed, as `[t, j]`, and which proposal drew it; and the j that was last given up.
    proposed: [u32; 2],
    source: Option<usize>,
    left: u32,
    /// Chooses the tie that j is next asked to give up.
    next_word: u64,
}

impl<'a> Worm<'a> {
    pub fn new(model: &'a Model, move_type: &'a MoveType, tuning: &'a mut Tuning) -> Self {
        Self {
            move_type,
            tuning,
            space: &model.space,
            fixed_ties: model.fixed_ties,
            to_anchor: if move_type.partners_are_fixed { TO_ANCHOR } else { 0.0 },
            reciprocity: 1.0,
            state: State::Closed,
            class: CLOSED,
            anchor: 0,
            proposed: [0; 2],
            source: None,
            left: 0,
            next_word: 0,
        }
    }

    /// A worm that closes at every other chance, for trying short excursions.
    pub fn hurried(self) -> Self {
        Self { to_anchor: if self.to_anchor > 0.0 { 0.5 } else { 0.0 }, ..self }
    }

    /// The number of ties, or of pairs, that j could give up.
    #[inline(always)]
    fn movable(&self, graph: &Graph, j: u32) -> u32 {
        let (move_type, row) = (self.move_type, graph.row(j));
        if move_type.moves_pairs {
            row.out_degree + row.in_degree - row.len() as u32
        } else {
            row.degree(reversed(move_type.direction))
        }
    }

    /// If pairs are moved, whether the tie's reverse is free, and present or absent as wanted.
    #[inline(always)]
    fn reverse_suits(&self, graph: &Graph, [from, to]: Tie, is_present: bool) -> bool {
        !self.move_type.moves_pairs || self.space.is_free([to, from]) && graph.has(to, from) == is_present
    }

    /// Of the tie in this slot. A pair is added tie first, and so deleted reverse first: `slot` is then the reverse's.
    #[inline(always)]
    fn deletion(&self, graph: &Graph, [from, to]: Tie, slot: Option<usize>) -> Option<Toggle> {
        let tie = if self.move_type.moves_pairs { [to, from] } else { [from, to] };
        let may = self.space.is_free([from, to]) && self.reverse_suits(graph, [from, to], true);
        may.then_some(Toggle { tie, slot })
    }

    #[inline(always)]
    fn closes_at(&self, j: u32) -> bool {
        j == self.anchor || !self.move_type.partners_are_fixed
    }

    /// Starts to load the neighbour that j would be asked to give up next. A new tie may shift it by one.
    #[inline(always)]
    fn look_ahead(&mut self, graph: &Graph, j: u32, variates: &mut Variates) {
        self.next_word = variates.word();
        if graph.outgrows_cache() {
            let entries = graph.row(j).entries();
            let position = scaled(self.next_word, entries.len() + 1);
            for entry in [position.wrapping_sub(1), position].into_iter().filter_map(|at| entries.get(at)) {
                self.move_type.prefetch(graph, node_of(*entry));
            }
        }
    }

    #[inline(always)]
    fn partner(&mut self, graph: &Graph, t: u32, variates: &mut Variates) -> Option<u32> {
        let (move_type, to_anchor) = (self.move_type, self.to_anchor);
        let mut rest = (variates.word() >> 11) as f64 / (1u64 << 53) as f64 - to_anchor;
        if rest < 0.0 {
            self.source = None;
            return Some(self.anchor);
        }
        let passed = self.tuning.shares[..move_type.proposals.len() - 1].iter().map(|share| {
            rest -= share * (1.0 - to_anchor);
            usize::from(rest >= 0.0)
        });
        let source = *self.source.insert(passed.sum());
        let mut pick = |list: &[u32]| list.get(variates.below(list.len())).copied();
        match &move_type.proposals[source] {
            PartnerProposal::Group { codes, urns } => {
                let own = group(codes, t);
                self.tuning.waiting[source].draw((own as usize, urns.get(own)), move_type, graph, variates)
            }
            PartnerProposal::Listed(partners) => pick(partners.get(t)),
            PartnerProposal::Reciprocal => {
                let exists = graph.row(t).len() > graph.row(t).degree(move_type.direction) as usize;
                let is_unreturned = |entry| entry & move_type.direction == 0;
                exists.then(|| neighbour(graph, t, variates.word(), variates, is_unreturned).0)
            }
            PartnerProposal::TwoSteps => {
                let middle = node_of(pick(graph.row(t).entries())?);
                graph.row(middle).other_neighbour(t, |bound| variates.below(bound))
            }
        }
    }

    /// The chance that those proposals give j, and what a common neighbour with no third neighbour would add to it.
    /// It is counted as if the move's arcs were absent. `is_present` says whether the graph has the one from t to j.
    #[inline(always)]
    fn chance(&self, graph: &Graph, is_present: bool, reciprocates: bool) -> [f64; 2] {
        let (move_type, [t, j], present) = (self.move_type, self.proposed, u32::from(is_present));
        let is_neighbour = is_present && (move_type.moves_pairs || !reciprocates);
        let neighbours = graph.row(t).len() as u32 - u32::from(is_neighbour);
        let unreciprocated = neighbours - (graph.row(t).degree(move_type.direction) - present);
        let degree =
            graph.row(j).degree(reversed(move_type.direction)) - present + u32::from(j == self.anchor);
        let times_in_urn = if move_type.partners_are_fixed { f64::from(degree) } else { 1.0 };
        let [mut direct, mut per_path] = [0.0; 2];
        for (proposal, share) in move_type.proposals.iter().zip(&self.tuning.shares) {
            match proposal {
                PartnerProposal::Group { codes, urns } => {
                    let [own, other] = [t, j].map(|node| group(codes, node));
                    let size = if own == other { urns.get(own).len() } else { 0 };
                    direct += share * if size > 0 { times_in_urn / size as f64 } else { 0.0 };
                }
                PartnerProposal::Listed(partners) if partners.contains([t, j]) => {
                    direct += share * (partners.get(t).len() as f64).recip()
                }
                PartnerProposal::Reciprocal if reciprocates => {
                    direct += share * f64::from(unreciprocated).recip()
                }
                PartnerProposal::TwoSteps => per_path += share * f64::from(neighbours.max(1)).recip(),
                _ => {}
            }
        }
        [direct, per_path]
    }
}

impl Proposal for Worm<'_> {
    #[inline(always)]
    fn propose(&mut self, graph: &Graph, variates: &mut Variates) -> Option<Toggle> {
        let move_type = self.move_type;
        self.tuning.visits[self.class] += 1;
        match self.state {
            State::Closed => {
                let slot = variates.slot(graph, self.fixed_ties, graph.ties().len() - self.fixed_ties);
                let &tie = graph.ties().get(slot)?;
                self.proposed = move_type.read(tie, variates.word() & 1 == 1);
                self.anchor = self.proposed[1];
                if move_type.moves_pairs {
                    self.deletion(graph, tie, graph.slot(tie[1], tie[0]))
                } else {
                    Some(Toggle { tie, slot: Some(slot) })
                }
            }
            State::Short(t) => {
                let j = self.partner(graph, t, variates)?;
                if graph.outgrows_cache() {
                    graph.prefetch_for_toggle(j);
                }
                self.look_ahead(graph, j, variates);
                let tie = move_type.tie(t, j);
                // A node of degree 0 is in no urn, but may be a neighbour in the other direction.
                let has_room = self.closes_at(j) || self.movable(graph, j) > 0;
                self.proposed = [t, j];
                let may = has_room && self.space.is_free(tie) && !graph.has(tie[0], tie[1]);
                (may && self.reverse_suits(graph, tie, false)).then_some(Toggle { tie, slot: None })
            }
            State::Surplus(j) => {
                let directions = if move_type.moves_pairs { BOTH } else { reversed(move_type.direction) };
                let (t, position) =
                    neighbour(graph, j, self.next_word, variates, |entry| entry & directions == directions);
                let direction = if move_type.moves_pairs { move_type.direction } else { directions };
                let slot = graph.row(j).slot_at(position, direction) as usize;
                if graph.outgrows_cache() {
                    graph.prefetch_slot(slot);
                    graph.prefetch_for_toggle(t);
                }
                self.look_ahead(graph, j, variates);
                self.proposed = [t, j];
                self.deletion(graph, move_type.tie(t, j), Some(slot))
            }
        }
    }

    #[inline(always)]
    fn odds(&self, graph: &Graph, toggle: Toggle) -> Odds {
        let (move_type, to_anchor, [t, j]) = (self.move_type, self.to_anchor, self.proposed);
        let reciprocates = move_type.kind.is_directed() && graph.has(toggle.tie[1], toggle.tie[0]);
        let (is_deleting, has_other_arc) = (toggle.slot.is_some(), move_type.moves_pairs && reciprocates);
        let [direct, per_path] = self.chance(graph, is_deleting || has_other_arc, reciprocates);
        let weights = &self.tuning.weights;
        let short = weights[self.move_type.short_class(t)];
        let (scale, to_anchor_here) = match self.closes_at(j) {
            true if move_type.partners_are_fixed => (short / to_anchor, to_anchor),
            true => (short * move_type.stubs, 0.0),
            false => {
                let is_whole = is_deleting && (!move_type.moves_pairs || reciprocates);
                let movable = f64::from(self.movable(graph, j) - u32::from(is_whole));
                (short * move_type.stubs / (movable * weights[move_type.surplus_class(j)]), 0.0)
            }
        };
        let scale = if has_other_arc { scale * self.reciprocity.powi(2) } else { scale };
        Odds {
            direct: scale * (to_anchor_here + (1.0 - to_anchor) * direct),
            per_path: scale * (1.0 - to_anchor) * per_path,
            counts_arcs: false,
            is_shared: move_type.moves_pairs,
        }
    }

    #[inline(always)]
    fn accept(&mut self, toggle: Toggle) {
        let [t, j] = self.proposed;
        if toggle.slot.is_some() {
            self.left = j;
            (self.state, self.class) = (State::Short(t), self.move_type.short_class(t));
            return;
        }
        // Taking a deletion back brings nothing new.
        if let Some(source) = self.source.filter(|_| j != self.left) {
            self.tuning.successes[source] += 1;
        }
        if self.closes_at(j) {
            return self.abandon();
        }
        (self.state, self.class) = (State::Surplus(j), self.move_type.surplus_class(j));
    }
}

impl Excursion for Worm<'_> {
    #[inline(always)]
    fn sequel(&self, graph: &Graph, Toggle { tie: [from, to], slot }: Toggle) -> Option<Toggle> {
        let reverse = || Toggle { tie: [to, from], slot: slot.and_then(|_| graph.slot(to, from)) };
        self.move_type.moves_pairs.then(reverse)
    }

    #[inline(always)]
    fn is_closed(&self) -> bool {
        self.state == State::Closed
    }

    #[inline(always)]
    fn abandon(&mut self) {
        (self.state, self.class) = (State::Closed, CLOSED);
    }
}

/// A uniform draw among the node's neighbours whose entries pass, with its position in the row. One must pass.
/// The first try is by the random `word`.
#[inline(always)]
fn neighbour(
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
