//! `eergm report`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use serde_json::json;

use super::Console;
use crate::error::Result;
use crate::inference::Fit;
use crate::report::{estimates_csv, page, plain};
use crate::store::{RunFolder, write_atomically};

#[derive(Args)]
pub(in crate::cli) struct Report {
    /// The run folder
    run: PathBuf,
}

impl Report {
    pub fn run(self, console: &Console) -> Result<ExitCode> {
        let folder = RunFolder::open(&self.run)?;
        let path = write_page(&folder, &folder.result()?)?;
        let path = path.to_string_lossy();
        console.result(&json!({"report": path}), || plain(&path) + "\n")?;
        Ok(ExitCode::SUCCESS)
    }
}

pub(in crate::cli) fn write_results(folder: &RunFolder, fit: &Fit) -> Result<()> {
    write_atomically(&folder.path.join("estimates.csv"), |out| estimates_csv(fit, out))?;
    folder.write_json("result.json", fit)?;
    write_page(folder, fit).map(drop)
}

pub(in crate::cli) fn write_page(folder: &RunFolder, fit: &Fit) -> Result<PathBuf> {
    let path = folder.path.join("report.html");
    write_atomically(&path, |out| out.write_all(page(folder, fit).as_bytes()))?;
    Ok(path)
}
