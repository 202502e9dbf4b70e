//! Terms for undirected networks. Most apply to two-mode networks too.

use std::cell::RefCell;
use std::ops::Range;

use super::*;

pub(super) fn terms() -> Vec<Entry> {
    vec![
        term("Edge", EDGES, &[], "Edges", |_| Ok(Quick::Ties.into())).alias("edges").like(DENSITY),
        term("Isolates", EDGES, &[], "Nodes with no edge", |a| Ok(Quick::Degree(exactly(a, 0)).into())),
        term("TwoStars", UNDIRECTED, &[], "Sum of C(degree, 2)", |a| Ok(Quick::Degree(k_stars(a, 2)).into()))
            .like(TWO_STARS),
        term("TwoPaths", EDGES, &[], "Paths i–v–j; without loops, the same as TwoStars", |a| {
            let by_degree = || Quick::Degree(k_stars(a, 2)).into();
            Ok(if a.network.loops { paths(Pairs::Unordered, Curve::linear(1.0)) } else { by_degree() })
        })
        .alias("twopath"),
        term("AltStars", UNDIRECTED, &[LAMBDA], "Sum of star(degree): the spread of degrees", |a| {
            Ok(Quick::Degree(a.stars()?).into())
        })
        .alias("AltStar")
        .like(ALT_STARS),
        term("Triangles", UNDIRECTED, &[], "Triangles", |_| {
            Ok(triangles(Shape::PATH, Curve::linear(1.0 / 3.0)))
        })
        .alias("triangle")
        .like(CYCLES),
        term("AltKTriangles", UNDIRECTED, &[LAMBDA], "Sum over edges of alt(shared partners)", |a| {
            Ok(triangles(Shape::PATH, a.alternating(1.0)?))
        })
        .like(CLOSURE),
        term("AltTwoPaths", EDGES, &[LAMBDA], "Sum over pairs of alt(shared partners)", |a| {
            Ok(paths(Pairs::Unordered, a.alternating(1.0)?))
        })
        .like(ALT_PATHS),
        // Each cycle has two pairs of opposite nodes.
        term("FourCycles", EDGES, &[], "Cycles of four edges", |a| {
            Ok(paths(Pairs::Unordered, a.steps(|k| k / 2.0)))
        })
        .like(CYCLES),
        term("ThreePaths", EDGES, &[], "Paths of three edges; a triangle counts three times", |_| {
            Ok(three_paths())
        })
        .alias("threetrail"),
        term("IsolateEdges", EDGES, &[], "Edges whose ends both have degree 1", |_| Ok(isolate_edges()))
            .alias("isolatededges"),
        term(
            "FourCyclesNodePower",
            EDGES,
            &[LAMBDA],
            "Sum over nodes of (4-cycles through it)^(1/λ)",
            |a| Ok(four_cycles_power(0..a.network.nodes, a.lambda()?)),
        ),
        term("Activity", EDGES, &[BINARY], "Ends of edges at nodes that have the attribute", |a| {
            Ok(over_ends(&[0, 1], a.binary("binary")?))
        })
        .like(ACTIVITY),
        term(
            "BinaryPairInteraction",
            EDGES,
            &[BINARY, required("binary2")],
            "Edges with one attribute at one end and the other at the other; two-mode: the first in mode A",
            |a| {
                let (b, b2) = (a.binary("binary")?, a.binary("binary2")?);
                let either_way = f64::from(a.network.kind == Kind::Undirected);
                Ok(over_ties(move |i, j| (b[i] * b2[j]).max(either_way * b2[i] * b[j])))
            },
        )
        .like(&["Interaction"]),
    ]
}

/// The degree without loops.
fn neighbours(g: &View, node: u32) -> f64 {
    f64::from(g.out_degree(node) - 2 * u32::from(g.has_tie(node, node)))
}

fn three_paths() -> Built {
    let onward = |g: &View, node| g.successors(node).map(|next| neighbours(g, next) - 1.0).sum::<f64>();
    let around = |g: &View, (i, j)| (neighbours(g, i) - 1.0) * (neighbours(g, j) - 1.0);
    custom(
        move |g| g.ties().filter(|(i, j)| i != j).map(|edge| around(g, edge)).sum(),
        move |g, i, j| {
            if i == j { 0.0 } else { neighbours(g, i) * neighbours(g, j) + onward(g, i) + onward(g, j) }
        },
    )
}

fn isolate_edges() -> Built {
    let is_in_one =
        |g: &View, node| g.out_degree(node) == 1 && g.successors(node).all(|other| g.out_degree(other) == 1);
    custom(
        |g| g.ties().filter(|&(i, j)| g.out_degree(i) == 1 && g.out_degree(j) == 1).count() as f64,
        move |g, i, j| {
            if i == j {
                return -f64::from(is_in_one(g, i));
            }
            f64::from(g.out_degree(i) + g.out_degree(j) == 0)
                - f64::from(is_in_one(g, i))
                - f64::from(is_in_one(g, j))
        },
    )
}

/// The sum over `nodes` of the number of 4-cycles through the node, to the power 1/λ.
pub(super) fn four_cycles_power(nodes: Range<u32>, lambda: f64) -> Built {
    thread_local! {
        /// Kept between calls so that a proposal allocates nothing.
        static PASSED: RefCell<Vec<u32>> = const { RefCell::new(Vec::new()) };
    }
    let power = move |cycles: u64| (cycles as f64).powf(1.0 / lambda);
    let counted = nodes.start as usize..nodes.end as usize;
    let value = move |g: &View| g.graph.count_four_cycles()[counted.clone()].iter().copied().map(power).sum();
    let change = move |g: &View, i, j| {
        let gain = |node: u32, cycles: usize| {
            if cycles == 0 || !nodes.contains(&node) {
                return 0.0;
            }
            let without = g.graph.four_cycles(node) - if g.hidden.is_some() { cycles as u64 } else { 0 };
            power(without + cycles as u64) - power(without)
        };
        PASSED.with_borrow_mut(|passed| {
            passed.clear();
            g.graph.for_each_four_cycle([i, j], |second, third| passed.extend([second, third]));
            passed.sort_unstable();
            let others: f64 = passed.chunk_by(|a, b| a == b).map(|run| gain(run[0], run.len())).sum();
            others + gain(i, passed.len() / 2) + gain(j, passed.len() / 2)
        })
    };
    Built { needs_four_cycles: true, ..custom(value, change) }
}
