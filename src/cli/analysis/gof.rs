//! `eergm gof`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use super::Console;
use super::report::write_page;
use super::simulate::SamplingFlags;
use crate::analysis::{Simulation, goodness_of_fit};
use crate::error::Result;
use crate::run::Study;
use crate::store::{RunFolder, write_atomically};

#[derive(Args)]
#[command(mut_arg("samples", |arg| arg.help("The number of networks [default: 100, or 40 beyond 100,000 ties]")))]
pub(in crate::cli) struct Gof {
    /// The run folder; gof.json, gof.csv and report.html are written there
    run: PathBuf,
    /// Measure distances and dyadwise shared partners from this many random nodes [default: all, if that is quick]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    sources: Option<u32>,
    /// Draw the observed network beside a simulated one in the report, which then shows its ties
    #[arg(long)]
    draw: bool,
    #[command(flatten)]
    sampling: SamplingFlags,
}

impl Gof {
    pub fn run(self, console: &Console) -> Result<ExitCode> {
        let folder = RunFolder::open(&self.run)?;
        let (fit, study) = (folder.result()?, Study::of_run(&folder)?);
        let stored = &study.settings.simulation;
        let mut simulation = Simulation {
            sources: self.sources.map(|sources| sources as usize).or(stored.sources),
            draw: self.draw.then_some(true).or(stored.draw),
            ..Simulation::default()
        };
        self.sampling.apply(&mut simulation);
        let goodness = goodness_of_fit(&study.model, &fit, &simulation, console)?;
        write_atomically(&folder.path.join("gof.csv"), |out| out.write_all(goodness.to_csv().as_bytes()))?;
        folder.write_json("gof.json", &goodness)?;
        console.notice(&format!("the plots are in {}", write_page(&folder, &fit)?.display()));
        console.result(&goodness, || goodness.to_string())?;
        Ok(ExitCode::SUCCESS)
    }
}
