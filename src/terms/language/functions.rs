//! R's functions that models use, each with its parameters. A parameter that is not listed is refused.

use super::syntax::{Argument, Expr, matched};
use super::text::short_text;
use super::value::{Data, Value};
use crate::error::{Result, refuse};
use crate::graph::MISSING;

/// The longest vector that an expression may make out of shorter ones: a value for each of very many nodes.
const MOST_ELEMENTS: usize = if cfg!(fuzzing) { 1 << 12 } else { 1 << 25 };

pub(super) fn call(function: &str, arguments: &[Argument], values: Vec<Value>) -> Result<Value> {
    let given: Vec<_> = arguments.iter().map(|(key, _)| key.clone()).zip(values).collect();
    let result = match FUNCTIONS.iter().find(|(names, ..)| names.split(' ').any(|name| name == function)) {
        None => refuse!("R's function `{function}` is not available; compute its values as a column instead"),
        Some((_, parameters, body)) => {
            Call::new(function, parameters, arguments, &given).and_then(|call| body(&call))
        }
    };
    result.map_err(|error| error.within(format!("{function}()")))
}

struct Call<'a> {
    function: &'a str,
    named: Vec<(&'a str, &'a Value)>,
    /// What `...` takes, each with its key or else the variable's name.
    rest: Vec<(Option<&'a str>, &'a Value)>,
}

impl<'a> Call<'a> {
    fn new(
        function: &'a str,
        parameters: &'a str,
        arguments: &'a [Argument],
        given: &'a [(Option<String>, Value)],
    ) -> Result<Self> {
        let keys: Vec<&str> = parameters.split(' ').collect();
        let mut call = Self { function, named: vec![], rest: vec![] };
        if keys[0] != "..." {
            let found = keys.iter().zip(matched(given, &keys)?);
            call.named = found.filter_map(|(&key, value)| Some((key, value?))).collect();
            return Ok(call);
        }
        for ((key, value), (_, written)) in given.iter().zip(arguments) {
            match key.as_deref() {
                Some(key) if keys.contains(&key) => call.named.push((key, value)),
                Some(key) if keys.len() > 1 => refuse!("its argument `{key}` is not available"),
                key => call
                    .rest
                    .push((key.or(written.name().filter(|_| matches!(written, Expr::Name(_)))), value)),
            }
        }
        room(call.rest.len() as f64 * call.longest() as f64 * f64::from(function != "c"))?;
        room(call.rest.iter().map(|(_, value)| value.len() as f64).sum())?;
        Ok(call)
    }

    fn optional(&self, key: &str) -> Option<&'a Value> {
        self.named
            .iter()
            .find(|(known, value)| *known == key && value.data != Data::Null)
            .map(|found| found.1)
    }

    fn get(&self, key: &str) -> Result<&'a Value> {
        let Some(value) = self.optional(key) else { refuse!("its argument `{key}` is missing") };
        Ok(value)
    }

    fn number(&self, key: &str, default: f64) -> Result<f64> {
        self.optional(key).map_or(Ok(default), Value::number)
    }

    fn flag(&self, key: &str, default: bool) -> Result<bool> {
        Ok(self.number(key, default.into())? != 0.0)
    }

    fn longest(&self) -> usize {
        self.rest.iter().map(|(_, value)| value.len()).max().unwrap_or(0)
    }

    /// What `...` takes, all brought to the length of the longest.
    fn parallel(&self) -> Vec<Value> {
        self.rest.iter().map(|(_, value)| value.recycled(self.longest())).collect()
    }

    fn joined(&self) -> Value {
        Value::joined(&self.rest.iter().map(|&(_, value)| value.clone()).collect::<Vec<_>>())
    }

    fn each(&self, map: impl Fn(f64) -> f64) -> Result<Value> {
        let x = self.get("x")?;
        Ok(Value { rows: x.rows, ..Value::of_numbers(x.numbers()?.iter().map(|&x| map(x))) })
    }

    fn each_text(&self, map: impl Fn(&str) -> String) -> Result<Value> {
        Ok(Data::Text(self.get("x")?.texts().into_iter().map(|text| Some(map(&text?).into())).collect())
            .into())
    }

    /// The numbers to summarise, in order; one NaN if any is missing and those are not to be removed.
    fn sample(&self) -> Result<Vec<f64>> {
        let mut sample = self.optional("x").cloned().unwrap_or_else(|| self.joined()).numbers()?.to_vec();
        if self.flag("na.rm", false)? {
            sample.retain(|x| !x.is_nan());
        }
        sample.sort_by(f64::total_cmp);
        Ok(if sample.is_empty() || sample.iter().any(|x| x.is_nan()) { vec![f64::NAN] } else { sample })
    }

    fn summary(&self, of: impl Fn(&[f64]) -> f64) -> Result<Value> {
        Ok(Value::of_numbers([of(&self.sample()?)]))
    }
}

