//! What the kinds of field share, from their flags to their result.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use serde_json::{Value, json};

use crate::cli::Console;
use crate::cli::flags::EstimationFlags;
use crate::cli::job::{Outcome, RunFlags};
use crate::error::{Error, Result};
use crate::estimate::{Estimation, Plan};
use crate::family::{Problem, Subject, fresh_seed};
use crate::fields::read::Reader;
use crate::inference::{FORMAT, Fit};
use crate::machine;
use crate::report::wrapped;
use crate::run::{CHECKPOINT_EVERY, Chains, Pooled};
use crate::store::{Manifest, RunFolder, write_atomically};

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
        Ok(Session { flags: self, console, reader, estimation })
    }
}

impl Session<'_> {
    /// Fits the problem and prints the result. `assess` is called if there is an estimate.
    pub fn fit(
        self,
        problem: &dyn Problem,
        invocation: Invocation,
        assess: impl FnOnce(&RunFolder, &Fit, &[f64]) -> Result<Option<Findings>>,
    ) -> Result<ExitCode> {
        let console = self.console;
        console.notices(&self.reader.notices);
        let (folder, chain, resumed_from) = self.run_chains(problem, &invocation)?;
        let mut pooled = Pooled::new(&folder, chain)?.timed(resumed_from, console.started.elapsed());
        pooled.advise(&folder, None);
        let outcome = Outcome { fit: &pooled.fit, folder: &folder.path, manifest: &folder.manifest, chain };
        if chain.is_some() {
            let code = outcome.show(console)?;
            if invocation.subject != "ising" {
                console.notice(
                    "to also score or denoise once all have finished, repeat this command with --resume and \
                     without --chain",
                );
            }
            return Ok(code);
        }

        let fit = &pooled.fit;
        let findings = fit.theta().map_or(Ok(None), |theta| assess(&folder, fit, &theta))?;
        let mut object = merged([&outcome.to_json(), &json!({"field": null})]);
        if let Some(Findings { summary, figures }) = &findings {
            object["field"] = merged([&json!({"format": FORMAT, "summary": summary}), figures]);
            folder.write_json("field.json", &object["field"])?;
        }
        pooled.keep(&folder)?;
        let text = || {
            let mut text = fit.to_string();
            if problem.subject() == Subject::Latent {
                // Weights that are not identified are not worth a screen each.
                let verdict = text.rfind("\nverdict: ").unwrap_or(0);
                let file = folder.path.join("estimates.csv");
                let note = format!("The {} parameters are in {}", fit.terms.len(), file.display());
                text.replace_range(..verdict, &wrapped("", &note));
            }
            let summary = findings.iter().flat_map(|findings| &findings.summary);
            summary.fold(text, |text, sentence| text + "\n" + &wrapped("", sentence))
        };
        outcome.show_as(&object, text, console)
    }

    /// Returns the folder, the one chain that was run if this is one job of many, and the proposals that
    /// checkpoints supplied.
    fn run_chains(
        &self,
        problem: &dyn Problem,
        invocation: &Invocation,
    ) -> Result<(RunFolder, Option<usize>, u64)> {
        let (options, console) = (self.flags.running.options()?, self.console);
        machine::chains_at_once(problem.bytes_per_chain())?;
        let plan = Plan::new(problem, &self.estimation)?;
        let wanted = self.manifest(problem, invocation, self.estimation.seed.unwrap_or_else(fresh_seed));
        let (folder, chain) = options.open(wanted, &self.estimation, invocation.files.first())?;
        let Manifest { seed, chains, .. } = folder.manifest;
        let record = invocation.record(&Estimation {
            seed: Some(seed),
            chains: Some(chains),
            ..self.estimation.clone()
        })?;
        write_atomically(&folder.path.join(RunFolder::SETTINGS), |out| out.write_all(record.as_bytes()))?;
        console.notice(&format!("run folder {}, seed {seed}", folder.path.display()));
        let chains = Chains {
            problem,
            plan: &plan,
            store: &folder,
            checkpoint_every: options.checkpoint_every.unwrap_or(CHECKPOINT_EVERY),
            deadline: self.flags.running.max_time.map(|time| console.started + time),
            monitor: console,
            on_estimated: &|_, _| Ok(()),
        };
        let resumed_from = chains.run(chain)?;
        Ok((folder, chain, resumed_from))
    }

    fn manifest(&self, problem: &dyn Problem, invocation: &Invocation, seed: u64) -> Manifest {
        let Invocation { subject, files, model, other } = invocation;
        let estimation = json!(Estimation { seed: Some(seed), ..self.estimation.clone() });
        let options = merged([model, other, &json!({"encoding": self.flags.encoding}), &estimation]);
        let command = ["field", subject].map(String::from).into_iter().chain(absolute(files));
        Manifest {
            inputs: self.reader.inputs.clone(),
            terms: problem.terms().to_vec(),
            notices: self.reader.notices.clone(),
            repeat: command.chain(as_flags(&options)).collect(),
            ..Manifest::new(subject, model.clone(), &self.estimation, seed)
        }
    }
}

impl Invocation<'_> {
    /// The text of `settings.toml`.
    fn record(&self, estimation: &Estimation) -> Result<String> {
        let field = merged([&json!({"files": absolute(self.files)}), &self.model, &self.other]);
        let tables = json!({self.subject: field, "estimation": estimation});
        let text = toml::to_string(&only_chosen(tables))
            .map_err(|error| Error::Failed(format!("cannot write the settings: {error}")))?;
        Ok(format!("# A record only. The command that repeats the run is `repeat` in run.json.\n\n{text}"))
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

fn as_flags(options: &Value) -> Vec<String> {
    let mut flags = vec![];
    for (key, value) in only_chosen(options.clone()).as_object().into_iter().flatten() {
        flags.push(format!("--{}", key.replace('_', "-")));
        let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        let spelt = |value: &Value| value.as_str().map_or(value.to_string(), String::from);
        flags.extend(values.iter().filter(|value| !value.is_boolean()).map(spelt));
    }
    flags
}

/// The contrastive divergence estimate, if the chains got that far.
pub(super) fn cd_theta(fit: &Fit) -> Option<Vec<f64>> {
    fit.terms.iter().map(|term| term.cd_estimate).collect()
}
