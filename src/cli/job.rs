//! The flags and the printed result of a run in a folder, which `fit`, `pool` and `field` share.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use serde_json::{Value, json};

use super::console::Console;
use crate::error::Result;
use crate::inference::Fit;
use crate::machine::Monitor;
use crate::report::command_line;
use crate::run::{FolderOptions, Job};
use crate::store::Manifest;

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub(super) struct RunFlags {
    /// The run folder, which keeps a copy of a network's data [default: a fresh one under runs/]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Replace the run that is in the folder; with --chain, that chain alone. Only eergm's own files are replaced
    #[arg(long, conflicts_with = "resume")]
    force: bool,
    /// Go on from the folder's checkpoints, or start if there are none
    #[arg(long)]
    pub resume: bool,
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

/// Says where a job's run is kept.
pub(super) fn announce(job: &Job, console: &Console) {
    let Manifest { seed, subject, .. } = &job.store.manifest;
    let holds = if subject == Manifest::NETWORK { "; it holds a copy of your data" } else { "" };
    console.notice(&format!("run folder {}, seed {seed}{holds}", job.store.name()));
}

/// `result.json`, and what the folder knows besides.
pub(super) fn result_json(job: &Job, fit: &Fit) -> Value {
    let Manifest { seed, network, warnings, .. } = &job.store.manifest;
    let mut object = json!(fit);
    (object["run"], object["seed"], object["chain"]) =
        (json!(job.store.name()), json!(seed), json!(job.chain));
    (object["network"], object["warnings"]) = (network.clone(), json!(warnings));
    object
}

/// Prints a result, whose text ends with the next command. One job of many succeeds whatever its chain found: the
/// verdict is the pool's.
pub(super) fn show(job: &Job, fit: &Fit, json: &Value, text: String, console: &Console) -> Result<u8> {
    console.result(json, || match fit.next.first() {
        Some(next) => format!("{text}\nWorth running next:\n  {}\n", command_line(next)),
        None => text,
    })?;
    Ok(if job.chain.is_some() || fit.verdict.is_success() { 0 } else { 3 })
}
