//! One network under a constraint, and the excursions that it makes.

use std::io::{self, Read, Write};

use super::Excursion;
use super::exchange::{self, Exchange};
use super::partners::Ends;
use super::tuning::Tuning;
use super::worm::{Terrain, Worm};
use crate::family::*;
use crate::graph::{IN, OUT, Tie};
use crate::model::{Fix, Model};
use crate::numeric::Logit;
use crate::sampler::NetworkSampler;
use crate::sampler::network::is_barred;
use crate::sampler::processor::with_best_instructions;
use crate::terms::Toggle;

/// An excursion is taken back after so many steps, which is some fifty times the mean.
const LONGEST: u32 = 2000;
/// A swap of two ties takes four toggles, and turning a directed 3-cycle round takes six.
const SWAP: usize = 4;
const ROTATION: usize = 6;
/// A statistic is constant if it keeps its value through this many unjudged moves for each tie, which delete
/// every tie many times over; and through no fewer moves than take a moment.
const TRIES_PER_TIE: u64 = 20;
const LEAST_TRIES: u64 = 100_000;
/// Less than this share of a statistic's size is rounding error.
const ROUNDING: f64 = 1e-9;

/// How excursions are made.
pub(super) enum Route {
    Worm(Terrain),
    Exchange,
}

impl Route {
    pub fn new(model: &Model, fix: Fix) -> Self {
        let (direction, partners_are_fixed) = match fix {
            Fix::Degrees => (OUT, true),
            Fix::OutDegrees => (OUT, false),
            Fix::InDegrees => (IN, false),
            Fix::Ties => return Self::Exchange,
        };
        Self::Worm(Terrain::new(model, Ends { kind: model.network.kind, direction, partners_are_fixed }))
    }

    pub fn aims(&self) -> &[f64] {
        match self {
            Self::Worm(terrain) => &terrain.aims,
            Self::Exchange => &exchange::AIMS,
        }
    }

    fn tuning(&self) -> Tuning {
        match self {
            Self::Worm(terrain) => terrain.tuning(),
            Self::Exchange => Tuning::new(&exchange::AIMS, 0),
        }
    }
}

pub(super) struct Replica<'a> {
    model: &'a Model,
    pub network: NetworkSampler<'a>,
    pub tuning: Tuning,
    /// The fraction of a closed state that earlier batches have paid for.
    credit: f64,
}

impl<'a> Replica<'a> {
    pub fn new(model: &'a Model, route: &Route, generator: Generator) -> Self {
        Self { model, network: NetworkSampler::new(model, generator), tuning: route.tuning(), credit: 0.0 }
    }

    /// Passes as many closed states as take `batch.size` steps on average.
    pub fn advance(&mut self, route: &Route, batch: Batch, tally: &mut Tally) {
        let Self { model, network, tuning, credit } = self;
        *credit += batch.size as f64 / tuning.cycle;
        let cycles = credit.floor();
        *credit -= cycles;
        network.set_theta(batch.theta);
        network.settle_difference();
        match route {
            Route::Worm(terrain) => {
                run(network, &mut Worm::new(model, terrain, tuning), cycles as u64, batch, tally)
            }
            Route::Exchange => run(network, &mut Exchange::new(model, tuning), cycles as u64, batch, tally),
        }
    }

    /// Calls `met` after each of `count` tries that gave a short excursion, with its log weight ratio, less the
    /// estimated terms' part. The excursion is kept if `met` says so. Stops early if it gives no answer.
    fn try_moves(
        &mut self,
        route: &Route,
        most_toggles: usize,
        count: u64,
        mut met: impl FnMut(&mut NetworkSampler, f64) -> Option<bool>,
    ) {
        let Self { model, network, .. } = self;
        let mut tuning = route.tuning();
        let excursion: &mut dyn Excursion = match route {
            Route::Worm(terrain) => &mut Worm::new(model, terrain, &mut tuning).hurried(),
            Route::Exchange => &mut Exchange::new(model, &mut tuning),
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
                excursion.follow(&network.graph, toggle);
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

    pub fn probe(&mut self, route: &Route, probing: Probing, count: u64) -> Logit {
        let mut probes = Logit::new(self.model.parameters.len());
        self.network.set_theta(&vec![0.0; self.model.parameters.len()]);
        self.network.settle_difference();
        let before = self.network.difference().to_vec();
        let most_toggles = if probing == Probing::Varied { ROTATION } else { SWAP };
        self.try_moves(route, most_toggles, count, |network, log_ratio| {
            network.settle_difference();
            probes.option(changes(&before, network.difference()), log_ratio);
            probes.close(1.0);
            Some(false)
        });
        probes
    }

    /// Those of these statistics that no move changes.
    pub fn unchanged(&mut self, route: &Route, mut numbers: Vec<usize>) -> Vec<usize> {
        let model = self.model;
        let sizes: Vec<f64> =
            (0..model.statistics.list.len()).map(|number| model.observed(number).abs()).collect();
        let tries = (TRIES_PER_TIE * model.sweep()).max(LEAST_TRIES);
        self.try_moves(route, ROTATION, tries, |network, _| {
            let differences = network.statistic_differences();
            numbers.retain(|&number| differences[number].abs() <= ROUNDING * sizes[number]);
            (!numbers.is_empty()).then_some(true)
        });
        numbers
    }

    pub fn save(&self, out: &mut dyn Write) -> io::Result<()> {
        save_value(&(&self.tuning, self.credit), out)?;
        self.network.save(out)
    }

    pub fn restore(&mut self, from: &mut dyn Read) -> io::Result<()> {
        (self.tuning, self.credit) = restore_value(from)?;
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
    let threshold = network.variates.threshold();
    if network.accepts(excursion, toggle, threshold, batch.jitter) {
        network.perform(toggle);
        excursion.follow(&network.graph, toggle);
        trail.push(toggle.tie);
    }
}

#[cold]
fn take_back(network: &mut NetworkSampler, excursion: &mut dyn Excursion, trail: &mut Vec<Tie>) {
    while let Some(tie) = trail.pop() {
        let toggle = Toggle { tie, slot: network.graph.slot(tie[0], tie[1]) };
        network.score(toggle);
        network.perform(toggle);
    }
    excursion.abandon();
}

/// The indices at which two values of dz differ by more than rounding, and by how much.
fn changes<'a>(before: &'a [f64], after: &'a [f64]) -> impl Iterator<Item = (usize, f64)> + 'a {
    let change = |(before, after): (&f64, &f64)| after - before;
    before.iter().zip(after).map(change).enumerate().filter(|(_, change)| change.abs() > ROUNDING)
}
