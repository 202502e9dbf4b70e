//! The cells of a matrix that are not 0. Arrays of two go by side: rows, then columns.

use std::ops::Range;

use super::frame::Frame;
use crate::error::Result;
use crate::graph::{Column, Tie};
use crate::read::cells::{self, Cells};
use crate::read::codes::Codes;
use crate::read::doubt::{Flag, Notes};
use crate::read::limits;
use crate::read::sheet::Rows;
use crate::read::tables::spelling;
use crate::read::text::excerpt;
use crate::read::ties::UNOBSERVED;
use crate::words::counted;

/// A cell without a value.
#[derive(Clone, Copy, PartialEq)]
pub enum Gap {
    /// Empty, or a dash or a dot.
    Blank,
    /// `NA` or the like.
    Missing,
}

impl Gap {
    /// What `--missing` calls it.
    pub fn code(self) -> &'static str {
        if self == Self::Blank { "empty" } else { "NA" }
    }
}

#[derive(Default)]
pub struct Grid {
    pub size: [u32; 2],
    /// Empty for a side that has none.
    pub labels: [Vec<String>; 2],
    /// A code that `--missing` names has the value [`UNOBSERVED`].
    pub values: Vec<(Tie, f64)>,
    /// Runs of like gaps within a row, since most cells may be gaps.
    pub gaps: Vec<(Gap, u32, Range<u32>)>,
    pub last_line: usize,
}

impl Grid {
    /// `rows` are those below any header.
    pub fn read(rows: &Rows, frame: &Frame, codes: &Codes, notes: &mut Notes) -> Result<Self> {
        let mut grid = Self { size: [0, frame.columns as u32], ..Self::default() };
        grid.labels[1] = frame.header.iter().flatten().map(|label| label.to_string()).collect();
        let start = frame.margin + usize::from(frame.has_row_labels);
        let (mut cells, mut first_tick, mut has_numbers) = (Cells::new(), None, false);
        let mut no_number = |line, cell: &str| {
            let readings = [(Flag::Missing(cell.into()), "it stands for no answer")];
            rows.text.fault(
                line,
                notes.ask(
                    &format!(
                        "expected a number, found {} (labels belong in the first row and column)",
                        excerpt(cell)
                    ),
                    readings,
                ),
            )
        };
        let mut below = rows.clone();
        while below.next(&mut cells)? {
            let (row, end) = (grid.size[0], start + frame.columns);
            if cells.len() < end || cells[end..].iter().any(|cell| !cell.is_empty()) {
                let (expected, found) = (counted(frame.columns, "value"), cells.len().saturating_sub(start));
                return Err(below.fault(format!("expected {expected} of a matrix, found {found}")));
            }
            for (cell, column) in cells[start..end].iter().zip(0..).filter(|(cell, _)| *cell != "0") {
                let value = if codes.has(cell) {
                    UNOBSERVED
                } else if let Some(number) = cells::weight(cell) {
                    has_numbers |= number != 0.0 && column != row;
                    number
                } else if Column::spells_missing(cell) {
                    let gap = if matches!(cell.as_ref(), "" | "-" | "—" | ".") {
                        Gap::Blank
                    } else {
                        Gap::Missing
                    };
                    match grid.gaps.last_mut() {
                        Some(last) if (last.0, last.1, last.2.end) == (gap, row, column) => last.2.end += 1,
                        _ => grid.gaps.push((gap, row, column..column + 1)),
                    }
                    continue;
                } else {
                    first_tick =
                        first_tick.or_else(|| (column != row).then(|| (below.lines.number, cell.clone())));
                    cells::truth(cell).ok_or_else(|| no_number(below.lines.number, cell))?.into()
                };
                grid.values.extend((value != 0.0).then_some(([row, column], value)));
            }
            grid.labels[0].extend(frame.has_row_labels.then(|| cells[frame.margin].to_string()));
            grid.size[0] += 1;
            limits::nodes(u64::from(row) + frame.columns as u64, below.text.body.len())
                .map_err(|what| below.fault(what))?;
        }
        grid.last_line = below.lines.number;
        // Among numbers an x is no tick, unless the numbers are the totals of the ticks.
        let has_totals =
            grid.labels.iter().filter_map(|labels| labels.last()).any(|label| spelling::may_be_total(label));
        match first_tick.filter(|_| has_numbers && !has_totals) {
            Some((line, tick)) => Err(no_number(line, &tick)),
            None => Ok(grid),
        }
    }

    /// Takes out a row or a column.
    pub fn remove(&mut self, side: usize, line: u32) {
        let shift = |place: &mut u32| *place -= u32::from(*place > line);
        self.values.retain(|(tie, _)| tie[side] != line);
        self.values.iter_mut().for_each(|(tie, _)| shift(&mut tie[side]));
        self.gaps.retain(|gap| side == 1 || gap.1 != line);
        for (_, row, columns) in &mut self.gaps {
            if side == 0 {
                shift(row)
            } else {
                [&mut columns.start, &mut columns.end].into_iter().for_each(shift)
            }
        }
        if !self.labels[side].is_empty() {
            self.labels[side].remove(line as usize);
        }
        self.size[side] -= 1;
    }

    /// How many gaps of a kind lie below the diagonal, on it and above it.
    pub fn count(&self, kind: Gap) -> [usize; 3] {
        let mut counts = [0; 3];
        for (_, row, columns) in self.gaps.iter().filter(|gap| gap.0 == kind) {
            counts[0] += (columns.start..columns.end.min(*row)).len();
            counts[1] += usize::from(columns.contains(row));
            counts[2] += (columns.start.max(row + 1)..columns.end).len();
        }
        counts
    }
}
