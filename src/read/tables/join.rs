//! Node tables to attributes and isolates of a network.

use std::sync::Arc;

use super::attribute::attribute;
use super::matching::{Match, Matcher, counts_up, joined, texts};
use super::node_table::Table;
use super::{cells, headings, spelling};
use crate::error::{Error, Result, refuse};
use crate::graph::{Column, Kind, Labels, MISSING, Network};
use crate::read::doubt::Notes;
use crate::read::text::excerpt;
use crate::read::{Source, limits};
use crate::words::{counted, listed};

/// `lists_nodes` is false for an edge list, to which a table may add nodes.
pub fn join(
    network: &mut Network,
    lists_nodes: bool,
    tables: &[Table],
    source: &Source,
    notes: &mut Notes,
) -> Result<()> {
    // All isolates come first, so that one which a table lacks is an error whatever the tables' order.
    let mut matches = Vec::new();
    for table in tables {
        let found = Matcher { network, lists_nodes, table, source }.find(notes)?;
        if !lists_nodes && !found.spare.is_empty() {
            add_isolates(network, table, &found)?;
            let (rows, last) =
                (counted(found.spare.len(), "row"), excerpt(&found.spare[found.spare.len() - 1].1));
            notes.push(format!("{}: {rows} without a tie became isolates, such as {last}", table.name));
            // The nodes have new numbers, so every table so far is matched again.
            matches.fill_with(|| None);
            matches.push(None);
        } else {
            matches.push(Some(found));
        }
    }
    for (table, found) in tables.iter().zip(matches) {
        let found = found.map_or_else(|| Matcher { network, lists_nodes, table, source }.find(notes), Ok)?;
        if let Some((row, label)) = found.spare.first() {
            let (name, label, rows) = (&table.name, excerpt(label), counted(found.spare.len(), "row"));
            if *network.labels == Labels::Counted {
                let nodes = counted(network.node_count(), "node");
                return Err(
                    table.fault(*row as usize, format!("{label} is not one of the network's {nodes}"))
                );
            }
            notes.push(format!(
                "{name}: left out {rows} of nodes that are not in the network, such as {label}"
            ));
        }
        add_columns(network, table, &found, source, notes)?;
    }
    Ok(())
}

/// Refuses a row without a tie that may be a note, a heading or a line of totals, which would become a node.
fn check_spare_rows(table: &Table, found: &Match, is_numbered: bool) -> Result<()> {
    let is_foot_spare =
        table.foot.is_some_and(|foot| found.rows.iter().all(|&row| row == MISSING || (row as usize) < foot));
    for (row, label) in &found.spare {
        let is_rule = label.len() > 2 && label.chars().all(|letter| letter.is_ascii_punctuation());
        // As a header that comes again does, or the wording of the questions below it.
        let heads = |column: &Column| {
            let is_the_only_word = || {
                column.distinct().len() > 2
                    && column.distinct().iter().filter(|text| cells::is_word(text)).count() == 1
            };
            let cell = column.cell(*row).unwrap_or("");
            (cell == label && column.name == cell)
                || (*row == 0 && cell.contains(' ') && cells::is_word(cell) && is_the_only_word())
        };
        let is_stray =
            is_rule || label.ends_with(':') || spelling::is_total(label) || table.columns.iter().any(heads);
        let filled = table.columns.iter().filter(|column| column.cell(*row) != Some("")).count();
        let what = if is_stray || (is_numbered && cells::whole(label).is_none()) {
            "does not look like a node: remove the row"
        } else if filled == 1 && table.columns.len() > 1 && label.contains(' ') {
            "stands alone in its row: remove it if it is a remark, or write NA in its other cells if it is a node"
        } else if is_foot_spare && table.foot == Some(*row as usize) {
            "stands below the table: remove it if it is a remark, or the empty line above it if it is a node"
        } else {
            continue;
        };
        return Err(table.fault(*row as usize, format!("{} {what}", excerpt(label))));
    }
    Ok(())
}

fn add_columns(
    network: &mut Network,
    table: &Table,
    found: &Match,
    source: &Source,
    notes: &mut Notes,
) -> Result<()> {
    limits::cells(network.node_count(), table.columns.len(), table.bytes + 100 * network.tie_count())
        .map_err(|what| table.fault(0, what))?;
    let mut names = Vec::new();
    for written in table.columns.iter().filter(|column| !column.name.is_empty()) {
        let ordered = written.renumbered(&found.rows);
        let lines = found.rows.iter().map(|&row| table.lines.get(row as usize).copied().unwrap_or(0));
        let column = attribute(&written.name, texts(&ordered), source);
        let column = column.located(&table.name, lines, table.decimal_commas);
        names.push(match column.missing() - ordered.missing() {
            0 => column.name.clone(),
            missing => format!("{} ({missing} missing)", column.name),
        });
        let Some(index) = network.columns.iter().position(|earlier| earlier.name == column.name) else {
            network.columns.push(Arc::new(column));
            continue;
        };
        // Each file may count its nodes in its own way.
        if column.name == "id" && counts_up(texts(&network.columns[index])) {
            network.columns[index] = Arc::new(column);
        } else if found.id.as_ref() != Some(&column.name) {
            network.columns[index] =
                merged(network, index, &column, source).map_err(|error| error.within(&table.name))?;
        }
    }
    let scope = if found.rows.contains(&MISSING) { " for one mode" } else { "" };
    notes.push(format!("joined {} {}{scope}: {}", table.name, found.how, listed(&names)));
    Ok(())
}

