//! Seeded random networks, and calls of terms on them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rand::RngExt;

use super::plain::{Node, Plain, Setting, Wanted};
use crate::family::{Generator, Proposals, stream};
use crate::graph::{Kind, Network};
use crate::model::{Constraints, Model};
use crate::terms::language::Parameter;
use crate::terms::registry::REGISTRY;
use crate::terms::{Declaration, Term};

/// The terms that need fixed degrees have tests of their own.
pub fn with_free_degrees() -> impl Iterator<Item = &'static Declaration> {
    let is_plain = |entry: &&Declaration| entry.has_plain_form() || !entry.is_statnet;
    REGISTRY.iter().filter(is_plain).filter(|entry| !entry.description.starts_with("With fixed degrees"))
}

/// A random network, both as the crate and as the plain definitions take it.
pub struct Case {
    pub setting: Arc<Setting>,
    pub network: Network,
    /// Node v of the plain network is node v·stride of the crate's. The nodes between stay isolates.
    pub stride: u32,
    /// The Arc or Edge parameter that keeps the density.
    pub log_odds: f64,
    /// Holds the pair covariates' files.
    folder: tempfile::TempDir,
}

/// Nodes, the density, the number of hubs, and the stride. Hubs among 128 nodes have over 100 neighbours.
/// A stride makes some 3,000 nodes, since large networks are stored in another way than small ones.
const SIZES: [(u32, f64, u32, u32); 6] = [
    (7, 0.5, 0, 1),
    (16, 0.08, 0, 1),
    (26, 0.15, 2, 1),
    (128, 0.03, 4, 1),
    (20, 0.2, 1, 151),
    (128, 0.03, 4, 23),
];

pub fn cases(seed: u64) -> Vec<Case> {
    let mut random = stream(seed, 0);
    let mut cases = vec![];
    for size in SIZES {
        let fewer = (size.0 / 3).min(16);
        let first = if seed.is_multiple_of(2) { fewer } else { size.0 - fewer };
        let one_mode = [Kind::Directed, Kind::Undirected].map(|kind| [(kind, false), (kind, true)]);
        let kinds = one_mode.into_iter().flatten().chain([(Kind::TwoMode(first), false)]);
        cases.extend(kinds.map(|(kind, loops)| Case::new(kind, loops, size, &mut random)));
    }
    cases
}

fn maybe<T>(random: &mut Generator, draw: impl Fn(&mut Generator) -> T) -> Option<T> {
    random.random_bool(0.85).then(|| draw(random))
}

fn random_node(random: &mut Generator) -> Node {
    Node {
        binary: [0.4, 0.6].map(|share| maybe(random, |random| random.random_bool(share))),
        category: ['e', 'b'].map(|last| maybe(random, |random| random.random_range('a'..=last))),
        number: [3, 1, 9]
            .map(|most| maybe(random, |random| 0.75 * f64::from(random.random_range(-2..=most)))),
        set: maybe(random, |random| (0..4).filter(|_| random.random_bool(0.3)).collect()),
    }
}

impl Case {
    fn new(kind: Kind, loops: bool, size: (u32, f64, u32, u32), random: &mut Generator) -> Self {
        let (count, density, hubs, stride) = size;
        let possible = |&(i, j): &(u32, u32)| match kind.first_mode() {
            Some(first) => i < first && first <= j,
            None => (i != j || loops) && (i <= j || kind.is_directed()),
        };
        let pairs: Vec<_> =
            (0..count).flat_map(|i| (0..count).map(move |j| (i, j))).filter(possible).collect();
        let hubs = [(1, 0.97), (count - 2, 0.97), (count / 2, 0.3), (3, 0.3)].into_iter().take(hubs as usize);
        let chance = |&(i, j): &(u32, u32)| {
            let at_hubs = hubs.clone().filter(|&(hub, _)| hub == i || hub == j).map(|(_, chance)| chance);
            at_hubs.fold(if i == j { 0.4 } else { density }, f64::max)
        };
        let ties = pairs
            .iter()
            .filter(|pair| random.random_bool(chance(pair)))
            .map(|&(i, j)| [i * stride, j * stride])
            .collect();
        let weights: BTreeMap<_, _> = (pairs.iter().step_by(3))
            .map(|&(i, j)| ((i as usize, j as usize), f64::from(random.random_range(-4..4)) + 0.5))
            .collect();
        let mut nodes: Vec<Node> = (0..count).map(|_| random_node(random)).collect();
        // Each mode needs two categories, or a factor has no statistic.
        for (node, category) in [(0, 'a'), (1, 'b'), (count - 2, 'a'), (count - 1, 'b')] {
            nodes[node as usize].category[0] = Some(category);
        }

        let folder = tempfile::tempdir().unwrap();
        let write = |name, values: Vec<(u32, u32, f64)>| {
            let line = |(i, j, value)| format!("{} {} {value}\n", i * stride + 1, j * stride + 1);
            let lines: String = values.into_iter().map(line).collect();
            std::fs::write(folder.path().join(name), format!("*Vertices {}\n*Arcs\n{lines}", count * stride))
        };
        write("weights.net", weights.iter().map(|(&(i, j), &value)| (i as u32, j as u32, value)).collect())
            .unwrap();
        write("pairs.net", pairs.iter().map(|&(i, j)| (i, j, 1.0)).collect()).unwrap();

        let spread_kind = kind.first_mode().map_or(kind, |first| Kind::TwoMode(first * stride));
        let network = Network::from_valid_ties(spread_kind, count * stride, loops, ties);
        let network = with_columns(network, &nodes, stride).unwrap();
        let log_odds = (density / (1.0 - density)).ln();
        Self { setting: Arc::new(Setting { kind, nodes, weights }), network, stride, log_odds, folder }
    }

