//! What a node attribute can stand for, judged from its values alone.

use crate::graph::{Column, Typing};
use crate::model::Model;

/// Up to this many whole numbers may be either grades or codes.
const MOST_GRADES: usize = 12;

/// The last word of the name of a column that only tells the nodes apart. Others with no value twice may be ranks.
const IDS: [&str; 8] = ["", "id", "ids", "index", "label", "name", "names", "node"];

/// A column may have several roles, or none, as names have.
#[derive(Clone, Copy, Default)]
pub(super) struct Roles {
    pub binary: bool,
    pub category: bool,
    pub quantity: bool,
}

impl Roles {
    pub fn of(column: &Column) -> Self {
        let (known, distinct) = (column.cells().flatten().count(), column.distinct().len());
        let numbers = column.numbers().ok().filter(|_| column.typing() != Typing::Factor);
        let numbers: Vec<f64> = numbers.into_iter().flatten().filter(|number| !number.is_nan()).collect();
        let is_whole = numbers.iter().all(|number| number.fract() == 0.0);
        let least = numbers.iter().copied().fold(f64::MAX, f64::min);
        let greatest = numbers.iter().copied().fold(f64::MIN, f64::max);
        // Codes run from 0 or 1 with no gap.
        let is_coded = is_whole && [0.0, 1.0].contains(&least) && greatest - least + 1.0 == distinct as f64;
        let may_be_category = numbers.is_empty() || is_coded || distinct <= MOST_GRADES;
        let has_groups = (2..=known / 2).contains(&distinct);
        let name = column.name.to_lowercase();
        let is_id =
            distinct == known && name.rsplit(['_', '.', ' ']).next().is_some_and(|word| IDS.contains(&word));
        let may_be_quantity = !numbers.is_empty() && distinct > 2 && !is_id;
        Self {
            binary: distinct > 1 && column.binary().is_ok(),
            category: may_be_category && has_groups,
            quantity: may_be_quantity && (!is_coded || !has_groups || distinct <= MOST_GRADES),
        }
    }
}

/// The network's columns that can be read without a guess, those that the model uses first.
pub(super) fn columns(model: &Model) -> Vec<&Column> {
    let uses = &model.statistics.usage.columns;
    let mut columns: Vec<&Column> = model.network().columns.iter().map(|column| &**column).collect();
    columns.retain(|column| column.require_settled().is_ok());
    columns.sort_by_key(|column| uses.iter().position(|used| *used == column.name).unwrap_or(usize::MAX));
    columns
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_tell_codes_from_quantities_and_names() {
        let roles = |cell: fn(u32) -> String| {
            let roles = Roles::of(&Column::new("x", (0..100).map(|node| Some(cell(node)))));
            [roles.binary, roles.category, roles.quantity]
        };
        assert_eq!(roles(|node| (node % 2).to_string()), [true, true, false]);
        assert_eq!(roles(|node| (7 + node % 6).to_string()), [false, true, true]);
        assert_eq!(roles(|node| (node % 40).to_string()), [false, true, false]);
        assert_eq!(roles(|node| (18 + node % 40).to_string()), [false, false, true]);
        assert_eq!(roles(|node| format!("team {}", node % 5)), [false, true, false]);
        assert_eq!(roles(|node| format!("name {node}")), [false; 3]);
        assert_eq!(roles(|node| node.to_string()), [false, false, true]);
        assert!(!Roles::of(&Column::new("node_ID", (0..100).map(|node| Some(node.to_string())))).quantity);
    }
}
