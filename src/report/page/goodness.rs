//! Goodness of fit: the conclusion, a chart for each distribution, and a table of the rest.

use maud::{Markup, html};

use super::chart::{Axis, Chart, key};
use super::markup::{self, list, name, note, paragraph, table};
use crate::analysis::gof::{Comparison, Goodness, Row, Scale};
use crate::report::gof::{amount, caveats, conclusion, has_gaps, is_close, ranking, simulated_range};
use crate::report::text::headed;
use crate::words::{counted, thousands};

const SIZE: [f64; 2] = [310.0, 200.0];
const MOST_STATISTICS: usize = 60;
const GUIDE: &str = "A distance runs from 0 to 1 and does not grow with the network: for counts, it is the share that \
                     would have to move. A measure that the constraints fix is not scored.";
const GAPS: &str = "A gap is the furthest that an observed value lies from the simulated mean, in the simulations' standard \
                    deviations. Most of each simulated network is the data, so a curve can look close and be far off.";

pub(super) fn goodness(goodness: &Goodness) -> Markup {
    let is_drawn = |of: &&Comparison| matches!(of.scale, Scale::Distribution | Scale::Census | Scale::Curve);
    let (drawn, listed): (Vec<_>, Vec<_>) =
        goodness.measures.iter().filter(|of| !of.fixed).partition(is_drawn);
    let (rows, flags): (Vec<_>, _) = listed.into_iter().flat_map(rows).unzip();
    let header = ["measure", "observed", "simulated mean", "95% of simulations", ""];
    let (seed, [burn_in, interval]) = (goodness.seed, [goodness.burn_in, goodness.interval].map(thousands));
    let spacing = format!(
        "Seed {seed}; a burn-in of {burn_in} proposals, then {interval} between samples. Values from 32 up are in bins \
         that widen; all but components are drawn as the mean count per value. Every figure is in gof.csv."
    );
    html! {
        (paragraph(&conclusion(goodness)))
        (markup::ranking(ranking(goodness)))
        (note(if has_gaps(goodness) { GAPS } else { GUIDE }))
        (list(&caveats(goodness)))
        (key([("dots", "observed"), ("mean", "simulated mean"), ("band", "95% of simulations")]))
        div.panels { @for comparison in drawn { (chart(comparison)) } }
        (table("", &headed(&header, rows.into_iter()), flags))
        (note(&spacing))
    }
}

fn flag(comparison: &Comparison, is_due: bool) -> Markup {
    html! { @if is_due && comparison.flagged && !is_close(comparison) { " " span.flag { "✗\u{a0}flagged" } } }
}

fn rows(comparison: &Comparison) -> Vec<(Vec<String>, Markup)> {
    let row = |row: &Row| {
        let label = match comparison.scale {
            Scale::Statistics => row.label.clone(),
            _ => format!("{}: {}", comparison.measure, row.label),
        };
        let cells = vec![label, amount(row.observed), amount(row.mean), simulated_range(row)];
        (cells, flag(comparison, row.is_outside()))
    };
    let mut shown: Vec<&Row> = comparison.rows.iter().collect();
    if shown.len() > MOST_STATISTICS {
        shown.sort_by(|a, b| b.gap.abs().total_cmp(&a.gap.abs()));
    }
    shown.into_iter().take(MOST_STATISTICS).map(row).collect()
}

/// `within country 3` as `within 3`, under a caption that names the column.
fn without_column(label: &str, comparison: &Comparison) -> String {
    let column = comparison.column();
    column.map_or(label.into(), |column| label.replace(&format!(" {column} "), " ")).replace("between ", "")
}

/// A row as it is drawn.
struct Point {
    x: f64,
    observed: f64,
    mean: f64,
    lower: f64,
    upper: f64,
}

fn points(comparison: &Comparison) -> Vec<Point> {
    // Shared among its bin's values, the one giant component would vanish.
    let is_per_value = comparison.counts.as_deref().is_some_and(|counts| counts != "components");
    let point = |(row, index): (&Row, u64)| {
        let [from, to] = row.range.unwrap_or([index; 2]).map(|end| end as f64);
        let width = if is_per_value { to - from + 1.0 } else { 1.0 };
        let [observed, mean, lower, upper] =
            [row.observed, row.mean, row.lower, row.upper].map(|y| y / width);
        Point { x: (from + to) / 2.0, observed, mean, lower, upper }
    };
    comparison.rows.iter().zip(0..).map(point).collect()
}

fn chart(comparison: &Comparison) -> Markup {
    let (points, scale) = (points(comparison), comparison.scale);
    let [first, last] = [points.first(), points.last()].map(|end| end.map_or(0.0, |point| point.x));
    let (x, x_title) = match scale {
        Scale::Census => {
            (Axis::named(comparison.rows.iter().map(|row| without_column(&row.label, comparison))), "")
        }
        Scale::Curve => (Axis::log(first, last, 1.0), "degree"),
        _ if last >= 64.0 => (Axis::log(first, last, 1.0), &*comparison.measure),
        _ => (Axis::linear([first, last], 0.04, 1.0), &*comparison.measure),
    };
    let heights = points.iter().map(|at| at.observed.max(at.upper)).filter(|&height| height > 0.0);
    let most = heights.clone().fold(if scale == Scale::Curve { 0.01 } else { 1.0 }, f64::max);
    // A tail is heavy if most of the occupied values would be flat on a linear axis.
    let is_heavy = 2 * heights.clone().filter(|&y| y < most / 50.0).count() >= heights.clone().count().max(1);
    let y = match scale {
        Scale::Curve => Axis::linear([0.0, most], 0.04, 0.0),
        Scale::Distribution if !is_heavy => Axis::linear([0.0, most], 0.04, 1.0),
        _ => Axis::log(0.0, most, heights.fold(1.0, f64::min)),
    };

    let mut chart = Chart::new(SIZE, x, y);
    if scale == Scale::Census || points.len() == 1 {
        let bar = |x: f64, y: f64| [(x - 0.35, y), (x + 0.35, y)];
        let outline =
            |at: &Point| bar(at.x, at.lower).into_iter().chain(bar(at.x, at.upper).into_iter().rev());
        chart.path("band", points.iter().map(outline));
        chart.path("mean", points.iter().map(|at| bar(at.x, at.mean)));
    } else {
        let back = points.iter().rev().map(|at| (at.x, at.upper));
        chart.path("band", [points.iter().map(|at| (at.x, at.lower)).chain(back)]);
        chart.path("mean", [points.iter().map(|at| (at.x, at.mean))]);
    }
    // Where neither side has anything, a row of dots would only hide the axis.
    let dotted = points.iter().filter(|at| at.observed + at.upper > 0.0 || scale == Scale::Census);
    chart.path("dots", dotted.map(|at| [(at.x, at.observed)]));

    let sampled = comparison.sampled_sources.map(|count| format!("from {}", counted(count, "sampled node")));
    let at =
        |row: &Row| format!("at {}: {}, against {}", row.label, amount(row.observed), simulated_range(row));
    let worst = comparison.worst().filter(|_| comparison.flagged).map(at);
    let y_title = comparison.counts.as_deref().unwrap_or("mean local clustering");
    let measure = name(&comparison.measure);
    let caption = html! { (measure) (flag(comparison, true)) @for remark in worst.iter().chain(&sampled) { small { (name(remark)) } } };
    chart.figure(caption, &format!("{measure}, observed and simulated"), [x_title, y_title])
}
