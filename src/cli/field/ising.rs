//! `eergm field ising`

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde::Serialize;
use serde_json::json;

use super::session::{Invocation, SharedFlags};
use crate::cli::console::Console;
use crate::error::Result;
use crate::fields::Ising;

#[derive(Args)]
pub(super) struct Command {
    /// A grid of numbers, or a PNG, PBM or PGM image, with two values; several share one model
    #[arg(required = true, value_name = "IMAGE")]
    images: Vec<PathBuf>,
    /// Also estimate an external field, which favours one of the values
    #[arg(long)]
    field: bool,
    /// What lies beyond the image's edge
    #[arg(long, value_enum, default_value = "free", ignore_case = true)]
    boundary: Boundary,
    #[command(flatten)]
    shared: SharedFlags,
}

#[derive(Clone, Copy, PartialEq, ValueEnum, Serialize)]
#[serde(rename_all = "lowercase")]
enum Boundary {
    /// Nothing
    Free,
    /// The opposite edge
    Periodic,
}

impl Command {
    pub fn run(self, console: &Console) -> Result<u8> {
        let mut session = self.shared.begin(console)?;
        let grids = session.reader.images(&self.images)?;
        let images = session.reader.spins(&grids)?;
        drop(grids);
        let ising = Ising { field: self.field, periodic: self.boundary == Boundary::Periodic };
        let model = json!({"field": self.field, "boundary": self.boundary});
        let invocation = Invocation { subject: "ising", files: &self.images, model, other: json!({}) };
        session.fit(&ising.observing(&images)?, invocation, |_, _, _| Ok(None))
    }
}
