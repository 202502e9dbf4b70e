//! The stages of a chain, in a file each. A stage makes batches of proposals and judges them; which stage
//! follows is for the chain to say.

pub(crate) mod approach;
pub(crate) mod check;
pub(super) mod estimate;
pub(super) mod evidence;
pub(crate) mod meet;
pub(crate) mod refine;
pub(super) mod settle;
pub(super) mod start;

use super::Obstacle;

/// What a stage makes of its batches so far.
pub(crate) enum Judgement<Found = ()> {
    GoOn,
    Passed(Found),
    Failed(Obstacle),
}
