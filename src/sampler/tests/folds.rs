//! A fold given the rest, and the estimate from all folds, against lists of their networks.

use super::*;
use crate::estimate::{Estimation, Estimator};
use crate::family::Sampler;
use crate::model::Fold;
use crate::numeric::{Matrix, Vector, dot};
use crate::sampler::NetworkSampler;
use crate::{Fit, PathSampling, Verdict};

const EDGES: [(u32, u32); 13] =
    [(0, 1), (0, 2), (1, 2), (2, 3), (1, 3), (3, 4), (3, 5), (5, 6), (4, 6), (2, 6), (1, 7), (0, 7), (5, 7)];
const ARCS: [(u32, u32); 12] =
    [(0, 1), (1, 0), (1, 2), (0, 2), (3, 2), (2, 3), (4, 0), (4, 1), (3, 4), (2, 4), (5, 4), (3, 5)];

impl Small {
    fn model(&self) -> Model {
        Model::with(self.network.clone(), self.terms, &[], &self.constraints).unwrap()
    }

    /// The statistics of each network that differs from the observed one in this fold alone, counted afresh.
    fn networks_of(&self, fold: &Fold) -> Vec<(u32, Vec<f64>)> {
        let space = self.model().space;
        let is_free = |&(i, j): &(u32, u32)| fold.contains([i, j]) && space.is_free([i, j]);
        let free = self.state(self.pairs.iter().copied().filter(is_free));
        let held = self.state(self.network.ties()) & !free;
        let subsets = std::iter::successors(Some(free), |&bits| Some(bits.checked_sub(1)? & free));
        let count = |state| {
            let network = self.network.with_ties(self.ties(state).into_iter().map(Into::into).collect());
            let model = Model::with(network, self.terms, &[], &self.constraints).ok()?;
            Some((state, model.observed_statistics().into_iter().map(|(_, value)| value).collect()))
        };
        subsets.filter_map(|bits| count(held | bits)).collect()
    }

    fn assert_exact_in_folds(&self, folds: usize) {
        for fold in Fold::all(&self.network, folds) {
            let weigh = |(state, g): (u32, Vec<f64>)| (state, (dot(&g, self.theta).exp(), g));
            let (law, model) =
                (self.networks_of(&fold).into_iter().map(weigh).collect(), self.model().in_fold(&fold));
            // The likely dyads are those of another θ, as they are in a fit.
            let guess: Vec<f64> = self.theta.iter().map(|theta| 3.0 * theta + 0.3).collect();
            let mut sampler = NetworkSampler::new(&model, stream(1, 0)).informed_at(&guess);
            let batch =
                Batch { theta: self.theta, size: 2 * SPACING, proposals: Proposals::Closure, jitter: None };
            let draw = |_| {
                sampler.advance(batch, &mut Tally::default());
                self.state(sampler.ties().iter().map(|&[from, to]| (from, to)))
            };
            let misfit = misfit(&normalised(law), &(0..SAMPLES / 2).map(draw).collect::<Vec<_>>());
            assert!(misfit < LIMIT, "fold {} of {:?} is off by {misfit} sd", fold.number, self.network.kind);
        }
    }

    /// By Newton's method: the estimate, its standard errors, and the spread of the folds' steps.
    fn solve(&self, folds: &[Fold]) -> [Vector; 3] {
        let observed = self.model().observed_statistics().into_iter().map(|(_, value)| value);
        let observed = Vector::from_vec(observed.collect());
        let lists: Vec<Vec<Vector>> = (folds.iter().map(|fold| self.networks_of(fold)))
            .map(|list| list.into_iter().map(|(_, g)| Vector::from_vec(g) - &observed).collect())
            .collect();
        let (mut theta, count) = (Vector::zeros(observed.len()), folds.len() as f64);
        for _ in 0..100 {
            let (mut means, mut information) = (vec![], Matrix::zeros(theta.len(), theta.len()));
            for list in &lists {
                let total: f64 = list.iter().map(|dz| dz.dot(&theta).exp()).sum();
                let chances = || list.iter().map(|dz| (dz, dz.dot(&theta).exp() / total));
                let mean: Vector = chances().map(|(dz, chance)| dz * chance).sum();
                chances().for_each(|(dz, chance)| {
                    information.ger(chance / count, &(dz - &mean), &(dz - &mean), 1.0)
                });
                means.push(mean);
            }
            let covariance = information.try_inverse().unwrap();
            let steps: Vec<Vector> = means.iter().map(|mean| -&covariance * mean).collect();
            let step = steps.iter().sum::<Vector>() / count;
            if step.norm() < 1e-9 {
                let squares =
                    steps.iter().map(|step| step.component_mul(step)).sum::<Vector>() / (count - 1.0);
                return [theta, covariance.diagonal().map(f64::sqrt), squares.map(f64::sqrt)];
            }
            theta += &step / step.norm().max(1.0);
        }
        panic!("there is no estimate");
    }

