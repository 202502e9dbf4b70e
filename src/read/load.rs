//! From settings to a network with its attributes.

use std::path::Path;

use super::container::{Container, read_tables};
use super::doubt::Notes;
use super::tables::node_table::Table;
use super::tables::{join, matching};
use super::ties::Ties;
use super::{Input, Source, detect, text};
use crate::error::{Result, refuse};
use crate::graph::{Kind, Network, Tie};
use crate::words::{counted, thousands};

pub(crate) const BOTH_WAYS: &str = "every arc is returned, and the file does not say whether ties have a direction: \
    give --undirected if each tie is listed both ways; or give --directed if all are mutual";

/// A network, and what the user should know about how it was read.
pub(crate) struct Loaded {
    pub network: Network,
    /// The first says what was read: nodes, ties, kind and format.
    pub notices: Vec<String>,
    /// What may be wrong with the data, which the user should see even when notices are hidden. They are not among `notices`.
    pub warnings: Vec<String>,
    /// The network file, then the node tables.
    pub inputs: Vec<Input>,
    /// Whether nothing states a direction and every tie is listed both ways, so that the arcs may well be edges.
    pub may_be_undirected: bool,
}

impl Loaded {
    fn new(network: Network, first_notice: String, notes: Notes, inputs: Vec<Input>) -> Self {
        let notices = std::iter::once(first_notice).chain(notes.notices).collect();
        Self { network, notices, warnings: notes.warnings, inputs, may_be_undirected: false }
    }
}

impl Network {
    /// Reads a network and its node tables. The notices say what was read, merged and dropped, and are
    /// meant to be shown to the user. One that begins with `warning: ` is about what may be wrong with the data.
    ///
    /// # Errors
    /// If a file is unreadable, damaged or ambiguous. The message names the file and the line.
    pub fn read(source: &Source) -> Result<(Self, Vec<String>)> {
        let Loaded { network, mut notices, warnings, .. } = load(source)?;
        notices.extend(warnings.iter().map(|warning| format!("warning: {warning}")));
        Ok((network, notices))
    }
}

impl Source {
    /// The ways in which the files can be read: these settings if they are enough, and otherwise these with the
    /// flags that refusals of an ambiguous file name. There are none if a file is damaged.
    pub fn readings(&self) -> Vec<Self> {
        /// Each attempt reads the files again, and a few questions with a few answers each stay below this.
        const MOST_ATTEMPTS: usize = 200;
        let (mut untried, mut readings) = (vec![self.clone()], Vec::new());
        for _ in 0..MOST_ATTEMPTS {
            let Some(source) = untried.pop() else { break };
            let mut notes = Notes::default();
            match load_noting(&source, &mut notes) {
                Ok(_) => readings.push(source),
                Err(_) => untried.extend(notes.settled(&source).into_iter().rev()),
            }
        }
        readings
    }
}

pub(crate) fn load(source: &Source) -> Result<Loaded> {
    load_noting(source, &mut Notes::default())
}

fn load_noting(source: &Source, notes: &mut Notes) -> Result<Loaded> {
    source.check()?;
    let Some(path) = &source.file else {
        refuse!("no network was given: use --network FILE, or `file` under [network]");
    };
    let (file, input) = Container::open(path, source)?;
    let part = file.network(source, notes)?;
    let name = file.name(part);
    let (draft, format) =
        file.read(part, notes, |text, notes| detect::parse(text, source, Ties::new(source), notes))?;
    // A large file's text is let go before its ties are sorted.
    let file = Some(file).filter(|file| !file.is_plain() || source.nodes_sheet.is_some());
    let (lists_nodes, directed) = (draft.lists_nodes, source.directed.or(draft.directed));
    let has_arcs = draft.directed != Some(false);
    let released = text::Text { name: &name, body: "" };
    let mut network = draft.finish(source, notes).map_err(|fault| notes.refusal(fault, &released))?;
    let is_mutual = network.kind.is_directed() && has_arcs && is_symmetric(&network);
    if is_mutual && directed.is_none() {
        notes.warn(BOTH_WAYS.into());
    } else if is_mutual {
        notes.push("every arc is returned: if the network is undirected, give --undirected".into());
    } else if directed.is_none() && network.kind.is_directed() {
        notes.push("the file does not say whether ties have a direction; if not, give --undirected".into());
    }
    let mut inputs = vec![input];
    let tables = match file.filter(|_| source.nodes.is_empty()) {
        Some(file) => file.tables_beside(part, &network, lists_nodes, notes)?,
        None => read_tables(source, Some(&network), notes, &mut inputs)?,
    };
    join::join(&mut network, lists_nodes, &tables, source, notes)?;
    if let Some(column) = &source.nonrespondents {
        network =
            without_answers(network, column, notes).map_err(|error| error.within("--nonrespondents"))?;
    }
    if is_complete(&network) {
        notes.warn("every dyad is a tie: if only some values mean one, give --min-weight or --where".into());
    }
    let first_notice = format!("read {name} as {}: {}", format.name(), summary(&network));
    let loaded = Loaded::new(network, first_notice, std::mem::take(notes), inputs);
    Ok(Loaded { may_be_undirected: is_mutual && directed.is_none(), ..loaded })
}

