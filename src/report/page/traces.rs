//! The chains' traces, thinned and drawn.

use maud::{Markup, html};
use rayon::iter::Either;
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

/// What a chart shows of a term.
#[derive(Clone, Copy, PartialEq)]
enum Panel {
    /// θ and dz during EE, and dz at fixed θ.
    Parameter,
    Difference,
    Check,
}

struct Trace {
    chain: usize,
    /// By term, then by [`Panel`].
    lines: Vec<[Vec<(f64, f64)>; 3]>,
    burn_in: Option<f64>,
    /// Where EE went on with closure moves.
    settling: Option<f64>,
}

const GUIDE: &str = "Each parameter should level off, and each statistic should swing around its observed value. \
                     Settling goes on with proposals that leave the observed data behind; a parameter that moves away \
                     then had only a local value.";
const AGAIN: &str =
    "A run that goes off with closure moves begins again from the observed data, with ordinary proposals.";

/// The charts of the estimation, and those of the check.
pub(super) fn traces(source: TraceSource, fit: &Fit) -> [Markup; 2] {
    let free: Vec<&Estimate> = fit.terms.iter().filter(|term| is_estimated(term)).collect();
    let drawn = least_matched(&free);
    let chains = &fit.by_chain[..fit.by_chain.len().min(MOST_CHAINS)];
    let most = (MOST_POINTS / (3 * drawn.len() * chains.len()).max(1)).min(LONGEST_LINE);
    let is_whole = |point: &TracePoint| [point.theta.len(), point.difference.len()] == [free.len(); 2];
    let read = |chain: &ChainSummary| match source(chain.chain) {
        Some(points) if points.iter().all(is_whole) => Either::Left(Trace::new(&points, chain, &drawn, most)),
        _ => Either::Right(chain.chain.to_string()),
    };
    let (traces, unread): (Vec<Trace>, Vec<String>) = chains.par_iter().partition_map(read);
    let (all_terms, all_chains) = (counted(free.len(), "term"), counted(fit.by_chain.len(), "chain"));
    let left_out = html! {
        @if drawn.len() < free.len() { (note(&format!("Of {all_terms}, the {MOST_TERMS} with the largest t-ratios are drawn."))) }
        @if chains.len() < fit.by_chain.len() { (note(&format!("Of {all_chains}, the first {MOST_CHAINS} are drawn."))) }
        @if !unread.is_empty() { (note(&format!("The trace.csv of chain {} is missing or damaged.", listed(&unread)))) }
    };

    let burn_in = median(traces.iter().filter_map(|trace| trace.burn_in));
    let settling = median(traces.iter().filter_map(|trace| trace.settling));
    let has_estimate = fit.verdict <= Verdict::NotConverged || fit.verdict == Verdict::Conditional;
    let chart = |place: usize, panel: Panel| {
        let lines: Vec<_> = traces.iter().map(|trace| &trace.lines[place][panel as usize][..]).collect();
        let term = free[drawn[place]];
        let (title, marks) = match panel {
            Panel::Parameter => ("parameter θ", [term.estimate.filter(|_| has_estimate), burn_in, settling]),
            Panel::Difference => ("simulated − observed", [Some(0.0), burn_in, settling]),
            Panel::Check => ("simulated − observed", [Some(0.0), None, None]),
        };
        figure(term, title, &lines, marks)
    };
    let has =
        |panel: Panel| traces.iter().flat_map(|trace| &trace.lines).any(|of| of[panel as usize].len() > 1);
    let marks = [
        burn_in.map(|_| ("shade".into(), "burn-in".into())),
        has_estimate.then(|| ("level".into(), "estimate".into())),
        settling.map(|_| ("stage".into(), "settling begins".into())),
    ];
    let estimation = html! {
        @if has(Panel::Parameter) {
            (note(GUIDE)) (left_out) (key(colours(&traces).into_iter().chain(marks.into_iter().flatten())))
            div.panels.pairs { @for place in 0..drawn.len() { (chart(place, Panel::Parameter)) (chart(place, Panel::Difference)) } }
        } @else if traces.is_empty() { (left_out) }
    };
    let check = html! {
        @if has(Panel::Check) {
            @if fit.verdict == Verdict::Degenerate { (note(AGAIN)) }
            (key(colours(&traces)))
            div.panels.pairs { @for place in 0..drawn.len() { (chart(place, Panel::Check)) } }
        }
    };
    [estimation, check]
}

