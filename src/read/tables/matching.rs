//! Which row of a node table belongs to which node.
//!
//! A column that holds the nodes' labels settles it. Failing that, rows go by the nodes' places in their file, which
//! is taken on trust only if nothing in the table speaks against it.

use std::ops::Range;

use hashbrown::HashMap;

use super::cells::{self, keyword};
use super::headings::{self, ID_NAMES, LABEL_NAMES, is_among};
use super::node_table::Table;
use super::spelling::{indices, pattern};
use crate::error::{Error, Result, refuse};
use crate::graph::{Column, Labels, MISSING, Network};
use crate::read::Source;
use crate::read::doubt::{Flag, Notes};
use crate::read::text::excerpt;
use crate::words::counted;

pub struct Match {
    /// For each node its row, or [`MISSING`] in the mode that the table is not about.
    pub rows: Vec<u32>,
    /// Rows that belong to no node, each with the label that it would have.
    pub spare: Vec<(u32, String)>,
    /// For the notice: "on column `id`".
    pub how: String,
    /// The column by which the rows were found.
    pub id: Option<String>,
    /// Whether the rows were taken to be in the nodes' order, or to give their places in it.
    is_positional: bool,
}

/// Labels for the nodes that a table's rows stand for, where there is no network file.
pub fn labels_from(table: &Table, source: &Source) -> Result<Labels> {
    let usual = || usual_ids(table).find(|id| id.distinct().len() == table.rows());
    let id = if source.joins_by_order() { None } else { chosen(table, source)?.or_else(usual) };
    Ok(id.map_or(Labels::Counted, |id| Labels::from_names(texts(id).map(String::from).collect())))
}

pub(super) fn texts(column: &Column) -> impl Iterator<Item = &str> + Clone {
    column.cells().map(|cell| cell.unwrap_or(""))
}

/// The columns called `id`, `name` or the like, in order of preference.
fn usual_ids(table: &Table) -> impl Iterator<Item = &Column> {
    let names = ID_NAMES.split(' ').chain(LABEL_NAMES.split(' '));
    names.flat_map(|name| table.columns.iter().filter(move |column| keyword(&column.name) == name))
}

fn chosen<'a>(table: &'a Table, source: &Source) -> Result<Option<&'a Column>> {
    let Some(wanted) = &source.id_column else { return Ok(None) };
    let column = Column::among(table.columns.iter(), wanted);
    column.map(Some).map_err(|others| {
        Error::Input(format!("--id-column: {} has no column `{wanted}`, only {others}", table.name))
    })
}

pub struct Matcher<'a> {
    pub network: &'a Network,
    /// False for an edge list, which leaves out nodes that have no tie.
    pub lists_nodes: bool,
    pub table: &'a Table,
    pub source: &'a Source,
}

