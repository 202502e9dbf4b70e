//! `eergm gof`

use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::flags::SamplingFlags;
use crate::analysis::Simulation;
use crate::error::Result;
use crate::machine::Monitor;
use crate::run::Run;

#[derive(Args)]
#[command(mut_arg("samples", |arg| arg.help("The number of networks [default: 100, or 40 beyond 100,000 ties]")))]
pub(super) struct Gof {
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
    pub fn run(self, console: &Console) -> Result<()> {
        let mut run = Run::open(&self.run)?;
        let stored = &run.study()?.settings().simulation;
        let mut simulation = Simulation {
            sources: self.sources.map(|sources| sources as usize).or(stored.sources),
            draw: self.draw.then_some(true).or(stored.draw),
            ..Simulation::default()
        };
        self.sampling.apply(&mut simulation);
        let goodness = run.goodness_of_fit(&simulation, console)?;
        console.notice(&format!("the plots are in {}", self.run.join("report.html").display()));
        console.result(&goodness, || goodness.to_string())
    }
}