/// The indices of the terms with the largest t-ratios, in order.
fn least_matched(terms: &[&Estimate]) -> Vec<usize> {
    let badness = |&index: &usize| terms[index].t_ratio.map_or(f64::MAX, f64::abs);
    let mut indices: Vec<usize> = (0..terms.len()).collect();
    indices.sort_by(|a, b| badness(b).total_cmp(&badness(a)));
    indices.truncate(MOST_TERMS);
    indices.sort_unstable();
    indices
}

/// The chains' entries in a key.
fn colours(traces: &[Trace]) -> Vec<(String, String)> {
    let entry = |colour: usize| (format!("chain c{colour}"), format!("chain {}", traces[colour].chain));
    match traces.len() {
        few @ ..=COLOURS => (0..few).map(entry).collect(),
        crowd => vec![("chain c0".into(), counted(crowd, "chain"))],
    }
}

/// A line for each chain. The marks are a level, the end of the burn-in and the beginning of settling.
fn figure(term: &Estimate, title: &str, lines: &[&[(f64, f64)]], marks: [Option<f64>; 3]) -> Markup {
    let ([level, burn_in, settling], points) = (marks, lines.iter().copied().flatten());
    let x = Axis::linear(points.clone().map(|point| point.0), 0.0, 1.0);
    let y = Axis::linear(points.map(|point| point.1).chain(level), 0.05, 0.0);
    // What lies beyond an axis is drawn at its end.
    let (mut chart, far) = (Chart::new(SIZE, x, y), f64::INFINITY);
    chart.path("shade", burn_in.map(|end| [(-far, -far), (end, -far), (end, far), (-far, far)]));
    for (colour, line) in lines.iter().enumerate() {
        let class = if lines.len() > COLOURS { "crowd c0".into() } else { format!("trace c{colour}") };
        chart.path(&class, [line.iter().copied()]);
    }
    chart.path("stage", settling.map(|start| [(start, -far), (start, far)]));
    chart.path("level", level.map(|level| [(-far, level), (far, level)]));
    let term = name(&term.term);
    chart.figure(html! { (term) }, &format!("{term}: {title}, by chain"), ["proposals", title])
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

impl Trace {
    /// Of these terms, with at most so many points in a line.
    fn new(points: &[TracePoint], chain: &ChainSummary, terms: &[usize], most: usize) -> Self {
        let is_moving = |point: &&TracePoint| ["start", "estimate", "settle"].contains(&&*point.stage);
        let (moving, fixed): (Vec<_>, Vec<_>) = points.iter().partition(is_moving);
        let settling = moving.iter().find(|point| point.stage == "settle").map(|point| point.proposals);
        // Of several runs at fixed θ, the last is the one that was judged.
        let mut judged = fixed.chunk_by(|a, b| a.stage == b.stage).next_back().unwrap_or_default().to_vec();
        judged.retain(|point| chain.check_window.is_none_or(|[start, _]| point.proposals >= start as f64));
        let (moving, judged) = (thinned(moving, most), thinned(judged, most));
        let lines = |&term: &usize| {
            [
                moving.iter().map(|at| (at.proposals, at.theta[term])).collect(),
                moving.iter().map(|at| (at.proposals, at.difference[term])).collect(),
                judged.iter().map(|at| (at.proposals - judged[0].proposals, at.difference[term])).collect(),
            ]
        };
        let burn_in = chain.window.map(|[start, _]| start as f64);
        Self { chain: chain.chain, lines: terms.iter().map(lines).collect(), burn_in, settling }
    }
}

/// Evenly spread over the proposals, with the last: the end is where a chain runs off.
fn thinned(mut points: Vec<&TracePoint>, most: usize) -> Vec<&TracePoint> {
    if points.len() > most {
        let (first, last) = (points[0].proposals, points[points.len() - 1].proposals);
        points
            .dedup_by_key(|point| ((point.proposals - first) / (last - first) * (most - 1) as f64) as usize);
        // A damaged trace may go back and forth.
        points.truncate(most);
    }
    points
}
