//! Gathers what a run has kept for its page. This is the last step of a fit and must not spoil it, so what
//! cannot be read is said to be missing.

use std::path::Path;

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::study::Study;
use crate::analysis::gof::Groups;
use crate::analysis::{Goodness, Suggestions};
use crate::inference::{Estimate, Fit};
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
    let (mut fit, mut goodness, suggestions) = (fit.clone(), goodness.flatten(), suggestions.flatten());
    judge_names(store, &mut fit, goodness.as_mut());
    let report = Report {
        fit: &fit,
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

/// An older run does not say which names single out a node. Where that is in doubt, its data can tell.
fn judge_names(store: &Store, fit: &mut Fit, goodness: Option<&mut Goodness>) {
    if store.manifest.subject != Manifest::NETWORK {
        fit.terms.iter_mut().for_each(|term| term.personal = Some(false));
    }
    let measures = goodness.into_iter().flat_map(|goodness| &mut goodness.measures);
    let mixing: Vec<_> = measures.filter(|of| of.column().is_some() && of.personal.is_none()).collect();
    let is_in_doubt = |term: &Estimate| term.personal.is_none() && may_be_personal(&term.term);
    let needs_data = store.path().is_some() && (!mixing.is_empty() || fit.terms.iter().any(is_in_doubt));
    let Some(Ok(Study { model, .. })) = needs_data.then(|| Study::of_run(store)) else { return };
    for (term, known) in
        fit.terms.iter_mut().zip(&model.terms).filter(|(term, known)| term.term == known.name)
    {
        term.personal = known.personal;
    }
    let groups = Groups::of_columns(&model);
    for measure in mixing {
        let own = groups.iter().find(|groups| measure.column() == Some(&groups.column));
        measure.personal = own.map(|groups| groups.is_personal);
    }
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
