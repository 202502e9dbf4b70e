//! Each sampler, under each constraint, against distributions that are known exactly.

mod arc;
mod fixed;
mod folds;

use std::collections::BTreeMap;

use rand::RngExt;

use crate::family::{Batch, Problem, Proposals, Tally, stream};
use crate::{Constraints, Kind, Model, Network, Specification};

type Ties = Vec<(u32, u32)>;

/// Standard deviations that a seeded figure may be off by. About 300 figures are compared.
const LIMIT: f64 = 4.5;
const SAMPLES: usize = 10_000;
/// Proposals between samples: enough, on a dozen pairs, to make them independent.
const SPACING: u64 = 200;

/// A model on so few pairs that every network can be listed. A network is a bit for each pair.
struct Small {
    network: Network,
    terms: &'static str,
    theta: &'static [f64],
    constraints: Constraints,
    pairs: Ties,
}

/// The probability and the statistics of each network.
type Law = BTreeMap<u32, (f64, Vec<f64>)>;

impl Small {
    fn new(kind: Kind, nodes: u32, ties: &[(u32, u32)], terms: &'static str, theta: &'static [f64]) -> Self {
        let network = Network::from_ties(kind, nodes, ties.iter().copied()).unwrap();
        let network = network.with_attribute("group", (0..nodes).map(|node| Some(node / 2))).unwrap();
        let possible = |&(i, j): &(u32, u32)| match kind.first_mode() {
            Some(first) => i < first && first <= j,
            None => (i != j || network.loops) && (i <= j || kind.is_directed()),
        };
        let pairs = (0..nodes).flat_map(|i| (0..nodes).map(move |j| (i, j))).filter(possible).collect();
        Self { network, terms, theta, constraints: Constraints::default(), pairs }
    }

    fn directed(nodes: u32, ties: &[(u32, u32)]) -> Self {
        let terms = "Arc + Reciprocity + AltInStars + AltKTrianglesT + AltTwoPathsT + Matching(group)";
        Self::new(Kind::Directed, nodes, ties, terms, &[-0.9, 0.6, -0.3, 0.5, -0.2, 0.4])
    }

    fn undirected(nodes: u32, ties: &[(u32, u32)]) -> Self {
        let terms = "Edge + AltStars + AltKTriangles + Matching(group)";
        Self::new(Kind::Undirected, nodes, ties, terms, &[-0.4, -0.3, 0.5, 0.4])
    }

    fn two_mode(ties: &[(u32, u32)]) -> Self {
        let terms = "Edge + BipartiteAltStarsA + BipartiteAltKCyclesB + FourCycles";
        Self::new(Kind::TwoMode(3), 6, ties, terms, &[-0.5, 0.3, -0.3, 0.4])
    }

    fn under(mut self, constrain: impl Fn(&mut Constraints)) -> Self {
        constrain(&mut self.constraints);
        self
    }

    fn staged(self, stages: &[u32]) -> Self {
        Self { network: self.network.with_attribute("stage", stages.iter().map(Some)).unwrap(), ..self }
    }

    fn ties(&self, state: u32) -> Ties {
        (0..).zip(&self.pairs).filter(|(bit, _)| state >> bit & 1 == 1).map(|(_, &pair)| pair).collect()
    }

    fn state(&self, ties: impl Iterator<Item = (u32, u32)>) -> u32 {
        ties.map(|tie| 1 << self.pairs.iter().position(|&pair| pair == tie).expect("a possible tie")).sum()
    }

