//! What the kinds of field share, from their flags to their result.

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};

use crate::cli::console::Console;
use crate::cli::fit::{RunFlags, announce, show};
use crate::cli::flags::Flags;
use crate::config::flags_of;
use crate::error::{Error, Result};
use crate::estimate::Estimation;
use crate::family::{Problem, Subject, fresh_seed};
use crate::fields::read::Reader;
use crate::inference::FORMAT;
use crate::machine::Monitor;
use crate::report::wrapped;
use crate::run::{conclude, fit_chains, plan_for};
use crate::store::{Manifest, NewRun, Outputs, SETTINGS, Store, to_json};

#[derive(Args)]
// These two are about ties.
#[command(mut_arg("sampler", |flag| flag.hide(true)), mut_arg("ifd-gain", |flag| flag.hide(true)))]
pub(super) struct SharedFlags {
    /// The text files' encoding, such as windows-1250
    #[arg(long)]
    encoding: Option<String>,
    #[command(flatten)]
    estimation: Flags<Estimation>,
    #[command(flatten)]
    running: RunFlags,
}

pub(super) struct Session<'a> {
    flags: &'a SharedFlags,
    console: &'a Console,
    subject: &'static str,
    files: &'a [PathBuf],
    pub reader: Reader,
    pub estimation: Estimation,
    /// The options that decide the estimate, apart from files, by the names of their flags.
    pub model: Value,
    /// The other options, likewise.
    pub other: Value,
}

/// What a fitted model is good for: the content of `field.json`.
pub(super) struct Findings {
    pub summary: Vec<String>,
    /// An object.
    pub figures: Value,
}

impl SharedFlags {
    pub fn begin<'a>(
        &'a self,
        subject: &'static str,
        files: &'a [PathBuf],
        console: &'a Console,
    ) -> Result<Session<'a>> {
        console.stop_on_signals()?;
        let mut estimation = Estimation::default();
        self.estimation.apply(&mut estimation)?;
        estimation.validate()?;
        let reader = Reader { encoding: self.encoding.clone(), ..Reader::default() };
        let (model, other) = (json!({}), json!({}));
        Ok(Session { flags: self, console, subject, files, reader, estimation, model, other })
    }
}

impl Session<'_> {
    /// Fits the problem and prints the result. `assess` is given the estimate, if there is one, and that of
    /// contrastive divergence.
    pub fn fit(
        self,
        problem: &dyn Problem,
        assess: impl FnOnce(&Store, &[f64], Option<&[f64]>) -> Result<Option<Findings>>,
    ) -> Result<u8> {
        let console = self.console;
        console.notices(&self.reader.notices);
        let plan = plan_for(problem, &self.estimation)?;
        let store = self.open(problem)?;
        announce(&store, console);
        let deadline = self.flags.running.max_time.map(|time| console.started + time);
        let mut fit = fit_chains(&store, problem, &plan, deadline, console, &|_, _| Ok(()))?;
        fit.seconds = console.started.elapsed().as_secs_f64();
        if store.chain.is_some() && self.subject != "ising" {
            console.notice(
                "to also score or denoise once all have finished, repeat this command with --resume and \
                 without --chain",
            );
        }

        let theta = fit.theta().filter(|_| store.chain.is_none());
        let cd: Option<Vec<f64>> = fit.terms.iter().map(|term| term.cd_estimate).collect();
        let findings = theta.map_or(Ok(None), |theta| assess(&store, &theta, cd.as_deref()))?;
        let field = findings.as_ref().map(|Findings { summary, figures }| {
            merged([&json!({"format": FORMAT, "summary": summary}), figures])
        });
        field.iter().try_for_each(|field| store.write("field.json", to_json(field)))?;
        let fit = conclude(&store, None, fit, console)?;

        let mut text = fit.to_string();
        if problem.subject() == Subject::Latent && store.chain.is_none() {
            // Weights that are not identified are not worth a screen each.
            let verdict = text.rfind("\nverdict: ").unwrap_or(0);
            let file = store.file("estimates.csv");
            let note = format!("The {} parameters are in {}", fit.terms.len(), file.display());
            text.replace_range(..verdict, &wrapped("", &note));
        }
        let summary = findings.iter().flat_map(|findings| &findings.summary);
        let text = summary.fold(text, |text, sentence| text + "\n" + &wrapped("", sentence));
        show(&store, &fit, merged([&json!(fit), &json!({"field": field})]), text, console)
    }

    fn open(&self, problem: &dyn Problem) -> Result<Store> {
        let Self { subject, reader, estimation, .. } = self;
        let seed = estimation.seed.unwrap_or_else(fresh_seed);
        let seeded = json!(Estimation { seed: Some(seed), ..estimation.clone() });
        let options = merged([&self.model, &self.other, &json!({"encoding": reader.encoding})]);
        let command = ["field", subject].map(String::from).into_iter().chain(absolute(self.files));
        let manifest = Manifest {
            inputs: reader.inputs.clone(),
            terms: problem.terms().to_vec(),
            notices: reader.notices.clone(),
            repeat: command.chain(as_flags(options)).chain(as_flags(seeded)).collect(),
            ..Manifest::new(subject, self.model.clone(), estimation, seed)
        };
        let run = NewRun {
            estimation,
            records: &[(SETTINGS, &|estimation, _| self.record(&estimation))],
            outputs: Outputs::sparing(
                reader.inputs.iter().chain(&reader.held_out).map(|input| input.path.clone()),
            ),
            named_after: self.files.first(),
        };
        run.open(manifest, &self.flags.running.options()?, |_, _| Ok(()))
    }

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

/// A figure at the estimate, beside that at the contrastive divergence estimate and that of a plain method.
pub(super) fn compared(own: f64, cd: Option<f64>, plain: f64, shown: fn(f64) -> String) -> String {
    let cd = cd.map(|cd| format!("{} at the contrastive divergence estimate and ", shown(cd)));
    format!("{}, against {}{}", shown(own), cd.unwrap_or_default(), shown(plain))
}
