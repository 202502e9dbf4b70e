//! Mixing by attribute: the ties within and between the groups that a column makes.

use super::measure::{Measure, Scale};
use crate::analysis::columns::{Roles, columns};
use crate::graph::{Column, Kind, MISSING, Network};
use crate::model::Model;
use crate::words::figure;

/// The model's columns come first, and then the others, up to this many.
const MOST_COLUMNS: usize = 8;
/// Up to this many groups, every pair of them is counted; beyond it, the ties within and out of each.
const MOST_CROSSED: usize = 4;
/// The smaller groups are counted together.
const MOST_LISTED: usize = 12;

/// The nodes grouped by one column.
pub(super) struct Groups {
    pub column: String,
    /// The largest group comes first, unless they are quartiles.
    pub names: Vec<String>,
    /// Each node's index in `names`, or [`MISSING`].
    pub of_node: Vec<u32>,
}

impl Groups {
    /// For each column that makes groups. A quantity is cut into quartiles.
    pub fn of_columns(model: &Model) -> Vec<Self> {
        columns(model).into_iter().filter_map(Self::new).take(MOST_COLUMNS).collect()
    }

    fn new(column: &Column) -> Option<Self> {
        let (names, of_node) = match Roles::of(column) {
            Roles { category: true, .. } => by_size(column),
            Roles { quantity: true, .. } => quartiles(&column.numbers().ok()?),
            _ => return None,
        };
        (names.len() > 1).then(|| Self { column: column.name.clone(), names, of_node })
    }

    /// Ties with an end that has no value are left out.
    pub fn mixing(&self, network: &Network) -> Measure {
        let ends = network.ties.iter().filter(|[from, to]| from != to);
        let ends = ends
            .map(|tie| tie.map(|node| self.of_node[node as usize]))
            .filter(|ends| !ends.contains(&MISSING));
        let ends = ends.map(|ends| ends.map(|group| group as usize));
        let is_ordered = network.kind != Kind::Undirected;
        let cells = match self.names.len() {
            ..=MOST_CROSSED => self.crossed(ends, is_ordered),
            _ => self.within_and_out(ends, is_ordered),
        };
        let (labels, values) = cells.into_iter().unzip();
        let name = format!("mixing by {}", self.column);
        Measure { labels, values, wording: "ties {}", ..Measure::new(&name, Scale::Census, "ties") }
    }

    fn crossed(&self, ends: impl Iterator<Item = [usize; 2]>, is_ordered: bool) -> Vec<(String, f64)> {
        let mut counts = [[0.0; MOST_CROSSED]; MOST_CROSSED];
        for [a, b] in ends {
            *if is_ordered || a <= b { &mut counts[a][b] } else { &mut counts[b][a] } += 1.0;
        }
        let (names, size) = (&self.names, self.names.len());
        let label = |a: usize, b: usize| match is_ordered {
            _ if a == b => format!("within {}", names[a]),
            true => format!("from {} to {}", names[a], names[b]),
            false => format!("between {} and {}", names[a], names[b]),
        };
        let pairs = (0..size).flat_map(|a| (if is_ordered { 0 } else { a }..size).map(move |b| (a, b)));
        pairs.map(|(a, b)| (label(a, b), counts[a][b])).collect()
    }

    /// An edge between two groups counts a half for each, so that every tie counts once.
    fn within_and_out(&self, ends: impl Iterator<Item = [usize; 2]>, is_ordered: bool) -> Vec<(String, f64)> {
        let mut counts = [[0.0; 2]; MOST_LISTED + 1];
        for [a, b] in ends {
            for end in [a, if is_ordered { a } else { b }] {
                counts[end.min(MOST_LISTED)][usize::from(a != b)] += 0.5;
            }
        }
        let rest = (self.names.len() > MOST_LISTED).then_some("a smaller group");
        let names = || self.names.iter().take(MOST_LISTED).map(String::as_str).chain(rest).zip(counts);
        let within = names().map(|(name, counts)| (format!("within {name}"), counts[0]));
        within.chain(names().map(|(name, counts)| (format!("out of {name}"), counts[1]))).collect()
    }
}

fn by_size(column: &Column) -> (Vec<String>, Vec<u32>) {
    let categories = column.categories();
    let mut sizes = vec![0; categories.levels.len()];
    categories.codes.iter().filter(|&&code| code != MISSING).for_each(|&code| sizes[code as usize] += 1);
    let mut order: Vec<usize> = (0..sizes.len()).filter(|&level| sizes[level] > 0).collect();
    order.sort_by_key(|&level| std::cmp::Reverse(sizes[level]));
    let mut ranks = vec![MISSING; sizes.len()];
    order.iter().zip(0..).for_each(|(&level, rank)| ranks[level] = rank);
    // A bare number would read as a count.
    let name = |&level: &usize| match &categories.levels[level] {
        number if Column::number(number, '.').is_some() => format!("{} {number}", column.name),
        word => word.clone(),
    };
    let of_node = categories.codes.iter().map(|&code| ranks.get(code as usize).copied().unwrap_or(MISSING));
    (order.iter().map(name).collect(), of_node.collect())
}

fn quartiles(numbers: &[f64]) -> (Vec<String>, Vec<u32>) {
    let mut sorted: Vec<f64> = numbers.iter().copied().filter(|number| !number.is_nan()).collect();
    sorted.sort_by(f64::total_cmp);
    let mut tops: Vec<f64> =
        (1..=4).map(|quarter| sorted[(quarter * sorted.len()).div_ceil(4) - 1]).collect();
    tops.dedup();
    let group = |number: f64| tops.partition_point(|&top| top < number);
    let shown = |number: f64| if number.fract() == 0.0 { format!("{number}") } else { figure(number) };
    let name = |(index, &top): (usize, &f64)| {
        let least = sorted[sorted.partition_point(|&number| group(number) < index)];
        if least == top { shown(top) } else { format!("{}–{}", shown(least), shown(top)) }
    };
    let of_node = numbers.iter().map(|&number| if number.is_nan() { MISSING } else { group(number) as u32 });
    (tops.iter().enumerate().map(name).collect(), of_node.collect())
}
