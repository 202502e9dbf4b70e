//! Sums over ties of the ends' attributes, for any kind of network.

use crate::terms::prelude::*;

const EARTH_RADIUS_KM: f64 = 6371.0;

pub(super) const TERMS: &[Family] = &[
    term("Interaction(binary)", ANY).is("Ties whose ends both have the attribute", |a| {
        let b = a.binary("binary")?;
        a.context.favour_groups(&Vec::from_iter(b.iter().map(|&has| if has == 1.0 { 0 } else { MISSING })));
        Ok(over_ties(move |i, j| b[i] * b[j]))
    }),
    term("Matching(category)", ANY).is("Ties within a category", |a| {
        Ok(Quick::Matching(a.context.favour_groups(&a.categorical("category")?)).into())
    }),
    term("Mismatching(category)", ANY).is("Ties between categories", |a| {
        a.context.favour_groups(&a.categorical("category")?);
        mismatching(a).map(over_ties)
    }),
    term("MatchingInteraction(category, category2)", ANY).is("Ties that match on both columns", |a| {
        let (c, c2) = (a.categorical("category")?, a.categorical("category2")?);
        Ok(over_ties(move |i, j| f64::from(matches(c[i], c[j]) && matches(c2[i], c2[j]))))
    }),
    term("Diff(number)", ANY).is("Sum over ties of the absolute difference", |a| distance(a).map(over_ties)),
    term("Sum(number)", ANY).is("Sum over ties of both ends' values", continuous_activity),
    term("JaccardSimilarity(set)", ANY).is("Sum over ties of intersection over union", |a| {
        let sets = a.sets("set")?;
        Ok(over_ties(move |i, j| sets[i].as_ref().zip(sets[j].as_ref()).map_or(0.0, |(a, b)| jaccard(a, b))))
    }),
    term("GeoDistance(latitude, longitude)", ANY)
        .is("Sum over ties of the great-circle distance in km", |a| great_circle(a).map(over_ties)),
    term("logGeoDistance(latitude, longitude)", ANY).is(
        "Sum over ties of its natural logarithm; 0 at distance 0",
        |a| {
            let km = great_circle(a)?;
            Ok(over_ties(move |i, j| Some(km(i, j)).filter(|&km| km > 0.0).map_or(0.0, f64::ln)).signed())
        },
    ),
    term("EuclideanDistance(x, y, z=NULL)", ANY).is("Sum over ties of the straight-line distance", |a| {
        let named = ["x", "y", "z"].into_iter().filter(|&axis| axis != "z" || a.has(axis));
        let axes = named.map(|axis| a.continuous(axis)).collect::<Result<Vec<_>>>()?;
        Ok(over_ties(move |i, j| axes.iter().map(|axis| (axis[i] - axis[j]).powi(2)).sum::<f64>().sqrt()))
    }),
];

pub(super) fn activity(args: &Arguments) -> Result<Built> {
    Ok(args.over_ends(args.binary("binary")?))
}

pub(super) fn continuous_activity(args: &Arguments) -> Result<Built> {
    Ok(args.over_ends(args.continuous("number")?).signed())
}

/// Whether two category codes are both known and not the same.
pub(super) fn differs(a: u32, b: u32) -> bool {
    a != b && a != MISSING && b != MISSING
}

pub(super) fn matching(args: &Arguments) -> Result<impl OfPair + use<>> {
    args.categorical("category").map(|c| move |i: usize, j: usize| f64::from(matches(c[i], c[j])))
}

pub(super) fn mismatching(args: &Arguments) -> Result<impl OfPair + use<>> {
    args.categorical("category").map(|c| move |i: usize, j: usize| f64::from(differs(c[i], c[j])))
}

pub(super) fn distance(args: &Arguments) -> Result<impl OfPair + use<>> {
    args.continuous("number").map(|x| move |i: usize, j: usize| (x[i] - x[j]).abs())
}

fn jaccard(a: &[u32], b: &[u32]) -> f64 {
    let common = a.iter().filter(|member| b.binary_search(member).is_ok()).count();
    let union = a.len() + b.len() - common;
    if union == 0 { 1.0 } else { common as f64 / union as f64 }
}

/// The distance between two nodes, from the chord between their points on the unit sphere.
fn great_circle(args: &Arguments) -> Result<impl OfPair + use<>> {
    let (latitudes, longitudes) = (args.continuous("latitude")?, args.continuous("longitude")?);
    if let Some(degrees) = latitudes.iter().find(|degrees| degrees.abs() > 90.0) {
        let column = args.expression("latitude")?;
        refuse!("column `{column}` holds {degrees}, which is no latitude; the latitude comes first");
    }
    let point = |(latitude, longitude): (f64, f64)| {
        let (latitude, longitude) = (latitude.to_radians(), longitude.to_radians());
        [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
    };
    let points: Vec<[f64; 3]> = latitudes.into_iter().zip(longitudes).map(point).collect();
    Ok(move |i: usize, j: usize| {
        let chord = (0..3).map(|axis| (points[i][axis] - points[j][axis]).powi(2)).sum::<f64>().sqrt();
        2.0 * EARTH_RADIUS_KM * (chord / 2.0).clamp(0.0, 1.0).asin()
    })
}
