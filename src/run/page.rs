//! Gathers what a run has kept for its page. This is the last step of a fit and must not spoil it, so what
//! cannot be read is said to be missing.

use serde_json::{Value, from_value};

use super::study::Study;
use crate::analysis::gof::Groups;
use crate::analysis::{Goodness, Suggestions};
use crate::inference::{Estimate, Fit};
use crate::model::may_be_personal;
use crate::report::{Provenance, Report, TracePoint};
use crate::store::{SETTINGS, Store, trace_name};

pub(super) fn page(store: &Store, fit: &Fit) -> String {
    let manifest = &store.manifest;
    let goodness = store.read_json::<Goodness>("gof.json");
    let suggestions = store.read_json::<Suggestions>("suggest.json");
    let unreadable = [("gof", goodness.is_err()), ("suggest", suggestions.is_err())];
    let field = (!manifest.is_of_network()).then(|| manifest.subject.clone());
    let findings: Option<Value> = field.as_ref().and_then(|_| store.read_json("field.json").ok()?);
    let settings = store.read(SETTINGS).ok().flatten().and_then(|text| String::from_utf8(text).ok());
    let (mut fit, mut goodness) = (fit.clone(), goodness.unwrap_or_default());
    judge_names(store, &mut fit, goodness.as_mut());
    let report = Report {
        fit: &fit,
        goodness: goodness.as_ref(),
        suggestions: suggestions.as_ref().ok().and_then(Option::as_ref),
        traces: Some(&|chain| trace(store, chain)),
        provenance: Provenance {
            version: Some(manifest.version.clone()),
            seed: Some(manifest.seed),
            field,
            field_summary: from_value(findings.unwrap_or_default()["summary"].take()).unwrap_or_default(),
            inputs: manifest.inputs.clone(),
            network: manifest.network.clone(),
            notices: manifest.notices.len(),
            warnings: manifest.warnings.len(),
            repeat: store.path().map(|_| manifest.repeat.clone()).unwrap_or_default(),
            settings: settings.map(|text| (SETTINGS, text)),
            unreadable: unreadable.into_iter().filter_map(|(name, is)| is.then_some(name)).collect(),
        },
    };
    report.to_html()
}

/// An older run does not say which names single out a node. Where that is in doubt, its data can tell.
fn judge_names(store: &Store, fit: &mut Fit, goodness: Option<&mut Goodness>) {
    if !store.manifest.is_of_network() {
        fit.terms.iter_mut().for_each(|term| term.personal = Some(false));
    }
    let measures = goodness.into_iter().flat_map(|goodness| &mut goodness.measures);
    let mixing: Vec<_> = measures.filter(|of| of.column().is_some() && of.personal.is_none()).collect();
    let is_in_doubt = |term: &Estimate| term.personal.is_none() && may_be_personal(&term.term);
    let needs_data = store.path().is_some() && (!mixing.is_empty() || fit.terms.iter().any(is_in_doubt));
    let Some(Ok(Study { model, .. })) = needs_data.then(|| Study::of_run(store)) else { return };
    let named_alike = fit.terms.iter_mut().zip(&model.terms).filter(|(term, known)| term.term == known.name);
    for (term, known) in named_alike {
        term.personal = known.personal;
    }
    let groups = Groups::of_columns(&model);
    for measure in mixing {
        let own = groups.iter().find(|groups| measure.column() == Some(&groups.column));
        measure.personal = own.map(|groups| groups.is_personal);
    }
}

/// `trace.csv` has the stage, the step, the proposals and the acceptance, then every θ and every dz.
fn trace(store: &Store, chain: usize) -> Option<Vec<TracePoint>> {
    let mut table = vec![];
    match store.path() {
        Some(_) => table = store.read(&trace_name(chain)).ok()??,
        None => store.trace_table(&store.trace(chain).ok()?)(&mut table).ok()?,
    }
    let point = |row: csv::Result<(String, f64, f64, f64, Vec<f64>)>| {
        let (stage, _, proposals, _, mut theta) = row.ok()?;
        let difference = theta.split_off(theta.len() / 2);
        Some(TracePoint { stage, proposals, theta, difference })
    };
    let mut rows = csv::ReaderBuilder::new().trim(csv::Trim::Fields).from_reader(&table[..]);
    rows.deserialize().map(point).collect()
}
