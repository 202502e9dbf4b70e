//! From a model's text to its statistics.
//!
//! A formula has statnet's terms alone. In a list of terms, each is first read as the catalogue has it; what the
//! catalogue cannot read, such as `levels=-2` or an interaction, is read as in statnet.

use std::ops::Range;
use std::sync::Arc;

use super::arguments::Arguments;
use super::built::Built;
use super::covariate::{Covariates, NoCovariates};
use super::formula::{self, Call};
use super::given::Given;
use super::kernel::Kernel;
use super::language::{self, Expr};
use super::operators::OPERATORS;
use super::setting::Setting;
use super::statistics::Statistics;
use super::{Term, catalogue, statnet};
use crate::error::{Result, refuse};
use crate::graph::Network;
use crate::words::{counted, listed};

/// Operators within operators. Each `*` builds its operands twice.
const MOST_NESTING: usize = 10;

/// The parts of a model, in the order of their statistics.
pub(crate) struct Request<'a> {
    pub formula: &'a str,
    pub terms: &'a str,
    pub own_terms: &'a [(String, Arc<dyn Term>)],
    pub offset_coef: Option<&'a [f64]>,
}

enum Part<'a> {
    Formula(Expr),
    Listed(&'a str),
    Own(&'a (String, Arc<dyn Term>)),
}

impl Part<'_> {
    fn is_offset(&self) -> bool {
        match self {
            Self::Formula(term) => term.name() == Some("offset"),
            Self::Listed(text) => is_offset(text),
            Self::Own(_) => false,
        }
    }
}

fn is_offset(text: &str) -> bool {
    text.split('(').next().is_some_and(|name| name.trim().eq_ignore_ascii_case("offset"))
}

