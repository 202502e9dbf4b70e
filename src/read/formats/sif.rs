//! Cytoscape's simple interaction format: a node, a relation and its targets on each line, or a lone node.

use hashbrown::HashSet;

use super::declared::Declared;
use crate::error::{Result, refuse};
use crate::read::cells::{Cells, Separator, is_word};
use crate::read::choice::shown;
use crate::read::doubt::Notes;
use crate::read::draft::Draft;
use crate::read::sheet::{self, Sheet};
use crate::read::text::{Text, excerpt};
use crate::read::ties::{Link, Ties};
use crate::read::{Source, selection};

/// The relations that Cytoscape's manual names.
const USUAL_RELATIONS: [&str; 8] = ["pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"];

/// Names may hold spaces only if the file has tabs.
fn rows<'a>(text: &Text<'a>) -> Result<Sheet<'a>> {
    let separator = if text.body.contains('\t') {
        Separator::Mark('\t')
    } else {
        sheet::ragged_separator(&sheet::first_lines(text))
    };
    Sheet::with_layout(text, separator, false)
}

pub fn is_marked(text: &Text) -> bool {
    let name = text.name.to_lowercase();
    if [".sif", ".sif.", ".sif)"]
        .iter()
        .any(|ending| name.ends_with(ending) || (ending.len() > 4 && name.contains(ending)))
    {
        return true;
    }
    let lines = sheet::first_lines(text);
    let Ok(Sheet { sample, .. }) = Sheet::with_layout(text, sheet::ragged_separator(&lines), false) else {
        return false;
    };
    let filled: Vec<Vec<&str>> = sample
        .iter()
        .map(|row| row.iter().map(AsRef::as_ref).filter(|cell: &&str| !cell.is_empty()).collect())
        .collect();
    let ties = || filled.iter().filter(|row| row.len() > 1);
    let relations: HashSet<String> = ties().map(|row| row[1].to_lowercase()).collect();
    let senders: HashSet<&str> = filled.iter().filter_map(|row| row.first().copied()).collect();
    let is_one_verb = relations.len() == 1
        && ties().all(|row| is_word(row[1]))
        && ties().any(|row| row[2..].iter().any(|cell| senders.contains(cell)));
    ties().count() > 2
        && ties().all(|row| {
            row.len() > 2
                && !senders.contains(row[1])
                && row[2..].iter().all(|cell| is_word(cell) == is_word(row[0]))
        })
        && (is_one_verb || relations.iter().all(|relation| USUAL_RELATIONS.contains(&relation.as_str())))
}

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Result<Draft> {
    let (mut rows, mut cells) = (rows(text)?.rows, Cells::new());
    if source.header == Some(true) {
        rows.next(&mut cells)?;
    }
    let mut graph = Declared::new(source, ties)?;
    let (mut relations, mut seen) = (Vec::new(), HashSet::new());
    let is_wanted =
        |relation: &str| source.relation.as_ref().is_none_or(|wanted| wanted.eq_ignore_ascii_case(relation));
    while rows.next(&mut cells)? {
        cells.retain(|cell| !cell.is_empty());
        match &cells[..] {
            [] => {}
            [node] => _ = graph.mention(node, 0),
            [_, _] => {
                return Err(rows.fault(format!(
                    "expected a node, a relation and its targets, found {}",
                    excerpt(&cells.join(" "))
                )));
            }
            [sender, relation, receivers @ ..] => {
                if seen.insert(relation.clone()) {
                    relations.push(relation.clone());
                }
                for receiver in receivers {
                    let tie = [sender, receiver].map(|id| graph.mention(id, 0));
                    if is_wanted(relation) {
                        graph.add_edge(Link::Arc, tie, &[]).map_err(|what| rows.fault(what))?;
                    }
                }
            }
        }
    }
    match &source.relation {
        Some(wanted) if !relations.iter().any(|relation| is_wanted(relation)) => {
            refuse!("--relation: {} has no relation `{wanted}`, only {}", text.name, shown(&relations))
        }
        _ => selection::check_relations(text.name, &relations, source, notes)?,
    }
    graph.declare_the_rest();
    let mut draft = Draft { lists_nodes: false, ..graph.into_draft(text, None, notes)? };
    draft.sort_numbered_nodes();
    Ok(draft)
}
