//! Terms for directed networks.

use super::*;

pub(super) fn terms() -> Vec<Entry> {
    let mut terms = structural();
    for (letter, shape, partner) in [
        ('T', Shape::PATH, "i→v→j"),
        ('C', Shape::CYCLE, "j→v→i"),
        ('D', Shape::SHARED_SENDER, "v→i and v→j"),
        ('U', Shape::SHARED_RECEIVER, "i→v and j→v"),
    ] {
        let about = format!("Sum over arcs i→j of alt(k), k being the nodes v with {partner}");
        let build = move |a: &Arguments| Ok(triangles(shape, a.alternating(1.0)?));
        terms.push(term(format!("AltKTriangles{letter}"), DIRECTED, &[LAMBDA], about, build).like(CLOSURE));
    }
    let shared_sender = Pairs::Sharing(Shape::SHARED_SENDER);
    for (letter, pairs, about) in [
        ('T', Pairs::Ordered, "Sum over ordered pairs of alt(two-paths from one to the other)"),
        ('D', shared_sender, "Sum over pairs of alt(nodes that send to both)"),
        ('U', Pairs::Sharing(Shape::SHARED_RECEIVER), "Sum over pairs of alt(nodes that both send to)"),
    ] {
        let build = move |a: &Arguments| Ok(paths(pairs, a.alternating(1.0)?));
        terms.push(term(format!("AltTwoPaths{letter}"), DIRECTED, &[LAMBDA], about, build).like(ALT_PATHS));
    }
    terms.push(
        term("AltTwoPathsTD", DIRECTED, &[LAMBDA], "The mean of AltTwoPathsT and AltTwoPathsD", move |a| {
            Ok(paths(Pairs::Ordered, a.alternating(0.5)?).plus(paths(shared_sender, a.alternating(0.5)?)))
        })
        .like(ALT_PATHS),
    );
    terms.extend(with_attributes());
    terms
}

fn structural() -> Vec<Entry> {
    vec![
        term("Arc", DIRECTED, &[], "Arcs", |_| Ok(Quick::Ties.into())).alias("edges").like(DENSITY),
        term("Reciprocity", DIRECTED, &[], "Mutual pairs", |_| Ok(Quick::Mutual(None).into()))
            .alias("mutual"),
        term("Sink", DIRECTED, &[], "Nodes that receive arcs and send none", |_| {
            Ok(nodes_where(|sent, received| sent == 0 && received > 0))
        }),
        term("Source", DIRECTED, &[], "Nodes that send arcs and receive none", |_| {
            Ok(nodes_where(|sent, received| sent > 0 && received == 0))
        }),
        term("Isolates", DIRECTED, &[], "Nodes with no arc", |_| {
            Ok(nodes_where(|sent, received| sent + received == 0))
        }),
        term("TwoPaths", DIRECTED, &[], "Paths i→v→j", |_| Ok(two_paths())).alias("twopath").alias("m2star"),
        term("InTwoStars", DIRECTED, &[], "Sum of C(in-degree, 2)", |a| {
            Ok(Quick::InDegree(k_stars(a, 2)).into())
        })
        .like(TWO_STARS),
        term("OutTwoStars", DIRECTED, &[], "Sum of C(out-degree, 2)", |a| {
            Ok(Quick::OutDegree(k_stars(a, 2)).into())
        })
        .like(TWO_STARS),
        term("TransitiveTriangles", DIRECTED, &[], "Triples i→j, i→v, v→j", |_| {
            Ok(triangles(Shape::PATH, Curve::linear(1.0)))
        })
        .alias("ttriple")
        .alias("ttriad")
        .like(CYCLES),
        term("CyclicTriangles", DIRECTED, &[], "Cycles of three arcs", |_| {
            Ok(triangles(Shape::CYCLE, Curve::linear(1.0 / 3.0)))
        })
        .alias("ctriple")
        .alias("ctriad")
        .like(CYCLES),
        term("AltInStars", DIRECTED, &[LAMBDA], "Sum of star(in-degree): the spread of popularity", |a| {
            Ok(Quick::InDegree(a.stars()?).into())
        })
        .alias("AltInStar")
        .like(ALT_STARS),
        term("AltOutStars", DIRECTED, &[LAMBDA], "Sum of star(out-degree): the spread of activity", |a| {
            Ok(Quick::OutDegree(a.stars()?).into())
        })
        .alias("AltOutStar")
        .like(ALT_STARS),
        term("Loop", ONE_MODE, &[], "Loops; needs `loops = true`", |a| {
            needs_loops(a)?;
            Ok(over_ties(|i, j| f64::from(i == j)))
        }),
        term("LoopInteraction", DIRECTED, &[], "Arcs between two nodes that both have a loop", |a| {
            needs_loops(a)?;
            Ok(loop_interaction())
        }),
    ]
}

