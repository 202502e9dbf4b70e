//! Several fits side by side.

use serde::{Deserialize, Serialize, Serializer};
use serde_json::{Value, json};

use super::escape::{csv_cell, latex, markdown};
use super::estimates::estimate_or_infinite;
use super::text::{aligned, csv, wrapped};
use super::verdicts::{in_place_of_estimate, meaning, term_notes};
use crate::analysis::Likelihood;
use crate::inference::{Estimate, Fit, Verdict};

const KEY: &str = "Standard errors in parentheses. * p < 0.05, ** p < 0.01, *** p < 0.001.";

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
    number: Option<String>,
    word: String,
    stars: &'static str,
    /// The standard error or the like, in its brackets.
    aside: String,
}

/// A value and its Monte Carlo error.
type Total = (Option<f64>, Option<f64>);
type Rows = Vec<(String, Vec<Cell>)>;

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
        let columns = &self.columns[..];
        let key = columns.iter().any(|column| column.fit.verdict.has_inference()).then(|| KEY.into());
        let notes: Vec<String> = key.into_iter().chain(self.all_notes()).collect();
        let (terms, totals) = (term_rows(columns), total_rows(columns));
        match format {
            TableFormat::Text => as_text(columns, terms, totals, &notes),
            TableFormat::Markdown => as_markdown(columns, terms, totals, &notes),
            TableFormat::Csv => as_csv(columns),
            TableFormat::Latex => as_latex(columns, [terms, totals], &notes),
        }
    }

    /// The notes that a table without any, as in CSV, should not go without.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = String> {
        let likelihoods = || self.columns.iter().filter_map(|column| column.likelihood);
        let differ = likelihoods().any(|one| likelihoods().any(|other| one.differs_in_extent(&other)));
        let apart =
            "These fits are of different data or constraints, so their likelihoods cannot be compared.";
        self.notes.iter().cloned().chain(differ.then(|| apart.into()))
    }

    fn all_notes(&self) -> Vec<String> {
        let mut verdicts: Vec<Verdict> = self.columns.iter().map(|column| column.fit.verdict).collect();
        verdicts.sort_unstable();
        verdicts.dedup();
        verdicts.retain(|&verdict| verdict != Verdict::Converged);
        let fits = || self.columns.iter().map(|column| &column.fit);
        let likelihoods = || self.columns.iter().filter_map(|column| column.likelihood);
        let general = [
            (
                fits().any(|fit| {
                    !fit.verdict.has_inference() && fit.terms.iter().any(|term| term.range().is_some())
                }),
                "In brackets, the range over which the parameter moved during the fit.",
            ),
            (
                likelihoods().any(|likelihood| likelihood.mc_error > 0.0),
                "Log-likelihood by path sampling, with its Monte Carlo error in parentheses.",
            ),
            (
                likelihoods().any(|likelihood| likelihood.relative),
                "With degrees or ties fixed, the log-likelihood is the gain over a model that makes all such \
                 networks equally likely; only differences between models count.",
            ),
        ];
        let of_verdicts =
            verdicts.into_iter().map(|verdict| format!("Verdict {verdict}: {}.", meaning(verdict)));
        let general = general.into_iter().filter(|note| note.0).map(|note| note.1.into());
        of_verdicts
            .chain(term_notes(fits().flat_map(|fit| &fit.terms)))
            .chain(general)
            .chain(self.warnings())
            .collect()
    }
}

impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let term = |term: &Estimate| {
            json!({
                "term": term.term, "estimate": term.estimate, "std_error": term.std_error, "p_value": term.p_value(),
                "fixed": term.fixed, "infinite": term.infinite, "constant": term.constant,
            })
        };
        let model = |Column { label, fit, likelihood }: &Column| {
            let terms: Vec<Value> = fit.terms.iter().map(term).collect();
            json!({"label": label, "verdict": fit.verdict, "terms": terms, "likelihood": likelihood})
        };
        json!({"models": self.columns.iter().map(model).collect::<Vec<_>>(), "notes": self.all_notes()})
            .serialize(serializer)
    }
}

