//! The shape of a file in which each row is a node and those whom it names.

use super::groups::{Group, groups};
use crate::read::formats::common::*;

/// So many rows are looked at to tell the shape.
const SAMPLE_ROWS: usize = 5000;
const SAMPLE_CELLS: usize = 200_000;
/// In a roster, at least this share of those who are named have a row of their own.
const KNOWN_SHARE: f64 = 0.7;

/// The support for a sheet being an adjacency list.
pub fn support(sheet: &Sheet, source: &Source) -> Support {
    // Two plain columns are an edge list, and the largest files need not be looked at again.
    let is_plain =
        |row: &Cells| row.len() == 2 && !row.iter().any(|cell| cell.contains([',', ';', '|', ' ', ':', '[']));
    if sheet.sample.iter().all(is_plain) && !sheet.has_titles() {
        return Support::RuledOut;
    }
    Table::new(&sheet.rows.text, source).map_or(Support::RuledOut, |table| table.support())
}

pub struct Table<'a> {
    /// From the first node.
    pub rows: Rows<'a>,
    /// Empty if there is no header.
    pub names: Cells<'a>,
    pub groups: Vec<Group>,
    sample: Vec<Cells<'a>>,
    is_whole: bool,
    /// Whether the rows are written `a: b, c`.
    has_colons: bool,
}

impl<'a> Table<'a> {
    pub fn new(text: &Text<'a>, source: &Source) -> Parsed<Self> {
        let lines = sheet::first_lines(text);
        let is_colon = |(node, rest): (&str, &str)| {
            !node.contains([',', ';', '\t']) && !rest.starts_with(|c: char| c.is_alphanumeric() || c == '/')
        };
        let has_colons = lines.iter().all(|line| line.split_once(':').is_some_and(is_colon));
        let plain =
            Self::below(Sheet::with_layout(text, sheet::ragged_separator(&lines), false)?, has_colons)?;
        // Only above a header can a title be told from a node without ties.
        let titled =
            Sheet::new(text).ok().filter(|_| !has_colons).and_then(|sheet| Self::below(sheet, false).ok());
        let is_even = |table: &Self| table.sample.iter().all(|row| row.len() <= table.sample[0].len());
        let mut table = titled.filter(|table| table.has_header(source) && is_even(table)).unwrap_or(plain);
        if table.has_header(source) {
            table.rows.next(&mut table.names)?;
            table.sample.remove(0);
            table.groups = groups(&table.names);
        }
        Ok(table)
    }

    fn below(Sheet { rows, .. }: Sheet<'a>, has_colons: bool) -> Parsed<Self> {
        let mut table =
            Self { rows, names: vec![], groups: vec![], sample: vec![], is_whole: false, has_colons };
        let (mut rows, mut cells, mut count) = (table.rows.clone(), Cells::new(), 0);
        while table.sample.len() < SAMPLE_ROWS && count < SAMPLE_CELLS {
            if !rows.next(&mut cells)? {
                return Ok(Self { is_whole: true, ..table });
            }
            table.part_colon(&mut cells);
            count += cells.len();
            table.sample.push(cells.clone());
        }
        Ok(table)
    }

    /// Parts `a: b` into two cells, if the rows are written so.
    pub fn part_colon(&self, cells: &mut Cells) {
        if let Some((node, first)) = cells[0].split_once(':').filter(|_| self.has_colons) {
            let parted = [node, first].map(|part| trim(part).to_owned().into());
            cells.splice(..1, parted);
        }
    }

    /// Those who are named in a first row are named again, or have rows; the names of columns are not.
    fn has_header(&self, source: &Source) -> bool {
        let Some((first, body)) = self.sample.split_first() else { return false };
        let names: HashSet<&str> =
            first.iter().map(AsRef::as_ref).filter(|name: &&str| !name.is_empty()).collect();
        let recurs =
            |cell: &str| cell.split([',', ';', '|']).chain([cell]).any(|part| names.contains(trim(part)));
        let has_known_name = names.iter().any(|name| headings::is_plain(name) || headings::names_nodes(name));
        let is_widest = body.iter().all(|row| row.len() <= first.len());
        let are_words = !self.has_colons && names.len() > 1 && names.iter().all(|name| is_word(name));
        let are_new = || !body.iter().flatten().any(|cell| recurs(cell));
        source.header.unwrap_or_else(|| are_words && (is_widest || has_known_name) && are_new())
    }

    /// The number of cells in the longest row.
    pub fn width(&self) -> usize {
        self.sample.iter().map(Vec::len).fold(self.names.len(), usize::max)
    }

    fn values(&self, column: usize) -> HashSet<&str> {
        let cells = self.sample.iter().filter_map(|row| row.get(column));
        cells.filter(|cell| !Column::spells_missing(cell)).map(|cell| spelled(cell)).collect()
    }

