//! Cytoscape's simple interaction format: a node, a relation and its targets on each line, or a lone node.

use super::common::*;
use super::declared::Declared;

/// The relations that Cytoscape's manual names.
const USUAL_RELATIONS: [&str; 8] = ["pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"];
const MARKS: &str = "|;,";

/// The separator is a tab if the file has one, and otherwise spaces, unless a spreadsheet has saved it with a mark.
/// Names may hold marks too, so the one is taken that gives the most rows a relation that other rows have.
fn sheet<'a>(text: &Text<'a>) -> Parsed<Sheet<'a>> {
    let lines = sheet::first_lines(text);
    let merit = |separator: &Separator| {
        let rows = lines.iter().map(|line| cells::of(line, *separator)).filter(|row| row.len() > 2);
        let relations: Cells = rows.map(|row| row[1].clone()).filter(|x| !MARKS.contains(&**x)).collect();
        2 * relations.len() - relations.iter().collect::<HashSet<_>>().len()
    };
    let has_tabs = lines.iter().any(|line| line.contains('\t'));
    let others = MARKS.chars().map(Separator::Mark).chain([Separator::Spaces]).filter(|_| !has_tabs);
    Ok(Sheet::with_layout(text, others.max_by_key(merit).unwrap_or(Separator::Mark('\t')), false)?)
}

pub fn is_marked(text: &Text) -> bool {
    let name = text.name.to_lowercase();
    if name.ends_with(".sif") || name.contains(".sif.") || name.ends_with(".sif)") {
        return true;
    }
    let Ok(Sheet { mut sample, .. }) = sheet(text) else { return false };
    sample.iter_mut().for_each(|row| row.retain(|cell| !cell.is_empty()));
    let ties = || sample.iter().filter(|row| row.len() > 1);
    let relations: HashSet<String> = ties().map(|row| row[1].to_lowercase()).collect();
    let senders: HashSet<_> = sample.iter().filter_map(|row| row.first()).collect();
    let is_one_verb = relations.len() == 1
        && ties().all(|row| is_word(&row[1]) && !MARKS.contains(&*row[1]))
        && ties().any(|row| row[2..].iter().any(|cell| senders.contains(cell)));
    let has_targets =
        |row: &Cells| row.len() > 2 && row[2..].iter().all(|to| is_word(to) == is_word(&row[0]));
    ties().count() > 2
        && ties().all(|row| has_targets(row) && !senders.contains(&row[1]))
        && (is_one_verb || relations.iter().all(|relation| USUAL_RELATIONS.contains(&relation.as_str())))
}

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Parsed<Draft> {
    let (mut rows, mut graph) = (sheet(text)?.rows, Declared::new(source, ties)?);
    if source.header == Some(true) {
        rows.next(&mut Cells::new())?;
    }
    let (mut relations, mut listed) = (HashMap::new(), Vec::new());
    each_row(&rows, |cells| {
        cells.retain(|cell| !cell.is_empty());
        match &cells[..] {
            [] => {}
            [node] => _ = graph.mention(node),
            [_, _] => return Err(expected("a node, a relation and its targets", &cells.join(" "))),
            [from, name, targets @ ..] => {
                let next = relations.len() as u64 + 1;
                let relation =
                    relations.entry(name.to_lowercase()).or_insert_with(|| (next, name.to_string())).0;
                listed.extend(targets.iter().map(|to| (relation, [from, to].map(|id| graph.mention(id)))));
            }
        }
        Ok(())
    })?;
    let wanted = choice::relation(&relations.into_values().collect(), source, notes)?;
    for (_, tie) in listed.into_iter().filter(|&(number, _)| wanted.is_none_or(|wanted| wanted == number)) {
        graph.add_edge(Link::Arc, tie, &[])?;
    }
    graph.finish_list(text, None, notes)
}
