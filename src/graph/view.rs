//! A read-only look at a chain's network, with one tie left out.

use super::entry::{IN, OUT};
use super::{Graph, Kind, Tie};

/// The network as a [`Term`](crate::Term) sees it.
///
/// While a term is asked for the change from a tie, the view does not contain that tie. In an
/// undirected network successors and predecessors are both the neighbours, and both degrees are the
/// degree. A loop counts in degrees, but a node is never its own neighbour.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub(crate) graph: &'a Graph,
    /// A tie that the graph has and the view hides.
    pub(crate) hidden: Option<Tie>,
}

impl<'a> View<'a> {
    pub(crate) fn of(graph: &'a Graph) -> Self {
        Self { graph, hidden: None }
    }

    /// Which pairs can be tied.
    pub fn kind(&self) -> Kind {
        self.graph.kind()
    }

    /// The nodes, which are numbered from 0.
    pub fn nodes(&self) -> std::ops::Range<u32> {
        self.graph.nodes()
    }

    /// Every tie as `(from, to)`, in no particular order.
    pub fn ties(&self) -> impl Iterator<Item = (u32, u32)> + use<'a> {
        let hidden = self.hidden;
        self.graph.ties().iter().filter(move |&&tie| Some(tie) != hidden).map(|&[from, to]| (from, to))
    }

    /// Whether there is a tie from one node to the other.
    #[inline]
    pub fn has_tie(&self, from: u32, to: u32) -> bool {
        !self.hides(from, to) && self.graph.has(from, to)
    }

    /// The number of ties that the node sends.
    #[inline]
    pub fn out_degree(&self, node: u32) -> u32 {
        self.graph.row(node).out_degree - self.hidden_ends(node, 0)
    }

    /// The number of ties that the node receives.
    #[inline]
    pub fn in_degree(&self, node: u32) -> u32 {
        self.graph.row(node).in_degree - self.hidden_ends(node, 1)
    }

    /// The nodes to which this one sends a tie, in order.
    pub fn successors(&self, node: u32) -> impl Iterator<Item = u32> + use<'a> {
        self.in_order(node, OUT)
    }

    /// The nodes from which this one receives a tie, in order.
    pub fn predecessors(&self, node: u32) -> impl Iterator<Item = u32> + use<'a> {
        self.in_order(node, IN)
    }

    fn in_order(&self, node: u32, direction: u32) -> impl Iterator<Item = u32> + use<'a> {
        let (mut sorted, is_hashed) = (vec![], self.graph.row(node).is_hashed());
        if is_hashed {
            sorted.extend(self.neighbours(node, direction));
            sorted.sort_unstable();
        }
        (!is_hashed).then(|| self.neighbours(node, direction)).into_iter().flatten().chain(sorted)
    }

    /// The successors or the predecessors in any order, which spares a hub's being sorted.
    pub(crate) fn neighbours(&self, node: u32, direction: u32) -> impl Iterator<Item = u32> + use<'a> {
        let view = *self;
        let is_shown = move |&other: &u32| {
            !if direction == OUT { view.hides(node, other) } else { view.hides(other, node) }
        };
        self.graph.row(node).neighbours(direction).filter(is_shown)
    }

    #[inline]
    fn hides(&self, from: u32, to: u32) -> bool {
        self.hidden == Some(self.kind().tie(from, to))
    }

    #[inline]
    fn hidden_ends(&self, node: u32, end: usize) -> u32 {
        let Some(tie) = self.hidden else { return 0 };
        u32::from(tie[end] == node) + u32::from(!self.kind().is_directed() && tie[1 - end] == node)
    }
}
