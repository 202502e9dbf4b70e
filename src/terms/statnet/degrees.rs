//! Sums over nodes of a function of degree: over all of them, over each level, or of the ties within levels.

use super::decay::{curved, fixed_decay, is_fixed};
use super::triads::within_levels;
use crate::terms::kernel::DegreeByLevel;
use crate::terms::prelude::*;
use crate::terms::tally::Units;

/// The sides that have no mode.
const OF_ALL: &[Side] = &[EITHER_END, SENDER, RECEIVER];

pub(super) const TERMS: &[Family] = &[
    term("isolates", ANY).is("Nodes with no tie", isolates),
    term("isolatededges", EDGES).is("Edges whose ends both have degree 1", isolate_edges),
    term("twopath", ANY).is("Paths of two ties", two_paths),
    term("m2star", DIRECTED).is("Paths i→v→j", two_paths),
    term("threetrail threepath(keep=NULL, levels=NULL)", EDGES)
        .is("Paths of three edges; a triangle counts three times", three_paths),
    term("altkstar(lambda, fixed=FALSE)", EDGES).is("Sum of star(degree)", |args| {
        if !is_fixed(args, "lambda")? {
            refuse!("it needs fixed=TRUE; gwdegree can estimate its decay");
        }
        Ok(alternating_stars(args)?.named(format!("altkstar.{}", number_text(args.lambda()?))))
    }),
    term("concurrentties(by=NULL, levels=NULL)", EDGES)
        .is("Sum over nodes of the edges beyond their first", |args| {
            summed(args, "by", "", vec![(args.name.into(), args.curve(|k| (k - 1.0).max(0.0)))])
        }),
    term("{b1}concurrent(by=NULL, levels=NULL)", &[EITHER_END, A, B])
        .is("Nodes whose {degree} is 2 or more", |args| {
            summed(args, "by", "", vec![(args.name.into(), args.curve(|k| f64::from(k >= 2.0)))])
        }),
    term("{b1}degree(d, by=NULL, homophily=FALSE, levels=NULL)", OF_ALL)
        .is("Nodes whose {degree} is d", degree),
    term("{b1}degree(d, by=NULL, levels=NULL)", MODES).is("Nodes whose {degree} is d", degree),
    term("{b1}degrange(from, to=Inf, by=NULL, homophily=FALSE, levels=NULL)", DEGREES)
        .is("Nodes whose {degree} is at least `from` and below `to`", ranges),
    term("kstar(k, attr=NULL, levels=NULL)", EDGES).is("Sum of C({degree}, k)", stars),
    term("{b1}star(k, attr=NULL, levels=NULL)", &[SENDER, RECEIVER, A, B]).is("Sum of C({degree}, k)", stars),
    term("gw{b1}degree(decay, fixed=FALSE, attr=NULL, cutoff=30, levels=NULL)", DEGREES)
        .is("Sum of alt({degree})", weighted),
    term("{b1}mindegree(d)", MODES).is("Nodes whose {degree} is at least d", |args| {
        let at_least =
            |d: u32| (format!("{}mindeg{d}", args.side.prefix), args.curve(|k| f64::from(k >= d.into())));
        summed(args, "by", "", args.counts("d", 0)?.into_iter().map(at_least).collect())
    }),
    term("{b1}degree1.5", OF_ALL)
        .is("Sum of {degree} to the power 1.5", |args| Ok(args.over_degrees(args.curve(|k| k * k.sqrt())))),
];

fn degree(args: &Arguments) -> Result<Built> {
    let (counts, stem) = (args.counts("d", 0)?, if args.has("by") { "deg" } else { "degree" });
    let curves = counts.iter().map(|&d| (format!("{}{stem}{d}", args.side.prefix), args.exactly(d)));
    Ok(summed(args, "by", ".", curves.collect())?.by_count(&counts))
}

fn stars(args: &Arguments) -> Result<Built> {
    let counts = args.counts("k", 1)?;
    let built: Built = counts.iter().map(|&k| args.stars(k).named(format!("{}{k}", args.name))).collect();
    within_levels(args, "attr", "", built.by_count(&counts))
}

/// A statistic for each named curve, and for each level of the attribute `key` if the call has it. In names,
/// `separator` stands between the attribute and the level.
fn summed(args: &Arguments, key: &str, separator: &str, curves: Vec<(String, Curve)>) -> Result<Built> {
    if !args.has(key) || (args.has("homophily") && args.flag("homophily")?) {
        let plain = curves.into_iter().map(|(name, curve)| args.over_degrees(curve).named(name));
        return within_levels(args, key, ".homophily", plain.collect());
    }
    let (factor, width, mut kernels) = (args.levelled(key)?, curves.len() as u32, vec![]);
    check_width(factor.levels.len() * curves.len())?;
    for ((_, curve), index) in curves.iter().zip(0..) {
        let statistic = |&code: &u32| if code == MISSING { code } else { code * width + index };
        let codes: Arc<[u32]> = factor.codes.iter().map(statistic).collect();
        let kernel = |&end: &usize| DegreeByLevel { end, codes: codes.clone(), curve: curve.clone() };
        kernels.extend(args.side.ends.iter().map(kernel).map(Box::new).map(Quick::DegreeByLevel));
    }
    let endings = factor.levels.iter().map(|level| format!("{}{separator}{level}", factor.name));
    let names = endings.flat_map(|ending| curves.iter().map(move |(name, _)| format!("{name}.{ending}")));
    Ok(Built::new(names.collect(), kernels))
}

fn ranges(args: &Arguments) -> Result<Built> {
    let (from, to) = (args.counts("from", 0)?, args.numbers("to")?);
    if from.len().min(to.len()) != 1 && from.len() != to.len() {
        refuse!("`from` and `to` must be equally long, or one of them a single number");
    }
    check_width(to.len())?;
    let mut curves = vec![];
    for (&from, &to) in from.iter().cycle().zip(to.iter().cycle()).take(from.len().max(to.len())) {
        let range = f64::from(from)..to;
        if range.is_empty() {
            refuse!("`from` must be less than `to`");
        }
        let end = if to > args.network.nodes.into() { "+".into() } else { format!("to{}", number_text(to)) };
        curves
            .push((format!("{}deg{from}{end}", args.side.prefix), args.curve(|k| range.contains(&k).into())));
    }
    summed(args, "by", "", curves)
}

fn weighted(args: &Arguments) -> Result<Built> {
    let Some(decay) = fixed_decay(args)? else {
        if args.has("attr") {
            refuse!("with `attr` it needs fixed=TRUE, as in statnet");
        }
        let others = args.side.other().nodes(args.network).len() as u32;
        let possible = others.saturating_sub(u32::from(!MODES.contains(&args.side)));
        return curved(args, args.name, args.name, possible, vec![(Units::Nodes(args.side.ends), 1.0)]);
    };
    let stem = format!("gw{}deg{}", args.side.prefix, if args.has("attr") { "" } else { ".fixed." });
    summed(args, "attr", ".", vec![(stem + &number_text(decay), args.geometric(decay, 1.0))])
}
