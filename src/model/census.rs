//! Every dyad, counted by kind. Dyads are of one kind if their ends are of the same classes and their
//! arcs have the same status, so a million nodes with a few attributes make a short list.

use std::collections::BTreeMap;

use super::Model;
use super::classes::Classes;
use crate::graph::Tie;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    /// By a constraint, as present or not.
    Fixed(bool),
    /// Free, and seen to be present or not.
    Observed(bool),
    Unobserved,
}

impl Status {
    pub fn is_free(self) -> bool {
        !matches!(self, Self::Fixed(_))
    }

    pub fn is_present(self) -> bool {
        matches!(self, Self::Fixed(true) | Self::Observed(true))
    }
}

/// A pair of nodes, with the status of the tie and of its reverse. A reverse that cannot exist is fixed as absent.
#[derive(Debug, Clone, Copy)]
pub(super) struct Dyad {
    pub tie: Tie,
    pub statuses: [Status; 2],
}

impl Dyad {
    pub fn new(model: &Model, tie: Tie) -> Self {
        Self::with(model, tie, |arc| match model.space.is_free(arc) {
            true if model.space.unobserved.contains(arc) => Status::Unobserved,
            true => Status::Observed(model.has_tie(arc)),
            false => Status::Fixed(model.has_tie(arc)),
        })
    }

    /// The dyad as one of those between its ends' classes that are neither unobserved nor fixed singly.
    fn typical(model: &Model, tie: Tie) -> Self {
        Self::with(model, tie, |arc| match model.space.is_free_by_class(arc) {
            true => Status::Observed(false),
            false => Status::Fixed(model.has_tie(arc)),
        })
    }

    fn with(model: &Model, [from, to]: Tie, status: impl Fn(Tie) -> Status) -> Self {
        let has_reverse = model.space.kind.is_directed() && from != to;
        let reverse = if has_reverse { status([to, from]) } else { Status::Fixed(false) };
        Self { tie: [from, to], statuses: [status([from, to]), reverse] }
    }
}

pub(super) struct Census<'a> {
    model: &'a Model,
    pub classes: Classes,
    /// The classes in each block.
    blocks: BTreeMap<u32, Vec<usize>>,
}

impl<'a> Census<'a> {
    /// With classes that the constraints do not divide nor, if asked, the terms.
    pub fn new(model: &'a Model, by_terms: bool) -> Self {
        Self::of(
            model,
            if by_terms { model.statistics.node_partitions(&model.network) } else { Some(vec![]) },
        )
    }

    /// With classes that neither the constraints nor these partitions divide. With `None`, each node is alone.
    pub fn of(model: &'a Model, partitions: Option<Vec<Vec<u32>>>) -> Self {
        let nodes = model.network.nodes;
        let partitions = partitions.unwrap_or_else(|| vec![(0..nodes).collect()]);
        let classes = Classes::new(nodes, partitions.into_iter().chain(model.space.partitions(nodes)));
        let mut blocks: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
        for (class, members) in classes.members.iter().enumerate() {
            blocks
                .entry(model.space.blocks.get(members[0] as usize).copied().unwrap_or(0))
                .or_default()
                .push(class);
        }
        Self { model, classes, blocks }
    }

    /// About how many kinds there are.
    pub fn len(&self) -> usize {
        self.blocks.values().map(|classes| classes.len() * classes.len()).sum::<usize>() / 2
    }

    /// Visits a pair of nodes with the number of dyads that it stands for: the loops of a class, the pairs within it,
    /// or those between it and another of its block.
    pub fn for_each_cell(&self, mut visit: impl FnMut([u32; 2], f64)) {
        let members = &self.classes.members;
        for block in self.blocks.values() {
            for (earlier, class) in block.iter().map(|&class| &members[class]).enumerate() {
                let size = class.len() as f64;
                visit([class[0]; 2], size);
                if let [first, second, ..] = class[..] {
                    visit([first, second], size * (size - 1.0) / 2.0);
                }
                for other in block[..earlier].iter().map(|&other| &members[other]) {
                    visit([class[0], other[0]], size * other.len() as f64);
                }
            }
        }
    }

    /// Visits one dyad of each kind, with the number of that kind. Those between blocks are left out.
    pub fn for_each(&self, mut visit: impl FnMut(Dyad, f64)) {
        let mut taken: BTreeMap<[u32; 2], f64> = BTreeMap::new();
        for ((classes, _), (dyad, count)) in self.exceptions() {
            *taken.entry(classes).or_default() += count;
            visit(dyad, count);
        }
        self.for_each_cell(|[from, to], count| {
            let rest = count - taken.get(&self.pair_of_classes([from, to])).unwrap_or(&0.0);
            if rest > 0.0 {
                visit(Dyad::typical(self.model, self.model.space.kind.tie(from, to)), rest);
            }
        });
    }

    /// The same for both orders of the ends, and apart for loops.
    fn pair_of_classes(&self, tie: Tie) -> [u32; 2] {
        let [a, b] = tie.map(|node| self.classes.of_node[node as usize]);
        if tie[0] == tie[1] { [a, u32::MAX] } else { [a.min(b), a.max(b)] }
    }

    /// The dyads that have an arc which is unobserved or fixed singly, by kind.
    fn exceptions(&self) -> BTreeMap<([u32; 2], [Status; 2]), (Dyad, f64)> {
        let space = &self.model.space;
        let class = |node: u32| (self.classes.of_node[node as usize], node);
        let in_order = |[from, to]: Tie| if class(from) <= class(to) { [from, to] } else { [to, from] };
        let mut ties: Vec<Tie> = space.unobserved.iter().chain(space.listed.iter()).map(in_order).collect();
        space.kind.put_in_order(&mut ties);
        let mut kinds = BTreeMap::new();
        for dyad in ties.into_iter().map(|tie| Dyad::new(self.model, tie)) {
            kinds.entry((self.pair_of_classes(dyad.tie), dyad.statuses)).or_insert((dyad, 0.0)).1 += 1.0;
        }
        kinds
    }
}
