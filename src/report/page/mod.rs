//! `report.html`: one file with no script, which asks for nothing and stays under 2 MB.
//!
//! It is made from values alone, at the end of a fit, so nothing here may fail. It names no node: see [`public`].

mod chart;
mod drawing;
mod estimates;
mod goodness;
mod markup;
mod provenance;
mod public;
mod traces;

use markup::{list, name, note, paragraph, ranking, section, verbatim};
use maud::{DOCTYPE, Markup, PreEscaped, html};
pub(crate) use provenance::Provenance;
use public::Names;
pub(crate) use traces::TracePoint;
use traces::TraceSource;

use super::suggestions;
use super::text::sentence;
use super::verdicts::meaning;
use crate::analysis::{Goodness, Suggestions, stored_theta};
use crate::inference::Fit;

const MOST_NEXT: usize = 5;
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/// A page about one fit: a single HTML file with no script and no link. It names no node.
pub struct Report<'a> {
    pub(crate) fit: &'a Fit,
    pub(crate) goodness: Option<&'a Goodness>,
    pub(crate) suggestions: Option<&'a Suggestions>,
    pub(crate) traces: Option<TraceSource<'a>>,
    pub(crate) provenance: Provenance,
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
        let (names, theta, provenance) = (Names::of(self.fit), stored_theta(self.fit), &self.provenance);
        let fit = &names.fit(self.fit);
        let goodness = self.goodness.filter(|found| found.theta == theta).map(|found| names.goodness(found));
        let suggestions =
            self.suggestions.filter(|found| found.theta == theta).map(|found| suggested(found, &names));
        let [traces, in_check] = self.traces.map(|source| traces::traces(source, fit)).unwrap_or_default();
        let title = name(&provenance.title());
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta http-equiv="Content-Security-Policy" content=(POLICY);
                    link rel="icon" href="data:,";
                    title { (title) ": " (fit.verdict) }
                    style { (PreEscaped(include_str!("style.css"))) }
                }
                body {
                    h1 { (title) }
                    (note(&provenance.effort(fit)))
                    (verdict(fit, &names))
                    (provenance.guesses())
                    (section("estimates", "Estimates", estimates::estimates(fit, names.withholds_any())))
                    (section("field", "What the model does", list(&provenance.field_summary)))
                    (section("traces", "Traces", traces))
                    (section("check", "The check", estimates::check(fit, in_check)))
                    (section("gof", "Goodness of fit", goodness.as_ref().map_or_else(
                        || self.lack("gof", self.goodness.is_some(), "compare the model with the data"),
                        goodness::goodness,
                    )))
                    @if let Some(found) = goodness.and_then(|found| found.drawing) {
                        (section("drawing", "Observed and simulated", drawing::drawing(&found)))
                    }
                    (section("suggest", "Terms to try", suggestions.unwrap_or_else(
                        || self.lack("suggest", self.suggestions.is_some(), "rank the terms that the model lacks"),
                    )))
                    (section("data", "What was read", provenance.inputs()))
                    (section("repeat", "To repeat this run", provenance.repeat(&names)))
                }
            }
        };
        page.into_string() + "\n"
    }

    /// Why a subcommand's result is not shown, and how to get it.
    fn lack(&self, command: &str, is_outdated: bool, purpose: &str) -> Markup {
        let has_folder = !self.provenance.repeat.is_empty();
        let why = match self.provenance.unreadable.contains(&command) {
            _ if self.provenance.field.is_some() => return html! {},
            _ if is_outdated => "The estimates have changed since it was assessed.".into(),
            true => format!("{command}.json cannot be read."),
            false if self.fit.verdict.is_success() && has_folder => "It has not been assessed yet.".into(),
            false => return html! {},
        };
        html! {
            p { (why) @if has_folder { " To " (purpose) ", run this in the run's folder:" } }
            @if has_folder { (verbatim(&format!("eergm {command} ."))) }
        }
    }
}

fn verdict(fit: &Fit, names: &Names) -> Markup {
    html! {
        section #verdict class={ "verdict " (fit.verdict) } {
            h2 { "Verdict: " (fit.verdict) }
            (paragraph(&sentence(meaning(fit.verdict))))
            (list(&fit.reasons))
            @if !fit.next.is_empty() { p { "Worth running next:" } }
            (names.commands(fit.next.iter().take(MOST_NEXT), "result.json"))
        }
    }
}

fn suggested(found: &Suggestions, names: &Names) -> Markup {
    // A statistic's name can have a category in it, where its term's has only the column.
    let rows = suggestions::rows(found, |_| "the one that is furthest out");
    html! {
        (ranking(rows))
        (paragraph(&suggestions::conclusion(found)))
        (names.commands(suggestions::commands(found), "suggest.json"))
        (list(&suggestions::caveats(found)))
    }
}
