//! A line to cells, and a cell to a number.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::graph::Column;
use crate::read::bytes::UNCALCULATED;
use crate::read::limits;
use crate::read::text::Lines;

pub type Cells<'a> = Vec<Cow<'a, str>>;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Separator {
    /// Any run of spaces and tabs.
    Spaces,
    Mark(char),
}

impl Separator {
    /// The whole line is one cell.
    pub const NONE: Self = Self::Mark('\0');

    fn matches(self, letter: char) -> bool {
        match self {
            Self::Spaces => is_space(letter),
            Self::Mark(mark) => letter == mark,
        }
    }

    /// Without the spaces at its start that are not a separator themselves.
    fn skip_padding(self, text: &str) -> &str {
        text.trim_start_matches(|letter| is_space(letter) && self != Self::Mark(letter))
    }

    /// Whether a cell can end where `rest` begins.
    fn ends_cell(self, rest: &str) -> bool {
        let next =
            rest.chars().find(|&letter| self.matches(letter) || !matches!(letter, ' ' | '\t' | '\u{a0}'));
        next.is_none_or(|letter| self.matches(letter) || matches!(letter, '\n' | '\r'))
    }
}

/// With the invisible marks that pasting and joining files leave behind.
fn is_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}')
}

pub fn trim(text: &str) -> &str {
    text.trim_matches(is_space)
}

/// With plain spaces for no-break ones, and with the accents that macOS stores apart joined to their letters.
pub fn tidy(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.is_ascii() || (is_nfc(&text) && !text.contains('\u{a0}')) {
        return text;
    }
    text.replace('\u{a0}', " ").nfc().collect()
}

/// Splits a line. Returns false if a double quote is still open at its end.
pub fn split<'a>(line: &'a str, separator: Separator, cells: &mut Cells<'a>) -> bool {
    cells.clear();
    let mut closed = true;
    let mut rest = separator.skip_padding(line);
    loop {
        if separator == Separator::Spaces {
            if rest.is_empty() || (!cells.is_empty() && (rest.starts_with("# ") || rest.starts_with("% "))) {
                return closed;
            }
            // networkx ends a line with a Python dictionary.
            if cells.len() == 2 && rest.starts_with('{') && trim(rest).ends_with('}') {
                cells.push(trim(rest).into());
                return closed;
            }
        }
        let (cell, after) = quoted(rest, separator).unwrap_or_else(|| {
            let end = rest.find(|letter| separator.matches(letter)).unwrap_or(rest.len());
            closed &= !rest.starts_with('"') || rest[..end].matches('"').count().is_multiple_of(2);
            (trim(&rest[..end]).into(), &rest[end..])
        });
        cells.push(tidy(cell));
        rest = separator.skip_padding(after);
        if let Separator::Mark(mark) = separator {
            let Some(next) = rest.strip_prefix(mark) else { return closed };
            rest = separator.skip_padding(next);
        }
    }
}

/// The cells of a line, as far as they go.
pub fn of(line: &str, separator: Separator) -> Cells<'_> {
    let mut cells = Cells::new();
    split(line, separator, &mut cells);
    cells
}

/// The quoted cell with which `text` begins, and what follows it.
fn quoted(text: &str, separator: Separator) -> Option<(Cow<'_, str>, &str)> {
    let quote = *text.as_bytes().first().filter(|byte| matches!(byte, b'"' | b'\''))?;
    let inside = &text[1..];
    let bytes = inside.as_bytes();
    let mut end = 0;
    loop {
        end += memchr::memchr(quote, &bytes[end..])?;
        if separator.ends_cell(&inside[end + 1..]) {
            break;
        }
        // CSV doubles a quote inside a cell; R's write.table puts a backslash before it.
        if bytes[..end].ends_with(b"\\") {
            end += 1;
        } else if bytes.get(end + 1) == Some(&quote) {
            end += 2;
        } else {
            return None;
        }
    }
    let cell = trim(&inside[..end]);
    let cell = if cell.contains('"') {
        cell.replace("\\\"", "\"").replace("\"\"", "\"").into()
    } else {
        cell.into()
    };
    Some((cell, &inside[end + 1..]))
}

/// Splits the row that begins `from`, in which a quoted cell holds line breaks. Returns the lines after
/// that row, or nothing if the quote is never closed.
pub fn split_over_lines<'a>(
    from: &Lines<'a>,
    separator: Separator,
    cells: &mut Cells<'a>,
) -> Option<Lines<'a>> {
    let mut lines = from.clone();
    let mut quotes = 0;
    loop {
        let start = from.rest.len() - lines.rest.len();
        let line = lines.next().filter(|_| start < limits::LINE_BYTES)?;
        quotes += line.matches('"').count();
        if quotes % 2 == 0 {
            return split(&from.rest[..start + line.len()], separator, cells).then_some(lines);
        }
    }
}

