//! One pass over the cells of a matrix. Arrays of two go by side: rows, then columns.

use std::ops::Range;

use super::frame::Frame;
use crate::error::Result;
use crate::graph::Column;
use crate::read::cells::{self, Cells};
use crate::read::doubt::typed;
use crate::read::limits;
use crate::read::sheet::Rows;
use crate::read::tables::spelling;
use crate::read::text::excerpt;
use crate::read::ties::{Link, Ties, UNOBSERVED};
use crate::words::counted;

/// A cell without a value.
#[derive(Clone, Copy, PartialEq)]
pub enum Gap {
    /// Empty, or a dash or a dot.
    Blank,
    /// `NA` or the like.
    Missing,
}

pub struct Plan {
    /// The rows and the columns that are nodes.
    pub sides: [Range<u32>; 2],
    /// For each kind of [`Gap`], whether it is an unobserved dyad and not an absent tie.
    pub unobserved: [bool; 2],
    /// The half that only mirrors the other: 0 above the diagonal, 1 below it.
    pub empty_half: Option<usize>,
}

/// The sum of a row's or a column's values, and how many are not 0.
#[derive(Clone, Copy, Default)]
pub struct Sum(f64, u32);

#[derive(Default)]
pub struct Scan {
    pub ties: Ties,
    /// Empty for a side that has none.
    pub labels: [Vec<String>; 2],
    pub sums: [Vec<Sum>; 2],
    /// For each side, the values of its first and of its last line.
    borders: [[Vec<f64>; 2]; 2],
    /// These counts leave out the diagonal.
    pub zeros: usize,
    pub values: usize,
    /// For each kind of [`Gap`], how many are above the diagonal and how many below it.
    pub gaps: [[usize; 2]; 2],
    pub last_line: usize,
}

impl Scan {
    pub fn new(mut rows: Rows, frame: &Frame, plan: &Plan, ties: Ties) -> Result<Self> {
        let columns = plan.sides[1].start as usize..plan.sides[1].end as usize;
        let mut scan = Self { ties, ..Self::default() };
        scan.labels[1] = frame
            .header
            .iter()
            .flat_map(|header| &header[columns.clone()])
            .map(|label| label.to_string())
            .collect();
        scan.sums[1] = vec![Sum::default(); columns.len()];
        let start = frame.margin + usize::from(frame.has_row_labels);
        let (mut cells, mut values) = (Cells::new(), Vec::new());
        let (mut first_tick, mut has_numbers) = (None, false);
        for index in 0..plan.sides[0].end {
            if !rows.next(&mut cells)? {
                break;
            }
            let is_long = cells.iter().skip(start + frame.columns).any(|cell| !cell.is_empty());
            if cells.len() < start + frame.columns || is_long {
                let found = cells.len().saturating_sub(start);
                return Err(rows.fault(format!(
                    "expected {} of a matrix, found {found}",
                    counted(frame.columns, "value")
                )));
            }
            let Some(row) = index.checked_sub(plan.sides[0].start) else { continue };
            let mut sum = Sum::default();
            values.clear();
            values.resize(columns.len(), 0.0);
            for (cell, column) in frame.values(&cells)[columns.clone()].iter().zip(0u32..) {
                let counts = usize::from(column != row);
                let number = if cell == "0" { Some(0.0) } else { cells::weight(cell) };
                let weight = match number {
                    Some(number) => number,
                    None if scan.ties.codes.has_word(cell) => UNOBSERVED,
                    None if Column::spells_missing(cell) => {
                        let gap = if matches!(cell.as_ref(), "" | "-" | "—" | ".") {
                            Gap::Blank
                        } else {
                            Gap::Missing
                        };
                        scan.gaps[gap as usize][usize::from(column < row)] += counts;
                        if !plan.unobserved[gap as usize]
                            || plan.empty_half == Some(usize::from(column < row))
                        {
                            continue;
                        }
                        UNOBSERVED
                    }
                    None => {
                        let fault = || {
                            rows.fault(format!("expected a number, found {0}; if it stands for no answer, give --missing {1}", excerpt(cell), typed(cell)))
                        };
                        let is_tie = cells::truth(cell).ok_or_else(fault)?;
                        if first_tick.is_none() && column != row {
                            first_tick = Some(fault());
                        }
                        is_tie.into()
                    }
                };
                if weight == 0.0 {
                    scan.zeros += counts;
                    continue;
                }
                if !weight.is_nan() && !scan.ties.codes.has_number(weight) {
                    has_numbers |= number.is_some() && column != row;
                    scan.values += counts;
                    values[column as usize] = weight;
                    for sum in [&mut sum, &mut scan.sums[1][column as usize]] {
                        *sum = Sum(sum.0 + weight, sum.1 + 1);
                    }
                }
                scan.ties.add_cell(Link::Arc, [row, column], weight).map_err(|what| rows.fault(what))?;
            }
            scan.add_row(sum, &values);
            scan.labels[0].extend(frame.has_row_labels.then(|| cells[frame.margin].to_string()));
            limits::nodes(u64::from(row) + frame.columns as u64, rows.text.body.len())
                .map_err(|what| rows.fault(what))?;
        }
        scan.last_line = rows.lines.number;
        // Among numbers an x is no tick, unless the numbers are the totals of the ticks.
        let has_totals =
            scan.labels.iter().any(|labels| labels.last().is_some_and(|label| spelling::may_be_total(label)));
        first_tick.filter(|_| has_numbers && !has_totals).map_or(Ok(scan), Err)
    }

