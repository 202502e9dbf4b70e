//! Triangles, cycles and the triad census.

use super::dyads::match_names;
use crate::terms::prelude::*;
use crate::terms::projected::symmetrized;

/// Each tie's change statistic lists paths, whose number grows exponentially with their length.
const LONGEST_CYCLE: u32 = 8;

pub(super) const TERMS: &[Family] = &[
    term("transitive", DIRECTED).is("Triples i→j, i→v, v→j", transitive_triples),
    term("intransitive", DIRECTED).is("Paths i→v→j without i→j", open_paths),
    term("opentriad", EDGES).is("Two-stars whose ends have no edge", open_paths),
    term("simmelian", DIRECTED).is("Triads of three mutual pairs", |args| {
        Ok(triangles(Shape::PATH, Curve::linear(1.0 / 3.0)).projected(symmetrized(args.network, "strong")))
    }),
    term("simmelianties", DIRECTED).is("Arcs in such a triad", |args| {
        Ok(triangles(Shape::PATH, args.geometric(0.0, 2.0)).projected(symmetrized(args.network, "strong")))
    }),
    term("nearsimmelian", DIRECTED).is("Triads that lack one of their six arcs", |_| census(&["210"])),
    term("balance", ANY).is("Triads of type 102 or 300", |_| census(&["102 300"])),
    term("triadcensus(levels=NULL)", ANY).is("Triads of each type but the empty one", triadcensus),
    term("cycle(k, semi=FALSE)", ANY).is("Cycles of k ties", cycles),
    term("triangle triangles(attr=NULL, diff=FALSE, levels=NULL)", ONE_MODE)
        .is("Triangles; if directed, ttriple plus ctriple", triples),
    term("ttriple ttriad(attr=NULL, diff=FALSE, levels=NULL)", DIRECTED).is("Triples i→j, i→v, v→j", triples),
    term("ctriple ctriad(attr=NULL, diff=FALSE, levels=NULL)", DIRECTED).is("Cycles of three arcs", triples),
    term("transitiveties(attr=NULL, levels=NULL)", ANY)
        .is("Ties that are in a transitive triple", |args| ties_in(args, Shape::PATH)),
    term("cyclicalties(attr=NULL, levels=NULL)", ANY).is("Ties that are in a cyclical triple", |args| {
        ties_in(args, if args.network.kind.is_directed() { Shape::CYCLE } else { Shape::PATH })
    }),
];

/// The statistics of the ties within a level of the attribute `key`, if the call has it. `mark` goes in their names.
pub(super) fn within_levels(args: &Arguments, key: &str, mark: &str, built: Built) -> Result<Built> {
    if !args.has(key) {
        return Ok(built);
    }
    let factor = args.over(WHOLE).levelled(key)?.with_rest_pooled();
    Ok(built.within(args.network, &factor).renamed(|name| format!("{name}{mark}.{}", factor.name)))
}

/// The whole factor, or with `diff` each level alone, after its statistic's name.
pub(super) fn parts(args: &Arguments, factor: &Factor) -> Result<Vec<(String, Factor)>> {
    let (names, differs) = (match_names(args, factor, args.name)?, args.flag("diff")?);
    let part = |level| if differs { factor.keeping(&[level]) } else { factor.clone() };
    Ok(names.into_iter().zip((0..).map(part)).collect())
}

fn ties_in(args: &Arguments, shape: Shape) -> Result<Built> {
    within_levels(args, "attr", "", triangles(shape, args.geometric(0.0, 1.0)).named(args.name))
}

fn triples(args: &Arguments) -> Result<Built> {
    let (name, directed) = (args.name, args.network.kind.is_directed());
    let count = || match name {
        "ttriple" => transitive_triples(args),
        "triangle" if directed => Ok(transitive_triples(args)?.plus(three_cycles(args)?)),
        _ => three_cycles(args),
    };
    if !args.has("attr") || (name != "triangle" && !args.flag("diff")?) {
        return within_levels(args, "attr", "", count()?.named(name));
    }
    let factor = args.levelled("attr")?;
    if name != "triangle" && factor.levels.len() == 1 && factor.codes.contains(&MISSING) {
        refuse!(
            "with one level, statnet counts the other nodes' triples too; use S(~{name}, ...) for the level alone"
        );
    }
    let part = |(name, part): (String, Factor)| Ok(count()?.within(args.network, &part).named(name));
    parts(args, &factor)?.into_iter().map(part).collect()
}

