//! Sums over nodes of something about their neighbours' attributes.

use std::ops::Range;

use super::triads::parts;
use crate::terms::prelude::*;

pub(super) const TERMS: &[Family] = &[
    term("{node}covrange(attr)", ENDS)
        .is("Sum of the range of a node's neighbours' values, over the nodes at {end}", covrange),
    term("{node}factordistinct(attr, levels=TRUE)", ENDS)
        .is("Sum of the number of levels among a node's neighbours, over the nodes at {end}", distinct),
    term("{b1}nodematch(attr, diff=FALSE, keep=NULL, alpha=1, beta=1, by{b2}attr=NULL, levels=NULL)", MODES)
        .is("Two-paths between {A} nodes of one level", nodematch),
    term("{b1}starmix(k, attr, base=NULL, diff=TRUE)", MODES)
        .is("The k-stars around {A} nodes whose leaves are of one level", starmix),
    term("{b1}twostar(b1attr, b2attr=NULL, base=NULL, b1levels=NULL, b2levels=NULL, levels2=NULL)", MODES)
        .is("The two-stars around {A} nodes, by the levels of their three nodes", twostar),
];

fn covrange(args: &Arguments) -> Result<Built> {
    // Of arcs, nodecovrange is the sum of nodeocovrange and nodeicovrange.
    if args.side == WHOLE && args.network.kind.is_directed() {
        return Ok(covrange(&args.over(SENDER))?.plus(covrange(&args.over(RECEIVER))?));
    }
    let (name, x) = args.over(args.side.other()).quantity()?;
    Ok(over_nodes(args, vec![format!("{}.{name}", args.name)], move |_, neighbours, report| {
        let values = || neighbours.iter().map(|&node| x[node as usize]);
        report(0, values().reduce(f64::max).unwrap_or(0.0) - values().reduce(f64::min).unwrap_or(0.0));
    }))
}

fn distinct(args: &Arguments) -> Result<Built> {
    let Factor { name, codes, .. } = args.over(args.side.other()).levelled("attr")?;
    let names = vec![format!("{}.{name}", args.name)];
    Ok(over_nodes(args, names, move |_, around, report| report(0, level_sizes(&codes, around).len() as f64)))
}

/// Each level among these nodes, in order, with its number of them.
fn level_sizes(codes: &[u32], nodes: &[u32]) -> Vec<(usize, f64)> {
    let mut levels: Vec<u32> =
        nodes.iter().map(|&node| codes[node as usize]).filter(|&code| code != MISSING).collect();
    levels.sort_unstable();
    levels.chunk_by(|a, b| a == b).map(|run| (run[0] as usize, run.len() as f64)).collect()
}

fn nodematch(args: &Arguments) -> Result<Built> {
    let (alpha, beta) = (args.number_in("alpha", 0.0..=1.0)?, args.number_in("beta", 0.0..=1.0)?);
    let count = |factor: &Factor| match beta < 1.0 {
        true => nodematch_beta(args, factor.codes.clone(), beta),
        false => nodematch_alpha(args, factor.codes.clone(), alpha),
    };
    let (parts, other) = (parts(args, &args.levelled("attr")?)?, args.side.other());
    let key = format!("by{}attr", other.prefix);
    if !args.has(&key) {
        return Ok(parts.iter().map(|(name, factor)| count(factor).named(name)).collect());
    }
    if alpha < 1.0 && beta == 1.0 {
        refuse!("`alpha` is not available with `{key}`");
    }
    let (centres, mut built) = (args.over(other).attribute(&key)?, Built::default());
    check_width(parts.len() * centres.levels.len())?;
    for (name, factor) in &parts {
        for (code, level) in (0..).zip(&centres.levels) {
            let codes = centres.codes.clone();
            let is_through = move |i, j| codes[other.first(i, j).0 as usize] == code;
            built =
                built.then(count(factor).filtered(args.network, is_through).named(format!("{name}.{level}")));
        }
    }
    Ok(built)
}

/// The statistics that `key` or `base` keeps of all these.
fn choice(args: &Arguments, key: &str, all: &[String]) -> Result<Factor> {
    let kept = args.kept(key, &Factor::of_levels(Value::of_texts(all)))?;
    check_width(kept.levels.len()).map(|()| kept)
}

