//! A Boltzmann machine with the samples that it is trained on.

use rand::RngExt;

use super::averaging::{Averaging, Observed};
use super::{Boltzmann, Ensemble, Spin};
use crate::error::{Result, refuse};
use crate::estimate::{Estimation, Update};
use crate::family::stream;

impl Boltzmann {
    pub fn observing<'a>(&'a self, samples: &'a [Vec<Spin>]) -> Result<Ensemble<'a, Self>> {
        let mut ensemble = Ensemble::new(self, samples)?;
        ensemble.no_mle = self.bounds(&ensemble.terms, samples.len() as f64);
        ensemble.likeness = Some(Self::likeness);
        Ok(ensemble)
    }

    /// For a machine with hidden spins. Also fills in the settings that were left open.
    pub fn training<'a>(
        &'a self,
        samples: &'a [Vec<Spin>],
        estimation: &mut Estimation,
    ) -> Result<Ensemble<'a, Self>> {
        // Equal hidden spins would stay equal. These give the start small, unequal weights.
        let mut generator = stream(0, 0);
        let mut draw = || self.hidden.clone().map(|_| if generator.random() { 1.0 } else { -1.0 }).collect();
        let means: Vec<Vec<f64>> = samples.iter().map(|_| draw()).collect();
        let whole = |(sample, hidden): (&Vec<Spin>, &Vec<f64>)| {
            sample.iter().copied().chain(hidden.iter().map(|&spin| spin as Spin)).collect()
        };
        let mut ensemble = Ensemble::new(self, samples.iter().zip(&means).map(whole).collect::<Vec<_>>())?;
        // Nothing is observed of a term with a hidden spin; 0 is its mean at θ = 0.
        let (weights, fields) = ensemble.terms.split_at_mut(self.pairs.len());
        weights.iter_mut().chain(&mut fields[self.hidden.clone()]).for_each(|term| term.observed = 0.0);
        let zeros = vec![0.0; ensemble.terms.len()];
        let observed = Observed { means, shift: zeros.clone(), proposals: 0 };
        ensemble.averaging = Some(Averaging { machine: self, samples, observed, difference: zeros });
        self.complete(estimation, samples.len()).map(|()| ensemble)
    }

    /// The estimator's own defaults are for an estimate that is near its start, and here θ has all the way to go.
    fn complete(&self, estimation: &mut Estimation, samples: usize) -> Result<()> {
        match estimation.update {
            Update::Auto => estimation.update = Update::Proportional,
            Update::Damped | Update::Cd => {
                refuse!("hidden units need another rule than `damped` or `cd`; leave --update out")
            }
            _ => {}
        }
        if estimation.precision.is_some() || estimation.max_proposals.is_some() {
            refuse!(
                "a machine with hidden units is trained for a number of --steps, not to a precision or a budget"
            );
        }
        let sweep = (samples * self.hidden.end) as u64;
        estimation.chains.get_or_insert(1);
        let size = *estimation.proposals_per_step.get_or_insert((sweep / 4).clamp(1, 5000));
        let sweeps_per_step = size as f64 / sweep as f64;
        estimation.steps.get_or_insert((2000.0 / sweeps_per_step).clamp(1000.0, 1e9) as u64);
        let least = *estimation.min_theta.get_or_insert(1.0);
        let rate = 3.0 * sweeps_per_step.min(1.0) / (self.pairs.len() as f64).sqrt();
        let scale = match estimation.update {
            Update::Proportional => samples as f64 * least.max(1.0),
            Update::Younes => samples as f64,
            _ => 20.0,
        };
        if estimation.update != Update::Adaptive {
            estimation.learning_rate.get_or_insert(rate / scale);
        }
        Ok(())
    }
}
