//! The Metropolis–Hastings chain over networks.

use std::io::{self, Read, Write};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::likely::LikelyDyads;
use super::processor::with_best_instructions;
use super::proposal::{Ifd, Informed, Mixture, Proposal, ROUGHNESS, Scan, Scanning, Uniform, rough_ln};
use super::variates::Variates;
use crate::family::*;
use crate::graph::{Graph, Nearby, RowOrders, Tie};
use crate::model::{INFINITE_WEIGHT, Model, Weights};
use crate::numeric::{Logit, Matrix};
use crate::terms::{ChangeStatistic, Toggle};

/// With fewer ties than this, a network that nearly empties soon fills again, so it has not run off.
const LEAST_TO_STAY_EMPTY: f64 = 50.0;

pub(crate) struct NetworkSampler<'a> {
    pub(super) model: &'a Model,
    pub(super) graph: Graph,
    pub(super) variates: Variates,
    pub(super) weights: Weights,
    /// g(current) − g(observed), by the statistics' numbers.
    difference: Vec<f64>,
    /// That and the last changes, by the parameters' indices; unused if the two numberings are one.
    score: Vec<f64>,
    projected: Vec<(usize, f64)>,
    is_identity: bool,
    /// The last θ, if the score depends on it.
    curved_theta: Option<Vec<f64>>,
    pub(super) barriers: Vec<(usize, f64)>,
    /// Whether only the unobserved dyads may change.
    imputes: bool,
    /// The number of free ties that IFD holds the network at.
    held_ties: usize,
    pub(super) changes: Vec<ChangeStatistic>,
    pub(super) nearby: Nearby,
    /// Kept between batches of closure moves, and dropped if anything else changes the network.
    scan: Option<Scan>,
    /// With these, the proposals are [`Informed`].
    pub(super) likely: Option<Arc<LikelyDyads>>,
}

impl<'a> NetworkSampler<'a> {
    pub fn new(model: &'a Model, generator: Generator) -> Self {
        Self::at(model, generator, model.observed_graph(), model.excess.clone())
    }

    /// A chain at the observed network less every tie that may go.
    pub fn emptied(model: &'a Model, generator: Generator) -> Self {
        let weights = &model.parameters.held_weights().values;
        if model.space.always_permits()[0] && weights.iter().all(|weight| weight.abs() < INFINITE_WEIGHT) {
            // This spares a large network the time and the memory of ties that would only be deleted.
            let graph = model.emptied_graph();
            let values = model.statistics.values(&graph).into_iter().enumerate();
            return Self::at(
                model,
                generator,
                graph,
                values.map(|(at, value)| value - model.observed(at)).collect(),
            );
        }
        let mut sampler = Self::new(model, generator);
        for slot in (model.fixed_ties..sampler.ties().len()).rev() {
            let toggle = Toggle { tie: sampler.ties()[slot], slot: Some(slot) };
            if model.space.permits(&sampler.graph, toggle) && !is_barred(sampler.score(toggle)) {
                sampler.perform(toggle);
            }
        }
        sampler.settle_difference();
        sampler
    }

    fn at(model: &'a Model, generator: Generator, graph: Graph, difference: Vec<f64>) -> Self {
        let mut sampler = Self {
            model,
            nearby: graph.blank_nearby(),
            graph,
            variates: Variates::new(generator, &model.space),
            weights: model.parameters.held_weights().clone(),
            score: vec![0.0; model.parameters.len()],
            projected: vec![],
            is_identity: model.parameters.is_identity(),
            curved_theta: model.parameters.is_curved().then(|| vec![0.0; model.parameters.len()]),
            imputes: model.space.keeps_observed,
            difference,
            barriers: model.barriers(),
            held_ties: model.free_ties(),
            changes: model.statistics.blank_changes(),
            scan: None,
            likely: None,
        };
        sampler.settle_difference();
        sampler
    }

    /// The same chain, conditional on the observed dyads. It makes the same proposals and rejects those
    /// of observed dyads, so an unobserved one changes as often as it would in the free chain.
    pub fn given_observed(self) -> Self {
        Self { imputes: true, ..self }
    }

    fn take_scan(&mut self) -> Scan {
        let free = &self.graph.ties()[self.model.fixed_ties..];
        self.scan.take().unwrap_or_else(|| Scan::new(free.to_vec(), &mut self.variates))
    }

    /// Whether this chain may change a free tie.
    #[inline(always)]
    pub(super) fn may_change(&self, tie: Tie) -> bool {
        !self.imputes || self.model.space.unobserved.contains(tie)
    }

