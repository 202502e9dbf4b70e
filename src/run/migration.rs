//! The study of a stored run, whichever release stored it.
//!
//! A run keeps its data, but older ones kept only their files' checksums, and the rules for reading files and terms
//! have changed since. So each way of reading them that a flag still gives is tried in turn, and the first is taken
//! that has the size and the statistics that the run recorded. For a run of this release that is the first.

use serde_json::{Value, json};

use super::study::{Data, Study, reading_of};
use crate::config::Settings;
use crate::error::{Error, Result, refuse};
use crate::read::{self, Input, Source};
use crate::store::{Manifest, Origin, is_unchanged};
use crate::words::counted;

/// The run's study, from the data that it kept.
pub(super) fn of_data(run: &Manifest, settings: &Settings, data: Data) -> Result<Study> {
    let build =
        |model| checked(run, Study::build(data.clone(), Settings { model, ..settings.clone() }, &[])?);
    first_of(settings.model.as_formerly_read().into_iter().map(build))
}

/// The run's study, from the files that the settings name.
pub(super) fn of_files(run: &Manifest, settings: &Settings) -> Result<Study> {
    for (path, input) in settings.network.file.iter().chain(&settings.network.nodes).zip(&run.inputs) {
        if !is_unchanged(path, input) {
            let gone = "is missing; say where it is in the run's settings.toml";
            refuse!(
                "{} {}",
                path.display(),
                if path.is_file() { "has changed since it was fitted" } else { gone }
            );
        }
    }
    let read_as = |network: Source| {
        let read::Loaded { network: mut found, notices, warnings, inputs, .. } = read::load(&network)?;
        // The first release knew no unobserved dyads.
        if run.network["missing"].as_u64().unwrap_or(0) == 0 {
            found.unobserved.clear();
        }
        let origin = Origin { inputs, notices, warnings, ..Origin::default() };
        let network = Source { directed: network.directed.or(is_directed(run).then_some(true)), ..network };
        of_data(run, &Settings { network, ..settings.clone() }, (origin, found, Default::default()))
    };
    let flagged = with_former_defaults(run, &settings.network).flat_map(|source| source.readings());
    first_of(std::iter::once(settings.network.clone()).chain(flagged).map(read_as)).map_err(|error| {
        Error::Input(format!(
            "an earlier release read its files in a way that no flag now gives ({error}). Its stored results stand; \
             to go on, fit the model again"
        ))
    })
}

/// The first success, or else the first error.
fn first_of(mut attempts: impl Iterator<Item = Result<Study>>) -> Result<Study> {
    let first = attempts.next().unwrap_or_else(|| Err(Error::Failed("there is nothing to read".into())));
    first.or_else(|error| attempts.find_map(Result::ok).ok_or(error))
}

/// The stored keys, with what earlier releases assumed where one was unset. A file that is refused today names
/// its own flags, which [`Source::readings`] follows; these are for files that are read otherwise without a word.
fn with_former_defaults(run: &Manifest, stored: &Source) -> impl Iterator<Item = Source> {
    /// A node table was looked for in all parts of an archive, and few have more than these.
    const MOST_PARTS: u32 = 6;
    let assumed = [
        json!({}),
        json!({"where": "any", "missing": "none"}),
        json!({"where": "any"}),
        json!({"weight_column": "none"}),
        json!({"where": "any", "missing": "none", "weight_column": "none"}),
        json!({"header": false}),
        json!({"header": true}),
        json!({"id_column": "none"}),
        json!({"format": "edge-list"}),
        json!({"where": "any", "missing": "none", "format": "edge-list"}),
        json!({"where": "any", "missing": "none", "format": "edge-list", "ends": "1,2"}),
    ];
    let parts = (1..=MOST_PARTS).map(|part| json!({"nodes_sheet": part}));
    let of_tables = [
        json!({"spelling": "exact"}),
        json!({"spelling": "exact", "missing": "none"}),
        json!({"spelling": "exact", "missing": "none", "encoding": "windows-1252"}),
    ];
    let pairs = assumed
        .into_iter()
        .chain(parts)
        .flat_map(move |keys| of_tables.clone().map(|more| (keys.clone(), more)));
    pairs.filter_map(move |(mut keys, more)| {
        keys["directed"] = json!(is_directed(run).then_some(true));
        keys.as_object_mut()?.extend(more.as_object()?.clone().into_iter().chain(reading_of(stored)));
        let source: Source = serde_json::from_value(keys).ok()?;
        Some(Source { file: stored.file.clone(), nodes: stored.nodes.clone(), ..source })
    })
}

/// The first release recorded the network's size and kind only in the notice of what it had read.
fn first_release_said(run: &Manifest, words: &str) -> bool {
    run.notices.iter().any(|notice| notice.starts_with("read ") && notice.contains(words))
}

fn is_directed(run: &Manifest) -> bool {
    run.network["directed"].as_bool().unwrap_or_else(|| first_release_said(run, ", directed"))
}

/// The study with the run's identity, if it is that run's model of that run's data.
fn checked(run: &Manifest, mut study: Study) -> Result<Study> {
    let is_stored =
        |input: &&Input| run.inputs.iter().any(|own| (own.crc32, own.bytes) == (input.crc32, input.bytes));
    if let Some(input) = study.origin.inputs.iter().find(|input| !is_stored(input)) {
        refuse!("{} has changed since it was fitted", input.path.display());
    }
    study.origin.inputs.clone_from(&run.inputs);
    study.origin.reading = run.reading();
    let (network, mut found) = (study.model.network(), study.manifest(&study.model, run.seed));
    let size = [
        format!(": {}", counted(network.node_count(), "node")),
        format!(", {}, {}", counted(network.tie_count(), "tie"), network.kind().name()),
    ];
    if run.network.is_null() && !size.iter().all(|words| first_release_said(run, words)) {
        refuse!("the network's size differs");
    }
    // How the model is fitted does not bear on what it is.
    let mut stored = run.clone();
    (found.settings["estimation"], stored.settings["estimation"]) = (Value::Null, Value::Null);
    match found.departure(&stored) {
        Some(difference) => refuse!("{difference}"),
        None => Ok(study),
    }
}
