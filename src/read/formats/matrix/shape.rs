//! Whether the rows and the columns of a matrix are the same nodes, and in which order.

use hashbrown::{HashMap, HashSet};

use super::frame::are_counters;
use crate::graph::Labels;
use crate::read::choice::shown;
use crate::read::doubt::Notes;
use crate::read::draft::Draft;
use crate::read::tables::spelling::bare;
use crate::read::text::excerpt;
use crate::read::ties::Ties;
use crate::read::{Source, cells};

/// The two sides of a matrix. A list of labels is empty if the file has none.
pub struct Shape {
    pub rows: u32,
    pub columns: u32,
    pub row_labels: Vec<String>,
    pub column_labels: Vec<String>,
}

impl Shape {
    pub fn draft(self, source: &Source, mut ties: Ties, notes: &mut Notes) -> Result<Draft, String> {
        let Self { rows, columns, .. } = self;
        if rows == 0 || columns == 0 {
            return Err("the matrix has no values".into());
        }
        let indices: HashMap<String, u32> =
            self.row_labels.iter().map(|label| bare(label)).zip(0..).collect();
        let order: Vec<u32> =
            self.column_labels.iter().filter_map(|label| indices.get(&bare(label)).copied()).collect();
        let are_named = |labels: &[String]| !labels.is_empty() && !are_counters(labels);
        let has_two_sets = order.is_empty() && are_named(&self.row_labels) && are_named(&self.column_labels);
        let have_names = are_named(&self.row_labels) && are_named(&self.column_labels);
        let are_numbers = self.row_labels.iter().all(|label| cells::whole(label).is_some());
        let may_have_modes = are_numbers && source.two_mode == Some(true);
        if rows != columns && have_names && 2 * order.len() > rows.min(columns) as usize && !may_have_modes {
            return Err(self.unmatched());
        }
        if source.two_mode == Some(true) || (has_two_sets && rows != columns) {
            return Ok(self.two_mode(source, ties));
        }
        if rows != columns {
            let other = match rows % columns {
                0 if columns > 3 => {
                    format!("if it is {} matrices, one below the other, keep one of them", rows / columns)
                }
                _ if columns > 4 => {
                    "if they are the same nodes, add or remove what makes the difference".into()
                }
                _ => "if this is an edge list, --format edge-list".into(),
            };
            return Err(format!(
                "the matrix has {rows} rows and {columns} columns: if they are two modes, give --two-mode; {other}"
            ));
        }
        let mismatch = self.row_labels.iter().zip(&self.column_labels).find(|(a, b)| bare(a) != bare(b));
        if mismatch.is_some() && order.iter().collect::<HashSet<_>>().len() == rows as usize {
            notes.push("the columns are in another order than the rows, and were matched by label".into());
            ties.renumber(|[row, column]| [row, order[column as usize]]);
        } else if let Some((row, column)) = mismatch
            && are_named(&self.row_labels)
            && are_named(&self.column_labels)
            && source.two_mode.is_none()
        {
            if 2 * order.len() > rows as usize {
                return Err(format!(
                    "row {} stands where column {} does, and not every column has a row of its name: mend the labels, \
                     or give --one-mode if the rows and the columns are in the same order",
                    excerpt(row),
                    excerpt(column)
                ));
            }
            return Err(format!(
                "row {} stands where column {} does: give --two-mode if rows and columns are \
                 different nodes, or --one-mode if they are the same nodes in the same order",
                excerpt(row),
                excerpt(column)
            ));
        }
        let by_rows =
            are_named(&self.row_labels) || !(are_named(&self.column_labels) || self.row_labels.is_empty());
        let mut names = if by_rows { self.row_labels } else { self.column_labels };
        if !by_rows && are_counters(&names) {
            names.iter_mut().for_each(|name| name.retain(|letter| !matches!(letter, 'V' | 'X')));
        }
        Ok(Draft { labels: Labels::from_names(names), ..Draft::new(rows, ties) })
    }

    /// The refusal of a matrix whose sides have much the same nodes, but not as many.
    fn unmatched(&self) -> String {
        let lacking = |labels: &[String], others: &[String]| {
            let others: HashSet<String> = others.iter().map(|label| bare(label)).collect();
            shown(labels.iter().filter(|label| !others.contains(&bare(label))))
        };
        let cause = if self.rows < self.columns {
            format!(
                "no row is headed {}: add a row of NA for a node that gave no answers, or remove a column that is no node",
                lacking(&self.column_labels, &self.row_labels)
            )
        } else {
            format!(
                "no column is headed {}: add the column, or remove a row that is no node or comes twice",
                lacking(&self.row_labels, &self.column_labels)
            )
        };
        format!(
            "the matrix has {} rows and {} columns for the same nodes, and {cause}",
            self.rows, self.columns
        )
    }

    fn two_mode(self, source: &Source, mut ties: Ties) -> Draft {
        ties.renumber(|[row, column]| [row, self.rows + column]);
        ties.drop_direction();
        let mut draft = Draft::new(self.rows + self.columns, ties);
        draft.set_modes(self.rows, source);
        let numbered = |labels: Vec<String>, numbers: std::ops::RangeInclusive<u32>| {
            if labels.is_empty() { numbers.map(|number| number.to_string()).collect() } else { labels }
        };
        let mut names = numbered(self.row_labels, 1..=self.rows);
        names.extend(numbered(self.column_labels, self.rows + 1..=draft.nodes));
        draft.labels = Labels::from_names(names);
        draft
    }
}
