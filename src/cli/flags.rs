//! The flags that override settings. Each has the name of its key, and sets that key in its table.

use std::fmt::Display;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use serde::Serialize;
use serde::de::DeserializeOwned;
use toml::Value;

use crate::analysis::Simulation;
use crate::config::Settings;
use crate::error::{Error, Result};
use crate::estimate::{Estimation, Estimator, Update};
use crate::family::{Proposals, fresh_seed};
use crate::model::{Constraints, Fix};
use crate::read::{Format, Source, Spelling};
use crate::terms::language::{evaluate, no_variables, parse};

/// A table of the settings.
pub(super) trait Table: Serialize + DeserializeOwned {
    /// Adds its flags to a command.
    fn flags(command: Command) -> Command;
}

impl Table for Source {
    fn flags(command: Command) -> Command {
        let opposite = |name, of| switch(name).default_missing_value("false").conflicts_with(of);
        let command = command.args([
            opposite("undirected", "directed").help("Read ties as edges"),
            switch("directed").help("Read ties as arcs [default where the file does not say]"),
        ]);
        command.next_help_heading("Reading").args([
            switch("two-mode").help("An edge list's columns, or a matrix's rows and columns, are two modes"),
            opposite("one-mode", "two-mode").help("Read a two-mode file as one mode"),
            switch("loops").help("Allow ties from a node to itself"),
            flag("format", "FORMAT", choice::<Format>).help(
                "pajek, edge-list, matrix, matrix-market, graphml, gml, dl, gexf, dot, json, sif or \
                 adjacency-list [default: from the content]",
            ),
            switch("header").help("The first line is a header"),
            opposite("no-header", "header").help("The first line is data"),
            text("relation", "RELATION").help(
                "The one relation of a Pajek, DL or SIF file or of a table of nominations, by name or number",
            ),
            text("pick", "NETWORK").help("The network of a Pajek project to read, by name or number"),
            number("min-weight", "WEIGHT").help("Keep only ties of this weight or more"),
            text("weight-column", "COLUMN").help("The column of weights, by name or number, or none"),
            text("id-column", "COLUMN").help("The node table's column of ids, or none to join by row order"),
            text("encoding", "ENCODING").help("The files' text encoding, such as windows-1250"),
            flag("spelling", "SPELLING", choice::<Spelling>)
                .help("Whether categories such as Red and red differ or are the same: exact or loose"),
            text("ends", "A,B").help("The two columns that hold a tie's ends, by name or number"),
            texts("where", "COLUMN=VALUE").help(
                "Only rows with this value are ties, or any for all rows and relations; may be repeated",
            ),
            texts("missing", "CODE")
                .help("A value that marks a dyad as unobserved, or none; may be repeated"),
            text("nonrespondents", "COLUMN")
                .help("The binary node attribute that marks those who gave no answers"),
            text("sheet", "NAME").help("The network's sheet in a workbook, or its file in a zip archive"),
            text("nodes-sheet", "NAME").help("The same for the node table, or none"),
        ])
    }
}

impl Table for Constraints {
    fn flags(command: Command) -> Command {
        let degree = |name| flag(name, "N", u32::from_str);
        command.next_help_heading("Constraints").args([
            flag("fix", "degrees|out-degrees|in-degrees|ties", choice::<Fix>)
                .help("Condition on the observed degrees, out-degrees, in-degrees, or number of ties"),
            text("constraints", "FORMULA")
                .help("Constraints as statnet spells them, such as \"~bd(maxout=4) + blockdiag('school')\""),
            switch("no-reciprocity").help("No arc may be returned"),
            text("waves", "COLUMN").help("The column with each node's wave in a snowball sample"),
            text("periods", "COLUMN")
                .help("The column with each node's period; only arcs sent in the latest vary"),
            degree("max-degree")
                .help("The greatest degree; if directed, the greatest in-degree and out-degree alike"),
            degree("max-out-degree").help("The greatest out-degree"),
            degree("max-in-degree").help("The greatest in-degree"),
        ])
    }
}