    pub fn plain(&self, ties: impl IntoIterator<Item = (u32, u32)>) -> Plain<'_> {
        Plain::new(&self.setting, self.stride, ties)
    }

    /// Only proposals that draw from listed pairs find the few that can be tied in a spread network.
    pub fn suited(&self, proposals: Proposals) -> Proposals {
        if self.stride == 1 || proposals == Proposals::Closure { proposals } else { Proposals::Auto }
    }

    fn file(&self, name: &str) -> String {
        format!("\"{}\"", self.folder.path().join(name).display())
    }

    pub fn entries(&self) -> impl Iterator<Item = &'static Declaration> {
        let applies = |entry: &&Declaration| self.network.loops || !entry.names[0].starts_with("Loop");
        with_free_degrees().filter(|entry| entry.applies_to(self.network.kind)).filter(applies)
    }

    /// The term with random arguments, as text and as its statistics.
    pub fn call(&self, entry: &'static Declaration, random: &mut Generator) -> (String, Vec<Wanted>) {
        let file = self.file("weights.net");
        let mut choose = |key| {
            let choices: &[&str] = match key {
                "lambda" => &["1", "2", "2", "3.5", "40"],
                "decay" => &["0", "0.25", "1.5"],
                "alpha" | "beta" => &["0", "0.4", "1"],
                "d" => &["0", "1", "0:3", "c(2, 17)"],
                "k" => &["1", "2", "2:4"],
                "type" => &["OTP", "ITP", "OSP", "ISP"],
                "diff" => &["TRUE", "FALSE"],
                "fixed" => &["TRUE"],
                "base" => &["", "none"],
                "z" => &["", "z"],
                "x" if entry.is_statnet => &[&file],
                "attr" if entry.description.starts_with("Sum over ties") => &["x"],
                "attr" => &["category"],
                "number" | "latitude" | "x" => &["x"],
                "longitude" | "y" => &["y"],
                column => &[column],
            };
            (key, choices[random.random_range(0..choices.len())].to_owned())
        };
        let is_plain = |parameter: &Parameter| {
            let has_levels = entry.names[0].starts_with("node") || entry.names[0].ends_with("factor");
            let is_kept = ["fixed", "type"].contains(&parameter.key)
                || (has_levels && ["base", "diff"].contains(&parameter.key));
            !entry.is_statnet || parameter.default.is_none() || is_kept
        };
        let arguments: BTreeMap<_, _> =
            entry.signature.parameters().filter(is_plain).map(|parameter| choose(parameter.key)).collect();
        let given = arguments.iter().filter(|(_, value)| !value.is_empty());
        let given: Vec<String> = given.map(|(key, value)| format!("{key}={value}")).collect();
        let text = format!("{}({})", entry.names[0], given.join(", "));
        let text = if entry.is_statnet { format!("PNet(~{text})") } else { text };
        let wanted = |(name, _): (String, f64)| Wanted {
            term: entry.names[0].clone(),
            arguments: arguments.clone(),
            suffix: name.rsplit_once(").").map_or("", |(_, suffix)| suffix).into(),
        };
        let statistics = Model::new(self.network.clone(), &text).expect(&text).observed_statistics();
        (text, statistics.into_iter().map(wanted).collect())
    }

    /// Its first term counts the ties.
    pub fn model(&self, terms: &str, own: &[(String, Arc<dyn Term>)]) -> Model {
        // These offsets keep a spread network's ties among its plain nodes, and draw proposals there.
        let fence = format!("+ offset(Sum(between), -1e12) + offset(edgecov({}), 0)", self.file("pairs.net"));
        let terms = format!("edges + {terms} {}", if self.stride > 1 { &fence } else { "" });
        Model::with(self.network.clone(), &terms, own, &Constraints::default()).expect(&terms)
    }

    pub fn describe(&self) -> String {
        format!("{:?}, {} nodes, loops {}", self.network.kind, self.network.nodes, self.network.loops)
    }
}

fn with_columns(network: Network, nodes: &[Node], stride: u32) -> crate::Result<Network> {
    let (all, blank) = (0..network.nodes, Node::default());
    let own = |node: u32| if node.is_multiple_of(stride) { &nodes[(node / stride) as usize] } else { &blank };
    let nodes: Vec<&Node> = all.clone().map(own).collect();
    let set = |set: &BTreeSet<u32>| if set.is_empty() { "none".into() } else { format!("{set:?}") };
    network
        .with_attribute("between", all.map(|node| Some((node % stride).min(1))))?
        .with_attribute("binary", nodes.iter().map(|node| node.binary[0]))?
        .with_attribute("binary2", nodes.iter().map(|node| node.binary[1]))?
        .with_attribute("category", nodes.iter().map(|node| node.category[0]))?
        .with_attribute("category2", nodes.iter().map(|node| node.category[1]))?
        .with_attribute("x", nodes.iter().map(|node| node.number[0]))?
        .with_attribute("y", nodes.iter().map(|node| node.number[1]))?
        .with_attribute("z", nodes.iter().map(|node| node.number[2]))?
        .with_attribute("set", nodes.iter().map(|node| node.set.as_ref().map(set)))
}
