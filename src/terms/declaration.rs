//! The declaration of a term, which yields its checks, its statistics, its help and its line in the manual.

use std::ops::Range;

use super::arguments::Arguments;
use super::built::Built;
use super::curve::Curve;
use super::kernel::Quick;
use super::language::{Expr, Parameter, Signature};
use super::paths::Pairs;
use crate::error::Result;
use crate::graph::{Kind, Network};

pub(super) const DIRECTED: u8 = 1;
pub(super) const UNDIRECTED: u8 = 2;
pub(super) const TWO_MODE: u8 = 4;
pub(super) const EDGES: u8 = UNDIRECTED | TWO_MODE;
pub(super) const ONE_MODE: u8 = DIRECTED | UNDIRECTED;
pub(super) const ANY: u8 = DIRECTED | EDGES;

/// statnet's terms that have a [plain form](Declaration::is_plain).
const PLAIN: &str = "edges mutual isolates isolatededges twopath m2star threetrail triangle ttriple ctriple concurrent \
    absdiff nodecov nodeocov nodeicov b1cov b2cov nodefactor nodeofactor nodeifactor b1factor b2factor nodematch \
    nodemix edgecov degree odegree idegree b1degree b2degree kstar ostar istar b1star b2star altkstar gwdegree \
    gwodegree gwidegree gwb1degree gwb2degree esp gwesp gwdsp gwb1dsp gwb2dsp";

type Build = Box<dyn Fn(&Arguments) -> Result<Built> + Send + Sync>;

pub(crate) struct Declaration {
    /// The name, then its aliases.
    pub names: Vec<String>,
    pub signature: Signature,
    pub description: String,
    /// Whether it has ergm's meaning, and not that of PNet and EstimNetDirected.
    pub is_statnet: bool,
    pub(super) kinds: u8,
    pub(super) build: Build,
}

/// `usage` has the names, separated by spaces, and then any parameters as in R: `nodecov nodemain(attr)`.
pub(super) fn term(
    usage: impl AsRef<str>,
    kinds: u8,
    description: impl Into<String>,
    build: impl Fn(&Arguments) -> Result<Built> + Send + Sync + 'static,
) -> Declaration {
    let (names, parameters) = usage.as_ref().split_once('(').unwrap_or((usage.as_ref(), ")"));
    Declaration {
        names: names.split(' ').map(String::from).collect(),
        signature: Signature::new(&parameters[..parameters.len() - 1]),
        description: description.into(),
        is_statnet: false,
        kinds,
        build: Box::new(build),
    }
}

impl Declaration {
    pub fn has_plain_form(&self) -> bool {
        PLAIN.split(' ').any(|name| name == self.names[0])
    }

    pub fn applies_to(&self, kind: Kind) -> bool {
        match kind {
            Kind::Directed => self.kinds & DIRECTED != 0,
            Kind::Undirected => self.kinds & UNDIRECTED != 0,
            Kind::TwoMode(_) => self.kinds & TWO_MODE != 0,
        }
    }

    pub fn kinds(&self) -> Vec<&'static str> {
        let all = [Kind::Directed, Kind::Undirected, Kind::TwoMode(0)];
        all.into_iter().filter(|&kind| self.applies_to(kind)).map(Kind::name).collect()
    }

    /// The name with its parameters, as in `AltInStars(lambda=2)`.
    pub fn usage(&self) -> String {
        let (name, parameters) = (&self.names[0], &self.signature.text);
        if parameters.is_empty() { name.clone() } else { format!("{name}({parameters})") }
    }

    /// Whether a call is of a common term of statnet's, with one attribute or a fixed decay and no selection of
    /// levels. It is then like one of PNet's: its rows can be named as it is written, and a value can be missing.
    pub(super) fn is_plain(&self, parameters: &[Parameter]) -> bool {
        let is_plain = |parameter: &Parameter| {
            let Some(given) = parameter.given else { return parameter.default.is_some() };
            match (parameter.key, &given.value) {
                ("fixed" | "type", _) => {
                    !["FALSE", "F", "false", "RTP"].contains(&given.word().unwrap_or(""))
                }
                ("base" | "diff", value) => value.arguments().is_empty(),
                ("attr" | "x", Expr::Call { function, .. }) if given.word().is_none() => {
                    parameter.default.is_none() && ["~", "pairs"].contains(&function.as_str())
                }
                _ => parameter.default.is_none(),
            }
        };
        self.has_plain_form() && parameters.iter().all(is_plain)
    }
}

/// The ends of a tie that a term looks at, and so the nodes that it is about.
#[derive(Clone, Copy)]
pub(super) struct Side {
    /// As in `idegree` and `b1degree`.
    pub prefix: &'static str,
    pub kinds: u8,
    pub ends: &'static [usize],
    /// For descriptions: what its nodes' degree is called, and its end of a tie.
    pub degree: &'static str,
    pub end: &'static str,
}

pub(super) const SIDES: [Side; 5] = [
    Side { prefix: "", kinds: EDGES, ends: &[0, 1], degree: "degree", end: "each end" },
    Side { prefix: "o", kinds: DIRECTED, ends: &[0], degree: "out-degree", end: "the sender" },
    Side { prefix: "i", kinds: DIRECTED, ends: &[1], degree: "in-degree", end: "the receiver" },
    Side { prefix: "b1", kinds: TWO_MODE, ends: &[0], degree: "degree in mode A", end: "the A end" },
    Side { prefix: "b2", kinds: TWO_MODE, ends: &[1], degree: "degree in mode B", end: "the B end" },
];
pub(super) const MODES: [Side; 2] = [SIDES[3], SIDES[4]];

impl Side {
    pub fn nodes(self, network: &Network) -> Range<u32> {
        match (network.kind, self.ends) {
            (Kind::TwoMode(first), [0]) => 0..first,
            (Kind::TwoMode(first), [1]) => first..network.nodes,
            _ => 0..network.nodes,
        }
    }

    /// The sum over its nodes of a function of their degree.
    pub fn over_degrees(self, curve: Curve) -> Built {
        match self.ends {
            [0] => Quick::OutDegree(curve).into(),
            [1] => Quick::InDegree(curve).into(),
            _ => Quick::Degree(curve).into(),
        }
    }

    /// As in `nodeicov` and `b1cov`; and the networks of such a term.
    pub fn of_attributes(self) -> (String, u8) {
        match self.kinds {
            TWO_MODE => (self.prefix.into(), TWO_MODE),
            DIRECTED => (format!("node{}", self.prefix), DIRECTED),
            _ => ("node".into(), ANY),
        }
    }

    // The rest is for a side that is a mode.

    pub fn other(self) -> Self {
        MODES[1 - self.ends[0]]
    }

    pub fn letter(self) -> &'static str {
        ["A", "B"][self.ends[0]]
    }

    pub fn pairs(self) -> Pairs {
        [Pairs::FirstMode, Pairs::SecondMode][self.ends[0]]
    }

    /// An edge's end in this mode, then its other end.
    pub fn first(self, i: u32, j: u32) -> (u32, u32) {
        if self.ends[0] == 0 { (i, j) } else { (j, i) }
    }
}
