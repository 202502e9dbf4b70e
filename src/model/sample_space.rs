//! The sample space: the networks that a model ranges over.
//!
//! A dyad is *free* if it can ever change; the others keep their observed state. Among the free ones a
//! toggle is *permitted* if the network after it still meets the constraints that span several dyads.
//! A sampler proposes free toggles and rejects those that are not permitted.

use std::ops::RangeInclusive;

use rand::Rng;

use super::constraints::{Constraints, Fix};
use super::dyads::{Blocks, DyadSet, FixedDyads};
use super::limits::Limits;
use crate::error::{Result, refuse};
use crate::family::{Generator, scaled, stream};
use crate::graph::{BOTH, Graph, IN, Kind, Nearby, Network, OUT, Tie, Tracking};
use crate::terms::Toggle;

/// The nodes that can be at one end of a free tie.
#[derive(Debug, Clone)]
pub(crate) struct Ends {
    first: u32,
    count: usize,
    /// Empty if the nodes are consecutive.
    listed: Vec<u32>,
}

impl Ends {
    fn new(nodes: Vec<u32>) -> Self {
        let first = nodes.first().copied().unwrap_or(0);
        let consecutive = nodes.iter().zip(first..).all(|(&node, expected)| node == expected);
        Self { first, count: nodes.len(), listed: if consecutive { vec![] } else { nodes } }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> u32 {
        self.listed.get(index).copied().unwrap_or(self.first + index as u32)
    }
}

/// Constraints, resolved against a network.
pub(crate) struct SampleSpace {
    pub kind: Kind,
    loops: bool,
    pub senders: Ends,
    pub receivers: Ends,
    pub no_reciprocity: bool,
    /// Left to the sampler: neither `is_free` nor `permits` knows of it.
    pub fix: Option<Fix>,
    /// Each node's wave, counted from 0; empty without that constraint.
    pub waves: Vec<u32>,
    last_wave: u32,
    /// Whether each node is of the latest period; empty without that constraint.
    pub latest: Vec<bool>,
    /// For out-degree and in-degree.
    most: [u32; 2],
    /// As in [`Limits`].
    degrees: Vec<[RangeInclusive<u32>; 2]>,
    pub(super) fixed_dyads: Option<FixedDyads>,
    /// Where random pairs come from, if not from all senders and receivers.
    blocks: Option<Blocks>,
    /// How many ordered pairs a random one is drawn from.
    pairs: f64,
    /// The dyads whose state is unknown. A model ranges over them as over any other.
    pub unobserved: DyadSet,
    /// Whether chains change only those: statnet's `observed`.
    pub keeps_observed: bool,
    /// Whether a move can be barred by the ties that are present.
    pub depends_on_state: bool,
}

impl SampleSpace {
    pub(super) fn new(network: &Network, constraints: &Constraints, limits: Limits) -> Result<Self> {
        let directed_only = [
            ("no_reciprocity", constraints.no_reciprocity),
            ("periods", constraints.periods.is_some()),
            ("max_out_degree", constraints.max_out_degree.is_some()),
            ("max_in_degree", constraints.max_in_degree.is_some()),
        ];
        if let Some((key, _)) = directed_only.iter().find(|(_, set)| *set && !network.kind.is_directed()) {
            refuse!(
                "the constraint `{key}` is for directed networks, and this one is {}",
                network.kind.name()
            );
        }
        let Limits { fix, fixed_dyads, degrees, keeps_observed } = limits;
        let fix = constraints.fix.map(|own| own.and(fix)).or(fix);
        if network.kind == Kind::Undirected
            && matches!(constraints.fix, Some(Fix::OutDegrees | Fix::InDegrees))
        {
            refuse!("an undirected network has no out-degrees or in-degrees to fix; use --fix degrees");
        }
        let waves = ranks(network, constraints.waves.as_deref(), "wave")?;
        let periods = ranks(network, constraints.periods.as_deref(), "period")?;
        let (last_wave, last_period) =
            (waves.iter().copied().max().unwrap_or(0), periods.iter().copied().max());
        let latest: Vec<bool> = periods.iter().map(|&period| Some(period) == last_period).collect();
        let limit =
            |own: Option<u32>| own.into_iter().chain(constraints.max_degree).min().unwrap_or(u32::MAX);
        let most = [limit(constraints.max_out_degree), limit(constraints.max_in_degree)];

        let inner = |node: &u32| waves.get(*node as usize).is_none_or(|&wave| wave < last_wave);
        let sends = |node: &u32| latest.get(*node as usize).is_none_or(|&latest| latest);
        let first_mode = network.kind.first_mode();
        let senders: Vec<u32> =
            (0..first_mode.unwrap_or(network.nodes)).filter(inner).filter(sends).collect();
        let receivers: Vec<u32> = (first_mode.unwrap_or(0)..network.nodes).filter(inner).collect();
        let blocks = Blocks::new(&fixed_dyads.blocks, &senders, &receivers);
        Ok(Self {
            kind: network.kind,
            loops: network.loops && first_mode.is_none(),
            pairs: blocks
                .as_ref()
                .map_or(senders.len() as f64 * receivers.len() as f64, |blocks| blocks.pairs() as f64),
            blocks,
            senders: Ends::new(senders),
            receivers: Ends::new(receivers),
            no_reciprocity: constraints.no_reciprocity,
            fix,
            depends_on_state: constraints.no_reciprocity
                || !waves.is_empty()
                || most != [u32::MAX; 2]
                || !degrees.is_empty(),
            degrees,
            fixed_dyads: (!fixed_dyads.is_empty()).then_some(fixed_dyads),
            unobserved: DyadSet::new(network.unobserved.clone()),
            keeps_observed,
            waves,
            last_wave,
            latest,
            most,
        })
    }

