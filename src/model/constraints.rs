//! Which networks a model ranges over, as the user asked.

use serde::{Deserialize, Serialize};

/// Limits on the networks that a model ranges over: the `[constraints]` table of a settings file.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Constraints {
    /// No arc may be returned.
    pub no_reciprocity: bool,
    /// The column with each node's wave in a snowball sample.
    pub waves: Option<String>,
    /// The column with each node's period; only arcs sent in the latest one vary.
    pub periods: Option<String>,
    /// The greatest degree; in a directed network, the greatest in-degree and out-degree alike.
    pub max_degree: Option<u32>,
    /// The greatest out-degree.
    pub max_out_degree: Option<u32>,
    /// The greatest in-degree.
    pub max_in_degree: Option<u32>,
    /// What is held at its observed value.
    pub fix: Option<Fix>,
    /// Further constraints as statnet spells them, such as `"~bd(maxout=4) + blockdiag('school')"`.
    pub formula: Option<String>,
}

/// What a model is conditioned on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Fix {
    /// Every degree; in a directed network, in-degrees and out-degrees alike.
    Degrees,
    /// Every out-degree; in a two-mode network, the degrees of the first mode.
    OutDegrees,
    /// Every in-degree; in a two-mode network, the degrees of the second mode.
    InDegrees,
    /// The number of ties.
    Ties,
}

impl Fix {
    /// Whether it holds the senders' degrees, and whether the receivers'.
    pub(crate) fn ends(self) -> [bool; 2] {
        [Self::OutDegrees, Self::InDegrees].map(|one| [Self::Degrees, one].contains(&self))
    }

    /// As `--fix` spells it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Degrees => "degrees",
            Self::OutDegrees => "out-degrees",
            Self::InDegrees => "in-degrees",
            Self::Ties => "ties",
        }
    }

    /// What holding both amounts to.
    pub(super) fn and(self, other: Option<Self>) -> Self {
        match (self, other) {
            (only, None | Some(Self::Ties)) | (Self::Ties, Some(only)) => only,
            (one, Some(other)) if one == other => one,
            _ => Self::Degrees,
        }
    }
}
