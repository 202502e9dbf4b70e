//! From a run's checkpoints to its pooled result, and the files that are drawn from that.

use std::time::Duration;

use super::next;
use super::page::page;
use super::study::Study;
use crate::analysis::{Goodness, Suggestions};
use crate::error::{Result, refuse};
use crate::inference::{Fit, pool};
use crate::store::{ChainStore, RunFolder, to_json};
use crate::words::listed;

pub(crate) struct Pooled {
    pub fit: Fit,
    /// Names the chains that were left out, if any were. It is also among the reasons.
    pub left_out: Option<String>,
    /// Whether this is one job's chain alone, and so not the run's result.
    is_one_job: bool,
}

impl Pooled {
    /// Of all finished chains, or of one.
    pub fn new(store: &dyn ChainStore, only: Option<usize>) -> Result<Self> {
        let (finished, left_out) = match only {
            Some(number) => (vec![(number, store.finished_chain(number)?)], vec![]),
            None => store.finished_chains()?,
        };
        if finished.is_empty() {
            refuse!("{} has no finished chain: {}", store.name(), listed(&left_out));
        }
        let mut fit = pool(&store.manifest().terms, &finished);
        let left_out = (!left_out.is_empty()).then(|| {
            let (pooled, expected, which) = (finished.len(), store.expected_chains().len(), listed(&left_out));
            format!("Only {pooled} of {expected} chains were pooled: {which}. Run the rest with --resume, then pool again.")
        });
        fit.reasons.extend(left_out.clone());
        Ok(Self { fit, left_out, is_one_job: only.is_some() })
    }

    /// With the proposals that checkpoints supplied to the call that ran the chains, and that call's time.
    pub fn timed(mut self, resumed_from: u64, time: Duration) -> Self {
        (self.fit.resumed_from, self.fit.seconds) = (resumed_from, time.as_secs_f64());
        self
    }

    /// Fills in the commands worth running next.
    pub fn advise(&mut self, folder: &RunFolder, study: Option<&Study>) {
        self.fit.next = if self.is_one_job {
            next::for_one_chain(folder, &self.fit)
        } else {
            next::for_folder(folder, study, &self.fit, self.left_out.is_none())
        };
    }

    pub fn keep(&self, store: &dyn ChainStore) -> Result<()> {
        if self.is_one_job {
            return Ok(());
        }
        store.write_result("estimates.csv", &self.fit.to_csv())?;
        store.write_result("result.json", &to_json(&self.fit))?;
        write_page(store, &self.fit)
    }
}

pub(super) fn keep_goodness(store: &dyn ChainStore, fit: &Fit, goodness: &Goodness) -> Result<()> {
    store.write_result("gof.csv", &goodness.to_csv())?;
    store.write_result("gof.json", &to_json(goodness))?;
    write_page(store, fit)
}

pub(super) fn keep_suggestions(store: &dyn ChainStore, fit: &Fit, suggestions: &Suggestions) -> Result<()> {
    store.write_result("suggest.json", &to_json(suggestions))?;
    write_page(store, fit)
}

/// A run in memory draws its page only when asked.
pub(super) fn write_page(store: &dyn ChainStore, fit: &Fit) -> Result<()> {
    store.path().map_or(Ok(()), |_| store.write_result("report.html", &page(store, fit)))
}
