//! One simulation at the fit, measured and compared.

use super::compare::{Goodness, compare};
use super::drawing::Drawing;
use super::measure::{Measure, Scale};
use super::mixing::Groups;
use super::summary::Summariser;
use crate::analysis::fitted::{is_large, stored_theta};
use crate::analysis::settings::Simulation;
use crate::analysis::simulator::{Sample, Simulator};
use crate::error::Result;
use crate::family::{Overlap, Problem, stream};
use crate::inference::{FORMAT, Fit};
use crate::machine::Monitor;
use crate::model::{Fix, Model};
use crate::words::percent;

const OF_TARGETS: &str = "the model was fitted to target statistics, but all other measures are compared with the \
                          network that was given";

/// Simulates networks at the estimates of a fit of this model, and compares their structure with the data's.
///
/// There are 100 networks unless `simulation` says otherwise, or 40 beyond 100,000 ties. With unobserved
/// dyads, the observed measures are means over as many networks in which the model fills those in.
///
/// # Errors
/// As [`simulate_fit`](crate::simulate_fit), and if fewer than 20 networks are asked for.
pub fn goodness_of_fit(
    model: &Model,
    fit: &Fit,
    simulation: &Simulation,
    monitor: &dyn Monitor,
) -> Result<Goodness> {
    let observed = model.network();
    let simulation = simulation.for_comparison(if is_large(model) { 40 } else { 100 })?;
    let simulator = Simulator::of_fit(model, fit, &simulation, monitor)?.for_comparison(fit);
    let (model, groups) = (&simulator.model, Groups::of_columns(&simulator.model));
    // The complement keeps clear of the chains' random streams.
    let summariser = Summariser::new(observed, simulation.sources, &groups, stream(!simulator.seed(), 0));
    let measure = |sample: &Sample| {
        let terms = model.terms().iter().filter(|term| term.is_estimated()).zip(sample.score());
        let statistics = terms.map(|(term, score)| (term.name.clone(), term.observed + score));
        let statistics = Measure::labelled("model statistics", Scale::Statistics, statistics);
        [statistics].into_iter().chain(summariser.measure(&sample.network())).collect::<Vec<_>>()
    };
    let drawn = simulator.run(|sample| {
        let is_shown = simulation.draw == Some(true) && sample.number == 0;
        Ok((measure(sample), sample.overlap(), is_shown.then(|| sample.network())))
    })?;
    let (simulated, overlaps, shown): (Vec<_>, Vec<_>, Vec<_>) = drawn.samples.into_iter().collect();
    let mut measures = compare(&simulator.data(measure)?, &simulated, &fixed_measures(model));
    for measure in measures.iter_mut().filter(|measure| fit.several_folds().is_some() && !measure.fixed) {
        measure.gap = measure.rows.iter().map(|row| row.gap.abs()).reduce(f64::max);
    }

    let in_group = |group: usize| Overlap::mean(overlaps.iter().map(|overlap| &overlap[group]));
    let overlap: Vec<Overlap> = (0..overlaps[0].len()).filter_map(in_group).collect();
    let targets = model.has_targets.then(|| OF_TARGETS.into());
    let warnings = flattery(&overlap).into_iter().chain(targets).inspect(|warning| monitor.warning(warning));
    let drawing = shown[0].as_ref().map(|shown| Drawing::new([observed, shown], groups.first(), monitor));
    Ok(Goodness {
        format: FORMAT,
        theta: stored_theta(fit),
        samples: simulated.len(),
        seed: simulator.seed(),
        burn_in: drawn.burn_in,
        interval: drawn.interval,
        observed_ties_present: overlap.first().map(|overlap| overlap.share),
        present_by_chance: overlap.first().map(|overlap| overlap.by_chance),
        warnings: warnings.chain(drawn.warnings).collect(),
        flagged: measures.iter().filter(|of| of.flagged).map(|of| of.measure.clone()).collect(),
        measures,
        drawing: drawing.transpose()?,
    })
}

/// The names of the measures that the constraints hold at their observed values.
fn fixed_measures(model: &Model) -> Vec<&'static str> {
    let degrees: &[&str] = match model.space.fix {
        Some(Fix::Degrees) => {
            &["degree", "out-degree", "in-degree", "first-mode degree", "second-mode degree"]
        }
        Some(Fix::OutDegrees) => &["out-degree", "first-mode degree"],
        Some(Fix::InDegrees) => &["in-degree", "second-mode degree"],
        _ => &[],
    };
    degrees.iter().copied().chain(model.space.no_reciprocity.then_some("reciprocity")).collect()
}

fn flattery(overlap: &[Overlap]) -> Option<String> {
    let whole = overlap.first().filter(|_| overlap.iter().any(|group| group.excess() > 1.0))?;
    let core = overlap.get(1).map(|core| format!(", and {} of the most embedded", percent(core.share)));
    let (share, by_chance, core) = (percent(whole.share), percent(whole.by_chance), core.unwrap_or_default());
    Some(format!(
        "the simulations still hold {share} of the observed ties ({by_chance} by chance){core}, so this comparison \
         flatters the model: what it seems to reproduce may only be remembered"
    ))
}
