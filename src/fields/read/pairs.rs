//! A list of pairs of columns, by name or else by number from 1.

use hashbrown::{HashMap, HashSet};

use super::grid::filled;
use crate::error::Result;
use crate::read::cells::{self, Cells, is_word};
use crate::read::sheet::Sheet;
use crate::read::text::{Text, excerpt};
use crate::words::{counted, suggestion};

pub(super) fn parse(text: &Text, names: &[String], notices: &mut Vec<String>) -> Result<Vec<[usize; 2]>> {
    text.require_content()?;
    let sheet = Sheet::new(text)?;
    sheet.note_titles(notices);
    let indices: HashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
    let is_name = |cell: &str| indices.contains_key(cell);
    let (mut rows, mut cells) = (sheet.rows, Cells::new());
    let has_header = filled(&sheet.sample[0]).iter().all(|cell| is_word(cell) && !is_name(cell));
    if has_header {
        rows.next(&mut cells)?;
        notices.push(format!("{}: line {} is a header", text.name, rows.lines.number));
    }
    // One way for the whole list, because a column may be named `0`.
    let by_name = sheet.sample[has_header.into()..].iter().flatten().any(|cell| is_name(cell));

    let (mut pairs, mut seen, mut repeats) = (vec![], HashSet::new(), 0);
    while rows.next(&mut cells)? {
        let [first, second] = filled(&cells) else {
            let found = counted(filled(&cells).len(), "value");
            return Err(rows.fault(format!("{found}, but a pair is two columns' names and nothing else")));
        };
        let index = |cell: &str| {
            let numbered = cells::whole(cell).and_then(|number| (number as usize).checked_sub(1));
            let index = if by_name {
                indices.get(cell).copied()
            } else {
                numbered.filter(|&index| index < names.len())
            };
            index.ok_or_else(|| {
                let hint = match is_word(cell) {
                    true => suggestion(cell, names.iter().map(String::as_str)),
                    false => format!("; give names throughout, or numbers from 1 to {}", names.len()),
                };
                rows.fault(format!("the samples have no column {}{hint}", excerpt(cell)))
            })
        };
        let [i, j] = [index(first)?, index(second)?];
        if i == j {
            return Err(rows.fault(format!("{} cannot be coupled to itself", excerpt(first))));
        } else if seen.insert([i.min(j), i.max(j)]) {
            pairs.push([i, j]);
        } else {
            repeats += 1;
        }
    }
    if pairs.is_empty() {
        return Err(rows.fault("there are no pairs of the samples' columns"));
    }
    if repeats > 0 {
        notices.push(format!("{}: dropped {}", text.name, counted(repeats, "repeated pair")));
    }
    Ok(pairs)
}