    fn add_row(&mut self, sum: Sum, values: &[f64]) {
        let [[first_row, last_row], [first_column, last_column]] = &mut self.borders;
        if self.sums[0].is_empty() {
            first_row.extend(values);
        }
        values.clone_into(last_row);
        first_column.extend(values.first());
        last_column.extend(values.last());
        self.sums[0].push(sum);
    }

    /// Whether a side's first or last line holds the sum, or the count, of the other lines' values.
    pub fn holds_totals(&self, side: usize, is_last: bool, is_named: bool) -> bool {
        let border = &self.borders[side][usize::from(is_last)];
        let others = border
            .iter()
            .zip(&self.sums[1 - side])
            .map(|(&total, sum)| (total, Sum(sum.0 - total, sum.1 - u32::from(total != 0.0))));
        // The corner where two lines of totals meet is often empty.
        let inner: Vec<(f64, Sum)> = others
            .enumerate()
            .filter(|&(index, (total, _))| total != 0.0 || index + 1 < border.len())
            .map(|(_, line)| line)
            .collect();
        let are_sums = inner.iter().all(|(total, sum)| (total - sum.0).abs() <= 1e-6 * total.abs());
        let are_counts =
            inner.iter().take(border.len().saturating_sub(1)).all(|(total, sum)| *total == f64::from(sum.1));
        // Without a name, the sums must be of enough values not to come about by chance.
        let true_sums = inner.iter().filter(|(_, sum)| sum.1 > 1).count();
        if is_named {
            (are_sums || are_counts) && inner.iter().any(|(total, _)| *total != 0.0)
        } else {
            are_sums && true_sums > 2
        }
    }

    /// Whether a side's first or last line has values that the others' means leave far behind, or fractions.
    pub fn stands_out(&self, side: usize, is_last: bool) -> bool {
        let border = &self.borders[side][usize::from(is_last)];
        let Some(own) = (if is_last { self.sums[side].last() } else { self.sums[side].first() }) else {
            return false;
        };
        let all = self.sums[side]
            .iter()
            .fold(Sum::default(), |all, sum| Sum(all.0 + sum.0, all.1.saturating_add(sum.1)));
        let (total, count) = (all.0 - own.0, f64::from(all.1 - own.1));
        own.0 / f64::from(own.1) > 1.2 * total / count
            || (total.fract() == 0.0 && border.iter().any(|value| value.fract() != 0.0))
            || 10 * own.1 as usize >= 8 * border.len()
    }

    /// The half of a square matrix that has no value at all, if the other has some.
    pub fn empty_half(&self) -> Option<usize> {
        let size = self.sums[0].len();
        let is_empty =
            |half: usize| self.gaps[0][half] + self.gaps[1][half] == size * size.saturating_sub(1) / 2;
        (size > 3 && size == self.sums[1].len() && is_empty(0) != is_empty(1))
            .then(|| usize::from(is_empty(1)))
    }
}
