//! A model of independent parts that share θ, such as the folds of a network's dyads.
//!
//! Its score is the sum of the parts' scores, and its information the sum of theirs. Each part has its own random
//! stream, so the draws are the same on any number of threads.

use std::io::{self, Read, Write};

use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use super::diagnostics::{Overlap, Runaway};
use super::random::Generator;
use super::sampler::{Batch, Moments, Probing, Sampler, Tally, WORTH_A_THREAD, restore_value, save_value};
use crate::graph::Tie;
use crate::numeric::Logit;

pub(crate) struct Parts<'a> {
    parts: Vec<Box<dyn Sampler + 'a>>,
    /// Which parts get the proposals that a batch has left over.
    turn: u64,
    difference: Vec<f64>,
}

impl<'a> Parts<'a> {
    /// `part` makes the chain of each number below `count`, which is not 0.
    pub fn new(
        count: usize,
        generator: Generator,
        part: impl Fn(usize, Generator) -> Box<dyn Sampler + 'a> + Sync,
    ) -> Self {
        let generators: Vec<_> = streams(generator).take(count).collect();
        Self::of(generators.into_par_iter().enumerate().map(|(number, own)| part(number, own)).collect())
    }

    fn of(parts: Vec<Box<dyn Sampler + 'a>>) -> Self {
        let mut all = Self { difference: parts[0].difference().to_vec(), parts, turn: 0 };
        all.add_up();
        all
    }

    fn add_up(&mut self) {
        for (index, sum) in self.difference.iter_mut().enumerate() {
            *sum = self.parts.iter().map(|part| part.difference()[index]).sum();
        }
    }
}

fn streams(mut generator: Generator) -> impl Iterator<Item = Generator> {
    std::iter::repeat_with(move || Generator::seed_from_u64(generator.next_u64()))
}

impl Sampler for Parts<'_> {
    /// The parts share the batch equally.
    fn advance(&mut self, batch: Batch, tally: &mut Tally) {
        let (count, turn) = (self.parts.len() as u64, self.turn);
        let share =
            |number: usize| Batch { size: (batch.size + (number as u64 + turn) % count) / count, ..batch };
        self.turn = (turn + batch.size) % count;
        if batch.size < count * WORTH_A_THREAD {
            self.parts.iter_mut().enumerate().for_each(|(number, part)| part.advance(share(number), tally));
        } else {
            let moments = tally.moments.as_ref().map(|_| Moments::zeros(batch.theta.len()));
            let mut tallies = vec![Tally { moments, ..Tally::default() }; self.parts.len()];
            let work = self.parts.par_iter_mut().zip(&mut tallies).enumerate();
            work.for_each(|(number, (part, own))| part.advance(share(number), own));
            tallies.into_iter().for_each(|own| tally.add(own));
        }
        self.add_up();
    }

    fn adapt(&mut self) {
        self.parts.iter_mut().for_each(|part| part.adapt());
    }

    fn second_start<'a>(&self, generator: Generator) -> Box<dyn Sampler + 'a>
    where
        Self: 'a,
    {
        let seconds = self.parts.iter().zip(streams(generator)).map(|(part, own)| part.second_start(own));
        Box::new(Parts::of(seconds.collect()))
    }

    fn difference(&self) -> &[f64] {
        &self.difference
    }

    fn score_at(&mut self, theta: &[f64]) {
        self.parts.iter_mut().for_each(|part| part.score_at(theta));
        self.add_up();
    }

    fn parts(&self) -> Vec<(f64, &[f64])> {
        self.parts.iter().map(|part| (1.0, part.difference())).collect()
    }

    fn probe(&mut self, probing: Probing, count: u64) -> Logit {
        let each = count.div_ceil(self.parts.len() as u64);
        let mut all = Logit::new(self.difference.len());
        self.parts.iter_mut().for_each(|part| all.append(&part.probe(probing, each)));
        all
    }

    fn reset(&mut self) {
        self.parts.par_iter_mut().for_each(|part| part.reset());
        self.add_up();
    }

    /// The parts' means for their ties as a whole and for the most embedded; then each part's own for its whole.
    fn overlap(&self) -> Vec<Overlap> {
        let each: Vec<Vec<Overlap>> = self.parts.iter().map(|part| part.overlap()).collect();
        let mean = |group| Overlap::mean(each.iter().filter_map(|own| own.get(group))).unwrap_or_default();
        [mean(0), mean(1)].into_iter().chain(each.iter().filter_map(|own| own.first().copied())).collect()
    }

    fn runaway(&self) -> Option<Runaway> {
        let runaways = self.parts.iter().filter_map(|part| part.runaway());
        // A part that is only empty must not hide one that is filling up.
        runaways.min_by_key(|&runaway| runaway == Runaway::Empty)
    }

    /// The first part's.
    fn ties(&self) -> &[Tie] {
        self.parts[0].ties()
    }

    fn save(&self, out: &mut dyn Write) -> io::Result<()> {
        save_value(&self.turn, out)?;
        self.parts.iter().try_for_each(|part| part.save(out))
    }

    fn restore(&mut self, from: &mut dyn Read) -> io::Result<()> {
        self.turn = restore_value(from)?;
        self.parts.iter_mut().try_for_each(|part| part.restore(from))?;
        self.add_up();
        Ok(())
    }
}
