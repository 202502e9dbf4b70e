//! A network model as a [`Problem`] for the estimator, and its samplers.

use super::estimable::at_zero;
use super::excursion::{Replica, TwoStarts};
use super::missing::TwoChains;
use super::network::NetworkSampler;
use super::pseudo;
use crate::error::{Result, refuse};
use crate::family::{Generator, Problem, Proposals, Sampler, Survey, TermInfo, at_bound};
use crate::model::Model;

impl Model {
    /// One chain over the whole sample space, whether or not some dyads are unobserved.
    pub(crate) fn free_sampler(&self, generator: Generator) -> Box<dyn Sampler + '_> {
        match self.space.fix {
            Some(fix) => Box::new(Replica::new(self, fix, generator)),
            None => Box::new(NetworkSampler::new(self, generator)),
        }
    }

    /// A chain that changes only the unobserved dyads, if there are any. It starts with them absent.
    pub(crate) fn conditional_sampler(&self, generator: Generator) -> Option<Box<dyn Sampler + '_>> {
        let sampler = || Box::new(NetworkSampler::new(self, generator).given_observed()) as _;
        (!self.space.unobserved.is_empty()).then(sampler)
    }
}

impl Problem for Model {
    fn terms(&self) -> &[TermInfo] {
        &self.terms
    }

    fn sweep(&self) -> u64 {
        self.free_ties().max(32) as u64
    }

    fn has_two_starts(&self) -> bool {
        self.space.fix.is_some()
    }

    fn survey(&self) -> Survey {
        let name = |&number: &usize| self.statistics.list[number].name.as_str();
        let reasons: Vec<String> = self.at_zero().iter().map(name).map(at_zero).collect();
        if !reasons.is_empty() {
            return Survey::NoMle(reasons);
        }
        let solution = self.dyad_independent();
        if !solution.at_bound.is_empty() {
            return Survey::NoMle(vec![at_bound(&solution.at_bound.iter().map(name).collect::<Vec<_>>())]);
        }
        solution.exact.clone().map_or(Survey::NeedsSampling, Survey::Exact)
    }

    fn pseudo_likelihood(&self) -> Result<Survey> {
        pseudo::maximise(self)
    }

    fn sampler(&self, generator: Generator) -> Box<dyn Sampler + '_> {
        match self.space.fix {
            _ if !self.space.unobserved.is_empty() => Box::new(TwoChains::new(self, generator)),
            Some(fix) => Box::new(TwoStarts::new(self, fix, generator)),
            None => self.free_sampler(generator),
        }
    }

    fn held_index(&self, proposals: Proposals) -> Result<Option<usize>> {
        if self.has_two_starts() && ![Proposals::Auto, Proposals::Closure].contains(&proposals) {
            refuse!(
                "--fix has its own proposals, so it cannot be used with --sampler ifd, tnt or uniform; leave `sampler` out"
            );
        }
        if proposals != Proposals::Ifd {
            return Ok(None);
        }
        if !self.space.unobserved.is_empty() {
            refuse!(
                "the ifd sampler holds the number of ties, which missing ties leave unknown; use another sampler"
            );
        }
        match self.statistics.tie_count_term().and_then(|number| self.parameters.index(number)) {
            None => refuse!(
                "the ifd sampler estimates the Arc or Edge term; add it to the model, or use another sampler"
            ),
            index => Ok(index),
        }
    }

    fn bytes_per_chain(&self) -> u64 {
        let networks = if self.space.unobserved.is_empty() && !self.has_two_starts() { 1 } else { 2 };
        networks * Self::bytes_for(&self.network, self.statistics.tracking.shapes.len())
    }
}
