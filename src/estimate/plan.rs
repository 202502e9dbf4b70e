//! What all chains of a run share: the settings, resolved against the problem.

use super::record::Ending;
use super::settings::{Estimation, Estimator, Update};
use crate::error::{Result, refuse};
use crate::family::{
    Exact, Folding, NoMle, Problem, Proposals, SecondStart, Subject, Survey, collinear_terms,
};
use crate::numeric::{Matrix, Vector, null_directions};

/// The Monte Carlo error of the pooled estimate, in standard errors, that `converged` needs: the first, which adds
/// nothing to a standard error that shows; or, where draws are dear, up to the second, which adds 0.6%.
const PRECISION: [f64; 2] = [0.055, 0.11];
/// Whatever the precision, the chains together have so many independent draws of their slowest statistic.
pub(crate) const LEAST_DRAWS: f64 = 60.0;
/// The proposals that all chains' checks take together. So many take no time to speak of, and a small network's
/// statistics are skewed and have rare modes, so it gets whatever precision they buy. The second take minutes.
const CHECK_LENGTHS: [f64; 2] = [600_000.0, 200_000_000.0];
/// For both starts. Enough for the default precision where a draw takes some 30 sweeps.
const BUDGET_SWEEPS: u64 = 6000;
/// From a minute or two, which a small network can always afford, to some hours.
const DEFAULT_BUDGET: [u64; 2] = [600_000_000, 20_000_000_000];
/// At θ = 0 a sweep replaces a third of the ties or more, so a few in a thousand outlast so many. A small
/// network's proposals are tuned meanwhile, and get at least the second number.
const SHUFFLING: [u64; 2] = [16, 50_000];
/// Where one toggle is a move, two starts that will ever meet show it within so many proposals or sweeps, and have
/// met within four times the first and fifty times the second.
const TRIAL: [u64; 2] = [2_000_000, 4];
/// Ten sweeps try nearly every tie. Fewer probes than the first give a noisy start for no saving; more than the
/// second take memory for a value that EE soon leaves.
const PROBES: [u64; 2] = [10_000, 200_000];
/// Observations of dz are this part of a sweep apart, since closer ones are nearly the same. But noting one must cost
/// less than the proposals before it, so there are as many for each term, and for eight terms at least.
const SPACING: u64 = 4;
/// The largest of k normal deviates is near √(2 ln k), and passes it by this much in a hundredth of the looks at most.
const CHANCE_MARGIN: f64 = 2.5;

/// The least that a default budget is. Folds that mix slowly have a quicker remedy than waiting: more folds.
pub(crate) fn least_budget(folding: Option<&Folding>) -> u64 {
    DEFAULT_BUDGET[0] / if folding.is_some_and(|folding| folding.folds > 1) { 4 } else { 1 }
}

#[derive(Clone)]
pub(crate) struct Plan {
    pub settings: Estimation,
    pub subject: Subject,
    /// The number of estimated parameters.
    pub width: usize,
    /// The observed statistics, by index.
    pub observed: Vec<f64>,
    pub sweep: u64,
    /// How many chains share the work, as was planned when the run began.
    pub chains: usize,
    pub folding: Option<Folding>,
    pub second_start: SecondStart,
    pub toggles_per_move: f64,
    /// The terms whose infinite weights may keep a chain from some of the sample space.
    pub barriers: Vec<String>,
    /// B, if the statistics are centred to B·g; and its inverse.
    pub basis: Option<Matrix>,
    pub inverse_basis: Option<Matrix>,
    /// The index of the statistic that the chosen sampler holds fixed.
    pub held: Option<usize>,
    /// Why there is no estimate, if that is known before sampling.
    pub no_mle: Vec<NoMle>,
    pub exact: Option<Exact>,
}

