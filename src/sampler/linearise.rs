//! Probes of a model with estimated decays, as those of an ordinary exponential family.
//!
//! Near θ₀ the log probability ratio of a move with changes Δ is η(θ₀)·Δ + (θ − θ₀)·∇η(θ₀)ᵀΔ, which is
//! linear in θ. Single moves from the observed network say little of a decay, so the decays stay at their
//! starting values, and θ₀ has the contrastive divergence estimate of the rest.

use crate::family::Probing;
use crate::model::Parameters;
use crate::numeric::{Link, Logit, Vector};

/// `probes` has changes by the statistics' numbers, and offsets that leave the estimated weights out. With no
/// estimated decay its changes are by the parameters' indices, and it is returned as it is.
pub(super) fn linearise(parameters: &Parameters, probes: Logit, probing: Probing) -> Logit {
    if !parameters.is_curved() {
        return probes;
    }
    let (nominal, decays) = (parameters.nominal_theta(), parameters.decay_indices());
    if probing == Probing::Varied {
        return project(parameters, &probes, &nominal, |_| true);
    }
    let mut theta = project(parameters, &probes, &nominal, |index| !decays.contains(&index))
        .solve_gently(Link::Metropolis, 1.0);
    decays.iter().for_each(|&index| theta[index] = nominal[index]);

    // η is linear in every parameter but the decays, so only their share of θ₀·∇ηᵀΔ is left over.
    let mut linear = Logit::new(theta.len());
    for (d, offset) in project(parameters, &probes, theta.as_slice(), |_| true).options() {
        let of_decays = d.iter().filter(|(index, _)| decays.contains(index));
        linear.option(
            d.iter().copied(),
            offset - of_decays.map(|&(index, change)| theta[index] * change).sum::<f64>(),
        );
        linear.close(1.0);
    }
    let gradient: Vector = linear.evaluate(&theta, Link::Metropolis).gradient;
    decays.iter().for_each(|&index| linear.target[index] = gradient[index]);
    linear
}

/// The probes with ∇η(θ)ᵀΔ for their changes, at the indices that are kept.
fn project(parameters: &Parameters, probes: &Logit, theta: &[f64], keeps: impl Fn(usize) -> bool) -> Logit {
    let (weights, mut projected, mut d) = (parameters.weights(theta), Logit::new(theta.len()), vec![]);
    for (changes, offset) in probes.options() {
        weights.project(changes, &mut d);
        projected.option(d.iter().copied().filter(|&(index, _)| keeps(index)), offset);
        projected.close(1.0);
    }
    projected
}
