//! Every statistic straight from its definition, sharing no code with the kernels.

use std::collections::{BTreeMap, BTreeSet};

use crate::graph::Kind;

/// A node's attributes. `None` is a missing value.
#[derive(Clone, Default)]
pub struct Node {
    pub binary: [Option<bool>; 2],
    pub category: [Option<char>; 2],
    /// Each is also a valid latitude.
    pub number: [Option<f64>; 3],
    pub set: Option<BTreeSet<u32>>,
}

/// What never changes in a network.
#[derive(Clone)]
pub struct Setting {
    pub kind: Kind,
    pub nodes: Vec<Node>,
    pub weights: BTreeMap<(usize, usize), f64>,
}

/// One statistic: a term with its arguments, and what follows the term in the statistic's name.
#[derive(Clone, Debug)]
pub struct Wanted {
    pub term: String,
    pub arguments: BTreeMap<&'static str, String>,
    pub suffix: String,
}

/// A network of at most 128 nodes, as sets of bits. Loops are in `ties` and the degrees only.
pub struct Plain<'a> {
    setting: &'a Setting,
    /// The isolates that follow each node in the real network.
    padding: u32,
    ties: Vec<(usize, usize)>,
    sent: Vec<u128>,
    received: Vec<u128>,
    out_degree: Vec<u32>,
    in_degree: Vec<u32>,
}

fn members(mut set: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        lowest
    })
}

fn choose(n: u32, k: u32) -> f64 {
    (0..k).map(|chosen| f64::from(n.saturating_sub(chosen)) / f64::from(chosen + 1)).product()
}

fn haversine([from_latitude, from_longitude, latitude, longitude]: [f64; 4]) -> f64 {
    let half = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let across = from_latitude.to_radians().cos() * latitude.to_radians().cos();
    2.0 * 6371.0 * (half(latitude - from_latitude) + across * half(longitude - from_longitude)).sqrt().asin()
}

impl Wanted {
    fn number(&self, key: &str) -> f64 {
        self.arguments[key].parse().unwrap()
    }

    fn lambda(&self) -> f64 {
        if self.arguments.contains_key("decay") { self.number("decay").exp() } else { self.number("lambda") }
    }

    fn alt(&self) -> impl Fn(u32) -> f64 + use<> {
        let lambda = self.lambda();
        move |k| lambda * (1.0 - (1.0 - 1.0 / lambda).powi(k as i32))
    }

    fn star(&self) -> impl Fn(u32) -> f64 + use<> {
        let (lambda, alt) = (self.lambda(), self.alt());
        move |degree| lambda * (f64::from(degree) - alt(degree))
    }

    fn count(&self, key: &str) -> u32 {
        self.suffix.parse().unwrap_or_else(|_| self.number(key) as u32)
    }

    fn exactly(&self) -> impl Fn(u32) -> f64 + use<> {
        let wanted = self.count("d");
        move |count| f64::from(count == wanted)
    }

    fn k_stars(&self) -> impl Fn(u32) -> f64 + use<> {
        let k = self.count("k");
        move |degree| choose(degree, k)
    }

    /// statnet's type of shared partner, by our letter.
    fn letter(&self) -> char {
        match self.arguments["type"].as_str() {
            "OTP" => 'T',
            "ITP" => 'C',
            "ISP" => 'D',
            _ => 'U',
        }
    }
}

impl<'a> Plain<'a> {
    /// Node v is node v·stride in `ties`.
    pub fn new(setting: &'a Setting, stride: u32, ties: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let n = setting.nodes.len();
        let own = |node: u32| {
            assert!(node.is_multiple_of(stride), "node {node} should have stayed an isolate");
            (node / stride) as usize
        };
        let ties: Vec<_> = ties.into_iter().map(|(i, j)| (own(i), own(j))).collect();
        let (mut sent, mut received) = (vec![0; n], vec![0; n]);
        let (mut out_degree, mut in_degree) = (vec![0; n], vec![0; n]);
        let ways = if setting.kind == Kind::Directed { 1 } else { 2 };
        for (i, j) in ties.iter().flat_map(|&(i, j)| [(i, j), (j, i)].into_iter().take(ways)) {
            out_degree[i] += 1;
            in_degree[j] += 1;
            sent[i] |= u128::from(i != j) << j;
            received[j] |= u128::from(i != j) << i;
        }
        Self { setting, padding: stride - 1, ties, sent, received, out_degree, in_degree }
    }

