//! `eergm field boltzmann` and `eergm field rbm`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::session::{Findings, Session, SharedFlags, absolute, compared};
use crate::cli::console::Console;
use crate::error::Result;
use crate::fields::read::Samples;
use crate::fields::{Boltzmann, check_width, independent_score};
use crate::words::counted;

#[derive(Args)]
struct Tables {
    /// A table with two values: a row for each sample, and a column for each spin; several are joined
    #[arg(required = true, value_name = "TABLE")]
    tables: Vec<PathBuf>,
    /// Samples that are held out, on which to measure the fit
    #[arg(long, value_name = "TABLE", num_args = 1..)]
    test: Vec<PathBuf>,
}

impl Tables {
    fn read(&self, session: &mut Session) -> Result<Samples> {
        session.other["test"] = json!(absolute(&self.test));
        session.reader.samples(&self.tables, &self.test)
    }
}

#[derive(Args)]
pub(super) struct Visible {
    #[command(flatten)]
    tables: Tables,
    /// Which columns are coupled: all, ring, or a file with a pair of names or numbers on each line
    #[arg(long, value_name = "all|ring|FILE", default_value = "all")]
    pairs: PathBuf,
    /// Also estimate a field for each column, which favours one of its values
    #[arg(long)]
    field: bool,
    #[command(flatten)]
    shared: SharedFlags,
}

impl Visible {
    pub fn run(self, console: &Console) -> Result<u8> {
        let mut session = self.shared.begin("boltzmann", &self.tables.tables, console)?;
        let samples = self.tables.read(&mut session)?;
        let (spins, choice) = (samples.names.len(), self.pairs.to_string_lossy().to_lowercase());
        session.model = json!({"pairs": choice, "field": self.field});
        let pairs = match &*choice {
            "all" => {
                check_width(spins * (spins - 1) / 2).map_err(|error| error.within("with --pairs all"))?;
                (0..spins).flat_map(|i| (i + 1..spins).map(move |j| [i, j])).collect()
            }
            "ring" => (1..spins).map(|j| [j - 1, j]).chain((spins > 2).then(|| [spins - 1, 0])).collect(),
            _ => {
                session.model["pairs"] = json!("file");
                session.other["pairs"] = json!(absolute(std::slice::from_ref(&self.pairs))[0]);
                session.reader.pairs(&self.pairs, &samples.names)?
            }
        };
        let machine = Boltzmann::visible(&samples.names, pairs, self.field);
        session
            .fit(&machine.observing(&samples.training)?, |_, theta, cd| score(&machine, theta, cd, &samples))
    }
}

#[derive(Args)]
#[command(
    after_help = "Here the defaults are one chain, the proportional rule, and 2,000 sweeps of the samples."
)]
pub(super) struct Restricted {
    #[command(flatten)]
    tables: Tables,
    /// The number of hidden units
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u16).range(1..))]
    hidden: u16,
    #[command(flatten)]
    shared: SharedFlags,
}

impl Restricted {
    pub fn run(self, console: &Console) -> Result<u8> {
        let mut session = self.shared.begin("rbm", &self.tables.tables, console)?;
        let (samples, hidden) = (self.tables.read(&mut session)?, usize::from(self.hidden));
        session.model["hidden"] = json!(hidden);
        check_width((samples.names.len() + 1) * (hidden + 1) - 1)
            .map_err(|error| error.within(format!("with --hidden {hidden}")))?;
        let machine = Boltzmann::restricted(&samples.names, hidden);
        let training = machine.training(&samples.training, &mut session.estimation)?;
        session.fit(&training, |_, theta, _| score(&machine, theta, None, &samples))
    }
}

fn score(machine: &Boltzmann, theta: &[f64], cd: Option<&[f64]>, all: &Samples) -> Result<Option<Findings>> {
    let (key, measure) = match machine.is_enumerable() {
        true => ("log-likelihood", "Exact log-likelihood"),
        false => ("pseudo-log-likelihood", "Pseudo-log-likelihood"),
    };
    let mut findings = Findings { summary: vec![], figures: json!({"measure": key, "test": null}) };
    for (key, samples) in [("training", &all.training), ("test", &all.test)] {
        if samples.is_empty() {
            continue;
        }
        let (own, cd) = (machine.score(theta, samples), cd.map(|cd| machine.score(cd, samples)));
        let independent = independent_score(&all.training, samples);
        findings.figures[key] =
            json!({"samples": samples.len(), "model": own, "cd": cd, "independent": independent});
        let count = counted(samples.len(), &format!("{key} sample"));
        let scores = compared(own, cd, independent, |score| format!("{score:.4}"));
        findings.summary.push(format!("{measure} per sample, on {count}: {scores} with independent spins."));
    }
    Ok(Some(findings))
}
