//! R's functions that models use, each with its parameters in R's order. One that is not implemented is refused.

use super::call::{Call, room};
use super::numeric::{mean, mean_square, quantile, rounded, sum_over, trimmed_mean, variance};
use super::syntax::Argument;
use super::text::short_text;
use super::value::{Type, Value};
use crate::error::{Result, refuse};

pub(super) fn call(function: &str, arguments: &[Argument], values: Vec<Value>) -> Result<Value> {
    let found = FUNCTIONS.iter().find(|(names, ..)| names.split(' ').any(|name| name == function));
    let Some((_, parameters, body)) = found else {
        refuse!("R's function `{function}` is not available; compute its values as a column instead");
    };
    let given: Vec<_> = arguments.iter().zip(values).collect();
    let result = Call::new(function, parameters, &given).and_then(|call| body(&call));
    result.map_err(|error| error.within(format!("{function}()")))
}

type Body = fn(&Call) -> Result<Value>;

/// Names, parameters and body. A parameter after `!` is R's, and is not implemented.
const FUNCTIONS: &[(&str, &str, Body)] = &[
    ("c", "... !recursive !use.names", |call| {
        if call.rest.iter().any(|(_, value)| value.kind == Type::Factor) {
            refuse!("it cannot join a factor; use as.character() or as.integer() on it first");
        }
        Ok(call.joined())
    }),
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
    ("log", "x base", |call| match call.number("base", std::f64::consts::E)? {
        10.0 => call.each(f64::log10),
        2.0 => call.each(f64::log2),
        base => call.each(|x| x.log(base)),
    }),
    ("round", "x digits", |call| {
        let digits = (call.number("digits", 0.0)? + 0.5).floor().clamp(-300.0, 300.0) as i32;
        call.each(|x| rounded(x, digits))
    }),
    ("sum", "... na.rm", |call| call.summary(|x| sum_over(x.iter().copied(), 1.0))),
    ("min", "... na.rm", |call| call.summary(|x| *x.first().unwrap_or(&f64::INFINITY))),
    ("max", "... na.rm", |call| call.summary(|x| *x.last().unwrap_or(&f64::NEG_INFINITY))),
    ("mean", "x trim na.rm", |call| {
        if call.optional("trim").is_some_and(Value::is_logical) {
            refuse!("its second argument is `trim`; write na.rm=TRUE by name");
        }
        let share = call.number("trim", 0.0)?;
        call.summary(|x| trimmed_mean(x, share))
    }),
    ("median", "x na.rm", |call| call.summary(|x| trimmed_mean(x, 0.5))),
    ("var", "x !y na.rm !use", |call| call.need_one_column().and(call.summary(variance))),
    ("sd", "x na.rm", |call| call.summary(|x| variance(x).sqrt())),
    ("quantile", "x probs na.rm names !type", |call| {
        let (sample, has_missing) = call.sample()?;
        if sample.is_empty() || (has_missing && !call.flag("na.rm", false)?) {
            refuse!("values are missing; add na.rm=TRUE");
        }
        let shares = call.optional("probs").map_or(Ok(&[0.0, 0.25, 0.5, 0.75, 1.0][..]), Value::numbers)?;
        if shares.iter().any(|share| !(0.0..=1.0).contains(share)) {
            refuse!("`probs` must be from 0 to 1");
        }
        Ok(Value::of_numbers(shares.iter().map(|&share| quantile(&sample, share))))
    }),
    ("scale", "x center scale", |call| {
        call.need_one_column()?;
        let sample = call.sample()?.0;
        let chosen = |key, own: f64, none: f64| match call.optional(key) {
            Some(value) if !value.is_logical() => value.number(),
            _ => Ok(if call.flag(key, true)? { own } else { none }),
        };
        let centre = chosen("center", mean(&sample), 0.0)?;
        let spread = chosen("scale", mean_square(&sample, centre).sqrt(), 1.0)?;
        call.each(|x| (x - centre) / spread)
    }),
    ("rank", "x !na.last !ties.method", |call| {
        let sample = call.sample()?.0;
        // Missing values come last, in their own order.
        let mut last = sample.len() as f64;
        Ok(Value::of_numbers(call.get("x")?.numbers()?.iter().map(|&x| {
            last += f64::from(x.is_nan());
            let below = sample.partition_point(|&y| y < x) + sample.partition_point(|&y| y <= x);
            if x.is_nan() { last } else { (below + 1) as f64 / 2.0 }
        })))
    }),
    ("pmin pmax", "... na.rm", |call| {
        let better = if call.function == "pmin" { f64::min } else { f64::max };
        let (skips_missing, columns) = (call.flag("na.rm", false)?, call.parallel());
        let Some(first) = columns.first() else { refuse!("it has no arguments") };
        let mut best = first.numbers()?.to_vec();
        for column in &columns {
            for (best, &x) in best.iter_mut().zip(column.numbers()?) {
                *best =
                    if skips_missing || !(x.is_nan() || best.is_nan()) { better(*best, x) } else { f64::NAN };
            }
        }
        Ok(Value::of_numbers(best).shaped_as(call.rest[0].1))
    }),
    ("length", "x", |call| Ok(Value::of_numbers([call.get("x")?.len() as f64]))),
    ("is.na", "x", |call| {
        let x = call.get("x")?;
        Ok(Value::new(Type::Logical, x.cells.iter().map(|cell| cell.is_nan().into())).shaped_as(x))
    }),
    ("which", "x", |call| {
        let truths = call.get("x")?.numbers()?;
        Ok(positions((0..truths.len()).filter(|&index| truths[index].abs() > 0.0).map(Some)))
    }),
    ("match", "x table", |call| Ok(positions(call.get("x")?.indices_in(call.get("table")?)))),
    ("rev", "x", |call| call.get("x").map(|x| Value { as_is: x.as_is, ..x.at((0..x.len()).rev()) })),
    ("ifelse", "test yes no", |call| {
        let test = call.get("test")?.numbers()?;
        // A branch that is never taken has no say in the result's type.
        let branch = |key, is_taken: bool| match is_taken {
            true => call.get(key).map(|value| value.plain().recycled(test.len())),
            false => Ok(Value::new(Type::Logical, vec![f64::NAN; test.len()])),
        };
        let yes = branch("yes", test.iter().any(|truth| truth.abs() > 0.0))?;
        let either = Value::joined(&[yes, branch("no", test.contains(&0.0))?]);
        let index = |(index, &truth): (usize, &f64)| match truth {
            _ if truth.is_nan() => usize::MAX,
            0.0 => test.len() + index,
            _ => index,
        };
        Ok(either.at(test.iter().enumerate().map(index)).shaped_as(call.get("test")?))
    }),
    ("as.numeric as.double", "x", |call| call.get("x").map(as_numbers)),
    ("as.integer", "x", |call| {
        let whole = |x: f64| if x.abs() < 2f64.powi(31) { x.trunc() } else { f64::NAN };
        Ok(Value::of_numbers(as_numbers(call.get("x")?).cells.into_iter().map(whole)))
    }),
    ("as.logical", "x", |call| {
        let truth = |&x: &f64| if x.is_nan() { x } else { f64::from(x != 0.0) };
        Ok(Value::new(Type::Logical, call.get("x")?.numbers()?.iter().map(truth)))
    }),
    ("as.character", "x", |call| call.each_text(str::to_owned)),
    ("tolower", "x", |call| call.each_text(str::to_lowercase)),
    ("toupper", "x", |call| call.each_text(str::to_uppercase)),
    ("substr", "x start stop", |call| {
        let (start, stop) = (call.get("start")?.number()? as usize, call.get("stop")?.number()? as usize);
        call.each_text(|text| text.chars().take(stop).skip(start.saturating_sub(1)).collect())
    }),
    ("paste", "... sep !collapse !recycle0", |call| {
        Ok(pasted(call, &call.optional("sep").map_or(" ".into(), |separator| separator.strings().concat())))
    }),
    ("paste0", "... !collapse !recycle0", |call| Ok(pasted(call, ""))),
    ("factor as.factor", "x levels labels", |call| {
        let x = call.get("x")?;
        let levels = call.optional("levels").cloned().unwrap_or_else(|| x.categories().0);
        factor(x.indices_in(&levels), levels.len(), call.optional("labels").unwrap_or(&levels))
    }),
    ("cut", "x breaks labels include.lowest right", cut),
    ("seq", "from to by length.out", |call| {
        let (from, to) = (call.get("from")?.number()?, call.get("to")?.number()?);
        match (call.optional("length.out"), call.optional("by")) {
            (Some(_), Some(_)) => refuse!("it takes `by` or `length.out`, not both"),
            (Some(length), None) => Ok(Value::of_numbers(evenly(from, to, room(length.number()?.ceil())?))),
            (None, Some(by)) => {
                let within = |&x: &f64| x.clamp(from.min(to), from.max(to));
                Ok(Value::of_numbers(sequence(from, to, Some(by.number()?))?.cells.iter().map(within)))
            }
            (None, None) => sequence(from, to, None),
        }
    }),
    ("rep", "x times length.out each", |call| {
        let (x, each) = (call.get("x")?, room(call.number("each", 1.0)?)?);
        let x = x.at((0..room(x.len() as f64 * each as f64)?).map(|index| index / each));
        let times = call.optional("times").map_or(Ok(&[1.0][..]), Value::numbers)?;
        if let Some(length) = call.optional("length.out") {
            return Ok(x.recycled(room(length.number()?)?));
        }
        if let [times] = times {
            return Ok(x.recycled(room(x.len() as f64 * times.trunc())?));
        }
        if times.len() != x.len() || times.iter().any(|&times| room(times).is_err()) {
            refuse!("`times` must be one count, or one for each element");
        }
        room(times.iter().sum())?;
        Ok(x.at((0..x.len()).flat_map(|index| std::iter::repeat_n(index, times[index] as usize))))
    }),
    ("cbind rbind", "... !deparse.level", |call| {
        if call.rest.iter().any(|(_, value)| value.rows.is_some()) {
            refuse!("it can bind vectors only");
        }
        let columns = call.rest.iter().map(|(name, _)| name.map(String::from)).collect::<Option<_>>();
        let cells = Value::joined(&call.parallel().iter().map(Value::plain).collect::<Vec<_>>());
        let matrix = Value { rows: Some(call.longest()), columns: columns.unwrap_or_default(), ..cells };
        Ok(if call.function == "cbind" { matrix } else { matrix.transposed() })
    }),
    ("t", "x", |call| call.get("x").map(Value::transposed)),
    ("matrix", "data nrow ncol byrow", |call| {
        let data = call.get("data")?;
        let rows = call.number("nrow", (data.len() as f64 / call.number("ncol", 1.0)?).ceil())?.trunc();
        let columns = call.number("ncol", (data.len() as f64 / rows).ceil())?.trunc();
        let (cells, by_row) = (data.recycled(room(rows * columns)?), call.flag("byrow", false)?);
        let rows = Some(room(if by_row { columns } else { rows })?);
        let matrix = Value { rows, kind: cells.kind.min(Type::Text), ..cells };
        Ok(if by_row { matrix.transposed() } else { matrix })
    }),
    ("diag", "x nrow", |call| {
        let x = call.get("x")?;
        let (size, x) = call.optional("nrow").map_or((x, Value::of_numbers([1.0])), |rows| (rows, x.clone()));
        let (size, on) = (room(size.number()?)?, x.number()?);
        let cells =
            (0..room((size * size) as f64)?).map(|cell| if cell % (size + 1) == 0 { on } else { 0.0 });
        Ok(Value { rows: Some(size), ..Value::new(x.kind, cells) })
    }),
    ("poly", "... degree raw !coefs !simple", |call| {
        let degree =
            call.rest.get(1).map_or_else(|| call.number("degree", 1.0), |(_, degree)| degree.number())?;
        let Some((_, x)) =
            call.rest.first().filter(|_| call.rest.len() <= 2 && call.flag("raw", false).unwrap_or(false))
        else {
            refuse!("only the powers of one vector are available, with raw=TRUE");
        };
        let (x, degree) = (x.numbers()?, room(degree)?);
        room((x.len().max(1) * degree) as f64)?;
        let powers = (1..=degree as i32).flat_map(|power| x.iter().map(move |x| x.powf(power.into())));
        Ok(Value { rows: Some(x.len()), ..Value::of_numbers(powers) })
    }),
];

