//! Whether the rows and the columns of a matrix are the same nodes, and in which order.

use hashbrown::{HashMap, HashSet};

use super::frame::are_counters;
use crate::graph::Labels;
use crate::read::choice::shown;
use crate::read::doubt::{Flag, Notes};
use crate::read::draft::Draft;
use crate::read::tables::spelling::bare;
use crate::read::text::excerpt;
use crate::read::ties::Ties;
use crate::read::{Format, Source, cells};

/// `labels` are those of the rows and of the columns; a list is empty if the file has none.
pub fn draft(
    [rows, columns]: [u32; 2],
    labels: [Vec<String>; 2],
    source: &Source,
    mut ties: Ties,
    notes: &mut Notes,
) -> Result<Draft, String> {
    if rows == 0 || columns == 0 {
        return Err("the matrix has no values".into());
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
        return Err(format!("{size} for the same nodes, and {}", lacking(&labels)));
    }
    if source.two_mode == Some(true) || (rows != columns && has_names && order.is_empty()) {
        return Ok(two_mode([rows, columns], labels, source, ties));
    }
    let as_modes = (Flag::TwoMode(true), "the rows and the columns are different nodes");
    if rows != columns {
        return Err(match rows % columns {
            0 if columns > 3 => notes.ask(
                &format!("{size}; of {} matrices, one below the other, keep one", rows / columns),
                [as_modes],
            ),
            _ => notes.ask(&size, [as_modes, (Flag::Format(Format::EdgeList), "each row is a tie")]),
        });
    }
    if let Some((row, column)) = labels[0].iter().zip(&labels[1]).find(|(a, b)| bare(a) != bare(b)) {
        if order.iter().collect::<HashSet<_>>().len() == rows as usize {
            notes.push("the columns are in another order than the rows, and were matched by label".into());
            ties.renumber(|[row, column]| [row, order[column as usize]]);
        } else if has_names && source.two_mode.is_none() {
            let mending = if share_names { "; if a label is misspelt, mend it" } else { "" };
            let cause = format!("row {} stands where column {} does{mending}", excerpt(row), excerpt(column));
            let in_order = (Flag::TwoMode(false), "they are the same nodes in the same order");
            return Err(notes.ask(&cause, (!share_names).then_some(as_modes).into_iter().chain([in_order])));
        }
    }
    let by_rows = are_named[0] || !(are_named[1] || labels[0].is_empty());
    let [row_labels, mut names] = labels;
    if by_rows {
        names = row_labels;
    } else if !are_named[1] {
        names.iter_mut().for_each(|name| name.retain(|letter| !matches!(letter, 'V' | 'X')));
    }
    Ok(Draft { labels: Labels::from_names(names), ..Draft::new(rows, ties) })
}

/// What the shorter side lacks, and what to do about it.
fn lacking(labels: &[Vec<String>; 2]) -> String {
    let shorter = usize::from(labels[1].len() < labels[0].len());
    let known: HashSet<String> = labels[shorter].iter().map(|label| bare(label)).collect();
    let names = shown(labels[1 - shorter].iter().filter(|label| !known.contains(&bare(label))));
    match shorter {
        0 => format!(
            "no row is headed {names}: add a row of NA for a node that gave no answers, or remove a column that is no node"
        ),
        _ => format!(
            "no column is headed {names}: add the column, or remove a row that is no node or comes twice"
        ),
    }
}

fn two_mode([rows, columns]: [u32; 2], labels: [Vec<String>; 2], source: &Source, mut ties: Ties) -> Draft {
    ties.renumber(|[row, column]| [row, rows + column]);
    ties.drop_direction();
    let label = |node: u32| {
        let given =
            if node < rows { labels[0].get(node as usize) } else { labels[1].get((node - rows) as usize) };
        given.cloned().unwrap_or_else(|| (node + 1).to_string())
    };
    let mut draft = Draft::new(rows + columns, ties);
    draft.labels = Labels::from_names((0..draft.nodes).map(label).collect());
    draft.set_modes(rows, source);
    draft
}
