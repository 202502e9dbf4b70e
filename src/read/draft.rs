//! What a parser found, and the rules by which that becomes a network. Every format yields a [`Draft`].

use std::sync::Arc;

use super::Source;
use super::doubt::{Notes, Parsed, fail};
use super::ties::{Link, Ties};
use crate::graph::{Column, Kind, Labels, Network, Tie};
use crate::words::{counted, listed};

pub struct Draft {
    pub nodes: u32,
    pub labels: Labels,
    /// Whether the file accounts for every node. An edge list leaves out those without ties.
    pub lists_nodes: bool,
    /// The size of the first mode; no tie lies within a mode.
    pub first_mode: Option<u32>,
    /// What the file says, if anything.
    pub directed: Option<bool>,
    /// Whether the file says that loops count as ties.
    pub loops: bool,
    pub ties: Ties,
    pub columns: Vec<Column>,
}

impl Draft {
    pub fn new(nodes: u32, ties: Ties) -> Self {
        let (labels, columns) = (Labels::Counted, vec![]);
        Self {
            nodes,
            labels,
            lists_nodes: true,
            first_mode: None,
            directed: None,
            loops: false,
            ties,
            columns,
        }
    }

    /// With these first nodes as one mode, if there are two and the settings do not ask for a single one.
    pub fn with_modes(self, first: Option<u32>, source: &Source) -> Self {
        let directed = if first.is_some() { Some(false) } else { self.directed };
        Self { directed, first_mode: first.filter(|_| source.two_mode != Some(false)), ..self }
    }

    /// That of a tie in a file that says one thing of them all.
    pub fn link(&self) -> Link {
        Link::new(self.directed != Some(false))
    }

    /// A node without a name is called by its number.
    pub fn name_nodes(&mut self, mut name: impl FnMut(usize) -> Option<String>) {
        let names = (0..self.nodes as usize).map(|node| name(node).unwrap_or_else(|| (node + 1).to_string()));
        self.labels = Labels::from_names(names.collect());
    }

    pub fn note_columns(&self, origin: &str, notes: &mut Notes) {
        let names: Vec<&str> = self.columns.iter().map(|column| column.name.as_str()).collect();
        if !names.is_empty() {
            notes.push(format!("{origin} the node attributes {}", listed(&names)));
        }
    }

    /// Adds a tie between nodes that the file numbers from 1.
    #[inline]
    pub fn add_numbered(&mut self, link: Link, [from, to]: [u64; 2], weight: f64) -> Result<(), String> {
        let tie = [self.numbered(from)?, self.numbered(to)?];
        let is_within = |&first: &u32| (tie[0] < first) == (tie[1] < first) && weight != 0.0;
        if let Some(first) = self.first_mode.filter(is_within) {
            let fault =
                format!("the tie {from} {to} lies within one mode (the first has nodes 1 to {first})");
            return Err(fault + "; --one-mode reads the file as one mode");
        }
        Ok(self.ties.add(link, tie, weight)?)
    }

    #[inline]
    pub fn numbered(&self, number: u64) -> Result<u32, String> {
        if number == 0 || number > self.nodes.into() {
            return Err(format!("there is no node {number}: the file declares nodes 1 to {}", self.nodes));
        }
        Ok(number as u32 - 1)
    }

    /// Puts the nodes in the order of a key, and those with the same key in the order that they had.
    pub fn sort_nodes<Key: Ord>(&mut self, key: impl Fn(u32) -> Key) {
        let mut order: Vec<u32> = (0..self.nodes).collect();
        order.sort_by_key(|&node| key(node));
        let mut ranks = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&node, rank)| ranks[node as usize] = rank);
        self.labels = Labels::from_names(order.iter().map(|&node| self.labels.of(node)).collect());
        self.ties.renumber(|tie| tie.map(|node| ranks[node as usize]));
        self.columns = self.columns.iter().map(|column| column.renumbered(&order)).collect();
    }

    /// Puts nodes that are all numbers in numeric order within their mode, as an edge list has them.
    pub fn sort_numbered_nodes(&mut self) {
        if let Labels::Numbers(numbers) = self.labels.clone() {
            let first = self.first_mode.unwrap_or(0);
            self.sort_nodes(|node| (node >= first, numbers[node as usize]));
        }
    }

    fn kind(&self, source: &Source) -> Parsed<Kind> {
        Ok(match (self.first_mode, source.directed.or(self.directed)) {
            (Some(_), _) if source.directed == Some(true) => {
                fail!("a two-mode network has no direction: leave out --directed, or add --one-mode")
            }
            (Some(first), _) if first == 0 || first >= self.nodes => {
                fail!("one of the two modes has no nodes")
            }
            (Some(first), _) => Kind::TwoMode(first),
            (None, _) if source.two_mode == Some(true) => fail!(
                "--two-mode was given, but the file does not say which nodes are in the first mode \
                 (in Pajek: `*Vertices ALL FIRST`)"
            ),
            (None, Some(false)) => Kind::Undirected,
            (None, _) => Kind::Directed,
        })
    }

    pub fn finish(mut self, source: &Source, notes: &mut Notes) -> Parsed<Network> {
        let kind = self.kind(source)?;
        let loops = (source.loops || self.loops) && kind.first_mode().is_none();
        let receivers = self.nodes - self.first_mode.unwrap_or(0);
        self.ties.report(receivers, notes)?;
        let unobserved = self.ties.take_unobserved(kind);
        let [mut arcs, mut edges] = self.ties.lists;
        let listed = arcs.len() + edges.len();
        if !loops {
            arcs.retain(|[from, to]| from != to);
            edges.retain(|[from, to]| from != to);
        }
        let dropped = listed - arcs.len() - edges.len();
        if dropped > 0 {
            let loops = counted(dropped, "loop");
            notes.push(format!("dropped {loops}; --loops keeps ties from a node to itself"));
        }
        if kind.is_directed() && !edges.is_empty() {
            notes.push(format!("read {} as two arcs each", counted(edges.len(), "edge")));
            arcs.extend(edges.iter().filter(|[from, to]| from != to).map(|&[from, to]| [to, from]));
        }
        let has_arcs = !arcs.is_empty();
        if has_arcs {
            arcs.append(&mut edges);
        } else {
            arcs = edges;
        }
        let listed = arcs.len();
        let mut network = Network::from_valid_ties(kind, self.nodes, loops, arcs);
        network.ties.shrink_to_fit();
        network.labels = Arc::new(self.labels);
        network.columns = self.columns.into_iter().map(Arc::new).collect();
        if listed > network.tie_count() {
            let ties = counted(listed - network.tie_count(), "repeated tie");
            let how = if kind == Kind::Undirected && has_arcs { " (in either direction)" } else { "" };
            notes.push(format!("merged {ties}{how}"));
        }
        // A tie that is listed twice was observed if either listing says so.
        let is_no_tie = |&[from, to]: &Tie| network.ties.binary_search(&kind.tie(from, to)).is_err();
        let unobserved = unobserved.into_iter().filter(is_no_tie).collect();
        Ok(network.with_valid_unobserved(unobserved))
    }
}
