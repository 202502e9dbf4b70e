//! Terms for assortativity, and for closure and reciprocity that vary with degree, in models with every degree fixed.
//!
//! There a node's degree is a constant attribute, so these cost no more than a covariate or a triangle term.
//! They read the observed degrees, and a model whose degrees can vary refuses them.

use super::directed::over_mutual_pairs;
use crate::terms::kernel::Triangles;
use crate::terms::prelude::*;

const CORRELATION: &str =
    "With fixed degrees: the correlation of the degrees at a tie's ends, times the ties";
const OF_LOGS: &str = "With fixed degrees: the same for ln(1 + degree), in which hubs weigh less";
const DIFFERENCE: &str = "With fixed degrees: sum over ties of the absolute difference in ln(1 + degree)";

pub(super) const TERMS: &[Family] = &[
    term("Assortativity", EDGES).is(CORRELATION, |a| correlation(a, |degree| degree)),
    term("LogAssortativity", EDGES).is(OF_LOGS, |a| correlation(a, f64::ln_1p)),
    term("LogDegreeDiff", EDGES).is(DIFFERENCE, log_difference),
    term("Assortativity(from=out, to=in)", DIRECTED).is(CORRELATION, |a| correlation(a, |degree| degree)),
    term("LogAssortativity(from=out, to=in)", DIRECTED).is(OF_LOGS, |a| correlation(a, f64::ln_1p)),
    term("LogDegreeDiff(from=out, to=in)", DIRECTED).is(DIFFERENCE, log_difference),
    term("LocalClustering", ONE_MODE).is(
        "With fixed degrees: sum over ties of shared partners times the ends' mean 1/C(degree, 2); if \
         undirected, the sum of the local clustering coefficients",
        |a| weighted_triangles(a, Curve::linear(1.0), |degree| choose(degree, 2).recip()),
    ),
    term("AltLocalClustering(lambda=2)", ONE_MODE)
        .is("With fixed degrees: LocalClustering with alt(shared partners)", |a| {
            weighted_triangles(a, a.alternating(1.0)?, |degree| choose(degree, 2).recip())
        }),
    term("AltKTrianglesByDegree(lambda=2, power=1)", ONE_MODE).is(
        "With fixed degrees: sum over ties of alt(shared partners) times the ends' mean degree^−power",
        |a| {
            let power = a.number_in("power", 0.0..=4.0)?;
            weighted_triangles(a, a.alternating(1.0)?, |degree| degree.powf(-power))
        },
    ),
    term("ReciprocityByDegree(power=1)", DIRECTED).is(
        "With fixed degrees: sum over mutual pairs of the ends' mean degree^−power",
        |a| {
            let power = a.number_in("power", 0.0..=4.0)?;
            let weights = degrees(a, &[0, 1], |degree| degree.max(1.0).powf(-power));
            of_fixed_degrees(over_mutual_pairs(move |i, j| (weights[i] + weights[j]) / 2.0))
        },
    ),
];

fn of_fixed_degrees(built: Built) -> Result<Built> {
    Ok(Built { needs_fixed_degrees: true, ..built })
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
    let at = |key| match args.has(key).then(|| args.choice(key, &["out", "in", "total"])).transpose()? {
        Some("out") => Result::<_>::Ok(degrees(args, &[0], of)),
        Some("in") => Ok(degrees(args, &[1], of)),
        _ => Ok(degrees(args, &[0, 1], of)),
    };
    Ok([at("from")?, at("to")?])
}

fn log_difference(args: &Arguments) -> Result<Built> {
    let [from, to] = end_degrees(args, f64::ln_1p)?;
    of_fixed_degrees(over_ties(move |i, j| (from[i] - to[j]).abs()))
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
    of_fixed_degrees(over_ties(move |i, j| from[i] * to[j]).signed())
}

/// Partners are those on a path i→v→j, and a degree counts ties in both directions.
fn weighted_triangles(args: &Arguments, curve: Curve, weight: impl Fn(f64) -> f64) -> Result<Built> {
    // A node with fewer than two ties is in no triangle.
    let weights = degrees(args, &[0, 1], |degree| if degree < 2.0 { 0.0 } else { weight(degree) });
    let kernel = Triangles { shape: Shape::PATH, curve, tracked: None, weights: Some(weights.into()) };
    of_fixed_degrees(Kernel::Triangles(kernel).into())
}
