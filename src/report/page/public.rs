//! What of a run may be passed on.
//!
//! The page is drawn from these copies alone. They keep a name only if it is known to be of no single node, and what
//! was typed only if it has a form that cannot pick one out. Notices and warnings about the data never get this far.

use hashbrown::HashMap;
use maud::{Markup, html};

use super::markup::{note, verbatim};
use crate::analysis::gof::{Goodness, Scale};
use crate::inference::Fit;
use crate::model::{OF_EACH_NODE, may_be_personal};
use crate::report::escape::command_line;

const WITHHELD: &str = "…";

/// Each term's name with the one that is shown.
pub(super) struct Names<'a>(HashMap<&'a str, String>);

impl<'a> Names<'a> {
    pub fn of(fit: &'a Fit) -> Self {
        let names = fit.terms.iter().zip(1..).map(|(term, row)| {
            let is_personal = term.personal.unwrap_or_else(|| may_be_personal(&term.term));
            (term.term.as_str(), if is_personal { format!("term {row}") } else { term.term.clone() })
        });
        Self(names.filter(|(name, _)| !name.is_empty()).collect())
    }

    pub fn withholds_any(&self) -> bool {
        self.0.iter().any(|(name, shown)| name != shown)
    }

    /// For eergm's own sentences, in which all that comes from the data are the terms' names.
    fn in_sentence(&self, mut text: &str) -> String {
        let present: Vec<_> = self.0.iter().filter(|(name, _)| text.contains(*name)).collect();
        let mut sentence = String::new();
        while let Some(letter) = text.chars().next() {
            let (own, found) =
                (&text[..letter.len_utf8()], present.iter().filter(|(name, _)| text.starts_with(*name)));
            let (old, new) =
                found.max_by_key(|(name, _)| name.len()).map_or((own, own), |(old, new)| (old, new));
            sentence += new;
            text = &text[old.len()..];
        }
        sentence
    }

    fn shown(&self, name: &str) -> String {
        self.0.get(name).map_or(WITHHELD, String::as_str).into()
    }

    pub fn fit(&self, fit: &Fit) -> Fit {
        let mut fit = fit.clone();
        fit.terms.iter_mut().for_each(|term| term.term = self.shown(&term.term));
        fit.reasons = fit.reasons.iter().map(|reason| self.in_sentence(reason)).collect();
        fit
    }

    pub fn goodness(&self, goodness: &Goodness) -> Goodness {
        let mut goodness = goodness.clone();
        for measure in &mut goodness.measures {
            let column = measure.column().map(String::from);
            if measure.scale == Scale::Statistics {
                measure.rows.iter_mut().for_each(|row| row.label = self.shown(&row.label));
                measure.finding = measure.finding.as_ref().map(|finding| self.in_sentence(finding));
            } else if column.is_some() && measure.personal != Some(false) {
                (1..).zip(&mut measure.rows).for_each(|(number, row)| row.label = format!("row {number}"));
                measure.finding = Some("its rows may single out a node, and are named in gof.csv".into());
                for drawing in goodness.drawing.iter_mut().filter(|drawing| drawing.column == column) {
                    drawing.groups = (1..=drawing.groups.len()).map(|rank| format!("group {rank}")).collect();
                }
            }
        }
        goodness
    }

    /// Commands that `file` has in full.
    pub fn commands<'c>(&self, commands: impl Iterator<Item = &'c Vec<String>>, file: &str) -> Markup {
        let shown = |argument: &String| match argument.split_once('=') {
            Some((flag, value)) if flag.starts_with("--") => format!("{flag}={}", self.typed(value)),
            _ => self.typed(argument).into(),
        };
        let line = |command: &Vec<String>| command_line(&command.iter().map(shown).collect::<Vec<_>>());
        noting_gaps(commands.map(line).collect(), file)
    }

    /// The text of a settings file, without its comments.
    pub fn settings(&self, text: &str, file: &str) -> Markup {
        let mut settings = toml::Value::Table(text.parse().unwrap_or_default());
        self.withhold_in(&mut settings);
        noting_gaps(toml::to_string(&settings).into_iter().collect(), file)
    }

    fn withhold_in(&self, value: &mut toml::Value) {
        match value {
            toml::Value::String(text) => *text = self.typed(text).into(),
            toml::Value::Array(items) => items.iter_mut().for_each(|item| self.withhold_in(item)),
            toml::Value::Table(table) => table.iter_mut().for_each(|(_, item)| self.withhold_in(item)),
            _ => {}
        }
    }

    /// A setting's value, if it is a sum of plain terms. A word, a number and a path are such; `ego=Ann` is not.
    fn typed<'t>(&self, text: &'t str) -> &'t str {
        let is_plain = text.trim_start_matches([' ', '~']).split('+').all(|term| self.is_plain(term.trim()));
        if is_plain { text } else { WITHHELD }
    }

    /// Whether its arguments are no more than a column or a file, numbers, switches, and parts of the names shown.
    fn is_plain(&self, term: &str) -> bool {
        let is_word = |text: &str| !text.contains(['(', ')', '[', '=', '~', '<', '>', '%']);
        let term = term.strip_prefix("offset(").unwrap_or(term);
        let (name, arguments) = term.split_once('(').unwrap_or((term, ""));
        let is_allowed = |(place, argument): (usize, &str)| {
            let (key, value) = argument.split_once('=').unwrap_or(("", argument));
            let value = value.trim_matches([' ', ')', '"', '\'']);
            let is_constant = value.parse::<f64>().is_ok() || ["TRUE", "FALSE", "T", "F"].contains(&value);
            let is_shown = || self.0.iter().any(|(_, shown)| shown.contains(value));
            place == 0 && key.is_empty() && is_word(value) || is_constant || is_shown()
        };
        let selects_nodes = !arguments.is_empty() && OF_EACH_NODE.iter().any(|term| name.ends_with(term));
        is_word(name.trim_end_matches(')'))
            && !selects_nodes
            && arguments.split(',').enumerate().all(is_allowed)
    }
}

fn noting_gaps(texts: Vec<String>, file: &str) -> Markup {
    html! {
        @for text in &texts { (verbatim(text)) }
        @if texts.iter().any(|text| text.contains(WITHHELD)) {
            (note(&format!("A value that could name a node is shown as {WITHHELD}, and {file} has it.")))
        }
    }
}
