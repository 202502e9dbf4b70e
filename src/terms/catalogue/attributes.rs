//! Sums over ties of the ends' attributes, for any kind of network.

use super::*;

const EARTH_RADIUS_KM: f64 = 6371.0;

pub(super) fn terms() -> Vec<Entry> {
    let place = [required("latitude"), required("longitude")];
    vec![
        term("Interaction", ANY, &[BINARY], "Ties whose ends both have the attribute", |a| {
            let b = a.binary("binary")?;
            a.favour_groups(&b.iter().map(|&has| if has == 1.0 { 0 } else { MISSING }).collect::<Vec<_>>());
            Ok(over_ties(move |i, j| b[i] * b[j]))
        }),
        term("Matching", ANY, &[CATEGORY], "Ties within a category", matching),
        term("Mismatching", ANY, &[CATEGORY], "Ties between categories", |a| {
            let c = a.categories("category")?.codes;
            a.favour_groups(&c);
            Ok(over_ties(move |i, j| f64::from(differs(c[i], c[j]))))
        }),
        term(
            "MatchingInteraction",
            ANY,
            &[CATEGORY, required("category2")],
            "Ties that match on both columns",
            |a| {
                let (c, c2) = (a.categories("category")?.codes, a.categories("category2")?.codes);
                Ok(over_ties(move |i, j| f64::from(matches(c[i], c[j]) && matches(c2[i], c2[j]))))
            },
        ),
        term("Diff", ANY, &[NUMBER], "Sum over ties of the absolute difference", |a| {
            let x = a.numbers("number")?;
            Ok(over_ties(move |i, j| (x[i] - x[j]).abs()))
        })
        .alias("absdiff"),
        term("Sum", ANY, &[NUMBER], "Sum over ties of both ends' values", |a| {
            Ok(over_ends(&[0, 1], a.numbers("number")?).signed())
        })
        .alias("nodecov")
        .alias("nodemain"),
        term("JaccardSimilarity", ANY, &[required("set")], "Sum over ties of intersection over union", |a| {
            let sets = a.sets("set")?;
            Ok(over_ties(move |i, j| {
                sets[i].as_ref().zip(sets[j].as_ref()).map_or(0.0, |(a, b)| jaccard(a, b))
            }))
        }),
        term("GeoDistance", ANY, &place, "Sum over ties of the great-circle distance in km", |a| {
            Ok(over_ties(great_circle(a)?))
        }),
        term("logGeoDistance", ANY, &place, "Sum over ties of its natural logarithm; 0 at distance 0", |a| {
            let distance = great_circle(a)?;
            Ok(over_ties(move |i, j| Some(distance(i, j)).filter(|&km| km > 0.0).map_or(0.0, f64::ln))
                .signed())
        }),
        term(
            "EuclideanDistance",
            ANY,
            &[required("x"), required("y"), optional("z", "")],
            "Sum over ties of the straight-line distance",
            |a| {
                let given = ["x", "y", "z"].into_iter().filter(|axis| !a.text(axis).is_empty());
                let axes = given.map(|axis| a.numbers(axis)).collect::<Result<Vec<_>>>()?;
                Ok(over_ties(move |i, j| {
                    axes.iter().map(|axis| (axis[i] - axis[j]).powi(2)).sum::<f64>().sqrt()
                }))
            },
        ),
    ]
}

/// The sum over ties of the value at the first end (0) or the second (1).
pub(super) fn at_end(end: usize, values: Vec<f64>) -> Built {
    over_ends(&[end], values)
}

/// A sum over ties of the values at these ends. A tie that needs a missing value counts as 0.
pub(in crate::terms) fn over_ends(ends: &[usize], values: Vec<f64>) -> Built {
    let counts = [0, 1].map(|end| ends.contains(&end));
    if counts == [true; 2] && values.iter().any(|value| value.is_nan()) {
        return over_ties(move |i, j| values[i] + values[j]);
    }
    let known = values.into_iter().map(|value| if value.is_nan() { 0.0 } else { value });
    Quick::AtEnds(counts, known.collect()).into()
}

pub(super) fn matching(arguments: &Arguments) -> Result<Built> {
    let codes = arguments.favour_groups(&arguments.categories("category")?.codes);
    Ok(Quick::Matching(codes).into())
}

fn jaccard(a: &[u32], b: &[u32]) -> f64 {
    let common = a.iter().filter(|member| b.binary_search(member).is_ok()).count();
    let union = a.len() + b.len() - common;
    if union == 0 { 1.0 } else { common as f64 / union as f64 }
}

/// The distance between two nodes, from the chord between their points on the unit sphere.
fn great_circle(arguments: &Arguments) -> Result<impl Fn(usize, usize) -> f64 + use<>> {
    let (latitudes, longitudes) = (arguments.numbers("latitude")?, arguments.numbers("longitude")?);
    if let Some(degrees) = latitudes.iter().find(|degrees| degrees.abs() > 90.0) {
        refuse!(
            "column `{}` holds {degrees}, which is no latitude; the latitude comes first",
            arguments.text("latitude")
        );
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
