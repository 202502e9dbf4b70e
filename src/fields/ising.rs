//! The Ising model of an image: Σ s·s′ over neighbours, and perhaps Σ s.

use super::{Ensemble, Family, Image, Spin, Trial, slope};
use crate::error::Result;

pub(crate) struct Ising {
    pub field: bool,
    pub periodic: bool,
}

impl Ising {
    pub fn observing<'a>(&'a self, images: &'a [Image<Spin>]) -> Result<Ensemble<'a, Self>> {
        let mut ensemble = Ensemble::new(self, images)?;
        let plain: Vec<_> = images.iter().map(|image| image.map(|_| 1)).collect();
        let pairs: f64 = plain.iter().map(|image| self.statistics(image)[0]).sum();
        let coupling = ensemble.terms[0].observed;
        if pairs > 0.0 && coupling.abs() == pairs {
            let how = if coupling > 0.0 { "alike" } else { "unlike" };
            ensemble.no_mle = Some(format!(
                "Coupling is at its bound: all neighbouring pixels are {how}, so its estimate is infinite."
            ));
        }
        ensemble.likeness = Some(likeness);
        Ok(ensemble)
    }

    #[inline(always)]
    fn neighbour_sum(&self, image: &Image<Spin>, site: usize) -> f64 {
        let mut sum = 0;
        image.for_neighbours(site, self.periodic, |other| sum += image.pixels[other]);
        sum.into()
    }
}

impl Family for Ising {
    type State = Image<Spin>;
    type Move = usize;

    fn names(&self) -> Vec<String> {
        ["Coupling", "Field"][..1 + usize::from(self.field)].iter().map(|&name| name.into()).collect()
    }

    fn statistics(&self, image: &Image<Spin>) -> Vec<f64> {
        let spins = || image.pixels.iter().map(|&spin| f64::from(spin));
        let twice: f64 = spins().enumerate().map(|(site, spin)| spin * self.neighbour_sum(image, site)).sum();
        std::iter::once(twice / 2.0).chain(self.field.then(|| spins().sum())).collect()
    }

    fn sites(&self, image: &Image<Spin>) -> usize {
        image.pixels.len()
    }

    #[inline(always)]
    fn propose(&self, image: &Image<Spin>, site: usize, trial: &mut Trial) -> Option<usize> {
        let step = -2.0 * f64::from(image.pixels[site]);
        trial.change(0, step * self.neighbour_sum(image, site));
        if self.field {
            trial.change(1, step);
        }
        Some(site)
    }

    #[inline(always)]
    fn apply(&self, image: &mut Image<Spin>, site: usize) {
        image.pixels[site] *= -1;
    }
}

/// The slope of the current pixels on the observed ones. Large patches of one colour outlast any drift
/// that the statistics show.
fn likeness(_: &Ising, observed: &[Image<Spin>], current: &[Image<Spin>]) -> f64 {
    let images = observed.iter().zip(current);
    slope(images.map(|(then, now)| then.pixels.iter().copied().zip(now.pixels.iter().copied())))
}
