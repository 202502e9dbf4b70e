//! One network under a constraint, and the excursions that it makes.

use std::io::{self, Read, Write};
use std::sync::Arc;

use super::Excursion;
use super::exchange::Exchange;
use super::move_type::MoveType;
use super::tuning::Tuning;
use super::worm::Worm;
use crate::family::*;
use crate::graph::Tie;
use crate::model::{Fix, Model};
use crate::numeric::{Logit, dot};
use crate::sampler::NetworkSampler;
use crate::sampler::linearise::linearise;
use crate::sampler::network::is_barred;
use crate::sampler::processor::with_best_instructions;

/// An excursion is taken back after so many steps, which is some fifty times the mean.
const LONGEST: u32 = 1000;
/// A swap of two ties takes four toggles, and turning a directed 3-cycle round takes six.
const SWAP: usize = 4;
const ROTATION: usize = 6;
/// A statistic is constant if it keeps its value through this many unjudged moves for each tie, which delete
/// every tie many times over; and through no fewer moves than take a moment.
const TRIES_PER_TIE: u64 = 20;
const LEAST_TRIES: u64 = 100_000;
/// In logits. It only has to keep an infinite weight from overflowing.
const MOST_RECIPROCITY: f64 = 30.0;
/// Less than this share of what a tie adds to a statistic is rounding error.
const ROUNDING: f64 = 1e-10;

pub(in crate::sampler) struct ExcursionSampler<'a> {
    network: NetworkSampler<'a>,
    move_types: Arc<[MoveType]>,
    /// One for each of those.
    tunings: Vec<Tuning>,
}

impl<'a> ExcursionSampler<'a> {
    pub fn new(model: &'a Model, fix: Fix, generator: Generator) -> Self {
        Self::with(model, MoveType::all(model, fix).into(), generator)
    }

    fn with(model: &'a Model, move_types: Arc<[MoveType]>, generator: Generator) -> Self {
        let tunings = move_types.iter().map(Tuning::new).collect();
        Self { network: NetworkSampler::new(model, generator), move_types, tunings }
    }

    /// Calls `met` after each of `count` tries that gave a short excursion, with its log weight ratio, less the
    /// estimated terms' part. The excursion is kept if `met` says so. Stops early if it gives no answer.
    fn try_moves(
        &mut self,
        most_toggles: usize,
        count: u64,
        mut met: impl FnMut(&mut NetworkSampler, f64) -> Option<bool>,
    ) {
        let (model, network, first) = (self.network.model, &mut self.network, &self.move_types[0]);
        let mut tuning = Tuning::new(first);
        let excursion: &mut dyn Excursion = match model.space.fix {
            Some(Fix::Ties) => &mut Exchange::new(model, &mut tuning),
            _ => &mut Worm::new(model, first, &mut tuning).hurried(),
        };
        network.set_theta(&vec![0.0; model.parameters.len()]);
        let mut trail = vec![];
        for _ in 0..count {
            let mut log_ratio = 0.0;
            while trail.len() < most_toggles
                && let Some(toggle) = excursion.propose(&network.graph, &mut network.variates)
            {
                let score = network.score(toggle);
                let odds =
                    excursion.odds(&network.graph, toggle).given(&network.graph, &network.nearby.shared);
                log_ratio += score - toggle.sign() * odds.ln();
                network.perform(toggle);
                excursion.accept(toggle);
                trail.push(toggle.tie);
                if excursion.is_closed() {
                    break;
                }
            }
            let is_move = excursion.is_closed() && !trail.is_empty() && !is_barred(log_ratio);
            match if is_move { met(network, log_ratio) } else { Some(false) } {
                Some(true) => trail.clear(),
                Some(false) => take_back(network, excursion, &mut trail),
                None => break,
            }
        }
        network.settle_difference();
    }

    /// Those of the statistics with these numbers that are the same in every network that keeps the constraint.
    pub fn constants(model: &'a Model, fix: Fix, numbers: Vec<usize>) -> Vec<usize> {
        let of_degrees = model.statistics.functions_of_degrees(fix.ends());
        let (constants, mut unchanged): (Vec<usize>, Vec<_>) =
            numbers.into_iter().partition(|&number| of_degrees[number]);
        let per_tie = |number| (model.observed(number).abs() / model.sweep() as f64).max(1.0);
        let sizes: Vec<f64> = (0..of_degrees.len()).map(per_tie).collect();
        let tries = (TRIES_PER_TIE * model.sweep()).max(LEAST_TRIES);
        Self::new(model, fix, stream(0, 0)).try_moves(ROTATION, tries, |network, _| {
            let differences = network.statistic_differences();
            unchanged.retain(|&number| differences[number].abs() <= ROUNDING * sizes[number]);
            (!unchanged.is_empty()).then_some(true)
        });
        [constants, unchanged].concat()
    }
}

