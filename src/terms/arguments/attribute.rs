//! Node attributes as statnet's terms read them, and the arguments that select among their levels.

use super::call::{Arguments, constant};
use super::column::no_attribute;
use crate::error::{Error, Result, refuse};
use crate::graph::{Categories, MISSING};
use crate::terms::context::check_width;
use crate::terms::language::{Expr, LEVEL_SIZES, Signature, Type, Value, evaluate, no_variables};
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
    /// Levels that belong to no node, such as the types of a triad. The codes are their own indices.
    pub fn of_levels(values: Value) -> Self {
        let codes = (0..values.len() as u32).collect();
        Self { name: String::new(), levels: values.strings(), codes, values }
    }

    /// `stem.attribute.level` for each level, if so many statistics are allowed.
    pub fn names(&self, stem: &str) -> Result<Vec<String>> {
        check_width(self.levels.len())?;
        Ok(self.levels.iter().map(|level| format!("{stem}.{}.{level}", self.name)).collect())
    }

    /// The nodes whose levels were not selected become one more level, as some of statnet's terms have it.
    pub fn with_rest_pooled(mut self) -> Self {
        self.codes.iter_mut().for_each(|code| *code = (*code).min(self.levels.len() as u32));
        self
    }

    /// With only the levels at these indices, in this order.
    pub fn keeping(&self, kept: &[usize]) -> Self {
        let mut new_codes = vec![MISSING; self.levels.len()];
        kept.iter().zip(0..).for_each(|(&old, new)| new_codes[old] = new);
        let codes = self.codes.iter().map(|&code| *new_codes.get(code as usize).unwrap_or(&MISSING));
        let kept = Self::of_levels(self.values.at(kept.iter().copied()));
        Self { name: self.name.clone(), codes: codes.collect(), ..kept }
    }

    fn sizes(&self) -> Vec<f64> {
        let mut sizes = vec![0.0; self.levels.len()];
        self.codes.iter().filter(|&&code| code != MISSING).for_each(|&code| sizes[code as usize] += 1.0);
        sizes
    }

    /// With the levels that a value selects: by position, or by name if it is text or in `I()`.
    pub fn picked(&self, selection: &Value) -> Result<Self> {
        let (count, known) = (self.levels.len(), listed(&self.levels));
        let by_name = |(index, name): (Option<usize>, String)| {
            index.ok_or_else(|| Error::Input(format!("there is no level `{name}`, only {known}")))
        };
        let names = || selection.indices_in(&self.values).into_iter().zip(selection.strings());
        let picked = match selection.kind {
            Type::Null => return Ok(self.clone()),
            Type::Logical | Type::Number if !selection.as_is => selection.picked(count)?,
            _ => names().map(by_name).collect::<Result<_>>()?,
        };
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
        Ok(self.keeping(&picked))
    }
}

