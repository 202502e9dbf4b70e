//! The maximum pseudo-likelihood estimate (Strauss and Ikeda 1990): a logistic regression of each free
//! tie on its change statistics, with the rest of the network as observed.

use hashbrown::HashTable;

use super::network::{NetworkSampler, is_barred};
use super::proposal::{Mixture, Proposal};
use crate::error::{Result, refuse};
use crate::family::{Exact, NoMle, Problem, Proposals, Survey, stream};
use crate::model::Model;
use crate::numeric::{Link, Logit, Optimum};
use crate::terms::Toggle;

/// Every absent tie is visited if there are at most so many, which takes seconds, and if they give at most
/// so many distinct rows, which take a few hundred megabytes.
const MOST_LISTED: f64 = 3e7;
const MOST_ROWS: usize = 2_000_000;

struct Regression<'a> {
    model: &'a Model,
    sampler: NetworkSampler<'a>,
    logit: Logit,
    /// Its distinct rows.
    rows: HashTable<usize>,
    /// The sum of the present ties' offsets.
    offsets: f64,
}

impl<'a> Regression<'a> {
    fn of_present_ties(model: &'a Model) -> Self {
        let (sampler, logit) = (NetworkSampler::new(model, stream(0, 0)), Logit::new(model.parameters.len()));
        let mut regression = Self { model, sampler, rows: HashTable::new(), logit, offsets: 0.0 };
        for slot in model.fixed_ties..model.network.tie_count() {
            regression.add(Toggle { tie: regression.sampler.graph.ties()[slot], slot: Some(slot) }, |_| 1.0);
        }
        regression
    }

    /// A tie that the constraints or an infinite weight leave no choice says nothing.
    fn add(&mut self, toggle: Toggle, weight: impl FnOnce(&NetworkSampler) -> f64) {
        let space = &self.model.space;
        if space.unobserved.contains(toggle.tie) || !space.permits(&self.sampler.graph, toggle) {
            return;
        }
        let score = self.sampler.score(toggle);
        if is_barred(score) {
            return;
        }
        let (offset, weight) = (toggle.sign() * score, weight(&self.sampler));
        let changes = self.sampler.free_changes();
        if toggle.slot.is_some() {
            changes.iter().for_each(|&(index, change)| self.logit.target[index] += change);
            self.offsets += offset;
        }
        self.logit.option(changes.iter().copied(), offset);
        self.logit.close_merging(weight, &mut self.rows);
    }

    fn with_every_absent_tie(mut self) -> Option<Self> {
        for tie in self.model.space.free_dyads() {
            if !self.sampler.graph.has(tie[0], tie[1]) {
                self.add(Toggle { tie, slot: None }, |_| 1.0);
            }
            if self.rows.len() > MOST_ROWS {
                return None;
            }
        }
        Some(self)
    }

    /// An importance sample, by the proposals that find the likeliest ties.
    fn with_some_absent_ties(mut self) -> Self {
        let mut proposal = Mixture::new(self.model, Proposals::Closure);
        // Half of all proposals are additions.
        for _ in 0..2 * MOST_ROWS {
            let toggle = proposal.propose(&self.sampler.graph, &mut self.sampler.variates);
            if let Some(toggle) = toggle.filter(|toggle| toggle.slot.is_none()) {
                self.add(toggle, |sampler| {
                    (MOST_ROWS as f64 * proposal.chance_of_adding(&sampler.graph, toggle, &sampler.nearby))
                        .recip()
                });
            }
        }
        self
    }

    fn solve(self) -> Survey {
        match self.logit.solve(Link::Logistic) {
            Optimum::Finite(theta) => {
                let at = self.logit.evaluate(&theta, Link::Logistic);
                Survey::Exact(Exact {
                    theta,
                    information: at.curvature,
                    log_likelihood: self.offsets - at.objective,
                })
            }
            Optimum::Unbounded(direction) => {
                Survey::NoMle(vec![NoMle::Separated(self.model.names_at(&self.logit.indices_in(&direction)))])
            }
        }
    }
}

pub(super) fn maximise(model: &Model) -> Result<Survey> {
    let ties_depend =
        model.statistics.has_mutual_terms() || model.space.depends_on_state || !model.has_independent_pairs();
    let obstacles = [
        (
            model.space.fix.is_some(),
            "fixed degrees or a fixed number of ties, under which no single tie can change",
        ),
        (model.has_targets, "--target-stats, as it needs a network"),
        (model.terms.iter().any(|term| term.decay), "an estimated decay; give it fixed=TRUE"),
        (
            ties_depend && !model.space.unobserved.is_empty(),
            "missing ties, on which the change statistics depend",
        ),
    ];
    if let Some((_, what)) = obstacles.iter().find(|(applies, _)| *applies) {
        refuse!("--estimate mple cannot be used with {what}");
    }
    let present = || Regression::of_present_ties(model);
    let listed = (model.capacity() <= MOST_LISTED).then(|| present().with_every_absent_tie()).flatten();
    Ok(listed.unwrap_or_else(|| present().with_some_absent_ties()).solve())
}
