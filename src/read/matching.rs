//! Which row of a node table belongs to which node.

use std::ops::Range;

use hashbrown::HashMap;

use super::Source;
use super::cells::{self, keyword};
use super::spelling::loose;
use super::table::Table;
use super::text::excerpt;
use crate::error::{Result, refuse};
use crate::graph::{Column, Labels, MISSING, Network};
use crate::words::{counted, listed, suggestion};

/// Columns that are meant to name the nodes, so that a mismatch is an error.
const ID_NAMES: [&str; 8] = ["id", "nodeid", "node", "vertex", "vertexid", "nodes", "actorid", "actor"];
/// Columns that often do.
const LABEL_NAMES: [&str; 5] = ["name", "label", "vertexnames", "nodename", "names"];

pub struct Match {
    /// For each node its row, or [`MISSING`] in the mode that the table is not about.
    pub rows: Vec<u32>,
    /// Rows that belong to no node, each with the label that it would have.
    pub spare: Vec<(u32, String)>,
    /// For the notice: "on column `id`".
    pub how: String,
    /// The column by which the rows were found.
    pub id: Option<String>,
}

pub fn label(labels: &Labels, node: u32) -> String {
    match labels {
        Labels::Counted => (node + 1).to_string(),
        Labels::Numbers(numbers) => numbers[node as usize].to_string(),
        Labels::Names(names) => names[node as usize].clone(),
    }
}

/// For each name, its first place among `known` in that or a loose spelling, or [`MISSING`].
pub fn places<'a>(
    names: impl Iterator<Item = String>,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Vec<u32> {
    let mut exact: HashMap<&str, u32> = HashMap::new();
    known.clone().zip(0..).for_each(|(name, place)| _ = exact.entry(name).or_insert(place));
    let mut alike = None;
    let loosely = || {
        let mut alike: HashMap<String, u32> = HashMap::new();
        for (name, place) in known.clone().zip(0..) {
            alike.entry(loose(name)).and_modify(|place| *place = MISSING).or_insert(place);
        }
        alike
    };
    let place = |name: String| {
        let found = exact.get(name.as_str()).or_else(|| alike.get_or_insert_with(loosely).get(&loose(&name)));
        found.copied().unwrap_or(MISSING)
    };
    names.map(place).collect()
}

/// Labels for the nodes that a table's rows stand for, where there is no network file.
pub fn labels_from(table: &Table, source: &Source) -> Result<Labels> {
    let usual = || {
        named(table, &ID_NAMES)
            .chain(named(table, &LABEL_NAMES))
            .find(|id| id.distinct().len() == table.rows())
    };
    let id = if source.joins_by_order() { None } else { chosen(table, source)?.or_else(usual) };
    Ok(id.map_or(Labels::Counted, |id| Labels::from_names(texts(id).map(String::from).collect())))
}

fn texts(column: &Column) -> impl Iterator<Item = &str> + Clone {
    column.cells().map(|cell| cell.unwrap_or(""))
}

fn named<'a>(table: &'a Table, names: &'a [&str]) -> impl Iterator<Item = &'a Column> {
    names.iter().filter_map(|name| table.columns.iter().find(|column| keyword(&column.name) == *name))
}

fn chosen<'a>(table: &'a Table, source: &Source) -> Result<Option<&'a Column>> {
    let Some(wanted) = &source.id_column else { return Ok(None) };
    let names: Vec<&str> = table.columns.iter().map(|column| column.name.as_str()).collect();
    let alike = || names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase());
    match names.iter().position(|name| name == wanted).or_else(alike) {
        Some(place) => Ok(Some(&table.columns[place])),
        None => refuse!(
            "--id-column: {} has no column `{wanted}`, only {}{}",
            table.name,
            listed(&names),
            suggestion(wanted, names.iter().copied())
        ),
    }
}

pub struct Matcher<'a> {
    pub network: &'a Network,
    /// False for an edge list, which leaves out nodes that have no tie.
    pub lists_nodes: bool,
    pub table: &'a Table,
}

