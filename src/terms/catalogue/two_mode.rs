//! Terms for two-mode networks, each in an `A` and a `B` form.

use std::ops::Range;

use super::*;

/// One of the two modes, as the end of an edge: 0 for A and 1 for B.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::terms) struct Mode(pub usize);

impl Mode {
    fn other(self) -> Self {
        Self(1 - self.0)
    }

    fn letter(self) -> char {
        ['A', 'B'][self.0]
    }

    pub fn nodes(self, kind: Kind, nodes: u32) -> Range<u32> {
        let first = kind.first_mode().unwrap_or(0);
        if self.0 == 0 { 0..first } else { first..nodes }
    }

    fn nodes_of(self, g: &View) -> Range<u32> {
        self.nodes(g.kind(), g.nodes().end)
    }

    /// An edge's end in this mode, then its other end.
    fn ends(self, i: u32, j: u32) -> (u32, u32) {
        if self.0 == 0 { (i, j) } else { (j, i) }
    }

    pub fn degree(self, curve: Curve) -> Quick {
        if self.0 == 0 { Quick::OutDegree(curve) } else { Quick::InDegree(curve) }
    }

    pub fn pairs(self) -> Pairs {
        if self.0 == 0 { Pairs::FirstMode } else { Pairs::SecondMode }
    }
}

pub(super) fn terms() -> Vec<Entry> {
    terms_of(Mode(0)).into_iter().zip(terms_of(Mode(1))).flat_map(|(a, b)| [a, b]).collect()
}

fn terms_of(mode: Mode) -> Vec<Entry> {
    // Descriptions say THIS for the term's own mode and THAT for the other.
    let term =
        |name: &str, parameters: &[Parameter], about: &str, build: fn(&Arguments, Mode) -> Result<Built>| {
            let about = about
                .replace("THIS", &mode.letter().to_string())
                .replace("THAT", &mode.other().letter().to_string());
            term(format!("Bipartite{name}{}", mode.letter()), TWO_MODE, parameters, about, move |a| {
                build(a, mode)
            })
        };
    vec![
        term("TwoStars", &[], "Sum over THIS nodes of C(degree, 2)", |a, mode| {
            Ok(mode.degree(k_stars(a, 2)).into())
        })
        .like(TWO_STARS),
        term("ThreeStars", &[], "Sum over THIS nodes of C(degree, 3)", |a, mode| {
            Ok(mode.degree(k_stars(a, 3)).into())
        })
        .like(&["kstar", "istar", "ostar"]),
        term("AltStars", &[LAMBDA], "Sum over THIS nodes of star(degree)", |a, mode| {
            Ok(mode.degree(a.stars()?).into())
        })
        .like(ALT_STARS),
        term("Isolates", &[], "THIS nodes with no edge", |a, mode| Ok(mode.degree(exactly(a, 0)).into()))
            .like(&["Isolates"]),
        term("AltKCycles", &[LAMBDA], "Sum over pairs of THAT nodes of alt(shared partners)", |a, mode| {
            Ok(paths(mode.other().pairs(), a.alternating(1.0)?))
        })
        .like(ALT_PATHS),
        term(
            "AltK4Cycles",
            &[LAMBDA],
            "Sum over pairs of THAT nodes of k − alt(k), for k shared partners",
            |a, mode| Ok(paths(mode.other().pairs(), a.beyond_alternating(1.0)?)),
        )
        .like(CLOSURE),
        term(
            "FourCyclesNodePower",
            &[LAMBDA],
            "Sum over THIS nodes of (4-cycles through it)^(1/λ)",
            |a, mode| {
                Ok(undirected::four_cycles_power(mode.nodes(a.network.kind, a.network.nodes), a.lambda()?))
            },
        )
        .like(&["FourCyclesNodePower"]),
        term("Activity", &[BINARY], "Edges whose THIS end has the attribute", |a, mode| {
            Ok(attributes::at_end(mode.0, a.binary("binary")?))
        })
        .like(ACTIVITY),
        term("ContinuousActivity", &[NUMBER], "Sum over edges of the THIS end's value", |a, mode| {
            Ok(attributes::at_end(mode.0, a.numbers("number")?).signed())
        })
        .alias(["b1cov", "b2cov"][mode.0])
        .like(COVARIATE),
        term(
            "TwoPathSum",
            &[NUMBER],
            "Sum over two-paths between THIS nodes of their values' sum",
            |a, mode| {
                let x = a.numbers("number")?;
                Ok(weighted_paths(mode, Curve::linear(1.0), move |i, j| x[i] + x[j]).signed())
            },
        )
        .like(COVARIATE),
        term(
            "TwoPathDiff",
            &[NUMBER],
            "Sum over two-paths between THIS nodes of the absolute difference",
            |a, mode| {
                let x = a.numbers("number")?;
                Ok(weighted_paths(mode, Curve::linear(1.0), move |i, j| (x[i] - x[j]).abs()))
            },
        )
        .like(&["Diff"]),
        term(
            "TwoPathMatching",
            &[CATEGORY],
            "Two-paths between THIS nodes in the same category",
            |a, mode| paths_where(a, mode, Curve::linear(1.0), matches),
        )
        .like(HOMOPHILY),
        term(
            "TwoPathMismatching",
            &[CATEGORY],
            "Two-paths between THIS nodes in different categories",
            |a, mode| paths_where(a, mode, Curve::linear(1.0), differs),
        )
        .like(&["Mismatching"]),
        term(
            "NodematchAlpha",
            &[CATEGORY, required("alpha")],
            "Sum over matching pairs of THIS nodes of (shared partners)^α",
            |a, mode| {
                let alpha = a.number("alpha", 0.0, 1.0)?;
                paths_where(a, mode, a.values(|k| if k > 0.0 { k.powf(alpha) } else { 0.0 }), matches)
            },
        )
        .like(HOMOPHILY),
        term(
            "NodematchBeta",
            &[CATEGORY, required("beta")],
            "Half the sum over edges of (the THAT end's other neighbours that match the THIS end)^β",
            |a, mode| Ok(nodematch_beta(mode, a.categories("category")?.codes, a.number("beta", 0.0, 1.0)?)),
        )
        .like(HOMOPHILY),
        term(
            "ExactlyOneNeighbour",
            &[BINARY],
            "THIS nodes with exactly one neighbour that has the attribute",
            |a, mode| Ok(exactly_one(mode, a.binary("binary")?.into())),
        ),
        term("TwoPathExactlyOneNeighbour", &[BINARY], "Two-paths between two such THIS nodes", |a, mode| {
            Ok(paths_between_exactly_one(mode, a.binary("binary")?.into()))
        }),
    ]
}

