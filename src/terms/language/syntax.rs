//! An expression as a tree. As in R, an operator or a bracket is a call of the function of that name.

use std::fmt::{Display, Formatter};

use super::text::number_text;
use crate::error::{Result, refuse};
use crate::words::listed;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Expr {
    Number(f64),
    /// As in `2L`.
    Integer(f64),
    Text(String),
    Name(String),
    Call {
        function: String,
        arguments: Vec<Argument>,
        depth: usize,
    },
}

#[derive(Debug, Clone)]
pub(crate) struct Argument {
    pub key: Option<String>,
    pub value: Expr,
    /// The value as it was typed; empty for an operand, and for one that was made.
    pub(super) typed: String,
}

impl From<Expr> for Argument {
    fn from(value: Expr) -> Self {
        Self { key: None, value, typed: String::new() }
    }
}

impl PartialEq for Argument {
    fn eq(&self, other: &Self) -> bool {
        (&self.key, &self.value) == (&other.key, &other.value)
    }
}

impl Argument {
    pub fn keyed(key: Option<&str>, value: Expr) -> Self {
        Self { key: key.map(String::from), ..value.into() }
    }

    /// The value as it was typed.
    pub fn written(&self) -> String {
        if self.typed.is_empty() { format!("{:#}", self.value) } else { self.typed.clone() }
    }

    /// The value as the name of a column or a file, which needs no quotes even if it reads as `data/a-b.csv`.
    pub fn word(&self) -> Option<&str> {
        match self.value.bare() {
            // In the path `"C:\new.csv"` no line ends.
            Expr::Text(text) if text.contains(char::is_control) && self.typed.contains('\\') => {
                Some(self.typed.trim_matches(['"', '\'']))
            }
            Expr::Text(word) | Expr::Name(word) => Some(word),
            _ => Some(self.typed.as_str()).filter(|typed| are_words(typed)),
        }
    }
}

impl Expr {
    pub fn call(function: &str, arguments: Vec<Argument>) -> Self {
        let depth = 1 + arguments.iter().map(|argument| argument.value.depth()).max().unwrap_or(0);
        Self::Call { function: function.into(), arguments, depth }
    }

    /// The formula `~self`.
    pub fn as_formula(&self) -> Self {
        Self::call("~", vec![self.clone().into()])
    }

    pub(super) fn depth(&self) -> usize {
        if let Self::Call { depth, .. } = self { *depth } else { 0 }
    }

    /// The function that is called, or the name that stands alone.
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Name(name) | Self::Call { function: name, .. } => Some(name),
            _ => None,
        }
    }

    pub fn arguments(&self) -> &[Argument] {
        if let Self::Call { arguments, .. } = self { arguments } else { &[] }
    }

    /// The operands, if this is a call of `operator` with so many.
    pub fn operands<const N: usize>(&self, operator: &str) -> Option<[&Self; N]> {
        let is_it = matches!(self, Self::Call { function, .. } if function == operator);
        let arguments: &[Argument; N] = self.arguments().try_into().ok().filter(|_| is_it)?;
        Some(arguments.each_ref().map(|operand| &operand.value))
    }

    /// Without the brackets around it.
    pub fn bare(&self) -> &Self {
        self.operands("(").map_or(self, |[inside]| inside.bare())
    }

    /// The text as it stands in statnet's names, with no white space.
    pub fn label(&self) -> String {
        self.to_string().split_whitespace().collect()
    }
}

/// Text that parses to the same tree, with numbers to 15 digits. With `{:#}`, arguments stay as they were typed.
impl Display for Expr {
    fn fmt(&self, out: &mut Formatter) -> std::fmt::Result {
        let name = |name: &str| if is_plain(name) { name.to_owned() } else { format!("`{name}`") };
        let is_typed = out.alternate();
        let shown =
            |argument: &Argument| if is_typed { argument.written() } else { argument.value.to_string() };
        let list = |arguments: &[Argument]| {
            let argument = |argument: &Argument| match &argument.key {
                Some(key) => format!("{}={}", name(key), shown(argument)),
                None => shown(argument),
            };
            arguments.iter().map(argument).collect::<Vec<_>>().join(if is_typed { ", " } else { "," })
        };
        match self {
            Self::Number(number) => out.write_str(&number_text(*number)),
            Self::Integer(number) => write!(out, "{number}L"),
            Self::Text(text) => write!(out, "\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")),
            Self::Name(text) => out.write_str(&name(text)),
            Self::Call { function, arguments, .. } => match (function.as_str(), &arguments[..]) {
                ("(", _) => write!(out, "({})", list(arguments)),
                ("[", [vector, indices @ ..]) => write!(out, "{}[{}]", shown(vector), list(indices)),
                ("function", [parameters @ .., body]) => {
                    write!(out, "function({}) {}", list(parameters), shown(body))
                }
                (operator, [only]) if !is_plain(operator) => write!(out, "{operator}{}", shown(only)),
                ("<", [left, right]) => write!(out, "{}< {}", shown(left), shown(right)),
                (operator, [left, right]) if !is_plain(operator) => {
                    write!(out, "{}{operator}{}", shown(left), shown(right))
                }
                _ => write!(out, "{function}({})", list(arguments)),
            },
        }
    }
}

pub(super) fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '.' || character == '_'
}

/// Whether a name needs no backticks.
pub(super) fn is_plain(name: &str) -> bool {
    let start = name.strip_prefix('.').unwrap_or(name);
    !name.is_empty()
        && name.chars().all(is_in_name)
        && !start.starts_with(|first: char| first.is_ascii_digit())
}

/// Whether text can stand for itself, as it has none of the marks that build a call or a formula.
pub(super) fn are_words(text: &str) -> bool {
    !text.is_empty() && !text.contains(['(', '[', '"', '\'', '`', '~', '=', '\n'])
}

/// A column's name as an argument.
pub(crate) fn quoted(name: &str) -> String {
    if is_plain(name) {
        name.into()
    } else {
        format!("'{}'", name.replace('\\', "\\\\").replace('\'', "\\'"))
    }
}

/// For each parameter the index of its argument, as R matches them: by whole key, by its start, then in order.
pub(super) fn matched(given: &[Option<String>], keys: &[&str]) -> Result<Vec<Option<usize>>> {
    let mut found = vec![None; keys.len()];
    let keyed = given.iter().enumerate().filter_map(|(argument, key)| Some((key.as_deref()?, argument)));
    let (whole, partial): (Vec<_>, Vec<_>) = keyed.partition(|(key, _)| keys.contains(key));
    for (key, argument) in whole.into_iter().chain(partial) {
        let fits = |&index: &usize| match keys.contains(&key) {
            true => keys[index] == key,
            false => keys[index].starts_with(key) && found[index].is_none(),
        };
        match (0..keys.len()).filter(fits).collect::<Vec<_>>()[..] {
            [index] if found[index].is_none() => found[index] = Some(argument),
            [_] => refuse!("its argument `{key}` is given twice"),
            _ => refuse!("it has no argument `{key}`; it takes {}", listed(keys)),
        }
    }
    for argument in (0..given.len()).filter(|&argument| given[argument].is_none()) {
        let Some(free) = found.iter_mut().find(|found| found.is_none()) else {
            refuse!("it has an argument too many; it takes {}", listed(keys));
        };
        *free = Some(argument);
    }
    Ok(found)
}
