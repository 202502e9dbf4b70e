//! Suggested terms as text.

use std::fmt;

use super::escape::{command_line, plain};
use super::text::{Rows, bullets, headed, sentence, with_remarks, wrapped};
use crate::analysis::{Suggestion, Suggestions};
use crate::words::{counted, figure, listed};

/// The rest are in the JSON.
const MOST_SHOWN: usize = 12;
const MOST_COMMANDS: usize = 3;
const CLEAR: f64 = Suggestion::CLEAR;

const CAVEAT: &str = "This is exploration. A term that was chosen for its z is bound to look significant, so \
                      p-values after such a search are too small. Add one term at a time: each changes the z of the rest.";
const RARE: &str = "A rare term rests on few configurations in the model's networks, so its z is rough.";

impl fmt::Display for Suggestions {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let table = with_remarks(rows(self, |suggestion| &suggestion.statistic));
        let commands: String =
            commands(self).map(|command| format!("  {}\n", plain(&command_line(command)))).collect();
        write!(out, "{table}\n{}{commands}\n{}", wrapped("", &conclusion(self)), bullets(&caveats(self)))
    }
}

/// `statistic` is what to call the one that an estimate is of.
pub(super) fn rows(found: &Suggestions, statistic: fn(&Suggestion) -> &str) -> Rows {
    let row = |suggestion: &Suggestion| {
        let statistic = statistic(suggestion);
        let Suggestion { term, z, estimate, parameters, rare, same_as, .. } = suggestion;
        let notes = [
            rare.then(|| "rare".into()),
            (*parameters > 1)
                .then(|| format!("{}; the estimate is of {statistic}", counted(*parameters, "parameter"))),
            (!same_as.is_empty()).then(|| format!("the same as {}", listed(same_as))),
        ];
        let note = notes.into_iter().flatten().collect::<Vec<String>>().join("; ");
        vec![term.clone(), format!("{z:.1}"), figure(*estimate), note]
    };
    headed(&["term", "z", "one-step estimate", "note"], found.suggestions.iter().take(MOST_SHOWN).map(row))
}

pub(super) fn commands(found: &Suggestions) -> impl Iterator<Item = &Vec<String>> {
    let is_worth = |suggestion: &&Suggestion| suggestion.z.abs() > CLEAR && !suggestion.command.is_empty();
    found.suggestions.iter().filter(is_worth).take(MOST_COMMANDS).map(|suggestion| &suggestion.command)
}

pub(super) fn conclusion(found: &Suggestions) -> String {
    let (terms, networks) =
        (counted(found.suggestions.len(), "term"), counted(found.samples, "simulated network"));
    let clear = match found.suggestions.iter().filter(|suggestion| suggestion.z.abs() > CLEAR).count() {
        0 => "none stands".into(),
        1 => "one stands".into(),
        count => format!("{count} stand"),
    };
    let lead = if commands(found).next().is_some() { " To add one:" } else { "" };
    format!("Of {terms} tested in {networks}, {clear} clear of chance (|z| above {CLEAR}).{lead}")
}

pub(super) fn caveats(found: &Suggestions) -> Vec<String> {
    let has_rare = found.suggestions.iter().take(MOST_SHOWN).any(|suggestion| suggestion.rare);
    let rare = has_rare.then(|| RARE.into());
    let warnings = found.warnings.iter().map(|warning| sentence(warning));
    [CAVEAT.into()].into_iter().chain(warnings).chain(rare).chain(found.untested.iter().cloned()).collect()
}