    /// The constraints as their authors state them.
    fn allowed(&self) -> Vec<u32> {
        let Constraints { no_reciprocity, waves, periods, max_degree, max_out_degree, max_in_degree, .. } =
            &self.constraints;
        let stages = self.network.column("stage").map_or(vec![], |column| column.numbers().unwrap());
        let (stage, last) = (|node: u32| stages[node as usize], stages.iter().copied().fold(0.0, f64::max));
        let is_fixed = |&(i, j): &(u32, u32)| {
            periods.is_some() && stage(i) < last
                || waves.is_some() && (stage(i).max(stage(j)) == last || (stage(i) - stage(j)).abs() > 1.0)
        };
        let fixed = self.state(self.pairs.iter().copied().filter(is_fixed));
        let observed = self.state(self.network.ties());
        let obeys = |&state: &u32| {
            let ties = self.ties(state);
            let either_way: Ties = ties.iter().flat_map(|&(i, j)| [(i, j), (j, i)]).collect();
            let arcs = if self.network.kind.is_directed() { &ties } else { &either_way };
            let is_fine = |node: u32| {
                let sent = arcs.iter().filter(|arc| arc.0 == node).count() as u32;
                let received = arcs.iter().filter(|arc| arc.1 == node).count() as u32;
                let limits =
                    [(max_degree, sent.max(received)), (max_out_degree, sent), (max_in_degree, received)];
                let recruited = || either_way.iter().any(|&(i, j)| i == node && stage(j) == stage(i) - 1.0);
                limits.iter().all(|(most, degree)| most.is_none_or(|most| *degree <= most))
                    && (waves.is_none() || stage(node) == 0.0 || recruited())
            };
            (0..self.network.nodes).all(is_fine)
                && !(*no_reciprocity && ties.iter().any(|&(i, j)| i != j && ties.contains(&(j, i))))
        };
        (0..1 << self.pairs.len()).filter(|state| state & fixed == observed & fixed).filter(obeys).collect()
    }

    fn law(&self) -> Law {
        let weigh = |state| {
            let network = self.network.with_ties(self.ties(state).into_iter().map(Into::into).collect());
            let statistics = Model::new(network, self.terms).unwrap().observed_statistics();
            let values: Vec<f64> = statistics.into_iter().map(|(_, value)| value).collect();
            (state, (values.iter().zip(self.theta).map(|(g, theta)| g * theta).sum::<f64>().exp(), values))
        };
        normalised(self.allowed().into_iter().map(weigh).collect())
    }

    fn sample(&self, proposals: Proposals) -> Vec<u32> {
        let model = Model::with(self.network.clone(), self.terms, &[], &self.constraints).unwrap();
        self.sample_from(&model, proposals)
    }

    fn sample_from(&self, model: &Model, proposals: Proposals) -> Vec<u32> {
        let mut sampler = model.free_sampler(stream(1, 0));
        let draw = |number| {
            // IFD's size may go with the parity of its proposals.
            let size = SPACING + number as u64 % 2;
            sampler
                .advance(Batch { theta: self.theta, size, proposals, jitter: None }, &mut Tally::default());
            self.state(sampler.ties().iter().map(|&[from, to]| (from, to)))
        };
        (0..SAMPLES).map(draw).collect()
    }

    fn assert_exact(&self) {
        let law = self.law();
        assert!(law.len() >= 20, "only {} networks", law.len());
        let context = format!("{:?} under {:?}", self.network.kind, self.constraints);
        for proposals in [Proposals::Uniform, Proposals::Tnt, Proposals::Auto, Proposals::Closure] {
            let misfit = misfit(&law, &self.sample(proposals));
            assert!(misfit < LIMIT, "{proposals:?} is off by {misfit} sd; {context}");
        }
        let samples = self.sample(Proposals::Ifd);
        let mut seen = 0;
        for size in [0, 1].map(|more| self.network.tie_count() as u32 + more) {
            let samples: Vec<u32> =
                samples.iter().copied().filter(|state| state.count_ones() == size).collect();
            let of_size = law.clone().into_iter().filter(|(state, _)| state.count_ones() == size);
            let misfit = misfit(&normalised(of_size.collect()), &samples);
            assert!(samples.len() > SAMPLES / 10 && misfit < LIMIT, "IFD is off by {misfit} sd; {context}");
            seen += samples.len();
        }
        assert_eq!(seen, SAMPLES, "IFD left its two sizes; {context}");
    }
}

