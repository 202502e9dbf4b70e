//! Networks made in code, and to and from petgraph.

use std::sync::Arc;

use hashbrown::HashMap;
use petgraph::graph::NodeIndex;
use petgraph::{EdgeType, Graph};

use super::attributes::Typing;
use super::network::{Labels, Tie};
use super::{Column, Kind, Network};
use crate::error::{Result, refuse};
use crate::words::{counted, thousands};

/// The values of a node attribute, one for each node.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Attribute {
    /// Finite numbers; NaN is a missing value.
    Numbers(Vec<f64>),
    /// As categories these are `FALSE` and `TRUE`, and as numbers 0 and 1.
    Logical(Vec<Option<bool>>),
    /// As categories these are in alphabetical order. Only `None` is missing: `"NA"` is a value.
    Text(Vec<Option<String>>),
    /// Categories in a stated order, as in an R factor. A level that no node has is dropped.
    Factor {
        /// The categories.
        levels: Vec<String>,
        /// Each node's index in `levels`, from 0.
        codes: Vec<Option<u32>>,
    },
}

impl Attribute {
    fn into_column(self, name: &str) -> Result<Column> {
        match self {
            Self::Numbers(numbers) => {
                if let Some(index) = numbers.iter().position(|number| number.is_infinite()) {
                    refuse!("attribute `{name}` is infinite in row {}", index + 1);
                }
                let (mut texts, mut indices) = (Vec::new(), HashMap::new());
                let mut code = |number: f64| {
                    *indices.entry(number.to_bits()).or_insert_with(|| {
                        texts.push(number.to_string());
                        texts.len() as u32 - 1
                    })
                };
                // Adding zero turns −0 into 0.
                let codes: Vec<_> =
                    numbers.iter().map(|number| (!number.is_nan()).then(|| code(number + 0.0))).collect();
                Column::coded(name, Typing::Inferred, texts, &codes)
            }
            Self::Logical(values) => {
                let spelled = |value| if value { "TRUE" } else { "FALSE" };
                Ok(Column::new(name, values.into_iter().map(|value| value.map(spelled))))
            }
            Self::Text(values) => Ok(Column::new(name, values).with_typing(Typing::Text)),
            Self::Factor { levels, codes } => Column::coded(name, Typing::Factor, levels, &codes),
        }
    }

    fn of(column: &Column) -> Self {
        let text = || Self::Text(column.cells().map(|cell| cell.map(String::from)).collect());
        // As a number, `007` would lose its spelling.
        let is_padded = |text: &String| matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]);
        match column.typing() {
            Typing::Factor => Self::Factor { levels: column.distinct().to_vec(), codes: column.codes() },
            Typing::Inferred if column.is_logical() => Self::Logical(
                column.cells().map(|cell| cell.map(|cell| cell.eq_ignore_ascii_case("true"))).collect(),
            ),
            Typing::Inferred if !column.distinct().iter().any(is_padded) => {
                column.numbers().map_or_else(|_| text(), Self::Numbers)
            }
            Typing::Inferred | Typing::Text => text(),
        }
    }
}

/// Dyads that can exist among these nodes; `noun` is what a message calls one.
fn checked(
    kind: Kind,
    nodes: u32,
    noun: &str,
    dyads: impl IntoIterator<Item = (u32, u32)>,
) -> Result<Vec<Tie>> {
    let dyads: Vec<_> = dyads.into_iter().map(|(from, to)| [from, to]).collect();
    for &[from, to] in &dyads {
        if from.max(to) >= nodes {
            refuse!("the {noun} ({from}, {to}) is outside the {}", counted(nodes as usize, "node"));
        }
        if kind.first_mode().is_some_and(|first| (from < first) == (to < first)) {
            refuse!("the {noun} ({from}, {to}) lies within one mode");
        }
    }
    Ok(dyads)
}