type Body = fn(&Call) -> Result<Value>;

/// Names, parameters and body.
const FUNCTIONS: &[(&str, &str, Body)] = &[
    ("c", "...", |call| Ok(call.joined())),
    ("I", "x", |call| Ok(Value { as_is: true, ..call.get("x")?.clone() })),
    ("abs", "x", |call| call.each(f64::abs)),
    ("sqrt", "x", |call| call.each(f64::sqrt)),
    ("exp", "x", |call| call.each(f64::exp)),
    ("log2", "x", |call| call.each(f64::log2)),
    ("log10", "x", |call| call.each(f64::log10)),
    ("log1p", "x", |call| call.each(f64::ln_1p)),
    ("floor", "x", |call| call.each(f64::floor)),
    ("ceiling", "x", |call| call.each(f64::ceil)),
    ("trunc", "x", |call| call.each(f64::trunc)),
    ("sign", "x", |call| call.each(|x| if x == 0.0 { 0.0 } else { x.signum() })),
    ("log", "x base", |call| {
        let base = call.number("base", std::f64::consts::E)?;
        call.each(|x| {
            if base == 10.0 {
                x.log10()
            } else if base == 2.0 {
                x.log2()
            } else {
                x.log(base)
            }
        })
    }),
    ("round", "x digits", |call| {
        let digits = call.number("digits", 0.0)?.clamp(-300.0, 300.0) as i32;
        call.each(|x| rounded(x, digits))
    }),
    ("sum", "... na.rm", |call| call.summary(|x| x.iter().sum())),
    ("min", "... na.rm", |call| call.summary(|x| x[0])),
    ("max", "... na.rm", |call| call.summary(|x| x[x.len() - 1])),
    ("mean", "x na.rm", |call| call.summary(mean)),
    ("median", "x na.rm", |call| call.summary(|x| quantile(x, 0.5))),
    ("var", "x na.rm", |call| call.summary(variance)),
    ("sd", "x na.rm", |call| call.summary(|x| variance(x).sqrt())),
    ("quantile", "x probs na.rm", |call| {
        let sample = call.sample()?;
        let shares = call.optional("probs").map_or(Ok(&[0.0, 0.25, 0.5, 0.75, 1.0][..]), Value::numbers)?;
        if shares.iter().any(|share| !(0.0..=1.0).contains(share)) {
            refuse!("`probs` must be from 0 to 1");
        }
        Ok(Value::of_numbers(shares.iter().map(|&share| quantile(&sample, share))))
    }),
    ("scale", "x center scale", |call| {
        let sample = call.sample()?;
        if ["center", "scale"].iter().filter_map(|key| call.optional(key)).any(|value| !value.is_logical())
            || call.get("x")?.rows.is_some()
        {
            refuse!("it takes one vector, and TRUE or FALSE for `center` and `scale`");
        }
        let centre = if call.flag("center", true)? { mean(&sample) } else { 0.0 };
        let spread = if call.flag("scale", true)? { mean_square(&sample, centre).sqrt() } else { 1.0 };
        call.each(|x| (x - centre) / spread)
    }),
    ("rank", "x", |call| {
        let sample = call.sample()?;
        let below = |x: f64| sample.partition_point(|&y| y < x) + sample.partition_point(|&y| y <= x);
        call.each(|x| if sample[0].is_nan() { f64::NAN } else { (below(x) + 1) as f64 / 2.0 })
    }),
    ("pmin pmax", "...", |call| {
        let sign = if call.function == "pmin" { -1.0 } else { 1.0 };
        let mut best = vec![-sign * f64::INFINITY; call.longest()];
        for value in call.parallel() {
            for (best, &x) in best.iter_mut().zip(value.numbers()?) {
                *best = if x.is_nan() || sign * x > sign * *best { x } else { *best };
            }
        }
        Ok(Value::of_numbers(best))
    }),
    ("length", "x", |call| Ok(Value::of_numbers([call.get("x")?.len() as f64]))),
    ("is.na", "x", |call| {
        Ok(Data::Logical(call.get("x")?.are_missing().into_iter().map(f64::from).collect()).into())
    }),
    ("which", "x", |call| {
        let truths = (1..).zip(call.get("x")?.numbers()?);
        Ok(Value::of_numbers(
            truths.filter(|(_, truth)| truth.abs() > 0.0).map(|(index, _)| f64::from(index)),
        ))
    }),
    ("match", "x table", |call| {
        let indices = call.get("x")?.indices_in(call.get("table")?);
        Ok(Value::of_numbers(
            indices.into_iter().map(|index| index.map_or(f64::NAN, |index| index as f64 + 1.0)),
        ))
    }),
    ("rev", "x", |call| call.get("x").map(|x| x.at((0..x.len()).rev()))),
    ("ifelse", "test yes no", |call| {
        let test = call.get("test")?.numbers()?;
        let (yes, no) = (plain(call.get("yes")?), plain(call.get("no")?));
        let either = Value::joined(&[yes.recycled(test.len()), no.recycled(test.len())]);
        let index = |(index, &truth): (usize, &f64)| match truth {
            _ if truth.is_nan() => usize::MAX,
            0.0 => test.len() + index,
            _ => index,
        };
        Ok(either.at(test.iter().enumerate().map(index)))
    }),
    ("as.numeric as.double as.integer", "x", |call| {
        let x = plain(call.get("x")?);
        let read = |text: &String| text.trim().parse().unwrap_or(f64::NAN);
        let numbers = x.numbers().map_or_else(|_| x.strings().iter().map(read).collect(), <[f64]>::to_vec);
        Ok(Value::of_numbers(
            numbers.into_iter().map(|x| if call.function == "as.integer" { x.trunc() } else { x }),
        ))
    }),
    ("as.logical", "x", |call| {
        let truth = |&x: &f64| if x.is_nan() { x } else { f64::from(x != 0.0) };
        Ok(Data::Logical(call.get("x")?.numbers()?.iter().map(truth).collect()).into())
    }),
    ("as.character", "x", |call| call.each_text(str::to_owned)),
    ("tolower", "x", |call| call.each_text(str::to_lowercase)),
    ("toupper", "x", |call| call.each_text(str::to_uppercase)),
    ("substr", "x start stop", |call| {
        let (start, stop) = (call.get("start")?.number()? as usize, call.get("stop")?.number()? as usize);
        call.each_text(|text| text.chars().take(stop).skip(start.saturating_sub(1)).collect())
    }),
    ("paste paste0", "... sep", |call| {
        let default = if call.function == "paste" { " " } else { "" };
        let separator = call.optional("sep").map_or(default.into(), |separator| separator.strings().concat());
        let columns: Vec<_> = call.parallel().iter().map(Value::strings).collect();
        let row = |row: usize| {
            columns.iter().map(|column| column[row].as_str()).collect::<Vec<_>>().join(&separator)
        };
        Ok(Value::of_texts((0..call.longest()).map(row)))
    }),
    ("factor as.factor", "x levels labels", |call| {
        let x = call.get("x")?;
        let levels = call.optional("levels").cloned().unwrap_or_else(|| x.categories().0);
        factor(x.indices_in(&levels), levels.len(), call.optional("labels").unwrap_or(&levels))
    }),
    ("cut", "x breaks labels include.lowest right", cut),
    ("seq", "from to by length.out", |call| {
        let (from, to) = (call.get("from")?.number()?, call.get("to")?.number()?);
        let step = match call.optional("length.out") {
            Some(length) => (to - from) / (length.number()?.ceil() - 1.0),
            None => call.number("by", if to < from { -1.0 } else { 1.0 })?,
        };
        sequence(from, to, step)
    }),
    ("rep", "x times length.out each", |call| {
        let (x, each) = (call.get("x")?, call.number("each", 1.0)? as usize);
        let x = x.at((0..room(x.len() as f64 * each as f64)?).map(|index| index / each));
        let times = call.optional("times").map_or(Ok(&[1.0][..]), Value::numbers)?;
        if times.len() == 1 || call.optional("length.out").is_some() {
            return Ok(x.recycled(room(call.number("length.out", x.len() as f64 * times[0].trunc())?)?));
        }
        if times.len() != x.len() || times.iter().any(|&times| room(times).is_err()) {
            refuse!("`times` must be one count, or one for each element");
        }
        room(times.iter().sum())?;
        Ok(x.at(times
            .iter()
            .enumerate()
            .flat_map(|(index, &times)| std::iter::repeat_n(index, times as usize))))
    }),
    ("cbind rbind", "...", |call| {
        if call.rest.iter().any(|(_, value)| value.rows.is_some()) {
            refuse!("it can bind vectors only");
        }
        let columns = call.rest.iter().map(|(name, _)| name.map(String::from)).collect::<Option<_>>();
        let cells = Value::joined(&call.parallel().iter().map(plain).collect::<Vec<_>>());
        let matrix = Value { rows: Some(call.longest()), columns: columns.unwrap_or_default(), ..cells };
        Ok(if call.function == "cbind" { matrix } else { transposed(&matrix) })
    }),
    ("t", "x", |call| call.get("x").map(transposed)),
    ("matrix", "data nrow ncol byrow", |call| {
        let data = call.get("data")?;
        let rows = call.number("nrow", (data.len() as f64 / call.number("ncol", 1.0)?).ceil())?.trunc();
        let columns = call.number("ncol", (data.len() as f64 / rows).ceil())?.trunc();
        let (cells, by_row) = (data.recycled(room(rows * columns)?), call.flag("byrow", false)?);
        let matrix = Value { rows: Some(room(if by_row { columns } else { rows })?), ..cells };
        Ok(if by_row { transposed(&matrix) } else { matrix })
    }),
    ("diag", "x nrow", |call| {
        let x = call.get("x")?;
        let (x, size) = match call.optional("nrow") {
            Some(rows) => (x.clone(), rows.number()?),
            None => (Value::of_numbers([1.0]), x.number()?),
        };
        let (size, on) = (room(size)?, x.number()?);
        let cells = (0..room((size * size) as f64)?)
            .map(|cell| if cell % (size + 1) == 0 { on } else { 0.0 })
            .collect();
        let data = if x.is_logical() { Data::Logical(cells) } else { Data::Number(cells) };
        Ok(Value { rows: Some(size), ..data.into() })
    }),
    ("poly", "... degree raw", |call| {
        let degree =
            call.number("degree", call.rest.get(1).map_or(Ok(1.0), |(_, degree)| degree.number())?)?;
        let Some((_, x)) =
            call.rest.first().filter(|_| call.rest.len() <= 2 && call.flag("raw", false).unwrap_or(false))
        else {
            refuse!("only the powers of one vector are available, with raw=TRUE");
        };
        let (x, degree) = (x.numbers()?, room(degree)?);
        room((x.len().max(1) * degree) as f64)?;
        let powers = (1..=degree as i32).flat_map(|power| x.iter().map(move |x| x.powi(power)));
        Ok(Value { rows: Some(x.len()), ..Value::of_numbers(powers) })
    }),
];

