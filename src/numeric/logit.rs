//! Independent choices in an exponential family, fitted by Newton's method.
//!
//! Each choice is between doing nothing and one of a few options, with weights 1 and
//! exp(θ·d + offset). This is at once the exact likelihood of a dyad-independent model and
//! contrastive divergence, where the one option is a proposed move. A choice that is made a negative number of
//! times is a sum over missing data, and then the likelihood need not be concave.

use std::borrow::Cow;
use std::ops::Range;

use hashbrown::HashTable;
use rand::{RngExt, SeedableRng};

use super::linear::{Matrix, Vector, absolute_inverse, add_outer};
use super::scramble;

/// Newton's method needs a dozen steps, or one for each logit that the optimum is away.
const MOST_STEPS: usize = 200;
/// A step that has been halved so often is lost in rounding.
const MOST_HALVINGS: i32 = 40;
/// In log likelihood: a step that promises less than the first is on a flat; less than the second, at the optimum.
const FLAT: f64 = 1e-4;
const OPTIMAL: f64 = 1e-9;
/// Near a finite optimum steps shrink at once; along a ridge they keep their length. So many flat steps in a row,
/// none shorter than this share of the one before, show a ridge.
const RIDGE_STEPS: u32 = 3;
const STEADY: f64 = 0.7;
/// In the logits of the option that it moves most, a step that may be the last: for an exact likelihood, and for
/// contrastive divergence, whose kinks keep steps from shrinking.
const SHORT_STEP: [f64; 2] = [0.01, 0.5];
/// Where the curvature misleads, no first step is longer than this. The limit doubles with each that it cuts.
const LONGEST_STEP: f64 = 4.0;
/// A likelihood that is not concave is climbed from so many starts, as far as they have so many entries in all. They
/// lie up to so many logits from 0, which is beyond any finite optimum of a few dyads.
const STARTS: usize = 60;
const MOST_WORK: usize = 3_000_000;
const FURTHEST_START: f64 = 8.0;
/// The pull toward 0, which is that of a normal prior with a standard deviation of 3 logits.
const PULL: f64 = 0.1;
/// Beyond the Metropolis kink the true curvature is 0; this little keeps Newton's step finite.
const CURVATURE_PAST_KINK: f64 = 0.05;
/// An index takes part in a direction if it gives a typical move more than so many logits.
const LEAST_PART: f64 = 0.01;
/// With more kinds of choice than this, a merged copy would take much memory and save little time.
const MOST_KINDS: usize = 10_000;

/// How the chance of taking a single option follows from its log weight x.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Link {
    /// eˣ / (1 + eˣ)
    Logistic,
    /// min(1, eˣ)
    Metropolis,
}

#[derive(Debug, Clone)]
pub(crate) struct Logit {
    /// The sum of `d` that the choices should have on average.
    pub target: Vector,
    entries: Vec<(usize, f64)>,
    /// Where each option's `d` ends in `entries`, and its offset.
    options: Vec<(usize, f64)>,
    /// Where each choice's options end, and how many times it is made.
    choices: Vec<(usize, f64)>,
}

pub(crate) enum Optimum {
    Finite(Vector),
    /// The fit improves for ever in this direction, in which no option goes beyond the target.
    Unbounded(Vector),
}

/// The objective to minimise, with its gradient and curvature.
pub(crate) struct Evaluation {
    pub objective: f64,
    pub gradient: Vector,
    pub curvature: Matrix,
}

impl Logit {
    pub fn new(width: usize) -> Self {
        Self { target: Vector::zeros(width), entries: vec![], options: vec![], choices: vec![] }
    }

    /// Makes room for so many choices of one option, each with at most `entries` indices. Lists that grow by
    /// doubling would leave as much again behind.
    pub fn reserve(&mut self, choices: usize, entries: usize) {
        self.entries.reserve_exact(choices * entries);
        self.options.reserve_exact(choices);
        self.choices.reserve_exact(choices);
    }

    /// Adds an option to the choice that the next [`Logit::close`] completes.
    pub fn option(&mut self, d: impl IntoIterator<Item = (usize, f64)>, offset: f64) {
        self.entries.extend(d.into_iter().filter(|&(_, value)| value != 0.0));
        self.options.push((self.entries.len(), offset));
    }

    pub fn close(&mut self, weight: f64) {
        if self.choices.last().map_or(0, |&(end, _)| end) < self.options.len() {
            self.choices.push((self.options.len(), weight));
        }
    }