fn normalised(mut law: Law) -> Law {
    let total: f64 = law.values().map(|(weight, _)| weight).sum();
    law.values_mut().for_each(|(weight, _)| *weight /= total);
    law
}

/// In standard deviations, the worst of Pearson's χ² over networks and each statistic's mean.
fn misfit(law: &Law, samples: &[u32]) -> f64 {
    let n = samples.len() as f64;
    let mut counts: BTreeMap<u32, f64> = BTreeMap::new();
    for state in samples {
        assert!(law.contains_key(state), "the network {state:b} breaks a constraint");
        *counts.entry(*state).or_default() += 1.0;
    }
    let count = |state: &u32| counts.get(state).copied().unwrap_or(0.0);

    // Rare networks are pooled, since χ² needs some ten to a cell.
    let mut cells = vec![[0.0; 2]];
    for (state, (probability, _)) in law {
        if cells[0][0] >= 10.0 {
            cells.insert(0, [0.0; 2]);
        }
        cells[0] = [cells[0][0] + n * probability, cells[0][1] + count(state)];
    }
    cells.retain(|[expected, _]| *expected >= 10.0);
    let squares: f64 = cells.iter().map(|[expected, seen]| (seen - expected).powi(2) / expected).sum();
    // Wilson and Hilferty's cube root makes χ² normal.
    let (freedom, mut worst) = (cells.len() as f64 - 1.0, 0.0f64);
    let variance = 2.0 / (9.0 * freedom);
    worst = worst.max(((squares / freedom).cbrt() - 1.0 + variance) / variance.sqrt());

    for index in 0..law.values().next().unwrap().1.len() {
        let mean: f64 = law.values().map(|(probability, g)| probability * g[index]).sum();
        let variance: f64 =
            law.values().map(|(probability, g)| probability * (g[index] - mean).powi(2)).sum();
        let seen: f64 = law.iter().map(|(state, (_, g))| count(state) * g[index] / n).sum();
        worst = worst.max((seen - mean).abs() / (variance / n + 1e-18).sqrt());
    }
    worst
}

/// At its own density a Bernoulli network accepts nearly every proposal. Two sweeps then try each tie once if they
/// take turns, and miss it with the chance 1/e if they are drawn at random.
#[test]
fn with_closure_moves_no_tie_waits_long_for_its_turn() {
    const NODES: u32 = 10_000;
    let ring = Network::from_ties(Kind::Undirected, NODES, (0..NODES).map(|node| (node, (node + 1) % NODES)));
    let model = Model::new(ring.unwrap(), "Edge").unwrap();
    let [at_random, in_turn] = [Proposals::Tnt, Proposals::Closure].map(|proposals| {
        let (mut sampler, theta) = (model.free_sampler(stream(1, 0)), [(2.0 / f64::from(NODES)).ln()]);
        let batch = Batch { theta: &theta, size: 2 * u64::from(NODES), proposals, jitter: None };
        sampler.advance(batch, &mut Tally::default());
        sampler.overlap()[0].share
    });
    // The number of ties strays by a hundredth, and so many deletions are rejected or not reached.
    assert!((at_random - (-1f64).exp()).abs() < 0.04 && in_turn < 0.04, "{at_random} {in_turn}");
}

const ARCS: [(u32, u32); 4] = [(0, 1), (1, 2), (0, 2), (3, 2)];
const EDGES: [(u32, u32); 3] = [(0, 1), (1, 2), (3, 4)];

#[test]
fn directed_networks_have_their_exact_frequencies() {
    Small::directed(4, &ARCS).assert_exact();
}

#[test]
fn undirected_and_two_mode_networks_do() {
    Small::undirected(5, &EDGES).assert_exact();
    Small::two_mode(&[(0, 3), (1, 3), (2, 5)]).assert_exact();
}

#[test]
fn networks_with_loops_do() {
    Small::directed(3, &[(0, 0), (0, 1), (2, 1)]).assert_exact();
    Small::undirected(4, &[(0, 0), (0, 1), (1, 2)]).assert_exact();
}

