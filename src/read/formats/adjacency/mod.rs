//! Adjacency lists and tables of nominations: each row is a node, and then those whom it names.
//!
//! Under a header, the columns that hold no nominations become node attributes.

mod groups;
mod table;

pub use table::support;

use super::declared::Declared;
use crate::read::choice::Columns;
use crate::read::formats::common::*;
use table::{Table, is_code, names_in, spelled};

/// Put before the names of the second mode, which may be the same as the first's.
const SECOND_MODE: char = '\0';

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Parsed<Draft> {
    let table = Table::new(text, source)?;
    if table.is_metis() {
        let what =
            "this looks like a METIS file, whose lines do not begin with their node: export an edge list";
        return Err(what).at_line(1);
    }
    let columns = Columns { names: table.names.clone(), count: table.width() };
    let ego = match source.ends.as_deref().and_then(|ends| ends.split(',').next()).unwrap_or("") {
        "" => table.ego(),
        given => columns.find("--ends", given)?,
    };
    let nominations = nominations(&table, &columns, ego, source, notes)?;
    let mut others = table.relations(ego);
    others.retain(|group| group.columns.len() > 1 && table.hold_nodes(ego, &group.columns));
    let is_taken =
        |c: &usize| *c == ego || nominations.contains(c) || others.iter().any(|g| g.columns.contains(c));
    let is_attribute = |c: &usize| !nominations.is_empty() && !is_taken(c) && !columns.name(*c).is_empty();
    let attributes: Vec<usize> = (0..table.names.len()).filter(is_attribute).collect();
    let selection = Selection::new(source, Some(&columns))?;
    let unconditional = Source { conditions: vec![], ..source.clone() };
    let mut graph = Declared::new(&unconditional, ties)?;

    // The nodes that have rows come first, in the order of their rows.
    let mut have_rows = HashSet::new();
    each_row(&table.rows, |row| {
        table.part_colon(row);
        let name = spelled(cell(row, ego));
        let is_rule = name.len() > 2 && name.bytes().all(|byte| byte.is_ascii_punctuation());
        if name.is_empty() || is_rule || spelling::is_total(name) {
            return Err(expected("a node and then its ties", &row.join(" ")));
        }
        let node = graph.node(name);
        if selection.of_row(row) != Outcome::Kept {
            return Ok(());
        }
        if !have_rows.insert(node) && !source.takes_any() {
            let layer = table.names.iter().position(|name| headings::names_layers(name));
            let flag = layer.map(|layer| Flag::Where(format!("{}={}", columns.key(layer), cell(row, layer))));
            let one = flag.into_iter().map(|flag| (flag, "that is the network".into()));
            let readings = one.chain([Flag::any("its rows are to be merged")]);
            return Err(ask(&format!("{} has a second row", excerpt(name)), readings));
        }
        attributes.iter().for_each(|&column| graph.set(node, columns.name(column), cell(row, column)));
        Ok(())
    })?;
    if have_rows.is_empty() {
        fail!("no row is left to read");
    }

    let (first_mode, two_mode) = (graph.declared, source.two_mode == Some(true));
    let is_nomination = |c: &usize| if nominations.is_empty() { *c > ego } else { nominations.contains(c) };
    each_row(&table.rows, |row| {
        table.part_colon(row);
        let (sender, is_kept) = (graph.mention(spelled(&row[ego])), selection.of_row(row) == Outcome::Kept);
        let is_one = |name: &str| two_mode && !name.contains([',', ';', '|']) || graph.is_declared(name);
        let named = (0..row.len()).filter(is_nomination).flat_map(|column| names_in(&row[column], is_one));
        for name in named.collect::<Vec<_>>() {
            let (has_row, codes) = (!two_mode && graph.is_declared(name), &graph.ties.codes);
            if !has_row && (Column::spells_missing(name) || codes.has(name)) {
                continue;
            }
            if !has_row && is_code(name) {
                codes.question(
                    &format!("{} is named but has no row", excerpt(name)),
                    name,
                    "it is a node",
                )?;
            }
            let receiver =
                graph.mention(&if two_mode { format!("{SECOND_MODE}{name}") } else { name.into() });
            if is_kept {
                graph.add_edge(Link::Arc, [sender, receiver], &[])?;
            }
        }
        Ok(())
    })?;
    let mut draft = graph.finish_list(text, None, notes)?;
    if two_mode {
        let names = (0..draft.nodes).map(|node| draft.labels.of(node).trim_start_matches(SECOND_MODE).into());
        draft.labels = Labels::from_names(names.collect());
        draft = draft.with_modes(Some(first_mode), source);
        draft.sort_numbered_nodes();
    } else if draft.nodes > first_mode && columns.has_names() {
        let nodes = counted((draft.nodes - first_mode) as usize, "node");
        notes.warn(format!(
            "no row says whom {nodes} named; --nonrespondents marks those who gave no answers"
        ));
    }
    Ok(draft)
}

/// The columns of nominations; none if they are all that follow the node's own.
fn nominations(
    table: &Table,
    columns: &Columns,
    ego: usize,
    source: &Source,
    notes: &mut Notes,
) -> Parsed<Vec<usize>> {
    let second_end = source.ends.as_deref().and_then(|ends| Some(ends.split_once(',')?.1));
    let wanted = source.relation.as_deref().or(second_end).unwrap_or("");
    let chosen = if wanted.is_empty() || table.names.is_empty() {
        let relations = table.relations(ego);
        let mut names: Vec<String> = relations.iter().map(|group| group.name.clone()).collect();
        names.retain(|name| !name.is_empty() && !groups::is_rank(name));
        choice::merge_relations(&names, source, notes)?;
        // One name over all the nominations leaves rows longer than the header.
        let are_all = table.groups.is_empty() && ego + 1 + relations.len() == table.names.len();
        relations.into_iter().flat_map(|group| group.columns).filter(|_| !are_all).collect()
    } else {
        // A group goes by its name, by a part of it such as the wave, or by one of its columns.
        let key = keyword(wanted);
        let by_part: Vec<_> =
            table.groups.iter().filter(|group| group.name.split('_').any(|part| part == key)).collect();
        match (table.groups.iter().find(|group| keyword(&group.name) == key), &by_part[..]) {
            (Some(group), _) | (None, &[group]) => group.columns.clone(),
            _ => {
                let column = columns.find("--relation", wanted)?;
                let group = table.groups.iter().find(|group| group.columns.contains(&column));
                group.map_or(vec![column], |group| group.columns.clone())
            }
        }
    };
    if !chosen.is_empty() {
        let named = choice::shown(chosen.iter().map(|&column| columns.name(column)));
        notes.push(format!("read {} as naming those in {named}", columns.shown(ego)));
    }
    Ok(chosen)
}
