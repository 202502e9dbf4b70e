//! Every term, by its name.

use std::sync::LazyLock;

use super::declaration::{Declaration, Family};
use super::{pnet, statnet};
use crate::error::{Result, refuse};
use crate::graph::Kind;
use crate::words::suggestion;

/// PNet's terms, then statnet's.
pub(crate) static REGISTRY: LazyLock<Vec<Declaration>> = LazyLock::new(|| {
    let members = |tables: [&'static [Family]; 5], is_statnet| {
        tables.into_iter().flatten().flat_map(move |family| family.members(is_statnet))
    };
    members(pnet::TERMS, false).chain(members(statnet::TERMS, true)).collect()
});

/// The binary terms and operators of ergm that are not here.
const ABSENT: &str = "coincidence degcor degcrossprod localtriangle tripercent Curve Exp For Log Parametrise \
                      Parametrize Prod Proj1 Proj2 Project";

/// Terms that play the same part in different kinds of network.
const COUNTERPARTS: [&str; 19] = [
    "Arc Edge",
    "AltInStars AltOutStars AltStars BipartiteAltStarsA BipartiteAltStarsB",
    "InTwoStars OutTwoStars TwoStars BipartiteTwoStarsA BipartiteTwoStarsB",
    "AltKTrianglesT AltKTrianglesC AltKTriangles BipartiteAltKCyclesA BipartiteAltKCyclesB",
    "AltTwoPathsT AltTwoPathsD AltTwoPathsU AltTwoPathsTD AltTwoPaths",
    "TransitiveTriangles CyclicTriangles Triangles FourCycles",
    "FourCyclesNodePower BipartiteFourCyclesNodePowerA BipartiteFourCyclesNodePowerB",
    "Isolates BipartiteIsolatesA BipartiteIsolatesB",
    "Sender Receiver Activity BipartiteActivityA BipartiteActivityB",
    "ContinuousSender ContinuousReceiver Sum BipartiteContinuousActivityA BipartiteContinuousActivityB",
    "Diff DiffReciprocity DiffSign DiffDirSR DiffDirRS BipartiteTwoPathDiffA BipartiteTwoPathDiffB",
    "Matching MatchingReciprocity BipartiteTwoPathMatchingA BipartiteTwoPathMatchingB",
    "Mismatching MismatchingReciprocity BipartiteTwoPathMismatchingA BipartiteTwoPathMismatchingB",
    "degree idegree odegree b1degree b2degree",
    "kstar istar ostar b1star b2star",
    "gwdegree gwidegree gwodegree gwb1degree gwb2degree",
    "gwdsp gwb1dsp gwb2dsp",
    "nodefactor nodeifactor nodeofactor b1factor b2factor",
    "nodecov nodeicov nodeocov b1cov b2cov",
];

/// The terms of this name in any letter case, each with the name's proper spelling.
pub(crate) fn named(name: &str) -> impl Iterator<Item = (&'static Declaration, &'static str)> {
    REGISTRY.iter().filter_map(move |term| {
        Some((term, term.names.iter().find(|known| known.eq_ignore_ascii_case(name))?.as_str()))
    })
}

/// The one of those that is for this kind of network. Between `Diff` and `diff`, the first letter decides.
pub(crate) fn find(name: &str, kind: Kind) -> Result<(&'static Declaration, &'static str)> {
    let best = named(name)
        .min_by_key(|(term, known)| (!term.applies_to(kind), known.bytes().next() != name.bytes().next()));
    let usable = || {
        REGISTRY.iter().filter(|term| term.applies_to(kind)).flat_map(|term| &term.names).map(String::as_str)
    };
    let Some((term, name)) = best else {
        if ABSENT.split_whitespace().any(|absent| absent == name) {
            refuse!("statnet's term `{name}` is not available");
        }
        refuse!("there is no term `{name}`{} (`eergm terms` lists them)", suggestion(name, usable()));
    };
    if term.applies_to(kind) {
        return Ok((term, name));
    }
    let family = COUNTERPARTS.iter().find(|family| family.split(' ').any(|other| other == term.names[0]));
    let instead: Vec<&str> =
        family.unwrap_or(&"").split(' ').filter(|&other| usable().any(|known| known == other)).collect();
    let advice = match instead.is_empty() {
        true => format!("`eergm terms --kind {}` lists what applies", kind.name()),
        false => format!("use {}", instead.join(" or ")),
    };
    refuse!("{name} is for {} networks, and this one is {}: {advice}", term.kinds().join(" or "), kind.name())
}