    /// Takes the network of another chain of the same model.
    pub(super) fn copy_network(&mut self, other: &Self) {
        self.scan = None;
        self.graph.clone_from(&other.graph);
        self.difference.clone_from(&other.difference);
        self.settle_difference();
    }

    pub(super) fn set_theta(&mut self, theta: &[f64]) {
        self.model.parameters.weigh(theta, &mut self.weights);
        self.curved_theta.iter_mut().for_each(|last| last.copy_from_slice(theta));
    }

    /// Brings [`Sampler::difference`] up to date, after the network or θ has changed.
    pub(super) fn settle_difference(&mut self) {
        if !self.is_identity {
            self.weights.project_all(&self.difference, &mut self.score);
        }
    }

    /// g(current) − g(observed), by the statistics' numbers.
    pub(super) fn statistic_differences(&self) -> &[f64] {
        &self.difference
    }

    /// dz as [`linearise`] takes it.
    pub(super) fn probed_difference(&self) -> &[f64] {
        if self.model.parameters.is_curved() { &self.difference } else { self.difference() }
    }

    /// The last changes, likewise.
    pub(super) fn probed_changes(&mut self) -> &[(usize, f64)] {
        if self.model.parameters.is_curved() { &self.changes } else { self.free_changes() }
    }

    /// Adds or deletes random ties until there are so many, and has IFD hold that number.
    /// Returns false if the constraints get in the way.
    pub fn hold_ties(&mut self, ties: usize) -> bool {
        let model = self.model;
        let mut proposal = Mixture::new(model, Proposals::Tnt);
        for _ in 0..10_000 + 1000 * ties.max(self.ties().len()) {
            if self.ties().len() == ties {
                self.held_ties = ties - model.fixed_ties;
                self.settle_difference();
                return true;
            }
            if let Some(toggle) = proposal.propose(&self.graph, &mut self.variates)
                && toggle.slot.is_some() == (self.ties().len() > ties)
                && self.may_change(toggle.tie)
                && model.space.permits(&self.graph, toggle)
            {
                self.score(toggle);
                self.perform(toggle);
            }
        }
        false
    }

    fn run(&mut self, proposal: &mut impl Proposal, batch: Batch, tally: &mut Tally) {
        with_best_instructions(
            #[inline(always)]
            || {
                for _ in 0..batch.size {
                    self.step(proposal, batch, tally);
                }
            },
        );
    }

    /// Returns the tie that was toggled, if any was.
    #[inline(always)]
    pub(super) fn step(
        &mut self,
        proposal: &mut impl Proposal,
        batch: Batch,
        tally: &mut Tally,
    ) -> Option<Tie> {
        let space = &self.model.space;
        let toggle = proposal.propose(&self.graph, &mut self.variates)?;
        if !self.may_change(toggle.tie) {
            return None;
        }
        let threshold = self.variates.threshold();
        if !self.accepts(proposal, toggle, threshold, batch.jitter)
            || space.depends_on_state && !space.permits(&self.graph, toggle)
        {
            return None;
        }
        self.perform(toggle);
        proposal.accept(toggle);
        tally.accepted += 1;
        if let Some(moments) = &mut tally.moments {
            moments.add(1.0, self.free_changes());
        }
        Some(toggle.tie)
    }

    /// Whether the log acceptance ratio exceeds the threshold; then `changes` and `nearby` are filled.
    /// Costly terms are computed only while their bounds leave the decision open.
    #[inline(always)]
    pub(super) fn accepts(
        &mut self,
        proposal: &impl Proposal,
        toggle: Toggle,
        threshold: f64,
        jitter: Option<&Matrix>,
    ) -> bool {
        let Self { model, graph, weights, changes, nearby, projected, .. } = self;
        let theta = &weights.values[..];
        let (statistics, sign) = (&model.statistics, toggle.sign());
        let odds = proposal.odds(graph, toggle);
        let mut margin = sign * statistics.quick_changes(graph, toggle, theta, changes) - threshold;
        let paths = if statistics.has_paths() { statistics.path_ceiling(graph, toggle, theta) } else { 0.0 };

        let (from, to) = (graph.row(toggle.tie[0]), graph.row(toggle.tie[1]));
        if (statistics.has_triangles() || odds.per_path > 0.0) && from.may_meet(to) {
            let most_shared = from.len().min(to.len()) as u32;
            let triangles = statistics.triangle_ceiling(graph, toggle, most_shared, theta);
            let hastings = -sign * rough_ln(odds.at_most(toggle.present() * most_shared));
            if margin + paths + triangles + hastings < -ROUGHNESS {
                return false;
            }
            graph.look_around(toggle.tie, nearby);
        } else {
            nearby.clear();
        }
        let odds = proposal.odds_given(odds, graph, toggle, &nearby.shared);
        let hastings = -sign * rough_ln(odds);
        margin += sign * statistics.triangle_changes(graph, toggle, nearby, theta, changes);
        if margin + paths + hastings < -ROUGHNESS {
            return false;
        }
        if statistics.has_paths() {
            margin += sign * statistics.path_changes(graph, toggle, nearby, theta, changes);
        }
        if let Some(jitter) = jitter {
            weights.project(changes, projected);
            margin -= penalty(jitter, projected.iter().copied());
        }
        if (margin + hastings).abs() > ROUGHNESS {
            margin + hastings > 0.0
        } else {
            margin > sign * odds.ln()
        }
    }

