//! The dyad-independent part of a model, solved without a Markov chain.
//!
//! Each dyad chooses among its states, so the likelihood is that of a multinomial regression. A dyad
//! that is observed in part contributes the sum over the states that agree with what was seen.
//!
//! If that part is the whole model, this is the exact fit. Otherwise it still shows a statistic at
//! its bound, and gives each tie's chance of being present in a network that owes nothing to the
//! observed one.

mod states;

use rand::Rng;
pub(crate) use states::DyadIndependent;
use states::{Choice, State};

use super::Model;
use super::census::{Census, Dyad, Status};
use crate::family::{Exact, scaled, stream};
use crate::numeric::{Link, Logit, Optimum, Vector};

/// The most kinds of dyad that are listed for an exact fit, which then takes a few seconds; and for
/// anything less, which should take no time to speak of.
const MOST_EXACT: usize = 1_200_000;
const MOST_OTHERWISE: usize = 30_000;

pub(crate) struct Solution {
    /// The numbers of the statistics that are together at a bound.
    pub at_bound: Vec<usize>,
    /// Those of them that are at a bound of their own, each with the sign of its infinite estimate.
    pub infinite: Vec<(usize, i8)>,
    pub exact: Option<Exact>,
    /// By column.
    pub theta: Vector,
}

/// The dyads' choices, and what they add up to.
struct Regression {
    logit: Logit,
    /// The observed log weight of the finite offsets.
    offsets: f64,
    /// The least and the greatest target that each column could have, even without infinite weights. One that is at a
    /// bound only thanks to those cannot have an infinite weight of its own, as the two would cancel.
    ranges: Vec<[f64; 2]>,
}

impl Regression {
    fn new(width: usize) -> Self {
        Self { logit: Logit::new(width), offsets: 0.0, ranges: vec![[0.0; 2]; width] }
    }

    /// A negative count divides the likelihood's numerator by the choice, as a positive one does its denominator.
    fn add(&mut self, Choice { base, options, barred }: Choice, count: f64) {
        base.into_iter().for_each(|base| self.observe(base, -count));
        for (column, [least, greatest]) in self.ranges.iter_mut().enumerate() {
            let values = || options.iter().chain(&barred).map(|state| state.d[column]);
            *least += count * values().fold(0.0, f64::min);
            *greatest += count * values().fold(0.0, f64::max);
        }
        options.into_iter().for_each(|own| self.logit.option(own.d.into_iter().enumerate(), own.offset));
        self.logit.close(count);
    }

    fn observe(&mut self, state: State, count: f64) {
        self.logit.target += Vector::from_vec(state.d) * count;
        self.offsets += state.offset * count;
    }

    /// The sign of the column's estimate, if it is at a bound whatever the other columns are.
    fn infinite_sign(&self, column: usize) -> Option<i8> {
        let (target, range) = (self.logit.target[column], self.ranges[column]);
        let is_at = |bound: f64| (target - bound).abs() <= 1e-11 * target.abs().max(bound.abs());
        [-1, 1].into_iter().zip(range).find(|&(_, bound)| is_at(bound)).map(|(sign, _)| sign)
    }
}

impl<'a> DyadIndependent<'a> {
    /// With a column for each estimated dyad-independent statistic.
    pub fn new(model: &'a Model) -> Self {
        let independent = model.statistics.dyad_independent_terms();
        let is_estimated = |number: &usize| model.parameters.index(*number).is_some();
        let counts_ties = model.statistics.tie_count_term().as_ref().is_some_and(is_estimated);
        let numbers = model.numbers.iter().copied().filter(|&number| independent[number]);
        Self {
            model,
            numbers: numbers.filter(is_estimated).collect(),
            intercept: !model.has_independent_pairs() && !counts_ties,
            couples_arcs: model.statistics.has_mutual_terms() || model.space.no_reciprocity,
        }
    }

