//! The two replicas of a fit under a constraint.

use std::io::{self, Read, Write};

use super::Replica;
use crate::family::*;
use crate::graph::Tie;
use crate::model::{Fix, Model};
use crate::numeric::Logit;

/// It acts as its first replica.
pub(in crate::sampler) struct TwoStarts<'a> {
    first: Replica<'a>,
    /// It takes no memory until it is asked for.
    second: Option<Replica<'a>>,
    second_generator: Generator,
}

impl<'a> TwoStarts<'a> {
    pub fn new(model: &'a Model, fix: Fix, mut generator: Generator) -> Self {
        let first = Replica::new(model, fix, generator.clone());
        // Chains are a short jump apart, so a long one meets none of them.
        generator.long_jump();
        Self { first, second: None, second_generator: generator }
    }

    fn both(&mut self) -> [&mut Replica<'a>; 2] {
        let second = self.second.get_or_insert_with(|| self.first.twin(self.second_generator.clone()));
        [&mut self.first, second]
    }
}

impl Sampler for TwoStarts<'_> {
    fn advance(&mut self, batch: Batch, tally: &mut Tally) {
        self.first.advance(batch, tally);
    }

    fn adapt(&mut self) {
        self.first.adapt();
    }

    fn replicas(&mut self) -> Option<[&mut (dyn Sampler + Send); 2]> {
        Some(self.both().map(|replica| replica as _))
    }

    fn second(&self) -> Option<&dyn Sampler> {
        self.second.as_ref().map(|replica| replica as _)
    }

    fn difference(&self) -> &[f64] {
        self.first.difference()
    }

    fn probe(&mut self, probing: Probing, count: u64) -> Logit {
        self.first.probe(probing, count)
    }

    fn reset(&mut self) {
        self.first.reset();
    }

    /// Chance is what the second replica holds, once there is one.
    fn overlap(&self) -> Vec<Overlap> {
        let mut overlap = self.first.overlap();
        for (own, other) in overlap.iter_mut().zip(self.second.iter().flat_map(Replica::overlap)) {
            own.by_chance = other.share;
        }
        overlap
    }

    fn runaway(&self) -> Option<Runaway> {
        self.first.runaway()
    }

    fn ties(&self) -> &[Tie] {
        self.first.ties()
    }

    fn save(&self, out: &mut dyn Write) -> io::Result<()> {
        save_value(&self.second.is_some(), out)?;
        self.first.save(out)?;
        self.second.iter().try_for_each(|second| second.save(out))
    }

    fn restore(&mut self, from: &mut dyn Read) -> io::Result<()> {
        let has_second: bool = restore_value(from)?;
        self.first.restore(from)?;
        if has_second { self.both()[1].restore(from) } else { Ok(()) }
    }
}