impl Table for Estimation {
    fn flags(command: Command) -> Command {
        command.next_help_heading("Estimation").allow_negative_numbers(true).args([
            flag("estimate", "ESTIMATE", choice::<Estimator>).help(
                "mle; conditional, which can be verified on real networks where that cannot; or mple, the quick \
                 but less trustworthy maximum pseudo-likelihood estimate [default: mle]",
            ),
            whole("folds").value_name("K").help("The number of folds of the conditional estimate [default: 8]"),
            switch("hold-out").help("Leave its last fold out, so that `table --likelihood` can compare models on it"),
            flag("seed", "SEED", u64::from_str)
                .help("The seed of all chains [default: a fresh one, which the run records]"),
            whole("chains").help("The number of independent chains, each with two starts [default: 2]"),
            number("precision", "SHARE").help(
                "The estimate's Monte Carlo error as a share of its standard error, if less than the default \
                 [default: 0.055]",
            ),
            whole("max-proposals").help("Each chain's budget of proposals"),
            sampler(),
            flag("update", "UPDATE", choice::<Update>)
                .help("auto, damped, sign, proportional, adaptive, younes, or cd to stop at the start"),
            number("learning-rate", "RATE").help("The update rule's rate"),
            number("final-learning-rate", "RATE").help("The rate after burn-in"),
            number("min-theta", "C").help(
                "The least |θ| that the rules scale their steps by [default: 0.01 with a learning rate, else \
                 from the data]",
            ),
            number("jitter", "SHARE").help("The adaptive rule's aim for sd θ / |θ| [default: 0.01]"),
            number("ifd-gain", "K").help("The gain of the ifd sampler's Arc update [default: 0.1]"),
            switch("penalty").help("Apply the Ceperley–Dewing penalty for θ's jitter"),
            whole("proposals-per-step").help("Proposals between updates"),
            whole("steps").help("The number of updates [default: until the statistics match]"),
            whole("burn-in").help("Steps left out of the estimate [default: half]"),
            whole("trace-every").help("Steps between rows of the trace"),
        ])
    }
}

impl Table for Simulation {
    fn flags(command: Command) -> Command {
        command.next_help_heading("Sampling").args([
            whole("samples").help("The number of networks"),
            whole("burn-in").help("Proposals before the first sample [default: until the statistics settle]"),
            whole("interval").help("Proposals between samples [default: until the statistics decorrelate]"),
            sampler(),
            whole("ties").help("Draw only networks with this many ties"),
            whole("max-ties").help("Stop with an error beyond this many ties"),
            whole("chains")
                .help("The number of chains that share the samples [default: 4, or 2 from a run with --fix]"),
        ])
    }
}

/// The key that a flag sets.
fn key_of(flag: &str) -> String {
    match flag {
        "undirected" => "directed".into(),
        "one-mode" => "two_mode".into(),
        "no-header" => "header".into(),
        "constraints" => "formula".into(),
        _ => flag.replace('-', "_"),
    }
}

fn flag<V: Serialize + 'static, E: Display + 'static>(
    name: &'static str,
    value: &'static str,
    read: fn(&str) -> Result<V, E>,
) -> Arg {
    Arg::new(name).long(name).value_name(value).value_parser(move |text: &str| {
        Value::try_from(read(text).map_err(|error| error.to_string())?).or(Err("it is too large".to_string()))
    })
}

fn switch(name: &'static str) -> Arg {
    flag(name, "", bool::from_str)
        .value_name(None)
        .action(ArgAction::Set)
        .num_args(0)
        .default_missing_value("true")
}

fn text(name: &'static str, value: &'static str) -> Arg {
    flag(name, value, String::from_str)
}

fn texts(name: &'static str, value: &'static str) -> Arg {
    text(name, value).action(ArgAction::Append).allow_negative_numbers(true)
}

fn number(name: &'static str, value: &'static str) -> Arg {
    flag(name, value, f64::from_str).allow_negative_numbers(true)
}

fn whole(name: &'static str) -> Arg {
    flag(name, "N", count)
}

fn sampler() -> Arg {
    flag("sampler", "SAMPLER", choice::<Proposals>).help("auto, ifd, tnt, closure or uniform")
}

/// A choice, spelt as in a settings file.
fn choice<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    serde_json::from_value(text.to_lowercase().into())
        .map_err(|error| error.to_string().replace("variant", "choice"))
}

/// A whole number, which may be written as `2e7` or `20_000_000`.
pub(super) fn count(text: &str) -> Result<u64, &'static str> {
    let is_whole = |number: &f64| (0.0..=1e18).contains(number) && number.fract() == 0.0;
    let number = text.replace('_', "").parse().ok().filter(is_whole);
    number.map(|number| number as u64).ok_or("expected a whole number")
}

/// The keys of a table that its flags were given for.
pub(super) struct Flags<T>(toml::Table, PhantomData<T>);

impl<T: Table> Flags<T> {
    pub fn apply(&self, table: &mut T) -> Result<()> {
        let refusal = |error: &dyn Display| Error::Input(format!("cannot use the settings: {error}"));
        let mut keys = toml::Table::try_from(&*table).map_err(|error| refusal(&error))?;
        keys.extend(self.0.clone());
        *table = keys.try_into().map_err(|error| refusal(&error))?;
        Ok(())
    }
}

