//! Terms that come from statnet, under its names and in its parametrisation.

use super::*;
use crate::graph::Categories;
use crate::words::listed;

/// More statistics than this from one term is surely a column that was not meant as categories.
const MOST_LEVELS: usize = 300;

const DECAY: [Parameter; 2] = [required("decay"), optional("fixed", "TRUE")];
const BASE: Parameter = optional("base", "");
const TYPE: Parameter = optional("type", "");

const WEIGHTED_DEGREES: &[&str] = &["gwdegree", "gwidegree", "gwodegree", "gwb1degree", "gwb2degree"];
const DEGREES: &[&str] = &["degree", "idegree", "odegree", "b1degree", "b2degree"];
const STARS: &[&str] = &["kstar", "istar", "ostar", "b1star", "b2star"];
const FACTORS: &[&str] = &["nodefactor"];

pub(super) fn terms() -> Vec<Entry> {
    let mut terms = by_category();
    type Degree = fn(Curve) -> Quick;
    let degrees: [(&str, &str, u8, &str, Degree); 5] = [
        ("", "k", EDGES, "degree", Quick::Degree),
        ("i", "i", DIRECTED, "in-degree", Quick::InDegree),
        ("o", "o", DIRECTED, "out-degree", Quick::OutDegree),
        ("b1", "b1", TWO_MODE, "degree in mode A", Quick::OutDegree),
        ("b2", "b2", TWO_MODE, "degree in mode B", Quick::InDegree),
    ];
    for (prefix, star_prefix, kinds, what, kernel) in degrees {
        let counts = term(
            format!("{prefix}degree"),
            kinds,
            &[required("d")],
            format!("Nodes whose {what} is d"),
            move |a| Ok(each(a.counts("d", 0)?, |d| kernel(exactly(a, d)).into())),
        );
        let stars = term(
            format!("{star_prefix}star"),
            kinds,
            &[required("k")],
            format!("Sum of C({what}, k)"),
            move |a| Ok(each(a.counts("k", 1)?, |k| kernel(k_stars(a, k)).into())),
        );
        let weighted =
            term(format!("gw{prefix}degree"), kinds, &DECAY, format!("Sum of alt({what})"), move |a| {
                Ok(kernel(a.alternating(1.0)?).into())
            });
        terms.extend([counts.like(DEGREES), stars.like(STARS), weighted.like(WEIGHTED_DEGREES)]);
    }
    terms.extend(by_partners());
    terms
}

fn by_partners() -> Vec<Entry> {
    let typed_decay = [DECAY[0], DECAY[1], TYPE];
    let mut terms = vec![
        term("concurrent", EDGES, &[], "Nodes of degree 2 or more", |a| {
            Ok(Quick::Degree(a.values(|degree| f64::from(degree >= 2.0))).into())
        }),
        term("altkstar", UNDIRECTED, &[required("lambda"), DECAY[1]], "AltStars", |a| {
            if !a.flag("fixed")? {
                refuse!("lambda cannot be estimated; write altkstar(2, fixed=TRUE)");
            }
            Ok(Quick::Degree(a.stars()?).into())
        })
        .like(ALT_STARS),
        term("triangle", DIRECTED, &[], "TransitiveTriangles plus CyclicTriangles", |_| {
            Ok(triangles(Shape::PATH, Curve::linear(1.0))
                .plus(triangles(Shape::CYCLE, Curve::linear(1.0 / 3.0))))
        })
        .alias("triangles")
        .like(CYCLES),
        term(
            "gwesp",
            ONE_MODE,
            &typed_decay,
            "Sum over ties of alt(shared partners); type OTP, ITP, OSP or ISP",
            |a| Ok(triangles(shape(a)?, a.alternating(1.0)?)),
        )
        .alias("dgwesp")
        .like(&["gwb1dsp", "gwb2dsp"]),
        term(
            "gwdsp",
            ANY,
            &typed_decay,
            "Sum over pairs, ordered if directed, of alt(shared partners)",
            |a| {
                Ok(match shape(a)? {
                    _ if !a.network.kind.is_directed() => paths(Pairs::Unordered, a.alternating(1.0)?),
                    Shape::PATH | Shape::CYCLE => paths(Pairs::Ordered, a.alternating(1.0)?),
                    sharing => paths(Pairs::Sharing(sharing), a.alternating(2.0)?),
                })
            },
        )
        .alias("dgwdsp"),
        term("esp", ONE_MODE, &[required("d"), TYPE], "Ties with exactly d shared partners", |a| {
            let shape = shape(a)?;
            Ok(each(a.counts("d", 0)?, |d| triangles(shape, exactly(a, d))))
        })
        .alias("desp"),
    ];
    for (name, mode, letter) in [("gwb1dsp", Mode(0), 'A'), ("gwb2dsp", Mode(1), 'B')] {
        let about = format!("Sum over pairs of {letter} nodes of alt(shared partners)");
        let build = move |a: &Arguments| Ok(paths(mode.pairs(), a.alternating(1.0)?));
        terms.push(term(name, TWO_MODE, &DECAY, about, build).like(&["gwdsp"]));
    }
    terms
}

