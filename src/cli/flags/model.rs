//! The flags that say what the model is: its network, its terms and its constraints.

use std::path::Path;

use clap::Args;

use super::constraints::ConstraintFlags;
use super::reading::ReadingFlags;
use crate::config::Settings;
use crate::error::{Error, Result};
use crate::terms::language::{evaluate, no_variables, parse};

#[derive(Args)]
pub(in crate::cli) struct ModelFlags {
    /// The model, such as "Arc + AltInStars(2) + Matching(grade)"
    #[arg(long, value_name = "FORMULA")]
    terms: Option<String>,
    /// As --terms, with statnet's row names and defaults, such as "edges + gwesp(0.5, fixed=TRUE)"
    #[arg(long, value_name = "FORMULA", conflicts_with = "terms", allow_hyphen_values = true)]
    formula: Option<String>,
    /// The coefficients of the offset() terms, in order; they may be -Inf or Inf
    #[arg(long, value_name = "A,B", value_parser = numbers, allow_hyphen_values = true)]
    offset_coef: Option<Numbers>,
    /// Fit to these values of the statistics, not to the network's own
    #[arg(long, value_name = "A,B", value_parser = numbers, allow_hyphen_values = true)]
    target_stats: Option<Numbers>,
    #[command(flatten)]
    pub reading: ReadingFlags,
    #[command(flatten)]
    constraints: ConstraintFlags,
}

/// Under this name, clap takes the list as one value.
type Numbers = Vec<f64>;

/// `-Inf,2`, or as in R: `c(rep(-Inf, 2), log(3))`.
fn numbers(text: &str) -> Result<Numbers> {
    let plain = text.split(',').map(|number| number.trim().parse()).collect::<Result<_, _>>();
    plain.or_else(|_| Ok(evaluate(&parse(&format!("c({text})"))?, &no_variables)?.numbers()?.to_vec()))
}

impl ModelFlags {
    fn gives_model(&self) -> bool {
        self.terms.is_some() || self.formula.is_some()
    }

    /// The settings file, if there is one, with these flags applied.
    pub fn settings(&self, file: Option<&Path>) -> Result<Settings> {
        let mut settings = file.map_or(Ok(Settings::default()), Settings::read)?;
        let Settings { network, model, constraints, estimnet, .. } = &mut settings;
        self.reading.apply(network);
        self.constraints.apply(constraints);
        if self.gives_model() {
            model.terms = self.terms.iter().cloned().collect();
            (model.formula, model.folder) = (self.formula.clone(), None);
            (model.offset_coef, model.target_stats) = (None, None);
            estimnet.iter_mut().for_each(|estimnet| estimnet.headings.clear());
        }
        model.offset_coef = self.offset_coef.clone().or(model.offset_coef.take());
        model.target_stats = self.target_stats.clone().or(model.target_stats.take());
        Ok(settings)
    }

    /// Points an error about a term at its line, if the terms came from the settings file.
    pub fn blame(&self, error: Error, file: Option<&Path>) -> Error {
        let about_a_term =
            error.to_string().contains("term") || error.to_string().contains(" networks, and this");
        match file.filter(|_| !self.gives_model() && about_a_term) {
            Some(file) => Settings::blame(error, file),
            None => error,
        }
    }
}
