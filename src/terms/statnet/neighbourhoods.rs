//! Sums over nodes of something about their neighbours' attributes.

use std::ops::Range;

use crate::graph::{BOTH, IN, Nearby, OUT, node_of};
use crate::terms::kernel::Several;
use crate::terms::prelude::*;
use crate::terms::toggle::Toggle;

pub(super) fn terms() -> Vec<Declaration> {
    let mut terms = vec![];
    for side in SIDES {
        let (prefix, kinds) = side.of_attributes();
        let (range, distinct) = (format!("{prefix}covrange"), format!("{prefix}factordistinct"));
        let around = move |args: &Arguments| {
            if side.kinds == TWO_MODE { side.other() } else { side }.nodes(args.network)
        };
        terms.push(term(
            format!("{range}(attr)"),
            kinds,
            format!("Sum of the range of a node's neighbours' values, over the nodes at {}", side.end),
            move |args| {
                let (name, x) = args.quantity("attr", around(args))?;
                let spread = |&side: &Side| {
                    let x = x.clone();
                    over_nodes(args, side, vec![format!("{range}.{name}")], move |_, neighbours, report| {
                        let values = || neighbours.iter().map(|&node| x[node as usize]);
                        report(
                            0,
                            values().reduce(f64::max).unwrap_or(0.0)
                                - values().reduce(f64::min).unwrap_or(0.0),
                        );
                    })
                };
                // Of arcs, nodecovrange is the sum of nodeocovrange and nodeicovrange.
                let sides = if side.prefix.is_empty() && args.network.kind.is_directed() {
                    &SIDES[1..3]
                } else {
                    &[side]
                };
                Ok(sides.iter().map(spread).reduce(Built::plus).unwrap_or_default())
            },
        ));
        terms.push(term(
            format!("{distinct}(attr, levels=TRUE)"),
            kinds,
            format!("Sum of the number of levels among a node's neighbours, over the nodes at {}", side.end),
            move |args| {
                let Factor { name, codes, .. } = args.levelled("attr", "levels", around(args))?;
                Ok(over_nodes(
                    args,
                    side,
                    vec![format!("{distinct}.{name}")],
                    move |_, neighbours, report| report(0, level_sizes(&codes, neighbours).len() as f64),
                ))
            },
        ));
    }
    for side in MODES {
        let (prefix, other, letter) = (side.prefix, side.other().prefix, side.letter());
        let matching =
            format!("attr, diff=FALSE, keep=NULL, alpha=1, beta=1, by{other}attr=NULL, levels=NULL");
        let two_stars = "b1attr, b2attr=NULL, base=NULL, b1levels=NULL, b2levels=NULL, levels2=NULL";
        terms.extend([
            term(
                format!("{prefix}nodematch({matching})"),
                TWO_MODE,
                format!("Two-paths between {letter} nodes of one level"),
                move |args| nodematch(args, side),
            ),
            term(
                format!("{prefix}starmix(k, attr, base=NULL, diff=TRUE)"),
                TWO_MODE,
                format!("The k-stars around {letter} nodes whose leaves are of one level"),
                move |args| starmix(args, side),
            ),
            term(
                format!("{prefix}twostar({two_stars})"),
                TWO_MODE,
                format!("The two-stars around {letter} nodes, by the levels of their three nodes"),
                move |args| twostar(args, side),
            ),
        ]);
    }
    terms
}

/// Each level among these nodes, in order, with its number of them.
fn level_sizes(codes: &[u32], nodes: &[u32]) -> Vec<(usize, f64)> {
    let mut levels: Vec<u32> =
        nodes.iter().map(|&node| codes[node as usize]).filter(|&code| code != MISSING).collect();
    levels.sort_unstable();
    levels.chunk_by(|a, b| a == b).map(|run| (run[0] as usize, run.len() as f64)).collect()
}

