//! `eergm fit`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;

use super::Console;
use super::flags::{EstimationFlags, ModelFlags};
use super::job::{Job, RunFlags, stop_on_signals};
use crate::config::{Settings, to_toml};
use crate::error::{Result, refuse};
use crate::estimate::Estimation;
use crate::run::{EstimnetOutput, Study};
use crate::store::RunFolder;

#[derive(Args)]
pub(super) struct Fit {
    /// A settings file, TOML or EstimNetDirected's; flags override it
    config: Option<PathBuf>,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    estimation: EstimationFlags,
    #[command(flatten)]
    running: RunFlags,
}

impl Fit {
    pub fn run(self, console: &Console) -> Result<ExitCode> {
        let stop = stop_on_signals()?;
        let config = self.config()?;
        let config = config.as_deref();
        let mut settings = self.model.settings(config)?;
        self.estimation.apply(&mut settings.estimation)?;
        let study = Study::load(settings).map_err(|error| self.model.blame(error, config))?;
        console.notices(&study.notices);
        study.model.check_can_vary()?;
        let estimnet = EstimnetOutput::new(&study);
        if !estimnet.is_simulation() {
            estimnet.prepare()?;
        }
        let job = Job {
            problem: &study.model,
            estimation: &study.settings.estimation,
            stem: &stem(config.or(study.settings.network.file.as_deref())),
            manifest: &|seed| study.manifest(seed),
            settings: &|estimation| resolved(&study.settings, estimation, self.running.out.as_deref()),
            on_estimated: &|chain, sampler| estimnet.write_final_network(chain, sampler.ties()),
        };
        let ran = self.running.run(job, &stop, console)?;
        let chains = ran.folder.expected_chains();
        for &chain in chains.iter().filter(|&&chain| ran.chain.is_none_or(|own| own == chain)) {
            estimnet.write_chain(chain, || Ok(ran.folder.finished_chain(chain)?.trace))?;
        }
        if !estimnet.is_simulation() {
            estimnet.strays(chains.len()).iter().for_each(|warning| console.warning(warning));
        }
        ran.conclude(console)
    }

    /// The settings file. A run that is resumed with no network named brings its own.
    fn config(&self) -> Result<Option<PathBuf>> {
        if let Some(run) = self.config.as_ref().filter(|path| RunFolder::is_one(path)) {
            refuse!(
                "{0} is a run folder; to go on with it, use `eergm fit --out {0} --resume`",
                run.display()
            );
        }
        let resumed =
            self.running.out.as_ref().filter(|_| self.running.resume && self.model.reading.network.is_none());
        if let Some(RunFolder { path, manifest }) = resumed.and_then(|run| RunFolder::open(run).ok())
            && manifest.subject != "network"
        {
            let (run, subject) = (path.display(), manifest.subject);
            refuse!("{run} is no fit of a network; repeat its `eergm field {subject}` command with --resume");
        }
        let own = resumed.map(|run| run.join(RunFolder::SETTINGS)).filter(|path| path.exists());
        Ok(self.config.clone().or(own))
    }
}

/// The settings as the run folder keeps them: usable from anywhere. Inputs that are in the folder move with it.
fn resolved(settings: &Settings, estimation: Estimation, folder: Option<&Path>) -> Result<String> {
    let mut settings = Settings { estimation, ..settings.clone() };
    settings.model.folder.get_or_insert_default();
    let absolute = |path: &Path| Path::new(".").join(path).canonicalize().unwrap_or(path.into());
    let folder = folder.map(absolute);
    settings.map_paths(|path| {
        let path = absolute(path);
        match folder.as_ref().and_then(|folder| path.strip_prefix(folder).ok()) {
            Some(inside) => Path::new(".").join(inside),
            None => path,
        }
    });
    to_toml(&settings)
}

/// A plain word from a file's name, for naming a folder.
pub(super) fn stem(file: Option<&Path>) -> String {
    let name = file.and_then(Path::file_name).unwrap_or_default().to_string_lossy();
    let stem: String = name
        .chars()
        .take_while(|&letter| letter.is_alphanumeric() || "-_".contains(letter))
        .take(40)
        .collect();
    if stem.starts_with(char::is_alphanumeric) { stem } else { "run".into() }
}
