//! From a model as it was declared to the model that is fitted.
//!
//! A statistic that the constraints leave no room has no estimate, and one that is at its bound has an
//! infinite one. In the limit the likelihood is that of the networks which share its observed value. So both
//! are held, and the other parameters are estimated as usual.

use super::excursion::ExcursionSampler;
use super::network::{NetworkSampler, is_barred};
use super::proposal::{Mixture, Proposal};
use super::target::approach_targets;
use crate::error::{Result, refuse};
use crate::family::{NoMle, Probing, Problem, Proposals, Sampler, stream};
use crate::model::{DyadIndependent, Model, Solution};
use crate::terms::{Toggle, Trend};
use crate::words::listed;

/// A network is full when so many proposals in a row add nothing; and too large to fill if it takes
/// ten times as many ties.
const FILLING_PATIENCE: usize = 20_000;
/// So few unobserved dyads can be filled in every way.
const FEW_UNOBSERVED: usize = 16;

impl Model {
    /// The model to fit. A run of a given number of steps, as in the paper, moves every parameter of
    /// `--terms`, even one that has no finite estimate.
    pub(crate) fn estimable(&self, runs_given_steps: bool) -> Result<Self> {
        self.check_can_be_fitted()?;
        let mut model = self.aimed_at_targets()?;
        if model.has_targets && !self.has_targets && model.dyad_independent().exact.is_none() {
            model = approach_targets(&model)?;
        }
        model.check_infinite_offsets()?;
        let mut constant = model.constant_statistics();
        // A term with an estimated decay is constant only if all its counts are.
        for counts in model.parameters.counts_under_curves() {
            if !counts.clone().all(|number| constant.contains(&number)) {
                constant.retain(|number| !counts.contains(number));
            }
        }
        model.hold_constant(&constant);
        if model.is_formula || !runs_given_steps {
            model.hold_those_at_bounds();
        }
        // The search for a network that changes it was no proof, so a statistic at its least is kept there.
        for number in constant.into_iter().filter(|_| self.space.fix.is_none()) {
            if model.is_at_least(number) && self.parameters.index(number).is_some() {
                model.parameters.rule_out(number);
            }
        }
        if model.parameters.len() == 0 && model.terms.iter().any(|term| term.constant) {
            refuse!(
                "the constraints leave no room to any term that is not an offset, so there is nothing to estimate"
            );
        }
        if !runs_given_steps {
            model.centre();
        }
        Ok(model)
    }

    fn check_can_be_fitted(&self) -> Result<()> {
        self.check_can_vary()?;
        if self.space.keeps_observed {
            refuse!(
                "the constraint `observed` fixes all that was seen, so nothing can be estimated under it. \
                 It is for imputing missing ties by simulation; a fit allows for them without it"
            );
        }
        if !self.space.unobserved.is_empty() && self.free_dyads()[0] == 0.0 {
            refuse!("no tie that can vary was observed, so there is nothing to estimate from");
        }
        Ok(())
    }

    /// Refuses infinite offsets that give the observed network no probability.
    fn check_infinite_offsets(&self) -> Result<()> {
        let terms = self.terms.iter().zip(&self.numbers);
        let offsets: Vec<_> = terms.filter(|(term, _)| term.fixed.and(term.infinite).is_some()).collect();
        if offsets.is_empty() || self.has_targets || self.space.fix.is_some() {
            return Ok(());
        }
        let could_be_empty = self.fixed_ties == 0 && self.space.unobserved.is_empty();
        let is_present = offsets.iter().any(|&(term, &number)| {
            term.infinite == Some(-1) && !self.statistics.list[number].signed && term.observed > 0.0
        });
        let can_gain = || {
            let moves =
                NetworkSampler::new(self, stream(0, 0)).probe(Probing::Varied, self.sweep().max(200_000));
            moves.options().any(|(_, score)| is_barred(-score))
        };
        if could_be_empty && is_present || can_gain() {
            let names: Vec<&str> = offsets.iter().map(|(term, _)| term.name.as_str()).collect();
            refuse!(
                "the infinite value of {} rules out the observed network. To hold some ties as they were \
                 observed, use the constraint `blocks` or `fixedas`",
                listed(&names)
            );
        }
        Ok(())
    }

