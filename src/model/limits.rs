//! Constraints as statnet spells them, such as `~bd(maxout=4) + blockdiag('school')`, on one network.

use std::ops::RangeInclusive;

use super::classes::Classes;
use super::constraints::Fix;
use super::dyads::{DyadSet, FixedDyads, FixedMixing};
use crate::error::{Result, refuse};
use crate::graph::{Kind, Network, Tie};
use crate::terms::language::{Signature, summands};
use crate::terms::{Arguments, Context};
use crate::words::{counted, listed, suggestion};

/// What the constraints come to.
#[derive(Default)]
pub(super) struct Limits {
    pub fix: Option<Fix>,
    pub fixed_dyads: FixedDyads,
    /// Each node's least and greatest out-degree, and in-degree; empty if there are none.
    pub degrees: Vec<[RangeInclusive<u32>; 2]>,
    pub keeps_observed: bool,
}

type Apply = fn(&mut Limits, &Arguments) -> Result<()>;

/// Each constraint's name, its signature in R, and its meaning.
const CONSTRAINTS: [(&str, &str, Apply); 12] = [
    ("degrees", "", |limits, _| limits.hold(Fix::Degrees)),
    ("nodedegrees", "", |limits, _| limits.hold(Fix::Degrees)),
    ("odegrees", "", |limits, args| need_directed(args).and_then(|()| limits.hold(Fix::OutDegrees))),
    ("idegrees", "", |limits, args| need_directed(args).and_then(|()| limits.hold(Fix::InDegrees))),
    ("b1degrees", "", |limits, args| need_two_modes(args).and_then(|()| limits.hold(Fix::OutDegrees))),
    ("b2degrees", "", |limits, args| need_two_modes(args).and_then(|()| limits.hold(Fix::InDegrees))),
    ("edges", "", |limits, _| limits.hold(Fix::Ties)),
    ("bd", "attribs=NULL, maxout=NULL, maxin=NULL, minout=NULL, minin=NULL", Limits::bound_degrees),
    ("blockdiag", "attr, noncontig='merge'", Limits::keep_to_blocks),
    ("blocks", "attr, levels=NULL, levels2=FALSE, b1levels=NULL, b2levels=NULL", Limits::fix_mixing),
    ("fixedas", "fixed.dyads=NULL, present=NULL, absent=NULL", Limits::fix_listed),
    ("observed", "", |limits, _| {
        limits.keeps_observed = true;
        Ok(())
    }),
];

/// These tell statnet how to propose, or stand for its default. They leave the model as it is.
const HINTS: [&str; 5] = [".", "sparse", "strat", "triadic", ".triadic"];

impl Limits {
    pub fn new(formula: &str, context: &Context) -> Result<Self> {
        let mut limits = Self::default();
        for call in summands(formula).map_err(|error| error.within("the constraints"))? {
            let name = call.name().map_or_else(|| call.to_string(), String::from);
            if let Some((_, signature, apply)) = CONSTRAINTS.iter().find(|constraint| constraint.0 == name) {
                Arguments::new(&call, &Signature::new(signature), context)
                    .and_then(|args| apply(&mut limits, &args))
                    .map_err(|error| error.within(format!("constraint {name}")))?;
            } else if !HINTS.contains(&name.as_str()) {
                let names = CONSTRAINTS.map(|(name, ..)| name);
                refuse!(
                    "there is no constraint `{call}`, only {}{}",
                    listed(&names),
                    suggestion(&name, names.into_iter())
                );
            }
        }
        Ok(limits)
    }

    /// What a user may not expect of these constraints on this network.
    pub fn notice(&self, network: &Network) -> Option<String> {
        let block = |node: u32| self.fixed_dyads.blocks.get(node as usize);
        let between = network.ties.iter().filter(|&&[from, to]| block(from) != block(to)).count();
        (between > 0)
            .then(|| format!("blockdiag holds {} between blocks as observed", counted(between, "tie")))
    }

    fn hold(&mut self, fix: Fix) -> Result<()> {
        self.fix = Some(fix.and(self.fix));
        Ok(())
    }

    fn bound_degrees(&mut self, args: &Arguments) -> Result<()> {
        let network = args.network;
        if args.has("attribs") {
            refuse!("`attribs` is not supported. Name the bounds, as in bd(maxout=4)");
        }
        if !network.kind.is_directed() && (args.has("minin") || args.has("maxin")) {
            refuse!(
                "`minin` and `maxin` are for directed networks; bound a degree with `minout` and `maxout`"
            );
        }
        self.degrees.resize(network.node_count(), [0..=u32::MAX, 0..=u32::MAX]);
        let keys = [
            ["minout", "maxout"],
            if network.kind.is_directed() { ["minin", "maxin"] } else { ["minout", "maxout"] },
        ];
        for (end, [least, most]) in keys.into_iter().enumerate() {
            let bounds = per_node(args, least, 0)?.into_iter().zip(per_node(args, most, u32::MAX)?);
            for ((node, ranges), (least, most)) in (0..).zip(&mut self.degrees).zip(bounds) {
                let (least, most) = (least.max(*ranges[end].start()), most.min(*ranges[end].end()));
                // Such a node could never exchange one tie for another, by changing one at a time.
                if least == most && most > 0 {
                    refuse!(
                        "both bounds are {most} at node {}. To hold degrees as observed, use the constraint \
                         degrees, odegrees or idegrees",
                        network.label(node)
                    );
                }
                ranges[end] = least..=most;
            }
        }
        Ok(())
    }

