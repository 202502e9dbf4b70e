//! Arguments that are plain values or dyadic covariates.

use std::ops::{Range, RangeInclusive};

use crate::error::{Error, Result, refuse};
use crate::graph::Network;
use crate::terms::context::{Context, check_width};
use crate::terms::covariate::{Covariate, DyadValues, Reference};
use crate::terms::language::{
    Argument, Expr, LEVEL_SIZES, Parameter, Signature, Value, evaluate, no_variables,
};
use crate::terms::side::{Side, WHOLE};
use crate::terms::stratum::Stratum;
use crate::words::listed;

/// A call's arguments, matched to the parameters of a signature.
#[derive(Clone)]
pub(crate) struct Arguments<'a> {
    pub context: &'a Context<'a>,
    pub network: &'a Network,
    pub parameters: Vec<Parameter<'a>>,
    /// The term's first name.
    pub name: &'a str,
    /// Attributes are read over its nodes.
    pub side: Side,
}

impl<'a> Arguments<'a> {
    pub fn new(call: &'a Expr, signature: &'a Signature, context: &'a Context<'a>) -> Result<Self> {
        let parameters = signature.bind(call)?;
        Ok(Self { context, network: context.network, parameters, name: "", side: WHOLE })
    }

    pub fn over(&self, side: Side) -> Self {
        Self { side, ..self.clone() }
    }

    pub fn nodes(&self) -> Range<u32> {
        self.side.nodes(self.network)
    }

