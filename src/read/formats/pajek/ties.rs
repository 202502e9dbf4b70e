//! The sections of a Pajek network that hold ties, and their relations.

use std::collections::BTreeMap;

use super::section::{Section, words};
use crate::error::{Result, refuse};
use crate::read::cells::{self, Separator, trim};
use crate::read::choice::numbered;
use crate::read::doubt::Notes;
use crate::read::draft::Draft;
use crate::read::text::{Text, excerpt};
use crate::read::ties::{Link, UNOBSERVED};
use crate::read::{Source, selection};
use crate::words::listed;

/// `first_mode` is as the file declares it, which shapes a matrix even if it is read as one mode.
pub(super) fn read(
    text: &Text,
    sections: &[Section],
    first_mode: Option<u32>,
    source: &Source,
    draft: &mut Draft,
    notes: &mut Notes,
) -> Result<()> {
    let mut relations = Relations::new(sections, source);
    let mut seen = [false; 2];
    for section in sections {
        let is_edges =
            section.keyword.starts_with("edges") || (section.keyword == "matrix" && first_mode.is_some());
        let link = if is_edges { Link::Edge } else { Link::Arc };
        let mut reader =
            TieReader { draft, link, source, relations: &mut relations, listed: false, has_times: false };
        reader.read(text, section, first_mode)?;
        seen[link as usize] |= reader.listed;
        if reader.has_times {
            selection::check_times(text.name, source, notes)?;
        }
    }
    // Pajek writes an empty *Arcs before the edges of an undirected network.
    let only_edges = sections.iter().all(|section| section.keyword.starts_with("edges"));
    // A matrix is how undirected networks are written too.
    let is_unsaid = first_mode.is_none() && sections.iter().any(|section| section.keyword == "matrix");
    draft.directed =
        Some(seen[0] || !(seen[1] || only_edges)).filter(|&is_directed| !(is_directed && is_unsaid));
    relations.report(text, source, notes)
}

/// The relations of a network, by number, and the one that is wanted.
struct Relations<'a> {
    names: BTreeMap<u64, &'a str>,
    /// `Some(None)` if the wanted one is not a number or a known name.
    wanted: Option<Option<u64>>,
}

impl<'a> Relations<'a> {
    fn new(sections: &[Section<'a>], source: &Source) -> Self {
        let mut names = BTreeMap::new();
        for (number, name) in sections.iter().filter_map(Self::declared) {
            let known: &mut &str = names.entry(number).or_default();
            if known.is_empty() {
                *known = name;
            }
        }
        let wanted = source.relation.as_ref().map(|wanted| {
            let named = names.iter().find(|(_, name)| name.to_lowercase() == wanted.to_lowercase());
            named.map(|(&number, _)| number).or_else(|| wanted.parse().ok())
        });
        Self { names, wanted }
    }

    /// The number and name in `*Arcs :2 "friend"`.
    fn declared(section: &Section<'a>) -> Option<(u64, &'a str)> {
        let rest = trim(section.arguments.strip_prefix(':')?);
        let (number, name) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
        let name = trim(name);
        Some((number.parse().ok()?, name.split('"').nth(1).unwrap_or(name)))
    }

    fn wants(&self, number: Option<u64>) -> bool {
        self.wanted.is_none_or(|wanted| wanted.is_some() && wanted == number)
    }

    fn report(&self, text: &Text, source: &Source, notes: &mut Notes) -> Result<()> {
        let choices: Vec<String> = self.names.iter().map(|(&number, name)| numbered(number, name)).collect();
        match (&source.relation, self.names.keys().position(|&number| self.wants(Some(number)))) {
            (Some(wanted), None) => {
                refuse!("--relation: {} has no relation `{wanted}`; it has {}", text.name, listed(&choices))
            }
            (Some(_), Some(place)) => notes.push(format!("read only relation {}", choices[place])),
            (None, _) => {}
        }
        let key = |(number, name): (&u64, &&str)| {
            if name.is_empty() { number.to_string() } else { name.to_string() }
        };
        selection::check_relations(text.name, &self.names.iter().map(key).collect::<Vec<_>>(), source, notes)
    }
}

/// Reads one section of ties.
struct TieReader<'a, 'b> {
    draft: &'b mut Draft,
    link: Link,
    source: &'b Source,
    relations: &'b mut Relations<'a>,
    /// Whether the section held anything that was wanted.
    listed: bool,
    has_times: bool,
}

impl<'a> TieReader<'a, '_> {
    fn read(&mut self, text: &Text, section: &Section<'a>, first_mode: Option<u32>) -> Result<()> {
        let relation = Relations::declared(section).map(|(number, _)| number);
        if section.keyword == "matrix" {
            return if self.relations.wants(relation) {
                self.matrix(text, section, first_mode)
            } else {
                Ok(())
            };
        }
        let is_list = section.keyword.ends_with("list");
        section.each_line(text, |mut line| {
            let mut relation = relation;
            let pair = cells::leading_pair(line, Separator::Spaces).filter(|(_, rest)| rest.is_empty());
            // A line may name its own relation: `2: 7 8`.
            if pair.is_none()
                && let Some((number, rest)) = line.split_once(':')
                && let Ok(number) = trim(number).parse()
            {
                self.relations.names.entry(number).or_default();
                (relation, line) = (Some(number), rest);
            }
            if !self.relations.wants(relation) {
                return Ok(());
            }
            self.listed = true;
            match pair {
                Some((pair, _)) => self.draft.add_numbered(self.link, pair, 1.0),
                None if is_list => self.neighbours(line),
                None => self.tie(line),
            }
        })
    }

