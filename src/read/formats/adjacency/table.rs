//! The shape of a file in which each row is a node and those whom it names.

use hashbrown::HashSet;

use super::groups::{Group, groups};
use crate::error::Result;
use crate::graph::Column;
use crate::read::Source;
use crate::read::cells::{self, Cells, is_word, trim};
use crate::read::codes;
use crate::read::doubt::Support;
use crate::read::sheet::{self, Rows, Sheet};
use crate::read::tables::headings;
use crate::read::text::Text;

/// So many rows are looked at to tell the shape.
const SAMPLE_ROWS: usize = 5000;
const SAMPLE_CELLS: usize = 200_000;
/// In a roster, at least this share of those who are named have a row of their own.
const KNOWN_SHARE: f64 = 0.7;

pub struct Table<'a> {
    /// From the first node.
    rows: Rows<'a>,
    /// Empty if there is no header.
    pub names: Cells<'a>,
    pub groups: Vec<Group>,
    sample: Vec<Cells<'a>>,
    is_whole: bool,
    /// Whether the rows are written `a: b, c`.
    has_colons: bool,
}

impl<'a> Table<'a> {
    pub fn new(text: &Text<'a>, source: &Source) -> Result<Self> {
        let lines = sheet::first_lines(text);
        let has_colon = |line: &&str| {
            line.split_once(':').is_some_and(|(node, rest)| {
                !node.contains([',', ';', '\t'])
                    && !rest.starts_with(char::is_alphanumeric)
                    && !rest.starts_with('/')
            })
        };
        let has_colons = lines.iter().all(has_colon);
        let plain =
            Self::below(Sheet::with_layout(text, sheet::ragged_separator(&lines), false)?.rows, has_colons)?;
        // Only above a header can a title be told from a node without ties.
        let titled = if has_colons {
            None
        } else {
            Sheet::new(text).and_then(|sheet| Self::below(sheet.rows, false)).ok()
        };
        let is_even = |table: &Self| table.sample.iter().all(|row| row.len() <= table.sample[0].len());
        let titled = titled.filter(|table| table.has_header(source) && is_even(table));
        let mut table = titled.unwrap_or(plain);
        if table.has_header(source) {
            table.rows.next(&mut table.names)?;
            table.sample.remove(0);
            table.groups = groups(&table.names);
        }
        Ok(table)
    }

    fn below(rows: Rows<'a>, has_colons: bool) -> Result<Self> {
        let mut table =
            Self { rows, names: vec![], groups: vec![], sample: vec![], is_whole: false, has_colons };
        let (mut rows, mut cells, mut count) = (table.rows(), Cells::new(), 0);
        while table.sample.len() < SAMPLE_ROWS && count < SAMPLE_CELLS && !table.is_whole {
            table.is_whole = !table.next(&mut rows, &mut cells)?;
            count += cells.len();
            table.sample.extend((!table.is_whole).then(|| cells.clone()));
        }
        Ok(table)
    }

