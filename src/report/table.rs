//! Several fits side by side.

use serde_json::{Value, json};

use super::escape::{latex, markdown};
use super::{aligned, csv_cell, wrapped};
use crate::analysis::likelihood::Likelihood;
use crate::inference::{Estimate, Fit, Verdict};

const KEY: &str = "Standard errors in parentheses. * p < 0.05, ** p < 0.01, *** p < 0.001.";

/// One model.
pub(crate) struct Column {
    pub label: String,
    pub fit: Fit,
    pub likelihood: Option<Likelihood>,
}

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Style {
    Text,
    Markdown,
    Csv,
    Latex,
}

/// A number, or a word in its place, with what follows it.
#[derive(Default)]
struct Cell {
    number: Option<String>,
    word: String,
    stars: &'static str,
    error: Option<String>,
}

type Rows = Vec<(String, Vec<Cell>)>;

pub(crate) fn table_text(columns: &[Column], notes: &[String], style: Style) -> String {
    let notes = [&[KEY.into()], &verdict_notes(columns)[..], notes].concat();
    let (terms, totals) = (term_rows(columns), total_rows(columns));
    match style {
        Style::Text => as_text(columns, terms, totals, &notes),
        Style::Markdown => as_markdown(columns, terms, totals, &notes),
        Style::Csv => as_csv(columns).unwrap_or_default(),
        Style::Latex => as_latex(columns, [terms, totals], &notes),
    }
}

pub(crate) fn table_json(columns: &[Column], notes: &[String]) -> Value {
    let term = |term: &Estimate| {
        json!({
            "term": term.term, "estimate": term.estimate, "std_error": term.std_error, "p_value": term.p_value(),
            "fixed": term.fixed,
        })
    };
    let model = |Column { label, fit, likelihood }: &Column| {
        let terms: Vec<Value> = fit.terms.iter().map(term).collect();
        json!({"label": label, "verdict": fit.verdict, "terms": terms, "likelihood": likelihood})
    };
    json!({"models": columns.iter().map(model).collect::<Vec<_>>(), "notes": ([&verdict_notes(columns), notes].concat())})
}

fn verdict_notes(columns: &[Column]) -> Vec<String> {
    let mut verdicts: Vec<Verdict> = columns.iter().map(|column| column.fit.verdict).collect();
    verdicts.sort_unstable();
    verdicts.dedup();
    let note = |verdict| {
        let meaning = match verdict {
            Verdict::Converged => return None,
            Verdict::Local => {
                "the t-ratio test passes near the observed network, but the estimate is not confirmed as the maximum \
                 likelihood estimate, and its errors are approximate"
            }
            Verdict::NotConverged => "the fit did not converge, so its numbers are not estimates",
            Verdict::Degenerate => {
                "the model does not produce networks like the observed one, so its numbers are not estimates"
            }
            Verdict::NoMle => "the model has no maximum likelihood estimate for these data",
            Verdict::Pseudo => "these are pseudo-likelihood estimates, whose errors may be too small",
        };
        Some(format!("Verdict {verdict}: {meaning}."))
    };
    verdicts.into_iter().filter_map(note).collect()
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
    let Some(estimate) = term.estimate else { return word("none") };
    let shown =
        |value: f64| if value.abs() < 1e12 { format!("{value:.decimals$}") } else { format!("{value:.3e}") };
    let p_value = term.p_value().filter(|_| verdict <= Verdict::Local).unwrap_or(1.0);
    Cell {
        number: Some(shown(estimate)),
        stars: &"***"[..[0.05, 0.01, 0.001].into_iter().filter(|&level| p_value < level).count()],
        error: if term.fixed { Some("fixed".into()) } else { term.std_error.map(shown) },
        ..Cell::default()
    }
}

fn word(text: &str) -> Cell {
    Cell { word: text.into(), ..Cell::default() }
}

