//! The numbers that several chains give together.
//!
//! The standard errors are the roots of the diagonal of Σ⁻¹, Σ being the Fisher information: the covariance of
//! the statistics at fixed θ. They describe the one observed network: more chains lessen only the Monte Carlo error.

use super::Estimate;
use super::decay::{self, Doubt};
use super::own::{self, Own};
use crate::estimate::{Checked, Ending, Record, Window};
use crate::family::{Folding, Subject, TermInfo};
use crate::numeric::{Matrix, Series, Vector, inverse, mean, variance};

/// A statistic whose standard deviation is below this share of its size has varied by rounding alone.
const ROUNDING: f64 = 1e-10;
/// The degrees of freedom that the chains' own Monte Carlo variances count for, against those of the spread between
/// them. Each rests on dozens of draws, but cannot see a slow mode that only another chain shows.
const WITHIN_FREEDOM: f64 = 10.0;

/// What the verdict is drawn from. Everything is by index, for the estimated terms.
pub(super) struct Pooled<'a> {
    pub chains: Vec<(usize, &'a Record)>,
    pub subject: Subject,
    /// If folds were sampled; and each fold's own estimate, if all were confirmed.
    pub folding: Option<&'a Folding>,
    by_fold: Vec<Vector>,
    /// Whether every chain passed its check.
    pub confirmed: bool,
    /// The runs at the θ that is reported.
    pub checks: Vec<&'a Checked>,
    pub own: Vec<Own>,
    pub terms: Vec<Estimate>,
    /// Of the estimates.
    pub covariance: Option<Matrix>,
    pub log_likelihood: Option<f64>,
    pub decays: Vec<(usize, Doubt)>,
}

impl<'a> Pooled<'a> {
    pub fn new(terms: &[TermInfo], chains: Vec<(usize, &'a Record)>) -> Self {
        let estimated = || terms.iter().filter(|term| term.is_estimated());
        let mut pooled = Self {
            subject: chains.first().map_or(Subject::Network, |(_, record)| record.subject),
            confirmed: chains.iter().all(|(_, record)| is_confirmed(record)),
            chains,
            folding: None,
            by_fold: vec![],
            checks: vec![],
            own: vec![],
            terms: estimated().map(Estimate::blank).collect(),
            covariance: None,
            log_likelihood: None,
            decays: vec![],
        };
        match pooled.chains.first().and_then(|(_, record)| record.ending.as_ref()) {
            Some(Ending::Exact { theta, information, log_likelihood }) => {
                pooled.take_solution(theta, information, Some(0.0));
                pooled.log_likelihood = finite(*log_likelihood);
            }
            Some(Ending::Pseudo { theta, information }) => pooled.take_solution(theta, information, None),
            _ => pooled.take_samples(),
        }
        pooled.fill_errors();
        let Self { terms, covariance, confirmed, chains, .. } = &mut pooled;
        if chains.iter().any(|(_, record)| record.start.is_some()) {
            let decays: Vec<usize> =
                estimated().enumerate().filter(|(_, term)| term.decay).map(|(index, _)| index).collect();
            pooled.decays = decay::review(terms, &decays, covariance.as_ref().filter(|_| *confirmed));
        }
        pooled
    }

    /// Turns what was found of centred statistics into the model's own terms.
    pub fn uncentre(&mut self) {
        let basis = self.records().find_map(|record| record.basis.as_ref());
        for (index, term) in self.terms.iter_mut().enumerate() {
            let own = |theta: &Vector| basis.map_or(theta[index], |basis| basis.column(index).dot(theta));
            term.fold_spread = finite(variance(&self.by_fold.iter().map(own).collect::<Vec<_>>()).sqrt());
            term.fold_spread.take_if(|_| self.by_fold.is_empty());
        }
        let Some(basis) = basis else { return };
        let (turn, width) = (basis.transpose(), self.terms.len());
        type Field = fn(&mut Estimate) -> &mut Option<f64>;
        let linear: [Field; 6] = [
            |term| &mut term.pseudo_estimate,
            |term| &mut term.estimate,
            |term| &mut term.cd_estimate,
            |term| &mut term.ee_estimate,
            |term| &mut term.moved_in_run,
            |term| &mut term.moved_in_check,
        ];
        let values = |terms: &mut [Estimate], field: Field| {
            Vector::from_iterator(width, terms.iter_mut().map(|term| field(term).unwrap_or(f64::NAN)))
        };
        for field in linear {
            let turned = &turn * values(&mut self.terms, field);
            fill(&mut self.terms, field, |index| turned[index]);
        }
        // Centring leaves the parameters' errors nearly uncorrelated.
        let noise =
            turn.map(|cell| cell * cell) * values(&mut self.terms, |term| &mut term.mc_error).map(|e| e * e);
        fill(&mut self.terms, |term| &mut term.mc_error, |index| noise[index].sqrt());
        self.covariance = self.covariance.take().map(|covariance| &turn * covariance * basis);
        self.fill_errors();
        for theta in self.own.iter_mut().flat_map(|own| [&mut own.theta, &mut own.found]) {
            *theta = (&turn * Vector::from_column_slice(theta)).data.into();
        }
    }

    fn fill_errors(&mut self) {
        let error = |index| self.covariance.as_ref().map_or(f64::NAN, |matrix| matrix[(index, index)].sqrt());
        fill(&mut self.terms, |term| &mut term.std_error, error);
    }

    pub fn records(&self) -> impl Iterator<Item = &'a Record> {
        self.chains.iter().map(|&(_, record)| record)
    }

