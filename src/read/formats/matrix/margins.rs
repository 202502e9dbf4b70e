//! The rows and columns of a matrix that are no nodes: totals, and attributes such as abundance.

use super::grid::Grid;
use crate::read::formats::common::*;
use crate::read::tables::spelling::{bare, is_total, may_be_total};

/// What is often written beside the nodes of one mode.
const ATTRIBUTES: &str =
    "abundance abundances biomass mass size area effort richness frequency count population age sex year";

/// Leaves out the rows and columns at the edges that hold the sums of the others.
pub fn remove_totals(grid: &mut Grid, notes: &mut Notes) {
    // A sheet seldom has more than one such line at each edge.
    for _ in 0..4 {
        let Some((side, line)) = edges(grid).find(|&(side, line)| holds_totals(grid, side, line)) else {
            return;
        };
        notes.push(format!("left out {}, which holds the sums of the others", shown(grid, side, line)));
        grid.remove(side, line);
    }
}

/// Refuses a row or a column whose name or values are unlike a node's.
pub fn check_nodes(grid: &Grid) -> Parsed<()> {
    let is_on_both_sides = |side: usize, name: &str| match &grid.labels[1 - side][..] {
        others if others.is_empty() || name.is_empty() => grid.size[0] == grid.size[1],
        others => others.iter().any(|other| bare(other) == bare(name)),
    };
    let is_named_so = |&(side, line): &(usize, u32)| {
        let name = label(grid, side, line);
        let is_attribute = || name.split([' ', '_', '.']).any(|word| headings::is_among(word, ATTRIBUTES));
        let is_at_edge = line == 0 || line + 1 == grid.size[side];
        (is_at_edge && is_total(name))
            || ((may_be_total(name) || (is_at_edge && is_attribute())) && !is_on_both_sides(side, name))
    };
    let is_odd = |&(side, line): &(usize, u32)| {
        let name = label(grid, side, line);
        (may_be_total(name) || !is_on_both_sides(side, name)) && stands_out(grid, side, line)
    };
    let mut lines = (0..2).flat_map(|side| (0..grid.size[side]).map(move |line| (side, line)));
    let Some((side, line)) = lines.find(is_named_so).or_else(|| edges(grid).find(is_odd)) else {
        return Ok(());
    };
    let doubt = "may not be a node; if it sums up or describes the others, remove it";
    Err(ask(&format!("{} {doubt}", shown(grid, side, line)), [Flag::any("every row and column is a node")]))
}

/// The last and the first line of each side that has more than two.
fn edges(grid: &Grid) -> impl Iterator<Item = (usize, u32)> + use<> {
    let size = grid.size;
    let edges =
        [(1, true), (0, true), (1, false), (0, false)].into_iter().filter(move |&(side, _)| size[side] > 2);
    edges.map(move |(side, is_last)| (side, if is_last { size[side] - 1 } else { 0 }))
}

fn label(grid: &Grid, side: usize, line: u32) -> &str {
    grid.labels[side].get(line as usize).map_or("", String::as_str)
}

fn shown(grid: &Grid, side: usize, line: u32) -> String {
    match (["row", "column"][side], label(grid, side, line)) {
        (noun, "") => format!("{noun} {}", line + 1),
        (noun, name) => format!("the {noun} {}", excerpt(name)),
    }
}

/// Whether a line holds the sum, or the count, of the other lines' values.
fn holds_totals(grid: &Grid, side: usize, line: u32) -> bool {
    // For each line across: the value in this one, and the sum and the count of the others.
    let mut across = vec![(0.0, 0.0, 0.0); grid.size[1 - side] as usize];
    for &(tie, value) in grid.values.iter().filter(|(_, value)| !value.is_nan()) {
        let (total, sum, count) = &mut across[tie[1 - side] as usize];
        if tie[side] == line { *total = value } else { (*sum, *count) = (*sum + value, *count + 1.0) }
    }
    // The corner where two lines of totals meet is often empty, and is no count.
    let inner = &across[..across.len().saturating_sub(1)];
    let checked = if across.last().is_some_and(|corner| corner.0 == 0.0) { inner } else { &across };
    let are_sums = checked.iter().all(|(total, sum, _)| (total - sum).abs() <= 1e-6 * total.abs());
    if may_be_total(label(grid, side, line)) {
        (are_sums || inner.iter().all(|(total, _, count)| total == count))
            && checked.iter().any(|cell| cell.0 != 0.0)
    } else {
        // Without a name, the sums must be of enough values not to come about by chance.
        are_sums && checked.iter().filter(|(_, _, count)| *count > 1.0).count() > 2
    }
}

/// Whether a line at an edge is nearly full, with a mean above every value further in, or with the only fractions.
/// Its neighbour is left out, as it may be another such line.
fn stands_out(grid: &Grid, side: usize, line: u32) -> bool {
    let values = grid.values.iter().filter(|(_, value)| !value.is_nan());
    let own: Vec<f64> = values.clone().filter(|(tie, _)| tie[side] == line).map(|cell| cell.1).collect();
    let rest = || values.clone().filter(|(tie, _)| tie[side].abs_diff(line) > 1).map(|cell| cell.1);
    let mean = own.iter().sum::<f64>() / own.len() as f64;
    let has_fractions = own.iter().any(|value| value.fract() != 0.0);
    // One value all along is more likely a code for no answer.
    let is_full = grid.size[side] > 3
        && own.len() > 2
        && 5 * own.len() >= 4 * grid.size[1 - side] as usize
        && own.iter().any(|&value| value != own[0]);
    is_full
        && (rest().all(|value| value < mean) || (has_fractions && rest().all(|value| value.fract() == 0.0)))
}
