//! Several fits side by side.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize, Serializer};
use serde_json::{Value, json};

use super::escape::{csv_cell, latex, markdown};
use super::estimates::estimate_or_infinite;
use super::text::{aligned, csv, wrapped};
use super::verdicts::{in_place_of_estimate, meaning, term_notes};
use crate::analysis::Likelihood;
use crate::inference::{Estimate, Fit, Verdict};

const KEY: &str = "Standard errors in parentheses. * p < 0.05, ** p < 0.01, *** p < 0.001.";
const RANGES: &str = "In brackets, the range over which the parameter moved during the fit.";
const SAMPLED: &str = "Log-likelihood by path sampling, with its Monte Carlo error in parentheses.";
const RELATIVE: &str = "With degrees or ties fixed, the log-likelihood is the gain over a model that makes all such \
                        networks equally likely; only differences between models count.";
const HELD_OUT: &str = "The held-out log-likelihood is that of the fold which the fit left out, given the rest. Higher is better.";
const APART: &str =
    "These fits are of different data or constraints, so their likelihoods cannot be compared.";

/// Several fits side by side, ready for a paper. It serialises as `eergm table --json` prints it.
#[derive(Debug, Clone, Default)]
pub struct Table {
    columns: Vec<Column>,
    notes: Vec<String>,
}

#[derive(Debug, Clone)]
struct Column {
    label: String,
    fit: Fit,
    likelihood: Option<Likelihood>,
}

/// How to write a [`Table`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TableFormat {
    /// For a terminal
    #[default]
    Text,
    /// A pipe table
    Markdown,
    /// Unrounded, with three columns for each fit
    Csv,
    /// A `table` that needs no package
    Latex,
}

/// A number, or a word in its place, with what follows it.
#[derive(Default)]
struct Cell {
    text: String,
    is_number: bool,
    stars: &'static str,
    /// The standard error or the like, in its brackets.
    aside: String,
    /// For CSV: the value, its error and its p-value.
    unrounded: [String; 3],
}

/// A name, and a cell for each fit.
type Row<'a> = (&'a str, Vec<Cell>);

impl Table {
    /// Adds a column for a fit, with its [`likelihood`](crate::likelihood) if that is wanted.
    pub fn add(&mut self, label: &str, fit: &Fit, likelihood: Option<Likelihood>) -> &mut Self {
        self.columns.push(Column { label: label.into(), fit: fit.clone(), likelihood });
        self
    }

    /// Adds a sentence below the table.
    pub fn note(&mut self, text: &str) -> &mut Self {
        self.notes.push(text.into());
        self
    }

    /// The table as text in this format.
    pub fn render(&self, format: TableFormat) -> String {
        let key = self.fits().any(|fit| fit.verdict.has_inference()).then(|| KEY.into());
        let notes: Vec<String> = key.into_iter().chain(self.all_notes()).collect();
        let labels: Vec<&str> = self.columns.iter().map(|column| column.label.as_str()).collect();
        let parts = [self.term_rows(), self.total_rows()];
        match format {
            TableFormat::Text => as_text(&labels, &parts, &notes),
            TableFormat::Markdown => as_markdown(&labels, &parts, &notes),
            TableFormat::Csv => as_csv(&labels, &parts),
            TableFormat::Latex => as_latex(&labels, &parts, &notes),
        }
    }

    fn fits(&self) -> impl Iterator<Item = &Fit> + Clone {
        self.columns.iter().map(|column| &column.fit)
    }

    fn any_likelihood(&self, is_so: impl Fn(Likelihood) -> bool) -> bool {
        self.columns.iter().any(|column| column.likelihood.is_some_and(&is_so))
    }

