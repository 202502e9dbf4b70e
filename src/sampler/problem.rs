//! A network model as a [`Problem`] for the estimator, and its samplers.

use super::excursion::ExcursionSampler;
use super::missing::TwoChains;
use super::network::NetworkSampler;
use super::pseudo;
use crate::error::{Result, refuse};
use crate::family::{Generator, NoMle, Problem, Proposals, Sampler, SecondStart, Survey, TermInfo};
use crate::model::Model;
use crate::numeric::Matrix;

/// About what an excursion has, under any constraint that calls for them.
const TOGGLES_PER_EXCURSION: f64 = 25.0;

impl Model {
    /// One chain over the whole sample space, whether or not some dyads are unobserved.
    pub(crate) fn free_sampler(&self, generator: Generator) -> Box<dyn Sampler + '_> {
        match self.space.fix {
            Some(fix) => Box::new(ExcursionSampler::new(self, fix, generator)),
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

    fn second_start(&self) -> SecondStart {
        if self.space.fix.is_some() { SecondStart::Shuffled } else { SecondStart::Emptied }
    }

    fn toggles_per_move(&self) -> f64 {
        if self.space.fix.is_some() { TOGGLES_PER_EXCURSION } else { 1.0 }
    }

    fn barrier_names(&self) -> Vec<String> {
        self.barriers().iter().map(|&(number, _)| self.name_of(number)).collect()
    }

    fn basis(&self) -> Option<Matrix> {
        self.parameters.basis()
    }

    fn survey(&self) -> Survey {
        let zeros: Vec<NoMle> =
            self.at_zero().into_iter().map(|number| NoMle::AtZero(self.name_of(number))).collect();
        if !zeros.is_empty() {
            return Survey::NoMle(zeros);
        }
        let infinite = |names: Vec<String>| {
            let is_ridge = !self.space.unobserved.is_empty();
            Survey::NoMle(vec![if is_ridge { NoMle::Ridge(names) } else { NoMle::AtBound(names) }])
        };
        let solution = self.dyad_independent();
        if !solution.at_bound.is_empty() {
            return infinite(solution.at_bound.iter().map(|&number| self.name_of(number)).collect());
        }
        match solution.exact.clone().map(Ok).or_else(|| self.enumeration()?.solve(self)) {
            Some(Ok(exact)) => Survey::Exact(exact),
            Some(Err(indices)) => infinite(self.names_at(&indices)),
            None => Survey::NeedsSampling,
        }
    }

    fn proven_bound(&self) -> Option<Vec<usize>> {
        self.bound_by_units()
    }

    fn pseudo_likelihood(&self) -> Result<Survey> {
        pseudo::maximise(self)
    }

    fn sampler(&self, generator: Generator) -> Box<dyn Sampler + '_> {
        match self.space.unobserved.is_empty() {
            true => self.free_sampler(generator),
            false => Box::new(TwoChains::new(self, generator, NetworkSampler::new)),
        }
    }

    fn held_index(&self, proposals: Proposals) -> Result<Option<usize>> {
        if self.space.fix.is_some() && ![Proposals::Auto, Proposals::Closure].contains(&proposals) {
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
        let networks = if self.space.unobserved.is_empty() { 2 } else { 4 };
        networks * Self::bytes_for(&self.network, self.statistics.tracking.shapes.len())
    }
}
