//! Node attributes as statnet's terms read them, and the arguments that select among their levels.

use std::ops::Range;

use super::call::{Arguments, constant};
use crate::error::{Result, refuse};
use crate::graph::{Categories, MISSING};
use crate::terms::context::Context;
use crate::terms::language::{Data, Expr, LEVEL_SIZES, Signature, Value, evaluate, no_variables, plain};
use crate::words::{counted, listed};

/// A node attribute read as categories.
#[derive(Clone)]
pub(crate) struct Factor {
    pub name: String,
    /// Sorted as R sorts them in an English locale, or as they were selected.
    pub levels: Vec<String>,
    /// For each node, its index in `levels`, or [`MISSING`].
    pub codes: Vec<u32>,
    /// The levels in their own type.
    pub values: Value,
}

impl Factor {
    /// `values` are those of the nodes from `first` on.
    pub fn new(name: String, values: &Value, first: u32, nodes: u32) -> Self {
        let (values, own) = values.categories();
        let mut codes = [vec![MISSING; first as usize], own].concat();
        codes.resize(nodes as usize, MISSING);
        Self { name, levels: values.strings(), codes, values }
    }

    /// Levels that belong to no node, such as the types of a triad.
    pub fn of_levels(values: Value) -> Self {
        Self { name: String::new(), levels: values.strings(), codes: vec![], values }
    }

    /// A name for each level, if so many statistics are allowed.
    pub fn names(&self, name: impl Fn(&str) -> String) -> Result<Vec<String>> {
        Context::check_width(self.levels.len())?;
        Ok(self.levels.iter().map(|level| name(level)).collect())
    }

    /// The nodes whose levels were not selected become one more level, as some of statnet's terms have it.
    pub fn with_rest_pooled(mut self) -> Self {
        self.codes
            .iter_mut()
            .filter(|code| **code == MISSING)
            .for_each(|code| *code = self.levels.len() as u32);
        self
    }

    /// With only the levels at these indices, in this order.
    pub fn keeping(&self, kept: &[usize]) -> Self {
        let mut new_codes = vec![MISSING; self.levels.len()];
        kept.iter().zip(0..).for_each(|(&old, new)| new_codes[old] = new);
        let codes =
            self.codes.iter().map(|&code| *new_codes.get(code as usize).unwrap_or(&MISSING)).collect();
        let values = self.values.at(kept.iter().copied());
        Self { name: self.name.clone(), levels: values.strings(), codes, values }
    }

    fn sizes(&self) -> Vec<f64> {
        let mut sizes = vec![0.0; self.levels.len()];
        self.codes.iter().filter(|&&code| code != MISSING).for_each(|&code| sizes[code as usize] += 1.0);
        sizes
    }

    /// The indices of the levels that a value selects: by position, or by name if it is text or in `I()`.
    pub fn picked(&self, selection: &Value) -> Result<Vec<usize>> {
        let (count, known) = (self.levels.len(), listed(&self.levels));
        let mut picked = vec![];
        if selection.data == Data::Null {
            picked.extend(0..count);
        } else if selection.as_is || selection.is_text() {
            for (index, name) in selection.indices_in(&self.values).into_iter().zip(selection.strings()) {
                let Some(index) = index else { refuse!("there is no level `{name}`, only {known}") };
                picked.push(index);
            }
        } else {
            picked = selection.picked(count)?;
        }
        let mut seen = vec![false; count];
        for &index in &picked {
            match seen.get_mut(index) {
                None => refuse!(
                    "there is no level number {}, only {count}: {known}; numbers are positions unless they are in I()",
                    index + 1
                ),
                Some(true) => refuse!("level `{}` is selected twice", self.levels[index]),
                Some(seen) => *seen = true,
            }
        }
        Ok(picked)
    }
}