    fn tie(&mut self, line: &str) -> Result<(), String> {
        self.has_times |=
            words(line).skip(2).take(2).any(|word| word.starts_with('[')) || line.ends_with(']');
        let mut words = words(line);
        let mut node = || words.next().and_then(cells::whole);
        let (Some(from), Some(to)) = (node(), node()) else {
            return Err(format!("expected two node numbers, found {}", excerpt(line)));
        };
        let weight = match words.next().filter(|_| !self.source.ignores_weights()) {
            None => 1.0,
            // A time span in brackets, or drawing options such as `c Red`, may stand where the weight would.
            Some(word) if word.starts_with('[') => 1.0,
            Some(word)
                if word.starts_with(char::is_alphabetic)
                    && value(word).is_none()
                    && words.next().is_some() =>
            {
                1.0
            }
            Some(word) => value(word).ok_or_else(|| format!("expected a weight, found {}", excerpt(word)))?,
        };
        self.draft.add_numbered(self.link, [from, to], weight)
    }

    fn neighbours(&mut self, line: &str) -> Result<(), String> {
        let node = |word| {
            cells::whole(word).ok_or_else(|| format!("expected a node number, found {}", excerpt(word)))
        };
        let mut nodes = words(line).map(node);
        let Some(from) = nodes.next().transpose()? else { return Ok(()) };
        self.draft.numbered(from)?;
        nodes.try_for_each(|to| self.draft.add_numbered(self.link, [from, to?], 1.0))
    }

    /// A row may run over several lines.
    fn matrix(&mut self, text: &Text, section: &Section, first_mode: Option<u32>) -> Result<()> {
        self.listed = true;
        let nodes = u64::from(self.draft.nodes);
        let (rows, offset) = first_mode.map_or((nodes, 0), |first| (first.into(), first.into()));
        let columns = nodes - offset;
        let mut cell = 0;
        self.draft.ties.is_full_matrix = true;
        section.each_line(text, |line| {
            let row = cell / columns.max(1);
            for word in words(line) {
                let weight =
                    value(word).ok_or_else(|| format!("expected a number, found {}", excerpt(word)))?;
                if cell == rows * columns || cell / columns != row {
                    return Err(format!("this does not fit a matrix of {rows} rows and {columns} columns"));
                }
                if weight != 0.0 {
                    self.draft.add_numbered(self.link, [row + 1, offset + cell % columns + 1], weight)?;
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
}

/// A number, or R's word for a missing one.
fn value(word: &str) -> Option<f64> {
    cells::number(word).or(matches!(word, "NA" | "NaN" | "nan").then_some(UNOBSERVED))
}