    pub fn solve(&self) -> Solution {
        let (census, is_whole_model) = (self.census(true), self.model.has_independent_pairs());
        let listed = census.len() <= if is_whole_model { MOST_EXACT } else { MOST_OTHERWISE };
        let regression = if listed { self.list(&census) } else { self.sample() };
        let (logit, numbers) = (&regression.logit, &self.numbers);
        match logit.solve(Link::Logistic) {
            Optimum::Finite(theta) => {
                let exact = || Exact::at(logit, theta.clone(), regression.offsets);
                let exact = if listed && is_whole_model { exact() } else { None };
                Solution { at_bound: vec![], infinite: vec![], exact, theta }
            }
            Optimum::Unbounded(direction) => {
                let mut columns = logit.indices_in(&direction);
                // A sample may have missed a rare kind of dyad, so every observed tie has its say.
                // Through the other terms, a missing tie that the direction bears on can keep an estimate finite.
                if columns.contains(&numbers.len())
                    || !listed && !self.is_flat_on_observed(&direction)
                    || !is_whole_model && !self.is_flat_on_unobserved(&direction)
                {
                    columns.clear();
                }
                let infinite = |&column: &usize| Some((numbers[column], regression.infinite_sign(column)?));
                // Without concavity, the limit of one parameter need not lie on the way to that of all.
                let is_alone =
                    listed && (logit.is_concave() || columns.iter().all(|at| infinite(at).is_some()));
                Solution {
                    at_bound: columns.iter().map(|&column| numbers[column]).collect(),
                    infinite: columns.iter().filter(|_| is_alone).filter_map(infinite).collect(),
                    exact: None,
                    theta: logit.solve_gently(Link::Logistic, 1.0),
                }
            }
        }
    }

    /// The estimated statistics that no free dyad can change, unless dyads are of too many kinds to tell.
    pub fn constant_statistics(&self) -> Vec<usize> {
        let Some(census) = Some(self.census(true)).filter(|census| census.len() <= MOST_EXACT) else {
            return vec![];
        };
        let mut constant: Vec<usize> = (0..self.numbers.len()).collect();
        census.for_each(|dyad, _| {
            let options = self.choice(dyad, Status::is_free).options;
            constant.retain(|&column| options.iter().all(|state| state.d[column] == 0.0));
        });
        constant.into_iter().map(|column| self.numbers[column]).collect()
    }

    /// With the nodes told apart as the constraints do and, if asked, as the terms do.
    fn census(&self, by_terms: bool) -> Census<'a> {
        let sees_fixed_arcs = self.couples_arcs && self.model.space.has_one_way_classes();
        if sees_fixed_arcs { Census::of(self.model, None) } else { Census::new(self.model, by_terms) }
    }

    fn tied_dyads(&self, stride: usize) -> impl Iterator<Item = (Dyad, State)> {
        let dyads = self.model.network.ties.iter().step_by(stride).map(|&tie| Dyad::new(self.model, tie));
        dyads.filter_map(|dyad| Some((dyad, self.observed_state(dyad)?)))
    }

    /// Every dyad.
    fn list(&self, census: &Census) -> Regression {
        let mut regression = Regression::new(self.width());
        let is_observed = |status| matches!(status, Status::Observed(_));
        census.for_each(|dyad, count| {
            let is_seen_in_part =
                dyad.statuses.contains(&Status::Unobserved) && dyad.statuses.into_iter().any(is_observed);
            if is_seen_in_part && self.couples_arcs {
                regression.add(self.choice(dyad, Status::is_free), count);
                regression.add(self.choice(dyad, |status| status == Status::Unobserved), -count);
            } else {
                regression.add(self.choice(dyad, is_observed), count);
            }
        });
        self.tied_dyads(1).for_each(|(_, state)| regression.observe(state, 1.0));
        for (column, &number) in self.numbers.iter().enumerate() {
            regression.logit.target[column] -= self.model.parameters.centred(number, &self.model.excess);
        }
        regression
    }

    /// A weighted sample of the tied dyads and of the others, among those that are observed in full.
    fn sample(&self) -> Regression {
        let Model { network, space, statistics, .. } = self.model;
        let mut regression = Regression::new(self.width());
        let is_seen = |dyad: &Dyad| !dyad.statuses.contains(&Status::Unobserved);
        let stride = network.ties.len().div_ceil(MOST_OTHERWISE / 2).max(1);
        for (dyad, state) in self.tied_dyads(stride).filter(|(dyad, _)| is_seen(dyad)) {
            regression.observe(state, stride as f64);
            regression.add(self.choice(dyad, Status::is_free), stride as f64);
        }
        let strata = &statistics.usage.strata;
        let each = MOST_OTHERWISE / (1 + strata.len());
        let density = |tie| {
            space.uniform_probability(tie)
                + strata.iter().map(|set| set.probability(space.kind, tie)).sum::<f64>()
        };
        let mut generator = stream(0, 0);
        for source in (0..=strata.len()).flat_map(|source| std::iter::repeat_n(source, each)) {
            let [from, to] = match strata.get(source) {
                Some(set) => set.draw(|bound| scaled(generator.next_u64(), bound)),
                None => space.random_pair(&mut generator),
            };
            let dyad = Dyad::new(self.model, space.kind.tie(from, to));
            let is_empty = is_seen(&dyad) && !dyad.statuses.contains(&Status::Observed(true));
            if dyad.statuses[0].is_free() && is_empty {
                let arcs = [dyad.tie, [to, from]].into_iter().zip(dyad.statuses);
                let chance: f64 =
                    arcs.filter(|(_, status)| status.is_free()).map(|(arc, _)| density(arc)).sum();
                regression.add(self.choice(dyad, Status::is_free), 1.0 / (each as f64 * chance));
            }
        }
        regression
    }

    fn is_flat_on_unobserved(&self, direction: &Vector) -> bool {
        let imputing = |tie| self.choice(Dyad::new(self.model, tie), |status| status == Status::Unobserved);
        let mut states = self.model.space.unobserved.iter().flat_map(|tie| imputing(tie).options);
        states.all(|state| state.is_flat_along(direction))
    }

    fn is_flat_on_observed(&self, direction: &Vector) -> bool {
        self.tied_dyads(1).all(|(_, state)| state.is_flat_along(direction))
    }
}

