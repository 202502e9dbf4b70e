//! `eergm terms`

use clap::Args;

use super::console::Console;
use crate::error::Result;
use crate::report::TermList;

#[derive(Args)]
pub(super) struct Terms {
    /// Show only terms whose names or description have this word
    word: Option<String>,
    /// Show only terms for this kind of network
    #[arg(long, value_parser = ["directed", "undirected", "two-mode"])]
    kind: Option<String>,
    /// Print the manual's page
    #[arg(long)]
    markdown: bool,
}

impl Terms {
    pub fn run(self, console: &Console) -> Result<()> {
        let list = TermList::new(&self.word.unwrap_or_default(), self.kind.as_deref())?;
        console.result(&serde_json::json!(list), || {
            if self.markdown { list.markdown() } else { list.to_string() }
        })
    }
}
