//! Terms for undirected networks. Most apply to two-mode networks too.

use std::cell::RefCell;
use std::ops::Range;

use crate::terms::prelude::*;

pub(super) fn terms() -> Vec<Declaration> {
    vec![
        term("Edge", EDGES, "Edges", |_| Ok(Quick::Ties.into())),
        term("TwoStars", UNDIRECTED, "Sum of C(degree, 2)", |a| Ok(Quick::Degree(a.k_stars(2)).into())),
        term("AltStars AltStar(lambda=2)", UNDIRECTED, "Sum of star(degree): the spread of degrees", |a| {
            Ok(Quick::Degree(a.stars()?).into())
        }),
        term("Triangles", UNDIRECTED, "Triangles", |_| Ok(three_cycles(Shape::PATH))),
        term("AltKTriangles(lambda=2)", UNDIRECTED, "Sum over edges of alt(shared partners)", |a| {
            Ok(triangles(Shape::PATH, a.alternating(1.0)?))
        }),
        term("AltTwoPaths(lambda=2)", EDGES, "Sum over pairs of alt(shared partners)", |a| {
            Ok(paths(Pairs::Unordered, a.alternating(1.0)?))
        }),
        term("FourCycles", EDGES, "Cycles of four edges", |a| Ok(four_cycles(a))),
        term("ThreePaths", EDGES, "Paths of three edges; a triangle counts three times", |_| {
            Ok(three_paths())
        }),
        term("IsolateEdges", EDGES, "Edges whose ends both have degree 1", |_| Ok(isolate_edges())),
        term("FourCyclesNodePower(lambda=2)", EDGES, "Sum over nodes of (4-cycles through it)^(1/λ)", |a| {
            Ok(four_cycles_power(0..a.network.nodes, a.lambda()?))
        }),
        term("Activity(binary)", EDGES, "Ends of edges at nodes that have the attribute", |a| {
            Ok(over_ends(&[0, 1], a.binary("binary")?))
        }),
        term(
            "BinaryPairInteraction(binary, binary2)",
            EDGES,
            "Edges with one attribute at one end and the other at the other; two-mode: the first in mode A",
            |a| {
                let (b, b2) = (a.binary("binary")?, a.binary("binary2")?);
                let either_way = f64::from(a.network.kind == Kind::Undirected);
                Ok(over_ties(move |i, j| (b[i] * b2[j]).max(either_way * b2[i] * b[j])))
            },
        ),
    ]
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
