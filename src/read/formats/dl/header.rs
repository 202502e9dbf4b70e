//! The part of a DL file above `data:`.

use crate::read::cells;
use crate::read::text::excerpt;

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
    pub matrices: Option<u64>,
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

/// The next word or text in quotes, and the rest. Commas separate as spaces do, and so do any of `marks`.
pub fn word<'a>(text: &'a str, marks: &str) -> Option<(&'a str, &'a str)> {
    let is_gap = |letter: char| letter.is_whitespace() || letter == ',' || marks.contains(letter);
    let text = text.trim_start_matches(is_gap);
    let first = text.chars().next()?;
    if matches!(first, '"' | '\'')
        && let Some(end) = text[1..].find([first, '\n', '\r'])
        && text[1 + end..].starts_with(first)
    {
        return Some((&text[1..=end], &text[end + 2..]));
    }
    Some(text.split_at(text.find(is_gap).unwrap_or(text.len())))
}

pub fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (found, rest) = word(text, "")?;
        text = rest;
        Some(found)
    })
}

/// Whether a keyword begins here, so that a list of labels has ended.
fn is_keyword(text: &str) -> bool {
    let Some((first, rest)) = word(text, ":=") else { return true };
    let next = word(rest, ":=").map_or(String::new(), |(next, _)| next.to_lowercase());
    let mark = rest.trim_start_matches([' ', '\t']).chars().next();
    match first.to_lowercase().as_str() {
        "data" => mark == Some(':'),
        "labels" => mark == Some(':') || next == "embedded",
        "row" | "col" | "column" | "matrix" | "level" => next == "labels",
        "format" | "diagonal" | "n" | "nm" | "nr" | "nc" => mark == Some('='),
        _ => false,
    }
}

impl<'a> Header<'a> {
    /// A fault comes with the text that was left.
    pub fn new(mut rest: &'a str) -> Result<Self, (&'a str, String)> {
        let mut header = Self::default();
        let mut side = None;
        loop {
            let before = rest;
            let fault = |what: String| (before.trim_start(), what);
            let mut next = || word(rest, ":=").map(|(found, after)| (found.to_lowercase(), rest = after).0);
            let key =
                next().ok_or_else(|| fault("expected `data:`, but the file ends: it is cut short".into()))?;
            let mut count = || {
                next()
                    .and_then(|value| cells::whole(&value))
                    .map(Some)
                    .ok_or_else(|| fault(format!("expected a number after `{key}`")))
            };
            match key.as_str() {
                "dl" | "diagonal" | "present" | "format" => {}
                "n" => header.nodes = count()?,
                "nr" => header.sides[0] = count()?,
                "nc" => header.sides[1] = count()?,
                "nm" | "nmat" => header.matrices = count()?,
                "absent" => header.lacks_diagonal = true,
                "row" => side = Some(0),
                "col" | "column" => side = Some(1),
                "matrix" | "level" => side = Some(2),
                "embedded" => header.embedded = [true; 2],
                "labels" | "label" => rest = header.read_labels(side.take(), rest),
                "data" => return Ok(Self { data: rest.trim_start_matches([' ', '\t', ':']), ..header }),
                name => {
                    (header.layout, header.has_modes) = layout(name).ok_or_else(|| {
                        fault(format!("expected a DL keyword, or a format such as fullmatrix, edgelist1 or nodelist1, found {}", excerpt(name)))
                    })?;
                }
            }
        }
    }

    /// Reads what follows the word `labels`, and returns the rest.
    fn read_labels(&mut self, side: Option<usize>, text: &'a str) -> &'a str {
        if let Some((_, rest)) = word(text, ":=").filter(|(next, _)| next.eq_ignore_ascii_case("embedded")) {
            (0..2)
                .filter(|&each| side.is_none_or(|side| side == each))
                .for_each(|each| self.embedded[each] = true);
            return rest;
        }
        let text = text.trim_start_matches([' ', '\t', ':', '=']);
        let mut rest = text;
        while !is_keyword(rest)
            && let Some((_, after)) = word(rest, "")
        {
            rest = after;
        }
        self.labels[side.unwrap_or(0)] = Some(&text[..text.len() - rest.len()]);
        rest
    }
}

fn layout(name: &str) -> Option<(Layout, bool)> {
    let layout = match name {
        "fullmatrix" | "full" | "fm" => Layout::FullMatrix,
        "upperhalf" | "uh" => Layout::UpperHalf,
        "lowerhalf" | "lh" => Layout::LowerHalf,
        "edgelist" | "edgelist1" | "el1" | "edgelist2" | "el2" => Layout::EdgeList,
        "nodelist" | "nodelist1" | "nl1" | "nodelist2" | "nl2" | "ranklist1" | "ranklist2" => {
            Layout::NodeList
        }
        "nodelist1b" | "nl1b" => Layout::CountedList,
        _ => return None,
    };
    Some((layout, name.ends_with('2')))
}

/// `count` labels. Where there are too many words, the labels have spaces, and lines or commas part them.
pub fn labels(text: &str, count: usize) -> Result<Vec<String>, String> {
    let pieces = |marks: &[char]| -> Vec<&str> {
        text.split(marks)
            .map(|label| cells::trim(label).trim_matches('"'))
            .filter(|label| !label.is_empty())
            .collect()
    };
    let by_words: Vec<&str> = words(text).collect();
    let found = by_words.len();
    let fitting = [by_words, pieces(&['\n', '\r']), pieces(&['\n', '\r', ','])]
        .into_iter()
        .find(|labels| labels.len() == count);
    let labels = fitting.ok_or_else(|| format!("expected {count} labels, found {found}"))?;
    Ok(labels.into_iter().map(|label| cells::tidy(label.into()).into()).collect())
}
