//! From the weights that a file lists to ties, absent ties and unobserved dyads.

use super::codes::{Codes, Tally};
use super::doubt::{Flag, Notes, Parsed, ask, expected};
use super::{Source, cells, limits};
use crate::graph::{Column, Kind, Tie};
use crate::words::counted;

/// The weight of a dyad whose state is unknown.
pub const UNOBSERVED: f64 = f64::NAN;

/// Whether the file gives a tie a direction. One about which it says nothing is an arc.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Link {
    Arc,
    Edge,
}

impl Link {
    pub fn new(is_directed: bool) -> Self {
        if is_directed { Self::Arc } else { Self::Edge }
    }

    /// By the words of Gephi and GraphML.
    pub fn called(word: &str) -> Option<Self> {
        let is = |known| word.eq_ignore_ascii_case(known);
        (is("directed") || is("undirected") || is("mutual")).then(|| Self::new(is("directed")))
    }
}

/// Ties as the file lists them, less those that their weight rules out.
#[derive(Default, Clone)]
pub struct Ties {
    /// Arcs, then edges.
    pub lists: [Vec<Tie>; 2],
    /// In step with `lists`, if they are wanted.
    pub weights: Option<[Vec<f64>; 2]>,
    /// Arcs, then edges.
    pub unobserved: [Vec<Tie>; 2],
    /// Whether each arc that is not listed was seen to be absent, as in a full matrix.
    pub is_full_matrix: bool,
    /// Whether each end is numbered within a mode of its own, so that no tie is a loop.
    pub has_modes: bool,
    pub codes: Codes,
    /// The arcs that a list gives as absent, if they are to be read as edges.
    absent: Option<Vec<Tie>>,
    min_weight: Option<f64>,
    keeps_loops: bool,
    tally: Tally,
    ones: usize,
    zero: usize,
    light: usize,
    /// How many ties between two nodes have a negative weight, and the least weight.
    negative: usize,
    least: f64,
    weighted: usize,
}

impl Ties {
    pub fn new(source: &Source) -> Self {
        let (absent, codes) = ((source.directed == Some(false)).then(Vec::new), Codes::new(source));
        Self { min_weight: source.min_weight, keeps_loops: source.loops, codes, absent, ..Self::default() }
    }

    /// For a covariate, whose values are all kept.
    pub fn with_weights() -> Self {
        Self { weights: Some(Default::default()), ..Self::default() }
    }

    /// Whether these are a covariate's values. Every row is then data, and there are no flags to ask for.
    pub fn is_covariate(&self) -> bool {
        self.weights.is_some()
    }

    /// The arcs and the edges.
    pub fn listed(&self) -> impl Iterator<Item = &Tie> {
        self.lists.iter().flatten()
    }

    /// The weight in a cell, which is [`UNOBSERVED`] for a missing value.
    pub fn weight(&self, cell: &str) -> Result<f64, String> {
        let is_missing = || Column::spells_missing(cell) || self.codes.has_word(cell);
        let weight = cells::weight(cell).or_else(|| is_missing().then_some(UNOBSERVED));
        weight.ok_or_else(|| expected("a weight", cell).what + "; --weight-column none ignores weights")
    }

