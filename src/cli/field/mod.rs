//! `eergm field`

mod images;
mod samples;
mod session;

use clap::{Args, Subcommand};

use crate::cli::console::Console;
use crate::error::Result;

#[derive(Args)]
pub(super) struct Field {
    #[command(subcommand)]
    model: Model,
}

#[derive(Subcommand)]
enum Model {
    /// Estimate how alike the neighbouring pixels of a two-valued image are
    Ising(images::Plain),
    /// Estimate the couplings between the columns of a table of binary samples
    Boltzmann(samples::Visible),
    /// Train a conditional random field on noisy images with their labels, and denoise others
    Crf(images::Noisy),
    /// Train a restricted Boltzmann machine on a table of binary samples
    Rbm(samples::Restricted),
}

impl Field {
    pub fn run(self, console: &Console) -> Result<u8> {
        match self.model {
            Model::Ising(command) => command.run(console),
            Model::Boltzmann(command) => command.run(console),
            Model::Crf(command) => command.run(console),
            Model::Rbm(command) => command.run(console),
        }
    }
}
