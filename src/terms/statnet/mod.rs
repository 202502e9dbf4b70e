//! statnet's terms, each with the signature, the meaning and the names that it has in the R package ergm 4.

mod definition;
mod degrees;
mod dyads;
mod neighbourhoods;
mod partners;
mod triads;

use std::sync::LazyLock;

pub(crate) use self::definition::Definition;
use super::built::Built;
use super::given::Given;
use super::language::Expr;
use super::setting::Setting;
use crate::error::{Result, refuse};
use crate::words::suggestion;

pub(crate) static DEFINITIONS: LazyLock<Vec<Definition>> = LazyLock::new(|| {
    let families = [dyads::terms, degrees::terms, partners::terms, triads::terms, neighbourhoods::terms];
    families.into_iter().flat_map(|terms: fn() -> Vec<Definition>| terms()).collect()
});

/// The binary terms and operators of ergm that are not here.
const ABSENT: &str = "coincidence degcor degcrossprod localtriangle tripercent Curve Exp For Log Offset \
                      Parametrise Parametrize Prod Proj1 Proj2 Project Sum";

/// The dyad-dependent terms that are known to count loops as statnet does.
const WITH_LOOPS: &str = "istar ostar idegree odegree idegrange odegrange gwidegree gwodegree";

pub(super) fn find(name: &str) -> Option<&'static Definition> {
    DEFINITIONS.iter().find(|definition| definition.names.iter().any(|known| known == name))
}

pub(super) fn build(call: &Expr, setting: &Setting) -> Result<Built> {
    let (name, kind) = (call.name().unwrap_or(""), setting.network.kind);
    let Some(definition) = find(name) else {
        if ABSENT.split_whitespace().any(|absent| absent == name) {
            refuse!("statnet's term `{name}` is not available");
        }
        if super::catalogue::find(name, kind).is_ok_and(|(_, spelling)| spelling == name) {
            refuse!("the term `{name}` is not one of statnet's; --terms takes it");
        }
        let known = DEFINITIONS.iter().flat_map(|definition| &definition.names).map(String::as_str);
        refuse!(
            "there is no term `{name}` for --formula{} (`eergm terms` lists them)",
            suggestion(name, known)
        );
    };
    if !definition.applies_to(kind) {
        refuse!(
            "{name} is for {} networks, and this one is {}",
            definition.kinds().join(" or "),
            kind.name()
        );
    }
    let built = Given::new(call, &definition.signature, setting).and_then(|given| {
        let built = (definition.build)(&given)?;
        let is_independent = built.list.iter().all(|statistic| statistic.dyad_independent);
        if setting.network.loops && !is_independent && !WITH_LOOPS.split(' ').any(|known| known == name) {
            refuse!("statnet's meaning is not available in a network with loops; use --terms, or leave the loops out");
        }
        if built.list.is_empty() {
            refuse!("it has no statistic here: too few levels are left");
        }
        Ok(built)
    });
    built.map_err(|error| error.within(format!("term {name}")))
}
