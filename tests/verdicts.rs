//! Models that have no answer are said to have none.

use std::collections::BTreeMap;

use crate::common::{Desk, column, data};
use eergm::{Estimation, Kind, Model, Network, Verdict};
use serde_json::Value;

/// A default fit to edges among 24 nodes, which are in three groups of eight.
fn fit(edges: impl IntoIterator<Item = (u32, u32)>, terms: &str, options: &[&str]) -> (i32, Value) {
    let desk = Desk::new();
    let edges: String = edges.into_iter().map(|(i, j)| format!("{} {}\n", i + 1, j + 1)).collect();
    desk.write("ties.net", format!("*Vertices 24\n*Edges\n{edges}"));
    let rows: String = (0..24).map(|node| format!("{},{}\n", node + 1, ["a", "b", "c"][node / 8])).collect();
    desk.write("nodes.csv", format!("id,group\n{rows}"));
    let files = ["fit", "--network", "ties.net", "--nodes", "nodes.csv", "--seed", "1", "--json"];
    let outcome = desk.run(&[&files[..], &["--terms", terms], options].concat());
    (outcome.code, serde_json::from_str(&outcome.out).expect(&outcome.err))
}

fn assert_no_mle(edges: impl IntoIterator<Item = (u32, u32)>, terms: &str, named: &[&str]) {
    let (code, fit) = fit(edges, terms, &[]);
    assert_eq!((code, fit["verdict"].as_str()), (3, Some("no-mle")), "{terms}: {fit}");
    for name in named {
        assert!(fit["reasons"].to_string().contains(name), "{terms}: {}", fit["reasons"]);
    }
}

fn ring() -> impl Iterator<Item = (u32, u32)> {
    (0..24).map(|node| (node, (node + 1) % 24))
}

/// The ring with chords that close triangles, and some that do not.
fn ordinary() -> impl Iterator<Item = (u32, u32)> {
    ring().chain([(0, 2), (0, 3), (5, 7), (9, 11), (9, 20), (14, 16), (0, 12), (4, 18)])
}

#[test]
fn all_ties_within_groups_put_matching_at_its_bound() {
    let within = || ring().filter(|(i, j)| i / 8 == j / 8).chain([(0, 2), (0, 3), (9, 11), (16, 20)]);
    assert_no_mle(within(), "Edge + Matching(group)", &["Matching(group)"]);
    assert_no_mle(within(), "Edge + Matching(group) + AltKTriangles", &["Matching(group)"]);
}

#[test]
fn a_configuration_that_never_occurs_has_no_estimate() {
    assert_no_mle(ring(), "Edge + AltKTriangles", &["AltKTriangles"]);
    assert_no_mle((0..12).map(|pair| (2 * pair, 2 * pair + 1)), "Edge + TwoStars", &["TwoStars"]);
}

#[test]
fn a_regular_network_has_the_fewest_stars_that_its_ties_allow() {
    assert_no_mle(ring(), "Edge + TwoStars", &["TwoStars"]);
}

/// The convex hull of the statistics of all 32,768 networks on six nodes says which have an estimate.
#[test]
fn on_six_nodes_there_is_no_estimate_exactly_on_the_boundary_of_the_hull() {
    let pairs: Vec<(u32, u32)> = (0..6).flat_map(|i| (0..i).map(move |j| (i, j))).collect();
    let mut examples = BTreeMap::new();
    for bits in 0..1 << pairs.len() {
        let edges: Vec<_> =
            (0..).zip(&pairs).filter(|(bit, _)| bits >> bit & 1 == 1).map(|pair| *pair.1).collect();
        let degree = |node| edges.iter().filter(|&&(i, j)| i == node || j == node).count() as i32;
        let stars: i32 = (0..6).map(|node| degree(node) * (degree(node) - 1) / 2).sum();
        examples.entry((edges.len() as i32, stars)).or_insert(edges);
    }
    let one_side = |a: (i32, i32), b: (i32, i32)| {
        a != b && examples.keys().all(|c| (b.0 - a.0) * (c.1 - a.1) >= (b.1 - a.1) * (c.0 - a.0))
    };
    for (&point, edges) in examples.iter().filter(|(point, _)| (1..15).contains(&point.0)) {
        let on_boundary = examples.keys().any(|&other| one_side(point, other) || one_side(other, point));
        let network = Network::from_ties(Kind::Undirected, 6, edges.iter().copied()).unwrap();
        let mut estimation = Estimation::default();
        (estimation.chains, estimation.max_proposals) = (Some(2), Some(1_000_000));
        let fit = eergm::fit(&Model::new(network, "Edge + TwoStars").unwrap(), &estimation).unwrap();
        assert_eq!(fit.verdict == Verdict::NoMle, on_boundary, "{point:?} is {:?}", fit.verdict);
    }
}

