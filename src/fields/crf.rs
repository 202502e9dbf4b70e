//! A conditional random field of labels s, given a noisy image y.
//!
//! Its statistics are Σ s and Σ s·y over pixels, and Σ s·s′ and Σ s·s′·|y − y′| over neighbours.

use rand::RngExt;

use super::{Ensemble, Family, Image, Spin, Trial};
use crate::error::Result;
use crate::family::Generator;
use crate::numeric::dot;

/// The model of some noisy images' labels.
pub(crate) struct Crf<'a>(pub &'a [Image<f64>]);

/// The number of a noisy image, and a label for each of its pixels.
type Labelling = (usize, Vec<Spin>);

impl Crf<'_> {
    /// `labels` has one image for each noisy one, of the same shape.
    pub fn observing(&self, labels: &[&Image<Spin>]) -> Result<Ensemble<'_, Self>> {
        Ensemble::new(self, labels.iter().map(|image| image.pixels.clone()).enumerate().collect::<Vec<_>>())
    }

    /// Each pixel's likelier label under the model, which makes the fewest errors. The first fifth of the
    /// Gibbs sweeps is left out.
    pub fn denoise(theta: &[f64], noisy: &Image<f64>, sweeps: u64, mut generator: Generator) -> Image<Spin> {
        let sign = |value: f64| if value > 0.0 { 1 } else { -1 };
        // With labels of 0 the neighbours have no say, so the first sweep starts from the pixels alone.
        let blank = vec![0; noisy.pixels.len()];
        let mut labels: Vec<Spin> =
            (0..blank.len()).map(|site| sign(dot(theta, &features(noisy, &blank, site)))).collect();
        let mut votes = noisy.map(|_| 0.0);
        for sweep in 0..sweeps {
            for (site, vote) in votes.pixels.iter_mut().enumerate() {
                let mean = dot(theta, &features(noisy, &labels, site)).tanh();
                labels[site] = sign(mean - generator.random_range(-1.0..1.0));
                *vote += if sweep >= sweeps / 5 { mean } else { 0.0 };
            }
        }
        votes.map(|&vote| sign(vote))
    }
}

/// What a pixel's label multiplies in each statistic.
#[inline(always)]
fn features(noisy: &Image<f64>, labels: &[Spin], site: usize) -> [f64; 4] {
    let (own, mut alike, mut contrast) = (noisy.pixels[site], 0.0, 0.0);
    noisy.for_neighbours(site, false, |other| {
        let label = f64::from(labels[other]);
        alike += label;
        contrast += label * (own - noisy.pixels[other]).abs();
    });
    [1.0, own, alike, contrast]
}

impl Family for Crf<'_> {
    type State = Labelling;
    type Move = usize;

    fn names(&self) -> Vec<String> {
        ["Field", "Intensity", "Coupling", "Contrast"].map(String::from).into()
    }

    fn statistics(&self, (number, labels): &Labelling) -> Vec<f64> {
        // Each pair of neighbours is met from both ends.
        const SHARES: [f64; 4] = [1.0, 1.0, 0.5, 0.5];
        let mut sums = vec![0.0; 4];
        for (site, &label) in labels.iter().enumerate() {
            let features = features(&self.0[*number], labels, site);
            (0..4).for_each(|index| sums[index] += SHARES[index] * f64::from(label) * features[index]);
        }
        sums
    }

    fn sites(&self, (_, labels): &Labelling) -> usize {
        labels.len()
    }

    #[inline(always)]
    fn propose(&self, (number, labels): &Labelling, site: usize, trial: &mut Trial) -> Option<usize> {
        let step = -2.0 * f64::from(labels[site]);
        trial.changes.extend(
            features(&self.0[*number], labels, site).map(|value| step * value).into_iter().enumerate(),
        );
        Some(site)
    }

    #[inline(always)]
    fn apply(&self, (_, labels): &mut Labelling, site: usize) {
        labels[site] *= -1;
    }
}

/// Labels each pixel by whose mean intensity it is nearer to: what denoising should beat.
pub(crate) fn threshold(training: &[Image<f64>], labels: &[&Image<Spin>]) -> impl Fn(&f64) -> Spin + use<> {
    let [low, high] = [-1, 1].map(|wanted| {
        let pixels =
            training.iter().zip(labels).flat_map(|(noisy, labels)| noisy.pixels.iter().zip(&labels.pixels));
        let values = pixels.filter(|&(_, &label)| label == wanted).map(|(value, _)| value);
        values.clone().sum::<f64>() / values.count() as f64
    });
    move |value| if (value - high).abs() < (value - low).abs() { 1 } else { -1 }
}
