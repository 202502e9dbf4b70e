//! Every term, each declared once: its names, arguments, kinds of network, description and kernels.

mod attributes;
mod directed;
mod fixed_degrees;
mod statnet;
mod two_mode;
mod undirected;

use std::sync::{Arc, LazyLock};

pub(super) use self::attributes::over_ends;
pub(super) use self::two_mode::{Mode, nodematch_beta, weighted_paths};
use super::Term;
use super::arguments::{Arguments, Parameter, optional, required};
use super::built::Built;
use super::curve::Curve;
use super::kernel::{Kernel, Quick, Triangles};
use super::paths::{Pairs, Paths};
use crate::error::{Result, refuse};
use crate::graph::{Kind, MISSING, Shape, View};
use crate::words::suggestion;

pub(super) const DIRECTED: u8 = 1;
pub(super) const UNDIRECTED: u8 = 2;
pub(super) const TWO_MODE: u8 = 4;
pub(super) const EDGES: u8 = UNDIRECTED | TWO_MODE;
const ONE_MODE: u8 = DIRECTED | UNDIRECTED;
pub(super) const ANY: u8 = DIRECTED | EDGES;

pub(super) fn suits(kinds: u8, kind: Kind) -> bool {
    let flag = match kind {
        Kind::Directed => DIRECTED,
        Kind::Undirected => UNDIRECTED,
        Kind::TwoMode(_) => TWO_MODE,
    };
    kinds & flag != 0
}

pub(super) fn kind_names(kinds: u8) -> Vec<&'static str> {
    let all = [Kind::Directed, Kind::Undirected, Kind::TwoMode(0)];
    all.into_iter().filter(|&kind| suits(kinds, kind)).map(Kind::name).collect()
}

const LAMBDA: Parameter = optional("lambda", "2");
const BINARY: Parameter = required("binary");
const CATEGORY: Parameter = required("category");
const NUMBER: Parameter = required("number");

type Build = Box<dyn Fn(&Arguments) -> Result<Built> + Send + Sync>;

pub(crate) struct Entry {
    pub name: String,
    pub aliases: Vec<&'static str>,
    pub parameters: Vec<Parameter>,
    pub description: String,
    kinds: u8,
    /// Terms that play the same part in other kinds of network.
    counterparts: &'static [&'static str],
    pub(super) build: Build,
}

fn term(
    name: impl Into<String>,
    kinds: u8,
    parameters: &[Parameter],
    description: impl Into<String>,
    build: impl Fn(&Arguments) -> Result<Built> + Send + Sync + 'static,
) -> Entry {
    Entry {
        name: name.into(),
        aliases: vec![],
        parameters: parameters.to_vec(),
        description: description.into(),
        kinds,
        counterparts: &[],
        build: Box::new(build),
    }
}

impl Entry {
    fn alias(mut self, name: &'static str) -> Self {
        self.aliases.push(name);
        self
    }

    fn like(self, counterparts: &'static [&'static str]) -> Self {
        Self { counterparts, ..self }
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        std::iter::once(self.name.as_str()).chain(self.aliases.iter().copied())
    }

    pub fn applies_to(&self, kind: Kind) -> bool {
        suits(self.kinds, kind)
    }

    pub fn kinds(&self) -> Vec<&'static str> {
        kind_names(self.kinds)
    }

    /// The name with its arguments, as in `AltInStars(lambda=2)`; optional ones are in brackets.
    pub fn signature(&self) -> String {
        let shown = |parameter: &Parameter| match parameter.default {
            None => parameter.key.to_owned(),
            Some("") => format!("[{}]", parameter.key),
            Some(default) => format!("{}={default}", parameter.key),
        };
        let parameters: Vec<String> = self.parameters.iter().map(shown).collect();
        if parameters.is_empty() {
            self.name.clone()
        } else {
            format!("{}({})", self.name, parameters.join(", "))
        }
    }
}

pub(crate) static CATALOGUE: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    [
        directed::terms,
        undirected::terms,
        two_mode::terms,
        attributes::terms,
        fixed_degrees::terms,
        statnet::terms,
    ]
    .into_iter()
    .flat_map(|terms: fn() -> Vec<Entry>| terms())
    .collect()
});

