//! `eergm gof`

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use clap::Args;

use super::Console;
use super::report::write_page;
use super::simulate::{SamplingFlags, fitted};
use crate::analysis::Simulation;
use crate::analysis::Simulator;
use crate::analysis::gof::{Goodness, Measure, Summariser, compare};
use crate::error::{Result, refuse};
use crate::family::{Overlap, Problem, stream};
use crate::inference::{FORMAT, Verdict};
use crate::model::Model;
use crate::numeric::mean;
use crate::report::{gof_csv, gof_text};
use crate::store::{RunFolder, write_atomically};
use crate::words::{counted, percent};

/// Fewer give no range worth comparing with, and more only fill the memory.
const SAMPLES: std::ops::RangeInclusive<usize> = 20..=100_000;
/// Beyond this many ties a sample is costly, and samples differ little.
const LARGE: usize = 100_000;
/// Waiting for a `local` fit to settle is in vain; see [`Simulator::patience`].
const LOCAL_PATIENCE: (u64, u64) = (10, 4_000_000);

#[derive(Args)]
#[command(mut_arg("samples", |arg| arg.help("The number of networks [default: 100, or 40 beyond 100,000 ties]")))]
pub(in crate::cli) struct Gof {
    /// The run folder; gof.json, gof.csv and report.html are written there
    run: PathBuf,
    /// Measure distances and dyadwise shared partners from this many random nodes [default: all, if that is quick]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    sources: Option<u32>,
    #[command(flatten)]
    sampling: SamplingFlags,
}

impl Gof {
    pub fn run(self, console: &Console) -> Result<ExitCode> {
        let folder = RunFolder::open(&self.run)?;
        let (study, verdict) = fitted(&folder, console)?;
        let theta = study.settings.model.theta.as_deref().unwrap_or_default();
        let goodness = self.assess(&study.model, theta, verdict, console)?;
        write_atomically(&folder.path.join("gof.csv"), |out| gof_csv(&goodness, out))?;
        folder.write_json("gof.json", &goodness)?;
        let page = write_page(&folder, &folder.result()?)?;
        console.notice(&format!("the plots are in {}", page.display()));
        console.result(&goodness, || gof_text(&goodness))?;
        Ok(ExitCode::SUCCESS)
    }

    fn assess(&self, model: &Model, theta: &[f64], verdict: Verdict, console: &Console) -> Result<Goodness> {
        let mut simulation = Simulation::default();
        self.sampling.apply(&mut simulation);
        let samples =
            *simulation.samples.get_or_insert(if model.network().tie_count() > LARGE { 40 } else { 100 });
        if !SAMPLES.contains(&samples) {
            refuse!("--samples must be from {} to {}, not {samples}", SAMPLES.start(), SAMPLES.end());
        }
        let mut simulator = Simulator::new(model, theta, &simulation)?;
        if verdict != Verdict::Converged {
            simulator = simulator.staying_local();
            simulator.patience = LOCAL_PATIENCE;
        }
        let seed = simulation.seed.unwrap_or_default();
        console.notice(&format!("simulating {}, seed {seed}", counted(samples, "network")));

        let sources = self.sources.map(|sources| sources as usize);
        let summariser = Summariser::new(model.network(), sources, stream(!seed, 0));
        let measure = |network: &_, statistics: Vec<f64>| {
            let terms = model.terms().iter().zip(statistics).filter(|(term, _)| term.fixed.is_none());
            let mut measures = summariser.measure(network);
            measures.insert(0, Measure::statistics(terms.map(|(term, value)| (term.name.as_str(), value))));
            measures
        };
        let done = AtomicUsize::new(0);
        let simulated = simulator.run(|sample| {
            let measures = measure(&sample.network(), sample.statistics());
            let done = done.fetch_add(1, Relaxed) + 1;
            if done.is_multiple_of(samples / 10) && console.started.elapsed().as_secs() >= 10 {
                console.notice(&format!("{done} of {samples} networks"));
            }
            Ok((measures, sample.overlap()))
        })?;
        let (networks, memories): (Vec<_>, Vec<_>) = simulated.samples.into_iter().unzip();
        let observed = measure(model.network(), model.terms().iter().map(|term| term.observed).collect());
        let (measures, memory) = (compare(&observed, &networks), mean_memory(&memories));
        Ok(Goodness {
            format: FORMAT,
            theta: theta.to_vec(),
            samples,
            seed,
            burn_in: simulated.burn_in,
            interval: simulated.interval,
            observed_ties_present: memory.first().map(|memory| memory.share),
            present_by_chance: memory.first().map(|memory| memory.by_chance),
            warnings: flattery(&memory).into_iter().chain(simulated.warnings).collect(),
            flagged: measures
                .iter()
                .filter(|measure| measure.flagged)
                .map(|measure| measure.measure.clone())
                .collect(),
            measures,
        })
    }
}

fn mean_memory(samples: &[Vec<Overlap>]) -> Vec<Overlap> {
    let share = |group: usize| mean(&samples.iter().map(|memory| memory[group].share).collect::<Vec<_>>());
    samples[0].iter().enumerate().map(|(group, &memory)| Overlap { share: share(group), ..memory }).collect()
}

fn flattery(memory: &[Overlap]) -> Option<String> {
    let whole = memory.first().filter(|_| memory.iter().any(|memory| memory.excess() > 1.0))?;
    let core = memory
        .get(1)
        .map_or(String::new(), |core| format!(", and {} of the most embedded", percent(core.share)));
    Some(format!(
        "the simulations still hold {} of the observed ties ({} by chance){core}, so this comparison flatters the \
         model: what it seems to reproduce may only be remembered",
        percent(whole.share),
        percent(whole.by_chance)
    ))
}
