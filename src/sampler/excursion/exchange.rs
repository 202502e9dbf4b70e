//! Excursions that keep the number of ties: delete one, then add one.
//!
//! The proposals are those of the ordinary chain, kept to the observed size and to one tie less. The
//! smaller networks have a weight of their own, which stands in for the parameter of the tie count.

use super::Excursion;
use super::move_type::CLOSED;
use super::tuning::Tuning;
use crate::family::Proposals;
use crate::graph::Graph;
use crate::model::{Model, SampleSpace};
use crate::sampler::proposal::{Mixture, Odds, Proposal};
use crate::sampler::variates::Variates;
use crate::terms::Toggle;

const SHORT: usize = 1;

pub(super) struct Exchange<'a> {
    mixture: Mixture<'a>,
    space: &'a SampleSpace,
    tuning: &'a mut Tuning,
    /// Scales the weight so that it starts near its goal.
    sparsity: f64,
    class: usize,
}

impl<'a> Exchange<'a> {
    pub fn new(model: &'a Model, tuning: &'a mut Tuning) -> Self {
        let sparsity = model.capacity() / model.free_ties().max(1) as f64;
        let mixture = Mixture::new(model, Proposals::Closure);
        Self { mixture, space: &model.space, tuning, sparsity, class: CLOSED }
    }
}

impl Proposal for Exchange<'_> {
    #[inline(always)]
    fn propose(&mut self, graph: &Graph, variates: &mut Variates) -> Option<Toggle> {
        self.tuning.visits[self.class] += 1;
        let toggle = match self.is_closed() {
            true => self.mixture.deletion(graph, variates),
            false => self.mixture.addition(variates.word(), graph, variates),
        };
        toggle.filter(|&toggle| self.space.permits(graph, toggle))
    }

    #[inline(always)]
    fn odds(&self, graph: &Graph, toggle: Toggle) -> Odds {
        let (odds, weight) = (self.mixture.odds(graph, toggle), self.tuning.weights[SHORT] * self.sparsity);
        Odds { direct: odds.direct * weight, per_path: odds.per_path * weight, ..odds }
    }

    #[inline(always)]
    fn accept(&mut self, toggle: Toggle) {
        self.class = if toggle.slot.is_some() { SHORT } else { CLOSED };
    }
}

impl Excursion for Exchange<'_> {
    #[inline(always)]
    fn is_closed(&self) -> bool {
        self.class == CLOSED
    }

    #[inline(always)]
    fn abandon(&mut self) {
        self.class = CLOSED;
    }
}
