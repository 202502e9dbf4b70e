//! The sections into which starred lines part a Pajek file.

use crate::error::Result;
use crate::read::cells::trim;
use crate::read::text::{Lines, Text};

/// A line that begins with `*`, and the lines below it.
pub struct Section<'a> {
    /// In lower case, without the star.
    pub keyword: String,
    /// The rest of that line.
    pub arguments: &'a str,
    /// Its `number` is that of the starred line.
    pub body: Lines<'a>,
}

impl<'a> Section<'a> {
    /// The lines that are not empty or comments, with their numbers.
    pub fn lines(&self) -> impl Iterator<Item = (&'a str, usize)> {
        let lines = self.body.clone().map(trim).zip(self.body.number + 1..);
        lines.filter(|(line, _)| !line.is_empty() && !line.starts_with(['%', '#']) && !line.starts_with("/*"))
    }

    pub fn each_line(&self, text: &Text, mut read: impl FnMut(&'a str) -> Result<(), String>) -> Result<()> {
        self.lines().try_for_each(|(line, number)| read(line).map_err(|what| text.fault(number, what)))
    }
}

/// The words of a line before any comment.
pub fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split_whitespace().take_while(|word| !word.starts_with(['%', '#']))
}
