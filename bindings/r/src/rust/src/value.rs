//! R's vectors and lists, as copies that any thread may hold.

use std::ops::Index;

use eergm::{Error, Result};
use savvy::{
    NotAvailableValue, NullSexp, OwnedIntegerSexp, OwnedListSexp, OwnedLogicalSexp, OwnedRawSexp,
    OwnedRealSexp, OwnedStringSexp, Sexp, TypedSexp, savvy_err,
};
use serde::{Serialize, Serializer};
use serde_json::Value as Json;

/// Of an R object's attributes, only a list's names are kept. NA is `None`, NaN or `i32::MIN`.
pub enum Value {
    Null,
    Logical(Vec<Option<bool>>),
    Integers(Vec<i32>),
    Numbers(Vec<f64>),
    Texts(Vec<Option<String>>),
    Bytes(Vec<u8>),
    List(Vec<(String, Value)>),
}

impl Value {
    /// Text must be UTF-8.
    pub fn from_r(object: Sexp) -> savvy::Result<Self> {
        let type_name = object.get_human_readable_type_name();
        Ok(match object.into_typed() {
            TypedSexp::Null(_) => Self::Null,
            TypedSexp::Logical(truths) => Self::Logical(
                truths.as_slice_raw().iter().map(|truth| (!truth.is_na()).then_some(*truth != 0)).collect(),
            ),
            TypedSexp::Integer(integers) => Self::Integers(integers.to_vec()),
            TypedSexp::Real(numbers) => Self::Numbers(numbers.to_vec()),
            TypedSexp::String(texts) => {
                Self::Texts(texts.iter().map(|text| (!text.is_na()).then(|| text.into())).collect())
            }
            TypedSexp::Raw(bytes) => Self::Bytes(bytes.to_vec()),
            TypedSexp::List(list) => {
                let items = list.iter().map(|(name, item)| Ok((name.into(), Self::from_r(item)?)));
                Self::List(items.collect::<savvy::Result<_>>()?)
            }
            _ => return Err(savvy_err!("eergm cannot take an object of type {type_name} here")),
        })
    }

    pub fn to_r(&self) -> savvy::Result<Sexp> {
        match self {
            Self::Null => Ok(NullSexp.into()),
            Self::Logical(truths) => {
                let mut vector = OwnedLogicalSexp::new(truths.len())?;
                for (index, truth) in truths.iter().enumerate() {
                    match truth {
                        Some(truth) => vector.set_elt(index, *truth)?,
                        None => vector.set_na(index)?,
                    }
                }
                vector.into()
            }
            Self::Integers(integers) => OwnedIntegerSexp::try_from_slice(integers)?.into(),
            Self::Numbers(numbers) => {
                let numbers = numbers.iter().map(|&number| if number.is_nan() { f64::na() } else { number });
                // savvy's `try_from_iter` is unsound when there are no items.
                OwnedRealSexp::try_from_slice(numbers.collect::<Vec<_>>())?.into()
            }
            Self::Texts(texts) => {
                let mut vector = OwnedStringSexp::new(texts.len())?;
                for (index, text) in texts.iter().enumerate() {
                    match text {
                        Some(text) => vector.set_elt(index, text)?,
                        None => vector.set_na(index)?,
                    }
                }
                vector.into()
            }
            Self::Bytes(bytes) => OwnedRawSexp::try_from_slice(bytes)?.into(),
            Self::List(items) => {
                let is_named = items.iter().any(|(name, _)| !name.is_empty());
                let mut list = OwnedListSexp::new(items.len(), is_named)?;
                for (index, (name, item)) in items.iter().enumerate() {
                    // The item is safe from the garbage collector only once it is in the list.
                    list.set_value(index, item.to_r()?)?;
                    list.set_name(index, name)?;
                }
                list.into()
            }
        }
    }