    /// # Panics
    /// For a term that has no definition here.
    pub fn value(&self, wanted: &Wanted) -> f64 {
        let two_mode = || {
            let (name, mode) = wanted.term.strip_prefix("Bipartite")?.split_at(wanted.term.len() - 10);
            self.two_mode(name, usize::from(mode == "B"), wanted)
        };
        (self.structural(wanted).or_else(|| self.with_attributes(wanted)))
            .or_else(|| self.statnet(wanted))
            .or_else(two_mode)
            .unwrap_or_else(|| panic!("give {} its plain definition in {}", wanted.term, file!()))
    }

    fn structural(&self, w: &Wanted) -> Option<f64> {
        let (all, directed) = (0..self.sent.len(), self.setting.kind == Kind::Directed);
        let nodes = |test: fn(u32, u32) -> bool| {
            all.clone().filter(|&v| test(self.out_degree[v], self.in_degree[v])).count() as f64
        };
        let last = w.term.chars().last()?;
        let others = |v: usize| f64::from(self.sent[v].count_ones()) - 1.0;
        let has_loop = |v| self.ties.contains(&(v, v));
        Some(match w.term.as_str() {
            "edges" | "Arc" | "Edge" => self.ties.len() as f64,
            "mutual" | "Reciprocity" => self.over_mutual(|_, _| Some(1.0)),
            "Sink" => nodes(|sent, received| sent == 0 && received > 0),
            "Source" => nodes(|sent, received| sent > 0 && received == 0),
            "isolates" | "Isolates" => {
                nodes(|sent, received| sent == 0 && received == 0) + self.padding(all.len())
            }
            "TwoPaths" | "twopath" | "m2star" if directed => {
                2.0 * self.over_ordered_pairs_halved('T', f64::from)
            }
            "TwoPaths" | "twopath" => self.over_ordered_pairs_halved('T', f64::from),
            "InTwoStars" => self.in_degree.iter().map(|&d| choose(d, 2)).sum(),
            "OutTwoStars" | "TwoStars" => self.out_degree.iter().map(|&d| choose(d, 2)).sum(),
            "AltInStars" => self.in_degree.iter().copied().map(w.star()).sum(),
            "AltOutStars" | "AltStars" | "altkstar" => self.out_degree.iter().copied().map(w.star()).sum(),
            "ttriple" | "TransitiveTriangles" => self.over_partners('T', f64::from),
            "ctriple" | "CyclicTriangles" | "Triangles" => self.over_partners('C', f64::from) / 3.0,
            "triangle" if !directed => self.over_partners('C', f64::from) / 3.0,
            "triangle" => self.over_partners('T', f64::from) + self.over_partners('C', f64::from) / 3.0,
            "AltKTriangles" => self.over_partners('T', w.alt()),
            "AltKTrianglesT" | "AltKTrianglesC" | "AltKTrianglesD" | "AltKTrianglesU" => {
                self.over_partners(last, w.alt())
            }
            "AltTwoPaths" => self.over_ordered_pairs_halved('T', w.alt()),
            "AltTwoPathsT" => 2.0 * self.over_ordered_pairs_halved('T', w.alt()),
            "AltTwoPathsD" | "AltTwoPathsU" => self.over_ordered_pairs_halved(last, w.alt()),
            "AltTwoPathsTD" => {
                self.over_ordered_pairs_halved('T', w.alt())
                    + self.over_ordered_pairs_halved('D', w.alt()) / 2.0
            }
            "Loop" => self.over_ties(|i, j| Some(f64::from(i == j))),
            "LoopInteraction" => self.over_ties(|i, j| Some(f64::from(i != j && has_loop(i) && has_loop(j)))),
            "FourCycles" => all.map(|v| self.four_cycles(v)).sum::<f64>() / 4.0,
            "FourCyclesNodePower" => all.map(|v| self.four_cycles(v).powf(1.0 / w.lambda())).sum(),
            "threetrail" | "ThreePaths" => self.over_ties(|i, j| (i != j).then(|| others(i) * others(j))),
            "isolatededges" | "IsolateEdges" => {
                self.over_ties(|i, j| Some(f64::from(self.out_degree[i] == 1 && self.out_degree[j] == 1)))
            }
            _ => return None,
        })
    }

