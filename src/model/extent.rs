//! What a likelihood is of: the data, and the pairs that can vary, however the constraints were spelt.
//!
//! A set of arcs has the checksum Σ a(i)·b(j), where a and b scramble a node's identity. Over all the arcs between two
//! classes of nodes that is a product of two sums, so the pairs need not be listed. Each arc's is multiplied by a code
//! for its freedom and its observed state.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::num::Wrapping;

use nalgebra::Vector2;

use super::Model;
use super::census::Census;
use crate::graph::{Kind, Tie};

/// A change in the infinite terms that is smaller than this is rounding.
const ROUNDING: f64 = 1e-9;
/// What an arc's state adds to its code. They exceed every [`freedom`].
const PRESENT: u64 = 16;
const UNOBSERVED: u64 = 32;

pub(crate) struct Extent {
    /// The observed ties that can vary. An arc and its reverse are two.
    pub dyads: f64,
    /// Of the data and the sample space: with the nodes known by their order, and by their labels.
    pub checksums: [u64; 2],
}

type Checksums = Vector2<Wrapping<u64>>;

impl Extent {
    pub fn of(model: &Model) -> Self {
        let (network, space, independent) =
            (model.network(), &model.space, model.statistics.dyad_independent_terms());
        let signs = model.parameters.held_parts().map(|(_, sign)| sign).enumerate();
        let infinite: Vec<_> = signs.filter(|&(number, sign)| independent[number] && sign != 0.0).collect();
        let marks: Vec<_> = (0..network.nodes).map(|node| marks(model, node)).collect();
        let of_arc = |[from, to]: Tie| marks[from as usize][0].component_mul(&marks[to as usize][1]);
        // An edge is met from both its ends.
        let share = |[from, to]: Tie| if space.kind.is_directed() || from == to { 1.0 } else { 0.5 };
        let typical = |arc| freedom(model, &infinite, arc, |arc| space.is_free_by_class(arc), false);

        // First every pair, as it would be in a network without ties.
        let census = Census::new(model, !infinite.is_empty());
        let total = |members: &[u32], end: usize| members.iter().map(|&node| marks[node as usize][end]).sum();
        let totals: Vec<[Checksums; 2]> =
            census.classes.members.iter().map(|own| [total(own, 0), total(own, 1)]).collect();
        let (mut dyads, mut sums) = (0.0, Checksums::zeros());
        let mut add = |arc: Tie, count: f64, checksums: Checksums| {
            let code = typical(arc);
            dyads += count * share(arc) * f64::from(code > 0);
            sums += checksums * Wrapping(code);
        };
        census.for_each_cell(|[from, to], count| {
            let [a, b] = [from, to].map(|node| census.classes.of_node[node as usize] as usize);
            let between = |a: usize, b: usize| totals[a][0].component_mul(&totals[b][1]);
            let loops = || census.classes.members[a].iter().map(|&node| of_arc([node; 2])).sum::<Checksums>();
            if from == to {
                add([from, to], count, loops());
            } else if a == b {
                add([from, to], 2.0 * count, between(a, a) - loops());
            } else {
                add([from, to], count, between(a, b));
                add([to, from], count, between(b, a));
            }
        });

        // Then those that differ from the others between their ends' classes.
        let special = space.listed.iter().chain(space.unobserved.iter()).chain(network.ties.iter().copied());
        let mut special: Vec<Tie> = special.flat_map(|[from, to]| [[from, to], [to, from]]).collect();
        Kind::Directed.put_in_order(&mut special);
        for arc @ [from, to] in special {
            let (tie, usual) = (space.kind.tie(from, to), typical(arc));
            let own = freedom(model, &infinite, arc, |arc| space.is_free(arc), model.has_tie([to, from]));
            let is_unobserved = space.unobserved.contains(tie);
            let state = if is_unobserved { UNOBSERVED } else { PRESENT * u64::from(model.has_tie(tie)) };
            dyads += share(arc) * (f64::from(own > 0 && !is_unobserved) - f64::from(usual > 0));
            sums += of_arc(arc) * (Wrapping(own + state) - Wrapping(usual));
        }
        (0..).zip(&marks).for_each(|(node, marks)| sums += marks[0] * Wrapping(limits(model, node)));

        // Infinite weights of dyad-dependent terms rule out networks, and not pairs.
        let dependent = model.terms.iter().zip(&model.numbers).filter(|&(_, &number)| !independent[number]);
        let ruled_out: BTreeSet<_> =
            dependent.filter_map(|(term, _)| Some((&term.name, term.infinite?))).collect();
        let general =
            (network.nodes, space.kind.name(), space.fix.map(|fix| fix.name()), space.keeps_observed);
        Self { dyads, checksums: [0, 1].map(|way| hash((general, &ruled_out, sums[way]))) }
    }
}

/// A code for what limits a node's ties together: its wave, and such bounds on its degrees as can be met.
fn limits(model: &Model, node: u32) -> u64 {
    let (space, nodes) = (&model.space, model.network.nodes);
    let highest = if model.network.loops { nodes + 1 } else { nodes - 1 };
    let bounds = if space.fix.is_some() { [[0, highest]; 2] } else { space.degree_bounds(node) };
    hash((space.waves.get(node as usize), bounds.map(|[least, most]| [least, most.min(highest)])))
}

/// 0 if the tie cannot vary; otherwise a code for what its reverse forbids or forces.
fn freedom(
    model: &Model,
    infinite: &[(usize, f64)],
    [from, to]: Tie,
    is_free: impl Fn(Tie) -> bool,
    is_returned: bool,
) -> u64 {
    let tie = model.space.kind.tie(from, to);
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

/// What a node adds to the checksums as a sender, and as a receiver.
fn marks(model: &Model, node: u32) -> [Checksums; 2] {
    let kind = model.space.kind;
    // Each of two modes may count from 1.
    let identities = [hash(node), hash((model.network.label(node), Some(node) < kind.first_mode()))];
    [false, kind.is_directed()].map(|end| identities.map(|own| Wrapping(hash((own, end)) | 1)).into())
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
