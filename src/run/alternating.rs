//! The usual cure for a degenerate model: a count of stars, triangles or paths gives way to its alternating
//! (geometrically weighted) form, and a form that is already alternating decays faster.

use crate::graph::Kind;
use crate::model::Specification;

/// Plain counts in lower case, and their alternating form in PNet's names and in statnet's. The entries for
/// directed networks come first.
const DIRECTED: [(&[&str], &str, &str); 5] = [
    (
        &["transitivetriangles", "triangle", "triangles", "ttriple", "ttriad", "transitive"],
        "AltKTrianglesT(2)",
        "gwesp(0.5, fixed=TRUE)",
    ),
    (&["cyclictriangles", "ctriple", "ctriad"], "AltKTrianglesC(2)", "gwesp(0.5, fixed=TRUE, type=\"ITP\")"),
    (&["intwostars", "istar"], "AltInStars(2)", "gwidegree(0.5, fixed=TRUE)"),
    (&["outtwostars", "ostar"], "AltOutStars(2)", "gwodegree(0.5, fixed=TRUE)"),
    (&["twopaths", "twopath", "m2star"], "AltTwoPathsT(2)", "gwdsp(0.5, fixed=TRUE)"),
];
const UNDIRECTED: [(&[&str], &str, &str); 5] = [
    (&["triangles", "triangle"], "AltKTriangles(2)", "gwesp(0.5, fixed=TRUE)"),
    (&["twostars", "threestars", "kstar", "twopaths", "twopath"], "AltStars(2)", "gwdegree(0.5, fixed=TRUE)"),
    (&["fourcycles"], "AltTwoPaths(2)", "gwdsp(0.5, fixed=TRUE)"),
    (
        &["bipartitetwostarsa", "bipartitethreestarsa", "b1star"],
        "BipartiteAltStarsA(2)",
        "gwb1degree(0.5, fixed=TRUE)",
    ),
    (
        &["bipartitetwostarsb", "bipartitethreestarsb", "b2star"],
        "BipartiteAltStarsB(2)",
        "gwb2degree(0.5, fixed=TRUE)",
    ),
];

/// The model with its plain counts replaced or, if it has none, with faster decays. `None` if it has neither.
pub(super) fn steadier(model: &Specification, kind: Kind) -> Option<Specification> {
    let summands: Vec<String> = model.summands().ok()?;
    let forms = if kind.is_directed() { DIRECTED } else { UNDIRECTED };
    let alternating = |summand: &str| {
        let name = parts(summand).0.to_lowercase();
        let &(_, pnet, statnet) = forms.iter().find(|form| form.0.contains(&name.as_str()))?;
        Some(if model.formula.is_some() { statnet } else { pnet }.to_owned())
    };
    let replaced = |replacement: &dyn Fn(&str) -> Option<String>| {
        let mut changed: Vec<String> = vec![];
        for summand in &summands {
            match replacement(summand) {
                // Two counts may have the same form, and the model may have it already.
                Some(form)
                    if changed
                        .iter()
                        .chain(&summands)
                        .any(|other| other.replace(' ', "") == form.replace(' ', "")) => {}
                form => changed.push(form.unwrap_or(summand.clone())),
            }
        }
        (changed != summands).then(|| model.with_summands(&changed))
    };
    replaced(&alternating).or_else(|| replaced(&decaying_faster))
}

/// A term's name, and its arguments without their brackets.
fn parts(summand: &str) -> (&str, &str) {
    let (name, rest) = summand.split_once('(').unwrap_or((summand, ")"));
    (name.trim(), rest.trim_end().strip_suffix(')').unwrap_or(rest))
}

/// Halfway to the fastest decay, which is λ = 1 in PNet's terms and a decay of 0 in statnet's.
fn decaying_faster(summand: &str) -> Option<String> {
    let (name, arguments) = parts(summand);
    let (first, rest) = arguments.split_at(arguments.find(',').unwrap_or(arguments.len()));
    let number = first
        .split_once('=')
        .map_or(Some(first), |(key, value)| ["lambda", "decay"].contains(&key.trim()).then_some(value))?;
    let (fastest, value) = match number.trim() {
        "" if name.to_lowercase().contains("alt") => (1.0, 2.0),
        number if name.to_lowercase().contains("alt") => (1.0, number.parse().ok()?),
        number if name.trim_start_matches('d').starts_with("gw") => (0.0, number.parse().ok()?),
        _ => return None,
    };
    let halfway = (f64::midpoint(fastest, value) * 100.0).floor() / 100.0;
    (halfway < value).then(|| format!("{name}({halfway}{rest})"))
}

/// A term whose decay is estimated, with the decay at the value that is the usual first try.
pub(super) fn with_fixed_decay(summand: &str) -> Option<String> {
    let (name, arguments) = parts(summand);
    let is_replaced = |argument: &&str| match argument.split_once('=') {
        Some((key, _)) => ["decay", "alpha", "lambda", "fixed", "cutoff"].contains(&key.trim()),
        None => !argument.contains(['"', '\'', ')']),
    };
    let others =
        arguments.split(',').filter(|argument| !is_replaced(argument)).map(|argument| format!(",{argument}"));
    let decay = if name == "altkstar" { "2" } else { "0.5" };
    (!name.is_empty()).then(|| format!("{name}({decay}, fixed=TRUE{})", others.collect::<String>()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_become_alternating_and_then_decay_faster() {
        let cured = |model: Specification, kind| steadier(&model, kind).map(|model| model.text());
        let terms = |text| cured(Specification::of_terms(text), Kind::Undirected);
        assert_eq!(
            terms("Edge + TwoStars + kstar(3) + AltKTriangles").unwrap(),
            "Edge + AltStars(2) + AltKTriangles"
        );
        assert_eq!(
            terms("Edge + AltStars(lambda=4) + AltKTriangles").unwrap(),
            "Edge + AltStars(2.5) + AltKTriangles(1.5)"
        );
        assert_eq!(terms("Edge + Matching(salt) + AltStars(1)"), None);
        let formula = |text| cured(Specification::of_formula(text), Kind::Directed).unwrap();
        assert_eq!(formula("edges + ttriple"), "edges + gwesp(0.5, fixed=TRUE)");
        assert_eq!(formula("edges + gwesp(0.5, fixed=TRUE)"), "edges + gwesp(0.25,fixed=TRUE)");
        assert_eq!(formula("edges + ttriple + gwesp(0.5, fixed=TRUE)"), "edges + gwesp(0.5,fixed=TRUE)");
    }

    #[test]
    fn an_estimated_decay_is_fixed() {
        assert_eq!(with_fixed_decay("gwesp").unwrap(), "gwesp(0.5, fixed=TRUE)");
        let directed = with_fixed_decay("gwesp(0.2, fixed = FALSE, type='ITP')");
        assert_eq!(directed.unwrap(), "gwesp(0.5, fixed=TRUE, type='ITP')");
    }
}