    pub fn rows(&self) -> Rows<'a> {
        self.rows.clone()
    }

    pub fn next(&self, rows: &mut Rows<'a>, cells: &mut Cells<'a>) -> Result<bool> {
        let has_row = rows.next(cells)?;
        if has_row
            && self.has_colons
            && let Some((node, first)) = cells[0].split_once(':')
        {
            let parted = [trim(node).to_owned().into(), trim(first).to_owned().into()];
            cells.splice(..1, parted);
        }
        Ok(has_row)
    }

    /// Those who are named in a first row are named again, or have rows; the names of columns are not.
    fn has_header(&self, source: &Source) -> bool {
        let Some((first, body)) = self.sample.split_first() else { return false };
        let names: HashSet<&str> =
            first.iter().map(AsRef::as_ref).filter(|name: &&str| !name.is_empty()).collect();
        let recurs = || {
            body.iter().flatten().any(|cell| {
                cell.split([',', ';', '|']).chain([cell.as_ref()]).any(|part| names.contains(trim(part)))
            })
        };
        let has_known_name = names.iter().any(|name| headings::is_plain(name) || headings::names_nodes(name));
        let is_widest = body.iter().all(|row| row.len() <= first.len());
        source.header.unwrap_or_else(|| {
            !self.has_colons
                && names.len() > 1
                && names.iter().all(|name| is_word(name))
                && (is_widest || has_known_name)
                && !recurs()
        })
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample
            .iter()
            .filter_map(move |row| row.get(column))
            .map(AsRef::as_ref)
            .filter(|cell| !Column::spells_missing(cell))
    }

    fn values(&self, column: usize) -> HashSet<String> {
        self.cells(column).map(|cell| spelled(cell).into()).collect()
    }

    /// The column of those who name: the one whose values are named the most, or else the first.
    pub fn ego(&self) -> usize {
        const FURTHEST: usize = 8;
        if self.names.is_empty() {
            return 0;
        }
        let grouped: Vec<usize> = self.groups.iter().flat_map(|group| group.columns.clone()).collect();
        let end = grouped.iter().copied().min().unwrap_or(0).min(FURTHEST);
        let named: HashSet<String> = grouped.iter().flat_map(|&column| self.values(column)).collect();
        let first = usize::from(self.names[0].is_empty() && self.names.len() > 2 && end != 1);
        (first..end)
            .rev()
            .max_by_key(|&column| self.values(column).intersection(&named).count())
            .unwrap_or(first)
    }

    /// Whether these columns hold nodes that have rows: most are known, and they are not just a few values.
    pub fn hold_nodes(&self, ego: usize, columns: &[usize]) -> bool {
        let egos = self.values(ego);
        let cells = columns
            .iter()
            .flat_map(|&column| self.cells(column))
            .flat_map(|cell| names_in(cell, |name| egos.contains(name)));
        let named: Vec<&str> = cells.filter(|name| egos.contains(*name) || !is_code(name)).collect();
        let known = named.iter().filter(|name| egos.contains(**name)).count();
        let distinct = named.iter().collect::<HashSet<_>>().len();
        (known as f64 >= KNOWN_SHARE * named.len() as f64 || (!self.is_whole && known > 0))
            && 3 * distinct >= named.len().min(egos.len())
            && distinct > 0
    }

    /// The columns of nominations, by what they hold, where their names do not say.
    pub fn nominations(&self, ego: usize) -> Vec<usize> {
        const MOST_TRIED: usize = 100;
        let holds_nodes = |&column: &usize| {
            !headings::names_weights(&self.names[column]) && self.hold_nodes(ego, &[column])
        };
        (ego + 1..self.names.len().min(MOST_TRIED)).filter(holds_nodes).collect()
    }

    /// The support for this being an adjacency list.
    pub fn support(&self) -> Support {
        const FEWEST_ROWS: usize = 5;
        let (ego, rows) = (self.ego(), self.sample.len());
        let egos = self.values(ego);
        let group =
            self.groups.iter().map(|group| group.columns.clone()).find(|group| self.hold_nodes(ego, group));
        let has_waves = group.is_some() && self.names.iter().any(|name| headings::names_layers(name));
        if rows < 3
            || (egos.len() < rows && !has_waves)
            || headings::named_ends(&self.names)
                .is_some_and(|ends| group.is_none() || !group.iter().flatten().any(|c| ends.contains(c)))
        {
            return Support::RuledOut;
        }
        let widest = self.sample.iter().map(Vec::len).max().unwrap_or(0);
        let columns = group.unwrap_or_else(|| {
            if self.names.is_empty() { (1..widest).collect() } else { self.nominations(ego) }
        });
        // R and pandas put row names, under no heading, before the two ends of each tie.
        let is_full = |column: &usize| self.cells(*column).count() == rows;
        if self.names.get(ego).is_some_and(|name| name.is_empty())
            && columns.len() == 2
            && columns.iter().all(is_full)
        {
            return Support::RuledOut;
        }
        let mut lengths = Vec::new();
        let mut oddities = 0;
        for row in &self.sample {
            let cells = columns
                .iter()
                .map_while(|&column| row.get(column))
                .filter(|cell| !Column::spells_missing(cell));
            let named: Vec<&str> = cells
                .flat_map(|cell| names_in(cell, |name| egos.contains(name)))
                .filter(|name| egos.contains(*name) || !is_code(name))
                .collect();
            let distinct: HashSet<&str> =
                named.iter().copied().chain(row.get(ego).map(|cell| spelled(cell))).collect();
            oddities += usize::from(distinct.len() <= named.len());
            lengths.push(named.len());
        }
        let (fewest, most) =
            (lengths.iter().copied().min().unwrap_or(0), lengths.iter().copied().max().unwrap_or(0));
        let is_ragged = self.sample.iter().any(|row| row.len() == 1) && widest > 2;
        // A row of a matrix has as many values as there are rows, and repeats them.
        let is_like_lists = most > 1
            && 10 * oddities <= rows
            && (fewest < most || most + 1 < rows)
            && self.hold_nodes(ego, &columns);
        let each_holds_nodes = || columns.iter().take(2).all(|&column| self.hold_nodes(ego, &[column]));
        if !is_like_lists || !(is_ragged || self.has_colons || each_holds_nodes()) {
            return Support::RuledOut;
        }
        // Two further cells may be a node and a weight, or the ends of a numbered tie.
        let has_names = !self.names.is_empty();
        let is_clear = self.has_colons
            || columns.len() == 1
            || (fewest < most && (most > 2 || fewest == 0 || has_names))
            || (has_names && most > 2);
        Support::graded(is_clear && rows >= FEWEST_ROWS, rows >= FEWEST_ROWS || is_clear)
    }

    /// METIS begins with the numbers of nodes and edges, and then leaves each line's own node unsaid.
    pub fn is_metis(&self) -> bool {
        let counts =
            self.sample.first().filter(|first| (2..=4).contains(&first.len()) && self.names.is_empty());
        counts.is_some_and(|first| cells::whole(&first[0]) == Some(self.sample.len() as u64 - 1))
            && self.values(0).len() < self.sample.len()
    }
}

