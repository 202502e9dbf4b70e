//! Triangles, cycles and the triad census.

use crate::graph::{BOTH, Nearby, OUT, node_of};
use crate::terms::kernel::Several;
use crate::terms::prelude::*;
use crate::terms::projected::symmetrized;
use crate::terms::toggle::Toggle;

/// Each tie's change statistic lists paths, whose number grows exponentially with their length.
const LONGEST_CYCLE: u32 = 8;

pub(super) fn terms() -> Vec<Declaration> {
    let mut terms = vec![
        term("transitive", DIRECTED, "Triples i→j, i→v, v→j", |_| {
            Ok(transitive_triples().named("transitive"))
        }),
        term("intransitive", DIRECTED, "Paths i→v→j without i→j", |args| {
            Ok(open_paths(args, "intransitive"))
        }),
        term("opentriad", EDGES, "Two-stars whose ends have no edge", |args| {
            Ok(open_paths(args, "opentriad"))
        }),
        term("simmelian", DIRECTED, "Triads of three mutual pairs", |args| {
            let built = three_cycles(Shape::PATH);
            Ok(built.projected(symmetrized(args.network, "strong")).named("simmelian"))
        }),
        term("simmelianties", DIRECTED, "Arcs in such a triad", |args| {
            let built = triangles(Shape::PATH, args.geometric(0.0, 2.0));
            Ok(built.projected(symmetrized(args.network, "strong")).named("simmelianties"))
        }),
        term("nearsimmelian", DIRECTED, "Triads that lack one of their six arcs", |_| {
            Ok(census(vec![("nearsimmelian".into(), vec![14])]))
        }),
        term("balance", ANY, "Triads of type 102 or 300", |_| {
            Ok(census(vec![("balance".into(), vec![2, 15])]))
        }),
        term("triadcensus(levels=NULL)", ANY, "Triads of each type but the empty one", triadcensus),
        term("cycle(k, semi=FALSE)", ANY, "Cycles of k ties", cycles),
    ];
    for (name, alias, kinds, about) in [
        ("triangle", "triangles", ONE_MODE, "Triangles; if directed, ttriple plus ctriple"),
        ("ttriple", "ttriad", DIRECTED, "Triples i→j, i→v, v→j"),
        ("ctriple", "ctriad", DIRECTED, "Cycles of three arcs"),
    ] {
        terms.push(term(format!("{name} {alias}(attr=NULL, diff=FALSE, levels=NULL)"),
            kinds, about,
            move |args| {
                let count = || match name {
                    "ttriple" => transitive_triples(),
                    "ctriple" => three_cycles(Shape::CYCLE),
                    _ if args.network.kind.is_directed() => transitive_triples().plus(three_cycles(Shape::CYCLE)),
                    _ => three_cycles(Shape::PATH),
                };
                if !args.has("attr") {
                    return Ok(count().named(name));
                }
                let factor = args.levelled("attr", "levels", args.all_nodes())?;
                let stem = format!("{name}.{}", factor.name);
                if !args.flag("diff")? {
                    let factor = if name == "triangle" { factor } else { factor.with_rest_pooled() };
                    return Ok(within(args, &factor, count()).named(stem));
                }
                if name != "triangle" && factor.levels.len() == 1 && factor.codes.contains(&MISSING) {
                    refuse!(
                        "with one level, statnet counts the other nodes' triples too; use S(~{name}, ...) for the \
                         level alone"
                    );
                }
                let names = factor.names(|level| format!("{stem}.{level}"))?.into_iter().enumerate();
                names
                    .map(|(level, full)| Ok(within(args, &factor.keeping(&[level]), count()).named(full)))
                    .collect()
            },
        ));
    }
    for (name, shape) in [("transitiveties", Shape::PATH), ("cyclicalties", Shape::CYCLE)] {
        terms.push(term(
            format!("{name}(attr=NULL, levels=NULL)"),
            ANY,
            format!("Ties that are in a {} triple", &name[..name.len() - 4]),
            move |args| {
                let shape = if args.network.kind.is_directed() { shape } else { Shape::PATH };
                let built = triangles(shape, args.geometric(0.0, 1.0));
                if !args.has("attr") {
                    return Ok(built.named(name));
                }
                let factor = args.levelled("attr", "levels", args.all_nodes())?.with_rest_pooled();
                Ok(within(args, &factor, built).named(format!("{name}.{}", factor.name)))
            },
        ));
    }
    terms
}

