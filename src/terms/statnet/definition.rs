//! The declaration of one of statnet's terms, and what many of them share.

use std::ops::Range;
use std::sync::Arc;

pub(super) use crate::error::{Result, refuse};
pub(super) use crate::graph::{Graph, Kind, MISSING, Shape, Tracking};
use crate::terms::arguments::{Arguments, power};
pub(super) use crate::terms::built::Built;
use crate::terms::built::Curved;
use crate::terms::catalogue::{self, kind_names, suits};
pub(super) use crate::terms::catalogue::{ANY, DIRECTED, EDGES, TWO_MODE, choose, matches};
pub(super) use crate::terms::curve::Curve;
use crate::terms::formula::Call;
pub(super) use crate::terms::given::{Factor, Given};
pub(super) use crate::terms::kernel::{Kernel, Quick};
pub(super) use crate::terms::language::{Value, number_text};
pub(super) use crate::terms::setting::Setting;
use crate::terms::tally::{Tally, Units};

type Build = Box<dyn Fn(&Given) -> Result<Built> + Send + Sync>;

pub(crate) struct Definition {
    pub names: Vec<String>,
    /// As in R.
    pub signature: String,
    kinds: u8,
    pub(super) build: Build,
}

impl Definition {
    pub fn applies_to(&self, kind: Kind) -> bool {
        suits(self.kinds, kind)
    }

    pub fn kinds(&self) -> Vec<&'static str> {
        kind_names(self.kinds)
    }
}

/// `names` are separated by spaces.
pub(super) fn term(
    names: impl AsRef<str>,
    kinds: u8,
    signature: impl Into<String>,
    build: impl Fn(&Given) -> Result<Built> + Send + Sync + 'static,
) -> Definition {
    let names = names.as_ref().split(' ').map(String::from).collect();
    Definition { names, signature: signature.into(), kinds, build: Box::new(build) }
}

/// The ends of a tie that a term looks at, and so the nodes that it is about.
#[derive(Clone, Copy)]
pub(super) struct Side {
    /// As in `idegree` and `b1degree`.
    pub prefix: &'static str,
    pub kinds: u8,
    pub ends: &'static [usize],
}

pub(super) const SIDES: [Side; 5] = [
    Side { prefix: "", kinds: EDGES, ends: &[0, 1] },
    Side { prefix: "o", kinds: DIRECTED, ends: &[0] },
    Side { prefix: "i", kinds: DIRECTED, ends: &[1] },
    Side { prefix: "b1", kinds: TWO_MODE, ends: &[0] },
    Side { prefix: "b2", kinds: TWO_MODE, ends: &[1] },
];

impl Side {
    pub fn nodes(self, given: &Given) -> Range<u32> {
        match (given.network.kind, self.ends) {
            (Kind::TwoMode(first), [0]) => 0..first,
            (Kind::TwoMode(first), [1]) => first..given.network.nodes,
            _ => given.all_nodes(),
        }
    }

    /// The other mode, of a side that is one.
    pub fn other(self) -> Self {
        SIDES[4 - self.ends[0]]
    }

    /// As in `nodeicov` and `b1cov`; and the networks of such a term.
    pub fn of_attributes(self) -> (String, u8) {
        match self.kinds {
            TWO_MODE => (self.prefix.into(), TWO_MODE),
            DIRECTED => (format!("node{}", self.prefix), DIRECTED),
            _ => ("node".into(), ANY),
        }
    }
}

/// One of this program's own terms, which has no argument.
pub(super) fn own_term(given: &Given, name: &str) -> Result<Built> {
    let (entry, _) = catalogue::find(name, given.network.kind)?;
    let call = Call { name: name.into(), arguments: vec![], fixed: None };
    (entry.build)(&Arguments::new(&call, &entry.parameters, given.setting)?)
}

pub(super) fn several(names: Vec<String>, kernel: impl crate::terms::kernel::Several + 'static) -> Built {
    Built::new(names, [Kernel::Several(Box::new(kernel))])
}

impl Factor {
    /// A name for each level, if so many statistics are allowed.
    pub(super) fn names(&self, name: impl Fn(&str) -> String) -> Result<Vec<String>> {
        Setting::check_width(self.levels.len())?;
        Ok(self.levels.iter().map(|level| name(level)).collect())
    }

    /// The nodes whose levels were not selected become one more level, as some of statnet's terms have it.
    pub(super) fn with_rest_pooled(mut self) -> Self {
        self.codes
            .iter_mut()
            .filter(|code| **code == MISSING)
            .for_each(|code| *code = self.levels.len() as u32);
        self
    }
}

/// The statistics of the ties within a level.
pub(super) fn within(given: &Given, factor: &Factor, built: Built) -> Built {
    let codes: Arc<[u32]> = factor.codes[..].into();
    built.filtered(given.network, move |i, j| matches(codes[i as usize], codes[j as usize]))
}

/// A function of a count, for every count that this network can have.
pub(super) fn curve(given: &Given, value: impl Fn(f64) -> f64) -> Curve {
    Curve::from_values(given.network.nodes + 1, value)
}

/// `scale · e^α·(1 − rᵏ)`, with r = 1 − e^−α.
pub(super) fn geometric(given: &Given, decay: f64, scale: f64) -> Curve {
    Curve::from_steps(given.network.nodes + 1, 0.0, |k| scale * power(-(-decay).exp_m1(), k))
}

/// The decay of a `gw` term, unless it is to be estimated.
pub(super) fn fixed_decay(given: &Given) -> Result<Option<f64>> {
    let is_implied = !given.setting.is_formula && given.gave("decay") && !given.gave("fixed");
    if is_implied {
        given.setting.warn_of_fixed_decay();
    }
    if !is_implied && !given.flag("fixed")? {
        return Ok(None);
    }
    let decay = given.number("decay")?;
    if !(0.0..f64::INFINITY).contains(&decay) {
        refuse!("the decay must be 0 or more, not {}", number_text(decay));
    }
    Ok(Some(decay))
}

/// The counts beneath an estimated decay, called `counts#1` and so on: a weighted sum of tallies.
pub(super) fn curved(
    given: &Given,
    name: &str,
    counts: &str,
    possible: u32,
    tallies: Vec<(Units, f64)>,
) -> Result<Built> {
    /// Counts are told apart up to twice the greatest observed one and so many more. A model that resembles
    /// the data makes no greater ones, and their weights have all but stopped growing.
    const HEADROOM: usize = 50;
    let network = given.network;
    let (graph, mut observed) = (Graph::new(network, network.ties.clone(), &Tracking::default()), vec![0.0]);
    for (units, weight) in &tallies {
        units.for_each(&graph, |count| {
            observed.resize(observed.len().max(count as usize + 1), 0.0);
            observed[count as usize] += weight;
        });
    }
    let cutoff = given.counts("cutoff", 1)?.first().map_or(0, |&cutoff| cutoff as usize);
    let shown = cutoff.max(observed.iter().rposition(|&units| units != 0.0).unwrap_or(0));
    let last = shown.max(2 * observed.len() + HEADROOM).min(possible as usize).max(1) as u32;
    let kernel = |(units, weight)| Kernel::Several(Box::new(Tally { units, last, weight }));
    let names = (1..=last).map(|count| format!("{counts}#{count}")).collect();
    let mut built = Built::new(names, tallies.into_iter().map(kernel));
    built.list.iter_mut().skip(shown).for_each(|statistic| statistic.shown = false);
    built.curved.push(Curved { statistics: 0..last as usize, names: [name.into(), format!("{name}.decay")] });
    Ok(built)
}
