//! Lists of terms in braces, to our formulas and to the columns of the output files.

use super::keys::{Keys, LISTS, number};
use super::syntax::Entry;
use crate::error::{Result, refuse};
use crate::read::excerpt;
use crate::terms::Declaration;
use crate::terms::language::{Parameter, quoted};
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
    for list in LISTS.split(' ').filter_map(|key| keys.entry(key)) {
        for item in &list.list {
            let found = terms_of(item, list.name == "dyadicParams", column);
            terms.extend(found.map_err(|error| keys.fault_at(item, error))?);
        }
    }
    Ok(terms)
}

fn terms_of(item: &Entry, is_dyadic: bool, column: ColumnName) -> Result<Vec<Term>> {
    let Some((term, _)) = named(item.name).find(|(term, _)| !term.is_statnet) else {
        let known = REGISTRY.iter().filter(|term| !term.is_statnet).map(|term| term.names[0].as_str());
        let nearest = suggestion(item.name, known);
        refuse!("there is no term {}{nearest} (`eergm terms` lists them)", excerpt(item.name));
    };
    let (name, most, mut terms) = (&term.names[0], term.signature.parameters().count(), vec![]);
    let least = term.signature.parameters().filter(|parameter| parameter.default.is_none()).count();
    // `Matching(a, b)` is two terms.
    let repeats = least > 0 && least == most && !is_dyadic && item.list.len() > most;
    for group in if repeats { item.list.chunks(most).collect() } else { vec![&item.list[..]] } {
        if !(least..=most).contains(&group.len()) {
            refuse!("{name} has {}, but is written {}", counted(item.list.len(), "argument"), term.usage());
        }
        let values: Vec<&str> = group.iter().chain([item]).filter_map(|part| part.value).collect();
        if values.len() > 1 || (repeats && item.value.is_some()) {
            refuse!("{name} needs one value for each term, as in Sender(a = 1, b = 2)");
        }
        if let Some(value) = values.first().filter(|value| number(value).is_none()) {
            refuse!("the value of {name} must be a finite number, not {}", excerpt(value));
        }
        let theta = values.first().copied().and_then(number);
        terms.push(Term { theta, ..spelled(term, group, is_dyadic, column)? });
    }
    Ok(terms)
}

/// The term as we write it, `Name(column,0.5)`, and as the output files do, `Name_column(0.5)`.
fn spelled(term: &Declaration, given: &[Entry], is_dyadic: bool, column: ColumnName) -> Result<Term> {
    let (name, mut arguments, mut heading) = (&term.names[0], vec![], term.names[0].clone());
    for (place, Parameter { key, default, .. }) in term.signature.parameters().enumerate() {
        let default = default.filter(|_| key == "lambda").and_then(|default| default.word());
        let Some(text) = given.get(place).map(|argument| argument.name).or(default) else { break };
        if ["lambda", "alpha", "beta"].contains(&key) {
            let (least, most) = if key == "lambda" { (1.0, 1e6) } else { (0.0, 1.0) };
            let Some(value) = number(text).filter(|value| (least..=most).contains(value)) else {
                refuse!("term {name}: {key} must be a number from {least} to {most}, not {}", excerpt(text));
            };
            heading += &format!("({value})");
            arguments.push(value.to_string());
            continue;
        }
        let file = match key {
            "binary" | "binary2" => "binattrFile",
            "category" | "category2" => "catattrFile",
            "set" => "setattrFile",
            _ => "contattrFile",
        };
        arguments.push(quoted(&column(file, text)));
        heading.extend((!is_dyadic).then(|| format!("_{text}")));
    }
    let formula =
        if arguments.is_empty() { name.clone() } else { format!("{name}({})", arguments.join(", ")) };
    Ok(Term { formula, heading, theta: None })
}
