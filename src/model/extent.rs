//! What a likelihood is of: the data, and the pairs that can vary, however the constraints were spelt.
//!
//! A set of arcs has the checksum Σ a(i)·b(j), where a and b scramble a node's identity. Over all the arcs between two
//! classes of nodes that is a product of two sums, so the pairs need not be listed.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::num::Wrapping;

use super::classes::Classes;
use super::{INFINITE_WEIGHT, Model};
use crate::graph::{Kind, Tie};

/// A change in the infinite terms that is smaller than this is rounding.
const ROUNDING: f64 = 1e-9;

pub(crate) struct Extent {
    /// The observed ties that can vary. An arc and its reverse are two.
    pub dyads: f64,
    /// Of the data and the sample space: with the nodes known by their order, and by their labels.
    pub checksums: [u64; 2],
}

/// What some nodes add to each checksum, as senders and as receivers.
type Marks = [[Wrapping<u64>; 2]; 2];

impl Extent {
    pub fn of(model: &Model) -> Self {
        let (network, space) = (model.network(), &model.space);
        let marks: Vec<Marks> = (0..network.nodes).map(|node| marks(model, node)).collect();
        let product = |from: &Marks, to: &Marks| [0, 1].map(|way| from[way][0] * to[way][1]);
        let of_tie = |[from, to]: Tie| product(&marks[from as usize], &marks[to as usize]);
        let (mut dyads, mut sums) = (0.0, [Wrapping(0); 2]);
        let mut add = |count: f64, product: [Wrapping<u64>; 2], [old, new]: [u64; 2]| {
            dyads += count * (f64::from(new > 0) - f64::from(old > 0));
            (0..2).for_each(|way| sums[way] += product[way] * (Wrapping(new) - Wrapping(old)));
        };

        // First every pair, as it would be in a network without ties.
        let infinite = infinite_weights(model);
        let typical = |tie| freedom(model, &infinite, tie, |arc| space.is_free_by_class(arc), false);
        let by_terms = if infinite.is_empty() { Some(vec![]) } else { model.node_partitions() };
        let by_terms = by_terms.unwrap_or_else(|| vec![(0..network.nodes).collect()]);
        let classes =
            Classes::new(network.nodes, by_terms.into_iter().chain(space.partitions(network.nodes)));
        let mut blocks: BTreeMap<u32, Vec<(&[u32], Marks)>> = BTreeMap::new();
        for members in &classes.members {
            let sum =
                |way: usize, end: usize| members.iter().map(|&node| marks[node as usize][way][end]).sum();
            let sums = [0, 1].map(|way| [sum(way, 0), sum(way, 1)]);
            blocks
                .entry(space.blocks.get(members[0] as usize).copied().unwrap_or(0))
                .or_default()
                .push((members, sums));
        }
        // An edge is met from both its ends.
        let share = if space.kind.is_directed() { 1.0 } else { 0.5 };
        for block in blocks.values() {
            for ((senders, from), (receivers, to)) in
                block.iter().flat_map(|a| block.iter().map(move |b| (a, b)))
            {
                let (first, last) = (senders[0], receivers[receivers.len() - 1]);
                let between = if first == last { 0 } else { typical(space.kind.tie(first, last)) };
                add(share * senders.len() as f64 * receivers.len() as f64, product(from, to), [0, between]);
                if first == receivers[0] {
                    let own = typical([first, first]);
                    for &node in *senders {
                        add(share, of_tie([node; 2]), [between, 0]);
                        add(1.0, of_tie([node; 2]), [0, own]);
                    }
                }
            }
        }

        // Then those that differ from the others between their ends' classes.
        let listed = space.listed.iter();
        let special = listed.chain(space.unobserved.iter()).chain(network.ties.iter().copied());
        let mut special: Vec<Tie> = special.flat_map(|[from, to]| [[from, to], [to, from]]).collect();
        Kind::Directed.put_in_order(&mut special);
        let mut data = [[Wrapping(0); 2]; 2];
        for arc @ [from, to] in special {
            let tie = space.kind.tie(from, to);
            let own = freedom(model, &infinite, tie, |arc| space.is_free(arc), model.has_tie([to, from]));
            let is_unobserved = space.unobserved.contains(tie);
            let count = if from == to { 1.0 } else { share };
            add(count, of_tie(arc), [typical(tie), own]);
            add(count, [Wrapping(0); 2], [own, own * u64::from(!is_unobserved)]);
            if is_unobserved || model.has_tie(tie) {
                (0..2).for_each(|way| data[way][usize::from(is_unobserved)] += of_tie(arc)[way]);
            }
        }
        let fix = space.fix.map(|fix| fix.name());
        let general = (network.nodes, space.kind.name(), fix, space.keeps_observed, ruled_out(model));
        let limits = |way: usize| -> Wrapping<u64> {
            (0..).zip(&marks).map(|(node, marks)| marks[way][0] * Wrapping(limits(model, node))).sum()
        };
        Self { dyads, checksums: [0, 1].map(|way| hash((&general, sums[way], data[way], limits(way)))) }
    }
}

