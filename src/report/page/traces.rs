//! The chains' traces, thinned and drawn.

use maud::{Markup, html};
use rayon::prelude::*;

use super::chart::{Axis, COLOURS, Chart, key};
use super::markup::{name, note};
use crate::inference::{ChainSummary, Estimate, Fit, Verdict};
use crate::report::verdicts::is_estimated;
use crate::words::{counted, listed};

const MOST_TERMS: usize = 16;
const MOST_CHAINS: usize = 64;
/// On the whole page, at 12 bytes each; and in one line.
const MOST_POINTS: usize = 66_000;
const LONGEST_LINE: usize = 500;
const PARAMETER: &str = "parameter θ";
const DIFFERENCE: &str = "simulated − observed";
const SIZE: [f64; 2] = [420.0, 160.0];

/// One row of a chain's trace, with θ and dz of every estimated term.
pub(crate) struct TracePoint {
    pub stage: String,
    pub proposals: f64,
    pub theta: Vec<f64>,
    pub difference: Vec<f64>,
}

/// The trace of the chain of this number, if it can be had. Asked chain by chain, since traces are large.
pub(super) type TraceSource<'a> = &'a (dyn Fn(usize) -> Option<Vec<TracePoint>> + Sync);

/// The proposals so far, then θ and dz of each term that is drawn.
type Row = (f64, Vec<[f64; 2]>);

struct Trace {
    chain: usize,
    /// During EE, and at fixed θ.
    moving: Vec<Row>,
    fixed: Vec<Row>,
    burn_in: Option<f64>,
    /// Where EE went on with closure moves.
    settling: Option<f64>,
}

pub(super) struct Traces<'a> {
    fit: &'a Fit,
    terms: Vec<&'a Estimate>,
    traces: Vec<Trace>,
    /// What is not drawn, in sentences.
    left_out: Vec<String>,
}

impl<'a> Traces<'a> {
    pub fn new(source: Option<TraceSource>, fit: &'a Fit) -> Self {
        let free: Vec<&Estimate> = fit.terms.iter().filter(|term| is_estimated(term)).collect();
        let badness = |&index: &usize| free[index].t_ratio.map_or(f64::MAX, f64::abs);
        let mut indices: Vec<usize> = (0..free.len()).collect();
        indices.sort_by(|a, b| badness(b).total_cmp(&badness(a)));
        indices.truncate(MOST_TERMS);
        indices.sort_unstable();

        let chains = &fit.by_chain[..fit.by_chain.len().min(MOST_CHAINS)];
        let points = (MOST_POINTS / (3 * indices.len() * chains.len()).max(1)).min(LONGEST_LINE);
        let Some(source) = source else {
            return Self { fit, terms: vec![], traces: vec![], left_out: vec![] };
        };
        let read = |chain: &ChainSummary| {
            let trace = source(chain.chain).and_then(|all| select(all, chain, &indices, free.len(), points));
            trace.ok_or(chain.chain.to_string())
        };
        let outcomes: Vec<_> = chains.par_iter().map(read).collect();
        let unread: Vec<String> =
            outcomes.iter().filter_map(|outcome| outcome.as_ref().err().cloned()).collect();

        let mut left_out = vec![];
        if indices.len() < free.len() {
            let all = counted(free.len(), "term");
            left_out.push(format!("Of {all}, the {MOST_TERMS} with the largest t-ratios are drawn."));
        }
        if chains.len() < fit.by_chain.len() {
            left_out.push(format!(
                "Of {}, the first {MOST_CHAINS} are drawn.",
                counted(fit.by_chain.len(), "chain")
            ));
        }
        if !unread.is_empty() {
            left_out.push(format!("The trace.csv of chain {} is missing or damaged.", listed(&unread)));
        }
        let terms = indices.into_iter().map(|index| free[index]).collect();
        Self { fit, terms, traces: outcomes.into_iter().flatten().collect(), left_out }
    }

    /// θ and dz during EE.
    pub fn of_estimation(&self) -> Markup {
        let left_out = html! { @for sentence in &self.left_out { (note(sentence)) } };
        if self.traces.iter().all(|trace| trace.moving.len() < 2) {
            return if self.traces.is_empty() {
                left_out
            } else {
                html! {}
            };
        }
        let burn_in = median(self.traces.iter().filter_map(|trace| trace.burn_in));
        let settling = median(self.traces.iter().filter_map(|trace| trace.settling));
        let has_estimate = self.fit.verdict <= Verdict::NotConverged;
        let panel = |index: usize, part: usize| {
            let line =
                |trace: &Trace| trace.moving.iter().map(|(x, values)| (*x, values[index][part])).collect();
            let levels = [self.terms[index].estimate.filter(|_| has_estimate), Some(0.0)];
            self.panel(index, [PARAMETER, DIFFERENCE][part], line, levels[part], [burn_in, settling])
        };
        let marks = [
            burn_in.map(|_| ("shade", "burn-in")),
            has_estimate.then_some(("level", "estimate")),
            settling.map(|_| ("stage", "settling begins")),
        ];
        let marks = marks.into_iter().flatten().map(|(class, meaning)| (class.into(), meaning.into()));
        let guide = "Each parameter should level off, and each statistic should swing around its observed value. \
                     Settling goes on with proposals that leave the observed data behind; a parameter that moves away \
                     then had only a local value.";
        html! {
            (note(guide)) (left_out) (key(self.chain_entries().into_iter().chain(marks)))
            div.panels.pairs { @for index in 0..self.terms.len() { (panel(index, 0)) (panel(index, 1)) } }
        }
    }

