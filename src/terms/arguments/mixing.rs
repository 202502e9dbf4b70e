//! The cells of a mixing matrix that a call selects, as in `nodemix` and the `blocks` constraint.

use super::attribute::Factor;
use super::call::Arguments;
use crate::error::{Result, refuse};
use crate::graph::{Kind, MISSING};
use crate::terms::language::{Value, collated};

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
    /// The index of the statistic that counts this tie, if one does.
    #[inline]
    pub fn cell(&self, from: u32, to: u32) -> Option<u32> {
        let row = self.codes[from as usize];
        let column = self.column_codes.as_ref().unwrap_or(&self.codes)[to as usize];
        let cell = (row != MISSING && column != MISSING)
            .then(|| self.cells[column as usize * self.rows + row as usize]);
        cell.filter(|&cell| cell != MISSING)
    }
}

impl Arguments<'_> {
    /// From the arguments `attr`, `levels` or `b1levels` and `b2levels`, and `levels2`.
    pub fn mixing(&self) -> Result<Mixing> {
        let name = |row: &str, column: &str| format!("{row}.{column}");
        let Kind::TwoMode(first) = self.network.kind else {
            let factor = self.levelled_by_name("levels", self.all_nodes())?;
            let mixing = self.cells(&factor, &factor, !self.network.kind.is_directed(), name)?;
            return Ok(Mixing { column_codes: None, ..mixing });
        };
        let rows = self.levelled_by_name("b1levels", 0..first)?;
        let columns = self.levelled_by_name("b2levels", first..self.network.nodes)?;
        let mut mixing = self.cells(&rows, &columns, false, name)?;
        mixing.codes[first as usize..].copy_from_slice(&columns.codes[first as usize..]);
        Ok(Mixing { column_codes: None, ..mixing })
    }

    /// Unlike [`Arguments::levelled`], this leaves `base` to the cells.
    pub fn levelled_by_name(&self, levels: &str, nodes: std::ops::Range<u32>) -> Result<Factor> {
        let factor = self.attribute("attr", nodes)?;
        if !self.has(levels) {
            return Ok(factor);
        }
        Ok(factor.keeping(&self.selected(self.expression(levels)?, &factor)?))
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
        let own_name = |cell: usize| name(&rows.levels[cell % height], &columns.levels[cell / height]);
        let all = Factor::of_levels(Value::of_texts(listed.iter().map(|&cell| own_name(cell))));
        let selection = self.selection(self.expression("levels2")?, &all)?;
        let alone = |cell: usize| (own_name(cell), vec![cell]);
        let groups: Vec<(String, Vec<usize>)> = match selection.rows {
            rows if rows.is_none_or(|rows| rows == height)
                && selection.len() == height * width
                && selection.is_text() =>
            {
                pooled(&selection, &listed, alone)
            }
            Some(count) if count == height && selection.len() == height * width && selection.is_logical() => {
                let truths = selection.numbers()?;
                listed.iter().filter(|&&cell| truths[cell] == 1.0).map(|&cell| alone(cell)).collect()
            }
            Some(count) if selection.len() == 2 * count && !selection.is_logical() => {
                let indices = selection.numbers()?;
                let cell = |(&row, &column): (&f64, &f64)| {
                    let is_inside =
                        (1.0..=height as f64).contains(&row) && (1.0..=width as f64).contains(&column);
                    let cell = is_inside.then(|| (column as usize - 1) * height + row as usize - 1);
                    match cell.filter(|cell| listed.binary_search(cell).is_ok()) {
                        Some(cell) => Ok(alone(cell)),
                        None => refuse!("`levels2`: there is no cell in row {row} and column {column}"),
                    }
                };
                indices[..count].iter().zip(&indices[count..]).map(cell).collect::<Result<_>>()?
            }
            Some(_) => refuse!(
                "`levels2` must have {height} rows and {width} columns of TRUE and FALSE, or of names"
            ),
            None if selection.is_text() || selection.as_is => {
                refuse!(
                    "`levels2` selects cells by their positions, or names a group for each of the {}, column by column",
                    height * width
                )
            }
            None => {
                // With no cell as its base, statnet falls back on the default.
                let is_unset = self.numbers("base").is_ok_and(|base| base == [0.0]);
                let kept = if is_unset { all.picked(&selection)? } else { self.kept("levels2", &all)? };
                kept.into_iter().map(|index| alone(listed[index])).collect()
            }
        };
        let mut cells = vec![MISSING; height * width];
        for ((_, group), index) in groups.iter().zip(0..) {
            for &cell in group {
                cells[cell] = index;
                if symmetric {
                    cells[cell % height * height + cell / height] = index;
                }
            }
        }
        let names = groups.into_iter().map(|(name, _)| name).collect();
        Ok(Mixing {
            codes: rows.codes.clone(),
            column_codes: Some(columns.codes.clone()),
            rows: height,
            cells,
            names,
            attribute: rows.name.clone(),
        })
    }
}

/// Cells with the same label are one group. Those with an empty label follow, each alone; NA leaves a cell out.
fn pooled(
    labels: &Value,
    listed: &[usize],
    alone: impl Fn(usize) -> (String, Vec<usize>),
) -> Vec<(String, Vec<usize>)> {
    let labels = labels.texts();
    let mut labelled: Vec<(&str, usize)> =
        listed.iter().filter_map(|&cell| Some((labels[cell].as_deref()?, cell))).collect();
    labelled.sort_by(|a, b| a.0.is_empty().cmp(&b.0.is_empty()).then_with(|| collated(a.0, b.0)));
    let group = |run: &[(&str, usize)]| match run[0] {
        ("", cell) => alone(cell),
        (label, _) => (label.into(), run.iter().map(|&(_, cell)| cell).collect()),
    };
    labelled.chunk_by(|a, b| a.0 == b.0 && !a.0.is_empty()).map(group).collect()
}
