//! Training a machine with hidden spins.
//!
//! The observed statistics are means given the data, and move with θ. The chain is that of the whole
//! machine, begun at the data with random hidden spins; the observed side is corrected for those as
//! the chain goes.

use std::io::{self, Read, Write};

use rand::RngExt;

use super::{Ensemble, Rbm, Spin};
use crate::error::{Result, refuse};
use crate::estimate::{Estimation, Update};
use crate::family::*;
use crate::numeric::Logit;

/// A machine with its training samples.
pub(crate) struct Training<'a> {
    ensemble: Ensemble<'a, Rbm<'a>>,
    terms: Vec<TermInfo>,
}

impl<'a> Training<'a> {
    pub fn new(rbm: &'a Rbm, samples: &[Vec<Spin>]) -> Result<Self> {
        // Equal hidden spins would stay equal. These give the start small, unequal weights.
        let mut generator = stream(0, 0);
        let complete = |sample: &Vec<Spin>| {
            let hidden = std::iter::repeat_with(|| if generator.random() { 1 } else { -1 });
            sample.iter().copied().chain(hidden.take(rbm.hidden)).collect()
        };
        let ensemble = Ensemble::new(rbm, samples.iter().map(complete).collect::<Vec<_>>())?;
        let mut terms = ensemble.terms().to_vec();
        let visible_fields = rbm.weights()..rbm.weights() + rbm.visible.len();
        // Nothing is observed of a term with a hidden spin; 0 is its mean at θ = 0.
        (0..terms.len())
            .filter(|index| !visible_fields.contains(index))
            .for_each(|index| terms[index].observed = 0.0);
        Ok(Self { ensemble, terms })
    }

    /// Fills in the settings that were left open. The estimator's own defaults are for an estimate
    /// that is near its start, and here θ has all the way to go.
    pub fn complete(&self, estimation: &mut Estimation) -> Result<()> {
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
        let (rbm, sweep) = (self.ensemble.family, self.sweep());
        estimation.chains.get_or_insert(1);
        let size = *estimation.proposals_per_step.get_or_insert((sweep / 4).clamp(1, 5000));
        let sweeps_per_step = size as f64 / sweep as f64;
        estimation.steps.get_or_insert((2000.0 / sweeps_per_step).clamp(1000.0, 1e9) as u64);
        let least = *estimation.min_theta.get_or_insert(1.0);
        let rate = 3.0 * sweeps_per_step.min(1.0) / (rbm.weights() as f64).sqrt();
        let samples = self.ensemble.observed.len() as f64;
        let scale = match estimation.update {
            Update::Proportional => samples * least.max(1.0),
            Update::Younes => samples,
            _ => 20.0,
        };
        if estimation.update != Update::Adaptive {
            estimation.learning_rate.get_or_insert(rate / scale);
        }
        Ok(())
    }
}

impl Problem for Training<'_> {
    fn terms(&self) -> &[TermInfo] {
        &self.terms
    }

    fn subject(&self) -> Subject {
        Subject::Latent
    }

    fn sweep(&self) -> u64 {
        self.ensemble.sweep()
    }

    fn survey(&self) -> Survey {
        Survey::NeedsSampling
    }

    fn sampler(&self, generator: Generator) -> Box<dyn Sampler + '_> {
        Box::new(Averaging::new(&self.ensemble, generator))
    }

    fn held_index(&self, proposals: Proposals) -> Result<Option<usize>> {
        self.ensemble.held_index(proposals)
    }

    fn bytes_per_chain(&self) -> u64 {
        self.ensemble.bytes_per_chain() + 8 * self.sweep()
    }
}

/// The observed side, with the hidden spins averaged out.
#[derive(serde::Serialize, serde::Deserialize)]
struct Observed {
    /// For each sample, the mean of each hidden spin at a recent θ.
    means: Vec<Vec<f64>>,
    /// What these add to the statistics of the chain's first state.
    shift: Vec<f64>,
    proposals: u64,
}

impl Observed {
    fn new(ensemble: &Ensemble<Rbm>) -> Self {
        let hidden =
            |spins: &Vec<Spin>| spins[ensemble.family.visible.len()..].iter().map(|&h| h.into()).collect();
        let means = ensemble.observed.iter().map(hidden).collect();
        Self { means, shift: vec![0.0; ensemble.terms().len()], proposals: 0 }
    }

    /// Takes the samples in turn, all of them once a sweep, which costs about as much as the sweep does.
    fn follow(&mut self, ensemble: &Ensemble<Rbm>, batch: Batch) {
        let (rbm, count) = (ensemble.family, self.means.len());
        let (visible, spins) = (rbm.visible.len(), ensemble.starts[1] as u64);
        let turns = self.proposals / spins..(self.proposals + batch.size) / spins;
        self.proposals += batch.size;
        for number in turns.take(count).map(|turn| turn as usize % count) {
            let sample = &ensemble.observed[number][..visible];
            let mut moves = rbm.hidden_pulls(batch.theta, sample);
            for (moved, mean) in moves.iter_mut().zip(&mut self.means[number]) {
                *moved = moved.tanh() - *mean;
                *mean += *moved;
            }
            let (weights, fields) = self.shift.split_at_mut(rbm.weights());
            // A hidden field is a weight from a spin that is always +1.
            let rows = weights.chunks_mut(rbm.hidden).zip(sample).chain([(&mut fields[visible..], &1)]);
            for (row, &spin) in rows {
                row.iter_mut().zip(&moves).for_each(|(sum, moved)| *sum += f64::from(spin) * moved);
            }
        }
    }
}

struct Averaging<'a, 'model> {
    ensemble: &'a Ensemble<'a, Rbm<'model>>,
    chain: Box<dyn Sampler + 'a>,
    observed: Observed,
    difference: Vec<f64>,
}

impl<'a, 'model> Averaging<'a, 'model> {
    fn new(ensemble: &'a Ensemble<'a, Rbm<'model>>, generator: Generator) -> Self {
        let difference = vec![0.0; ensemble.terms().len()];
        Self { ensemble, chain: ensemble.sampler(generator), observed: Observed::new(ensemble), difference }
    }

    fn subtract(&mut self) {
        let sides = self.chain.difference().iter().zip(&self.observed.shift);
        self.difference.iter_mut().zip(sides).for_each(|(dz, (chain, shift))| *dz = chain - shift);
    }
}

impl Sampler for Averaging<'_, '_> {
    fn advance(&mut self, batch: Batch, tally: &mut Tally) {
        self.chain.advance(batch, tally);
        self.observed.follow(self.ensemble, batch);
        self.subtract();
    }

    fn second_start<'a>(&self, generator: Generator) -> Box<dyn Sampler + 'a>
    where
        Self: 'a,
    {
        Box::new(Self::new(self.ensemble, generator))
    }

    fn difference(&self) -> &[f64] {
        &self.difference
    }

    fn probe(&mut self, probing: Probing, count: u64) -> Logit {
        self.chain.probe(probing, count)
    }

    fn reset(&mut self) {
        self.chain.reset();
        self.observed = Observed::new(self.ensemble);
        self.subtract();
    }

    fn save(&self, out: &mut dyn Write) -> io::Result<()> {
        save_value(&self.observed, out)?;
        self.chain.save(out)
    }

    fn restore(&mut self, from: &mut dyn Read) -> io::Result<()> {
        self.observed = restore_value(from)?;
        self.chain.restore(from)?;
        self.subtract();
        Ok(())
    }
}
