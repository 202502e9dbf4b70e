//! Node tables: a header of names, then one row for each node.

use std::path::Path;

use hashbrown::{HashMap, HashSet};

use super::cells::{self, Cells, Separator, is_word, trim};
use super::headings::{ID_NAMES, LABEL_NAMES, is_among};
use super::sheet::{self, Sheet};
use super::{spelling, titles};
use crate::error::{Error, Result};
use crate::graph::{Column, Network};
use crate::read::doubt::{Flag, Notes};
use crate::read::text::{Text, begins, excerpt};
use crate::read::{Source, limits};
use crate::words::counted;

pub struct Table {
    pub name: String,
    pub bytes: usize,
    /// Cells as written, none of them missing yet: a node may be called `NA`. The column of row names
    /// that R and pandas write has an empty name.
    pub columns: Vec<Column>,
    /// The line of each row.
    pub lines: Vec<usize>,
    /// The first row below the table's only empty line, where notes may begin.
    pub foot: Option<usize>,
    pub decimal_commas: bool,
}

impl Table {
    /// `network` shows whether the first row is a node's.
    pub fn parse(text: &Text, network: Option<&Network>, source: &Source, notes: &mut Notes) -> Result<Self> {
        text.require_content()?;
        let top = sheet::first_lines(text);
        if top.first().is_some_and(|line| begins(trim(line), "*vertices")) {
            return Self::from_partition(text);
        }
        // R quotes the names of both columns and rows.
        let is_from_r = top.len() > 1
            && top[0].starts_with('"')
            && top[1..].iter().zip(1..).all(|(line, row)| line.starts_with(&format!("\"{row}\"")));
        let separator = if is_from_r { sheet::separator(&top) } else { separator(&top) };
        let sheet = Sheet::with_layout(text, separator, !is_from_r)?;
        let (mut rows, mut names) = (sheet.rows.clone(), Cells::new());
        sheet.note_titles(&mut notes.notices);
        rows.next(&mut names)?;
        if !names.iter().any(|name| is_word(name)) {
            // numpy writes its header as a comment.
            let found = excerpt(&names.join(" "));
            let what = format!("expected a header with the columns' names, found {found}; add one");
            names = sheet.commented_header().ok_or_else(|| rows.fault(what))?;
            rows = sheet.rows.clone();
        } else if !is_from_r
            && let Some(other) =
                other_header(&sheet, network, source, notes).map_err(|what| rows.fault(what))?
        {
            (names, rows) = (other, sheet.rows.clone());
        }
        // R's write.table gives the row names no heading.
        let body = &sheet.sample[1..];
        let has_extra = |row: &Cells| row.len() == names.len() + 1;
        if body.iter().all(has_extra) && body.iter().any(|row| !row[names.len()].is_empty()) {
            // An unquoted decimal comma, or a space in a name, adds a cell too.
            let is_deliberate = separator == Separator::Mark('\t')
                || top.last().is_some_and(|line| line.starts_with('"'))
                || (separator == Separator::Spaces
                    && !names[0].eq_ignore_ascii_case("id")
                    && body[0][0] == "1");
            if !is_deliberate || body.iter().map(|row| &row[0]).collect::<HashSet<_>>().len() < body.len() {
                return Err(rows.fault("the header has one name fewer than the rows have cells"));
            }
            names.insert(0, "".into());
        }
        let mut seen = HashSet::new();
        if let Some(name) = names.iter().find(|name| !name.is_empty() && !seen.insert(*name)) {
            return Err(rows.fault(format!("two columns are named {}", excerpt(name))));
        }
        // Below the header `#tag` may be a node, but a header behind `#` is not.
        if rows.lines.number == sheet.rows.lines.number {
            rows.skip_comments();
        }
        rows.keeps_hashes = true;
        let (mut grid, mut lines, mut cells) = (Vec::new(), Vec::new(), Cells::new());
        let mut gaps = Vec::new();
        while let (line, true) = (rows.lines.clone().next(), rows.next(&mut cells)?) {
            gaps.extend(line.is_some_and(|line| !sheet::has_content(line)).then_some(lines.len()));
            let is_long = cells.iter().skip(names.len()).any(|cell| !cell.is_empty());
            // Where spaces separate, there is no telling which cell was left out.
            if is_long || (cells.len() < names.len() && rows.separator == Separator::Spaces) {
                return Err(rows.fault(format!(
                    "expected {} as in the header, found {}; quote a cell that holds the separator, and \
                     write NA for a missing one",
                    counted(names.len(), "cell"),
                    cells.len()
                )));
            }
            lines.push(rows.lines.number);
            limits::cells(lines.len(), names.len(), text.body.len()).map_err(|what| rows.fault(what))?;
            grid.push(cells.clone());
        }
        if lines.is_empty() {
            return Err(rows.fault("no rows follow the header"));
        }
        let short = grid.iter().filter(|cells| cells.len() < names.len()).count();
        if short > 0 {
            let rows = counted(short, "row");
            notes.push(format!("{}: {rows} ended early, and the cells left out are missing", text.name));
        }
        let column = |(index, name): (usize, &str)| {
            let name = if cells::keyword(name) == "unnamed0" { "" } else { name };
            Column::new(name, grid.iter().map(|cells| Some(cells.get(index).map_or("", AsRef::as_ref))))
        };
        let mut columns: Vec<Column> = names.iter().map(AsRef::as_ref).enumerate().map(column).collect();
        columns.retain(|column| !column.name.is_empty() || column.distinct() != [""]);
        let decimal_commas = rows.separator == Separator::Mark(';');
        let foot = gaps.pop().filter(|&row| row > 0 && gaps.iter().all(|&row| row == 0));
        Ok(Self { name: text.name.into(), bytes: text.body.len(), columns, lines, foot, decimal_commas })
    }

