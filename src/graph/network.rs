//! A network as it was read or simulated.

use std::sync::Arc;

use super::Column;
use crate::error::{Result, refuse};

/// A tie as `[from, to]`. An undirected tie has its lower node first.
pub(crate) type Tie = [u32; 2];

/// Which pairs of nodes can be tied.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Ties are arcs, from a sender to a receiver.
    Directed,
    /// Ties are edges.
    Undirected,
    /// Edges join one of the first so many nodes to one of the rest.
    TwoMode(u32),
}

impl Kind {
    pub(crate) fn is_directed(self) -> bool {
        self == Self::Directed
    }

    pub(crate) fn first_mode(self) -> Option<u32> {
        match self {
            Self::TwoMode(first) => Some(first),
            _ => None,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Directed => "directed",
            Self::Undirected => "undirected",
            Self::TwoMode(_) => "two-mode",
        }
    }

    /// The one way in which the tie between two nodes is written.
    #[inline]
    pub(crate) fn tie(self, from: u32, to: u32) -> Tie {
        if self.is_directed() { [from, to] } else { [from.min(to), from.max(to)] }
    }

    /// Leaves dyads sorted and distinct, each as [`Self::tie`] writes it.
    pub(crate) fn put_in_order(self, dyads: &mut Vec<Tie>) {
        for dyad in dyads.iter_mut() {
            *dyad = self.tie(dyad[0], dyad[1]);
        }
        dyads.sort_unstable_by_key(|&[from, to]| u64::from(from) << 32 | u64::from(to));
        dyads.dedup();
    }
}

/// What the user calls each node.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Labels {
    /// 1, 2, 3 and so on.
    Counted,
    Numbers(Vec<u64>),
    Names(Vec<String>),
}

impl Labels {
    /// Labels in their most compact form, so that the same labels always compare equal.
    pub fn from_names(names: Vec<String>) -> Self {
        let plain =
            |name: &String| name.parse::<u64>().ok().filter(|_| name == "0" || !name.starts_with(['0', '+']));
        names.iter().map(plain).collect::<Option<_>>().map_or(Self::Names(names), Self::from_numbers)
    }

    pub fn from_numbers(numbers: Vec<u64>) -> Self {
        if numbers.iter().copied().eq(1..=numbers.len() as u64) {
            Self::Counted
        } else {
            Self::Numbers(numbers)
        }
    }

    pub fn of(&self, node: u32) -> String {
        match self {
            Self::Counted => (node + 1).to_string(),
            Self::Numbers(numbers) => numbers[node as usize].to_string(),
            Self::Names(names) => names[node as usize].clone(),
        }
    }
}

/// Nodes, their attributes and their ties. Nodes are numbered from 0.
#[derive(Debug, Clone, PartialEq)]
pub struct Network {
    pub(crate) kind: Kind,
    pub(crate) nodes: u32,
    /// Whether a node may be tied to itself.
    pub(crate) loops: bool,
    /// Sorted and distinct, each as [`Kind::tie`] writes it.
    pub(crate) ties: Vec<Tie>,
    /// The dyads whose state is unknown, written and ordered as `ties` are. None is among `ties`.
    pub(crate) unobserved: Vec<Tie>,
    pub(crate) labels: Arc<Labels>,
    pub(crate) columns: Vec<Arc<Column>>,
}

impl Network {
    /// A network without attributes, from ties that are known to be valid, in any order.
    pub(crate) fn from_valid_ties(kind: Kind, nodes: u32, loops: bool, mut ties: Vec<Tie>) -> Self {
        kind.put_in_order(&mut ties);
        let labels = Arc::new(Labels::Counted);
        Self { kind, nodes, loops, ties, unobserved: vec![], labels, columns: vec![] }
    }

    /// The same nodes with other ties, and every dyad observed.
    pub(crate) fn with_ties(&self, mut ties: Vec<Tie>) -> Self {
        self.kind.put_in_order(&mut ties);
        Self { ties, unobserved: vec![], labels: self.labels.clone(), columns: self.columns.clone(), ..*self }
    }

    /// Which pairs can be tied.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.nodes as usize
    }

    /// The number of distinct ties.
    pub fn tie_count(&self) -> usize {
        self.ties.len()
    }

    /// Every tie as `(from, to)`, in order.
    pub fn ties(&self) -> impl ExactSizeIterator<Item = (u32, u32)> + '_ {
        self.ties.iter().map(|&[from, to]| (from, to))
    }

    /// Every dyad whose state is unknown, as `(from, to)`, in order. None of them is among the ties.
    pub fn unobserved(&self) -> impl ExactSizeIterator<Item = (u32, u32)> + '_ {
        self.unobserved.iter().map(|&[from, to]| (from, to))
    }

    /// Whether a node may be tied to itself.
    pub fn allows_loops(&self) -> bool {
        self.loops
    }

    /// The names of the node attributes.
    pub fn attribute_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.columns.iter().map(|column| column.name.as_str())
    }

    /// The name or number that the node had in its file.
    ///
    /// # Panics
    /// If there is no such node.
    pub fn label(&self, node: u32) -> String {
        assert!(node < self.nodes, "no node {node}");
        self.labels.of(node)
    }

    /// The attribute of this name, in any letter case.
    pub(crate) fn column(&self, name: &str) -> Result<&Column> {
        if self.columns.is_empty() {
            refuse!("there is no column `{name}`: no node table was given (--nodes FILE)");
        }
        let column = Column::among(self.columns.iter().map(Arc::as_ref), name);
        column.or_else(|others| refuse!("there is no column `{name}`, only {others}"))
    }
}
