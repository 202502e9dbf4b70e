//! What the kinds of field share, from their flags to their result.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Value, json};

use crate::cli::console::Console;
use crate::cli::flags::EstimationFlags;
use crate::cli::job::{RunFlags, announce, result_json, show};
use crate::config::flags_of;
use crate::error::{Error, Result};
use crate::estimate::Estimation;
use crate::family::{Problem, Subject, fresh_seed};
use crate::fields::read::Reader;
use crate::inference::{FORMAT, Fit};
use crate::machine::Monitor;
use crate::report::wrapped;
use crate::run::{Chains, Job, conclude, plan_for};
use crate::store::{Manifest, NewRun, Outputs, RunFolder, Store, to_json};

#[derive(Args)]
// These two are about ties.
#[command(mut_arg("sampler", |flag| flag.hide(true)), mut_arg("ifd_gain", |flag| flag.hide(true)))]
pub(super) struct SharedFlags {
    /// The text files' encoding, such as windows-1250
    #[arg(long)]
    encoding: Option<String>,
    #[command(flatten)]
    estimation: EstimationFlags,
    #[command(flatten)]
    running: RunFlags,
}

pub(super) struct Session<'a> {
    flags: &'a SharedFlags,
    console: &'a Console,
    pub reader: Reader,
    /// Files that were read, and do not bear on the estimate.
    pub other_inputs: Vec<PathBuf>,
    pub estimation: Estimation,
}

/// The command as it was given. In both objects a key is the name of a flag.
pub(super) struct Invocation<'a> {
    pub subject: &'static str,
    pub files: &'a [PathBuf],
    /// The options that decide the estimate, apart from files.
    pub model: Value,
    pub other: Value,
}

/// What a fitted model is good for: the content of `field.json`.
pub(super) struct Findings {
    pub summary: Vec<String>,
    /// An object.
    pub figures: Value,
}

impl SharedFlags {
    pub fn begin<'a>(&'a self, console: &'a Console) -> Result<Session<'a>> {
        console.stop_on_signals()?;
        let mut estimation = Estimation::default();
        self.estimation.apply(&mut estimation)?;
        let reader = Reader { encoding: self.encoding.clone(), ..Reader::default() };
        Ok(Session { flags: self, console, reader, other_inputs: vec![], estimation })
    }
}