    /// A Pajek partition or vector (`.clu`, `.vec`): one column, named after the file.
    fn from_partition(text: &Text) -> Result<Self> {
        let rows = text.lines().map(trim).zip(1..);
        let rows = rows.filter(|(line, _)| !line.is_empty() && !line.starts_with(['%', '#'])).skip(1);
        if let Some((line, number)) = rows.clone().find(|(line, _)| is_word(line)) {
            let what = format!("expected one value of a partition or vector, found {}", excerpt(line));
            return Err(text.fault(number, what));
        }
        let (values, lines): (Vec<_>, Vec<_>) =
            rows.map(|(line, number)| (Some(cells::partition_value(line)), number)).unzip();
        if lines.is_empty() {
            return Err(text.fault(1, "no values follow *Vertices"));
        }
        let name = Path::new(text.name).file_stem().unwrap_or_default().to_string_lossy();
        let columns = vec![Column::new(&name, values)];
        let (name, bytes) = (text.name.into(), text.body.len());
        Ok(Self { name, bytes, columns, lines, foot: None, decimal_commas: false })
    }

    pub fn rows(&self) -> usize {
        self.lines.len()
    }

    pub fn fault(&self, row: usize, what: impl std::fmt::Display) -> Error {
        Error::at_line(&self.name, self.lines[row], what)
    }
}

