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
    if probing == Probing::Varied {
        return project(parameters, &probes, &parameters.nominal_theta(), |_| true, |_| 0.0);
    }
    let theta = with_starting_decays(parameters, &probes, Link::Metropolis);
    let mut linear = near(parameters, &probes, &theta);
    let gradient: Vector = linear.evaluate(&theta, Link::Metropolis).gradient;
    parameters.decay_indices().into_iter().for_each(|index| linear.target[index] = gradient[index]);
    linear
}

/// The gentle optimum of choices by the statistics' numbers, with the decays held.
pub(super) fn with_starting_decays(parameters: &Parameters, choices: &Logit, link: Link) -> Vector {
    let (nominal, decays) = (parameters.nominal_theta(), parameters.decay_indices());
    let others = project(parameters, choices, &nominal, |index| !decays.contains(&index), |_| 0.0);
    let mut theta = others.solve_gently(link, 1.0);
    decays.iter().for_each(|&index| theta[index] = nominal[index]);
    theta
}

/// Choices by the statistics' numbers, as linear ones that are the same at this θ.
pub(super) fn near(parameters: &Parameters, choices: &Logit, theta: &Vector) -> Logit {
    let decays = parameters.decay_indices();
    // η is linear in every parameter but the decays, so only their share of θ₀·∇ηᵀΔ is left over.
    let left_over = |index| if decays.contains(&index) { theta[index] } else { 0.0 };
    project(parameters, choices, theta.as_slice(), |_| true, left_over)
}

/// The choices with ∇η(θ)ᵀΔ for their changes, at the indices that are kept. Their offsets lose `left_over` times those.
fn project(
    parameters: &Parameters,
    choices: &Logit,
    theta: &[f64],
    keeps: impl Fn(usize) -> bool,
    left_over: impl Fn(usize) -> f64,
) -> Logit {
    let (weights, mut projected, mut d) = (parameters.weights(theta), Logit::new(theta.len()), vec![]);
    weights.project_all(choices.target.as_slice(), projected.target.as_mut_slice());
    (0..theta.len()).filter(|&index| !keeps(index)).for_each(|index| projected.target[index] = 0.0);
    for (changes, offset, weight) in choices.weighted_options() {
        weights.project(changes, &mut d);
        let loss: f64 = d.iter().map(|&(index, change)| left_over(index) * change).sum();
        projected.option(d.iter().copied().filter(|&(index, _)| keeps(index)), offset - loss);
        projected.close(weight);
    }
    projected
}