    /// Whether the tie can ever be added or deleted.
    #[inline(always)]
    pub fn is_free(&self, tie: Tie) -> bool {
        self.spans(tie) && self.fixed_dyads.as_ref().is_none_or(|fixed| !fixed.contains(tie))
    }

    /// The same, but for dyads that were fixed one by one. It depends only on the ends' [`Self::partitions`].
    pub(super) fn is_free_by_class(&self, tie: Tie) -> bool {
        self.spans(tie) && self.fixed_dyads.as_ref().is_none_or(|fixed| !fixed.contains_by_class(tie))
    }

    /// A code per node for each way in which the constraints tell nodes apart; some are empty.
    pub(super) fn partitions(&self, nodes: u32) -> Vec<Vec<u32>> {
        let modes = (0..nodes).map(|node| u32::from(Some(node) < self.kind.first_mode())).collect();
        let mut partitions =
            vec![modes, self.waves.clone(), self.latest.iter().map(|&is| u32::from(is)).collect()];
        partitions.extend(self.fixed_dyads.iter().flat_map(FixedDyads::partitions));
        partitions
    }

    /// Nodes in different blocks have no free tie.
    pub(super) fn block(&self, node: u32) -> u32 {
        self.fixed_dyads.as_ref().and_then(|fixed| fixed.blocks.get(node as usize).copied()).unwrap_or(0)
    }

    /// Each node's [block](Self::block); empty if all are in one.
    pub fn blocks_of_nodes(&self) -> &[u32] {
        self.fixed_dyads.as_ref().map_or(&[], |fixed| &fixed.blocks)
    }

    /// The name of a constraint that cannot be kept together with [`Self::fix`]. Moves that keep both might not
    /// reach every network.
    pub(super) fn clashes_with_fix(&self) -> Option<&'static str> {
        let fix = self.fix?;
        // A bound on degrees that are fixed bounds nothing.
        let varies = fix.ends().map(|is_fixed| !is_fixed);
        let clashes = [
            ("`loops`", self.loops && fix != Fix::Ties),
            ("`no_reciprocity`", self.no_reciprocity && fix != Fix::Ties),
            ("`waves`", !self.waves.is_empty()),
            ("`max_degree` or `max_out_degree`", varies[0] && self.most[0] != u32::MAX),
            ("`max_degree` or `max_in_degree`", varies[1] && self.most[1] != u32::MAX),
            ("`bd`", fix != Fix::Degrees && !self.degrees.is_empty()),
        ];
        clashes.into_iter().find(|&(_, clashes)| clashes).map(|(name, _)| name)
    }