impl Matcher<'_> {
    pub fn find(&self, notes: &mut Notes) -> Result<Match> {
        if self.source.joins_by_order() {
            return self.by_order();
        }
        if let Some(id) = chosen(self.table, self.source)? {
            return self.by_ids(id).or_else(|fault| self.by_other_ids(id).ok_or(fault));
        }
        let found = self.first_fit()?;
        let Some(cause) = self.objection(&found) else { return Ok(found) };
        let flag = Flag::IdColumn(found.id.unwrap_or("none".into()));
        let asked = notes.ask(&cause, [(flag, format!("joining {} is right", found.how))]);
        refuse!(
            "{}: {asked}; or else give the table a column of the nodes' labels, spelt as in the network",
            self.table.name
        )
    }

    /// Whether some column holds most of the nodes' labels, and so was meant to hold all.
    pub fn names_most_nodes(&self) -> bool {
        self.has_names()
            && self.table.columns.iter().any(|column| 2 * self.hits(column) >= self.network.node_count())
    }

    fn first_fit(&self) -> Result<Match> {
        let usual: Vec<&Column> = usual_ids(self.table).collect();
        // A rank holds the numbers 1 to n as well as a column of ids does.
        let is_place = |cell| cells::whole(cell).is_some_and(|number| number <= self.table.rows() as u64);
        let fit = |id: &Column| self.by_ids(id).ok();
        let others = self.keys().filter(|key| !texts(key).all(is_place));
        let labelled = usual.iter().copied().chain(others).find_map(fit);
        if let Some(found) = labelled.or_else(|| self.by_other_ids(usual.first()?)) {
            return Ok(found);
        }
        // A column that names some of the nodes but not all is a fault, not a reason to go by row order.
        let is_meant = |&(hits, column): &(usize, &Column)| {
            if is_among(&column.name, ID_NAMES) || (self.has_names() && is_among(&column.name, LABEL_NAMES)) {
                return hits > 0 || !self.lists_nodes;
            }
            self.has_names() && 2 * hits >= self.network.node_count()
        };
        let candidates =
            self.table.columns.iter().filter(|column| self.has_names() || usual.contains(column));
        let meant = candidates.map(|column| (self.hits(column), column)).filter(is_meant);
        if let Some((_, id)) = meant.rev().max_by_key(|&(hits, _)| hits) {
            return self.by_labels(id);
        }
        if let Some((id, found)) = self.keys().find_map(|id| Some((id, fit(id)?))) {
            let may_be_chance = !self.is_first(id) || *self.network.labels == Labels::Counted;
            if may_be_chance && self.by_order().is_ok_and(|ordered| ordered.rows != found.rows) {
                refuse!(
                    "{}: column `{1}` may hold the nodes' numbers: give --id-column \"{1}\" if it does, or \
                     --id-column none to join by row order",
                    self.table.name,
                    id.name
                );
            }
            return Ok(found);
        }
        if self.has_names() && !self.lists_nodes {
            refuse!(
                "{}: no column holds the nodes' names, such as {}; add one, or give --id-column none if \
                 the rows are in the order in which the edge list first names the nodes",
                self.table.name,
                excerpt(&self.network.label(0))
            );
        }
        self.by_order()
    }

    /// What speaks against a join that rests on the nodes' places, or on ids that only count them.
    fn objection(&self, found: &Match) -> Option<String> {
        let network = self.network;
        let is_id = |column: &Column| found.id.as_ref() == Some(&column.name);
        if let Some(id) = self.table.columns.iter().find(|column| is_id(column))
            && self.by_attribute(id).is_some_and(|other| !other.is_positional && other.rows != found.rows)
        {
            return Some(called(id) + " may hold the nodes' labels or their attribute of that name");
        }
        let has_labels = !counts_up(self.labels());
        if has_labels && !found.is_positional {
            return None;
        }
        let names: Vec<String> = match network.column("name").or(network.column("label")).ok() {
            _ if has_labels => self.labels().collect(),
            Some(column) => texts(column).map(String::from).collect(),
            None => vec![],
        };
        let mismatch = |column: &Column, (node, row): (usize, u32)| {
            let name = names.get(node).cloned().unwrap_or_else(|| network.label(node as u32));
            let cell = excerpt(column.cell(row).unwrap_or(""));
            format!("the row for node {} would be the one with {cell} in {}", excerpt(&name), called(column))
        };
        // Numbers meet the numbers of nodes by chance; names do not.
        let mut contradiction = None;
        let has_words = names.iter().any(|name| cells::is_word(name));
        for column in usual_ids(self.table).chain(self.keys()).filter(|_| has_words) {
            let rows = indices(names.iter(), texts(column));
            if 2 * joined(&rows).count() >= self.table.rows() {
                let is_elsewhere = |&(node, row): &(usize, u32)| {
                    rows[node] != MISSING && column.cell(rows[node]) != column.cell(row)
                };
                // One column of names that bears the join out is enough.
                let first = joined(&found.rows).find(is_elsewhere)?;
                contradiction.get_or_insert_with(|| mismatch(column, first));
            }
        }
        if contradiction.is_some() || !found.is_positional {
            return contradiction;
        }
        let looks_like_ids = |column: &&Column| {
            let is_named = headings::names_nodes(&column.name);
            if is_id(column) {
                return has_labels && !self.has_names();
            }
            if !has_labels {
                return is_named && found.id.is_none() && !texts(column).map(cells::whole).is_sorted();
            }
            let is_alike = texts(column).take(5).all(|cell| pattern(cell) == pattern(&names[0]));
            let leads = self.is_first(column) && self.table.columns.len() > 1;
            let holds_names = leads && (is_alike || texts(column).all(cells::is_word));
            !counts_up(texts(column)) && (is_named || column.name.is_empty() || holds_names)
        };
        if let Some(column) = self.keys().find(looks_like_ids) {
            return Some(mismatch(column, joined(&found.rows).next()?));
        }
        let numbers = joined(&found.rows)
            .map(|(node, row)| Some((cells::whole(&network.label(node as u32))?, u64::from(row))));
        let numbers: Vec<(u64, u64)> = numbers.collect::<Option<_>>().filter(|_| found.id.is_none())?;
        (!self.has_one_order(&numbers, found))
            .then(|| "no column holds the nodes' numbers, and the rows may be in more than one order".into())
    }

    /// Whether a table without ids can list numbered nodes in only one way. Each number comes with its row.
    fn has_one_order(&self, numbers: &[(u64, u64)], found: &Match) -> bool {
        let (Some(&(first, first_row)), Some(&(last, _))) = (numbers.first(), numbers.last()) else {
            return true;
        };
        if self.lists_nodes {
            return numbers.is_sorted();
        }
        // Rows beyond an edge list's nodes leave it open whether it counts from 0 or from 1.
        numbers.iter().all(|&(number, row)| number.checked_sub(first) == row.checked_sub(first_row))
            && (found.spare.is_empty() || first == 0 || last == self.table.rows() as u64)
    }

    fn has_names(&self) -> bool {
        matches!(*self.network.labels, Labels::Names(_))
    }

    fn labels(&self) -> impl Iterator<Item = String> + Clone {
        (0..self.network.nodes).map(|node| self.network.label(node))
    }

    /// The columns whose cells nearly all differ, but for the count of rows that R and pandas write.
    fn keys(&self) -> impl Iterator<Item = &Column> {
        let columns = self.table.columns.iter().filter(|column| !is_row_counter(column));
        columns.filter(|column| 10 * column.distinct().len() >= 9 * self.table.rows())
    }

    fn is_first(&self, column: &Column) -> bool {
        let first = self.table.columns.iter().find(|column| !is_row_counter(column));
        first.is_some_and(|first| first.name == column.name)
    }

    /// How many nodes have their label in this column.
    fn hits(&self, column: &Column) -> usize {
        joined(&indices(self.labels(), texts(column))).count()
    }

    fn by_labels(&self, id: &Column) -> Result<Match> {
        let mut rows = indices(self.labels(), texts(id));
        // If each mode is numbered from 1, a table is about the one mode that it fits exactly.
        let fits = |mode: &Range<u32>| {
            mode.len() == self.table.rows() && mode.clone().all(|node| rows[node as usize] != MISSING)
        };
        if let Some(mode) = only(self.modes().into_iter().filter(fits)) {
            (0..).zip(&mut rows).filter(|(node, _)| !mode.contains(node)).for_each(|(_, row)| *row = MISSING);
        }
        let mut found = self.checked(id, rows)?;
        let respelt = |(node, row)| {
            let (label, cell) = (self.network.label(node as u32), id.cell(row)?);
            (label != cell && cells::is_word(&label))
                .then(|| format!(" ({} is {})", excerpt(cell), excerpt(&label)))
        };
        let example = joined(&found.rows).find_map(respelt);
        found.how.extend(example);
        Ok(found)
    }

    /// By the network's own attribute of just this name, unless that only counts the nodes; else by labels.
    fn by_ids(&self, id: &Column) -> Result<Match> {
        let has_attribute = self.network.attribute_names().any(|name| name == id.name);
        let found = has_attribute.then(|| self.by_attribute(id)).flatten();
        found.filter(|found| !found.is_positional).map_or_else(|| self.by_labels(id), Ok)
    }

    fn by_attribute(&self, id: &Column) -> Option<Match> {
        let alike = self.network.columns.iter().filter(|column| keyword(&column.name) == keyword(&id.name));
        let own = alike.min_by_key(|column| column.name != id.name)?;
        let found = self.checked(id, indices(texts(own), texts(id))).ok()?;
        Some(Match { is_positional: counts_up(texts(own)), ..found })
    }

    /// By an attribute of a like name, or by the nodes' places in their file.
    fn by_other_ids(&self, id: &Column) -> Option<Match> {
        let nodes = self.network.nodes;
        let by_place = |start: u32| {
            let rows = indices((start..start + nodes).map(|number| number.to_string()), texts(id));
            let found = self.checked(id, rows).ok().filter(|found| found.spare.is_empty())?;
            let how = format!("{}, which counts the nodes from {start}", found.how);
            Some(Match { how, is_positional: true, ..found })
        };
        let may_count = self.lists_nodes && self.table.rows() == nodes as usize;
        self.by_attribute(id).or_else(|| may_count.then(|| by_place(1).or_else(|| by_place(0)))?)
    }

    fn checked(&self, id: &Column, rows: Vec<u32>) -> Result<Match> {
        let (table, network) = (self.table, self.network);
        let mut first_rows = HashMap::new();
        for (row, name) in texts(id).enumerate() {
            if name.is_empty() || cells::is_error(name) {
                let holds = if name.is_empty() { "is empty".into() } else { format!("holds {name}") };
                return Err(table.fault(row, format!("{} {holds}, but it must name a node", called(id))));
            }
            let key = cells::node_number(name).ok_or(name);
            if let Some(earlier) = first_rows.insert(key, row) {
                let what = format!("the id {} is repeated from line {}", excerpt(name), table.lines[earlier]);
                return Err(table.fault(row, what));
            }
        }
        let has_rows = |mode: &Range<u32>| mode.clone().any(|node| rows[node as usize] != MISSING);
        let covered = only(self.modes().into_iter().filter(has_rows));
        let mut absent = covered.unwrap_or(0..network.nodes).filter(|&node| rows[node as usize] == MISSING);
        if let Some(node) = absent.next() {
            let others = Some(absent.count()).filter(|&more| more > 0);
            refuse!(
                "{}: node {} has no row in {}{}; --id-column names another column, or `none` for row order",
                table.name,
                excerpt(&network.label(node)),
                called(id),
                others.map_or(String::new(), |more| format!(" (likewise {})", counted(more, "other node")))
            );
        }
        let mut is_used = vec![false; table.rows()];
        for (node, row) in joined(&rows) {
            if std::mem::replace(&mut is_used[row as usize], true) {
                let label = excerpt(&network.label(node as u32));
                let what = format!("two nodes are labelled {label}; --id-column none joins by row order");
                return Err(table.fault(row as usize, what));
            }
        }
        let spare = texts(id).zip(0..).filter(|(_, row)| !is_used[*row as usize]);
        let spare = spare.map(|(name, row)| (row, name.into())).collect();
        let how = format!("on {}", called(id));
        Ok(Match { rows, spare, how, id: Some(id.name.clone()), is_positional: false })
    }

    /// The nodes of each mode; nothing for a one-mode network.
    fn modes(&self) -> Vec<Range<u32>> {
        self.network.kind.first_mode().map_or(vec![], |first| vec![0..first, first..self.network.nodes])
    }

    fn by_order(&self) -> Result<Match> {
        let (network, count) = (self.network, self.table.rows() as u32);
        let found = |rows, spare, first: String| {
            let how = format!("by row order (the first row is node {})", excerpt(&first));
            Ok(Match { rows, spare, how, id: None, is_positional: true })
        };
        let spans = self.modes().into_iter().chain(Some(0..network.nodes));
        if let Some(nodes) = only(spans.filter(|span| span.len() == count as usize)) {
            let row = |node| if nodes.contains(&node) { node - nodes.start } else { MISSING };
            return found((0..network.nodes).map(row).collect(), vec![], network.label(nodes.start));
        }
        // The numbers of an edge list are places in the table, and those it skips are isolates.
        let numbers: Vec<u64> = match &*network.labels {
            _ if self.lists_nodes => vec![],
            Labels::Counted => (1..=network.nodes.into()).collect(),
            Labels::Numbers(numbers) if numbers.is_sorted_by(|a, b| a < b) => numbers.clone(),
            _ => vec![],
        };
        let start = u64::from(numbers.first() != Some(&0));
        if numbers.last().is_none_or(|last| last - start >= count.into()) {
            refuse!(
                "{} has {} for {}; without an id column (--id-column) it needs one row for each node, in order",
                self.table.name,
                counted(count as usize, "row"),
                counted(network.node_count(), "node")
            );
        }
        let spare = (0..count).zip(start..).filter(|(_, number)| numbers.binary_search(number).is_err());
        let spare = spare.map(|(row, number)| (row, number.to_string())).collect();
        found(numbers.iter().map(|number| (number - start) as u32).collect(), spare, start.to_string())
    }
}

/// Each node that has a row, with that row.
pub(super) fn joined(rows: &[u32]) -> impl Iterator<Item = (usize, u32)> {
    rows.iter().copied().enumerate().filter(|&(_, row)| row != MISSING)
}

/// The item, if there is just one.
pub fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

fn called(column: &Column) -> String {
    if column.name.is_empty() { "the row names".into() } else { format!("column `{}`", column.name) }
}

fn is_row_counter(column: &Column) -> bool {
    column.name.is_empty() && counts_up(texts(column))
}

/// Whether these only count, as `0 1 2`, `n0 n1 n2` and `v1 v2 v3` do.
pub(super) fn counts_up(texts: impl Iterator<Item = impl AsRef<str>> + Clone) -> bool {
    let numbers =
        texts.map(|text| cells::node_number(text.as_ref().trim_start_matches(['n', 'v', 'V', 'X'])));
    [0, 1].into_iter().any(|start| numbers.clone().zip(start..).all(|(found, number)| found == Some(number)))
}
