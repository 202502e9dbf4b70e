//! The cells of a matrix that are not 0. Arrays of two go by side: rows, then columns.

use std::ops::Range;

use super::frame::Frame;
use crate::read::formats::common::*;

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
    pub fn read(rows: &Rows, frame: &Frame, codes: &Codes) -> Parsed<Self> {
        let mut grid = Self { size: [0, frame.columns as u32], ..Self::default() };
        grid.labels[1] = frame.header.iter().flatten().map(|label| label.to_string()).collect();
        let start = frame.margin + usize::from(frame.has_row_labels);
        let (end, mut first_tick, mut has_numbers) = (start + frame.columns, None, false);
        let (mut rows, mut cells) = (rows.clone(), Cells::new());
        while rows.next(&mut cells)? {
            let (row, line) = (grid.size[0], rows.lines.number);
            if cells.len() < end || cells[end..].iter().any(|cell| !cell.is_empty()) {
                let (expected, found) = (counted(frame.columns, "value"), cells.len().saturating_sub(start));
                return Err(format!("expected {expected} of a matrix, found {found}")).at_line(line);
            }
            for (cell, column) in cells[start..end].iter().zip(0..).filter(|(cell, _)| *cell != "0") {
                let value = if codes.has(cell) {
                    UNOBSERVED
                } else if let Some(number) = cells::weight(cell) {
                    has_numbers |= number != 0.0 && column != row;
                    number
                } else if Column::spells_missing(cell) {
                    grid.add_gap(cell, row, column);
                    continue;
                } else {
                    first_tick = first_tick.or_else(|| (column != row).then(|| (line, cell.clone())));
                    cells::truth(cell).map_or_else(|| no_number(cell, line), Ok)?.into()
                };
                grid.values.extend((value != 0.0).then_some(([row, column], value)));
            }
            grid.labels[0].extend(frame.has_row_labels.then(|| cells[frame.margin].to_string()));
            grid.size[0] += 1;
            limits::nodes(u64::from(row) + frame.columns as u64, rows.text.body.len()).at_line(line)?;
        }
        // Among numbers an x is no tick, unless the numbers are the totals of the ticks.
        let has_totals =
            grid.labels.iter().filter_map(|all| all.last()).any(|last| spelling::may_be_total(last));
        match first_tick.filter(|_| has_numbers && !has_totals) {
            Some((line, tick)) => no_number(&tick, line),
            None => Ok(Self { last_line: rows.lines.number, ..grid }),
        }
    }

    fn add_gap(&mut self, cell: &str, row: u32, column: u32) {
        let gap = if matches!(cell, "" | "-" | "—" | ".") { Gap::Blank } else { Gap::Missing };
        match self.gaps.last_mut() {
            Some(last) if (last.0, last.1, last.2.end) == (gap, row, column) => last.2.end += 1,
            _ => self.gaps.push((gap, row, column..column + 1)),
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

fn no_number<T>(cell: &str, line: usize) -> Parsed<T> {
    let cause = expected("a number", cell).what + " (labels belong in the first row and column)";
    Err(ask(&cause, [(Flag::Missing(cell.into()), "it stands for no answer")])).at_line(line)
}