/// A length, if a vector may have it.
fn room(length: f64) -> Result<usize> {
    if !(0.0..=MOST_ELEMENTS as f64).contains(&length) {
        refuse!("a vector cannot have {length} elements; the limit is {MOST_ELEMENTS}");
    }
    Ok(length as usize)
}

pub(super) fn sequence(from: f64, to: f64, step: f64) -> Result<Value> {
    // As in R, an end that is missed by a rounding error is reached.
    let steps = if from == to { 0.0 } else { ((to - from) / step + 1e-10).floor() };
    Ok(Value::of_numbers((0..=room(steps)?).map(|index| from + index as f64 * step)))
}

/// A factor as the numbers of its levels, as R takes it where it expects a vector.
pub(crate) fn plain(value: &Value) -> Value {
    let Some(levels) = &value.levels else { return value.clone() };
    let indices = value.indices_in(&Value::of_texts(levels));
    Value::of_numbers(indices.into_iter().map(|index| index.map_or(f64::NAN, |index| index as f64 + 1.0)))
}

fn factor(indices: Vec<Option<usize>>, levels: usize, labels: &Value) -> Result<Value> {
    if labels.len() != levels || labels.categories().0.len() != levels {
        refuse!("it needs {levels} different labels");
    }
    let labels = Value::of_texts(labels.strings());
    let texts = labels.at(indices.into_iter().map(|index| index.unwrap_or(MISSING as usize)));
    Ok(Value { levels: Some(labels.texts().into_iter().flatten().collect()), ..texts })
}