    /// Whether an arc can be free while its reverse is fixed, by the classes of its ends.
    pub(super) fn has_one_way_classes(&self) -> bool {
        let mixing = self.fixed_dyads.as_ref().is_some_and(|fixed| !fixed.mixing.is_empty());
        !self.latest.is_empty() || mixing && self.kind.is_directed()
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

    /// Whether toggling a free tie keeps the network within the constraints.
    #[inline]
    pub fn permits(&self, graph: &Graph, toggle: Toggle) -> bool {
        let [from, to] = toggle.tie;
        let returned = || from != to && self.kind.is_directed() && graph.has(to, from);
        let step = if from == to && !self.kind.is_directed() { 2 } else { 1 };
        let degrees = [graph.row(from).out_degree, graph.row(to).in_degree];
        let bounds = |end: usize| {
            self.degrees.get(toggle.tie[end] as usize).map_or(0..=u32::MAX, |own| own[end].clone())
        };
        if toggle.slot.is_none() {
            let has_room = |end: usize| degrees[end] + step <= self.most[end].min(*bounds(end).end());
            return (0..2).all(has_room) && !(self.no_reciprocity && returned());
        }
        if (0..2).any(|end| degrees[end] - step < *bounds(end).start()) {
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
        let bounds = || self.degrees.iter().flatten();
        let may_delete = self.waves.is_empty() && bounds().all(|bounds| *bounds.start() == 0);
        let is_unbounded = self.most == [u32::MAX; 2] && bounds().all(|bounds| *bounds.end() == u32::MAX);
        [may_delete, is_unbounded && !self.no_reciprocity].map(|may| may && self.fix.is_none())
    }

    /// Whether a graph that differs from the observed one in free dyads alone is in the sample space.
    pub(super) fn holds(&self, network: &Network, graph: &Graph, observed: &Graph) -> bool {
        let keeps = |direction| {
            graph.nodes().all(|v| graph.row(v).degree(direction) == observed.row(v).degree(direction))
        };
        // Two-mode ties count in both degrees of both ends.
        let keeps_side = |end: usize| match self.kind.first_mode() {
            Some(first) => graph
                .nodes()
                .all(|v| (v < first) != (end == 0) || graph.row(v).len() == observed.row(v).len()),
            None => keeps([OUT, IN][end]),
        };
        let is_kept = |fix: Fix| {
            graph.ties().len() == observed.ties().len()
                && (0..2).all(|end| !fix.ends()[end] || keeps_side(end))
        };
        self.fix.is_none_or(is_kept) && (!self.depends_on_state || self.check(network, graph).is_ok())
    }

    /// The network with random ties added where a node has fewer than `bd` asks for. Beside target statistics the
    /// network is only where the search for them starts.
    pub(super) fn with_least_degrees(&self, network: Network) -> Network {
        if self.degrees.is_empty() || self.pairs == 0.0 {
            return network;
        }
        let (mut graph, mut generator) =
            (Graph::new(&network, network.ties.clone(), &Tracking::default()), stream(0, 0));
        for (node, end) in graph.nodes().flat_map(|node| [(node, 0), (node, 1)]) {
            let (others, least) =
                ([&self.receivers, &self.senders][end], *self.degrees[node as usize][end].start());
            let first = scaled(generator.next_u64(), others.len());
            for other in (first..first + others.len()).map(|at| others.get(at % others.len())) {
                if graph.row(node).degree([OUT, IN][end]) >= least {
                    break;
                }
                let tie = if end == 0 { self.kind.tie(node, other) } else { self.kind.tie(other, node) };
                if self.is_free(tie)
                    && !graph.has(tie[0], tie[1])
                    && self.permits(&graph, Toggle { tie, slot: None })
                {
                    graph.add(tie, &Nearby::default());
                }
            }
        }
        Network { unobserved: network.unobserved.clone(), ..network.with_ties(graph.ties().to_vec()) }
    }

    /// Whether the constraints leave each dyad to itself.
    pub fn keeps_dyads_independent(&self) -> bool {
        self.fix.is_none() && self.waves.is_empty() && !self.bounds_degrees()
    }

    /// The node's least and greatest out-degree and in-degree, under all the bounds.
    pub(super) fn degree_bounds(&self, node: u32) -> [[u32; 2]; 2] {
        [0, 1].map(|end| {
            let own = self.degrees.get(node as usize).map_or(0..=u32::MAX, |bounds| bounds[end].clone());
            [*own.start(), self.most[end].min(*own.end())]
        })
    }

    pub fn bounds_degrees(&self) -> bool {
        self.most != [u32::MAX; 2] || !self.degrees.is_empty()
    }

    /// The probability that a random sender and a random receiver give this tie.
    #[inline(always)]
    pub fn uniform_probability(&self, [from, to]: Tie) -> f64 {
        let ways = if self.kind == Kind::Undirected && from != to { 2.0 } else { 1.0 };
        ways / self.pairs
    }

    /// A random sender and a random receiver, of one block.
    #[inline(always)]
    pub fn random_pair(&self, generator: &mut Generator) -> [u32; 2] {
        if let Some(blocks) = &self.blocks {
            return blocks.pair(scaled(generator.next_u64(), blocks.pairs()));
        }
        [&self.senders, &self.receivers].map(|ends| ends.get(scaled(generator.next_u64(), ends.len())))
    }

    /// Every free dyad, in time proportional to the [capacity](Self::capacity).
    pub fn free_dyads(&self) -> impl Iterator<Item = Tie> + '_ {
        let width = self.receivers.len();
        let pair = move |number| match &self.blocks {
            Some(blocks) => blocks.pair(number),
            None => [self.senders.get(number / width), self.receivers.get(number % width)],
        };
        (0..self.pairs as usize)
            .map(pair)
            .filter(|&pair| pair == self.kind.tie(pair[0], pair[1]) && self.is_free(pair))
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
    pub fn check(&self, network: &Network, graph: &Graph) -> Result<()> {
        for &[from, to] in graph.ties() {
            let tie = || format!("the tie from {} to {}", network.label(from), network.label(to));
            if self.no_reciprocity && from != to && graph.has(to, from) {
                refuse!("{} is returned, which the constraint `no_reciprocity` forbids", tie());
            }
            if !self.waves.is_empty() && self.wave(from).abs_diff(self.wave(to)) > 1 {
                refuse!("{} spans more than one wave, which a snowball sample cannot have", tie());
            }
            let degrees = [(from, graph.row(from).out_degree), (to, graph.row(to).in_degree)];
            for ((node, degree), most) in degrees.into_iter().zip(self.most) {
                if degree > most {
                    refuse!(
                        "{} is one of {degree} at node {}, but the maximum degree is {most}",
                        tie(),
                        network.label(node)
                    );
                }
            }
        }
        for (node, bounds) in (0..).zip(&self.degrees) {
            let degrees = [graph.row(node).out_degree, graph.row(node).in_degree];
            let names = if self.kind.is_directed() { ["out-degree", "in-degree"] } else { ["degree"; 2] };
            if let Some(end) = (0..2).find(|&end| !bounds[end].contains(&degrees[end])) {
                let (side, bound) = match degrees[end] < *bounds[end].start() {
                    true => ("least", bounds[end].start()),
                    false => ("most", bounds[end].end()),
                };
                refuse!(
                    "node {} has {} {}, but the constraint `bd` asks for at {side} {bound}",
                    network.label(node),
                    names[end],
                    degrees[end]
                );
            }
        }
        let unreached = |&node: &u32| self.wave(node) > 0 && self.recruiters(graph, node).next().is_none();
        if let Some(node) = (0..self.waves.len() as u32).find(unreached) {
            refuse!(
                "node {} has no tie to the wave before its own, which a snowball sample must have",
                network.label(node)
            );
        }
        Ok(())
    }
}

/// Each node's rank among the column's distinct numbers; empty without a column.
fn ranks(network: &Network, column: Option<&str>, what: &str) -> Result<Vec<u32>> {
    let Some(name) = column else { return Ok(vec![]) };
    let numbers = network.column(name)?.numbers()?;
    if let Some(node) = numbers.iter().position(|number| number.is_nan()) {
        refuse!("node {} has no {what} in column `{name}`", network.label(node as u32));
    }
    let mut distinct = numbers.clone();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    Ok(numbers.iter().map(|number| distinct.partition_point(|other| other < number) as u32).collect())
}