pub(super) fn sequence(from: f64, to: f64, step: Option<f64>) -> Result<Value> {
    let step = step.unwrap_or(if to < from { -1.0 } else { 1.0 });
    // As in R, an end that is missed by a rounding error is reached.
    let steps = if from == to { 0.0 } else { ((to - from) / step + 1e-10).floor() };
    Ok(Value::of_numbers((0..=room(steps)?).map(|index| from + index as f64 * step)))
}

/// So many numbers at equal steps, with both ends exact.
fn evenly(from: f64, to: f64, count: usize) -> Vec<f64> {
    let step = (to - from) / (count.max(2) - 1) as f64;
    (0..count).map(|at| if at > 0 && at + 1 == count { to } else { from + at as f64 * step }).collect()
}

fn pasted(call: &Call, separator: &str) -> Value {
    let texts =
        |(_, value): &(_, &Value)| if value.len() == 0 { vec![String::new()] } else { value.strings() };
    let columns: Vec<Vec<String>> = call.rest.iter().map(texts).collect();
    let row = |row: usize| {
        columns.iter().map(|column| &*column[row % column.len()]).collect::<Vec<_>>().join(separator)
    };
    Value::of_texts((0..call.longest()).map(row))
}

/// Indices as R counts them, from 1.
fn positions(indices: impl IntoIterator<Item = Option<usize>>) -> Value {
    Value::of_numbers(indices.into_iter().map(|index| index.map_or(f64::NAN, |index| index as f64 + 1.0)))
}