    /// As [`Logit::close`], but a choice that is among the `known` only adds to that one's weight.
    pub fn close_merging(&mut self, weight: f64, known: &mut HashTable<usize>) {
        self.close(weight);
        let last = self.choices.len() - 1;
        let hash = |&choice: &usize| self.bits(choice).fold(0, |hash, bits| scramble(hash ^ bits));
        let same = *known
            .entry(hash(&last), |&other| self.bits(other).eq(self.bits(last)), hash)
            .or_insert(last)
            .get();
        if same != last {
            self.choices[same].1 += weight;
            self.choices.pop();
            self.options.truncate(self.choices[last - 1].0);
            self.entries.truncate(self.options[self.options.len() - 1].0);
        }
    }

    /// Takes in the other's choices and its target.
    pub fn append(&mut self, other: &Self) {
        let (entries, options) = (self.entries.len(), self.options.len());
        self.entries.extend(&other.entries);
        self.options.extend(other.options.iter().map(|&(end, offset)| (entries + end, offset)));
        self.choices.extend(other.choices.iter().map(|&(end, weight)| (options + end, weight)));
        self.target += &other.target;
    }

    /// Every option's `d` and offset, with the weight of its choice.
    pub fn weighted_options(&self) -> impl Iterator<Item = (&[(usize, f64)], f64, f64)> {
        self.choices.iter().enumerate().flat_map(move |(choice, &(_, weight))| {
            self.options_of(choice).map(move |option| (self.d(option), self.options[option].1, weight))
        })
    }

    fn options_of(&self, choice: usize) -> Range<usize> {
        choice.checked_sub(1).map_or(0, |before| self.choices[before].0)..self.choices[choice].0
    }

    /// All that tells a choice from another.
    fn bits(&self, choice: usize) -> impl Iterator<Item = u64> {
        self.options_of(choice).flat_map(|option| {
            let entries = self.d(option).iter().flat_map(|&(index, value)| [index as u64, value.to_bits()]);
            [self.d(option).len() as u64, self.options[option].1.to_bits()].into_iter().chain(entries)
        })
    }

