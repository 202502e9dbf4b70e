//! The part of a model in which pairs are independent, solved without a Markov chain.
//!
//! If that part is the whole model, this is the exact fit. Otherwise it still shows a statistic at
//! its bound, and gives each tie's chance of being present in a network that owes nothing to the
//! observed one.

use hashbrown::HashMap;
use rand::Rng;

use super::Model;
use crate::family::{Exact, scaled, stream};
use crate::graph::Tie;
use crate::numeric::{Link, Logit, Optimum, Vector, dot, to_chances};

/// The most pairs of classes that are listed for an exact fit, and for anything less.
const MOST_EXACT: usize = 1_200_000;
const MOST_OTHERWISE: usize = 30_000;

pub(crate) struct Solution {
    /// The numbers of the statistics that are together at a bound.
    pub at_bound: Vec<usize>,
    pub exact: Option<Exact>,
    /// By column.
    pub theta: Vector,
}

pub(crate) struct DyadIndependent<'a> {
    model: &'a Model,
    /// The numbers of the estimated pairwise statistics.
    columns: Vec<usize>,
    is_whole_model: bool,
    /// Whether a last column counts ties, to stand for the terms that are left out.
    intercept: bool,
}

/// What one state of a pair adds to the columns and, through offsets, to the log weight.
struct State {
    d: Vec<f64>,
    offset: f64,
}

impl<'a> DyadIndependent<'a> {
    pub fn new(model: &'a Model) -> Self {
        let pairwise = model.statistics.pairwise_terms();
        let is_whole_model = model.has_independent_pairs();
        let is_estimated = |&number: &usize| model.parameters.index(number).is_some();
        let counts_ties = model.statistics.tie_count_term().is_some_and(|number| is_estimated(&number));
        let columns =
            model.numbers.iter().copied().filter(is_estimated).filter(|&number| pairwise[number]).collect();
        Self { model, columns, is_whole_model, intercept: !is_whole_model && !counts_ties }
    }

    pub fn solve(model: &'a Model) -> Solution {
        let pairwise = Self::new(model);
        let classes = pairwise.classes();
        let most = if pairwise.is_whole_model { MOST_EXACT } else { MOST_OTHERWISE };
        let listed = classes.len() * classes.len() / 2 <= most;
        let (choices, offsets) = if listed { pairwise.list(&classes) } else { (pairwise.sample(), 0.0) };
        match choices.solve(Link::Logistic) {
            Optimum::Finite(theta) => {
                let at = choices.evaluate(&theta, Link::Logistic);
                let exact = Exact {
                    theta: theta.clone(),
                    information: at.curvature,
                    log_likelihood: offsets - at.objective,
                };
                Solution {
                    at_bound: vec![],
                    exact: (listed && pairwise.is_whole_model).then_some(exact),
                    theta,
                }
            }
            Optimum::Unbounded(direction) => {
                let indices = choices.indices_in(&direction);
                let in_model = indices.iter().all(|&index| index < pairwise.columns.len());
                // A sample may have missed a rare kind of pair, so every observed tie has its say.
                let is_proven = in_model && (listed || pairwise.is_flat_on_observed(&direction));
                let at_bound =
                    indices.into_iter().filter(|_| is_proven).map(|index| pairwise.columns[index]).collect();
                Solution { at_bound, exact: None, theta: choices.solve_gently(Link::Logistic) }
            }
        }
    }

    /// The chance that a free tie is present.
    pub fn chance(&self, theta: &[f64], tie: Tie) -> f64 {
        let mut chances: Vec<f64> =
            self.states(tie).iter().map(|state| dot(&state.d, theta) + state.offset).collect();
        to_chances(&mut chances);
        chances.iter().step_by(2).sum()
    }

    /// From a sample of pairs.
    pub fn expected_ties(&self, theta: &[f64]) -> f64 {
        const PAIRS: usize = 4000;
        let (space, mut generator) = (&self.model.space, stream(0, 0));
        let ties =
            (0..PAIRS).map(|_| space.random_pair(&mut generator)).map(|[from, to]| space.kind.tie(from, to));
        ties.filter(|&tie| space.is_free(tie)).map(|tie| self.chance(theta, tie)).sum::<f64>() / PAIRS as f64
            * space.capacity()
    }

    fn width(&self) -> usize {
        self.columns.len() + usize::from(self.intercept)
    }

    fn is_observed(&self, tie: Tie) -> bool {
        self.model.network.ties.binary_search(&tie).is_ok()
    }

    /// The state in which these ties are present, each with whether it completes a mutual pair.
    fn state(&self, ties: &[(Tie, bool)]) -> State {
        let statistics = &self.model.statistics;
        let mut sums = vec![0.0; statistics.list.len()];
        ties.iter().for_each(|&(tie, returned)| statistics.add_pairwise_change(tie, returned, &mut sums));
        let offset = dot(&self.model.parameters.held_weights().values, &sums);
        let intercept = self.intercept.then_some(ties.len() as f64);
        State { d: self.columns.iter().map(|&number| sums[number]).chain(intercept).collect(), offset }
    }

    /// The other tie that the pair could have, if it is directed and no loop.
    fn reverse(&self, [from, to]: Tie) -> Option<Tie> {
        (self.model.space.kind.is_directed() && from != to).then_some([to, from])
    }