impl Network {
    /// A node's number has to fit in 30 bits.
    pub(crate) const MOST_NODES: u32 = 1_000_000_000;
    /// Each unobserved dyad is stored, and these take 4 GB.
    pub(crate) const MOST_UNOBSERVED: usize = 500_000_000;

    /// A network of `nodes` nodes, numbered from 0. Repeated ties are merged. If a tie joins a node to
    /// itself, loops are allowed throughout the network.
    ///
    /// # Errors
    /// If a tie names a node that does not exist, or lies within one mode of a two-mode network.
    pub fn from_ties(kind: Kind, nodes: u32, ties: impl IntoIterator<Item = (u32, u32)>) -> Result<Self> {
        if nodes > Self::MOST_NODES {
            refuse!("a network may have at most {} nodes", thousands(Self::MOST_NODES.into()));
        }
        if kind.first_mode().is_some_and(|first| first == 0 || first >= nodes) {
            refuse!("each mode of a two-mode network needs at least one node");
        }
        let ties = checked(kind, nodes, "tie", ties)?;
        let loops = ties.iter().any(|[from, to]| from == to);
        Ok(Self::from_valid_ties(kind, nodes, loops, ties))
    }

    /// The network with a node attribute added or replaced. `None` is a missing value.
    ///
    /// # Errors
    /// Unless there is one value for each node.
    pub fn with_attribute(
        self,
        name: &str,
        values: impl IntoIterator<Item = Option<impl ToString>>,
    ) -> Result<Self> {
        let texts = values.into_iter().map(|value| value.map(|value| value.to_string()));
        let column = Column::new(name, texts.take(self.node_count() + 1));
        self.with_column(column)
    }

    /// The network with a node attribute of a stated type added or replaced.
    ///
    /// # Errors
    /// Unless there is one value for each node, no number is infinite, and a factor's codes name its levels.
    pub fn with_values(self, name: &str, values: Attribute) -> Result<Self> {
        self.with_column(values.into_column(name)?)
    }

    /// A node attribute, by its name in any letter case. One from a file is numeric or logical if every
    /// value can be read so, and otherwise text.
    ///
    /// # Errors
    /// If there is no such attribute.
    pub fn attribute(&self, name: &str) -> Result<Attribute> {
        self.column(name).map(Attribute::of)
    }

    pub(crate) fn with_column(mut self, column: Column) -> Result<Self> {
        if column.cells().count() != self.node_count() {
            let nodes = counted(self.node_count(), "node");
            refuse!("attribute `{}` needs one value for each of {nodes}", column.name);
        }
        self.columns.retain(|other| other.name != column.name);
        self.columns.push(Arc::new(column));
        Ok(self)
    }

    /// The network with these names for its nodes. They may repeat.
    ///
    /// # Errors
    /// Unless there is one label for each node.
    pub fn with_labels(mut self, labels: impl IntoIterator<Item = impl ToString>) -> Result<Self> {
        let names: Vec<_> =
            labels.into_iter().take(self.node_count() + 1).map(|label| label.to_string()).collect();
        if names.len() != self.node_count() {
            refuse!("one label is needed for each of {}", counted(self.node_count(), "node"));
        }
        self.labels = Arc::new(Labels::from_names(names));
        Ok(self)
    }

    /// The network with loops allowed, or else with its loops dropped. A two-mode network never has any.
    #[must_use]
    pub fn with_loops(mut self, allowed: bool) -> Self {
        self.loops = allowed && self.kind.first_mode().is_none();
        if !self.loops {
            self.ties.retain(|[from, to]| from != to);
            self.unobserved.retain(|[from, to]| from != to);
        }
        self
    }

    /// The network with these dyads unobserved as well; one that was a tie no longer is. A node's dyad with
    /// itself is passed over unless loops are allowed.
    ///
    /// # Errors
    /// If a dyad names a node that does not exist, or lies within one mode of a two-mode network.
    pub fn with_unobserved(self, dyads: impl IntoIterator<Item = (u32, u32)>) -> Result<Self> {
        let dyads = checked(self.kind, self.nodes, "unobserved dyad", dyads)?;
        Ok(self.with_valid_unobserved(dyads))
    }

