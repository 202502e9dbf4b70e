//! Terms for directed networks. A few apply to others too.

use crate::terms::prelude::*;

pub(super) fn terms() -> Vec<Declaration> {
    let mut terms = structural();
    for (letter, shape, partner) in [
        ('T', Shape::PATH, "i→v→j"),
        ('C', Shape::CYCLE, "j→v→i"),
        ('D', Shape::SHARED_SENDER, "v→i and v→j"),
        ('U', Shape::SHARED_RECEIVER, "i→v and j→v"),
    ] {
        let about = format!("Sum over arcs i→j of alt(k), k being the nodes v with {partner}");
        let build = move |a: &Arguments| Ok(triangles(shape, a.alternating(1.0)?));
        terms.push(term(format!("AltKTriangles{letter}(lambda=2)"), DIRECTED, about, build));
    }
    let shared_sender = Pairs::Sharing(Shape::SHARED_SENDER);
    for (letter, pairs, about) in [
        ('T', Pairs::Ordered, "Sum over ordered pairs of alt(two-paths from one to the other)"),
        ('D', shared_sender, "Sum over pairs of alt(nodes that send to both)"),
        ('U', Pairs::Sharing(Shape::SHARED_RECEIVER), "Sum over pairs of alt(nodes that both send to)"),
    ] {
        let build = move |a: &Arguments| Ok(paths(pairs, a.alternating(1.0)?));
        terms.push(term(format!("AltTwoPaths{letter}(lambda=2)"), DIRECTED, about, build));
    }
    terms.push(term(
        "AltTwoPathsTD(lambda=2)",
        DIRECTED,
        "The mean of AltTwoPathsT and AltTwoPathsD",
        move |a| {
            Ok(paths(Pairs::Ordered, a.alternating(0.5)?).plus(paths(shared_sender, a.alternating(0.5)?)))
        },
    ));
    terms.extend(with_attributes());
    terms
}

fn structural() -> Vec<Declaration> {
    vec![
        term("Arc", DIRECTED, "Arcs", |_| Ok(Quick::Ties.into())),
        term("Reciprocity", DIRECTED, "Mutual pairs", |_| Ok(Quick::Mutual(None).into())),
        term("Sink", DIRECTED, "Nodes that receive arcs and send none", |_| {
            Ok(nodes_where(|sent, received| sent == 0 && received > 0))
        }),
        term("Source", DIRECTED, "Nodes that send arcs and receive none", |_| {
            Ok(nodes_where(|sent, received| sent > 0 && received == 0))
        }),
        term("Isolates", ANY, "Nodes with no tie", |a| Ok(isolates(a))),
        term("TwoPaths", ANY, "Paths i→v→j, or i–v–j", |a| Ok(two_paths(a))),
        term("InTwoStars", DIRECTED, "Sum of C(in-degree, 2)", |a| Ok(Quick::InDegree(a.k_stars(2)).into())),
        term("OutTwoStars", DIRECTED, "Sum of C(out-degree, 2)", |a| {
            Ok(Quick::OutDegree(a.k_stars(2)).into())
        }),
        term("TransitiveTriangles", DIRECTED, "Triples i→j, i→v, v→j", |_| Ok(transitive_triples())),
        term("CyclicTriangles", DIRECTED, "Cycles of three arcs", |_| Ok(three_cycles(Shape::CYCLE))),
        term(
            "AltInStars AltInStar(lambda=2)",
            DIRECTED,
            "Sum of star(in-degree): the spread of popularity",
            |a| Ok(Quick::InDegree(a.stars()?).into()),
        ),
        term(
            "AltOutStars AltOutStar(lambda=2)",
            DIRECTED,
            "Sum of star(out-degree): the spread of activity",
            |a| Ok(Quick::OutDegree(a.stars()?).into()),
        ),
        term("Loop", ONE_MODE, "Loops; needs `loops = true`", |a| {
            needs_loops(a)?;
            Ok(over_ties(|i, j| f64::from(i == j)))
        }),
        term("LoopInteraction", DIRECTED, "Arcs between two nodes that both have a loop", |a| {
            needs_loops(a)?;
            Ok(loop_interaction())
        }),
    ]
}

fn with_attributes() -> Vec<Declaration> {
    let of_difference = |name, about, value: fn(f64) -> f64| {
        term(format!("{name}(number)"), DIRECTED, about, move |a| {
            let x = a.continuous("number")?;
            let built = over_ties(move |i, j| if x[i] == x[j] { 0.0 } else { value(x[i] - x[j]) });
            Ok(if value(-1.0) < 0.0 { built.signed() } else { built })
        })
    };
    let mutual_where = |name, about, related: fn(u32, u32) -> bool| {
        term(format!("{name}(category)"), DIRECTED, about, move |a| {
            let c = a.categorical("category")?;
            Ok(over_mutual_pairs(move |i, j| f64::from(related(c[i], c[j]))))
        })
    };
    vec![
        term("Sender(binary)", DIRECTED, "Arcs whose sender has the attribute", |a| {
            Ok(over_ends(&[0], a.binary("binary")?))
        }),
        term("Receiver(binary)", DIRECTED, "Arcs whose receiver has the attribute", |a| {
            Ok(over_ends(&[1], a.binary("binary")?))
        }),
        term("ContinuousSender(number)", DIRECTED, "Sum over arcs of the sender's value", |a| {
            Ok(over_ends(&[0], a.continuous("number")?).signed())
        }),
        term("ContinuousReceiver(number)", DIRECTED, "Sum over arcs of the receiver's value", |a| {
            Ok(over_ends(&[1], a.continuous("number")?).signed())
        }),
        mutual_where("MatchingReciprocity", "Mutual pairs in the same category", matches),
        mutual_where("MismatchingReciprocity", "Mutual pairs in different categories", differs),
        term(
            "DiffReciprocity(number)",
            DIRECTED,
            "Sum over mutual pairs of the absolute difference",
            move |a| {
                let x = a.continuous("number")?;
                Ok(over_mutual_pairs(move |i, j| (x[i] - x[j]).abs()))
            },
        ),
        of_difference("DiffSign", "Sum over arcs of the sign of sender minus receiver", f64::signum),
        of_difference("DiffDirSR", "Sum over arcs of what the sender exceeds the receiver by", |d| {
            d.max(0.0)
        }),
        of_difference("DiffDirRS", "Sum over arcs of what the receiver exceeds the sender by", |d| {
            (-d).max(0.0)
        }),
        term(
            "MismatchingTransitiveTriad(category)",
            DIRECTED,
            "Triples i→j, i→v, v→j in which i's category differs from both j's and v's",
            |a| Ok(mismatching_triads(a.categorical("category")?, |triples| triples)),
        ),
        term("MismatchingTransitiveTies(category)", DIRECTED, "Arcs i→j that are in such a triple", |a| {
            Ok(mismatching_triads(a.categorical("category")?, |triples| triples.min(1.0)))
        }),
    ]
}

fn needs_loops(args: &Arguments) -> Result<()> {
    if !args.network.loops {
        refuse!("it needs a network with loops; pass --loops, or set `loops = true` under [network]");
    }
    Ok(())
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