pub(in crate::terms) fn weighted_paths(
    mode: Mode,
    curve: Curve,
    weight: impl Fn(usize, usize) -> f64 + Send + Sync + 'static,
) -> Built {
    Kernel::Paths(Paths::new(mode.pairs(), curve, Some(pair_value(weight)))).into()
}

fn paths_where(
    arguments: &Arguments,
    mode: Mode,
    curve: Curve,
    related: fn(u32, u32) -> bool,
) -> Result<Built> {
    let c = arguments.categories("category")?.codes;
    Ok(weighted_paths(mode, curve, move |i, j| f64::from(related(c[i], c[j]))))
}

pub(in crate::terms) fn nodematch_beta(mode: Mode, codes: Vec<u32>, beta: f64) -> Built {
    let codes: Arc<[u32]> = codes.into();
    let alike = move |g: &View, node: u32, partner| {
        let matching = |&other: &u32| other != node && matches(codes[other as usize], codes[node as usize]);
        g.successors(partner).filter(matching).count() as f64
    };
    let power = move |others: f64| if others > 0.0 { others.powf(beta) / 2.0 } else { 0.0 };
    let alike_too = alike.clone();
    custom(
        move |g| {
            g.ties().map(|(i, j)| mode.ends(i, j)).map(|(node, partner)| power(alike(g, node, partner))).sum()
        },
        move |g, i, j| {
            let (node, partner) = mode.ends(i, j);
            let others = alike_too(g, node, partner);
            (others + 1.0) * power(others) - others * power(others - 1.0)
        },
    )
}

/// How many of the node's neighbours have the attribute.
fn marked(g: &View, b: &[f64], node: u32) -> f64 {
    g.successors(node).map(|other| b[other as usize]).sum()
}

fn exactly_one(mode: Mode, b: Arc<[f64]>) -> Built {
    let b_too = b.clone();
    custom(
        move |g| mode.nodes_of(g).filter(|&node| marked(g, &b_too, node) == 1.0).count() as f64,
        move |g, i, j| {
            let (node, partner) = mode.ends(i, j);
            let before = marked(g, &b, node);
            f64::from(before + b[partner as usize] == 1.0) - f64::from(before == 1.0)
        },
    )
}

fn paths_between_exactly_one(mode: Mode, b: Arc<[f64]>) -> Built {
    // How many of the partner's neighbours, one node aside, have exactly one marked neighbour.
    let such = |g: &View, b: &[f64], partner, aside: Option<u32>| {
        g.successors(partner).filter(|&node| Some(node) != aside && marked(g, b, node) == 1.0).count() as f64
    };
    let b_too = b.clone();
    custom(
        move |g| mode.other().nodes_of(g).map(|partner| choose(such(g, &b_too, partner, None), 2)).sum(),
        move |g, i, j| {
            let (node, partner) = mode.ends(i, j);
            let before = marked(g, &b, node);
            let (was, is) = (f64::from(before == 1.0), f64::from(before + b[partner as usize] == 1.0));
            let through_old = || g.successors(node).map(|old| such(g, &b, old, Some(node))).sum::<f64>();
            let through_new = if is == 0.0 { 0.0 } else { such(g, &b, partner, Some(node)) };
            through_new + if is == was { 0.0 } else { (is - was) * through_old() }
        },
    )
}
