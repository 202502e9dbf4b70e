//! The declaration of a term, which yields its checks, its statistics, its help and its line in the manual.

use super::arguments::Arguments;
use super::built::Built;
use super::context::Context;
use super::language::{Expr, Parameter, Signature};
use super::side::Side;
use crate::error::{Result, refuse};
use crate::graph::Kind;

/// statnet's terms that have a [plain form](Declaration::is_plain).
const PLAIN: &str = "edges mutual isolates isolatededges twopath m2star threetrail triangle ttriple ctriple concurrent \
    absdiff nodecov nodeocov nodeicov b1cov b2cov nodefactor nodeofactor nodeifactor b1factor b2factor nodematch \
    nodemix edgecov degree odegree idegree b1degree b2degree kstar ostar istar b1star b2star altkstar gwdegree \
    gwodegree gwidegree gwb1degree gwb2degree esp gwesp gwdsp gwb1dsp gwb2dsp";

/// statnet's dyad-dependent terms that are known to count loops as it does.
const WITH_LOOPS: &str = "istar ostar idegree odegree idegrange odegrange gwidegree gwodegree";

pub(super) type Build = fn(&Arguments) -> Result<Built>;

/// A term for each of some sides. Words in braces are [the side's](Side::worded).
pub(super) struct Family<Meaning = (&'static str, Build)>(&'static str, &'static [Side], Meaning);

/// `usage` has the names, separated by spaces, and then any parameters as in R: `nodecov nodemain(attr)`.
pub(super) const fn term(usage: &'static str, sides: &'static [Side]) -> Family<()> {
    Family(usage, sides, ())
}

impl Family<()> {
    /// A statistic that `build` leaves without a name gets the term's.
    pub const fn is(self, description: &'static str, build: Build) -> Family {
        Family(self.0, self.1, (description, build))
    }
}

impl Family {
    pub fn members(&self, is_statnet: bool) -> impl Iterator<Item = Declaration> {
        let &Self(usage, sides, (about, build)) = self;
        let (names, parameters) = usage.split_once('(').unwrap_or((usage, ")"));
        sides.iter().map(move |&side| Declaration {
            names: side.worded(names).split(' ').map(String::from).collect(),
            signature: Signature::new(&side.worded(&parameters[..parameters.len() - 1])),
            description: side.worded(about),
            is_statnet,
            side,
            build,
        })
    }
}

pub(crate) struct Declaration {
    /// The name, then its aliases.
    pub names: Vec<String>,
    pub signature: Signature,
    pub description: String,
    /// Whether it has ergm's meaning, and not that of PNet and EstimNetDirected.
    pub is_statnet: bool,
    side: Side,
    build: Build,
}

impl Declaration {
    pub fn has_plain_form(&self) -> bool {
        PLAIN.split(' ').any(|name| name == self.names[0])
    }

    pub fn applies_to(&self, kind: Kind) -> bool {
        self.kinds().contains(&kind.name())
    }

    pub fn kinds(&self) -> &'static [&'static str] {
        self.side.kinds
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
                ("fixed" | "type", _) => !matches!(given.word(), Some("FALSE" | "F" | "false" | "RTP")),
                ("base" | "diff", value) => value.arguments().is_empty(),
                ("attr" | "x", Expr::Call { function, .. }) if given.word().is_none() => {
                    parameter.default.is_none() && ["~", "pairs"].contains(&function.as_str())
                }
                _ => parameter.default.is_none(),
            }
        };
        self.has_plain_form() && parameters.iter().all(is_plain)
    }

    /// The statistics of a call by this one of the term's names.
    pub(super) fn built(&self, name: &str, call: &Expr, context: &Context) -> Result<Built> {
        let args = Arguments {
            name: &self.names[0],
            side: self.side,
            ..Arguments::new(call, &self.signature, context)?
        };
        let is_plain = self.is_plain(&args.parameters);
        if self.is_statnet && context.reads_as_pnet && !is_plain {
            refuse!("PNet() takes only the plain forms of the terms that `eergm terms plain` lists");
        }
        let mut built = (self.build)(&args)?;
        if built.list.is_empty() {
            refuse!("it has no statistic here: too few levels are left");
        }
        let counts_loops = !self.is_statnet
            || (context.reads_as_pnet && built.curved.is_empty())
            || WITH_LOOPS.split(' ').any(|known| known == name)
            || built.list.iter().all(|statistic| statistic.dyad_independent);
        if args.network.loops && !counts_loops {
            let remedy = if is_plain { "write it within PNet(~…)" } else { "use one of PNet's terms" };
            refuse!(
                "statnet's meaning is not available in a network with loops; {remedy}, or leave the loops out"
            );
        }
        let has_levels =
            built.list.len() == 1 || built.list.iter().all(|statistic| !statistic.level.is_empty());
        if self.is_statnet && (context.is_formula || !is_plain || !has_levels) {
            return Ok(built.renamed(|own| if own.is_empty() { args.name } else { own }.into()));
        }
        let stem = self.as_written(name, &args)?;
        built.list.iter_mut().for_each(|statistic| statistic.name = format!("{stem}{}", statistic.level));
        Ok(built)
    }

    /// The start of rows such as `AltStars(2)` and `nodefactor(race).White`.
    fn as_written(&self, name: &str, args: &Arguments) -> Result<String> {
        let mut shown = vec![];
        for parameter @ Parameter { key, given, .. } in args.parameters.iter().copied() {
            let tells = !["fixed", "diff"].contains(&key) && (given.is_some() || !self.is_statnet);
            match parameter.argument().filter(|_| tells) {
                Some(argument) if argument.value.name() == Some("pairs") => {
                    shown.push(args.covariate_name(key)?)
                }
                Some(argument) => {
                    shown.push(argument.word().map_or_else(|| argument.written(), String::from))
                }
                None => {}
            }
        }
        Ok(if shown.is_empty() { name.into() } else { format!("{name}({})", shown.join(",")) })
    }
}
