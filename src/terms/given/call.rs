//! Arguments that are plain values or dyadic covariates.

use crate::error::{Result, refuse};
use crate::graph::Network;
use crate::terms::covariate::{Covariate, DyadValues};
use crate::terms::language::{Expr, Value, evaluate, matched, no_variables, parse};
use crate::terms::setting::Setting;
use crate::words::listed;

/// A call's arguments, matched to the parameters of a signature.
pub(crate) struct Given<'a> {
    pub(in crate::terms) setting: &'a Setting<'a>,
    pub network: &'a Network,
    /// Each parameter, with the call's argument and its own default.
    slots: Vec<(String, Option<&'a Expr>, Option<Expr>)>,
}

impl<'a> Given<'a> {
    /// The signature is written as in R: `attr, diff=FALSE, levels=NULL`.
    pub fn new(call: &'a Expr, signature: &str, setting: &'a Setting<'a>) -> Result<Self> {
        let signature = parse(&format!("signature({signature})"))?;
        let parameters = signature.arguments();
        let keys: Vec<&str> =
            parameters.iter().filter_map(|(key, value)| key.as_deref().or(value.name())).collect();
        let given = matched(call.arguments(), &keys)?;
        let defaults = parameters.iter().map(|(key, value)| key.as_ref().map(|_| value.clone()));
        let slots =
            keys.iter().zip(given).zip(defaults).map(|((&key, given), default)| (key.into(), given, default));
        Ok(Self { setting, network: setting.network, slots: slots.collect() })
    }

    pub fn expression(&self, key: &str) -> Result<&Expr> {
        let slot = self.slots.iter().find(|slot| slot.0 == key);
        let Some(found) = slot.and_then(|(_, given, default)| given.or(default.as_ref())) else {
            refuse!("its argument `{key}` is missing");
        };
        Ok(found.bare())
    }

    /// Whether the call itself has this argument.
    pub fn gave(&self, key: &str) -> bool {
        self.slots.iter().any(|slot| slot.0 == key && slot.1.is_some())
    }

    /// Whether the argument or its default is there and is not NULL.
    pub fn has(&self, key: &str) -> bool {
        self.expression(key).is_ok_and(|found| found.name() != Some("NULL"))
    }

    pub fn value(&self, key: &str) -> Result<Value> {
        self.read(key, Ok)
    }

    fn read<T>(&self, key: &str, read: impl FnOnce(Value) -> Result<T>) -> Result<T> {
        let value = evaluate(self.expression(key)?, &|name| self.variable(name));
        value.and_then(read).map_err(|error| error.within(format!("`{key}`")))
    }

    /// Outside a formula, words need no quotes.
    pub(super) fn variable(&self, name: &str) -> Result<Value> {
        match name {
            _ if self.setting.is_formula || ["T", "F", "pi"].contains(&name) => no_variables(name),
            "true" | "false" => evaluate(&Expr::Name(name.to_uppercase()), &no_variables),
            _ => Ok(Value::of_texts([name])),
        }
    }

    pub fn flag(&self, key: &str) -> Result<bool> {
        self.read(key, |value| match value.number() {
            Ok(truth) if value.is_logical() => Ok(truth != 0.0),
            _ => refuse!("it must be TRUE or FALSE"),
        })
    }

    pub fn number(&self, key: &str) -> Result<f64> {
        self.read(key, |value| value.number())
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
        Setting::check_width(numbers.len())?;
        Ok(numbers.into_iter().map(|number| number as u32).collect())
    }

    pub fn text(&self, key: &str) -> Result<String> {
        self.read(key, |value| match value.strings().pop() {
            Some(text) if value.is_text() && value.len() == 1 => Ok(text),
            _ => refuse!("it must be one text in quotes"),
        })
    }

    /// The choice that the argument spells or starts, in any letter case.
    pub fn choice(&self, key: &str, choices: &[&'static str]) -> Result<&'static str> {
        let text = self.text(key)?;
        let starts = |choice: &&&str| choice.to_lowercase().starts_with(&text.to_lowercase());
        match choices.iter().filter(starts).collect::<Vec<_>>()[..] {
            [only] => Ok(only),
            _ => refuse!("`{key}` must be one of {}, not `{text}`", listed(choices)),
        }
    }

    /// What statistics call the dyadic covariate.
    pub fn covariate_name(&self, key: &str) -> Result<String> {
        Ok(match self.expression(key)? {
            Expr::Text(name) | Expr::Name(name) => name.clone(),
            other => other.to_string().replace(',', ", "),
        })
    }

    /// A matrix that is named or written out.
    pub fn covariate(&self, key: &str) -> Result<DyadValues> {
        if let Expr::Text(name) | Expr::Name(name) = self.expression(key)? {
            return self.setting.covariate(name, true);
        }
        let matrix = self.value(key)?;
        let (cells, rows) = (matrix.numbers()?, matrix.rows.unwrap_or(1).max(1));
        let columns = cells.len() / rows;
        let by_row = (0..rows * columns).map(|cell| cells[cell % columns * rows + cell / columns]).collect();
        self.setting.usage.borrow_mut().tells_dyads_apart = true;
        Covariate::dense(rows, columns, by_row)?.on(self.network)
    }
}
