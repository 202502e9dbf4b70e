//! The cells of a mixing matrix that a call selects, as in `nodemix` and the `blocks` constraint.

use super::attribute::Factor;
use super::call::Arguments;
use crate::error::{Result, refuse};
use crate::graph::{Kind, MISSING};
use crate::terms::language::{Type, Value};
use crate::terms::side::{A, B};

/// The most cells that are listed before some are selected: a thousand levels each way.
const MOST_CELLS: usize = 1 << 20;

pub(crate) struct Mixing {
    /// For each node, its row or column, or [`MISSING`]. In a two-mode network each mode has its own.
    pub codes: Vec<u32>,
    /// For each node, its column, if the columns are another attribute than the rows.
    column_codes: Option<Vec<u32>>,
    rows: usize,
    /// Column by column, the index of each cell's statistic, or [`MISSING`].
    cells: Vec<u32>,
    pub names: Vec<String>,
    /// The rows' attribute.
    pub attribute: String,
}

impl Mixing {
    /// The index of the statistic that counts this tie, or [`MISSING`].
    #[inline]
    pub fn cell(&self, from: u32, to: u32) -> u32 {
        let row = self.codes[from as usize];
        let column = self.column_codes.as_ref().unwrap_or(&self.codes)[to as usize];
        let is_known = row != MISSING && column != MISSING;
        if is_known { self.cells[column as usize * self.rows + row as usize] } else { MISSING }
    }
}

impl Arguments<'_> {
    /// From the arguments `attr`, `levels` or `b1levels` and `b2levels`, and `levels2`.
    pub fn mixing(&self) -> Result<Mixing> {
        let kind = self.network.kind;
        let keys = if kind.first_mode().is_some() { ["b1levels", "b2levels"] } else { ["levels"; 2] };
        let (rows, columns) =
            (self.over(A).levelled_by("attr", keys[0])?, self.over(B).levelled_by("attr", keys[1])?);
        let mixing =
            self.cells(&rows, &columns, kind == Kind::Undirected, |row, column| format!("{row}.{column}"))?;
        let codes = rows.codes.into_iter().zip(columns.codes).map(|(row, column)| row.min(column)).collect();
        Ok(Mixing { codes, column_codes: None, ..mixing })
    }

    /// The cells that `levels2` selects, counted down the columns; of a symmetric matrix, in its upper triangle.
    pub fn cells(
        &self,
        rows: &Factor,
        columns: &Factor,
        symmetric: bool,
        name: impl Fn(&str, &str) -> String,
    ) -> Result<Mixing> {
        let (height, width) = (rows.levels.len(), columns.levels.len());
        if height * width > MOST_CELLS {
            refuse!("`{}` has {height} levels, which is too many; is the column numeric?", rows.name);
        }
        let listed: Vec<usize> =
            (0..height * width).filter(|cell| !symmetric || cell % height <= cell / height).collect();
        let own_name = |&cell: &usize| name(&rows.levels[cell % height], &columns.levels[cell / height]);
        let all = Factor::of_levels(Value::of_texts(listed.iter().map(own_name)));
        let selection = self.selection(self.expression("levels2")?, &all)?;
        let (count, is_full) = (height * width, selection.len() == height * width);
        // The statistics' names, and for each listed cell its statistic.
        let Factor { levels: names, codes, .. } = match selection.rows {
            rows if rows.is_none_or(|rows| rows == height) && is_full && selection.is_text() => {
                pooled(&selection.at(listed.iter().copied()), &all)
            }
            Some(rows) if rows == height && is_full && selection.is_logical() => {
                let truths = listed.iter().map(|&cell| f64::from(selection.cells[cell] == 1.0));
                all.picked(&Value::new(Type::Logical, truths))?
            }
            Some(rows) if selection.len() == 2 * rows && !selection.is_logical() => {
                let index = |(&row, &column): (&f64, &f64)| {
                    let is_inside =
                        (1.0..=height as f64).contains(&row) && (1.0..=width as f64).contains(&column);
                    let cell = is_inside.then(|| (column as usize - 1) * height + row as usize - 1);
                    match cell.map(|cell| listed.binary_search(&cell)) {
                        Some(Ok(index)) => Ok(index),
                        _ => refuse!("`levels2`: there is no cell in row {row} and column {column}"),
                    }
                };
                let (rows, columns) = selection.numbers()?.split_at(rows);
                all.keeping(&rows.iter().zip(columns).map(index).collect::<Result<Vec<_>>>()?)
            }
            Some(_) => refuse!(
                "`levels2` must have {height} rows and {width} columns of TRUE and FALSE, or of names"
            ),
            None if selection.is_text() || selection.as_is => refuse!(
                "`levels2` selects cells by their positions, or names a group for each of the {count}, column by column"
            ),
            // With no cell as its base, statnet falls back on the default.
            None if self.numbers("base").is_ok_and(|base| base == [0.0]) => all.picked(&selection)?,
            None => self.kept("levels2", &all)?,
        };
        let mut cells = vec![MISSING; count];
        for (cell, code) in listed.into_iter().zip(codes) {
            cells[cell] = code;
            if symmetric {
                cells[cell % height * height + cell / height] = code;
            }
        }
        let (codes, column_codes) = (rows.codes.clone(), Some(columns.codes.clone()));
        Ok(Mixing { codes, column_codes, rows: height, cells, names, attribute: rows.name.clone() })
    }
}

/// Cells with the same label are one group. Those with an empty label follow, each alone; NA leaves a cell out.
fn pooled(labels: &Value, cells: &Factor) -> Factor {
    let is_alone: Vec<bool> =
        labels.texts().map(|label| label.is_some_and(|label| label.is_empty())).collect();
    let grouped = labels.at((0..labels.len()).map(|cell| if is_alone[cell] { usize::MAX } else { cell }));
    let (groups, codes) = Value::joined(&[grouped]).categories();
    let mut pooled = Factor { codes, ..Factor::of_levels(groups) };
    for cell in (0..labels.len()).filter(|&cell| is_alone[cell]) {
        pooled.codes[cell] = pooled.levels.len() as u32;
        pooled.levels.push(cells.levels[cell].clone());
    }
    pooled
}
