//! UCINET's DL files: full and half matrices, edge lists and node lists, of one mode or two.

mod header;

use hashbrown::HashMap;

use super::relations;
use crate::error::Result;
use crate::graph::{Column, Labels};
use crate::read::doubt::Notes;
use crate::read::draft::Draft;
use crate::read::text::{Lines, Text, excerpt};
use crate::read::ties::{Link, Ties, UNOBSERVED};
use crate::read::{Source, cells, limits};
use header::{Header, Layout, word, words};

/// UCINET takes any value above this as missing, and writes 1E38.
const LEAST_MISSING: f64 = 1e37;
const MOST_MATRICES: u64 = 10_000;

pub fn is_marked(text: &Text) -> bool {
    let second = |rest| word(rest, ":=").map(|(second, _)| second.to_lowercase());
    let is_key = |key: String| ["n", "nr", "nc", "nm", "format"].contains(&key.as_str());
    let has_data = || text.lines().any(|line| line.to_lowercase().contains("data"));
    word(text.body, ":=").is_some_and(|(first, rest)| {
        first.eq_ignore_ascii_case("dl") && second(rest).is_some_and(is_key) && has_data()
    })
}

/// The nodes of one mode.
struct Mode {
    size: u32,
    labels: Vec<String>,
    /// By label in lower case, since UCINET makes no difference.
    indices: HashMap<String, u32>,
}

impl Mode {
    fn new(size: u32, labels: Option<&str>) -> Result<Self, String> {
        let labels = labels.map_or(Ok(vec![]), |text| header::labels(text, size as usize))?;
        Ok(Self { size, indices: labels.iter().map(|label| label.to_lowercase()).zip(0..).collect(), labels })
    }

    fn node(&mut self, name: &str, is_embedded: bool) -> Result<u32, String> {
        let numbered = cells::whole(name).filter(|number| (1..=self.size.into()).contains(number));
        if let Some(number) = numbered.filter(|_| !is_embedded) {
            return Ok(number as u32 - 1);
        }
        let name = &*cells::tidy(name.into());
        let key = name.to_lowercase();
        if let Some(&node) = self.indices.get(&key) {
            return Ok(node);
        }
        if !is_embedded || self.labels.len() == self.size as usize {
            return Err(format!(
                "{} is not one of the {} nodes that the header declares",
                excerpt(name),
                self.size
            ));
        }
        self.indices.insert(key, self.labels.len() as u32);
        self.labels.push(name.into());
        Ok(self.labels.len() as u32 - 1)
    }
}

struct Reader<'a> {
    header: &'a Header<'a>,
    source: &'a Source,
    modes: Vec<Mode>,
    ties: Ties,
    /// The one matrix that is read, from 1.
    wanted: Option<u64>,
    /// The text that is left, for a fault's line.
    rest: &'a str,
}

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Result<Draft> {
    let fault = |rest: &str, what| text.fault(text.line_at(text.body.len() - rest.len()), what);
    let header = Header::new(text.body).map_err(|(rest, what)| fault(rest, what))?;
    let modes = modes(&header, text, source).map_err(|what| text.fault(1, what))?;
    let wanted = wanted_matrix(&header, text, source, notes)?;
    let mut reader = Reader { header: &header, source, modes, ties, wanted, rest: header.data };
    let is_list = matches!(header.layout, Layout::EdgeList | Layout::NodeList | Layout::CountedList);
    let read = if is_list { reader.lists() } else { reader.matrices() };
    read.map_err(|what| fault(reader.rest, what))?;
    let Reader { modes, ties, .. } = reader;
    let mut draft = Draft::new(modes.iter().map(|mode| mode.size).sum(), ties);
    draft.ties.is_full_matrix = header.layout == Layout::FullMatrix;
    draft.directed = matches!(header.layout, Layout::UpperHalf | Layout::LowerHalf).then_some(false);
    if modes.len() == 2 {
        draft.set_modes(modes[0].size, source);
    }
    if modes.iter().any(|mode| !mode.labels.is_empty()) {
        let mut names: Vec<String> = Vec::new();
        for mode in modes {
            let end = names.len() + mode.size as usize;
            names.extend(mode.labels);
            // Embedded labels name only the nodes that have ties.
            names.extend((names.len() + 1..=end).map(|number| {
                if mode.indices.contains_key(&number.to_string()) {
                    format!("unnamed {number}")
                } else {
                    number.to_string()
                }
            }));
        }
        draft.labels = Labels::from_names(names);
    }
    Ok(draft)
}

fn modes(header: &Header, text: &Text, source: &Source) -> Result<Vec<Mode>, String> {
    let [Some(rows), Some(columns)] = header.sides.map(|side| side.or(header.nodes)) else {
        return Err("expected the number of nodes, as in `dl n=20` or `dl nr=20 nc=5`".into());
    };
    limits::nodes(rows.saturating_add(columns), text.body.len())?;
    let [row_labels, column_labels, _] = header.labels;
    let first = Mode::new(rows as u32, row_labels)?;
    let second = Mode::new(columns as u32, column_labels)?;
    let have_labels = row_labels.is_some() && column_labels.is_some();
    let have_the_same = have_labels
        && first.labels.iter().map(|a| a.to_lowercase()).eq(second.labels.iter().map(|b| b.to_lowercase()));
    let is_two_sided = header.has_modes || (header.nodes.is_none() && !have_the_same);
    if rows != columns || source.two_mode.unwrap_or(is_two_sided) {
        if matches!(header.layout, Layout::UpperHalf | Layout::LowerHalf) || header.lacks_diagonal {
            return Err("a matrix of two modes has no diagonal and no halves".into());
        }
        return Ok(vec![first, second]);
    }
    if have_labels && !have_the_same && source.two_mode.is_none() {
        return Err("the rows and the columns have different labels: give --two-mode if they are different nodes, or --one-mode if they are the same nodes in the same order".into());
    }
    Ok(vec![if row_labels.is_some() { first } else { second }])
}

