//! Toggle a random pair. The proposal is its own reverse.

use super::{Graph, Odds, Proposal, SampleSpace, Toggle, Variates};

pub(in crate::sampler) struct Uniform<'a>(pub &'a SampleSpace);

impl Proposal for Uniform<'_> {
    #[inline(always)]
    fn propose(&mut self, graph: &Graph, variates: &mut Variates) -> Option<Toggle> {
        let [from, to] = variates.pair(graph, self.0);
        let tie = self.0.kind.tie(from, to);
        self.0
            .is_free(tie)
            .then(|| Toggle { tie, slot: graph.has(from, to).then(|| graph.slot(from, to)).flatten() })
    }

    #[inline(always)]
    fn odds(&self, _: &Graph, _: Toggle) -> Odds {
        Odds::direct(1.0)
    }
}
