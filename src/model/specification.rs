//! Which statistics a model has, as the user wrote them.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize};

use crate::error::Result;
use crate::graph::Network;
use crate::terms::{Statistics, Term, parse};

/// Terms of the caller's own, by name.
pub(crate) type OwnTerms = [(String, Arc<dyn Term>)];

/// The `[model]` table of a settings file.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Specification {
    #[serde(deserialize_with = "one_or_many")]
    pub terms: Vec<String>,
    /// The parameters to simulate from, one for each statistic that is not an offset.
    pub theta: Option<Vec<f64>>,
    /// Where files that terms name are looked for.
    pub folder: Option<PathBuf>,
}

impl Specification {
    /// The statistics, estimated ones first, and their numbers in the order asked for.
    pub(crate) fn statistics(
        &self,
        network: &Network,
        own_terms: &OwnTerms,
    ) -> Result<(Statistics, Vec<usize>)> {
        let folder = &self.folder.clone().unwrap_or_default();
        let calls = parse(&self.terms.join(" + "))?;
        let mut statistics = Statistics::default();
        let mut numbers = vec![0..0; calls.len() + own_terms.len()];
        for fixed in [false, true] {
            for (call, numbers) in
                calls.iter().zip(&mut numbers).filter(|(call, _)| call.fixed.is_some() == fixed)
            {
                *numbers = statistics.add_call(call, network, folder)?;
            }
            for ((name, term), numbers) in
                own_terms.iter().zip(&mut numbers[calls.len()..]).filter(|_| !fixed)
            {
                *numbers = statistics.add_term(name, term.clone());
            }
        }
        Ok((statistics, numbers.into_iter().flatten().collect()))
    }
}

fn one_or_many<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a list of terms in quotes, such as [\"Arc\", \"Reciprocity\"]")]
    enum Terms {
        One(String),
        Many(Vec<String>),
    }
    Ok(match Terms::deserialize(deserializer)? {
        Terms::One(formula) => vec![formula],
        Terms::Many(terms) => terms,
    })
}