    fn with_attributes(&self, w: &Wanted) -> Option<f64> {
        let nodes = &self.setting.nodes;
        let (b, b2, x) = (|v| self.binary(v, 0), |v| self.binary(v, 1), |v: usize| nodes[v].number[0]);
        let same = |i, j| self.same(i, j, 0);
        let differ = |i, j| same(i, j) == Some(false);
        let triples = |i: usize, j: usize| {
            members(self.sent[i] & self.received[j]).filter(|&v| differ(i, j) && differ(i, v)).count() as f64
        };
        let km =
            |i: usize, j: usize| Some(haversine([x(i)?, nodes[i].number[1]?, x(j)?, nodes[j].number[1]?]));
        Some(match w.term.as_str() {
            "Sender" => self.over_ties(|i, _| Some(b(i))),
            "Receiver" => self.over_ties(|_, j| Some(b(j))),
            "Activity" => self.over_ties(|i, j| Some(b(i) + b(j))),
            "Interaction" => self.over_ties(|i, j| Some(b(i) * b(j))),
            "BinaryPairInteraction" if self.setting.kind == Kind::Undirected => {
                self.over_ties(|i, j| Some(f64::from(b(i) * b2(j) + b2(i) * b(j) > 0.0)))
            }
            "BinaryPairInteraction" => self.over_ties(|i, j| Some(b(i) * b2(j))),
            "ContinuousSender" | "nodeocov" | "b1cov" => self.over_ties(|i, _| x(i)),
            "ContinuousReceiver" | "nodeicov" | "b2cov" => self.over_ties(|_, j| x(j)),
            "nodecov" | "Sum" => self.over_ties(|i, j| Some(x(i)? + x(j)?)),
            "absdiff" | "Diff" => self.over_ties(|i, j| Some((x(i)? - x(j)?).abs())),
            "DiffSign" => self.over_ties(|i, j| Some(f64::from(x(i)? > x(j)?) - f64::from(x(i)? < x(j)?))),
            "DiffDirSR" => self.over_ties(|i, j| Some((x(i)? - x(j)?).max(0.0))),
            "DiffDirRS" => self.over_ties(|i, j| Some((x(j)? - x(i)?).max(0.0))),
            "DiffReciprocity" => self.over_mutual(|i, j| Some((x(i)? - x(j)?).abs())),
            "Matching" => self.over_ties(|i, j| Some(f64::from(same(i, j)?))),
            "Mismatching" => self.over_ties(|i, j| Some(f64::from(differ(i, j)))),
            "MatchingInteraction" => {
                self.over_ties(|i, j| Some(f64::from(same(i, j)? && self.same(i, j, 1)?)))
            }
            "MatchingReciprocity" => self.over_mutual(|i, j| Some(f64::from(same(i, j)?))),
            "MismatchingReciprocity" => self.over_mutual(|i, j| Some(f64::from(differ(i, j)))),
            "MismatchingTransitiveTriad" => self.over_ties(|i, j| Some(triples(i, j))),
            "MismatchingTransitiveTies" => self.over_ties(|i, j| Some(f64::from(triples(i, j) > 0.0))),
            "JaccardSimilarity" => self.over_ties(|i, j| {
                let (a, b) = (nodes[i].set.as_ref()?, nodes[j].set.as_ref()?);
                Some(if a == b { 1.0 } else { (a & b).len() as f64 / (a | b).len() as f64 })
            }),
            "GeoDistance" => self.over_ties(km),
            "logGeoDistance" => self.over_ties(|i, j| km(i, j).filter(|&km| km > 0.0).map(f64::ln)),
            "EuclideanDistance" => self.over_ties(|i, j| {
                let gap = |axis: usize| Some(nodes[i].number[axis]? - nodes[j].number[axis]?);
                Some(gap(0)?.hypot(gap(1)?).hypot(if w.arguments["z"].is_empty() { 0.0 } else { gap(2)? }))
            }),
            _ => return None,
        })
    }

