//! The parameters of a function or a term, and how a call's arguments are matched to them.

use super::parse::parse;
use super::syntax::{Argument, Expr, matched};
use crate::error::Result;

/// Written as in R: `attr, diff=FALSE, levels=NULL`.
pub(crate) struct Signature {
    pub text: String,
    parameters: Vec<Argument>,
}

/// One parameter in a call.
#[derive(Clone, Copy)]
pub(crate) struct Parameter<'a> {
    pub key: &'a str,
    pub given: Option<&'a Argument>,
    pub default: Option<&'a Argument>,
}

impl<'a> Parameter<'a> {
    /// The argument or else the default, unless it is NULL.
    pub fn argument(self) -> Option<&'a Argument> {
        self.given.or(self.default).filter(|argument| argument.value.bare().name() != Some("NULL"))
    }
}

impl Signature {
    pub fn new(text: &str) -> Self {
        let call = parse(&format!("signature({text})")).expect("a declared signature");
        Self { text: text.into(), parameters: call.arguments().to_vec() }
    }

    pub fn parameters(&self) -> impl Iterator<Item = Parameter<'_>> {
        self.parameters.iter().map(|own| Parameter {
            key: own.key.as_deref().or(own.value.name()).unwrap_or_default(),
            given: None,
            default: own.key.as_ref().map(|_| own),
        })
    }

    /// The parameters with the call's arguments. A key has any letter case, and may say what the first one holds.
    pub fn bind<'a>(&'a self, call: &'a Expr) -> Result<Vec<Parameter<'a>>> {
        let keys: Vec<&str> = self.parameters().map(|parameter| parameter.key).collect();
        let key = |argument: &Argument| {
            let key = argument.key.as_ref()?.to_lowercase();
            let is_first =
                ["category", "number", "file"].contains(&key.as_str()) && !keys.contains(&key.as_str());
            Some(keys.first().filter(|_| is_first).map_or(key, |&first| first.into()))
        };
        let found = matched(&call.arguments().iter().map(key).collect::<Vec<_>>(), &keys)?;
        let given = found.into_iter().map(|index| Some(&call.arguments()[index?]));
        Ok(self.parameters().zip(given).map(|(parameter, given)| Parameter { given, ..parameter }).collect())
    }
}
