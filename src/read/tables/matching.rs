//! Which row of a node table belongs to which node.

use std::ops::Range;

use hashbrown::HashMap;

use super::cells::{self, keyword};
use super::headings::{self, ID_NAMES, LABEL_NAMES};
use super::node_table::Table;
use super::spelling::{bare, loose, pattern};
use crate::error::{Error, Result, refuse};
use crate::graph::{Column, Labels, MISSING, Network};
use crate::read::Source;
use crate::read::doubt::{Notes, Reading, Support, typed, weigh};
use crate::read::text::excerpt;
use crate::words::{counted, listed, suggestion};

pub struct Match {
    /// For each node its row, or [`MISSING`] in the mode that the table is not about.
    pub rows: Vec<u32>,
    /// Rows that belong to no node, each with the label that it would have.
    pub spare: Vec<(u32, String)>,
    /// For the notice: "on column `id`".
    pub how: String,
    /// The column by which the rows were found.
    pub id: Option<String>,
    /// What was guessed, for a warning.
    pub guess: Option<String>,
    /// Whether the rows were taken to be in the nodes' order, or to give their indices.
    is_positional: bool,
}

/// For each name, its first index among `known`, or [`MISSING`]. A name that is not there as it is spelt is
/// looked for in a loose spelling, and then by its letters and digits alone, if only one fits.
pub fn indices<'a>(
    names: impl Iterator<Item = String>,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Vec<u32> {
    let mut exact: HashMap<&str, u32> = HashMap::new();
    known.clone().zip(0..).for_each(|(name, index)| _ = exact.entry(name).or_insert(index));
    // Without their marks, 1.2 and −12 would be 12.
    let unmarked = |name: &str| if cells::number(name).is_some() { loose(name) } else { bare(name) };
    let spellings: [fn(&str) -> String; 2] = [loose, unmarked];
    let mut maps: [Option<HashMap<String, u32>>; 2] = [None, None];
    let index = |name: String| {
        let mut tiers = spellings.iter().zip(&mut maps);
        let alike = || {
            tiers.find_map(|(spelling, map)| {
                let map = map.get_or_insert_with(|| {
                    let mut map = HashMap::new();
                    known.clone().zip(0..).for_each(|(name, index)| {
                        _ = map.entry(spelling(name)).and_modify(|index| *index = MISSING).or_insert(index)
                    });
                    map
                });
                map.get(&spelling(&name)).copied()
            })
        };
        exact.get(name.as_str()).copied().or_else(alike).unwrap_or(MISSING)
    };
    names.map(index).collect()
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
        Some(index) => Ok(Some(&table.columns[index])),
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
    pub source: &'a Source,
}

