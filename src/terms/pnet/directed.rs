//! Terms for directed networks. A few apply to others too.

use super::attributes::{activity, continuous_activity, differs, distance, matching, mismatching};
use crate::terms::prelude::*;

pub(super) const TERMS: &[Family] = &[
    term("Arc", DIRECTED).is("Arcs", ties),
    term("Reciprocity", DIRECTED).is("Mutual pairs", |_| Ok(Quick::Mutual.into())),
    term("Sink", DIRECTED).is("Nodes that receive arcs and send none", |_| {
        nodes_where(|sent, received| sent == 0 && received > 0)
    }),
    term("Source", DIRECTED).is("Nodes that send arcs and receive none", |_| {
        nodes_where(|sent, received| sent > 0 && received == 0)
    }),
    term("Isolates", ANY).is("Nodes with no tie", isolates),
    term("TwoPaths", ANY).is("Paths i→v→j, or i–v–j", two_paths),
    term("InTwoStars", &[RECEIVER]).is("Sum of C(in-degree, 2)", |a| Ok(a.stars(2))),
    term("OutTwoStars", &[SENDER]).is("Sum of C(out-degree, 2)", |a| Ok(a.stars(2))),
    term("TransitiveTriangles", DIRECTED).is("Triples i→j, i→v, v→j", transitive_triples),
    term("CyclicTriangles", DIRECTED).is("Cycles of three arcs", three_cycles),
    term("AltInStars AltInStar(lambda=2)", &[RECEIVER])
        .is("Sum of star(in-degree): the spread of popularity", alternating_stars),
    term("AltOutStars AltOutStar(lambda=2)", &[SENDER])
        .is("Sum of star(out-degree): the spread of activity", alternating_stars),
    term("Loop", ONE_MODE)
        .is("Loops; needs `loops = true`", |a| needs_loops(a).map(|()| over_ties(|i, j| f64::from(i == j)))),
    term("LoopInteraction", DIRECTED).is("Arcs between two nodes that both have a loop", loop_interaction),
    term("AltKTrianglesT(lambda=2)", DIRECTED)
        .is("Sum over arcs i→j of alt(k), k being the nodes v with i→v→j", |a| {
            Ok(triangles(Shape::PATH, a.alternating(1.0)?))
        }),
    term("AltKTrianglesC(lambda=2)", DIRECTED)
        .is("Sum over arcs i→j of alt(k), k being the nodes v with j→v→i", |a| {
            Ok(triangles(Shape::CYCLE, a.alternating(1.0)?))
        }),
    term("AltKTrianglesD(lambda=2)", DIRECTED)
        .is("Sum over arcs i→j of alt(k), k being the nodes v with v→i and v→j", |a| {
            Ok(triangles(Shape::SHARED_SENDER, a.alternating(1.0)?))
        }),
    term("AltKTrianglesU(lambda=2)", DIRECTED)
        .is("Sum over arcs i→j of alt(k), k being the nodes v with i→v and j→v", |a| {
            Ok(triangles(Shape::SHARED_RECEIVER, a.alternating(1.0)?))
        }),
    term("AltTwoPathsT(lambda=2)", DIRECTED)
        .is("Sum over ordered pairs of alt(two-paths from one to the other)", |a| {
            Ok(paths(Pairs::Ordered, a.alternating(1.0)?))
        }),
    term("AltTwoPathsD(lambda=2)", DIRECTED).is("Sum over pairs of alt(nodes that send to both)", |a| {
        Ok(paths(Pairs::Sharing(Shape::SHARED_SENDER), a.alternating(1.0)?))
    }),
    term("AltTwoPathsU(lambda=2)", DIRECTED).is("Sum over pairs of alt(nodes that both send to)", |a| {
        Ok(paths(Pairs::Sharing(Shape::SHARED_RECEIVER), a.alternating(1.0)?))
    }),
    term("AltTwoPathsTD(lambda=2)", DIRECTED).is("The mean of AltTwoPathsT and AltTwoPathsD", |a| {
        let half = a.alternating(0.5)?;
        Ok(paths(Pairs::Ordered, half.clone()).plus(paths(Pairs::Sharing(Shape::SHARED_SENDER), half)))
    }),
    term("Sender(binary)", &[SENDER]).is("Arcs whose sender has the attribute", activity),
    term("Receiver(binary)", &[RECEIVER]).is("Arcs whose receiver has the attribute", activity),
    term("ContinuousSender(number)", &[SENDER])
        .is("Sum over arcs of the sender's value", continuous_activity),
    term("ContinuousReceiver(number)", &[RECEIVER])
        .is("Sum over arcs of the receiver's value", continuous_activity),
    term("MatchingReciprocity(category)", DIRECTED)
        .is("Mutual pairs in the same category", |a| matching(a).map(over_mutual_pairs)),
    term("MismatchingReciprocity(category)", DIRECTED)
        .is("Mutual pairs in different categories", |a| mismatching(a).map(over_mutual_pairs)),
    term("DiffReciprocity(number)", DIRECTED)
        .is("Sum over mutual pairs of the absolute difference", |a| distance(a).map(over_mutual_pairs)),
    term("DiffSign(number)", DIRECTED)
        .is("Sum over arcs of the sign of sender minus receiver", |a| of_difference(a, f64::signum)),
    term("DiffDirSR(number)", DIRECTED)
        .is("Sum over arcs of what the sender exceeds the receiver by", |a| of_difference(a, |d| d.max(0.0))),
    term("DiffDirRS(number)", DIRECTED).is("Sum over arcs of what the receiver exceeds the sender by", |a| {
        of_difference(a, |d| (-d).max(0.0))
    }),
    term("MismatchingTransitiveTriad(category)", DIRECTED)
        .is("Triples i→j, i→v, v→j in which i's category differs from both j's and v's", |a| {
            mismatching_triads(a, |triples| triples)
        }),
    term("MismatchingTransitiveTies(category)", DIRECTED)
        .is("Arcs i→j that are in such a triple", |a| mismatching_triads(a, |triples| triples.min(1.0))),
];