/// The term of this name for this kind of network, and the name's proper spelling.
pub(super) fn find(name: &str, kind: Kind) -> Result<(&'static Entry, &'static str)> {
    let spelling =
        |entry: &'static Entry| Some((entry, entry.names().find(|known| known.eq_ignore_ascii_case(name))?));
    let named: Vec<_> = CATALOGUE.iter().filter_map(spelling).collect();
    if let Some(&found) = named.iter().find(|(entry, _)| entry.applies_to(kind)) {
        return Ok(found);
    }
    let usable = || CATALOGUE.iter().filter(|entry| entry.applies_to(kind));
    let Some((entry, name)) = named.first() else {
        let nearest = suggestion(name, usable().flat_map(Entry::names));
        refuse!("there is no term `{name}`{nearest} (`eergm terms` lists them)");
    };
    let instead: Vec<&str> =
        entry.counterparts.iter().copied().filter(|name| usable().any(|entry| entry.name == *name)).collect();
    let advice = if instead.is_empty() {
        format!("it has no counterpart; `eergm terms --kind {}` lists what applies", kind.name())
    } else {
        format!("use {}", instead.join(" or "))
    };
    refuse!(
        "{name} is for {} networks, and this one is {}: {advice}",
        entry.kinds().join(" or "),
        kind.name()
    )
}

// Terms that play the same part in different kinds of network.
const DENSITY: &[&str] = &["Arc", "Edge"];
const ALT_STARS: &[&str] =
    &["AltInStars", "AltOutStars", "AltStars", "BipartiteAltStarsA", "BipartiteAltStarsB"];
const TWO_STARS: &[&str] =
    &["InTwoStars", "OutTwoStars", "TwoStars", "BipartiteTwoStarsA", "BipartiteTwoStarsB"];
const CLOSURE: &[&str] = &["AltKTrianglesT", "AltKTriangles", "BipartiteAltKCyclesA", "BipartiteAltKCyclesB"];
const ALT_PATHS: &[&str] = &["AltTwoPathsT", "AltTwoPaths"];
const CYCLES: &[&str] = &["TransitiveTriangles", "Triangles", "FourCycles"];
const ACTIVITY: &[&str] = &["Sender", "Receiver", "Activity"];
const COVARIATE: &[&str] = &["ContinuousSender", "ContinuousReceiver", "Sum"];
const HOMOPHILY: &[&str] = &["Matching"];

/// A sum over ties. A value that is NaN, because an attribute is missing, counts as 0.
pub(super) fn over_ties(value: impl Fn(usize, usize) -> f64 + Send + Sync + 'static) -> Built {
    Quick::Pair(pair_value(value)).into()
}

fn pair_value(value: impl Fn(usize, usize) -> f64 + Send + Sync + 'static) -> super::toggle::PairValue {
    Box::new(move |from, to| {
        Some(value(from as usize, to as usize)).filter(|value| !value.is_nan()).unwrap_or(0.0)
    })
}

fn over_mutual_pairs(value: super::toggle::PairValue) -> Built {
    Quick::Mutual(Some(value)).into()
}

pub(super) fn triangles(shape: Shape, curve: Curve) -> Built {
    Kernel::Triangles(Triangles::new(shape, curve)).into()
}

pub(super) fn paths(pairs: Pairs, curve: Curve) -> Built {
    Kernel::Paths(Paths::new(pairs, curve, None)).into()
}

/// A statistic that no shared kernel computes, from its whole-graph value and its change.
pub(super) fn custom(
    value: impl Fn(&View) -> f64 + Send + Sync + 'static,
    change: impl Fn(&View, u32, u32) -> f64 + Send + Sync + 'static,
) -> Built {
    struct Custom<V, C>(V, C);
    impl<V, C> Term for Custom<V, C>
    where
        V: Fn(&View) -> f64 + Send + Sync,
        C: Fn(&View, u32, u32) -> f64 + Send + Sync,
    {
        fn value(&self, network: &View) -> f64 {
            self.0(network)
        }
        fn change(&self, network: &View, from: u32, to: u32) -> f64 {
            self.1(network, from, to)
        }
    }
    Kernel::Other(Arc::new(Custom(value, change))).into()
}

/// Whether two category codes are both known and the same.
pub(super) fn matches(a: u32, b: u32) -> bool {
    a == b && a != MISSING
}

/// Whether two category codes are both known and not the same.
fn differs(a: u32, b: u32) -> bool {
    a != b && a != MISSING && b != MISSING
}

/// The number of ways to choose `k` of `n`.
pub(super) fn choose(n: f64, k: u32) -> f64 {
    if n < f64::from(k) {
        return 0.0;
    }
    (0..k).fold(1.0, |ways, chosen| ways * (n - f64::from(chosen)) / f64::from(chosen + 1))
}

/// The curve C(degree, k).
fn k_stars(arguments: &Arguments, k: u32) -> Curve {
    arguments.steps(|degree| choose(degree, k - 1))
}

/// The curve that is 1 at `count` alone.
fn exactly(arguments: &Arguments, count: u32) -> Curve {
    arguments.values(|k| f64::from(k == f64::from(count)))
}
