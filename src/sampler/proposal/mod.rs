//! Ways to choose the next tie to toggle, each with its exact Hastings ratio.
//!
//! A draw that lands on nothing usable, such as a present tie when adding, is a rejected proposal.
//! So every tie's chance of being proposed is a simple expression, whatever the constraints.

mod ifd;
mod informed;
mod mixture;
mod odds;
mod scan;
mod uniform;

pub(super) use ifd::Ifd;
pub(super) use informed::Informed;
pub(super) use mixture::Mixture;
pub(super) use odds::{Odds, ROUGHNESS, rough_ln};
pub(super) use scan::{Scan, Scanning};
pub(super) use uniform::Uniform;

use super::variates::Variates;
use crate::graph::{Graph, Shared};
use crate::model::SampleSpace;
use crate::terms::Toggle;

pub(super) trait Proposal {
    /// A toggle of a free tie, or nothing.
    fn propose(&mut self, graph: &Graph, variates: &mut Variates) -> Option<Toggle>;

    fn odds(&self, graph: &Graph, toggle: Toggle) -> Odds;

    /// Those odds, given the common neighbours of the tie's ends.
    #[inline(always)]
    fn odds_given(&self, odds: Odds, graph: &Graph, _toggle: Toggle, shared: &[Shared]) -> f64 {
        odds.given(graph, shared)
    }

    /// Takes note that the last proposal was accepted.
    #[inline(always)]
    fn accept(&mut self, _toggle: Toggle) {}
}

#[inline(always)]
fn addition(graph: &Graph, space: &SampleSpace, [from, to]: [u32; 2]) -> Option<Toggle> {
    let tie = space.kind.tie(from, to);
    (space.is_free(tie) && !graph.has(from, to)).then_some(Toggle { tie, slot: None })
}

#[inline(always)]
fn deletion(graph: &Graph, slot: usize) -> Option<Toggle> {
    graph.ties().get(slot).map(|&tie| Toggle { tie, slot: Some(slot) })
}
