//! The sample space: the networks that a model ranges over.
//!
//! A dyad is *free* if it can ever change; the others keep their observed state. Among the free ones a
//! toggle is *permitted* if the network after it still meets the constraints that span several dyads.
//! A sampler proposes free toggles and rejects those that are not permitted.

use std::sync::Arc;

use rand::Rng;

use super::constraints::Fix;
use super::folds::Fold;
use super::pairs::Pairs;
use crate::error::{Result, refuse};
use crate::family::{Generator, scaled, stream};
use crate::graph::{BOTH, Graph, IN, Kind, Lists, Nearby, Network, OUT, Tie, Tracking};
use crate::terms::Toggle;

/// A node's least and greatest out-degree, and in-degree, if nothing bounds them.
pub(super) const UNBOUNDED: [[u32; 2]; 2] = [[0, u32::MAX]; 2];

/// Constraints, [resolved](super::limits) against a network.
#[derive(Clone)]
pub(crate) struct SampleSpace {
    pub kind: Kind,
    pub(super) loops: bool,
    /// Every free dyad is among them.
    pub pairs: Pairs,
    pub no_reciprocity: bool,
    /// Left to the sampler: neither `is_free` nor `permits` knows of it.
    pub fix: Option<Fix>,
    /// Each node's wave, counted from 0; empty without that constraint.
    pub(super) waves: Vec<u32>,
    pub(super) last_wave: u32,
    /// Whether each node is of the latest period; empty without that constraint.
    pub(super) latest: Vec<bool>,
    /// The [bounds](UNBOUNDED) of each node under `bd`; without that, one entry for all.
    pub(super) degrees: Vec<[[u32; 2]; 2]>,
    /// Nodes with different codes have no free tie. Empty if all are in one block.
    pub blocks: Vec<u32>,
    pub(super) fixed_mixing: Vec<FixedMixing>,
    /// The dyads that were fixed one by one.
    pub(super) listed: Lists,
    /// Whether any of those three fixes a dyad.
    pub(super) has_fixed_dyads: bool,
    /// If there is one, the dyads of all other folds are fixed too.
    pub(super) fold: Option<Fold>,
    /// The dyads whose state is unknown. A model ranges over them as over any other.
    pub unobserved: Lists,
    /// Whether chains change only those: statnet's `observed`.
    pub keeps_observed: bool,
    /// Whether a move can be barred by the ties that are present.
    pub depends_on_state: bool,
}

/// Some cells of a mixing matrix.
#[derive(Clone)]
pub(super) struct FixedMixing {
    /// A code per node, on which alone `is_fixed` depends.
    pub codes: Vec<u32>,
    pub is_fixed: Arc<dyn Fn(Tie) -> bool + Send + Sync>,
}

impl SampleSpace {
    /// Whether the tie can ever be added or deleted.
    #[inline(always)]
    pub fn is_free(&self, tie: Tie) -> bool {
        self.is_in_fold(tie) && self.spans(tie) && !(self.has_fixed_dyads && self.is_fixed(tie, &self.listed))
    }

    #[inline(always)]
    pub fn is_in_fold(&self, tie: Tie) -> bool {
        self.fold.as_ref().is_none_or(|fold| fold.contains(tie))
    }

    /// One dyad in so many is in the fold.
    pub fn folds(&self) -> usize {
        self.fold.as_ref().map_or(1, |fold| fold.count)
    }

    /// Whether it is free, but for the fold and the dyads that were fixed one by one. It depends only on the ends' [`Self::partitions`].
    pub(super) fn is_free_by_class(&self, tie: Tie) -> bool {
        self.spans(tie) && !self.is_fixed(tie, &Lists::default())
    }

    /// Whether the kind of network, the periods and the waves allow for the tie.
    #[inline(always)]
    fn spans(&self, [from, to]: Tie) -> bool {
        let (i, j) = (from as usize, to as usize);
        (from != to || self.loops)
            && self.kind.first_mode().is_none_or(|first| from < first && first <= to)
            && (self.latest.is_empty() || self.latest[i])
            && (self.waves.is_empty()
                || self.waves[i].max(self.waves[j]) < self.last_wave
                    && self.waves[i].abs_diff(self.waves[j]) <= 1)
    }

    /// Not inlined, so that it adds nothing to the loop of a model that fixes no dyad.
    #[inline(never)]
    fn is_fixed(&self, tie: Tie, listed: &Lists) -> bool {
        self.blocks.get(tie[0] as usize) != self.blocks.get(tie[1] as usize)
            || self.fixed_mixing.iter().any(|mixing| (mixing.is_fixed)(tie))
            || listed.contains(tie)
    }

