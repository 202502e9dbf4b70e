//! `report.html`: one file with no script, which asks for nothing and stays under 2 MB.
//!
//! It is written at the end of a fit, so nothing here may fail: what cannot be read is said to be missing.

mod chart;
mod goodness;
mod markup;
mod traces;

use std::fs;

use chart::Axis;
use markup::{list, name, note, number, paragraph, section, table, verbatim};
use traces::Traces;

use super::escape::shell_word;
use super::estimates::estimate_cells;
use super::gof::amount;
use crate::analysis::gof::Goodness;
use crate::inference::{Estimate, FORMAT, Fit, Verdict};
use crate::store::RunFolder;
use crate::words::{counted, figure, percent, thousands};

/// In a table; `estimates.csv` has all.
const MOST_TERMS: usize = 300;
const INTERVAL_WIDTH: f64 = 200.0;

pub(crate) fn page(folder: &RunFolder, fit: &Fit) -> String {
    let manifest = &folder.manifest;
    let data = manifest.inputs.first().and_then(|input| input.path.file_name()).filter(|&file| file != "-");
    let subject = match manifest.subject.as_str() {
        "network" => "ERGM".into(),
        field => format!("Field model ({field})"),
    };
    let title = name(&data.map_or(subject.clone(), |file| format!("{subject} of {}", file.display())));
    let effort = match fit.proposals {
        0 => "nothing simulated".into(),
        made => {
            format!("{}, {} proposals, seed {}", counted(fit.chains, "chain"), thousands(made), manifest.seed)
        }
    };
    let traces = Traces::read(folder, fit);
    let body = [
        note(&format!("{}; {effort}; eergm {}", counted(fit.terms.len(), "term"), manifest.version)),
        verdict(fit),
        section("estimates", "Estimates", &estimates(fit)),
        section("field", "What the model does", &field_summary(folder)),
        section("traces", "Traces", &traces.of_estimation()),
        section("check", "The check", &check(fit, &traces)),
        section("gof", "Goodness of fit", &goodness_of_fit(folder, fit)),
        section("data", "What was read", &inputs(folder)),
        section("repeat", "To repeat this run", &repeat(folder)),
    ];
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{title}: {}</title>
<style>
{}</style>
</head>
<body>
<h1>{title}</h1>
{}</body>
</html>
"#,
        fit.verdict,
        include_str!("style.css"),
        body.concat()
    )
}

fn verdict(fit: &Fit) -> String {
    let meaning = match fit.verdict {
        Verdict::Converged => "These are the maximum likelihood estimates.",
        Verdict::Local => "These estimates hold only near the observed data.",
        Verdict::NotConverged => "The numbers below should not be reported as estimates.",
        Verdict::Degenerate => {
            "The model does not produce data like these; the numbers below are not estimates."
        }
        Verdict::NoMle => "This model has no maximum likelihood estimate for these data.",
        Verdict::Pseudo => "These are pseudo-likelihood estimates; their standard errors may be too small.",
    };
    let (verdict, reasons) = (fit.verdict, list(&fit.reasons));
    format!(
        "<section id=\"verdict\" class=\"verdict {verdict}\">\n<h2>Verdict: {verdict}</h2>\n<p>{meaning}</p>\n{reasons}</section>\n"
    )
}

fn estimates(fit: &Fit) -> String {
    let terms = &fit.terms[..fit.terms.len().min(MOST_TERMS)];
    // The density term is no finding, and on its scale the others would be specks.
    let findings = || {
        terms
            .iter()
            .filter(|term| terms.len() == 1 || !["Arc", "Edge", "edges"].contains(&term.term.as_str()))
    };
    let ends = findings().filter_map(Estimate::interval).flat_map(|(low, high)| [low, high]);
    let axis = Axis::linear(ends.chain(findings().filter_map(|term| term.estimate)).chain([0.0]), 0.08, 0.0);
    let is_drawn = fit.verdict <= Verdict::Local;
    let row = |term: &Estimate| {
        let cells = estimate_cells(term);
        let numbers = cells[1..5].iter().map(|cell| number(cell));
        let drawn = if is_drawn { interval(term, &axis) } else { String::new() };
        [name(&term.term)].into_iter().chain(numbers).chain([drawn]).collect()
    };
    let mut text = table(
        "estimates",
        &[
            "term",
            "estimate",
            "std. error",
            "95% interval",
            "p-value",
            if is_drawn { "interval against 0" } else { "" },
        ],
        terms.iter().map(row),
    );
    if terms.len() < fit.terms.len() {
        text += &note(&format!(
            "These are the first {MOST_TERMS} of {}; estimates.csv has all.",
            counted(fit.terms.len(), "term")
        ));
    }
    text + &fit
        .log_likelihood
        .map_or(String::new(), |exact| note(&format!("Log-likelihood −{:.2}.", exact.abs())))
}

