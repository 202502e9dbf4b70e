//! Gathers the pooled numbers, the verdict and its reasons in a [`Fit`].

use super::advice::advise;
use super::fit::{Advice, ChainSummary, CheckSummary, Estimate, FORMAT, Fit, Phase, Verdict};
use super::own::Own;
use super::pool::{Pooled, finite};
use super::reasons::{explain, infinite_terms, no_mle};
use super::verdict::judge;
use crate::estimate::{Chain, Ending, PHASES};
use crate::family::{NoMle, Overlap, Subject, TermInfo};

/// A finished chain, after its number.
pub(crate) type Finished = (usize, Chain);

/// What these chains give together for a model with these terms.
pub(crate) fn pool(terms: &[TermInfo], finished: &[Finished]) -> Fit {
    let mut pooled =
        Pooled::new(terms, finished.iter().map(|(number, chain)| (*number, &chain.record)).collect());
    let finding = judge(&pooled);
    pooled.uncentre();
    let phase = |(index, name): (usize, &str)| Phase {
        name: name.into(),
        proposals: finished.iter().map(|(_, chain)| chain.spent[index].proposals).sum(),
        seconds: finished.iter().map(|(_, chain)| chain.spent[index].seconds).sum(),
    };
    let phases: Vec<Phase> = PHASES.into_iter().enumerate().map(phase).collect();
    let overlap = Overlap::mean(pooled.checks.iter().filter_map(|check| check.overlap.first()))
        .filter(|_| pooled.subject == Subject::Network);
    let mut estimated = pooled.terms.iter().cloned();
    let estimate =
        |term: &TermInfo| if term.is_estimated() { estimated.next() } else { Some(Estimate::blank(term)) };
    let mut fit = Fit {
        format: FORMAT,
        verdict: finding.verdict(),
        reasons: explain(&pooled, &finding),
        next: vec![],
        advice: advise(&pooled, &finding),
        folds: pooled.folding.map(|folding| folding.folds),
        held_out: pooled.folding.is_some_and(|folding| folding.fitted < folding.folds),
        chains: finished.len(),
        proposals: phases.iter().map(|phase| phase.proposals).sum(),
        resumed_from: 0,
        seconds: phases.iter().map(|phase| phase.seconds).sum(),
        phases,
        terms: terms.iter().filter_map(estimate).collect(),
        covariance: pooled
            .covariance
            .as_ref()
            .map(|matrix| matrix.row_iter().map(|row| row.iter().copied().collect()).collect()),
        log_likelihood: pooled.log_likelihood,
        check: (!pooled.checks.is_empty()).then(|| CheckSummary {
            observed_ties_present: overlap.map(|overlap| overlap.share),
            present_by_chance: overlap.map(|overlap| overlap.by_chance),
        }),
        by_chain: finished.iter().map(|(number, chain)| summary(*number, chain, &pooled.own)).collect(),
    };
    account_for_infinities(&mut fit, terms);
    fit.with_inference()
}

/// The chains fitted the finite parameters alone. An infinite one is a warning, unless its term rules the fit out.
fn account_for_infinities(fit: &mut Fit, terms: &[TermInfo]) {
    let proofs: Vec<NoMle> = terms.iter().filter_map(|term| term.no_mle.clone()).collect();
    if proofs.is_empty() {
        return fit.reasons.extend(infinite_terms(&fit.terms));
    }
    let mut reasons: Vec<String> = proofs.iter().map(no_mle).collect();
    let ruled_out = terms.iter().filter(|term| term.no_mle.is_some());
    fit.advice = ruled_out.map(|term| Advice::DropTerm(term.name.clone())).collect();
    if fit.verdict != Verdict::NoMle && terms.iter().any(TermInfo::is_estimated) {
        reasons.push(format!(
            "The other parameters were fitted in that limit. Their own verdict is {}:",
            fit.verdict
        ));
    } else if fit.verdict != Verdict::NoMle {
        fit.reasons.clear();
    }
    fit.reasons.retain(|reason| !reasons.contains(reason));
    fit.reasons.splice(..0, reasons);
    fit.verdict = Verdict::NoMle;
}

fn summary(number: usize, chain: &Chain, own: &[Own]) -> ChainSummary {
    let record = &chain.record;
    let ending = match record.ending {
        Some(Ending::Exact { .. }) => "exact",
        Some(Ending::Pseudo { .. }) => "pseudo",
        Some(Ending::Confirmed { .. }) => "confirmed",
        Some(Ending::Unconfirmed | Ending::AtBound(_) | Ending::Trapped) | None => "unconfirmed",
        Some(Ending::Degenerate(_)) => "degenerate",
        Some(Ending::Diverged | Ending::Unbounded) => "diverged",
        Some(Ending::NoMle(_)) => "no-mle",
    };
    let theta = own.iter().find(|own| own.chain == number).map_or(&[][..], |own| &own.found);
    ChainSummary {
        chain: number,
        ending: ending.into(),
        proposals: chain.proposals(),
        estimates: theta.iter().copied().map(finite).collect(),
        window: record.estimate.as_ref().map(|window| window.span),
        check_window: record.check.as_ref().map(|check| check.span),
        matched_after_proposals: record.matched.map(|(proposals, _)| proposals),
        matched_after_seconds: record.matched.map(|(_, seconds)| seconds),
    }
}