    /// K, unless the chains ranged over the whole network.
    pub fn several_folds(&self) -> Option<usize> {
        self.folding.map(|folding| folding.folds).filter(|&folds| folds > 1)
    }

    /// The groups of folds that none of these chains had, each as the number of its first chain.
    pub fn groups_without_chains(&self) -> Vec<usize> {
        let groups = self.folding.map_or(1, |folding| folding.groups);
        (0..groups).filter(|&group| self.chains.iter().all(|(chain, _)| chain % groups != group)).collect()
    }

    /// For an estimate that was found without sampling.
    fn take_solution(&mut self, theta: &[f64], information: &Matrix, t_ratio: Option<f64>) {
        self.covariance = inverse(information);
        for (term, &theta) in self.terms.iter_mut().zip(theta) {
            (term.estimate, term.mc_error, term.t_ratio, term.check_t_ratio) =
                (Some(theta), Some(0.0), t_ratio, t_ratio);
        }
    }

    fn take_samples(&mut self) {
        // Chains number their hidden units differently, so their mean is no model: the first speaks alone.
        let speaking = if self.subject == Subject::Latent { 1 } else { self.chains.len() };
        let (records, confirmed): (Vec<&Record>, _) =
            (self.records().take(speaking).collect(), self.confirmed);
        // A confirming run was at another θ than the one reported when some other chain failed.
        let alike = records.iter().filter(|record| is_confirmed(record) == confirmed);
        self.checks = alike.filter_map(|record| record.check.as_ref()).collect();

        // A run that was not confirmed may drift, and then only its short-term spread means anything.
        let covariance = if confirmed { Series::covariance } else { Series::local_covariance };
        let spread = self.mean_over_checks(|check| covariance(&check.difference));
        let information =
            self.mean_over_checks(|check| check.parts.information(&check.difference, covariance));
        let deviations = spread.map(|spread| self.deviations(&spread));
        let all_varied = deviations.iter().flatten().all(|deviation| !deviation.is_nan());
        self.covariance = information.filter(|_| all_varied).as_ref().and_then(inverse);

        let precision = self.covariance.as_ref();
        let own = |&(chain, record): &(usize, &Record)| {
            own::of_chain(chain, record, precision.filter(|_| confirmed))
        };
        self.own = self.chains.iter().filter_map(own).collect();
        self.folding = records.first().and_then(|record| record.folding.as_ref());
        if let Some((folding, precision)) = self.folding.zip(precision).filter(|_| confirmed) {
            self.by_fold = own::of_folds(folding, &self.own, &self.checks, precision);
        }
        let groups = own::centre_groups(&mut self.own, self.folding.map_or(1, |folding| folding.groups));
        describe_estimates(
            &mut self.terms,
            &self.own[..speaking.min(self.own.len())],
            groups,
            &records,
            confirmed,
        );
        if let Some(deviations) = deviations {
            describe_checks(&mut self.terms, &self.checks, &deviations, precision);
        }
        describe_moves(&mut self.terms, &records, confirmed);
        if let Some(folding) = self.folding {
            // The errors are those of the mean information of one fold, and a draw is of one fold.
            let parts = folding.per_group() as f64;
            self.covariance.iter_mut().for_each(|covariance| *covariance *= parts);
            self.terms.iter_mut().flat_map(|term| &mut term.effective_size).for_each(|size| *size *= parts);
            fill_mean(&mut self.terms, |term| &mut term.pseudo_estimate, folding.pseudo.iter().cloned());
        }
        if records.iter().any(|record| is_stuck(record)) {
            self.terms.iter_mut().for_each(|term| term.mc_error = None);
        }
    }

