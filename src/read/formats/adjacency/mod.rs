//! Adjacency lists and tables of nominations: each row is a node, and then those whom it names.
//!
//! Under a header, the columns that hold no nominations become node attributes.

mod groups;
mod table;

pub use table::support;

use super::columns::Columns;
use super::declared::Declared;
use crate::error::{Result, refuse};
use crate::graph::{Column, Labels};
use crate::read::Source;
use crate::read::cells::{self, Cells};
use crate::read::choice::shown;
use crate::read::doubt::{Flag, Notes};
use crate::read::draft::Draft;
use crate::read::selection::{self, Outcome, Selection};
use crate::read::tables::{headings, spelling};
use crate::read::text::{Text, excerpt};
use crate::read::ties::{Link, Ties};
use crate::words::counted;
use table::{Table, is_code, names_in, spelled};

/// Put before the names of the second mode, which may be the same as the first's.
const SECOND_MODE: char = '\0';

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Result<Draft> {
    let table = Table::new(text, source)?;
    if table.is_metis() {
        let what =
            "this looks like a METIS file, whose lines do not begin with their node: export an edge list";
        return Err(text.fault(1, what));
    }
    let columns = Columns { file: text.name, names: table.names.clone(), count: table.width() };
    let (ego, wanted) =
        source.ends.as_deref().map_or(("", ""), |ends| ends.split_once(',').unwrap_or((ends, "")));
    let ego = if ego.is_empty() { table.ego() } else { columns.find("--ends", ego)? };
    let nominations =
        nominations(&table, &columns, ego, source.relation.as_deref().unwrap_or(wanted), source, notes)?;
    let others = table
        .relations(ego)
        .into_iter()
        .filter(|group| group.columns.len() > 1 && table.hold_nodes(ego, &group.columns));
    let taken: Vec<usize> =
        others.flat_map(|group| group.columns).chain(nominations.clone()).chain([ego]).collect();
    let is_attribute = |column: &usize| {
        !nominations.is_empty() && !taken.contains(column) && !columns.name(*column).is_empty()
    };
    let attributes: Vec<usize> = (0..table.names.len()).filter(is_attribute).collect();
    let selection = Selection::new(source)?;
    let selecting = selection.conditions.iter().map(|condition| columns.find("--where", &condition.column));
    let selecting: Vec<usize> = selecting.collect::<Result<_>>()?;
    let is_kept = |cells: &Cells| {
        selection.outcome(|index| cells.get(selecting[index]).map(AsRef::as_ref)) == Outcome::Kept
    };
    let unconditional = Source { conditions: vec![], ..source.clone() };
    let mut graph = Declared::new(&unconditional, ties)?;

    // The nodes that have rows come first, in the order of their rows.
    let (mut rows, mut cells, mut has_row) = (table.rows.clone(), Cells::new(), Vec::new());
    while table.next(&mut rows, &mut cells)? {
        let cell = |column: usize| cells.get(column).map_or("", AsRef::as_ref);
        let name = spelled(cell(ego));
        let is_rule = name.len() > 2 && name.bytes().all(|byte| byte.is_ascii_punctuation());
        if name.is_empty() || is_rule || spelling::is_total(name) {
            let found = excerpt(&cells.join(" "));
            return Err(rows.fault(format!("expected a node and then its ties, found {found}")));
        }
        let node = graph.node(name, 0);
        has_row.resize(graph.declared as usize, false);
        if !is_kept(&cells) {
            continue;
        }
        if std::mem::replace(&mut has_row[node as usize], true) && !selection.is_settled {
            let layer = table.names.iter().position(|name| headings::names_layers(name));
            let one = layer.map(|layer| {
                (Flag::Where(format!("{}={}", columns.key(layer), cell(layer))), "that is the network")
            });
            let readings = one.into_iter().chain([(Flag::Where("any".into()), "its rows are to be merged")]);
            return Err(rows.fault(notes.ask(&format!("{} has a second row", excerpt(name)), readings)));
        }
        attributes.iter().for_each(|&column| graph.set(node, columns.name(column), cell(column)));
    }
    if !has_row.contains(&true) {
        refuse!("{}: no row is left to read", text.name);
    }

    let (first_mode, two_mode) = (graph.declared, source.two_mode == Some(true));
    let mut rows = table.rows.clone();
    while table.next(&mut rows, &mut cells)? {
        let sender = graph.mention(spelled(&cells[ego]), 0);
        let is_nomination =
            |column| if nominations.is_empty() { column > ego } else { nominations.contains(&column) };
        for cell in (0..cells.len()).filter(|&column| is_nomination(column)).map(|column| &cells[column]) {
            for name in
                names_in(cell, |name| two_mode && !name.contains([',', ';', '|']) || graph.is_declared(name))
            {
                let (has_row, codes) = (!two_mode && graph.is_declared(name), &graph.ties.codes);
                if !has_row && (Column::spells_missing(name) || codes.has(name)) {
                    continue;
                }
                if !has_row && is_code(name) {
                    let cause = format!("{} is named but has no row", excerpt(name));
                    codes.question(&cause, name, "it is a node", notes).map_err(|what| rows.fault(what))?;
                }
                let receiver =
                    graph.mention(&if two_mode { format!("{SECOND_MODE}{name}") } else { name.into() }, 0);
                if is_kept(&cells) {
                    graph.add_edge(Link::Arc, [sender, receiver], &[]).map_err(|what| rows.fault(what))?;
                }
            }
        }
    }
    let rowless = graph.declare_the_rest();
    if rowless > 0 && !two_mode && !table.names.is_empty() {
        let nodes = counted(rowless, "node");
        notes.warn(format!(
            "no row says whom {nodes} named; --nonrespondents marks those who gave no answers"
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

/// The columns of nominations; none if they are all that follow the node's own.
fn nominations(
    table: &Table,
    columns: &Columns,
    ego: usize,
    wanted: &str,
    source: &Source,
    notes: &mut Notes,
) -> Result<Vec<usize>> {
    let chosen = if wanted.is_empty() || table.names.is_empty() {
        let relations = table.relations(ego);
        let names = relations
            .iter()
            .map(|group| &group.name)
            .filter(|name| !name.is_empty() && !groups::is_rank(name));
        selection::check_relations(columns.file, &names.collect::<Vec<_>>(), source, notes)?;
        // One name over all the nominations leaves rows longer than the header.
        let are_all = table.groups.is_empty() && ego + 1 + relations.len() == table.names.len();
        relations.into_iter().flat_map(|group| group.columns).filter(|_| !are_all).collect()
    } else {
        // A group goes by its name, by a part of it such as the wave, or by one of its columns.
        let key = cells::keyword(wanted);
        let by_part: Vec<_> =
            table.groups.iter().filter(|group| group.name.split('_').any(|part| part == key)).collect();
        match (table.groups.iter().find(|group| cells::keyword(&group.name) == key), &by_part[..]) {
            (Some(group), _) | (None, &[group]) => group.columns.clone(),
            _ => {
                let column = columns.find("--relation", wanted)?;
                let group = table.groups.iter().find(|group| group.columns.contains(&column));
                group.map_or(vec![column], |group| group.columns.clone())
            }
        }
    };
    if !chosen.is_empty() {
        let named = shown(chosen.iter().map(|&column| columns.name(column)));
        notes.push(format!("read {} as naming those in {named}", columns.shown(ego)));
    }
    Ok(chosen)
}
