//! Sums over nodes of a function of degree: over all of them, over each level, or of the ties within levels.

use super::decay::{curved, fixed_decay, is_fixed};
use crate::terms::kernel::DegreeByLevel;
use crate::terms::prelude::*;
use crate::terms::tally::Units;

pub(super) fn terms() -> Vec<Declaration> {
    let mut terms = vec![
        term("isolates", ANY, "Nodes with no tie", |args| Ok(isolates(args).named("isolates"))),
        term("isolatededges", EDGES, "Edges whose ends both have degree 1", |_| {
            Ok(isolate_edges().named("isolatededges"))
        }),
        term("twopath", ANY, "Paths of two ties", |args| Ok(two_paths(args).named("twopath"))),
        term("m2star", DIRECTED, "Paths i→v→j", |args| Ok(two_paths(args).named("m2star"))),
        term(
            "threetrail threepath(keep=NULL, levels=NULL)",
            EDGES,
            "Paths of three edges; a triangle counts three times",
            |_| Ok(three_paths().named("threetrail")),
        ),
        term("altkstar(lambda, fixed=FALSE)", EDGES, "Sum of star(degree)", |args| {
            if !is_fixed(args, "lambda")? {
                refuse!("it needs fixed=TRUE; gwdegree can estimate its decay");
            }
            Ok(Built::from(Quick::Degree(args.stars()?))
                .named(format!("altkstar.{}", number_text(args.lambda()?))))
        }),
        term(
            "concurrentties(by=NULL, levels=NULL)",
            EDGES,
            "Sum over nodes of the edges beyond their first",
            |args| named_by_level(args, SIDES[0], "concurrentties", |degree| (degree - 1.0).max(0.0)),
        ),
    ];
    for side in SIDES {
        let (Side { prefix, kinds, degree, .. }, is_mode) = (side, side.kinds == TWO_MODE);
        let by = "by=NULL, homophily=FALSE, levels=NULL";
        let of_degree = if is_mode { "by=NULL, levels=NULL" } else { by };
        let star = if prefix.is_empty() { "k" } else { prefix };
        terms.extend([
            term(
                format!("{prefix}degree(d, {of_degree})"),
                kinds,
                format!("Nodes whose {degree} is d"),
                move |args| {
                    let stem = if args.has("by") { "deg" } else { "degree" };
                    let counts = args.counts("d", 0)?;
                    let curves = counts.iter().map(|&d| (format!("{prefix}{stem}{d}"), args.exactly(d)));
                    Ok(summed(args, side, "by", ".", curves.collect())?.by_count(&counts))
                },
            ),
            term(
                format!("{prefix}degrange(from, to=Inf, {by})"),
                kinds,
                format!("Nodes whose {degree} is at least `from` and below `to`"),
                move |args| ranges(args, side),
            ),
            term(
                format!("{star}star(k, attr=NULL, levels=NULL)"),
                kinds,
                format!("Sum of C({degree}, k)"),
                move |args| {
                    let counts = args.counts("k", 1)?;
                    let stars = |&k: &u32| side.over_degrees(args.k_stars(k)).named(format!("{star}star{k}"));
                    let built = counts.iter().map(stars).collect::<Built>().by_count(&counts);
                    if !args.has("attr") {
                        return Ok(built);
                    }
                    let factor = args.levelled("attr", "levels", args.all_nodes())?.with_rest_pooled();
                    Ok(within(args, &factor, built).renamed(|name| format!("{name}.{}", factor.name)))
                },
            ),
            term(
                format!("gw{prefix}degree(decay, fixed=FALSE, attr=NULL, cutoff=30, levels=NULL)"),
                kinds,
                format!("Sum of alt({degree})"),
                move |args| weighted(args, side),
            ),
        ]);
        if is_mode {
            terms.push(term(
                format!("{prefix}mindegree(d)"),
                kinds,
                format!("Nodes whose {degree} is at least d"),
                move |args| {
                    let at_least = |d: u32| {
                        side.over_degrees(args.curve(|k| f64::from(k >= f64::from(d))))
                            .named(format!("{prefix}mindeg{d}"))
                    };
                    Ok(args.counts("d", 0)?.into_iter().map(at_least).collect())
                },
            ));
        } else {
            terms.push(term(
                format!("{prefix}degree1.5"),
                kinds,
                format!("Sum of {degree} to the power 1.5"),
                move |args| {
                    Ok(side.over_degrees(args.curve(|k| k * k.sqrt())).named(format!("{prefix}degree1.5")))
                },
            ));
        }
        if kinds != DIRECTED {
            terms.push(term(
                format!("{prefix}concurrent(by=NULL, levels=NULL)"),
                kinds,
                format!("Nodes whose {degree} is 2 or more"),
                move |args| {
                    named_by_level(args, side, &format!("{prefix}concurrent"), |degree| {
                        f64::from(degree >= 2.0)
                    })
                },
            ));
        }
    }
    terms
}

