//! One language under both flags, and the rewriting of stored terms.

use crate::graph::{Kind, Network};
use crate::model::{Constraints, Model, Specification};

fn network(loops: bool) -> Network {
    let ties = [(0, 1), (1, 0), (1, 2), (0, 2), (3, 0), (4, 3)].into_iter().chain(loops.then_some((2, 2)));
    let column = |cells: &'static str| cells.split(' ').map(|cell| Some(cell).filter(|&cell| cell != "NA"));
    Network::from_ties(Kind::Directed, 5, ties)
        .map(|network| network.with_loops(loops))
        .and_then(|network| network.with_attribute("age", column("1 4 9 2 2")))
        .and_then(|network| network.with_attribute("club", column("art Band art F Band")))
        .and_then(|network| network.with_attribute("home-town", column("x x y y NA")))
        .and_then(|network| network.with_attribute("2019 pay", column("3 NA 1 0 5")))
        .and_then(|network| network.with_attribute("b", column("1 0 0 1 0")))
        .unwrap()
}

/// Each statistic's name and value, or the refusal.
fn shown(specification: &Specification, loops: bool) -> String {
    match Model::specified(network(loops), specification, &Constraints::default()) {
        Ok(model) => {
            let rows = model.observed_statistics().into_iter().map(|(name, value)| format!("{name}={value}"));
            rows.collect::<Vec<_>>().join(" ")
        }
        Err(error) => error.to_string(),
    }
}

/// The values were counted from the six arcs.
#[test]
fn the_flags_differ_in_the_rows_names_alone() {
    for (text, listed, as_formula) in [
        ("Arc + mutual", "Arc=6 mutual=1", "Arc=6 mutual=1"),
        ("Diff(age) + diff(age)", "Diff(age)=20 diff.t-h.age=-12", "Diff(age)=20 diff.t-h.age=-12"),
        ("Sender(b), sender(nodes=2)", "Sender(b)=3 sender2=2", "Sender(b)=3 sender2=2"),
        (
            "ALTINSTARS + NodeOCov(number=age)",
            "AltInStars(2)=2 nodeocov(age)=14",
            "AltInStars(2)=2 nodeocov.age=14",
        ),
        (
            "nodeofactor(club, base=2)",
            "nodeofactor(club,2).art=2 nodeofactor(club,2).F=1",
            "nodeofactor.club.art=2 nodeofactor.club.F=1",
        ),
        (
            "nodeofactor(club, base=F)",
            "nodeofactor(club,F).art=2 nodeofactor(club,F).Band=3",
            "nodeofactor.club.art=2 nodeofactor.club.Band=3",
        ),
        ("idegree(c(0, 2))", "idegree(c(0, 2)).0=1 idegree(c(0, 2)).2=2", "idegree0=1 idegree2=2"),
        (
            "Matching(home-town) + Sum(2019 pay)",
            "Matching(home-town)=2 Sum(2019 pay)=12",
            "Matching(home-town)=2 Sum(2019 pay)=12",
        ),
        ("PNet(~nodeofactor(home-town))", "nodeofactor(home-town).y=1", "nodeofactor.home-town.y=1"),
        (
            "offset(mutual, 1) + Sender(~age > 3)",
            "mutual=1 Sender(~age > 3)=2",
            "offset(mutual)=1 Sender(~age > 3)=2",
        ),
    ] {
        assert_eq!(shown(&Specification::of_terms(text), false), listed);
        assert_eq!(shown(&Specification::of_formula(text), false), as_formula);
    }
}

#[test]
fn both_flags_refuse_the_same() {
    for (text, loops, named) in [
        ("nodecov('2019 pay')", false, "no value for 1 node"),
        ("nodematch(home-town)", false, "PNet(~TERM)"),
        ("PNet(~mutual(home-town))", false, "only the plain forms"),
        ("gwesp(0.5, fixed=TRUE)", true, "within PNet"),
        ("gwesp(0.5, TRUE, ITP)", false, "`cutoff`"),
        ("sender(b)", false, "which is not Sender"),
        ("nodefactor(age, levels=~. > least)", false, "`least` has no value"),
        ("nodecov(I(age > 3))", false, "`age` has no value"),
    ] {
        for specification in [Specification::of_terms(text), Specification::of_formula(text)] {
            assert!(shown(&specification, loops).contains(named), "{text}: {}", shown(&specification, loops));
        }
    }
}

#[test]
fn a_base_that_could_be_a_name_is_told_of() {
    let warnings = |terms| Model::new(network(false), terms).unwrap().warnings().concat();
    assert!(warnings("nodefactor(age, base=9)").contains("base='9'"));
    assert_eq!(warnings("nodefactor(age, base=2) + nodefactor(age, base='9')"), "");
}

/// The right sides are what the second release prints for the same terms.
#[test]
fn stored_terms_keep_their_names_and_values() {
    for (text, loops, then) in [
        ("diff(age) + sender(b) + isolates", false, "Diff(age)=20 Sender(b)=3 Isolates=0"),
        ("diff(age, pow=2)", false, "diff2.t-h.age=108"),
        ("nodeofactor(club)", false, "nodeofactor(club).F=1 nodeofactor(club).art=2"),
        (
            "nodeofactor(age, base=2)",
            false,
            "nodeofactor(age,2).1=2 nodeofactor(age,2).4=2 nodeofactor(age,2).9=0",
        ),
        (
            "nodecov('2019 pay') + nodematch(home-town, diff=TRUE)",
            false,
            "nodecov(2019 pay)=12 nodematch(home-town).x=2 nodematch(home-town).y=0",
        ),
        ("offset(gwesp(0, TRUE, OSP), 1) + triangles", true, "gwesp(0,OSP)=2 triangles=2"),
        (
            "F(~nodecov('2019 pay') + Sender(~age > 3), ~Matching(club))",
            false,
            "F(Matching(club))~nodecov(2019 pay)=4 F(Matching(club))~Sender(~age>3)=0",
        ),
    ] {
        let candidates = Specification::of_terms(text).as_formerly_read();
        let found: Vec<String> = candidates.iter().map(|candidate| shown(candidate, loops)).collect();
        assert!(found.iter().any(|found| found == then), "{text}: {:?}", &found[..2]);
    }
}