    fn fit(&self, change: impl Fn(&mut Estimation)) -> Fit {
        let mut estimation = Estimation { estimate: Estimator::Conditional, ..Estimation::default() };
        change(&mut estimation);
        crate::fit(&self.model(), &estimation).unwrap()
    }
}

#[test]
fn a_fold_given_the_rest_has_its_exact_frequencies() {
    Small::undirected(8, &EDGES).assert_exact_in_folds(3);
    Small::directed(6, &ARCS).assert_exact_in_folds(3);
    Small::directed(4, &[(0, 0), (0, 1), (2, 1), (1, 3), (3, 1)]).assert_exact_in_folds(2);
    Small::two_mode(&[(0, 3), (1, 3), (2, 5), (1, 4)]).assert_exact_in_folds(1);
    Small::undirected(8, &EDGES).under(|c| c.max_degree = Some(4)).assert_exact_in_folds(2);
    // An arc of an earlier period is held, though its reverse is free.
    let periods = |c: &mut Constraints| c.periods = Some("stage".into());
    Small::directed(5, &ARCS[..10]).staged(&[0, 1, 1, 0, 1]).under(periods).assert_exact_in_folds(1);
}

#[test]
fn the_estimate_and_its_errors_are_those_of_the_listed_folds() {
    let undirected = Small::new(Kind::Undirected, 8, &EDGES, "Edge + AltKTriangles + Matching(group)", &[]);
    let directed = Small::new(Kind::Directed, 6, &ARCS, "Arc + Reciprocity + AltKTrianglesT", &[]);
    for (small, folds, hold_out) in [(&undirected, 3, false), (&undirected, 8, true), (&directed, 4, false)] {
        let [theta, errors, spread] =
            small.solve(&Fold::all(&small.network, folds)[..folds - usize::from(hold_out)]);
        let fit = small.fit(|own| (own.folds, own.hold_out) = (Some(folds), hold_out));
        assert_eq!(
            (fit.verdict, fit.folds, fit.held_out),
            (Verdict::Conditional, Some(folds), hold_out),
            "{fit:?}"
        );
        for (index, term) in fit.terms.iter().enumerate() {
            let noise = term.mc_error.unwrap();
            assert!(noise < 0.06 * errors[index] && term.p_value().is_some(), "{term:?}");
            assert!(
                (term.estimate.unwrap() - theta[index]).abs() < LIMIT * noise,
                "{term:?} against {theta}"
            );
            // A variance is known about as well as a mean, for its size; and each fold's mean less well than all's.
            assert!(
                (term.std_error.unwrap() - errors[index]).abs() < LIMIT * noise,
                "{term:?} against {errors}"
            );
            let of_a_fold = LIMIT * noise * (folds as f64).sqrt();
            assert!(
                (term.fold_spread.unwrap() - spread[index]).abs() < of_a_fold,
                "{term:?} against {spread}"
            );
        }
        let pseudo = small.fit(|own| own.estimate = Estimator::Mple);
        let beside: Vec<_> = fit.terms.iter().map(|term| term.pseudo_estimate).collect();
        assert_eq!(beside, pseudo.terms.iter().map(|term| term.estimate).collect::<Vec<_>>());
    }
}

