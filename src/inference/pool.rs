//! The numbers that several chains give together.
//!
//! The standard errors are the roots of the diagonal of Σ⁻¹, Σ being the covariance of the statistics
//! at fixed θ. They describe the one observed network: more chains lessen only the Monte Carlo error.

use super::verdict::judge;
use super::{ChainSummary, CheckSummary, Estimate, FORMAT, Fit, Phase};
use crate::estimate::{Chain, Checked, Ending, PHASES, Record, Window};
use crate::family::{Overlap, Subject, TermInfo};
use crate::numeric::{Matrix, Series, Vector, inverse, mean, variance};

/// A finished chain, after its number.
pub(crate) type Finished = (usize, Chain);

/// One chain's estimate, with the Monte Carlo variance that its own trace gives it.
pub(super) struct Own {
    pub chain: usize,
    pub theta: Vec<f64>,
    pub noise: Vec<f64>,
}

/// What the verdict is drawn from. Everything is by place, for the estimated terms.
pub(super) struct Pooled<'a> {
    pub chains: Vec<(usize, &'a Record)>,
    pub terms: Vec<Estimate>,
    pub own: Vec<Own>,
    pub confirmed: bool,
    pub subject: Subject,
}

pub(crate) fn pool(terms: &[TermInfo], finished: &[Finished]) -> Fit {
    let chains: Vec<(usize, &Record)> =
        finished.iter().map(|(number, chain)| (*number, &chain.record)).collect();
    let subject = chains.first().map_or(Subject::Network, |(_, record)| record.subject);
    // Chains number their hidden units differently, so their mean is no model: the first speaks alone.
    let speaking = if subject == Subject::Latent { 1 } else { chains.len() };
    let records: Vec<&Record> = chains[..speaking].iter().map(|&(_, record)| record).collect();
    let blank = |term: &TermInfo| Estimate {
        term: term.name.clone(),
        observed: term.observed,
        estimate: term.fixed,
        fixed: term.fixed.is_some(),
        ..Estimate::default()
    };
    let mut free: Vec<Estimate> = terms.iter().filter(|term| term.fixed.is_none()).map(blank).collect();

    let is_confirmed = |record: &Record| matches!(record.ending, Some(Ending::Confirmed { .. }));
    let confirmed = records.iter().all(|record| is_confirmed(record));
    // A confirming run was at another θ than the one reported when some other chain failed.
    let checks: Vec<&Checked> = records
        .iter()
        .filter(|record| is_confirmed(record) == confirmed)
        .filter_map(|record| record.check.as_ref())
        .collect();
    let spread = spread(&checks, confirmed);
    let mut precision = spread.as_ref().and_then(inverse);
    let mut log_likelihood = None;
    let mut own: Vec<Own> = chains
        .iter()
        .filter_map(|&(chain, record)| own(chain, record, precision.as_ref().filter(|_| confirmed)))
        .collect();
    describe_estimates(&mut free, &own[..speaking.min(own.len())], &records, confirmed);
    if let Some(spread) = &spread {
        describe_checks(&mut free, &checks, spread, precision.as_ref());
    }
    describe_moves(&mut free, &records, confirmed);
    if let Some(Ending::Exact { theta, information, log_likelihood: exact }) =
        records.first().and_then(|record| record.ending.as_ref())
    {
        (precision, log_likelihood, own) = (inverse(information), Some(*exact), vec![]);
        for (term, &theta) in free.iter_mut().zip(theta) {
            (term.estimate, term.mc_error, term.t_ratio, term.check_t_ratio) =
                (Some(theta), Some(0.0), Some(0.0), Some(0.0));
        }
    }
    fill(
        &mut free,
        |term| &mut term.std_error,
        |place| precision.as_ref().map_or(f64::NAN, |matrix| matrix[(place, place)].sqrt()),
    );

    let pooled = Pooled { chains, terms: free, own, confirmed, subject };
    let (verdict, reasons) = judge(&pooled);
    let by_chain = finished.iter().map(|(number, chain)| summary(*number, chain, &pooled.own)).collect();
    let mut free = pooled.terms.into_iter();
    let phase = |(place, name): (usize, &str)| Phase {
        name: name.into(),
        proposals: finished.iter().map(|(_, chain)| chain.spent[place].proposals).sum(),
        seconds: finished.iter().map(|(_, chain)| chain.spent[place].seconds).sum(),
    };
    let phases: Vec<Phase> = PHASES.into_iter().enumerate().map(phase).collect();
    let memory = Overlap::mean(checks.iter().filter_map(|check| check.memory.first()))
        .filter(|_| subject == Subject::Network);
    Fit {
        format: FORMAT,
        verdict,
        reasons,
        chains: finished.len(),
        proposals: phases.iter().map(|phase| phase.proposals).sum(),
        resumed_from: 0,
        seconds: phases.iter().map(|phase| phase.seconds).sum(),
        phases,
        terms: terms
            .iter()
            .filter_map(|term| if term.fixed.is_some() { Some(blank(term)) } else { free.next() })
            .collect(),
        covariance: precision
            .map(|matrix| matrix.row_iter().map(|row| row.iter().copied().collect()).collect()),
        log_likelihood,
        check: (!checks.is_empty()).then(|| CheckSummary {
            observed_ties_present: memory.map(|memory| memory.share),
            present_by_chance: memory.map(|memory| memory.by_chance),
        }),
        by_chain,
    }
}

fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

/// NaN if there are no values.
fn average(values: impl Iterator<Item = f64>) -> f64 {
    mean(&values.collect::<Vec<_>>())
}

fn fill(
    terms: &mut [Estimate],
    field: impl Fn(&mut Estimate) -> &mut Option<f64>,
    value: impl Fn(usize) -> f64,
) {
    terms.iter_mut().enumerate().for_each(|(place, term)| *field(term) = finite(value(place)));
}

/// Fills a field with the mean over chains of a vector that each gives.
fn fill_mean(
    terms: &mut [Estimate],
    field: impl Fn(&mut Estimate) -> &mut Option<f64>,
    vectors: impl Iterator<Item = Vec<f64>>,
) {
    let vectors: Vec<Vec<f64>> = vectors.collect();
    fill(terms, field, |place| average(vectors.iter().map(|vector| vector[place])));
}

/// Σ. A run that was not confirmed may drift, and then only its short-term spread means anything.
fn spread(checks: &[&Checked], confirmed: bool) -> Option<Matrix> {
    let of = |series: &Series| if confirmed { series.covariance() } else { series.local_covariance() };
    checks.iter().map(|check| of(&check.difference) / checks.len() as f64).reduce(|a, b| a + b)
}

/// With `precision`, the checked θ after its Newton correction; without, the field's usual answer.
fn own(chain: usize, record: &Record, precision: Option<&Matrix>) -> Option<Own> {
    if let Some((precision, check)) = precision.zip(record.check.as_ref()) {
        let theta =
            Vector::from_column_slice(&check.theta) - precision * Vector::from_vec(check.difference.means());
        let noise = check.difference.variances_of_transformed_means(precision);
        return Some(Own { chain, theta: theta.as_slice().to_vec(), noise });
    }
    let theta = record.local_estimate()?;
    let noise = record
        .estimate
        .as_ref()
        .map_or(vec![f64::NAN; theta.len()], |window| window.theta.variances_of_means());
    Some(Own { chain, theta, noise })
}

fn describe_estimates(terms: &mut [Estimate], own: &[Own], records: &[&Record], confirmed: bool) {
    fill_mean(terms, |term| &mut term.estimate, own.iter().map(|own| own.theta.clone()));
    fill(
        terms,
        |term| &mut term.mc_error,
        |place| {
            let between = variance(&own.iter().map(|own| own.theta[place]).collect::<Vec<_>>());
            let within = average(own.iter().map(|own| own.noise[place]));
            // The way that EE drifts is common to all chains, and is no Monte Carlo error.
            let noise = if confirmed || own.len() < 2 { within.max(between) } else { between };
            (noise / own.len() as f64).sqrt()
        },
    );
    fill_mean(terms, |term| &mut term.cd_estimate, records.iter().filter_map(|record| record.start.clone()));
    let estimating = || records.iter().filter_map(|record| record.estimate.as_ref());
    fill_mean(terms, |term| &mut term.ee_estimate, estimating().map(|window| window.theta.means()));
    let moved = |window: &Window| window.theta.drifts().into_iter().map(|(drift, _)| drift).collect();
    fill_mean(terms, |term| &mut term.moved_in_run, estimating().map(moved));

    let reported = |record: &&'_ Record| -> Option<Series> {
        Some(
            record
                .settled
                .as_ref()
                .filter(|_| confirmed && !record.statistics_match())
                .or(record.estimate.as_ref())?
                .difference
                .clone(),
        )
    };
    let differences: Vec<Series> = records.iter().filter_map(reported).collect();
    let ratios = pooled_t_ratios(&differences.iter().collect::<Vec<_>>(), terms.len());
    fill(terms, |term| &mut term.t_ratio, |place| ratios[place]);

    let series: Vec<&Series> = match confirmed {
        true => records.iter().filter_map(|record| Some(&record.check.as_ref()?.difference)).collect(),
        false => estimating().map(|window| &window.theta).collect(),
    };
    let (means, variances): (Vec<_>, Vec<_>) =
        series.iter().map(|series| (series.means(), series.variances())).unzip();
    fill(
        terms,
        |term| &mut term.r_hat,
        |place| {
            let between = variance(&means.iter().map(|means| means[place]).collect::<Vec<_>>());
            (1.0 + between / average(variances.iter().map(|variances| variances[place]))).sqrt()
        },
    );
}

