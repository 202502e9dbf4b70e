//! The part of a DL file above `data:`.

use crate::read::formats::common::*;

#[derive(Clone, Copy, PartialEq, Default)]
pub enum Layout {
    #[default]
    FullMatrix,
    UpperHalf,
    LowerHalf,
    EdgeList,
    NodeList,
    /// Each line has its number of neighbours in place of its node.
    CountedList,
}

/// Arrays of two go by side: rows, then columns.
#[derive(Default)]
pub struct Header<'a> {
    pub nodes: Option<u64>,
    pub sides: [Option<u64>; 2],
    pub matrices: u64,
    pub layout: Layout,
    /// Whether the format's name says that there are two modes.
    pub has_modes: bool,
    pub lacks_diagonal: bool,
    pub embedded: [bool; 2],
    /// The text of the labels of the rows, the columns and the matrices.
    pub labels: [Option<&'a str>; 3],
    /// What follows `data:`.
    pub data: &'a str,
}

/// Takes the next word or text in quotes. Commas separate as spaces do, and so do any of `marks`.
pub fn word<'a>(rest: &mut &'a str, marks: &str) -> Option<&'a str> {
    let is_gap = |letter: char| letter.is_whitespace() || letter == ',' || marks.contains(letter);
    let text = rest.trim_start_matches(is_gap);
    let first = text.chars().next()?;
    let end = matches!(first, '"' | '\'').then(|| text[1..].find([first, '\n', '\r'])).flatten();
    let word;
    (word, *rest) = match end.filter(|end| text[1 + end..].starts_with(first)) {
        Some(end) => (&text[1..=end], &text[end + 2..]),
        None => text.split_at(text.find(is_gap).unwrap_or(text.len())),
    };
    Some(word)
}

pub fn words(mut text: &str) -> Vec<&str> {
    std::iter::from_fn(|| word(&mut text, "")).collect()
}

/// Takes the next word of the header, in lower case.
pub fn key(rest: &mut &str) -> Option<String> {
    word(rest, ":=").map(str::to_lowercase)
}

/// Whether a keyword begins here, so that a list of labels has ended.
fn is_keyword(mut text: &str) -> bool {
    let Some(first) = key(&mut text) else { return true };
    let mark = text.trim_start_matches([' ', '\t']).chars().next();
    matches!(
        (&*first, mark, key(&mut text).as_deref()),
        ("data" | "labels", Some(':'), _)
            | ("labels", _, Some("embedded"))
            | ("row" | "col" | "column" | "matrix" | "level", _, Some("labels"))
            | ("format" | "diagonal" | "n" | "nm" | "nr" | "nc", Some('='), _)
    )
}

impl<'a> Header<'a> {
    pub fn new(mut rest: &'a str) -> Parsed<Self> {
        let (mut header, mut side) = (Self { matrices: 1, ..Self::default() }, None);
        loop {
            let name =
                key(&mut rest).ok_or("expected `data:`, but the file ends: it is cut short").at(rest)?;
            let mut count = || {
                let number = word(&mut rest, ":=").and_then(cells::whole);
                number.ok_or_else(|| format!("expected a number after `{name}`")).at(rest)
            };
            match name.as_str() {
                "dl" | "diagonal" | "present" | "format" => {}
                "n" => header.nodes = Some(count()?),
                "nr" => header.sides[0] = Some(count()?),
                "nc" => header.sides[1] = Some(count()?),
                "nm" | "nmat" => header.matrices = count()?,
                "absent" => header.lacks_diagonal = true,
                "row" => side = Some(0),
                "col" | "column" => side = Some(1),
                "matrix" | "level" => side = Some(2),
                "embedded" => header.embedded = [true; 2],
                "labels" | "label" => rest = header.read_labels(side.take(), rest),
                "data" => return Ok(Self { data: rest.trim_start_matches([' ', '\t', ':']), ..header }),
                _ => (header.layout, header.has_modes) = (layout(&name).at(rest)?, name.ends_with('2')),
            }
        }
    }

    /// Reads what follows the word `labels`, and returns the rest.
    fn read_labels(&mut self, side: Option<usize>, text: &'a str) -> &'a str {
        let text = text.trim_start_matches([' ', '\t', ':', '=']);
        let mut rest = text;
        if key(&mut rest).as_deref() == Some("embedded") {
            (0..2).for_each(|each| self.embedded[each] |= side.is_none_or(|side| side == each));
            return rest;
        }
        rest = text;
        while !is_keyword(rest) && word(&mut rest, "").is_some() {}
        self.labels[side.unwrap_or(0)] = Some(&text[..text.len() - rest.len()]);
        rest
    }

    pub fn is_half(&self) -> bool {
        matches!(self.layout, Layout::UpperHalf | Layout::LowerHalf)
    }
}

fn layout(name: &str) -> Parsed<Layout> {
    Ok(match name {
        "fullmatrix" | "full" | "fm" => Layout::FullMatrix,
        "upperhalf" | "uh" => Layout::UpperHalf,
        "lowerhalf" | "lh" => Layout::LowerHalf,
        "edgelist" | "edgelist1" | "el1" | "edgelist2" | "el2" => Layout::EdgeList,
        "nodelist" | "nodelist1" | "nl1" | "nodelist2" | "nl2" | "ranklist1" | "ranklist2" => {
            Layout::NodeList
        }
        "nodelist1b" | "nl1b" => Layout::CountedList,
        _ => return Err(expected("a DL keyword, or a format such as fullmatrix or edgelist1", name)),
    })
}

/// `count` labels. Where there are too many words, the labels have spaces, and lines or commas part them.
pub fn labels(text: &str, count: usize) -> Parsed<Vec<String>> {
    let pieces = |marks: &[char]| -> Vec<&str> {
        let labels = text.split(marks).map(|label| trim(label).trim_matches('"'));
        labels.filter(|label| !label.is_empty()).collect()
    };
    let readings = [words(text), pieces(&['\n', '\r']), pieces(&['\n', '\r', ','])];
    match readings.iter().find(|labels| labels.len() == count) {
        Some(labels) => Ok(labels.iter().map(|&label| cells::tidy(label.into()).into()).collect()),
        None => fail!("expected {count} labels, found {}", readings[0].len()),
    }
}
