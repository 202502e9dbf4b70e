//! The free dyads that are likely to be tied, given the rest of the observed network, as a table to draw from.

use std::ops::Range;

use crate::family::scaled;
use crate::graph::{Tie, prefetch};
use crate::numeric::scramble;

/// A dyad's weight is its odds rounded up to a power of 2, and at most 1. So many powers fit beside two nodes in a word.
pub(super) const CLASSES: usize = 16;

#[derive(Default)]
pub(super) struct LikelyDyads {
    /// Those of weight 1, then ½, ¼ and so on.
    dyads: Vec<Tie>,
    /// For each of those classes, the greatest random word that draws from it, and where its dyads are.
    classes: Vec<(u64, Range<usize>)>,
    /// Each dyad's [`key`] plus its class, at its hash or at the next cell that was 0. Unlike a library's table, this
    /// can be loaded ahead; waiting for it took a quarter of the time on Epinions.
    cells: Vec<u64>,
    total_weight: f64,
}

/// A multiple of [`CLASSES`], and never 0.
#[inline(always)]
fn key([from, to]: Tie) -> u64 {
    ((u64::from(from) << 30 | u64::from(to)) + 1) * CLASSES as u64
}

#[inline(always)]
pub(super) fn weight(class: usize) -> f64 {
    f64::from(1 << class).recip()
}

impl LikelyDyads {
    /// From a list for each class.
    pub fn of(lists: Vec<Vec<Tie>>) -> Self {
        let count: usize = lists.iter().map(Vec::len).sum();
        let total_weight =
            lists.iter().enumerate().map(|(class, ties)| weight(class) * ties.len() as f64).sum();
        let (dyads, cells) = (Vec::with_capacity(count), vec![0; count + count / 2 + 1]);
        let (mut table, mut sum) = (Self { dyads, classes: vec![], cells, total_weight }, 0.0);
        for (class, ties) in lists.into_iter().enumerate() {
            for &tie in &ties {
                let cell = table.cell(tie);
                table.cells[cell] = key(tie) + class as u64;
            }
            sum += weight(class) * ties.len() as f64;
            let first = table.dyads.len();
            table.classes.push(((sum / total_weight * u64::MAX as f64) as u64, first..first + ties.len()));
            table.dyads.extend(ties);
        }
        table
    }

    pub fn is_empty(&self) -> bool {
        self.dyads.is_empty()
    }

    #[inline(always)]
    fn first_cell(&self, tie: Tie) -> usize {
        scaled(scramble(key(tie)), self.cells.len())
    }

    /// The one that has the dyad, or would.
    #[inline(always)]
    fn cell(&self, tie: Tie) -> usize {
        let mut cell = self.first_cell(tie);
        while self.cells[cell] != 0 && self.cells[cell] ^ key(tie) >= CLASSES as u64 {
            cell = if cell + 1 < self.cells.len() { cell + 1 } else { 0 };
        }
        cell
    }

    /// The number of a dyad, in proportion to its weight, from two random words. The dyad starts to load.
    #[inline(always)]
    pub fn draw(&self, words: [u64; 2]) -> usize {
        let (_, range) = &self.classes[self.classes.iter().filter(|(cut, _)| *cut < words[0]).count()];
        let number = range.start + scaled(words[1], range.len());
        prefetch(self.dyads.as_ptr().wrapping_add(number));
        number
    }

    #[inline(always)]
    pub fn get(&self, number: usize) -> Option<Tie> {
        self.dyads.get(number).copied()
    }

    /// The probability that [`Self::draw`] gives this dyad.
    #[inline(always)]
    pub fn probability(&self, tie: Tie) -> f64 {
        match self.cells[self.cell(tie)] {
            0 => 0.0,
            entry => weight(entry as usize % CLASSES) / self.total_weight,
        }
    }

    /// Starts to load that.
    #[inline(always)]
    pub fn prefetch(&self, tie: Tie) {
        prefetch(self.cells.as_ptr().wrapping_add(self.first_cell(tie)));
    }
}
