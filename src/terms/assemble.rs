//! From a model's text to its statistics.

use std::ops::Range;
use std::sync::Arc;

use super::arguments::Arguments;
use super::built::Built;
use super::context::Context;
use super::covariate::{Covariates, NoCovariates};
use super::declaration::Declaration;
use super::kernel::Kernel;
use super::language::{Expr, Parameter, Signature, parse};
use super::operators::{OPERATORS, is_offset};
use super::registry;
use super::statistics::Statistics;
use super::term::Term;
use crate::error::{Result, refuse};
use crate::graph::Network;
use crate::words::{counted, listed};

/// Operators within operators. Each `*` builds its operands twice.
const MOST_NESTING: usize = 10;

/// statnet's dyad-dependent terms that are known to count loops as it does.
const WITH_LOOPS: &str = "istar ostar idegree odegree idegrange odegrange gwidegree gwodegree";

/// The parts of a model, in the order of their statistics.
pub(crate) struct Request<'a> {
    pub terms: &'a [Expr],
    /// Whether they came by `--formula`.
    pub is_formula: bool,
    pub own_terms: &'a [(String, Arc<dyn Term>)],
    pub offset_coef: Option<&'a [f64]>,
}

/// The statistics, with whole offset terms last, and their indices in the order asked for.
pub(crate) fn assemble(
    request: &Request,
    network: &Network,
    covariates: &dyn Covariates,
) -> Result<(Statistics, Vec<usize>)> {
    let Request { terms, is_formula, own_terms, offset_coef } = *request;
    let context =
        Context { is_formula, has_coefficients: offset_coef.is_some(), ..Context::new(network, covariates) };
    let (mut statistics, mut indices) = (Statistics::default(), vec![0..0; terms.len() + own_terms.len()]);
    let mut order: Vec<usize> = (0..indices.len()).collect();
    order.sort_by_key(|&index| terms.get(index).is_some_and(is_offset));
    for index in order {
        let mut built = match terms.get(index) {
            Some(term) => sum(term, &context, 0)?,
            None => {
                let (name, term) = &own_terms[index - terms.len()];
                Built::from(Kernel::Other(term.clone())).named(name).signed()
            }
        };
        for statistic in built.list.iter_mut().filter(|statistic| is_formula && statistic.fixed.is_some()) {
            statistic.name = format!("offset({})", statistic.name);
        }
        let name = built.list.first().filter(|_| built.needs_fixed_degrees).map(|first| first.name.clone());
        context.usage.borrow_mut().need_fixed_degrees.extend(name);
        indices[index] = statistics.add(built);
    }
    statistics.usage = context.usage.into_inner();
    let indices: Vec<usize> = indices.into_iter().flatten().collect();
    if let Some(coefficients) = offset_coef {
        hold_offsets(&mut statistics, &indices, coefficients)?;
    }
    Ok((statistics, indices))
}

fn hold_offsets(statistics: &mut Statistics, indices: &[usize], coefficients: &[f64]) -> Result<()> {
    let is_open = |index: &&usize| statistics.list[**index].fixed.is_some_and(f64::is_nan);
    let open: Vec<usize> = indices.iter().filter(is_open).copied().collect();
    if open.len() != coefficients.len() || coefficients.iter().any(|value| value.is_nan()) {
        let names: Vec<&str> = open.iter().map(|&index| statistics.list[index].name.as_str()).collect();
        let given = coefficients.iter().filter(|value| !value.is_nan()).count();
        refuse!(
            "--offset-coef has {}, but the offsets that need one are: {}",
            counted(given, "number"),
            listed(&names)
        );
    }
    open.iter().zip(coefficients).for_each(|(&index, &value)| statistics.list[index].fixed = Some(value));
    Ok(())
}

impl Statistics {
    /// Adds a term that names no covariate, and returns its statistics' indices.
    pub fn add_term(&mut self, term: &str, network: &Network) -> Result<Range<usize>> {
        Ok(self.add(sum(&parse(term)?, &Context::new(network, &NoCovariates), 0)?))
    }
}

