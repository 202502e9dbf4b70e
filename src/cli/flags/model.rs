//! The flags that say what the model is: its network, its terms and its constraints.

use std::path::Path;

use clap::Args;

use super::constraints::ConstraintFlags;
use super::reading::ReadingFlags;
use crate::config::Settings;
use crate::error::{Error, Result};

#[derive(Args)]
pub(in crate::cli) struct ModelFlags {
    /// The model, such as "Arc + AltInStars(2) + Matching(grade)"
    #[arg(long, value_name = "FORMULA")]
    terms: Option<String>,
    #[command(flatten)]
    pub reading: ReadingFlags,
    #[command(flatten)]
    constraints: ConstraintFlags,
}

impl ModelFlags {
    /// The settings file, if there is one, with these flags applied.
    pub fn settings(&self, file: Option<&Path>) -> Result<Settings> {
        let mut settings = file.map_or(Ok(Settings::default()), Settings::read)?;
        let Settings { network, model, constraints, estimnet, .. } = &mut settings;
        self.reading.apply(network);
        self.constraints.apply(constraints);
        if let Some(formula) = &self.terms {
            (model.terms, model.folder) = (vec![formula.clone()], None);
            estimnet.iter_mut().for_each(|estimnet| estimnet.headings.clear());
        }
        Ok(settings)
    }

    /// Points an error about a term at its line, if the terms came from the settings file.
    pub fn blame(&self, error: Error, file: Option<&Path>) -> Error {
        let about_a_term =
            error.to_string().contains("term") || error.to_string().contains(" networks, and this");
        match file.filter(|_| self.terms.is_none() && about_a_term) {
            Some(file) => Settings::blame(error, file),
            None => error,
        }
    }
}