fn with_attributes() -> Vec<Entry> {
    let of_difference = |name, about, value: fn(f64) -> f64| {
        term(name, DIRECTED, &[NUMBER], about, move |a| {
            let x = a.numbers("number")?;
            let built = over_ties(move |i, j| if x[i] == x[j] { 0.0 } else { value(x[i] - x[j]) });
            Ok(if value(-1.0) < 0.0 { built.signed() } else { built })
        })
        .like(&["Diff"])
    };
    let mutual_where = |name, about, related: fn(u32, u32) -> bool| {
        term(name, DIRECTED, &[CATEGORY], about, move |a| {
            let c = a.categories("category")?.codes;
            Ok(over_mutual_pairs(pair_value(move |i, j| f64::from(related(c[i], c[j])))))
        })
        .like(HOMOPHILY)
    };
    vec![
        term("Sender", DIRECTED, &[BINARY], "Arcs whose sender has the attribute", |a| {
            Ok(attributes::at_end(0, a.binary("binary")?))
        })
        .like(ACTIVITY),
        term("Receiver", DIRECTED, &[BINARY], "Arcs whose receiver has the attribute", |a| {
            Ok(attributes::at_end(1, a.binary("binary")?))
        })
        .like(ACTIVITY),
        term("ContinuousSender", DIRECTED, &[NUMBER], "Sum over arcs of the sender's value", |a| {
            Ok(attributes::at_end(0, a.numbers("number")?).signed())
        })
        .alias("nodeocov")
        .like(COVARIATE),
        term("ContinuousReceiver", DIRECTED, &[NUMBER], "Sum over arcs of the receiver's value", |a| {
            Ok(attributes::at_end(1, a.numbers("number")?).signed())
        })
        .alias("nodeicov")
        .like(COVARIATE),
        mutual_where("MatchingReciprocity", "Mutual pairs in the same category", matches),
        mutual_where("MismatchingReciprocity", "Mutual pairs in different categories", differs),
        term(
            "DiffReciprocity",
            DIRECTED,
            &[NUMBER],
            "Sum over mutual pairs of the absolute difference",
            move |a| {
                let x = a.numbers("number")?;
                Ok(over_mutual_pairs(pair_value(move |i, j| (x[i] - x[j]).abs())))
            },
        )
        .like(&["Diff"]),
        of_difference("DiffSign", "Sum over arcs of the sign of sender minus receiver", f64::signum),
        of_difference("DiffDirSR", "Sum over arcs of what the sender exceeds the receiver by", |d| {
            d.max(0.0)
        }),
        of_difference("DiffDirRS", "Sum over arcs of what the receiver exceeds the sender by", |d| {
            (-d).max(0.0)
        }),
        term(
            "MismatchingTransitiveTriad",
            DIRECTED,
            &[CATEGORY],
            "Triples i→j, i→v, v→j in which i's category differs from both j's and v's",
            |a| Ok(mismatching_triads(a.categories("category")?.codes, |triples| triples)),
        ),
        term(
            "MismatchingTransitiveTies",
            DIRECTED,
            &[CATEGORY],
            "Arcs i→j that are in such a triple",
            |a| Ok(mismatching_triads(a.categories("category")?.codes, |triples| triples.min(1.0))),
        ),
    ]
}