    fn mean_over_checks(&self, matrix: impl Fn(&Checked) -> Matrix) -> Option<Matrix> {
        self.checks.iter().map(|check| matrix(check) / self.checks.len() as f64).reduce(|a, b| a + b)
    }

    /// Each statistic's standard deviation; NaN if it stood still.
    fn deviations(&self, spread: &Matrix) -> Vec<f64> {
        let deviation = |(index, term): (usize, &Estimate)| {
            let reached = self.checks.iter().map(|check| check.difference.means()[index].abs());
            let deviation = spread[(index, index)].sqrt();
            if deviation > ROUNDING * reached.fold(term.observed.abs(), f64::max) {
                deviation
            } else {
                f64::NAN
            }
        };
        self.terms.iter().enumerate().map(deviation).collect()
    }
}

fn is_confirmed(record: &Record) -> bool {
    matches!(record.ending, Some(Ending::Confirmed { .. }))
}

/// Whether the chain failed before it had a θ of its own. Such chains agree, but not from precision.
fn is_stuck(record: &Record) -> bool {
    use Ending::{AtBound, Degenerate, Diverged, Trapped};
    record.estimate.is_none()
        && matches!(record.ending, Some(AtBound(_) | Trapped | Degenerate(_) | Diverged))
}

pub(super) fn finite(value: f64) -> Option<f64> {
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
    terms.iter_mut().enumerate().for_each(|(index, term)| *field(term) = finite(value(index)));
}

/// Fills a field with the mean over chains of a vector that each gives.
fn fill_mean(
    terms: &mut [Estimate],
    field: impl Fn(&mut Estimate) -> &mut Option<f64>,
    vectors: impl Iterator<Item = Vec<f64>>,
) {
    let vectors: Vec<Vec<f64>> = vectors.collect();
    fill(terms, field, |index| average(vectors.iter().map(|vector| vector[index])));
}

