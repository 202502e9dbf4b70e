//! What a chain has found, and its trace.

use super::mirror::{Matrix, Stored, structure, variant, variants};
use crate::estimate::{record, trace};
use crate::{family, numeric};

structure!(Record for record::Record {
    subject: Subject,
    budget: Option<u64>, // format 2
    start: Option<Vec<f64>>,
    matched: Option<(u64, f64)>,
    estimate: Option<Window>,
    settled: Option<Window>,
    check: Option<Checked>,
    obstacle: Option<Obstacle>,
    closure_ran_off: Option<Runaway>,
    ran_furthest: Option<usize>,
    ending: Option<Ending>,
});

variants!(Subject for family::Subject { Network, Field, Latent });

variants!(#[serde(rename_all = "lowercase")] Runaway for family::Runaway { Empty, Full, Clique });

structure!(Overlap for family::Overlap { share: f64, by_chance: f64 });

structure!(Window for record::Window { span: [u64; 2], theta: Series, difference: Series });

structure!(Checked for record::Checked {
    theta: Vec<f64>,
    span: [u64; 2],
    difference: Series,
    imputation: Option<Imputation>, // format 2
    memory as overlap: Vec<Overlap>,
});

structure!(Imputation for record::Imputation { free: Series, conditional: Series });

structure!(Series for numeric::Series {
    origin: Vec<f64>,
    count: u64,
    sums: Vec<f64>,
    products: Vec<f64>,
    squares: Vec<f64>,
    block_length: u64,
    blocks: Vec<Vec<f64>>,
    open_block: Vec<f64>,
});

variants!(Obstacle for record::Obstacle {
    Remembers { memory as overlap: Vec<Overlap>, proposals: u64 },
    Unsettled,
    RanOff(runaway: Runaway),
    Slow { place as index: usize, effective_size: f64 },
    Elusive,
    Unreached { places as indices: Vec<usize>, proposals: u64 },
    // Format 2:
    Unbounded,
    Apart { index: usize, theta: [f64; 2], overlap: Vec<Overlap>, proposals: u64 },
    Split(index: usize),
});

variants!(Ending for record::Ending {
    NoMle(reasons: Vec<String>),
    AtBound(indices: Vec<usize>),
    Exact { theta: Vec<f64>, information: Matrix, log_likelihood: f64 },
    Confirmed { precise: bool },
    Unconfirmed,
    Degenerate(runaway: Runaway),
    Diverged,
    // Format 2:
    Pseudo { theta: Vec<f64>, information: Matrix },
    Unbounded,
    Trapped,
});

structure!(Trace for trace::Trace { stretches: Vec<Stretch>, steps: u64, pending: (u64, u64) });

structure!(Stretch for trace::Stretch {
    stage: String,
    rows: Vec<TraceRow>,
    spacing: u64,
    most_rows: usize,
    steps: u64,
});

structure!(TraceRow for trace::TraceRow {
    step: u64,
    proposals: u64,
    theta: Vec<f64>,
    difference: Vec<f64>,
    acceptance: f64,
});
