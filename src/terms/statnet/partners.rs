//! Sums of a function of shared partners: over ties (esp), over dyads (dsp), or over dyads with no tie (nsp).

use super::decay::{curved, fixed_decay};
use crate::terms::paths::Paths;
use crate::terms::prelude::*;
use crate::terms::projected::symmetrized;
use crate::terms::tally::Units;

pub(super) const TERMS: &[Family] = &[
    term("esp desp(d, type='OTP')", ANY).is("The ties that have exactly d shared partners", exactly),
    term("dsp ddsp(d, type='OTP')", ANY).is("The dyads that have exactly d shared partners", exactly),
    term("nsp dnsp(d, type='OTP')", ANY)
        .is("The dyads without a tie that have exactly d shared partners", exactly),
    term("{b1}dsp(d)", MODES).is("The pairs of {A} nodes that have exactly d shared partners", exactly),
    term("gwesp dgwesp(decay, fixed=FALSE, cutoff=30, type='OTP')", ANY)
        .is("Sum over ties of alt(shared partners)", weighted),
    term("gwdsp dgwdsp(decay, fixed=FALSE, cutoff=30, type='OTP')", ANY)
        .is("Sum over dyads of alt(shared partners)", weighted),
    term("gwnsp dgwnsp(decay, fixed=FALSE, cutoff=30, type='OTP')", ANY)
        .is("Sum over dyads without a tie of alt(shared partners)", weighted),
    term("gw{b1}dsp(decay, fixed=FALSE, cutoff=30)", MODES)
        .is("Sum over pairs of {A} nodes of alt(shared partners)", weighted),
];

fn exactly(args: &Arguments) -> Result<Built> {
    let (partners, counts) = (Partners::new(args)?, args.counts("d", 0)?);
    let with = |&d: &u32| {
        let built = partners.sum(args, |scale| args.curve(|k| scale * f64::from(k == f64::from(d))));
        built.named(format!("{}{d}", partners.name))
    };
    Ok(counts.iter().map(with).collect::<Built>().by_count(&counts))
}

fn weighted(args: &Arguments) -> Result<Built> {
    let partners = Partners::new(args)?;
    let name = format!("gw{}", partners.name);
    if let Some(decay) = fixed_decay(args)? {
        let built = partners.sum(args, |scale| args.geometric(decay, scale));
        return Ok(built.named(format!("{name}.fixed.{}", number_text(decay))));
    }
    if partners.name.ends_with("RTP") {
        refuse!("with type RTP it needs fixed=TRUE");
    }
    let ties = partners.ties.map(|(shape, times)| (Units::Ties { shape, tracked: None }, times));
    let tally = |(pairs, times)| (Units::Dyads(Paths::new(pairs, Curve::linear(1.0), None)), times);
    let dyads = partners.dyads.map(tally);
    let (nodes, own) = (args.network.nodes, args.nodes().len() as u32);
    let possible = if args.side == WHOLE { nodes.saturating_sub(2) } else { nodes - own };
    curved(args, &name, &partners.name, possible, ties.into_iter().chain(dyads).collect())
}

struct Partners {
    /// As in `esp.OTP`.
    name: String,
    /// Which ties and which dyads count, if any do, and how many times.
    ties: Option<(Shape, f64)>,
    dyads: Option<(Pairs, f64)>,
}

impl Partners {
    fn new(args: &Arguments) -> Result<Self> {
        let (stem, directed) = (args.name.trim_start_matches("gw"), args.network.kind.is_directed());
        let kind = if directed { args.choice("type", &["OTP", "ITP", "RTP", "OSP", "ISP"])? } else { "" };
        let (shape, dyads) = match kind {
            "OTP" => (Shape::PATH, (Pairs::Ordered, 1.0)),
            "ITP" => (Shape::CYCLE, (Pairs::Ordered, 1.0)),
            "OSP" => (Shape::SHARED_RECEIVER, (Pairs::Sharing(Shape::SHARED_RECEIVER), 2.0)),
            "ISP" => (Shape::SHARED_SENDER, (Pairs::Sharing(Shape::SHARED_SENDER), 2.0)),
            "RTP" if stem != "dsp" => refuse!("type RTP is available for dsp and gwdsp only"),
            "RTP" => (Shape::PATH, (Pairs::Unordered, 2.0)),
            _ => (Shape::PATH, (args.side.pairs(), 1.0)),
        };
        Ok(Self {
            name: if directed { format!("{stem}.{kind}") } else { stem.into() },
            ties: (!stem.ends_with("dsp")).then_some((shape, if stem == "esp" { 1.0 } else { -1.0 })),
            dyads: (stem != "esp").then_some(dyads),
        })
    }

    /// The sum of a function, given its curve at any scale.
    fn sum(&self, args: &Arguments, curve: impl Fn(f64) -> Curve) -> Built {
        let over_ties = self.ties.map(|(shape, times)| triangles(shape, curve(times)));
        // Dyads with no partner are too many to visit, so they make a constant.
        let count =
            choose(args.nodes().len() as f64, 2) * if args.network.kind.is_directed() { 2.0 } else { 1.0 };
        let over_dyads = self.dyads.map(|(pairs, times)| {
            let curve = curve(times);
            let constant = curve.value(0) / times * count;
            paths(pairs, curve.less_first_value()).plus_constant(constant)
        });
        let built = over_ties.into_iter().chain(over_dyads).reduce(Built::plus).unwrap_or_default();
        // There only mutual pairs make a two-path.
        if self.name.ends_with("RTP") { built.projected(symmetrized(args.network, "strong")) } else { built }
    }
}