    /// The notes that a table without any, as in CSV, should not go without.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = String> {
        let differ = self.any_likelihood(|one| self.any_likelihood(|other| one.differs_in_extent(&other)));
        self.notes.iter().cloned().chain(differ.then(|| APART.into()))
    }

    fn all_notes(&self) -> Vec<String> {
        let verdicts: BTreeSet<Verdict> = self.fits().map(|fit| fit.verdict).collect();
        let doubtful = verdicts.into_iter().filter(|&verdict| verdict != Verdict::Converged);
        let mut notes: Vec<_> =
            doubtful.map(|verdict| format!("Verdict {verdict}: {}.", meaning(verdict))).collect();
        notes.extend(term_notes(self.fits().flat_map(|fit| &fit.terms)));
        let mut untested = self.fits().filter(|fit| !fit.verdict.has_inference()).flat_map(|fit| &fit.terms);
        notes.extend(untested.any(|term| term.range().is_some()).then(|| RANGES.into()));
        notes.extend(self.any_likelihood(|known| known.mc_error > 0.0).then(|| SAMPLED.into()));
        notes.extend(self.any_likelihood(|known| known.held_out).then(|| HELD_OUT.into()));
        notes.extend(self.any_likelihood(|known| known.relative).then(|| RELATIVE.into()));
        notes.into_iter().chain(self.warnings()).collect()
    }

    /// Every term, in the order first met.
    fn term_rows(&self) -> Vec<Row<'_>> {
        let row = |name| {
            let terms =
                self.fits().map(|fit| Some((fit.terms.iter().find(|term| term.term == name)?, fit.verdict)));
            // Three decimals, or enough for two digits of the smallest error, throughout the row.
            let errors = terms.clone().flatten().filter_map(|(term, _)| term.std_error);
            let decimals = (1.0 - errors.fold(1.0, f64::min).log10().floor()).clamp(3.0, 15.0) as usize;
            let cell = |(term, verdict)| estimate_cell(term, verdict, decimals);
            (name, terms.map(|term| term.map(cell).unwrap_or_default()).collect())
        };
        let (names, mut seen) =
            (self.fits().flat_map(|fit| &fit.terms).map(|term| &*term.term), BTreeSet::new());
        names.filter(|&name| seen.insert(name)).map(row).collect()
    }

    /// The verdicts; then the log-likelihoods and the criteria, if any fit has them.
    fn total_rows(&self) -> Vec<Row<'_>> {
        let word =
            |text: String| Cell { unrounded: [&*text, "", ""].map(String::from), text, ..Cell::default() };
        let mut rows = vec![("Verdict", self.fits().map(|fit| word(fit.verdict.to_string())).collect())];
        if self.fits().any(|fit| fit.several_folds().is_some()) {
            let folds =
                |fit: &Fit| fit.several_folds().map(|folds| word(folds.to_string())).unwrap_or_default();
            let distance =
                |fit: &Fit| fit.terms.iter().filter_map(Estimate::pseudo_distance).reduce(f64::max);
            let distance = |fit| distance(fit).map(|furthest| total_cell(furthest, 0.0)).unwrap_or_default();
            rows.push(("Folds", self.fits().map(folds).collect()));
            rows.push(("Pseudo-likelihood's distance, in SE", self.fits().map(distance).collect()));
        }
        let mut add = |name, held_out: bool, cell: fn(Likelihood) -> Cell| {
            let known = self
                .columns
                .iter()
                .map(|column| column.likelihood.filter(|known| known.held_out == held_out));
            if self.any_likelihood(|known| known.held_out == held_out) {
                rows.push((name, known.map(|known| known.map(cell).unwrap_or_default()).collect()));
            }
        };
        add("Log-likelihood", false, |known| total_cell(known.log_likelihood, known.mc_error));
        add("AIC", false, |known| total_cell(known.aic, 2.0 * known.mc_error));
        add("BIC", false, |known| total_cell(known.bic, 2.0 * known.mc_error));
        add("Held-out log-likelihood", true, |known| total_cell(known.log_likelihood, known.mc_error));
        rows
    }
}

impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let term = |term: &Estimate| {
            json!({
                "term": term.term, "estimate": term.estimate, "std_error": term.std_error, "p_value": term.p_value(),
                "fixed": term.fixed, "infinite": term.infinite, "constant": term.constant,
                "pseudo_estimate": term.pseudo_estimate,
            })
        };
        let model = |Column { label, fit, likelihood }: &Column| {
            let terms: Vec<Value> = fit.terms.iter().map(term).collect();
            json!({"label": label, "verdict": fit.verdict, "folds": fit.folds, "terms": terms, "likelihood": likelihood})
        };
        json!({"models": self.columns.iter().map(model).collect::<Vec<_>>(), "notes": self.all_notes()})
            .serialize(serializer)
    }
}

fn estimate_cell(term: &Estimate, verdict: Verdict, decimals: usize) -> Cell {
    let unrounded = [estimate_or_infinite(term), term.std_error, term.p_value()].map(in_full);
    let Some(estimate) = term.estimate else {
        let text = in_place_of_estimate(term).unwrap_or("none").into();
        return Cell { text, unrounded, ..Cell::default() };
    };
    let shown =
        |value: f64| if value.abs() < 1e12 { format!("{value:.decimals$}") } else { format!("{value:.3e}") };
    let p_value = term.p_value().unwrap_or(1.0);
    let stars = &"***"[..[0.05, 0.01, 0.001].into_iter().filter(|&level| p_value < level).count()];
    let aside = match verdict.has_inference() {
        _ if term.fixed => Some("(fixed)".into()),
        true => term.std_error.map(|error| format!("({})", shown(error))),
        false => term.range().map(|(low, high)| format!("[{} to {}]", shown(low), shown(high))),
    };
    Cell { text: shown(estimate), is_number: true, stars, aside: aside.unwrap_or_default(), unrounded }
}