    /// The statistics with a parameter of their own.
    fn estimated_statistics(&self) -> impl Iterator<Item = usize> + '_ {
        self.numbers.iter().copied().filter(|&number| self.parameters.index(number).is_some())
    }

    fn is_at_least(&self, number: usize) -> bool {
        !self.statistics.list[number].signed && self.observed(number) == 0.0
    }

    /// The statistics that are 0, the least they can be, however the unobserved dyads are filled in.
    pub(super) fn at_zero(&self) -> Vec<usize> {
        let zeros: Vec<usize> =
            self.estimated_statistics().filter(|&number| self.is_at_least(number)).collect();
        if zeros.is_empty() || self.space.unobserved.is_empty() {
            return zeros;
        }
        let Solution { at_bound, infinite, .. } = self.dyad_independent();
        let is_alone = |number: usize| at_bound == &[number] || infinite.contains(&(number, -1));
        let (by_dyads, others): (Vec<_>, _) = zeros.into_iter().partition(|&number| is_alone(number));
        [self.unchanged_by_imputing(others), by_dyads].concat()
    }

    /// Those of the statistics that are proved to keep their value however the unobserved dyads are filled in: by
    /// trying every way, or else by filling them all, which does for a statistic that never falls.
    fn unchanged_by_imputing(&self, mut unchanged: Vec<usize>) -> Vec<usize> {
        let mut dyads: Vec<_> = self.space.unobserved.iter().filter(|&tie| self.space.is_free(tie)).collect();
        if dyads.len() <= FEW_UNOBSERVED {
            // Gray's code: one toggle leads from each way to the next.
            dyads = (1u32..1 << dyads.len()).map(|step| dyads[step.trailing_zeros() as usize]).collect();
        } else {
            unchanged.retain(|&number| self.statistics.trend(number) == Trend::NeverFalls);
        }
        let mut sampler = NetworkSampler::new(self, stream(0, 0));
        for tie in dyads {
            if !unchanged.is_empty() {
                sampler.toggle(tie);
                strike_off_changed(&sampler, &mut unchanged);
            }
        }
        unchanged
    }

    /// The estimated statistics that `--fix` or statnet's constraints leave no room.
    fn constant_statistics(&self) -> Vec<usize> {
        let weighted = self.estimated_statistics().chain(self.parameters.counts_under_curves().flatten());
        if self.space.fix.is_none() && self.constraints().formula.is_none() {
            return vec![];
        }
        if let Some(enumeration) = self.enumeration() {
            return weighted.filter(|&number| enumeration.is_constant(number)).collect();
        }
        if let Some(fix) = self.space.fix {
            return ExcursionSampler::constants(self, fix, weighted.collect());
        }
        let independent = self.statistics.dyad_independent_terms();
        let mut constant =
            self.unchanged_by_toggling(weighted.filter(|&number| !independent[number]).collect());
        constant.extend(DyadIndependent::new(self).constant_statistics());
        constant
    }

    /// Those of the statistics that keep their value as every tie that may go is deleted, and then as ties are added
    /// until no more can be.
    fn unchanged_by_toggling(&self, mut unchanged: Vec<usize>) -> Vec<usize> {
        let mut sampler = NetworkSampler::new(self, stream(0, 0));
        let mut proposal = Mixture::new(self, Proposals::Closure);
        let (mut slots, mut added, mut idle) = ((self.fixed_ties..self.network.tie_count()).rev(), 0, 0);
        while !unchanged.is_empty() && idle < FILLING_PATIENCE {
            let deletion = slots.next().map(|slot| Toggle { tie: sampler.ties()[slot], slot: Some(slot) });
            idle += usize::from(deletion.is_none());
            let addition =
                || proposal.propose(&sampler.graph, &mut sampler.variates).filter(|it| it.slot.is_none());
            let Some(toggle) = deletion.or_else(addition) else { continue };
            if self.space.permits(&sampler.graph, toggle) && !is_barred(sampler.score(toggle)) {
                sampler.perform(toggle);
                strike_off_changed(&sampler, &mut unchanged);
                (added, idle) = (added + usize::from(deletion.is_none()), 0);
            }
            if added > 10 * FILLING_PATIENCE {
                return vec![];
            }
        }
        unchanged
    }

    /// Holding one statistic can put another at a bound, hence the loop. If none would be left to estimate,
    /// they stay as they are, for [`Problem::survey`] to report.
    fn hold_those_at_bounds(&mut self) {
        loop {
            let at_zero = |number| (number, -1, NoMle::AtZero(self.name_of(number)));
            let mut found: Vec<_> = self.at_zero().into_iter().map(at_zero).collect();
            if found.is_empty() {
                let at_bound = |&(number, sign)| (number, sign, NoMle::AtBound(vec![self.name_of(number)]));
                found = self.dyad_independent().infinite.iter().map(at_bound).collect();
            }
            if found.is_empty() || found.len() == self.parameters.len() {
                return;
            }
            for (number, sign, reason) in found {
                self.hold_infinite(number, sign, (!self.is_formula).then_some(reason));
            }
        }
    }
}

fn strike_off_changed(sampler: &NetworkSampler, unchanged: &mut Vec<usize>) {
    unchanged.retain(|&number| sampler.changes.iter().all(|&(changed, by)| changed != number || by == 0.0));
}
