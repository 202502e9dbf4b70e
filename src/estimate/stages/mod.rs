//! The stages that follow the start, in a file each. A stage makes proposals and judges them; which stage
//! comes next is for the chain to say.

pub(super) mod check;
pub(super) mod estimate;
pub(super) mod meet;
pub(super) mod refine;

use super::record::Obstacle;

/// What a stage makes of its proposals so far.
pub(super) enum Judgement<Found = ()> {
    GoOn,
    Passed(Found),
    Failed(Obstacle),
}
