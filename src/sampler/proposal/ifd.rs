//! The improved fixed density sampler (Byshkin et al. 2016).
//!
//! At L free ties it proposes additions and at L + 1 deletions. With the Hastings ratio of that
//! pair of moves it samples the model restricted to those two sizes, and the Arc parameter is used
//! as it is: the paper's auxiliary V is that parameter plus the log ratio.

use super::{Graph, Odds, Proposal, SampleSpace, Toggle, Variates, addition, deletion};

pub(in crate::sampler) struct Ifd<'a> {
    space: &'a SampleSpace,
    fixed_ties: usize,
    /// L + 1
    upper: usize,
    /// The odds of an ordinary tie, and of a loop.
    odds: [f64; 2],
    /// Deletions tried less additions tried.
    pub imbalance: i64,
}

impl<'a> Ifd<'a> {
    pub fn new(space: &'a SampleSpace, fixed_ties: usize, free_ties: usize) -> Self {
        let upper = free_ties + 1;
        let odds = [[0, 1], [0, 0]].map(|tie| upper as f64 * space.uniform_probability(tie));
        Self { space, fixed_ties, upper, odds, imbalance: 0 }
    }
}

impl Proposal for Ifd<'_> {
    #[inline(always)]
    fn propose(&mut self, graph: &Graph, variates: &mut Variates) -> Option<Toggle> {
        if graph.ties().len() - self.fixed_ties >= self.upper {
            self.imbalance += 1;
            deletion(graph, variates.slot(graph, self.fixed_ties, self.upper))
        } else {
            self.imbalance -= 1;
            addition(graph, self.space, variates.pair(graph, self.space))
        }
    }

    #[inline(always)]
    fn odds(&self, _: &Graph, toggle: Toggle) -> Odds {
        Odds::direct(self.odds[usize::from(toggle.tie[0] == toggle.tie[1])])
    }
}
