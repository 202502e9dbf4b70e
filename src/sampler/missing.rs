//! Maximum likelihood with missing ties (Handcock and Gile 2010).
//!
//! The likelihood of the observed dyads is Z(θ | observed) / Z(θ). Its score is
//! E[g | observed] − E[g], and its information Cov(g) − Cov(g | observed). So two independent chains run
//! at the same θ, one free and one that changes only the unobserved dyads, and dz is their difference.

use std::io::{self, Read, Write};

use super::network::NetworkSampler;
use crate::family::{Batch, Generator, Overlap, Probing, Runaway, Sampler, Tally};
use crate::graph::Tie;
use crate::model::Model;
use crate::numeric::Logit;

pub(super) struct TwoChains<'a> {
    free: NetworkSampler<'a>,
    conditional: NetworkSampler<'a>,
    difference: Vec<f64>,
}

impl<'a> TwoChains<'a> {
    pub fn new(
        model: &'a Model,
        generator: Generator,
        free: fn(&'a Model, Generator) -> NetworkSampler<'a>,
    ) -> Self {
        // Chains are a short jump apart, so a long one meets none of them.
        let mut second = generator.clone();
        second.long_jump();
        Self {
            free: free(model, generator),
            conditional: NetworkSampler::new(model, second).given_observed(),
            difference: vec![0.0; model.parameters.len()],
        }
    }

    fn subtract(&mut self) {
        let pairs = self.free.difference().iter().zip(self.conditional.difference());
        self.difference.iter_mut().zip(pairs).for_each(|(dz, (free, conditional))| *dz = free - conditional);
    }
}

impl Sampler for TwoChains<'_> {
    /// The tally is the free chain's. The other answers to θ in the same way on fewer dyads, so feedback
    /// that is tuned to the free chain errs on the weak side.
    fn advance(&mut self, batch: Batch, tally: &mut Tally) {
        self.free.advance(batch, tally);
        self.conditional.advance(batch, &mut Tally::default());
        self.subtract();
    }

    /// The unobserved dyads are imputed as they are now.
    fn second_start<'a>(&self, generator: Generator) -> Box<dyn Sampler + 'a>
    where
        Self: 'a,
    {
        let mut second = Self::new(self.free.model, generator, NetworkSampler::emptied);
        second.conditional.copy_network(&self.conditional);
        second.subtract();
        Box::new(second)
    }

    fn difference(&self) -> &[f64] {
        &self.difference
    }

    fn score_at(&mut self, theta: &[f64]) {
        self.free.score_at(theta);
        self.conditional.score_at(theta);
        self.subtract();
    }

    fn parts(&self) -> Vec<(f64, &[f64])> {
        vec![(1.0, self.free.difference()), (-1.0, self.conditional.difference())]
    }

    fn probe(&mut self, probing: Probing, count: u64) -> Logit {
        self.free.probe(probing, count)
    }

    /// To the observed dyads, with the others as they are imputed now.
    fn reset(&mut self) {
        self.free.copy_network(&self.conditional);
        self.subtract();
    }

    fn overlap(&self) -> Vec<Overlap> {
        self.free.overlap()
    }

    fn runaway(&self) -> Option<Runaway> {
        self.free.runaway()
    }

    fn ties(&self) -> &[Tie] {
        self.free.ties()
    }

    fn save(&self, out: &mut dyn Write) -> io::Result<()> {
        self.free.save(out)?;
        self.conditional.save(out)
    }

    fn restore(&mut self, from: &mut dyn Read) -> io::Result<()> {
        self.free.restore(from)?;
        self.conditional.restore(from)?;
        self.subtract();
        Ok(())
    }
}
