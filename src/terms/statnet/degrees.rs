//! Sums over nodes of a function of degree: over all of them, over each level, or of the ties within levels.

use std::sync::Arc;

use super::definition::*;
use crate::terms::catalogue::UNDIRECTED;
use crate::terms::kernel::DegreeByLevel;
use crate::terms::tally::Units;

pub(super) fn terms() -> Vec<Definition> {
    let mut terms = vec![
        term("isolates", ANY, "", |given| Ok(own_term(given, "Isolates")?.named("isolates"))),
        term("isolatededges", EDGES, "", |given| Ok(own_term(given, "IsolateEdges")?.named("isolatededges"))),
        term("twopath", ANY, "", |given| Ok(own_term(given, "TwoPaths")?.named("twopath"))),
        term("m2star", DIRECTED, "", |given| Ok(own_term(given, "TwoPaths")?.named("m2star"))),
        term("threetrail threepath", ANY, "keep=NULL, levels=NULL", |given| {
            if given.network.kind.is_directed() {
                refuse!("it is not available for directed networks");
            }
            Ok(own_term(given, "ThreePaths")?.named("threetrail"))
        }),
        term("altkstar", EDGES, "lambda, fixed=FALSE", |given| {
            let lambda = given.number("lambda")?;
            if !given.flag("fixed")? || !(1.0..=1e6).contains(&lambda) {
                refuse!("it needs fixed=TRUE and a lambda of 1 or more; gwdegree can estimate its decay");
            }
            let stars = Curve::from_steps(given.network.nodes, 0.0, |k| {
                lambda * (1.0 - (1.0 - 1.0 / lambda).powf(k))
            });
            Ok(Built::from(Quick::Degree(stars)).named(format!("altkstar.{}", number_text(lambda))))
        }),
        term("concurrentties", EDGES, "by=NULL, levels=NULL", |given| {
            named_by_level(given, SIDES[0], "concurrentties", |degree| (degree - 1.0).max(0.0))
        }),
    ];
    for side in SIDES {
        let (prefix, kinds, is_mode) = (side.prefix, side.kinds, side.kinds == TWO_MODE);
        let by = "by=NULL, homophily=FALSE, levels=NULL";
        let (star, weighted_kinds) = if prefix.is_empty() { ("k", UNDIRECTED) } else { (prefix, kinds) };
        terms.extend([
            term(
                format!("{prefix}degree"),
                kinds,
                format!("d, {}", if is_mode { "by=NULL, levels=NULL" } else { by }),
                move |given| {
                    let stem = if given.has("by") { "deg" } else { "degree" };
                    let exactly = |d: u32| {
                        (format!("{prefix}{stem}{d}"), curve(given, |k| f64::from(k == f64::from(d))))
                    };
                    summed(given, side, "by", ".", given.counts("d", 0)?.into_iter().map(exactly).collect())
                },
            ),
            term(format!("{prefix}degrange"), kinds, format!("from, to=Inf, {by}"), move |given| {
                ranges(given, side)
            }),
            term(format!("{star}star"), kinds, "k, attr=NULL, levels=NULL", move |given| {
                let stars = |k: u32| {
                    let steps = Curve::from_steps(given.network.nodes, 0.0, |degree| choose(degree, k - 1));
                    over_nodes(side, steps).named(format!("{star}star{k}"))
                };
                let built = given.counts("k", 1)?.into_iter().map(stars).collect();
                if !given.has("attr") {
                    return Ok(built);
                }
                let factor = given.levelled("attr", "levels", given.all_nodes())?.with_rest_pooled();
                Ok(within(given, &factor, built).renamed(|name| format!("{name}.{}", factor.name)))
            }),
            term(
                format!("gw{prefix}degree"),
                weighted_kinds,
                "decay, fixed=FALSE, attr=NULL, cutoff=30, levels=NULL",
                move |given| weighted(given, side),
            ),
        ]);
        if is_mode {
            terms.push(term(format!("{prefix}mindegree"), kinds, "d", move |given| {
                let at_least = |d: u32| {
                    over_nodes(side, curve(given, |k| f64::from(k >= f64::from(d))))
                        .named(format!("{prefix}mindeg{d}"))
                };
                Ok(given.counts("d", 0)?.into_iter().map(at_least).collect())
            }));
        } else {
            terms.push(term(format!("{prefix}degree1.5"), kinds, "", move |given| {
                Ok(over_nodes(side, curve(given, |k| k * k.sqrt())).named(format!("{prefix}degree1.5")))
            }));
        }
        if kinds != DIRECTED {
            terms.push(term(format!("{prefix}concurrent"), kinds, "by=NULL, levels=NULL", move |given| {
                named_by_level(given, side, &format!("{prefix}concurrent"), |degree| f64::from(degree >= 2.0))
            }));
        }
    }
    terms
}

