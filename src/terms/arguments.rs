//! A term's arguments: what the catalogue declares, and what a call supplies.

use std::borrow::Cow;
use std::sync::Arc;

use super::covariate::DyadValues;
use super::curve::Curve;
use super::formula::Call;
use super::given::Given;
use super::language::{self, Value, collated, evaluate, no_variables};
use super::setting::Setting;
use crate::error::{Result, refuse};
use crate::graph::{Categories, Column, Network};
use crate::words::{counted, listed};

/// One argument that a term takes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Parameter {
    pub key: &'static str,
    /// `None` if it must be given, and empty if it can be left out.
    pub default: Option<&'static str>,
}

pub(super) const fn required(key: &'static str) -> Parameter {
    Parameter { key, default: None }
}

pub(super) const fn optional(key: &'static str, default: &'static str) -> Parameter {
    Parameter { key, default: Some(default) }
}

/// A call's arguments, matched to the term's parameters.
pub(super) struct Arguments<'a> {
    pub network: &'a Network,
    pub setting: &'a Setting<'a>,
    values: Vec<(&'static str, String)>,
    /// The keys of those that the call itself has.
    given: Vec<&'static str>,
}

impl<'a> Arguments<'a> {
    pub fn new(call: &Call, parameters: &[Parameter], setting: &'a Setting<'a>) -> Result<Self> {
        let keys: Vec<&str> = parameters.iter().map(|parameter| parameter.key).collect();
        let mut given: Vec<Option<&str>> = vec![None; keys.len()];
        for (key, value) in &call.arguments {
            let index = match key {
                Some(key) => keys.iter().position(|known| known == key),
                None => given.iter().position(Option::is_none),
            };
            match (index, key) {
                (Some(index), _) => given[index] = Some(value),
                (None, Some(key)) => refuse!("it has no argument `{key}`; it takes {}", listed(&keys)),
                (None, None) => refuse!("`{value}` is one argument too many; it takes {}", listed(&keys)),
            }
        }
        let own = parameters.iter().zip(&given).filter(|(_, given)| given.is_some());
        let (own, mut values) = (own.map(|(parameter, _)| parameter.key).collect(), vec![]);
        for (parameter, given) in parameters.iter().zip(given) {
            let Some(value) = given.or(parameter.default) else {
                refuse!("its argument `{}` is missing", parameter.key);
            };
            values.push((parameter.key, value.to_owned()));
        }
        Ok(Self { network: setting.network, setting, values, given: own })
    }

    /// The arguments as they are shown after the term's name.
    pub fn shown(&self) -> String {
        let tells = |key: &str, value: &str| !value.is_empty() && !["fixed", "diff"].contains(&key);
        let shown: Vec<&str> = self
            .values
            .iter()
            .filter(|(key, value)| tells(key, value))
            .map(|(_, value)| value.as_str())
            .collect();
        if shown.is_empty() { String::new() } else { format!("({})", shown.join(",")) }
    }

    pub fn gave(&self, key: &str) -> bool {
        self.given.contains(&key)
    }

    pub fn text(&self, key: &str) -> &str {
        self.values.iter().find(|(known, _)| *known == key).map_or("", |(_, value)| value)
    }

    pub fn flag(&self, key: &str) -> Result<bool> {
        match self.text(key).to_lowercase().as_str() {
            "true" | "t" | "yes" | "1" => Ok(true),
            "false" | "f" | "no" | "0" => Ok(false),
            other => refuse!("`{key}` must be true or false, not `{other}`"),
        }
    }

    pub fn number(&self, key: &str, least: f64, most: f64) -> Result<f64> {
        let computed = || evaluate(&language::parse(self.text(key))?, &no_variables)?.number();
        match self.text(key).parse::<f64>().or_else(|_| computed()) {
            Ok(number) if (least..=most).contains(&number) => Ok(number),
            _ => refuse!("{key} must be a number from {least} to {most}, not `{}`", self.text(key)),
        }
    }

    /// λ, given as itself or as statnet's decay, ln λ.
    pub fn lambda(&self) -> Result<f64> {
        if self.values.iter().all(|(key, _)| *key != "decay") {
            return self.number("lambda", 1.0, 1e6);
        }
        if !self.flag("fixed")? {
            refuse!("the decay cannot be estimated; give its value, as in gwesp(0.5, fixed=TRUE)");
        }
        Ok(self.number("decay", 0.0, 13.0)?.exp())
    }

    /// Whole numbers written as `2`, `0:3` or `c(1, 2, 5)`.
    pub fn counts(&self, key: &str, least: u32) -> Result<Vec<u32>> {
        let text = self.text(key);
        let list = text.strip_prefix("c(").and_then(|rest| rest.strip_suffix(')')).unwrap_or(text);
        let mut counts = vec![];
        for piece in list.split(',') {
            let (low, high) = piece.split_once(':').unwrap_or((piece, piece));
            match (low.trim().parse::<u32>(), high.trim().parse::<u32>()) {
                (Ok(low), Ok(high)) if least <= low && low <= high && high - low < 200 => {
                    counts.extend(low..=high)
                }
                _ => refuse!(
                    "`{key}` must be whole numbers from {least} up, such as 2, 2:4 or c(2, 5), not `{text}`"
                ),
            }
        }
        Ok(counts)
    }