fn nodematch(args: &Arguments, side: Side) -> Result<Built> {
    let (alpha, beta) = (args.number_in("alpha", 0.0..=1.0)?, args.number_in("beta", 0.0..=1.0)?);
    let count = |factor: &Factor| {
        let codes = factor.codes.clone();
        if beta < 1.0 {
            return nodematch_beta(side, codes, beta);
        }
        let curve = args.curve(|partners| if partners > 0.0 { partners.powf(alpha) } else { 0.0 });
        weighted_paths(side, curve, move |i, j| matches(codes[i], codes[j]).into())
    };
    let factor = args.levelled("attr", "levels", side.nodes(args.network))?;
    let stem = format!("{}nodematch.{}", side.prefix, factor.name);
    let parts: Vec<(String, Factor)> = match args.flag("diff")? {
        true => factor
            .names(|level| format!("{stem}.{level}"))?
            .into_iter()
            .zip((0..).map(|level| factor.keeping(&[level])))
            .collect(),
        false => vec![(stem, factor)],
    };
    let key = format!("by{}attr", side.other().prefix);
    if !args.has(&key) {
        return Ok(parts.iter().map(|(name, factor)| count(factor).named(name)).collect());
    }
    if alpha < 1.0 && beta == 1.0 {
        refuse!("`alpha` is not available with `{key}`");
    }
    let (centres, mut built) = (args.attribute(&key, side.other().nodes(args.network))?, vec![]);
    Context::check_width(parts.len() * centres.levels.len())?;
    for (name, factor) in &parts {
        for (code, level) in (0..).zip(&centres.levels) {
            let (codes, end) = (centres.codes.clone(), side.other().ends[0]);
            let through =
                count(factor).filtered(args.network, move |i, j| codes[[i, j][end] as usize] == code);
            built.push(through.named(format!("{name}.{level}")));
        }
    }
    Ok(built.into_iter().collect())
}

/// Of all these statistics, those at the kept indices: their names, and each old index's new one.
fn choice(names: &[String], kept: &[usize]) -> Result<(Vec<String>, Vec<Option<usize>>)> {
    Context::check_width(kept.len())?;
    let mut indices = vec![None; names.len()];
    kept.iter().enumerate().for_each(|(new, &old)| indices[old] = Some(new));
    Ok((kept.iter().map(|&index| names[index].clone()).collect(), indices))
}

/// Stars whose leaves are all of one level, by the centre's level and, with `diff`, by theirs.
fn starmix(args: &Arguments, side: Side) -> Result<Built> {
    let [k] = args.counts("k", 1)?[..] else { refuse!("`k` must be one number") };
    let of = |side: Side| args.attribute("attr", side.nodes(args.network));
    let (centres, leaves, differs) = (of(side)?, of(side.other())?, args.flag("diff")?);
    let mut names = centres.names(|level| format!("{}starmix.{k}.{}.{level}", side.prefix, centres.name))?;
    // The first mode's level runs fastest.
    let strides = match (differs, side.ends) {
        (false, _) => [1, 0],
        (true, [0]) => [1, centres.levels.len()],
        (true, _) => [leaves.levels.len(), 1],
    };
    if differs {
        let stems =
            std::mem::replace(&mut names, vec![String::new(); centres.levels.len() * leaves.levels.len()]);
        for (centre, stem) in stems.iter().enumerate() {
            for (leaf, name) in leaves.names(|level| format!("{stem}.{level}"))?.into_iter().enumerate() {
                names[centre * strides[0] + leaf * strides[1]] = name;
            }
        }
    }
    let kept = if args.has("base") { args.all_but_base(&names)? } else { (0..names.len()).collect() };
    let (names, indices) = choice(&names, &kept)?;
    Ok(over_nodes(args, side, names, move |centre, neighbours, report| {
        for (level, size) in level_sizes(&leaves.codes, neighbours) {
            let index = indices[centres.codes[centre as usize] as usize * strides[0] + level * strides[1]];
            index.into_iter().for_each(|index| report(index, choose(size, k)));
        }
    }))
}

