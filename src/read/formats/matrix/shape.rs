//! Whether the rows and the columns of a matrix are the same nodes, and in which order.

use super::frame::are_counters;
use super::grid::Grid;
use crate::read::formats::common::*;
use crate::read::tables::spelling::bare;

/// A draft without ties, and the node of each column. A row's node has the row's number.
pub fn draft(grid: &Grid, source: &Source, ties: Ties, notes: &mut Notes) -> Parsed<(Draft, Vec<u32>)> {
    let ([rows, columns], labels) = (grid.size, &grid.labels);
    if rows == 0 || columns == 0 {
        fail!("the matrix has no values");
    }
    let indices: HashMap<String, u32> = labels[0].iter().map(|label| bare(label)).zip(0..).collect();
    let order: Vec<u32> = labels[1].iter().filter_map(|label| indices.get(&bare(label)).copied()).collect();
    let are_named = labels.each_ref().map(|labels| !labels.is_empty() && !are_counters(labels));
    let has_names = are_named == [true; 2];
    let share_names = has_names && 2 * order.len() > rows.min(columns) as usize;
    let size = format!("the matrix has {rows} rows and {columns} columns");
    // Two modes may each be numbered from the same start.
    let is_numbered_twice =
        source.two_mode == Some(true) && labels[0].iter().all(|label| cells::whole(label).is_some());
    if rows != columns && share_names && !is_numbered_twice {
        fail!("{size} for the same nodes, and {}", lacking(labels));
    }
    if source.two_mode == Some(true) || (rows != columns && has_names && order.is_empty()) {
        let mut draft = Draft::new(rows + columns, ties).with_modes(Some(rows), source);
        let label =
            |node: usize| node.checked_sub(rows as usize).map_or(labels[0].get(node), |to| labels[1].get(to));
        draft.name_nodes(|node| label(node).cloned());
        return Ok((draft, (rows..rows + columns).collect()));
    }
    let as_modes = (Flag::TwoMode(true), "the rows and the columns are different nodes");
    if rows > columns && rows % columns == 0 && columns > 3 {
        let cause = format!("{size}; of {} matrices, one below the other, keep one", rows / columns);
        return Err(ask(&cause, [as_modes]));
    } else if rows != columns {
        return Err(ask(&size, [as_modes, (Flag::Format(Format::EdgeList), "each row is a tie")]));
    }
    let mut receivers = (0..columns).collect();
    if let Some((row, column)) = labels[0].iter().zip(&labels[1]).find(|(a, b)| bare(a) != bare(b)) {
        if order.iter().collect::<HashSet<_>>().len() == rows as usize {
            notes.push("the columns are in another order than the rows, and were matched by label".into());
            receivers = order;
        } else if has_names && source.two_mode.is_none() {
            let mending = if share_names { "; if a label is misspelt, mend it" } else { "" };
            let cause = format!("row {} stands where column {} does{mending}", excerpt(row), excerpt(column));
            let in_order = (Flag::TwoMode(false), "they are the same nodes in the same order");
            return Err(ask(&cause, (!share_names).then_some(as_modes).into_iter().chain([in_order])));
        }
    }
    let by_rows = are_named[0] || !(are_named[1] || labels[0].is_empty());
    let mut names = labels[usize::from(!by_rows)].clone();
    if !by_rows && !are_named[1] {
        names.iter_mut().for_each(|name| name.retain(|letter| !matches!(letter, 'V' | 'X')));
    }
    Ok((Draft { labels: Labels::from_names(names), ..Draft::new(rows, ties) }, receivers))
}

/// What the shorter side lacks, and what to do about it.
fn lacking(labels: &[Vec<String>; 2]) -> String {
    let shorter = usize::from(labels[1].len() < labels[0].len());
    let known: HashSet<String> = labels[shorter].iter().map(|label| bare(label)).collect();
    let names = choice::shown(labels[1 - shorter].iter().filter(|label| !known.contains(&bare(label))));
    let remedy = [
        "add a row of NA for a node that gave no answers, or remove a column that is no node",
        "add the column, or remove a row that is no node or comes twice",
    ];
    format!("no {} is headed {names}: {}", ["row", "column"][shorter], remedy[shorter])
}
