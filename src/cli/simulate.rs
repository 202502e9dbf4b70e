//! `eergm simulate`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};

use super::console::Console;
use super::flags::{ModelFlags, SamplingFlags, override_with};
use crate::analysis::{Simulated, SimulatedStatistic, Simulation, Simulator, simulate_each};
use crate::error::{Result, refuse};
use crate::inference::Fit;
use crate::machine::Monitor;
use crate::read::{Format, write_network};
use crate::report::csv_cell;
use crate::run::{EstimnetOutput, Study};
use crate::store::{Outputs, Store, fresh_folder, make_folder, names_in};
use crate::words::{counted, thousands};

const TABLE: &str = "statistics.csv";

#[derive(Args)]
pub(super) struct Simulate {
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
    /// Replace an earlier simulation. Only eergm's own files are replaced
    #[arg(long, help_heading = "Output")]
    force: bool,
    /// How to write the networks
    #[arg(long, value_parser = ["pajek", "edge-list", "none"], default_value = "pajek", help_heading = "Output")]
    write: String,
}

/// What is kept of a sample once its network is written.
struct Drawn {
    file: Option<PathBuf>,
    /// The burn-in, and an interval for each sample so far.
    time: u64,
    acceptance: f64,
    ties: usize,
}

impl Simulate {
    pub fn run(self, console: &Console) -> Result<()> {
        let (mut study, fit) = self.study()?;
        study.tell(console);
        self.sampling.apply(&mut study.settings.simulation);
        let Study { settings, model, .. } = &study;
        let simulator = match (self.theta.as_ref(), &fit, settings.model.theta.as_ref()) {
            (None, Some(fit), _) => Simulator::of_fit(model, fit, &settings.simulation, console)?,
            (Some(theta), ..) | (_, _, Some(theta)) => {
                Simulator::new(model, theta, &settings.simulation, console)?
            }
            _ => refuse!(
                "there are no parameters to simulate from; give --theta, or `theta` under [model], or a run folder"
            ),
        };
        let Simulation { samples, seed, burn_in, interval, .. } = settings.simulation;
        let (samples, seed) = (samples.unwrap_or(1), seed.unwrap_or_default());
        let time = |sample: usize| {
            interval.unwrap_or(0).saturating_mul(sample as u64 + 1).saturating_add(burn_in.unwrap_or(0))
        };
        let (estimnet, outputs) = (EstimnetOutput::new(&study, None), study.outputs());
        estimnet.claim_simulation((0..samples).map(time), self.force)?;
        // Settings that say where networks go, or that there are to be none, are not doubled unasked.
        let file_type = self.file_type().filter(|_| !estimnet.is_simulation() || self.out.is_some());
        let digits = samples.to_string().len();
        let name = |sample: usize| {
            file_type.map(|(_, extension)| format!("network-{:0digits$}.{extension}", sample + 1))
        };
        let out = self.folder(&outputs, (0..samples).map_while(name))?;
        console.notice(&format!(
            "simulating {} into {}, seed {seed}",
            counted(samples, "network"),
            out.display()
        ));

        let (simulated, drawn) = simulate_each(&simulator, |sample| {
            let network = sample.network();
            let file = name(sample.number).zip(file_type).map(|(name, (format, _))| {
                let path = out.join(name);
                outputs.write(&path, |file| write_network(&network, format, file)).map(|()| path)
            });
            Ok(Drawn {
                file: file.transpose()?.or(estimnet.write_sample(time(sample.number), &network)?),
                time: time(sample.number),
                acceptance: sample.acceptance,
                ties: network.tie_count(),
            })
        })?;
        let (burn_in, interval) = (simulated.burn_in, simulated.interval);
        console.notice(&format!(
            "burn-in {} proposals, then {} between samples",
            thousands(burn_in),
            thousands(interval)
        ));
        let strays = estimnet.strays(samples).filter(|_| estimnet.is_simulation());
        let warnings =
            [&simulated.warnings[..], strays.inspect(|warning| console.warning(warning)).as_slice()].concat();

        let values =
            |sample: usize| simulated.statistics.iter().map(|statistic| statistic.values[sample]).collect();
        let values: Vec<Vec<f64>> = (0..samples).map(values).collect();
        outputs.write(&out.join(TABLE), |out| write_table(out, &simulated, &drawn, &values))?;
        estimnet.write_statistics(
            drawn.iter().zip(&values).map(|(sample, values)| (sample.time, &values[..], sample.acceptance)),
        )?;
        let summary = |of: &SimulatedStatistic| json!({"term": of.term, "mean": of.mean, "sd": of.sd});
        let object = json!({
            "statistics": simulated.statistics.iter().map(summary).collect::<Vec<Value>>(),
            "networks": drawn.iter().filter_map(|sample| Some(sample.file.as_ref()?.to_string_lossy())).collect::<Vec<_>>(),
            "seed": seed, "burn_in": burn_in, "interval": interval, "warnings": warnings,
        });
        console.result(&object, || simulated.to_string())
    }

    fn study(&self) -> Result<(Study, Option<Fit>)> {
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
            let run = Store::open(run)?;
            let fit = run.result()?;
            return Ok((Study::of_run(&run)?, Some(fit)));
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

    /// Creates the folder for networks of these names, or clears an earlier simulation from it if forced to.
    fn folder(&self, outputs: &Outputs, names: impl Iterator<Item = String>) -> Result<PathBuf> {
        let Some(out) = &self.out else { return fresh_folder("simulation") };
        make_folder(out)?;
        let earlier =
            names_in(out).filter(|name| name.starts_with("network-") && outputs.wrote(&out.join(name)));
        let paths: Vec<_> = names.chain([TABLE.into()]).chain(earlier).map(|name| out.join(name)).collect();
        outputs.claim(&paths, self.force)?;
        paths.iter().try_for_each(|path| outputs.remove(path))?;
        Ok(out.clone())
    }
}

fn write_table(
    out: &mut dyn Write,
    simulated: &Simulated,
    drawn: &[Drawn],
    values: &[Vec<f64>],
) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    let names = simulated.statistics.iter().map(|statistic| statistic.term.as_str());
    table.write_record(["sample", "ties"].into_iter().chain(names).map(csv_cell))?;
    for ((sample, values), number) in drawn.iter().zip(values).zip(1..) {
        table.serialize((number, sample.ties, values))?;
    }
    table.flush()
}