fn wanted_matrix(header: &Header, text: &Text, source: &Source, notes: &mut Notes) -> Result<Option<u64>> {
    let count = header.matrices.unwrap_or(1);
    if !(1..=MOST_MATRICES).contains(&count) {
        return Err(
            text.fault(1, format!("the number of matrices must be from 1 to the limit of {MOST_MATRICES}"))
        );
    }
    let labelled = header.labels[2].and_then(|labels| header::labels(labels, count as usize).ok());
    let names = labelled.unwrap_or_else(|| vec![String::new(); count as usize]);
    let source = Source { relation: source.relation.clone().or(source.pick.clone()), ..source.clone() };
    relations::choose(text, &(1..).zip(names).collect(), &source, notes)
}

impl<'a> Reader<'a> {
    fn node(&mut self, side: usize, name: &str) -> Result<u32, String> {
        let mode = side.min(self.modes.len() - 1);
        let offset = if mode == 1 { self.modes[0].size } else { 0 };
        Ok(offset + self.modes[mode].node(name, self.header.embedded[side])?)
    }

    fn link(&self) -> Link {
        let is_half = matches!(self.header.layout, Layout::UpperHalf | Layout::LowerHalf);
        if is_half || self.modes.len() == 2 { Link::Edge } else { Link::Arc }
    }

    fn value(&self, cell: &str) -> Result<f64, String> {
        match cells::weight(cell) {
            Some(value) if value < LEAST_MISSING => Ok(value),
            None if !Column::spells_missing(cell) && !self.ties.codes.has_word(cell) => {
                Err(format!("expected a number, found {}", excerpt(cell)))
            }
            _ => Ok(UNOBSERVED),
        }
    }

    fn next_word(&mut self) -> Result<&'a str, String> {
        let (found, rest) = word(self.rest, "!")
            .ok_or("the matrix has too few values: the file is cut short, or its header is wrong")?;
        self.rest = rest;
        Ok(found)
    }

    /// A row may run over several lines.
    fn matrices(&mut self) -> Result<(), String> {
        let (rows, columns) = (self.modes[0].size, self.modes[self.modes.len() - 1].size);
        let offset = if self.modes.len() == 2 { rows } else { 0 };
        if rows == 0 || columns == 0 {
            return Err("the matrix has no values".into());
        }
        for matrix in 1..=self.header.matrices.unwrap_or(1) {
            let mut receivers = Vec::new();
            for _ in (0..columns).filter(|_| self.header.embedded[1]) {
                let name = self.next_word()?;
                receivers.push(self.node(1, name)?);
            }
            for row in 0..rows {
                let sender = if self.header.embedded[0] {
                    self.next_word().and_then(|name| self.node(0, name))?
                } else {
                    row
                };
                let span = match self.header.layout {
                    Layout::UpperHalf => row..columns,
                    Layout::LowerHalf => 0..row + 1,
                    _ => 0..columns,
                };
                for column in span.filter(|&column| column != row || !self.header.lacks_diagonal) {
                    let value = self.next_word().and_then(|cell| self.value(cell))?;
                    let receiver = receivers.get(column as usize).copied().unwrap_or(offset + column);
                    if self.wanted.is_none_or(|wanted| wanted == matrix) {
                        self.ties.add_cell(self.link(), [sender, receiver], value)?;
                    }
                }
            }
        }
        match self.next_word() {
            Ok(_) => Err("there are more values than the header declares".into()),
            Err(_) => Ok(()),
        }
    }

    fn lists(&mut self) -> Result<(), String> {
        let mut lines = Lines { rest: self.header.data, number: 0 };
        let (mut matrix, mut row) = (1, 0);
        while let (rest, Some(line)) = (lines.rest, lines.next()) {
            self.rest = rest;
            let names: Vec<&str> = words(line).collect();
            let (sender, receivers, weight) = match (self.header.layout, &names[..]) {
                (_, []) => continue,
                (_, ["!" | "|"]) => {
                    (matrix, row) = (matrix + 1, 0);
                    continue;
                }
                _ if matrix > self.header.matrices.unwrap_or(1) => {
                    return Err("there are more relations than `nm` declares".into());
                }
                (Layout::EdgeList, [_, _, weight]) if !self.source.ignores_weights() => {
                    (self.node(0, names[0])?, &names[1..2], self.value(weight)?)
                }
                (Layout::EdgeList, [_, _, _]) => (self.node(0, names[0])?, &names[1..2], 1.0),
                (Layout::EdgeList, [_, _, _, _, ..]) => {
                    return Err(format!("expected two nodes and a weight, found {}", excerpt(line)));
                }
                (Layout::CountedList, [count, receivers @ ..])
                    if cells::whole(count) == Some(receivers.len() as u64) && row < self.modes[0].size =>
                {
                    (row, receivers, 1.0)
                }
                (Layout::CountedList, _) => {
                    return Err(format!("expected a count and so many nodes, found {}", excerpt(line)));
                }
                (_, [sender, receivers @ ..]) => (self.node(0, sender)?, receivers, 1.0),
            };
            row += 1;
            for name in receivers {
                let receiver = self.node(1, name)?;
                if self.wanted.is_none_or(|wanted| wanted == matrix) {
                    self.ties.add(self.link(), [sender, receiver], weight)?;
                }
            }
        }
        if self.wanted.is_some_and(|wanted| matrix < wanted) {
            return Err(
                "the file ends before this relation: it is cut short, or no line `!` parts the relations"
                    .into(),
            );
        }
        Ok(())
    }
}