/// Two-stars by the centre's level and the two leaves'.
fn twostar(args: &Arguments, side: Side) -> Result<Built> {
    let of = |side: Side| {
        let key = if side.ends == [1] && args.has("b2attr") { "b2attr" } else { "b1attr" };
        let factor = args.attribute(key, side.nodes(args.network))?;
        let kept = args.selected(args.expression(&format!("{}levels", side.prefix))?, &factor)?;
        Result::<Factor>::Ok(factor.keeping(&kept))
    };
    let (centres, leaves) = (of(side)?, of(side.other())?);
    let (height, width) = (centres.levels.len(), leaves.levels.len());
    Context::check_width(height * width)?;
    let mut names = vec![];
    for (first, second) in (0..width).flat_map(|second| (0..=second).map(move |first| (first, second))) {
        let ending = format!("{}.{}.{}", leaves.name, leaves.levels[first], leaves.levels[second]);
        names.extend(
            centres.names(|level| format!("{}twostar.{}.{level}.{ending}", side.prefix, centres.name))?,
        );
    }
    let (names, indices) =
        choice(&names, &args.kept("levels2", &Factor::of_levels(Value::of_texts(&names)))?)?;
    Ok(over_nodes(args, side, names, move |centre, neighbours, report| {
        let (level, sizes) = (centres.codes[centre as usize], level_sizes(&leaves.codes, neighbours));
        for (position, &(second, size)) in sizes.iter().enumerate().filter(|_| level != MISSING) {
            for &(first, other) in &sizes[..=position] {
                let index = indices[(second * (second + 1) / 2 + first) * height + level as usize];
                let stars = if first == second { choose(size, 2) } else { size * other };
                index.into_iter().for_each(|index| report(index, stars));
            }
        }
    }))
}

fn over_nodes(
    args: &Arguments,
    side: Side,
    names: Vec<String>,
    value: impl Fn(u32, &[u32], &mut dyn FnMut(usize, f64)) + Send + Sync + 'static,
) -> Built {
    let direction = match side.ends {
        [end] => [OUT, IN][*end],
        _ => BOTH,
    };
    several(names, Neighbourhoods { nodes: side.nodes(args.network), ends: side.ends, direction, value })
}

/// A sum over nodes of what `value` reports for the node and its neighbours, which come in any order.
struct Neighbourhoods<F> {
    nodes: Range<u32>,
    ends: &'static [usize],
    direction: u32,
    value: F,
}

impl<F: Fn(u32, &[u32], &mut dyn FnMut(usize, f64)) + Send + Sync> Several for Neighbourhoods<F> {
    fn add_values(&self, graph: &Graph, values: &mut [f64]) {
        for node in self.nodes.clone() {
            let neighbours: Vec<u32> = graph.row(node).neighbours(self.direction).collect();
            (self.value)(node, &neighbours, &mut |index, value| values[index] += value);
        }
    }

    fn changes(&self, graph: &Graph, toggle: Toggle, _: &mut Nearby, report: &mut dyn FnMut(usize, f64)) {
        for &end in self.ends {
            let (node, other) = (toggle.tie[end], toggle.tie[1 - end]);
            let own = if graph.kind().is_directed() { [OUT, IN][end] } else { BOTH };
            let stays =
                |entry: u32| entry & self.direction & if node_of(entry) == other { !own } else { BOTH } != 0;
            let mut neighbours = Vec::with_capacity(graph.row(node).len() + 1);
            neighbours
                .extend(graph.row(node).entries().iter().copied().filter(|&entry| stays(entry)).map(node_of));
            if !neighbours.contains(&other) {
                (self.value)(node, &neighbours, &mut |index, value| report(index, -value));
                neighbours.push(other);
                (self.value)(node, &neighbours, report);
            }
        }
    }
}