    fn statnet(&self, w: &Wanted) -> Option<f64> {
        let category = |v: usize| self.setting.nodes[v].category[0];
        let is_in = |v| f64::from(category(v).is_some_and(|category| w.suffix == category.to_string()));
        let degrees = match w.term.trim_start_matches("gw").get(..2)? {
            "b1" => &self.out_degree[self.mode(0)],
            "b2" => &self.out_degree[self.mode(1)],
            "id" | "is" => &self.in_degree,
            _ => &self.out_degree,
        }
        .iter()
        .copied();
        Some(match w.term.as_str() {
            "degree" | "idegree" | "odegree" | "b1degree" | "b2degree" => {
                w.exactly()(0) * self.padding(degrees.len()) + degrees.map(w.exactly()).sum::<f64>()
            }
            "kstar" | "istar" | "ostar" | "b1star" | "b2star" => degrees.map(w.k_stars()).sum(),
            "gwdegree" | "gwidegree" | "gwodegree" | "gwb1degree" | "gwb2degree" => {
                degrees.map(w.alt()).sum()
            }
            "concurrent" | "b1concurrent" | "b2concurrent" => {
                degrees.filter(|&degree| degree >= 2).count() as f64
            }
            "gwesp" => self.over_partners(w.letter(), w.alt()),
            "esp" => self.over_partners(w.letter(), w.exactly()),
            "gwdsp" if self.setting.kind == Kind::Directed => {
                2.0 * self.over_ordered_pairs_halved(w.letter(), w.alt())
            }
            "gwdsp" => self.over_ordered_pairs_halved('T', w.alt()),
            "gwb1dsp" | "gwb2dsp" => {
                let alt = w.alt();
                self.over_mode_pairs(usize::from(w.term == "gwb2dsp"), |_, _, shared| Some(alt(shared)))
            }
            "nodefactor" => self.over_ties(|i, j| Some(is_in(i) + is_in(j))),
            "nodeofactor" | "b1factor" => self.over_ties(|i, _| Some(is_in(i))),
            "nodeifactor" | "b2factor" => self.over_ties(|_, j| Some(is_in(j))),
            "nodematch" if w.suffix.is_empty() => self.over_ties(|i, j| Some(f64::from(self.same(i, j, 0)?))),
            "nodematch" => self.over_ties(|i, j| Some(is_in(i) * is_in(j))),
            "nodemix" => self.over_ties(|i, j| {
                let is_cell = |i, j| Some(w.suffix == format!("{}.{}", category(i)?, category(j)?));
                Some(f64::from(is_cell(i, j)? || self.setting.kind == Kind::Undirected && is_cell(j, i)?))
            }),
            "edgecov" => self.over_ties(|i, j| self.setting.weights.get(&(i, j)).copied()),
            _ => return None,
        })
    }

    fn two_mode(&self, name: &str, mode: usize, w: &Wanted) -> Option<f64> {
        let degrees = self.out_degree[self.mode(mode)].iter().copied();
        let x = |v: usize| self.setting.nodes[v].number[0];
        let same = |i, j| self.same(i, j, 0);
        let over_edges = |value: &dyn Fn(usize, usize) -> Option<f64>| {
            self.over_ties(|i, j| if mode == 0 { value(i, j) } else { value(j, i) })
        };
        let over_paths = |weight: &dyn Fn(usize, usize) -> Option<f64>| {
            self.over_mode_pairs(mode, |i, j, shared| Some(f64::from(shared) * weight(i, j)?))
        };
        let has_one =
            |v: usize| f64::from(members(self.sent[v]).map(|u| self.binary(u, 0)).sum::<f64>() == 1.0);
        Some(match name {
            "TwoStars" => degrees.map(|d| choose(d, 2)).sum(),
            "ThreeStars" => degrees.map(|d| choose(d, 3)).sum(),
            "AltStars" => degrees.map(w.star()).sum(),
            "Isolates" => self.padding(degrees.len()) + degrees.filter(|&d| d == 0).count() as f64,
            "AltKCycles" | "AltK4Cycles" => {
                let (alt, beyond) = (w.alt(), name == "AltK4Cycles");
                self.over_mode_pairs(1 - mode, |_, _, k| {
                    Some(if beyond { f64::from(k) - alt(k) } else { alt(k) })
                })
            }
            "FourCyclesNodePower" => {
                self.mode(mode).map(|v| self.four_cycles(v).powf(1.0 / w.lambda())).sum()
            }
            "Activity" => over_edges(&|v, _| Some(self.binary(v, 0))),
            "ContinuousActivity" => over_edges(&|v, _| x(v)),
            "TwoPathSum" => over_paths(&|i, j| Some(x(i)? + x(j)?)),
            "TwoPathDiff" => over_paths(&|i, j| Some((x(i)? - x(j)?).abs())),
            "TwoPathMatching" => over_paths(&|i, j| Some(f64::from(same(i, j)?))),
            "TwoPathMismatching" => over_paths(&|i, j| Some(f64::from(!same(i, j)?))),
            "NodematchAlpha" => {
                let alpha = w.number("alpha");
                self.over_mode_pairs(mode, |i, j, shared| same(i, j)?.then(|| f64::from(shared).powf(alpha)))
            }
            "NodematchBeta" => over_edges(&|v, partner| {
                let alike =
                    members(self.sent[partner]).filter(|&u| u != v && same(u, v) == Some(true)).count();
                (alike > 0).then(|| (alike as f64).powf(w.number("beta")) / 2.0)
            }),
            "ExactlyOneNeighbour" => self.mode(mode).map(has_one).sum(),
            "TwoPathExactlyOneNeighbour" => over_paths(&|i, j| Some(has_one(i) * has_one(j))),
            _ => return None,
        })
    }

