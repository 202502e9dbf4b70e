//! `report.html`: one file with no script, which asks for nothing and stays under 2 MB.
//!
//! It is made from values alone, at the end of a fit, so nothing here may fail. It names no node: see [`public`].

mod chart;
mod drawing;
mod estimates;
mod goodness;
mod markup;
mod public;
mod traces;

use markup::{list, name, note, number, paragraph, phrase, section, table, verbatim};
use public::{Names, WITHHELD};
pub(crate) use traces::TracePoint;
use traces::{TraceSource, Traces};

use serde_json::Value;

use super::escape::command_line;
use super::suggestions;
use super::text::sentence;
use super::verdicts::meaning;
use crate::analysis::{Goodness, Suggestions, stored_theta};
use crate::inference::Fit;
use crate::read::Input;
use crate::words::{counted, thousands};

const MOST_NEXT: usize = 5;
const IN_THE_FOLDER: &str = "Those can name nodes, so they are not shown here: run.json has them under";

/// A page about one fit: a single HTML file with no script and no link.
pub struct Report<'a> {
    pub(crate) fit: &'a Fit,
    pub(crate) goodness: Option<&'a Goodness>,
    pub(crate) suggestions: Option<&'a Suggestions>,
    pub(crate) traces: Option<TraceSource<'a>>,
    pub(crate) provenance: Provenance,
}

/// Where a fit came from, as far as that is known.
#[derive(Clone, Default)]
pub(crate) struct Provenance {
    /// Of the eergm that made it, if not this one.
    pub version: Option<String>,
    pub seed: Option<u64>,
    /// The kind of field, unless it is of a network; and what such a model does.
    pub field: Option<String>,
    pub field_summary: Vec<String>,
    pub inputs: Vec<Input>,
    /// The network's size and kind, as in `run.json`.
    pub network: Value,
    /// How many there were about the data. Their words can name nodes, so the page is not given them.
    pub notices: usize,
    pub warnings: usize,
    /// The arguments that repeat the run from within its folder; empty if it has none.
    pub repeat: Vec<String>,
    /// The name and the text of its settings file.
    pub settings: Option<(&'static str, String)>,
    /// The subcommands, such as `gof`, whose stored results cannot be read.
    pub unreadable: Vec<&'static str>,
}

impl<'a> Report<'a> {
    /// The page of a fit's verdict and estimates.
    pub fn new(fit: &'a Fit) -> Self {
        Self { fit, goodness: None, suggestions: None, traces: None, provenance: Provenance::default() }
    }

    /// Adds the fit's goodness of fit.
    #[must_use]
    pub fn goodness(self, goodness: &'a Goodness) -> Self {
        Self { goodness: Some(goodness), ..self }
    }

    /// Adds the terms that were suggested for the fit.
    #[must_use]
    pub fn suggestions(self, suggestions: &'a Suggestions) -> Self {
        Self { suggestions: Some(suggestions), ..self }
    }

    /// The page.
    pub fn to_html(&self) -> String {
        let names = Names::of(self.fit);
        let (goodness, suggestions) = (
            self.goodness.map(|found| names.goodness(found)),
            self.suggestions.map(|found| names.suggestions(found)),
        );
        let Provenance { repeat, settings, .. } = &self.provenance;
        let settings = settings.as_ref().and_then(|(file, text)| Some((*file, names.settings(text)?)));
        let public = Report {
            fit: &names.fit(self.fit),
            goodness: goodness.as_ref(),
            suggestions: suggestions.as_ref(),
            traces: self.traces,
            provenance: Provenance { repeat: names.command(repeat), settings, ..self.provenance.clone() },
        };
        public.page(names.withholds_any())
    }