/// Two-paths whose ends no tie joins.
fn open_paths(args: &Arguments) -> Result<Built> {
    Ok(two_paths(args)?.plus(triangles(Shape::PATH, Curve::linear(-1.0))))
}

fn cycles(args: &Arguments) -> Result<Built> {
    let is_semi = args.flag("semi")? && args.network.kind.is_directed();
    let directed = args.network.kind.is_directed() && !is_semi;
    let cycle = |length: u32| {
        let through = move |g: &View, from, to| paths_to(g, &mut vec![to], from, length - 1);
        let all = move |g: &View| g.ties().map(|(i, j)| through(g, i, j)).sum::<f64>() / f64::from(length);
        let built = match length {
            2 => Quick::Mutual.into(),
            3 => triangles(if directed { Shape::CYCLE } else { Shape::PATH }, Curve::linear(1.0 / 3.0)),
            4 if !args.network.kind.is_directed() => four_cycles(args)?,
            ..=LONGEST_CYCLE => custom(all, through),
            _ => refuse!("cycles of more than {LONGEST_CYCLE} ties take too long to count"),
        };
        Ok(built.named(format!("{}cycle{length}", if is_semi { "semi" } else { "" })))
    };
    let lengths = args.counts("k", if directed { 2 } else { 3 })?;
    let built: Built = lengths.into_iter().map(cycle).collect::<Result<_>>()?;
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

/// The type of the triad with these arcs: two bits, forth and back, for each of the dyads 01, 02 and 12.
pub(crate) fn triad_type(arcs: usize) -> usize {
    const BY_ARCS: [usize; 64] = [
        0, 1, 1, 2, 1, 3, 5, 7, 1, 5, 4, 6, 2, 7, 6, 10, 1, 5, 3, 7, 4, 8, 8, 12, 5, 9, 8, 13, 6, 13, 11, 14,
        1, 4, 5, 6, 5, 8, 9, 13, 3, 8, 8, 11, 7, 12, 13, 14, 2, 6, 7, 10, 6, 11, 13, 14, 7, 13, 12, 14, 10,
        14, 14, 15,
    ];
    BY_ARCS[arcs]
}

fn triadcensus(args: &Arguments) -> Result<Built> {
    let (names, types): (&[&str], &[&str]) = match args.network.kind {
        Kind::Directed => (&TYPES, &TYPES),
        _ => (&["0", "1", "2", "3"], &["003", "102", "201", "300"]),
    };
    let levels = match args.value("levels")? {
        _ if !args.has("levels") => Value::of_numbers([-1.0]),
        levels if levels.is_text() || levels.is_logical() => levels,
        levels if levels.cells.iter().any(|&number| number < 0.0) => {
            refuse!("`levels` must be the types' names, or their numbers from 0")
        }
        levels => Value::of_numbers(levels.cells.iter().map(|number| number + 1.0)),
    };
    let all = Factor::of_levels(Value::of_texts(names));
    let picked: Vec<usize> =
        all.picked(&levels)?.values.indices_in(&all.values).into_iter().flatten().collect();
    let mut built = census(&Vec::from_iter(picked.iter().map(|&index| types[index])))?;
    for (statistic, index) in built.list.iter_mut().zip(picked) {
        statistic.name = format!("triadcensus.{}", names[index]);
        statistic.constant = if index == 0 { choose(f64::from(args.network.nodes), 3) } else { 0.0 };
    }
    Ok(built)
}

/// A statistic for each set of types.
fn census(sets: &[&str]) -> Result<Built> {
    let statistics =
        std::array::from_fn(|arcs| sets.iter().position(|set| set.contains(TYPES[triad_type(arcs)])));
    Ok(Built::new(vec![String::new(); sets.len()], [Kernel::Several(Box::new(Census { statistics }))]))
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
    fn turn(&self, [before, after]: [usize; 2], triads: f64, report: Report) {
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

    fn changes(&self, graph: &Graph, toggle: Toggle, _: &mut Nearby, report: Report) {
        let ([x, y], own) = (toggle.tie, if graph.kind().is_directed() { OUT } else { BOTH });
        let before = graph.row(x).directions(y) & !own;
        for (others, triads) in (0..).zip(Self::thirds(graph, x, y)).filter(|(_, triads)| *triads > 0.0) {
            self.turn([before, before | own].map(|dyad| others << 2 | dyad as usize), triads, report);
        }
    }
}
