//! The conditional estimate: the θ at which the scores of the folds, each given the rest of the network, sum to 0.
//!
//! The idea is Besag's coding (1974), with blocks of dyads. The held ties pin each community in place and a thin fold
//! has no large clique, so a fold's chain mixes where the whole network's drifts.
//!
//! A chain runs the folds of one *group* as [`Parts`]. Where a statistic is rare all folds are one group, since it
//! may be at its bound in one of them. Otherwise each fold is a group, and the mean of their estimates solves the sum,
//! which is then as good as linear. A large network so takes the memory of one fold at a time, and spreads over a cluster.

use std::sync::OnceLock;

use super::network::NetworkSampler;
use super::proposal::Informed;
use super::pseudo;
use crate::error::{Result, refuse};
use crate::family::{Folding, Generator, Parts, Problem, Proposals, Sampler, SecondStart, Survey, TermInfo};
use crate::model::{Fold, Model};
use crate::numeric::Matrix;

/// Groups' estimates differ by a standard error or two. With no coarser a [grain](crate::numeric::Logit::grains) in
/// each, their mean is then within about 0.03 standard errors of the solution.
const FINE_GRAIN: f64 = 0.04;

pub(crate) struct Conditional {
    model: Model,
    folding: Folding,
    /// Each fold, with its model once a chain has needed that.
    folds: Vec<(Fold, OnceLock<Model>)>,
    /// The θ by which dyads are found likely.
    guess: Vec<f64>,
}

impl Model {
    /// Refuses a model that has no conditional estimate.
    pub(crate) fn check_can_be_folded(&self) -> Result<()> {
        let obstacles = [
            (
                self.space.fix.is_some(),
                "--fix, or constraints on the degrees or the number of ties; leave one out",
            ),
            (!self.space.unobserved.is_empty(), "missing ties, which cannot be held as they were observed"),
            (self.has_targets || self.targets.is_some(), "--target-stats, as it needs a network"),
        ];
        if let Some((_, what)) = obstacles.iter().find(|(applies, _)| *applies) {
            refuse!("--estimate conditional cannot be used with {what}");
        }
        Ok(())
    }
}

impl Conditional {
    /// With so many folds, of which the last may be held out.
    pub fn new(model: Model, folds: usize, holds_out: bool) -> Self {
        let is_exact = !holds_out && model.dyad_independent().exact.is_some();
        let pseudo = (!is_exact && model.parameters.len() > 0).then(|| pseudo::regress(&model));
        let fitted = folds - usize::from(holds_out);
        let grain = pseudo.as_ref().map_or(f64::INFINITY, |pseudo| pseudo.grain);
        let is_fine =
            |groups: usize| grain * (groups as f64 * folds as f64 / fitted as f64).sqrt() <= FINE_GRAIN;
        let groups =
            (1..=fitted).rfind(|&groups| fitted.is_multiple_of(groups) && is_fine(groups)).unwrap_or(1);
        let estimate =
            pseudo.as_ref().filter(|pseudo| pseudo.is_estimate).map(|pseudo| pseudo.theta.as_slice().into());
        Self {
            folding: Folding { folds, fitted, groups, pseudo: estimate },
            folds: Fold::all(&model.network, folds).into_iter().map(|fold| (fold, OnceLock::new())).collect(),
            guess: pseudo.map_or(vec![], |pseudo| pseudo.theta.data.into()),
            model,
        }
    }

    fn fold_sampler(&self, number: usize, generator: Generator) -> Box<dyn Sampler + '_> {
        let (fold, model) = &self.folds[number];
        // Made before it is stored, since a thread that helps to make it may take up another chain of this fold.
        let made = model.get().is_none().then(|| self.model.in_fold(fold));
        let model = model.get_or_init(|| made.expect("it was not there"));
        Box::new(NetworkSampler::new(model, generator).informed_at(&self.guess))
    }
}

impl Problem for Conditional {
    fn terms(&self) -> &[TermInfo] {
        self.model.terms()
    }

    fn sweep(&self) -> u64 {
        let share = self.folding.per_group() as f64 / self.folding.folds as f64;
        (Informed::SWEEP_PER_TIE * share * self.model.sweep() as f64) as u64
    }

    fn second_start(&self) -> SecondStart {
        SecondStart::Emptied
    }

    fn barrier_names(&self) -> Vec<String> {
        self.model.barrier_names()
    }

    fn basis(&self) -> Option<Matrix> {
        self.model.basis()
    }

    fn folding(&self) -> Option<Folding> {
        Some(self.folding.clone())
    }

    /// What is at a bound in the whole network is so in every fold. The whole network's estimate is the folds' only
    /// if they are independent, or are one.
    fn survey(&self) -> Survey {
        let Folding { folds, fitted, .. } = self.folding;
        match self.model.survey() {
            Survey::Exact(_) if fitted < folds || folds > 1 && !self.model.has_independent_pairs() => {
                Survey::NeedsSampling
            }
            survey => survey,
        }
    }

    fn proven_bound(&self) -> Option<Vec<usize>> {
        self.model.proven_bound()
    }

    fn sampler(&self, generator: Generator) -> Box<dyn Sampler + '_> {
        self.model.sampler(generator)
    }

    fn sampler_of(&self, chain: usize, generator: Generator) -> Box<dyn Sampler + '_> {
        let fold = |part, generator| self.fold_sampler(self.folding.fold_of(chain, part), generator);
        match self.folding.per_group() {
            1 => fold(0, generator),
            parts => Box::new(Parts::new(parts, generator, fold)),
        }
    }

    fn held_index(&self, proposals: Proposals) -> Result<Option<usize>> {
        if ![Proposals::Auto, Proposals::Closure].contains(&proposals) {
            refuse!(
                "--estimate conditional has its own proposals, so it cannot be used with --sampler ifd, tnt or \
                 uniform; leave `sampler` out"
            );
        }
        Ok(None)
    }

    /// A fold's likely dyads may take as much as a third network.
    fn bytes_per_chain(&self) -> u64 {
        self.folding.per_group() as u64 * self.model.bytes_per_chain() * 3 / 2
    }
}
