//! `eergm convert`

use std::path::{Component, Path, PathBuf};

use clap::Args;
use serde_json::json;

use super::console::Console;
use crate::config::{Settings, absolute};
use crate::error::{Result, refuse};
use crate::machine::Monitor;
use crate::store::{Outputs, make_folder_for};

const ADVICE: &str = "# These repeat EstimNetDirected's run. Without this table, eergm chooses the sampler, the\n\
                      # rates and the length of the run from the data, which is usually faster and safer.\n";

#[derive(Args)]
pub(super) struct Convert {
    /// An EstimNetDirected or SimulateERGM settings file
    config: PathBuf,
    /// The TOML file to write [default: standard output, with paths from the working directory]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Replace that file, if eergm wrote it
    #[arg(long)]
    force: bool,
}

impl Convert {
    pub fn run(self, console: &Console) -> Result<()> {
        let mut settings = Settings::read(&self.config)?;
        let Some(estimnet) = settings.estimnet.take() else {
            let shown = self.config.display();
            refuse!("{shown} is not an EstimNetDirected settings file; TOML needs no converting");
        };
        console.notices(&estimnet.notices);
        console.notice(
            "TOML has no keys for the names of output files: results go to the folder that --out names",
        );
        let inputs = settings.network.file.iter().chain(&settings.network.nodes).chain([&self.config]);
        let outputs = Outputs::sparing(inputs.cloned());
        if let Some(out) = &self.out {
            outputs.claim([out.clone()], self.force)?;
            let (folder, here) = (absolute(&make_folder_for(out)?), absolute(Path::new(".")));
            let from_folder = |path: &Path| way(&folder, &here.join(path));
            settings.map_paths(|path| if path.is_absolute() { path.into() } else { from_folder(path) });
        }
        let text = settings.to_toml()?.replacen("\n[estimation]\n", &format!("\n{ADVICE}[estimation]\n"), 1);
        if let Some(out) = &self.out {
            outputs.write(out, |file| file.write_all(text.as_bytes()))?;
            console.notice(&format!("wrote {}", out.display()));
        }
        let object = json!({"toml": text, "file": self.out.as_deref().map(Path::to_string_lossy)});
        console.result(&object, || if self.out.is_some() { String::new() } else { text.clone() })
    }
}

/// The relative path from a canonical folder to an absolute path.
fn way(from: &Path, to: &Path) -> PathBuf {
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    // Two drives have no way between them.
    let up = from.components().skip(shared).filter(|_| shared > 0).map(|_| Component::ParentDir);
    up.chain(to.components().skip(shared)).collect()
}
