//! A network model: P(x) ∝ exp(η(θ)·g(x)) over a sample space, with its observed network.
//!
//! The specification gives the statistics g, the constraints give the sample space, and
//! [`parameters`] is the map η. A [`Model`] is as it was declared, whatever the observed network is like, so it
//! can be simulated from. A fit works on a [`revision`] of it.

mod bounds;
mod census;
mod centring;
mod classes;
mod constraints;
mod dyad_independent;
mod enumeration;
mod extent;
mod folds;
mod limits;
mod overlap;
mod pairs;
mod parameters;
mod personal;
mod revision;
mod sample_space;
mod specification;

use std::sync::{Arc, OnceLock};

pub use constraints::{Constraints, Fix};
pub(crate) use dyad_independent::{DyadIndependent, Solution};
use enumeration::Enumeration;
pub(crate) use extent::Extent;
pub(crate) use folds::Fold;
use overlap::TieSample;
pub(crate) use parameters::{INFINITE_WEIGHT, Parameters, Weights};
use parameters::{at_starting_decay, finite_weight};
pub(crate) use personal::{OF_EACH_NODE, may_be_personal};
pub(crate) use sample_space::SampleSpace;
pub use specification::{Covariate, Specification};
use specification::{CovariateFile, OwnTerms};

use crate::error::{Result, refuse};
use crate::family::TermInfo;
use crate::graph::{Counts, Graph, Network, Tie};
use crate::read::Input;
use crate::terms::{Context, Statistics, Term};

/// An exponential random graph model with its observed network.
#[derive(Clone)]
pub struct Model {
    pub(crate) network: Arc<Network>,
    pub(crate) statistics: Arc<Statistics>,
    pub(crate) space: Arc<SampleSpace>,
    constraints: Constraints,
    /// What the terms and the constraints read.
    pub(crate) covariate_files: Arc<[CovariateFile]>,
    pub(crate) terms: Vec<TermInfo>,
    /// The statistics' numbers in the order asked for, and by number their observed values or targets.
    order: Vec<usize>,
    values: Vec<f64>,
    /// For each of `terms`, its statistic's number; for both terms of a curve, that of its first count.
    pub(crate) numbers: Vec<usize>,
    pub(crate) parameters: Parameters,
    /// Whether it was written as a statnet formula, under which an infinite estimate is a result.
    pub(crate) is_formula: bool,
    /// Target statistics that have yet to take the observed ones' place; and whether some have.
    pub(crate) targets: Option<Vec<f64>>,
    pub(crate) has_targets: bool,
    /// By number, the network's statistics less their targets.
    pub(crate) excess: Vec<f64>,
    /// Ties that the constraints fix take a graph's first slots.
    pub(crate) fixed_ties: usize,
    counts: Arc<Counts>,
    enumeration: Arc<OnceLock<Option<Enumeration>>>,
    derived: Arc<Derived>,
}

