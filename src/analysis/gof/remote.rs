//! An observed value that no simulation comes near, such as the degree of a hub.
//!
//! Each network has a *reach*: how far its loneliest value lies from the values of all the other networks. The observed
//! one's is remote if it is long, and longer than that of every simulated network.

use super::measure::{Measure, bin_range};

/// Values are compared by the roots of one more than them, in which a Poisson count has this standard deviation.
/// So 2 is far from 0, 6 from 3, and 31 from 25.
const NEAR: f64 = 0.5;
/// With unobserved dyads the data are a mean over networks. Remote values count if at least half of those have one.
const PRESENT: f64 = 0.5;

/// The bin of that value, if there is one. `all` has one distribution in each network, the observed one first.
pub(super) fn remote_bin(all: &[&Measure]) -> Option<usize> {
    let bins = all[0].first..all.iter().map(|measure| measure.values.len()).max()?;
    let holders = |bin| all.iter().filter(|measure| measure.value(bin) > 0.0).count();
    let holders: Vec<(usize, usize)> = bins.map(|bin| (bin, holders(bin))).collect();
    let reach = |own: &Measure| {
        let of_others = holders.iter().filter(|&&(bin, count)| count > usize::from(own.value(bin) > 0.0));
        // Where the others have nothing at all, the distribution's least value stands for them.
        let nearest = |bin| of_others.clone().map(|other| apart(bin, other.0)).reduce(f64::min);
        let lone = holders.iter().filter(|&&(bin, count)| count == 1 && own.value(bin) > 0.0);
        let mut lone: Vec<(f64, usize)> =
            lone.map(|&(bin, _)| (nearest(bin).unwrap_or(apart(bin, own.first)), bin)).collect();
        lone.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut count = 0.0;
        lone.into_iter().find(|&(_, bin)| {
            count += own.value(bin);
            count >= PRESENT
        })
    };
    let by_chance =
        all[1..].iter().filter_map(|measure| reach(measure)).map(|(far, _)| far).fold(NEAR, f64::max);
    reach(all[0]).filter(|&(far, _)| far > by_chance).map(|(_, bin)| bin)
}

/// Between the nearest values of two bins.
fn apart(one: usize, other: usize) -> f64 {
    let root = |value: u64| (value as f64 + 1.0).sqrt();
    root(bin_range(one.max(other))[0]) - root(bin_range(one.min(other))[1])
}