    /// As it would be in JSON, but an array of numbers or of texts is a vector, and `null` is NA.
    pub fn of(value: &impl Serialize) -> Result<Self> {
        fn converted(json: Json) -> Value {
            let all =
                |items: &[Json], is: fn(&Json) -> bool| items.iter().all(|item| item.is_null() || is(item));
            match json {
                Json::Null => Value::Logical(vec![None]),
                Json::Bool(truth) => truth.into(),
                Json::Number(number) => Value::Numbers(vec![number.as_f64().unwrap_or(f64::NAN)]),
                Json::String(text) => text.into(),
                Json::Array(items) if all(&items, Json::is_number) => {
                    Value::Numbers(items.iter().map(|item| item.as_f64().unwrap_or(f64::NAN)).collect())
                }
                Json::Array(items) if all(&items, Json::is_string) => {
                    Value::Texts(items.iter().map(|item| item.as_str().map(String::from)).collect())
                }
                Json::Array(items) => Value::list(items.into_iter().map(|item| ("", converted(item)))),
                Json::Object(fields) => {
                    Value::list(fields.into_iter().map(|(key, item)| (key, converted(item))))
                }
            }
        }
        serde_json::to_value(value).map(converted).map_err(|error| Error::Failed(error.to_string()))
    }

    pub fn list(items: impl IntoIterator<Item = (impl Into<String>, Self)>) -> Self {
        Self::List(items.into_iter().map(|(name, item)| (name.into(), item)).collect())
    }

    pub fn texts(texts: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::Texts(texts.into_iter().map(|text| Some(text.into())).collect())
    }

    /// A list's items, with their names; none if this is no list.
    pub fn items(&self) -> &[(String, Self)] {
        if let Self::List(items) = self { items } else { &[] }
    }

    pub fn unless_null<'a, T>(&'a self, read: impl FnOnce(&'a Self) -> Result<T>) -> Result<Option<T>> {
        if let Self::Null = self { Ok(None) } else { read(self).map(Some) }
    }

    pub fn is_true(&self) -> bool {
        matches!(self, Self::Logical(truths) if truths[..] == [Some(true)])
    }

    pub fn text(&self) -> Result<&str> {
        match self {
            Self::Texts(texts) if texts.len() == 1 => texts[0].as_deref().ok_or_else(|| expected("a text")),
            _ => Err(expected("one text")),
        }
    }

    pub fn integers(&self) -> Result<&[i32]> {
        if let Self::Integers(integers) = self { Ok(integers) } else { Err(expected("integers")) }
    }

    pub fn numbers(&self) -> Result<&[f64]> {
        if let Self::Numbers(numbers) = self { Ok(numbers) } else { Err(expected("numbers")) }
    }

    pub fn number(&self) -> Result<f64> {
        match self {
            Self::Numbers(numbers) if numbers.len() == 1 => Ok(numbers[0]),
            Self::Integers(integers) if integers.len() == 1 => Ok(integers[0].into()),
            _ => Err(expected("one number")),
        }
    }

    pub fn count(&self) -> Result<usize> {
        let number = self.number()?;
        if number as usize as f64 == number { Ok(number as usize) } else { Err(expected("a whole number")) }
    }
}

/// The R half checks what users give, so only it can cause this.
fn expected(what: &str) -> Error {
    Error::Failed(format!("a fault in eergm's R package: expected {what}"))
}

/// As in R, an item that a list lacks is NULL.
impl Index<&str> for Value {
    type Output = Self;

    fn index(&self, name: &str) -> &Self {
        self.items().iter().find(|item| item.0 == name).map_or(&Self::Null, |item| &item.1)
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Logical(vec![Some(truth)])
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::texts([text])
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::texts([text])
    }
}

/// As the value of a setting: a vector of one is a scalar.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        fn vector<S: Serializer>(items: &[impl Serialize], serializer: S) -> Result<S::Ok, S::Error> {
            if let [only] = items { only.serialize(serializer) } else { items.serialize(serializer) }
        }
        match self {
            Self::Null => serializer.serialize_none(),
            Self::Logical(truths) => vector(truths, serializer),
            Self::Integers(integers) => vector(integers, serializer),
            Self::Numbers(numbers) => vector(numbers, serializer),
            Self::Texts(texts) => vector(texts, serializer),
            Self::Bytes(bytes) => bytes.serialize(serializer),
            Self::List(items) => serializer.collect_seq(items.iter().map(|item| &item.1)),
        }
    }
}
