//! `eergm simulate`

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};

use super::console::Console;
use super::flags::{ModelFlags, SamplingFlags};
use crate::analysis::{SimulatedStatistic, Simulation, Simulator, simulate_each};
use crate::error::{Result, refuse};
use crate::inference::Fit;
use crate::machine::Monitor;
use crate::read::{Format, write_network};
use crate::report::csv_cell;
use crate::run::{EstimnetOutput, Run, Study};
use crate::store::{Outputs, fresh_folder, make_folder, names_in};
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

impl Simulate {
    pub fn run(self, console: &Console) -> Result<()> {
        let (mut study, fit) = self.study()?;
        study.tell(console);
        study.settings.simulation = self.sampling.applied_to(study.settings.simulation)?;
        let Study { settings, model, .. } = &study;
        let simulator = match (self.theta.as_ref().or(settings.model.theta.as_ref()), &fit) {
            (_, Some(fit)) if self.theta.is_none() => {
                Simulator::of_fit(model, fit, &settings.simulation, console)?
            }
            (Some(theta), _) => Simulator::new(model, theta, &settings.simulation, console)?,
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
        let file_type = match self.write.as_str() {
            // Settings that say where networks go, or that there are to be none, are not doubled unasked.
            _ if estimnet.is_simulation() && self.out.is_none() => None,
            "pajek" => Some((Format::Pajek, "net")),
            "edge-list" => Some((Format::EdgeList, "txt")),
            _ => None,
        };
        let digits = samples.to_string().len();
        let name = |sample: usize| Some(format!("network-{:0digits$}.{}", sample + 1, file_type?.1));
        let out = self.folder(&outputs, (0..samples).map_while(name))?;
        let networks = counted(samples, "network");
        console.notice(&format!("simulating {networks} into {}, seed {seed}", out.display()));

        let (simulated, drawn) = simulate_each(&simulator, |sample| {
            let (network, file) = (sample.network(), name(sample.number).map(|name| out.join(name)));
            if let Some((path, (format, _))) = file.as_ref().zip(file_type) {
                outputs.write(path, |file| write_network(&network, format, file))?;
            }
            let file = file.or(estimnet.write_sample(time(sample.number), &network)?);
            Ok((file.map(|file| file.display().to_string()), (network.tie_count(), sample.acceptance)))
        })?;
        let (files, (ties, acceptances)): (Vec<_>, (Vec<_>, Vec<_>)) = drawn.into_iter().unzip();
        let [burn_in, interval] = [simulated.burn_in, simulated.interval].map(thousands);
        console.notice(&format!("burn-in {burn_in} proposals, then {interval} between samples"));
        let strays = estimnet.strays(samples).filter(|_| estimnet.is_simulation());
        strays.iter().for_each(|warning| console.warning(warning));

        let statistics = &simulated.statistics;
        let values =
            |sample: usize| Vec::from_iter(statistics.iter().map(|statistic| statistic.values[sample]));
        outputs.write(&out.join(TABLE), |out| {
            let mut table = csv::Writer::from_writer(out);
            table.serialize((
                "sample",
                "ties",
                Vec::from_iter(statistics.iter().map(|of| csv_cell(&of.term))),
            ))?;
            (0..samples)
                .try_for_each(|sample| table.serialize((sample + 1, ties[sample], values(sample))))?;
            table.flush()
        })?;
        estimnet.write_statistics(
            (0..samples).map(|sample| (time(sample), values(sample), acceptances[sample])),
        )?;
        let summary = |of: &SimulatedStatistic| json!({"term": of.term, "mean": of.mean, "sd": of.sd});
        let object = json!({
            "statistics": Value::from_iter(statistics.iter().map(summary)),
            "networks": Value::from_iter(files.into_iter().flatten()),
            "seed": seed, "burn_in": simulated.burn_in, "interval": simulated.interval,
            "warnings": Vec::from_iter(simulated.warnings.iter().chain(&strays)),
        });
        console.result(&object, || simulated.to_string())
    }

    fn study(&self) -> Result<(Study, Option<Fit>)> {
        let source = self.source.as_deref();
        let folder = source.filter(|path| path.is_dir());
        let mut settings = self.model.settings(source.filter(|_| folder.is_none()))?;
        let Simulation { size, first_mode, .. } = &mut settings.simulation;
        (*size, *first_mode) = (self.size.or(*size), self.first_mode.or(*first_mode));
        let Some(folder) = folder else {
            return Ok((
                Study::load_or_empty(settings).map_err(|error| self.model.blame(error, source))?,
                None,
            ));
        };
        if settings != Default::default() {
            refuse!(
                "a run folder brings its own network and model; to change them, give its settings.toml and --theta"
            );
        }
        let run = Run::open(folder)?;
        run.result().and_then(|fit| Ok((Study::of_run(&run.store)?, Some(fit))))
    }

    /// Creates the folder for networks of these names, or clears an earlier simulation from it if forced to.
    fn folder(&self, outputs: &Outputs, names: impl Iterator<Item = String>) -> Result<PathBuf> {
        let Some(out) = &self.out else { return fresh_folder("simulation") };
        make_folder(out)?;
        let earlier =
            names_in(out).filter(|name| name.starts_with("network-") && outputs.wrote(&out.join(name)));
        let paths: Vec<_> = names.chain([TABLE.into()]).chain(earlier).map(|name| out.join(name)).collect();
        outputs.claim(paths.clone(), self.force)?;
        paths.iter().try_for_each(|path| outputs.remove(path))?;
        Ok(out.clone())
    }
}