/// What depends on which terms are estimated, and is worked out when it is first needed.
#[derive(Default)]
struct Derived {
    dyad_independent: OnceLock<Solution>,
    tie_sample: OnceLock<TieSample>,
    observed_share: OnceLock<f64>,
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
        Self::build(network, &Specification::of_terms(terms), own_terms, constraints)
    }

    /// The model of a specification, under constraints.
    ///
    /// # Errors
    /// As [`Model::with`].
    pub fn specified(
        network: Network,
        specification: &Specification,
        constraints: &Constraints,
    ) -> Result<Self> {
        Self::build(network, specification, &[], constraints)
    }

    pub(crate) fn build(
        network: Network,
        specification: &Specification,
        own_terms: &OwnTerms,
        constraints: &Constraints,
    ) -> Result<Self> {
        let lookup = specification.lookup(&network);
        let (mut statistics, order) = specification.statistics(&lookup, own_terms)?;
        let space = SampleSpace::new(&network, constraints, &Context::new(&network, Some(&lookup)))?;
        let covariate_files: Arc<[_]> = lookup.files.take().into();
        for file in &*covariate_files {
            statistics.usage.notices.extend_from_slice(&file.notices);
            statistics.usage.warnings.extend_from_slice(&file.warnings);
        }
        statistics.usage.notices.extend(space.notice(&network));
        let has_targets = specification.target_stats.is_some();
        let network = if has_targets { space.with_least_degrees(network) } else { network };
        // The graph takes longer to build than a file to read, and a model without terms only describes the file.
        let graph = match statistics.list.is_empty() && !space.depends_on_state {
            true => Graph::without_nodes(),
            false => Graph::new(&network, fixed_first(&network, &space), &statistics.tracking),
        };
        space.check(&network, &graph)?;
        let values = statistics.values(&graph);
        let is_huge = |&&number: &&usize| !is_moderate(values[number]);
        if let Some(name) = order.iter().find(is_huge).map(|&number| &statistics.list[number].name) {
            refuse!("{name} is too large to compute with; rescale its column or use a smaller order");
        }
        let (mut terms, numbers): (Vec<TermInfo>, Vec<_>) =
            order.iter().flat_map(|&number| terms_at(&statistics, &values, number)).unzip();
        let names: Vec<&str> = terms.iter().map(|term| term.name.as_str()).collect();
        let personal = network.personal(&names, &statistics.usage.columns);
        terms.iter_mut().zip(personal).for_each(|(term, personal)| term.personal = Some(personal));
        let counts: Vec<_> = statistics.curved.iter().map(|curved| curved.statistics.clone()).collect();
        Ok(Self {
            parameters: Parameters::new(&terms, &numbers, &counts, values.len()),
            order,
            fixed_ties: network.ties.iter().filter(|&&tie| !space.is_free(tie)).count(),
            counts: Arc::new(graph.counts),
            enumeration: Arc::default(),
            derived: Arc::default(),
            is_formula: specification.is_formula(),
            targets: specification.target_stats.clone(),
            has_targets: false,
            excess: vec![0.0; values.len()],
            values,
            network: Arc::new(network),
            statistics: Arc::new(statistics),
            space: Arc::new(space),
            constraints: constraints.clone(),
            covariate_files,
            terms,
            numbers,
        })
    }

    /// The observed network.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The limits on the networks that the model ranges over.
    pub fn constraints(&self) -> &Constraints {
        &self.constraints
    }

    /// Each statistic's name and observed value. A term with an estimated decay has the counts beneath it.
    pub fn observed_statistics(&self) -> Vec<(String, f64)> {
        let shown = self.order.iter().filter(|&&number| self.statistics.list[number].shown);
        shown.map(|&number| (self.statistics.list[number].name.clone(), self.values[number])).collect()
    }

    /// What the terms found worth telling, such as missing values.
    pub fn notices(&self) -> &[String] {
        &self.statistics.usage.notices
    }

    /// What may not be as the user meant.
    pub fn warnings(&self) -> &[String] {
        &self.statistics.usage.warnings
    }

    /// The files that the terms read.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Input> {
        self.covariate_files.iter().map(|file| &file.input)
    }

    /// Refuses a model that has nothing to sample.
    pub(crate) fn check_can_vary(&self) -> Result<()> {
        if self.space.pairs.len() == 0 || self.network.nodes < 2 {
            refuse!("no tie can vary: there are too few nodes, or the constraints fix every pair");
        }
        if self.terms.is_empty() {
            refuse!("the model has no terms; give some with --terms, or as `terms` under [model]");
        }
        match (self.space.unobserved.is_empty(), self.space.fix) {
            (true, _) if self.space.keeps_observed => {
                refuse!("no tie can vary: the constraint `observed` fixes every dyad, as none is missing")
            }
            (false, Some(_)) => refuse!(
                "--fix and the constraints on degrees and edges cannot be used with missing ties, which leave \
                 the degrees and the number of ties unknown"
            ),
            _ => {}
        }
        if let Some((fix, Some(other))) = self.space.fix.map(|fix| (fix, self.space.clash_with(fix))) {
            refuse!("--fix {} cannot be used with {other}; leave one of them out", fix.name());
        }
        if self.space.has_fixed_dyads && self.free_dyads() == [0.0; 2] {
            refuse!("no tie can vary: the constraints fix every pair");
        }
        let need_degrees = self.statistics.usage.need_fixed_degrees.first();
        if let Some(name) = need_degrees.filter(|_| self.space.fix != Some(Fix::Degrees)) {
            refuse!("{name} reads the observed degrees, so it needs --fix degrees");
        }
        if let Some(term) = self.terms.iter().find(|term| term.fixed.is_some_and(f64::is_nan)) {
            refuse!("{} needs a value; give one for each offset with --offset-coef", term.name);
        }
        Ok(())
    }

    /// About how much memory a chain takes that keeps so many partner counts for each tie.
    pub(crate) fn bytes_for(network: &Network, counts: usize) -> u64 {
        128 * u64::from(network.nodes) + (48 + 4 * counts as u64) * network.ties.len() as u64
    }

    pub(crate) fn has_independent_pairs(&self) -> bool {
        self.statistics.dyad_independent_terms().iter().all(|&is| is) && self.space.keeps_dyads_independent()
    }

    pub(crate) fn free_ties(&self) -> usize {
        self.network.ties.len() - self.fixed_ties
    }

    pub(crate) fn free_observed_ties(&self) -> impl Iterator<Item = Tie> + '_ {
        self.network.ties.iter().copied().filter(|&tie| self.space.is_free(tie))
    }

    /// About how many free ties there could be.
    pub(crate) fn capacity(&self) -> f64 {
        self.space.capacity()
    }

    fn has_tie(&self, tie: Tie) -> bool {
        self.network.ties.binary_search(&tie).is_ok()
    }

    pub(crate) fn name_of(&self, number: usize) -> String {
        self.statistics.list[number].name.clone()
    }

    /// The observed value of the statistic of this number.
    pub(crate) fn observed(&self, number: usize) -> f64 {
        self.values[number]
    }

    pub(crate) fn observed_graph(&self) -> Graph {
        let ties = fixed_first(&self.network, &self.space);
        Graph::with_counts(&self.network, ties, &self.statistics.tracking, Counts::clone(&self.counts))
    }

    /// The graph of the ties that the constraints fix.
    pub(crate) fn emptied_graph(&self) -> Graph {
        let fixed = self.network.ties.iter().copied().filter(|&tie| !self.space.is_free(tie));
        Graph::new(&self.network, fixed.collect(), &self.statistics.tracking)
    }

    /// The model of one fold's dyads, with all others held as they were observed.
    pub(crate) fn in_fold(&self, fold: &Fold) -> Self {
        let space = Arc::new(SampleSpace { fold: Some(fold.clone()), ..SampleSpace::clone(&self.space) });
        let (ties, tracking) = (fixed_first(&self.network, &space), &self.statistics.tracking);
        Self {
            fixed_ties: ties.partition_point(|&tie| !space.is_free(tie)),
            counts: Arc::new(Graph::new(&self.network, ties, tracking).counts),
            space,
            enumeration: Arc::default(),
            derived: Arc::default(),
            ..self.clone()
        }
    }
}

