//! `eergm field boltzmann`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::scores::{Tables, score};
use super::session::{Invocation, SharedFlags, absolute, cd_theta};
use crate::cli::console::Console;
use crate::error::Result;
use crate::fields::{Boltzmann, all_pairs, check_width, ring};

#[derive(Args)]
pub(super) struct Command {
    #[command(flatten)]
    tables: Tables,
    /// Which columns are coupled: all, ring, or a file with a pair of names or numbers on each line
    #[arg(long, value_name = "all|ring|FILE", default_value = "all")]
    pairs: PathBuf,
    /// Also estimate a field for each column, which favours one of its values
    #[arg(long)]
    field: bool,
    #[command(flatten)]
    shared: SharedFlags,
}

impl Command {
    pub fn run(self, console: &Console) -> Result<u8> {
        let mut session = self.shared.begin(console)?;
        let (samples, held_out) = session.reader.samples(&self.tables.tables, &self.tables.test)?;
        let spins = samples.names.len();
        let mut model = json!({"pairs": self.pairs.to_string_lossy().to_lowercase(), "field": self.field});
        let mut other = json!({"test": absolute(&self.tables.test)});
        let pairs = match self.pairs.to_str().map(str::to_lowercase).as_deref() {
            Some("all") => {
                check_width(spins * (spins - 1) / 2).map_err(|error| error.within("with --pairs all"))?;
                all_pairs(spins)
            }
            Some("ring") => ring(spins),
            _ => {
                (model["pairs"], other["pairs"]) =
                    (json!("file"), json!(absolute(std::slice::from_ref(&self.pairs))[0]));
                session.reader.pairs(&self.pairs, &samples.names)?
            }
        };
        let machine = Boltzmann::new(&samples.names, pairs, self.field);
        let invocation = Invocation { subject: "boltzmann", files: &self.tables.tables, model, other };
        session.fit(&machine.observing(&samples.rows)?, invocation, |_, fit, theta| {
            Ok(Some(score(&machine, theta, cd_theta(fit).as_deref(), &samples.rows, &held_out)))
        })
    }
}
