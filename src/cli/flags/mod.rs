//! Groups of flags that several subcommands share. Each flag overrides the settings key of its name.

mod constraints;
mod estimation;
mod model;
mod reading;
mod sampling;
mod values;

pub(super) use estimation::EstimationFlags;
pub(super) use model::ModelFlags;
pub(super) use sampling::SamplingFlags;
use values::choice;
pub(super) use values::{count, override_with};
