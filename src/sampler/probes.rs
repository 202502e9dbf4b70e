//! Moves that are proposed and not made.

use super::linearise::linearise;
use super::network::{NetworkSampler, is_barred};
use super::proposal::Proposal;
use crate::family::{Probing, Problem, Sampler};
use crate::numeric::Logit;
use crate::terms::Toggle;

impl NetworkSampler<'_> {
    /// [`Sampler::probe`], with these proposals.
    pub(super) fn probe_by(&mut self, proposal: &mut dyn Proposal, probing: Probing, count: u64) -> Logit {
        let model = self.model;
        self.set_theta(&vec![0.0; model.parameters.len()]);
        let varied = probing == Probing::Varied;
        // A rare configuration shows for certain only if every tie is tried.
        let every_tie =
            model.fixed_ties..if varied && count >= model.sweep() { self.ties().len() } else { 0 };
        let mut probes = Logit::new(self.probed_difference().len());
        probes.reserve(every_tie.len() + count as usize, self.changes.len().min(8));
        for slot in every_tie.map(Some).chain((0..count).map(|_| None)) {
            let toggle = match slot {
                Some(number) => Some(Toggle { tie: self.ties()[number], slot }),
                None => proposal.propose(&self.graph, &mut self.variates),
            };
            let is_seen = |toggle: &Toggle| !model.space.unobserved.contains(toggle.tie);
            let Some(toggle) =
                toggle.filter(is_seen).filter(|&toggle| model.space.permits(&self.graph, toggle))
            else {
                continue;
            };
            let score = self.score(toggle);
            if is_barred(score) {
                continue;
            }
            let odds = proposal.odds_given(
                proposal.odds(&self.graph, toggle),
                &self.graph,
                toggle,
                &self.nearby.shared,
            );
            let offset = score - toggle.sign() * odds.ln();
            let changes = self.probed_changes();
            probes.option(changes.iter().map(|&(index, change)| (index, toggle.sign() * change)), offset);
            probes.close(1.0);
        }
        linearise(&model.parameters, probes, probing)
    }
}
