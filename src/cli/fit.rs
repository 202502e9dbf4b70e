//! `eergm fit`, with the flags and the printed result that `pool` and `field` share.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use serde_json::{Value, json};

use super::console::Console;
use super::flags::{Flags, ModelFlags};
use crate::error::{Result, refuse};
use crate::estimate::Estimation;
use crate::inference::Fit;
use crate::machine::Monitor;
use crate::report::command_line;
use crate::run::{Run, Study};
use crate::store::{FolderOptions, MANIFEST, Manifest, SETTINGS, Store};

#[derive(Args)]
pub(super) struct Command {
    /// A settings file, TOML or EstimNetDirected's; flags override it
    config: Option<PathBuf>,
    #[command(flatten)]
    model: ModelFlags,
    /// Where the files that terms name are looked for
    #[arg(long, value_name = "DIR", help_heading = "Reading")]
    folder: Option<PathBuf>,
    #[command(flatten)]
    estimation: Flags<Estimation>,
    #[command(flatten)]
    running: RunFlags,
}

impl Command {
    pub fn run(self, console: &Console) -> Result<u8> {
        console.stop_on_signals()?;
        let (config, options) = (self.config()?, self.running.options()?);
        let config = config.as_deref();
        let mut settings = self.model.settings(config)?;
        settings.model.folder = self.folder.or(settings.model.folder);
        self.estimation.apply(&mut settings.estimation)?;
        settings.estimation.validate()?;
        let study = Study::load_for(settings, &options).map_err(|error| self.model.blame(error, config))?;
        study.tell(console);

        let mut run = Run::in_folder(study, &options)?;
        announce(&run.store, console);
        let fit = run.fit(self.running.max_time, console)?;
        show(&run.store, &fit, json!(fit), fit.to_string(), console)
    }

    /// The settings file. A run that is resumed with no network named brings its own.
    fn config(&self) -> Result<Option<PathBuf>> {
        if let Some(run) = self.config.as_ref().filter(|path| path.join(MANIFEST).exists()) {
            let run = run.display();
            refuse!("{run} is a run folder; to go on with it, use `eergm fit --out {run} --resume`");
        }
        let RunFlags { out, resume, .. } = &self.running;
        let resumed = out.as_ref().filter(|_| *resume && self.model.network.is_none());
        let stored = resumed.and_then(|run| Store::open(run).ok());
        if let Some(store) = stored.filter(|run| !run.manifest.is_of_network()) {
            let (run, subject) = (store.name(), store.manifest.subject);
            refuse!("{run} is no fit of a network; repeat its `eergm field {subject}` command with --resume");
        }
        let own = resumed.map(|run| run.join(SETTINGS)).filter(|path| path.exists());
        Ok(self.config.clone().or(own))
    }
}

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub(super) struct RunFlags {
    /// The run folder, which keeps a copy of a network's data [default: a fresh one under runs/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace the run that is in the folder; with --chain, that chain alone. Only eergm's own files are replaced
    #[arg(long, conflicts_with = "resume")]
    force: bool,
    /// Go on from the folder's checkpoints, or start if there are none
    #[arg(long)]
    resume: bool,
    /// Run only this chain, counted from 0; `auto` takes it from Slurm or mpirun
    #[arg(long, value_name = "K")]
    chain: Option<String>,
    /// Stop with a checkpoint after this long, such as 90m
    #[arg(long, value_name = "TIME", value_parser = duration)]
    pub max_time: Option<Duration>,
    /// How often to save each chain
    #[arg(long, value_name = "TIME", value_parser = duration, default_value = "10m")]
    checkpoint_every: Duration,
}

/// `30s`, `90m`, `1h30m`, `2d`, or a number of seconds.
fn duration(text: &str) -> Result<Duration, String> {
    let seconds = |piece: &str| {
        let units = [('s', 1.0), ('m', 60.0), ('h', 3600.0), ('d', 86_400.0)];
        let with_unit = units.iter().find_map(|&(unit, seconds)| Some((piece.strip_suffix(unit)?, seconds)));
        let (number, unit) = with_unit.unwrap_or((piece, 1.0));
        number.trim().parse::<f64>().ok().filter(|number| *number >= 0.0).map(|number| number * unit)
    };
    let total: Option<f64> = text.to_lowercase().split_inclusive(['s', 'm', 'h', 'd']).map(seconds).sum();
    let total = total.filter(|seconds| *seconds > 0.0 && *seconds < 1e9);
    total.map(Duration::from_secs_f64).ok_or("expected a time such as 30s, 90m or 1h30m".into())
}

impl RunFlags {
    pub fn options(&self) -> Result<FolderOptions> {
        Ok(FolderOptions {
            path: self.out.clone(),
            force: self.force,
            resume: self.resume,
            chain: self.chain.as_deref().map(str::parse).transpose()?,
            checkpoint_every: Some(self.checkpoint_every),
        })
    }
}

/// Says where a run is kept.
pub(super) fn announce(run: &Store, console: &Console) {
    let holds = if run.manifest.is_of_network() { "; it holds a copy of your data" } else { "" };
    console.notice(&format!("run folder {}, seed {}{holds}", run.name(), run.manifest.seed));
}

/// Prints a result. Its JSON is `object` with what the folder knows besides, and its text ends with the next command.
/// One job of many succeeds whatever its chain found: the verdict is the pool's.
pub(super) fn show(run: &Store, fit: &Fit, mut object: Value, text: String, console: &Console) -> Result<u8> {
    let Manifest { seed, network, warnings, .. } = &run.manifest;
    (object["run"], object["seed"], object["chain"]) = (json!(run.name()), json!(seed), json!(run.chain));
    (object["network"], object["warnings"]) = (network.clone(), json!(warnings));
    console.result(&object, || match fit.next.first() {
        Some(next) => format!("{text}\nWorth running next:\n  {}\n", command_line(next)),
        None => text,
    })?;
    Ok(if run.chain.is_some() || fit.verdict.is_success() { 0 } else { 3 })
}
