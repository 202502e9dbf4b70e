//! The sums and counts from which both PNet's terms and statnet's are made.

use std::sync::Arc;

use super::arguments::Arguments;
use super::built::Built;
use super::curve::Curve;
use super::kernel::{Kernel, PairCell, Quick, Triangles};
use super::paths::{Pairs, Paths};
use super::term::Term;
use crate::error::Result;
use crate::graph::{MISSING, Shape, View};

/// A number for each pair of nodes. NaN, for a missing attribute, counts as 0.
pub(super) trait OfPair: Fn(usize, usize) -> f64 + Send + Sync + 'static {
    #[inline(always)]
    fn known(&self, from: u32, to: u32) -> f64 {
        Some(self(from as usize, to as usize)).filter(|value| !value.is_nan()).unwrap_or(0.0)
    }
}

impl<F: Fn(usize, usize) -> f64 + Send + Sync + 'static> OfPair for F {}

/// Functions of a count, tabled for every count that the network can have.
impl Arguments<'_> {
    pub(super) fn steps(&self, step: impl Fn(f64) -> f64) -> Curve {
        Curve::from_steps(self.network.nodes + 1, 0.0, step)
    }

    pub(super) fn curve(&self, value: impl Fn(f64) -> f64) -> Curve {
        Curve::from_steps(self.network.nodes + 1, value(0.0), |k| value(k + 1.0) - value(k))
    }

    /// 1 at `count` alone.
    pub(super) fn exactly(&self, count: u32) -> Curve {
        self.curve(|k| f64::from(k == f64::from(count)))
    }

    /// `scale · e^α·(1 − rᵏ)`, with r = 1 − e^−α.
    pub(super) fn geometric(&self, decay: f64, scale: f64) -> Curve {
        self.steps(|k| scale * power(-(-decay).exp_m1(), k))
    }

    pub(super) fn lambda(&self) -> Result<f64> {
        self.number_in("lambda", 1.0..=1e6)
    }

    /// `scale · alt(k)`, where `alt(k) = λ(1 − rᵏ)` and `r = 1 − 1/λ`.
    pub(super) fn alternating(&self, scale: f64) -> Result<Curve> {
        let r = 1.0 - 1.0 / self.lambda()?;
        Ok(self.steps(|k| scale * power(r, k)))
    }

    /// `scale · (k − alt(k))`; with λ as the scale, the alternating stars.
    pub(super) fn beyond_alternating(&self, scale: f64) -> Result<Curve> {
        let r = 1.0 - 1.0 / self.lambda()?;
        Ok(self.steps(|k| scale * (1.0 - power(r, k))))
    }

    /// The sum over the side's nodes of a function of their degree.
    pub(super) fn over_degrees(&self, curve: Curve) -> Built {
        match self.side.ends {
            [0] => Quick::OutDegree(curve).into(),
            [1] => Quick::InDegree(curve).into(),
            _ => Quick::Degree(curve).into(),
        }
    }

    /// The sum of C(degree, k).
    pub(super) fn stars(&self, k: u32) -> Built {
        self.over_degrees(self.steps(|degree| choose(degree, k - 1)))
    }

    /// A sum over ties of the values at the side's ends. A tie that needs a missing value counts as 0.
    pub(super) fn over_ends(&self, values: Vec<f64>) -> Built {
        let counts = [0, 1].map(|end| self.side.ends.contains(&end));
        if counts == [true; 2] && values.iter().any(|value| value.is_nan()) {
            return over_ties(move |i, j| values[i] + values[j]);
        }
        let known = values.into_iter().map(|value| if value.is_nan() { 0.0 } else { value });
        Quick::AtEnds(counts, known.collect()).into()
    }

    /// A weighted sum over pairs of the side's nodes of a function of their shared partners.
    pub(super) fn over_pairs(&self, curve: Curve, weight: impl OfPair) -> Built {
        let weight = Box::new(move |i, j| weight.known(i, j));
        Kernel::Paths(Paths::new(self.side.pairs(), curve, Some(weight))).into()
    }
}

