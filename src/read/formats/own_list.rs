//! The edge lists that we write, whose comments carry what a plain list would lose.
//!
//! ```text
//! # eergm edge list: two-mode, 3 nodes, 1 in the first mode
//! # node 1 "Ann Lee"
//! # node 2 "chess"
//! # node 3 "choir"
//! # attribute {"name":"age","typing":"inferred","levels":["31"],"codes":[0,null,null]}
//! # unobserved 1 2
//! 1 3
//! ```

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::graph::{Column, Labels, Typing};
use crate::read::cells::{self, Separator, trim};
use crate::read::draft::Draft;
use crate::read::text::{Text, excerpt};
use crate::read::ties::{Link, Ties};
use crate::read::{Source, limits};

pub const MARK: &str = "# eergm edge list:";
pub const NODE_MARK: &str = "# node ";
pub const ATTRIBUTE_MARK: &str = "# attribute ";
/// The nodes of an unobserved dyad are given by their numbers, whatever their labels.
pub const UNOBSERVED_MARK: &str = "# unobserved ";

/// A node attribute, exactly.
#[derive(Serialize, Deserialize)]
pub struct StoredColumn {
    name: String,
    typing: Typing,
    levels: Vec<String>,
    codes: Vec<Option<u32>>,
}

impl StoredColumn {
    pub fn new(column: &Column) -> Self {
        let mut levels = column.distinct().to_vec();
        // Only its table could tell that `1,250` is a fraction.
        if levels.iter().any(|level| level.contains(','))
            && column.numbers().is_ok()
            && Column::new("", column.cells()).numbers().is_err()
        {
            levels.iter_mut().for_each(|level| *level = level.replace('.', "").replace(',', "."));
        }
        Self { name: column.name.clone(), typing: column.typing(), levels, codes: column.codes() }
    }

    fn read(json: &str, nodes: u32) -> Result<Column, String> {
        let Self { name, typing, levels, codes } =
            serde_json::from_str(json).map_err(|cause| format!("this attribute is damaged: {cause}"))?;
        if codes.len() != nodes as usize {
            return Err(format!("attribute `{name}` has {} values for {nodes} nodes", codes.len()));
        }
        Column::coded(&name, typing, levels, &codes).map_err(|error| error.to_string())
    }
}

/// Adds the unobserved dyad that follows a mark.
pub fn add_unobserved(draft: &mut Draft, dyad: &str) -> Result<(), String> {
    let Some(([from, to], "")) = cells::leading_pair(dyad, Separator::Spaces) else {
        return Err(format!("expected the numbers of two nodes, found {}", excerpt(dyad)));
    };
    let dyad = [draft.numbered(from)?, draft.numbered(to)?];
    if draft.first_mode.is_some_and(|first| (dyad[0] < first) == (dyad[1] < first)) {
        return Err(format!("the dyad {from} {to} lies within one mode"));
    }
    let link = if draft.directed == Some(false) { Link::Edge } else { Link::Arc };
    draft.ties.unobserved[link as usize].push(dyad);
    Ok(())
}

pub fn is_marked(text: &Text) -> bool {
    text.body.starts_with(MARK)
}

pub fn parse(text: &Text, source: &Source, ties: Ties) -> Result<Draft> {
    let mut lines = text.lines();
    let heading = lines.next().unwrap_or("");
    let mut draft = empty_draft(heading, text, source, ties).map_err(|what| text.fault(1, what))?;
    let link = if draft.directed == Some(true) { Link::Arc } else { Link::Edge };
    let mut numbers: HashMap<&str, u64> = HashMap::new();
    let mut names = Vec::new();
    while let Some(line) = lines.next() {
        let fault = |what| text.fault(lines.number, what);
        let line = trim(line);
        if let Some(node) = line.strip_prefix(NODE_MARK) {
            let (id, quoted) = node.split_once(' ').unwrap_or((node, ""));
            let name = if quoted.is_empty() { Ok(id.to_owned()) } else { serde_json::from_str(quoted) };
            names.push(
                name.map_err(|_| fault(format!("expected a label in quotes, found {}", excerpt(quoted))))?,
            );
            if numbers.insert(id, names.len() as u64).is_some() {
                return Err(fault(format!("node {} is listed twice", excerpt(id))));
            }
        } else if let Some(json) = line.strip_prefix(ATTRIBUTE_MARK) {
            draft.columns.push(StoredColumn::read(json, draft.nodes).map_err(fault)?);
        } else if let Some(dyad) = line.strip_prefix(UNOBSERVED_MARK) {
            add_unobserved(&mut draft, dyad).map_err(fault)?;
        } else if !line.is_empty() && !line.starts_with('#') {
            let plain = cells::leading_pair(line, Separator::Spaces)
                .filter(|(_, rest)| rest.is_empty() && names.is_empty());
            let pair = plain.map(|(pair, _)| pair).or_else(|| {
                let number =
                    |word| if names.is_empty() { cells::whole(word) } else { numbers.get(word).copied() };
                let mut ends = line.split_whitespace().map(number);
                Some([ends.next()??, ends.next()??]).filter(|_| ends.next().is_none())
            });
            let pair = pair.ok_or_else(|| {
                fault(format!("expected two of the nodes listed above, found {}", excerpt(line)))
            })?;
            draft.add_numbered(link, pair, 1.0).map_err(fault)?;
        }
    }
    if !names.is_empty() {
        if names.len() != draft.nodes as usize {
            return Err(
                text.fault(1, format!("{} nodes are declared, but {} are listed", draft.nodes, names.len()))
            );
        }
        draft.labels = Labels::from_names(names);
    }
    Ok(draft)
}

fn empty_draft(heading: &str, text: &Text, source: &Source, ties: Ties) -> Result<Draft, String> {
    let facts: Vec<&str> = heading[MARK.len()..].split(',').map(trim).collect();
    let count = |unit| facts.iter().find_map(|fact| fact.strip_suffix(unit)?.parse::<u64>().ok());
    let nodes = count(" nodes").ok_or("expected the number of nodes")?;
    let mut draft = Draft::new(limits::nodes(nodes, text.body.len())?, ties);
    draft.loops = facts.contains(&"loops allowed");
    match (facts[0], count(" in the first mode")) {
        ("directed" | "undirected", None) => draft.directed = Some(facts[0] == "directed"),
        ("two-mode", Some(first)) if first < nodes => draft.set_modes(first as u32, source),
        _ => return Err("expected directed, undirected, or two-mode with the size of the first mode".into()),
    }
    Ok(draft)
}