impl Arguments<'_> {
    /// The categories of a value for each of the side's nodes.
    pub fn categories(&self, name: &str, values: &Value) -> Factor {
        let (levels, own) = values.categories();
        let mut codes = [vec![MISSING; self.nodes().start as usize], own].concat();
        codes.resize(self.network.node_count(), MISSING);
        Factor { name: name.into(), codes, ..Factor::of_levels(levels) }
    }

    /// An attribute's name, and its one or more columns as they were given, each with its own name.
    fn given_columns(&self, attribute: &Expr) -> Result<(String, Vec<(String, Value)>)> {
        let (name, value) = match attribute.bare().operands("~") {
            Some([right]) => (right.label(), self.in_columns(right)?),
            None => (String::new(), constant(attribute)?),
        };
        if name.is_empty() && !value.as_is {
            if !value.is_text() || value.len() == 0 {
                return Err(no_attribute(attribute));
            }
            let found = value.strings().into_iter().map(|name| self.variable(&name, true));
            let (names, columns): (Vec<_>, Vec<_>) = found.collect::<Result<_>>()?;
            return Ok((names.join("."), names.into_iter().zip(columns).collect()));
        }
        let columns = value.plain().by_column();
        let own_name = |index: usize| match value.columns.get(index) {
            _ if columns.len() == 1 => name.clone(),
            own => own.cloned().unwrap_or(format!("{name}.{}", index + 1)),
        };
        let names: Vec<String> = (0..columns.len()).map(own_name).collect();
        Ok((name, names.into_iter().zip(columns).collect()))
    }

    /// The same over the side's nodes, complete, and noted as something that tells nodes apart.
    fn columns(&self, attribute: &Expr) -> Result<(String, Vec<(String, Value)>)> {
        let (name, mut columns) = self.given_columns(attribute)?;
        let nodes = self.nodes().map(|node| node as usize);
        if columns.is_empty() {
            refuse!("`{attribute}` has no values");
        }
        for (name, column) in &mut columns {
            *column = match column.len() {
                length if length == self.network.node_count() => column.at(nodes.clone()),
                length if nodes.len().is_multiple_of(length) => column.recycled(nodes.len()),
                length => refuse!("`{attribute}` has {length} values, for {}", counted(nodes.len(), "node")),
            };
            let missing = column.cells.iter().filter(|cell| cell.is_nan()).count();
            if missing > 0 {
                refuse!(
                    "attribute `{name}` has no value for {}, which statnet does not allow; fill them in, as with \
                     ~ifelse(is.na(x), 0, x), or leave those nodes out, as PNet's terms and PNet(~TERM) do",
                    counted(missing, "node")
                );
            }
            self.context.note_partition(self.categories(name, column).codes);
        }
        Ok((name, columns))
    }

    /// The attribute `key` as categories. Several columns give the combinations that occur.
    pub fn attribute(&self, key: &str) -> Result<Factor> {
        self.factor(&self.attribute_in(key)?)
    }

    pub fn factor(&self, attribute: &Expr) -> Result<Factor> {
        let own = |codes: Vec<u32>| self.nodes().map(move |node| codes[node as usize] as usize);
        if self.context.reads_as_pnet {
            let column = self.column(attribute, "these are in no category")?;
            let Categories { levels, codes } = column.categories();
            return Ok(self.categories(&column.name, &Value::factor(&levels, own(codes))));
        }
        if attribute.name() == Some("COLLAPSE_SMALLEST") {
            let signature = Signature::new("object, n, into");
            let inner = Arguments::new(attribute, &signature, self.context)?.over(self.side);
            let factor = inner.attribute("object")?;
            let smallest = Expr::call("SMALLEST", vec![inner.expression("n")?.clone().into()]);
            let (smallest, into) = (self.selected(&smallest, &factor)?.codes, factor.levels.len() as u32);
            let codes =
                smallest.iter().zip(factor.codes).map(|(&at, own)| if at == MISSING { own } else { into });
            let levels = Value::joined(&[factor.values, inner.value("into")?]);
            return Ok(self.categories(&factor.name, &levels.at(own(codes.collect()))));
        }
        let (name, columns) = self.columns(attribute)?;
        let columns: Vec<Value> = columns.into_iter().map(|(_, column)| column).collect();
        if let [only] = &columns[..] {
            return Ok(self.categories(&name, only));
        }
        // R binds them into one matrix, which gives them one type.
        let (cells, rows) = (Value::joined(&columns).strings(), self.nodes().len());
        let row = |row: usize| cells[row..].iter().step_by(rows).cloned().collect::<Vec<_>>().join(".");
        Ok(self.categories(&name, &Value::of_texts((0..rows).map(row))))
    }

    /// Each numeric column's name, and its value for every node; 0 outside the side.
    pub fn covariates(&self, key: &str) -> Result<Vec<(String, Vec<f64>)>> {
        if self.context.reads_as_pnet {
            return Ok(vec![(self.argument(key)?.word().unwrap_or(key).into(), self.continuous(key)?)]);
        }
        let spread = |(name, column): (String, Value)| {
            let own = column.numbers().map_err(|error| error.within(format!("attribute `{name}`")))?;
            if own.iter().any(|value| value.is_infinite()) {
                refuse!("attribute `{name}` is infinite for some nodes");
            }
            let mut values = [&vec![0.0; self.nodes().start as usize], own].concat();
            values.resize(self.network.node_count(), 0.0);
            Ok((name, values))
        };
        self.columns(&self.attribute_in(key)?)?.1.into_iter().map(spread).collect()
    }

    /// The same for a term whose `attr` is one column.
    pub fn quantity(&self) -> Result<(String, Vec<f64>)> {
        match <[_; 1]>::try_from(self.covariates("attr")?) {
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
            _ if parameter.is_some_and(|own| name == own || name == ".levels") => Ok(factor.values.clone()),
            _ => no_variables(name),
        })
        .or_else(|error| constant(selection).map_err(|_| error))
    }

    /// With the levels that an expression selects.
    pub fn selected(&self, selection: &Expr, factor: &Factor) -> Result<Factor> {
        factor.picked(&self.selection(selection, factor)?)
    }

    /// With the levels that `key` selects. If the call lacks it, the older `keep` or `base` may speak instead.
    pub fn kept(&self, key: &str, factor: &Factor) -> Result<Factor> {
        let kept = match ["keep", "base"].map(|old| !self.gave(key) && self.gave(old) && self.has(old)) {
            [true, _] => factor.picked(&Value::of_numbers(self.numbers("keep")?)),
            [_, true] => return Ok(factor.keeping(&self.all_but_base(&factor.levels)?)),
            _ => self.expression(key).map_or_else(|_| Ok(factor.clone()), |own| self.selected(own, factor)),
        };
        kept.map_err(|error| error.within(format!("`{key}`")))
    }

    /// `base` gives positions, where 0 leaves out no level; or a level's name, or `none`.
    fn all_but_base(&self, levels: &[String]) -> Result<Vec<usize>> {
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
            (1..).zip(levels).any(|(own, level)| *level == position.to_string() && f64::from(own) != position)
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

    /// The attribute `key`, with the levels that are kept.
    pub fn levelled(&self, key: &str) -> Result<Factor> {
        self.kept("levels", &self.attribute(key)?)
    }

    /// The same with those that the argument `levels` selects, where `base` is about something else.
    pub fn levelled_by(&self, key: &str, levels: &str) -> Result<Factor> {
        self.selected(self.expression(levels)?, &self.attribute(key)?)
    }
}