fn over_nodes(side: Side, curve: Curve) -> Built {
    match side.ends {
        [0] => Quick::OutDegree(curve).into(),
        [1] => Quick::InDegree(curve).into(),
        _ => Quick::Degree(curve).into(),
    }
}

fn named_by_level(given: &Given, side: Side, name: &str, value: fn(f64) -> f64) -> Result<Built> {
    summed(given, side, "by", "", vec![(name.into(), curve(given, value))])
}

/// A statistic for each named curve, and for each level of the attribute `key` if the call has it. In names,
/// `separator` stands between the attribute and the level.
fn summed(
    given: &Given,
    side: Side,
    key: &str,
    separator: &str,
    curves: Vec<(String, Curve)>,
) -> Result<Built> {
    let plain = |curves: Vec<(String, Curve)>| {
        curves.into_iter().map(|(name, curve)| over_nodes(side, curve).named(name)).collect()
    };
    if !given.has(key) {
        return Ok(plain(curves));
    }
    if given.has("homophily") && given.flag("homophily")? {
        let factor = given.levelled(key, "levels", given.all_nodes())?.with_rest_pooled();
        return Ok(
            within(given, &factor, plain(curves)).renamed(|name| format!("{name}.homophily.{}", factor.name))
        );
    }
    let (factor, width) = (given.levelled(key, "levels", side.nodes(given))?, curves.len());
    Setting::check_width(factor.levels.len() * width)?;
    let endings = factor.names(|level| format!(".{}{separator}{level}", factor.name))?;
    let names = endings
        .iter()
        .flat_map(|ending| curves.iter().map(move |(name, _)| format!("{name}{ending}")))
        .collect();
    let mut kernels = vec![];
    for (index, (_, curve)) in curves.iter().enumerate() {
        let statistic = |&code: &u32| if code == MISSING { code } else { code * width as u32 + index as u32 };
        let codes: Arc<[u32]> = factor.codes.iter().map(statistic).collect();
        let kernel = |&end: &usize| DegreeByLevel { end, codes: codes.clone(), curve: curve.clone() };
        kernels.extend(side.ends.iter().map(kernel).map(Box::new).map(Quick::DegreeByLevel));
    }
    Ok(Built::new(names, kernels))
}

fn ranges(given: &Given, side: Side) -> Result<Built> {
    let (from, to) = (given.counts("from", 0)?, given.numbers("to")?);
    if from.len().min(to.len()) != 1 && from.len() != to.len() {
        refuse!("`from` and `to` must be equally long, or one of them a single number");
    }
    Setting::check_width(to.len())?;
    let mut curves = vec![];
    for (&from, &to) in from.iter().cycle().zip(to.iter().cycle()).take(from.len().max(to.len())) {
        let range = f64::from(from)..to;
        if range.is_empty() {
            refuse!("`from` must be less than `to`");
        }
        let end =
            if to > f64::from(given.network.nodes) { "+".into() } else { format!("to{}", number_text(to)) };
        curves.push((format!("{}deg{from}{end}", side.prefix), curve(given, |k| range.contains(&k).into())));
    }
    summed(given, side, "by", "", curves)
}

fn weighted(given: &Given, side: Side) -> Result<Built> {
    let prefix = side.prefix;
    let Some(decay) = fixed_decay(given)? else {
        if given.has("attr") {
            refuse!("with `attr` it needs fixed=TRUE, as in statnet");
        }
        let possible = match side.kinds {
            TWO_MODE => side.other().nodes(given).len() as u32,
            _ => given.network.nodes.saturating_sub(1),
        };
        let name = format!("gw{prefix}degree");
        return curved(given, &name, &name, possible, vec![(Units::Nodes(side.ends), 1.0)]);
    };
    let name =
        format!("gw{prefix}deg{}{}", if given.has("attr") { "" } else { ".fixed." }, number_text(decay));
    summed(given, side, "attr", ".", vec![(name, geometric(given, decay, 1.0))])
}