    fn keep_to_blocks(&mut self, args: &Arguments) -> Result<()> {
        let mut codes = args.attribute("attr", args.all_nodes())?.codes;
        if args.choice("noncontig", &["merge", "split"])? == "split" {
            if args.network.kind.first_mode().is_some() {
                refuse!("noncontig='split' is not supported on a two-mode network");
            }
            let runs = codes.chunk_by(|a, b| a == b).zip(0..);
            codes = runs.flat_map(|(run, number)| std::iter::repeat_n(number, run.len())).collect();
        }
        let blocks = &mut self.fixed_dyads.blocks;
        *blocks = Classes::new(args.network.nodes, [std::mem::take(blocks), codes]).of_node;
        Ok(())
    }

    fn fix_mixing(&mut self, args: &Arguments) -> Result<()> {
        let mixing = args.mixing()?;
        let codes = mixing.codes.clone();
        let is_fixed = Box::new(move |[from, to]: Tie| mixing.cell(from, to).is_some());
        self.fixed_dyads.mixing.push(FixedMixing { codes, is_fixed });
        Ok(())
    }

    fn fix_listed(&mut self, args: &Arguments) -> Result<()> {
        let network = args.network;
        let lists = [("fixed.dyads", None), ("present", Some(true)), ("absent", Some(false))];
        if !lists.iter().any(|(key, _)| args.has(key)) {
            refuse!("it needs `fixed.dyads`, `present` or `absent`");
        }
        let mut all: Vec<Tie> = self.fixed_dyads.listed.iter().collect();
        for (key, is_present) in lists.into_iter().filter(|(key, _)| args.has(key)) {
            for tie @ [from, to] in dyads(args, key)? {
                let pair =
                    || format!("the pair {} and {} in `{key}`", network.label(from), network.label(to));
                if is_present.is_some_and(|is_present| is_present != network.ties.binary_search(&tie).is_ok())
                {
                    refuse!("{} is not {key} in the network", pair());
                }
                if is_present.is_none() && network.unobserved.binary_search(&tie).is_ok() {
                    refuse!("{} was not observed, so it has no state to be fixed at", pair());
                }
                all.push(tie);
            }
        }
        self.fixed_dyads.listed = DyadSet::new(all);
        Ok(())
    }
}

fn need_directed(args: &Arguments) -> Result<()> {
    if !args.network.kind.is_directed() {
        refuse!("it is for directed networks, and this one is {}", args.network.kind.name());
    }
    Ok(())
}

fn need_two_modes(args: &Arguments) -> Result<()> {
    if !matches!(args.network.kind, Kind::TwoMode(_)) {
        refuse!("it is for two-mode networks, and this one is {}", args.network.kind.name());
    }
    Ok(())
}

/// A bound for each node, with `none` where it is NA or not given.
fn per_node(args: &Arguments, key: &str, none: u32) -> Result<Vec<u32>> {
    let (numbers, nodes) =
        (if args.has(key) { args.numbers(key)? } else { vec![f64::NAN] }, args.network.node_count());
    if ![1, nodes].contains(&numbers.len()) {
        refuse!(
            "`{key}` has {}, but needs one, or one for each of the {nodes} nodes",
            counted(numbers.len(), "value")
        );
    }
    if let Some(other) = numbers.iter().find(|&&number| number < 0.0 || number.fract() > 0.0) {
        refuse!("`{key}` must be whole numbers from 0 up, not {other}");
    }
    Ok(numbers
        .iter()
        .cycle()
        .take(nodes)
        .map(|&number| if number.is_nan() { none } else { number as u32 })
        .collect())
}

/// The ties of a network that is named, or the rows of a two-column matrix of nodes counted from 1.
fn dyads(args: &Arguments, key: &str) -> Result<Vec<Tie>> {
    if args.reference(key, true)?.is_some() {
        return Ok(args.covariate(key, true)?.nonzero().into_iter().map(|(tie, _)| tie).collect());
    }
    let (matrix, network) = (args.value(key)?, args.network);
    let numbers = matrix.numbers()?;
    let Some(rows) = matrix.rows.filter(|rows| 2 * rows == numbers.len()) else {
        refuse!("`{key}` must be a file's name in quotes, or a matrix with two columns");
    };
    let is_node = |number: &&f64| (1.0..=f64::from(network.nodes)).contains(*number) && number.fract() == 0.0;
    if let Some(other) = numbers.iter().find(|number| !is_node(number)) {
        refuse!("`{key}` has node {other}, but the nodes are 1 to {}", network.nodes);
    }
    Ok((0..rows)
        .map(|row| network.kind.tie(numbers[row] as u32 - 1, numbers[rows + row] as u32 - 1))
        .collect())
}