/// The statistics, with whole offset terms last, and their indices in the order asked for.
pub(crate) fn assemble(
    request: &Request,
    network: &Network,
    covariates: &dyn Covariates,
) -> Result<(Statistics, Vec<usize>)> {
    let summands =
        language::summands(request.formula).map_err(|error| error.within("cannot read the formula"))?;
    let parts: Vec<Part> = (summands.into_iter().map(Part::Formula))
        .chain(formula::pieces(request.terms)?.into_iter().map(Part::Listed))
        .chain(request.own_terms.iter().map(Part::Own))
        .collect();
    let (mut setting, mut statistics) = (Setting::new(network, covariates), Statistics::default());
    let mut indices = vec![0..0; parts.len()];
    for offsets in [false, true] {
        for (part, indices) in parts.iter().zip(&mut indices).filter(|(part, _)| part.is_offset() == offsets)
        {
            setting.is_formula = matches!(part, Part::Formula(_));
            let mut built = match part {
                Part::Formula(term) => sum(term, &setting, 0)?,
                Part::Listed(text) => listed_term(text, &setting, 0)?,
                Part::Own((name, term)) => Built::from(Kernel::Other(term.clone())).named(name).signed(),
            };
            for statistic in
                built.list.iter_mut().filter(|statistic| setting.is_formula && statistic.fixed.is_some())
            {
                statistic.name = format!("offset({})", statistic.name);
            }
            if let Part::Listed(text) = part
                && request.offset_coef.is_none()
                && built.list.iter().any(|statistic| statistic.fixed.is_some_and(f64::is_nan))
            {
                refuse!(
                    "`{text}` needs a term and the value to hold its parameter at, as in offset(Reciprocity, 1.5)"
                );
            }
            let name =
                built.list.first().filter(|_| built.needs_fixed_degrees).map(|first| first.name.clone());
            setting.usage.get_mut().need_fixed_degrees.extend(name);
            *indices = statistics.add(built);
        }
    }
    statistics.usage = setting.usage.into_inner();
    let indices: Vec<usize> = indices.into_iter().flatten().collect();
    if let Some(coefficients) = request.offset_coef {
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
    /// Adds a term of the catalogue that names no covariate, and returns its statistics' indices.
    pub fn add_call(&mut self, call: &Call, network: &Network) -> Result<Range<usize>> {
        let setting = Setting { is_formula: false, ..Setting::new(network, &NoCovariates) };
        Ok(self.add(catalogued(call, &setting)?))
    }
}

fn sum(terms: &Expr, setting: &Setting, nesting: usize) -> Result<Built> {
    if nesting > MOST_NESTING {
        refuse!("its terms are nested more than {MOST_NESTING} deep");
    }
    let term = |term: &Expr| match setting.is_formula {
        true => as_in_statnet(term, setting, nesting),
        false => listed_term(&term.to_string(), setting, nesting),
    };
    terms.summands().into_iter().map(term).collect()
}

fn as_in_statnet(term: &Expr, setting: &Setting, nesting: usize) -> Result<Built> {
    let name = match term.name() {
        Some("-") => refuse!("`{term}`: a term cannot be subtracted; leave it out"),
        Some(name) if name.starts_with(char::is_alphabetic) || [":", "*"].contains(&name) => name,
        _ => refuse!("`{term}` is not a term"),
    };
    let Some((_, signature, operator)) = OPERATORS.iter().find(|operator| operator.0 == name) else {
        return statnet::build(term, setting);
    };
    let inner = |terms: &Expr, setting: &Setting| sum(terms, setting, nesting + 1);
    let built = Given::new(term, signature, setting).and_then(|given| operator(&given, &inner));
    built.map_err(|error| {
        error.within(if name.starts_with(char::is_alphabetic) {
            format!("term {name}")
        } else {
            format!("term {term}")
        })
    })
}

fn listed_term(text: &str, setting: &Setting, nesting: usize) -> Result<Built> {
    let (call, mark) = (formula::call(text), setting.usage.borrow().mark());
    let refusal = match call.clone().and_then(|call| catalogued(&call, setting)) {
        Ok(built) => return Ok(built),
        Err(refusal) => refusal,
    };
    setting.usage.borrow_mut().forget_since(mark);
    let Ok(term) = language::parse(text) else { return Err(refusal) };
    let name = term.name().unwrap_or("");
    if name == "(" {
        return sum(&term, setting, nesting + 1);
    }
    if name == "offset" {
        // An offset's faults are its term's, unless the term is sound.
        let is_sound = |(_, inside): &(_, Expr)| inside.name() != Some("offset");
        return if term.arguments().len() <= 2 && term.arguments().first().is_some_and(is_sound) {
            as_in_statnet(&term, setting, nesting)
        } else {
            Err(refusal)
        };
    }
    let is_operator = OPERATORS.iter().any(|operator| operator.0 == name);
    let suits = statnet::find(name).is_some_and(|definition| definition.applies_to(setting.network.kind));
    if is_operator || (suits && !call.is_ok_and(|call| is_catalogues_form(&call, &term, setting))) {
        return as_in_statnet(&term, setting, nesting);
    }
    Err(refusal)
}

/// Whether the call has the form that the catalogue's term takes, so that its refusal stands.
fn is_catalogues_form(call: &Call, term: &Expr, setting: &Setting) -> bool {
    let is_plain = |(_, argument): &(_, Expr)| {
        argument.arguments().is_empty() && !["FALSE", "F", "false"].contains(&argument.name().unwrap_or(""))
    };
    let fits = catalogue::find(&call.name, setting.network.kind)
        .and_then(|(entry, _)| Arguments::new(call, &entry.parameters, setting));
    fits.is_ok() && term.arguments().iter().all(is_plain)
}

fn catalogued(call: &Call, setting: &Setting) -> Result<Built> {
    let (entry, name) = catalogue::find(&call.name, setting.network.kind)?;
    let built = Arguments::new(call, &entry.parameters, setting).and_then(|arguments| {
        let built = (entry.build)(&arguments)?;
        if call.name == "diff" {
            arguments.warn("diff is the absolute difference here, but the signed one in statnet".into());
        }
        if name.contains("gw") && !arguments.gave("fixed") {
            setting.warn_of_fixed_decay();
        }
        Ok(built.renamed(|suffix| format!("{name}{}{suffix}", arguments.shown())))
    });
    let mut built = built.map_err(|error| error.within(format!("term {name}")))?;
    built.list.iter_mut().for_each(|statistic| statistic.fixed = call.fixed);
    Ok(built)
}
