//! Adjacency lists and tables of nominations: each row is a node, and then those whom it names.
//!
//! Under a header, the columns that hold no nominations become node attributes.

mod table;

use super::declared::Declared;
use crate::error::{Error, Result, refuse};
use crate::graph::{Column, Labels};
use crate::read::Source;
use crate::read::cells::{self, Cells};
use crate::read::choice::{self, shown};
use crate::read::doubt::{Notes, Support, typed};
use crate::read::draft::Draft;
use crate::read::selection::{Outcome, Selection};
use crate::read::sheet::Sheet;
use crate::read::tables::{headings, spelling};
use crate::read::text::{Text, excerpt};
use crate::read::ties::{Link, Ties};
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
    let grouped: Vec<usize> = table
        .groups()
        .into_iter()
        .filter(|group| table.hold_nodes(ego, &group.1))
        .flat_map(|group| group.1)
        .collect();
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
            let layer =
                table.names.iter().find(|name| headings::names_layers(name)).map_or("COLUMN", AsRef::as_ref);
            return Err(rows.fault(format!(
                "{} has a second row: give --where {} to pick one wave or relation, or --where any to merge the rows",
                excerpt(name),
                typed(&format!("{layer}=VALUE"))
            )));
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
    let mut groups = table.groups();
    let wanted = source
        .relation
        .as_deref()
        .or(given.map(|(_, named)| named.trim()))
        .filter(|name| !name.is_empty() && !table.names.is_empty());
    if let Some(wanted) = wanted {
        let column = choice::find(&table.names, wanted);
        let is_wanted = |(stem, columns): &&(String, Vec<usize>)| {
            *stem == cells::keyword(wanted) || column.is_some_and(|column| columns.contains(&column))
        };
        return match groups
            .iter()
            .find(is_wanted)
            .map(|group| group.1.clone())
            .or(column.map(|column| vec![column]))
        {
            Some(columns) => Ok((ego, Some(columns))),
            None => refuse!(
                "{} has no columns of nominations called `{wanted}`, only {}",
                text.name,
                shown(&table.names)
            ),
        };
    }
    if groups.iter().any(|group| table.hold_nodes(ego, &group.1)) {
        groups.retain(|group| table.hold_nodes(ego, &group.1));
    }
    let columns = match &groups[..] {
        [(_, columns)] => columns.clone(),
        [(first, _), ..] => {
            refuse!(
                "{} has nominations of several kinds, {}: give --relation {} or the like",
                text.name,
                shown(groups.iter().map(|group| &group.0)),
                typed(first)
            )
        }
        [] => table.nominations(ego),
    };
    // One name over all the nominations leaves rows longer than the header.
    if columns.is_empty() || (groups.is_empty() && columns.len() + ego + 1 == table.names.len()) {
        return Ok((ego, None));
    }
    let told = format!(
        "read {} as naming those in {}",
        excerpt(&table.names[ego.min(table.names.len() - 1)]),
        shown(columns.iter().map(|&column| &table.names[column]))
    );
    if groups.is_empty() {
        notes.warn(told)
    } else {
        notes.push(told)
    }
    Ok((ego, Some(columns)))
}
