//! `eergm report`

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::Console;
use crate::analysis::{Goodness, Suggestions};
use crate::error::Result;
use crate::inference::{FORMAT, Fit};
use crate::report::{self, Provenance, TracePoint, estimates_csv, plain};
use crate::store::{RunFolder, write_atomically};

#[derive(Args)]
pub(in crate::cli) struct Report {
    /// The run folder
    run: PathBuf,
}

impl Report {
    pub fn run(self, console: &Console) -> Result<ExitCode> {
        let folder = RunFolder::open(&self.run)?;
        let path = write_page(&folder, &folder.result()?)?;
        let path = path.to_string_lossy();
        console.result(&json!({"report": path}), || plain(&path) + "\n")?;
        Ok(ExitCode::SUCCESS)
    }
}

pub(in crate::cli) fn write_results(folder: &RunFolder, fit: &Fit) -> Result<()> {
    write_atomically(&folder.path.join("estimates.csv"), |out| estimates_csv(fit, out))?;
    folder.write_json("result.json", fit)?;
    write_page(folder, fit).map(drop)
}

/// What cannot be read is said to be missing: this is the last step of a fit, and must not spoil it.
pub(in crate::cli) fn write_page(folder: &RunFolder, fit: &Fit) -> Result<PathBuf> {
    let manifest = &folder.manifest;
    let goodness = read_json::<Goodness>(folder, "gof.json").filter(|found| found.format <= FORMAT);
    let mut suggestions =
        read_json::<Suggestions>(folder, "suggest.json").filter(|found| found.format <= FORMAT);
    // The page's commands are for the run's folder, wherever that has been moved.
    for suggestion in suggestions.iter_mut().flat_map(|found| &mut found.suggestions) {
        suggestion.command.get_mut(1).into_iter().for_each(|settings| *settings = RunFolder::SETTINGS.into());
    }
    let field = (manifest.subject != "network").then(|| manifest.subject.clone());
    let summary = read_json::<Value>(folder, "field.json").filter(|_| field.is_some());
    let unread = [("gof", goodness.is_none()), ("suggest", suggestions.is_none())].into_iter();
    let unreadable =
        unread.filter(|(name, is_unread)| *is_unread && folder.path.join(format!("{name}.json")).exists());
    let settings = fs::read_to_string(folder.path.join(RunFolder::SETTINGS)).ok();
    let page = report::Report {
        fit,
        goodness: goodness.as_ref(),
        suggestions: suggestions.as_ref(),
        traces: Some(&|chain| read_trace(folder, chain)),
        provenance: Provenance {
            version: Some(manifest.version.clone()),
            seed: Some(manifest.seed),
            field,
            field_summary: summary
                .and_then(|field| serde_json::from_value(field["summary"].clone()).ok())
                .unwrap_or_default(),
            inputs: manifest.inputs.clone(),
            notices: manifest.notices.clone(),
            warnings: vec![],
            repeat: manifest.repeat.clone(),
            settings: settings.map(|text| (RunFolder::SETTINGS, text)),
            unreadable: unreadable.map(|(name, _)| name).collect(),
        },
    };
    let path = folder.path.join("report.html");
    write_atomically(&path, |out| out.write_all(page.to_html().as_bytes()))?;
    Ok(path)
}

fn read_json<T: DeserializeOwned>(folder: &RunFolder, file: &str) -> Option<T> {
    serde_json::from_slice(&fs::read(folder.path.join(file)).ok()?).ok()
}

/// A line has the stage, the step, the proposals and the acceptance, and then every θ and every dz.
fn read_trace(folder: &RunFolder, chain: usize) -> Option<Vec<TracePoint>> {
    let point = |record: csv::Result<csv::StringRecord>| {
        let record = record.ok()?;
        let numbers: Vec<f64> =
            record.iter().skip(2).map(|cell| cell.trim().parse().ok()).collect::<Option<_>>()?;
        let (&[proposals, _], values) = numbers.split_first_chunk()?;
        let (theta, difference) = values.split_at(values.len() / 2);
        Some(TracePoint {
            stage: record[0].into(),
            proposals,
            theta: theta.into(),
            difference: difference.into(),
        })
    };
    csv::Reader::from_path(folder.chain_path(chain).join("trace.csv"))
        .ok()?
        .into_records()
        .map(point)
        .collect()
}