impl<T: Table> Args for Flags<T> {
    fn augment_args(command: Command) -> Command {
        T::flags(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        T::flags(command)
    }
}

impl<T: Table> FromArgMatches for Flags<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |flag: &Arg| {
            let name = flag.get_id().as_str();
            let mut values: Vec<Value> = matches.get_many(name)?.cloned().collect();
            Some((key_of(name), if values.len() > 1 { values.into() } else { values.pop()? }))
        };
        Ok(Self(T::flags(Command::default()).get_arguments().filter_map(given).collect(), PhantomData))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|more| self.0.extend(more.0))
    }
}

#[derive(Args)]
pub(super) struct SamplingFlags {
    #[command(flatten)]
    keys: Flags<Simulation>,
    /// The seed of all chains [default: a fresh one]
    #[arg(long, help_heading = "Sampling")]
    seed: Option<u64>,
}

impl SamplingFlags {
    /// Also settles the seed, which may be too large for TOML.
    pub fn applied_to(&self, mut simulation: Simulation) -> Result<Simulation> {
        self.keys.apply(&mut simulation)?;
        Ok(Simulation { seed: self.seed.or(simulation.seed).or_else(|| Some(fresh_seed())), ..simulation })
    }
}

// The flags that say what the model is: its network, its terms and its constraints.
#[derive(Args)]
pub(super) struct ModelFlags {
    /// The model, such as "Arc + AltInStars(2) + Matching(grade)"
    #[arg(long, value_name = "FORMULA")]
    terms: Option<String>,
    /// As --terms, with statnet's row names and defaults, such as "edges + gwesp(0.5, fixed=TRUE)"
    #[arg(long, value_name = "FORMULA", conflicts_with = "terms", allow_hyphen_values = true)]
    formula: Option<String>,
    /// The coefficients of the offset() terms, in order; they may be -Inf or Inf
    #[arg(long, value_name = "A,B", value_parser = numbers, allow_hyphen_values = true)]
    offset_coef: Option<Numbers>,
    /// Fit to these values of the statistics, not to the network's own
    #[arg(long, value_name = "A,B", value_parser = numbers, allow_hyphen_values = true)]
    target_stats: Option<Numbers>,
    /// The network file, in any format; - for standard input
    #[arg(long, value_name = "FILE")]
    pub network: Option<PathBuf>,
    /// A table of node attributes; may be repeated
    #[arg(long, value_name = "TABLE")]
    nodes: Option<Vec<PathBuf>>,
    #[command(flatten)]
    reading: Flags<Source>,
    #[command(flatten)]
    constraints: Flags<Constraints>,
}

/// Under this name, clap takes the list as one value.
type Numbers = Vec<f64>;

/// `-Inf,2`, or as in R: `c(rep(-Inf, 2), log(3))`.
fn numbers(text: &str) -> Result<Numbers> {
    let plain = text.split(',').map(|number| number.trim().parse()).collect::<Result<_, _>>();
    plain.or_else(|_| Ok(evaluate(&parse(&format!("c({text})"))?, &no_variables)?.numbers()?.to_vec()))
}

impl ModelFlags {
    fn gives_model(&self) -> bool {
        self.terms.is_some() || self.formula.is_some()
    }

    /// The settings file, if there is one, with these flags applied.
    pub fn settings(&self, file: Option<&Path>) -> Result<Settings> {
        let mut settings = file.map_or(Ok(Settings::default()), Settings::read)?;
        let Settings { network, model, constraints, estimnet, .. } = &mut settings;
        // Paths stay out of the table, as they need not be Unicode.
        let (file, nodes) = (network.file.take(), std::mem::take(&mut network.nodes));
        self.reading.apply(network)?;
        (network.file, network.nodes) = (self.network.clone().or(file), self.nodes.clone().unwrap_or(nodes));
        self.constraints.apply(constraints)?;
        if self.gives_model() {
            model.terms = self.terms.iter().cloned().collect();
            (model.formula, model.folder) = (self.formula.clone(), None);
            (model.offset_coef, model.target_stats) = (None, None);
            estimnet.iter_mut().for_each(|estimnet| estimnet.headings.clear());
        }
        model.offset_coef = self.offset_coef.clone().or(model.offset_coef.take());
        model.target_stats = self.target_stats.clone().or(model.target_stats.take());
        Ok(settings)
    }

    /// Points an error about a term at its line, if the terms came from the settings file.
    pub fn blame(&self, error: Error, file: Option<&Path>) -> Error {
        let about_a_term =
            error.to_string().contains("term") || error.to_string().contains(" networks, and this");
        match file.filter(|_| !self.gives_model() && about_a_term) {
            Some(file) => Settings::blame(error, file),
            None => error,
        }
    }
}