#[test]
fn so_they_do_when_proposals_favour_groups_and_terms_are_offsets() {
    Small::directed(4, &[(0, 1), (1, 0), (2, 3), (3, 2)]).assert_exact();
    Small::undirected(5, &[(0, 1), (2, 3)]).assert_exact();
    let mut offset = Small::undirected(5, &EDGES);
    let law = offset.law();
    offset.terms = "Edge + offset(AltStars, -0.3) + offset(AltKTriangles, 0.5) + Matching(group)";
    offset.theta = &[-0.4, 0.4];
    assert!(misfit(&law, &offset.sample(Proposals::Closure)) < LIMIT);
}

#[test]
fn so_they_do_without_reciprocity() {
    Small::directed(4, &ARCS[..3]).under(|c| c.no_reciprocity = true).assert_exact();
}

#[test]
fn so_they_do_under_a_maximum_degree() {
    Small::undirected(5, &EDGES).under(|c| c.max_degree = Some(2)).assert_exact();
    Small::undirected(4, &[(0, 0), (0, 1), (1, 2)]).under(|c| c.max_degree = Some(3)).assert_exact();
    Small::two_mode(&[(0, 3), (1, 3), (2, 5)]).under(|c| c.max_degree = Some(2)).assert_exact();
    Small::directed(4, &ARCS[..3]).under(|c| c.max_degree = Some(2)).assert_exact();
    let limits = |c: &mut Constraints| (c.max_out_degree, c.max_in_degree) = (Some(1), Some(2));
    Small::directed(4, &ARCS[..2]).under(limits).assert_exact();
}

#[test]
fn so_they_do_in_a_snowball_sample() {
    let waves = |c: &mut Constraints| c.waves = Some("stage".into());
    let arcs = [(0, 1), (2, 0), (1, 2), (3, 1), (3, 4)];
    Small::directed(5, &arcs).staged(&[0, 1, 1, 2, 3]).under(waves).assert_exact();
    let edges = [(0, 2), (1, 3), (2, 4), (2, 3), (4, 5)];
    Small::undirected(6, &edges).staged(&[0, 0, 1, 1, 2, 3]).under(waves).assert_exact();
}

#[test]
fn so_they_do_with_citation_periods() {
    let arcs = [(2, 0), (4, 2), (1, 0), (1, 2), (3, 1)];
    Small::directed(5, &arcs)
        .staged(&[0, 2, 1, 2, 1])
        .under(|c| c.periods = Some("stage".into()))
        .assert_exact();
}

#[test]
fn so_they_do_within_blocks() {
    let mut small = Small::undirected(7, &[(0, 2), (2, 4), (1, 3)]).staged(&[0, 1, 0, 1, 0, 1, 0]);
    small.pairs.retain(|(i, j)| i % 2 == j % 2);
    small.under(|c| c.formula = Some("~blockdiag('stage')".into())).assert_exact();
}

#[test]
fn so_they_do_given_the_observed_dyads() {
    let mut small = Small::directed(4, &ARCS).under(|c| c.formula = Some("~observed".into()));
    let unobserved = [(1, 0), (2, 0), (2, 1), (2, 3), (1, 3), (3, 0)];
    let (unknown, observed) = (small.state(unobserved.into_iter()), small.state(ARCS.into_iter()));
    let law = normalised(small.law().into_iter().filter(|(state, _)| state & !unknown == observed).collect());
    small.network = small.network.with_unobserved(unobserved).unwrap();
    let model = Model::with(small.network.clone(), small.terms, &[], &small.constraints).unwrap();
    for proposals in [Proposals::Tnt, Proposals::Closure] {
        let misfit = misfit(&law, &small.sample_from(&model, proposals));
        assert!(law.len() == 64 && misfit < LIMIT, "{proposals:?} is off by {misfit} sd");
    }
}

