//! Terms for undirected networks. Most apply to two-mode networks too.

use std::cell::RefCell;

use super::attributes::activity;
use crate::terms::prelude::*;

pub(super) const TERMS: &[Family] = &[
    term("Edge", EDGES).is("Edges", ties),
    term("TwoStars", UNDIRECTED).is("Sum of C(degree, 2)", |a| Ok(a.stars(2))),
    term("AltStars AltStar(lambda=2)", UNDIRECTED)
        .is("Sum of star(degree): the spread of degrees", alternating_stars),
    term("Triangles", UNDIRECTED).is("Triangles", three_cycles),
    term("AltKTriangles(lambda=2)", UNDIRECTED)
        .is("Sum over edges of alt(shared partners)", |a| Ok(triangles(Shape::PATH, a.alternating(1.0)?))),
    term("AltTwoPaths(lambda=2)", EDGES)
        .is("Sum over pairs of alt(shared partners)", |a| Ok(paths(Pairs::Unordered, a.alternating(1.0)?))),
    term("FourCycles", EDGES).is("Cycles of four edges", four_cycles),
    term("ThreePaths", EDGES).is("Paths of three edges; a triangle counts three times", three_paths),
    term("IsolateEdges", EDGES).is("Edges whose ends both have degree 1", isolate_edges),
    term("FourCyclesNodePower(lambda=2)", EDGES)
        .is("Sum over nodes of (4-cycles through it)^(1/λ)", four_cycles_power),
    term("Activity(binary)", EDGES).is("Ends of edges at nodes that have the attribute", activity),
    term("BinaryPairInteraction(binary, binary2)", EDGES).is(
        "Edges with one attribute at one end and the other at the other; two-mode: the first in mode A",
        |a| {
            let (b, b2) = (a.binary("binary")?, a.binary("binary2")?);
            let either_way = f64::from(a.network.kind == Kind::Undirected);
            Ok(over_ties(move |i, j| (b[i] * b2[j]).max(either_way * b2[i] * b[j])))
        },
    ),
];

/// The sum over the side's nodes of the number of 4-cycles through the node, to the power 1/λ.
pub(super) fn four_cycles_power(args: &Arguments) -> Result<Built> {
    thread_local! {
        /// Kept between calls so that a proposal allocates nothing.
        static PASSED: RefCell<Vec<u32>> = const { RefCell::new(Vec::new()) };
    }
    let (nodes, lambda) = (args.nodes(), args.lambda()?);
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
    Ok(Built { needs_four_cycles: true, ..custom(value, change) })
}