/// The estimate and its interval against a line at 0; an arrow if it is off the scale.
fn interval(term: &Estimate, axis: &Axis) -> String {
    let Some(estimate) = term.estimate else { return String::new() };
    let (low, high) = term.interval().unwrap_or((estimate, estimate));
    let [zero, low, middle, high] =
        [0.0, low, estimate, high].map(|value| axis.share(value) * INTERVAL_WIDTH);
    let mark = match middle {
        0.0 => r#"<polygon points="0,10 7,6 7,14"/>"#.into(),
        INTERVAL_WIDTH.. => format!(r#"<polygon points="{middle},10 {0},6 {0},14"/>"#, middle - 7.0),
        _ => format!(r#"<circle cx="{middle:.1}" cy="10" r="3"/>"#),
    };
    format!(
        r#"<svg width="{INTERVAL_WIDTH}" height="20" aria-hidden="true"><line class="zero" x1="{zero:.1}" x2="{zero:.1}" y2="20"/><line x1="{low:.1}" x2="{high:.1}" y1="10" y2="10"/>{mark}</svg>"#
    )
}

fn check(fit: &Fit, traces: &Traces) -> String {
    let (panels, free) = (traces.of_check(), || fit.terms.iter().filter(|term| !term.fixed));
    if fit.proposals == 0 || panels.is_empty() && free().all(|term| term.t_ratio.is_none()) {
        return String::new();
    }
    let row = |term: &Estimate| {
        let rounded = |value: Option<f64>, decimals: usize| {
            value.map_or("-".into(), |value| {
                if value.abs() < 1e6 { format!("{value:.decimals$}") } else { figure(value) }
            })
        };
        let cells = [
            amount(term.observed),
            rounded(term.t_ratio, 3),
            rounded(term.r_hat, 3),
            estimate_cells(term).swap_remove(5),
            rounded(term.check_t_ratio, 2),
            rounded(term.check_drift, 2),
            rounded(term.effective_size, 0),
        ];
        [name(&term.term)].into_iter().chain(cells.iter().map(|cell| number(cell))).collect()
    };
    let header = [
        "term",
        "observed",
        "t-ratio",
        "R-hat",
        "MC error",
        "t-ratio at fixed θ",
        "drift",
        "effective draws",
    ];
    let guide = "Estimation holds the statistics near the observed ones. The check lets go: with θ fixed, they should \
                 stay around 0. A t-ratio is the mean difference in standard deviations; drift is the change between \
                 the run's halves in the same units; R-hat is near 1 when the chains agree.";
    let memory =
        fit.check.as_ref().and_then(|check| check.observed_ties_present.zip(check.present_by_chance));
    let memory = memory.map_or(String::new(), |(share, by_chance)| {
        let (share, by_chance) = (percent(share), percent(by_chance));
        paragraph(&format!(
            "At fixed θ the networks held {share} of the observed ties; chance would give about {by_chance}."
        ))
    });
    [note(guide), table("check", &header, free().take(MOST_TERMS).map(row)), memory, panels].concat()
}

fn read_json<T: serde::de::DeserializeOwned>(folder: &RunFolder, file: &str) -> Option<T> {
    serde_json::from_slice(&fs::read(folder.path.join(file)).ok()?).ok()
}

fn field_summary(folder: &RunFolder) -> String {
    let field =
        read_json::<serde_json::Value>(folder, "field.json").filter(|_| folder.manifest.subject != "network");
    list(
        &field
            .and_then(|field| serde_json::from_value::<Vec<String>>(field["summary"].clone()).ok())
            .unwrap_or_default(),
    )
}

fn goodness_of_fit(folder: &RunFolder, fit: &Fit) -> String {
    let theta: Vec<f64> =
        fit.terms.iter().filter(|term| !term.fixed).filter_map(|term| term.estimate).collect();
    let lack = match read_json::<Goodness>(folder, "gof.json").filter(|found| found.format <= FORMAT) {
        _ if folder.manifest.subject != "network" => return String::new(),
        Some(found) if found.theta == theta => return goodness::goodness(&found),
        Some(_) => "The estimates have changed since it was assessed.",
        None if folder.path.join("gof.json").exists() => "gof.json cannot be read.",
        None if fit.verdict > Verdict::Local => return String::new(),
        None => "It has not been assessed yet.",
    };
    paragraph(&format!("{lack} To compare the model with the data, run this in the run's folder:"))
        + &verbatim("eergm gof .")
}

fn inputs(folder: &RunFolder) -> String {
    let file = |input: &crate::read::Input| {
        format!("{} ({} bytes, CRC-32 {:08x})", input.path.display(), thousands(input.bytes), input.crc32)
    };
    list(&folder.manifest.notices) + &list(&folder.manifest.inputs.iter().map(file).collect::<Vec<_>>())
}

fn repeat(folder: &RunFolder) -> String {
    let words: Vec<String> = folder.manifest.repeat.iter().map(|word| shell_word(word)).collect();
    let settings = fs::read_to_string(folder.path.join(RunFolder::SETTINGS))
        .map_or(String::new(), |settings| {
            paragraph(&format!("Its {} holds:", RunFolder::SETTINGS)) + &verbatim(&settings)
        });
    paragraph("In the run's folder:") + &verbatim(&format!("eergm {}", words.join(" "))) + &settings
}
