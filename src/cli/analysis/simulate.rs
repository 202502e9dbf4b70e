//! `eergm simulate`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use serde_json::{Value, json};

use super::Console;
use crate::analysis::Simulation;
use crate::analysis::Simulator;
use crate::cli::flags::{ModelFlags, choice, count, override_with};
use crate::error::{Error, Result, refuse};
use crate::family::fresh_seed;
use crate::family::{Problem, Proposals};
use crate::inference::Verdict;
use crate::numeric::{mean, variance};
use crate::read::{Format, write_network};
use crate::report::{aligned, csv_cell};
use crate::run::{EstimnetOutput, Study};
use crate::store::{RunFolder, write_atomically};
use crate::words::{counted, figure, percent, thousands};

const TABLE: &str = "statistics.csv";

#[derive(Args)]
pub(in crate::cli) struct Simulate {
    /// A run folder, or a settings file with parameters: `theta` under [model], or SimulateERGM's
    source: Option<PathBuf>,
    /// The parameters, in the order of the terms: --theta=-8.6,-0.2
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true, value_name = "VALUES")]
    theta: Option<Vec<f64>>,
    /// Start from this many nodes without ties, not from a network file
    #[arg(long, value_name = "N")]
    size: Option<u32>,
    /// How many of those nodes are in the first mode of a two-mode network
    #[arg(long, value_name = "N")]
    first_mode: Option<u32>,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    sampling: SamplingFlags,
    /// The folder for the networks and their statistics [default: a fresh one under runs/]
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    out: Option<PathBuf>,
    /// Replace a simulation that is in that folder
    #[arg(long, help_heading = "Output")]
    force: bool,
    /// How to write the networks
    #[arg(long, value_parser = ["pajek", "edge-list", "none"], default_value = "pajek", help_heading = "Output")]
    write: String,
}

#[derive(Args)]
#[command(next_help_heading = "Sampling")]
pub(in crate::cli) struct SamplingFlags {
    /// The number of networks
    #[arg(long, value_name = "N")]
    samples: Option<usize>,
    /// The seed of all chains [default: a fresh one]
    #[arg(long)]
    seed: Option<u64>,
    /// Proposals before the first sample [default: until the statistics settle]
    #[arg(long, value_name = "N", value_parser = count)]
    burn_in: Option<u64>,
    /// Proposals between samples [default: until the statistics decorrelate]
    #[arg(long, value_name = "N", value_parser = count)]
    interval: Option<u64>,
    /// auto, ifd, tnt, closure or uniform
    #[arg(long, value_parser = choice::<Proposals>)]
    sampler: Option<Proposals>,
    /// Draw only networks with this many ties
    #[arg(long, value_name = "N")]
    ties: Option<usize>,
    /// Stop with an error beyond this many ties
    #[arg(long, value_name = "N")]
    max_ties: Option<usize>,
    /// The number of chains that share the samples [default: 4]
    #[arg(long, value_name = "N")]
    chains: Option<usize>,
}

impl SamplingFlags {
    /// Also settles the seed.
    pub fn apply(&self, simulation: &mut Simulation) {
        override_with!(self => simulation; samples, seed, burn_in, interval, sampler, ties, max_ties, chains);
        simulation.seed.get_or_insert_with(fresh_seed);
    }
}

/// A run's model, with its estimates as `theta`, and its verdict.
pub(super) fn fitted(folder: &RunFolder, console: &Console) -> Result<(Study, Verdict)> {
    let fit = folder.result()?;
    let theta = fit.theta();
    if theta.is_none() {
        refuse!(
            "{} has no estimates to simulate from: its verdict is {}",
            folder.path.display(),
            fit.verdict
        );
    }
    if fit.verdict != Verdict::Converged {
        console.warning(&format!(
            "the fit's verdict is {}, so simulations need not resemble the observed network",
            fit.verdict
        ));
    }
    let mut study = Study::of_run(folder)?;
    study.settings.model.theta = theta;
    Ok((study, fit.verdict))
}

/// What is kept of a sample once its network is written.
struct Drawn {
    file: Option<PathBuf>,
    /// The burn-in, and an interval for each sample so far.
    time: u64,
    acceptance: f64,
    ties: usize,
    statistics: Vec<f64>,
    /// The share of the starting network's ties that it has, if that is clearly more than chance.
    remembered: Option<f64>,
}

