//! A term's arguments: what the catalogue declares, and what a call supplies.

use std::cell::RefCell;
use std::path::Path;
use std::sync::Arc;

use super::curve::Curve;
use super::formula::Call;
use super::stratum::Stratum;
use crate::error::{Result, refuse};
use crate::graph::{Categories, Column, Network, Tie};
use crate::read::{self, Input};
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

/// What building a model's terms has used and noticed.
#[derive(Default)]
pub(crate) struct Usage {
    pub columns: Vec<String>,
    pub inputs: Vec<Input>,
    pub notices: Vec<String>,
    pub strata: Vec<Stratum>,
}

/// A call's arguments, matched to the term's parameters.
pub(super) struct Arguments<'a> {
    pub network: &'a Network,
    /// Files are named relative to this.
    folder: &'a Path,
    values: Vec<(&'static str, String)>,
    usage: &'a RefCell<Usage>,
}

impl<'a> Arguments<'a> {
    pub fn new(
        call: &Call,
        parameters: &[Parameter],
        network: &'a Network,
        folder: &'a Path,
        usage: &'a RefCell<Usage>,
    ) -> Result<Self> {
        let keys: Vec<&str> = parameters.iter().map(|parameter| parameter.key).collect();
        let mut given: Vec<Option<&str>> = vec![None; keys.len()];
        for (key, value) in &call.arguments {
            let place = match key {
                Some(key) => keys.iter().position(|known| known == key),
                None => given.iter().position(Option::is_none),
            };
            match (place, key) {
                (Some(place), _) => given[place] = Some(value),
                (None, Some(key)) => refuse!("it has no argument `{key}`; it takes {}", listed(&keys)),
                (None, None) => refuse!("`{value}` is one argument too many; it takes {}", listed(&keys)),
            }
        }
        let mut values = vec![];
        for (parameter, given) in parameters.iter().zip(given) {
            let Some(value) = given.or(parameter.default) else {
                refuse!("its argument `{}` is missing", parameter.key);
            };
            values.push((parameter.key, value.to_owned()));
        }
        Ok(Self { network, folder, values, usage })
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
        match self.text(key).parse::<f64>() {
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

    fn column(&self, key: &str, missing_means: &str) -> Result<&Column> {
        let column = self.network.column(self.text(key))?;
        let mut usage = self.usage.borrow_mut();
        if !usage.columns.contains(&column.name) {
            usage.columns.push(column.name.clone());
            if column.missing() > 0 {
                let nodes = counted(column.missing(), "node");
                usage
                    .notices
                    .push(format!("column `{}` has no value for {nodes}; {missing_means}", column.name));
            }
        }
        Ok(column)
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

    pub fn pair_values(&self, key: &str) -> Result<Arc<hashbrown::HashMap<Tie, f64>>> {
        let read = read::load_pair_values(&self.folder.join(self.text(key)), self.network)?;
        let mut usage = self.usage.borrow_mut();
        usage.inputs.push(read.input);
        usage.notices.extend(read.notices);
        let listed = read.values.iter().map(|&(tie, _)| tie).collect();
        let values = Arc::new(read.values.into_iter().collect());
        usage.strata.extend(Stratum::listed(listed, Arc::clone(&values)));
        Ok(values)
    }

    /// Tells the samplers that the model cares about pairs within these groups.
    pub fn favour_groups(&self, codes: &[u32]) {
        self.usage.borrow_mut().strata.extend(Stratum::groups(codes, self.network));
    }
}

/// `rᵏ`, without the slow arithmetic of numbers too small to matter.
fn power(r: f64, k: f64) -> f64 {
    if k * (1.0 - r) > 50.0 { 0.0 } else { r.powi(k as i32) }
}
