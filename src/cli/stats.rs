//! `eergm stats`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::console::Console;
use super::flags::ModelFlags;
use crate::error::Result;
use crate::report::aligned;
use crate::run::{EstimnetOutput, Study};

#[derive(Args)]
pub(super) struct Stats {
    /// A settings file, TOML or EstimNetDirected's; flags override it
    config: Option<PathBuf>,
    #[command(flatten)]
    model: ModelFlags,
}

impl Stats {
    pub fn run(self, console: &Console) -> Result<()> {
        let config = self.config.as_deref();
        let settings = self.model.settings(config)?;
        let is_simulation = settings.network.file.is_none() && settings.simulation.size.is_some();
        let study = if is_simulation { Study::load_or_empty(settings) } else { Study::load(settings) };
        let study = study.map_err(|error| self.model.blame(error, config))?;
        study.tell(console);
        EstimnetOutput::new(&study, None).write_observed(0)?;
        let (network, statistics) = (study.model.network(), study.model.observed_statistics());
        let (nodes, ties, kind) = (network.node_count(), network.tie_count(), network.kind());
        let missing = network.unobserved().len();
        // A program that reads only `notices` must not miss a guess.
        let notices = [&study.notices[..], &study.warnings].concat();
        let object = json!({
            "network": study.size(),
            "statistics": statistics.iter().map(|(term, value)| json!({"term": term, "value": value})).collect::<Vec<_>>(),
            "notices": notices, "warnings": study.warnings,
        });
        console.result(&object, || {
            let mut rows =
                vec![vec!["kind".into(), kind.name().into()], vec!["nodes".into(), nodes.to_string()]];
            rows.extend(kind.first_mode().map(|first| vec!["first mode".into(), first.to_string()]));
            rows.push(vec!["ties".into(), ties.to_string()]);
            rows.extend((missing > 0).then(|| vec!["unobserved".into(), missing.to_string()]));
            rows.extend((!statistics.is_empty()).then(Vec::new));
            rows.extend(statistics.iter().map(|(term, value)| vec![term.clone(), shown(*value)]));
            aligned(&rows)
        })
    }
}

fn shown(value: f64) -> String {
    if value.fract() == 0.0 || value.abs() < 0.01 { value.to_string() } else { format!("{value:.4}") }
}