    /// Those whom a row names in these columns. `egos` are the nodes that have rows.
    fn named<'b>(row: &'b Cells, columns: &[usize], egos: &HashSet<&str>) -> Vec<&'b str> {
        let cells =
            columns.iter().map_while(|&column| row.get(column)).filter(|cell| !Column::spells_missing(cell));
        let names = cells.flat_map(|cell| names_in(cell, |name| egos.contains(name)));
        names.filter(|name| egos.contains(name) || !is_code(name)).collect()
    }

    /// The column of those who name: the one whose values are named the most, or else the first.
    pub fn ego(&self) -> usize {
        const FURTHEST: usize = 8;
        let grouped: Vec<usize> = self.groups.iter().flat_map(|group| group.columns.clone()).collect();
        let end = grouped.iter().copied().min().unwrap_or(0).min(FURTHEST);
        let named: HashSet<&str> = grouped.iter().flat_map(|&column| self.values(column)).collect();
        let first = usize::from(self.names.len() > 2 && self.names[0].is_empty() && end != 1);
        let times_named = |&column: &usize| self.values(column).intersection(&named).count();
        (first..end).rev().max_by_key(times_named).unwrap_or(first)
    }

    /// Whether these columns hold nodes that have rows: most are known, and they are not just a few values.
    pub fn hold_nodes(&self, ego: usize, columns: &[usize]) -> bool {
        let egos = self.values(ego);
        let named: Vec<&str> = self.sample.iter().flat_map(|row| Self::named(row, columns, &egos)).collect();
        let known = named.iter().filter(|name| egos.contains(**name)).count();
        let distinct = named.iter().collect::<HashSet<_>>().len();
        (known as f64 >= KNOWN_SHARE * named.len() as f64 || (!self.is_whole && known > 0))
            && 3 * distinct >= named.len().min(egos.len())
            && distinct > 0
    }

    /// The relations that the columns hold: the groups, or else each column that holds nodes.
    pub fn relations(&self, ego: usize) -> Vec<Group> {
        const MOST_TRIED: usize = 100;
        let further = (ego + 1..self.names.len().min(MOST_TRIED))
            .filter(|&column| !headings::names_weights(&self.names[column]));
        let singles =
            further.map(|column| Group { name: self.names[column].to_string(), columns: vec![column] });
        let mut relations = if self.groups.is_empty() { singles.collect() } else { self.groups.clone() };
        relations.retain(|group| self.hold_nodes(ego, &group.columns));
        // Those of a second mode have no rows.
        if relations.is_empty() { self.groups.clone() } else { relations }
    }

    fn support(&self) -> Support {
        /// Fewer rows than this may each begin with another node by chance.
        const FEWEST_ROWS: usize = 5;
        let (ego, rows, has_names) = (self.ego(), self.sample.len(), !self.names.is_empty());
        let egos = self.values(ego);
        let has_waves = !self.groups.is_empty() && self.names.iter().any(|name| headings::names_layers(name));
        let names_ends = self.groups.is_empty() && headings::named_ends(&self.names).is_some();
        if rows < 3 || (egos.len() < rows && !has_waves) || names_ends {
            return Support::RuledOut;
        }
        let mut relations = self.relations(ego);
        relations.truncate(if self.groups.is_empty() { usize::MAX } else { 1 });
        let named = relations.into_iter().flat_map(|group| group.columns);
        let columns: Vec<usize> = if has_names { named.collect() } else { (1..self.width()).collect() };
        let (mut fewest, mut most, mut repeating) = (usize::MAX, 0, 0);
        for row in &self.sample {
            let named = Self::named(row, &columns, &egos);
            let distinct: HashSet<&str> =
                named.iter().copied().chain(row.get(ego).map(|cell| spelled(cell))).collect();
            repeating += usize::from(distinct.len() <= named.len());
            (fewest, most) = (fewest.min(named.len()), most.max(named.len()));
        }
        // R and pandas put row names, under no heading, before the two ends of each tie.
        let has_row_names = self.names.len() == 3 && self.names[0].is_empty();
        // A row of a matrix has as many values as there are rows, and repeats them.
        let is_like_lists = most > 1 && 10 * repeating <= rows && (fewest < most || most + 1 < rows);
        let is_ragged = self.has_colons || self.sample.iter().any(|row| row.len() == 1);
        let each_holds_nodes =
            || is_ragged || columns.iter().take(2).all(|&one| self.hold_nodes(ego, &[one]));
        let fits = is_like_lists && !has_row_names && self.hold_nodes(ego, &columns) && each_holds_nodes();
        // Two further cells may be a node and a weight, or the ends of a numbered tie.
        let marks = usize::from(fewest < most) + usize::from(most > 2) + usize::from(has_names);
        let is_clear = is_ragged || columns.len() == 1 || marks > 1;
        Support::graded(fits && is_clear && rows >= FEWEST_ROWS, fits && (is_clear || rows >= FEWEST_ROWS))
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
    if has_row(whole) {
        return vec![whole];
    }
    let parted = |marks: &str| -> Vec<&str> {
        let names = inside.split(|c| marks.contains(c)).map(|name| trim(name).trim_matches(['\'', '"']));
        names.filter(|name| !name.is_empty()).collect()
    };
    let fits = |names: &Vec<&str>| names.is_empty() || names.iter().any(|name| has_row(name));
    let by_spaces = || Some(parted(" ")).filter(|names| names.iter().all(|name| has_row(name)));
    // A comma may belong to one name, as in `Lee, Ann`; the other marks do not.
    let unknown = || if cell.contains([';', '|']) { parted(";|") } else { vec![whole] };
    [";|\n", ",;|\n"].into_iter().map(parted).find(fits).or_else(by_spaces).unwrap_or_else(unknown)
}