    /// θ times the change from the toggle, with no short cut. Fills `changes` and `nearby`.
    pub(super) fn score(&mut self, toggle: Toggle) -> f64 {
        let statistics = &self.model.statistics;
        toggle.sign()
            * statistics.all_changes(
                &self.graph,
                toggle,
                &self.weights.values,
                &mut self.nearby,
                &mut self.changes,
            )
    }

    #[inline(always)]
    pub(super) fn perform(&mut self, toggle: Toggle) {
        self.scan = None;
        for &(number, change) in &self.changes {
            self.difference[number] += toggle.sign() * change;
        }
        match toggle.slot {
            Some(slot) => self.graph.remove(toggle.tie, slot, &self.nearby),
            None => self.graph.add(toggle.tie, &self.nearby),
        }
    }

    /// Adds or deletes the tie, whatever the odds.
    pub(super) fn toggle(&mut self, tie: Tie) {
        let toggle = Toggle { tie, slot: self.graph.slot(tie[0], tie[1]) };
        with_best_instructions(
            #[inline(always)]
            || {
                self.score(toggle);
                self.perform(toggle);
            },
        );
    }

    /// The last changes, by the parameters' indices.
    #[inline(always)]
    pub(super) fn free_changes(&mut self) -> &[(usize, f64)] {
        if self.is_identity {
            return &self.changes;
        }
        self.weights.project(&self.changes, &mut self.projected);
        &self.projected
    }
}