fn cut(call: &Call) -> Result<Value> {
    let mut breaks = call.get("breaks")?.numbers()?.to_vec();
    breaks.sort_by(f64::total_cmp);
    if breaks.len() < 2 || !breaks.is_sorted_by(|a, b| a < b) {
        refuse!("`breaks` must list two or more different ends of intervals");
    }
    let (right, closed, last) =
        (call.flag("right", true)?, call.flag("include.lowest", false)?, breaks.len() - 1);
    let interval = |&x: &f64| {
        let passed = breaks.partition_point(|&end| end < x || (!right && end == x));
        let passed =
            if closed && (x == breaks[0] || x == breaks[last]) { passed.clamp(1, last) } else { passed };
        passed.checked_sub(1).filter(|&index| index < last)
    };
    // The ends are shown to three digits, or as many as tell them apart.
    let shown = |digits| breaks.iter().map(|&end| short_text(end, digits)).collect::<Vec<_>>();
    let ends = (3..=12)
        .map(shown)
        .find(|ends| ends.windows(2).all(|pair| pair[0] != pair[1]))
        .unwrap_or_else(|| shown(17));
    let label = |index: usize| {
        let open = if !right || (closed && index == 0) { '[' } else { '(' };
        let close = if right || (closed && index + 1 == last) { ']' } else { ')' };
        format!("{open}{},{}{close}", ends[index], ends[index + 1])
    };
    let (own, labels) = (Value::of_texts((0..last).map(label)), call.optional("labels"));
    let intervals = call.get("x")?.numbers()?.iter().map(interval).collect();
    let cut = factor(intervals, last, labels.filter(|labels| !labels.is_logical()).unwrap_or(&own))?;
    Ok(if labels.is_some_and(Value::is_logical) { plain(&cut) } else { cut })
}

