//! The Metropolis–Hastings chain of any [`Family`], which makes an [`Ensemble`] a problem for the estimator.

use std::io::{self, Read, Write};

use rand::RngExt;

use super::averaging::Averaging;
use super::{Ensemble, Family, Trial};
use crate::error::{Result, refuse};
use crate::family::{
    Batch, Generator, NoMle, Overlap, Probing, Problem, Proposals, Sampler, Subject, Survey, Tally, TermInfo,
    of_another_model, penalty, restore_value, save_value,
};
use crate::numeric::Logit;

struct Metropolis<'a, F: Family> {
    ensemble: &'a Ensemble<'a, F>,
    states: Vec<F::State>,
    /// The number of sites of each observation, if all have the same.
    common_size: Option<usize>,
    trial: Trial,
    difference: Vec<f64>,
    averaging: Option<Averaging<'a>>,
}

impl<'a, F: Family> Metropolis<'a, F> {
    pub fn new(ensemble: &'a Ensemble<F>, generator: Generator) -> Self {
        let size = ensemble.starts[1];
        Self {
            ensemble,
            states: ensemble.observed.to_vec(),
            common_size: ensemble.starts.windows(2).all(|pair| pair[1] - pair[0] == size).then_some(size),
            trial: Trial::new(generator),
            difference: vec![0.0; ensemble.terms().len()],
            averaging: ensemble.averaging.clone(),
        }
    }

    /// The observation, and the site in it, that have this number among all sites.
    fn locate(&self, number: usize) -> (usize, usize) {
        let starts = &self.ensemble.starts;
        let observation = starts.partition_point(|&start| start <= number) - 1;
        (observation, number - starts[observation])
    }

    #[inline(always)]
    fn random_site(&mut self) -> (usize, usize) {
        match (self.states.len(), self.common_size) {
            (1, Some(size)) => (0, self.trial.below(size)),
            (count, Some(size)) => (self.trial.below(count), self.trial.below(size)),
            (count, None) => {
                let number = self.trial.below(self.ensemble.starts[count]);
                self.locate(number)
            }
        }
    }
}

impl<F: Family> Sampler for Metropolis<'_, F> {
    fn advance(&mut self, batch: Batch, tally: &mut Tally) {
        let family = self.ensemble.family;
        for _ in 0..batch.size {
            let (observation, site) = self.random_site();
            let (state, trial) = (&mut self.states[observation], &mut self.trial);
            let Some(proposed) = trial.ask(family, state, site) else { continue };
            let gain: f64 = trial.changes.iter().map(|&(index, by)| batch.theta[index] * by).sum();
            let cost = batch.jitter.map_or(0.0, |jitter| penalty(jitter, trial.changes.iter().copied()));
            let log_ratio = trial.log_ratio + gain - cost;
            if log_ratio > -trial.generator.sample::<f64, _>(rand_distr::Exp1) {
                family.apply(state, proposed);
                trial.changes.iter().for_each(|&(index, by)| self.difference[index] += by);
                tally.accepted += 1;
                if let Some(moments) = &mut tally.moments {
                    moments.add(1.0, &trial.changes);
                }
            }
        }
        if let Some(averaging) = &mut self.averaging {
            averaging.follow(batch);
            averaging.compare(&self.difference);
        }
    }

    fn second_start<'a>(&self, generator: Generator) -> Box<dyn Sampler + 'a>
    where
        Self: 'a,
    {
        Box::new(Self::new(self.ensemble, generator))
    }

    fn difference(&self) -> &[f64] {
        self.averaging.as_ref().map_or(&self.difference, |averaging| &averaging.difference)
    }

    fn probe(&mut self, _: Probing, count: u64) -> Logit {
        let (count, sites) = (count as usize, self.ensemble.starts[self.states.len()]);
        // Whole passes leave no sampling error, and miss no rare site.
        let in_passes = count - count % sites;
        let mut probes = Logit::new(self.difference.len());
        for number in 0..count {
            let (observation, site) =
                if number < in_passes { self.locate(number % sites) } else { self.random_site() };
            let proposed = self.trial.ask(self.ensemble.family, &self.states[observation], site);
            if proposed.is_some() && self.trial.log_ratio.is_finite() {
                probes.option(self.trial.changes.iter().copied(), self.trial.log_ratio);
                probes.close(1.0);
            }
        }
        probes
    }

    fn reset(&mut self) {
        self.states.clone_from_slice(&self.ensemble.observed);
        self.difference.fill(0.0);
        self.averaging.clone_from(&self.ensemble.averaging);
    }

    fn overlap(&self) -> Vec<Overlap> {
        let Ensemble { family, observed, likeness, .. } = self.ensemble;
        let share = likeness.map(|likeness| likeness(family, observed, &self.states));
        share.into_iter().map(|share| Overlap { share, by_chance: 0.0 }).collect()
    }

    fn save(&self, out: &mut dyn Write) -> io::Result<()> {
        self.averaging.iter().try_for_each(|averaging| save_value(&averaging.observed, out))?;
        save_value(&(&self.trial.generator, &self.difference, &self.states), out)
    }

    fn restore(&mut self, from: &mut dyn Read) -> io::Result<()> {
        if let Some(averaging) = &mut self.averaging {
            averaging.observed = restore_value(from)?;
        }
        (self.trial.generator, self.difference, self.states) = restore_value(from)?;
        let Ensemble { family, starts, .. } = self.ensemble;
        let sizes = self.states.iter().map(|state| family.sites(state));
        if self.difference.len() != self.ensemble.terms().len()
            || !sizes.eq(starts.windows(2).map(|pair| pair[1] - pair[0]))
        {
            return Err(of_another_model());
        }
        self.averaging.iter_mut().for_each(|averaging| averaging.compare(&self.difference));
        Ok(())
    }
}

impl<F: Family> Problem for Ensemble<'_, F> {
    fn terms(&self) -> &[TermInfo] {
        &self.terms
    }

    fn subject(&self) -> Subject {
        if self.averaging.is_some() { Subject::Latent } else { Subject::Field }
    }

    fn sweep(&self) -> u64 {
        self.starts[self.observed.len()] as u64
    }

    fn survey(&self) -> Survey {
        self.no_mle.clone().map_or(Survey::NeedsSampling, |why| Survey::NoMle(vec![NoMle::Stated(why)]))
    }

    fn sampler(&self, generator: Generator) -> Box<dyn Sampler + '_> {
        Box::new(Metropolis::new(self, generator))
    }

    fn held_index(&self, proposals: Proposals) -> Result<Option<usize>> {
        if !matches!(proposals, Proposals::Auto | Proposals::Uniform) {
            refuse!("that sampler proposes ties, and this model has none; leave `sampler` out");
        }
        Ok(None)
    }

    fn bytes_per_chain(&self) -> u64 {
        let per_site = if self.averaging.is_some() { 10 } else { 2 };
        per_site * self.sweep() + 100 * (self.terms.len() as u64).pow(2)
    }
}
