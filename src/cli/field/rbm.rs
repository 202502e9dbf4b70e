//! `eergm field rbm`

use clap::Args;
use serde_json::json;

use super::scores::{Tables, score};
use super::session::{Invocation, SharedFlags, absolute};
use crate::cli::console::Console;
use crate::error::Result;
use crate::fields::{Rbm, Training, check_width};

#[derive(Args)]
#[command(
    after_help = "Here the defaults are one chain, the proportional rule, and 2,000 sweeps of the samples."
)]
pub(super) struct Command {
    #[command(flatten)]
    tables: Tables,
    /// The number of hidden units
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u16).range(1..))]
    hidden: u16,
    #[command(flatten)]
    shared: SharedFlags,
}

impl Command {
    pub fn run(self, console: &Console) -> Result<u8> {
        let mut session = self.shared.begin(console)?;
        let (samples, held_out) = session.reader.samples(&self.tables.tables, &self.tables.test)?;
        let rbm = Rbm { visible: &samples.names, hidden: self.hidden.into() };
        check_width((rbm.visible.len() + 1) * (rbm.hidden + 1) - 1)
            .map_err(|error| error.within(format!("with --hidden {}", self.hidden)))?;
        let training = Training::new(&rbm, &samples.rows)?;
        training.complete(&mut session.estimation)?;
        let (model, other) = (json!({"hidden": self.hidden}), json!({"test": absolute(&self.tables.test)}));
        let invocation = Invocation { subject: "rbm", files: &self.tables.tables, model, other };
        session.fit(&training, invocation, |_, _, theta| {
            Ok(Some(score(&rbm, theta, None, &samples.rows, &held_out)))
        })
    }
}
