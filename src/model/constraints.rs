//! Which networks a model ranges over.

use rand::Rng;
use serde::{Deserialize, Serialize};

use crate::error::{Result, refuse};
use crate::family::{Generator, scaled};
use crate::graph::{BOTH, Graph, Kind, Network, Tie};
use crate::terms::Toggle;

/// Limits on the networks that a model ranges over: the `[constraints]` table of a settings file.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Constraints {
    /// No arc may be returned.
    pub no_reciprocity: bool,
    /// The column with each node's wave in a snowball sample.
    pub waves: Option<String>,
    /// The column with each node's period; only arcs sent in the latest one vary.
    pub periods: Option<String>,
    /// The greatest degree; in a directed network, the greatest in-degree and out-degree alike.
    pub max_degree: Option<u32>,
    /// The greatest out-degree.
    pub max_out_degree: Option<u32>,
    /// The greatest in-degree.
    pub max_in_degree: Option<u32>,
    /// What is held at its observed value.
    pub fix: Option<Fix>,
}

/// What a model is conditioned on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Fix {
    /// Every degree; in a directed network, in-degrees and out-degrees alike.
    Degrees,
    /// Every out-degree; in a two-mode network, the degrees of the first mode.
    OutDegrees,
    /// Every in-degree; in a two-mode network, the degrees of the second mode.
    InDegrees,
    /// The number of ties.
    Ties,
}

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
#[derive(Debug, Clone)]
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
    /// Whether a move can be barred by the ties that are present.
    pub depends_on_state: bool,
}

impl SampleSpace {
    pub fn new(network: &Network, constraints: &Constraints) -> Result<Self> {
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
        Ok(Self {
            kind: network.kind,
            loops: network.loops && first_mode.is_none(),
            senders: Ends::new(
                (0..first_mode.unwrap_or(network.nodes)).filter(inner).filter(sends).collect(),
            ),
            receivers: Ends::new((first_mode.unwrap_or(0)..network.nodes).filter(inner).collect()),
            no_reciprocity: constraints.no_reciprocity,
            fix: constraints.fix,
            depends_on_state: constraints.no_reciprocity || !waves.is_empty() || most != [u32::MAX; 2],
            waves,
            last_wave,
            latest,
            most,
        })
    }

    /// Whether the tie can ever be added or deleted.
    #[inline(always)]
    pub fn is_free(&self, [from, to]: Tie) -> bool {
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
        if toggle.slot.is_none() {
            let gained = if from == to && !self.kind.is_directed() { 2 } else { 1 };
            return graph.row(from).out_degree + gained <= self.most[0]
                && graph.row(to).in_degree + gained <= self.most[1]
                && !(self.no_reciprocity && returned());
        }
        if self.waves.is_empty() || self.wave(from) == self.wave(to) || returned() {
            return true;
        }
        let outer = if self.wave(from) > self.wave(to) { from } else { to };
        self.recruiters(graph, outer).nth(1).is_some()
    }

    /// Whether the constraints leave each pair to itself.
    pub fn keeps_pairs_independent(&self) -> bool {
        self.fix.is_none() && self.waves.is_empty() && self.most == [u32::MAX; 2]
    }

    /// The probability that a random sender and a random receiver give this tie.
    #[inline(always)]
    pub fn uniform_probability(&self, [from, to]: Tie) -> f64 {
        let ways = if self.kind == Kind::Undirected && from != to { 2.0 } else { 1.0 };
        ways / (self.senders.len() as f64 * self.receivers.len() as f64)
    }

    /// A random sender and a random receiver.
    #[inline(always)]
    pub fn random_pair(&self, generator: &mut Generator) -> [u32; 2] {
        [&self.senders, &self.receivers].map(|ends| ends.get(scaled(generator.next_u64(), ends.len())))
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

/// Each node's index among the column's distinct numbers; empty without a column.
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
