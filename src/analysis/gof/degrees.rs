//! What is measured by degree: assortativity, and the mean local clustering in each class of degree.

use super::measure::{Gauge, Measure, Scale};
use crate::graph::{Kind, Network};

/// Pearson's correlation of the degrees at the two ends of a tie (Newman 2002, 2003).
pub(super) fn assortativity(network: &Network) -> Measure {
    let ties =
        || network.ties.iter().filter(|[from, to]| from != to).map(|tie| tie.map(|node| node as usize));
    let mut degrees = vec![[0.0; 2]; network.node_count()];
    for [from, to] in ties() {
        degrees[from][0] += 1.0;
        degrees[to][1] += 1.0;
    }
    let total = |node: usize| degrees[node][0] + degrees[node][1];
    let (label, value) = match network.kind {
        Kind::Undirected => {
            let both_ways = ties().flat_map(|[a, b]| [[total(a), total(b)], [total(b), total(a)]]);
            ("degree assortativity", correlation(both_ways))
        }
        kind => (
            if kind.is_directed() { "out-in degree assortativity" } else { "degree assortativity" },
            correlation(ties().map(|[from, to]| [degrees[from][0], degrees[to][1]])),
        ),
    };
    Measure {
        gauge: Gauge::Correlations,
        labels: vec![label.into()],
        values: vec![value],
        grains: vec![1.0 / network.tie_count().max(1) as f64],
        ..Measure::new("assortativity", Scale::Figures, "")
    }
}

/// 0 if either side does not vary.
fn correlation(pairs: impl Iterator<Item = [f64; 2]> + Clone) -> f64 {
    let (count, sums) = pairs.clone().fold((0.0, [0.0; 2]), |(n, [a, b]), [x, y]| (n + 1.0, [a + x, b + y]));
    let centred = pairs.map(|[x, y]| [x - sums[0] / count, y - sums[1] / count]);
    let [xx, yy, xy] = centred.fold([0.0; 3], |[xx, yy, xy], [x, y]| [xx + x * x, yy + y * y, xy + x * y]);
    if xx * yy > 0.0 { xy / (xx * yy).sqrt() } else { 0.0 }
}

/// From each node's number of neighbours and its clustering coefficient. Class k has the degrees from 2ᵏ
/// up to 2ᵏ⁺¹, and the last of `classes` has all greater ones too.
pub(super) fn clustering_by_degree(nodes: &[(u32, f64)], classes: usize) -> Measure {
    let (mut sizes, mut sums) = (vec![0.0f64; classes], vec![0.0; classes]);
    for &(degree, coefficient) in nodes.iter().filter(|node| node.0 >= 2 && classes > 0) {
        let class = (degree.ilog2() as usize).min(classes - 1);
        sizes[class] += 1.0;
        sums[class] += coefficient;
    }
    // One triangle closes one of a node's pairs of neighbours.
    let grain = |(size, class): (&f64, i32)| 2.0 / (4f64.powi(class) * size.max(1.0));
    Measure {
        gauge: Gauge::Curve,
        wording: "clustering around nodes of degree {}",
        first: 1,
        values: sums.iter().zip(&sizes).map(|(sum, size)| sum / size.max(1.0)).collect(),
        grains: sizes.iter().zip(0..).map(grain).collect(),
        weights: sizes,
        ..Measure::new("clustering by degree", Scale::Curve, "")
    }
}
