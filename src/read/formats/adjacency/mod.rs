//! Adjacency lists and tables of nominations: each row is a node, and then those whom it names.
//!
//! Under a header, the columns that hold no nominations become node attributes.

mod groups;
mod table;

use super::declared::Declared;
use crate::error::{Error, Result, refuse};
use crate::graph::{Column, Labels};
use crate::read::cells::{self, Cells};
use crate::read::choice::{self, shown};
use crate::read::doubt::{Flag, Notes, Support};
use crate::read::draft::Draft;
use crate::read::selection::{Outcome, Selection};
use crate::read::sheet::Sheet;
use crate::read::tables::{headings, spelling};
use crate::read::text::{Text, excerpt};
use crate::read::ties::{Link, Ties};
use crate::read::{Source, selection};
use crate::words::counted;
use table::{Table, is_code, names_in, spelled};

/// Put before the names of the second mode, which may be the same as the first's.
const SECOND_MODE: char = '\0';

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

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Result<Draft> {
    let table = Table::new(text, source)?;
    if table.is_metis() {
        return Err(text.fault(
            1,
            "this looks like a METIS file, whose lines do not begin with their node: export an edge list",
        ));
    }
    let (ego, nominations) = columns(&table, text, source, notes)?;
    if let Some(columns) = &nominations {
        let named = shown(columns.iter().map(|&column| &table.names[column]));
        notes.push(format!("read {} as naming those in {named}", shown(table.names.get(ego))));
    }
    let selection = Selection::new(source)?;
    let find = |name: &str| {
        choice::find(&table.names, name)
            .ok_or_else(|| Error::Input(format!("--where: {} has no column `{name}`", text.name)))
    };
    let selecting: Vec<usize> =
        selection.conditions.iter().map(|condition| find(&condition.column)).collect::<Result<_>>()?;
    let is_kept = |cells: &Cells| {
        selection.outcome(|index| cells.get(selecting[index]).map(AsRef::as_ref)) == Outcome::Kept
    };
    let unconditional = Source { conditions: vec![], ..source.clone() };
    let mut graph = Declared::new(&unconditional, ties)?;
    let groups = table.groups.iter().filter(|group| table.hold_nodes(ego, &group.columns));
    let grouped: Vec<usize> = groups.flat_map(|group| group.columns.clone()).collect();
    let is_attribute = |column: &usize| {
        *column != ego
            && !table.names[*column].is_empty()
            && !grouped.contains(column)
            && !nominations.iter().flatten().any(|used| used == column)
    };
    let attributes: Vec<usize> =
        (0..table.names.len()).filter(is_attribute).filter(|_| nominations.is_some()).collect();

    // The nodes that have rows come first, in the order of their rows.
    let (mut rows, mut cells) = (table.rows(), Cells::new());
    let mut has_row = Vec::new();
    while table.next(&mut rows, &mut cells)? {
        let name = spelled(cells.get(ego).map_or("", AsRef::as_ref));
        let is_rule = name.len() > 2 && name.bytes().all(|byte| byte.is_ascii_punctuation());
        if name.is_empty() || is_rule || spelling::is_total(name) {
            return Err(
                rows.fault(format!("expected a node and then its ties, found {}", excerpt(&cells.join(" "))))
            );
        }
        let node = graph.node(name, 0);
        has_row.resize(graph.declared as usize, false);
        if !is_kept(&cells) {
            continue;
        }
        if std::mem::replace(&mut has_row[node as usize], true) && !selection.is_settled {
            let layer = table.names.iter().position(|name| headings::names_layers(name));
            let flags = layer.and_then(|layer| Some(format!("{}={}", table.names[layer], cells.get(layer)?)));
            let readings = flags
                .map(|flag| (flag, "that wave or relation is the network"))
                .into_iter()
                .chain([("any".into(), "its rows are to be merged")]);
            let cause = format!("{} has a second row", excerpt(name));
            return Err(
                rows.fault(notes.ask(&cause, readings.map(|(flag, meaning)| (Flag::Where(flag), meaning))))
            );
        }
        attributes.iter().for_each(|&column| {
            graph.set(node, &table.names[column], cells.get(column).map_or("", AsRef::as_ref))
        });
    }
    if !has_row.contains(&true) {
        refuse!("{}: no row is left to read", text.name);
    }

    let (first_mode, two_mode) = (graph.declared, source.two_mode == Some(true));
    let mut rows = table.rows();
    while table.next(&mut rows, &mut cells)? {
        let sender = graph.mention(spelled(&cells[ego]), 0);
        let is_nomination = |&(column, _): &(usize, _)| {
            nominations.as_ref().map_or(column > ego, |columns| columns.binary_search(&column).is_ok())
        };
        for (_, cell) in cells.iter().enumerate().filter(is_nomination) {
            for name in
                names_in(cell, |name| two_mode && !name.contains([',', ';', '|']) || graph.is_declared(name))
            {
                let is_node = !two_mode && graph.is_declared(name);
                if !is_node && (Column::spells_missing(name) || graph.ties.codes.has(name)) {
                    continue;
                }
                if !is_node && is_code(name) {
                    let cause = format!("{} is named but has no row", excerpt(name));
                    graph
                        .ties
                        .codes
                        .question(&cause, name, "it is a node", notes)
                        .map_err(|what| rows.fault(what))?;
                }
                let receiver = if two_mode {
                    graph.mention(&format!("{SECOND_MODE}{name}"), 0)
                } else {
                    graph.mention(name, 0)
                };
                if is_kept(&cells) {
                    graph.add_edge(Link::Arc, [sender, receiver], &[]).map_err(|what| rows.fault(what))?;
                }
            }
        }
    }
    let rowless = graph.declare_the_rest();
    if rowless > 0 && !two_mode && !table.names.is_empty() {
        notes.warn(format!(
            "{} without a row of their own were named, and were read as naming nobody",
            counted(rowless, "node")
        ));
    }
    let mut draft = Draft { lists_nodes: false, ..graph.into_draft(text, None, notes)? };
    if two_mode {
        let names = (0..draft.nodes).map(|node| draft.labels.of(node).trim_start_matches(SECOND_MODE).into());
        draft.labels = Labels::from_names(names.collect());
        draft.set_modes(first_mode, source);
    }
    draft.sort_numbered_nodes();
    Ok(draft)
}

