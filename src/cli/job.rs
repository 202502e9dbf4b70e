//! Runs any model's chains in a run folder, as `fit` and `field` do.

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use clap::Args;
use serde_json::json;

use super::analysis::report::write_results;
use super::{Console, exit_code, launcher};
use crate::error::{Error, Result, refuse};
use crate::estimate::{Estimation, MOST_CHAINS, Plan};
use crate::family::fresh_seed;
use crate::family::{Problem, Sampler};
use crate::inference::Fit;
use crate::machine;
use crate::report::fit_text;
use crate::run::{Control, run_chains};
use crate::store::{Manifest, Opening, RunFolder, write_atomically};

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub(super) struct RunFlags {
    /// The run folder [default: a fresh one under runs/]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Replace the run that is in the folder; with --chain, that chain alone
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
    max_time: Option<Duration>,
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

/// What to fit.
pub(super) struct Job<'a> {
    pub problem: &'a dyn Problem,
    pub estimation: &'a Estimation,
    /// Names a fresh run folder.
    pub stem: &'a str,
    /// The run's description, given its seed.
    pub manifest: &'a dyn Fn(u64) -> Manifest,
    /// The text of `settings.toml`, given the estimation settings with their seed.
    pub settings: &'a dyn Fn(Estimation) -> Result<String>,
    /// Called with a chain's number and state at the end of EE.
    pub on_estimated: &'a (dyn Fn(usize, &dyn Sampler) -> Result<()> + Sync),
}

/// A run whose chains in this process have finished.
pub(super) struct Ran {
    pub folder: RunFolder,
    /// The one chain that was run, if this was one job of many.
    pub chain: Option<usize>,
    resumed_from: u64,
}

/// From now on SIGTERM, SIGINT and SIGUSR1 set the flag. A second SIGINT ends the process at once.
pub(super) fn stop_on_signals() -> Result<Arc<AtomicBool>> {
    use signal_hook::{consts, flag};
    let stop = Arc::new(AtomicBool::new(false));
    let interrupted = Arc::new(AtomicBool::new(false));
    let register = || {
        flag::register_conditional_default(consts::SIGINT, interrupted.clone())?;
        flag::register(consts::SIGINT, interrupted.clone())?;
        #[cfg(unix)]
        flag::register(consts::SIGUSR1, stop.clone())?;
        // Past a limit on file size a write then fails, as on a full disk, and does not kill the process.
        #[cfg(unix)]
        flag::register(consts::SIGXFSZ, Arc::default())?;
        flag::register(consts::SIGINT, stop.clone())?;
        flag::register(consts::SIGTERM, stop.clone())
    };
    register().map_err(|error| Error::Failed(format!("cannot listen for signals: {error}")))?;
    Ok(stop)
}

impl RunFlags {
    /// The one chain to run, if any, and the number of chains if a launcher knows it.
    fn chain(&self) -> Result<(Option<usize>, Option<usize>)> {
        if self.out.is_none() && (self.chain.is_some() || self.resume) {
            refuse!("--chain and --resume need --out DIR, the run folder");
        }
        let (chain, chains) = match self.chain.as_deref().map(|text| (text, text.parse())) {
            None => return Ok((None, None)),
            Some((_, Ok(chain))) => (chain, None),
            Some(("auto" | "env", _)) => launcher::chain()?,
            Some((text, _)) => refuse!("--chain must be a number from 0, or auto, not `{text}`"),
        };
        if chain >= MOST_CHAINS {
            refuse!("--chain must be below {MOST_CHAINS}, not {chain}");
        }
        Ok((Some(chain), chains))
    }

    pub fn run(&self, job: Job, stop: &AtomicBool, console: &Console) -> Result<Ran> {
        let (chain, launched) = self.chain()?;
        machine::chains_at_once(job.problem.bytes_per_chain())?;
        let plan = Plan::new(job.problem, job.estimation)?;
        let mut manifest = (job.manifest)(job.estimation.seed.unwrap_or_else(fresh_seed));
        let asked = job.estimation.chains.max(launched.map(|chains| chains.min(MOST_CHAINS)));
        manifest.chains = asked.unwrap_or(manifest.chains);
        let path = self.out.clone().map_or_else(|| RunFolder::fresh_path(job.stem), Ok)?;
        let joins = RunFolder::is_one(&path) && (!self.force || chain.is_some());
        if joins && asked.is_none() {
            // The default must not add chains to a run that was begun with fewer.
            manifest.chains = 1;
        }
        let opening = Opening {
            resume: self.resume,
            force: self.force,
            chain,
            seed_was_given: job.estimation.seed.is_some(),
        };
        let folder = RunFolder::create(&path, manifest, opening)?;
        let Manifest { seed, chains, .. } = folder.manifest;
        let settings =
            (job.settings)(Estimation { seed: Some(seed), chains: Some(chains), ..job.estimation.clone() })?;
        write_atomically(&path.join(RunFolder::SETTINGS), |out| out.write_all(settings.as_bytes()))?;
        console.notice(&format!("run folder {}, seed {seed}", path.display()));

        let control = Control {
            checkpoint_every: self.checkpoint_every,
            deadline: self.max_time.map(|time| console.started + time),
            stop,
            monitor: console,
            on_estimated: job.on_estimated,
        };
        let numbers = chain.map_or_else(|| folder.expected_chains(), |chain| vec![chain]);
        let resumed_from = run_chains(job.problem, &plan, &folder, &numbers, &control)?;
        Ok(Ran { folder, chain, resumed_from })
    }
}

impl Ran {
    /// The pooled result, which is also written to the folder; or, for one job of many, its chain's alone.
    pub fn result(&self, console: &Console) -> Result<Fit> {
        let mut fit = match self.chain {
            Some(chain) => self.folder.result_of(chain)?,
            None => self.folder.pool()?.0,
        };
        (fit.resumed_from, fit.seconds) = (self.resumed_from, console.started.elapsed().as_secs_f64());
        if self.chain.is_none() {
            write_results(&self.folder, &fit)?;
        }
        Ok(fit)
    }

    /// Prints the result. One job of many succeeds whatever its chain found: the verdict is the pool's.
    pub fn conclude(&self, console: &Console) -> Result<ExitCode> {
        let code = show_result(&self.folder, &self.result(console)?, console)?;
        let Some(chain) = self.chain else { return Ok(code) };
        console.notice(&format!(
            "this is chain {chain} alone; `eergm pool {}` combines the chains",
            self.folder.path.display()
        ));
        Ok(ExitCode::SUCCESS)
    }
}

pub(super) fn show_result(folder: &RunFolder, fit: &Fit, console: &Console) -> Result<ExitCode> {
    let mut object = json!(fit);
    (object["run"], object["seed"]) = (json!(folder.path.to_string_lossy()), json!(folder.manifest.seed));
    console.result(&object, || fit_text(fit))?;
    Ok(exit_code(fit.verdict))
}
