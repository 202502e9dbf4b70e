//! A file's text, and its lines.

use std::fmt::Display;
use std::path::Path;

use memchr::{memchr, memchr2, memrchr2};

pub use super::encoding::decode;
use super::file::{self, Input};
use crate::error::{Error, Result};
use crate::read::limits;

/// A decoded file.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub name: &'a str,
    pub body: &'a str,
}

impl<'a> Text<'a> {
    /// Refuses what is binary, or has a line past the limit.
    pub fn new(name: &'a str, body: &'a str) -> Result<Self> {
        // DOS editors end a file with Ctrl-Z.
        let text = Self { name, body: body.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}') };
        let bytes = text.body.as_bytes();
        if let Some(offset) = memchr(0, bytes) {
            let what = "a zero byte: the file is binary or damaged, or needs --encoding utf-16le or utf-16be";
            return Err(text.fault(text.line_at(offset), what));
        }
        // Only formats that go line by line have a limit on a line.
        let opens = |word: &&str| begins(text.body.trim_start(), word);
        let is_free =
            text.is_markup() || ["# eergm ", "{", "[", "graph", "digraph", "strict"].iter().any(opens);
        let mut start = 0;
        while !is_free && let Some(window) = bytes.get(start..=start + limits::LINE_BYTES) {
            let what = || format!("the line is longer than the limit of {} MB", limits::LINE_BYTES >> 20);
            start +=
                1 + memrchr2(b'\n', b'\r', window).ok_or_else(|| text.fault(text.line_at(start), what()))?;
        }
        Ok(text)
    }

    pub fn lines(&self) -> Lines<'a> {
        Lines { rest: self.body, number: 0 }
    }

    pub fn fault(&self, line: usize, what: impl Display) -> Error {
        Error::at_line(self.name, line, what)
    }

    /// The number of the line that holds this byte.
    pub fn line_at(&self, offset: usize) -> usize {
        let before = &self.body.as_bytes()[..offset.min(self.body.len())];
        let count = |ending| memchr::memchr_iter(ending, before).count();
        count(b'\n').max(count(b'\r')) + 1
    }

    pub fn is_markup(&self) -> bool {
        let start = self.body.trim_start();
        ["<?xml", "<!", "<graphml", "<gexf", "<html", "<head", "<body"].iter().any(|tag| begins(start, tag))
    }

    /// Refuses a file with nothing in it, which for a settings file is no fault.
    pub fn require_content(&self) -> Result<()> {
        if self.body.trim_start().is_empty() {
            return Err(self.fault(1, "the file is empty"));
        }
        Ok(())
    }
}

/// Lines with any ending.
#[derive(Clone)]
pub struct Lines<'a> {
    /// The text after the last line given.
    pub rest: &'a str,
    /// The number of the last line given.
    pub number: usize,
}

impl<'a> Iterator for Lines<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        let bytes = self.rest.as_bytes();
        if bytes.is_empty() {
            return None;
        }
        let end = memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len());
        let ending = if bytes[end..].starts_with(b"\r\n") { 2 } else { 1 };
        let line = &self.rest[..end];
        self.rest = self.rest.get(end + ending..).unwrap_or("");
        self.number += 1;
        Some(line)
    }
}

/// Whether `text` begins with `start`, in any letter case.
pub fn begins(text: &str, start: &str) -> bool {
    text.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start))
}

/// A piece of a file, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    let mut shown: String = text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(60).is_some() {
        shown.push('…');
    }
    format!("`{shown}`")
}

/// Gives the file's text to `parse`, and releases it afterwards.
pub fn read<T>(
    path: &Path,
    encoding: Option<&str>,
    notices: &mut Vec<String>,
    parse: impl FnOnce(&Text, &mut Vec<String>) -> Result<T>,
) -> Result<(T, Input)> {
    let (bytes, input) = file::open(path)?;
    let name = file::name(path);
    let body = decode(&bytes, &name, encoding, notices)?;
    Ok((parse(&Text::new(&name, &body)?, notices)?, input))
}