fn as_numbers(x: &Value) -> Value {
    let read = |text: String| text.trim().parse().unwrap_or(f64::NAN);
    let numbers =
        if x.kind == Type::Text { x.strings().into_iter().map(read).collect() } else { x.plain().cells };
    Value::of_numbers(numbers)
}

fn factor(indices: Vec<Option<usize>>, levels: usize, labels: &Value) -> Result<Value> {
    if labels.len() != levels || labels.categories().0.len() != levels {
        refuse!("it needs {levels} different labels");
    }
    Ok(Value::factor(&labels.strings(), indices.into_iter().map(|index| index.unwrap_or(usize::MAX))))
}

fn cut(call: &Call) -> Result<Value> {
    let mut breaks = call.get("breaks")?.numbers()?.to_vec();
    if let [count] = breaks[..] {
        breaks = equal_intervals(&call.sample()?.0, count)?;
    }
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
    let is_coded = labels.is_some_and(|labels| labels.is_logical() && labels.cells == [0.0]);
    let intervals = call.get("x")?.numbers()?.iter().map(interval).collect();
    let cut = factor(intervals, last, labels.filter(|_| !is_coded).unwrap_or(&own))?;
    Ok(if is_coded { cut.plain() } else { cut })
}

/// The ends of so many intervals over a sample's range, which is widened by a thousandth to hold its extremes.
fn equal_intervals(sorted: &[f64], count: f64) -> Result<Vec<f64>> {
    let Some((&least, &most)) = sorted.first().zip(sorted.last()).filter(|_| count >= 2.0) else {
        refuse!("it needs some values, and two or more intervals");
    };
    let margin = [most - least, least.abs()].into_iter().find(|&width| width > 0.0).unwrap_or(1.0) / 1000.0;
    let (count, outer) = (room(count)?, [least - margin, most + margin]);
    let mut ends =
        if least == most { evenly(outer[0], outer[1], count + 1) } else { evenly(least, most, count + 1) };
    [ends[0], ends[count]] = outer;
    Ok(ends)
}
