//! A network model as a [`Problem`] for the estimator.

use super::NetworkSampler;
use crate::error::{Result, refuse};
use crate::family::{Generator, Problem, Proposals, Sampler, Survey, TermInfo, at_bound};
use crate::model::Model;

impl Model {
    /// The model to fit: the terms that have no finite estimate are held, so that the rest can be found.
    pub(crate) fn estimable(&self, _runs_given_steps: bool) -> Result<Self> {
        let model = self.clone();
        if model.space.fix.is_some() {
            refuse!("there is no sampler for --fix");
        }
        Ok(model)
    }

    /// A chain that changes only the unobserved dyads, if there are any. It starts with them absent.
    pub(crate) fn conditional_sampler(&self, generator: Generator) -> Option<Box<dyn Sampler + '_>> {
        let sampler = || Box::new(NetworkSampler::new(self, generator).given_observed()) as _;
        (!self.network.unobserved.is_empty()).then(sampler)
    }
}

impl Problem for Model {
    fn terms(&self) -> &[TermInfo] {
        &self.terms
    }

    fn sweep(&self) -> u64 {
        self.free_ties().max(32) as u64
    }

    fn survey(&self) -> Survey {
        let free = self
            .statistics
            .list
            .iter()
            .enumerate()
            .filter(|&(number, _)| self.parameters.index(number).is_some());
        let at_zero = free.filter(|&(number, statistic)| !statistic.signed && self.observed(number) == 0.0);
        let reason = |name: &str| {
            format!(
                "{name} is 0 in the observed network, the least it can be, so its estimate is minus infinity. \
                 Drop the term, or rule the configuration out with an offset of -50."
            )
        };
        let reasons: Vec<String> = at_zero.map(|(_, statistic)| reason(&statistic.name)).collect();
        if !reasons.is_empty() {
            return Survey::NoMle(reasons);
        }
        let solution = self.dyad_independent();
        if !solution.at_bound.is_empty() {
            let name = |&number: &usize| self.statistics.list[number].name.as_str();
            return Survey::NoMle(vec![at_bound(&solution.at_bound.iter().map(name).collect::<Vec<_>>())]);
        }
        solution.exact.clone().map_or(Survey::NeedsSampling, Survey::Exact)
    }

    fn sampler(&self, generator: Generator) -> Box<dyn Sampler + '_> {
        Box::new(NetworkSampler::new(self, generator))
    }

    fn held_index(&self, proposals: Proposals) -> Result<Option<usize>> {
        if proposals != Proposals::Ifd {
            return Ok(None);
        }
        match self.statistics.tie_count_term().and_then(|number| self.parameters.index(number)) {
            None => refuse!(
                "the ifd sampler estimates the Arc or Edge term; add it to the model, or use another sampler"
            ),
            index => Ok(index),
        }
    }

    fn bytes_per_chain(&self) -> u64 {
        Self::bytes_for(&self.network, self.statistics.tracking.shapes.len())
    }
}
