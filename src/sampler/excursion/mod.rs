//! Chains on the networks that have the observed degrees, or the observed number of ties.
//!
//! No single toggle stays among those networks. So the chain makes *excursions*: from a *closed* state, which
//! keeps the constraint, it toggles one tie at a time through *open* ones until it is closed again. Each toggle
//! is an ordinary Metropolis–Hastings step. Seen only at its closed states, and counting each step spent at
//! one, the chain has exactly the conditional law, whatever weights the open states are given.
//!
//! Two things follow. A batch is a set number of closed states, because stopping at the first one after a set
//! number of steps would favour those that end long excursions. And an excursion that lasts too long can be
//! taken back whole: its reverse is as long, so the law is kept, and no trap can hold the chain.

mod exchange;
mod partners;
mod replica;
mod route;
mod terrain;
mod tuning;
mod waiting;
mod worm;

use std::io::{self, Read, Write};

use replica::Replica;
use route::Route;

use super::proposal::Proposal;
use crate::family::*;
use crate::graph::{Graph, Tie};
use crate::model::{Fix, Model};
use crate::numeric::Logit;
use crate::terms::Toggle;

/// Proposals that lead from a closed state to the next.
trait Excursion: Proposal {
    /// The second toggle of the move that began with this one, which has been made, if the move has two.
    fn sequel(&self, _graph: &Graph, _first: Toggle) -> Option<Toggle> {
        None
    }

    /// Takes note that the last proposal was made.
    fn follow(&mut self, toggle: Toggle);

    fn is_closed(&self) -> bool;

    /// Takes note that the network is back at the last closed state.
    fn abandon(&mut self);
}

/// Those of the statistics with these numbers that are the same in every network that keeps the constraint.
pub(super) fn constants(model: &Model, fix: Fix, numbers: Vec<usize>) -> Vec<usize> {
    let sides = [matches!(fix, Fix::Degrees | Fix::OutDegrees), matches!(fix, Fix::Degrees | Fix::InDegrees)];
    let of_degrees = model.statistics.functions_of_degrees(sides);
    let (mut constants, others): (Vec<usize>, _) =
        numbers.into_iter().partition(|&number| of_degrees[number]);
    let routes = Route::all(model, fix);
    constants.extend(Replica::new(model, &routes, stream(0, 0)).unchanged(&routes[0].0, others));
    constants
}

/// One network for each start that has been used, of which one is selected.
pub(crate) struct ExcursionSampler<'a> {
    model: &'a Model,
    routes: Vec<(Route, f64)>,
    generator: Generator,
    replicas: Vec<Replica<'a>>,
    selected: usize,
}

impl<'a> ExcursionSampler<'a> {
    pub fn new(model: &'a Model, fix: Fix, generator: Generator) -> Self {
        let mut sampler =
            Self { model, routes: Route::all(model, fix), generator, replicas: vec![], selected: 0 };
        sampler.select(0);
        sampler
    }

    fn network(&self) -> &super::NetworkSampler<'a> {
        &self.replicas[self.selected].network
    }
}

impl Sampler for ExcursionSampler<'_> {
    fn advance(&mut self, batch: Batch, tally: &mut Tally) {
        self.replicas[self.selected].advance(&self.routes, batch, tally);
    }

    fn adapt(&mut self) {
        self.replicas[self.selected].adapt(&self.routes);
    }

    fn select(&mut self, replica: usize) {
        while self.replicas.len() <= replica {
            self.replicas.push(Replica::new(self.model, &self.routes, self.generator.clone()));
            self.generator.long_jump();
        }
        self.selected = replica;
    }

    fn difference(&self) -> &[f64] {
        self.network().difference()
    }

    fn probe(&mut self, probing: Probing, count: u64) -> Logit {
        self.replicas[self.selected].probe(&self.routes[0].0, probing, count)
    }

    fn reset(&mut self) {
        self.replicas[self.selected].network.reset();
    }

    fn overlap(&self) -> Vec<Overlap> {
        // Chance is what the second replica holds, once there is one.
        let mut overlap = self.replicas[0].network.overlap();
        for (own, other) in
            overlap.iter_mut().zip(self.replicas.get(1).map_or(vec![], |second| second.network.overlap()))
        {
            own.by_chance = other.share;
        }
        overlap
    }

    fn runaway(&self) -> Option<Runaway> {
        self.network().runaway()
    }

    fn ties(&self) -> &[Tie] {
        self.network().ties()
    }

    fn save(&self, out: &mut dyn Write) -> io::Result<()> {
        save_value(&(self.replicas.len(), self.selected), out)?;
        self.replicas.iter().try_for_each(|replica| replica.save(out))
    }

    fn restore(&mut self, from: &mut dyn Read) -> io::Result<()> {
        let (count, selected): (usize, usize) = restore_value(from)?;
        for replica in 0..count {
            self.select(replica);
            self.replicas[replica].restore(from)?;
        }
        self.select(selected);
        Ok(())
    }
}