impl Plan {
    pub fn new(problem: &dyn Problem, settings: &Estimation) -> Result<Self> {
        settings.validate()?;
        let names = problem.free_names();
        let has_infinities =
            problem.terms().iter().any(|term| term.infinite.is_some() && term.fixed.is_none());
        if names.is_empty() && !has_infinities {
            refuse!("every term is an offset or is constant, so there is nothing to estimate");
        }
        let folding = problem.folding();
        if settings.fold_count().is_some() && folding.is_none() {
            refuse!("the conditional estimate is for networks only");
        }
        let held = problem.held_index(settings.sampler)?;
        let (barriers, basis) = (problem.barrier_names(), problem.basis());
        let explain = |groups: Vec<Vec<usize>>| -> Vec<NoMle> {
            let mut reasons: Vec<_> =
                groups.iter().map(|group| NoMle::Collinear(problem.names_at(group))).collect();
            reasons.dedup();
            reasons
        };
        let is_pseudo = settings.estimate == Estimator::Mple;
        let survey = if names.is_empty() {
            Survey::Exact(Exact {
                theta: Vector::zeros(0),
                information: Matrix::zeros(0, 0),
                log_likelihood: f64::NAN,
            })
        } else if is_pseudo {
            problem.pseudo_likelihood()?
        } else {
            problem.survey()
        };
        let (no_mle, exact) = match survey {
            Survey::NoMle(reasons) => (reasons, None),
            Survey::Exact(exact) => (explain(null_directions(&exact.information)), Some(exact)),
            // What moves together in one piece of a sample space need not in another.
            Survey::NeedsSampling if !barriers.is_empty() => (vec![], None),
            Survey::NeedsSampling => (explain(collinear_terms(problem)), None),
        };
        let left_to_us = settings.sampler == Proposals::Auto
            && settings.update == Update::Auto
            && settings.learning_rate.is_none()
            && settings.steps.is_none();
        let exact = exact.filter(|_| (left_to_us || is_pseudo || names.is_empty()) && no_mle.is_empty());
        let observed =
            problem.terms().iter().filter(|term| term.is_estimated()).map(|term| term.observed).collect();
        // Every group of folds needs a chain, and is as good a check on the others as a second chain would be.
        let groups = folding.as_ref().map(|folding| folding.groups);
        let chains = groups.map(|groups| settings.chains.unwrap_or(1).next_multiple_of(groups));
        Ok(Self {
            settings: settings.clone(),
            subject: problem.subject(),
            width: names.len(),
            observed,
            sweep: problem.sweep(),
            chains: chains.unwrap_or(settings.chain_count()),
            folding,
            second_start: problem.second_start(),
            toggles_per_move: problem.toggles_per_move(),
            barriers,
            inverse_basis: basis.clone().and_then(Matrix::try_inverse),
            basis,
            held,
            no_mle,
            exact,
        })
    }

    /// How every chain ends, if that is known without sampling.
    pub fn known_ending(&self) -> Option<Ending> {
        let is_pseudo = self.settings.estimate == Estimator::Mple;
        let Some(Exact { theta, information, log_likelihood }) = self.exact.clone() else {
            let is_hopeless = !self.no_mle.is_empty() && (is_pseudo || self.settings.steps.is_none());
            return is_hopeless.then(|| Ending::NoMle(self.no_mle.clone()));
        };
        let theta = theta.as_slice().to_vec();
        Some(if is_pseudo {
            Ending::Pseudo { theta, information }
        } else {
            Ending::Exact { theta, information, log_likelihood }
        })
    }

    /// Whether the rule and its pace were left to the program.
    pub fn is_untuned(&self) -> bool {
        let settings = &self.settings;
        settings.rule() == Update::Damped
            && settings.learning_rate.is_none()
            && settings.proposals_per_step.is_none()
    }

    /// θ and dz in the model's own terms.
    pub fn uncentred(&self, theta: &Vector, difference: &[f64]) -> [Vec<f64>; 2] {
        let difference = Vector::from_column_slice(difference);
        let both = self.basis.as_ref().zip(self.inverse_basis.as_ref());
        let both = both.map(|(basis, inverse)| [basis.tr_mul(theta), inverse * &difference]);
        both.unwrap_or([theta.clone(), difference]).map(|vector| vector.data.into())
    }

    /// The reverse, for θ.
    pub fn centred(&self, theta: &[f64]) -> Vector {
        let theta = Vector::from_column_slice(theta);
        self.inverse_basis.as_ref().map_or(theta.clone(), |inverse| inverse.tr_mul(&theta))
    }

    /// This chain's part of what all must do.
    pub fn share_of(&self, whole: f64) -> f64 {
        whole / self.chains as f64
    }

