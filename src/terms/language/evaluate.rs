//! The value of an expression: its names and its operators.

use std::cmp::Ordering;

use super::functions::{self, sequence};
use super::numeric::{quotient, remainder};
use super::syntax::{Argument, Expr};
use super::text::collated;
use super::value::{Type, Value};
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
    let truth = |truth| Ok(Value::new(Type::Logical, [truth]));
    match name {
        "TRUE" => truth(1.0),
        "FALSE" => truth(0.0),
        "NA" => truth(f64::NAN),
        "NULL" => Ok(Value::default()),
        "Inf" => Ok(Value::of_numbers([f64::INFINITY])),
        "NaN" | "NA_real_" | "NA_integer_" => Ok(Value::of_numbers([f64::NAN])),
        "NA_character_" => Ok(Value::new(Type::Text, [f64::NAN])),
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
        (":", [from, to]) => sequence(from.number()?, to.number()?, None),
        ("%in%", [elements, table]) => {
            Ok(Value::new(Type::Logical, elements.indices_in(table).iter().map(|at| at.is_some().into())))
        }
        ("LARGEST" | "SMALLEST", [count]) => by_size(function, count.number()?, variables),
        (_, [left, right]) if !function.starts_with(char::is_alphabetic) => binary(function, left, right),
        _ => functions::call(function, arguments, values),
    }
}

fn binary(operator: &str, left: &Value, right: &Value) -> Result<Value> {
    let length = if left.len().min(right.len()) == 0 { 0 } else { left.len().max(right.len()) };
    let each = |kind, combine: fn(f64, f64) -> f64| -> Result<Value> {
        let pairs = left.numbers()?.iter().cycle().zip(right.numbers()?.iter().cycle());
        Ok(Value::new(kind, pairs.take(length).map(|(&a, &b)| combine(a, b))))
    };
    let value = match operator {
        "+" => each(Type::Number, |a, b| a + b),
        "-" => each(Type::Number, |a, b| a - b),
        "*" => each(Type::Number, |a, b| a * b),
        "/" => each(Type::Number, |a, b| a / b),
        "^" => each(Type::Number, f64::powf),
        "%%" => each(Type::Number, remainder),
        "%/%" => each(Type::Number, quotient),
        "&&" | "||" if length != 1 => refuse!("`{operator}` joins single values; use `{}`", &operator[1..]),
        // FALSE & NA is FALSE, and TRUE | NA is TRUE.
        "&" | "&&" => {
            each(Type::Logical, |a, b| if a == 0.0 || b == 0.0 { 0.0 } else { (a * b).abs().signum() })
        }
        "|" | "||" => each(Type::Logical, |a, b| if a.abs() > 0.0 || b.abs() > 0.0 { 1.0 } else { a + b }),
        _ => compared(operator, &left.recycled(length), &right.recycled(length)),
    };
    let shaped = value?.shaped_as(if left.rows.is_some() { left } else { right });
    Ok(Value { as_is: left.as_is || right.as_is, ..shaped })
}

fn compared(operator: &str, left: &Value, right: &Value) -> Result<Value> {
    let Some(holds) = comparison(operator) else { refuse!("R's operator `{operator}` is not available") };
    let truth = |order: Option<Ordering>| order.map_or(f64::NAN, |order| holds(order).into());
    if left.kind.max(right.kind) == Type::Factor && !["==", "!="].contains(&operator) {
        refuse!("`{operator}` cannot compare a factor");
    }
    // R reads a file's T and F as truths, and here they are text, which would never equal TRUE.
    if [[left, right], [right, left]].iter().any(|[a, b]| a.is_text() && b.is_logical()) {
        refuse!(
            "`{operator}` cannot compare text with TRUE, FALSE or NA; put the text in quotes, or use is.na()"
        );
    }
    Ok(if left.is_text() || right.is_text() {
        let orders = left.texts().zip(right.texts()).map(|(a, b)| Some(collated(&a?, &b?)));
        Value::new(Type::Logical, orders.map(truth))
    } else {
        Value::new(Type::Logical, left.cells.iter().zip(&right.cells).map(|(a, b)| truth(a.partial_cmp(b))))
    })
}

pub(crate) fn comparison(operator: &str) -> Option<fn(Ordering) -> bool> {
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