    fn padding(&self, nodes: usize) -> f64 {
        f64::from(self.padding) * nodes as f64
    }

    fn binary(&self, node: usize, column: usize) -> f64 {
        f64::from(self.setting.nodes[node].binary[column] == Some(true))
    }

    fn same(&self, i: usize, j: usize, column: usize) -> Option<bool> {
        Some(self.setting.nodes[i].category[column]? == self.setting.nodes[j].category[column]?)
    }

    fn mode(&self, mode: usize) -> std::ops::Range<usize> {
        let first = self.setting.kind.first_mode().unwrap_or(0) as usize;
        if mode == 0 { 0..first } else { first..self.sent.len() }
    }

    fn partners(&self, letter: char, i: usize, j: usize) -> u32 {
        let common = match letter {
            'T' => self.sent[i] & self.received[j],
            'C' => self.received[i] & self.sent[j],
            'D' => self.received[i] & self.received[j],
            _ => self.sent[i] & self.sent[j],
        };
        if i == j { 0 } else { common.count_ones() }
    }

    fn four_cycles(&self, v: usize) -> f64 {
        (0..self.sent.len()).map(|u| choose(self.partners('T', v, u), 2)).sum()
    }

    fn over_ties(&self, value: impl Fn(usize, usize) -> Option<f64>) -> f64 {
        self.ties.iter().filter_map(|&(i, j)| value(i, j)).sum()
    }

    fn over_mutual(&self, value: impl Fn(usize, usize) -> Option<f64>) -> f64 {
        self.over_ties(|i, j| value(i, j).filter(|_| i < j && self.sent[j] >> i & 1 == 1))
    }

    fn over_partners(&self, letter: char, value: impl Fn(u32) -> f64) -> f64 {
        self.over_ties(|i, j| Some(value(self.partners(letter, i, j))))
    }

    /// For a symmetric count, the sum over unordered pairs.
    fn over_ordered_pairs_halved(&self, letter: char, value: impl Fn(u32) -> f64) -> f64 {
        let n = self.sent.len();
        let mut pairs = vec![0; n];
        (0..n).for_each(|i| (0..n).for_each(|j| pairs[self.partners(letter, i, j) as usize] += 1));
        (1..n).map(|partners| f64::from(pairs[partners]) * value(partners as u32)).sum::<f64>() / 2.0
    }

    /// Over the pairs of one mode that share a partner.
    fn over_mode_pairs(&self, mode: usize, value: impl Fn(usize, usize, u32) -> Option<f64>) -> f64 {
        let pairs = self.mode(mode).flat_map(|j| (self.mode(mode).start..j).map(move |i| (i, j)));
        let shared = pairs.map(|(i, j)| (i, j, self.partners('T', i, j))).filter(|pair| pair.2 > 0);
        shared.filter_map(|(i, j, shared)| value(i, j, shared)).sum()
    }
}