fn needs_loops(arguments: &Arguments) -> Result<()> {
    if !arguments.network.loops {
        refuse!("it needs a network with loops; pass --loops, or set `loops = true` under [network]");
    }
    Ok(())
}

/// The number of nodes whose out-degree and in-degree pass a test.
fn nodes_where(test: fn(u32, u32) -> bool) -> Built {
    let gain = move |g: &View, node, sent, received| {
        let (out_degree, in_degree) = (g.out_degree(node), g.in_degree(node));
        f64::from(test(out_degree + sent, in_degree + received)) - f64::from(test(out_degree, in_degree))
    };
    custom(
        move |g| g.nodes().filter(|&node| test(g.out_degree(node), g.in_degree(node))).count() as f64,
        move |g, i, j| if i == j { gain(g, i, 1, 1) } else { gain(g, i, 1, 0) + gain(g, j, 0, 1) },
    )
}

fn two_paths() -> Built {
    // The arcs that lead on from j to a third node, and those that lead to i from one.
    let onward = |g: &View, i, j| g.out_degree(j) - u32::from(g.has_tie(j, j)) - u32::from(g.has_tie(j, i));
    let inward = |g: &View, i, j| g.in_degree(i) - u32::from(g.has_tie(i, i)) - u32::from(g.has_tie(j, i));
    custom(
        move |g| g.ties().filter(|(i, j)| i != j).map(|(i, j)| f64::from(onward(g, i, j))).sum(),
        move |g, i, j| if i == j { 0.0 } else { f64::from(onward(g, i, j) + inward(g, i, j)) },
    )
}

fn loop_interaction() -> Built {
    let between_loops = |g: &View, i, j| i != j && g.has_tie(i, i) && g.has_tie(j, j);
    custom(
        move |g| g.ties().filter(|&(i, j)| between_loops(g, i, j)).count() as f64,
        move |g, i, j| {
            if i != j {
                return f64::from(between_loops(g, i, j));
            }
            g.successors(i).chain(g.predecessors(i)).filter(|&other| g.has_tie(other, other)).count() as f64
        },
    )
}

/// The sum over arcs of `score(triples)`, for the mismatching triples that the arc closes.
fn mismatching_triads(codes: Vec<u32>, score: fn(f64) -> f64) -> Built {
    let codes: Arc<[u32]> = codes.into();
    let differ = move |i: u32, j: u32| differs(codes[i as usize], codes[j as usize]);
    let triples = {
        let differ = differ.clone();
        move |g: &View, i, j| {
            g.successors(i).filter(|&v| v != j && differ(i, v) && g.has_tie(v, j)).count() as f64
        }
    };
    let own = {
        let (differ, triples) = (differ.clone(), triples.clone());
        move |g: &View, i, j| if differ(i, j) { score(triples(g, i, j)) } else { 0.0 }
    };
    let value = {
        let own = own.clone();
        move |g: &View| g.ties().map(|(i, j)| own(g, i, j)).sum()
    };
    custom(value, move |g, i, j| {
        if i == j {
            return 0.0;
        }
        let gain = |from, to| {
            let before = triples(g, from, to);
            score(before + 1.0) - score(before)
        };
        let first_leg = g.successors(i).filter(|&w| differ(i, j) && differ(i, w) && g.has_tie(j, w));
        let second_leg = g.predecessors(i).filter(|&w| differ(w, i) && differ(w, j) && g.has_tie(w, j));
        own(g, i, j)
            + first_leg.map(|w| gain(i, w)).sum::<f64>()
            + second_leg.map(|w| gain(w, j)).sum::<f64>()
    })
}