impl Sampler for ExcursionSampler<'_> {
    /// Passes as many closed states as take `batch.size` steps on average.
    fn advance(&mut self, batch: Batch, tally: &mut Tally) {
        let (model, network) = (self.network.model, &mut self.network);
        network.set_theta(batch.theta);
        network.settle_difference();
        for (move_type, tuning) in self.move_types.iter().zip(&mut self.tunings) {
            let cycles = tuning.cycles_in(move_type.share * batch.size as f64);
            if model.space.fix == Some(Fix::Ties) {
                return run(network, &mut Exchange::new(model, tuning), cycles, batch, tally);
            }
            let mut worm = Worm::new(model, move_type, tuning);
            if move_type.moves_pairs {
                worm.reciprocity = reciprocity(model, network);
            }
            run(network, &mut worm, cycles, batch, tally);
        }
    }

    fn adapt(&mut self) {
        self.move_types.iter().zip(&mut self.tunings).for_each(|(own, tuning)| tuning.adapt(&own.aims));
    }

    fn second_start<'a>(&self, generator: Generator) -> Box<dyn Sampler + 'a>
    where
        Self: 'a,
    {
        Box::new(Self::with(self.network.model, self.move_types.clone(), generator))
    }

    fn difference(&self) -> &[f64] {
        self.network.difference()
    }

    fn probe(&mut self, probing: Probing, count: u64) -> Logit {
        self.network.set_theta(&vec![0.0; self.network.model.parameters.len()]);
        self.network.settle_difference();
        let before = self.network.probed_difference().to_vec();
        let mut probes = Logit::new(before.len());
        let most_toggles = if probing == Probing::Varied { ROTATION } else { SWAP };
        self.try_moves(most_toggles, count, |network, log_ratio| {
            network.settle_difference();
            probes.option(changes(&before, network.probed_difference()), log_ratio);
            probes.close(1.0);
            Some(false)
        });
        linearise(&self.network.model.parameters, probes, probing)
    }

    fn reset(&mut self) {
        self.network.reset();
    }

    fn overlap(&self) -> Vec<Overlap> {
        self.network.overlap()
    }

    fn runaway(&self) -> Option<Runaway> {
        self.network.runaway()
    }

    fn ties(&self) -> &[Tie] {
        self.network.ties()
    }

    fn save(&self, out: &mut dyn Write) -> io::Result<()> {
        save_value(&self.tunings, out)?;
        self.network.save(out)
    }

    fn restore(&mut self, from: &mut dyn Read) -> io::Result<()> {
        self.tunings = restore_value(from)?;
        self.network.restore(from)
    }
}

/// Goes from one closed state to the next, so many times.
fn run(
    network: &mut NetworkSampler,
    excursion: &mut impl Excursion,
    cycles: u64,
    batch: Batch,
    tally: &mut Tally,
) {
    let (mut trail, mut before, mut moved) = (vec![], network.difference().to_vec(), vec![]);
    with_best_instructions(
        #[inline(always)]
        || {
            for _ in 0..cycles {
                for _ in 0..LONGEST {
                    step(network, excursion, batch, &mut trail);
                    if excursion.is_closed() {
                        break;
                    }
                }
                if !excursion.is_closed() {
                    take_back(network, excursion, &mut trail);
                }
                if let Some(moments) = tally.moments.as_mut().filter(|_| !trail.is_empty()) {
                    network.settle_difference();
                    moved.clear();
                    moved.extend(changes(&before, network.difference()));
                    moments.add(1.0, &moved);
                    before.copy_from_slice(network.difference());
                }
                tally.accepted += trail.len() as u64;
                trail.clear();
            }
        },
    );
    network.settle_difference();
}

#[inline(always)]
fn step(network: &mut NetworkSampler, excursion: &mut impl Excursion, batch: Batch, trail: &mut Vec<Tie>) {
    let Some(toggle) = excursion.propose(&network.graph, &mut network.variates) else { return };
    let (mut next, mut sequel) = (toggle, None);
    // A loop, so that the code which judges a toggle is inlined once.
    loop {
        let threshold = network.variates.threshold();
        if !network.accepts(excursion, next, threshold, batch.jitter) {
            return sequel.into_iter().for_each(|_| network.toggle(toggle.tie));
        }
        network.perform(next);
        match sequel.is_none().then(|| excursion.sequel(&network.graph, toggle)).flatten() {
            Some(second) => (next, sequel) = (second, Some(second.tie)),
            None => break,
        }
    }
    excursion.accept(toggle);
    trail.push(toggle.tie);
    trail.extend(sequel);
}

/// What returning an arc multiplies its odds by, going by the first observed one.
fn reciprocity(model: &Model, network: &NetworkSampler) -> f64 {
    let score = |is_returned: bool| {
        let mut changes = vec![0.0; model.statistics.list.len()];
        model.statistics.add_dyadic_change(model.network.ties[0], is_returned, &mut changes);
        dot(&changes, &network.weights.values)
    };
    (score(true) - score(false)).clamp(-MOST_RECIPROCITY, MOST_RECIPROCITY).exp()
}

#[cold]
fn take_back(network: &mut NetworkSampler, excursion: &mut dyn Excursion, trail: &mut Vec<Tie>) {
    while let Some(tie) = trail.pop() {
        network.toggle(tie);
    }
    excursion.abandon();
}

/// The indices at which two values of dz differ by more than rounding, and by how much.
fn changes<'a>(before: &'a [f64], after: &'a [f64]) -> impl Iterator<Item = (usize, f64)> + 'a {
    let change = |(before, after): (&f64, &f64)| after - before;
    before.iter().zip(after).map(change).enumerate().filter(|(_, change)| change.abs() > ROUNDING)
}
