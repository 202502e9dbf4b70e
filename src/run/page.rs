//! Gathers what a run has kept for its page. This is the last step of a fit and must not spoil it, so what
//! cannot be read is said to be missing.

use std::path::Path;

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::study::Study;
use crate::analysis::{Goodness, Suggestions};
use crate::inference::Fit;
use crate::model::may_be_personal;
use crate::report::{Provenance, Report, TracePoint};
use crate::store::{Manifest, RunFolder, Store, from_json};

pub(super) fn page(store: &Store, fit: &Fit) -> String {
    let manifest = &store.manifest;
    let (goodness, suggestions) = (kept::<Goodness>(store, "gof"), kept::<Suggestions>(store, "suggest"));
    let unreadable =
        [("gof", matches!(goodness, Some(None))), ("suggest", matches!(suggestions, Some(None)))];
    let field = (manifest.subject != Manifest::NETWORK).then(|| manifest.subject.clone());
    let summary = kept::<Value>(store, "field").flatten().filter(|_| field.is_some());
    let settings = store.path().and_then(|path| std::fs::read_to_string(path.join(RunFolder::SETTINGS)).ok());
    let (goodness, suggestions) = (goodness.flatten(), suggestions.flatten());
    let report = Report {
        fit: &with_names_judged(store, fit.clone()),
        goodness: goodness.as_ref(),
        suggestions: suggestions.as_ref(),
        traces: Some(&|chain| trace(store, chain)),
        provenance: Provenance {
            version: Some(manifest.version.clone()),
            seed: Some(manifest.seed),
            field,
            field_summary: summary
                .and_then(|field| serde_json::from_value(field["summary"].clone()).ok())
                .unwrap_or_default(),
            inputs: manifest.inputs.clone(),
            network: manifest.network.clone(),
            notices: manifest.notices.len(),
            warnings: manifest.warnings.len(),
            repeat: store.path().map(|_| manifest.repeat.clone()).unwrap_or_default(),
            settings: settings.map(|text| (RunFolder::SETTINGS, text)),
            unreadable: unreadable.into_iter().filter_map(|(name, is)| is.then_some(name)).collect(),
        },
    };
    report.to_html()
}

/// An older run does not say which terms single out a node. Where a name leaves that in doubt, its data can tell.
fn with_names_judged(store: &Store, mut fit: Fit) -> Fit {
    if store.manifest.subject != Manifest::NETWORK {
        fit.terms.iter_mut().for_each(|term| term.personal = Some(false));
    }
    let is_in_doubt = fit.terms.iter().any(|term| term.personal.is_none() && may_be_personal(&term.term));
    if let Some(study) = store.path().filter(|_| is_in_doubt).and_then(|_| Study::of_run(store).ok()) {
        let alike =
            fit.terms.iter_mut().zip(&study.model.terms).filter(|(term, known)| term.term == known.name);
        alike.for_each(|(term, known)| term.personal = known.personal);
    }
    fit
}

/// `None` if the run has no such result, and `Some(None)` if it cannot be read.
fn kept<T: DeserializeOwned>(store: &Store, name: &str) -> Option<Option<T>> {
    let file = format!("{name}.json");
    let text = store.read_result(&file).transpose()?;
    Some(text.and_then(|text| from_json(&text, Path::new(&file))).ok())
}

/// A folder's `trace.csv` has the stage, the step, the proposals and the acceptance, then every θ and every dz.
fn trace(store: &Store, chain: usize) -> Option<Vec<TracePoint>> {
    let Some(folder) = &store.folder else {
        let stretches = store.finished_chain(chain).ok()?.trace.stretches.into_iter();
        let rows = stretches
            .flat_map(|stretch| stretch.rows.into_iter().map(move |row| (stretch.stage.clone(), row)));
        let points = rows.map(|(stage, row)| TracePoint {
            stage,
            proposals: row.proposals as f64,
            theta: row.theta,
            difference: row.difference,
        });
        return Some(points.collect());
    };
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
    csv::Reader::from_path(folder.trace(chain)).ok()?.into_records().map(point).collect()
}