    /// The same objective with equal choices counted as one. Most proposed moves are of a few kinds, and Newton's
    /// method passes over them dozens of times.
    pub fn merged(&self) -> Cow<'_, Self> {
        let (mut merged, mut known) =
            (Self { target: self.target.clone(), ..Self::new(0) }, HashTable::new());
        for (choice, &(_, weight)) in self.choices.iter().enumerate() {
            for option in self.options_of(choice) {
                merged.option(self.d(option).iter().copied(), self.options[option].1);
            }
            merged.close_merging(weight, &mut known);
            if known.len() > MOST_KINDS {
                return Cow::Borrowed(self);
            }
        }
        Cow::Owned(merged)
    }

    /// Every option's `d` and offset.
    pub fn options(&self) -> impl Iterator<Item = (&[(usize, f64)], f64)> {
        (0..self.options.len()).map(|option| (self.d(option), self.options[option].1))
    }

    fn d(&self, option: usize) -> &[(usize, f64)] {
        let start = option.checked_sub(1).map_or(0, |before| self.options[before].0);
        &self.entries[start..self.options[option].0]
    }

    fn score(&self, option: usize, theta: &Vector) -> f64 {
        self.d(option).iter().map(|&(index, value)| theta[index] * value).sum()
    }

    /// Σ d·dᵀ over all options.
    pub fn gram(&self) -> Matrix {
        let mut gram = Matrix::zeros(self.target.len(), self.target.len());
        self.options().for_each(|(d, _)| add_outer(&mut gram, 1.0, d));
        gram
    }

    /// The typical size of each index's entries where they are not 0; 1 if all are.
    pub fn scales(&self) -> Vec<f64> {
        let mut sums = vec![(0.0, 0.0); self.target.len()];
        for &(index, value) in &self.entries {
            sums[index] = (sums[index].0 + value * value, sums[index].1 + 1.0);
        }
        sums.into_iter()
            .map(|(squares, count): (f64, f64)| if count > 0.0 { (squares / count).sqrt() } else { 1.0 })
            .collect()
    }

    /// The indices that matter in a direction.
    pub fn indices_in(&self, direction: &Vector) -> Vec<usize> {
        self.scales()
            .iter()
            .enumerate()
            .filter(|&(i, scale)| (direction[i] * scale).abs() > LEAST_PART)
            .map(|(i, _)| i)
            .collect()
    }

    /// For each parameter, the *grain*: how many logits one standard error of it is worth to the moves that inform it.
    ///
    /// Where those moves are made μ times in a network, it is 1/√μ. On a boundary the mean dz is √μ standard deviations,
    /// which shrinks for ever as θ runs off; but times the grain it stays at 1, and at an estimate that product is 0.
    pub fn grains(&self, theta: &[f64], covariance: &Matrix) -> Vec<f64> {
        let mut sums = vec![[0.0; 2]; theta.len()];
        let along =
            |d: &[(usize, f64)], direction: &[f64]| d.iter().map(|&(at, by)| direction[at] * by).sum::<f64>();
        for (d, offset, weight) in self.weighted_options() {
            let chance = weight * (offset + along(d, theta)).min(0.0).exp();
            for (sums, direction) in sums.iter_mut().zip(covariance.as_slice().chunks(theta.len())) {
                let size = along(d, direction).abs();
                *sums = [sums[0] + chance * size * size, sums[1] + chance * size * size * size];
            }
        }
        let grain = |(index, [squares, cubes]): (usize, [f64; 2])| {
            cubes / squares / covariance[(index, index)].sqrt()
        };
        sums.into_iter()
            .enumerate()
            .map(grain)
            .map(|grain| if grain.is_nan() { 0.0 } else { grain })
            .collect()
    }

    /// With the logistic link and a target that was observed, the objective is −log likelihood.
    pub fn evaluate(&self, theta: &Vector, link: Link) -> Evaluation {
        let width = theta.len();
        let (mut objective, mut gradient) = (-theta.dot(&self.target), -&self.target);
        let mut curvature = Matrix::zeros(width, width);
        let (mut first, mut chances, mut expected, mut sparse) = (0, vec![], Vector::zeros(width), vec![]);
        for &(end, weight) in &self.choices {
            chances.clear();
            chances.extend((first..end).map(|option| self.score(option, theta) + self.options[option].1));
            if let (Link::Metropolis, &[x]) = (link, &chances[..]) {
                let near = (-x.abs()).exp();
                objective += weight * if x < 0.0 { near } else { 1.0 + x };
                chances[0] = if x < 0.0 { near } else { 1.0 };
                add_outer(
                    &mut curvature,
                    weight * near * if x < 0.0 { 1.0 } else { CURVATURE_PAST_KINK },
                    self.d(first),
                );
            } else {
                objective += weight * to_chances(&mut chances);
                if let [chance] = chances[..] {
                    add_outer(&mut curvature, weight * chance * (1.0 - chance), self.d(first));
                } else {
                    expected.fill(0.0);
                    for (option, &chance) in (first..end).zip(&chances) {
                        add_outer(&mut curvature, weight * chance, self.d(option));
                        self.d(option).iter().for_each(|&(index, value)| expected[index] += chance * value);
                    }
                    sparse.clear();
                    sparse.extend(expected.iter().copied().enumerate().filter(|&(_, value)| value != 0.0));
                    add_outer(&mut curvature, -weight, &sparse);
                }
            }
            for (option, chance) in (first..end).zip(&chances) {
                self.d(option).iter().for_each(|&(index, value)| gradient[index] += weight * chance * value);
            }
            first = end;
        }
        Evaluation { objective, gradient, curvature }
    }

    pub fn solve(&self, link: Link) -> Optimum {
        let zeros = Vector::zeros(self.target.len());
        let others = if self.is_concave() { 0 } else { STARTS.min(MOST_WORK / self.entries.len().max(1)) };
        let (mut random, units) = (rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(0), self.least_entries());
        let mut best = self.newton(link, &zeros, zeros.clone());
        for number in 1..=others {
            let reach = FURTHEST_START * number as f64 / others as f64;
            let found =
                self.newton(link, &zeros, units.map(|unit| random.random_range(-reach..reach) / unit));
            // A ridge was left before its end, so a point far along it must not pass for a better optimum.
            let margin = if let Optimum::Unbounded(_) = best.0 { FLAT } else { OPTIMAL };
            if found.1 < best.1 - margin {
                best = found;
            }
        }
        best.0
    }

    pub fn is_concave(&self) -> bool {
        self.choices.iter().all(|&(_, weight)| weight >= 0.0)
    }

    /// For each index, about the least that one move changes it by: an option may be many moves.
    fn least_entries(&self) -> Vector {
        let scales = Vector::from_vec(self.scales());
        let mut least = scales.clone();
        self.entries.iter().for_each(|&(index, value)| least[index] = least[index].min(value.abs()));
        least.sup(&(scales / FURTHEST_START))
    }

    /// A direction in which the fit improves for ever, if there is one.
    ///
    /// Neither the link nor the offsets bear on that, but both can make a step overshoot so far that
    /// some options no longer count, and then the direction takes no heed of them.
    pub fn recession(&self) -> Option<Vector> {
        let mut plain = self.clone();
        plain.options.iter_mut().for_each(|(_, offset)| *offset = 0.0);
        match plain.merged().solve(Link::Logistic) {
            Optimum::Finite(_) => None,
            Optimum::Unbounded(direction) => Some(direction),
        }
    }

    /// The optimum under a weak pull toward 0, which is always finite. The choices are the data `repeats` times over.
    pub fn solve_gently(&self, link: Link, repeats: f64) -> Vector {
        let ridge = Vector::from_vec(self.scales()).map(|scale| PULL * repeats * scale * scale);
        let (Optimum::Finite(theta) | Optimum::Unbounded(theta)) =
            self.merged().newton(link, &ridge, Vector::zeros(ridge.len())).0;
        theta
    }

    /// Where Newton's method leads from this θ, and about the objective there.
    fn newton(&self, link: Link, ridge: &Vector, mut theta: Vector) -> (Optimum, f64) {
        let evaluate = |theta: &Vector| {
            let mut at = self.evaluate(theta, link);
            at.objective += ridge.component_mul(theta).dot(theta) / 2.0;
            at.gradient += ridge.component_mul(theta);
            at.curvature += Matrix::from_diagonal(ridge);
            at
        };
        let mut here = evaluate(&theta);
        let short = SHORT_STEP[usize::from(link == Link::Metropolis)];
        let mut longest = if self.is_concave() { f64::INFINITY } else { LONGEST_STEP };
        let (mut steady_steps, mut last_reach) = (0, 0.0);
        for _ in 0..MOST_STEPS {
            let mut step = -(absolute_inverse(&here.curvature) * &here.gradient);
            let gain = -step.dot(&here.gradient);
            if gain < FLAT || longest.is_finite() {
                let reach =
                    (0..self.options.len()).map(|option| self.score(option, &step).abs()).fold(0.0, f64::max);
                let is_steady =
                    gain < FLAT && reach > short.max(STEADY * std::mem::replace(&mut last_reach, reach));
                steady_steps = if is_steady { steady_steps + 1 } else { 0 };
                if steady_steps >= RIDGE_STEPS && ridge.max() == 0.0 {
                    return (Optimum::Unbounded(step), here.objective - gain);
                }
                if reach <= short && gain < if link == Link::Metropolis { FLAT } else { OPTIMAL } {
                    return (Optimum::Finite(theta + step), here.objective);
                }
                if reach > longest {
                    (step, longest) = (step * (longest / reach), 2.0 * longest);
                }
            }
            let slack = 1e-12 * here.objective.abs();
            let lengths = (0..MOST_HALVINGS).map(|halvings| 0.5f64.powi(halvings));
            let mut tries = lengths.map(|length| &theta + &step * length).map(|next| (evaluate(&next), next));
            let Some(better) = tries.find(|(there, _)| there.objective <= here.objective + slack) else {
                break;
            };
            (here, theta) = better;
        }
        (Optimum::Finite(theta), here.objective)
    }
}