/// `rᵏ`, without the slow arithmetic of numbers too small to matter.
fn power(r: f64, k: f64) -> f64 {
    if k * (1.0 - r) > 50.0 { 0.0 } else { r.powi(k as i32) }
}

/// The number of ways to choose `k` of `n`.
pub(super) fn choose(n: f64, k: u32) -> f64 {
    if n < f64::from(k) {
        return 0.0;
    }
    (0..k).fold(1.0, |ways, chosen| ways * (n - f64::from(chosen)) / f64::from(chosen + 1))
}

/// Whether two category codes are both known and the same.
pub(super) fn matches(a: u32, b: u32) -> bool {
    a == b && a != MISSING
}

pub(super) fn over_ties(value: impl OfPair) -> Built {
    Quick::Cell(Box::new(move |i, j| (0, value.known(i, j)))).into()
}

/// Each pair adds 1 to the statistic of its code, unless that is [`MISSING`].
pub(super) fn counting(code: impl Fn(u32, u32) -> u32 + Send + Sync + 'static) -> PairCell {
    Box::new(move |i, j| {
        Some(code(i, j)).filter(|&code| code != MISSING).map_or((0, 0.0), |code| (code as usize, 1.0))
    })
}

pub(super) fn triangles(shape: Shape, curve: Curve) -> Built {
    Kernel::Triangles(Triangles { shape, curve, tracked: None, weights: None }).into()
}

pub(super) fn paths(pairs: Pairs, curve: Curve) -> Built {
    Kernel::Paths(Paths::new(pairs, curve, None)).into()
}

/// A statistic that no shared kernel computes, from its whole-graph value and its change.
pub(super) fn custom(
    value: impl Fn(&View) -> f64 + Send + Sync + 'static,
    change: impl Fn(&View, u32, u32) -> f64 + Send + Sync + 'static,
) -> Built {
    struct Custom<C>(Box<dyn Fn(&View) -> f64 + Send + Sync>, C);
    impl<C: Fn(&View, u32, u32) -> f64 + Send + Sync> Term for Custom<C> {
        fn value(&self, network: &View) -> f64 {
            self.0(network)
        }
        fn change(&self, network: &View, from: u32, to: u32) -> f64 {
            self.1(network, from, to)
        }
    }
    Kernel::Other(Arc::new(Custom(Box::new(value), change))).into()
}

/// The number of nodes whose out-degree and in-degree pass a test.
pub(super) fn nodes_where(test: fn(u32, u32) -> bool) -> Result<Built> {
    let gain = move |g: &View, node, sent, received| {
        let (out_degree, in_degree) = (g.out_degree(node), g.in_degree(node));
        f64::from(test(out_degree + sent, in_degree + received)) - f64::from(test(out_degree, in_degree))
    };
    Ok(custom(
        move |g| g.nodes().filter(|&node| test(g.out_degree(node), g.in_degree(node))).count() as f64,
        move |g, i, j| if i == j { gain(g, i, 1, 1) } else { gain(g, i, 1, 0) + gain(g, j, 0, 1) },
    ))
}

// The rest are terms that PNet and statnet both have.

pub(super) fn ties(_: &Arguments) -> Result<Built> {
    Ok(Quick::Ties.into())
}

pub(super) fn isolates(args: &Arguments) -> Result<Built> {
    match args.network.kind.is_directed() {
        true => nodes_where(|sent, received| sent + received == 0),
        false => Ok(args.over_degrees(args.exactly(0))),
    }
}

pub(super) fn alternating_stars(args: &Arguments) -> Result<Built> {
    Ok(args.over_degrees(args.beyond_alternating(args.lambda()?)?))
}