/// Nodes without ties, for simulation: `size` nodes, or as many as the node tables have rows.
pub(crate) fn load_nodes(source: &Source, kind: Kind, size: Option<u32>) -> Result<Loaded> {
    source.check()?;
    let (mut notes, mut inputs) = (Notes::default(), Vec::new());
    let tables = read_tables(source, None, &mut notes, &mut inputs)?;
    let Some(nodes) = size.or(tables.first().map(|table| table.rows() as u32)) else {
        refuse!("the number of nodes is not known: give --size N or --nodes TABLE");
    };
    let mut network = Network::from_ties(kind, nodes, [])?.with_loops(source.loops);
    if let Some(first) = tables.first().filter(|table| table.rows() == nodes as usize) {
        network.labels = matching::labels_from(first, source)?.into();
    }
    join::join(&mut network, true, &tables, source, &mut notes)?;
    let first_notice = format!("starting from {}", summary(&network));
    Ok(Loaded::new(network, first_notice, notes, inputs))
}

/// Any text file, decoded, with line endings made `\n`.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let unify = |text: &text::Text, _: &mut _| Ok(text.body.replace("\r\n", "\n").replace('\r', "\n"));
    Ok(text::read(path, None, &mut Vec::new(), unify)?.0)
}

/// For each node table, the names that its columns get.
pub(crate) fn column_names(source: &Source) -> Result<Vec<Vec<String>>> {
    let names = |table: Table| table.columns.into_iter().map(|column| column.name).collect();
    Ok(read_tables(source, None, &mut Notes::default(), &mut Vec::new())?.into_iter().map(names).collect())
}

fn without_answers(network: Network, column: &str, notes: &mut Notes) -> Result<Network> {
    let marks = network.column(column)?.binary()?;
    let nodes: Vec<u32> =
        (0..).zip(marks).filter(|(_, is_marked)| *is_marked).map(|(node, _)| node).collect();
    notes.push(format!("column `{column}` marks {}", counted(nodes.len(), "non-respondent")));
    let ties = network.tie_count();
    let network = network.with_nonrespondents(nodes)?;
    if network.tie_count() < ties {
        let ties = counted(ties - network.tie_count(), "tie");
        notes.warn(format!("the file has {ties} of non-respondents, now unobserved: check that `{column}` marks those who did not answer"));
    }
    Ok(network)
}

/// Whether there are arcs between two nodes, and none is known not to be returned.
fn is_symmetric(network: &Network) -> bool {
    let has_reverse = |list: &[Tie], &[from, to]: &Tie| list.binary_search(&[to, from]).is_ok();
    let Network { ties, unobserved, .. } = network;
    ties.iter().all(|tie| has_reverse(ties, tie) || has_reverse(unobserved, tie))
        && ties.iter().any(|tie| tie[0] != tie[1] && has_reverse(ties, tie))
}

/// A few nodes may well all be tied.
fn is_complete(network: &Network) -> bool {
    let nodes = u64::from(network.nodes);
    let dyads = match network.kind {
        Kind::TwoMode(first) => u64::from(first) * (nodes - u64::from(first)),
        kind => nodes * nodes.saturating_sub(1) / if kind.is_directed() { 1 } else { 2 },
    };
    nodes > 4
        && !network.ties.is_empty()
        && !network.loops
        && (network.tie_count() + network.unobserved.len()) as u64 == dyads
}

fn summary(network: &Network) -> String {
    let modes = (network.kind.first_mode())
        .map_or(String::new(), |first| format!(" ({} in the first mode)", thousands(first.into())));
    let unobserved = Some(network.unobserved.len()).filter(|&count| count > 0);
    format!(
        "{}{modes}, {}{}, {}{}",
        counted(network.node_count(), "node"),
        counted(network.tie_count(), "tie"),
        unobserved.map_or(String::new(), |count| format!(", {}", counted(count, "unobserved dyad"))),
        network.kind.name(),
        if network.loops { ", loops allowed" } else { "" }
    )
}
