//! `eergm field crf`

use std::path::{Path, PathBuf};

use clap::Args;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::session::{Findings, Invocation, SharedFlags, absolute, cd_theta};
use crate::cli::console::Console;
use crate::error::{Result, refuse};
use crate::family::stream;
use crate::fields::read::{Grid, write_png};
use crate::fields::{Crf, Image, Spin, Threshold};
use crate::run::stem;
use crate::store::{Store, make_folder};
use crate::words::{counted, percent};

const DENOISED: &str = "denoised";

#[derive(Args)]
pub(super) struct Command {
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

impl Command {
    pub fn run(self, console: &Console) -> Result<u8> {
        let mut session = self.shared.begin(console)?;
        let reader = &mut session.reader;
        let (noisy, mut answers) = (reader.images(&self.images)?, reader.images(&self.labels)?);
        // Other images can then be denoised with --resume, by the model that is already fitted.
        let fitted_to = reader.inputs.len();
        let fresh = reader.images(&self.denoise)?;
        answers.extend(reader.images(&self.truth)?);
        session.other_inputs = reader.inputs.drain(fitted_to..).map(|input| input.path).collect();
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
        let other = json!({
            "labels": absolute(&self.labels),
            "denoise": absolute(&self.denoise),
            "truth": absolute(&self.truth),
            "sweeps": self.sweeps,
        });
        let invocation = Invocation { subject: "crf", files: &self.images, model: json!({}), other };
        session.fit(&Crf(&noisy).observing(&labels)?, invocation, |run, fit, theta| {
            if fresh.is_empty() {
                return Ok(None);
            }
            let denoised = self.denoised(theta, &fresh, run.manifest.seed);
            let files = self.write(run, &denoised)?;
            let mut findings = Findings {
                summary: vec![format!(
                    "Wrote {} to {}.",
                    counted(files.len(), "denoised image"),
                    Path::new(&run.name()).join(DENOISED).display()
                )],
                figures: json!({"denoised": files, "wrong": null}),
            };
            if !truth.is_empty() {
                let by_cd = cd_theta(fit).map(|theta| self.denoised(&theta, &fresh, run.manifest.seed));
                let threshold = Threshold::new(&noisy, &labels);
                let by_threshold: Vec<_> = fresh.iter().map(|grid| threshold.label(&grid.values)).collect();
                let (sentence, wrong) = errors(&truth, &denoised, by_cd.as_deref(), &by_threshold);
                findings.summary.push(sentence);
                findings.figures["wrong"] = wrong;
            }
            Ok(Some(findings))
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
        let Some(folder) = &run.folder else { return Ok(vec![]) };
        make_folder(&folder.path.join(DENOISED))?;
        let write = |(number, (input, image)): (usize, (&PathBuf, &Image<Spin>))| {
            let file = format!("{DENOISED}/{}-{}.png", number + 1, stem(Some(input)));
            folder.write(&file, |out| write_png(image, out)).map(|()| file)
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

/// The shares of wrong pixels, in words and as an object.
fn errors(
    truth: &[&Image<Spin>],
    model: &[Image<Spin>],
    cd: Option<&[Image<Spin>]>,
    threshold: &[Image<Spin>],
) -> (String, Value) {
    let share = |truth: &[&Image<Spin>], guesses: &[Image<Spin>]| {
        let pixels =
            truth.iter().zip(guesses).flat_map(|(truth, guess)| truth.pixels.iter().zip(&guess.pixels));
        pixels.clone().filter(|(truth, guess)| truth != guess).count() as f64 / pixels.count() as f64
    };
    let by_image: Vec<f64> =
        truth.chunks(1).zip(model.chunks(1)).map(|(truth, guess)| share(truth, guess)).collect();
    let (model, cd, threshold) =
        (share(truth, model), cd.map(|cd| share(truth, cd)), share(truth, threshold));
    let sentence = format!(
        "Wrong pixels: {}, against {}{} by thresholding.",
        percent(model),
        cd.map_or(String::new(), |cd| format!("{} at the contrastive divergence estimate and ", percent(cd))),
        percent(threshold)
    );
    (sentence, json!({"model": model, "cd": cd, "threshold": threshold, "by_image": by_image}))
}
