//! A chain, and the state of each of its stages.

use super::mirror::{Matrix, Pair, Stored, Vector, structure, variant, variants};
use super::record::{Checked, Imputation, Overlap, Record, Series, Trace, Window};
use crate::estimate::{boundary, chain, equilibration, forgetting, legs, newton, observer, stages, update};
use crate::family;

structure!(Chain for chain::Chain {
    stage: Stage,
    edge as boundary: Option<Boundary>,
    gram: Option<Matrix>, // format 2
    record: Record,
    trace: Trace,
    spent: [Spent; 3],
});

structure!(Spent for chain::Spent { proposals: u64, seconds: f64 });

variants!(Stage for chain::Stage {
    Start,
    Estimate(run: Box<Equilibration>, spare: Box<Damped>),
    Settle(run: Box<Equilibration>),
    Ease as Refine(refinement: Box<Refinement>),
    Confirm as Check(check: Box<Check>),
    Approach(approach: Box<Approach>),
    Evidence(check: Box<Check>),
    Done,
    // Format 2:
    Shuffle(shuffle: Box<Shuffle>),
    Meet(meeting: Box<Meeting>),
});

structure!(Shuffle for stages::meet::Shuffle { rule: Damped, made: u64 });

structure!(Meeting for stages::meet::Meeting {
    runs: [Equilibration; 2],
    shuffled: Vector,
    ramp: u64,
    shares: Vec<Series>,
    previous: Option<(f64, f64)>,
});

structure!(Boundary for boundary::Boundary {
    direction: Vec<f64>,
    places as indices: Vec<usize>,
    reached: Vec<Vec<f64>>,
    refutations: u32,
});

structure!(Equilibration for equilibration::Equilibration {
    rule: Rule,
    proposals: Proposals,
    tally: Tally,
    jitter: Option<Pair<Vector, Matrix>>,
    window: Window,
    origin: u64,
    window_end: u64,
    steps: u64,
    difference: Vector,
    recall as forgetting: Forgetting,
});

variants!(#[serde(rename_all = "lowercase")] Proposals for family::Proposals { Auto, Ifd, Tnt, Closure, Uniform });

structure!(Tally for family::Tally { accepted: u64, imbalance: i64, moments: Option<Moments> });

structure!(Moments for family::Moments { squares: Matrix, events: Vector });

variants!(Rule for update::Rule { Damped(rule: Box<Damped>), Classic(rule: Box<Classic>) });

structure!(Damped for update::Damped {
    theta: Vector,
    centre: Vector,
    gain: f64,
    batch_size: u64,
    batch_size_is_fixed: bool,
    response: f64,
    rates: Moments,
    acceptance: f64,
    scales: Vec<f64>,
    feedback: Matrix,
    integral: Matrix,
    untuned: (u64, u64),
});

structure!(Classic for update::Classic {
    theta: Vector,
    rate: f64,
    batch_size: u64,
    steps: u64,
    least: Vector,
    factors: Vector,
    block: [Vector; 3],
});

structure!(Forgetting for forgetting::Forgetting {
    elapsed: u64,
    window_start: u64,
    next_look: u64,
    sums: Vec<Overlap>,
    looks: u32,
    previous: Option<(f64, f64)>,
});

structure!(Refinement for stages::refine::Refinement {
    centre: Vector,
    theta: Vector,
    tether as feedback: Matrix,
    observer: Observer,
    rounds: u32,
});

structure!(Observer for observer::Observer {
    series: Series,
    imputation: Option<Imputation>, // format 2
    spacing: u64,
    to_go: u64,
    next_look: u64,
    corrector: Corrector,
});

structure!(Corrector for newton::Corrector { last: Option<Pair<Vector, Vector>>, steepness: Option<Vector> });

structure!(Check for stages::check::Check {
    theta: Vec<f64>,
    span: [u64; 2],
    proposals: Proposals,
    observer: Observer,
    needed: u64,
    corrections as restarts: u32,
    legs: Legs, // format 2
    recall as forgetting: Forgetting,
});

/// Missing, and so none, in format 1.
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(transparent)]
pub(in crate::store) struct Legs(Option<Vec<Leg>>);

impl Stored for Legs {
    type Live = legs::Legs;

    fn of(live: &Self::Live) -> Self {
        Self(Some(Stored::of(&live.0)))
    }

    fn live(self) -> Self::Live {
        legs::Legs(self.0.live().unwrap_or_default())
    }
}

structure!(Leg for legs::Leg { theta: Vector, until: u64, shift: Vector });

structure!(Approach for stages::approach::Approach {
    check: Checked,
    precise: bool,
    observer: Observer,
    waiting: Vec<(usize, f64, f64)>,
    made: u64,
    limit: u64,
});