/// A name, a value and its Monte Carlo error.
fn totals(likelihood: Option<Likelihood>) -> [(&'static str, Option<(f64, f64)>); 3] {
    [
        ("Log-likelihood", likelihood.map(|known| (known.log_likelihood, known.mc_error))),
        ("AIC", likelihood.map(|known| (known.aic, 2.0 * known.mc_error))),
        ("BIC", likelihood.map(|known| (known.bic, 2.0 * known.mc_error))),
    ]
}

fn total_rows(columns: &[Column]) -> Rows {
    let verdicts = columns.iter().map(|column| word(&column.fit.verdict.to_string())).collect();
    let mut rows = vec![("Verdict".to_owned(), verdicts)];
    if columns.iter().any(|column| column.likelihood.is_some()) {
        for (place, (name, _)) in totals(None).into_iter().enumerate() {
            let cell = |column: &Column| {
                let (value, error) = totals(column.likelihood)[place].1.unzip();
                let error = error.filter(|&error| error > 0.0).map(|error| format!("{:.2}", error.max(0.01)));
                Cell { number: value.map(|value| format!("{value:.2}")), error, ..Cell::default() }
            };
            rows.push((name.into(), columns.iter().map(cell).collect()));
        }
    }
    rows
}

impl Cell {
    fn value(&self) -> &str {
        self.number.as_ref().unwrap_or(&self.word)
    }

    fn bracketed(&self) -> String {
        self.error.as_ref().map_or(String::new(), |error| format!("({error})"))
    }
}

fn as_text(columns: &[Column], terms: Rows, totals: Rows, notes: &[String]) -> String {
    let line = |name: &str, cells: Vec<String>| [vec![name.to_owned()], cells].concat();
    let mut lines = vec![line("", columns.iter().map(|column| column.label.clone()).collect())];
    for (place, rows) in [terms, totals].into_iter().enumerate() {
        lines.extend((place > 0).then(Vec::new));
        let widths: Vec<usize> = (0..columns.len())
            .map(|column| rows.iter().map(|(_, cells)| cells[column].bracketed().len()).max().unwrap_or(0))
            .collect();
        let shown = |(cell, &width): (&Cell, &usize)| match (&cell.number, place) {
            (None, _) => cell.word.clone(),
            (Some(number), 0) => format!("  {number}{:3} {:>width$}", cell.stars, cell.bracketed()),
            (Some(number), _) => format!("  {number} {:>width$}", cell.bracketed()).trim_end().into(),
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
        let shown = |cell: &Cell| {
            format!("{}{} {}", cell.value(), markdown(cell.stars), cell.bracketed()).trim().into()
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
            format!("${number}$ & \\makebox[1.4em][l]{{$^{{{}}}$}}{}", cell.stars, cell.bracketed())
        }
        None => across(&cell.word),
    };
    for rows in parts {
        text += "\\hline\n";
        text.extend(rows.iter().map(|(name, cells)| line(name, cells.iter().map(shown).collect())));
    }
    let key = r"Standard errors in parentheses. $^{*}p<0.05$, $^{**}p<0.01$, $^{***}p<0.001$.";
    let notes: String = notes[1..].iter().map(|note| format!("\n{}", latex(note))).collect();
    text + &format!(
        "\\hline\n\\end{{tabular}}\n\\par\\smallskip\n{{\\footnotesize {key}{notes}\\par}}\n\\end{{table}}\n"
    )
}

/// Unrounded, with three columns for each model.
fn as_csv(columns: &[Column]) -> Option<String> {
    let mut table = csv::Writer::from_writer(vec![]);
    let mut write = |name: &str, cells: Vec<[String; 3]>| {
        table.write_record(std::iter::once(csv_cell(name)).chain(cells.into_iter().flatten())).ok()
    };
    let numbers = |numbers: [Option<f64>; 3]| {
        numbers.map(|number| number.map_or(String::new(), |number| format!("{number:?}")))
    };
    let heading = |column: &Column| {
        ["estimate", "std_error", "p_value"].map(|part| csv_cell(&format!("{} {part}", column.label)))
    };
    write("term", columns.iter().map(heading).collect())?;
    for (name, terms) in by_term(columns) {
        let cells = |term: Option<&Estimate>| {
            term.map_or([None; 3], |term| [term.estimate, term.std_error, term.p_value()])
        };
        write(name, terms.into_iter().map(cells).map(numbers).collect())?;
    }
    write(
        "Verdict",
        columns.iter().map(|column| [column.fit.verdict.to_string(), String::new(), String::new()]).collect(),
    )?;
    if columns.iter().any(|column| column.likelihood.is_some()) {
        for (place, (name, _)) in totals(None).into_iter().enumerate() {
            let cells = columns.iter().map(|column| totals(column.likelihood)[place].1.unzip());
            write(name, cells.map(|(value, error)| numbers([value, error, None])).collect())?;
        }
    }
    String::from_utf8(table.into_inner().ok()?).ok()
}
