//! Which statistics a model has, as the user wrote them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Value, json};

use crate::error::{Result, refuse};
use crate::graph::Network;
use crate::read::{self, Input};
pub use crate::terms::Covariate;
use crate::terms::language::{self, Expr};
use crate::terms::{self, Context, Covariates, DyadValues, Reference, Statistics, Term};

/// Terms of the caller's own, by name.
pub(crate) type OwnTerms = [(String, Arc<dyn Term>)];

/// A model's terms and what they refer to: the `[model]` table of a settings file.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Specification {
    /// The terms, such as `Arc + AltInStars(2)`. Their rows are named as they are written.
    #[serde(deserialize_with = "one_or_many")]
    pub terms: Vec<String>,
    /// In place of `terms`: the right side of a formula, with statnet's names for the rows and its defaults.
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
    /// For a stored run: sets of arguments of `pairs()`, of which each file takes the first that reads it.
    #[serde(skip)]
    pub(crate) former_answers: Vec<Value>,
}

impl Specification {
    /// From a list of terms.
    pub fn of_terms(terms: &str) -> Self {
        Self { terms: vec![terms.into()], ..Self::default() }
    }

    /// From a formula, with statnet's names for the rows and its defaults.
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
    pub(crate) fn summands(&self) -> Result<Vec<Expr>> {
        let texts: Vec<&str> = self
            .formula
            .iter()
            .chain(&self.terms)
            .map(|text| text.trim())
            .filter(|text| !text.is_empty())
            .collect();
        language::summands(&texts.join(" + ")).map_err(|error| {
            error.within(if self.is_formula() { "cannot read the formula" } else { "cannot read the terms" })
        })
    }

    /// The same kind of specification with other terms.
    pub(crate) fn with_summands(&self, summands: &[Expr]) -> Self {
        let summands: Vec<String> = summands.iter().map(|term| format!("{term:#}")).collect();
        match self.formula {
            Some(_) => Self { formula: Some(summands.join(" + ")), ..self.clone() },
            None => Self { terms: summands, ..self.clone() },
        }
    }

    /// This, and then each way in which a run of format 1 or 2 may have read it, when terms and covariates had other
    /// rules. The run's own names and statistics tell which it was.
    pub(crate) fn as_formerly_read(&self) -> Vec<Self> {
        let mut candidates = vec![self.clone()];
        if let (None, Ok(terms)) = (&self.formula, self.summands()) {
            candidates
                .push(self.with_summands(&terms.iter().map(terms::migration::rewritten).collect::<Vec<_>>()));
        }
        let models = candidates.clone();
        for (symmetric, by_order) in [(false, false), (false, true), (true, false), (true, true)] {
            let answers = |by_order: bool| json!({"sparse": true, "where": "any", "symmetric": symmetric, "by_order": by_order});
            let mut former_answers =
                vec![answers(by_order), answers(!by_order), answers(false), answers(false)];
            former_answers[2]["format"] = "edge-list".into();
            former_answers[3]["weight_column"] = "none".into();
            candidates.extend(
                models.iter().map(|model| Self { former_answers: former_answers.clone(), ..model.clone() }),
            );
        }
        candidates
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
        let mut context = Context::new(lookup.network, Some(lookup));
        (context.is_formula, context.offset_coef) = (self.is_formula(), self.offset_coef.as_deref());
        Statistics::new(&self.summands()?, own_terms, &context)
    }
}

/// A covariate that was read from a file.
pub(crate) struct CovariateFile {
    /// Under this name in [`Specification::covariates`], the values stand in for the file.
    pub key: String,
    pub values: DyadValues,
    pub input: Input,
    pub notices: Vec<String>,
    pub warnings: Vec<String>,
}

/// Finds dyadic covariates among those handed in, and else in files.
pub(crate) struct Lookup<'a> {
    specification: &'a Specification,
    network: &'a Network,
    pub files: RefCell<Vec<CovariateFile>>,
}

impl Covariates for Lookup<'_> {
    fn find(&self, Reference { name, options, are_ties }: &Reference) -> Result<DyadValues> {
        let Self { specification, network, files } = self;
        let key: String = [name.clone()]
            .into_iter()
            .chain(options.iter().map(|(key, value)| format!(", {key}={value}")))
            .collect();
        if let Some(covariate) = specification.covariates.get(&key) {
            return covariate.on(network).map_err(|error| error.within(format!("covariate `{name}`")));
        }
        if specification.covariates.contains_key(name) {
            refuse!("pairs() says how to read a file, and the covariate `{name}` was handed in");
        }
        let folder = specification.folder.clone().unwrap_or_default();
        let load = |options| read::load_pair_values(&folder, name, options, *are_ties, network);
        let as_formerly =
            specification.former_answers.iter().find_map(|answers| load(answers.as_object()?).ok());
        let found = as_formerly.map_or_else(|| load(options), Ok)?;
        let values = DyadValues::new(found.values);
        files.borrow_mut().push(CovariateFile {
            key,
            values: values.clone(),
            input: found.input,
            notices: found.notices,
            warnings: found.warnings,
        });
        Ok(values)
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