/// Two tables may share a column, as when each is about one mode, but they must not disagree.
fn merged(network: &Network, index: usize, column: &Column, source: &Source) -> Result<Arc<Column>> {
    let pairs = network.columns[index].cells().zip(column.cells());
    let differ = |a: &str, b: &str| {
        !a.eq_ignore_ascii_case(b) && cells::weight(a).is_none_or(|a| Some(a) != cells::weight(b))
    };
    for (pair, node) in pairs.clone().zip(0..) {
        if let (Some(earlier), Some(later)) = pair
            && differ(earlier, later)
        {
            let (name, [later, node, earlier]) =
                (&column.name, [later, &network.label(node), earlier].map(excerpt));
            refuse!(
                "column `{name}` has {later} for node {node}, but an earlier file has {earlier}; rename one of the columns"
            );
        }
    }
    if network.columns[index].missing() == 0 {
        return Ok(network.columns[index].clone());
    }
    Ok(attribute(&column.name, pairs.map(|(earlier, later)| earlier.or(later).unwrap_or("")), source).into())
}

/// Numbered nodes stay in numeric order within their mode; named ones are added at its end.
fn add_isolates(network: &mut Network, table: &Table, found: &Match) -> Result<()> {
    let first = network.kind.first_mode().unwrap_or(network.nodes);
    let is_numbered = !matches!(*network.labels, Labels::Names(_));
    check_spare_rows(table, found, is_numbered)?;
    let number = |label: &str| cells::whole(label).filter(|_| is_numbered);
    let mut nodes: Vec<(bool, String, u32)> =
        (0..network.nodes).map(|node| (node >= first, network.label(node), node)).collect();
    for ((_, label), in_second) in found.spare.iter().zip(modes_of_spare_rows(network, table, found)?) {
        nodes.push((in_second, number(label).map_or(label.clone(), |number| number.to_string()), MISSING));
    }
    nodes.sort_by_cached_key(|(in_second, label, _)| (*in_second, number(label)));
    let old: Vec<u32> = nodes.iter().map(|node| node.2).collect();
    let mut new = vec![0; network.node_count()];
    joined(&old).for_each(|(index, node)| new[node as usize] = index as u32);
    for dyads in [&mut network.ties, &mut network.unobserved] {
        dyads.iter_mut().for_each(|dyad| *dyad = dyad.map(|node| new[node as usize]));
        network.kind.put_in_order(dyads);
    }
    network.nodes = limits::nodes(nodes.len() as u64, nodes.len()).map_err(Error::Input)?;
    if network.kind.first_mode().is_some() {
        network.kind = Kind::TwoMode(nodes.iter().filter(|node| !node.0).count() as u32);
    }
    network.columns = network.columns.iter().map(|column| Arc::new(column.renumbered(&old))).collect();
    network.labels = Arc::new(Labels::from_names(nodes.into_iter().map(|node| node.1).collect()));
    Ok(())
}

/// For each row without a tie, whether it is in the second mode.
fn modes_of_spare_rows(network: &Network, table: &Table, found: &Match) -> Result<Vec<bool>> {
    let Some(first) = network.kind.first_mode() else { return Ok(vec![false; found.spare.len()]) };
    let (first_rows, second_rows) = found.rows.split_at(first as usize);
    if found.rows.contains(&MISSING) {
        return Ok(vec![first_rows.contains(&MISSING); found.spare.len()]);
    }
    let by_column = |column: &Column| {
        let codes = column.categories().codes;
        let code = |&row: &u32| codes[row as usize];
        let shared =
            |rows: &[u32]| Some(code(&rows[0])).filter(|&first| rows.iter().all(|row| code(row) == first));
        let marks = [shared(first_rows)?, shared(second_rows)?];
        let mode = |(row, _): &(u32, String)| marks.contains(&code(row)).then(|| code(row) == marks[1]);
        found.spare.iter().map(mode).collect::<Option<_>>().filter(|_| marks[0] != marks[1])
    };
    const WHY: &str =
        "has no tie, so its mode is not known: add a column `mode`, or give one table for each mode";
    let (row, label) = &found.spare[0];
    let modes = table.columns.iter().filter(|column| headings::names_modes(&column.name)).find_map(by_column);
    modes.ok_or_else(|| table.fault(*row as usize, format!("{} {WHY}", excerpt(label))))
}
