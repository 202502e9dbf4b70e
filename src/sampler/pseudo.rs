//! The maximum pseudo-likelihood estimate (Strauss and Ikeda 1990): a logistic regression of each free
//! tie on its change statistics, with the rest of the network as observed.

use hashbrown::HashTable;

use super::linearise::{near, with_starting_decays};
use super::network::{NetworkSampler, is_barred};
use super::proposal::{Mixture, Proposal};
use crate::error::{Result, refuse};
use crate::family::{Exact, NoMle, Problem, Proposals, Survey, stream};
use crate::model::{Model, Parameters};
use crate::numeric::{Link, Logit, Optimum, Vector, inverse, pseudo_inverse};
use crate::terms::Toggle;

/// Every absent tie is visited if there are at most so many, which takes seconds, and if they give at most
/// so many distinct rows, which take a few hundred megabytes.
const MOST_LISTED: f64 = 3e7;
const MOST_ROWS: usize = 2_000_000;
/// Estimated decays take at most so many Gauss–Newton steps, none longer in a decay than the first number. One that
/// promises less log likelihood than the second is the last.
const CURVED_STEPS: usize = 40;
const CURVED_STEP: [f64; 2] = [0.25, 1e-4];

struct Regression<'a> {
    model: &'a Model,
    sampler: NetworkSampler<'a>,
    /// By the parameters' indices; with an estimated decay, by the statistics' numbers.
    logit: Logit,
    /// Its distinct rows.
    rows: HashTable<usize>,
    /// The sum of the present ties' offsets.
    offsets: f64,
}

impl<'a> Regression<'a> {
    fn of_present_ties(model: &'a Model) -> Self {
        let sampler = NetworkSampler::new(model, stream(0, 0));
        let logit = Logit::new(sampler.probed_difference().len());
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
        let changes = self.sampler.probed_changes();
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

    fn of(model: &'a Model) -> Self {
        let present = || Self::of_present_ties(model);
        let listed = (model.capacity() <= MOST_LISTED).then(|| present().with_every_absent_tie()).flatten();
        listed.unwrap_or_else(|| present().with_some_absent_ties())
    }
}

/// What the regression gives a conditional estimate.
pub(super) struct Regressed {
    /// If there is no estimate, this is pulled toward 0.
    pub theta: Vector,
    pub is_estimate: bool,
    /// The coarsest [grain](Logit::grains) of any parameter.
    pub grain: f64,
}

pub(super) fn regress(model: &Model) -> Regressed {
    let (Regression { mut logit, .. }, parameters) = (Regression::of(model), &model.parameters);
    let (theta, is_estimate) = match parameters.is_curved() {
        true => with_decays(parameters, &mut logit),
        false => match logit.solve(Link::Logistic) {
            Optimum::Finite(theta) => (theta, true),
            Optimum::Unbounded(_) => (logit.solve_gently(Link::Logistic, 1.0), false),
        },
    };
    let covariance = inverse(&logit.evaluate(&theta, Link::Logistic).curvature).filter(|_| is_estimate);
    let grains = covariance.map(|covariance| logit.grains(theta.as_slice(), &covariance));
    let grain = grains.as_ref().map_or(f64::INFINITY, |grains| grains.iter().copied().fold(0.0, f64::max));
    Regressed { theta, is_estimate: grains.is_some(), grain }
}

/// The estimate and whether it was reached; or else that with the decays at their starting values. The regression is
/// left as it is near there, by the parameters' indices.
fn with_decays(parameters: &Parameters, logit: &mut Logit) -> (Vector, bool) {
    let (by_number, decays) = (logit.clone(), parameters.decay_indices());
    let start = with_starting_decays(parameters, &by_number, Link::Logistic);
    let mut theta = start.clone();
    for _ in 0..CURVED_STEPS {
        *logit = near(parameters, &by_number, &theta);
        let at = logit.evaluate(&theta, Link::Logistic);
        let step = -pseudo_inverse(&at.curvature) * &at.gradient;
        if -step.dot(&at.gradient) < CURVED_STEP[1] {
            return (theta, true);
        }
        theta += &step / decays.iter().map(|&index| step[index].abs() / CURVED_STEP[0]).fold(1.0, f64::max);
    }
    (start, false)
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
    let Regression { logit, offsets, .. } = Regression::of(model);
    Ok(match logit.solve(Link::Logistic) {
        Optimum::Finite(theta) => {
            let at = logit.evaluate(&theta, Link::Logistic);
            Survey::Exact(Exact { theta, information: at.curvature, log_likelihood: offsets - at.objective })
        }
        Optimum::Unbounded(direction) => {
            Survey::NoMle(vec![NoMle::Separated(model.names_at(&logit.indices_in(&direction)))])
        }
    })
}