    /// dz in the run at fixed θ.
    pub fn of_check(&self) -> Markup {
        let panel = |index: usize| {
            let line = |trace: &Trace| {
                trace.fixed.iter().map(|(x, values): &Row| (x - trace.fixed[0].0, values[index][1])).collect()
            };
            self.panel(index, DIFFERENCE, line, Some(0.0), [None; 2])
        };
        let again = "A run that goes off with closure moves begins again from the observed data, with ordinary proposals.";
        html! {
            @if self.traces.iter().any(|trace| trace.fixed.len() >= 2) {
                @if self.fit.verdict == Verdict::Degenerate { (note(again)) }
                (key(self.chain_entries()))
                div.panels.pairs { @for index in 0..self.terms.len() { (panel(index)) } }
            }
        }
    }

    fn panel(
        &self,
        index: usize,
        title: &str,
        line: impl Fn(&Trace) -> Vec<(f64, f64)>,
        level: Option<f64>,
        [burn_in, settling]: [Option<f64>; 2],
    ) -> Markup {
        let lines: Vec<Vec<(f64, f64)>> = self.traces.iter().map(line).collect();
        let x = Axis::linear(lines.iter().flatten().map(|point| point.0), 0.0, 1.0);
        let y = Axis::linear(lines.iter().flatten().map(|point| point.1).chain(level), 0.05, 0.0);
        // What lies beyond an axis is drawn at its end.
        let (mut chart, far) = (Chart::new(SIZE, x, y), f64::INFINITY);
        chart.path("shade", burn_in.map(|end| [(-far, -far), (end, -far), (end, far), (-far, far)]));
        for (colour, line) in lines.into_iter().enumerate() {
            chart.path(&if self.is_crowd() { "crowd c0".into() } else { format!("trace c{colour}") }, [line]);
        }
        chart.path("stage", settling.map(|start| [(start, -far), (start, far)]));
        chart.path("level", level.map(|level| [(-far, level), (far, level)]));
        let term = name(&self.terms[index].term);
        chart.figure(html! { (term) }, &format!("{term}: {title}, by chain"), ["proposals", title])
    }

    fn is_crowd(&self) -> bool {
        self.traces.len() > COLOURS
    }

    fn chain_entries(&self) -> Vec<(String, String)> {
        let entry =
            |(colour, trace): (usize, &Trace)| (format!("chain c{colour}"), format!("chain {}", trace.chain));
        match self.is_crowd() {
            true => vec![("chain c0".into(), counted(self.traces.len(), "chain"))],
            false => self.traces.iter().enumerate().map(entry).collect(),
        }
    }
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

/// The terms at these indices, of `width` in all, with at most so many rows of each kind.
fn select(
    all: Vec<TracePoint>,
    chain: &ChainSummary,
    indices: &[usize],
    width: usize,
    points: usize,
) -> Option<Trace> {
    let (mut moving, mut fixed, mut settling) = (vec![], vec![], None);
    let mut last_fixed_stage = String::new();
    for TracePoint { stage, proposals, theta, difference } in all {
        if theta.len() != width || difference.len() != width {
            return None;
        }
        let row = (proposals, indices.iter().map(|&index| [theta[index], difference[index]]).collect());
        match stage.as_str() {
            "start" | "estimate" => moving.push(row),
            "settle" => {
                settling.get_or_insert(row.0);
                moving.push(row);
            }
            _ => {
                // Of several runs at fixed θ, the last is the one that was judged.
                if stage != last_fixed_stage {
                    (fixed, last_fixed_stage) = (vec![], stage);
                }
                if chain.check_window.is_none_or(|[start, _]| row.0 >= start as f64) {
                    fixed.push(row);
                }
            }
        }
    }
    let burn_in = chain.window.map(|[start, _]| start as f64);
    Some(Trace {
        chain: chain.chain,
        moving: thinned(moving, points),
        fixed: thinned(fixed, points),
        burn_in,
        settling,
    })
}

/// Evenly spread over the proposals, with the last: the end is where a chain runs off.
fn thinned(mut rows: Vec<Row>, most: usize) -> Vec<Row> {
    if rows.len() > most {
        let (first, last) = (rows[0].0, rows[rows.len() - 1].0);
        let mut next = 0.0;
        rows.retain(|row| {
            let slot = ((row.0 - first) / (last - first) * (most - 1) as f64).floor();
            let is_first_in_slot = slot >= next && slot < most as f64;
            next = if is_first_in_slot { slot + 1.0 } else { next };
            is_first_in_slot
        });
    }
    rows
}
