//! `eergm fit`

use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::flags::{EstimationFlags, ModelFlags};
use super::job::{RunFlags, announce, result_json, show};
use crate::error::{Result, refuse};
use crate::run::{Run, Study};
use crate::store::{Manifest, RunFolder, Store};

#[derive(Args)]
pub(super) struct Fit {
    /// A settings file, TOML or EstimNetDirected's; flags override it
    config: Option<PathBuf>,
    #[command(flatten)]
    model: ModelFlags,
    /// Where the files that terms name are looked for
    #[arg(long, value_name = "DIR", help_heading = "Reading")]
    folder: Option<PathBuf>,
    #[command(flatten)]
    estimation: EstimationFlags,
    #[command(flatten)]
    running: RunFlags,
}

impl Fit {
    pub fn run(self, console: &Console) -> Result<u8> {
        console.stop_on_signals()?;
        let (config, options) = (self.config()?, self.running.options()?);
        let config = config.as_deref();
        let mut settings = self.model.settings(config)?;
        settings.model.folder = self.folder.or(settings.model.folder);
        self.estimation.apply(&mut settings.estimation)?;
        let study = Study::load_for(settings, &options).map_err(|error| self.model.blame(error, config))?;
        study.tell(console);

        let mut run = Run::in_folder(study, &options)?;
        announce(&run.job, console);
        let fit = run.fit(self.running.max_time, console)?;
        show(&run.job, &fit, &result_json(&run.job, &fit), fit.to_string(), console)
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
        if let Some(store) = resumed.and_then(|run| Store::open(run).ok())
            && store.manifest.subject != Manifest::NETWORK
        {
            let (run, subject) = (store.name(), store.manifest.subject);
            refuse!("{run} is no fit of a network; repeat its `eergm field {subject}` command with --resume");
        }
        let own = resumed.map(|run| run.join(RunFolder::SETTINGS)).filter(|path| path.exists());
        Ok(self.config.clone().or(own))
    }
}
