//! The sections into which starred lines part a Pajek file.

use crate::read::formats::common::*;

const MOST_SECTIONS: usize = 1_000_000;

/// A line that begins with `*`, and the lines below it.
pub struct Section<'a> {
    /// In lower case, without the star.
    pub keyword: String,
    /// The rest of that line.
    pub arguments: &'a str,
    pub body: &'a str,
}

impl<'a> Section<'a> {
    /// The lines that are not empty or comments.
    pub fn lines(&self) -> impl Iterator<Item = &'a str> {
        let lines = Lines { rest: self.body, number: 0 }.map(trim);
        lines.filter(|line| !line.is_empty() && !line.starts_with(['%', '#']) && !line.starts_with("/*"))
    }
}

/// The words of a line before any comment.
pub fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split_whitespace().take_while(|word| !word.starts_with(['%', '#']))
}

pub fn sections<'a>(text: &Text<'a>) -> Parsed<Vec<Section<'a>>> {
    let (mut sections, mut lines) = (Vec::<Section>::new(), text.lines());
    while let (left, Some(line)) = (lines.rest.len(), lines.next()) {
        if line.starts_with(|letter: char| letter.is_ascii_digit()) {
            continue;
        }
        let Some(heading) = trim(line).strip_prefix('*').map(trim) else { continue };
        if let Some(last) = sections.last_mut() {
            last.body = &last.body[..last.body.len() - left];
        }
        // PNet follows the ties with `***This graph contains:` and its statistics.
        if begins(heading.trim_start_matches('*'), "this graph") {
            break;
        }
        if sections.len() == MOST_SECTIONS {
            return Err("there are more sections than the limit of a million").at(line);
        }
        let arguments = heading.trim_start_matches(char::is_alphabetic);
        let keyword = heading[..heading.len() - arguments.len()].to_lowercase();
        sections.push(Section { keyword, arguments: trim(arguments), body: lines.rest });
    }
    Ok(sections)
}