/// Every term, in the order first met, with its estimate in each model.
fn by_term(columns: &[Column]) -> Vec<(&str, Vec<Option<&Estimate>>)> {
    let mut seen = std::collections::HashSet::new();
    let names = columns.iter().flat_map(|column| &column.fit.terms).map(|term| term.term.as_str());
    let find =
        |name| columns.iter().map(|column| column.fit.terms.iter().find(|term| term.term == name)).collect();
    names.filter(|&name| seen.insert(name)).map(|name| (name, find(name))).collect()
}

fn term_rows(columns: &[Column]) -> Rows {
    let row = |(name, terms): (&str, Vec<Option<&Estimate>>)| {
        // Three decimals, or enough for two digits of the smallest error, throughout the row.
        let errors = terms.iter().flatten().filter_map(|term| term.std_error);
        let decimals = (1.0 - errors.fold(1.0, f64::min).log10().floor()).clamp(3.0, 15.0) as usize;
        let cell = |(term, column): (&Option<&Estimate>, &Column)| {
            term.map_or(Cell::default(), |term| estimate_cell(term, column.fit.verdict, decimals))
        };
        (name.to_owned(), terms.iter().zip(columns).map(cell).collect())
    };
    by_term(columns).into_iter().map(row).collect()
}

fn estimate_cell(term: &Estimate, verdict: Verdict, decimals: usize) -> Cell {
    let Some(estimate) = term.estimate else { return word(in_place_of_estimate(term).unwrap_or("none")) };
    let shown =
        |value: f64| if value.abs() < 1e12 { format!("{value:.decimals$}") } else { format!("{value:.3e}") };
    let p_value = term.p_value().unwrap_or(1.0);
    let aside = match verdict.has_inference() {
        _ if term.fixed => Some("(fixed)".into()),
        true => term.std_error.map(|error| format!("({})", shown(error))),
        false => term.range().map(|(low, high)| format!("[{} to {}]", shown(low), shown(high))),
    };
    Cell {
        number: Some(shown(estimate)),
        stars: &"***"[..[0.05, 0.01, 0.001].into_iter().filter(|&level| p_value < level).count()],
        aside: aside.unwrap_or_default(),
        ..Cell::default()
    }
}

fn word(text: &str) -> Cell {
    Cell { word: text.into(), ..Cell::default() }
}

/// For each of three measures, a name and each fit's total; none if no fit has them.
fn totals(columns: &[Column]) -> impl Iterator<Item = (&'static str, Vec<Total>)> {
    let row = |(index, name): (usize, &'static str)| {
        let cell = |known: Likelihood| {
            ([known.log_likelihood, known.aic, known.bic][index], [1.0, 2.0, 2.0][index] * known.mc_error)
        };
        (name, columns.iter().map(|column| column.likelihood.map(cell).unzip()).collect())
    };
    let has_any = columns.iter().any(|column| column.likelihood.is_some());
    ["Log-likelihood", "AIC", "BIC"].into_iter().filter(move |_| has_any).enumerate().map(row)
}

fn total_rows(columns: &[Column]) -> Rows {
    let verdicts = columns.iter().map(|column| word(&column.fit.verdict.to_string())).collect();
    let cell = |(value, error): Total| Cell {
        number: value.map(|value| format!("{value:.2}")),
        aside: error
            .filter(|&error| error > 0.0)
            .map_or(String::new(), |error| format!("({:.2})", error.max(0.01))),
        ..Cell::default()
    };
    let totals = totals(columns).map(|(name, cells)| (name.into(), cells.into_iter().map(cell).collect()));
    std::iter::once(("Verdict".into(), verdicts)).chain(totals).collect()
}

fn as_text(columns: &[Column], terms: Rows, totals: Rows, notes: &[String]) -> String {
    let line = |name: &str, cells: Vec<String>| [vec![name.to_owned()], cells].concat();
    let mut lines = vec![line("", columns.iter().map(|column| column.label.clone()).collect())];
    for (index, rows) in [terms, totals].into_iter().enumerate() {
        lines.extend((index > 0).then(Vec::new));
        let widths: Vec<usize> = (0..columns.len())
            .map(|column| rows.iter().map(|(_, cells)| cells[column].aside.len()).max().unwrap_or(0))
            .collect();
        let shown = |(cell, &width): (&Cell, &usize)| match (&cell.number, index) {
            (None, _) => cell.word.clone(),
            (Some(number), 0) => format!("  {number}{:3} {:>width$}", cell.stars, cell.aside),
            (Some(number), _) => format!("  {number} {:>width$}", cell.aside).trim_end().into(),
        };
        lines.extend(
            rows.iter().map(|(name, cells)| line(name, cells.iter().zip(&widths).map(shown).collect())),
        );
    }
    aligned(&lines) + "\n" + &notes.iter().map(|note| wrapped("", note)).collect::<String>()
}