impl Matcher<'_> {
    pub fn find(&self, source: &Source) -> Result<Match> {
        if source.joins_by_order() {
            return self.by_order();
        }
        if let Some(id) = chosen(self.table, source)? {
            return self.by_labels(id).or_else(|fault| self.by_other_ids(id).ok_or(fault));
        }
        let usual: Vec<&Column> =
            named(self.table, &ID_NAMES).chain(named(self.table, &LABEL_NAMES)).collect();
        let labelled = usual.iter().find_map(|id| self.by_labels(id).ok());
        if let Some(found) = labelled.or_else(|| self.by_other_ids(usual.first()?)) {
            return Ok(found);
        }
        let has_names = matches!(*self.network.labels, Labels::Names(_));
        let ids = named(self.table, &ID_NAMES).count();
        // A column that names some of the nodes but not all is a fault, not a reason to go by row order.
        let hits = |id: &Column| self.rows_by_label(id).iter().filter(|&&row| row != MISSING).count();
        let meant = usual.iter().take(if has_names { usual.len() } else { ids }).map(|id| (hits(id), *id));
        if let Some((_, id)) = meant.rev().max_by_key(|(hits, _)| *hits).filter(|(hits, _)| *hits > 0) {
            return self.by_labels(id);
        }
        let is_distinct = |column: &&Column| column.distinct().len() == self.table.rows();
        let others = self.table.columns.iter().filter(is_distinct).filter(|column| !is_row_counter(column));
        if let Some((id, found)) = others.clone().find_map(|id| Some((id, self.by_labels(id).ok()?))) {
            // A rank holds the numbers 1 to n as well.
            let is_first = self
                .table
                .columns
                .iter()
                .find(|column| !is_row_counter(column))
                .is_some_and(|first| std::ptr::eq(first, id));
            let may_be_chance = !has_names && (!is_first || *self.network.labels == Labels::Counted);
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
        if has_names
            && let Some(id) = self.table.columns.iter().find(|id| 2 * hits(id) >= self.network.node_count())
        {
            return self.by_labels(id);
        }
        if !self.lists_nodes
            && let Some(id) = usual.first().filter(|_| has_names || ids > 0)
        {
            return self.by_labels(id);
        }
        if has_names && !self.lists_nodes {
            refuse!(
                "{}: no column holds the nodes' names, such as {}; add one, or give --id-column none if \
                 the rows are in the order in which the edge list first names the nodes",
                self.table.name,
                excerpt(&self.network.label(0))
            );
        }
        self.by_order()
    }

    fn rows_by_label(&self, id: &Column) -> Vec<u32> {
        places((0..self.network.nodes).map(|node| self.network.label(node)), texts(id))
    }

    fn by_labels(&self, id: &Column) -> Result<Match> {
        let mut rows = self.rows_by_label(id);
        // If each mode is numbered from 1, a table is about the one mode that it fits exactly.
        let fits = |mode: &Range<u32>| {
            mode.len() == self.table.rows() && mode.clone().all(|node| rows[node as usize] != MISSING)
        };
        if let [mode] = &self.modes().into_iter().filter(fits).collect::<Vec<_>>()[..] {
            (0..).zip(&mut rows).filter(|(node, _)| !mode.contains(node)).for_each(|(_, row)| *row = MISSING);
        }
        self.checked(id, rows, "")
    }

    /// A table may go by a GraphML attribute of the same name, or by the nodes' places in their file.
    fn by_other_ids(&self, id: &Column) -> Option<Match> {
        let twin = self.network.columns.iter().find(|column| keyword(&column.name) == keyword(&id.name));
        if let Some(Ok(found)) =
            twin.map(|twin| self.checked(id, places(texts(twin).map(String::from), texts(id)), ""))
        {
            return Some(found);
        }
        let nodes = self.network.nodes;
        let starts = [(1, ", which counts the nodes from 1"), (0, ", which counts the nodes from 0")];
        starts.into_iter().filter(|_| self.lists_nodes && self.table.rows() == nodes as usize).find_map(
            |(start, how)| {
                let rows = places((start..start + nodes).map(|number| number.to_string()), texts(id));
                self.checked(id, rows, how).ok().filter(|found| found.spare.is_empty())
            },
        )
    }

    fn checked(&self, id: &Column, rows: Vec<u32>, how: &str) -> Result<Match> {
        let (table, network) = (self.table, self.network);
        let mut first_rows = HashMap::new();
        for (row, name) in texts(id).enumerate() {
            if name.is_empty() {
                return Err(
                    table.fault(row, format!("column `{}` is empty, but it must name a node", id.name))
                );
            }
            let key = cells::node_number(name).ok_or(name);
            if let Some(earlier) = first_rows.insert(key, row) {
                let what = format!("the id {} is repeated from line {}", excerpt(name), table.lines[earlier]);
                return Err(table.fault(row, what));
            }
        }
        let covered = self.modes().into_iter().find(|mode| {
            (0..network.nodes).all(|node| mode.contains(&node) || rows[node as usize] == MISSING)
                && mode.clone().any(|node| rows[node as usize] != MISSING)
        });
        let mut absent = covered.unwrap_or(0..network.nodes).filter(|&node| rows[node as usize] == MISSING);
        if let Some(node) = absent.next() {
            let others = Some(absent.count()).filter(|&more| more > 0);
            refuse!(
                "{}: node {} has no row in column `{}`{}; --id-column names another column, or `none` for \
                 row order",
                table.name,
                excerpt(&network.label(node)),
                id.name,
                others.map_or(String::new(), |more| format!(" (likewise {})", counted(more, "other node")))
            );
        }
        let mut is_used = vec![false; table.rows()];
        for (node, &row) in rows.iter().enumerate().filter(|(_, row)| **row != MISSING) {
            if std::mem::replace(&mut is_used[row as usize], true) {
                let label = excerpt(&network.label(node as u32));
                return Err(table.fault(
                    row as usize,
                    format!("two nodes are labelled {label}; --id-column none joins by row order"),
                ));
            }
        }
        let spare = texts(id).zip(0..).filter(|(_, row)| !is_used[*row as usize]);
        let column =
            if id.name.is_empty() { "its row names".into() } else { format!("column `{}`", id.name) };
        Ok(Match {
            rows,
            spare: spare.map(|(name, row)| (row, name.into())).collect(),
            how: format!("on {column}{how}"),
            id: Some(id.name.clone()),
        })
    }

    /// The nodes of each mode; nothing for a one-mode network.
    fn modes(&self) -> Vec<Range<u32>> {
        self.network.kind.first_mode().map_or(vec![], |first| vec![0..first, first..self.network.nodes])
    }

    fn by_order(&self) -> Result<Match> {
        let (network, rows) = (self.network, self.table.rows() as u32);
        let how = |first: String| format!("by row order (the first row is node {})", excerpt(&first));
        let modes: Vec<_> = self.modes().into_iter().filter(|mode| mode.len() == rows as usize).collect();
        let covered = if rows == network.nodes {
            Some(0..rows)
        } else {
            modes.first().filter(|_| modes.len() == 1).cloned()
        };
        if let Some(nodes) = covered {
            let row = |node| if nodes.contains(&node) { node - nodes.start } else { MISSING };
            return Ok(Match {
                rows: (0..network.nodes).map(row).collect(),
                spare: vec![],
                how: how(network.label(nodes.start)),
                id: None,
            });
        }
        // The numbers of an edge list are places in the table, and those it skips are isolates.
        let numbers: Vec<u64> = match &*network.labels {
            _ if self.lists_nodes => vec![],
            Labels::Counted => (1..=network.nodes.into()).collect(),
            Labels::Numbers(numbers) if numbers.is_sorted_by(|a, b| a < b) => numbers.clone(),
            _ => vec![],
        };
        let start = u64::from(numbers.first() != Some(&0));
        if numbers.last().is_none_or(|last| last - start >= rows.into()) {
            refuse!(
                "{} has {} for {}; without an id column (--id-column) it needs one row for each node, in \
                 order",
                self.table.name,
                counted(rows as usize, "row"),
                counted(network.node_count(), "node")
            );
        }
        let spare = (0..rows).zip(start..).filter(|(_, number)| numbers.binary_search(number).is_err());
        Ok(Match {
            rows: numbers.iter().map(|number| (number - start) as u32).collect(),
            spare: spare.map(|(row, number)| (row, number.to_string())).collect(),
            how: how(start.to_string()),
            id: None,
        })
    }
}

/// Whether this is the count of rows that R and pandas write, which says nothing about the nodes.
fn is_row_counter(column: &Column) -> bool {
    let counts_from =
        |start| texts(column).zip(start..).all(|(cell, number)| cells::whole(cell) == Some(number));
    column.name.is_empty() && (counts_from(0) || counts_from(1))
}