fn named_by_level(args: &Arguments, side: Side, name: &str, value: fn(f64) -> f64) -> Result<Built> {
    summed(args, side, "by", "", vec![(name.into(), args.curve(value))])
}

/// A statistic for each named curve, and for each level of the attribute `key` if the call has it. In names,
/// `separator` stands between the attribute and the level.
fn summed(
    args: &Arguments,
    side: Side,
    key: &str,
    separator: &str,
    curves: Vec<(String, Curve)>,
) -> Result<Built> {
    let plain = |curves: Vec<(String, Curve)>| {
        curves.into_iter().map(|(name, curve)| side.over_degrees(curve).named(name)).collect()
    };
    if !args.has(key) {
        return Ok(plain(curves));
    }
    if args.has("homophily") && args.flag("homophily")? {
        let factor = args.levelled(key, "levels", args.all_nodes())?.with_rest_pooled();
        return Ok(
            within(args, &factor, plain(curves)).renamed(|name| format!("{name}.homophily.{}", factor.name))
        );
    }
    let (factor, width) = (args.levelled(key, "levels", side.nodes(args.network))?, curves.len());
    Context::check_width(factor.levels.len() * width)?;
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

fn ranges(args: &Arguments, side: Side) -> Result<Built> {
    let (from, to) = (args.counts("from", 0)?, args.numbers("to")?);
    if from.len().min(to.len()) != 1 && from.len() != to.len() {
        refuse!("`from` and `to` must be equally long, or one of them a single number");
    }
    Context::check_width(to.len())?;
    let mut curves = vec![];
    for (&from, &to) in from.iter().cycle().zip(to.iter().cycle()).take(from.len().max(to.len())) {
        let range = f64::from(from)..to;
        if range.is_empty() {
            refuse!("`from` must be less than `to`");
        }
        let end =
            if to > f64::from(args.network.nodes) { "+".into() } else { format!("to{}", number_text(to)) };
        curves.push((format!("{}deg{from}{end}", side.prefix), args.curve(|k| range.contains(&k).into())));
    }
    summed(args, side, "by", "", curves)
}

fn weighted(args: &Arguments, side: Side) -> Result<Built> {
    let prefix = side.prefix;
    let Some(decay) = fixed_decay(args)? else {
        if args.has("attr") {
            refuse!("with `attr` it needs fixed=TRUE, as in statnet");
        }
        let possible = match side.kinds {
            TWO_MODE => side.other().nodes(args.network).len() as u32,
            _ => args.network.nodes.saturating_sub(1),
        };
        let name = format!("gw{prefix}degree");
        return curved(args, &name, &name, possible, vec![(Units::Nodes(side.ends), 1.0)]);
    };
    let name =
        format!("gw{prefix}deg{}{}", if args.has("attr") { "" } else { ".fixed." }, number_text(decay));
    summed(args, side, "attr", ".", vec![(name, args.geometric(decay, 1.0))])
}
