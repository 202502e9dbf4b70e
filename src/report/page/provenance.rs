//! What the page says of where a fit came from.

use maud::{Markup, html};
use serde_json::Value;

use super::markup::{list, note, paragraph};
use super::public::Names;
use crate::inference::Fit;
use crate::read::Input;
use crate::words::{counted, thousands};

/// As far as it is known.
#[derive(Default)]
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

impl Provenance {
    pub(super) fn title(&self) -> String {
        let data = self.inputs.first().and_then(|input| input.path.file_name()).filter(|&file| file != "-");
        let subject = self.field.as_ref().map_or("ERGM".into(), |field| format!("Field model ({field})"));
        data.map_or(subject.clone(), |file| format!("{subject} of {}", file.display()))
    }

    pub(super) fn effort(&self, fit: &Fit) -> String {
        let seed = self.seed.map_or(String::new(), |seed| format!(", seed {seed}"));
        let effort = match fit.proposals {
            0 => "nothing simulated".into(),
            made => format!("{}, {} proposals{seed}", counted(fit.chains, "chain"), thousands(made)),
        };
        let version = self.version.as_deref().unwrap_or(env!("CARGO_PKG_VERSION"));
        format!("{}; {effort}; eergm {version}", counted(fit.terms.len(), "term"))
    }

    /// A wrong guess spoils all below, so this stands at the top.
    pub(super) fn guesses(&self) -> Markup {
        html! {
            @if self.warnings > 0 {
                section #guessed .verdict.guessed {
                    h2 { "Check how the data were read" }
                    (paragraph(&left_out(self.warnings, "warning")))
                }
            }
        }
    }

    pub(super) fn inputs(&self) -> Markup {
        let file = |input: &Input| {
            format!("{} ({} bytes, CRC-32 {:08x})", input.path.display(), thousands(input.bytes), input.crc32)
        };
        let items: Vec<String> = self.size().into_iter().chain(self.inputs.iter().map(file)).collect();
        html! { (list(&items)) @if self.notices > 0 { (note(&left_out(self.notices, "notice"))) } }
    }

    fn size(&self) -> Option<String> {
        let count = |key: &str, noun| Some(counted(self.network[key].as_u64()? as usize, noun));
        let one_mode = if self.network["directed"] == true { "directed" } else { "undirected" };
        let kind = count("first_mode", "node")
            .map_or(one_mode.into(), |first| format!("two-mode, with {first} in the first"));
        let missing = count("missing", "unobserved dyad").filter(|_| self.network["missing"] != 0);
        let missing = missing.map_or(String::new(), |some| format!("; {some}"));
        Some(format!("{} and {}, {kind}{missing}", count("nodes", "node")?, count("ties", "tie")?))
    }

    pub(super) fn repeat(&self, names: &Names) -> Markup {
        html! {
            @if !self.repeat.is_empty() {
                p { "In the run's folder:" }
                (names.commands([&self.repeat].into_iter(), "run.json"))
                @if let Some((file, text)) = &self.settings { p { "Its " (file) " holds:" } (names.settings(text, file)) }
            }
        }
    }
}

fn left_out(count: usize, noun: &str) -> String {
    let gave = counted(count, noun);
    format!(
        "Reading gave {gave}. A {noun} can name a node, so none is shown here: see `{noun}s` in run.json."
    )
}
