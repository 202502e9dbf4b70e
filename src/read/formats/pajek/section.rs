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
    /// Calls `read` on each line that is not empty or a comment.
    pub fn each_line(&self, text: &Text, mut read: impl FnMut(&'a str) -> Result<(), String>) -> Result<()> {
        let mut lines = self.body.clone();
        while let Some(line) = lines.next() {
            let line = trim(line);
            if !line.is_empty() && !line.starts_with(['%', '#']) && !line.starts_with("/*") {
                read(line).map_err(|what| text.fault(lines.number, what))?;
            }
        }
        Ok(())
    }
}

/// The words of a line before any comment.
pub fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split_whitespace().take_while(|word| !word.starts_with(['%', '#']))
}
