//! Boltzmann machines: s·s′ for each of some pairs of spins, and perhaps each s.

use std::ops::Range;

use hashbrown::HashMap;

use super::{Family, Spin, Trial, slope};
use crate::family::TermInfo;
use crate::words::{counted, listed};

/// Enough samples to measure a chain's overlap with them by.
const WATCHED_SAMPLES: usize = 2000;

pub(crate) struct Boltzmann {
    names: Vec<String>,
    pub(super) pairs: Vec<[usize; 2]>,
    field: bool,
    /// The spins that are not observed. They come last, and are coupled only to visible ones.
    pub(super) hidden: Range<usize>,
    /// For each spin: a spin that it is coupled to, and the coupling's index.
    pub(super) partners: Vec<Vec<(usize, usize)>>,
}

impl Boltzmann {
    pub fn visible(spins: &[String], pairs: Vec<[usize; 2]>, field: bool) -> Self {
        let couplings = pairs.iter().map(|&[i, j]| format!("Coupling({},{})", spins[i], spins[j]));
        let fields = spins.iter().filter(|_| field).map(|name| format!("Field({name})"));
        Self::new(couplings.chain(fields).collect(), pairs, spins.len()..spins.len())
    }

    /// Each visible spin is coupled to each hidden one, and all have fields.
    pub fn restricted(spins: &[String], hidden: usize) -> Self {
        let (first, end) = (spins.len(), spins.len() + hidden);
        let pairs: Vec<_> = (0..first).flat_map(|i| (first..end).map(move |j| [i, j])).collect();
        let weights = pairs.iter().map(|&[i, j]| format!("Weight({},h{})", spins[i], j - first + 1));
        let fields = spins.iter().map(|name| format!("Field({name})"));
        let hidden_fields = (1..=hidden).map(|number| format!("HiddenField(h{number})"));
        Self::new(weights.chain(fields).chain(hidden_fields).collect(), pairs, first..end)
    }

    fn new(names: Vec<String>, pairs: Vec<[usize; 2]>, hidden: Range<usize>) -> Self {
        let mut partners = vec![vec![]; hidden.end];
        for (index, &[i, j]) in pairs.iter().enumerate() {
            partners[i].push((j, index));
            partners[j].push((i, index));
        }
        Self { field: names.len() > pairs.len(), names, pairs, hidden, partners }
    }

    /// The bounds that one term or a triangle of terms can reach. A field is a coupling to an extra spin
    /// that is always +1. Longer cycles are left for the chains to find.
    pub(super) fn bounds(&self, terms: &[TermInfo], samples: f64) -> Option<String> {
        let constant: Vec<&str> =
            terms.iter().filter(|term| term.observed.abs() == samples).map(|term| &*term.name).collect();
        let advice = "Use more samples, or fewer pairs (--pairs).";
        if !constant.is_empty() {
            return Some(format!(
                "These are at their bounds, because the two columns agree in every sample or in none, so their \
                 estimates are infinite: {}. {advice}",
                listed(&constant)
            ));
        }
        let fields = (0..self.hidden.end).filter(|_| self.field).map(|i| [i, self.hidden.end]);
        let sides: Vec<_> = self.pairs.iter().map(|&[i, j]| [i.min(j), i.max(j)]).chain(fields).collect();
        let indices: HashMap<[usize; 2], usize> = sides.iter().copied().zip(0..).collect();
        let triangles = sides.iter().enumerate().flat_map(|(first, &[i, j])| {
            let indices = &indices;
            (j + 1..=self.hidden.end)
                .filter_map(move |k| Some([first, *indices.get(&[i, k])?, *indices.get(&[j, k])?]))
        });
        let lacks_a_pattern = |triangle: &[usize; 3]| {
            let [a, b, c] = triangle.map(|index| terms[index].observed);
            [a + b + c, a - b - c, b - a - c, c - a - b].contains(&-samples)
        };
        let mut bound = triangles.filter(lacks_a_pattern);
        let first = bound.next()?;
        let others = match bound.count() {
            0 => String::new(),
            count => format!(" The same holds for {} of terms.", counted(count, "other triple")),
        };
        Some(format!(
            "{} are together at a bound: one pattern of these columns never occurs, so their estimates are \
             infinite.{others} {advice}",
            listed(&first.map(|index| &terms[index].name))
        ))
    }

    /// Without fields a sample and its negative are the same to the model, so only products are compared.
    pub(super) fn likeness(&self, observed: &[Vec<Spin>], current: &[Vec<Spin>]) -> f64 {
        let samples = || observed.iter().zip(current).step_by(observed.len().div_ceil(WATCHED_SAMPLES));
        let of_pair =
            |&[i, j]: &[usize; 2]| samples().map(move |(then, now)| (then[i] * then[j], now[i] * now[j]));
        let of_spin = |i: usize| samples().map(move |(then, now)| (then[i], now[i]));
        let of_pairs = slope(self.pairs.iter().map(of_pair));
        if self.field { of_pairs.max(slope((0..self.hidden.end).map(of_spin))) } else { of_pairs }
    }

    /// The index of each statistic that has this spin, and what the spin multiplies there.
    #[inline(always)]
    pub(super) fn factors(&self, spins: &[Spin], site: usize) -> impl Iterator<Item = (usize, f64)> {
        let couplings = self.partners[site].iter().map(|&(other, index)| (index, f64::from(spins[other])));
        couplings.chain(self.field.then_some((self.pairs.len() + site, 1.0)))
    }

    /// What a spin multiplies in θ·g.
    pub(super) fn pull(&self, theta: &[f64], spins: &[Spin], site: usize) -> f64 {
        let field = if self.field { theta[self.pairs.len() + site] } else { 0.0 };
        self.partners[site]
            .iter()
            .fold(field, |pull, &(other, index)| pull + theta[index] * f64::from(spins[other]))
    }
}

impl Family for Boltzmann {
    type State = Vec<Spin>;
    type Move = usize;

    fn names(&self) -> Vec<String> {
        self.names.clone()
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
        trial.changes.extend(self.factors(sample, site).map(|(index, factor)| (index, step * factor)));
        Some(site)
    }

    #[inline(always)]
    fn apply(&self, sample: &mut Vec<Spin>, site: usize) {
        sample[site] *= -1;
    }
}
