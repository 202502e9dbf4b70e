//! Terms for assortativity, and for closure and reciprocity that vary with degree, in models with every degree fixed.
//!
//! There a node's degree is a constant attribute, so these cost no more than a covariate or a triangle term.
//! They read the observed degrees, and a model whose degrees can vary refuses them.

use crate::terms::kernel::{EndWeights, Triangles};
use crate::terms::prelude::*;

pub(super) fn terms() -> Vec<Declaration> {
    let mut terms = vec![];
    for (kinds, ends) in [(EDGES, ""), (DIRECTED, "from=out, to=in")] {
        let mut add = |name, about: &str, build: fn(&Arguments) -> Result<Built>| {
            terms.push(term(format!("{name}({ends})"), kinds, format!("With fixed degrees: {about}"), build));
        };
        add("Assortativity", "the correlation of the degrees at a tie's ends, times the ties", |a| {
            correlation(a, |degree| degree)
        });
        add("LogAssortativity", "the same for ln(1 + degree), in which hubs weigh less", |a| {
            correlation(a, f64::ln_1p)
        });
        add("LogDegreeDiff", "sum over ties of the absolute difference in ln(1 + degree)", |a| {
            let [from, to] = end_degrees(a, f64::ln_1p)?;
            Ok(of_fixed_degrees(over_ties(move |i, j| (from[i] - to[j]).abs())))
        });
    }
    terms.extend([
        term(
            "LocalClustering",
            ONE_MODE,
            "With fixed degrees: sum over ties of shared partners times the ends' mean 1/C(degree, 2); if \
             undirected, the sum of the local clustering coefficients",
            |a| Ok(weighted_triangles(a, Curve::linear(1.0), per_pair)),
        ),
        term(
            "AltLocalClustering(lambda=2)",
            ONE_MODE,
            "With fixed degrees: LocalClustering with alt(shared partners)",
            |a| Ok(weighted_triangles(a, a.alternating(1.0)?, per_pair)),
        ),
        term(
            "AltKTrianglesByDegree(lambda=2, power=1)",
            ONE_MODE,
            "With fixed degrees: sum over ties of alt(shared partners) times the ends' mean degree^−power",
            |a| {
                let power = a.number_in("power", 0.0..=4.0)?;
                Ok(weighted_triangles(a, a.alternating(1.0)?, |degree| degree.powf(-power)))
            },
        ),
        term(
            "ReciprocityByDegree(power=1)",
            DIRECTED,
            "With fixed degrees: sum over mutual pairs of the ends' mean degree^−power",
            |a| {
                let power = a.number_in("power", 0.0..=4.0)?;
                let weights = degrees(a, &[0, 1], |degree| degree.max(1.0).powf(-power));
                Ok(of_fixed_degrees(over_mutual_pairs(move |i, j| (weights[i] + weights[j]) / 2.0)))
            },
        ),
    ]);
    terms
}

fn of_fixed_degrees(built: Built) -> Built {
    Built { needs_fixed_degrees: true, ..built }
}

/// A function of each node's number of ties at these ends.
fn degrees(args: &Arguments, ends: &[usize], of: impl Fn(f64) -> f64) -> Vec<f64> {
    let mut degrees = vec![0; args.network.node_count()];
    for tie in &args.network.ties {
        ends.iter().for_each(|&end| degrees[tie[end] as usize] += 1);
    }
    let values = degrees.iter().map(|&degree| of(f64::from(degree))).collect();
    args.context.note_partition(degrees);
    values
}

/// The values that count at a tie's first end and at its second.
fn end_degrees(args: &Arguments, of: fn(f64) -> f64) -> Result<[Vec<f64>; 2]> {
    let at = |key| {
        let which = if args.has(key) { args.choice(key, &["out", "in", "total"])? } else { "total" };
        Result::<_>::Ok(degrees(
            args,
            if which == "total" {
                &[0, 1]
            } else if which == "out" {
                &[0]
            } else {
                &[1]
            },
            of,
        ))
    };
    Ok([at("from")?, at("to")?])
}

/// The sum over ties of the product of the ends' values, each standardised over the ends of ties (Newman 2002).
fn correlation(args: &Arguments, of: fn(f64) -> f64) -> Result<Built> {
    let (network, mut values) = (args.network, end_degrees(args, of)?);
    for (end, values) in values.iter_mut().enumerate() {
        let ends = if network.kind == Kind::Undirected { 0..2 } else { end..end + 1 };
        let sample =
            || network.ties.iter().flat_map(|tie| &tie[ends.clone()]).map(|&node| values[node as usize]);
        let count = sample().count() as f64;
        let mean = sample().sum::<f64>() / count;
        let spread = (sample().map(|value| (value - mean).powi(2)).sum::<f64>() / count).sqrt();
        let varies = sample().any(|value| Some(value) != sample().next());
        values.iter_mut().for_each(|value| *value = if varies { (*value - mean) / spread } else { 0.0 });
    }
    let [from, to] = values;
    Ok(of_fixed_degrees(over_ties(move |i, j| from[i] * to[j]).signed()))
}

fn per_pair(degree: f64) -> f64 {
    choose(degree, 2).recip()
}

/// Partners are those on a path i→v→j, and a degree counts ties in both directions.
fn weighted_triangles(args: &Arguments, curve: Curve, weight: impl Fn(f64) -> f64) -> Built {
    // A node with fewer than two ties is in no triangle.
    let weights = degrees(args, &[0, 1], |degree| if degree < 2.0 { 0.0 } else { weight(degree) });
    let kernel =
        Triangles { weights: Some(EndWeights(weights.into())), ..Triangles::new(Shape::PATH, curve) };
    of_fixed_degrees(Kernel::Triangles(kernel).into())
}