fn total_cell(value: f64, mc_error: f64) -> Cell {
    let aside = if mc_error > 0.0 { format!("({:.2})", mc_error.max(0.01)) } else { String::new() };
    let unrounded = [Some(value), Some(mc_error), None].map(in_full);
    Cell { text: format!("{value:.2}"), is_number: true, stars: "", aside, unrounded }
}

fn in_full(number: Option<f64>) -> String {
    number.map_or(String::new(), |number| format!("{number:?}"))
}

fn as_text(labels: &[&str], parts: &[Vec<Row>; 2], notes: &[String]) -> String {
    let mut lines: Vec<Vec<String>> = vec![[""].iter().chain(labels).map(|&label| label.into()).collect()];
    for (rows, has_stars) in parts.iter().zip([true, false]) {
        let width =
            |column: usize| rows.iter().map(|(_, cells)| cells[column].aside.len()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..labels.len()).map(width).collect();
        let shown = |(Cell { text, is_number, stars, aside, .. }, &width): (&Cell, &usize)| match is_number {
            false => text.clone(),
            true if has_stars => format!("  {text}{stars:3} {aside:>width$}"),
            true => format!("  {text} {aside:>width$}").trim_end().into(),
        };
        for (name, cells) in rows {
            lines.push([name.to_string()].into_iter().chain(cells.iter().zip(&widths).map(shown)).collect());
        }
        lines.push(vec![]);
    }
    aligned(&lines) + &notes.iter().map(|note| wrapped("", note)).collect::<String>()
}

fn as_markdown(labels: &[&str], parts: &[Vec<Row>; 2], notes: &[String]) -> String {
    let line = |name: &str, cells: Vec<String>| format!("| {name} | {} |\n", cells.join(" | "));
    let shown = |cell: &Cell| format!("{}{} {}", cell.text, markdown(cell.stars), cell.aside).trim().into();
    let mut text = line("Term", labels.iter().map(|label| markdown(label)).collect());
    text += &line(":--", vec!["--:".into(); labels.len()]);
    for (name, cells) in parts.iter().flatten() {
        text += &line(&markdown(name), cells.iter().map(shown).collect());
    }
    text + "\n" + &markdown(&notes.join(" ")) + "\n"
}

/// Needs no package. Each model has two columns, so that the numbers line up whatever their stars.
fn as_latex(labels: &[&str], parts: &[Vec<Row>; 2], notes: &[String]) -> String {
    let line = |name: &str, cells: Vec<String>| format!("{} & {} \\\\\n", latex(name), cells.join(" & "));
    let across = |text: &str| format!("\\multicolumn{{2}}{{c}}{{{}}}", latex(text));
    let shown = |Cell { text, is_number, stars, aside, .. }: &Cell| match is_number {
        true => format!("${text}$ & \\makebox[1.4em][l]{{$^{{{stars}}}$}}{aside}"),
        false => across(text),
    };
    let header = line("Term", labels.iter().map(|label| across(label)).collect());
    let row = |(name, cells): &Row| line(name, cells.iter().map(shown).collect());
    let [terms, totals] = parts.each_ref().map(|rows| rows.iter().map(row).collect::<String>());
    let key = r"Standard errors in parentheses. $^{*}p<0.05$, $^{**}p<0.01$, $^{***}p<0.001$.";
    let notes: Vec<_> = notes.iter().map(|note| if note == KEY { key.into() } else { latex(note) }).collect();
    let (columns, notes) = (" r@{}l".repeat(labels.len()), notes.join("\n"));
    format!(
        "\\begin{{table}}\n\\centering\n\\begin{{tabular}}{{l{columns}}}\n\\hline\n{header}\\hline\n{terms}\\hline\n\
         {totals}\\hline\n\\end{{tabular}}\n\\par\\smallskip\n{{\\footnotesize {notes}\\par}}\n\\end{{table}}\n"
    )
}

/// Unrounded, with three columns for each model.
fn as_csv(labels: &[&str], parts: &[Vec<Row>; 2]) -> String {
    let titles =
        |label| ["estimate", "std_error", "p_value"].map(|part| csv_cell(&format!("{label} {part}")));
    let row = |(name, cells): &Row| {
        (csv_cell(name), Vec::from_iter(cells.iter().map(|cell| cell.unrounded.clone())))
    };
    csv(["term".into()].into_iter().chain(labels.iter().flat_map(titles)), parts.iter().flatten().map(row))
}
