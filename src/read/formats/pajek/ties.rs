//! The sections of a Pajek network that hold ties, and their relations.

use super::section::{Section, words};
use crate::error::Result;
use crate::read::cells::{self, Separator, trim};
use crate::read::doubt::Notes;
use crate::read::draft::Draft;
use crate::read::formats::relations::{self, Relations};
use crate::read::text::{Text, excerpt};
use crate::read::ties::{Link, UNOBSERVED};
use crate::read::{Source, selection};

/// The number of the relation of ties that name none.
const UNNAMED: u64 = 0;

/// `first_mode` is as the file declares it, which shapes a matrix even if it is read as one mode.
pub(super) fn read(
    text: &Text,
    sections: &[Section],
    first_mode: Option<u32>,
    source: &Source,
    draft: &mut Draft,
    notes: &mut Notes,
) -> Result<()> {
    let (relations, has_times) = survey(sections);
    let wanted = relations::choose(text, &relations, source, notes)?;
    if has_times {
        selection::check_times(text.name, source, notes)?;
    }
    let is_wanted = |relation| wanted.is_none_or(|wanted| wanted == relation);
    let (mut has_links, mut has_matrix) = ([false; 2], false);
    for section in sections {
        let is_matrix = section.keyword == "matrix";
        let is_edges = section.keyword.starts_with("edges") || (is_matrix && first_mode.is_some());
        let link = if is_edges { Link::Edge } else { Link::Arc };
        let usual = heading_relation(section).map_or(UNNAMED, |(number, _)| number);
        if is_matrix && is_wanted(usual) {
            (has_links[link as usize], has_matrix) = (true, true);
            add_matrix(text, section, first_mode, link, draft)?;
        } else if !is_matrix {
            let is_list = section.keyword.ends_with("list");
            section.each_line(text, |line| {
                let pair = cells::leading_pair(line, Separator::Spaces).filter(|(_, rest)| rest.is_empty());
                let (relation, line) =
                    pair.map_or_else(|| line_relation(line), |_| None).unwrap_or((usual, line));
                has_links[link as usize] |= is_wanted(relation);
                match pair {
                    _ if !is_wanted(relation) => Ok(()),
                    Some((pair, _)) => draft.add_numbered(link, pair, 1.0),
                    None if is_list => add_neighbours(line, link, draft),
                    None => {
                        tie(line, source).and_then(|(pair, weight)| draft.add_numbered(link, pair, weight))
                    }
                }
            })?;
        }
    }
    // Pajek writes an empty *Arcs before the edges of an undirected network.
    let [has_arcs, has_edges] = has_links;
    let is_directed =
        has_arcs || !(has_edges || sections.iter().all(|section| section.keyword.starts_with("edges")));
    // A matrix is how undirected networks are written too.
    draft.directed = Some(is_directed).filter(|_| !(is_directed && has_matrix));
    Ok(())
}

/// The relations of these sections, and whether any tie has a time span such as `[1-3]`.
fn survey(sections: &[Section]) -> (Relations, bool) {
    let (mut relations, mut has_times) = (Relations::new(), false);
    for section in sections {
        let heading = heading_relation(section);
        if let Some((number, name)) = heading
            && relations.get(&number).is_none_or(String::is_empty)
        {
            relations.insert(number, name.into());
        }
        // A large file seldom has either mark, and is then gone through only once.
        let is_plain = memchr::memchr2(b':', b'[', section.body.rest.as_bytes()).is_none();
        for line in section.lines().map(|(line, _)| line).take(if is_plain { 1 } else { usize::MAX }) {
            let own = line_relation(line).map(|(number, _)| number);
            relations.entry(own.or(heading.map(|(number, _)| number)).unwrap_or(UNNAMED)).or_default();
            has_times |= words(line).take(5).any(|word| word.starts_with('[')) || line.ends_with(']');
        }
    }
    (relations, has_times)
}

/// The number and name in `*Arcs :2 "friend"`.
fn heading_relation<'a>(section: &Section<'a>) -> Option<(u64, &'a str)> {
    let rest = trim(section.arguments.strip_prefix(':')?);
    let (number, name) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
    let name = trim(name);
    Some((number.parse().ok()?, name.split('"').nth(1).unwrap_or(name)))
}

/// The number in `2: 7 8`, and the rest of the line.
fn line_relation(line: &str) -> Option<(u64, &str)> {
    let (number, rest) = line.split_once(':')?;
    Some((trim(number).parse().ok()?, rest))
}

fn tie(line: &str, source: &Source) -> Result<([u64; 2], f64), String> {
    let mut words = words(line);
    let mut node = || words.next().and_then(cells::whole);
    let (Some(from), Some(to)) = (node(), node()) else {
        return Err(format!("expected two node numbers, found {}", excerpt(line)));
    };
    let Some(word) = words.next().filter(|_| !source.ignores_weights()) else { return Ok(([from, to], 1.0)) };
    // A time span in brackets, or drawing options such as `c Red`, may stand where the weight would.
    let is_option =
        word.starts_with('[') || (word.starts_with(char::is_alphabetic) && words.next().is_some());
    let weight = value(word).or(is_option.then_some(1.0));
    Ok(([from, to], weight.ok_or_else(|| format!("expected a weight, found {}", excerpt(word)))?))
}

fn add_neighbours(line: &str, link: Link, draft: &mut Draft) -> Result<(), String> {
    let node =
        |word| cells::whole(word).ok_or_else(|| format!("expected a node number, found {}", excerpt(word)));
    let mut nodes = words(line).map(node);
    let Some(from) = nodes.next().transpose()? else { return Ok(()) };
    draft.numbered(from)?;
    nodes.try_for_each(|to| draft.add_numbered(link, [from, to?], 1.0))
}

/// A row may run over several lines.
fn add_matrix(
    text: &Text,
    section: &Section,
    first_mode: Option<u32>,
    link: Link,
    draft: &mut Draft,
) -> Result<()> {
    let nodes = u64::from(draft.nodes);
    let (rows, offset) = first_mode.map_or((nodes, 0), |first| (first.into(), first.into()));
    let columns = nodes - offset;
    let mut cell = 0;
    draft.ties.is_full_matrix = true;
    section.each_line(text, |line| {
        let row = cell / columns.max(1);
        for word in words(line) {
            let weight = value(word).ok_or_else(|| format!("expected a number, found {}", excerpt(word)))?;
            if cell == rows * columns || cell / columns != row {
                return Err(format!("this does not fit a matrix of {rows} rows and {columns} columns"));
            }
            if weight != 0.0 {
                draft.add_numbered(link, [row + 1, offset + cell % columns + 1], weight)?;
            }
            cell += 1;
        }
        Ok(())
    })?;
    if cell < rows * columns {
        let what = format!("the matrix has {cell} values, but {rows} rows of {columns} are needed");
        return Err(text.fault(section.body.number, what));
    }
    Ok(())
}

/// A number, or R's word for a missing one.
fn value(word: &str) -> Option<f64> {
    cells::number(word).or(matches!(word, "NA" | "NaN" | "nan").then_some(UNOBSERVED))
}