    /// Three Monte Carlo errors for this chain, if an independent draw takes so many proposals: that which must do
    /// if the budget ends; that which is asked for, and is never coarser than the default; and that to aim for.
    ///
    /// They are in the standard errors of the chain's own information. That of several folds is so many times one's.
    pub fn aims(&self, per_draw: f64) -> [f64; 3] {
        let lengths = [self.cheap_length() as f64 * self.chains as f64, CHECK_LENGTHS[1]];
        let [cheap, dear] = lengths.map(|length| (per_draw / self.parts() / length).sqrt());
        let asked = dear.clamp(PRECISION[0], PRECISION[1]).min(self.settings.precision.unwrap_or(1.0));
        [PRECISION[1], asked, asked.min(cheap)]
            .map(|pooled| pooled * (self.chains as f64 * self.parts()).sqrt())
    }

    /// Whether the mean of dz is known to be linear in θ over several standard errors. Only then do folds form groups.
    pub fn is_linear(&self) -> bool {
        self.groups() > 1.0
    }

    pub fn groups(&self) -> f64 {
        self.folding.as_ref().map_or(1, |folding| folding.groups) as f64
    }

    /// The folds that each chain has.
    pub fn parts(&self) -> f64 {
        self.folding.as_ref().map_or(1, Folding::per_group) as f64
    }

    /// A chain's share of the proposals that take no time to speak of, and leave most of its budget for corrections.
    pub fn cheap_length(&self) -> u64 {
        (self.share_of(CHECK_LENGTHS[0]) as u64).min(self.budget() / 4).max(1)
    }

    /// Each chain's budget of proposals. By default it grows if a chain must be more precise than usual.
    pub fn budget(&self) -> u64 {
        let finer = PRECISION[0] / self.settings.precision.unwrap_or(PRECISION[0]).min(PRECISION[0]);
        let effort = self.share_of(Estimation::default().chain_count() as f64 * finer * finer).max(1.0);
        self.settings.max_proposals.unwrap_or((self.patience() as f64 * effort) as u64)
    }

    /// The budget that limits how long a chain waits for something that may never come. However large the network,
    /// it holds the EE estimate and a try at meeting.
    pub fn patience(&self) -> u64 {
        let least = least_budget(self.folding.as_ref());
        let default = (BUDGET_SWEEPS * self.sweep).clamp(least, DEFAULT_BUDGET[1]);
        self.settings.max_proposals.unwrap_or(default.max(BUDGET_SWEEPS / 30 * self.sweep))
    }

    /// Each run's proposals before any forecast of a meeting is made, and those within which it must come. Half the
    /// budget is kept for the check. Moves of many toggles take the observed network apart slowly at first.
    pub fn time_to_meet(&self) -> [u64; 2] {
        let most = self.patience() / 4;
        if self.toggles_per_move > 1.0 {
            return [most / 8, most];
        }
        let usual = self.usual_meeting().max(self.patience() / 75).min(most);
        [TRIAL[0].max(TRIAL[1] * self.sweep).min(usual), usual]
    }

    /// How long a chain waits to get past a false boundary, or to come back from a kind of network that is only rare.
    pub fn time_to_return(&self) -> u64 {
        self.usual_meeting() / 2
    }

    fn usual_meeting(&self) -> u64 {
        (4 * TRIAL[0]).max(50 * TRIAL[1] * self.sweep)
    }

    /// Two sweeps try every tie, and are too short for a large network to run far off. A small network's would not
    /// show a walk, and it gets what takes no time.
    pub fn evidence_length(&self) -> u64 {
        (2 * self.sweep).max(CHECK_LENGTHS[0] as u64).min(self.patience() / 8)
    }

    /// The proposals at θ = 0 that make the second start.
    pub fn shuffling(&self) -> u64 {
        let length = (SHUFFLING[0] * self.sweep).max(SHUFFLING[1]).min(self.time_to_meet()[1] / 8);
        if self.second_start == SecondStart::Shuffled { length } else { 0 }
    }

    /// Each run's proposals between two observations.
    pub fn spacing(&self) -> u64 {
        (self.sweep / SPACING).max(SPACING * self.width.max(8) as u64)
    }

    /// Whether millions of proposals take a moment, whatever the network becomes.
    pub fn is_small(&self) -> bool {
        self.probes() == PROBES[0]
    }

    /// How many moves to try without making them, to learn what moves there are.
    pub fn probes(&self) -> u64 {
        (10 * self.sweep).clamp(PROBES[0], PROBES[1])
    }

    /// How many standard errors from its mean the worst of the model's figures may be by chance.
    pub fn by_chance(&self) -> f64 {
        CHANCE_MARGIN + (2.0 * (self.width as f64 * self.parts()).ln()).sqrt()
    }
}
