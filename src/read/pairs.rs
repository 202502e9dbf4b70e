//! A pair covariate from a second network file.

use std::path::Path;

use hashbrown::HashSet;

use super::container::Container;
use super::doubt::Notes;
use super::draft::Draft;
use super::tables::matching;
use super::text::{Text, excerpt};
use super::ties::{Link, Ties};
use super::{Format, Input, Source, detect};
use crate::error::{Result, refuse};
use crate::graph::{Labels, MISSING, Network, Tie};
use crate::words::counted;

pub(crate) struct PairValues {
    /// The values that are not zero, sorted by tie.
    pub values: Vec<(Tie, f64)>,
    pub notices: Vec<String>,
    pub input: Input,
    pub format: Format,
}

/// Reads a network file in any format and matches its nodes to those of `network` by label. A tie's
/// weight is its pair's value; a tie without one has the value 1.
pub(crate) fn load_pair_values(path: &Path, network: &Network) -> Result<PairValues> {
    let mut notes = Notes::default();
    // Any value is data here, and there is no flag that could pick rows.
    let source = Source { conditions: vec!["any".into()], ..Source::default() };
    let (file, input) = Container::open(path, &source)?;
    let part = file.network(&source, &mut notes)?;
    let (values, format) = file.read(part, &mut notes, |text, notes| {
        let attempt = |two_mode| {
            let mut notes = Notes::default();
            read(text, Source { two_mode, ..source.clone() }, network, &mut notes)
                .map(|values| (values, notes))
        };
        // The file need not say that its columns are the two modes, since the network does.
        let (values, found) = match attempt(is_incidence_matrix(text, network).then_some(true)) {
            Ok(found) if !found.0.0.is_empty() => found,
            first if network.kind.first_mode().is_some() => attempt(Some(true)).or(first)?,
            first => first?,
        };
        notes.append(found);
        Ok(values)
    })?;
    let name = file.name(part);
    let warnings = notes.warnings.iter().map(|warning| format!("warning: {name}: {warning}"));
    Ok(PairValues { values, notices: notes.notices.iter().cloned().chain(warnings).collect(), input, format })
}

fn read(
    text: &Text,
    mut source: Source,
    network: &Network,
    notes: &mut Notes,
) -> Result<(Vec<(Tie, f64)>, Format)> {
    source.format = source.two_mode.filter(|_| is_incidence_matrix(text, network)).map(|_| Format::Matrix);
    let (draft, format) = detect::parse(text, &source, Ties::with_weights(), notes)?;
    let nodes = match_nodes(text, &draft, network, notes)?;
    let is_possible = |[from, to]: Tie| match network.kind.first_mode() {
        Some(first) => (from < first) != (to < first),
        None => from != to || network.loops,
    };
    let mut values = Vec::new();
    let weights = draft.ties.weights.iter().flatten();
    for ((ties, weights), link) in draft.ties.lists.iter().zip(weights).zip([Link::Arc, Link::Edge]) {
        for (tie, &weight) in ties.iter().zip(weights) {
            let [from, to] = tie.map(|node| nodes[node as usize]);
            if from != MISSING && to != MISSING && is_possible([from, to]) {
                values.push((network.kind.tie(from, to), weight));
                if link == Link::Edge && network.kind.is_directed() {
                    values.push(([to, from], weight));
                }
            }
        }
    }
    let gaps: usize = draft.ties.unobserved.iter().flatten().filter(|[from, to]| from != to).count();
    if gaps > 0 {
        notes.warn(format!("read {} as 0", counted(gaps, "missing value")));
    }
    values.sort_by_key(|(tie, _)| *tie);
    values.dedup();
    if let Some(pair) = values.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        let [from, to] = pair[0].0.map(|node| excerpt(&network.label(node)));
        refuse!("{}: the pair {from} and {to} has two values, {} and {}", text.name, pair[0].1, pair[1].1);
    }
    if network.kind.is_directed()
        && draft.directed.is_none()
        && !values
            .iter()
            .all(|(tie, _)| values.binary_search_by_key(&[tie[1], tie[0]], |value| value.0).is_ok())
    {
        notes.push(format!(
            "{}: each value holds in one direction only, from the first node to the second",
            text.name
        ));
    }
    notes.notices.insert(
        0,
        format!(
            "read {} as {}: values for {}, and 0 for the rest",
            text.name,
            format.name(),
            counted(values.len(), "pair")
        ),
    );
    Ok((values, format))
}

/// A full table of values has too few zeros to be known as a matrix, except by its size.
fn is_incidence_matrix(text: &Text, network: &Network) -> bool {
    const WIDEST_EDGE_LIST: u32 = 3;
    let Some(first) = network.kind.first_mode().filter(|first| network.nodes - first > WIDEST_EDGE_LIST)
    else {
        return false;
    };
    let source = Source { two_mode: Some(true), format: Some(Format::Matrix), ..Source::default() };
    let parsed = detect::parse(text, &source, Ties::with_weights(), &mut Notes::default());
    parsed.is_ok_and(|(draft, _)| draft.first_mode == Some(first) && draft.nodes == network.nodes)
}

/// For each node of the file, its number in the network, or [`MISSING`].
fn match_nodes(text: &Text, draft: &Draft, network: &Network, notes: &mut Notes) -> Result<Vec<u32>> {
    let is_same_size = draft.lists_nodes && draft.nodes == network.nodes;
    if is_same_size && draft.labels == *network.labels {
        return Ok((0..network.nodes).collect());
    }
    let labels: Vec<String> = (0..network.nodes).map(|node| network.label(node)).collect();
    let among = |own: std::ops::Range<u32>, start: u32, end: u32| {
        let known = &labels[start as usize..end as usize];
        let names = own.map(|node| draft.labels.of(node));
        let indexs = matching::indices(names, known.iter().map(String::as_str));
        let is_ambiguous = known.iter().collect::<HashSet<_>>().len() < known.len();
        let shift = |index: u32| if index == MISSING { MISSING } else { start + index };
        Some(indexs.into_iter().map(shift).collect::<Vec<u32>>()).filter(|_| !is_ambiguous)
    };
    let nodes = among(0..draft.nodes, 0, network.nodes).or_else(|| {
        let (own, first) = draft.first_mode.zip(network.kind.first_mode())?;
        Some([among(0..own, 0, first)?, among(own..draft.nodes, first, network.nodes)?].concat())
    });
    let unknown = nodes
        .as_ref()
        .map_or(draft.nodes as usize, |nodes| nodes.iter().filter(|&&node| node == MISSING).count());
    let one_has_no_labels = draft.labels == Labels::Counted || *network.labels == Labels::Counted;
    if unknown > 0 && is_same_size && one_has_no_labels {
        notes.push(format!("{}: its nodes were matched to the network's by their order", text.name));
        return Ok((0..network.nodes).collect());
    }
    let Some(nodes) = nodes else {
        refuse!("{}: its nodes cannot be matched by label, because the network's labels repeat", text.name);
    };
    if draft.lists_nodes && draft.labels == Labels::Counted && draft.nodes != network.nodes {
        refuse!(
            "{} has {} without labels, but the network has {}",
            text.name,
            counted(draft.nodes as usize, "node"),
            network.nodes
        );
    }
    if let Some(node) = nodes.iter().position(|&node| node == MISSING) {
        let example = excerpt(&draft.labels.of(node as u32));
        if unknown == nodes.len() {
            refuse!("{}: none of its nodes, such as {example}, is in the network", text.name);
        }
        notes.push(format!(
            "{}: left out {} that the network lacks, such as {example}",
            text.name,
            counted(unknown, "node")
        ));
    }
    Ok(nodes)
}
