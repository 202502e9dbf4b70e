//! Lists of terms in braces, to our formulas and to the columns of the output files.

use super::keys::{Keys, LISTS, number};
use super::syntax::{Item, Valued};
use crate::error::Result;
use crate::read::excerpt;
use crate::terms::Declaration;
use crate::terms::language::quoted;
use crate::terms::registry::{REGISTRY, named};
use crate::words::{counted, suggestion};

pub(super) struct Term {
    pub formula: String,
    /// Its heading in the output files.
    pub heading: String,
    pub theta: Option<f64>,
}

/// Our name for a column, given the key of the file that it is in and its name there.
pub(super) type ColumnName<'a> = &'a dyn Fn(&str, &str) -> String;

pub(super) fn terms(keys: &Keys, column: ColumnName) -> Result<Vec<Term>> {
    let mut terms = vec![];
    for list in LISTS {
        for item in keys.items(list) {
            let entry = entry(keys, item)?;
            let arity = entry.signature.parameters().filter(|parameter| parameter.default.is_none()).count();
            let most = entry.signature.parameters().count();
            // `Matching(a, b)` is two terms.
            let repeats = arity > 0 && arity == most && list != "dyadicParams";
            let groups: Vec<&[Valued]> = match &item.arguments[..] {
                given if repeats && !given.is_empty() => given.chunks(arity).collect(),
                given => vec![given],
            };
            for group in &groups {
                let name = &entry.names[0];
                if !(arity..=most).contains(&group.len()) {
                    let (given, signature) = (counted(item.arguments.len(), "argument"), entry.usage());
                    return Err(keys.fault_at(
                        item.head.name,
                        format!("{name} has {given}, but is written {signature}"),
                    ));
                }
                let values: Vec<_> = group.iter().chain([&item.head]).filter_map(|part| part.value).collect();
                if values.len() > 1 || groups.len() > 1 && item.head.value.is_some() {
                    return Err(keys.fault_at(
                        item.head.name,
                        format!("{name} needs one value for each term, as in Sender(a = 1, b = 2)"),
                    ));
                }
                let theta = values.first().map(|&value| {
                    let what =
                        format!("the value of {name} must be a finite number, not {}", excerpt(value.text));
                    number(value.text).ok_or_else(|| keys.fault_at(value, what))
                });
                let (formula, heading) =
                    spell(entry, group, list, column).map_err(|what| keys.fault_at(item.head.name, what))?;
                terms.push(Term { formula, heading, theta: theta.transpose()? });
            }
        }
    }
    Ok(terms)
}

fn entry(keys: &Keys, item: &Item) -> Result<&'static Declaration> {
    let given = item.head.name.text;
    named(given).map(|(term, _)| term).find(|term| !term.is_statnet).ok_or_else(|| {
        let known = REGISTRY.iter().filter(|term| !term.is_statnet);
        let nearest = suggestion(given, known.map(|term| term.names[0].as_str()));
        keys.fault_at(
            item.head.name,
            format!("there is no term {}{nearest} (`eergm terms` lists them)", excerpt(given)),
        )
    })
}

/// The term as we write it, `Name(column,0.5)`, and as the output files do, `Name_column(0.5)`.
fn spell(
    entry: &Declaration,
    given: &[Valued],
    list: &str,
    column: ColumnName,
) -> Result<(String, String), String> {
    let (mut arguments, mut heading) = (vec![], entry.names[0].clone());
    for (place, parameter) in entry.signature.parameters().enumerate() {
        let written = given.get(place).map(|argument| argument.name.text);
        let Some(text) = written
            .or(parameter.default.filter(|_| parameter.key == "lambda").and_then(|default| default.word()))
        else {
            break;
        };
        let range = match parameter.key {
            "lambda" => Some(1.0..=1e6),
            "alpha" | "beta" => Some(0.0..=1.0),
            _ => None,
        };
        if let Some(range) = range {
            let Some(value) = number(text).filter(|value| range.contains(value)) else {
                let (name, key, (least, most)) = (&entry.names[0], parameter.key, range.into_inner());
                return Err(format!(
                    "term {name}: {key} must be a number from {least} to {most}, not {}",
                    excerpt(text)
                ));
            };
            heading += &format!("({value})");
            arguments.push(value.to_string());
            continue;
        }
        let file = match parameter.key {
            "binary" | "binary2" => "binattrFile",
            "category" | "category2" => "catattrFile",
            "set" => "setattrFile",
            _ => "contattrFile",
        };
        arguments.push(quoted(&column(file, text)));
        if list != "dyadicParams" {
            heading += &format!("_{text}");
        }
    }
    let inside = if arguments.is_empty() { String::new() } else { format!("({})", arguments.join(", ")) };
    Ok((format!("{}{inside}", entry.names[0]), heading))
}
