//! Bytes to a network or a node table, and back.
//!
//! `bytes` and `text` turn a file into text, `detect` finds its format, and that format's parser fills a
//! `Draft`. The draft becomes a [`Network`], and `join` adds the node tables to it.

pub(crate) mod bytes;
pub(crate) mod cells;
mod detect;
mod draft;
mod edge_layout;
mod edge_list;
mod graphml;
mod join;
mod limits;
mod market;
mod matching;
mod matrix;
mod node_index;
mod own_list;
mod pairs;
mod pajek;
pub(crate) mod sheet;
mod source;
mod spelling;
mod table;
#[cfg(test)]
mod tests;
pub(crate) mod text;
mod write;

use std::path::Path;

pub(crate) use bytes::Input;
pub(crate) use pairs::load_pair_values;
pub use source::{Format, Source};
pub(crate) use text::excerpt;
pub(crate) use write::write_network;

use crate::error::{Result, refuse};
use crate::graph::{Kind, Network};
use crate::words::{counted, thousands};
use draft::Ties;
use table::Table;

/// A network, and what the user should know about how it was read.
pub(crate) struct Loaded {
    pub network: Network,
    /// The first says what was read: nodes, ties, kind and format.
    pub notices: Vec<String>,
    /// Guesses, which the user should see even when notices are hidden. They are not among `notices`.
    pub warnings: Vec<String>,
    /// The network file, then the node tables.
    pub inputs: Vec<Input>,
}

impl Network {
    /// Reads a network and its node tables. The notices say what was read, merged and dropped, and are
    /// meant to be shown to the user. One that begins with `warning: ` is about a guess.
    ///
    /// # Errors
    /// If a file is unreadable, damaged or ambiguous. The message names the file and the line.
    pub fn read(source: &Source) -> Result<(Self, Vec<String>)> {
        load(source).map(|loaded| {
            let warnings = loaded.warnings.iter().map(|warning| format!("warning: {warning}"));
            (loaded.network, loaded.notices.into_iter().chain(warnings).collect())
        })
    }
}

pub(crate) fn load(source: &Source) -> Result<Loaded> {
    source.check()?;
    let Some(path) = &source.file else {
        refuse!("no network was given: use --network FILE, or `file` under [network]");
    };
    let mut notices = Vec::new();
    let ((draft, format), input) =
        text::read(path, source.encoding.as_deref(), &mut notices, |text, notices| {
            detect::parse(text, source, Ties::new(source.min_weight), notices)
        })?;
    let name = bytes::name(path);
    let lists_nodes = draft.lists_nodes;
    let network = draft.finish(source, &mut notices).map_err(|error| error.within(&name))?;
    let mut loaded = Loaded { network, notices, warnings: vec![], inputs: vec![input] };
    let tables = read_tables(source, &mut loaded.notices, &mut loaded.inputs)?;
    join::join(&mut loaded.network, lists_nodes, &tables, source, &mut loaded.notices)?;
    if let Some(name) = &source.nonrespondents {
        let marks = loaded.network.column(name).and_then(|column| column.binary());
        let marks = marks.map_err(|error| error.within("--nonrespondents"))?;
        let nodes = (0..).zip(marks).filter(|(_, is_marked)| *is_marked).map(|(node, _)| node);
        loaded.network = loaded.network.with_nonrespondents(nodes)?;
    }
    loaded.notices.insert(0, format!("read {name} as {}: {}", format.name(), summary(&loaded.network)));
    Ok(loaded)
}

/// Nodes without ties, for simulation: `size` nodes, or as many as the node tables have rows.
pub(crate) fn load_nodes(source: &Source, kind: Kind, size: Option<u32>) -> Result<Loaded> {
    source.check()?;
    let (mut notices, mut inputs) = (Vec::new(), Vec::new());
    let tables = read_tables(source, &mut notices, &mut inputs)?;
    let Some(nodes) = size.or(tables.first().map(|table| table.rows() as u32)) else {
        refuse!("the number of nodes is not known: give --size N or --nodes TABLE");
    };
    let mut network = Network::from_ties(kind, nodes, [])?;
    network.loops = source.loops && kind.first_mode().is_none();
    if let Some(first) = tables.first().filter(|table| table.rows() == nodes as usize) {
        network.labels = matching::labels_from(first, source)?.into();
    }
    join::join(&mut network, true, &tables, source, &mut notices)?;
    notices.insert(0, format!("starting from {}", summary(&network)));
    Ok(Loaded { network, notices, warnings: vec![], inputs })
}

/// Any text file, decoded, with line endings made `\n`.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let unify = |text: &text::Text, _: &mut _| Ok(text.body.replace("\r\n", "\n").replace('\r', "\n"));
    Ok(text::read(path, None, &mut Vec::new(), unify)?.0)
}

/// For each node table, the names that its columns get.
pub(crate) fn column_names(source: &Source) -> Result<Vec<Vec<String>>> {
    let names = |table: Table| table.columns.into_iter().map(|column| column.name).collect();
    Ok(read_tables(source, &mut Vec::new(), &mut Vec::new())?.into_iter().map(names).collect())
}

fn read_tables(source: &Source, notices: &mut Vec<String>, inputs: &mut Vec<Input>) -> Result<Vec<Table>> {
    let mut tables = Vec::new();
    for path in &source.nodes {
        let (table, input) = text::read(path, source.encoding.as_deref(), notices, Table::parse)?;
        tables.push(table);
        inputs.push(input);
    }
    if source.joins_by_order() {
        table::tell_apart(&mut tables, notices);
    }
    Ok(tables)
}

fn summary(network: &Network) -> String {
    let modes = (network.kind.first_mode())
        .map_or(String::new(), |first| format!(" ({} in the first mode)", thousands(first.into())));
    format!(
        "{}{modes}, {}, {}{}",
        counted(network.node_count(), "node"),
        counted(network.tie_count(), "tie"),
        network.kind.name(),
        if network.loops { ", loops allowed" } else { "" }
    )
}