pub(super) fn two_paths(args: &Arguments) -> Result<Built> {
    if !args.network.kind.is_directed() {
        return Ok(if args.network.loops {
            paths(Pairs::Unordered, Curve::linear(1.0))
        } else {
            args.stars(2)
        });
    }
    // The arcs that lead on from j to a third node, and those that lead to i from one.
    let onward = |g: &View, i, j| g.out_degree(j) - u32::from(g.has_tie(j, j)) - u32::from(g.has_tie(j, i));
    let inward = |g: &View, i, j| g.in_degree(i) - u32::from(g.has_tie(i, i)) - u32::from(g.has_tie(j, i));
    Ok(custom(
        move |g| g.ties().filter(|(i, j)| i != j).map(|(i, j)| f64::from(onward(g, i, j))).sum(),
        move |g, i, j| if i == j { 0.0 } else { f64::from(onward(g, i, j) + inward(g, i, j)) },
    ))
}

pub(super) fn transitive_triples(_: &Arguments) -> Result<Built> {
    Ok(triangles(Shape::PATH, Curve::linear(1.0)))
}

/// Each is met from all of its three ties.
pub(super) fn three_cycles(args: &Arguments) -> Result<Built> {
    let shape = if args.network.kind.is_directed() { Shape::CYCLE } else { Shape::PATH };
    Ok(triangles(shape, Curve::linear(1.0 / 3.0)))
}

/// Each has two pairs of opposite nodes.
pub(super) fn four_cycles(args: &Arguments) -> Result<Built> {
    Ok(paths(Pairs::Unordered, args.steps(|k| k / 2.0)))
}

pub(super) fn three_paths(_: &Arguments) -> Result<Built> {
    // The degree without loops.
    let degree = |g: &View, node| f64::from(g.out_degree(node) - 2 * u32::from(g.has_tie(node, node)));
    let onward = move |g: &View, node| g.successors(node).map(|next| degree(g, next) - 1.0).sum::<f64>();
    let around = move |g: &View, (i, j)| (degree(g, i) - 1.0) * (degree(g, j) - 1.0);
    Ok(custom(
        move |g| g.ties().filter(|(i, j)| i != j).map(|edge| around(g, edge)).sum(),
        move |g, i, j| if i == j { 0.0 } else { degree(g, i) * degree(g, j) + onward(g, i) + onward(g, j) },
    ))
}

pub(super) fn isolate_edges(_: &Arguments) -> Result<Built> {
    let is_leaf = |g: &View, node| g.out_degree(node) == 1;
    let ends_one = move |g: &View, i| f64::from(is_leaf(g, i) && g.successors(i).all(|j| is_leaf(g, j)));
    let made = |g: &View, i, j| f64::from(g.out_degree(i) + g.out_degree(j) == 0);
    Ok(custom(
        move |g| g.ties().filter(|&(i, j)| is_leaf(g, i) && is_leaf(g, j)).count() as f64,
        move |g, i, j| if i == j { -ends_one(g, i) } else { made(g, i, j) - ends_one(g, i) - ends_one(g, j) },
    ))
}

pub(super) fn nodematch_alpha(args: &Arguments, codes: Vec<u32>, alpha: f64) -> Built {
    let curve = args.curve(|partners| if partners > 0.0 { partners.powf(alpha) } else { 0.0 });
    args.over_pairs(curve, move |i, j| matches(codes[i], codes[j]).into())
}

pub(super) fn nodematch_beta(args: &Arguments, codes: Vec<u32>, beta: f64) -> Built {
    let side = args.side;
    let alike = move |g: &View, i, j| {
        let (node, partner) = side.first(i, j);
        let matching = |&other: &u32| other != node && matches(codes[other as usize], codes[node as usize]);
        g.successors(partner).filter(matching).count() as f64
    };
    let power = move |others: f64| if others > 0.0 { others.powf(beta) / 2.0 } else { 0.0 };
    let gain = move |others: f64| (others + 1.0) * power(others) - others * power(others - 1.0);
    let alike_too = alike.clone();
    custom(
        move |g| g.ties().map(|(i, j)| power(alike(g, i, j))).sum(),
        move |g, i, j| gain(alike_too(g, i, j)),
    )
}
