//! Matrix Market files, in coordinate or array form.

use crate::error::Result;
use crate::read::cells::{self, trim};
use crate::read::draft::Draft;
use crate::read::text::{Text, begins, excerpt};
use crate::read::ties::{Link, Ties, UNOBSERVED};
use crate::read::{Source, limits};

pub fn is_marked(text: &Text) -> bool {
    let start = text.body.trim_start();
    start.starts_with('%') && begins(start.trim_start_matches(['%', ' ']), "matrixmarket")
}

/// What the first line declares.
struct Banner {
    is_array: bool,
    has_values: bool,
    is_symmetric: bool,
    /// Each entry stands for its mirror image too, with the other sign.
    is_skew: bool,
}

impl Banner {
    fn new(line: &str) -> Option<Self> {
        let line = line.trim_start_matches('%').to_lowercase();
        let words: Vec<&str> = line.split_whitespace().collect();
        let [
            "matrixmarket",
            "matrix",
            form @ ("coordinate" | "array"),
            field @ ("real" | "double" | "integer" | "unsigned-integer" | "pattern"),
            symmetry @ ("general" | "symmetric" | "skew-symmetric"),
        ] = words[..]
        else {
            return None;
        };
        Some(Self {
            is_array: form == "array",
            has_values: field != "pattern",
            is_symmetric: symmetry == "symmetric",
            is_skew: symmetry == "skew-symmetric",
        })
    }

    /// The first row that an array lists in this column.
    fn top(&self, column: u64) -> u64 {
        if self.is_symmetric || self.is_skew { column + u64::from(self.is_skew) } else { 1 }
    }
}

pub fn parse(text: &Text, source: &Source, ties: Ties) -> Result<Draft> {
    let mut lines = text.lines().map(trim).zip(1..).filter(|(line, _)| !line.is_empty());
    let (first, number) = lines.next().unwrap_or(("", 1));
    let banner = Banner::new(first).ok_or_else(|| {
        let expected = "%%MatrixMarket matrix coordinate|array real|integer|pattern general|symmetric";
        text.fault(number, format!("expected `{expected}`, found {}", excerpt(first)))
    })?;
    let mut lines = lines.filter(|(line, _)| !line.starts_with('%'));
    let (sizes, sizes_line) = lines.next().unwrap_or(("", number));
    let fault = |what| text.fault(sizes_line, what);
    let numbers: Option<Vec<u64>> = sizes.split_whitespace().take(4).map(cells::whole).collect();
    let (rows, columns, entries) = match (numbers.as_deref(), banner.is_array) {
        (Some(&[rows, columns, entries]), false) => (rows, columns, Some(entries)),
        (Some(&[rows, columns]), true) => (rows, columns, None),
        _ => {
            return Err(fault(format!(
                "expected the numbers of rows, columns and entries, found {}",
                excerpt(sizes)
            )));
        }
    };
    let has_modes = rows != columns || source.two_mode == Some(true);
    if has_modes && (banner.is_symmetric || banner.is_skew) {
        return Err(fault("a symmetric matrix must be square, and cannot be read as two modes".into()));
    }
    let offset = if has_modes { rows } else { 0 };
    let mut draft =
        Draft::new(limits::nodes(offset.saturating_add(columns), text.body.len()).map_err(fault)?, ties);
    draft.directed = banner.is_symmetric.then_some(false);
    draft.ties.is_full_matrix = true;
    if has_modes {
        draft.set_modes(rows as u32, source);
    }
    let link = if has_modes || banner.is_symmetric { Link::Edge } else { Link::Arc };
    let entries = entries
        .unwrap_or_else(|| (1..=columns).map(|column| (rows + 1).saturating_sub(banner.top(column))).sum());
    let mut places =
        (1..=columns).flat_map(|column| (banner.top(column)..=rows).map(move |row| (row, column)));
    let mut found = 0;
    for (line, number) in lines {
        let fault = |what| text.fault(number, what);
        found += 1;
        if found > entries {
            return Err(fault(format!("there are more than the {entries} entries declared")));
        }
        let mut words = line.split_whitespace();
        let mut index = || words.next().and_then(cells::whole);
        let place = if banner.is_array { places.next() } else { index().zip(index()) };
        let value = words.next().map_or((!banner.has_values).then_some(1.0), |word| {
            cells::number(word).or(word.eq_ignore_ascii_case("nan").then_some(UNOBSERVED))
        });
        let (Some((row, column)), Some(value), None) = (place, value, words.next()) else {
            return Err(fault(format!("expected one entry of the matrix, found {}", excerpt(line))));
        };
        if !(1..=rows).contains(&row) || !(1..=columns).contains(&column) {
            return Err(fault(format!(
                "entry {row} {column} is outside the {rows} rows and {columns} columns"
            )));
        }
        let value = if source.ignores_weights() && !banner.is_array { 1.0 } else { value };
        if value != 0.0 || !banner.is_array {
            draft.add_numbered(link, [row, offset + column], value).map_err(fault)?;
            if banner.is_skew {
                draft.add_numbered(link, [column, row], -value).map_err(fault)?;
            }
        }
    }
    if found < entries {
        return Err(fault(format!(
            "{entries} entries are declared, but {found} follow: the file is cut short"
        )));
    }
    Ok(draft)
}
