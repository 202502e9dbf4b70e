//! Mixing by attribute: the ties within and between the groups that a column makes.

use super::measure::{Measure, Scale};
use super::pairs::Loopless;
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
        let groups = columns(model).into_iter().filter_map(|column| Self::new(column, model.network()));
        groups.take(MOST_COLUMNS).collect()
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
    pub(super) fn mixing(&self, network: &Loopless) -> Measure {
        // The ties within each listed group and the smaller ones, and from each to any other.
        const NO_VALUE: usize = MOST_LISTED + 1;
        let (mut within, mut across) = ([0.0; NO_VALUE + 1], [[0.0; NO_VALUE + 1]; NO_VALUE + 1]);
        let place = |group: u32| if group == MISSING { NO_VALUE } else { MOST_LISTED.min(group as usize) };
        for [a, b] in network.ties.iter().map(|tie| tie.map(|node| self.of_node[node as usize])) {
            *if a == b { &mut within[place(a)] } else { &mut across[place(a)][place(b)] } += 1.0;
        }
        let is_ordered = network.kind != Kind::Undirected;
        let either_way = |a: usize, b: usize| across[a][b] + across[b][a];
        let smaller = (self.names.len() > MOST_LISTED).then_some("a smaller group");
        let listed = self.names.iter().take(MOST_LISTED).map(String::as_str).chain(smaller).enumerate();
        let inside = |(group, name): (usize, &str)| (format!("within {name}"), within[group]);
        let rows: Vec<(String, f64)> = if self.is_of_one_mode(network.kind) {
            listed.map(|(group, name)| (format!("of {name}"), either_way(group, NO_VALUE))).collect()
        } else if self.names.len() <= MOST_CROSSED {
            let cell = |(a, from): (usize, &str), (b, to): (usize, &str)| match is_ordered {
                _ if a == b => Some(inside((a, from))),
                true => Some((format!("from {from} to {to}"), across[a][b])),
                false => (a < b).then(|| (format!("between {from} and {to}"), either_way(a, b))),
            };
            listed.clone().flat_map(|from| listed.clone().filter_map(move |to| cell(from, to))).collect()
        } else {
            // An edge between two groups counts a half for each, so that every tie counts once.
            let to = |a: usize, b: usize| if is_ordered { across[a][b] } else { either_way(a, b) / 2.0 };
            let out = |(a, name)| (format!("out of {name}"), (0..NO_VALUE).map(|b| to(a, b)).sum());
            listed.clone().map(inside).chain(listed.map(out)).collect()
        };
        let census = Measure::labelled(&format!("{MIXING}{}", self.column), Scale::Census, rows);
        Measure { counts: Some("ties"), wording: "ties {}", personal: Some(self.is_personal), ..census }
    }

    fn is_of_one_mode(&self, kind: Kind) -> bool {
        let has_none = |groups: &[u32]| groups.iter().all(|&group| group == MISSING);
        let modes = kind.first_mode().map(|first| self.of_node.split_at(first as usize));
        modes.is_some_and(|(first, second)| has_none(first) || has_none(second))
    }
}

fn by_size(column: &Column) -> (Vec<String>, Vec<u32>) {
    let categories = column.categories();
    let mut sizes = vec![0; categories.levels.len()];
    categories.codes.iter().filter(|&&code| code != MISSING).for_each(|&code| sizes[code as usize] += 1);
    let (order, ranks) = by_falling_count(&sizes);
    // A bare number would read as a count.
    let name = |&level: &u32| match &categories.levels[level as usize] {
        number if Column::number(number, '.').is_some() => format!("{} {number}", column.name),
        word => word.clone(),
    };
    let of_node = categories.codes.iter().map(|&code| ranks.get(code as usize).copied().unwrap_or(MISSING));
    (order.iter().map(name).collect(), of_node.collect())
}

/// The indices whose counts are not 0, the greatest first; and each index's place among those, or [`MISSING`].
pub(super) fn by_falling_count(counts: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let mut order: Vec<u32> = (0..counts.len() as u32).filter(|&index| counts[index as usize] > 0).collect();
    order.sort_by_key(|&index| std::cmp::Reverse(counts[index as usize]));
    let mut ranks = vec![MISSING; counts.len()];
    order.iter().zip(0..).for_each(|(&index, rank)| ranks[index as usize] = rank);
    (order, ranks)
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