    /// A pair's states besides the empty one: this tie alone, its reverse alone, and both.
    fn states(&self, tie: Tie) -> Vec<State> {
        let space = &self.model.space;
        let free: Vec<Tie> =
            [Some(tie), self.reverse(tie)].into_iter().flatten().filter(|&tie| space.is_free(tie)).collect();
        match free[..] {
            [only] => {
                let returned = self.reverse(only).is_some_and(|fixed| self.is_observed(fixed));
                if returned && space.no_reciprocity { vec![] } else { vec![self.state(&[(only, returned)])] }
            }
            [forth, back] => {
                let both = (!space.no_reciprocity).then(|| self.state(&[(forth, false), (back, true)]));
                [self.state(&[(forth, false)]), self.state(&[(back, false)])]
                    .into_iter()
                    .chain(both)
                    .collect()
            }
            _ => vec![],
        }
    }

    /// The observed state of the pair of an observed tie; `None` if the pair's other tie speaks for it.
    fn observed_state(&self, tie: Tie) -> Option<State> {
        let space = &self.model.space;
        match self.reverse(tie).filter(|&back| self.is_observed(back)) {
            _ if !space.is_free(tie) => None,
            Some(back) if space.is_free(back) => {
                (tie < back).then(|| self.state(&[(tie, false), (back, true)]))
            }
            fixed => Some(self.state(&[(tie, fixed.is_some())])),
        }
    }

    fn add_choice(&self, choices: &mut Logit, [from, to]: [u32; 2], weight: f64) {
        for state in self.states(self.model.space.kind.tie(from, to)) {
            choices.option(state.d.into_iter().enumerate(), state.offset);
        }
        choices.close(weight);
    }

    /// The nodes, grouped so that no pairwise term or constraint tells two in a group apart.
    fn classes(&self) -> Vec<Vec<u32>> {
        let Model { network, space, statistics, .. } = self.model;
        let sees_fixed_arcs =
            !space.latest.is_empty() && (statistics.has_mutual_terms() || space.no_reciprocity);
        if sees_fixed_arcs || !statistics.usage.inputs.is_empty() {
            return (0..network.nodes).map(|node| vec![node]).collect();
        }
        let used = statistics.usage.columns.iter().filter_map(|name| network.column(name).ok());
        let mut splits: Vec<Vec<u32>> = used.map(|column| column.categories().codes).collect();
        splits.push(space.waves.clone());
        splits.push(space.latest.iter().map(|&latest| u32::from(latest)).collect());
        let mut class_of: Vec<u32> =
            (0..network.nodes).map(|node| u32::from(Some(node) < space.kind.first_mode())).collect();
        for codes in splits {
            let mut finer = HashMap::new();
            for (class, code) in class_of.iter_mut().zip(codes) {
                let next = finer.len() as u32;
                *class = *finer.entry((*class, code)).or_insert(next);
            }
        }
        let mut classes = vec![vec![]; class_of.iter().max().map_or(0, |&last| last as usize + 1)];
        (0..).zip(class_of).for_each(|(node, class)| classes[class as usize].push(node));
        classes.retain(|class| !class.is_empty());
        classes
    }

    /// Every pair, one choice for each pair of classes; and the observed log weight of the offsets.
    fn list(&self, classes: &[Vec<u32>]) -> (Logit, f64) {
        let mut choices = Logit::new(self.width());
        for (index, class) in classes.iter().enumerate() {
            let size = class.len() as f64;
            self.add_choice(&mut choices, [class[0]; 2], size);
            if let [first, second, ..] = class[..] {
                self.add_choice(&mut choices, [first, second], size * (size - 1.0) / 2.0);
            }
            for other in &classes[..index] {
                self.add_choice(&mut choices, [class[0], other[0]], size * other.len() as f64);
            }
        }
        let mut offsets = 0.0;
        for state in self.model.network.ties.iter().filter_map(|&tie| self.observed_state(tie)) {
            choices.target += Vector::from_vec(state.d);
            offsets += state.offset;
        }
        (choices, offsets)
    }

    /// A weighted sample of the tied pairs and of the others.
    fn sample(&self) -> Logit {
        let Model { network, space, statistics, .. } = self.model;
        let mut choices = Logit::new(self.width());
        let stride = network.ties.len().div_ceil(MOST_OTHERWISE / 2).max(1);
        for &tie in network.ties.iter().step_by(stride) {
            if let Some(state) = self.observed_state(tie) {
                choices.target += Vector::from_vec(state.d) * stride as f64;
                self.add_choice(&mut choices, tie, stride as f64);
            }
        }
        let likely = &statistics.usage.strata;
        let each = MOST_OTHERWISE / (1 + likely.len());
        let density = |tie| {
            space.uniform_probability(tie)
                + likely.iter().map(|set| set.probability(space.kind, tie)).sum::<f64>()
        };
        let mut generator = stream(0, 0);
        for source in (0..=likely.len()).flat_map(|source| std::iter::repeat_n(source, each)) {
            let [from, to] = match likely.get(source) {
                Some(set) => set.draw(|bound| scaled(generator.next_u64(), bound)),
                None => space.random_pair(&mut generator),
            };
            let tie = space.kind.tie(from, to);
            if !space.is_free(tie) {
                continue;
            }
            let ways =
                || [Some(tie), self.reverse(tie)].into_iter().flatten().filter(|&tie| space.is_free(tie));
            if !ways().any(|tie| self.is_observed(tie)) {
                self.add_choice(&mut choices, tie, 1.0 / (each as f64 * ways().map(density).sum::<f64>()));
            }
        }
        choices
    }

    fn is_flat_on_observed(&self, direction: &Vector) -> bool {
        let mut states = self.model.network.ties.iter().filter_map(|&tie| self.observed_state(tie));
        states.all(|state| dot(&state.d, direction.as_slice()).abs() < 0.01)
    }
}
