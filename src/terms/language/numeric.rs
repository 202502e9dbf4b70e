//! R's arithmetic, where the plain formula would differ from it in the last digit. That digit decides a comparison
//! such as `x > mean(x)`, and so a whole tie.

/// `a %% b`, which has the sign of `b`.
pub(super) fn remainder(a: f64, b: f64) -> f64 {
    let exact = a % b;
    if exact != 0.0 && (exact < 0.0) != (b < 0.0) { exact + b } else { exact }
}

/// `a %/% b`. It goes with the remainder: `1 %/% 0.1` is 9, as 0.1 is stored a little above a tenth.
pub(super) fn quotient(a: f64, b: f64) -> f64 {
    let (rounded, exact) = (a / b, a % b);
    let is_below = exact != 0.0 && (exact < 0.0) != (b < 0.0);
    if rounded.is_finite() { ((a - exact) / b).round() - f64::from(is_below) } else { rounded }
}

/// To the nearest decimal that a double can hold, and to the even one of two.
pub(super) fn rounded(x: f64, digits: i32) -> f64 {
    if !x.is_finite() || f64::from(digits) + x.abs().log10() > f64::from(f64::DIGITS) {
        return x;
    }
    let scale = 10f64.powi(digits);
    let (low, high) = ((x * scale).floor(), (x * scale).ceil());
    let (below, above) = (x - low / scale, high / scale - x);
    (if below < above || (below == above && low % 2.0 == 0.0) { low } else { high }) / scale
}

/// The sum over `count`, rounded once: R adds in extended precision.
pub(super) fn sum_over(terms: impl Iterator<Item = f64>, count: f64) -> f64 {
    let (sum, lost) = terms.fold((0.0, 0.0), |(sum, lost): (f64, f64), term| {
        let (larger, smaller) = if sum.abs() < term.abs() { (term, sum) } else { (sum, term) };
        (sum + term, lost + (larger - (sum + term) + smaller))
    });
    let rough = sum / count;
    if rough.is_finite() { rough + (rough.mul_add(-count, sum) + lost) / count } else { rough }
}

pub(super) fn mean(sample: &[f64]) -> f64 {
    sum_over(sample.iter().copied(), sample.len() as f64)
}

pub(super) fn mean_square(sample: &[f64], centre: f64) -> f64 {
    sum_over(sample.iter().map(|x| (x - centre).powi(2)), sample.len() as f64 - 1.0)
}

/// R's type 7.
pub(super) fn quantile(sorted: &[f64], share: f64) -> f64 {
    let rank = 1.0 + share * (sorted.len() - 1) as f64;
    let (low, high) = (sorted[rank.floor() as usize - 1], sorted[rank.ceil() as usize - 1]);
    if low == high { low } else { (1.0 - rank.fract()) * low + rank.fract() * high }
}

/// The mean without this share of the values at each end; at a half, the median.
pub(super) fn trimmed_mean(sorted: &[f64], share: f64) -> f64 {
    let dropped = ((sorted.len() as f64 * share) as usize).min(sorted.len().saturating_sub(1) / 2);
    mean(&sorted[dropped..sorted.len() - dropped])
}

pub(super) fn variance(sample: &[f64]) -> f64 {
    if sample.len() < 2 { f64::NAN } else { mean_square(sample, mean(sample)) }
}