    /// A curve with a step for every count that this network can have.
    pub fn steps(&self, step: impl Fn(f64) -> f64) -> Curve {
        Curve::from_steps(self.network.nodes + 1, 0.0, step)
    }

    pub fn values(&self, value: impl Fn(f64) -> f64) -> Curve {
        Curve::from_values(self.network.nodes + 1, value)
    }

    /// `scale · alt(k)`, where `alt(k) = λ(1 − rᵏ)` and `r = 1 − 1/λ`.
    pub fn alternating(&self, scale: f64) -> Result<Curve> {
        let r = 1.0 - 1.0 / self.lambda()?;
        Ok(self.steps(|k| scale * power(r, k)))
    }

    /// `scale · (k − alt(k))`; with λ as the scale, the alternating stars.
    pub fn beyond_alternating(&self, scale: f64) -> Result<Curve> {
        let r = 1.0 - 1.0 / self.lambda()?;
        Ok(self.steps(|k| scale * (1.0 - power(r, k))))
    }

    pub fn stars(&self) -> Result<Curve> {
        self.beyond_alternating(self.lambda()?)
    }

    /// A column, or a formula in the columns such as `~log(age)`.
    fn column(&self, key: &str, missing_means: &str) -> Result<Cow<'_, Column>> {
        let (column, is_new) = match self.network.column(self.text(key)) {
            Err(_) if self.text(key).starts_with('~') => {
                (Cow::Owned(self.computed_column(self.text(key))?), true)
            }
            found => found.map(|column| (Cow::Borrowed(column), self.setting.note_column(&column.name)))?,
        };
        if is_new && column.missing() > 0 {
            let nodes = counted(column.missing(), "node");
            let notice = format!("column `{}` has no value for {nodes}; {missing_means}", column.name);
            self.setting.usage.borrow_mut().notices.push(notice);
        }
        Ok(column)
    }

    fn computed_column(&self, formula: &str) -> Result<Column> {
        let expression = language::parse(&formula[1..])?;
        let value: Value = Given::in_columns(self.setting, &expression, &(0..self.network.nodes))?;
        if value.len() != self.network.node_count() {
            refuse!(
                "`{formula}` has {} values, for {}",
                value.len(),
                counted(self.network.node_count(), "node")
            );
        }
        self.setting.note_partition(value.categories().1);
        Ok(Column::new(formula, value.texts()))
    }

    /// A binary column as 0 and 1.
    pub fn binary(&self, key: &str) -> Result<Vec<f64>> {
        Ok(self.column(key, "these count as 0")?.binary()?.into_iter().map(f64::from).collect())
    }

    pub fn numbers(&self, key: &str) -> Result<Vec<f64>> {
        self.column(key, "ties that need the value count as 0")?.numbers()
    }

    pub fn categories(&self, key: &str) -> Result<Categories> {
        Ok(self.column(key, "these neither match nor mismatch")?.categories())
    }

    pub fn sets(&self, key: &str) -> Result<Vec<Option<Vec<u32>>>> {
        self.column(key, "their ties count as 0")?.sets()
    }

    /// Categories whose order shows in the statistics.
    pub fn ordered_categories(&self, key: &str) -> Result<Categories> {
        let (categories, column) = (self.categories(key)?, self.network.column(self.text(key)));
        let has_own_order = column
            .and_then(Value::of_column)
            .map_or(true, |value| !value.is_text() || value.levels.is_some());
        if let Some(pair) =
            categories.levels.windows(2).find(|pair| !has_own_order && collated(&pair[0], &pair[1]).is_gt())
        {
            self.warn(format!(
                "the category `{}` of `{}` comes before `{}`, but after it in statnet, whose base may be another",
                pair[0], self.text(key), pair[1]
            ));
        }
        Ok(categories)
    }

    /// Tells of text that statnet reads otherwise.
    pub fn warn(&self, difference: String) {
        self.setting.warn(format!("{difference}; --formula gives statnet's meaning"));
    }

    pub fn pair_values(&self, key: &str) -> Result<DyadValues> {
        self.setting.covariate(self.text(key), false)
    }

    pub fn favour_groups(&self, codes: &[u32]) -> Arc<[u32]> {
        self.setting.favour_groups(codes)
    }
}

/// `rᵏ`, without the slow arithmetic of numbers too small to matter.
pub(super) fn power(r: f64, k: f64) -> f64 {
    if k * (1.0 - r) > 50.0 { 0.0 } else { r.powi(k as i32) }
}
