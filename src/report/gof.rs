//! Goodness of fit as text and CSV.

use std::io::{self, Write};

use super::{aligned, csv_cell, wrapped};
use crate::analysis::gof::{Comparison, Goodness, Row, Scale};
use crate::words::{counted, figure, listed, thousands};

/// Each measure at its worst, then what to make of it.
pub(crate) fn gof_text(goodness: &Goodness) -> String {
    let mut text = aligned(&worst_rows(goodness)) + "\n" + &wrapped("", &conclusion(goodness));
    caveats(goodness).iter().for_each(|caveat| text += &wrapped("  - ", caveat));
    text
}

/// A header, then a row for each measure.
fn worst_rows(goodness: &Goodness) -> Vec<Vec<String>> {
    let row = |comparison: &Comparison| {
        let worst = comparison.worst()?;
        let place = match (comparison.scale, &comparison.counts) {
            (Scale::Distribution, Some(counts)) => format!("{counts} at {}", worst.label),
            _ => worst.label.clone(),
        };
        Some(vec![
            comparison.measure.clone(),
            if comparison.flagged { "FLAGGED" } else { "ok" }.into(),
            place,
            amount(worst.observed),
            simulated_range(worst),
        ])
    };
    let header = ["measure", "fit", "largest gap", "observed", "simulated (95%)"].map(String::from).into();
    std::iter::once(header).chain(goodness.measures.iter().filter_map(row)).collect()
}

pub(super) fn conclusion(goodness: &Goodness) -> String {
    let networks = counted(goodness.samples, "simulated network");
    match &goodness.flagged[..] {
        [] => {
            let rows = || goodness.measures.iter().flat_map(|measure| &measure.rows);
            let outside = match rows().filter(|row| row.is_outside()).count() {
                0 => "none lies".into(),
                1 => "one lies".into(),
                count => format!("{count} lie"),
            };
            format!(
                "In {networks}, no measure is flagged. Of {}, {outside} outside the 95% range.",
                counted(rows().count(), "observed value"),
            )
        }
        flagged => format!("In {networks}, the model fails to reproduce: {}.", listed(flagged)),
    }
}

/// The warnings as sentences, and which measures were sampled.
pub(super) fn caveats(goodness: &Goodness) -> Vec<String> {
    let sentence = |warning: &String| {
        let mut letters = warning.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
    };
    let sampled = goodness.measures.iter().filter_map(|comparison| {
        Some(format!("{} from {}", comparison.measure, counted(comparison.sampled_sources?, "node")))
    });
    let sampled: Vec<String> = sampled.collect();
    let note = (!sampled.is_empty()).then(|| format!("Measured from sampled sources: {}.", listed(&sampled)));
    goodness.warnings.iter().map(sentence).chain(note).collect()
}

pub(super) fn simulated_range(row: &Row) -> String {
    if row.lower == row.upper {
        amount(row.lower)
    } else {
        format!("{} to {}", amount(row.lower), amount(row.upper))
    }
}

/// A count in full, and anything else to four digits.
pub(super) fn amount(number: f64) -> String {
    let is_whole = number.fract() == 0.0 || number >= 1000.0;
    if is_whole && (0.0..1e12).contains(&number) { thousands(number.round() as u64) } else { figure(number) }
}

pub(crate) fn gof_csv(goodness: &Goodness, out: &mut dyn Write) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    table.write_record(
        "measure,label,from,to,observed,mean,sd,lower_95,upper_95,p_value,gap,measure_flagged,sampled_sources".split(','),
    )?;
    for Comparison { measure, rows, flagged, sampled_sources, .. } in &goodness.measures {
        for row in rows {
            let (from, to) = row.range.map(|[from, to]| (from, to)).unzip();
            let numbers = [row.observed, row.mean, row.sd, row.lower, row.upper, row.p_value, row.gap];
            table.serialize((measure, csv_cell(&row.label), from, to, numbers, flagged, sampled_sources))?;
        }
    }
    table.flush()
}
