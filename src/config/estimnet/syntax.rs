//! The grammar: `key = value` and `key = {Term(a, b = 1) = 2, …}`, in free layout with `#` comments.

use std::collections::VecDeque;
use std::path::Path;

use crate::error::{Error, Result};
use crate::read::excerpt;

const MARKS: [char; 6] = ['=', ',', '(', ')', '{', '}'];

/// A word, a quoted string or a mark.
#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    line: usize,
    is_mark: bool,
}

/// A key, a term or an argument, with whatever follows its name.
#[derive(Default)]
pub(super) struct Entry<'a> {
    pub name: &'a str,
    pub line: usize,
    pub value: Option<&'a str>,
    /// A key's terms, in place of a value; or a term's arguments.
    pub list: Vec<Self>,
}

/// The tokens of one line; the last is an error if a quote is left open.
fn line_tokens(mut rest: &str, line: usize) -> impl Iterator<Item = Result<Token<'_>, usize>> {
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let first = rest.chars().next().filter(|&first| first != '#')?;
        let is_mark = MARKS.contains(&first);
        let ends_word = |letter: char| letter.is_whitespace() || letter == '#' || MARKS.contains(&letter);
        // A word processor curls the quotes.
        let pieces = match rest.strip_prefix(['"', '“']) {
            Some(quoted) => quoted.split_once(['"', '”']),
            None if is_mark => Some(rest.split_at(1)),
            None => Some(rest.split_at(rest.find(ends_word).unwrap_or(rest.len()))),
        };
        rest = pieces.map_or("", |(_, rest)| rest);
        Some(pieces.map(|(text, _)| Token { text, line, is_mark }).ok_or(line))
    })
}

pub(super) fn tokens(text: &str) -> impl Iterator<Item = Result<Token<'_>, usize>> {
    text.lines().zip(1..).flat_map(|(text, line)| line_tokens(text, line))
}

/// The keys, in the file's order.
pub(super) fn parse<'a>(text: &'a str, path: &'a Path) -> Result<Vec<Entry<'a>>> {
    let unclosed = |line| Error::at_line(path.display(), line, "a quote is opened and never closed");
    let tokens = tokens(text).collect::<Result<_, _>>().map_err(unclosed)?;
    let (mut parser, mut keys) = (Parser { tokens, line: 1, path }, vec![]);
    while !parser.tokens.is_empty() {
        let key = parser.word("a key (decimals take a point, and a comment begins with #)")?;
        if !parser.has(0, "=") {
            let advice = "a value with spaces needs quotes, and a title or comment begins with #";
            return Err(parser.fault(format!("expected `=` after {}; {advice}", excerpt(key.name))));
        }
        keys.push(match parser.takes(&["=", "{"]) {
            true => Entry { list: parser.list("a term or `}`", "}")?, ..key },
            false => parser.valued(key)?,
        });
    }
    Ok(keys)
}

struct Parser<'a> {
    tokens: VecDeque<Token<'a>>,
    /// Of the last token taken.
    line: usize,
    path: &'a Path,
}

impl<'a> Parser<'a> {
    fn fault(&self, what: String) -> Error {
        Error::at_line(self.path.display(), self.line, what)
    }

    fn has(&self, ahead: usize, mark: &str) -> bool {
        self.tokens.get(ahead).is_some_and(|token| token.is_mark && token.text == mark)
    }

    fn next(&mut self) -> Option<Token<'a>> {
        self.tokens.pop_front().inspect(|token| self.line = token.line)
    }

    fn takes(&mut self, marks: &[&str]) -> bool {
        (0..).zip(marks).all(|(ahead, mark)| self.has(ahead, mark))
            && marks.iter().all(|_| self.next().is_some())
    }

    fn unexpected(&self, found: Option<Token>, expected: &str) -> Error {
        let found = found.map_or("the end of the file".into(), |token| excerpt(token.text));
        self.fault(format!("expected {expected}, but found {found}"))
    }

    fn word(&mut self, expected: &str) -> Result<Entry<'a>> {
        match self.next() {
            Some(Token { text, line, is_mark: false }) => Ok(Entry { name: text, line, ..Entry::default() }),
            other => Err(self.unexpected(other, expected)),
        }
    }

    fn valued(&mut self, entry: Entry<'a>) -> Result<Entry<'a>> {
        match self.takes(&["="]) {
            false => Ok(entry),
            // The next key must not be taken for the value.
            true if self.tokens.is_empty() || self.has(1, "=") => {
                Err(self.fault(format!("{} has no value", excerpt(entry.name))))
            }
            true => Ok(Entry { value: Some(self.word("a value")?.name), ..entry }),
        }
    }

    /// Terms or arguments with commas between them, up to the closing mark.
    fn list(&mut self, expected: &str, close: &str) -> Result<Vec<Entry<'a>>> {
        let mut members = vec![];
        while !self.takes(&[close]) {
            let mut member = self.word(expected)?;
            if close == "}" && self.takes(&["("]) {
                member.list = self.list("an argument", ")")?;
            }
            members.push(self.valued(member)?);
            if !self.takes(&[","]) && !self.has(0, close) {
                let found = self.next();
                return Err(self.unexpected(found, &format!("`,` or `{close}`")));
            }
        }
        Ok(members)
    }
}
