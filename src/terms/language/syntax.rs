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

/// An argument and its key, if it has one.
pub(crate) type Argument = (Option<String>, Expr);

impl Expr {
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
        Some(arguments.each_ref().map(|(_, operand)| operand))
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

/// Text that parses to the same tree, with numbers to 15 digits.
impl Display for Expr {
    fn fmt(&self, out: &mut Formatter) -> std::fmt::Result {
        let name = |name: &str| if is_plain(name) { name.to_owned() } else { format!("`{name}`") };
        let list = |arguments: &[Argument]| {
            let argument = |(key, value): &Argument| match key {
                Some(key) => format!("{}={value}", name(key)),
                None => value.to_string(),
            };
            arguments.iter().map(argument).collect::<Vec<_>>().join(",")
        };
        match self {
            Self::Number(number) => out.write_str(&number_text(*number)),
            Self::Integer(number) => write!(out, "{number}L"),
            Self::Text(text) => write!(out, "\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")),
            Self::Name(text) => out.write_str(&name(text)),
            Self::Call { function, arguments, .. } => match (function.as_str(), &arguments[..]) {
                ("(", _) => write!(out, "({})", list(arguments)),
                ("[", [(_, vector), indices @ ..]) => write!(out, "{vector}[{}]", list(indices)),
                ("function", [parameters @ .., (_, body)]) => {
                    write!(out, "function({}) {body}", list(parameters))
                }
                (operator, [(_, only)]) if !is_plain(operator) => write!(out, "{operator}{only}"),
                ("<", [(_, left), (_, right)]) => write!(out, "{left}< {right}"),
                (operator, [(_, left), (_, right)]) if !is_plain(operator) => {
                    write!(out, "{left}{operator}{right}")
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

/// What a call gives for each parameter, as R matches them: by whole key, by its start, then in order.
pub(crate) fn matched<'a, T>(given: &'a [(Option<String>, T)], keys: &[&str]) -> Result<Vec<Option<&'a T>>> {
    let mut found = vec![None; keys.len()];
    let keyed = given.iter().filter_map(|(key, value)| Some((key.as_deref()?, value)));
    let (whole, partial): (Vec<_>, Vec<_>) = keyed.partition(|(key, _)| keys.contains(key));
    for (key, value) in whole.into_iter().chain(partial) {
        let fits = |&index: &usize| match keys.contains(&key) {
            true => keys[index] == key,
            false => keys[index].starts_with(key) && found[index].is_none(),
        };
        match (0..keys.len()).filter(fits).collect::<Vec<_>>()[..] {
            [index] if found[index].is_none() => found[index] = Some(value),
            [_] => refuse!("its argument `{key}` is given twice"),
            _ => refuse!("it has no argument `{key}`; it takes {}", listed(keys)),
        }
    }
    for (_, value) in given.iter().filter(|(key, _)| key.is_none()) {
        let Some(free) = found.iter_mut().find(|found| found.is_none()) else {
            refuse!("it has an argument too many; it takes {}", listed(keys));
        };
        *free = Some(value);
    }
    Ok(found)
}
