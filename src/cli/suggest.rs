//! `eergm suggest`

use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::flags::SamplingFlags;
use crate::analysis::Simulation;
use crate::error::Result;
use crate::run::Run;

#[derive(Args)]
#[command(mut_arg("samples", |arg| arg.help("The number of networks [default: about 200, or 100 beyond 100,000 ties]")))]
pub(super) struct Suggest {
    /// The run folder; suggest.json and report.html are written there
    run: PathBuf,
    #[command(flatten)]
    sampling: SamplingFlags,
}

impl Suggest {
    pub fn run(self, console: &Console) -> Result<()> {
        let mut simulation = Simulation::default();
        self.sampling.apply(&mut simulation);
        let found = Run::open(&self.run)?.suggest(&simulation, console)?;
        console.result(&found, || found.to_string())
    }
}
