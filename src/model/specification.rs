//! Which statistics a model has, as the user wrote them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize};

use crate::error::{Result, refuse};
use crate::graph::{Kind, Network};
use crate::read::{self, Format, Input};
pub use crate::terms::Covariate;
use crate::terms::{self, Covariates, DyadValues, Request, Statistics, Term};

/// Terms of the caller's own, by name.
pub(crate) type OwnTerms = [(String, Arc<dyn Term>)];

/// A model's terms and what they refer to: the `[model]` table of a settings file.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Specification {
    /// This program's terms, such as `Arc + AltInStars(2)`.
    #[serde(deserialize_with = "one_or_many")]
    pub terms: Vec<String>,
    /// In place of `terms`: the right side of a formula, with statnet's meaning and names.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub formula: Option<String>,
    /// The coefficients of the statistics in `offset()`, in order. They may be infinite.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offset_coef: Option<Vec<f64>>,
    /// Values of the statistics to fit to, in place of the network's own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target_stats: Option<Vec<f64>>,
    /// The parameters to simulate from, one for each statistic that is not an offset.
    pub(crate) theta: Option<Vec<f64>>,
    /// Where files that terms name are looked for.
    pub folder: Option<PathBuf>,
    /// Dyadic covariates, which terms name as in `edgecov("distance")`. Any other name is a file's.
    #[serde(skip)]
    pub covariates: BTreeMap<String, Covariate>,
}

impl Specification {
    /// From this program's terms.
    pub fn of_terms(terms: &str) -> Self {
        Self { terms: vec![terms.into()], ..Self::default() }
    }

    /// From a formula as statnet reads it.
    pub fn of_formula(formula: &str) -> Self {
        Self { formula: Some(formula.into()), ..Self::default() }
    }

    pub(crate) fn is_formula(&self) -> bool {
        self.formula.is_some()
    }

    /// The model as it was typed.
    pub fn text(&self) -> String {
        self.formula.iter().chain(&self.terms).cloned().collect::<Vec<_>>().join(" + ")
    }

    /// Its terms, one by one.
    pub(crate) fn summands(&self) -> Result<Vec<String>> {
        match &self.formula {
            Some(formula) => Ok(terms::summands(formula)?.iter().map(ToString::to_string).collect()),
            None => Ok(terms::pieces(&self.terms.join(" + "))?.into_iter().map(String::from).collect()),
        }
    }

    /// The same kind of specification with other terms.
    pub(crate) fn with_summands(&self, summands: &[String]) -> Self {
        match self.formula {
            Some(_) => Self { formula: Some(summands.join(" + ")), ..self.clone() },
            None => Self { terms: summands.to_vec(), ..self.clone() },
        }
    }

    pub(crate) fn lookup<'a>(&'a self, network: &'a Network) -> Lookup<'a> {
        Lookup { specification: self, network, files: RefCell::default() }
    }

    /// The statistics, and their indices in the order asked for.
    pub(crate) fn statistics(
        &self,
        lookup: &Lookup,
        own_terms: &OwnTerms,
    ) -> Result<(Statistics, Vec<usize>)> {
        if self.is_formula() && self.terms.iter().any(|terms| !terms.is_empty()) {
            refuse!("the model has both `terms` and `formula`; give one of them");
        }
        let request = Request {
            formula: self.formula.as_deref().unwrap_or(""),
            terms: &self.terms.join(" + "),
            own_terms,
            offset_coef: self.offset_coef.as_deref(),
        };
        let (statistics, indices) = terms::assemble(&request, lookup.network, lookup)?;
        for name in &statistics.usage.columns {
            lookup.network.column(name)?.require_settled()?;
        }
        Ok((statistics, indices))
    }
}

/// A covariate that was read from a file.
pub(crate) struct CovariateFile {
    /// Under this name in [`Specification::covariates`], the values stand in for the file.
    pub key: String,
    pub values: DyadValues,
    pub input: Input,
}

/// Finds dyadic covariates among those handed in, and else in files.
pub(crate) struct Lookup<'a> {
    specification: &'a Specification,
    network: &'a Network,
    pub files: RefCell<Vec<CovariateFile>>,
}

impl Covariates for Lookup<'_> {
    fn find(&self, name: &str, upper_triangle: bool) -> Result<(DyadValues, Vec<String>)> {
        let Self { specification, network, files } = self;
        if let Some(covariate) = specification.covariates.get(name) {
            return Ok((
                covariate.on(network).map_err(|error| error.within(format!("covariate `{name}`")))?,
                vec![],
            ));
        }
        let path = specification.folder.clone().unwrap_or_default().join(name);
        let mut read = None;
        if upper_triangle && network.kind == Kind::Undirected {
            let directed = Network { kind: Kind::Directed, ..(*network).clone() };
            read = read::load_pair_values(&path, &directed).ok().filter(|read| read.format == Format::Matrix);
            read = read.filter(|read| {
                let mirrored = |([from, to], value): &([u32; 2], f64)| {
                    let index = read.values.binary_search_by_key(&[*to, *from], |&(tie, _)| tie);
                    index.is_ok_and(|index| read.values[index].1 == *value)
                };
                !read.values.iter().all(mirrored)
            });
            if let Some(read) = &mut read {
                read.values.retain(|([from, to], _)| from <= to);
                read.notices.retain(|notice| !notice.contains("one direction only"));
                read.notices
                    .push(format!("{name} is not symmetric; as in statnet, its upper triangle is used"));
            }
        }
        let read = read.map_or_else(|| read::load_pair_values(&path, network), Ok)?;
        let values = DyadValues::new(read.values);
        files.borrow_mut().push(CovariateFile {
            key: name.into(),
            values: values.clone(),
            input: read.input,
        });
        Ok((values, read.notices))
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