    fn parameter(&self, key: &str) -> Option<Parameter<'a>> {
        self.parameters.iter().copied().find(|parameter| parameter.key == key)
    }

    pub(super) fn argument(&self, key: &str) -> Result<&'a Argument> {
        let found = self.parameter(key).and_then(|parameter| parameter.given.or(parameter.default));
        found.ok_or_else(|| Error::Input(format!("its argument `{key}` is missing")))
    }

    pub fn expression(&self, key: &str) -> Result<&'a Expr> {
        Ok(self.argument(key)?.value.bare())
    }

    /// Whether the call itself has this argument.
    pub fn gave(&self, key: &str) -> bool {
        self.parameter(key).is_some_and(|parameter| parameter.given.is_some())
    }

    /// Whether the argument or its default is there and is not NULL.
    pub fn has(&self, key: &str) -> bool {
        self.parameter(key).and_then(Parameter::argument).is_some()
    }

    pub fn value(&self, key: &str) -> Result<Value> {
        self.read(key, Ok)
    }

    fn read<T>(&self, key: &str, read: impl FnOnce(Value) -> Result<T>) -> Result<T> {
        constant(self.expression(key)?).and_then(read).map_err(|error| error.within(format!("`{key}`")))
    }

    pub fn flag(&self, key: &str) -> Result<bool> {
        self.read(key, |value| match value.strings().concat().to_lowercase().as_str() {
            "true" | "t" | "yes" | "1" => Ok(true),
            "false" | "f" | "no" | "0" => Ok(false),
            _ => refuse!("it must be TRUE or FALSE"),
        })
    }

    pub fn number(&self, key: &str) -> Result<f64> {
        // `-inf` is a number too.
        let typed = self.argument(key)?.word().and_then(|word| word.parse::<f64>().ok());
        typed.filter(|typed| !typed.is_nan()).map_or_else(|| self.read(key, |value| value.number()), Ok)
    }

    pub fn number_in(&self, key: &str, range: RangeInclusive<f64>) -> Result<f64> {
        let number = self.number(key)?;
        if !range.contains(&number) {
            refuse!("{key} must be a number from {} to {}, not `{number}`", range.start(), range.end());
        }
        Ok(number)
    }

    /// NaN is NA.
    pub fn numbers(&self, key: &str) -> Result<Vec<f64>> {
        self.read(key, |value| Ok(value.numbers()?.to_vec()))
    }

    /// Whole numbers from `least` up.
    pub fn counts(&self, key: &str, least: u32) -> Result<Vec<u32>> {
        let numbers = self.numbers(key)?;
        if let Some(other) = numbers.iter().find(|&&number| f64::from((number as u32).max(least)) != number) {
            refuse!("`{key}` must be whole numbers from {least} up, not {other}");
        }
        check_width(numbers.len())?;
        Ok(numbers.into_iter().map(|number| number as u32).collect())
    }

    /// The choice that the argument spells or starts, in any letter case.
    pub fn choice(&self, key: &str, choices: &[&'static str]) -> Result<&'static str> {
        let text = self.value(key)?.strings().join(",");
        let starts = |choice: &&&str| choice.to_lowercase().starts_with(&text.to_lowercase());
        match choices.iter().filter(starts).collect::<Vec<_>>()[..] {
            [only] => Ok(only),
            _ => refuse!("`{key}` must be one of {}, not `{text}`", listed(choices)),
        }
    }

    /// The covariate that the argument names, alone or in `pairs()`. `None` if it is a matrix written out.
    pub fn reference(&self, key: &str, are_ties: bool) -> Result<Option<Reference>> {
        let (name, further) = match self.expression(key)? {
            Expr::Call { function, arguments, .. } if function == "pairs" && !arguments.is_empty() => {
                (&arguments[0], &arguments[1..])
            }
            _ => (self.argument(key)?, &[][..]),
        };
        let Some(name) = name.word() else { return Ok(None) };
        let mut options = serde_json::Map::new();
        for Argument { key, value, .. } in further {
            let Some(key) = key else {
                refuse!("pairs() takes a file, then named arguments such as sparse=TRUE")
            };
            let value = constant(value)?;
            let truth = value.is_logical().then(|| value.number()).transpose()?;
            let value = truth.map_or(value.strings().join(",").into(), |truth| (truth != 0.0).into());
            options.insert(key.replace('.', "_"), value);
        }
        Ok(Some(Reference { name: name.into(), options, are_ties }))
    }

    /// What statistics call the dyadic covariate.
    pub fn covariate_name(&self, key: &str) -> Result<String> {
        let Some(Reference { name, options, .. }) = self.reference(key, false)? else {
            return Ok(self.expression(key)?.to_string().replace(',', ", "));
        };
        let column = options.get("weight_column").and_then(|column| column.as_str());
        Ok(column.map_or(name.clone(), |column| format!("{name}.{column}")))
    }

    /// A matrix that is named or written out. With `are_ties` it stands for a network of the model's kind.
    pub fn covariate(&self, key: &str, are_ties: bool) -> Result<DyadValues> {
        self.context.tell_dyads_apart(true);
        let Some(reference @ Reference { name, .. }) = &self.reference(key, are_ties)? else {
            let matrix = self.value(key)?;
            let rows = matrix.rows.unwrap_or(1).max(1);
            let by_row = Value { rows: Some(rows), ..matrix }.transposed().numbers()?.to_vec();
            return Covariate::dense(rows, by_row.len() / rows, by_row)?.on(self.network);
        };
        let Some(covariates) = self.context.covariates else {
            refuse!("the covariate `{name}` cannot be used on a part of the nodes; use F() to select ties")
        };
        let values = covariates.find(reference)?;
        self.context.usage.borrow_mut().strata.extend(Stratum::listed(&values));
        Ok(values)
    }
}

/// The value of an expression that has no variables. A word needs no quotes, alone or within `c()`.
pub(super) fn constant(expression: &Expr) -> Result<Value> {
    let is_word =
        |argument: &Argument| expression.name() == Some("c") && argument.value.arguments().is_empty();
    let are_words = expression.arguments().iter().all(is_word);
    evaluate(expression, &|name| match name {
        "true" | "false" => evaluate(&Expr::Name(name.to_uppercase()), &no_variables),
        _ if are_words && !["T", "F", "pi", LEVEL_SIZES].contains(&name) => Ok(Value::of_texts([name])),
        _ => no_variables(name),
    })
}
