//! Terms for two-mode networks, each in an `A` and a `B` form.

use super::attributes::{activity, continuous_activity, distance, matching, mismatching};
use super::undirected::four_cycles_power;
use crate::terms::prelude::*;

pub(super) const TERMS: &[Family] = &[
    term("BipartiteTwoStars{A}", MODES).is("Sum over {A} nodes of C(degree, 2)", |a| Ok(a.stars(2))),
    term("BipartiteThreeStars{A}", MODES).is("Sum over {A} nodes of C(degree, 3)", |a| Ok(a.stars(3))),
    term("BipartiteAltStars{A}(lambda=2)", MODES).is("Sum over {A} nodes of star(degree)", alternating_stars),
    term("BipartiteIsolates{A}", MODES).is("{A} nodes with no edge", isolates),
    term("BipartiteAltKCycles{A}(lambda=2)", MODES)
        .is("Sum over pairs of {B} nodes of alt(shared partners)", |a| {
            Ok(paths(a.side.other().pairs(), a.alternating(1.0)?))
        }),
    term("BipartiteAltK4Cycles{A}(lambda=2)", MODES)
        .is("Sum over pairs of {B} nodes of k − alt(k), for k shared partners", |a| {
            Ok(paths(a.side.other().pairs(), a.beyond_alternating(1.0)?))
        }),
    term("BipartiteFourCyclesNodePower{A}(lambda=2)", MODES)
        .is("Sum over {A} nodes of (4-cycles through it)^(1/λ)", four_cycles_power),
    term("BipartiteActivity{A}(binary)", MODES).is("Edges whose {A} end has the attribute", activity),
    term("BipartiteContinuousActivity{A}(number)", MODES)
        .is("Sum over edges of the {A} end's value", continuous_activity),
    term("BipartiteTwoPathSum{A}(number)", MODES).is(
        "Sum over two-paths between {A} nodes of their values' sum",
        |a| {
            let x = a.continuous("number")?;
            Ok(a.over_pairs(Curve::linear(1.0), move |i, j| x[i] + x[j]).signed())
        },
    ),
    term("BipartiteTwoPathDiff{A}(number)", MODES)
        .is("Sum over two-paths between {A} nodes of the absolute difference", |a| {
            Ok(a.over_pairs(Curve::linear(1.0), distance(a)?))
        }),
    term("BipartiteTwoPathMatching{A}(category)", MODES)
        .is("Two-paths between {A} nodes in the same category", |a| {
            Ok(a.over_pairs(Curve::linear(1.0), matching(a)?))
        }),
    term("BipartiteTwoPathMismatching{A}(category)", MODES)
        .is("Two-paths between {A} nodes in different categories", |a| {
            Ok(a.over_pairs(Curve::linear(1.0), mismatching(a)?))
        }),
    term("BipartiteNodematchAlpha{A}(category, alpha)", MODES)
        .is("Sum over matching pairs of {A} nodes of (shared partners)^α", |a| {
            Ok(nodematch_alpha(a, a.categorical("category")?, a.number_in("alpha", 0.0..=1.0)?))
        }),
    term("BipartiteNodematchBeta{A}(category, beta)", MODES)
        .is("Half the sum over edges of (the {B} end's other neighbours that match the {A} end)^β", |a| {
            Ok(nodematch_beta(a, a.categorical("category")?, a.number_in("beta", 0.0..=1.0)?))
        }),
    term("BipartiteExactlyOneNeighbour{A}(binary)", MODES)
        .is("{A} nodes with exactly one neighbour that has the attribute", exactly_one),
    term("BipartiteTwoPathExactlyOneNeighbour{A}(binary)", MODES)
        .is("Two-paths between two such {A} nodes", paths_between_exactly_one),
];

/// How many of the node's neighbours have the attribute.
fn marked(g: &View, b: &[f64], node: u32) -> f64 {
    g.successors(node).map(|other| b[other as usize]).sum()
}

fn exactly_one(args: &Arguments) -> Result<Built> {
    let b = args.binary("binary")?;
    let (same, side, nodes) = (b.clone(), args.side, args.nodes());
    let change = move |g: &View, i, j| {
        let (node, partner) = side.first(i, j);
        let before = marked(g, &b, node);
        f64::from(before + b[partner as usize] == 1.0) - f64::from(before == 1.0)
    };
    Ok(custom(move |g| nodes.clone().filter(|&node| marked(g, &same, node) == 1.0).count() as f64, change))
}

fn paths_between_exactly_one(args: &Arguments) -> Result<Built> {
    // How many of the partner's neighbours, one node aside, have exactly one marked neighbour.
    let such = |g: &View, b: &[f64], partner, aside: Option<u32>| {
        g.successors(partner).filter(|&node| Some(node) != aside && marked(g, b, node) == 1.0).count() as f64
    };
    let b = args.binary("binary")?;
    let (same, side, partners) = (b.clone(), args.side, args.side.other().nodes(args.network));
    let change = move |g: &View, i, j| {
        let (node, partner) = side.first(i, j);
        let before = marked(g, &b, node);
        let (was, is) = (f64::from(before == 1.0), f64::from(before + b[partner as usize] == 1.0));
        let through_old = || g.successors(node).map(|old| such(g, &b, old, Some(node))).sum::<f64>();
        let through_new = if is == 0.0 { 0.0 } else { such(g, &b, partner, Some(node)) };
        through_new + if is == was { 0.0 } else { (is - was) * through_old() }
    };
    Ok(custom(
        move |g| partners.clone().map(|partner| choose(such(g, &same, partner, None), 2)).sum(),
        change,
    ))
}