    /// A code per node for each way in which the constraints tell nodes apart; some are empty.
    pub(super) fn partitions(&self, nodes: u32) -> Vec<Vec<u32>> {
        let modes = (0..nodes).map(|node| u32::from(Some(node) < self.kind.first_mode())).collect();
        let latest = self.latest.iter().map(|&is| u32::from(is)).collect();
        let mixing = self.fixed_mixing.iter().map(|mixing| mixing.codes.clone());
        [modes, self.waves.clone(), latest, self.blocks.clone()].into_iter().chain(mixing).collect()
    }

    /// The name of a constraint that cannot be kept together with `fix`. Moves that keep both might not
    /// reach every network.
    pub(super) fn clash_with(&self, fix: Fix) -> Option<&'static str> {
        // A bound on degrees that are fixed bounds nothing.
        let binds = |end: usize| !fix.ends()[end] && self.degrees[0][end] != UNBOUNDED[end];
        let clashes = [
            ("`loops`", self.loops && fix != Fix::Ties),
            ("`no_reciprocity`", self.no_reciprocity && fix != Fix::Ties),
            ("`waves`", !self.waves.is_empty()),
            ("`bd`", fix != Fix::Degrees && self.degrees.len() > 1),
            ("`max_degree` or `max_out_degree`", binds(0)),
            ("`max_degree` or `max_in_degree`", binds(1)),
        ];
        clashes.into_iter().find(|&(_, clashes)| clashes).map(|(name, _)| name)
    }

    /// Whether an arc can be free while its reverse is fixed, by the classes of its ends.
    pub(super) fn has_one_way_classes(&self) -> bool {
        !self.latest.is_empty() || !self.fixed_mixing.is_empty() && self.kind.is_directed()
    }

    /// Whether toggling a free tie keeps the network within the constraints.
    #[inline]
    pub fn permits(&self, graph: &Graph, toggle: Toggle) -> bool {
        let [from, to] = toggle.tie;
        let returned = || from != to && self.kind.is_directed() && graph.has(to, from);
        let step = if from == to && !self.kind.is_directed() { 2 } else { 1 };
        let mut ends = self.degrees_at(graph, toggle.tie).into_iter();
        if toggle.slot.is_none() {
            return ends.all(|(degree, [_, most])| degree + step <= most)
                && !(self.no_reciprocity && returned());
        }
        if ends.any(|(degree, [least, _])| degree - step < least) {
            return false;
        }
        if self.waves.is_empty() || self.wave(from) == self.wave(to) || returned() {
            return true;
        }
        let outer = if self.wave(from) > self.wave(to) { from } else { to };
        self.recruiters(graph, outer).nth(1).is_some()
    }

    /// Whether the constraints permit every deletion of a free tie, and whether every addition.
    pub fn always_permits(&self) -> [bool; 2] {
        let is_unbounded =
            |side: usize| self.degrees.as_flattened().iter().all(|own| own[side] == UNBOUNDED[0][side]);
        [self.waves.is_empty() && is_unbounded(0), !self.no_reciprocity && is_unbounded(1)]
            .map(|may| may && self.fix.is_none())
    }

    /// Whether a graph that differs from the observed one in free dyads alone is in the sample space.
    pub(super) fn holds(&self, network: &Network, graph: &Graph, observed: &Graph) -> bool {
        let keeps = |end: usize, node: u32| {
            // Two-mode ties count in both degrees of both ends.
            self.kind.first_mode().is_some_and(|first| (node < first) != (end == 0))
                || graph.row(node).degree([OUT, IN][end]) == observed.row(node).degree([OUT, IN][end])
        };
        let is_kept = |fix: Fix| {
            graph.ties().len() == observed.ties().len()
                && (0..2).all(|end| !fix.ends()[end] || graph.nodes().all(|node| keeps(end, node)))
        };
        self.fix.is_none_or(is_kept) && self.check(network, graph).is_ok()
    }

    /// The network with random ties added where a node has fewer than `bd` asks for. Beside target statistics the
    /// network is only where the search for them starts.
    pub(super) fn with_least_degrees(&self, network: Network) -> Network {
        if self.degrees.len() == 1 || self.pairs.len() == 0 {
            return network;
        }
        let mut graph = Graph::new(&network, network.ties.clone(), &Tracking::default());
        let (ends, mut generator) = (self.pairs.ends(), stream(0, 0));
        for (node, end) in graph.nodes().flat_map(|node| [(node, 0), (node, 1)]) {
            let (before, after) = ends[1 - end].split_at(scaled(generator.next_u64(), ends[1 - end].len()));
            for &other in after.iter().chain(before) {
                if graph.row(node).degree([OUT, IN][end]) >= self.degree_bounds(node)[end][0] {
                    break;
                }
                let tie = if end == 0 { self.kind.tie(node, other) } else { self.kind.tie(other, node) };
                let is_absent = self.is_free(tie) && !graph.has(tie[0], tie[1]);
                if is_absent && self.permits(&graph, Toggle { tie, slot: None }) {
                    graph.add(tie, &Nearby::default());
                }
            }
        }
        Network { unobserved: network.unobserved.clone(), ..network.with_ties(graph.ties().to_vec()) }
    }

    /// Whether the constraints leave each dyad to itself.
    pub fn keeps_dyads_independent(&self) -> bool {
        self.fix.is_none() && self.waves.is_empty() && self.degrees == [UNBOUNDED]
    }

    #[inline(always)]
    pub(super) fn degree_bounds(&self, node: u32) -> [[u32; 2]; 2] {
        self.degrees[(node as usize).min(self.degrees.len() - 1)]
    }

    /// The sender's out-degree and the receiver's in-degree, each with its bounds.
    #[inline(always)]
    fn degrees_at(&self, graph: &Graph, tie: Tie) -> [(u32, [u32; 2]); 2] {
        [0, 1].map(|end| (graph.row(tie[end]).degree([OUT, IN][end]), self.degree_bounds(tie[end])[end]))
    }

    /// The probability that a random sender and a random receiver give this tie.
    #[inline(always)]
    pub fn uniform_probability(&self, [from, to]: Tie) -> f64 {
        let ways = if self.kind == Kind::Undirected && from != to { 2.0 } else { 1.0 };
        ways / self.pairs.len() as f64
    }

    /// A random sender and a random receiver, of one block.
    #[inline(always)]
    pub fn random_pair(&self, generator: &mut Generator) -> [u32; 2] {
        self.pairs.draw(generator)
    }

    /// The free dyads among so many random pairs, which are the same each time.
    pub(super) fn sample_dyads(&self, pairs: usize) -> impl Iterator<Item = Tie> + '_ {
        let mut generator = stream(0, 0);
        let pairs = (0..pairs).map(move |_| self.random_pair(&mut generator));
        pairs.map(|[from, to]| self.kind.tie(from, to)).filter(|&tie| self.is_free(tie))
    }

    /// Every free dyad, in time proportional to the [capacity](Self::capacity).
    pub fn free_dyads(&self) -> impl Iterator<Item = Tie> + '_ {
        let pairs = (0..self.pairs.len()).map(|number| self.pairs.get(number));
        pairs.filter(|&pair| pair == self.kind.tie(pair[0], pair[1]) && self.is_free(pair))
    }

    /// About how many ties could be present among the free ones.
    pub fn capacity(&self) -> f64 {
        self.uniform_probability([0, 1]).recip()
    }

    fn wave(&self, node: u32) -> u32 {
        self.waves[node as usize]
    }

    /// The node's neighbours in the wave before its own.
    fn recruiters<'a>(&'a self, graph: &'a Graph, node: u32) -> impl Iterator<Item = u32> + 'a {
        graph.row(node).neighbours(BOTH).filter(move |&other| self.wave(other) + 1 == self.wave(node))
    }

    /// Refuses an observed network that breaks the constraints.
    pub(super) fn check(&self, network: &Network, graph: &Graph) -> Result<()> {
        if !self.depends_on_state {
            return Ok(());
        }
        let label = |node| network.label(node);
        for &[from, to] in graph.ties() {
            let tie = || format!("the tie from {} to {}", label(from), label(to));
            if self.no_reciprocity && from != to && graph.has(to, from) {
                refuse!("{} is returned, which the constraint `no_reciprocity` forbids", tie());
            }
            if !self.waves.is_empty() && self.wave(from).abs_diff(self.wave(to)) > 1 {
                refuse!("{} spans more than one wave, which a snowball sample cannot have", tie());
            }
            for (node, (degree, [_, most])) in [from, to].into_iter().zip(self.degrees_at(graph, [from, to]))
            {
                if degree > most && self.degrees.len() == 1 {
                    refuse!(
                        "{} is one of {degree} at node {}, but the maximum degree is {most}",
                        tie(),
                        label(node)
                    );
                }
            }
        }
        let names = if self.kind.is_directed() { ["out-degree", "in-degree"] } else { ["degree"; 2] };
        for node in graph.nodes() {
            for (name, (degree, [least, most])) in names.into_iter().zip(self.degrees_at(graph, [node; 2])) {
                if degree < least || degree > most {
                    let (side, bound) = if degree < least { ("least", least) } else { ("most", most) };
                    let node = label(node);
                    refuse!("node {node} has {name} {degree}, but the constraints ask for at {side} {bound}");
                }
            }
        }
        let unreached = |&node: &u32| self.wave(node) > 0 && self.recruiters(graph, node).next().is_none();
        if let Some(node) = (0..self.waves.len() as u32).find(unreached).map(label) {
            refuse!("node {node} has no tie to the wave before its own, which a snowball sample must have");
        }
        Ok(())
    }
}