    /// Adds a tie that has no weight.
    #[inline]
    pub fn add_plain(&mut self, link: Link, tie: Tie) -> Result<(), &'static str> {
        self.ones += 1;
        self.keep(link, tie, 1.0)
    }

    #[inline]
    pub fn add(&mut self, link: Link, tie: Tie, weight: f64) -> Result<(), &'static str> {
        if weight.is_nan() || self.codes.has_number(weight) {
            return push(&mut self.unobserved[link as usize], tie);
        }
        if weight == 1.0 {
            return self.add_plain(link, tie);
        }
        // To a covariate, a 0 that is written down is a value.
        if weight == 0.0 && self.weights.is_none() {
            self.zero += 1;
            return self.absent.as_mut().map_or(Ok(()), |absent| push(absent, tie));
        }
        if tie[0] != tie[1] || self.has_modes {
            self.tally.add(tie[0], weight);
        }
        self.keep(link, tie, weight)
    }

    #[inline]
    fn keep(&mut self, link: Link, tie: Tie, weight: f64) -> Result<(), &'static str> {
        if self.min_weight.is_some_and(|least| weight < least) {
            self.light += 1;
            return self.absent.as_mut().map_or(Ok(()), |absent| push(absent, tie));
        }
        if weight < 0.0 && (tie[0] != tie[1] || self.has_modes || self.keeps_loops) {
            self.negative += 1;
            self.least = self.least.min(weight);
        }
        self.weighted += usize::from(weight != 1.0);
        if let Some(weights) = &mut self.weights {
            weights[link as usize].push(weight);
        }
        push(&mut self.lists[link as usize], tie)
    }

    /// Adds a cell of a matrix, where a zero is too ordinary to be counted.
    pub fn add_cell(&mut self, link: Link, tie: Tie, weight: f64) -> Result<(), &'static str> {
        if weight == 0.0 { Ok(()) } else { self.add(link, tie, weight) }
    }

    pub fn renumber(&mut self, new: impl Fn(Tie) -> Tie) {
        for list in self.lists.iter_mut().chain(&mut self.unobserved).chain(&mut self.absent) {
            list.iter_mut().for_each(|tie| *tie = new(*tie));
        }
    }

    /// The unobserved dyads of a network of this kind. An edge is observed if either of its nodes answered.
    pub fn take_unobserved(&mut self, kind: Kind) -> Vec<Tie> {
        let [mut arcs, mut edges] = std::mem::take(&mut self.unobserved);
        if kind.is_directed() {
            arcs.extend(edges.iter().map(|&[from, to]| [to, from]));
        } else if self.is_full_matrix {
            arcs.sort_unstable();
            arcs =
                arcs.iter().copied().filter(|&[from, to]| arcs.binary_search(&[to, from]).is_ok()).collect();
        } else if let Some(absent) = self.absent.as_mut().filter(|_| !arcs.is_empty()) {
            kind.put_in_order(absent);
            arcs.retain(|&[from, to]| absent.binary_search(&kind.tie(from, to)).is_err());
        }
        arcs.append(&mut edges);
        arcs
    }

    /// Says what became of the weights, and refuses those that may be codes or dislikes. A node has `receivers` dyads.
    pub fn report(&self, receivers: u32, notes: &mut Notes) -> Parsed<()> {
        self.tally.question(&self.codes, self.ones, receivers)?;
        if self.negative > 0 && self.min_weight.is_none() {
            let readings = [
                (Flag::MinWeight(0.0), "only positive weights are ties"),
                (Flag::MinWeight(self.least), "negative ones are ties too"),
                (Flag::Missing(self.least.to_string()), "that stands for no answer"),
            ];
            return Err(ask(
                &format!("the file has {}", counted(self.negative, "negative weight")),
                readings,
            ));
        }
        if self.zero > 0 {
            let ties = counted(self.zero, "tie");
            notes.push(format!("dropped {ties} of weight 0; --weight-column none ignores weights"));
        }
        if let Some(least) = self.min_weight {
            notes.push(format!("dropped {} of weight below {least}", counted(self.light, "tie")));
        } else if self.weighted > 0 {
            let how = "any weight but 0 counts as one tie; --min-weight sets a threshold";
            notes.push(format!("the ties have weights: {how}"));
        }
        Ok(())
    }
}

#[inline]
fn push(list: &mut Vec<Tie>, tie: Tie) -> Result<(), &'static str> {
    if list.len() == limits::TIES {
        return Err("there are more ties than the limit of two billion");
    }
    list.try_reserve(1).map_err(|_| "the ties do not fit in memory")?;
    list.push(tie);
    Ok(())
}
