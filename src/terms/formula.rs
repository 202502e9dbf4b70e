//! The syntax of a model: `Arc + AltInStars(2) + nodematch("grade", diff=TRUE) + offset(mutual, 1.5)`.

use crate::error::{Result, refuse};

/// One term as it was written.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Call {
    pub name: String,
    /// Each argument's key, if it was given one, and its text without quotes.
    pub arguments: Vec<(Option<String>, String)>,
    /// The value at which an offset holds the parameter.
    pub fixed: Option<f64>,
}

pub(crate) fn parse(formula: &str) -> Result<Vec<Call>> {
    pieces(formula)?.into_iter().map(call).collect()
}

/// Each term's text.
pub(crate) fn pieces(formula: &str) -> Result<Vec<&str>> {
    let formula = formula.trim().trim_start_matches('~');
    if formula.trim().is_empty() { Ok(vec![]) } else { split(formula, &['+', ',']) }
}

pub(super) fn call(text: &str) -> Result<Call> {
    let (name, inside) = match text.split_once('(') {
        Some((name, rest)) => match rest.strip_suffix(')') {
            Some(inside) => (name.trim(), inside.trim()),
            None => {
                refuse!("cannot read the term `{text}`; terms are joined by +, as in Arc + AltInStars(2)")
            }
        },
        None => (text, ""),
    };
    if name.is_empty() || name.contains(char::is_whitespace) {
        refuse!(
            "expected a term's name but found `{text}`; terms are joined by +, as in Arc + AltInStars(2)"
        );
    }
    let pieces = if inside.is_empty() { vec![] } else { split(inside, &[','])? };
    if name.eq_ignore_ascii_case("offset") {
        return offset(text, &pieces);
    }
    let mut arguments = vec![];
    for piece in pieces {
        arguments.push(match split(piece, &['='])?[..] {
            [key, value] if !key.starts_with('~') => (Some(key.to_lowercase()), unquoted(value)),
            _ => (None, unquoted(piece)),
        });
    }
    Ok(Call { name: name.into(), arguments, fixed: None })
}

fn offset(text: &str, pieces: &[&str]) -> Result<Call> {
    let [term, value] = pieces else {
        refuse!(
            "`{text}` needs a term and the value to hold its parameter at, as in offset(Reciprocity, 1.5)"
        );
    };
    if term.to_lowercase().starts_with("offset") {
        refuse!("`{text}` has an offset inside an offset");
    }
    match value.parse::<f64>() {
        Ok(value) if !value.is_nan() => Ok(Call { fixed: Some(value), ..call(term)? }),
        _ => {
            refuse!("`{text}` needs a number to hold the parameter at; -Inf rules a configuration out")
        }
    }
}

/// Splits at separators that are outside quotes and brackets, and trims the pieces.
fn split<'a>(text: &'a str, separators: &[char]) -> Result<Vec<&'a str>> {
    let mut pieces = vec![];
    let (mut start, mut depth, mut quote) = (0, 0i64, None);
    for (at, character) in text.char_indices() {
        match (quote, character) {
            (Some(open), _) if open == character => quote = None,
            (Some(_), _) => {}
            (None, '"' | '\'') => quote = Some(character),
            (None, '(') => depth += 1,
            (None, ')') if depth == 0 => refuse!("`{text}` has a `)` that closes nothing"),
            (None, ')') => depth -= 1,
            (None, _) if depth == 0 && separators.contains(&character) => {
                pieces.push(text[start..at].trim());
                start = at + 1;
            }
            _ => {}
        }
    }
    if depth != 0 || quote.is_some() {
        refuse!("`{text}` has a bracket or a quote that is not closed");
    }
    pieces.push(text[start..].trim());
    Ok(pieces)
}

fn unquoted(text: &str) -> String {
    let inside = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).unwrap_or(text).into()
}