/// pandas writes 7 as `7.0` in a column that has missing values.
pub fn spelled(cell: &str) -> &str {
    cell.strip_suffix(".0").filter(|whole| whole.parse::<i64>().is_ok()).unwrap_or(cell)
}

/// Whether a cell may fill a place in which nobody was named.
pub fn is_code(cell: &str) -> bool {
    cells::number(cell).is_some_and(|number| number <= 0.0 || codes::is_unmistakable(number))
        || cell.eq_ignore_ascii_case("none")
}

/// The nodes in a cell, which may be a list such as `Ann; Bob` or `[3, 5]`.
pub fn names_in(cell: &str, has_row: impl Fn(&str) -> bool) -> Vec<&str> {
    let whole = spelled(cell);
    let inside = cell.trim_matches(['[', ']', '{', '}']);
    let parted = |marks: &[char]| -> Vec<&str> {
        inside
            .split(marks)
            .map(|name| trim(name).trim_matches(['\'', '"']))
            .filter(|name| !name.is_empty())
            .collect()
    };
    if has_row(whole) {
        return vec![whole];
    }
    let fitting = [parted(&[';', '|', '\n']), parted(&[',', ';', '|', '\n'])]
        .into_iter()
        .find(|names| names.is_empty() || names.iter().any(|name| has_row(name)));
    let by_spaces = || Some(parted(&[' '])).filter(|names| names.iter().all(|name| has_row(name)));
    // A comma may belong to one name, as in `Lee, Ann`; the other marks do not.
    fitting
        .or_else(by_spaces)
        .unwrap_or_else(|| if cell.contains([';', '|']) { parted(&[';', '|']) } else { vec![whole] })
}
