//! The usual cure for a degenerate model: a count of stars, triangles or paths gives way to its alternating
//! (geometrically weighted) form, and a form that is already alternating decays faster.

use crate::graph::Kind;
use crate::model::Specification;
use crate::terms::language::{Argument, Expr, Parameter, evaluate, no_variables, parse};
use crate::terms::registry::{find, named};

/// Plain counts and their alternating form. Of a count's forms, the first that suits the network is taken.
const FORMS: [(&str, &str); 18] = [
    ("TransitiveTriangles", "AltKTrianglesT(2)"),
    ("CyclicTriangles", "AltKTrianglesC(2)"),
    ("Triangles", "AltKTriangles(2)"),
    ("InTwoStars", "AltInStars(2)"),
    ("OutTwoStars", "AltOutStars(2)"),
    ("TwoStars TwoPaths", "AltStars(2)"),
    ("TwoPaths", "AltTwoPathsT(2)"),
    ("FourCycles", "AltTwoPaths(2)"),
    ("BipartiteTwoStarsA BipartiteThreeStarsA", "BipartiteAltStarsA(2)"),
    ("BipartiteTwoStarsB BipartiteThreeStarsB", "BipartiteAltStarsB(2)"),
    ("triangle ttriple transitive", "gwesp(0.5, fixed=TRUE)"),
    ("ctriple", "gwesp(0.5, fixed=TRUE, type='ITP')"),
    ("kstar twopath", "gwdegree(0.5, fixed=TRUE)"),
    ("twopath m2star", "gwdsp(0.5, fixed=TRUE)"),
    ("istar", "gwidegree(0.5, fixed=TRUE)"),
    ("ostar", "gwodegree(0.5, fixed=TRUE)"),
    ("b1star", "gwb1degree(0.5, fixed=TRUE)"),
    ("b2star", "gwb2degree(0.5, fixed=TRUE)"),
];

/// The model with its plain counts replaced or, if it has none, with faster decays. `None` if it has neither.
pub(super) fn steadier(model: &Specification, kind: Kind) -> Option<Specification> {
    let summands = model.summands().ok()?;
    let alternating = |count: &Expr| {
        let name = &find(count.name()?, kind).ok()?.0.names[0];
        let forms = FORMS.iter().filter(|(counts, _)| counts.split(' ').any(|known| known == name));
        forms
            .filter_map(|(_, form)| parse(form).ok())
            .find(|form| form.name().is_some_and(|name| find(name, kind).is_ok()))
    };
    let replaced = |replacement: &dyn Fn(&Expr) -> Option<Expr>| {
        let mut changed = vec![];
        for summand in &summands {
            match replacement(summand) {
                // Two counts may have the same form, and the model may have it already.
                Some(form) if changed.contains(&form) || summands.contains(&form) => {}
                form => changed.push(form.unwrap_or(summand.clone())),
            }
        }
        (changed != summands).then(|| model.with_summands(&changed))
    };
    // Halfway to the fastest decay, which is λ = 1, or a decay of 0.
    let decaying_faster = |term: &Expr| {
        with_decay(term, |decay| {
            let value = evaluate(&decay.argument()?.value, &no_variables).ok()?.number().ok()?;
            let halfway = (f64::midpoint(f64::from(decay.key == "lambda"), value) * 100.0).floor() / 100.0;
            (halfway < value).then_some(halfway)
        })
    };
    replaced(&alternating).or_else(|| replaced(&decaying_faster))
}

/// A term whose decay is estimated, with the decay at the value that is the usual first try.
pub(super) fn with_fixed_decay(term: &Expr) -> Option<Expr> {
    with_decay(term, |_| Some(0.5))
}

/// The call of an alternating term with another decay, which is fixed.
fn with_decay(call: &Expr, decay: impl Fn(Parameter) -> Option<f64>) -> Option<Expr> {
    let (term, name) = named(call.name()?).next().filter(|(_, name)| !name.contains("Power"))?;
    let parameters = term.signature.bind(call).ok()?;
    let first = *parameters.first().filter(|first| ["lambda", "decay"].contains(&first.key))?;
    let further = parameters[1..].iter().filter_map(|parameter| match parameter.key {
        "fixed" => Some(Argument::keyed(Some("fixed"), Expr::Name("TRUE".into()))),
        key => Some(Argument::keyed(Some(key), parameter.given?.value.clone())),
    });
    Some(Expr::call(name, [Expr::Number(decay(first)?).into()].into_iter().chain(further).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_become_alternating_and_then_decay_faster() {
        let cured = |model: Specification, kind| steadier(&model, kind).map(|model| model.text());
        let terms = |text| cured(Specification::of_terms(text), Kind::Undirected);
        assert_eq!(
            terms("Edge + TwoStars + twopaths + AltKTriangles").unwrap(),
            "Edge + AltStars(2) + AltKTriangles"
        );
        assert_eq!(
            terms("Edge + AltStars(lambda=4) + AltKTriangles").unwrap(),
            "Edge + AltStars(2.5) + AltKTriangles(1.5)"
        );
        assert_eq!(terms("Edge + Matching(salt) + AltStars(1)"), None);
        let formula = |text| cured(Specification::of_formula(text), Kind::Directed).unwrap();
        assert_eq!(formula("edges + ttriple + TwoPaths"), "edges + gwesp(0.5, fixed=TRUE) + AltTwoPathsT(2)");
        assert_eq!(formula("edges + gwesp(log(2), T)"), "edges + gwesp(0.34, fixed=TRUE)");
        assert_eq!(formula("edges + ttriple + gwesp(0.5, fixed=TRUE)"), "edges + gwesp(0.5, fixed=TRUE)");
    }

    #[test]
    fn an_estimated_decay_is_fixed() {
        let fixed = |text| format!("{:#}", with_fixed_decay(&parse(text).unwrap()).unwrap());
        assert_eq!(fixed("gwesp"), "gwesp(0.5, fixed=TRUE)");
        assert_eq!(fixed("gwesp(0.2, fixed = FALSE, type='ITP')"), "gwesp(0.5, fixed=TRUE, type=\"ITP\")");
    }
}
