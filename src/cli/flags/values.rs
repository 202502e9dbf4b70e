//! How a flag's value is read, and what it does to the settings.

use serde::de::DeserializeOwned;

/// Copies each flag that was given over the setting of the same name.
macro_rules! override_with {
    ($flags:expr => $settings:expr; $($key:ident),*) => {
        $(if let Some(value) = &$flags.$key {
            $settings.$key = value.clone().into();
        })*
    };
}
pub(in crate::cli) use override_with;

/// A choice, spelt as in a settings file.
pub(in crate::cli) fn choice<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    serde_json::from_value(text.to_lowercase().into())
        .map_err(|error| error.to_string().replace("variant", "choice"))
}

/// A whole number, which may be written as `2e7` or `20_000_000`.
pub(in crate::cli) fn count(text: &str) -> Result<u64, String> {
    let whole = |number: &f64| (0.0..=1e18).contains(number) && number.fract() == 0.0;
    text.replace('_', "")
        .parse()
        .ok()
        .filter(whole)
        .map(|number: f64| number as u64)
        .ok_or("expected a whole number".into())
}
