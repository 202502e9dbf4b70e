//! A run's pooled result, and the files that are drawn from that.

use super::job::Job;
use super::next;
use super::page::page;
use super::study::Study;
use crate::error::Result;
use crate::inference::Fit;
use crate::machine::Monitor;
use crate::store::{Store, to_json};

/// Adds the commands worth running next, and keeps the result unless it is one job's alone.
pub(crate) fn conclude(job: &Job, study: Option<&Study>, fit: &mut Fit, monitor: &dyn Monitor) -> Result<()> {
    if job.chain.is_some() {
        fit.next = next::for_one_chain(&job.store);
        return Ok(());
    }
    fit.next = next::for_run(&job.store, study, fit);
    keep(&job.store, fit, &[("estimates.csv", fit.to_csv()), ("result.json", to_json(fit))], monitor)
}

/// Keeps these results, and draws the page again. A run in memory draws it only when asked.
pub(super) fn keep(
    store: &Store,
    fit: &Fit,
    results: &[(&str, String)],
    monitor: &dyn Monitor,
) -> Result<()> {
    if store.is_read_only() {
        monitor.warning(&format!("{} is read-only, so this result is not kept in it", store.name()));
        return Ok(());
    }
    store.claim_results(&results.iter().map(|result| result.0).chain(["report.html"]).collect::<Vec<_>>())?;
    results.iter().try_for_each(|(name, text)| store.write_result(name, text))?;
    store.path().map_or(Ok(()), |_| store.write_result("report.html", &page(store, fit)))
}
