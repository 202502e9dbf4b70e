//! An observed value that no simulation comes near, such as the degree of a hub.
//!
//! Each network has a *reach*: how far its loneliest value lies from the values of all the other networks. The observed
//! one's is remote if it is long, and longer than that of every simulated network.

use super::measure::bin_range;

/// Values are compared by the roots of one more than them, in which a Poisson count has this standard deviation.
/// So 2 is far from 0, 6 from 3, and 31 from 25.
const NEAR: f64 = 0.5;
/// With unobserved dyads the data are a mean over networks. Remote values count if at least half of those have one.
const PRESENT: f64 = 0.5;

/// The bin of that value, if there is one. `counts` are by bin and then by network, the observed one first.
pub(super) fn remote_bin(counts: &[Vec<f64>], first: usize) -> Option<usize> {
    let holders: Vec<usize> =
        counts.iter().map(|bin| bin.iter().filter(|&&count| count > 0.0).count()).collect();
    let reach = |network: usize| {
        let (bins, holds) = (first..counts.len(), |bin: usize| counts[bin][network] > 0.0);
        let of_others = bins.clone().filter(|&bin| holders[bin] > usize::from(holds(bin)));
        // Where the others have nothing at all, the distribution's least value stands for them.
        let nearest = |bin| of_others.clone().map(|other| apart(bin, other)).reduce(f64::min);
        let lone = bins.filter(|&bin| holders[bin] == 1 && holds(bin));
        let mut lone: Vec<_> = lone.map(|bin| (nearest(bin).unwrap_or(apart(bin, first)), bin)).collect();
        lone.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut count = 0.0;
        lone.into_iter().find(|&(_, bin)| {
            count += counts[bin][network];
            count >= PRESENT
        })
    };
    let by_chance = (1..counts.first()?.len()).filter_map(reach).map(|(far, _)| far).fold(NEAR, f64::max);
    reach(0).filter(|&(far, _)| far > by_chance).map(|(_, bin)| bin)
}

/// Between the nearest values of two bins.
fn apart(one: usize, other: usize) -> f64 {
    let root = |value: u64| (value as f64 + 1.0).sqrt();
    root(bin_range(one.max(other))[0]) - root(bin_range(one.min(other))[1])
}