/// Turns log weights into chances against doing nothing, and returns the log of the total weight.
pub(crate) fn to_chances(weights: &mut [f64]) -> f64 {
    let top = weights.iter().copied().fold(0.0, f64::max);
    weights.iter_mut().for_each(|weight| *weight = (*weight - top).exp());
    let options: f64 = weights.iter().sum();
    let (total, log) = if top == 0.0 {
        (1.0 + options, options.ln_1p())
    } else {
        let total = (-top).exp() + options;
        (total, top + total.ln())
    };
    weights.iter_mut().for_each(|weight| *weight /= total);
    log
}

#[test]
fn merging_equal_choices_keeps_the_objective_and_its_derivatives() {
    let mut logit = Logit::new(2);
    logit.target = Vector::from_vec(vec![3.0, -1.0]);
    for number in 0..60u32 {
        logit.option([(0, 1.0), (1, f64::from(number % 3))], f64::from(number % 2));
        if number % 5 == 0 {
            logit.option([(1, -1.0)], 0.0);
        }
        logit.close(f64::from(1 + number));
    }
    let (merged, theta) = (logit.merged().into_owned(), Vector::from_vec(vec![-0.7, 0.2]));
    assert_eq!(merged.choices.len(), 3 * 2 * 2);
    for link in [Link::Logistic, Link::Metropolis] {
        let [whole, short] = [&logit, &merged].map(|logit| logit.evaluate(&theta, link));
        assert!((whole.objective - short.objective).abs() < 1e-9);
        assert!((whole.gradient - short.gradient).norm() + (whole.curvature - short.curvature).norm() < 1e-9);
    }
}
