//! Mixing by attribute: the ties within and between the groups that a column makes.

use super::measure::{Measure, Scale};
use crate::analysis::columns::{Roles, columns};
use crate::graph::{Column, Kind, MISSING, Network};
use crate::model::Model;
use crate::words::figure;

/// A measure is called so, and then by its column.
pub(super) const MIXING: &str = "mixing by ";
/// The model's columns come first, and then the others, up to this many.
const MOST_COLUMNS: usize = 8;
/// Up to this many groups, every pair of them is counted; beyond it, the ties within and out of each.
const MOST_CROSSED: usize = 4;
/// The smaller groups are counted together.
const MOST_LISTED: usize = 12;

/// The nodes grouped by one column.
pub(crate) struct Groups {
    pub column: String,
    /// The largest group comes first, unless they are quartiles.
    pub names: Vec<String>,
    /// Each node's index in `names`, or [`MISSING`].
    pub of_node: Vec<u32>,
    /// Whether a group that is shown is one node, or is called as one is.
    pub is_personal: bool,
}

impl Groups {
    /// For each column that makes groups. A quantity is cut into quartiles.
    pub fn of_columns(model: &Model) -> Vec<Self> {
        columns(model)
            .into_iter()
            .filter_map(|column| Self::new(column, model.network()))
            .take(MOST_COLUMNS)
            .collect()
    }

    fn new(column: &Column, network: &Network) -> Option<Self> {
        let (names, of_node) = match Roles::of(column) {
            Roles { category: true, .. } => by_size(column),
            Roles { quantity: true, .. } => quartiles(&column.numbers().ok()?),
            _ => return None,
        };
        let shown: Vec<&str> = names.iter().take(MOST_LISTED).map(String::as_str).collect();
        let is_lone = |group: usize| of_node.iter().filter(|&&own| own as usize == group).nth(1).is_none();
        let is_personal = (0..shown.len()).any(is_lone) || network.hold_labels(&shown).contains(&true);
        (names.len() > 1).then(|| Self { column: column.name.clone(), names, of_node, is_personal })
    }

    /// Ties with an end that has no value are left out, unless the column is of the other mode alone.
    pub(super) fn mixing(&self, network: &Network) -> Measure {
        let ties = network.ties.iter().filter(|[from, to]| from != to);
        let all_ends = ties.map(|tie| tie.map(|node| self.of_node[node as usize] as usize));
        let ends = all_ends.clone().filter(|ends| !ends.contains(&(MISSING as usize)));
        let is_ordered = network.kind != Kind::Undirected;
        let cells = match (self.only_mode(network.kind), self.names.len()) {
            (Some(mode), _) => self.by_group(all_ends.map(|ends| ends[mode])),
            (None, ..=MOST_CROSSED) => self.crossed(ends, is_ordered),
            (None, _) => self.within_and_out(ends, is_ordered),
        };
        let (labels, values) = cells.into_iter().unzip();
        let blank = Measure::new(&format!("{MIXING}{}", self.column), Scale::Census, "ties");
        Measure { labels, values, wording: "ties {}", personal: Some(self.is_personal), ..blank }
    }

    /// The mode that has values, if the other has none.
    fn only_mode(&self, kind: Kind) -> Option<usize> {
        let (first, second) = self.of_node.split_at(kind.first_mode()? as usize);
        [second, first].iter().position(|other| other.iter().all(|&group| group == MISSING))
    }

    /// The groups that have a row of their own, and then one for the rest.
    fn listed(&self) -> impl Iterator<Item = &str> {
        let rest = (self.names.len() > MOST_LISTED).then_some("a smaller group");
        self.names.iter().take(MOST_LISTED).map(String::as_str).chain(rest)
    }

    fn by_group(&self, ends: impl Iterator<Item = usize>) -> Vec<(String, f64)> {
        let mut counts = [0.0; MOST_LISTED + 1];
        ends.filter(|&group| group != MISSING as usize)
            .for_each(|group| counts[group.min(MOST_LISTED)] += 1.0);
        self.listed().map(|name| format!("of {name}")).zip(counts).collect()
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
        let names = || self.listed().zip(counts);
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
