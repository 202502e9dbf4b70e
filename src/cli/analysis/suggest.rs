//! `eergm suggest`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use super::Console;
use super::report::write_page;
use super::simulate::SamplingFlags;
use crate::analysis::{Simulation, suggest};
use crate::error::Result;
use crate::run::Study;
use crate::store::RunFolder;

#[derive(Args)]
#[command(mut_arg("samples", |arg| arg.help("The number of networks [default: about 200, or 100 beyond 100,000 ties]")))]
pub(in crate::cli) struct Suggest {
    /// The run folder; suggest.json and report.html are written there
    run: PathBuf,
    #[command(flatten)]
    sampling: SamplingFlags,
}

impl Suggest {
    pub fn run(self, console: &Console) -> Result<ExitCode> {
        let folder = RunFolder::open(&self.run)?;
        let (fit, study) = (folder.result()?, Study::of_run(&folder)?);
        let mut simulation = Simulation::default();
        self.sampling.apply(&mut simulation);
        let mut found = suggest(&study.model, &fit, &simulation, console)?;
        let settings = folder.path.join(RunFolder::SETTINGS);
        for suggestion in &mut found.suggestions {
            let terms = format!("{} + {}", study.settings.formula(), suggestion.term);
            suggestion.command =
                ["fit", &settings.to_string_lossy(), "--terms", &terms].map(String::from).into();
        }
        folder.write_json("suggest.json", &found)?;
        write_page(&folder, &fit)?;
        console.result(&found, || found.to_string())?;
        Ok(ExitCode::SUCCESS)
    }
}
