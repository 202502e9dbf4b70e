//! Terms for two-mode networks, each in an `A` and a `B` form.

use super::undirected::four_cycles_power;
use crate::terms::prelude::*;

pub(super) fn terms() -> Vec<Declaration> {
    terms_of(MODES[0]).into_iter().zip(terms_of(MODES[1])).flat_map(|(a, b)| [a, b]).collect()
}

fn terms_of(mode: Side) -> Vec<Declaration> {
    // Descriptions say THIS for the term's own mode and THAT for the other.
    let term = |usage: &str, about: &str, build: fn(&Arguments, Side) -> Result<Built>| {
        let about = about.replace("THIS", mode.letter()).replace("THAT", mode.other().letter());
        let (name, parameters) = usage.split_at(usage.find('(').unwrap_or(usage.len()));
        term(format!("Bipartite{name}{}{parameters}", mode.letter()), TWO_MODE, about, move |a| {
            build(a, mode)
        })
    };
    vec![
        term(
            "TwoStars",
            "Sum over THIS nodes of C(degree, 2)",
            |a, mode| Ok(mode.over_degrees(a.k_stars(2))),
        ),
        term("ThreeStars", "Sum over THIS nodes of C(degree, 3)", |a, mode| {
            Ok(mode.over_degrees(a.k_stars(3)))
        }),
        term("AltStars(lambda=2)", "Sum over THIS nodes of star(degree)", |a, mode| {
            Ok(mode.over_degrees(a.stars()?))
        }),
        term("Isolates", "THIS nodes with no edge", |a, mode| Ok(mode.over_degrees(a.exactly(0)))),
        term("AltKCycles(lambda=2)", "Sum over pairs of THAT nodes of alt(shared partners)", |a, mode| {
            Ok(paths(mode.other().pairs(), a.alternating(1.0)?))
        }),
        term(
            "AltK4Cycles(lambda=2)",
            "Sum over pairs of THAT nodes of k − alt(k), for k shared partners",
            |a, mode| Ok(paths(mode.other().pairs(), a.beyond_alternating(1.0)?)),
        ),
        term(
            "FourCyclesNodePower(lambda=2)",
            "Sum over THIS nodes of (4-cycles through it)^(1/λ)",
            |a, mode| Ok(four_cycles_power(mode.nodes(a.network), a.lambda()?)),
        ),
        term("Activity(binary)", "Edges whose THIS end has the attribute", |a, mode| {
            Ok(over_ends(mode.ends, a.binary("binary")?))
        }),
        term("ContinuousActivity(number)", "Sum over edges of the THIS end's value", |a, mode| {
            Ok(over_ends(mode.ends, a.continuous("number")?).signed())
        }),
        term(
            "TwoPathSum(number)",
            "Sum over two-paths between THIS nodes of their values' sum",
            |a, mode| {
                let x = a.continuous("number")?;
                Ok(weighted_paths(mode, Curve::linear(1.0), move |i, j| x[i] + x[j]).signed())
            },
        ),
        term(
            "TwoPathDiff(number)",
            "Sum over two-paths between THIS nodes of the absolute difference",
            |a, mode| {
                let x = a.continuous("number")?;
                Ok(weighted_paths(mode, Curve::linear(1.0), move |i, j| (x[i] - x[j]).abs()))
            },
        ),
        term("TwoPathMatching(category)", "Two-paths between THIS nodes in the same category", |a, mode| {
            paths_where(a, mode, Curve::linear(1.0), matches)
        }),
        term(
            "TwoPathMismatching(category)",
            "Two-paths between THIS nodes in different categories",
            |a, mode| paths_where(a, mode, Curve::linear(1.0), differs),
        ),
        term(
            "NodematchAlpha(category, alpha)",
            "Sum over matching pairs of THIS nodes of (shared partners)^α",
            |a, mode| {
                let alpha = a.number_in("alpha", 0.0..=1.0)?;
                paths_where(a, mode, a.curve(|k| if k > 0.0 { k.powf(alpha) } else { 0.0 }), matches)
            },
        ),
        term(
            "NodematchBeta(category, beta)",
            "Half the sum over edges of (the THAT end's other neighbours that match the THIS end)^β",
            |a, mode| Ok(nodematch_beta(mode, a.categorical("category")?, a.number_in("beta", 0.0..=1.0)?)),
        ),
        term(
            "ExactlyOneNeighbour(binary)",
            "THIS nodes with exactly one neighbour that has the attribute",
            |a, mode| Ok(exactly_one(a, mode, a.binary("binary")?.into())),
        ),
        term("TwoPathExactlyOneNeighbour(binary)", "Two-paths between two such THIS nodes", |a, mode| {
            Ok(paths_between_exactly_one(a, mode, a.binary("binary")?.into()))
        }),
    ]
}

fn paths_where(args: &Arguments, mode: Side, curve: Curve, related: fn(u32, u32) -> bool) -> Result<Built> {
    let c = args.categorical("category")?;
    Ok(weighted_paths(mode, curve, move |i, j| f64::from(related(c[i], c[j]))))
}

/// How many of the node's neighbours have the attribute.
fn marked(g: &View, b: &[f64], node: u32) -> f64 {
    g.successors(node).map(|other| b[other as usize]).sum()
}

fn exactly_one(args: &Arguments, mode: Side, b: Arc<[f64]>) -> Built {
    let (b_too, nodes) = (b.clone(), mode.nodes(args.network));
    custom(
        move |g| nodes.clone().filter(|&node| marked(g, &b_too, node) == 1.0).count() as f64,
        move |g, i, j| {
            let (node, partner) = mode.first(i, j);
            let before = marked(g, &b, node);
            f64::from(before + b[partner as usize] == 1.0) - f64::from(before == 1.0)
        },
    )
}

fn paths_between_exactly_one(args: &Arguments, mode: Side, b: Arc<[f64]>) -> Built {
    // How many of the partner's neighbours, one node aside, have exactly one marked neighbour.
    let such = |g: &View, b: &[f64], partner, aside: Option<u32>| {
        g.successors(partner).filter(|&node| Some(node) != aside && marked(g, b, node) == 1.0).count() as f64
    };
    let (b_too, partners) = (b.clone(), mode.other().nodes(args.network));
    custom(
        move |g| partners.clone().map(|partner| choose(such(g, &b_too, partner, None), 2)).sum(),
        move |g, i, j| {
            let (node, partner) = mode.first(i, j);
            let before = marked(g, &b, node);
            let (was, is) = (f64::from(before == 1.0), f64::from(before + b[partner as usize] == 1.0));
            let through_old = || g.successors(node).map(|old| such(g, &b, old, Some(node))).sum::<f64>();
            let through_new = if is == 0.0 { 0.0 } else { such(g, &b, partner, Some(node)) };
            through_new + if is == was { 0.0 } else { (is - was) * through_old() }
        },
    )
}
