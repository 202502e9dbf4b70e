//! From constraints to the sample space on one network. They come as keys, and as statnet spells them, such as
//! `~bd(maxout=4) + blockdiag('school')`.

use std::sync::Arc;

use super::classes::Classes;
use super::constraints::{Constraints, Fix};
use super::pairs::Pairs;
use super::sample_space::{FixedMixing, SampleSpace, UNBOUNDED};
use crate::error::{Result, refuse};
use crate::graph::{Kind, Lists, MISSING, Network, Tie};
use crate::terms::language::{Signature, summands};
use crate::terms::{Arguments, Context};
use crate::words::{counted, listed, suggestion};

type Apply = fn(&mut SampleSpace, &Arguments) -> Result<()>;

/// Each constraint's name, its signature in R, and its meaning.
const CONSTRAINTS: [(&str, &str, Apply); 12] = [
    ("degrees", "", |space, _| space.hold(Fix::Degrees)),
    ("nodedegrees", "", |space, _| space.hold(Fix::Degrees)),
    ("odegrees", "", |space, _| space.need("it", "directed")?.hold(Fix::OutDegrees)),
    ("idegrees", "", |space, _| space.need("it", "directed")?.hold(Fix::InDegrees)),
    ("b1degrees", "", |space, _| space.need("it", "two-mode")?.hold(Fix::OutDegrees)),
    ("b2degrees", "", |space, _| space.need("it", "two-mode")?.hold(Fix::InDegrees)),
    ("edges", "", |space, _| space.hold(Fix::Ties)),
    ("bd", "attribs=NULL, maxout=NULL, maxin=NULL, minout=NULL, minin=NULL", SampleSpace::bound_degrees),
    ("blockdiag", "attr, noncontig='merge'", SampleSpace::keep_to_blocks),
    ("blocks", "attr, levels=NULL, levels2=FALSE, b1levels=NULL, b2levels=NULL", SampleSpace::fix_mixing),
    ("fixedas", "fixed.dyads=NULL, present=NULL, absent=NULL", SampleSpace::fix_listed),
    ("observed", "", |space, _| {
        space.keeps_observed = true;
        Ok(())
    }),
];

/// These tell statnet how to propose, or stand for its default. They leave the model as it is.
const HINTS: [&str; 5] = [".", "sparse", "strat", "triadic", ".triadic"];

impl SampleSpace {
    pub(super) fn new(network: &Network, constraints: &Constraints, context: &Context) -> Result<Self> {
        let waves = ranks(network, constraints.waves.as_deref(), "wave")?;
        let periods = ranks(network, constraints.periods.as_deref(), "period")?;
        let (last_wave, last_period) = (waves.iter().copied().max().unwrap_or(0), periods.iter().max());
        let latest: Vec<bool> = periods.iter().map(|period| Some(period) == last_period).collect();
        let inner = |node: &u32| waves.get(*node as usize).is_none_or(|&wave| wave < last_wave);
        let sends = |node: &u32| latest.get(*node as usize).is_none_or(|&latest| latest);
        let first_mode = network.kind.first_mode();
        let senders = (0..first_mode.unwrap_or(network.nodes)).filter(inner).filter(sends).collect();
        let receivers = (first_mode.unwrap_or(0)..network.nodes).filter(inner).collect();
        let mut space = Self {
            kind: network.kind,
            loops: network.loops && first_mode.is_none(),
            pairs: Pairs::new([senders, receivers], &[]),
            no_reciprocity: constraints.no_reciprocity,
            fix: constraints.fix,
            waves,
            last_wave,
            latest,
            degrees: vec![UNBOUNDED],
            blocks: vec![],
            fixed_mixing: vec![],
            listed: Lists::default(),
            fold: None,
            has_fixed_dyads: false,
            unobserved: Lists::new(network.unobserved.iter().copied()),
            keeps_observed: false,
            depends_on_state: false,
        };
        space.check_keys(constraints)?;
        space.apply(constraints.formula.as_deref().unwrap_or(""), context)?;
        for (end, own) in [constraints.max_out_degree, constraints.max_in_degree].into_iter().enumerate() {
            for most in own.into_iter().chain(constraints.max_degree) {
                space.degrees.iter_mut().for_each(|bounds| bounds[end][1] = bounds[end][1].min(most));
            }
        }
        space.has_fixed_dyads =
            !(space.blocks.is_empty() && space.fixed_mixing.is_empty() && space.listed.is_empty());
        space.depends_on_state =
            space.no_reciprocity || !space.waves.is_empty() || space.degrees != [UNBOUNDED];
        Ok(space)
    }

    fn check_keys(&mut self, constraints: &Constraints) -> Result<()> {
        let directed_only = [
            ("no_reciprocity", constraints.no_reciprocity),
            ("periods", constraints.periods.is_some()),
            ("max_out_degree", constraints.max_out_degree.is_some()),
            ("max_in_degree", constraints.max_in_degree.is_some()),
        ];
        for (key, _) in directed_only.into_iter().filter(|&(_, is_set)| is_set) {
            self.need(&format!("the constraint `{key}`"), "directed")?;
        }
        if self.kind == Kind::Undirected && matches!(constraints.fix, Some(Fix::OutDegrees | Fix::InDegrees))
        {
            refuse!("an undirected network has no out-degrees or in-degrees to fix; use --fix degrees");
        }
        Ok(())
    }

    /// Refuses a constraint that is for the kind of network with this name alone.
    fn need(&mut self, constraint: &str, kind: &str) -> Result<&mut Self> {
        if self.kind.name() != kind {
            refuse!("{constraint} is for {kind} networks, and this one is {}", self.kind.name());
        }
        Ok(self)
    }

