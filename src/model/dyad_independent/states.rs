//! The states that one dyad can take, and what each adds to the dyad-independent statistics.

use crate::graph::Tie;
use crate::model::Model;
use crate::model::census::{Dyad, Status};
use crate::numeric::{Vector, dot, to_chances};

/// Sums of change statistics that differ by less than this are taken as equal.
const ROUNDING: f64 = 1e-9;

/// A model's dyad-independent part, as a logistic regression on dyads.
pub(crate) struct DyadIndependent<'a> {
    pub(super) model: &'a Model,
    /// The statistic of each column.
    pub(super) numbers: Vec<usize>,
    /// Whether a last column counts ties, to stand for the terms that are left out.
    pub(super) intercept: bool,
    /// Whether the two arcs of a dyad depend on each other.
    pub(super) couples_arcs: bool,
}

#[derive(Clone)]
pub(super) struct State {
    /// By column.
    pub d: Vec<f64>,
    /// The log weight that finite offsets give it, and the multiple of ∞ that infinite weights do.
    pub offset: f64,
    pub infinite: f64,
    /// Whether the dyad's own tie is present, as against its reverse.
    has_tie: bool,
}

/// The states of a dyad that infinite weights allow.
pub(super) struct Choice {
    /// `None` for the state without free ties, which is the base unless it is ruled out.
    pub base: Option<State>,
    /// The others, less the base.
    pub options: Vec<State>,
    /// Likewise those that are ruled out.
    pub barred: Vec<State>,
}

impl DyadIndependent<'_> {
    pub(super) fn width(&self) -> usize {
        self.numbers.len() + usize::from(self.intercept)
    }

    /// The state with these arcs, each with whether it completes a mutual dyad.
    fn state(&self, dyad: Dyad, arcs: &[(Tie, bool)]) -> State {
        let statistics = &self.model.statistics;
        let mut sums = vec![0.0; statistics.list.len()];
        arcs.iter().for_each(|&(tie, returned)| statistics.add_dyadic_change(tie, returned, &mut sums));
        let (mut offset, mut infinite) = (0.0, 0.0);
        for ((finite, sign), sum) in self.model.parameters.held_parts().zip(&sums) {
            (offset, infinite) = (offset + finite * sum, infinite + sign * sum);
        }
        let centred = self.numbers.iter().map(|&number| self.model.parameters.centred(number, &sums));
        let d = centred.chain(self.intercept.then_some(arcs.len() as f64)).collect();
        State { d, offset, infinite, has_tie: arcs.iter().any(|&(tie, _)| tie == dyad.tie) }
    }

    /// The choice among the states in which only the arcs whose status `varies` differ from what was seen.
    pub(super) fn choice(&self, dyad: Dyad, varies: impl Fn(Status) -> bool) -> Choice {
        let Dyad { tie: forth, statuses } = dyad;
        let (back, no_reciprocity) = ([forth[1], forth[0]], self.model.space.no_reciprocity);
        let alone = |arc: Tie, other: Status| {
            (!(other.is_present() && no_reciprocity)).then(|| self.state(dyad, &[(arc, other.is_present())]))
        };
        let both = || (!no_reciprocity).then(|| self.state(dyad, &[(forth, false), (back, true)]));
        let states = match statuses.map(varies) {
            [true, true] => [alone(forth, Status::Fixed(false)), alone(back, Status::Fixed(false)), both()],
            [true, false] => [alone(forth, statuses[1]), None, None],
            [false, true] => [alone(back, statuses[0]), None, None],
            [false, false] => [None, None, None],
        };
        let states: Vec<State> = states.into_iter().flatten().collect();
        let most = states.iter().map(|state| state.infinite).fold(0.0, f64::max);
        let (mut options, mut barred): (Vec<_>, Vec<_>) =
            states.into_iter().partition(|state| state.infinite >= most - ROUNDING);
        let base = if most > ROUNDING { options.pop() } else { None };
        barred.extend(base.as_ref().map(|_| self.state(dyad, &[])));
        for (option, base) in options.iter_mut().chain(&mut barred).zip(base.iter().cycle()) {
            option.d.iter_mut().zip(&base.d).for_each(|(own, base)| *own -= base);
            option.offset -= base.offset;
        }
        Choice { base, options, barred }
    }

    /// The chance that a free tie is present.
    pub fn chance(&self, theta: &[f64], tie: Tie) -> f64 {
        let Choice { base, options, .. } = self.choice(Dyad::new(self.model, tie), Status::is_free);
        let mut chances: Vec<f64> = options.iter().map(|state| dot(&state.d, theta) + state.offset).collect();
        to_chances(&mut chances);
        let in_base = base.is_some_and(|base| base.has_tie);
        let unlike_base = options.iter().zip(chances).filter(|(state, _)| state.has_tie != in_base);
        let chance: f64 = unlike_base.map(|(_, chance)| chance).sum();
        if in_base { 1.0 - chance } else { chance }
    }

    /// The observed state of a dyad whose own tie is present; `None` if that is fixed, or its reverse speaks for it.
    pub(super) fn observed_state(&self, dyad: Dyad) -> Option<State> {
        let (forth, back) = (dyad.tie, [dyad.tie[1], dyad.tie[0]]);
        match dyad.statuses {
            [Status::Fixed(_), _] => None,
            [_, Status::Observed(true)] => {
                (forth < back).then(|| self.state(dyad, &[(forth, false), (back, true)]))
            }
            [_, reverse] => Some(self.state(dyad, &[(forth, reverse.is_present())])),
        }
    }
}

impl State {
    /// A direction moves the states that it bears on by about a logit, and the others by its error.
    pub fn is_flat_along(&self, direction: &Vector) -> bool {
        dot(&self.d, direction.as_slice()).abs() < 0.01
    }
}