    fn page(&self, has_numbered_terms: bool) -> String {
        let Self { fit, provenance, .. } = self;
        let numbered = "A term whose name may single out a node is called by its row in estimates.csv.";
        let numbered = if has_numbered_terms { note(numbered) } else { String::new() };
        let data =
            provenance.inputs.first().and_then(|input| input.path.file_name()).filter(|&file| file != "-");
        let subject =
            provenance.field.as_ref().map_or("ERGM".into(), |field| format!("Field model ({field})"));
        let title = name(&data.map_or(subject.clone(), |file| format!("{subject} of {}", file.display())));
        let seed = provenance.seed.map_or(String::new(), |seed| format!(", seed {seed}"));
        let effort = match fit.proposals {
            0 => "nothing simulated".into(),
            made => format!("{}, {} proposals{seed}", counted(fit.chains, "chain"), thousands(made)),
        };
        let version = provenance.version.as_deref().unwrap_or(env!("CARGO_PKG_VERSION"));
        let traces = Traces::new(self.traces, fit);
        let goodness = self.goodness.filter(|found| self.is_at(&found.theta));
        let suggestions = self.suggestions.filter(|found| self.is_at(&found.theta));
        let body = [
            note(&format!("{}; {effort}; eergm {version}", counted(fit.terms.len(), "term"))),
            self.verdict(),
            self.guesses(),
            section("estimates", "Estimates", &(estimates::estimates(fit) + &numbered)),
            section("field", "What the model does", &list(&provenance.field_summary)),
            section("traces", "Traces", &traces.of_estimation()),
            section("check", "The check", &estimates::check(fit, &traces.of_check())),
            section(
                "gof",
                "Goodness of fit",
                &match goodness {
                    Some(found) => goodness::goodness(found),
                    None => self.lack("gof", self.goodness.is_some(), "compare the model with the data"),
                },
            ),
            section(
                "drawing",
                "Observed and simulated",
                &goodness.and_then(|found| found.drawing.as_ref()).map_or(String::new(), drawing::drawing),
            ),
            section(
                "suggest",
                "Terms to try",
                &match suggestions {
                    Some(found) => self.suggested(found),
                    None => self.lack(
                        "suggest",
                        self.suggestions.is_some(),
                        "rank the terms that the model lacks",
                    ),
                },
            ),
            section("data", "What was read", &self.inputs()),
            section("repeat", "To repeat this run", &self.repeat()),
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

    /// Whether these are the fit's estimates.
    fn is_at(&self, theta: &[Option<f64>]) -> bool {
        stored_theta(self.fit) == theta
    }

    fn verdict(&self) -> String {
        let (verdict, reasons) = (self.fit.verdict, list(&self.fit.reasons));
        let next =
            typed(self.fit.next.iter().take(MOST_NEXT).map(|command| command_line(command)), "result.json");
        let next = if next.is_empty() { next } else { paragraph("Worth running next:") + &next };
        let meaning = paragraph(&sentence(meaning(verdict)));
        format!(
            "<section id=\"verdict\" class=\"verdict {verdict}\">\n<h2>Verdict: {verdict}</h2>\n{meaning}{reasons}{next}</section>\n"
        )
    }

    /// A wrong guess spoils all below, so these stand at the top.
    fn guesses(&self) -> String {
        if self.provenance.warnings == 0 {
            return String::new();
        }
        let warnings = counted(self.provenance.warnings, "warning");
        let guesses = paragraph(&format!("Reading them gave {warnings}. {IN_THE_FOLDER} `warnings`."));
        format!(
            "<section id=\"guessed\" class=\"verdict guessed\">\n<h2>Check how the data were read</h2>\n{guesses}</section>\n"
        )
    }

    /// Why a subcommand's result is not shown, and how to get it.
    fn lack(&self, command: &str, is_outdated: bool, purpose: &str) -> String {
        let why = match self.provenance.unreadable.contains(&command) {
            _ if self.provenance.field.is_some() => return String::new(),
            _ if is_outdated => "The estimates have changed since it was assessed.".into(),
            true => format!("{command}.json cannot be read."),
            false if !self.fit.verdict.is_success() || self.provenance.repeat.is_empty() => {
                return String::new();
            }
            false => "It has not been assessed yet.".into(),
        };
        if self.provenance.repeat.is_empty() {
            return paragraph(&why);
        }
        paragraph(&format!("{why} To {purpose}, run this in the run's folder:"))
            + &verbatim(&format!("eergm {command} ."))
    }

    fn suggested(&self, found: &Suggestions) -> String {
        let cells = |row: Vec<String>| vec![name(&row[0]), number(&row[1]), number(&row[2]), phrase(&row[3])];
        let commands = suggestions::worth_fitting(found).map(|suggestion| command_line(&suggestion.command));
        [
            table("ranking", &suggestions::HEADER, suggestions::rows(found).map(cells)),
            paragraph(&suggestions::conclusion(found)),
            typed(commands, "suggest.json"),
            list(&suggestions::caveats(found)),
        ]
        .concat()
    }

    fn inputs(&self) -> String {
        let file = |input: &Input| {
            format!("{} ({} bytes, CRC-32 {:08x})", input.path.display(), thousands(input.bytes), input.crc32)
        };
        let Provenance { network, notices, inputs, .. } = &self.provenance;
        let count = |key: &str, noun| Some(counted(network[key].as_u64()? as usize, noun));
        let size = count("nodes", "node").zip(count("ties", "tie")).map(|(nodes, ties)| {
            let kind = match count("first_mode", "node") {
                Some(first) => format!("two-mode, with {first} in the first"),
                None => if network["directed"] == true { "directed" } else { "undirected" }.into(),
            };
            let missing = count("missing", "unobserved dyad").filter(|_| network["missing"] != 0);
            format!("{nodes} and {ties}, {kind}{}", missing.map_or(String::new(), |some| format!("; {some}")))
        });
        let more = format!("Reading gave {}. {IN_THE_FOLDER} `notices`.", counted(*notices, "notice"));
        let more = if *notices > 0 { note(&more) } else { String::new() };
        list(&size.into_iter().chain(inputs.iter().map(file)).collect::<Vec<_>>()) + &more
    }

    fn repeat(&self) -> String {
        let Provenance { repeat, settings, .. } = &self.provenance;
        if repeat.is_empty() {
            return String::new();
        }
        let held = |(file, text): &(&str, String)| {
            paragraph(&format!("Its {file} holds:")) + &typed([text.clone()].into_iter(), file)
        };
        paragraph("In the run's folder:")
            + &typed([command_line(repeat)].into_iter(), "run.json")
            + &settings.iter().map(held).collect::<String>()
    }
}

/// Commands or settings, which this file has in full.
fn typed(texts: impl Iterator<Item = String>, file: &str) -> String {
    let texts: Vec<String> = texts.collect();
    let cut = format!("A value that could name a node is shown as {WITHHELD}, and {file} has it.");
    let cut = texts.iter().any(|text| text.contains(WITHHELD)).then(|| note(&cut));
    texts.iter().map(|text| verbatim(text)).chain(cut).collect()
}
