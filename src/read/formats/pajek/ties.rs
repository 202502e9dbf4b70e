//! The sections of a Pajek network that hold ties, and their relations.

use super::section::{Section, words};
use crate::read::formats::common::*;

/// The number of the relation of ties that name none.
const UNNAMED: u64 = 0;

/// `first_mode` is as the file declares it, which shapes a matrix even if it is read as one mode.
pub fn read(
    sections: &[Section],
    first_mode: Option<u32>,
    source: &Source,
    draft: &mut Draft,
    notes: &mut Notes,
) -> Parsed<()> {
    let wanted = survey(sections, source, notes)?;
    let is_wanted = |relation| wanted.is_none_or(|wanted| wanted == relation);
    let is_edges = |section: &Section| section.keyword.starts_with("edges");
    let mut has_links = [false; 2];
    for section in sections {
        let usual = heading_relation(section).map_or(UNNAMED, |(number, _)| number);
        if section.keyword == "matrix" {
            if is_wanted(usual) {
                has_links[Link::new(first_mode.is_none()) as usize] = true;
                add_matrix(section, first_mode, draft)?;
            }
            continue;
        }
        let (link, is_list) = (Link::new(!is_edges(section)), section.keyword.ends_with("list"));
        for line in section.lines() {
            let pair = cells::leading_pair(line, Separator::Spaces).filter(|(_, rest)| rest.is_empty());
            let (relation, line) =
                pair.map_or_else(|| line_relation(line), |_| None).unwrap_or((usual, line));
            has_links[link as usize] |= is_wanted(relation);
            match pair {
                _ if !is_wanted(relation) => {}
                Some((pair, _)) => draft.add_numbered(link, pair, 1.0).at(line)?,
                None if is_list => add_neighbours(line, link, draft).at(line)?,
                None => add_tie(line, link, source, draft).at(line)?,
            }
        }
    }
    // Pajek writes an empty *Arcs before the edges of an undirected network.
    let [has_arcs, has_edges] = has_links;
    let is_directed = has_arcs || !(has_edges || sections.iter().all(is_edges));
    // A matrix is how undirected networks are written too.
    draft.directed = Some(is_directed).filter(|_| !(is_directed && draft.ties.is_full_matrix));
    Ok(())
}

/// The one relation that is to be read, if any. Refuses ties that have a time span such as `[1-3]`.
fn survey(sections: &[Section], source: &Source, notes: &mut Notes) -> Parsed<Option<u64>> {
    let (mut relations, mut has_times) = (choice::Relations::new(), false);
    for section in sections {
        let heading = heading_relation(section);
        if let Some((number, name)) = heading
            && relations.get(&number).is_none_or(String::is_empty)
        {
            relations.insert(number, name.into());
        }
        // A large file seldom has either mark, and is then gone through only once.
        let is_plain = memchr::memchr2(b':', b'[', section.body.as_bytes()).is_none();
        for line in section.lines().take(if is_plain { 1 } else { usize::MAX }) {
            let relation = line_relation(line).or(heading).map_or(UNNAMED, |(number, _)| number);
            relations.entry(relation).or_default();
            has_times |= words(line).take(5).any(|word| word.starts_with('[')) || line.ends_with(']');
        }
    }
    let wanted = choice::relation(&relations, source, notes)?;
    if has_times { choice::merge_times(source).map(|()| wanted) } else { Ok(wanted) }
}

/// The number and name in `*Arcs :2 "friend"`.
fn heading_relation<'a>(section: &Section<'a>) -> Option<(u64, &'a str)> {
    let rest = trim(section.arguments.strip_prefix(':')?);
    let (number, name) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
    Some((number.parse().ok()?, name.split('"').nth(1).unwrap_or(trim(name))))
}

/// The number in `2: 7 8`, and the rest of the line.
fn line_relation(line: &str) -> Option<(u64, &str)> {
    let (number, rest) = line.split_once(':')?;
    Some((trim(number).parse().ok()?, rest))
}

fn add_tie(line: &str, link: Link, source: &Source, draft: &mut Draft) -> Parsed<()> {
    let mut words = words(line);
    let mut node = || words.next().and_then(cells::whole).ok_or_else(|| expected("two node numbers", line));
    let pair = [node()?, node()?];
    let word = words.next().filter(|_| !source.ignores_weights()).unwrap_or("1");
    // A time span in brackets, or drawing options such as `c Red`, may stand where the weight would.
    let is_option =
        word.starts_with('[') || (word.starts_with(char::is_alphabetic) && words.next().is_some());
    let weight = number_or_na(word).or(is_option.then_some(1.0)).ok_or_else(|| expected("a weight", word))?;
    Ok(draft.add_numbered(link, pair, weight)?)
}

fn add_neighbours(line: &str, link: Link, draft: &mut Draft) -> Parsed<()> {
    let mut nodes = words(line).map(|word| cells::whole(word).ok_or_else(|| expected("a node number", word)));
    let Some(from) = nodes.next().transpose()? else { return Ok(()) };
    draft.numbered(from)?;
    nodes.try_for_each(|to| Ok(draft.add_numbered(link, [from, to?], 1.0)?))
}

/// A row may run over several lines.
fn add_matrix(section: &Section, first_mode: Option<u32>, draft: &mut Draft) -> Parsed<()> {
    let [rows, offset] = first_mode.map_or([draft.nodes, 0], |first| [first; 2]).map(u64::from);
    let (columns, link, mut cell) = (u64::from(draft.nodes) - offset, Link::new(first_mode.is_none()), 0);
    draft.ties.is_full_matrix = true;
    for line in section.lines() {
        let row = cell / columns.max(1);
        for word in words(line) {
            let weight = number_or_na(word).ok_or_else(|| expected("a number", word)).at(line)?;
            if cell == rows * columns || cell / columns != row {
                return Err(format!("this does not fit a matrix of {rows} rows and {columns} columns"))
                    .at(line);
            }
            draft.ties.add_cell(link, [row as u32, (offset + cell % columns) as u32], weight).at(line)?;
            cell += 1;
        }
    }
    if cell < rows * columns {
        let what = format!("the matrix has {cell} values, but {rows} rows of {columns} are needed");
        return Err(what).at(section.arguments);
    }
    Ok(())
}
