//! The excursion samplers against the exact conditional law.

use super::*;
use crate::Fix;

/// Excursions take dozens of steps, so independent samples lie further apart.
const SPACING: u64 = 1000;
const SAMPLES: usize = 4000;

const RING: [(u32, u32); 7] = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (0, 5), (0, 2)];
const STAR: [(u32, u32); 7] = [(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (3, 5), (4, 5)];
const MANY_ARCS: [(u32, u32); 8] = [(0, 1), (1, 0), (1, 2), (0, 2), (2, 3), (3, 4), (4, 0), (3, 1)];
const MEMBERSHIPS: [(u32, u32); 7] = [(0, 4), (0, 5), (1, 4), (1, 6), (2, 5), (2, 7), (3, 4)];

impl Small {
    fn fixing(self, fix: Fix) -> Self {
        self.under(|constraints| constraints.fix = Some(fix))
    }

    /// What `--fix` holds, counted from a list of ties.
    fn held(&self, ties: &Ties) -> Vec<u32> {
        let nodes = self.network.node_count();
        let mut counts = vec![0; 2 * nodes + 1];
        let sides = match self.constraints.fix.unwrap() {
            Fix::Degrees => [1, 1],
            Fix::OutDegrees => [1, 0],
            Fix::InDegrees => [0, 1],
            Fix::Ties => [0, 0],
        };
        let second_half = if self.network.kind.is_directed() { nodes } else { 0 };
        for &(from, to) in ties {
            counts[from as usize] += sides[0];
            counts[second_half + to as usize] += sides[1];
        }
        counts[2 * nodes] = ties.len() as u32;
        counts
    }

    /// The law among the networks that keep what is fixed, and pass a test.
    fn conditional_law(&self, passes: impl Fn(&Ties) -> bool) -> Law {
        let observed: Ties = self.network.ties().collect();
        let weigh = |state| {
            let ties = Some(self.ties(state))
                .filter(|ties| self.held(ties) == self.held(&observed) && passes(ties))?;
            let network = self.network.with_ties(ties.into_iter().map(Into::into).collect());
            let statistics = Model::new(network, self.terms).unwrap().observed_statistics();
            let values: Vec<f64> = statistics.into_iter().map(|(_, value)| value).collect();
            Some((
                state,
                (values.iter().zip(self.theta).map(|(g, theta)| g * theta).sum::<f64>().exp(), values),
            ))
        };
        let states =
            (0u32..1 << self.pairs.len()).filter(|state| state.count_ones() as usize == observed.len());
        normalised(states.filter_map(weigh).collect())
    }

    /// After a burn-in in which the proposals adapt, if one is asked for.
    fn sample_fixed(&self, adapts: bool) -> Vec<u32> {
        let model = Model::with(self.network.clone(), self.terms, &[], &self.constraints).unwrap();
        model.check_can_vary().unwrap();
        let mut sampler = model.sampler(stream(1, 0));
        let batch = Batch { theta: self.theta, size: SPACING, proposals: Proposals::Auto, jitter: None };
        for _ in 0..if adapts { 200 } else { 0 } {
            sampler.advance(batch, &mut Tally::default());
            sampler.adapt();
        }
        let draw = |_| {
            sampler.advance(batch, &mut Tally::default());
            self.state(sampler.ties().iter().map(|&[from, to]| (from, to)))
        };
        (0..SAMPLES).map(draw).collect()
    }

    fn assert_conditional(&self, least_networks: usize, passes: impl Fn(&Ties) -> bool) {
        let law = self.conditional_law(passes);
        assert!(law.len() >= least_networks, "only {} networks", law.len());
        let misfit = misfit(&law, &self.sample_fixed(true));
        assert!(misfit < LIMIT, "off by {misfit} sd; {:?} under {:?}", self.network.kind, self.constraints);
    }
}

fn two_mode() -> Small {
    let terms = "BipartiteAltStarsA + BipartiteAltStarsB + BipartiteAltKCyclesB + FourCycles";
    Small::new(Kind::TwoMode(4), 8, &MEMBERSHIPS, terms, &[0.3, -0.4, -0.3, 0.9])
}

#[test]
fn undirected_networks_have_their_exact_conditional_frequencies() {
    for (ties, fix) in [(&RING, Fix::Degrees), (&STAR, Fix::Degrees), (&RING, Fix::Ties)] {
        Small::undirected(6, ties).fixing(fix).assert_conditional(20, |_| true);
    }
}

#[test]
fn directed_networks_do() {
    for fix in [Fix::Degrees, Fix::OutDegrees, Fix::InDegrees] {
        Small::directed(5, &MANY_ARCS).fixing(fix).assert_conditional(50, |_| true);
    }
    Small::directed(4, &ARCS).fixing(Fix::Ties).assert_conditional(400, |_| true);
}

#[test]
fn so_they_do_when_mutual_pairs_are_moved_whole() {
    let arcs = [(0, 1), (1, 0), (2, 3), (3, 2), (1, 4), (4, 1), (0, 2), (3, 4)];
    let terms = "Reciprocity + AltKTrianglesT + AltKTrianglesU + AltTwoPathsT + Matching(group)";
    let small = Small::new(Kind::Directed, 5, &arcs, terms, &[2.5, 0.5, -0.4, -0.3, 0.6]);
    small.fixing(Fix::Degrees).assert_conditional(50, |_| true);
}

#[test]
fn two_mode_networks_do() {
    for fix in [Fix::Degrees, Fix::OutDegrees, Fix::InDegrees, Fix::Ties] {
        two_mode().fixing(fix).assert_conditional(20, |_| true);
    }
}

#[test]
fn the_law_does_not_depend_on_the_tuning() {
    let small = Small::directed(5, &MANY_ARCS).fixing(Fix::Degrees);
    let misfit = misfit(&small.conditional_law(|_| true), &small.sample_fixed(false));
    assert!(misfit < LIMIT, "off by {misfit} sd");
}

#[test]
fn so_they_do_when_proposals_favour_groups() {
    let terms = "AltKTriangles + Matching(group)";
    let ties = [(0, 1), (2, 3), (4, 5), (1, 2)];
    Small::new(Kind::Undirected, 6, &ties, terms, &[0.4, 1.2])
        .fixing(Fix::Degrees)
        .assert_conditional(10, |_| true);
    let arcs = [(0, 1), (1, 0), (2, 3), (3, 2), (4, 0), (1, 4), (0, 2)];
    let terms = "Reciprocity + AltKTrianglesT + Matching(stage)";
    for fix in [Fix::Degrees, Fix::InDegrees] {
        let small =
            Small::new(Kind::Directed, 5, &arcs[..], terms, &[0.5, 0.3, 1.0]).staged(&[0, 0, 1, 1, 2]);
        small.fixing(fix).assert_conditional(20, |_| true);
    }
}

#[test]
fn so_they_do_beside_other_constraints() {
    let cited =
        Small::directed(5, &MANY_ARCS).staged(&[0, 1, 1, 1, 1]).under(|c| c.periods = Some("stage".into()));
    let keeps_first = |ties: &Ties| ties.iter().filter(|tie| tie.0 == 0).eq(&[(0, 1), (0, 2)]);
    cited.fixing(Fix::Degrees).assert_conditional(10, keeps_first);

    let unreturned = Small::directed(4, &ARCS).under(|c| c.no_reciprocity = true).fixing(Fix::Ties);
    unreturned.assert_conditional(200, |ties| ties.iter().all(|&(i, j)| !ties.contains(&(j, i))));

    let looped = Small::undirected(4, &[(0, 0), (0, 1), (2, 3), (1, 2)]).fixing(Fix::Ties);
    looped.assert_conditional(200, |_| true);

    let bounded = Small::undirected(6, &RING).under(|c| c.max_degree = Some(3)).fixing(Fix::Degrees);
    bounded.assert_conditional(20, |_| true);
}

#[test]
fn a_directed_three_cycle_turns_round() {
    let small = Small::new(Kind::Directed, 3, &[(0, 1), (1, 2), (2, 0)], "DiffSign(stage)", &[0.4]);
    let small = small.staged(&[0, 1, 2]).fixing(Fix::Degrees);
    assert_eq!(small.conditional_law(|_| true).len(), 2);
    small.assert_conditional(2, |_| true);
    let model = Model::with(small.network.clone(), small.terms, &[], &small.constraints).unwrap();
    assert!(!model.estimable(false).unwrap().terms[0].constant);
}

#[test]
fn a_degree_sequence_with_one_realisation_stays_put() {
    let small = Small::undirected(5, &[(0, 1), (0, 2), (0, 3), (0, 4), (1, 2)]).fixing(Fix::Degrees);
    let law = small.conditional_law(|_| true);
    assert_eq!(law.len(), 1);
    assert!(small.sample_fixed(true).iter().all(|state| law.contains_key(state)));
    let model = Model::with(small.network.clone(), small.terms, &[], &small.constraints).unwrap();
    assert!(model.estimable(false).unwrap_err().to_string().contains("nothing to estimate"));
}

#[test]
fn the_terms_marked_constant_are_those_that_no_network_changes() {
    let terms = "Arc + Reciprocity + AltInStars + AltOutStars + Isolates + Sink + TwoPaths + AltKTrianglesT \
                 + ContinuousSender(group) + ContinuousReceiver(group) + Sum(group) + Diff(group) + Matching(group)";
    for fix in [Fix::Degrees, Fix::OutDegrees, Fix::InDegrees] {
        let small = Small::new(Kind::Directed, 5, &MANY_ARCS, terms, &[0.0; 13]).fixing(fix);
        let law = small.conditional_law(|_| true);
        let model = Model::with(small.network.clone(), terms, &[], &small.constraints).unwrap();
        for (index, term) in model.estimable(true).unwrap().terms.iter().enumerate() {
            let is_constant = law.values().all(|(_, g)| (g[index] - term.observed).abs() < 1e-9);
            assert_eq!(term.constant, is_constant, "{} under {fix:?}", term.name);
        }
    }
}

#[test]
fn a_constraint_that_cannot_go_with_the_fix_is_refused_by_name() {
    type Constrain = fn(&mut Constraints);
    let cases: [(Fix, Constrain, &str); 3] = [
        (Fix::Degrees, |c| c.no_reciprocity = true, "no_reciprocity"),
        (Fix::OutDegrees, |c| c.max_in_degree = Some(3), "max_in_degree"),
        (Fix::Ties, |c| c.max_degree = Some(3), "max_degree"),
    ];
    for (fix, constrain, name) in cases {
        let small = Small::directed(4, &ARCS).fixing(fix).under(constrain);
        let model = Model::with(small.network, small.terms, &[], &small.constraints).unwrap();
        let error = model.check_can_vary().unwrap_err().to_string();
        assert!(error.contains(name) && error.contains(fix.name()), "{error}");
    }
}
