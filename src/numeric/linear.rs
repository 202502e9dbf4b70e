//! Symmetric matrices, handled so that the units of a covariate never matter.

pub(crate) type Matrix = nalgebra::DMatrix<f64>;
pub(crate) type Vector = nalgebra::DVector<f64>;

/// With a unit diagonal, an eigenvalue below this is rounding error.
const SINGULAR: f64 = 1e-12;

/// Over the length of the shorter. Several sums run at once, since each addition waits for the one before.
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    const SUMS: usize = 8;
    let length = a.len().min(b.len());
    let [(a, rest_of_a), (b, rest_of_b)] = [a, b].map(|values| values[..length].as_chunks::<SUMS>());
    let mut sums = [0.0; SUMS];
    for (a, b) in a.iter().zip(b) {
        (0..SUMS).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    rest_of_a.iter().zip(rest_of_b).map(|(a, b)| a * b).chain(sums).sum()
}

/// Adds `weight · d·dᵀ` for a sparse `d`, whose indices may repeat.
#[inline(always)]
pub(crate) fn add_outer(matrix: &mut Matrix, weight: f64, d: &[(usize, f64)]) {
    let size = matrix.nrows();
    let cells = matrix.as_mut_slice();
    for &(i, a) in d {
        for &(j, b) in d {
            cells[i * size + j] += weight * a * b;
        }
    }
}

/// Each eigenvalue of the matrix scaled to a unit diagonal, with its direction in the original units.
fn spectrum(matrix: &Matrix) -> Option<Vec<(f64, Vector)>> {
    let scales =
        matrix.diagonal().map(|square| if square != 0.0 { square.abs().sqrt().recip() } else { 1.0 });
    let scaled =
        Matrix::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)] * scales[i] * scales[j]);
    if scaled.is_empty() || scaled.iter().any(|cell| !cell.is_finite()) {
        return None;
    }
    let eigen = scaled.try_symmetric_eigen(f64::EPSILON, 100_000)?;
    let directions = eigen.eigenvectors.column_iter().map(|direction| direction.component_mul(&scales));
    Some(eigen.eigenvalues.iter().copied().zip(directions).collect())
}

fn invert(size: usize, spectrum: &[(f64, Vector)]) -> Matrix {
    let mut inverse = Matrix::zeros(size, size);
    for (value, direction) in spectrum.iter().filter(|(value, _)| *value > SINGULAR) {
        inverse.ger(value.recip(), direction, direction, 1.0);
    }
    inverse
}

/// The inverse of a covariance matrix, unless it is singular.
pub(crate) fn inverse(matrix: &Matrix) -> Option<Matrix> {
    let spectrum = spectrum(matrix)?;
    spectrum.iter().all(|(value, _)| *value > SINGULAR).then(|| invert(matrix.nrows(), &spectrum))
}

/// The inverse in the directions that vary, and 0 in the rest.
pub(crate) fn pseudo_inverse(matrix: &Matrix) -> Matrix {
    invert(matrix.nrows(), &spectrum(matrix).unwrap_or_default())
}

/// The same with every eigenvalue taken as positive, so that a Newton step goes downhill whatever the curvature.
pub(super) fn absolute_inverse(matrix: &Matrix) -> Matrix {
    let mut spectrum = spectrum(matrix).unwrap_or_default();
    spectrum.iter_mut().for_each(|(value, _)| *value = value.abs());
    invert(matrix.nrows(), &spectrum)
}

/// For each direction in which a covariance matrix has no variance, the indices that take part.
pub(crate) fn null_directions(matrix: &Matrix) -> Vec<Vec<usize>> {
    let takes_part = |direction: &Vector, i: usize| {
        direction[i].abs() * if matrix[(i, i)] > 0.0 { matrix[(i, i)].sqrt() } else { 1.0 } > 1e-4
    };
    let null = spectrum(matrix).unwrap_or_default().into_iter().filter(|(value, _)| *value <= SINGULAR);
    null.map(|(_, direction)| (0..direction.len()).filter(|&i| takes_part(&direction, i)).collect()).collect()
}

/// The greatest eigenvalue of a product of two covariance matrices, by power iteration.
pub(crate) fn greatest_eigenvalue(matrix: &Matrix) -> f64 {
    // Traces of powers do not depend on the units, as a vector's length would.
    let mut power = matrix / matrix.trace();
    for _ in 0..4 {
        power = &power * &power;
        power /= power.trace();
    }
    (power * matrix).trace()
}
