use super::*;

const ARCS: [(u32, u32); 8] = [(0, 1), (1, 0), (0, 2), (2, 3), (3, 2), (3, 4), (4, 1), (1, 3)];
const EDGES: [(u32, u32); 8] = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (4, 5), (1, 4), (3, 6)];
const CLOSURE: &str = "edges + gwesp(0, fixed=TRUE)";

fn closure(x: &Graph) -> Vec<f64> {
    vec![edges(x), embedded(x)]
}

fn under(data: &Data, formula: &str, constraints: &str) -> Value {
    data.fit(&["--formula", formula, "--constraints", constraints])
}

#[track_caller]
fn assert_under(data: &Data, formula: &str, constraints: &str, exact: &Maximum) {
    data.assert_fits(&["--formula", formula, "--constraints", constraints], exact);
}

#[test]
fn bounds_on_degrees_give_the_exact_estimate() {
    let directed = Data::directed(5, &ARCS);
    let within = |x: &Graph| (0..5).all(|i| (1..=2).contains(&x.out_degree(i)) && x.in_degree(i) <= 3);
    let exact = directed.likelihood(none_fixed, within, |x| vec![arcs(x), mutual(x)]).maximum();
    assert_under(&directed, "edges + mutual", "~bd(maxout=2, minout=1, maxin=3)", &exact);

    let undirected = Data::undirected(6, &EDGES[..7]);
    let within = |x: &Graph| (0..6).all(|i| x.out_degree(i) <= [2, 3, 4, 9, 3, 2][i as usize]);
    let exact = undirected.likelihood(none_fixed, within, closure).maximum();
    assert_under(&undirected, CLOSURE, "~bd(maxout=c(2,3,4,NA,3,2))", &exact);
}

#[test]
fn so_does_blockdiag_and_ties_between_blocks_stay() {
    let data = Data::undirected(8, &[(0, 1), (0, 2), (1, 2), (2, 7), (3, 4), (4, 5), (2, 3)]);
    let between = |i, j| !alike(i, j);
    assert_under(&data, CLOSURE, "~blockdiag('group')", &data.likelihood(between, any, closure).maximum());
    let sizes = |x: &Graph| vec![edges(x), x.sum(|i, _| SIZE[i as usize])];
    let exact = data.likelihood(between, any, sizes).maximum();
    assert_exact(&under(&data, "edges + nodecov('size')", "~blockdiag('group')"), &exact);
    let exact = data.likelihood(|i, j| between(i, j) || j == 7, any, |x| vec![edges(x)]).maximum();
    assert_exact(&under(&data, "edges", "blockdiag('group', noncontig='split')"), &exact);
}

#[test]
fn so_does_blocks() {
    let data = Data::undirected(7, &EDGES);
    let exact = data.likelihood(|i, j| i >= 3 && j >= 3, any, closure).maximum();
    assert_under(&data, CLOSURE, "~blocks('group', levels2=3)", &exact);

    // Arcs from the second group to the first are fixed, and their reverses are not.
    let data = Data::directed(5, &ARCS);
    let exact = data.likelihood(|i, j| i >= 3 && j < 3, any, |x| vec![arcs(x), mutual(x)]).maximum();
    assert_exact(&under(&data, "edges + mutual", "~blocks('group', levels2=2)"), &exact);
}

#[test]
fn so_does_fixedas() {
    let fit = |data: &Data, formula, update| {
        let constraints = "~fixedas(present='present.csv', absent='absent.csv')";
        let (desk, arguments) =
            data.on_desk(&["--formula", formula, "--constraints", constraints, "--update", update]);
        desk.write("present.csv", "from,to\n1,2\n3,4\n");
        desk.write("absent.csv", "from,to\n1,4\n5,3\n");
        desk.json(&arguments)
    };
    let listed = |i, j| [(0, 1), (2, 3), (0, 3), (4, 2)].contains(&(i, j));
    let data = Data::directed(5, &ARCS);
    let exact = data.likelihood(listed, any, |x| vec![arcs(x), mutual(x), x.count(alike)]).maximum();
    assert_exact(&fit(&data, "edges + mutual + nodematch('group')", "auto"), &exact);
    let data = Data::undirected(6, &EDGES[..7]);
    let exact = data.likelihood(|i, j| listed(i, j) || listed(j, i), any, closure).maximum();
    assert_exact(&fit(&data, CLOSURE, "auto"), &exact);
    assert_near(&fit(&data, CLOSURE, "damped"), &exact);
}

/// The model then explains which ties are present, and chance is no guide to whether a chain has forgotten them.
#[test]
fn a_fit_converges_with_three_quarters_of_the_pairs_fixed() {
    let desk = Desk::new();
    let pairs = (1..=24).flat_map(|j| (1..j).map(move |i| (i, j)));
    let lines = |keeps: fn(&(u32, u32)) -> bool| -> String {
        pairs.clone().filter(keeps).map(|(i, j)| format!("{i} {j}\n")).collect()
    };
    let ties = lines(|&(i, j)| (i - 1) / 6 == (j - 1) / 6 && (i * j) % 5 != 1 || (i * i + j) % 17 == 0);
    desk.write("ties.net", format!("*Vertices 24\n*Edges\n{ties}"));
    desk.write("fixed.net", format!("*Vertices 24\n*Edges\n{}", lines(|&(i, j)| (i + 2 * j) % 4 != 0)));
    let model = ["--formula", "edges + gwesp(0.5, fixed=TRUE)", "--constraints", "~fixedas('fixed.net')"];
    let fit = desk.json(&[&["fit", "--network", "ties.net", "--seed", "1"][..], &model].concat());
    assert_eq!(fit["verdict"], "converged", "{}", fit["reasons"]);
}

#[test]
fn what_the_constraints_leave_no_room_is_constant() {
    let data = Data::undirected(6, &[(0, 3), (0, 4), (1, 3), (2, 5)]);
    let fit = under(&data, "triangle + edges + nodematch('group')", "~blocks('group', levels2=c(1,3))");
    assert_near(&fit, &data.likelihood(alike, any, |x| vec![edges(x)]).maximum());
    for term in [&fit["terms"][0], &fit["terms"][2]] {
        assert_eq!((&term["constant"], &term["estimate"]), (&true.into(), &Value::Null), "{term}");
    }
}

#[test]
fn constraints_that_cannot_be_met_are_refused_by_name() {
    let data = Data::directed(5, &ARCS);
    for (constraints, cause) in [
        ("~bd(maxout=1)", "node 1 has out-degree 2"),
        ("~bd(minin=2)", "node 1 has in-degree 1"),
        ("~bd(maxout=c(2,2))", "one for each"),
        ("~bd(minout=c(2,0,0,0,0), maxout=2)", "odegrees"),
        ("~blockdiag('school')", "school"),
        ("~blockdiag('size')", "no tie can vary"),
        ("~b1degrees", "two-mode"),
        ("~observed", "none is missing"),
        ("~degreedist", "degreedist"),
    ] {
        let refusal = data.refusal(&["--formula", "edges", "--constraints", constraints]);
        assert!(refusal.contains(cause), "{constraints}: {refusal}");
    }
}
