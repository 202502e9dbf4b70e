//! Sets of dyads: listed one by one, or given by the classes of their ends.

use crate::graph::Tie;

/// Dyads that are listed one by one, each as [`Kind::tie`](crate::graph::Kind::tie) writes it.
#[derive(Default)]
pub(crate) struct DyadSet {
    /// Where each sender's receivers begin, up to the last sender, and then their number.
    starts: Vec<usize>,
    receivers: Vec<u32>,
}

impl DyadSet {
    pub fn new(mut dyads: Vec<Tie>) -> Self {
        dyads.sort_unstable();
        dyads.dedup();
        let senders = dyads.last().map_or(0, |&[last, _]| last + 1);
        Self {
            starts: (0..=senders).map(|sender| dyads.partition_point(|&[from, _]| from < sender)).collect(),
            receivers: dyads.iter().map(|&[_, to]| to).collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.receivers.is_empty()
    }

    #[inline]
    pub fn contains(&self, [from, to]: Tie) -> bool {
        let range = self.starts.get(from as usize..from as usize + 2);
        range.is_some_and(|range| self.receivers[range[0]..range[1]].binary_search(&to).is_ok())
    }

    pub fn iter(&self) -> impl Iterator<Item = Tie> + '_ {
        let of_sender = |(from, range): (u32, &[usize])| {
            self.receivers[range[0]..range[1]].iter().map(move |&to| [from, to])
        };
        (0..).zip(self.starts.windows(2)).flat_map(of_sender)
    }
}

/// The dyads that keep their observed state: the union of three kinds.
#[derive(Default)]
pub(super) struct FixedDyads {
    /// Those between nodes with different codes here, if there are any codes.
    pub blocks: Vec<u32>,
    pub mixing: Vec<FixedMixing>,
    pub listed: DyadSet,
}

/// Some cells of a mixing matrix.
pub(super) struct FixedMixing {
    /// A code per node, on which alone `is_fixed` depends.
    pub codes: Vec<u32>,
    pub is_fixed: Box<dyn Fn(Tie) -> bool + Send + Sync>,
}

impl FixedDyads {
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty() && self.mixing.is_empty() && self.listed.is_empty()
    }

    /// Not inlined, so that it adds nothing to the loop of a model that has none.
    #[inline(never)]
    pub fn contains(&self, tie: Tie) -> bool {
        self.contains_by_class(tie) || self.listed.contains(tie)
    }

    pub fn contains_by_class(&self, tie: Tie) -> bool {
        self.blocks.get(tie[0] as usize) != self.blocks.get(tie[1] as usize)
            || self.mixing.iter().any(|mixing| (mixing.is_fixed)(tie))
    }

    pub fn partitions(&self) -> impl Iterator<Item = Vec<u32>> + '_ {
        self.mixing.iter().map(|mixing| &mixing.codes).chain([&self.blocks]).cloned()
    }
}

/// The ordered pairs of a sender and a receiver in the same block, numbered so that one can be drawn.
pub(super) struct Blocks {
    /// The senders and the receivers of each block.
    members: Vec<[Vec<u32>; 2]>,
    /// The number of each block's first pair, and then the number of pairs.
    starts: Vec<usize>,
}

impl Blocks {
    /// `None` if the blocks have no pair, as when there are no codes.
    pub fn new(codes: &[u32], senders: &[u32], receivers: &[u32]) -> Option<Self> {
        let mut members = vec![[vec![], vec![]]; *codes.iter().max()? as usize + 1];
        for (end, nodes) in [senders, receivers].into_iter().enumerate() {
            nodes.iter().for_each(|&node| members[codes[node as usize] as usize][end].push(node));
        }
        let mut starts = vec![0];
        for (block, [senders, receivers]) in members.iter().enumerate() {
            starts.push(starts[block] + senders.len() * receivers.len());
        }
        Some(Self { members, starts }).filter(|blocks| blocks.pairs() > 0)
    }

    pub fn pairs(&self) -> usize {
        self.starts[self.members.len()]
    }

    #[inline(never)]
    pub fn pair(&self, number: usize) -> [u32; 2] {
        let block = self.starts.partition_point(|&start| start <= number) - 1;
        let ([senders, receivers], within) = (&self.members[block], number - self.starts[block]);
        [senders[within / receivers.len()], receivers[within % receivers.len()]]
    }
}
