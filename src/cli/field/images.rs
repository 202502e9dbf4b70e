//! `eergm field ising` and `eergm field crf`

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::json;

use super::session::{Findings, SharedFlags, absolute, compared};
use crate::cli::console::Console;
use crate::error::{Result, refuse};
use crate::family::stream;
use crate::fields::read::{Grid, write_png};
use crate::fields::{Crf, Image, Ising, Spin, threshold};
use crate::store::{Store, make_folder, stem};
use crate::words::{counted, percent};

const DENOISED: &str = "denoised";

#[derive(Args)]
pub(super) struct Plain {
    /// A grid of numbers, or a PNG, PBM or PGM image, with two values; several share one model
    #[arg(required = true, value_name = "IMAGE")]
    images: Vec<PathBuf>,
    /// Also estimate an external field, which favours one of the values
    #[arg(long)]
    field: bool,
    /// What lies beyond the image's edge
    #[arg(long, value_enum, default_value = "free", ignore_case = true)]
    boundary: Boundary,
    #[command(flatten)]
    shared: SharedFlags,
}

#[derive(Clone, Copy, PartialEq, ValueEnum, Serialize)]
#[serde(rename_all = "lowercase")]
enum Boundary {
    /// Nothing
    Free,
    /// The opposite edge
    Periodic,
}

impl Plain {
    pub fn run(self, console: &Console) -> Result<u8> {
        let mut session = self.shared.begin("ising", &self.images, console)?;
        session.model = json!({"field": self.field, "boundary": self.boundary});
        let images = session.reader.images(&self.images).and_then(|grids| session.reader.spins(&grids))?;
        let ising = Ising { field: self.field, periodic: self.boundary == Boundary::Periodic };
        session.fit(&ising.observing(&images)?, |_, _, _| Ok(None))
    }
}

#[derive(Args)]
pub(super) struct Noisy {
    /// The noisy images to train on: grids of numbers, or PNG or PGM images
    #[arg(required = true, value_name = "NOISY")]
    images: Vec<PathBuf>,
    /// Their two-valued labels: an image for each, in order, or one for all
    #[arg(long, required = true, value_name = "IMAGE", num_args = 1..)]
    labels: Vec<PathBuf>,
    /// Noisy images to denoise, into the run's folder `denoised`
    #[arg(long, value_name = "NOISY", num_args = 1..)]
    denoise: Vec<PathBuf>,
    /// Their true labels, for counting wrong pixels: an image for each, or one for all
    #[arg(long, value_name = "IMAGE", num_args = 1.., requires = "denoise")]
    truth: Vec<PathBuf>,
    /// How many times denoising visits each pixel
    #[arg(long, value_name = "N", default_value_t = 500, value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    sweeps: u64,
    #[command(flatten)]
    shared: SharedFlags,
}

