//! From a model's text to its statistics.

use std::sync::Arc;

use super::Term;
use super::arguments::Arguments;
use super::built::Built;
use super::covariate::Covariates;
use super::kernel::Kernel;
use super::setting::Setting;
use super::statistics::Statistics;
use super::{catalogue, formula};
use crate::error::{Result, refuse};
use crate::graph::Network;

/// The parts of a model, in the order of their statistics.
pub(crate) struct Request<'a> {
    pub formula: &'a str,
    pub terms: &'a str,
    pub own_terms: &'a [(String, Arc<dyn Term>)],
    pub offset_coef: Option<&'a [f64]>,
}

pub(crate) fn assemble(
    request: &Request,
    network: &Network,
    covariates: &dyn Covariates,
) -> Result<(Statistics, Vec<usize>)> {
    let setting = Setting { is_formula: false, ..Setting::new(network, covariates) };
    if !request.formula.is_empty() || request.offset_coef.is_some() {
        refuse!("statnet's formulas are not read yet");
    }
    let calls = formula::parse(request.terms)?;
    let mut statistics = Statistics::default();
    let mut indices = vec![0..0; calls.len() + request.own_terms.len()];
    let mut need = vec![];
    for fixed in [false, true] {
        for (call, indices) in
            calls.iter().zip(&mut indices).filter(|(call, _)| call.fixed.is_some() == fixed)
        {
            let (entry, name) = catalogue::find(&call.name, network.kind)?;
            let built = Arguments::new(call, &entry.parameters, &setting).and_then(|arguments| {
                Ok((entry.build)(&arguments)?
                    .renamed(|suffix| format!("{name}{}{suffix}", arguments.shown())))
            });
            let mut built = built.map_err(|error| error.within(format!("term {name}")))?;
            built.list.iter_mut().for_each(|statistic| statistic.fixed = call.fixed);
            need.extend(built.needs_fixed_degrees.then(|| built.list[0].name.clone()));
            *indices = statistics.add(built);
        }
        for ((name, term), indices) in
            request.own_terms.iter().zip(&mut indices[calls.len()..]).filter(|_| !fixed)
        {
            *indices = statistics.add(Built::from(Kernel::Other(term.clone())).named(name).signed());
        }
    }
    statistics.usage = setting.usage.into_inner();
    statistics.usage.need_fixed_degrees = need;
    Ok((statistics, indices.into_iter().flatten().collect()))
}

impl Statistics {
    /// Adds one of this program's terms that names no file, and returns its statistics' indices.
    pub fn add_call(
        &mut self,
        call: &formula::Call,
        network: &Network,
        _: &std::path::Path,
    ) -> Result<std::ops::Range<usize>> {
        struct NoFiles;
        impl Covariates for NoFiles {
            fn find(&self, name: &str, _: bool) -> Result<(super::DyadValues, Vec<String>)> {
                refuse!("there is no covariate `{name}`")
            }
        }
        let setting = Setting { is_formula: false, ..Setting::new(network, &NoFiles) };
        let (entry, name) = catalogue::find(&call.name, network.kind)?;
        let arguments = Arguments::new(call, &entry.parameters, &setting)?;
        Ok(self
            .add((entry.build)(&arguments)?.renamed(|suffix| format!("{name}{}{suffix}", arguments.shown()))))
    }
}
