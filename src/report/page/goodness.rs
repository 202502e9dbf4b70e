//! Goodness of fit: the conclusion, a chart for each distribution, and a table of the rest.

use maud::{Markup, html};

use super::chart::{Axis, Chart, key};
use super::markup::{self, list, name, note, paragraph, table};
use crate::analysis::gof::{Comparison, Goodness, Row, Scale};
use crate::report::gof::{HEADER, amount, caveats, conclusion, is_close, ranking, simulated_range};
use crate::words::{counted, thousands};

const SIZE: [f64; 2] = [310.0, 200.0];
const MOST_STATISTICS: usize = 60;
const GUIDE: &str = "A distance runs from 0 to 1 and does not grow with the network: for counts, it is the share that \
                     would have to move. A measure that the constraints fix is not scored.";

pub(super) fn goodness(goodness: &Goodness) -> Markup {
    let (drawn, listed): (Vec<&Comparison>, Vec<_>) = goodness
        .measures
        .iter()
        .filter(|measure| !measure.fixed)
        .partition(|measure| matches!(measure.scale, Scale::Distribution | Scale::Census | Scale::Curve));
    let spacing = format!(
        "Seed {}; a burn-in of {} proposals, then {} between samples. Values from 32 up are in bins that widen; all but \
         components are drawn as the mean count per value. Every figure is in gof.csv.",
        goodness.seed,
        thousands(goodness.burn_in),
        thousands(goodness.interval)
    );
    html! {
        (paragraph(&conclusion(goodness)))
        (markup::ranking(&HEADER, ranking(goodness)))
        (note(GUIDE))
        (list(&caveats(goodness)))
        (key([("dots", "observed"), ("mean", "simulated mean"), ("band", "95% of simulations")]))
        div.panels { @for comparison in drawn { (chart(comparison)) } }
        (table("", &["measure", "observed", "simulated mean", "95% of simulations", ""], listed.into_iter().flat_map(rows)))
        (note(&spacing))
    }
}

fn flag(comparison: &Comparison, is_due: bool) -> Markup {
    html! { @if is_due && comparison.flagged && !is_close(comparison) { " " span.flag { "✗\u{a0}flagged" } } }
}

fn rows(comparison: &Comparison) -> Vec<(Vec<String>, Option<Markup>)> {
    let row = |row: &Row| {
        let label = match comparison.scale {
            Scale::Statistics => row.label.clone(),
            _ => format!("{}: {}", comparison.measure, row.label),
        };
        let cells = vec![label, amount(row.observed), amount(row.mean), simulated_range(row)];
        (cells, Some(flag(comparison, row.is_outside())))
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

fn chart(comparison: &Comparison) -> Markup {
    let (rows, is_census) = (&comparison.rows, comparison.scale == Scale::Census);
    let is_curve = comparison.scale == Scale::Curve;
    // Shared among its bin's values, the one giant component would vanish.
    let is_per_value = comparison.counts.as_deref() != Some("components") && !is_curve;
    // Where each row is drawn, and how many values share its count.
    let positions: Vec<(f64, f64)> = (0..)
        .zip(rows)
        .map(|(index, row)| row.range.unwrap_or([index; 2]).map(|end| end as f64))
        .map(|[from, to]| ((from + to) / 2.0, if is_per_value { to - from + 1.0 } else { 1.0 }))
        .collect();
    let series = |value: fn(&Row) -> f64| -> Vec<(f64, f64)> {
        rows.iter().zip(&positions).map(|(row, &(x, width))| (x, value(row) / width)).collect()
    };
    let [observed, mean, lower, upper] =
        [|row: &Row| row.observed, |row: &Row| row.mean, |row: &Row| row.lower, |row: &Row| row.upper]
            .map(series);

    let [first, last] =
        [positions.first(), positions.last()].map(|end| end.map_or(0.0, |position| position.0));
    let x = match last {
        _ if is_census => Axis::named(rows.iter().map(|row| without_column(&row.label, comparison))),
        _ if is_curve || last >= 64.0 => Axis::log(first, last, 1.0),
        _ => Axis::linear([first, last].into_iter(), 0.04, 1.0),
    };
    let most =
        observed.iter().chain(&upper).map(|point| point.1).fold(if is_curve { 0.01 } else { 1.0 }, f64::max);
    // A tail is heavy if most of the occupied values would be flat on a linear axis.
    let occupied: Vec<f64> =
        observed.iter().zip(&upper).map(|(a, b)| a.1.max(b.1)).filter(|&y| y > 0.0).collect();
    let is_heavy = 2 * occupied.iter().filter(|&&y| y < most / 50.0).count() >= occupied.len().max(1);
    let y = match is_heavy || is_census {
        _ if is_curve => Axis::linear([0.0, most].into_iter(), 0.04, 0.0),
        true => Axis::log(0.0, most, occupied.iter().copied().fold(1.0, f64::min)),
        false => Axis::linear([0.0, most].into_iter(), 0.04, 1.0),
    };
    let x_title = if is_census {
        String::new()
    } else {
        x.titled(if is_curve { "degree" } else { &comparison.measure })
    };
    let y_title = y.titled(comparison.counts.as_deref().unwrap_or("mean local clustering"));
    // Where neither side has anything, a row of dots would only hide the axis.
    let dots: Vec<_> = observed
        .iter()
        .zip(&upper)
        .filter(|(seen, upper)| seen.1 + upper.1 > 0.0 || is_census)
        .map(|(&seen, _)| [seen])
        .collect();

    let mut chart = Chart::new(SIZE, x, y);
    if is_census || rows.len() == 1 {
        let boxes = lower.iter().zip(&upper).map(|(&(x, low), &(_, high))| {
            [(x - 0.35, low), (x + 0.35, low), (x + 0.35, high), (x - 0.35, high)]
        });
        chart.path("band", boxes);
        chart.path("mean", mean.iter().map(|&(x, y)| [(x - 0.35, y), (x + 0.35, y)]));
    } else {
        chart.path("band", [lower.into_iter().chain(upper.into_iter().rev())]);
        chart.path("mean", [mean]);
    }
    chart.path("dots", dots);

    let sampled =
        comparison.sampled_sources.map(|sources| format!("from {}", counted(sources, "sampled node")));
    let worst = comparison
        .worst()
        .filter(|_| comparison.flagged)
        .map(|row| format!("at {}: {}, against {}", row.label, amount(row.observed), simulated_range(row)));
    let measure = name(&comparison.measure);
    let caption = html! { (measure) (flag(comparison, true)) @for remark in worst.iter().chain(&sampled) { small { (name(remark)) } } };
    chart.figure(caption, &format!("{measure}, observed and simulated"), [&x_title, &y_title])
}
