//! The value of an expression: its names and its operators.

use super::functions::{self, sequence};
use super::numeric::{quotient, remainder};
use super::syntax::{Argument, Expr};
use super::text::collated;
use super::value::{Data, Value};
use crate::error::{Result, refuse};

/// Gives a variable's value, or says why there is none.
pub(crate) type Variables<'a> = &'a dyn Fn(&str) -> Result<Value>;

/// The variable from which `LARGEST` and `SMALLEST` learn how many nodes each level has.
pub(crate) const LEVEL_SIZES: &str = ".sizes";

pub(crate) fn no_variables(name: &str) -> Result<Value> {
    refuse!("`{name}` has no value here; write the value itself, or \"{name}\" in quotes for a name")
}

pub(crate) fn evaluate(expression: &Expr, variables: Variables) -> Result<Value> {
    match expression {
        Expr::Number(number) | Expr::Integer(number) => Ok(Value::of_numbers([*number])),
        Expr::Text(text) => Ok(Value::of_texts([text])),
        Expr::Name(name) => named(name, variables),
        Expr::Call { function, .. } if function == "~" || function == "function" => {
            refuse!("a value is needed, not `{expression}`")
        }
        Expr::Call { function, arguments, .. } => {
            let mut values = Vec::with_capacity(arguments.len());
            for argument in arguments {
                values.push(evaluate(&argument.value, variables)?);
            }
            apply(function, arguments, values, variables)
        }
    }
}

fn named(name: &str, variables: Variables) -> Result<Value> {
    let truth = |truth| Ok(Data::Logical(vec![truth]).into());
    match name {
        "TRUE" => truth(1.0),
        "FALSE" => truth(0.0),
        "NA" => truth(f64::NAN),
        "NULL" => Ok(Value::default()),
        "Inf" => Ok(Value::of_numbers([f64::INFINITY])),
        "NaN" | "NA_real_" | "NA_integer_" => Ok(Value::of_numbers([f64::NAN])),
        "NA_character_" => Ok(Data::Text(vec![None]).into()),
        "LARGEST" | "SMALLEST" => by_size(name, 1.0, variables),
        // Unlike those, these can be a variable's name.
        _ => variables(name).or_else(|error| match name {
            "T" => truth(1.0),
            "F" => truth(0.0),
            "pi" => Ok(Value::of_numbers([std::f64::consts::PI])),
            _ => Err(error),
        }),
    }
}

/// The indices of so many of the largest or smallest levels. Of equals, the later counts as larger.
fn by_size(which: &str, count: f64, variables: Variables) -> Result<Value> {
    let Ok(sizes) = variables(LEVEL_SIZES) else { refuse!("{which} can only select levels") };
    let sizes = sizes.numbers()?;
    let mut order: Vec<usize> = (0..sizes.len()).collect();
    order.sort_by(|&a, &b| sizes[a].total_cmp(&sizes[b]));
    if which == "LARGEST" {
        order.reverse();
    }
    order.truncate(count as usize);
    order.sort_unstable();
    Ok(Value::of_numbers(order.into_iter().map(|index| index as f64 + 1.0)))
}

/// Kept apart from [`evaluate`], whose stack frame is repeated for each level of the tree.
#[inline(never)]
fn apply(function: &str, arguments: &[Argument], values: Vec<Value>, variables: Variables) -> Result<Value> {
    match (function, &values[..]) {
        ("[" | "LARGEST" | "SMALLEST", _) if arguments.iter().any(|argument| argument.key.is_some()) => {
            refuse!("`{function}` takes no named argument")
        }
        ("(", [inside]) => Ok(inside.clone()),
        ("+" | "-", [only]) => binary(function, &Value::of_numbers([0.0]), only),
        ("!", [only]) => only.numbers().and_then(|_| binary("==", &Value::of_numbers([0.0]), only)),
        ("[", [vector, index]) if index.rows.is_none() || index.is_logical() || vector.rows.is_none() => {
            Ok(Value { as_is: vector.as_is, ..vector.at(index.picked(vector.len())?) })
        }
        ("[", _) => refuse!("`[` takes one vector of indices"),
        (":", [from, to]) => {
            let (from, to) = (from.number()?, to.number()?);
            sequence(from, to, if to < from { -1.0 } else { 1.0 })
        }
        ("%in%", [elements, table]) => {
            Ok(Data::Logical(elements.indices_in(table).iter().map(|at| at.is_some().into()).collect())
                .into())
        }
        ("LARGEST" | "SMALLEST", [count]) => by_size(function, count.number()?, variables),
        (_, [left, right]) if !function.starts_with(char::is_alphabetic) => binary(function, left, right),
        _ => functions::call(function, arguments, values),
    }
}

