//! A network whose statistics are near given targets, for a fit to start from.
//!
//! With z the statistics less their targets, a Metropolis–Hastings chain samples networks with weight
//! exp(−zᵀ·D⁻¹·z / 2T), where D is the mean d·dᵀ of proposed changes. So z is measured in moves, whatever
//! the units, and among networks that meet the targets none is preferred.

use super::network::NetworkSampler;
use super::proposal::{Mixture, Proposal};
use crate::error::{Result, refuse};
use crate::family::{Probing, Problem, Proposals, Sampler, stream};
use crate::model::Model;
use crate::numeric::{Matrix, Vector, pseudo_inverse};

/// Each round measures D afresh. The first few may grow the network fivefold each.
const ROUNDS: i32 = 16;
/// T halves in each of the last rounds, to end below the Hastings ratio's pull of some ten moves.
const COOLING_ROUNDS: i32 = 6;
const SWEEPS_PER_ROUND: usize = 10;
const PROBES: u64 = 20_000;
/// The fit makes up a gap of this many typical changes, plus this share of the target.
const NEAR: [f64; 2] = [3.0, 0.05];

/// The model on a network near its targets.
pub(super) fn approach_targets(model: &Model) -> Result<Model> {
    let mut sampler = NetworkSampler::new(model, stream(0, 0));
    for round in 0..ROUNDS {
        let temperature = 0.5f64.powi((round + COOLING_ROUNDS + 1 - ROUNDS).max(0));
        let spread = sampler.probe(Probing::Varied, PROBES).gram() / PROBES as f64;
        anneal(model, &mut sampler, &(pseudo_inverse(&spread) / temperature));
    }
    let scales = sampler.probe(Probing::Varied, PROBES).scales();
    let estimated = model.terms().iter().filter(|term| term.is_estimated());
    for ((term, gap), scale) in estimated.zip(sampler.difference()).zip(scales) {
        if gap.abs() > NEAR[0] * scale + NEAR[1] * term.observed.abs() {
            refuse!(
                "no network was found that meets the target statistics together: in the nearest, {} is {:.1} \
                 where its target is {}",
                term.name,
                term.observed + gap,
                term.observed
            );
        }
    }
    Ok(model.on_ties(sampler.ties().to_vec()))
}

fn anneal(model: &Model, sampler: &mut NetworkSampler, metric: &Matrix) {
    let mut proposal = Mixture::new(model, Proposals::Closure);
    let mut pull = metric * Vector::from_column_slice(sampler.difference());
    for _ in 0..(SWEEPS_PER_ROUND * sampler.ties().len()).max(PROBES as usize) {
        let toggle = proposal.propose(&sampler.graph, &mut sampler.variates);
        let Some(toggle) = toggle.filter(|&toggle| model.space.permits(&sampler.graph, toggle)) else {
            continue;
        };
        let (offsets, sign, threshold) = (sampler.score(toggle), toggle.sign(), sampler.variates.threshold());
        let odds = proposal.odds(&sampler.graph, toggle).given(&sampler.graph, &sampler.nearby.shared);
        let d = sampler.free_changes();
        let rise = |&(i, a): &(usize, f64)| {
            a * (sign * pull[i] + d.iter().map(|&(j, b)| b * metric[(i, j)]).sum::<f64>() / 2.0)
        };
        if offsets - d.iter().map(rise).sum::<f64>() - sign * odds.ln() > threshold {
            d.iter().for_each(|&(index, change)| pull.axpy(sign * change, &metric.column(index), 1.0));
            sampler.perform(toggle);
        }
    }
    sampler.settle_difference();
}