/// Two-paths whose ends no tie joins.
fn open_paths(args: &Arguments, name: &str) -> Built {
    two_paths(args).plus(triangles(Shape::PATH, Curve::linear(-1.0))).named(name)
}

fn cycles(args: &Arguments) -> Result<Built> {
    let is_semi = args.flag("semi")? && args.network.kind.is_directed();
    let directed = args.network.kind.is_directed() && !is_semi;
    let cycle = |length: u32| {
        let built = match (length, directed) {
            (2, _) => Quick::Mutual(None).into(),
            (3, true) => three_cycles(Shape::CYCLE),
            (3, false) => three_cycles(Shape::PATH),
            (4, false) if !is_semi => four_cycles(args),
            (..=LONGEST_CYCLE, _) => {
                let through =
                    move |network: &View, from, to| paths_to(network, &mut vec![to], from, length - 1);
                let all = move |network: &View| {
                    network.ties().map(|(from, to)| through(network, from, to)).sum::<f64>()
                };
                custom(move |network| all(network) / f64::from(length), through)
            }
            _ => refuse!("cycles of more than {LONGEST_CYCLE} ties take too long to count"),
        };
        Ok(built.named(format!("{}cycle{length}", if is_semi { "semi" } else { "" })))
    };
    let built: Built =
        args.counts("k", if directed { 2 } else { 3 })?.into_iter().map(cycle).collect::<Result<_>>()?;
    Ok(if is_semi { built.projected(symmetrized(args.network, "weak")) } else { built })
}

/// The ways to lead the path on to `end` in so many ties, at least two, through nodes that it has not met.
fn paths_to(network: &View, path: &mut Vec<u32>, end: u32, ties: u32) -> f64 {
    let (last, mut count) = (path[path.len() - 1], 0.0);
    if ties == 2 {
        network.graph.row(last).intersect(network.graph.row(end), |a, b| {
            count += f64::from(Shape::PATH.joins([a, b]) && !path.contains(&node_of(a)));
        });
        return count;
    }
    for next in network.successors(last) {
        if next != end && !path.contains(&next) {
            path.push(next);
            count += paths_to(network, path, end, ties - 1);
            path.pop();
        }
    }
    count
}

/// Davis and Leinhardt's types of triad.
pub(crate) const TYPES: [&str; 16] = [
    "003", "012", "102", "021D", "021U", "021C", "111D", "111U", "030T", "030C", "201", "120D", "120U",
    "120C", "210", "300",
];

fn triadcensus(args: &Arguments) -> Result<Built> {
    let (names, types): (&[&str], Vec<usize>) = match args.network.kind {
        Kind::Directed => (&TYPES, (0..16).collect()),
        _ => (&["0", "1", "2", "3"], vec![0, 2, 10, 15]),
    };
    let mut levels = if args.has("levels") {
        args.value("levels")?
    } else {
        Value::of_numbers((1..names.len()).map(|index| index as f64))
    };
    if !levels.is_text() && !levels.is_logical() {
        if levels.numbers()?.iter().any(|&number| number < 0.0) {
            refuse!("`levels` must be the types' names, or their numbers from 0");
        }
        levels = Value::of_numbers(levels.numbers()?.iter().map(|number| number + 1.0));
    }
    let picked = Factor::of_levels(Value::of_texts(names)).picked(&levels)?;
    let counts_empty = picked.iter().position(|&index| index == 0);
    let mut built = census(
        picked.iter().map(|&index| (format!("triadcensus.{}", names[index]), vec![types[index]])).collect(),
    );
    if let Some(index) = counts_empty {
        built.list[index].constant = choose(f64::from(args.network.nodes), 3);
    }
    Ok(built)
}

/// A named statistic for each set of types.
fn census(sets: Vec<(String, Vec<usize>)>) -> Built {
    let statistics =
        std::array::from_fn(|arcs| sets.iter().position(|(_, types)| types.contains(&triad_type(arcs))));
    several(sets.into_iter().map(|(name, _)| name).collect(), Census { statistics })
}

