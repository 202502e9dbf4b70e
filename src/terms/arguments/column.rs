//! Node attributes as PNet's terms read them: the term says what a column holds, and a value may be missing.

use std::borrow::Cow;

use super::call::Arguments;
use crate::error::{Error, Result, refuse};
use crate::graph::Column;
use crate::terms::language::{Expr, Value, evaluate};
use crate::words::counted;

impl Arguments<'_> {
    /// An argument that is an attribute, with a column's name as text whether or not it has quotes.
    pub(super) fn attribute_in(&self, key: &str) -> Result<Expr> {
        let argument = self.argument(key)?;
        Ok(argument.word().map_or_else(|| argument.value.bare().clone(), |word| Expr::Text(word.into())))
    }

    /// A column's name and values. The model is then known to use it.
    pub(super) fn variable(&self, name: &str, any_case: bool) -> Result<(String, Value)> {
        let column = match self.network.column(name) {
            Ok(column) if any_case || column.name == name => column,
            _ if name == "vertex.names" => {
                let labels = Value::of_texts((0..self.network.nodes).map(|node| self.network.label(node)));
                let numbers: Option<Vec<f64>> = labels.words.iter().map(|label| label.parse().ok()).collect();
                return Ok((name.into(), numbers.map_or(labels, Value::of_numbers)));
            }
            Ok(column) => refuse!("there is no column `{name}`; did you mean {}?", column.name),
            Err(error) => return Err(error),
        };
        column.require_settled()?;
        self.context.note_column(&column.name);
        Ok((column.name.clone(), Value::of_column(column)?))
    }

    /// An expression in the columns.
    pub fn in_columns(&self, expression: &Expr) -> Result<Value> {
        evaluate(expression, &|name| Ok(self.variable(name, false)?.1))
    }

    /// A column, or a formula in the columns such as `~log(age)`.
    pub(super) fn column(&self, attribute: &Expr, missing_means: &str) -> Result<Cow<'_, Column>> {
        let (column, is_new) = match (attribute, attribute.operands("~")) {
            (Expr::Text(name), _) => {
                let column = self.network.column(name)?;
                column.require_settled()?;
                (Cow::Borrowed(column), self.context.note_column(&column.name))
            }
            (_, Some([right])) => {
                let (value, nodes) = (self.in_columns(right)?, self.network.node_count());
                if value.len() != nodes {
                    refuse!("`{attribute}` has {} values, for {}", value.len(), counted(nodes, "node"));
                }
                self.context.note_partition(value.categories().1);
                (Cow::Owned(Column::new(&right.label(), value.texts())), true)
            }
            _ => return Err(no_attribute(attribute)),
        };
        if is_new && column.missing() > 0 {
            let nodes = counted(column.missing(), "node");
            self.context
                .notice(format!("column `{}` has no value for {nodes}; {missing_means}", column.name));
        }
        Ok(column)
    }

    /// A binary column as 0 and 1.
    pub fn binary(&self, key: &str) -> Result<Vec<f64>> {
        let column = self.column(&self.attribute_in(key)?, "these count as 0")?;
        Ok(column.binary()?.into_iter().map(f64::from).collect())
    }

    /// NaN where a value is missing.
    pub fn continuous(&self, key: &str) -> Result<Vec<f64>> {
        self.column(&self.attribute_in(key)?, "ties that need the value count as 0")?.numbers()
    }

    /// Each node's code.
    pub fn categorical(&self, key: &str) -> Result<Vec<u32>> {
        Ok(self.column(&self.attribute_in(key)?, "these neither match nor mismatch")?.categories().codes)
    }

    pub fn sets(&self, key: &str) -> Result<Vec<Option<Vec<u32>>>> {
        self.column(&self.attribute_in(key)?, "their ties count as 0")?.sets()
    }
}

pub(super) fn no_attribute(given: &Expr) -> Error {
    Error::Input(format!("`{given}` is no attribute; give a column's name, or a formula such as ~log(age)"))
}