/// With no node of degree 1, no single toggle leads from a ring to a network with an isolate.
#[test]
fn a_chain_passes_between_the_pieces_that_an_infinite_weight_leaves() {
    let small = Small::new(Kind::Undirected, 5, &[(0, 1), (1, 2), (2, 3), (3, 4), (0, 4)], "Edge", &[-0.5]);
    let degree =
        |state: u32, node: u32| small.ties(state).iter().filter(|tie| tie.0 == node || tie.1 == node).count();
    let allowed = small.law().into_iter().filter(|&(state, _)| (0..5).all(|node| degree(state, node) != 1));
    let (law, mut formula) =
        (normalised(allowed.collect()), Specification::of_formula("edges + offset(degree(1))"));
    formula.offset_coef = Some(vec![f64::NEG_INFINITY]);
    let model = Model::specified(small.network.clone(), &formula, &Constraints::default()).unwrap();
    let mut sampler = model.sampler(stream(1, 0));
    let batch = Batch { theta: small.theta, size: 20 * SPACING, proposals: Proposals::Closure, jitter: None };
    let mut draw = || {
        sampler.advance(batch, &mut Tally::default());
        small.state(sampler.ties().iter().map(|&[from, to]| (from, to)))
    };
    let misfit = misfit(&law, &(0..SAMPLES / 5).map(|_| draw()).collect::<Vec<_>>());
    assert!(misfit < LIMIT, "off by {misfit} sd");
}

#[test]
fn chains_with_missing_ties_and_a_decay_go_on_from_their_saved_bytes() {
    let network = Small::undirected(5, &EDGES).network.with_unobserved([(0, 2), (2, 3)]).unwrap();
    let formula = Specification::of_formula("edges + gwesp(fixed=FALSE)");
    let model = Model::specified(network, &formula, &Constraints::default()).unwrap();
    let batch = Batch { theta: &[0.1, 0.4, 0.7], size: 500, proposals: Proposals::Closure, jitter: None };
    let (mut first, mut second, mut bytes) =
        (model.sampler(stream(1, 0)), model.sampler(stream(2, 0)), vec![]);
    first.advance(batch, &mut Tally::default());
    first.save(&mut bytes).unwrap();
    second.restore(&mut &bytes[..]).unwrap();
    for _ in 0..20 {
        assert_eq!((first.difference(), first.parts()), (second.difference(), second.parts()));
        [&mut first, &mut second]
            .into_iter()
            .for_each(|sampler| sampler.advance(batch, &mut Tally::default()));
    }
}

/// Large networks are stored in another way. Offsets keep the other nodes isolated, and draw
/// proposals to the pairs that are left.
#[test]
fn so_they_do_among_thousands_of_nodes() {
    for small in [Small::directed(4, &ARCS), Small::undirected(5, &EDGES)] {
        let file = tempfile::NamedTempFile::new().unwrap();
        let pairs: String = small.pairs.iter().map(|(i, j)| format!("{} {}\n", i + 1, j + 1)).collect();
        std::fs::write(&file, format!("*Vertices 3000\n*Arcs\n{pairs}")).unwrap();
        let is_own = |node: &u32| *node < small.network.nodes;
        let network = Network::from_ties(small.network.kind, 3000, small.network.ties())
            .and_then(|network| network.with_attribute("group", (0..3000).map(|node| Some(node / 2))))
            .and_then(|network| {
                network.with_attribute("other", (0..3000).map(|node| Some(u8::from(!is_own(&node)))))
            });
        let fence = format!("offset(Sum(other), -1e12) + offset(edgecov('{}'), 0)", file.path().display());
        let model = Model::new(network.unwrap(), &format!("{} + {fence}", small.terms)).unwrap();
        for proposals in [Proposals::Auto, Proposals::Closure] {
            let misfit = misfit(&small.law(), &small.sample_from(&model, proposals));
            assert!(misfit < LIMIT, "{proposals:?} is off by {misfit} sd");
        }
    }
}

