//! What is measured by degree: assortativity and clustering.

use super::measure::{Measure, Scale};
use super::pairs::Loopless;
use super::triads::Triads;
use crate::graph::Kind;

/// Pearson's correlation of the degrees at the two ends of a tie (Newman 2002, 2003).
pub(super) fn assortativity(Loopless { kind, ties, degrees, .. }: &Loopless, all_ties: usize) -> Measure {
    let ends = ties.iter().map(|&[from, to]| [degrees[from as usize][0], degrees[to as usize][1]]);
    let ways = if *kind == Kind::Undirected { 2 } else { 1 };
    let pairs = ends.flat_map(|[a, b]| [[a, b], [b, a]].into_iter().take(ways));
    let label = if kind.is_directed() { "out-in degree assortativity" } else { "degree assortativity" };
    let row = (label.into(), correlation(pairs.map(|degrees| degrees.map(f64::from))));
    let grains = vec![1.0 / all_ties.max(1) as f64];
    Measure { is_correlation: true, grains, ..Measure::labelled("assortativity", Scale::Figures, [row]) }
}

/// 0 if either side does not vary.
fn correlation(pairs: impl Iterator<Item = [f64; 2]> + Clone) -> f64 {
    let (count, sums) = pairs.clone().fold((0.0, [0.0; 2]), |(n, [a, b]), [x, y]| (n + 1.0, [a + x, b + y]));
    let centred = pairs.map(|[x, y]| [x - sums[0] / count, y - sums[1] / count]);
    let [xx, yy, xy] = centred.fold([0.0; 3], |[xx, yy, xy], [x, y]| [xx + x * x, yy + y * y, xy + x * y]);
    if xx * yy > 0.0 { xy / (xx * yy).sqrt() } else { 0.0 }
}

/// Transitivity and the mean local coefficient, then that mean by degree.
/// Class k has the degrees from 2ᵏ up to 2ᵏ⁺¹, and the last of `classes` has all greater ones too.
pub(super) fn clustering(Triads { around, closed, .. }: &Triads, classes: usize) -> [Measure; 2] {
    let (mut two_paths, mut centres, mut total) = (0.0, 0.0, 0.0);
    let (mut sizes, mut sums) = (vec![0.0f64; classes], vec![0.0; classes]);
    for (&[degree, ..], &closed) in around.iter().zip(closed).filter(|(around, _)| around[0] >= 2) {
        let (closed, pairs) = (closed as f64, f64::from(degree) * f64::from(degree - 1) / 2.0);
        (two_paths, centres, total) = (two_paths + pairs, centres + 1.0, total + closed / pairs);
        if let Some(class) = classes.checked_sub(1).map(|last| last.min(degree.ilog2() as usize)) {
            sizes[class] += 1.0;
            sums[class] += closed / pairs;
        }
    }
    // One triangle closes one of a node's pairs of neighbours.
    let grain = |(size, class): (&f64, i32)| 2.0 / (4f64.powi(class) * size.max(1.0));
    let curve = Measure {
        wording: "clustering around nodes of degree {}",
        first: 1,
        values: sums.iter().zip(&sizes).map(|(sum, size)| sum / size.max(1.0)).collect(),
        grains: sizes.iter().zip(0..).map(grain).collect(),
        weights: sizes,
        ..Measure::labelled("clustering by degree", Scale::Curve, [])
    };
    let transitivity = ("transitivity", closed.iter().sum::<u64>() as f64, two_paths, 3.0);
    [Measure::figures("clustering", &[transitivity, ("mean local clustering", total, centres, 1.0)]), curve]
}
