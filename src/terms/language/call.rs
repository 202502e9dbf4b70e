//! A call of one of R's functions, with its arguments' values.

use super::syntax::{Argument, Expr, matched};
use super::value::{Type, Value};
use crate::error::{Result, refuse};

/// The longest vector that an expression may make out of shorter ones: a value for each of very many nodes.
const MOST_ELEMENTS: usize = if cfg!(fuzzing) { 1 << 12 } else { 1 << 25 };

pub(super) struct Call<'a> {
    pub function: &'a str,
    named: Vec<(&'a str, &'a Value)>,
    /// What `...` takes, each with its key or else the variable's name.
    pub rest: Vec<(Option<&'a str>, &'a Value)>,
}

impl<'a> Call<'a> {
    pub fn new(function: &'a str, parameters: &'a str, given: &'a [(&Argument, Value)]) -> Result<Self> {
        let keys: Vec<&str> = parameters.split(' ').map(|key| key.trim_start_matches('!')).collect();
        let mut call = Self { function, named: vec![], rest: vec![] };
        if keys[0] == "..." {
            for (Argument { key, value: written, .. }, value) in given {
                let variable = written.name().filter(|_| matches!(written, Expr::Name(_)));
                match key.as_deref() {
                    Some(key) if keys.contains(&key) => call.named.push((key, value)),
                    key => call.rest.push((key.or(variable), value)),
                }
            }
        } else {
            let own: Vec<_> = given.iter().map(|(argument, _)| argument.key.clone()).collect();
            let found = keys.iter().zip(matched(&own, &keys)?);
            call.named = found.filter_map(|(&key, index)| Some((key, &given[index?].1))).collect();
        }
        let mut absent = parameters.split(' ').filter_map(|key| key.strip_prefix('!'));
        if let Some(key) = absent.find(|key| call.optional(key).is_some()) {
            refuse!("its argument `{key}` is not available");
        }
        call.rest.retain(|(_, value)| value.kind != Type::Null || function.starts_with("paste"));
        room(call.rest.len() as f64 * call.longest() as f64 * f64::from(function != "c"))?;
        room(call.rest.iter().map(|(_, value)| value.len() as f64).sum())?;
        Ok(call)
    }

    pub fn optional(&self, key: &str) -> Option<&'a Value> {
        self.named.iter().find(|(own, value)| *own == key && value.kind != Type::Null).map(|found| found.1)
    }

    pub fn get(&self, key: &str) -> Result<&'a Value> {
        let Some(value) = self.optional(key) else { refuse!("its argument `{key}` is missing") };
        Ok(value)
    }

    pub fn number(&self, key: &str, default: f64) -> Result<f64> {
        self.optional(key).map_or(Ok(default), Value::number)
    }

    pub fn flag(&self, key: &str, default: bool) -> Result<bool> {
        Ok(self.number(key, default.into())? != 0.0)
    }

    pub fn longest(&self) -> usize {
        self.rest.iter().map(|(_, value)| value.len()).max().unwrap_or(0)
    }

    /// What `...` takes, all brought to the length of the longest.
    pub fn parallel(&self) -> Vec<Value> {
        self.rest.iter().map(|(_, value)| value.recycled(self.longest())).collect()
    }

    pub fn joined(&self) -> Value {
        Value::joined(&self.rest.iter().map(|&(_, value)| value.clone()).collect::<Vec<_>>())
    }

    pub fn each(&self, map: impl Fn(f64) -> f64) -> Result<Value> {
        let x = self.get("x")?;
        Ok(Value::of_numbers(x.numbers()?.iter().map(|&x| map(x))).shaped_as(x))
    }

    pub fn each_text(&self, map: impl Fn(&str) -> String) -> Result<Value> {
        let texts = Value::joined(&[self.get("x")?.clone(), Value::new(Type::Text, [])]);
        Ok(Value { words: texts.words.iter().map(|text| map(text)).collect(), ..texts })
    }

    /// The numbers of `x`, or else of `...`, that are not missing, in order; and whether some are missing.
    pub fn sample(&self) -> Result<(Vec<f64>, bool)> {
        let all = self.optional("x").cloned().unwrap_or_else(|| self.joined());
        let mut sample: Vec<f64> = all.numbers()?.iter().copied().filter(|x| !x.is_nan()).collect();
        sample.sort_by(f64::total_cmp);
        let has_missing = sample.len() < all.len();
        Ok((sample, has_missing))
    }

    /// Of the sorted sample; NA if a value is missing and is not to be removed.
    pub fn summary(&self, of: impl Fn(&[f64]) -> f64) -> Result<Value> {
        let (sample, has_missing) = self.sample()?;
        let is_unknown = has_missing && !self.flag("na.rm", false)?;
        Ok(Value::of_numbers([if is_unknown { f64::NAN } else { of(&sample) }]))
    }

    /// For the functions that R applies to a matrix column by column.
    pub fn need_one_column(&self) -> Result<()> {
        if self.get("x")?.by_column().len() > 1 {
            refuse!("it takes one column at a time");
        }
        Ok(())
    }
}

/// A length, if a vector may have it.
pub(super) fn room(length: f64) -> Result<usize> {
    if !(0.0..=MOST_ELEMENTS as f64).contains(&length) {
        refuse!("a vector cannot have {length} elements; the limit is {MOST_ELEMENTS}");
    }
    Ok(length as usize)
}