/// Tie/no-tie written out, with a share of its additions closing two-paths, and a ratio that is
/// either left out or knows nothing of the closing.
fn plain_chain(small: &Small, law: &Law, closing: f64, with_ratio: bool) -> Vec<u32> {
    let mut random = stream(2, 0);
    let (mut state, pairs) = (small.state(small.network.ties()), small.pairs.len());
    let mut step = |state: u32| {
        let ties = small.ties(state);
        let (deleting, closes) = (random.random_bool(0.5), random.random_bool(closing));
        let mut any = |ties: &Ties| ties.get(random.random_range(0..ties.len().max(1))).copied();
        let tie = if deleting {
            any(&ties)?
        } else if closes {
            let ((a, b), (c, d)) = (any(&ties)?, any(&ties)?);
            let ends = [(a, b, c, d), (b, a, c, d), (a, b, d, c), (b, a, d, c)];
            ends.iter().find(|(a, b, c, d)| b == c && a != d).map(|&(a, _, _, d)| (a.min(d), a.max(d)))?
        } else {
            any(&small.pairs)?
        };
        let next = state ^ small.state([tie].into_iter());
        let adding = pairs as f64 / f64::from(state.max(next).count_ones());
        let ratio = if with_ratio { adding.powi(if deleting { -1 } else { 1 }) } else { 1.0 };
        (deleting == (next < state) && random.random::<f64>() < ratio * law[&next].0 / law[&state].0)
            .then_some(next)
    };
    let draw = |_| {
        (0..SPACING / 2).for_each(|_| state = step(state).unwrap_or(state));
        state
    };
    (0..SAMPLES / 2).map(draw).collect()
}

#[test]
fn the_comparison_fails_when_the_hastings_ratio_is_left_out() {
    let small = Small::undirected(5, &EDGES);
    let law = small.law();
    let misfit = |closing, with_ratio| misfit(&law, &plain_chain(&small, &law, closing, with_ratio));
    assert!(misfit(0.0, true) < LIMIT, "tie/no-tie");
    assert!(misfit(0.0, false) > 2.0 * LIMIT, "tie/no-tie without its ratio");
    assert!(misfit(0.6, false) > 2.0 * LIMIT, "closure without its ratio");
    assert!(misfit(0.6, true) > 2.0 * LIMIT, "closure with the ratio of tie/no-tie");
}

/// Some arithmetic in the proposals begins only at hundreds of ties.
#[test]
fn a_larger_network_has_its_closed_form_means() {
    let (n, theta) = (40.0, [-1.6f64, 0.7, 0.0, 0.0]);
    let weights = [1.0, 2.0 * theta[0].exp(), (2.0 * theta[0] + theta[1]).exp()];
    let [_, single, mutual] = weights.map(|weight| weight / weights.iter().sum::<f64>());
    let (arc, ordered) = (single / 2.0 + mutual, n * (n - 1.0));
    let exact = [ordered * arc, ordered / 2.0 * mutual, ordered * (n - 2.0) * arc.powi(3), n * 3.0 * arc];
    let network = Network::from_ties(Kind::Directed, 40, []).unwrap();
    let network = network.with_attribute("group", (0..40).map(|node| Some(node / 4))).unwrap();
    let model = Model::new(network, "Arc + Reciprocity + TransitiveTriangles + Matching(group)").unwrap();
    for proposals in [Proposals::Uniform, Proposals::Tnt, Proposals::Auto, Proposals::Closure] {
        let mut sampler = model.sampler(stream(1, 0));
        let draw = |_| {
            sampler.advance(
                Batch { theta: &theta, size: 10_000, proposals, jitter: None },
                &mut Tally::default(),
            );
            sampler.difference().to_vec()
        };
        let draws: Vec<Vec<f64>> = (0..405).map(draw).collect();
        for (index, exact) in exact.into_iter().enumerate() {
            let means =
                draws[5..].chunks(5).map(|five| five.iter().map(|g| g[index] - exact).sum::<f64>() / 5.0);
            let z = means.clone().sum::<f64>() / means.map(|gap| gap * gap).sum::<f64>().sqrt();
            assert!(z.abs() < LIMIT, "{proposals:?}: statistic {index} is off by {z} sd");
        }
    }
}
