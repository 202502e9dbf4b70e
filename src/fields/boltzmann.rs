//! The visible Boltzmann machine: s·s′ for each of some pairs of spins, and perhaps each s.

use hashbrown::HashMap;

use super::likelihood::{Density, MOST_ENUMERATED, log_sum_over_states};
use super::slope::Slope;
use super::{Ensemble, Family, Spin, Trial};
use crate::error::Result;
use crate::family::Problem;
use crate::words::{counted, listed};

/// Enough samples to measure a chain's overlap with them by.
const WATCHED_SAMPLES: usize = 2000;

pub(crate) struct Boltzmann {
    spins: Vec<String>,
    pairs: Vec<[usize; 2]>,
    field: bool,
    /// For each spin: a spin that it is coupled to, and the coupling's index.
    partners: Vec<Vec<(usize, usize)>>,
}

pub(crate) fn all_pairs(spins: usize) -> Vec<[usize; 2]> {
    (0..spins).flat_map(|i| (i + 1..spins).map(move |j| [i, j])).collect()
}

/// Each spin with the next, and the last with the first.
pub(crate) fn ring(spins: usize) -> Vec<[usize; 2]> {
    (1..spins).map(|j| [j - 1, j]).chain((spins > 2).then(|| [spins - 1, 0])).collect()
}

impl Boltzmann {
    pub fn new(spins: &[String], pairs: Vec<[usize; 2]>, field: bool) -> Self {
        let mut partners = vec![vec![]; spins.len()];
        for (index, &[i, j]) in pairs.iter().enumerate() {
            partners[i].push((j, index));
            partners[j].push((i, index));
        }
        Self { spins: spins.to_vec(), pairs, field, partners }
    }

    pub fn observing<'a>(&'a self, samples: &'a [Vec<Spin>]) -> Result<Ensemble<'a, Self>> {
        let mut ensemble = Ensemble::new(self, samples)?;
        ensemble.no_mle = self.bounds(&ensemble, samples.len() as f64);
        ensemble.likeness = Some(Self::likeness);
        Ok(ensemble)
    }

    /// The bounds that one term or a triangle of terms can reach. A field is a coupling to an extra spin
    /// that is always +1. Longer cycles are left for the chains to find.
    fn bounds(&self, ensemble: &Ensemble<Self>, samples: f64) -> Vec<String> {
        let terms = ensemble.terms();
        let constant: Vec<&str> =
            terms.iter().filter(|term| term.observed.abs() == samples).map(|term| &*term.name).collect();
        let advice = "Use more samples, or fewer pairs (--pairs).";
        if !constant.is_empty() {
            return vec![format!(
                "These are at their bounds, because the two columns agree in every sample or in none, so their \
                 estimates are infinite: {}. {advice}",
                listed(&constant)
            )];
        }
        let fields = (0..self.spins.len()).filter(|_| self.field).map(|i| [i, self.spins.len()]);
        let sides: Vec<_> = self.pairs.iter().map(|&[i, j]| [i.min(j), i.max(j)]).chain(fields).collect();
        let indices: HashMap<[usize; 2], usize> = sides.iter().copied().zip(0..).collect();
        let triangles = sides.iter().enumerate().flat_map(|(first, &[i, j])| {
            let indices = &indices;
            (j + 1..=self.spins.len())
                .filter_map(move |k| Some([first, *indices.get(&[i, k])?, *indices.get(&[j, k])?]))
        });
        let lacks_a_pattern = |triangle: &[usize; 3]| {
            let [a, b, c] = triangle.map(|index| terms[index].observed);
            [a + b + c, a - b - c, b - a - c, c - a - b].contains(&-samples)
        };
        let mut bound = triangles.filter(lacks_a_pattern);
        let Some(first) = bound.next() else { return vec![] };
        let others = match bound.count() {
            0 => String::new(),
            count => format!(" The same holds for {} of terms.", counted(count, "other triple")),
        };
        vec![format!(
            "{} are together at a bound: one pattern of these columns never occurs, so their estimates are \
             infinite.{others} {advice}",
            listed(&first.map(|index| &terms[index].name))
        )]
    }

    /// Without fields a sample and its negative are the same to the model, so only products are compared.
    fn likeness(&self, observed: &[Vec<Spin>], current: &[Vec<Spin>]) -> f64 {
        let samples = || observed.iter().zip(current).step_by(observed.len().div_ceil(WATCHED_SAMPLES));
        let (mut of_pairs, mut of_spins) = (Slope::default(), Slope::default());
        for &[i, j] in &self.pairs {
            of_pairs.add(samples().map(|(then, now)| (then[i] * then[j], now[i] * now[j])));
        }
        if !self.field {
            return of_pairs.value();
        }
        (0..self.spins.len()).for_each(|i| of_spins.add(samples().map(|(then, now)| (then[i], now[i]))));
        of_pairs.value().max(of_spins.value())
    }

    /// What flipping a spin adds to the log weight.
    fn flip_gain(&self, theta: &[f64], sample: &[Spin], site: usize) -> f64 {
        let pull: f64 =
            self.partners[site].iter().map(|&(other, index)| theta[index] * f64::from(sample[other])).sum();
        let field = if self.field { theta[self.pairs.len() + site] } else { 0.0 };
        -2.0 * f64::from(sample[site]) * (pull + field)
    }
}

impl Family for Boltzmann {
    type State = Vec<Spin>;
    type Move = usize;

    fn names(&self) -> Vec<String> {
        let couplings =
            self.pairs.iter().map(|&[i, j]| format!("Coupling({},{})", self.spins[i], self.spins[j]));
        couplings
            .chain(self.spins.iter().filter(|_| self.field).map(|name| format!("Field({name})")))
            .collect()
    }

    fn statistics(&self, sample: &Vec<Spin>) -> Vec<f64> {
        let products = self.pairs.iter().map(|&[i, j]| sample[i] * sample[j]);
        products.chain(sample.iter().copied().filter(|_| self.field)).map(f64::from).collect()
    }

    fn sites(&self, sample: &Vec<Spin>) -> usize {
        sample.len()
    }

    #[inline(always)]
    fn propose(&self, sample: &Vec<Spin>, site: usize, trial: &mut Trial) -> Option<usize> {
        let step = -2.0 * f64::from(sample[site]);
        let partners = self.partners[site].iter();
        trial.changes.extend(partners.map(|&(other, index)| (index, step * f64::from(sample[other]))));
        if self.field {
            trial.change(self.pairs.len() + site, step);
        }
        Some(site)
    }

    #[inline(always)]
    fn apply(&self, sample: &mut Vec<Spin>, site: usize) {
        sample[site] *= -1;
    }
}

impl Density for Boltzmann {
    fn is_enumerable(&self) -> bool {
        self.spins.len() <= MOST_ENUMERATED
    }

    fn log_weight(&self, theta: &[f64], sample: &[Spin]) -> f64 {
        crate::numeric::dot(theta, &self.statistics(&sample.to_vec()))
    }

    fn log_partition(&self, theta: &[f64]) -> f64 {
        let mut log_weight = self.log_weight(theta, &vec![1; self.spins.len()]);
        log_sum_over_states(self.spins.len(), |state, flipped| {
            log_weight -= flipped.map_or(0.0, |site| self.flip_gain(theta, state, site));
            log_weight
        })
    }

    fn flip_gains(&self, theta: &[f64], sample: &[Spin]) -> Vec<f64> {
        (0..sample.len()).map(|site| self.flip_gain(theta, sample, site)).collect()
    }
}