    pub(crate) fn with_valid_unobserved(mut self, mut dyads: Vec<Tie>) -> Self {
        dyads.retain(|[from, to]| self.loops || from != to);
        if dyads.is_empty() {
            return self;
        }
        dyads.append(&mut self.unobserved);
        self.kind.put_in_order(&mut dyads);
        self.ties.retain(|tie| dyads.binary_search(tie).is_err());
        Self { unobserved: dyads, ..self }
    }

    /// The network with the dyads unobserved on which only these nodes could have reported: those that they
    /// send, or if ties have no direction, those between two of them. Where all of them are in one of two
    /// modes, that mode is taken to be the one that was asked, so all their dyads are unobserved.
    ///
    /// # Errors
    /// If there is no such node, or if more than 500 million dyads would be unobserved.
    pub fn with_nonrespondents(self, nodes: impl IntoIterator<Item = u32>) -> Result<Self> {
        let mut senders: Vec<u32> = nodes.into_iter().collect();
        senders.sort_unstable();
        senders.dedup();
        if let Some(node) = senders.last().filter(|&&node| node >= self.nodes) {
            refuse!("the non-respondent {node} is outside the {}", counted(self.node_count(), "node"));
        }
        let receivers: Vec<u32> = match self.kind {
            Kind::Directed => (0..self.nodes).collect(),
            Kind::Undirected => senders.clone(),
            Kind::TwoMode(first) => match senders.partition_point(|&node| node < first) {
                0 => (0..first).collect(),
                split if split == senders.len() => (first..self.nodes).collect(),
                split => senders.split_off(split),
            },
        };
        if senders.len().saturating_mul(receivers.len()) > Self::MOST_UNOBSERVED {
            refuse!(
                "the non-respondents leave more dyads unobserved than the limit of {}",
                thousands(Self::MOST_UNOBSERVED as u64)
            );
        }
        let dyads = senders.iter().flat_map(|&from| receivers.iter().map(move |&to| [from, to]));
        let dyads = dyads.filter(|[from, to]| self.kind != Kind::Undirected || from <= to).collect();
        Ok(self.with_valid_unobserved(dyads))
    }

    /// The ties of a petgraph graph, as [`Network::from_ties`] takes them. Nodes keep their indices;
    /// weights are not read.
    ///
    /// # Errors
    /// If the graph has more than a billion nodes.
    pub fn from_petgraph<N, E, Ty: EdgeType>(graph: &Graph<N, E, Ty>) -> Result<Self> {
        let kind = if Ty::is_directed() { Kind::Directed } else { Kind::Undirected };
        let ends = graph.raw_edges().iter().map(|e| (e.source().index() as u32, e.target().index() as u32));
        Self::from_ties(kind, graph.node_count() as u32, ends)
    }

    /// A petgraph graph with the labels as node weights. In a directed graph an edge becomes two arcs,
    /// and in an undirected one two opposite arcs become one edge.
    pub fn to_petgraph<Ty: EdgeType>(&self) -> Graph<String, (), Ty> {
        let mut graph = Graph::with_capacity(self.node_count(), self.tie_count());
        for node in 0..self.nodes {
            graph.add_node(self.label(node));
        }
        let merges = self.kind.is_directed() && !Ty::is_directed();
        let doubles = !self.kind.is_directed() && Ty::is_directed();
        for &[from, to] in &self.ties {
            if merges && to < from && self.ties.binary_search(&[to, from]).is_ok() {
                continue;
            }
            graph.add_edge(NodeIndex::from(from), NodeIndex::from(to), ());
            if doubles && from != to {
                graph.add_edge(NodeIndex::from(to), NodeIndex::from(from), ());
            }
        }
        graph
    }
}