/// Stars whose leaves are all of one level, by the centre's level and, with `diff`, by theirs.
fn starmix(args: &Arguments) -> Result<Built> {
    let [k] = args.counts("k", 1)?[..] else { refuse!("`k` must be one number") };
    let (centres, leaves) = (args.attribute("attr")?, args.over(args.side.other()).attribute("attr")?);
    let (differs, mut names) = (args.flag("diff")?, centres.names(&format!("{}.{k}", args.name))?);
    let (height, width) = (names.len(), leaves.levels.len());
    // The first mode's level runs fastest.
    let strides = if differs && args.side == B { [width, 1] } else { [1, height * usize::from(differs)] };
    if differs {
        check_width(width)?;
        let name =
            |at| format!("{}.{}", names[at / strides[0] % height], leaves.levels[at / strides[1] % width]);
        names = (0..height * width).map(name).collect();
    }
    let Factor { levels: names, codes, .. } = choice(args, "levels", &names)?;
    Ok(over_nodes(args, names, move |centre, neighbours, report| {
        for (level, size) in level_sizes(&leaves.codes, neighbours) {
            match codes[centres.codes[centre as usize] as usize * strides[0] + level * strides[1]] {
                MISSING => {}
                index => report(index as usize, choose(size, k)),
            }
        }
    }))
}

/// Two-stars by the centre's level and the two leaves'.
fn twostar(args: &Arguments) -> Result<Built> {
    let of = |side: Side| {
        let key = if side == B && args.has("b2attr") { "b2attr" } else { "b1attr" };
        args.over(side).levelled_by(key, &format!("{}levels", side.prefix))
    };
    let (centres, leaves, mut names) = (of(args.side)?, of(args.side.other())?, vec![]);
    let (height, width) = (centres.levels.len(), leaves.levels.len());
    check_width(height * width)?;
    for (first, second) in (0..width).flat_map(|second| (0..=second).map(move |first| (first, second))) {
        let ending = format!("{}.{}.{}", leaves.name, leaves.levels[first], leaves.levels[second]);
        names.extend(centres.names(args.name)?.iter().map(|stem| format!("{stem}.{ending}")));
    }
    let Factor { levels: names, codes, .. } = choice(args, "levels2", &names)?;
    Ok(over_nodes(args, names, move |centre, neighbours, report| {
        let (level, sizes) = (centres.codes[centre as usize], level_sizes(&leaves.codes, neighbours));
        for (position, &(second, size)) in sizes.iter().enumerate().filter(|_| level != MISSING) {
            for &(first, other) in &sizes[..=position] {
                match codes[(second * (second + 1) / 2 + first) * height + level as usize] {
                    MISSING => {}
                    at => report(at as usize, if first == second { choose(size, 2) } else { size * other }),
                }
            }
        }
    }))
}

fn over_nodes<F>(args: &Arguments, names: Vec<String>, value: F) -> Built
where
    F: Fn(u32, &[u32], Report) + Send + Sync + 'static,
{
    let (nodes, ends) = (args.nodes(), args.side.ends);
    let direction = if let [end] = ends { [OUT, IN][*end] } else { BOTH };
    Built::new(names, [Kernel::Several(Box::new(Neighbourhoods { nodes, ends, direction, value }))])
}

/// A sum over nodes of what `value` reports for the node and its neighbours, which come in any order.
struct Neighbourhoods<F> {
    nodes: Range<u32>,
    ends: &'static [usize],
    direction: u32,
    value: F,
}

impl<F: Fn(u32, &[u32], Report) + Send + Sync> Several for Neighbourhoods<F> {
    fn add_values(&self, graph: &Graph, values: &mut [f64]) {
        for node in self.nodes.clone() {
            let neighbours: Vec<u32> = graph.row(node).neighbours(self.direction).collect();
            (self.value)(node, &neighbours, &mut |index, value| values[index] += value);
        }
    }

    fn changes(&self, graph: &Graph, toggle: Toggle, _: &mut Nearby, report: Report) {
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