impl Sampler for NetworkSampler<'_> {
    fn advance(&mut self, batch: Batch, tally: &mut Tally) {
        let model = self.model;
        self.set_theta(batch.theta);
        match batch.proposals {
            Proposals::Uniform => self.run(&mut Uniform(&model.space), batch, tally),
            Proposals::Ifd => {
                let mut ifd = Ifd::new(&model.space, model.fixed_ties, self.held_ties);
                self.run(&mut ifd, batch, tally);
                tally.imbalance += ifd.imbalance;
            }
            _ if !self.barriers.is_empty() => self.advance_by_tunnels(batch, tally),
            _ if self.likely.is_some() => {
                let likely = self.likely.clone().unwrap_or_default();
                let mut informed = Informed::new(model, &likely, self.take_scan());
                self.run(&mut informed, batch, tally);
                self.scan = Some(informed.scan);
            }
            Proposals::Closure => {
                let (mixture, scan) = (Mixture::new(model, Proposals::Closure), self.take_scan());
                let mut scanning = Scanning { mixture, scan };
                self.run(&mut scanning, batch, tally);
                self.scan = Some(scanning.scan);
            }
            mixed => self.run(&mut Mixture::new(model, mixed), batch, tally),
        }
        self.settle_difference();
    }

    fn second_start<'a>(&self, generator: Generator) -> Box<dyn Sampler + 'a>
    where
        Self: 'a,
    {
        Box::new(Self { likely: self.likely.clone(), ..Self::emptied(self.model, generator) })
    }

    fn difference(&self) -> &[f64] {
        if self.is_identity { &self.difference } else { &self.score }
    }

    fn score_at(&mut self, theta: &[f64]) {
        if self.curved_theta.as_ref().is_some_and(|last| last != theta) {
            self.set_theta(theta);
            self.settle_difference();
        }
    }

    fn probe(&mut self, probing: Probing, count: u64) -> Logit {
        let Some(likely) = self.likely.clone() else {
            let proposals = if probing == Probing::Varied { Proposals::Closure } else { Proposals::Auto };
            return self.probe_by(&mut Mixture::new(self.model, proposals), probing, count);
        };
        let mut informed = Informed::new(self.model, &likely, self.take_scan());
        self.probe_by(&mut informed, probing, count)
    }

    fn reset(&mut self) {
        // The old graph goes first, so that a chain never holds two.
        (self.graph, self.scan) = (Graph::without_nodes(), None);
        self.graph = self.model.observed_graph();
        self.difference.clone_from(&self.model.excess);
        self.settle_difference();
    }

    fn overlap(&self) -> Vec<Overlap> {
        self.model.tie_sample().overlap(&self.graph)
    }

    fn runaway(&self) -> Option<Runaway> {
        let model = self.model;
        let seen = model.observed_share();
        let (observed, now) =
            (model.free_ties() as f64 / seen, (self.ties().len() - model.fixed_ties) as f64);
        let capacity = model.space.capacity();
        // The constants keep a tiny network, which visits every size by chance, from tripping these.
        let nearly_full = capacity >= 100.0 && observed < 0.6 * capacity && now > 0.85 * capacity;
        let clustered = |number: usize| {
            self.difference[number] > 10.0 * model.observed(number) / seen.powi(3) + 1000.0 + observed
        };
        if now > 4.0 * observed + 200.0 || nearly_full {
            Some(Runaway::Full)
        } else if observed >= LEAST_TO_STAY_EMPTY && now < observed / 10.0 {
            Some(Runaway::Empty)
        } else {
            model.statistics.triangle_terms().any(clustered).then_some(Runaway::Clique)
        }
    }

    fn ties(&self) -> &[Tie] {
        self.graph.ties()
    }

    fn save(&self, out: &mut dyn Write) -> io::Result<()> {
        let is_deleting = self.scan.as_ref().map(|scan| scan.is_deleting);
        let (variates, difference) = (self.variates.clone(), self.difference.clone());
        save_value(
            &Saved(variates, difference, self.ties().len(), is_deleting, self.graph.row_orders()),
            out,
        )?;
        write_ties(self.ties(), out)?;
        if let Some((front, back)) = self.scan.as_ref().map(|scan| scan.queue.as_slices()) {
            write_ties(front, out)?;
            write_ties(back, out)?;
        }
        self.curved_theta.as_ref().map_or(Ok(()), |theta| save_value(theta, out))
    }

    fn restore(&mut self, from: &mut dyn Read) -> io::Result<()> {
        let model = self.model;
        let (count, is_deleting, orders);
        Saved(self.variates, self.difference, count, is_deleting, orders) = restore_value(from)?;
        self.graph = Graph::without_nodes();
        let ties = read_ties(count, from)?;
        self.scan = match is_deleting {
            Some(is_deleting) => Some(Scan {
                queue: read_ties(count.saturating_sub(model.fixed_ties), from)?.into(),
                is_deleting,
            }),
            None => None,
        };
        let theta: Option<Vec<f64>> = self.curved_theta.as_ref().map(|_| restore_value(from)).transpose()?;
        if self.difference.len() != self.weights.values.len()
            || theta.as_ref().is_some_and(|theta| theta.len() != self.score.len())
            || ties.as_flattened().iter().any(|&node| node >= model.network.nodes)
        {
            return Err(of_another_model());
        }
        self.graph = Graph::new(&model.network, ties, &model.statistics.tracking);
        self.graph.order_rows(&mut orders.into_iter()).ok_or_else(of_another_model)?;
        theta.iter().for_each(|theta| self.set_theta(theta));
        self.settle_difference();
        Ok(())
    }
}

/// What a checkpoint has ahead of the ties: the variates, the statistics' differences, the number of ties,
/// whether the scan is deleting (since format 2), and the order of the hashed rows (since format 3). If there is a
/// scan, its queue follows the ties.
#[derive(Serialize, Deserialize)]
struct Saved(Variates, Vec<f64>, usize, #[serde(default)] Option<bool>, #[serde(default)] Vec<RowOrders>);

fn write_ties(ties: &[Tie], out: &mut dyn Write) -> io::Result<()> {
    ties.chunks(4096).try_for_each(|ties| {
        out.write_all(&ties.as_flattened().iter().flat_map(|node| node.to_le_bytes()).collect::<Vec<u8>>())
    })
}

fn read_ties(count: usize, from: &mut dyn Read) -> io::Result<Vec<Tie>> {
    let mut read = || {
        let mut bytes = [[0; 4]; 2];
        from.read_exact(bytes.as_flattened_mut()).map(|()| bytes.map(u32::from_le_bytes))
    };
    (0..count).map(|_| read()).collect()
}

/// Whether an infinite weight rules out a move with this log probability ratio.
pub(super) fn is_barred(score: f64) -> bool {
    score < -INFINITE_WEIGHT.sqrt()
}