impl Noisy {
    pub fn run(self, console: &Console) -> Result<u8> {
        let mut session = self.shared.begin("crf", &self.images, console)?;
        let reader = &mut session.reader;
        let (noisy, mut answers) = (reader.images(&self.images)?, reader.images(&self.labels)?);
        let fitted_to = reader.inputs.len();
        let fresh = reader.images(&self.denoise)?;
        answers.extend(reader.images(&self.truth)?);
        reader.held_out = reader.inputs.split_off(fitted_to);
        if let Some(other) = noisy.iter().chain(&fresh).find(|grid| grid.is_picture != noisy[0].is_picture) {
            let (first, other) = (&noisy[0].name, &other.name);
            refuse!(
                "{first} and {other} are not on one scale: give all noisy images as text, or all as pictures"
            );
        }
        let spins = reader.spins(&answers)?;
        let answers: Vec<_> = answers.iter().zip(&spins).collect();
        let (labels, truth) = answers.split_at(self.labels.len());
        let (labels, truth) = (paired(&noisy, labels, "--labels")?, paired(&fresh, truth, "--truth")?);
        if labels.iter().flat_map(|image| &image.pixels).all(|&label| label == labels[0].pixels[0]) {
            refuse!("the labels have only one value, so there is nothing to tell apart");
        }

        let noisy: Vec<_> = noisy.into_iter().map(|grid| grid.values).collect();
        session.other = json!({
            "labels": absolute(&self.labels),
            "denoise": absolute(&self.denoise),
            "truth": absolute(&self.truth),
            "sweeps": self.sweeps,
        });
        session.fit(&Crf(&noisy).observing(&labels)?, |run, theta, cd| {
            if fresh.is_empty() {
                return Ok(None);
            }
            let denoised = self.denoised(theta, &fresh, run.manifest.seed);
            let files = self.write(run, &denoised)?;
            let (count, folder) =
                (counted(files.len(), "denoised image"), Path::new(&run.name()).join(DENOISED));
            let mut summary = vec![format!("Wrote {count} to {}.", folder.display())];
            let wrong = (!truth.is_empty()).then(|| {
                let cd = cd.map(|cd| share_wrong(&truth, &self.denoised(cd, &fresh, run.manifest.seed)));
                let label = threshold(&noisy, &labels);
                let plain: Vec<_> = fresh.iter().map(|grid| grid.values.map(&label)).collect();
                let (own, plain) = (share_wrong(&truth, &denoised), share_wrong(&truth, &plain));
                let by_image: Vec<f64> =
                    truth.chunks(1).zip(denoised.chunks(1)).map(|(a, b)| share_wrong(a, b)).collect();
                summary.push(format!("Wrong pixels: {} by thresholding.", compared(own, cd, plain, percent)));
                json!({"model": own, "cd": cd, "threshold": plain, "by_image": by_image})
            });
            Ok(Some(Findings { summary, figures: json!({"denoised": files, "wrong": wrong}) }))
        })
    }

    fn denoised(&self, theta: &[f64], fresh: &[Grid], seed: u64) -> Vec<Image<Spin>> {
        // The seed's complement keeps these streams apart from the chains'.
        let denoise = |(number, grid): (usize, &Grid)| {
            Crf::denoise(theta, &grid.values, self.sweeps, stream(!seed, number))
        };
        fresh.par_iter().enumerate().map(denoise).collect()
    }

    /// Returns the files' paths within the run folder.
    fn write(&self, run: &Store, denoised: &[Image<Spin>]) -> Result<Vec<String>> {
        make_folder(&run.file(DENOISED))?;
        let write = |(number, (input, image)): (usize, (&PathBuf, &Image<Spin>))| {
            let file = format!("{DENOISED}/{}-{}.png", number + 1, stem(Some(input)));
            run.write_with(&file, |out| write_png(image, out)).map(|()| file)
        };
        self.denoise.iter().zip(denoised).enumerate().map(write).collect()
    }
}

/// The labels of each noisy image; none if none were given.
fn paired<'a>(
    noisy: &[Grid],
    given: &[(&Grid, &'a Image<Spin>)],
    flag: &str,
) -> Result<Vec<&'a Image<Spin>>> {
    if given.len() > 1 && given.len() != noisy.len() {
        let noisy = counted(noisy.len(), "noisy image");
        refuse!("{flag} has {} images for {noisy}; give one for each, or one for all", given.len());
    }
    let check = |(noisy, &(file, labels)): (&Grid, &(&Grid, &'a Image<Spin>))| {
        let (shape, wanted) = (labels.shape(), noisy.values.shape());
        if shape != wanted {
            refuse!("{} is {shape} pixels, but it labels {}, which is {wanted}", file.name, noisy.name);
        }
        Ok(labels)
    };
    noisy.iter().zip(given.iter().cycle()).map(check).collect()
}

fn share_wrong(truth: &[&Image<Spin>], guesses: &[Image<Spin>]) -> f64 {
    let pixels = truth.iter().zip(guesses).flat_map(|(truth, guess)| truth.pixels.iter().zip(&guess.pixels));
    pixels.clone().filter(|(truth, guess)| truth != guess).count() as f64 / pixels.count() as f64
}