fn describe_estimates(
    terms: &mut [Estimate],
    own: &[Own],
    groups: usize,
    records: &[&Record],
    confirmed: bool,
) {
    fill_mean(terms, |term| &mut term.estimate, own.iter().map(|own| own.theta.clone()));
    fill(
        terms,
        |term| &mut term.mc_error,
        |index| {
            let others = own.len().saturating_sub(groups) as f64;
            let spread = variance(&own.iter().map(|own| own.theta[index]).collect::<Vec<_>>());
            let between = spread * (own.len() as f64 - 1.0) / others;
            let within = average(own.iter().map(|own| own.noise[index]));
            // The way that EE drifts is common to all chains, and is no Monte Carlo error.
            let noise = match others {
                0.0 => within,
                _ if confirmed => (WITHIN_FREEDOM * within + others * between) / (WITHIN_FREEDOM + others),
                _ => between,
            }
            .max(if confirmed { within } else { 0.0 });
            (noise / own.len() as f64).sqrt()
        },
    );
    fill_mean(terms, |term| &mut term.cd_estimate, records.iter().filter_map(|record| record.start.clone()));
    let estimating = || records.iter().filter_map(|record| record.bounded_estimate());
    fill_mean(terms, |term| &mut term.ee_estimate, estimating().map(|window| window.theta.means()));
    let moved = |window: &Window| window.theta.drifts().into_iter().map(|(drift, _)| drift).collect();
    fill_mean(terms, |term| &mut term.moved_in_run, estimating().map(moved));

    let reported = |record: &&'_ Record| -> Option<Series> {
        let checked = record.check.as_ref().filter(|_| confirmed && !record.statistics_match());
        Some(checked.map_or(&record.estimate.as_ref()?.difference, |check| &check.difference).clone())
    };
    let differences: Vec<Series> = records.iter().filter_map(reported).collect();
    let ratios = pooled_t_ratios(&differences, terms);
    fill(terms, |term| &mut term.t_ratio, |index| ratios[index]);

    let series: Vec<&Series> = match confirmed {
        true => records.iter().filter_map(|record| Some(&record.check.as_ref()?.difference)).collect(),
        // Different folds have different θ.
        false => estimating().filter(|_| groups == 1).map(|window| &window.theta).collect(),
    };
    let (means, variances): (Vec<_>, Vec<_>) =
        series.iter().map(|series| (series.means(), series.variances())).unzip();
    fill(
        terms,
        |term| &mut term.r_hat,
        |index| {
            let between = variance(&means.iter().map(|means| means[index]).collect::<Vec<_>>());
            (1.0 + between / average(variances.iter().map(|variances| variances[index]))).sqrt()
        },
    );
}

/// The mean over the standard deviation of all the series, each counting the same; NaN for a statistic that is stuck.
fn pooled_t_ratios(series: &[Series], terms: &[Estimate]) -> Vec<f64> {
    let (means, variances): (Vec<_>, Vec<_>) =
        series.iter().map(|series| (series.means(), series.variances())).unzip();
    let ratio = |index: usize| {
        let overall = average(means.iter().map(|means| means[index]));
        let within = average(variances.iter().map(|variances| variances[index]));
        let stood_still = within.sqrt() <= ROUNDING * terms[index].observed.abs().max(overall.abs());
        match overall {
            0.0 => 0.0,
            _ if stood_still => f64::NAN,
            _ => overall / within.sqrt(),
        }
    };
    (0..terms.len()).map(ratio).collect()
}

fn describe_checks(
    terms: &mut [Estimate],
    checks: &[&Checked],
    deviations: &[f64],
    precision: Option<&Matrix>,
) {
    let series: Vec<&Series> = checks.iter().map(|check| &check.difference).collect();
    let in_deviations = |values: Vec<f64>| {
        values.into_iter().zip(deviations).map(|(value, deviation)| value / deviation).collect()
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
    fill(terms, |term| &mut term.effective_size, |index| sizes.iter().map(|sizes| sizes[index]).sum());
    if let Some(precision) = precision {
        let newton = |series: &&Series| (-precision * Vector::from_vec(series.means())).as_slice().to_vec();
        fill_mean(terms, |term| &mut term.moved_in_check, series.iter().map(newton));
    }
}

/// Where θ itself was followed further, that says more than a Newton step does.
fn describe_moves(terms: &mut [Estimate], records: &[&Record], confirmed: bool) {
    let settled: Vec<Vec<f64>> =
        records.iter().filter_map(|record| Some(record.settled.as_ref()?.theta.means())).collect();
    for (index, term) in terms.iter_mut().enumerate() {
        let reached =
            if confirmed { term.estimate } else { finite(average(settled.iter().map(|theta| theta[index]))) };
        if let Some((reached, ee)) = reached.zip(term.ee_estimate) {
            term.moved_in_check = Some(reached - ee);
        }
    }
}