fn by_category() -> Vec<Entry> {
    let factor = |name, kinds, what: &str, ends: &'static [usize]| {
        let about = format!("For each category but the first (or `base`), {what}");
        term(name, kinds, &[CATEGORY, BASE], about, move |a| factor(a, ends)).like(FACTORS)
    };
    vec![
        factor("nodefactor", ANY, "the ends of ties in it", &[0, 1]),
        factor("nodeofactor", DIRECTED, "the arcs that it sends", &[0]),
        factor("nodeifactor", DIRECTED, "the arcs that it receives", &[1]),
        factor("b1factor", TWO_MODE, "the edges of its A nodes", &[0]),
        factor("b2factor", TWO_MODE, "the edges of its B nodes", &[1]),
        term(
            "nodematch",
            ANY,
            &[CATEGORY, optional("diff", "FALSE")],
            "Matching; with diff=TRUE, a statistic for each category",
            |a| {
                if !a.flag("diff")? {
                    return attributes::matching(a);
                }
                let Categories { levels, codes } = a.ordered_categories("category")?;
                a.favour_groups(&codes);
                let level = move |i: u32, j: u32| {
                    Some(codes[i as usize]).filter(|&code| matches(code, codes[j as usize]))
                };
                by_level(levels, vec![Box::new(level)])
            },
        ),
        term(
            "nodemix",
            ANY,
            &[CATEGORY, BASE],
            "Ties between each pair of categories but the first (or `base`)",
            nodemix,
        ),
        term(
            "edgecov",
            ANY,
            &[required("file")],
            "Sum over ties of the pair's weight in a second network file",
            |a| {
                let values = a.pair_values("file")?;
                Ok(Built::from(Quick::Pair(Box::new(move |i, j| values.get([i, j])))).signed())
            },
        ),
    ]
}

fn shape(arguments: &Arguments) -> Result<Shape> {
    let shape = match arguments.text("type").to_uppercase().as_str() {
        "" | "OTP" => Shape::PATH,
        "ITP" => Shape::CYCLE,
        "OSP" => Shape::SHARED_RECEIVER,
        "ISP" => Shape::SHARED_SENDER,
        other => refuse!("`type` must be OTP, ITP, OSP or ISP, not `{other}`"),
    };
    Ok(if arguments.network.kind.is_directed() { shape } else { Shape::PATH })
}

/// A statistic for each count.
fn each(counts: Vec<u32>, build: impl Fn(u32) -> Built) -> Built {
    let suffix = |count: u32| if counts.len() > 1 { format!(".{count}") } else { String::new() };
    counts.iter().map(|&count| build(count).named(suffix(count))).collect()
}

fn by_level(names: Vec<String>, levels: Vec<crate::terms::kernel::PairLevel>) -> Result<Built> {
    check_level_count(names.len())?;
    Ok(Built::new(names, levels.into_iter().map(Quick::Level)).renamed(|name| format!(".{name}")))
}

