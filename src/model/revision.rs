//! Models that share their statistics and sample space with a declared one, and differ in which
//! parameters are estimated or in what is taken as observed. None parses or reads anything again.

use std::sync::Arc;

use super::centring::centring;
use super::parameters::Parameters;
use super::{Model, fixed_first, is_moderate, statistic_as_term};
use crate::error::{Result, refuse};
use crate::family::{NoMle, Problem, TermInfo};
use crate::graph::{Graph, Tie};
use crate::words::{counted, listed};

impl Model {
    /// Changes what is known of each estimated term, given its statistic's number.
    fn revise(&mut self, mut revise: impl FnMut(&mut TermInfo, usize)) {
        let terms = self.terms.iter_mut().zip(&self.numbers);
        terms.filter(|(term, _)| term.is_estimated()).for_each(|(term, &number)| revise(term, number));
        self.parameters = self.parameters.revised(&self.terms, &self.numbers);
        self.derived = Arc::default();
    }

    /// Marks the terms with these numbers as ones that the constraints leave no room.
    pub(crate) fn hold_constant(&mut self, numbers: &[usize]) {
        if !numbers.is_empty() {
            self.revise(|term, own| term.constant = numbers.contains(&own));
        }
    }

    /// Gives a statistic an infinite estimate, and perhaps a reason why the whole fit then has none.
    pub(crate) fn hold_infinite(&mut self, number: usize, sign: i8, no_mle: Option<NoMle>) {
        self.revise(|term, own| {
            if own == number {
                (term.infinite, term.no_mle) = (Some(sign), no_mle.clone());
            }
        });
    }

    /// [Centres](super::centring) the statistics that need it. No term can be held after that.
    pub(crate) fn centre(&mut self) {
        let centring = centring(self);
        if !centring.is_empty() {
            self.parameters.centre(centring);
            self.derived = Arc::default();
        }
    }

    /// The model that holds the infinite values of this θ, and the rest of θ.
    pub(crate) fn with_infinite(&self, theta: &[f64]) -> (Self, Vec<f64>) {
        let (mut model, mut values) = (self.clone(), theta.iter());
        model.revise(|term, _| {
            term.infinite =
                values.next().filter(|value| value.is_infinite()).map(|value| value.signum() as i8);
        });
        (model, theta.iter().copied().filter(|value| !value.is_infinite()).collect())
    }

    /// The same model with a parameter for every statistic whose weight is not held at infinity.
    pub(crate) fn canonical(&self) -> Self {
        let term = |&number: &usize| {
            let mut terms = self.terms.iter().zip(&self.numbers);
            match terms.find(|&(term, &own)| own == number && term.infinite.is_some()) {
                Some((held, _)) => held.clone(),
                None => TermInfo { fixed: None, ..statistic_as_term(&self.statistics, &self.values, number) },
            }
        };
        let terms: Vec<TermInfo> = self.order.iter().map(term).collect();
        let parameters = Parameters::new(&terms, &self.order, &[], self.values.len());
        Self { terms, numbers: self.order.clone(), parameters, derived: Arc::default(), ..self.clone() }
    }

    /// The θ of the [canonical](Self::canonical) model that gives the same weights as this θ of this one.
    pub(crate) fn canonical_theta(&self, theta: &[f64]) -> Vec<f64> {
        let (weights, canonical) = (self.parameters.weights(theta), self.canonical());
        let estimated =
            canonical.terms.iter().zip(&canonical.numbers).filter(|(term, _)| term.is_estimated());
        estimated.map(|(_, &number)| weights.values[number]).collect()
    }

    /// The model that takes its target statistics, if it was given any, as the observed ones.
    pub(crate) fn aimed_at_targets(&self) -> Result<Self> {
        let mut model = self.clone();
        let Some(mut targets) = model.targets.take() else { return Ok(model) };
        let obstacles = [
            (self.space.fix.is_some(), "fixed degrees or a fixed number of ties"),
            (!self.space.unobserved.is_empty(), "missing ties"),
            (self.terms.iter().any(|term| term.decay), "an estimated decay; give it fixed=TRUE"),
        ];
        if let Some((_, what)) = obstacles.iter().find(|(applies, _)| *applies) {
            refuse!("--target-stats cannot be used with {what}");
        }
        if targets.len() == self.terms.len() {
            let mut terms = self.terms.iter();
            targets.retain(|_| terms.next().is_some_and(TermInfo::is_estimated));
        }
        let names = self.free_names();
        if targets.len() != names.len() {
            let values = counted(targets.len(), "value");
            refuse!("--target-stats has {values}, but needs one for each of {}", listed(&names));
        }
        if let Some((name, target)) = names.iter().zip(&targets).find(|&(_, &target)| !is_moderate(target)) {
            refuse!("the target for {name} must be a finite number, not {target}");
        }
        let (mut values, mut targets) = (self.values.clone(), targets.into_iter());
        model.revise(|term, number| {
            term.observed = targets.next().unwrap_or(term.observed);
            values[number] = term.observed;
        });
        let excess = self.values.iter().zip(&values).map(|(own, target)| own - target).collect();
        Ok(Self { values, excess, has_targets: true, ..model })
    }

    /// The model whose chains start from these ties. What it takes as observed stays.
    pub(crate) fn on_ties(&self, ties: Vec<Tie>) -> Self {
        let network = self.network.with_ties(ties);
        let graph = Graph::new(&network, fixed_first(&network, &self.space), &self.statistics.tracking);
        let mut excess = self.statistics.values(&graph);
        excess.iter_mut().zip(&self.values).for_each(|(excess, value)| *excess -= value);
        let (network, counts) = (Arc::new(network), Arc::new(graph.counts));
        Self { network, counts, excess, derived: Arc::default(), ..self.clone() }
    }
}
