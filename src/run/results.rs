//! A run's pooled result, and the files that are drawn from that.

use super::next;
use super::page::page;
use super::study::Study;
use crate::error::{Result, refuse};
use crate::inference::{self, Advice, Fit, Verdict};
use crate::machine::Monitor;
use crate::store::{Checkpoint, PAGE, Store, checkpoint_name, to_json};
use crate::words::listed;

/// What the chains of this process have found. Unless a `partial` result will do, all must have finished; if it will,
/// its last reason names those that have not.
pub(super) fn pool(store: &Store, partial: bool) -> Result<Fit> {
    let has_begun =
        |number| store.path().is_some() && store.file(&checkpoint_name(number)).with_file_name("").exists();
    let (mut finished, mut missing, mut unfinished, mut damaged) = (vec![], vec![], vec![], vec![]);
    for number in store.own_chains() {
        match store.checkpoint(number)? {
            Checkpoint::Found(chain, _) if chain.is_done() => finished.push((number, *chain)),
            Checkpoint::Missing if !has_begun(number) => missing.push(number.to_string()),
            Checkpoint::Damaged(_) => damaged.push(number.to_string()),
            _ => unfinished.push(number.to_string()),
        }
    }
    let sentence = |(numbers, state): (Vec<String>, &str)| match &numbers[..] {
        [] => None,
        [number] => Some(format!("chain {number} is {state}")),
        _ => Some(format!("chains {} are {state}", listed(&numbers))),
    };
    let left_out = [(missing, "missing"), (unfinished, "unfinished"), (damaged, "damaged")];
    let left_out: Vec<_> = left_out.into_iter().filter_map(sentence).collect();
    let (name, pooled, expected, which) =
        (store.name(), finished.len(), store.chain_count(), listed(&left_out));
    if finished.is_empty() {
        refuse!("{name} has no finished chain: {which}");
    }
    if !left_out.is_empty() && !partial {
        refuse!(
            "{name} has only {pooled} of its {expected} chains: {which}. Run the rest with --resume, or pool \
                 without them with --partial"
        );
    }
    let mut fit = inference::pool(&store.manifest.terms, &finished);
    if !left_out.is_empty() {
        fit.reasons.push(format!(
                "Only {pooled} of {expected} chains were pooled: {which}. Run the rest with --resume, then pool again."
            ));
    }
    let has_passed = fit.verdict.is_verified() || fit.advice == [Advice::MoreChains];
    if let Some(chain) = store.chain.filter(|_| expected > 1 && has_passed) {
        fit.terms.iter_mut().for_each(|term| term.has_inference = false);
        fit.verdict = Verdict::NotConverged;
        // The first reason of a conditional estimate says what that is.
        fit.reasons.truncate(fit.several_folds().is_some().into());
        fit.reasons.push(format!(
            "This is chain {chain} alone, of {expected}. It found nothing wrong, but only the pool of all chains can converge."
        ));
    }
    Ok(fit)
}

/// Adds the commands worth running next, and keeps the result unless it is one job's alone.
pub(crate) fn conclude(
    store: &Store,
    study: Option<&Study>,
    mut fit: Fit,
    monitor: &dyn Monitor,
) -> Result<Fit> {
    fit.next = next::commands(store, study, &fit);
    if store.chain.is_none() {
        keep(store, &fit, &[("estimates.csv", fit.to_csv()), ("result.json", to_json(&fit))], monitor)?;
    }
    Ok(fit)
}

/// Keeps these results, and draws the page again. A run in memory draws it only when asked.
pub(super) fn keep(store: &Store, fit: &Fit, files: &[(&str, String)], monitor: &dyn Monitor) -> Result<()> {
    if store.is_read_only() {
        monitor.warning(&format!("{} is read-only, so this result is not kept in it", store.name()));
        return Ok(());
    }
    store.claim(&files.iter().map(|file| file.0).chain([PAGE]).collect::<Vec<_>>())?;
    files.iter().try_for_each(|(name, text)| store.write(name, text))?;
    store.path().map_or(Ok(()), |_| store.write(PAGE, page(store, fit)))
}