fn check_level_count(levels: usize) -> Result<()> {
    match levels {
        0 => refuse!("the column has too few categories to give a statistic"),
        1..=MOST_LEVELS => Ok(()),
        _ => refuse!(
            "it would have {levels} statistics, and the limit is {MOST_LEVELS}; is the column numeric?"
        ),
    }
}

/// The categories among the nodes that can be at one end of a tie, in order.
fn codes_at(arguments: &Arguments, codes: &[u32], end: usize) -> Vec<u32> {
    let network = arguments.network;
    let nodes = match network.kind {
        Kind::TwoMode(_) => Mode(end).nodes(network.kind, network.nodes),
        _ => 0..network.nodes,
    };
    let mut used: Vec<u32> = nodes.map(|node| codes[node as usize]).filter(|&code| code != MISSING).collect();
    used.sort_unstable();
    used.dedup();
    used
}

/// Leaves out the base level, which the Arc or Edge term stands for.
fn drop_base<T>(arguments: &Arguments, levels: &mut Vec<(T, String)>) -> Result<()> {
    let base = arguments.text("base");
    match levels.iter().position(|(_, name)| base.is_empty() || name == base) {
        Some(index) => {
            if base.parse::<f64>().is_ok_and(|position| position != (index + 1) as f64) {
                arguments.warn(format!(
                    "base={base} leaves out the category named {base}, but statnet takes it as a position"
                ));
            }
            levels.remove(index);
        }
        None if base.is_empty() || base.eq_ignore_ascii_case("none") => {}
        None => {
            let names: Vec<&String> = levels.iter().map(|(_, name)| name).collect();
            refuse!("`base` must be none or a category's name, not `{base}`; there are {}", listed(&names));
        }
    }
    Ok(())
}

fn factor(arguments: &Arguments, ends: &[usize]) -> Result<Built> {
    let Categories { levels, codes } = arguments.ordered_categories("category")?;
    let mut used: Vec<u32> = ends.iter().flat_map(|&end| codes_at(arguments, &codes, end)).collect();
    used.sort_unstable();
    used.dedup();
    let mut kept: Vec<(u32, String)> =
        used.into_iter().map(|code| (code, levels[code as usize].clone())).collect();
    drop_base(arguments, &mut kept)?;
    let index =
        |code: &u32| kept.binary_search_by_key(code, |&(code, _)| code).ok().map(|index| index as u32);
    let indices: Arc<[Option<u32>]> = codes.iter().map(index).collect();
    let level_at = |&end: &usize| -> crate::terms::kernel::PairLevel {
        let indices = indices.clone();
        Box::new(move |i, j| indices[[i, j][end] as usize])
    };
    by_level(kept.into_iter().map(|(_, name)| name).collect(), ends.iter().map(level_at).collect())
}

fn nodemix(arguments: &Arguments) -> Result<Built> {
    let Categories { levels, codes } = arguments.ordered_categories("category")?;
    check_level_count(levels.len())?;
    arguments.favour_groups(&codes);
    let symmetric = arguments.network.kind == Kind::Undirected;
    let senders = codes_at(arguments, &codes, 0);
    let mut cells = vec![];
    for to in codes_at(arguments, &codes, 1) {
        for &from in senders.iter().filter(|&&from| !symmetric || from <= to) {
            cells.push(([from, to], format!("{}.{}", levels[from as usize], levels[to as usize])));
        }
    }
    drop_base(arguments, &mut cells)?;
    let mut indices = vec![vec![None; levels.len()]; levels.len()];
    for (&([from, to], _), index) in cells.iter().zip(0..) {
        indices[from as usize][to as usize] = Some(index);
        if symmetric {
            indices[to as usize][from as usize] = Some(index);
        }
    }
    let level =
        move |i: u32, j: u32| *indices.get(codes[i as usize] as usize)?.get(codes[j as usize] as usize)?;
    by_level(cells.into_iter().map(|(_, name)| name).collect(), vec![Box::new(level)])
}
