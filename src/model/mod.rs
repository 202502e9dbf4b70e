//! A network model: data, terms and constraints.

mod constraints;
mod dyad_independent;
mod specification;
mod watch;

use std::sync::{Arc, OnceLock};

pub use constraints::Constraints;
pub(crate) use constraints::SampleSpace;
pub(crate) use dyad_independent::DyadIndependent;
use dyad_independent::Solution;
use specification::OwnTerms;
pub(crate) use specification::Specification;
use watch::Watch;

use crate::error::{Result, refuse};
use crate::family::TermInfo;
use crate::graph::{Counts, Graph, Network, Tie};
use crate::read::Input;
use crate::terms::{Statistics, Term};

/// An exponential random graph model with its observed network.
pub struct Model {
    pub(crate) network: Network,
    pub(crate) statistics: Statistics,
    pub(crate) space: SampleSpace,
    pub(crate) terms: Vec<TermInfo>,
    /// For each of `terms`, its number among the statistics, where the estimated ones come first.
    pub(crate) numbers: Vec<usize>,
    /// How many statistics have their parameter estimated.
    pub(crate) free: usize,
    /// Ties that the constraints fix take a graph's first slots.
    pub(crate) fixed_ties: usize,
    counts: Counts,
    pairwise: OnceLock<Solution>,
    watch: OnceLock<Watch>,
}

impl std::fmt::Debug for Model {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Model").field("statistics", &self.observed_statistics()).finish_non_exhaustive()
    }
}

impl Model {
    /// The model with these terms, such as `"Arc + AltInStars(2) + Matching(grade)"`.
    ///
    /// # Errors
    /// If a term is unknown, does not suit the network, or names a column that it lacks.
    pub fn new(network: Network, terms: &str) -> Result<Self> {
        Self::with(network, terms, &[], &Constraints::default())
    }

    /// The same, with named [`Term`]s of your own after the others, and with constraints.
    ///
    /// # Errors
    /// As [`Model::new`], and if the network breaks a constraint.
    pub fn with(
        network: Network,
        terms: &str,
        own_terms: &[(String, Arc<dyn Term>)],
        constraints: &Constraints,
    ) -> Result<Self> {
        let specification = Specification { terms: vec![terms.into()], ..Specification::default() };
        Self::build(network, &specification, own_terms, constraints)
    }

    pub(crate) fn build(
        network: Network,
        specification: &Specification,
        own_terms: &OwnTerms,
        constraints: &Constraints,
    ) -> Result<Self> {
        let (statistics, numbers) = specification.statistics(&network, own_terms)?;
        let space = SampleSpace::new(&network, constraints)?;
        let graph = Graph::new(&network, fixed_first(&network, &space), &statistics.tracking);
        space.check(&network, &graph)?;
        let values = statistics.values(&graph);
        let info = |&number: &usize| {
            let statistic = &statistics.list[number];
            TermInfo { name: statistic.name.clone(), observed: values[number], fixed: statistic.fixed }
        };
        let terms: Vec<TermInfo> = numbers.iter().map(info).collect();
        if let Some(term) = terms.iter().find(|term| term.observed.is_nan() || term.observed.abs() >= 1e150) {
            refuse!("{} is too large to compute with; rescale its column or use a smaller order", term.name);
        }
        Ok(Self {
            free: terms.iter().filter(|term| term.fixed.is_none()).count(),
            fixed_ties: network.ties.iter().filter(|&&tie| !space.is_free(tie)).count(),
            counts: graph.into_counts(),
            pairwise: OnceLock::new(),
            watch: OnceLock::new(),
            network,
            statistics,
            space,
            terms,
            numbers,
        })
    }

    /// The observed network.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Each statistic's name and observed value.
    pub fn observed_statistics(&self) -> Vec<(String, f64)> {
        self.terms.iter().map(|term| (term.name.clone(), term.observed)).collect()
    }

    /// What the terms found worth telling, such as missing values.
    pub fn notices(&self) -> &[String] {
        &self.statistics.usage.notices
    }

    /// The files that the terms read.
    pub(crate) fn inputs(&self) -> &[Input] {
        &self.statistics.usage.inputs
    }

    /// Refuses a model that has nothing to sample.
    pub(crate) fn check_can_vary(&self) -> Result<()> {
        let (senders, receivers) = (self.space.senders.len(), self.space.receivers.len());
        if senders == 0 || receivers == 0 || self.network.nodes < 2 {
            refuse!("no tie can vary: there are too few nodes, or the constraints fix every pair");
        }
        if self.terms.is_empty() {
            refuse!("the model has no terms; give some with --terms, or as `terms` under [model]");
        }
        Ok(())
    }

    /// About how much memory a chain takes that keeps so many partner counts for each tie.
    pub(crate) fn bytes_for(network: &Network, counts: usize) -> u64 {
        128 * u64::from(network.nodes) + (32 + 4 * counts as u64) * network.ties.len() as u64
    }

    pub(crate) fn has_independent_pairs(&self) -> bool {
        self.statistics.pairwise_terms().iter().all(|&is| is) && self.space.keeps_pairs_independent()
    }

    /// Roughly how many ties a model with independent pairs has at `theta`.
    pub(crate) fn expected_ties(&self, theta: &[f64]) -> Option<f64> {
        self.has_independent_pairs().then(|| DyadIndependent::new(self).expected_ties(theta))
    }

    pub(crate) fn free_ties(&self) -> usize {
        self.network.ties.len() - self.fixed_ties
    }

    /// About how many free ties there could be.
    pub(crate) fn capacity(&self) -> f64 {
        self.space.capacity()
    }

    /// The observed value of the statistic of this number.
    pub(crate) fn observed(&self, number: usize) -> f64 {
        self.numbers.iter().position(|&known| known == number).map_or(0.0, |place| self.terms[place].observed)
    }

    pub(crate) fn observed_graph(&self) -> Graph {
        let ties = fixed_first(&self.network, &self.space);
        Graph::with_counts(&self.network, ties, &self.statistics.tracking, self.counts.clone())
    }

    pub(crate) fn pairwise(&self) -> &Solution {
        self.pairwise.get_or_init(|| DyadIndependent::solve(self))
    }

    pub(crate) fn watch(&self) -> &Watch {
        self.watch.get_or_init(|| Watch::new(self))
    }
}

fn fixed_first(network: &Network, space: &SampleSpace) -> Vec<Tie> {
    // Room to grow spares a large network the copy; pages that are never touched cost nothing.
    let mut ties = Vec::with_capacity(network.ties.len() + network.ties.len() / 8);
    for free in [false, true] {
        ties.extend(network.ties.iter().filter(|&&tie| space.is_free(tie) == free));
    }
    ties
}