fn transposed(matrix: &Value) -> Value {
    let rows = matrix.rows.unwrap_or(matrix.len()).max(1);
    let columns = matrix.len() / rows;
    Value {
        rows: Some(columns),
        ..matrix.at((0..rows * columns).map(|cell| cell % columns * rows + cell / columns))
    }
}

/// To the nearest decimal that a double can hold, and to the even one of two.
fn rounded(x: f64, digits: i32) -> f64 {
    let scale = 10f64.powi(digits);
    let (low, high) = ((x * scale).floor(), (x * scale).ceil());
    let (below, above) = (x - low / scale, high / scale - x);
    (if below < above || (below == above && low % 2.0 == 0.0) { low } else { high }) / scale
}

fn mean(sample: &[f64]) -> f64 {
    let rough = sample.iter().sum::<f64>() / sample.len() as f64;
    rough + sample.iter().map(|x| x - rough).sum::<f64>() / sample.len() as f64
}

fn mean_square(sample: &[f64], centre: f64) -> f64 {
    sample.iter().map(|x| (x - centre).powi(2)).sum::<f64>() / (sample.len() - 1) as f64
}

fn variance(sample: &[f64]) -> f64 {
    mean_square(sample, mean(sample))
}

fn quantile(sorted: &[f64], share: f64) -> f64 {
    let rank = share * (sorted.len() - 1) as f64;
    let (low, high) = (sorted[rank.floor() as usize], sorted[rank.ceil() as usize]);
    if low == high { low } else { (1.0 - rank.fract()) * low + rank.fract() * high }
}
