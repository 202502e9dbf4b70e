//! The terms' values against other programs', and what is said to a mistaken term.

use crate::common::{Desk, column, data, own};
use serde_json::{Map, Value};

fn read(path: &str) -> Value {
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

/// `stem` names a network and its node table. Each term has a value, or a list of them.
fn assert_values(desk: &Desk, stem: &str, expected: &Map<String, Value>) -> usize {
    let [network, nodes] = ["net", "csv"].map(|extension| data(&format!("{stem}.{extension}")));
    let mut compared = 0;
    for (term, values) in expected {
        let stats = desk.json(&["stats", "--network", &network, "--nodes", &nodes, "--terms", term]);
        let found = column(&stats["statistics"], "value");
        let values = values.as_array().map_or(std::slice::from_ref(values), Vec::as_slice);
        assert_eq!(found.len(), values.len(), "{term} on {stem}");
        for (found, value) in found.iter().zip(values) {
            assert!((found - value.as_f64().unwrap()).abs() < 1e-7, "{term} on {stem}: {found}, not {value}");
            compared += 1;
        }
    }
    compared
}

#[test]
#[ignore = "needs EERGM_DATA"]
fn all_reference_values_match() {
    let compare = |kind| {
        let stem = format!("reference/terms/{kind}");
        assert_values(&Desk::new(), &stem, read(&data(&format!("{stem}.json"))).as_object().unwrap())
    };
    assert_eq!(["directed", "undirected", "two-mode"].map(compare).iter().sum::<usize>(), 119);
}

/// The figures are those of `summary_stats` in ergmx 0.5.0, for the same text.
#[test]
#[ignore = "needs EERGM_DATA"]
fn statnet_terms_match_ergmx() {
    let (desk, figures) = (Desk::new(), read(&own("tests/data/ergmx-statistics.json")));
    for (name, nodes, edgecov) in [("mesa", 205, 3.5), ("dixon", 248, 15.0)] {
        let weight =
            |i: u32, j: u32| if (i + j).is_multiple_of(7) { f64::from(i * j % 5) - 1.5 } else { 0.0 };
        let row = |i| (0..nodes).map(|j| weight(i, j).to_string()).collect::<Vec<_>>().join(" ") + "\n";
        desk.write("weights.txt", (0..nodes).map(row).collect::<String>());
        let mut expected = figures[name].as_object().unwrap().clone();
        expected.insert("edgecov(\"weights.txt\")".into(), edgecov.into());
        assert!(assert_values(&desk, &format!("networks/{name}"), &expected) > 50);
    }
}

/// Each statistic's name and value.
fn statistics(desk: &Desk, network: &str, nodes: &str, model: &[&str]) -> Vec<(String, f64)> {
    let stats = desk.json(&[&["stats", "--network", network, "--nodes", nodes], model].concat());
    let names =
        stats["statistics"].as_array().unwrap().iter().map(|row| row["term"].as_str().unwrap().to_owned());
    names.zip(column(&stats["statistics"], "value")).collect()
}

fn assert_same(call: &str, found: &[(String, f64)], wanted: &[(String, f64)]) {
    let agrees = |(a, b): (&(String, f64), &(String, f64))| {
        a.0 == b.0 && (a.1 - b.1).abs() <= 1e-8 * b.1.abs().max(1.0)
    };
    assert!(
        found.len() == wanted.len() && found.iter().zip(wanted).all(agrees),
        "{call}: {found:?}, not {wanted:?}"
    );
}

fn pairs(figures: &[(&str, f64)]) -> Vec<(String, f64)> {
    figures.iter().map(|&(name, value)| (name.into(), value)).collect()
}

/// The figures are those of `summary()` in ergm 4.12.
#[test]
#[ignore = "needs EERGM_DATA"]
fn formulas_give_statnets_names_and_values() {
    let desk = Desk::new();
    for file in ["distance.csv", "flow.csv", "earlier.csv", "affinity.csv"] {
        desk.write(file, std::fs::read_to_string(data(&format!("reference/statnet/{file}"))).unwrap());
    }
    for path in [data("reference/statnet/terms.json"), own("tests/data/statnet-statistics.json")] {
        let calls = read(&path);
        assert!(calls.as_array().unwrap().len() >= 213);
        for call in calls.as_array().unwrap() {
            let [network, term] = ["network", "term"].map(|key| call[key].as_str().unwrap());
            let [names, values] = ["names", "values"].map(|key| call[key].as_array().unwrap().iter());
            let wanted = names
                .zip(values)
                .map(|(name, value)| (name.as_str().unwrap().into(), value.as_f64().unwrap()));
            let (network, nodes) =
                (data(&format!("reference/terms/{network}.net")), data("reference/statnet/nodes.csv"));
            assert_same(
                term,
                &statistics(&desk, &network, &nodes, &["--formula", term]),
                &wanted.collect::<Vec<_>>(),
            );
        }
    }
}

fn florentine(model: &[&str]) -> Vec<(String, f64)> {
    statistics(&Desk::new(), &own("networks/florentine.net"), &own("networks/florentine.csv"), model)
}

/// The figures are those of ergm 4.12 on its own copies of the networks.
#[test]
fn the_workshops_first_models_have_statnets_statistics() {
    let formula = "flomarriage ~ edges + triangle + nodecov('wealth') + degree(0:1) + kstar(2)";
    let wanted = [
        ("edges", 20.0),
        ("triangle", 3.0),
        ("nodecov.wealth", 2168.0),
        ("degree0", 1.0),
        ("degree1", 4.0),
        ("kstar2", 47.0),
    ];
    assert_same(formula, &florentine(&["--formula", formula]), &pairs(&wanted));
}

#[test]
#[ignore = "needs EERGM_DATA"]
fn the_workshops_school_models_have_statnets_statistics() {
    let mesa = "edges + nodefactor('Grade') + nodematch('Grade',diff=T) + nodefactor('Race') + nodematch('Race',diff=T)";
    let magnolia =
        "edges + triangle + gwesp(0.25, fixed=T) + nodematch('Grade') + nodematch('Race') + nodematch('Sex')";
    for (name, formula, wanted) in [
        ("mesa", mesa, "203 75 65 36 49 28 75 33 23 9 17 6 178 156 1 45 0 53 46 0 4"),
        ("magnolia", magnolia, "974 169 375.374 820 787 689"),
    ] {
        let [network, nodes] = ["net", "csv"].map(|extension| data(&format!("networks/{name}.{extension}")));
        let found = statistics(&Desk::new(), &network, &nodes, &["--formula", formula]);
        let rounded = found.iter().map(|(_, value)| ((value * 1e3).round() / 1e3).to_string());
        assert_eq!(rounded.collect::<Vec<_>>().join(" "), wanted);
    }
}

#[test]
fn a_list_of_terms_has_the_mechanisms_of_a_formula() {
    for (terms, formula) in [
        ("Diff(~log(wealth)) + Activity(~wealth >= 40)", "absdiff(~log(wealth)) + nodecov(~wealth >= 40)"),
        ("Sum(wealth):Diff(priorates)", "nodecov('wealth'):absdiff('priorates')"),
        (
            "F(~AltKTriangles(exp(0.5)), ~Diff(wealth) < 90)",
            "F(~gwesp(0.5, fixed=TRUE), ~absdiff('wealth') < 90)",
        ),
        ("nodefactor(totalties, levels=2:3)", "nodefactor('totalties', levels=2:3)"),
        ("gwesp(0.5, cutoff=9) + gwesp(0.5, fixed=FALSE)", "gwesp(0.5, fixed=TRUE) + gwesp(0.5)"),
    ] {
        let [listed, as_statnet] =
            [["--terms", terms], ["--formula", formula]].map(|model| florentine(&model));
        let renamed: Vec<_> = as_statnet.iter().zip(&listed).map(|(a, b)| (a.0.clone(), b.1)).collect();
        assert!(listed.len() == as_statnet.len() && listed[0].1 != 0.0, "{terms}: {listed:?}");
        assert_same(terms, &renamed, &as_statnet);
    }
}

#[test]
fn a_decay_that_is_fixed_by_default_is_told_of() {
    let network = own("networks/florentine.net");
    let said = |terms| Desk::new().run(&["stats", "--network", &network, "--terms", terms]).err;
    assert!(said("gwesp(0.5)").contains("statnet estimates it"));
    assert!(!said("gwesp(0.5, fixed=TRUE)").contains("statnet"));
}

#[test]
fn a_vector_of_groups_pools_the_cells_of_a_mixing_matrix() {
    let count = |formula| florentine(&["--formula", formula]);
    let cells = count("nodemix(~wealth > 40, levels2=TRUE)");
    let wanted = [("mix.wealth>40.across", cells[1].1), ("mix.wealth>40.same", cells[0].1 + cells[2].1)];
    assert_eq!(count("nodemix(~wealth > 40, levels2=c('same', 'across', 'across', 'same'))"), pairs(&wanted));
}

#[test]
fn pairs_settles_how_a_covariates_file_is_read() {
    let desk = Desk::new();
    desk.write("ties.csv", "from,to\nbo,ann\nann,cy\n");
    desk.write("trips.csv", "from,to,km,minutes\nann,bo,2,30\nann,cy,5,70\nbo,cy,9,99\n");
    let stats = |formula| ["stats", "--network", "ties.csv", "--formula", formula];
    let message = desk.refusal(&stats("edgecov(pairs('trips.csv', weight_column='km'))"));
    assert!(message.contains("pairs('trips.csv', weight_column='km', symmetric=TRUE)"), "{message}");
    let message = desk.refusal(&stats("edgecov(pairs('trips.csv', symmetric=TRUE))"));
    assert!(message.contains("weight_column"), "{message}");
    let found = desk.json(&stats(
        "edgecov(pairs('trips.csv', weight_column='km', symmetric=TRUE)) + \
         edgecov(pairs('trips.csv', weight_column='minutes', symmetric=FALSE))",
    ));
    assert_eq!(column(&found["statistics"], "value"), [7.0, 70.0]);
}

#[test]
fn what_a_formula_cannot_mean_is_refused_by_name() {
    let [network, nodes] = ["net", "csv"].map(|extension| own(&format!("networks/florentine.{extension}")));
    for (formula, named) in [
        ("edges + degcor", "`degcor` is not available"),
        ("trinagle", "did you mean triangle"),
        ("mutual", "for directed networks"),
        ("gwesp(decay, fixed=TRUE)", "not text such as `decay`"),
        ("nodecov(~log(priorates))", "infinite"),
        ("nodefactor('totalties', levels=99)", "no level number 99"),
        ("edges:triangle", "triangle depends on other ties"),
        ("edges - triangle", "cannot be subtracted"),
        ("edges + (", "cannot read the formula"),
        ("offset(edges) + offset(triangle)", "offset(edges) and offset(triangle)"),
    ] {
        let stats =
            ["stats", "--network", &network, "--nodes", &nodes, "--offset-coef=-Inf", "--formula", formula];
        let message = Desk::new().refusal(&stats);
        assert!(message.contains(named), "{formula}: {message}");
    }
}

#[test]
fn the_manual_lists_the_terms() {
    let page = std::fs::read_to_string(own("docs/terms.md")).unwrap();
    assert!(Desk::new().run(&["terms", "--markdown"]).out == page, "eergm terms --markdown > docs/terms.md");
}

#[test]
fn the_list_can_be_narrowed() {
    let found = Desk::new().json(&["terms", "altstars", "--kind", "two-mode"]);
    let names: Vec<&Value> = found["terms"].as_array().unwrap().iter().map(|term| &term["name"]).collect();
    assert_eq!(names, ["BipartiteAltStarsA", "BipartiteAltStarsB"]);
}

#[test]
fn a_mistaken_term_is_refused_with_the_remedy() {
    let desk = Desk::new();
    let [network, nodes] = ["net", "csv"].map(|extension| own(&format!("networks/florentine.{extension}")));
    for (terms, remedy) in [
        ("Arc", "use Edge"),
        ("AltKTrianglesT", "use AltKTriangles"),
        ("gwidegree(0.5)", "use gwdegree"),
        ("BipartiteAltStarsA", "use AltStars"),
        ("AltKTriangels", "AltKTriangles"),
        ("AltStars(0.5)", "from 1"),
        ("AltStars(2, 3)", "too many"),
        ("gwesp(fixed=TRUE)", "`decay` is missing"),
        ("nodefactor(priorates, base=rich)", "a category's name"),
        ("Sum(welth)", "wealth"),
        ("Activity(wealth)", "0 or 1"),
        ("Loop", "--loops"),
        ("Edge Triangles", "joined by +"),
        ("edgecov(absent.net)", "absent.net"),
    ] {
        let message = desk.refusal(&["stats", "--network", &network, "--nodes", &nodes, "--terms", terms]);
        assert!(message.contains(remedy), "{terms}: {message}");
    }
}

#[test]
fn a_network_that_breaks_its_constraint_is_refused_by_a_tie() {
    let desk = Desk::new();
    desk.write("ties.csv", "from,to\nann,bo\nbo,ann\nann,cy\nbo,cy\n");
    desk.write("people.csv", "id,wave\nann,0\nbo,1\ncy,2\n");
    for (constraint, named) in [
        (&["--no-reciprocity"][..], "from ann to bo is returned"),
        (&["--waves", "wave"], "from ann to cy spans"),
        (&["--max-degree", "1"], "from ann to bo is one of 2"),
        (&["--max-in-degree", "1"], "from ann to cy is one of 2"),
    ] {
        let fit = ["fit", "--network", "ties.csv", "--nodes", "people.csv", "--terms", "Arc"];
        let message = desk.refusal(&[&fit, constraint].concat());
        assert!(message.contains(named), "{message}");
    }
}

#[test]
fn an_offset_is_held_and_the_rest_is_estimated_around_it() {
    let network = own("networks/sampson.net");
    let fit = Desk::new().json(&["fit", "--network", &network, "--terms", "offset(mutual, 1.5) + edges"]);
    let theta = column(&fit["terms"], "estimate");
    assert_eq!((theta[0], &fit["terms"][0]["std_error"]), (1.5, &Value::Null));
    let (single, mutual) = (2.0 * theta[1].exp(), (2.0 * theta[1] + 1.5).exp());
    assert!((153.0 * (single + 2.0 * mutual) / (1.0 + single + mutual) - 56.0).abs() < 1e-6);
}

#[test]
#[ignore = "needs EERGM_DATA"]
fn models_with_triangles_or_cycles_run_to_a_verdict_on_each_kind_of_network() {
    let directed = "Arc + Reciprocity + AltInStars + AltOutStars + AltKTrianglesT";
    let two_mode =
        "Edge + BipartiteAltStarsA + BipartiteAltStarsB + BipartiteAltKCyclesA + BipartiteAltKCyclesB";
    for (name, terms, more) in [
        ("hippie", "Edge + AltStars + AltKTriangles", &[][..]),
        ("bpnet", two_mode, &[]),
        ("snowball", directed, &["--nodes", &data("networks/snowball.csv"), "--waves", "zone"]),
        ("polblogs", directed, &[]),
    ] {
        let model = ["fit", "--network", &data(&format!("networks/{name}.net")), "--terms", terms];
        let effort = ["--seed", "1", "--chains", "1", "--max-proposals", "1.5e7"];
        let fit = Desk::new().json(&[&model[..], &effort, more].concat());
        assert!(fit["verdict"] == "converged" || fit["verdict"] == "local", "{name}: {}", fit["reasons"]);
    }
}

#[test]
fn an_ambiguous_column_is_read_by_no_constraint_and_no_suggestion() {
    let desk = Desk::new();
    desk.write("ties.csv", "from,to\nann,bo\nbo,cy\ncy,di\ndi,ann\n");
    desk.write("people.csv", "id,team,year\nann,Red,12\nbo,red,14\ncy,blue,999\ndi,blue,13\n");
    let fit = ["fit", "--network", "ties.csv", "--nodes", "people.csv", "--terms", "Arc", "--out", "run"];
    for (constraint, remedy) in [
        (["--constraints", "~blockdiag('team')"], "--spelling loose"),
        (["--constraints", "~blocks(~year > 13)"], "--missing=999"),
        (["--waves", "year"], "--missing=999"),
        (["--periods", "year"], "--missing=999"),
    ] {
        let message = desk.refusal(&[&fit[..], &constraint].concat());
        assert!(message.contains(remedy), "{constraint:?}: {message}");
    }
    desk.json(&fit);
    let untested = desk.json(&["suggest", "run"])["untested"].to_string();
    assert!(untested.contains("--spelling loose") && untested.contains("--missing=999"), "{untested}");
}
