//! The keys that a file may have, with their values checked.

use std::path::{Path, PathBuf};

use super::syntax::{self, Entry};
use crate::error::{Error, Result};
use crate::read::excerpt;
use crate::words::{suggestion, thousands};

#[derive(Clone, Copy)]
enum Type {
    Text,
    Switch,
    /// A number above 0.
    Rate,
    /// A whole number in this range.
    Count(u64, u64),
    Terms,
}

/// In the order of the columns of the output files.
pub(super) const LISTS: &str = "structParams attrParams dyadicParams attrInteractionParams";

const TEXTS: &str = "arclistFile binattrFile catattrFile contattrFile setattrFile zoneFile termFile statsFile \
    thetaFilePrefix dzAFilePrefix simNetFilePrefix observedStatsFilePrefix";
const SWITCHES: &str = "isDirected isBipartite allowLoops useIFDsampler useTNTsampler useBorisenkoUpdate \
    forbidReciprocity useConditionalEstimation useConditionalSimulation citationERGM computeStats outputAllSteps \
    outputSimulatedNetwork outputSimulatedNetworks";
const KEYS: [(Type, &str); 7] = [
    (Type::Terms, LISTS),
    (Type::Text, TEXTS),
    (Type::Switch, SWITCHES),
    (Type::Rate, "ifd_K ACA_S ACA_EE compC learningRate minTheta"),
    (Type::Count(1, 100_000_000), "samplerSteps EEsteps EEinnerSteps sampleSize"),
    (Type::Count(0, 1_000_000_000), "Ssteps outputFileSuffixBase numNodes numNodesA numArcs"),
    (Type::Count(0, 1_000_000_000_000_000), "interval burnin"),
];

fn known() -> impl Iterator<Item = (&'static str, Type)> {
    KEYS.into_iter().flat_map(|(kind, names)| names.split(' ').map(move |name| (name, kind)))
}

fn find(name: &str) -> Option<(&'static str, Type)> {
    known().find(|(known, _)| known.eq_ignore_ascii_case(name))
}

/// Whether this text is meant as EstimNetDirected settings and not as TOML, whatever faults it has.
pub(in crate::config) fn is_estimnet(text: &str) -> bool {
    let mut words = syntax::tokens(text).flatten().map(|token| token.text);
    let has_tables = text.lines().any(|line| line.trim_start().starts_with('['));
    // The one key that both have; TOML can put it in an inline table.
    !has_tables && words.any(|word| find(word).is_some_and(|(name, _)| name != "interval"))
}

/// A file's entries, under the keys' proper spellings.
pub(super) struct Keys<'a> {
    path: &'a Path,
    entries: Vec<Entry<'a>>,
}

impl<'a> Keys<'a> {
    pub fn parse(text: &'a str, path: &'a Path) -> Result<Self> {
        let mut keys = Self { path, entries: vec![] };
        for key in syntax::parse(text, path)? {
            let fault = |what| Err(keys.fault_at(&key, what));
            let Some((name, kind)) = find(key.name) else {
                let nearest = suggestion(key.name, known().map(|(name, _)| name));
                return fault(format!("unknown key {}{nearest}", excerpt(key.name)));
            };
            if keys.has(name) {
                return fault(format!("`{name}` is given twice"));
            }
            if let Some(expected) = objection(kind, key.value) {
                return fault(format!(
                    "`{name}` must be {expected}, not {}",
                    key.value.map_or("a list".into(), excerpt)
                ));
            }
            keys.entries.push(Entry { name, ..key });
        }
        Ok(keys)
    }

    pub fn entry(&self, key: &str) -> Option<&Entry<'a>> {
        debug_assert!(known().any(|(name, _)| name == key), "{key}");
        self.entries.iter().find(|entry| entry.name == key)
    }

    pub fn has(&self, key: &str) -> bool {
        self.entry(key).is_some()
    }

    pub fn text(&self, key: &str) -> Option<&'a str> {
        self.entry(key)?.value
    }

    pub fn path(&self, key: &str) -> Option<PathBuf> {
        self.text(key).map(PathBuf::from)
    }

    pub fn switch(&self, key: &str) -> Option<bool> {
        self.text(key).and_then(switch)
    }

    pub fn is_on(&self, key: &str) -> bool {
        self.switch(key) == Some(true)
    }

    pub fn rate(&self, key: &str) -> Option<f64> {
        self.text(key).and_then(number)
    }

    pub fn count(&self, key: &str) -> Option<u64> {
        self.rate(key).map(|count| count as u64)
    }

    /// A fault at the line of a key.
    pub fn fault(&self, key: &str, what: impl std::fmt::Display) -> Error {
        Error::at_line(self.path.display(), self.entry(key).map_or(1, |entry| entry.line), what)
    }

    pub fn fault_at(&self, entry: &Entry, what: impl std::fmt::Display) -> Error {
        Error::at_line(self.path.display(), entry.line, what)
    }
}

fn switch(text: &str) -> Option<bool> {
    text.to_lowercase().parse().ok()
}

/// A finite number.
pub(super) fn number(text: &str) -> Option<f64> {
    text.replace('−', "-").parse().ok().filter(|number: &f64| number.is_finite())
}

/// What the value should have been, if it is not that.
fn objection(kind: Type, value: Option<&str>) -> Option<String> {
    let (text, number) = (value.unwrap_or(""), value.and_then(number).unwrap_or(f64::NAN));
    let (suits, expected) = match kind {
        Type::Terms => (value.is_none(), "a list of terms in braces".into()),
        Type::Text => (!text.is_empty(), "a file's name".into()),
        Type::Switch => (switch(text).is_some(), "true or false".into()),
        Type::Rate => (number > 0.0 && number <= 1e6, "a number above 0 and at most 1,000,000".into()),
        Type::Count(least, most) => (
            number.fract() == 0.0 && (least as f64..=most as f64).contains(&number),
            format!("a whole number from {least} to {}", thousands(most)),
        ),
    };
    (!suits).then_some(expected)
}
