//! The list of terms, for the terminal, for programs and for the manual.

use std::fmt::{Display, Formatter};

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::text::wrapped;
use crate::error::{Result, refuse};
use crate::terms::Declaration;
use crate::terms::registry::REGISTRY;

const NOTATION: &str = "With r = 1 − 1/λ: alt(k) = λ(1 − rᵏ), and star(d) = λ·d − λ·alt(d). λ is at least 1, and \
                        statnet's decay is ln λ. Both --terms and --formula take every term. Names match in any \
                        letter case, but for Diff, Isolates, Receiver, Sender and Triangles the first letter tells \
                        PNet's term from statnet's.";

/// The terms that there are. It displays as `eergm terms` prints it, and serialises as with `--json`.
pub struct TermList(Vec<&'static Declaration>);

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
        let is_wanted = |term: &&Declaration| {
            let text = format!("{} {}", term.names.join(" "), described(term)).to_lowercase();
            text.contains(&word) && kind.is_none_or(|kind| term.kinds().contains(&kind))
        };
        let mut terms: Vec<&Declaration> = REGISTRY.iter().filter(is_wanted).collect();
        terms.sort_by_key(|term| term.is_statnet.then(|| &term.names[0]));
        if terms.is_empty() {
            refuse!("no such term mentions `{word}`");
        }
        Ok(Self(terms))
    }

    /// As a page of the manual.
    pub fn markdown(&self) -> String {
        let row = |term: &&Declaration| {
            format!("| `{}` | {} | {} |\n", term.usage(), term.kinds().join(", "), described(term))
        };
        let table = |is_statnet| {
            let rows: String = self.0.iter().filter(|term| term.is_statnet == is_statnet).map(row).collect();
            format!("| term | networks | statistic |\n|---|---|---|\n{rows}")
        };
        format!(
            "# Terms\n\nWritten by `eergm terms --markdown`. [Models](models.md) explains formulas, attributes and \
             missing values.\n\n{}\n## PNet's terms\n\n{}\n## statnet's terms\n\nR's `?ergmTerm` explains their \
             arguments. Those with a plain form can stand in [`PNet()`](models.md#attributes).\n\n{}",
            wrapped("", NOTATION),
            table(false),
            table(true)
        )
    }
}

impl Display for TermList {
    fn fmt(&self, out: &mut Formatter) -> std::fmt::Result {
        for term in &self.0 {
            let (usage, kinds) = (term.usage(), term.kinds().join(", "));
            write!(out, "{usage}  [{kinds}]\n{}", wrapped("    ", &described(term)))?;
        }
        write!(out, "\n{}", wrapped("", NOTATION))
    }
}

impl Serialize for TermList {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let item = |term: &&Declaration| {
            let arguments = term.signature.parameters().map(|parameter| {
                json!({"name": parameter.key, "default": parameter.default.map(|default| default.written())})
            });
            json!({
                "name": term.names[0], "aliases": term.names[1..], "arguments": arguments.collect::<Value>(),
                "kinds": term.kinds(), "description": term.description,
            })
        };
        let in_brief = |term: &&Declaration| json!({"names": term.names, "arguments": term.signature.text, "kinds": term.kinds()});
        let of_statnet: Value = self.0.iter().filter(|term| term.is_statnet).map(in_brief).collect();
        json!({"terms": self.0.iter().map(item).collect::<Value>(), "formula_terms": of_statnet})
            .serialize(serializer)
    }
}

fn described(term: &Declaration) -> String {
    let aliases = (term.names.len() > 1).then(|| format!(" Also called {}.", term.names[1..].join(", ")));
    let plain = if term.has_plain_form() { " Has a plain form." } else { "" };
    format!("{}.{}{plain}", term.description, aliases.unwrap_or_default())
}
