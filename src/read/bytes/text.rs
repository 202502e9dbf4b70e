//! Bytes to text and lines, refusing what is not data.

use std::borrow::Cow;
use std::fmt::Display;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use memchr::{memchr, memchr2, memrchr2};

use super::file::{self, Input};
use crate::error::{Error, Result, refuse};
use crate::read::limits;

/// A decoded file.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub name: &'a str,
    pub body: &'a str,
}

impl<'a> Text<'a> {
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
    Ok((from_bytes(&bytes, &file::name(path), encoding, notices, parse)?, input))
}

/// The same for a file that is already open.
pub fn from_bytes<T>(
    bytes: &[u8],
    name: &str,
    encoding: Option<&str>,
    notices: &mut Vec<String>,
    parse: impl FnOnce(&Text, &mut Vec<String>) -> Result<T>,
) -> Result<T> {
    let body = decode(bytes, name, encoding, notices)?;
    // DOS editors end a file with Ctrl-Z.
    let text = Text { name, body: body.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}') };
    check(&text)?;
    parse(&text, notices)
}

fn decode<'a>(
    bytes: &'a [u8],
    name: &str,
    label: Option<&str>,
    notices: &mut Vec<String>,
) -> Result<Cow<'a, str>> {
    if let Some(what) = binary_form(bytes) {
        refuse!("{name} is {what}");
    }
    let chosen = label.map(encoding_named).transpose()?;
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(bytes));
    // Text in a code page is almost never valid UTF-8, so one --encoding can serve a mixed set of files.
    if marked.is_none_or(|encoding| encoding == UTF_8)
        && let Ok(text) = str::from_utf8(bytes)
    {
        return Ok(text.into());
    }
    if marked.is_none() && memchr(0, bytes).is_some() {
        refuse!("{name} is a binary file, not text");
    }
    let stated = marked.or(chosen).or_else(|| declared_in_xml(bytes));
    let encoding = stated.or_else(|| is_mostly_utf8(bytes).then_some(UTF_8)).unwrap_or_else(|| {
        notices.push(format!(
            "{name} is not UTF-8 and was read as Windows-1252; if names look wrong, give --encoding"
        ));
        WINDOWS_1252
    });
    let (text, malformed) = encoding.decode_without_bom_handling(bytes);
    if malformed {
        let line = Text { name, body: &text }.line_at(text.find('\u{fffd}').unwrap_or(0));
        return Err(Error::at_line(
            name,
            line,
            format!("this is not valid {}: mend the line, or give --encoding", encoding.name()),
        ));
    }
    Ok(text)
}

/// A stray byte in UTF-8 must not change how every other letter is read.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let balance = |chunk: std::str::Utf8Chunk| {
        chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count() as i64 - chunk.invalid().len() as i64
    };
    bytes.utf8_chunks().map(balance).sum::<i64>() > 0
}

fn encoding_named(label: &str) -> Result<&'static Encoding> {
    let spellings = [label.to_owned(), label.replace(['-', '_'], ""), label.replace('_', "-")];
    let known = spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    known.ok_or_else(|| {
        Error::Input(format!(
            "--encoding: `{label}` is not known; try windows-1250, latin1, macintosh, shift_jis or gbk"
        ))
    })
}

/// Digits and separators in UTF-16 have a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes.chunks_exact(2).take(512);
    let most =
        |zero: usize| 4 * units.clone().filter(|u| u[zero] == 0 && u[1 - zero] != 0).count() > units.len();
    if most(1) { Some(UTF_16LE) } else { most(0).then_some(UTF_16BE) }
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let value = head.strip_prefix("<?xml")?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(value.as_bytes()).filter(|found| found.output_encoding() != UTF_8)
}

fn binary_form(bytes: &[u8]) -> Option<&'static str> {
    const FORMS: [(&[u8], &str); 10] = [
        (b"PK\x03\x04", "a zip archive or an Excel workbook: unpack it, or save the sheet as CSV"),
        (b"\xd0\xcf\x11\xe0", "an Excel workbook: save the sheet as CSV"),
        (b"7z\xbc\xaf", "a 7-Zip archive: unpack it first"),
        (b"$FL2", "an SPSS file: save it as CSV"),
        (b"<stata_dta>", "a Stata file: export it as CSV"),
        (b"RDX2\n", "an R data file: export the network with write.csv or write_graph"),
        (b"X\n\0\0", "an R data file: export the network with write.csv or write_graph"),
        (b"%PDF-", "a PDF document, not data"),
        (b"RDX3\n", "an R data file: export the network with write.csv or write_graph"),
        (b"\xff\xfe\0\0", "UTF-32 text: save it as UTF-8"),
    ];
    if super::compression::method(bytes).is_some() {
        return Some("compressed twice: expand it first");
    }
    if bytes.get(257..262) == Some(b"ustar") && bytes.contains(&0) {
        return Some("a tar archive: unpack it first");
    }
    FORMS.iter().find(|(mark, _)| bytes.starts_with(mark)).map(|(_, what)| *what)
}

fn check(text: &Text) -> Result<()> {
    let bytes = text.body.as_bytes();
    if let Some(offset) = memchr(0, bytes) {
        return Err(text.fault(text.line_at(offset), "a zero byte: the file is binary or damaged"));
    }
    if text.body.starts_with("version https://git-lfs") {
        return Err(text.fault(1, "this is a Git LFS pointer, not the data: run `git lfs pull`"));
    }
    if text.body.trim_start().starts_with('<') {
        let head = String::from_utf8_lossy(&bytes[..bytes.len().min(2000)]).to_lowercase();
        let is_page = ["<!doctype html", "<html", "<head>", "<body"].iter().any(|tag| head.contains(tag));
        if is_page && !head.contains("<graphml") {
            return Err(text.fault(1, "this is a web page (HTML), not data: download the raw file"));
        }
    }
    let mut start = 0;
    // Only formats that go line by line have a limit on a line.
    let opening = text.body.trim_start();
    let is_free =
        ["# eergm ", "{", "[", "graph", "digraph", "strict"].iter().any(|word| begins(opening, word));
    while !(text.is_markup() || is_free)
        && let Some(window) = bytes.get(start..=start + limits::LINE_BYTES)
    {
        let Some(end) = memrchr2(b'\n', b'\r', window) else {
            let what = format!("the line is longer than the limit of {} MB", limits::LINE_BYTES >> 20);
            return Err(text.fault(text.line_at(start), what));
        };
        start += end + 1;
    }
    Ok(())
}
