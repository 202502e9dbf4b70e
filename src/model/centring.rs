//! Covariates that are large beside their spread, such as dates.
//!
//! Such a statistic is nearly a multiple of the tie count, and a covariance matrix has too few digits for what
//! tells them apart. So the fit works with the statistic less that multiple, which is the same model in other
//! parameters, and its results are turned back.

use super::Model;
use crate::numeric::{Matrix, Vector};

/// So many pairs, and as many ties, show a covariate's level well enough.
const SAMPLED: usize = 500;
/// A column is centred if the others leave less than the first share of it. Less than the second is rounding.
const LEFT: [f64; 2] = [1e-4, 1e-12];

/// For each parameter that needs it, its index and its centred statistic, as multiples of all the parameters' own.
pub(super) fn centring(model: &Model) -> Vec<(usize, Vec<f64>)> {
    let Model { network, space, statistics, parameters, .. } = model;
    let ties = network.ties.iter().copied().step_by(network.ties.len() / SAMPLED + 1);
    let dyads: Vec<_> = space.sample_dyads(SAMPLED).chain(ties.filter(|&tie| space.is_free(tie))).collect();
    let (mut changes, independent) =
        (Matrix::zeros(dyads.len(), parameters.len()), statistics.dyad_independent_terms());
    let columns: Vec<_> = (0..independent.len()).map(|number| parameters.index(number)).collect();
    for (row, &tie) in dyads.iter().enumerate() {
        let mut sums = vec![0.0; independent.len()];
        statistics.add_dyadic_change(tie, row % 2 == 0 && space.kind.is_directed(), &mut sums);
        for number in (0..sums.len()).filter(|&number| independent[number]) {
            columns[number].into_iter().for_each(|column| changes[(row, column)] = sums[number]);
        }
    }
    // Counts of ties and of their ends come first, so that only covariates are changed.
    let is_count =
        |&column: &usize| changes.column(column).iter().all(|change| [0.0, 1.0, 2.0].contains(change));
    let (counts, covariates): (Vec<usize>, Vec<usize>) = (0..parameters.len()).partition(is_count);
    let (mut orthonormal, mut centred): (Vec<(Vector, Vector)>, _) = (vec![], vec![]);
    for column in counts.into_iter().filter(|_| !covariates.is_empty()).chain(covariates.iter().copied()) {
        let mut rest: Vector = changes.column(column).into();
        let mut multiples = Vector::from_fn(parameters.len(), |index, _| f64::from(index == column));
        // Gram and Schmidt's method is accurate if it is applied twice.
        for (axis, of_axis) in orthonormal.iter().chain(&orthonormal) {
            let along = axis.dot(&rest);
            rest.axpy(-along, axis, 1.0);
            multiples.axpy(-along, of_axis, 1.0);
        }
        let (left, whole) = (rest.norm(), changes.column(column).norm());
        if left > LEFT[1] * whole {
            centred.extend((left < LEFT[0] * whole).then(|| (column, multiples.as_slice().to_vec())));
            orthonormal.push((rest / left, multiples / left));
        }
    }
    centred
}
