//! Sums of a function of shared partners: over ties (esp), over dyads (dsp), or over dyads with no tie (nsp).

use super::decay::{curved, fixed_decay};
use crate::terms::paths::Paths;
use crate::terms::prelude::*;
use crate::terms::projected::symmetrized;
use crate::terms::tally::Units;

pub(super) fn terms() -> Vec<Declaration> {
    let mut terms = vec![];
    let families = [
        ("esp", ANY, "ties"),
        ("dsp", ANY, "dyads"),
        ("nsp", ANY, "dyads without a tie"),
        ("b1dsp", TWO_MODE, "pairs of A nodes"),
        ("b2dsp", TWO_MODE, "pairs of B nodes"),
    ];
    for (stem, kinds, what) in families {
        let typed = if kinds == ANY { ", type='OTP'" } else { "" };
        let (names, weighted) = match kinds {
            ANY => (format!("{stem} d{stem}"), format!("gw{stem} dgw{stem}")),
            _ => (stem.into(), format!("gw{stem}")),
        };
        terms.push(term(
            format!("{names}(d{typed})"),
            kinds,
            format!("The {what} that have exactly d shared partners"),
            move |args| {
                let family = Family::new(args, stem)?;
                let exactly = |d: u32| {
                    let built = family.sum(args, f64::from(d == 0), |scale| {
                        args.curve(|k| scale * f64::from(k == f64::from(d)))
                    });
                    built.named(format!("{}{d}", family.name))
                };
                let counts = args.counts("d", 0)?;
                Ok(counts.iter().copied().map(exactly).collect::<Built>().by_count(&counts))
            },
        ));
        terms.push(term(
            format!("{weighted}(decay, fixed=FALSE, cutoff=30{typed})"),
            kinds,
            format!("Sum over {what} of alt(shared partners)"),
            move |args| {
                let family = Family::new(args, stem)?;
                let Some(decay) = fixed_decay(args)? else {
                    return curved(
                        args,
                        &format!("gw{}", family.name),
                        &family.name,
                        family.most_partners,
                        family.tallies()?,
                    );
                };
                let built = family.sum(args, 0.0, |scale| args.geometric(decay, scale));
                Ok(built.named(format!("gw{}.fixed.{}", family.name, number_text(decay))))
            },
        ));
    }
    terms
}

struct Family {
    name: String,
    shape: Shape,
    /// Whether only mutual pairs make a two-path.
    is_reciprocated: bool,
    /// Which dyads count, if any do, and how many times.
    dyads: Option<(Pairs, f64)>,
    dyad_count: f64,
    /// How many times a tie counts: 1, 0 or −1.
    ties: f64,
    most_partners: u32,
}

impl Family {
    fn new(args: &Arguments, stem: &str) -> Result<Self> {
        let (nodes, directed) = (args.network.nodes, args.network.kind.is_directed());
        let mode = MODES.iter().find(|side| stem.starts_with(side.prefix));
        let kind = if directed { args.choice("type", &["OTP", "ITP", "RTP", "OSP", "ISP"])? } else { "" };
        if kind == "RTP" && stem != "dsp" {
            refuse!("type RTP is available for dsp and gwdsp only");
        }
        let shape = match kind {
            "ITP" => Shape::CYCLE,
            "OSP" => Shape::SHARED_RECEIVER,
            "ISP" => Shape::SHARED_SENDER,
            _ => Shape::PATH,
        };
        let dyads = match (mode, kind) {
            (Some(mode), _) => (mode.pairs(), 1.0),
            (_, "") => (Pairs::Unordered, 1.0),
            (_, "RTP") => (Pairs::Unordered, 2.0),
            (_, "OSP" | "ISP") => (Pairs::Sharing(shape), 2.0),
            _ => (Pairs::Ordered, 1.0),
        };
        let ends = mode.map_or(nodes, |mode| mode.nodes(args.network).len() as u32);
        Ok(Self {
            name: if directed { format!("{stem}.{kind}") } else { stem.into() },
            shape,
            is_reciprocated: kind == "RTP",
            dyads: (stem != "esp").then_some(dyads),
            dyad_count: choose(f64::from(ends), 2) * if directed { 2.0 } else { 1.0 },
            ties: f64::from(stem == "esp") - f64::from(stem == "nsp"),
            most_partners: if mode.is_some() { nodes - ends } else { nodes.saturating_sub(2) },
        })
    }

    /// The sum of a function, given its value at 0 and its curve at any scale.
    fn sum(&self, args: &Arguments, at_zero: f64, curve: impl Fn(f64) -> Curve) -> Built {
        let over_ties = (self.ties != 0.0).then(|| triangles(self.shape, curve(self.ties)));
        // Dyads with no partner are too many to visit, so they make a constant.
        let over_dyads = self.dyads.map(|(pairs, times)| {
            paths(pairs, curve(times).less_first_value()).plus_constant(at_zero * self.dyad_count)
        });
        let built = over_ties.into_iter().chain(over_dyads).reduce(Built::plus).unwrap_or_default();
        if self.is_reciprocated { built.projected(symmetrized(args.network, "strong")) } else { built }
    }

    fn tallies(&self) -> Result<Vec<(Units, f64)>> {
        if self.is_reciprocated {
            refuse!("with type RTP it needs fixed=TRUE");
        }
        let ties =
            (self.ties != 0.0).then_some((Units::Ties { shape: self.shape, tracked: None }, self.ties));
        let dyads = |(pairs, times)| (Units::Dyads(Paths::new(pairs, Curve::linear(1.0), None)), times);
        Ok(ties.into_iter().chain(self.dyads.map(dyads)).collect())
    }
}
