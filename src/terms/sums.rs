//! The sums and counts from which both PNet's terms and statnet's are made.

use std::sync::Arc;

use super::arguments::{Arguments, Factor};
use super::built::Built;
use super::curve::Curve;
use super::declaration::Side;
use super::kernel::{Kernel, Quick, Several, Triangles};
use super::paths::{Pairs, Paths};
use super::term::Term;
use super::toggle::PairValue;
use crate::error::Result;
use crate::graph::{MISSING, Shape, View};

/// Functions of a count, tabled for every count that the network can have.
impl Arguments<'_> {
    pub(super) fn steps(&self, step: impl Fn(f64) -> f64) -> Curve {
        Curve::from_steps(self.network.nodes + 1, 0.0, step)
    }

    pub(super) fn curve(&self, value: impl Fn(f64) -> f64) -> Curve {
        Curve::from_values(self.network.nodes + 1, value)
    }

    /// 1 at `count` alone.
    pub(super) fn exactly(&self, count: u32) -> Curve {
        self.curve(|k| f64::from(k == f64::from(count)))
    }

    /// C(degree, k).
    pub(super) fn k_stars(&self, k: u32) -> Curve {
        self.steps(|degree| choose(degree, k - 1))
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

    pub(super) fn stars(&self) -> Result<Curve> {
        self.beyond_alternating(self.lambda()?)
    }
}

/// `rᵏ`, without the slow arithmetic of numbers too small to matter.
fn power(r: f64, k: f64) -> f64 {
    if k * (1.0 - r) > 50.0 { 0.0 } else { r.powi(k as i32) }
}

/// A sum over ties. A value that is NaN, because an attribute is missing, counts as 0.
pub(super) fn over_ties(value: impl Fn(usize, usize) -> f64 + Send + Sync + 'static) -> Built {
    Quick::Pair(pair_value(value)).into()
}

fn pair_value(value: impl Fn(usize, usize) -> f64 + Send + Sync + 'static) -> PairValue {
    Box::new(move |from, to| {
        Some(value(from as usize, to as usize)).filter(|value| !value.is_nan()).unwrap_or(0.0)
    })
}

pub(super) fn over_mutual_pairs(value: impl Fn(usize, usize) -> f64 + Send + Sync + 'static) -> Built {
    Quick::Mutual(Some(pair_value(value))).into()
}

pub(super) fn triangles(shape: Shape, curve: Curve) -> Built {
    Kernel::Triangles(Triangles::new(shape, curve)).into()
}

pub(super) fn paths(pairs: Pairs, curve: Curve) -> Built {
    Kernel::Paths(Paths::new(pairs, curve, None)).into()
}

/// A statistic that no shared kernel computes, from its whole-graph value and its change.
pub(super) fn custom(
    value: impl Fn(&View) -> f64 + Send + Sync + 'static,
    change: impl Fn(&View, u32, u32) -> f64 + Send + Sync + 'static,
) -> Built {
    struct Custom<V, C>(V, C);
    impl<V, C> Term for Custom<V, C>
    where
        V: Fn(&View) -> f64 + Send + Sync,
        C: Fn(&View, u32, u32) -> f64 + Send + Sync,
    {
        fn value(&self, network: &View) -> f64 {
            self.0(network)
        }
        fn change(&self, network: &View, from: u32, to: u32) -> f64 {
            self.1(network, from, to)
        }
    }
    Kernel::Other(Arc::new(Custom(value, change))).into()
}

/// Whether two category codes are both known and the same.
pub(super) fn matches(a: u32, b: u32) -> bool {
    a == b && a != MISSING
}

/// The number of ways to choose `k` of `n`.
pub(super) fn choose(n: f64, k: u32) -> f64 {
    if n < f64::from(k) {
        return 0.0;
    }
    (0..k).fold(1.0, |ways, chosen| ways * (n - f64::from(chosen)) / f64::from(chosen + 1))
}

/// Whether two category codes are both known and not the same.
pub(super) fn differs(a: u32, b: u32) -> bool {
    a != b && a != MISSING && b != MISSING
}

/// A sum over ties of the values at these ends. A tie that needs a missing value counts as 0.
pub(super) fn over_ends(ends: &[usize], values: Vec<f64>) -> Built {
    let counts = [0, 1].map(|end| ends.contains(&end));
    if counts == [true; 2] && values.iter().any(|value| value.is_nan()) {
        return over_ties(move |i, j| values[i] + values[j]);
    }
    let known = values.into_iter().map(|value| if value.is_nan() { 0.0 } else { value });
    Quick::AtEnds(counts, known.collect()).into()
}