#[test]
fn one_fold_gives_the_maximum_likelihood_estimate() {
    let small = Small::new(Kind::Undirected, 8, &EDGES, "Edge + AltKTriangles", &[]);
    let [one, whole] = [small.fit(|own| own.folds = Some(1)), small.fit(|own| own.estimate = Estimator::Mle)];
    assert_eq!((one.verdict, one.folds, whole.verdict), (Verdict::Converged, Some(1), Verdict::Converged));
    for (one, whole) in one.terms.iter().zip(&whole.terms) {
        let noise = LIMIT * one.mc_error.unwrap().hypot(whole.mc_error.unwrap());
        assert!((one.estimate.unwrap() - whole.estimate.unwrap()).abs() < noise, "{one:?} {whole:?}");
        assert!((one.std_error.unwrap() - whole.std_error.unwrap()).abs() < noise, "{one:?} {whole:?}");
    }
}

#[test]
fn each_dyad_is_in_one_fold_whatever_the_order_of_the_nodes() {
    const NODES: u32 = 200;
    let labelled = |order: fn(u32) -> u32| {
        let network = Network::from_ties(Kind::Directed, NODES, []).unwrap();
        Fold::all(&network.with_labels((0..NODES).map(|node| format!("n{}", order(node)))).unwrap(), 8)
    };
    let (forwards, backwards, mut sizes) =
        (labelled(|node| node), labelled(|node| NODES - 1 - node), [0.0f64; 8]);
    for (i, j) in (0..NODES).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let of = |folds: &[Fold], tie| {
            folds.iter().filter(|fold| fold.contains(tie)).map(|fold| fold.number).collect()
        };
        let own: Vec<usize> = of(&forwards, [i, j]);
        assert!(
            own.len() == 1
                && own == of(&forwards, [j, i])
                && own == of(&backwards, [NODES - 1 - i, NODES - 1 - j])
        );
        sizes[own[0]] += 1.0;
    }
    let expected = f64::from(NODES * (NODES - 1) / 16);
    assert!(sizes.iter().all(|size| (size - expected).abs() < LIMIT * expected.sqrt()), "{sizes:?}");
}

/// Nodes 0 and 1 send arcs to the same hubs, and no path leads from one to the other. An arc between them would be
/// the first step of a transitive triangle on each of those arcs.
#[test]
fn an_absent_tie_is_found_whose_odds_are_huge_through_the_other_roles_of_triangles() {
    const HUBS: u32 = 20;
    const NODES: u32 = 10_000;
    let others = (2 + HUBS..NODES).map(|node| (node, 2 + node % HUBS));
    let arcs = (2..2 + HUBS).flat_map(|hub| [(0, hub), (1, hub)]).chain(others);
    let model =
        Model::new(Network::from_ties(Kind::Directed, NODES, arcs).unwrap(), "Arc + AltKTrianglesT").unwrap();
    let fold = Fold::all(&model.network, 8).into_iter().find(|fold| fold.contains([0, 1])).unwrap();
    let (model, theta) = (model.in_fold(&fold), [-12.0, 2.0]);
    let batch =
        Batch { theta: &theta, size: 40 * model.sweep(), proposals: Proposals::Closure, jitter: None };
    let finds = |mut sampler: NetworkSampler| {
        sampler.advance(batch, &mut Tally::default());
        [[0, 1], [1, 0]].iter().all(|arc| sampler.ties().contains(arc))
    };
    assert!(!finds(NetworkSampler::new(&model, stream(1, 0))), "random pairs and two-paths would do");
    assert!(finds(NetworkSampler::new(&model, stream(1, 0)).informed_at(&theta)));
}

#[test]
fn a_held_out_fold_has_the_likelihood_of_its_list() {
    let small = Small::new(Kind::Undirected, 8, &EDGES, "Edge + AltKTriangles + Matching(group)", &[]);
    let fit = small.fit(|own| (own.folds, own.hold_out) = (Some(4), true));
    let (theta, observed) =
        (fit.theta().unwrap(), fit.terms.iter().map(|term| term.observed).collect::<Vec<_>>());
    let networks = small.networks_of(&Fold::all(&small.network, 4)[3]);
    let total: f64 = networks.iter().map(|(_, g)| dot(g, &theta).exp()).sum();
    let sampling = PathSampling { precision: 0.05, ..PathSampling::default() };
    let found = crate::held_out_likelihood(&small.model(), &fit, &sampling, &()).unwrap();
    // Five errors, as they rest on eight walks.
    assert!(
        (found.log_likelihood - dot(&observed, &theta) + total.ln()).abs() < 5.0 * found.mc_error,
        "{found:?}"
    );
}