fn sum(terms: &Expr, context: &Context, nesting: usize) -> Result<Built> {
    if nesting > MOST_NESTING {
        refuse!("its terms are nested more than {MOST_NESTING} deep");
    }
    terms.summands().into_iter().map(|term| build(term, context, nesting)).collect()
}

fn build(call: &Expr, context: &Context, nesting: usize) -> Result<Built> {
    let name = match call.name() {
        _ if is_offset(call) => "offset",
        Some("-") => refuse!("`{call}`: a term cannot be subtracted; leave it out"),
        Some(name) if name.starts_with(char::is_alphabetic) || [":", "*"].contains(&name) => name,
        _ => refuse!("`{call}` is not a term"),
    };
    if let Some((_, signature, operator)) = OPERATORS.iter().find(|operator| operator.0 == name) {
        let inner = |terms: &Expr, context: &Context| sum(terms, context, nesting + 1);
        let built = Arguments::new(call, &Signature::new(signature), context)
            .and_then(|args| operator(&args, &inner));
        let name = if name.starts_with(char::is_alphabetic) { name.into() } else { call.to_string() };
        return built.map_err(|error| error.within(format!("term {name}")));
    }
    let (term, name) = registry::find(name, context.network.kind)?;
    Arguments::new(call, &term.signature, context).and_then(|args| declared(term, name, &args)).map_err(
        |error| match registry::named(name).find(|(other, _)| other.is_statnet != term.is_statnet) {
            Some((_, other)) => error.within(format!("term {name} (which is not {other})")),
            None => error.within(format!("term {name}")),
        },
    )
}

fn declared(term: &Declaration, name: &str, args: &Arguments) -> Result<Built> {
    let (is_plain, reads_as_pnet) = (term.is_plain(&args.parameters), args.context.reads_as_pnet.get());
    if term.is_statnet && reads_as_pnet && !is_plain {
        refuse!("PNet() takes only the plain forms of the terms that `eergm terms plain` lists");
    }
    let built = (term.build)(args)?;
    if built.list.is_empty() {
        refuse!("it has no statistic here: too few levels are left");
    }
    let counts_loops = !term.is_statnet
        || (reads_as_pnet && built.curved.is_empty())
        || WITH_LOOPS.split(' ').any(|known| known == name)
        || built.list.iter().all(|statistic| statistic.dyad_independent);
    if args.network.loops && !counts_loops {
        let remedy = if is_plain { "write it within PNet(~…)" } else { "use one of PNet's terms" };
        refuse!(
            "statnet's meaning is not available in a network with loops; {remedy}, or leave the loops out"
        );
    }
    let has_levels = built.list.len() == 1 || built.list.iter().all(|statistic| !statistic.level.is_empty());
    if term.is_statnet && (args.context.is_formula || !is_plain || !has_levels) {
        return Ok(built);
    }
    named_as_written(built, name, term, args)
}

/// Rows such as `AltStars(2)` and `nodefactor(race).White`.
fn named_as_written(mut built: Built, name: &str, term: &Declaration, args: &Arguments) -> Result<Built> {
    let mut shown = vec![];
    for parameter @ Parameter { key, given, .. } in args.parameters.iter().copied() {
        let tells = !["fixed", "diff"].contains(&key) && (given.is_some() || !term.is_statnet);
        shown.extend(match parameter.argument().filter(|_| tells) {
            Some(argument) if argument.value.name() == Some("pairs") => Some(args.covariate_name(key)?),
            argument => {
                argument.map(|argument| argument.word().map_or_else(|| argument.written(), String::from))
            }
        });
    }
    let stem = if shown.is_empty() { name.into() } else { format!("{name}({})", shown.join(",")) };
    for statistic in &mut built.list {
        statistic.name =
            if statistic.level.is_empty() { stem.clone() } else { format!("{stem}.{}", statistic.level) };
    }
    Ok(built)
}