/// The mean over the standard deviation of all the series, each counting the same.
fn pooled_t_ratios(series: &[&Series], width: usize) -> Vec<f64> {
    let (means, variances): (Vec<_>, Vec<_>) =
        series.iter().map(|series| (series.means(), series.variances())).unzip();
    let ratio = |place: usize| {
        let overall = average(means.iter().map(|means| means[place]));
        let within = average(variances.iter().map(|variances| variances[place]));
        if overall == 0.0 { 0.0 } else { overall / within.sqrt() }
    };
    (0..width).map(ratio).collect()
}

fn describe_checks(terms: &mut [Estimate], checks: &[&Checked], spread: &Matrix, precision: Option<&Matrix>) {
    let series: Vec<&Series> = checks.iter().map(|check| &check.difference).collect();
    let deviation = |place: usize| spread[(place, place)].sqrt();
    let in_deviations = |values: Vec<f64>| {
        values.into_iter().enumerate().map(|(place, value)| value / deviation(place)).collect()
    };
    fill_mean(
        terms,
        |term| &mut term.check_t_ratio,
        series.iter().map(|series| in_deviations(series.means())),
    );
    let drifts =
        |series: &&Series| in_deviations(series.drifts().into_iter().map(|(drift, _)| drift).collect());
    fill_mean(terms, |term| &mut term.check_drift, series.iter().map(drifts));
    let sizes: Vec<Vec<f64>> = series.iter().map(|series| series.effective_sizes()).collect();
    fill(terms, |term| &mut term.effective_size, |place| sizes.iter().map(|sizes| sizes[place]).sum());
    if let Some(precision) = precision {
        let newton = |series: &&Series| (-precision * Vector::from_vec(series.means())).as_slice().to_vec();
        fill_mean(terms, |term| &mut term.moved_in_check, series.iter().map(newton));
    }
}

/// Where θ itself was followed further, that says more than a Newton step does.
fn describe_moves(terms: &mut [Estimate], records: &[&Record], confirmed: bool) {
    let settled: Vec<Vec<f64>> =
        records.iter().filter_map(|record| Some(record.settled.as_ref()?.theta.means())).collect();
    for (place, term) in terms.iter_mut().enumerate() {
        let reached =
            if confirmed { term.estimate } else { finite(average(settled.iter().map(|theta| theta[place]))) };
        if let Some((reached, usual)) = reached.zip(term.ee_estimate) {
            term.moved_in_check = Some(reached - usual);
        }
    }
}

fn summary(number: usize, chain: &Chain, own: &[Own]) -> ChainSummary {
    let record = &chain.record;
    let ending = match record.ending {
        Some(Ending::Exact { .. }) => "exact",
        Some(Ending::Confirmed { .. }) => "confirmed",
        Some(Ending::Unconfirmed) | None => "unconfirmed",
        Some(Ending::Degenerate(_)) => "degenerate",
        Some(Ending::Diverged) => "diverged",
        Some(Ending::NoMle(_) | Ending::AtBound(_)) => "no-mle",
    };
    let theta = own.iter().find(|own| own.chain == number).map_or(&[][..], |own| &own.theta);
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