#[cfg(test)]
mod tests {
    use petgraph::{Directed, Undirected};

    use super::*;

    #[test]
    fn petgraph_both_ways() {
        let network = Network::from_ties(Kind::Directed, 4, [(0, 1), (1, 0), (2, 1), (0, 1)]).unwrap();
        assert_eq!(Network::from_petgraph(&network.to_petgraph::<Directed>()).unwrap(), network);
        let merged = network.to_petgraph::<Undirected>();
        assert_eq!((merged.edge_count(), merged[NodeIndex::new(3)].as_str()), (2, "4"));
        assert_eq!(Network::from_petgraph(&merged).unwrap().to_petgraph::<Directed>().edge_count(), 4);
    }

    #[test]
    fn typed_attributes_come_back_and_keep_their_order() {
        let texts = |names: &[&str]| names.iter().map(|name| name.to_string()).collect::<Vec<_>>();
        let with = |values| Network::from_ties(Kind::Directed, 3, []).unwrap().with_values("x", values);
        let factor =
            Attribute::Factor { levels: texts(&["low", "high"]), codes: vec![Some(1), None, Some(0)] };
        for (values, levels) in [
            (Attribute::Numbers(vec![10.0, 1.125, 1e-20]), &["0.00000000000000000001", "1.125", "10"][..]),
            (Attribute::Logical(vec![Some(true), None, Some(false)]), &["FALSE", "TRUE"]),
            (
                Attribute::Text(texts(&["9", "10", "9.0"]).into_iter().map(Some).collect()),
                &["10", "9", "9.0"],
            ),
            (factor, &["low", "high"]),
        ] {
            let network = with(values.clone()).unwrap();
            assert_eq!(network.attribute("x").unwrap(), values);
            assert_eq!(network.column("x").unwrap().categories().levels, levels);
        }
        assert!(with(Attribute::Numbers(vec![1.0, f64::INFINITY, 0.0])).is_err());
        assert!(with(Attribute::Factor { levels: texts(&["a"]), codes: vec![Some(1); 3] }).is_err());
        assert_eq!(with(Attribute::Numbers(vec![f64::NAN; 3])).unwrap().column("x").unwrap().missing(), 3);
    }

    #[test]
    fn nonrespondents_leave_unobserved_what_nobody_reported() {
        let hidden = |kind, silent: &[u32]| {
            let network = Network::from_ties(kind, 4, [(0, 2)]).unwrap();
            let network = network.with_nonrespondents(silent.iter().copied()).unwrap();
            (network.tie_count(), network.unobserved)
        };
        assert_eq!(hidden(Kind::Directed, &[2]), (1, vec![[2, 0], [2, 1], [2, 3]]));
        assert_eq!(hidden(Kind::Undirected, &[3, 0]), (1, vec![[0, 3]]));
        assert_eq!(hidden(Kind::TwoMode(2), &[0]), (0, vec![[0, 2], [0, 3]]));
        assert_eq!(hidden(Kind::TwoMode(2), &[3]), (1, vec![[0, 3], [1, 3]]));
        assert_eq!(hidden(Kind::TwoMode(2), &[1, 3]), (1, vec![[1, 3]]));
    }

    #[test]
    fn impossible_networks_are_refused() {
        assert!(Network::from_ties(Kind::Directed, 2, [(0, 2)]).is_err());
        assert!(Network::from_ties(Kind::TwoMode(2), 3, [(0, 1)]).is_err());
        assert!(Network::from_ties(Kind::TwoMode(3), 3, []).is_err());
        let network = Network::from_ties(Kind::Undirected, 2, []).unwrap();
        assert!(network.clone().with_attribute("age", [Some(1)]).is_err());
        let network = network.with_attribute("age", [Some(1), None]).unwrap();
        assert_eq!(network.column("Age").unwrap().missing(), 1);
    }
}