    fn apply(&mut self, formula: &str, context: &Context) -> Result<()> {
        for call in summands(formula).map_err(|error| error.within("the constraints"))? {
            let name = call.name().map_or_else(|| call.to_string(), String::from);
            if let Some((_, signature, apply)) = CONSTRAINTS.iter().find(|constraint| constraint.0 == name) {
                Arguments::new(&call, &Signature::new(signature), context)
                    .and_then(|args| apply(self, &args))
                    .map_err(|error| error.within(format!("constraint {name}")))?;
            } else if !HINTS.contains(&name.as_str()) {
                let names = CONSTRAINTS.map(|(name, ..)| name);
                let nearest = suggestion(&name, names);
                refuse!("there is no constraint `{call}`, only {}{nearest}", listed(&names));
            }
        }
        Ok(())
    }

    /// What a user may not expect of these constraints on this network.
    pub(super) fn notice(&self, network: &Network) -> Option<String> {
        let block = |node: u32| self.blocks.get(node as usize);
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
        self.degrees.resize(network.node_count().max(1), UNBOUNDED);
        let inward = if network.kind.is_directed() { ["minin", "maxin"] } else { ["minout", "maxout"] };
        for (end, [least, most]) in [["minout", "maxout"], inward].into_iter().enumerate() {
            let asked = per_node(args, least, 0)?.into_iter().zip(per_node(args, most, u32::MAX)?);
            for ((node, bounds), (least, most)) in (0..).zip(&mut self.degrees).zip(asked) {
                let (least, most) = (least.max(bounds[end][0]), most.min(bounds[end][1]));
                // Such a node could never exchange one tie for another, by changing one at a time.
                if least == most && most > 0 {
                    refuse!(
                        "both bounds are {most} at node {}. To hold degrees as observed, use the constraint \
                         degrees, odegrees or idegrees",
                        network.label(node)
                    );
                }
                bounds[end] = [least, most];
            }
        }
        Ok(())
    }

    fn keep_to_blocks(&mut self, args: &Arguments) -> Result<()> {
        let mut codes = args.attribute("attr")?.codes;
        if args.choice("noncontig", &["merge", "split"])? == "split" {
            if args.network.kind.first_mode().is_some() {
                refuse!("noncontig='split' is not supported on a two-mode network");
            }
            let runs = codes.chunk_by(|a, b| a == b).zip(0..);
            codes = runs.flat_map(|(run, number)| std::iter::repeat_n(number, run.len())).collect();
        }
        self.blocks = Classes::new(args.network.nodes, [std::mem::take(&mut self.blocks), codes]).of_node;
        self.pairs = Pairs::new(self.pairs.ends(), &self.blocks);
        Ok(())
    }

    fn fix_mixing(&mut self, args: &Arguments) -> Result<()> {
        let mixing = args.mixing()?;
        let codes = mixing.codes.clone();
        let is_fixed = Arc::new(move |[from, to]: Tie| mixing.cell(from, to) != MISSING);
        self.fixed_mixing.push(FixedMixing { codes, is_fixed });
        Ok(())
    }

    fn fix_listed(&mut self, args: &Arguments) -> Result<()> {
        let network = args.network;
        let lists = [("fixed.dyads", None), ("present", Some(true)), ("absent", Some(false))];
        if !lists.iter().any(|(key, _)| args.has(key)) {
            refuse!("it needs `fixed.dyads`, `present` or `absent`");
        }
        let mut all: Vec<Tie> = self.listed.iter().collect();
        for (key, is_present) in lists.into_iter().filter(|(key, _)| args.has(key)) {
            for tie @ [from, to] in dyads(args, key)? {
                let pair =
                    || format!("the pair {} and {} in `{key}`", network.label(from), network.label(to));
                if is_present == Some(network.ties.binary_search(&tie).is_err()) {
                    refuse!("{} is not {key} in the network", pair());
                }
                if is_present.is_none() && self.unobserved.contains(tie) {
                    refuse!("{} was not observed, so it has no state to be fixed at", pair());
                }
                all.push(tie);
            }
        }
        network.kind.put_in_order(&mut all);
        self.listed = Lists::new(all);
        Ok(())
    }
}

/// Each node's rank among the column's distinct numbers; empty without a column.
fn ranks(network: &Network, column: Option<&str>, what: &str) -> Result<Vec<u32>> {
    let Some(name) = column else { return Ok(vec![]) };
    let column = network.column(name)?;
    column.require_settled()?;
    let numbers = column.numbers()?;
    if let Some(node) = numbers.iter().position(|number| number.is_nan()) {
        refuse!("node {} has no {what} in column `{name}`", network.label(node as u32));
    }
    let mut distinct = numbers.clone();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    Ok(numbers.iter().map(|number| distinct.partition_point(|other| other < number) as u32).collect())
}

/// A bound for each node, with `none` where it is NA or not given.
fn per_node(args: &Arguments, key: &str, none: u32) -> Result<Vec<u32>> {
    let nodes = args.network.node_count();
    let numbers = if args.has(key) { args.numbers(key)? } else { vec![f64::NAN] };
    if ![1, nodes].contains(&numbers.len()) {
        let values = counted(numbers.len(), "value");
        refuse!("`{key}` has {values}, but needs one, or one for each of the {nodes} nodes");
    }
    if let Some(other) = numbers.iter().find(|&&number| number < 0.0 || number.fract() > 0.0) {
        refuse!("`{key}` must be whole numbers from 0 up, not {other}");
    }
    let bound = |&number: &f64| if number.is_nan() { none } else { number as u32 };
    Ok(numbers.iter().cycle().take(nodes).map(bound).collect())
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
    let node = |cell: usize| numbers[cell] as u32 - 1;
    Ok((0..rows).map(|row| network.kind.tie(node(row), node(rows + row))).collect())
}
