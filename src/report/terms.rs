//! The catalogue of terms, for the terminal, for programs and for the manual.

use std::fmt::{Display, Formatter};

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::wrapped;
use crate::error::{Result, refuse};
use crate::terms::{CATALOGUE, DEFINITIONS, Definition, Entry};

const NOTATION: &str = "With r = 1 − 1/λ: alt(k) = λ(1 − rᵏ), and star(d) = λ·d − λ·alt(d). λ is at least 1, and \
                        statnet's decay is ln λ. Names match in any letter case. Any term can be held fixed, as in \
                        offset(Reciprocity, 1.5).";

/// The terms that there are. It displays as `eergm terms` prints it, and serialises as with `--json`.
pub struct TermList {
    entries: Vec<&'static Entry>,
    statnet: Vec<&'static Definition>,
}

impl TermList {
    /// Those whose names or description have this word, for `directed`, `undirected` or `two-mode` networks.
    ///
    /// # Errors
    /// If the kind is none of these, or no term is left.
    pub fn new(word: &str, kind: Option<&str>) -> Result<Self> {
        if let Some(kind) = kind.filter(|kind| !["directed", "undirected", "two-mode"].contains(kind)) {
            refuse!("the kind must be directed, undirected or two-mode, not `{kind}`");
        }
        let word = word.to_lowercase();
        let is_wanted = |entry: &&Entry| {
            let text =
                format!("{} {} {}", entry.name, entry.aliases.join(" "), entry.description).to_lowercase();
            text.contains(&word) && kind.is_none_or(|kind| entry.kinds().contains(&kind))
        };
        let entries: Vec<&Entry> = CATALOGUE.iter().filter(is_wanted).collect();
        let is_named = |term: &&Definition| {
            term.names.iter().any(|name| name.contains(&word))
                && kind.is_none_or(|kind| term.kinds().contains(&kind))
        };
        let mut statnet: Vec<&Definition> = DEFINITIONS.iter().filter(is_named).collect();
        statnet.sort_by_key(|term| &term.names[0]);
        if entries.is_empty() && statnet.is_empty() {
            refuse!("no such term mentions `{word}`");
        }
        Ok(Self { entries, statnet })
    }

    /// As a page of the manual.
    pub fn markdown(&self) -> String {
        let row = |term: &&Definition| {
            format!("| `{}` | {} |\n", calls(term).join("`, `"), term.kinds().join(", "))
        };
        format!(
            "{}\n## statnet's terms\n\n[`--formula`](statnet.md) takes these, with the meanings that R's `?ergmTerm` \
             gives.\n\n| term | networks |\n|---|---|\n{}",
            terms_markdown(&self.entries),
            self.statnet.iter().map(row).collect::<String>()
        )
    }
}

impl Display for TermList {
    fn fmt(&self, out: &mut Formatter) -> std::fmt::Result {
        if !self.entries.is_empty() {
            out.write_str(&terms_text(&self.entries))?;
        }
        if !self.statnet.is_empty() {
            writeln!(
                out,
                "{}statnet's terms, for --formula:",
                if self.entries.is_empty() { "" } else { "\n" }
            )?;
        }
        self.statnet
            .iter()
            .try_for_each(|term| writeln!(out, "{}  [{}]", calls(term).join(", "), term.kinds().join(", ")))
    }
}

impl Serialize for TermList {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let item = |term: &&Definition| json!({"names": term.names, "arguments": term.signature, "kinds": term.kinds()});
        let mut object = terms_json(&self.entries);
        object["formula_terms"] = self.statnet.iter().map(item).collect();
        object.serialize(serializer)
    }
}

/// The term with its arguments, then its other names.
fn calls(term: &Definition) -> Vec<String> {
    let mut calls = term.names.clone();
    if !term.signature.is_empty() {
        calls[0] += &format!("({})", term.signature);
    }
    calls
}

fn described(entry: &Entry) -> String {
    let aliases = if entry.aliases.is_empty() {
        String::new()
    } else {
        format!(" Also called {}.", entry.aliases.join(", "))
    };
    format!("{}.{aliases}", entry.description)
}

fn terms_text(entries: &[&Entry]) -> String {
    let item = |entry: &&Entry| {
        format!(
            "{}  [{}]\n{}",
            entry.signature(),
            entry.kinds().join(", "),
            wrapped("    ", &described(entry))
        )
    };
    entries.iter().map(item).collect::<String>() + "\n" + &wrapped("", NOTATION)
}

fn terms_json(entries: &[&Entry]) -> Value {
    let item = |entry: &&Entry| {
        let arguments: Vec<Value> = entry
            .parameters
            .iter()
            .map(|given| json!({"name": given.key, "default": given.default}))
            .collect();
        json!({
            "name": entry.name, "aliases": entry.aliases, "arguments": arguments, "kinds": entry.kinds(),
            "description": entry.description,
        })
    };
    json!({"terms": entries.iter().map(item).collect::<Vec<_>>()})
}

/// docs/terms.md
fn terms_markdown(entries: &[&Entry]) -> String {
    let row = |entry: &&Entry| {
        format!("| `{}` | {} | {} |\n", entry.signature(), entry.kinds().join(", "), described(entry))
    };
    format!(
        "# Terms\n\nWritten by `eergm terms --markdown`. [Models](models.md) explains formulas, attributes and \
         missing values.\n\n{}\n| term | networks | statistic |\n|---|---|---|\n{}",
        wrapped("", NOTATION),
        entries.iter().map(row).collect::<String>()
    )
}