/// The column of those who name, and the columns of nominations unless they are all that follow it.
fn columns(
    table: &Table,
    text: &Text,
    source: &Source,
    notes: &mut Notes,
) -> Result<(usize, Option<Vec<usize>>)> {
    let given = source.ends.as_deref().map(|ends| ends.split_once(',').unwrap_or((ends, "")));
    let ego = match given.map(|(ego, _)| ego.trim()) {
        None => table.ego(),
        Some(name) => {
            match choice::find(&table.names, name).or_else(|| name.parse::<usize>().ok()?.checked_sub(1)) {
                Some(column) => column,
                None => refuse!("--ends: {} has no column `{name}`", text.name),
            }
        }
    };
    let mut kinds: Vec<(&str, Vec<usize>)> =
        table.groups.iter().map(|group| (&*group.name, group.columns.clone())).collect();
    let wanted = source.relation.as_deref().or(given.map(|(_, named)| named.trim()));
    if let Some(wanted) = wanted.filter(|name| !name.is_empty() && !table.names.is_empty()) {
        // A group goes by its name, by one of its columns, or by a part of its name such as the wave.
        let (key, column) = (cells::keyword(wanted), choice::find(&table.names, wanted));
        let only = |test: &dyn Fn(&str, &[usize]) -> bool| {
            let mut found = kinds.iter().filter(|(name, columns)| test(name, columns));
            found.next().filter(|_| found.next().is_none()).map(|(_, columns)| columns.clone())
        };
        let columns = only(&|name, _| cells::keyword(name) == key)
            .or_else(|| {
                column.map(|column| only(&|_, columns| columns.contains(&column)).unwrap_or(vec![column]))
            })
            .or_else(|| only(&|name, _| name.split('_').any(|part| part == key)));
        return match columns {
            Some(columns) => Ok((ego, Some(columns))),
            None => refuse!(
                "{} has no one kind of nominations called `{wanted}`, among {}",
                text.name,
                shown(&table.names)
            ),
        };
    }
    if kinds.iter().any(|(_, columns)| table.hold_nodes(ego, columns)) {
        kinds.retain(|(_, columns)| table.hold_nodes(ego, columns));
    }
    let is_grouped = !kinds.is_empty();
    if !is_grouped {
        kinds =
            table.nominations(ego).into_iter().map(|column| (&*table.names[column], vec![column])).collect();
    }
    let names: Vec<&str> =
        kinds.iter().map(|kind| kind.0).filter(|name| !name.is_empty() && !is_rank(name)).collect();
    selection::check_relations(text.name, &names, source, notes)?;
    let mut columns: Vec<usize> = kinds.into_iter().flat_map(|kind| kind.1).collect();
    columns.sort_unstable();
    // One name over all the nominations leaves rows longer than the header.
    if columns.is_empty() || (!is_grouped && columns.len() + ego + 1 == table.names.len()) {
        return Ok((ego, None));
    }
    Ok((ego, Some(columns)))
}

/// Whether a column's name only ranks a nomination among the others, as `second choice` does.
fn is_rank(name: &str) -> bool {
    headings::words(name)
        .iter()
        .any(|word| ["first", "second", "third", "fourth", "fifth", "best"].contains(&word.as_str()))
}