#[test]
fn separate_triangles_have_the_most_gwesp_that_their_number_allows() {
    let triangles = ring().chain([(0, 2), (6, 8), (12, 14)]);
    assert_no_mle(triangles, "Edge + AltKTriangles(2) + Triangles", &["AltKTriangles(2) and Triangles"]);
}

#[test]
fn collinear_terms_are_named() {
    let both = ["Matching(group)", "Mismatching(group)"];
    assert_no_mle(ordinary(), "Edge + Matching(group) + Mismatching(group)", &both);
    assert_no_mle(ordinary(), "Edge + Matching(group) + Mismatching(group) + AltKTriangles", &both);
}

#[test]
fn a_run_that_is_too_short_is_not_converged_and_still_reports() {
    let options = ["--update", "sign", "--learning-rate", "1e-9", "--steps", "500"];
    let cliques =
        (0..24).flat_map(|i| (i / 4 * 4..i).map(move |j| (i, j))).filter(|&(i, j)| (i + j) % 5 != 0);
    let (code, fit) = fit(cliques, "Edge + AltKTriangles", &options);
    assert_eq!((code, fit["verdict"].as_str()), (3, Some("not-converged")), "{fit}");
    assert!(fit["reasons"].to_string().contains("AltKTriangles"));
    assert_eq!(column(&fit["terms"], "estimate").len(), 2);
}

fn two_cliques(size: u32, terms: &str) -> eergm::Fit {
    let ties = (0..2 * size).flat_map(|i| (i / size * size..i).map(move |j| (i, j)));
    let network = Network::from_ties(Kind::Undirected, 2 * size, ties).unwrap();
    let mut estimation = Estimation::default();
    estimation.chains = Some(1);
    eergm::fit(&Model::new(network, terms).unwrap(), &estimation).unwrap()
}

#[test]
fn a_model_that_fills_the_network_is_degenerate() {
    let fit = two_cliques(15, "Edge + AltKTriangles(2)");
    assert_eq!((fit.verdict, fit.verdict.is_success()), (Verdict::Degenerate, false));
    assert!(fit.reasons[0].contains("a full network"), "{:?}", fit.reasons);
}

/// One larger clique has more triangles for its ties, so there is an estimate; but no chain can find it.
#[test]
fn disjoint_cliques_get_their_verdict_early_and_no_absurd_number() {
    // The first matches its statistics for a while, so each of its two starts gets 8 million proposals to meet.
    for (size, term, verdict, cause, most) in [
        (6, "AltKTriangles(2)", Verdict::NotConverged, "ran away", 17_000_000),
        (10, "Triangles", Verdict::Degenerate, "a full network", 6_000_000),
        (20, "Triangles", Verdict::NotConverged, "trapped", 6_000_000),
    ] {
        let fit = two_cliques(size, &format!("Edge + {term}"));
        assert_eq!(fit.verdict, verdict, "{fit:?}");
        assert!(fit.reasons[0].contains(cause) && fit.proposals < most, "{fit:?}");
        let figures =
            fit.terms.iter().flat_map(|term| [term.estimate, term.std_error, term.mc_error, term.t_ratio]);
        assert!(figures.flatten().all(|figure| figure.abs() < 100.0), "{fit:?}");
    }
}

/// At the θ that fits near the observed network, this model also stays for tens of millions of proposals
/// among networks with a tenth of the triangles.
#[test]
#[ignore = "needs EERGM_DATA"]
fn a_second_sparse_kind_of_network_is_found_on_dixon() {
    let terms =
        "Arc + Reciprocity + AltInStars + AltOutStars + AltKTrianglesT + AltTwoPathsT + Matching(grade)";
    let files = ["fit", "--network", &data("networks/dixon.net"), "--nodes", &data("networks/dixon.csv")];
    let fit = Desk::new().json(&[&files[..], &["--terms", terms, "--seed", "1", "--chains", "2"]].concat());
    assert_eq!(fit["verdict"], "local");
    let shown_by_the_second_start = ["did not reach the observed", "in a run that began without them"];
    assert!(shown_by_the_second_start.iter().any(|text| fit["reasons"].to_string().contains(text)), "{fit}");
}

#[test]
#[ignore = "needs EERGM_DATA"]
fn plain_triangles_on_polblogs_do_not_converge() {
    let model = ["--terms", "Arc + TransitiveTriangles", "--seed", "1"];
    let fit = Desk::new().json(&[&["fit", "--network", &data("networks/polblogs.net")][..], &model].concat());
    assert_ne!(fit["verdict"], "converged");
    let reasons = fit["reasons"].to_string();
    assert!(["Arc", "TransitiveTriangles"].iter().any(|term| reasons.contains(term)), "{fit}");
}
