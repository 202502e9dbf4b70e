//! Matrix Market files, in coordinate or array form.

use super::common::*;

pub fn is_marked(text: &Text) -> bool {
    let start = text.body.trim_start();
    start.starts_with('%') && begins(start.trim_start_matches(['%', ' ']), "matrixmarket")
}

pub fn parse(text: &Text, source: &Source, ties: Ties, _: &mut Notes) -> Parsed<Draft> {
    let mut lines = text.lines().map(trim).filter(|line| !line.is_empty());
    let first = lines.next().unwrap_or(text.body);
    let banner = first.trim_start_matches('%').to_lowercase();
    let [
        "matrixmarket",
        "matrix",
        form @ ("coordinate" | "array"),
        field @ ("real" | "double" | "integer" | "unsigned-integer" | "pattern"),
        symmetry @ ("general" | "symmetric" | "skew-symmetric"),
    ] = banner.split_whitespace().collect::<Vec<_>>()[..]
    else {
        let usual = "`%%MatrixMarket matrix coordinate|array real|integer|pattern general|symmetric`";
        return Err(expected(usual, first)).at(first);
    };
    // In a skew matrix each entry stands for its mirror image too, with the other sign.
    let (is_array, is_half, is_skew) = (form == "array", symmetry != "general", symmetry == "skew-symmetric");
    // The first row that an array lists in a column.
    let top = |column: u64| if is_half { column + u64::from(is_skew) } else { 1 };

    let mut lines = lines.filter(|line| !line.starts_with('%'));
    let sizes = lines.next().unwrap_or(&first[..0]);
    let numbers: Option<Vec<u64>> = sizes.split_whitespace().take(4).map(cells::whole).collect();
    let (rows, columns, entries) = match (numbers.as_deref(), is_array) {
        (Some(&[rows, columns, entries]), false) => (rows, columns, Some(entries)),
        (Some(&[rows, columns]), true) => (rows, columns, None),
        _ => return Err(expected("the numbers of rows, columns and entries", sizes)).at(sizes),
    };
    let has_modes = rows != columns || source.two_mode == Some(true);
    if has_modes && is_half {
        return Err("a symmetric matrix must be square, and cannot be read as two modes").at(sizes);
    }
    let offset = if has_modes { rows } else { 0 };
    let nodes = limits::nodes(offset.saturating_add(columns), text.body.len()).at(sizes)?;
    let draft = Draft { directed: (symmetry == "symmetric").then_some(false), ..Draft::new(nodes, ties) };
    let mut draft = draft.with_modes(has_modes.then_some(rows as u32), source);
    draft.ties.is_full_matrix = true;

    let entries = entries.unwrap_or_else(|| (1..=columns).map(|c| (rows + 1).saturating_sub(top(c))).sum());
    let mut places = (1..=columns).flat_map(|column| (top(column)..=rows).map(move |row| (row, column)));
    for found in 0..entries {
        let cut_short =
            || format!("{entries} entries are declared, but {found} follow: the file is cut short");
        let line = lines.next().ok_or_else(cut_short).at(sizes)?;
        let mut words = line.split_whitespace();
        let mut index = || words.next().and_then(cells::whole);
        let place = if is_array { places.next() } else { index().zip(index()) };
        let value = words.next().map_or((field == "pattern").then_some(1.0), number_or_na);
        let (Some((row, column)), Some(value), None) = (place, value, words.next()) else {
            return Err(expected("one entry of the matrix", line)).at(line);
        };
        if !(1..=rows).contains(&row) || !(1..=columns).contains(&column) {
            return Err(format!("entry {row} {column} is outside the {rows} rows and {columns} columns"))
                .at(line);
        }
        let value = if source.ignores_weights() && !is_array { 1.0 } else { value };
        if value != 0.0 || !is_array {
            draft.add_numbered(draft.link(), [row, offset + column], value).at(line)?;
            if is_skew {
                draft.add_numbered(Link::Arc, [column, row], -value).at(line)?;
            }
        }
    }
    match lines.next() {
        Some(line) => Err(format!("there are more than the {entries} entries declared")).at(line),
        None => Ok(draft),
    }
}
