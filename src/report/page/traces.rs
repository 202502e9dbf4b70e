//! The chains' traces, read from their CSV files and drawn.

use rayon::prelude::*;

use super::chart::{Axis, Chart, class, key};
use super::markup::{name, note};
use crate::inference::{ChainSummary, Estimate, Fit, Verdict};
use crate::report::escape::shortened;
use crate::store::RunFolder;
use crate::words::{counted, listed};

/// Okabe and Ito's, which colour-blind readers can tell apart.
const COLOURS: [&str; 6] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"];
const MOST_TERMS: usize = 16;
const MOST_CHAINS: usize = 64;
/// On the whole page, at 12 bytes each; and in one line.
const MOST_POINTS: usize = 66_000;
const LONGEST_LINE: usize = 500;
const PARAMETER: &str = "parameter θ";
const DIFFERENCE: &str = "simulated − observed";
const SIZE: [f64; 2] = [420.0, 160.0];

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
    pub fn read(folder: &RunFolder, fit: &'a Fit) -> Self {
        let free: Vec<&Estimate> = fit.terms.iter().filter(|term| !term.fixed).collect();
        let badness = |&place: &usize| free[place].t_ratio.map_or(f64::MAX, f64::abs);
        let mut places: Vec<usize> = (0..free.len()).collect();
        places.sort_by(|a, b| badness(b).total_cmp(&badness(a)));
        places.truncate(MOST_TERMS);
        places.sort_unstable();

        let chains = &fit.by_chain[..fit.by_chain.len().min(MOST_CHAINS)];
        let points = (MOST_POINTS / (3 * places.len() * chains.len()).max(1)).min(LONGEST_LINE);
        let read =
            |chain| read_trace(folder, chain, &places, free.len(), points).ok_or(chain.chain.to_string());
        let outcomes: Vec<_> = chains.par_iter().map(read).collect();
        let unread: Vec<String> =
            outcomes.iter().filter_map(|outcome| outcome.as_ref().err().cloned()).collect();

        let mut left_out = vec![];
        if places.len() < free.len() {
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
        let terms = places.into_iter().map(|place| free[place]).collect();
        Self { fit, terms, traces: outcomes.into_iter().flatten().collect(), left_out }
    }

    /// θ and dz during EE.
    pub fn of_estimation(&self) -> String {
        let left_out: String = self.left_out.iter().map(|sentence| note(sentence)).collect();
        if self.traces.iter().all(|trace| trace.moving.len() < 2) {
            return if self.traces.is_empty() { left_out } else { String::new() };
        }
        let burn_in = median(self.traces.iter().filter_map(|trace| trace.burn_in));
        let settling = median(self.traces.iter().filter_map(|trace| trace.settling));
        let has_estimate = self.fit.verdict <= Verdict::NotConverged;
        let mut panels = String::new();
        for (place, term) in self.terms.iter().enumerate() {
            let levels = [term.estimate.filter(|_| has_estimate), Some(0.0)];
            for (part, title) in [PARAMETER, DIFFERENCE].into_iter().enumerate() {
                let line = |trace: &Trace| {
                    trace.moving.iter().map(|(x, values)| (*x, values[place][part])).collect()
                };
                panels += &self.panel(term, title, line, levels[part], [burn_in, settling]);
            }
        }
        let mut entries = self.chain_entries();
        entries.extend(burn_in.map(|_| (class("shade"), "burn-in".into())));
        entries.extend(has_estimate.then(|| (class("level"), "estimate".into())));
        entries.extend(settling.map(|_| (class("stage"), "settling begins".into())));
        let guide = "Each parameter should level off, and each statistic should swing around its observed value. \
                     Settling goes on with proposals that leave the observed data behind; a parameter that moves away \
                     then had only a local value.";
        format!("{}{left_out}{}<div class=\"panels pairs\">\n{panels}</div>\n", note(guide), key(&entries))
    }

    /// dz in the run at fixed θ.
    pub fn of_check(&self) -> String {
        if self.traces.iter().all(|trace| trace.fixed.len() < 2) {
            return String::new();
        }
        let panel = |(place, term): (usize, &Estimate)| {
            let line = |trace: &Trace| {
                trace.fixed.iter().map(|(x, values): &Row| (x - trace.fixed[0].0, values[place][1])).collect()
            };
            self.panel(term, DIFFERENCE, line, Some(0.0), [None; 2])
        };
        let panels: String = self.terms.iter().copied().enumerate().map(panel).collect();
        let again = "A run that goes off with closure moves begins again from the observed data, with ordinary proposals.";
        let again = if self.fit.verdict == Verdict::Degenerate { note(again) } else { String::new() };
        format!("{again}{}<div class=\"panels pairs\">\n{panels}</div>\n", key(&self.chain_entries()))
    }

    fn panel(
        &self,
        term: &Estimate,
        title: &str,
        line: impl Fn(&Trace) -> Vec<(f64, f64)>,
        level: Option<f64>,
        [burn_in, settling]: [Option<f64>; 2],
    ) -> String {
        let lines: Vec<Vec<(f64, f64)>> = self.traces.iter().map(line).collect();
        let x = Axis::linear(lines.iter().flatten().map(|point| point.0), 0.0, 1.0);
        let y = Axis::linear(lines.iter().flatten().map(|point| point.1).chain(level), 0.05, 0.0);
        // What lies beyond an axis is drawn at its end.
        let (mut chart, far) = (Chart::new(SIZE, x, y), f64::INFINITY);
        chart.path(&class("shade"), burn_in.map(|end| [(-far, -far), (end, -far), (end, far), (-far, far)]));
        for (line, colour) in lines.into_iter().zip(COLOURS.iter().cycle()) {
            let (style, colour) = if self.is_crowd() { ("crowd", &COLOURS[0]) } else { ("trace", colour) };
            chart.path(&format!(r#"class="{style}" stroke="{colour}""#), [line]);
        }
        chart.path(&class("stage"), settling.map(|start| [(start, -far), (start, far)]));
        chart.path(&class("level"), level.map(|level| [(-far, level), (far, level)]));
        chart.figure(
            &name(&term.term),
            &format!("{}: {title}, by chain", shortened(&term.term, 40)),
            ["proposals", title],
        )
    }

    fn is_crowd(&self) -> bool {
        self.traces.len() > COLOURS.len()
    }

    fn chain_entries(&self) -> Vec<(String, String)> {
        let stroke = |colour: &str| format!(r#"stroke="{colour}" stroke-width="2.5""#);
        if self.is_crowd() {
            return vec![(stroke(COLOURS[0]), counted(self.traces.len(), "chain"))];
        }
        self.traces
            .iter()
            .zip(COLOURS)
            .map(|(trace, colour)| (stroke(colour), format!("chain {}", trace.chain)))
            .collect()
    }
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

/// The terms in these places, of `width` in all, with at most so many rows of each kind.
fn read_trace(
    folder: &RunFolder,
    chain: &ChainSummary,
    places: &[usize],
    width: usize,
    points: usize,
) -> Option<Trace> {
    let (mut moving, mut fixed, mut settling) = (vec![], vec![], None);
    let mut last_fixed_stage = String::new();
    for record in
        csv::Reader::from_path(folder.chain_path(chain.chain).join("trace.csv")).ok()?.into_records()
    {
        let record = record.ok().filter(|record| record.len() == 4 + 2 * width)?;
        let number = |column: usize| record[column].trim().parse::<f64>().ok();
        let values = places.iter().map(|place| Some([number(4 + place)?, number(4 + width + place)?]));
        let row = (number(2)?, values.collect::<Option<_>>()?);
        match &record[0] {
            "start" | "estimate" => moving.push(row),
            "settle" => {
                settling.get_or_insert(row.0);
                moving.push(row);
            }
            stage => {
                // Of several runs at fixed θ, the last is the one that was judged.
                if stage != last_fixed_stage {
                    (fixed, last_fixed_stage) = (vec![], stage.into());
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
