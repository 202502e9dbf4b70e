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

use serde::{Deserialize, Serialize};

use super::common::*;
use crate::graph::Typing;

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

    fn read(json: &str, nodes: u32) -> Parsed<Column> {
        let Self { name, typing, levels, codes } =
            serde_json::from_str(json).map_err(|cause| format!("this attribute is damaged: {cause}"))?;
        if codes.len() != nodes as usize {
            fail!("attribute `{name}` has {} values for {nodes} nodes", codes.len());
        }
        Column::coded(&name, typing, levels, &codes).map_err(|error| error.to_string().into())
    }
}

/// Adds the unobserved dyad that follows a mark.
pub fn add_unobserved(draft: &mut Draft, dyad: &str) -> Parsed<()> {
    let Some((pair, "")) = cells::leading_pair(dyad, Separator::Spaces) else {
        return Err(expected("the numbers of two nodes", dyad));
    };
    Ok(draft.add_numbered(draft.link(), pair, UNOBSERVED)?)
}

pub fn is_marked(text: &Text) -> bool {
    text.body.starts_with(MARK)
}

pub fn parse(text: &Text, source: &Source, ties: Ties, _: &mut Notes) -> Parsed<Draft> {
    let mut lines = text.lines();
    let mut draft = empty_draft(lines.next().unwrap_or(MARK), text, source, ties).at_line(1)?;
    let (mut numbers, mut names) = (HashMap::<&str, u64>::new(), Vec::new());
    for line in lines.map(trim) {
        if let Some(node) = line.strip_prefix(NODE_MARK) {
            let (id, quoted) = node.split_once(' ').unwrap_or((node, ""));
            let name = if quoted.is_empty() { Ok(id.to_owned()) } else { serde_json::from_str(quoted) };
            names.push(name.map_err(|_| expected("a label in quotes", quoted)).at(line)?);
            if numbers.insert(id, names.len() as u64).is_some() {
                return Err(format!("node {} is listed twice", excerpt(id))).at(line);
            }
        } else if let Some(json) = line.strip_prefix(ATTRIBUTE_MARK) {
            draft.columns.push(StoredColumn::read(json, draft.nodes).at(line)?);
        } else if let Some(dyad) = line.strip_prefix(UNOBSERVED_MARK) {
            add_unobserved(&mut draft, dyad).at(line)?;
        } else if !line.is_empty() && !line.starts_with('#') {
            let pair = ends(line, &numbers).ok_or_else(|| expected("two of the nodes listed above", line));
            draft.add_numbered(draft.link(), pair.at(line)?, 1.0).at(line)?;
        }
    }
    if !names.is_empty() && names.len() != draft.nodes as usize {
        return Err(format!("{} nodes are declared, but {} are listed", draft.nodes, names.len())).at_line(1);
    }
    Ok(Draft { labels: Labels::from_names(names), ..draft })
}

/// The numbers of a tie's nodes. Where no nodes are listed, the line gives the numbers themselves.
fn ends(line: &str, numbers: &HashMap<&str, u64>) -> Option<[u64; 2]> {
    if let Some((pair, "")) = cells::leading_pair(line, Separator::Spaces).filter(|_| numbers.is_empty()) {
        return Some(pair);
    }
    let number = |word| if numbers.is_empty() { cells::whole(word) } else { numbers.get(word).copied() };
    let mut ends = line.split_whitespace().map(number);
    Some([ends.next()??, ends.next()??]).filter(|_| ends.next().is_none())
}

fn empty_draft(heading: &str, text: &Text, source: &Source, ties: Ties) -> Parsed<Draft> {
    let facts: Vec<&str> = heading[MARK.len()..].split(',').map(trim).collect();
    let count = |unit| facts.iter().find_map(|fact| fact.strip_suffix(unit)?.parse::<u64>().ok());
    let nodes = count(" nodes").ok_or("expected the number of nodes")?;
    let mut draft = Draft::new(limits::nodes(nodes, text.body.len())?, ties);
    draft.loops = facts.contains(&"loops allowed");
    match (facts[0], count(" in the first mode")) {
        ("directed" | "undirected", None) => Ok(Draft { directed: Some(facts[0] == "directed"), ..draft }),
        ("two-mode", Some(first)) if first < nodes => Ok(draft.with_modes(Some(first as u32), source)),
        _ => fail!("expected directed, undirected, or two-mode with the size of the first mode"),
    }
}