fn as_markdown(columns: &[Column], terms: Rows, totals: Rows, notes: &[String]) -> String {
    let line = |name: &str, cells: Vec<String>| format!("| {name} | {} |\n", cells.join(" | "));
    let mut text = line("Term", columns.iter().map(|column| markdown(&column.label)).collect());
    text += &line(":--", vec!["--:".into(); columns.len()]);
    for (name, cells) in terms.iter().chain(&totals) {
        let shown = |Cell { number, word, stars, aside }: &Cell| {
            format!("{}{} {aside}", number.as_ref().unwrap_or(word), markdown(stars)).trim().into()
        };
        text += &line(&markdown(name), cells.iter().map(shown).collect());
    }
    text + "\n" + &markdown(&notes.join(" ")) + "\n"
}

/// Needs no package. Each model has two columns, so that the numbers line up whatever their stars.
fn as_latex(columns: &[Column], parts: [Rows; 2], notes: &[String]) -> String {
    let line = |name: &str, cells: Vec<String>| format!("{} & {} \\\\\n", latex(name), cells.join(" & "));
    let across = |text: &str| format!("\\multicolumn{{2}}{{c}}{{{}}}", latex(text));
    let mut text = format!(
        "\\begin{{table}}\n\\centering\n\\begin{{tabular}}{{l{}}}\n\\hline\n",
        " r@{}l".repeat(columns.len())
    );
    text += &line("Term", columns.iter().map(|column| across(&column.label)).collect());
    let shown = |cell: &Cell| match &cell.number {
        Some(number) => {
            format!("${number}$ & \\makebox[1.4em][l]{{$^{{{}}}$}}{}", cell.stars, cell.aside)
        }
        None => across(&cell.word),
    };
    for rows in parts {
        text += "\\hline\n";
        text.extend(rows.iter().map(|(name, cells)| line(name, cells.iter().map(shown).collect())));
    }
    let key = r"Standard errors in parentheses. $^{*}p<0.05$, $^{**}p<0.01$, $^{***}p<0.001$.";
    let notes: Vec<String> =
        notes.iter().map(|note| if note == KEY { key.into() } else { latex(note) }).collect();
    let notes = notes.join("\n");
    text + &format!(
        "\\hline\n\\end{{tabular}}\n\\par\\smallskip\n{{\\footnotesize {notes}\\par}}\n\\end{{table}}\n"
    )
}

/// Unrounded, with three columns for each model.
fn as_csv(columns: &[Column]) -> String {
    let number = |number: Option<f64>| number.map_or(String::new(), |number| format!("{number:?}"));
    let titles = |column: &Column| {
        ["estimate", "std_error", "p_value"].map(|part| csv_cell(&format!("{} {part}", column.label)))
    };
    let of_term = |term: Option<&Estimate>| {
        term.map_or([None; 3], |term| [estimate_or_infinite(term), term.std_error, term.p_value()])
            .map(number)
    };
    let terms = by_term(columns)
        .into_iter()
        .map(|(name, terms)| (csv_cell(name), terms.into_iter().map(of_term).collect()));
    let verdicts =
        columns.iter().map(|column| [column.fit.verdict.to_string(), String::new(), String::new()]);
    let totals = totals(columns).map(|(name, cells)| {
        (name.into(), cells.into_iter().map(|(value, error)| [value, error, None].map(number)).collect())
    });
    let rows = terms.chain([("Verdict".into(), verdicts.collect::<Vec<_>>())]).chain(totals);
    csv(("term", columns.iter().map(titles).collect::<Vec<_>>()), rows)
}