impl Simulate {
    pub fn run(self, console: &Console) -> Result<ExitCode> {
        let (mut study, verdict) = self.study(console)?;
        console.notices(&study.notices);
        self.sampling.apply(&mut study.settings.simulation);
        let Study { settings, model, .. } = &study;
        let Some(theta) = self.theta.as_ref().or(settings.model.theta.as_ref()) else {
            refuse!(
                "there are no parameters to simulate from; give --theta, or `theta` under [model], or a run folder"
            );
        };
        let mut simulator = Simulator::new(model, theta, &settings.simulation)?;
        if verdict.is_some_and(|verdict| verdict != Verdict::Converged) {
            simulator = simulator.staying_local();
        }
        let estimnet = EstimnetOutput::new(&study);
        if estimnet.is_simulation() {
            estimnet.prepare()?;
        }
        // Settings that say where networks go, or that there are to be none, are not doubled unasked.
        let file_type = self.file_type().filter(|_| !estimnet.is_simulation() || self.out.is_some());
        let (out, seed) = (self.folder()?, settings.simulation.seed.unwrap_or_default());
        let samples = settings.simulation.samples.unwrap_or(1);
        console.notice(&format!(
            "simulating {} into {}, seed {seed}",
            counted(samples, "network"),
            out.display()
        ));

        let simulated = simulator.run(|sample| {
            let network = sample.network();
            let file = file_type.map(|(format, extension)| {
                let digits = samples.to_string().len();
                let path = out.join(format!("network-{:0digits$}.{extension}", sample.number + 1));
                write_atomically(&path, |file| write_network(&network, format, file)).map(|()| path)
            });
            let remembered =
                sample.overlap().first().filter(|memory| memory.excess() > 2.0).map(|memory| memory.share);
            let Simulation { burn_in, interval, .. } = settings.simulation;
            let waited = interval.unwrap_or(0).saturating_mul(sample.number as u64 + 1);
            let time = waited.saturating_add(burn_in.unwrap_or(0));
            Ok(Drawn {
                file: file.transpose()?.or(estimnet.write_sample(time, &network)?),
                time,
                acceptance: sample.acceptance,
                ties: network.tie_count(),
                statistics: sample.statistics(),
                remembered,
            })
        })?;
        let (burn_in, interval, drawn) = (simulated.burn_in, simulated.interval, &simulated.samples);
        console.notice(&format!(
            "burn-in {} proposals, then {} between samples",
            thousands(burn_in),
            thousands(interval)
        ));
        let mut warnings = simulated.warnings.clone();
        // In a small network one sample can overlap by luck, so all must.
        let shares: Option<Vec<f64>> = drawn.iter().map(|sample| sample.remembered).collect();
        if let Some(shares) = shares.filter(|_| model.network().tie_count() * samples >= 200) {
            warnings.push(format!(
                "the networks still hold {} of the observed ties that they started from",
                percent(mean(&shares))
            ));
        }
        warnings.extend(estimnet.strays(samples).filter(|_| estimnet.is_simulation()));
        warnings.iter().for_each(|warning| console.warning(warning));

        let names: Vec<&str> = model.terms().iter().map(|term| term.name.as_str()).collect();
        write_table(&out.join(TABLE), &names, drawn)?;
        estimnet.write_statistics(
            drawn.iter().map(|sample| (sample.time, &sample.statistics[..], sample.acceptance)),
        )?;
        let column = |place: usize| drawn.iter().map(|sample| sample.statistics[place]).collect::<Vec<f64>>();
        let summaries: Vec<_> = (0..names.len())
            .map(|place| (names[place], mean(&column(place)), variance(&column(place)).sqrt()))
            .collect();
        let object = json!({
            "statistics": summaries.iter().map(|(term, mean, sd)| json!({"term": term, "mean": mean, "sd": sd})).collect::<Vec<Value>>(),
            "networks": drawn.iter().filter_map(|sample| Some(sample.file.as_ref()?.to_string_lossy())).collect::<Vec<_>>(),
            "seed": seed, "burn_in": burn_in, "interval": interval, "warnings": warnings,
        });
        console.result(&object, || {
            let row = |&(term, mean, sd): &(&str, f64, f64)| {
                vec![term.into(), figure(mean), if sd.is_nan() { "-".into() } else { figure(sd) }]
            };
            aligned(
                &std::iter::once(["term", "mean", "sd"].map(String::from).into())
                    .chain(summaries.iter().map(row))
                    .collect::<Vec<_>>(),
            )
        })?;
        Ok(ExitCode::SUCCESS)
    }

    fn study(&self, console: &Console) -> Result<(Study, Option<Verdict>)> {
        let source = self.source.as_deref();
        if let Some(run) = source.filter(|path| path.is_dir()) {
            if self.size.is_some()
                || self.first_mode.is_some()
                || self.model.settings(None)? != Default::default()
            {
                refuse!(
                    "a run folder brings its own network and model; to change them, give its settings.toml and --theta"
                );
            }
            return fitted(&RunFolder::open(run)?, console).map(|(study, verdict)| (study, Some(verdict)));
        }
        let mut settings = self.model.settings(source)?;
        override_with!(self => settings.simulation; size, first_mode);
        Ok((Study::load_or_empty(settings).map_err(|error| self.model.blame(error, source))?, None))
    }

    fn file_type(&self) -> Option<(Format, &'static str)> {
        match self.write.as_str() {
            "pajek" => Some((Format::Pajek, "net")),
            "edge-list" => Some((Format::EdgeList, "txt")),
            _ => None,
        }
    }

    /// Creates the folder, or clears an earlier simulation from it if forced to.
    fn folder(&self) -> Result<PathBuf> {
        let Some(out) = &self.out else { return RunFolder::fresh_path("simulation") };
        std::fs::create_dir_all(out).map_err(|error| Error::cannot_write(out, error))?;
        let is_ours = |name: &str| {
            let number = name
                .strip_prefix("network-")
                .and_then(|rest| rest.strip_suffix(".net").or(rest.strip_suffix(".txt")));
            name == TABLE || number.is_some_and(|number| number.parse::<u64>().is_ok())
        };
        let entries = std::fs::read_dir(out).map_err(|error| Error::cannot_read(out, error))?.flatten();
        for entry in entries.filter(|entry| entry.file_name().to_str().is_some_and(is_ours)) {
            if !self.force {
                refuse!(
                    "{} already holds a simulation; use --force to replace it, or another --out",
                    out.display()
                );
            }
            std::fs::remove_file(entry.path()).map_err(|error| Error::cannot_write(&entry.path(), error))?;
        }
        Ok(out.clone())
    }
}

fn write_table(path: &Path, names: &[&str], drawn: &[Drawn]) -> Result<()> {
    write_atomically(path, |out| {
        let mut table = csv::Writer::from_writer(out);
        table.write_record(["sample", "ties"].iter().chain(names).map(|name| csv_cell(name)))?;
        for (sample, number) in drawn.iter().zip(1..) {
            table.serialize((number, sample.ties, &sample.statistics))?;
        }
        table.flush()
    })
}