/// The number of nodes whose out-degree and in-degree pass a test.
pub(super) fn nodes_where(test: fn(u32, u32) -> bool) -> Built {
    let gain = move |g: &View, node, sent, received| {
        let (out_degree, in_degree) = (g.out_degree(node), g.in_degree(node));
        f64::from(test(out_degree + sent, in_degree + received)) - f64::from(test(out_degree, in_degree))
    };
    custom(
        move |g| g.nodes().filter(|&node| test(g.out_degree(node), g.in_degree(node))).count() as f64,
        move |g, i, j| if i == j { gain(g, i, 1, 1) } else { gain(g, i, 1, 0) + gain(g, j, 0, 1) },
    )
}

pub(super) fn isolates(args: &Arguments) -> Built {
    match args.network.kind.is_directed() {
        true => nodes_where(|sent, received| sent + received == 0),
        false => Quick::Degree(args.exactly(0)).into(),
    }
}

pub(super) fn two_paths(args: &Arguments) -> Built {
    if !args.network.kind.is_directed() {
        let by_degree = || Quick::Degree(args.k_stars(2)).into();
        return if args.network.loops { paths(Pairs::Unordered, Curve::linear(1.0)) } else { by_degree() };
    }
    // The arcs that lead on from j to a third node, and those that lead to i from one.
    let onward = |g: &View, i, j| g.out_degree(j) - u32::from(g.has_tie(j, j)) - u32::from(g.has_tie(j, i));
    let inward = |g: &View, i, j| g.in_degree(i) - u32::from(g.has_tie(i, i)) - u32::from(g.has_tie(j, i));
    custom(
        move |g| g.ties().filter(|(i, j)| i != j).map(|(i, j)| f64::from(onward(g, i, j))).sum(),
        move |g, i, j| if i == j { 0.0 } else { f64::from(onward(g, i, j) + inward(g, i, j)) },
    )
}

pub(super) fn transitive_triples() -> Built {
    triangles(Shape::PATH, Curve::linear(1.0))
}

/// Each is met from all of its three ties.
pub(super) fn three_cycles(shape: Shape) -> Built {
    triangles(shape, Curve::linear(1.0 / 3.0))
}

/// Each has two pairs of opposite nodes.
pub(super) fn four_cycles(args: &Arguments) -> Built {
    paths(Pairs::Unordered, args.steps(|k| k / 2.0))
}

/// The degree without loops.
fn neighbours(g: &View, node: u32) -> f64 {
    f64::from(g.out_degree(node) - 2 * u32::from(g.has_tie(node, node)))
}

pub(super) fn three_paths() -> Built {
    let onward = |g: &View, node| g.successors(node).map(|next| neighbours(g, next) - 1.0).sum::<f64>();
    let around = |g: &View, (i, j)| (neighbours(g, i) - 1.0) * (neighbours(g, j) - 1.0);
    custom(
        move |g| g.ties().filter(|(i, j)| i != j).map(|edge| around(g, edge)).sum(),
        move |g, i, j| {
            if i == j { 0.0 } else { neighbours(g, i) * neighbours(g, j) + onward(g, i) + onward(g, j) }
        },
    )
}

pub(super) fn isolate_edges() -> Built {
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

pub(super) fn weighted_paths(
    mode: Side,
    curve: Curve,
    weight: impl Fn(usize, usize) -> f64 + Send + Sync + 'static,
) -> Built {
    Kernel::Paths(Paths::new(mode.pairs(), curve, Some(pair_value(weight)))).into()
}

pub(super) fn nodematch_beta(mode: Side, codes: Vec<u32>, beta: f64) -> Built {
    let codes: Arc<[u32]> = codes.into();
    let alike = move |g: &View, node: u32, partner| {
        let matching = |&other: &u32| other != node && matches(codes[other as usize], codes[node as usize]);
        g.successors(partner).filter(matching).count() as f64
    };
    let power = move |others: f64| if others > 0.0 { others.powf(beta) / 2.0 } else { 0.0 };
    let alike_too = alike.clone();
    custom(
        move |g| {
            g.ties()
                .map(|(i, j)| mode.first(i, j))
                .map(|(node, partner)| power(alike(g, node, partner)))
                .sum()
        },
        move |g, i, j| {
            let (node, partner) = mode.first(i, j);
            let others = alike_too(g, node, partner);
            (others + 1.0) * power(others) - others * power(others - 1.0)
        },
    )
}

/// The statistics of the ties within a level.
pub(super) fn within(args: &Arguments, factor: &Factor, built: Built) -> Built {
    let codes: Arc<[u32]> = factor.codes[..].into();
    built.filtered(args.network, move |i, j| matches(codes[i as usize], codes[j as usize]))
}

pub(super) fn several(names: Vec<String>, kernel: impl Several + 'static) -> Built {
    Built::new(names, [Kernel::Several(Box::new(kernel))])
}