impl Arguments<'_> {
    /// An attribute's name, and its one or more columns over these nodes, each with its own name.
    fn columns(&self, attribute: &Expr, nodes: &Range<u32>) -> Result<(String, Vec<(String, Value)>)> {
        let own = |value: &Value| value.at(nodes.clone().map(|node| node as usize));
        let (name, value) = match attribute.bare().operands("~") {
            Some([right]) => (right.label(), self.in_columns(right)?),
            None => (String::new(), constant(attribute)?),
        };
        if name.is_empty() && !value.as_is {
            if !value.is_text() || value.len() == 0 {
                refuse!(
                    "`{attribute}` is no attribute; give a column's name, or a formula such as ~log(age)"
                );
            }
            let columns = value.strings().into_iter().map(|name| self.variable(&name, true));
            let columns: Vec<_> =
                columns.map(|found| found.map(|(name, all)| (name, own(&all)))).collect::<Result<_>>()?;
            return Ok((
                columns.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join("."),
                columns,
            ));
        }
        let columns = plain(&value).by_column();
        let several = columns.len() > 1;
        let mut named = vec![];
        for (index, column) in columns.into_iter().enumerate() {
            let column = match column.len() {
                length if length == self.network.node_count() => own(&column),
                length if nodes.len().is_multiple_of(length) => column.recycled(nodes.len()),
                length => refuse!("`{attribute}` has {length} values, for {}", counted(nodes.len(), "node")),
            };
            let numbered = if several { format!("{name}.{}", index + 1) } else { name.clone() };
            named.push((value.columns.get(index).filter(|_| several).cloned().unwrap_or(numbered), column));
        }
        if named.is_empty() {
            refuse!("`{attribute}` has no values");
        }
        Ok((name, named))
    }

    /// The same, complete, and noted as something that tells nodes apart.
    fn complete(&self, attribute: &Expr, nodes: &Range<u32>) -> Result<(String, Vec<(String, Value)>)> {
        let (name, columns) = self.columns(attribute, nodes)?;
        for (name, column) in &columns {
            let missing = column.are_missing().into_iter().filter(|&is| is).count();
            if missing > 0 {
                refuse!(
                    "attribute `{name}` has no value for {}, which statnet does not allow; fill them in, as with \
                     ~ifelse(is.na(x), 0, x), or leave those nodes out, as PNet's terms and PNet(~TERM) do",
                    counted(missing, "node")
                );
            }
            self.context
                .note_partition(Factor::new(String::new(), column, nodes.start, self.network.nodes).codes);
        }
        Ok((name, columns))
    }

    /// The attribute `key` over these nodes, as categories. Several columns give the combinations that occur.
    pub fn attribute(&self, key: &str, nodes: Range<u32>) -> Result<Factor> {
        self.factor(&self.attribute_in(key)?, nodes)
    }

    pub fn factor(&self, attribute: &Expr, nodes: Range<u32>) -> Result<Factor> {
        if self.context.reads_as_pnet.get() {
            let column = self.column(attribute, "these are in no category")?;
            let Categories { levels, codes } = column.categories();
            let all = Value {
                levels: Some(levels.iter().map(|level| level.as_str().into()).collect()),
                ..Value::of_texts(&levels)
            };
            let values = all.at(nodes.clone().map(|node| codes[node as usize] as usize));
            return Ok(Factor::new(column.name.clone(), &values, nodes.start, self.network.nodes));
        }
        if attribute.name() == Some("COLLAPSE_SMALLEST") {
            return self.collapsed(attribute, nodes);
        }
        let (name, mut columns) = self.complete(attribute, &nodes)?;
        let mut values: Vec<Value> = columns.drain(..).map(|(_, column)| column).collect();
        if values.len() > 1 {
            // R binds them into one matrix, which gives them one type.
            let matrix = Value { rows: Some(nodes.len()), ..Value::joined(&values) };
            let texts: Vec<_> = matrix.by_column().iter().map(Value::strings).collect();
            let row =
                |row: usize| texts.iter().map(|column| column[row].as_str()).collect::<Vec<_>>().join(".");
            values = vec![Value::of_texts((0..nodes.len()).map(row))];
        }
        Ok(Factor::new(name, &values[0], nodes.start, self.network.nodes))
    }

    fn collapsed(&self, call: &Expr, nodes: Range<u32>) -> Result<Factor> {
        let signature = Signature::new("object, n, into");
        let inner = Arguments::new(call, &signature, self.context)?;
        let factor = inner.attribute("object", nodes.clone())?;
        let smallest =
            self.selected(&Expr::call("SMALLEST", vec![inner.expression("n")?.clone().into()]), &factor)?;
        let levels = Value::joined(&[factor.values.clone(), inner.value("into")?]);
        let codes = nodes.clone().map(|node| factor.codes[node as usize] as usize);
        let values =
            levels.at(codes.map(|code| if smallest.contains(&code) { factor.levels.len() } else { code }));
        Ok(Factor::new(factor.name, &values, nodes.start, self.network.nodes))
    }

    /// Each numeric column's name, and its value for every node; 0 outside `nodes`.
    pub fn covariates(&self, key: &str, nodes: Range<u32>) -> Result<Vec<(String, Vec<f64>)>> {
        if self.context.reads_as_pnet.get() {
            return Ok(vec![(self.argument(key)?.word().unwrap_or(key).into(), self.continuous(key)?)]);
        }
        let spread = |(name, column): (String, Value)| {
            let own = column.numbers().map_err(|error| error.within(format!("attribute `{name}`")))?;
            if own.iter().any(|value| value.is_infinite()) {
                refuse!("attribute `{name}` is infinite for some nodes");
            }
            let mut values = [&vec![0.0; nodes.start as usize], own].concat();
            values.resize(self.network.node_count(), 0.0);
            Ok((name, values))
        };
        self.complete(&self.attribute_in(key)?, &nodes)?.1.into_iter().map(spread).collect()
    }

    /// The same for a term that takes one column.
    pub fn quantity(&self, key: &str, nodes: Range<u32>) -> Result<(String, Vec<f64>)> {
        match <[_; 1]>::try_from(self.covariates(key, nodes)?) {
            Ok([only]) => Ok(only),
            Err(several) => refuse!("it takes one attribute, not {}", several.len()),
        }
    }

    /// The value of an expression that selects levels, which may be a formula or a function of them.
    pub fn selection(&self, selection: &Expr, factor: &Factor) -> Result<Value> {
        let (parameter, body) = match (selection.operands("~"), selection.operands("function")) {
            (Some([body]), _) => (Some("."), body),
            (_, Some([parameter, body])) => (parameter.name(), body),
            _ => (None, selection),
        };
        evaluate(body, &|name| match name {
            LEVEL_SIZES => Ok(Value::of_numbers(factor.sizes())),
            _ if parameter.is_some_and(|parameter| name == parameter || name == ".levels") => {
                Ok(factor.values.clone())
            }
            _ => no_variables(name),
        })
        .or_else(|error| constant(selection).map_err(|_| error))
    }

    pub fn selected(&self, selection: &Expr, factor: &Factor) -> Result<Vec<usize>> {
        factor.picked(&self.selection(selection, factor)?)
    }

    /// The indices that `key` selects. If the call lacks it, the older `keep` or `base` may speak instead.
    pub fn kept(&self, key: &str, factor: &Factor) -> Result<Vec<usize>> {
        let kept = if self.gave(key) {
            self.selected(self.expression(key)?, factor)
        } else if self.gave("keep") && self.has("keep") {
            factor.picked(&Value::of_numbers(self.numbers("keep")?))
        } else if self.gave("base") && self.has("base") {
            return self.all_but_base(&factor.levels);
        } else {
            self.expression(key)
                .map_or(Ok((0..factor.levels.len()).collect()), |default| self.selected(default, factor))
        };
        kept.map_err(|error| error.within(format!("`{key}`")))
    }

    /// `base` gives positions, where 0 leaves out no level; or a level's name, or `none`.
    pub fn all_but_base(&self, levels: &[String]) -> Result<Vec<usize>> {
        let base = match self.expression("base")? {
            Expr::Name(name) | Expr::Text(name) => match levels.iter().position(|level| level == name) {
                Some(base) => return Ok((0..levels.len()).filter(|&index| index != base).collect()),
                None if name.eq_ignore_ascii_case("none") => vec![],
                None => refuse!(
                    "`base` must be a position, a category's name or none, not `{name}`; there are {}",
                    listed(levels)
                ),
            },
            _ => self.numbers("base")?,
        };
        let names_another = |&&position: &&f64| {
            levels
                .iter()
                .zip(1..)
                .any(|(level, own)| *level == position.to_string() && f64::from(own) != position)
        };
        if let Some(number) = base.iter().find(names_another) {
            self.context.warn(format!(
                "base={number} is a position, as in statnet; base='{number}' is the level of that name"
            ));
        }
        if base.iter().all(|&position| position == 0.0) {
            return Ok((0..levels.len()).collect());
        }
        let kept = Value::of_numbers(base.into_iter().map(|position| -position)).picked(levels.len())?;
        if kept.iter().any(|&index| index >= levels.len()) {
            refuse!("`base` goes past the last of {}", counted(levels.len(), "level"));
        }
        Ok(kept)
    }

    /// The attribute `key` over these nodes, with the levels that the argument `levels` selects.
    pub fn levelled(&self, key: &str, levels: &str, nodes: Range<u32>) -> Result<Factor> {
        let factor = self.attribute(key, nodes)?;
        Ok(factor.keeping(&self.kept(levels, &factor)?))
    }
}
