//! Adjacency and incidence matrices as CSV or plain text, with or without labels.
//!
//! `frame` finds the labels and `grid` reads the cells. `margins` sees to the lines that are no nodes, and
//! `shape` to whether the rows and the columns are the same ones.

mod frame;
mod grid;
mod likeness;
mod margins;
mod shape;

pub use likeness::support;

use crate::read::formats::common::*;
use frame::{Frame, is_numbered};
use grid::{Gap, Grid};

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Parsed<Draft> {
    let sheet = &Sheet::new(text)?;
    sheet.note_titles(&mut notes.notices);
    let (frame, mut below) = (Frame::new(sheet, source), sheet.rows.clone());
    below.next(&mut Cells::new())?;
    if let Some(labels) = frame.header.as_ref().filter(|labels| labels.len() != frame.columns) {
        let (labels, columns) = (counted(labels.len(), "label"), counted(frame.columns, "column"));
        return Err(format!("{labels} head {columns}")).at_line(below.lines.number);
    }
    if frame.header.is_none() && source.header.is_none() && frame.columns > 3 && is_numbered(&sheet.sample) {
        let readings = Flag::either(Flag::Header, "it numbers the columns", "it holds values");
        return Err(ask("this row counts 1, 2, 3", readings)).at_line(below.lines.number);
    }
    let mut grid =
        Grid::read(if frame.header.is_some() { &below } else { &sheet.rows }, &frame, &ties.codes)?;
    margins::remove_totals(&mut grid, notes);
    if !source.takes_any() && !ties.is_covariate() {
        margins::check_nodes(&grid)?;
    }
    let (mut draft, receivers) = shape::draft(&grid, source, ties, notes).at_line(grid.last_line)?;
    let is_triangle = add_cells(&grid, &receivers, source, &mut draft)?;
    if is_triangle && source.directed.is_none() && !draft.ties.is_covariate() {
        let readings =
            [(Flag::Directed(false), "it stands for both"), (Flag::Directed(true), "its cells are arcs")];
        return Err(ask("only one triangle of the matrix is filled", readings));
    }
    Ok(draft)
}

/// Adds the values, and the gaps that were not answered. Says whether one triangle has nothing but gaps.
fn add_cells(grid: &Grid, receivers: &[u32], source: &Source, draft: &mut Draft) -> Parsed<bool> {
    let (link, ties) = (draft.link(), &mut draft.ties);
    let tie = |[row, column]: Tie| [row, receivers[column as usize]];
    let [rows, columns] = grid.size.map(|lines| lines as usize);
    let has_diagonal = rows == columns && source.two_mode != Some(true);
    let gaps = [Gap::Blank, Gap::Missing].map(|gap| grid.count(gap));
    let is_empty = |half: usize| 2 * (gaps[0][half] + gaps[1][half]) + rows == rows * rows;
    let empty_half =
        (has_diagonal && rows > 3 && is_empty(0) != is_empty(2)).then(|| if is_empty(0) { 0 } else { 2 });
    // Below the diagonal, on it and above it: whether the cells there tell how the file is written.
    let tells = [0, 1, 2].map(|part| Some(part) != empty_half && (part != 1 || !has_diagonal));
    let part = |[row, column]: [u32; 2]| (column.cmp(&row) as i8 + 1) as usize;
    let telling =
        |counts: [usize; 3]| (0..3).filter(|&part| tells[part]).map(|part| counts[part]).sum::<usize>();
    let halves = if empty_half.is_some() { 1 } else { 2 };
    let cells = if has_diagonal { halves * rows * rows.saturating_sub(1) / 2 } else { rows * columns };
    let values = grid.values.iter().filter(|(tie, _)| tells[part(*tie)]).count();
    let zeros = cells - values - telling(gaps[0]) - telling(gaps[1]);

    for (gap, count) in [Gap::Blank, Gap::Missing].into_iter().zip(gaps.map(telling)) {
        // Where no cell is 0, a gap may be how the file writes one.
        let is_unobserved = match gap {
            _ if ties.codes.has_word(gap.code()) => true,
            Gap::Blank if zeros == 0 || count == 0 => false,
            Gap::Blank if count < zeros => true,
            Gap::Missing if zeros > 0 || count <= values || source.min_weight.is_some() => true,
            _ if ties.is_covariate() => true,
            _ => {
                let cause = format!("{count} cells are {}, and {zeros} are 0", gap.code());
                ties.codes.question(&cause, gap.code(), "such a cell means no tie")?;
                false
            }
        };
        for (_, row, columns) in grid.gaps.iter().filter(|run| is_unobserved && run.0 == gap) {
            let mut dyads =
                columns.clone().map(|to| [*row, to]).filter(|&dyad| Some(part(dyad)) != empty_half);
            dyads.try_for_each(|dyad| ties.add(link, tie(dyad), UNOBSERVED))?;
        }
    }
    ties.is_full_matrix = empty_half.is_none();
    grid.values.iter().try_for_each(|&(dyad, value)| ties.add(link, tie(dyad), value))?;
    Ok(empty_half.is_some())
}