impl Model {
    /// How many ties a model with independent pairs has at `theta`, to within a few percent.
    pub(crate) fn expected_ties(&self, theta: &[f64]) -> Option<f64> {
        const PAIRS: usize = 4000;
        let part = self.has_independent_pairs().then(|| DyadIndependent::new(self))?;
        let chances = self.space.sample_dyads(PAIRS).map(|tie| part.chance(theta, tie));
        Some(chances.sum::<f64>() / PAIRS as f64 * self.capacity())
    }

    /// About what share of the free dyads was observed; never so little that it cannot be divided by.
    pub(crate) fn observed_share(&self) -> f64 {
        *self.derived.observed_share.get_or_init(|| {
            if self.space.unobserved.is_empty() {
                return 1.0;
            }
            let [observed, unobserved] = self.free_dyads();
            (observed + 1.0) / (observed + unobserved + 1.0)
        })
    }

    /// A θ of the [canonical](Self::canonical) model that weighs only dyad-independent statistics, with its
    /// exact log-likelihood. It is their estimate; or, where dyads are of too many kinds, the tie count's alone.
    /// `None` if the constraints or an infinite weight make dyads depend on each other.
    pub(crate) fn dyad_independent_fit(&self) -> Option<(Vec<f64>, f64)> {
        let model = &self.canonical();
        let weights = model.parameters.held_weights().values.iter();
        let held =
            weights.zip(model.statistics.dyad_independent_terms()).filter(|(weight, _)| **weight != 0.0);
        let held: Vec<bool> = held.map(|(_, is_independent)| is_independent).collect();
        if !model.space.keeps_dyads_independent() || held.contains(&false) {
            return None;
        }
        let mut part = DyadIndependent { intercept: false, ..DyadIndependent::new(model) };
        let mut census = part.census(true);
        if census.len() > MOST_EXACT && held.is_empty() {
            part.numbers.retain(|&number| Some(number) == model.statistics.tie_count_term());
            part.couples_arcs = model.space.no_reciprocity;
            census = part.census(false);
        }
        let Regression { logit, offsets, .. } = (census.len() <= MOST_EXACT).then(|| part.list(&census))?;
        let estimate = match logit.solve(Link::Logistic) {
            Optimum::Finite(theta) => theta,
            Optimum::Unbounded(_) => logit.solve_gently(Link::Logistic, 1.0),
        };
        let mut theta = vec![0.0; model.parameters.len()];
        for (&number, &value) in part.numbers.iter().zip(&estimate) {
            theta[model.parameters.index(number)?] = value;
        }
        Some((theta, offsets - logit.evaluate(&estimate, Link::Logistic).objective))
    }

    pub(crate) fn dyad_independent(&self) -> &Solution {
        self.derived.dyad_independent.get_or_init(|| DyadIndependent::new(self).solve())
    }

    /// How many free ties there could be: among the observed dyads, and among the unobserved.
    pub(crate) fn free_dyads(&self) -> [f64; 2] {
        let mut counts = [0.0; 2];
        Census::new(self, false).for_each(|dyad, count| {
            for status in dyad.statuses.into_iter().filter(|status| status.is_free()) {
                counts[usize::from(status == Status::Unobserved)] += count;
            }
        });
        counts
    }
}