impl Session<'_> {
    /// Fits the problem and prints the result. `assess` is called if there is an estimate.
    pub fn fit(
        self,
        problem: &dyn Problem,
        invocation: Invocation,
        assess: impl FnOnce(&Store, &Fit, &[f64]) -> Result<Option<Findings>>,
    ) -> Result<u8> {
        let console = self.console;
        console.notices(&self.reader.notices);
        let plan = plan_for(problem, &self.estimation)?;
        let job = self.open(problem, &invocation)?;
        announce(&job, console);
        let deadline = self.flags.running.max_time.map(|time| console.started + time);
        let mut fit = Chains { deadline, ..Chains::new(&job, problem, &plan, console) }.fit()?;
        fit.seconds = console.started.elapsed().as_secs_f64();
        if job.chain.is_some() && invocation.subject != "ising" {
            console.notice(
                "to also score or denoise once all have finished, repeat this command with --resume and \
                 without --chain",
            );
        }

        let theta = fit.theta().filter(|_| job.chain.is_none());
        let findings = theta.map_or(Ok(None), |theta| assess(&job.store, &fit, &theta))?;
        let field = findings.as_ref().map(|Findings { summary, figures }| {
            merged([&json!({"format": FORMAT, "summary": summary}), figures])
        });
        field.iter().try_for_each(|field| job.store.write_result("field.json", &to_json(field)))?;
        conclude(&job, None, &mut fit, console)?;

        let mut text = fit.to_string();
        if problem.subject() == Subject::Latent && job.chain.is_none() {
            // Weights that are not identified are not worth a screen each.
            let verdict = text.rfind("\nverdict: ").unwrap_or(0);
            let file = Path::new(&job.store.name()).join("estimates.csv");
            let note = format!("The {} parameters are in {}", fit.terms.len(), file.display());
            text.replace_range(..verdict, &wrapped("", &note));
        }
        let summary = findings.iter().flat_map(|findings| &findings.summary);
        let text = summary.fold(text, |text, sentence| text + "\n" + &wrapped("", sentence));
        show(&job, &fit, &merged([&result_json(&job, &fit), &json!({"field": field})]), text, console)
    }

    fn open(&self, problem: &dyn Problem, invocation: &Invocation) -> Result<Job> {
        let settings = |run: &Manifest, _: &Path| {
            invocation.record(&Estimation {
                seed: Some(run.seed),
                chains: Some(run.chains),
                ..self.estimation.clone()
            })
        };
        let run = NewRun {
            manifest: self.manifest(problem, invocation, self.estimation.seed.unwrap_or_else(fresh_seed)),
            records: &[(RunFolder::SETTINGS, &settings)],
            outputs: Outputs::sparing(
                self.reader.inputs.iter().map(|input| input.path.clone()).chain(self.other_inputs.clone()),
            ),
            seed_was_given: self.estimation.seed.is_some(),
        };
        self.flags.running.options()?.open(run, &self.estimation, invocation.files.first(), |_, _| Ok(()))
    }

    fn manifest(&self, problem: &dyn Problem, invocation: &Invocation, seed: u64) -> Manifest {
        let Invocation { subject, files, model, other } = invocation;
        let estimation = json!(Estimation { seed: Some(seed), ..self.estimation.clone() });
        let options = merged([model, other, &json!({"encoding": self.flags.encoding})]);
        let command = ["field", subject].map(String::from).into_iter().chain(absolute(files));
        Manifest {
            inputs: self.reader.inputs.clone(),
            terms: problem.terms().to_vec(),
            notices: self.reader.notices.clone(),
            repeat: command.chain(as_flags(options)).chain(as_flags(estimation)).collect(),
            ..Manifest::new(subject, model.clone(), &self.estimation, seed)
        }
    }
}

impl Invocation<'_> {
    /// The text of `settings.toml`.
    fn record(&self, estimation: &Estimation) -> Result<Vec<u8>> {
        let field = merged([&json!({"files": absolute(self.files)}), &self.model, &self.other]);
        let tables = json!({self.subject: field, "estimation": estimation});
        let text = toml::to_string(&only_chosen(tables))
            .map_err(|error| Error::Failed(format!("cannot write the settings: {error}")))?;
        Ok(format!("# A record only. The command that repeats the run is `repeat` in run.json.\n\n{text}")
            .into())
    }
}

/// Paths that hold from any folder.
pub(super) fn absolute(paths: &[PathBuf]) -> Vec<String> {
    paths.iter().map(|path| crate::config::absolute(path).to_string_lossy().into_owned()).collect()
}

fn merged<const N: usize>(objects: [&Value; N]) -> Value {
    Value::Object(objects.into_iter().filter_map(Value::as_object).flat_map(Clone::clone).collect())
}

/// Without the keys that were left at their defaults.
fn only_chosen(value: Value) -> Value {
    let Value::Object(object) = value else { return value };
    let defaults = [json!(null), json!(false), json!("auto"), json!([])];
    let chosen = object.into_iter().filter(|(_, value)| !defaults.contains(value));
    Value::Object(chosen.map(|(key, value)| (key, only_chosen(value))).collect())
}

fn as_flags(options: Value) -> Vec<String> {
    let keys = toml::Table::try_from(only_chosen(options)).unwrap_or_default();
    keys.iter().flat_map(|(key, value)| flags_of(key, value)).collect()
}

/// The contrastive divergence estimate, if the chains got that far.
pub(super) fn cd_theta(fit: &Fit) -> Option<Vec<f64>> {
    fit.terms.iter().map(|term| term.cd_estimate).collect()
}