/// Whether its square can be computed with.
fn is_moderate(value: f64) -> bool {
    value.abs() < 1e150
}

fn fixed_first(network: &Network, space: &SampleSpace) -> Vec<Tie> {
    // Room to grow spares a large network the copy; pages that are never touched cost nothing.
    let mut ties = Vec::with_capacity(network.ties.len() + network.ties.len() / 8);
    for free in [false, true] {
        ties.extend(network.ties.iter().filter(|&&tie| space.is_free(tie) == free));
    }
    ties
}

/// The terms that begin at a statistic, each with its number: one, or two at the first count under a curve.
fn terms_at(statistics: &Statistics, values: &[f64], number: usize) -> Vec<(TermInfo, usize)> {
    match statistics.curved.iter().find(|curved| curved.statistics.contains(&number)) {
        None => vec![(statistic_as_term(statistics, values, number), number)],
        Some(curved) if curved.statistics.start == number => {
            let observed = at_starting_decay(&values[curved.statistics.clone()]);
            let [coefficient, decay] =
                [0, 1].map(|at| TermInfo::estimated(curved.names[at].clone(), observed[at]));
            vec![(coefficient, number), (TermInfo { decay: true, ..decay }, number)]
        }
        Some(_) => vec![],
    }
}

fn statistic_as_term(statistics: &Statistics, values: &[f64], number: usize) -> TermInfo {
    let statistic = &statistics.list[number];
    TermInfo {
        fixed: statistic.fixed.map(finite_weight),
        infinite: statistic.fixed.filter(|value| value.is_infinite()).map(|value| value.signum() as i8),
        ..TermInfo::estimated(statistic.name.clone(), values[number])
    }
}