pub(super) fn over_mutual_pairs(value: impl OfPair) -> Built {
    Quick::MutualCell(Box::new(move |i, j| (0, value.known(i, j)))).into()
}

fn of_difference(args: &Arguments, value: fn(f64) -> f64) -> Result<Built> {
    let x = args.continuous("number")?;
    Ok(over_ties(move |i, j| if x[i] == x[j] { 0.0 } else { value(x[i] - x[j]) })
        .signed_if(value(-1.0) < 0.0))
}

fn needs_loops(args: &Arguments) -> Result<()> {
    if !args.network.loops {
        refuse!("it needs a network with loops; pass --loops, or set `loops = true` under [network]");
    }
    Ok(())
}

fn loop_interaction(args: &Arguments) -> Result<Built> {
    needs_loops(args)?;
    let between_loops = |g: &View, i, j| i != j && g.has_tie(i, i) && g.has_tie(j, j);
    let to_loops =
        |g: &View, i| g.successors(i).chain(g.predecessors(i)).filter(|&j| g.has_tie(j, j)).count();
    Ok(custom(
        move |g| g.ties().filter(|&(i, j)| between_loops(g, i, j)).count() as f64,
        move |g, i, j| if i == j { to_loops(g, i) as f64 } else { f64::from(between_loops(g, i, j)) },
    ))
}

/// The sum over arcs of `score(triples)`, for the mismatching triples that the arc closes. `score(0)` is 0.
fn mismatching_triads(args: &Arguments, score: fn(f64) -> f64) -> Result<Built> {
    let triples = |g: &View, codes: &[u32], i: u32, j: u32| {
        let differ = |v: u32| differs(codes[i as usize], codes[v as usize]);
        let closed = || g.successors(i).filter(|&v| v != j && differ(v) && g.has_tie(v, j)).count() as f64;
        if differ(j) { closed() } else { 0.0 }
    };
    let codes = args.categorical("category")?;
    let same = codes.clone();
    let change = move |g: &View, i, j| {
        let differ = |i: u32, j: u32| differs(codes[i as usize], codes[j as usize]);
        let gain = |before: f64| score(before + 1.0) - score(before);
        let first_leg = g.successors(i).filter(|&w| differ(i, j) && differ(i, w) && g.has_tie(j, w));
        let second_leg =
            g.predecessors(i).filter(|&w| i != j && differ(w, i) && differ(w, j) && g.has_tie(w, j));
        let legs = first_leg.map(|w| (i, w)).chain(second_leg.map(|w| (w, j)));
        score(triples(g, &codes, i, j)) + legs.map(|(x, y)| gain(triples(g, &codes, x, y))).sum::<f64>()
    };
    Ok(custom(move |g| g.ties().map(|(i, j)| score(triples(g, &same, i, j))).sum(), change))
}