/// The columns' names, if the first row holds a node and not them: those in a comment, or else `V1`, `V2` and so on.
fn other_header<'a>(
    sheet: &Sheet<'a>,
    network: Option<&Network>,
    source: &Source,
    notes: &mut Notes,
) -> Result<Option<Cells<'a>>, String> {
    let (first, body) = (&sheet.sample[0], &sheet.sample[1..]);
    let column = |index: usize| {
        body.iter().filter_map(move |row| row.get(index)).filter(|cell| !Column::spells_missing(cell))
    };
    let is_chosen = |name: &str| source.id_column.as_ref().is_some_and(|id| name.eq_ignore_ascii_case(id));
    let heads_numbers = |index: usize| {
        is_word(&first[index]) && column(index).count() > 0 && column(index).all(|cell| !is_word(cell))
    };
    let is_id_name = |name: &str| is_among(name, ID_NAMES) || is_among(name, LABEL_NAMES);
    let is_header = first[0].is_empty() || first.iter().any(|name| is_chosen(name) || is_id_name(name));
    if body.is_empty() || is_header || (0..first.len()).any(heads_numbers) {
        return Ok(None);
    }
    let is_node = |cell: &str| {
        network.is_some_and(|network| (0..network.nodes).any(|node| network.label(node) == cell))
    };
    let comes_again = |index: usize| column(index).any(|cell| *cell == first[index]);
    let is_coded_alike = first[0].contains(char::is_numeric)
        && column(0).all(|cell| spelling::pattern(cell) == spelling::pattern(&first[0]));
    // Each of these may be chance, as a column `male` may hold `male`; two of them are not.
    let signs = usize::from(is_coded_alike && first.len() > 1)
        + (0..first.len()).filter(|&index| comes_again(index)).count();
    let is_row =
        signs > 1 || (first.len() > 1 && (is_node(&first[0]) || (is_coded_alike && !is_word(&first[0]))));
    let is_marked = |mark| sheet.comments.last().is_some_and(|line| line.contains(mark));
    if let Some(names) = sheet.commented_header().filter(|names| names.iter().all(|name| is_word(name)))
        && (is_row
            || signs > 0
            || names.iter().any(|name| is_id_name(name))
            || matches!(sheet.rows.separator, Separator::Mark(mark) if is_marked(mark)))
    {
        return Ok(Some(names));
    }
    if is_row {
        notes.push(format!("{} has no header, so its columns are V1, V2 and so on", sheet.rows.text.name));
        return Ok(Some((1..=first.len()).map(|number| format!("V{number}").into()).collect()));
    }
    let cause = format!("the first row, {}, may not be a header", excerpt(&first.join(" ")));
    if signs == 0 {
        return Ok(None);
    }
    if source.joins_by_order() || first.len() == 1 {
        return Err(format!("{cause}: head the columns with names that are not among their values"));
    }
    Err(notes.ask(&cause, [(Flag::IdColumn(first[0].to_string()), "it is one")]) + "; or add a header")
}

/// Where tables with the same rows have different columns of one name, as a binary and a categorical
/// `gender`, each column takes its table's number: `gender.1` and `gender.2`.
pub fn tell_apart(tables: &mut [Table], notes: &mut Notes) {
    let mut first = HashMap::new();
    let mut clashing = HashSet::new();
    for (number, table) in tables.iter().enumerate() {
        for column in table.columns.iter().filter(|column| !column.name.is_empty()) {
            let name = column.name.to_lowercase();
            let &mut (owner, earlier) = first.entry((name.clone(), table.rows())).or_insert((number, column));
            if owner != number && !column.cells().eq(earlier.cells()) {
                clashing.insert(name);
            }
        }
    }
    drop(first);
    for (table, number) in tables.iter_mut().zip(1..) {
        for column in table.columns.iter_mut().filter(|column| clashing.contains(&column.name.to_lowercase()))
        {
            column.name += &format!(".{number}");
            notes.push(format!(
                "{}: another table has a different column of the same name, so this one is `{}`",
                table.name, column.name
            ));
        }
    }
}

/// A table may have a single column, whose cells hold spaces (`New York`) or commas (`0,5`, `3,5,8`).
fn separator(lines: &[&str]) -> Separator {
    let usual = sheet::separator(lines);
    let [header, _, ..] = lines else { return usual };
    let width = |line| cells::of(line, usual).len();
    let is_one_name = width(header) == 1 && !begins(header, "sep=") && !header.contains([',', ';', '\t']);
    let has_numbers =
        |lines: &[&str]| lines.iter().any(|line| line.split_whitespace().any(|word| !is_word(word)));
    let is_below_a_title = (1..lines.len().min(titles::MOST_LINES + 1)).any(|line| {
        let cells = cells::of(lines[line], usual);
        cells.len() > 1
            && cells.iter().all(|cell| is_word(cell) || cell.is_empty())
            && (usual != Separator::Spaces || has_numbers(&lines[line + 1..]))
            && (line == 1 || (lines.len() > line + 2 && lines[line..].iter().all(|row| width(row) > 1)))
    });
    let has_one_cell = lines[1..].iter().all(|line| width(line) == 1);
    if (is_one_name && !is_below_a_title) || has_one_cell { Separator::NONE } else { usual }
}