/// A code for what limits a node's ties together: its wave, and such bounds on its degrees as can be met.
fn limits(model: &Model, node: u32) -> u64 {
    let (space, nodes) = (&model.space, model.network.nodes);
    let highest = if model.network.loops { nodes + 1 } else { nodes - 1 };
    let bounds = if space.fix.is_some() { [[0, highest]; 2] } else { space.degree_bounds(node) };
    hash((space.waves.get(node as usize), bounds.map(|[least, most]| [least, most.min(highest)])))
}

/// The dyad-dependent terms that have infinite weights, with their signs. They rule out networks, and not pairs.
fn ruled_out(model: &Model) -> BTreeSet<(&str, i8)> {
    let independent = model.statistics.dyad_independent_terms();
    let dependent = model.terms.iter().zip(&model.numbers).filter(|&(_, &number)| !independent[number]);
    dependent.filter_map(|(term, _)| Some((term.name.as_str(), term.infinite?))).collect()
}

/// 0 if the tie cannot vary; otherwise a code for what its reverse forbids or forces.
fn freedom(
    model: &Model,
    infinite: &[(usize, f64)],
    tie @ [from, to]: Tie,
    is_free: impl Fn(Tie) -> bool,
    is_returned: bool,
) -> u64 {
    if !is_free(tie) {
        return 0;
    }
    // 0 if the tie may be either, 1 if it is ruled out, and 2 if it is forced.
    let pull = |returned: bool| {
        let mut changes = vec![];
        if !infinite.is_empty() {
            changes.resize(model.statistics.list.len(), 0.0);
            model.statistics.add_dyadic_change(tie, returned, &mut changes);
        }
        match infinite.iter().map(|&(number, sign)| sign * changes[number]).sum::<f64>() {
            pull if pull < -ROUNDING || returned && model.space.no_reciprocity => 1,
            pull => 2 * u64::from(pull > ROUNDING),
        }
    };
    let has_reverse = model.space.kind.is_directed() && from != to;
    let pulls = match has_reverse && is_free([to, from]) {
        true => [pull(false), pull(true)],
        false => [pull(has_reverse && is_returned); 2],
    };
    if pulls[0] == pulls[1] && pulls[0] > 0 { 0 } else { 1 + pulls[0] + 3 * pulls[1] }
}

/// The number and the sign of each that is of a dyad-independent statistic.
fn infinite_weights(model: &Model) -> Vec<(usize, f64)> {
    let weights = model.parameters.held_weights().values.iter().enumerate();
    let independent = model.statistics.dyad_independent_terms();
    weights
        .filter(|&(number, weight)| independent[number] && weight.abs() == INFINITE_WEIGHT)
        .map(|(at, weight)| (at, weight.signum()))
        .collect()
}

fn marks(model: &Model, node: u32) -> Marks {
    let kind = model.space.kind;
    // Each of two modes may count from 1.
    let identities = [hash(node), hash((model.network.label(node), Some(node) < kind.first_mode()))];
    identities.map(|identity| [false, kind.is_directed()].map(|end| Wrapping(hash((identity, end)) | 1)))
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
