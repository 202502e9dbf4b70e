//! What each chain, and each fold of a conditional estimate, gives alone.

use std::collections::BTreeMap;

use crate::estimate::{Checked, Record};
use crate::family::Folding;
use crate::numeric::{Matrix, Vector};

/// One chain's estimate, with the Monte Carlo variance that its own trace gives it.
pub(super) struct Own {
    pub chain: usize,
    /// Moved by [`centre_groups`], and as the chain found it.
    pub theta: Vec<f64>,
    pub found: Vec<f64>,
    pub noise: Vec<f64>,
}

/// With `precision`, the checked θ after its Newton correction; without, the EE estimate.
pub(super) fn of_chain(chain: usize, record: &Record, precision: Option<&Matrix>) -> Option<Own> {
    if let Some((precision, check)) = precision.zip(record.check.as_ref()) {
        let theta =
            Vector::from_column_slice(&check.theta) - precision * Vector::from_vec(check.difference.means());
        let noise = check.difference.variances_of_transformed_means(precision);
        return Some(Own { chain, theta: theta.as_slice().into(), found: theta.data.into(), noise });
    }
    let theta = record.local_estimate()?;
    let noise = record
        .estimate
        .as_ref()
        .map_or(vec![f64::NAN; theta.len()], |window| window.theta.variances_of_means());
    Some(Own { chain, found: theta.clone(), theta, noise })
}

/// Each fold's Newton step from its chain's estimate, averaged over the chains that have it. `precision` is a chain's.
pub(super) fn of_folds(
    folding: &Folding,
    own: &[Own],
    checks: &[&Checked],
    precision: &Matrix,
) -> Vec<Vector> {
    let mut steps = vec![];
    for (own, check) in own.iter().zip(checks) {
        let parts: Vec<Vector> = check.parts.series().map(|series| series.means().into()).collect();
        for part in 0..folding.per_group() {
            // A part's information is its share of the chain's.
            let excess = parts.iter().map(|other| precision * (&parts[part] - other));
            let theta = excess.fold(Vector::from_column_slice(&own.theta), |theta, excess| theta - excess);
            steps.push((folding.fold_of(own.chain, part), theta));
        }
    }
    means_by_key(steps).into_values().collect()
}

/// Chains of different groups have different folds. Moves each group's estimates so that their mean is that of the
/// groups; what is left between them is Monte Carlo error. Returns how many groups have a chain.
pub(super) fn centre_groups(own: &mut [Own], groups: usize) -> usize {
    let means = means_by_key(own.iter().map(|own| (own.chain % groups, own.theta.clone().into())));
    let overall = means_by_key(means.values().map(|mean| (0, mean.clone())));
    for own in own.iter_mut().filter(|_| groups > 1) {
        let shift = &overall[&0] - &means[&(own.chain % groups)];
        own.theta.iter_mut().zip(&shift).for_each(|(theta, shift)| *theta += shift);
    }
    means.len()
}

fn means_by_key(vectors: impl IntoIterator<Item = (usize, Vector)>) -> BTreeMap<usize, Vector> {
    let mut lists: BTreeMap<usize, Vec<Vector>> = BTreeMap::new();
    vectors.into_iter().for_each(|(key, vector)| lists.entry(key).or_default().push(vector));
    lists.into_iter().map(|(key, list)| (key, list.iter().sum::<Vector>() / list.len() as f64)).collect()
}