/// The two plain numbers with which most lines of a large file begin, and the rest of the line.
#[inline]
pub fn leading_pair(line: &str, separator: Separator) -> Option<([u64; 2], &str)> {
    let bytes = line.as_bytes();
    let (from, gap) = leading_digits(bytes, 0)?;
    let separated = match separator {
        Separator::Spaces => matches!(bytes.get(gap), Some(b' ' | b'\t')),
        Separator::Mark(mark) => bytes.get(gap) == Some(&(mark as u8)),
    };
    let (to, end) = leading_digits(bytes, gap + 1).filter(|_| separated)?;
    Some(([from, to], &line[end..]))
}

#[inline]
fn leading_digits(bytes: &[u8], start: usize) -> Option<(u64, usize)> {
    let (mut value, mut end) = (0u64, start);
    while let Some(digit) = bytes.get(end).filter(|byte| byte.is_ascii_digit()) {
        value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        end += 1;
    }
    let length = end - start;
    (length == 1 || ((2..=19).contains(&length) && bytes[start] != b'0')).then_some((value, end))
}

/// A finite number, with a decimal point or comma.
pub fn number(cell: &str) -> Option<f64> {
    Column::number(cell, if cell.rfind(',') > cell.rfind('.') { ',' } else { '.' })
}

/// A number, or true or false as 1 or 0.
pub fn weight(cell: &str) -> Option<f64> {
    let is = |word| cell.eq_ignore_ascii_case(word);
    number(cell).or_else(|| {
        if is("true") || is("yes") { Some(1.0) } else { (is("false") || is("no")).then_some(0.0) }
    })
}

/// Yes or no, as a logical value, a 1 or a 0, or a tick.
pub fn truth(cell: &str) -> Option<bool> {
    match cell {
        "x" | "X" | "×" | "✓" | "✔" | "√" | "•" | "y" | "Y" | "T" => Some(true),
        "n" | "N" | "F" => Some(false),
        _ => weight(cell).filter(|value| [0.0, 1.0].contains(value)).map(|value| value == 1.0),
    }
}

/// A value of a Pajek partition or vector, which has codes for a missing one.
pub fn partition_value(word: &str) -> &str {
    if matches!(whole(word), Some(9_999_998 | 9_999_999 | 999_999_998 | 999_999_999)) { "" } else { word }
}

/// A whole number, also as pandas (`7.0`), R (`1e+05`) and numpy (`7.0e+00`) write one.
pub fn whole(cell: &str) -> Option<u64> {
    // Excel rounds a long id to `1.23457E+11`, which no longer tells nodes apart.
    let exact = |value: &f64| {
        value.fract() == 0.0 && (0.0..if cell.contains('E') { 1e11 } else { 9e15 }).contains(value)
    };
    let as_float = || cell.contains(['.', '+']).then(|| cell.parse().ok().filter(exact))?;
    cell.parse().ok().or_else(|| as_float().map(|value| value as u64))
}

/// A node's number. `007` and `+4420` are names: as numbers they would lose their spelling.
pub fn node_number(cell: &str) -> Option<u64> {
    whole(cell).filter(|_| !matches!(cell.as_bytes(), [b'0', b'0'..=b'9', ..] | [b'+', ..]))
}

/// The error value of a spreadsheet with which this text begins. `#N/A` and `#NULL!` are missing values.
pub fn leading_error(text: &str) -> Option<&'static str> {
    const ERRORS: &str = "#REF! #VALUE! #DIV/0! #NAME? #NUM! #SPILL! #CALC! #FIELD! #BLOCKED! #CONNECT! #BUSY! \
        #UNKNOWN! #DATA! #PYTHON! #ERROR! #BEZUG! #WERT! #ZAHL! #VALEUR! #NOM? #NOMBRE! #¡REF! #¡VALOR! #¡DIV/0!";
    let is_marked = text.starts_with('#') && text.chars().take(10).any(|letter| matches!(letter, '!' | '?'));
    is_marked.then(|| ERRORS.split(' ').chain([UNCALCULATED]).find(|error| text.starts_with(error)))?
}

pub fn is_error(cell: &str) -> bool {
    leading_error(cell) == Some(cell)
}

/// The text of the refusal of an error value.
pub fn about_error(error: &str) -> String {
    if error == UNCALCULATED {
        return "a formula has no stored value: open the workbook in a spreadsheet program, and save it"
            .into();
    }
    format!(
        "{error} is a spreadsheet's error: mend the cell, or give --missing '{error}' if it means no answer"
    )
}

/// Whether a cell is neither a value nor a missing one.
pub fn is_word(cell: &str) -> bool {
    weight(cell).is_none() && !Column::spells_missing(cell)
}

/// A column's name without case, spaces and punctuation.
pub fn keyword(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
