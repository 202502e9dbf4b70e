//! The decay of a geometrically weighted term, fixed or estimated.

use crate::terms::built::Curved;
use crate::terms::prelude::*;
use crate::terms::tally::{Tally, Units};

/// Whether a decay that is given counts as fixed, as it does by default outside a formula.
pub(super) fn is_fixed(args: &Arguments, key: &str) -> Result<bool> {
    if args.gave("fixed") { args.flag("fixed") } else { Ok(args.gave(key) && !args.context.is_formula) }
}

/// The decay of a `gw` term, unless it is to be estimated.
pub(super) fn fixed_decay(args: &Arguments) -> Result<Option<f64>> {
    args.counts("cutoff", 1)?;
    if !is_fixed(args, "decay")? {
        return Ok(None);
    }
    if !args.gave("fixed") {
        args.context.warn(
            "a gw term without `fixed` keeps its decay fixed here, but statnet estimates it; write fixed=TRUE or \
             fixed=FALSE, or use --formula".into(),
        );
    }
    let decay = args.number("decay")?;
    if !(0.0..f64::INFINITY).contains(&decay) {
        refuse!("the decay must be 0 or more, not {}", number_text(decay));
    }
    Ok(Some(decay))
}

/// The counts beneath an estimated decay, called `counts#1` and so on: a weighted sum of tallies.
pub(super) fn curved(
    args: &Arguments,
    name: &str,
    counts: &str,
    possible: u32,
    tallies: Vec<(Units, f64)>,
) -> Result<Built> {
    /// Counts are told apart up to twice the greatest observed one and so many more. A model that resembles
    /// the data makes no greater ones, and their weights have all but stopped growing.
    const HEADROOM: usize = 50;
    let network = args.network;
    let (graph, mut observed) = (Graph::new(network, network.ties.clone(), &Tracking::default()), vec![0.0]);
    for (units, weight) in &tallies {
        units.for_each(&graph, |count| {
            observed.resize(observed.len().max(count as usize + 1), 0.0);
            observed[count as usize] += weight;
        });
    }
    let cutoff = args.counts("cutoff", 1)?.first().map_or(0, |&cutoff| cutoff as usize);
    let shown = cutoff.max(observed.iter().rposition(|&units| units != 0.0).unwrap_or(0));
    let last = shown.max(2 * observed.len() + HEADROOM).min(possible as usize).max(1) as u32;
    let kernel = |(units, weight)| Kernel::Several(Box::new(Tally { units, last, weight }));
    let names = (1..=last).map(|count| format!("{counts}#{count}")).collect();
    let mut built = Built::new(names, tallies.into_iter().map(kernel));
    built.list.iter_mut().skip(shown).for_each(|statistic| statistic.shown = false);
    built.curved.push(Curved { statistics: 0..last as usize, names: [name.into(), format!("{name}.decay")] });
    Ok(built)
}