impl Matcher<'_> {
    pub fn find(&self) -> Result<Match> {
        let found = self.first_fit()?;
        if self.source.id_column.is_some() {
            return Ok(found);
        }
        if found.is_positional { self.weighed_against_labels(found) } else { Ok(found) }
    }

    /// A join by position takes it on trust that both files have the same nodes in the same order. A column
    /// of ids can show that they do not.
    fn weighed_against_labels(&self, mut found: Match) -> Result<Match> {
        let (table, network) = (self.table, self.network);
        let has_labels = !are_counters(network);
        let first = table.columns.iter().find(|column| !is_row_counter(column));
        let is_like_labels = |column: &Column| {
            let is_first = first.is_some_and(|first| std::ptr::eq(first, column));
            let is_alike = texts(column).take(5).all(|cell| pattern(cell) == pattern(&network.label(0)));
            let has_words = texts(column).all(cells::is_word);
            headings::names_nodes(&column.name)
                || column.name.is_empty()
                || (is_first && (is_alike || has_words) && table.columns.len() > 1)
        };
        let mut doubt = (Support::RuledOut, None);
        for column in table
            .columns
            .iter()
            .filter(|column| 10 * column.distinct().len() >= 9 * table.rows() && !is_row_counter(column))
        {
            let rows = self.rows_by_label(column);
            let hits = rows.iter().filter(|&&row| row != MISSING).count();
            let agreeing =
                rows.iter().zip(&found.rows).filter(|(row, other)| row == other && **row != MISSING).count();
            // Numbers meet the numbers of nodes by chance; names do not.
            let is_telling =
                has_labels && (is_like_labels(column) || matches!(*network.labels, Labels::Names(_)));
            if is_telling && hits > 0 && agreeing == hits && 2 * hits >= table.rows() {
                return Ok(found);
            }
            if is_telling && let Ok(named) = self.by_labels(column) {
                return Ok(named);
            }
            let is_index = found.id.as_ref() == Some(&column.name);
            let is_sorted = || texts(column).map(cells::whole).is_sorted();
            let support = match is_like_labels(column) {
                _ if is_telling && agreeing < hits && !is_index && 2 * hits >= table.rows() => {
                    Support::Likely
                }
                true if is_index => {
                    Support::graded(false, has_labels && matches!(*network.labels, Labels::Numbers(_)))
                }
                true if has_labels => Support::graded(found.id.is_none() && !counts_up(column), true),
                is_id => Support::graded(false, is_id && headings::names_nodes(&column.name) && !is_sorted()),
            };
            if support > doubt.0 {
                doubt = (support, Some((column, rows)));
            }
        }
        let (support, Some((column, rows))) = doubt else { return Ok(found) };
        let node = rows
            .iter()
            .zip(&found.rows)
            .position(|(row, other)| row != other && *other != MISSING)
            .unwrap_or(0);
        let cause = format!(
            "the row for node {} would be the one with {} in {}",
            excerpt(&network.label(node as u32)),
            excerpt(texts(column).nth(found.rows[node] as usize).unwrap_or("")),
            if column.name.is_empty() { "the row names".into() } else { format!("column `{}`", column.name) }
        );
        let flag = format!("--id-column {}", found.id.as_deref().map_or("none".into(), typed));
        let readings = [
            Reading::new((), Support::Likely, "the two files list the same nodes in the same order", flag),
            Reading::by_hand((), support, "that column names the nodes", "make the names agree"),
        ];
        let mut notes = Notes::default();
        weigh(&cause, readings, &mut notes).map_err(|what| Error::Input(what).within(&table.name))?;
        found.guess = notes.warnings.pop();
        Ok(found)
    }

    /// The first way of finding the rows that fits.
    fn first_fit(&self) -> Result<Match> {
        let source = self.source;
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
        indices((0..self.network.nodes).map(|node| self.network.label(node)), texts(id))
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
        let mut found = self.checked(id, rows, "")?;
        let mut pairs = (0..)
            .zip(&found.rows)
            .filter(|(_, row)| **row != MISSING)
            .map(|(node, &row)| (self.network.label(node), id.cell(row).unwrap_or("")));
        let unlike = pairs.find(|(label, cell)| label != cell && loose(label) != loose(cell));
        found.guess = unlike.map(|(label, cell)| {
            format!(
                "matched names by their letters and digits alone, as {} with {}",
                excerpt(&label),
                excerpt(cell)
            )
        });
        Ok(found)
    }

    /// A table may go by a GraphML attribute of the same name, or by the nodes' places in their file.
    fn by_other_ids(&self, id: &Column) -> Option<Match> {
        let twin = self.network.columns.iter().find(|column| keyword(&column.name) == keyword(&id.name));
        if let Some(Ok(found)) =
            twin.map(|twin| self.checked(id, indices(texts(twin).map(String::from), texts(id)), ""))
        {
            return Some(found);
        }
        let nodes = self.network.nodes;
        let starts = [(1, ", which counts the nodes from 1"), (0, ", which counts the nodes from 0")];
        starts.into_iter().filter(|_| self.lists_nodes && self.table.rows() == nodes as usize).find_map(
            |(start, how)| {
                let rows = indices((start..start + nodes).map(|number| number.to_string()), texts(id));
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
            guess: None,
            is_positional: !how.is_empty(),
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
                guess: None,
                is_positional: true,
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
            guess: None,
            is_positional: true,
        })
    }
}

/// Whether this is the count of rows that R and pandas write, which says nothing about the nodes.
fn is_row_counter(column: &Column) -> bool {
    column.name.is_empty() && counts_up(column)
}

fn counts_up(column: &Column) -> bool {
    [0, 1]
        .into_iter()
        .any(|start| texts(column).zip(start..).all(|(cell, number)| cells::whole(cell) == Some(number)))
}

/// Whether the labels only count the nodes, as `0 1 2`, `n0 n1 n2` and `v1 v2 v3` do.
fn are_counters(network: &Network) -> bool {
    let number = |node| cells::node_number(network.label(node).trim_start_matches(['n', 'v', 'V', 'X']));
    [0, 1]
        .into_iter()
        .any(|start| (0..network.nodes).all(|node| number(node) == Some(u64::from(node) + start)))
}
