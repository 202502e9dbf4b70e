//! What a parser found, and the rules by which that becomes a network.

use std::sync::Arc;

use super::{Source, limits};
use crate::error::{Result, refuse};
use crate::graph::{Column, Kind, Labels, Network, Tie};
use crate::words::counted;

/// Whether the file gives a tie a direction. One about which it says nothing is an arc.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Link {
    Arc,
    Edge,
}

/// Ties as the file lists them, less those that their weight rules out.
#[derive(Default)]
pub struct Ties {
    /// Arcs, then edges.
    pub lists: [Vec<Tie>; 2],
    /// In step with `lists`, if they are wanted.
    pub weights: Option<[Vec<f64>; 2]>,
    /// The dyads whose state the file says is unknown.
    pub unobserved: Vec<Tie>,
    min_weight: Option<f64>,
    zero: usize,
    light: usize,
    negative: usize,
    weighted: usize,
}

impl Ties {
    pub fn new(min_weight: Option<f64>) -> Self {
        Self { min_weight, ..Self::default() }
    }

    pub fn with_weights() -> Self {
        Self { weights: Some(Default::default()), ..Self::default() }
    }

    /// The same rules, with no ties yet.
    pub fn fresh(&self) -> Self {
        Self { weights: self.weights.as_ref().map(|_| Default::default()), ..Self::new(self.min_weight) }
    }

    #[inline]
    pub fn add(&mut self, link: Link, tie: Tie, weight: f64) -> Result<(), &'static str> {
        if weight == 0.0 {
            self.zero += 1;
            return Ok(());
        }
        if self.min_weight.is_some_and(|least| weight < least) {
            self.light += 1;
            return Ok(());
        }
        self.negative += usize::from(weight < 0.0);
        self.weighted += usize::from(weight != 1.0);
        let list = &mut self.lists[link as usize];
        if list.len() == limits::TIES {
            return Err("there are more ties than the limit of two billion");
        }
        list.try_reserve(1).map_err(|_| "the ties do not fit in memory")?;
        list.push(tie);
        if let Some(weights) = &mut self.weights {
            weights[link as usize].push(weight);
        }
        Ok(())
    }

    /// Adds a cell of a matrix, where a zero is too ordinary to be counted.
    pub fn add_cell(&mut self, link: Link, tie: Tie, weight: f64) -> Result<(), &'static str> {
        if weight == 0.0 { Ok(()) } else { self.add(link, tie, weight) }
    }

    pub fn renumber(&mut self, new: impl Fn(Tie) -> Tie) {
        for tie in self.lists.iter_mut().flatten().chain(&mut self.unobserved) {
            *tie = new(*tie);
        }
    }

    fn note_weights(&self, notices: &mut Vec<String>) {
        if self.zero > 0 {
            let ties = counted(self.zero, "tie");
            notices.push(format!("dropped {ties} of weight 0; --weight-column none ignores weights"));
        }
        match self.min_weight {
            Some(least) => {
                notices.push(format!("dropped {} of weight below {least}", counted(self.light, "tie")))
            }
            None if self.weighted > 0 => notices.push(
                "the ties have weights: any weight but 0 counts as one tie; --min-weight sets a threshold"
                    .into(),
            ),
            None => {}
        }
        if self.negative > 0 {
            let verb = if self.negative == 1 { "is" } else { "are" };
            notices.push(format!(
                "{} {verb} negative and kept as ties; a positive --min-weight drops them",
                counted(self.negative, "weight")
            ));
        }
    }
}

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

    /// Marks the first nodes as one mode, unless the settings ask for a single mode.
    pub fn set_modes(&mut self, first: u32, source: &Source) {
        self.directed = Some(false);
        self.first_mode = Some(first).filter(|_| source.two_mode != Some(false));
    }

    /// Adds a tie between nodes that the file numbers from 1.
    #[inline]
    pub fn add_numbered(&mut self, link: Link, [from, to]: [u64; 2], weight: f64) -> Result<(), String> {
        let tie = [self.numbered(from)?, self.numbered(to)?];
        if let Some(first) = self.first_mode
            && (tie[0] < first) == (tie[1] < first)
            && weight != 0.0
        {
            return Err(format!(
                "the tie {from} {to} lies within one mode (the first has nodes 1 to {first}); \
                 --one-mode reads the file as one mode"
            ));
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

    fn kind(&self, source: &Source) -> Result<Kind> {
        Ok(match (self.first_mode, source.directed.or(self.directed)) {
            (Some(_), _) if source.directed == Some(true) => {
                refuse!("a two-mode network has no direction: leave out --directed, or add --one-mode")
            }
            (Some(first), _) if first == 0 || first >= self.nodes => {
                refuse!("one of the two modes has no nodes")
            }
            (Some(first), _) => Kind::TwoMode(first),
            (None, _) if source.two_mode == Some(true) => refuse!(
                "--two-mode was given, but the file does not say which nodes are in the first mode \
                 (in Pajek: `*Vertices ALL FIRST`)"
            ),
            (None, Some(false)) => Kind::Undirected,
            (None, _) => Kind::Directed,
        })
    }

    pub fn finish(self, source: &Source, notices: &mut Vec<String>) -> Result<Network> {
        let kind = self.kind(source)?;
        let loops = (source.loops || self.loops) && kind.first_mode().is_none();
        self.ties.note_weights(notices);
        let [mut arcs, mut edges] = self.ties.lists;
        let listed = arcs.len() + edges.len();
        if !loops {
            arcs.retain(|[from, to]| from != to);
            edges.retain(|[from, to]| from != to);
        }
        let dropped = listed - arcs.len() - edges.len();
        if dropped > 0 {
            notices.push(format!(
                "dropped {}; --loops keeps ties from a node to itself",
                counted(dropped, "loop")
            ));
        }
        if kind.is_directed() && !edges.is_empty() {
            notices.push(format!("read {} as two arcs each", counted(edges.len(), "edge")));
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
            notices.push(format!("merged {ties}{how}"));
        }
        if kind.is_directed() && self.directed != Some(false) && is_symmetric(&network.ties) {
            notices.push("every arc is returned: if the network is undirected, give --undirected".into());
        } else if kind.is_directed() && source.directed.or(self.directed).is_none() {
            notices.push(
                "the file does not say whether ties have a direction; if not, give --undirected".into(),
            );
        }
        Ok(network.with_valid_unobserved(self.ties.unobserved))
    }
}

fn is_symmetric(sorted: &[Tie]) -> bool {
    let rising = || sorted.iter().filter(|[from, to]| from < to);
    let falling = sorted.iter().filter(|[from, to]| from > to).count();
    falling > 0
        && rising().count() == falling
        && rising().all(|&[from, to]| sorted.binary_search(&[to, from]).is_ok())
}
