//! Groups of flags that several subcommands share. Each flag overrides the settings key of its name.

mod constraints;
mod estimation;
mod model;
mod reading;

pub(super) use estimation::EstimationFlags;
pub(super) use model::ModelFlags;
use serde::de::DeserializeOwned;

/// Copies each flag that was given over the setting of the same name.
macro_rules! override_with {
    ($flags:expr => $settings:expr; $($key:ident),*) => {
        $(if let Some(value) = &$flags.$key {
            $settings.$key = value.clone().into();
        })*
    };
}
pub(super) use override_with;

/// A choice, spelt as in a settings file.
pub(super) fn choice<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    serde_json::from_value(text.to_lowercase().into())
        .map_err(|error| error.to_string().replace("variant", "choice"))
}

/// A whole number, which may be written as `2e7` or `20_000_000`.
pub(super) fn count(text: &str) -> Result<u64, String> {
    let whole = |number: &f64| (0.0..=1e18).contains(number) && number.fract() == 0.0;
    text.replace('_', "")
        .parse()
        .ok()
        .filter(whole)
        .map(|number: f64| number as u64)
        .ok_or("expected a whole number".into())
}