fn binary(operator: &str, left: &Value, right: &Value) -> Result<Value> {
    let length = if left.len().min(right.len()) == 0 { 0 } else { left.len().max(right.len()) };
    let arithmetic: Option<fn(f64, f64) -> f64> = match operator {
        "+" => Some(|a, b| a + b),
        "-" => Some(|a, b| a - b),
        "*" => Some(|a, b| a * b),
        "/" => Some(|a, b| a / b),
        "^" => Some(f64::powf),
        "%%" => Some(remainder),
        "%/%" => Some(quotient),
        _ => None,
    };
    // FALSE & NA is FALSE, and TRUE | NA is TRUE.
    fn unless_missing(a: f64, b: f64, truth: f64) -> f64 {
        if a.is_nan() || b.is_nan() { f64::NAN } else { truth }
    }
    let logic: Option<fn(f64, f64) -> f64> = match operator {
        "&" | "&&" => Some(|a, b| if a == 0.0 || b == 0.0 { 0.0 } else { unless_missing(a, b, 1.0) }),
        "|" | "||" => {
            Some(|a, b| if a.abs() > 0.0 || b.abs() > 0.0 { 1.0 } else { unless_missing(a, b, 0.0) })
        }
        _ => None,
    };
    if ["&&", "||"].contains(&operator) && length != 1 {
        refuse!("`{operator}` joins single values; use `{}`", &operator[1..]);
    }
    let data = if let Some(combine) = arithmetic.or(logic) {
        let pairs = left.numbers()?.iter().cycle().zip(right.numbers()?.iter().cycle()).take(length);
        let results = pairs.map(|(&a, &b)| combine(a, b)).collect();
        if logic.is_some() { Data::Logical(results) } else { Data::Number(results) }
    } else {
        Data::Logical(compared(operator, &left.recycled(length), &right.recycled(length))?)
    };
    let shaped = Value::from(data).shaped_as(if left.rows.is_some() { left } else { right });
    Ok(Value { as_is: left.as_is || right.as_is, ..shaped })
}

fn compared(operator: &str, left: &Value, right: &Value) -> Result<Vec<f64>> {
    let Some(holds) = comparison(operator) else { refuse!("R's operator `{operator}` is not available") };
    let truth = |order: Option<std::cmp::Ordering>| order.map_or(f64::NAN, |order| holds(order).into());
    if (left.levels.is_some() || right.levels.is_some()) && !["==", "!="].contains(&operator) {
        refuse!("`{operator}` cannot compare a factor");
    }
    // R reads a file's T and F as truths, and here they are text, which would never equal TRUE.
    if [[left, right], [right, left]].iter().any(|[a, b]| a.is_text() && b.is_logical()) {
        refuse!(
            "`{operator}` cannot compare text with TRUE, FALSE or NA; put the text in quotes, or use is.na()"
        );
    }
    Ok(if left.is_text() || right.is_text() {
        let pairs = left.texts().into_iter().zip(right.texts());
        pairs.map(|(a, b)| truth(a.zip(b).map(|(a, b)| collated(&a, &b)))).collect()
    } else {
        left.numbers()?.iter().zip(right.numbers()?).map(|(a, b)| truth(a.partial_cmp(b))).collect()
    })
}

pub(crate) fn comparison(operator: &str) -> Option<fn(std::cmp::Ordering) -> bool> {
    use std::cmp::Ordering;
    Some(match operator {
        "==" => Ordering::is_eq,
        "!=" => Ordering::is_ne,
        "<" => Ordering::is_lt,
        "<=" => Ordering::is_le,
        ">" => Ordering::is_gt,
        ">=" => Ordering::is_ge,
        _ => return None,
    })
}