/// The type of the triad with these arcs: two bits, forth and back, for each of the dyads 01, 02 and 12.
pub(crate) fn triad_type(arcs: usize) -> usize {
    let (mut mutual, mut sent, mut received) = ([0; 3], [0; 3], [0; 3]);
    for (dyad, [x, y]) in [[0, 1], [0, 2], [1, 2]].into_iter().enumerate() {
        match arcs >> (2 * dyad) & 3 {
            1 => (sent[x], received[y]) = (sent[x] + 1, received[y] + 1),
            2 => (sent[y], received[x]) = (sent[y] + 1, received[x] + 1),
            3 => (mutual[x], mutual[y]) = (mutual[x] + 1, mutual[y] + 1),
            _ => {}
        }
    }
    let (m, a) = (mutual.iter().sum::<u32>() / 2, sent.iter().sum::<u32>());
    let letter = match (m, a) {
        (1, 1) if (0..3).any(|node| mutual[node] * received[node] > 0) => "D",
        (1, 1) => "U",
        (0, 3) if sent.contains(&2) => "T",
        (_, 2) if sent.contains(&2) => "D",
        (_, 2) if received.contains(&2) => "U",
        (_, 2 | 3) => "C",
        _ => "",
    };
    TYPES.iter().take_while(|name| **name != format!("{m}{a}{}{letter}", 3 - m - a)).count()
}

/// Counts triads, less those of the empty network.
struct Census {
    /// By a triad's arcs, the statistic that counts it.
    statistics: [Option<usize>; 64],
}

impl Census {
    /// How many third nodes there are with each set of arcs to `x` and to `y`.
    fn thirds(graph: &Graph, x: u32, y: u32) -> [f64; 16] {
        let mut thirds = [0.0; 16];
        for (node, other, shift) in [(x, y, 0), (y, x, 2)] {
            let entries = graph.row(node).entries().iter().filter(|&&entry| node_of(entry) != other);
            entries.for_each(|entry| thirds[((entry & BOTH) << shift) as usize] += 1.0);
        }
        graph.row(x).intersect(graph.row(y), |a, b| {
            let (a, b) = ((a & BOTH) as usize, (b & BOTH) as usize);
            (thirds[a], thirds[b << 2]) = (thirds[a] - 1.0, thirds[b << 2] - 1.0);
            thirds[a | b << 2] += 1.0;
        });
        thirds[0] = graph.nodes().len() as f64 - 2.0 - thirds.iter().sum::<f64>();
        thirds
    }

    /// Reports that so many triads have the arcs `after` in place of `before`.
    fn turn(&self, [before, after]: [usize; 2], triads: f64, report: &mut dyn FnMut(usize, f64)) {
        self.statistics[before].into_iter().for_each(|index| report(index, -triads));
        self.statistics[after].into_iter().for_each(|index| report(index, triads));
    }
}

impl Several for Census {
    fn track(&mut self, _: &mut Tracking) -> bool {
        true
    }

    fn add_values(&self, graph: &Graph, values: &mut [f64]) {
        let mut sightings = [0.0; 64];
        for x in graph.nodes() {
            for &entry in graph.row(x).entries().iter().filter(|&&entry| node_of(entry) > x) {
                for (others, triads) in Self::thirds(graph, x, node_of(entry)).into_iter().enumerate() {
                    sightings[others << 2 | (entry & BOTH) as usize] += triads;
                }
            }
        }
        // A triad is seen from each of its dyads that has an arc.
        let mut by_type = [(0, 0.0); 16];
        (1..64).for_each(|arcs| {
            by_type[triad_type(arcs)] = (arcs, by_type[triad_type(arcs)].1 + sightings[arcs])
        });
        for &(arcs, sightings) in &by_type[1..] {
            let dyads = (0..3).filter(|dyad| arcs >> (2 * dyad) & 3 != 0).count() as f64;
            self.turn([0, arcs], sightings / dyads, &mut |index, triads| values[index] += triads);
        }
    }

    fn changes(&self, graph: &Graph, toggle: Toggle, _: &mut Nearby, report: &mut dyn FnMut(usize, f64)) {
        let ([x, y], own) = (toggle.tie, if graph.kind().is_directed() { OUT } else { BOTH });
        let before = graph.row(x).directions(y) & !own;
        for (others, triads) in
            Self::thirds(graph, x, y).into_iter().enumerate().filter(|(_, triads)| *triads > 0.0)
        {
            self.turn([before, before | own].map(|dyad| others << 2 | dyad as usize), triads, report);
        }
    }
}
