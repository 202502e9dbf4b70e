//! Cytoscape's simple interaction format: a node, a relation and its targets on each line, or a lone node.

use hashbrown::{HashMap, HashSet};

use super::declared::Declared;
use super::relations;
use crate::error::Result;
use crate::read::Source;
use crate::read::cells::{self, Cells, Separator, is_word};
use crate::read::doubt::Notes;
use crate::read::draft::Draft;
use crate::read::sheet::{self, Sheet};
use crate::read::text::{Text, excerpt};
use crate::read::ties::{Link, Ties};

/// The relations that Cytoscape's manual names.
const USUAL_RELATIONS: [&str; 8] = ["pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"];
const MARKS: &str = "|;,";

/// The separator is a tab if the file has one, and otherwise spaces, unless a spreadsheet has saved it with a mark.
/// Names may hold marks too, so the one is taken that gives the most rows a relation that other rows have.
fn sheet<'a>(text: &Text<'a>) -> Result<Sheet<'a>> {
    let (lines, mut cells) = (sheet::first_lines(text), Cells::new());
    let merit = |separator: &Separator| {
        let mut relation = |line| {
            (cells::split(line, *separator, &mut cells) && cells.len() > 2).then(|| cells[1].to_string())
        };
        let relations: Vec<String> =
            lines.iter().filter_map(|line| relation(line)).filter(|cell| !MARKS.contains(cell)).collect();
        2 * relations.len() - relations.iter().collect::<HashSet<_>>().len()
    };
    let others = MARKS.chars().map(Separator::Mark).chain([Separator::Spaces]);
    let separator = if lines.iter().any(|line| line.contains('\t')) {
        Some(Separator::Mark('\t'))
    } else {
        others.max_by_key(merit)
    };
    Sheet::with_layout(text, separator.unwrap_or(Separator::Spaces), false)
}

pub fn is_marked(text: &Text) -> bool {
    let name = text.name.to_lowercase();
    if name.ends_with(".sif") || name.contains(".sif.") || name.ends_with(".sif)") {
        return true;
    }
    let Ok(Sheet { sample, .. }) = sheet(text) else { return false };
    let filled: Vec<Vec<&str>> = sample
        .iter()
        .map(|row| row.iter().map(AsRef::as_ref).filter(|cell: &&str| !cell.is_empty()).collect())
        .collect();
    let ties = || filled.iter().filter(|row| row.len() > 1);
    let relations: HashSet<String> = ties().map(|row| row[1].to_lowercase()).collect();
    let senders: HashSet<&str> = filled.iter().filter_map(|row| row.first().copied()).collect();
    let is_one_verb = relations.len() == 1
        && ties().all(|row| is_word(row[1]) && !MARKS.contains(row[1]))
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
    let (mut rows, mut cells) = (sheet(text)?.rows, Cells::new());
    if source.header == Some(true) {
        rows.next(&mut cells)?;
    }
    let mut graph = Declared::new(source, ties)?;
    let (mut numbers, mut listed) = (HashMap::new(), Vec::new());
    while rows.next(&mut cells)? {
        cells.retain(|cell| !cell.is_empty());
        match &cells[..] {
            [] => {}
            [node] => _ = graph.mention(node, 0),
            [_, _] => {
                let found = excerpt(&cells.join(" "));
                return Err(rows.fault(format!("expected a node, a relation and its targets, found {found}")));
            }
            [sender, relation, receivers @ ..] => {
                let next = numbers.len() as u64 + 1;
                let number =
                    numbers.entry(relation.to_lowercase()).or_insert_with(|| (next, relation.to_string())).0;
                listed.extend(
                    receivers
                        .iter()
                        .map(|receiver| (number, [sender, receiver].map(|id| graph.mention(id, 0)))),
                );
            }
        }
    }
    let wanted = relations::choose(text, &numbers.into_values().collect(), source, notes)?;
    for (_, tie) in listed.into_iter().filter(|&(number, _)| wanted.is_none_or(|wanted| wanted == number)) {
        graph.add_edge(Link::Arc, tie, &[]).map_err(|what| rows.fault(what))?;
    }
    graph.declare_the_rest();
    let mut draft = Draft { lists_nodes: false, ..graph.into_draft(text, None, notes)? };
    draft.sort_numbered_nodes();
    Ok(draft)
}
