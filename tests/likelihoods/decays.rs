//! One small network says little of a decay. Many that are independent, as blocks of one network, say
//! enough, and their likelihood can still be enumerated.

use super::*;

const NODES: u32 = 6;

/// Six kinds of block, from a path to two 4-cliques that share three nodes.
const BLOCKS: [&[(u32, u32)]; 6] = [
    &[(0, 1), (1, 2), (2, 3)],
    &[(0, 1), (0, 2), (1, 2), (3, 4)],
    &[(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4)],
    &[(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4), (4, 5)],
    &[(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3), (3, 4), (3, 5), (4, 5)],
    &[(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3), (1, 4), (2, 4), (3, 4), (0, 5)],
];

/// The ties, then the number with one shared partner, with two, and so on.
fn shared_partners(x: &Graph) -> Vec<f64> {
    let with = |partners| x.count(|i, j| i < j && x.partners(i, j) == partners);
    [edges(x)].into_iter().chain((1..NODES - 1).map(with)).collect()
}

fn degrees(x: &Graph) -> Vec<f64> {
    let with = |degree| (0..NODES).filter(|&i| x.out_degree(i) == degree).count() as f64;
    [edges(x)].into_iter().chain((1..NODES).map(with)).collect()
}

/// The fit of so many blocks of each kind, and the exact one.
fn both(copies: [usize; 6], formula: &str, statistics: fn(&Graph) -> Vec<f64>) -> (Value, Maximum) {
    let blocks: Vec<_> = BLOCKS.iter().zip(copies).flat_map(|(block, copies)| vec![*block; copies]).collect();
    let each: Vec<Vec<f64>> =
        blocks.iter().map(|block| statistics(&Graph::new(false, block.to_vec()))).collect();
    let (count, width) = (blocks.len() as f64, each[0].len());
    let means: Vec<f64> =
        (0..width).map(|index| each.iter().map(|g| g[index]).sum::<f64>() / count).collect();
    let weights = |theta: &[f64]| {
        let weight = |k| theta[1] * theta[2].exp() * (1.0 - (1.0 - (-theta[2]).exp()).powi(k));
        [theta[0]].into_iter().chain((1..width as i32).map(weight)).collect()
    };
    let likelihood = Data::undirected(NODES, &[]).likelihood(none_fixed, any, statistics).at_targets(&means);
    let mut exact = likelihood.maximum_along(&[-1.0, 0.5, 0.5], weights);
    exact.errors.iter_mut().for_each(|error| *error /= count.sqrt());

    let (desk, nodes) = (Desk::new(), NODES * blocks.len() as u32);
    let of_block = |(first, block): (u32, &&[(u32, u32)])| -> String {
        block.iter().map(|(i, j)| format!("{} {}\n", first + i, first + j)).collect()
    };
    let ties: String = (1..).step_by(NODES as usize).zip(&blocks).map(of_block).collect();
    desk.write("ties.net", format!("*Vertices {nodes}\n*Edges\n{ties}"));
    let rows: String = (0..nodes).map(|node| format!("{},{}\n", node + 1, node / NODES)).collect();
    desk.write("nodes.csv", format!("id,block\n{rows}"));
    let files = ["fit", "--network", "ties.net", "--nodes", "nodes.csv", "--seed", "1"];
    (
        desk.json(&[&files[..], &["--formula", formula, "--constraints", "~blockdiag('block')"]].concat()),
        exact,
    )
}

#[test]
fn the_decay_of_shared_partners_has_its_exact_estimate_and_error() {
    let (fit, exact) = both([8, 8, 8, 4, 6, 6], "edges + gwesp(fixed=FALSE)", shared_partners);
    assert!(exact.theta[2] > 2.0 * exact.errors[2], "{:?}", exact.theta);
    assert_near(&fit, &exact);
    assert_eq!(fit["terms"][2]["term"], "gwesp.decay");
}

#[test]
fn so_has_that_of_degrees() {
    let (fit, exact) = both([8, 8, 8, 4, 6, 6], "edges + gwdegree(fixed=FALSE)", degrees);
    assert_near(&fit, &exact);
}

#[test]
fn a_decay_below_zero_is_no_estimate() {
    // The second lies even below the decays that a chain can reach.
    for (copies, range, verdict) in
        [([8, 12, 4, 12, 2, 1], -0.4..-0.2, "no-mle"), ([8, 16, 2, 16, 1, 0], -1.0..-0.5, "not-converged")]
    {
        let (fit, exact) = both(copies, "edges + gwesp(fixed=FALSE)", shared_partners);
        assert!(range.contains(&exact.theta[2]), "{:?}", exact.theta);
        assert_eq!(fit["verdict"], verdict, "{}", fit["reasons"]);
        assert!(fit["reasons"].to_string().contains("fixed=TRUE"), "{}", fit["reasons"]);
    }
}

/// At the joint estimate, holding the decay where it is leaves the other estimates where they are.
#[test]
#[ignore = "needs EERGM_DATA"]
fn a_decay_is_estimated_with_the_degrees_or_the_ties_fixed() {
    let [network, nodes] =
        ["net", "csv"].map(|ending| crate::common::data(&format!("networks/lazega.{ending}")));
    for fix in ["degrees", "ties"] {
        let fit = |gwesp: &str| {
            let formula = format!("nodematch('office') + {gwesp}");
            let model = ["--network", &network, "--nodes", &nodes, "--formula", &formula, "--fix", fix];
            let fit = Desk::new().json(&[&["fit", "--seed", "1"], &model[..]].concat());
            assert_eq!(fit["verdict"], "converged", "{fit}");
            ["estimate", "std_error"].map(|field| column(&fit["terms"], field))
        };
        let [joint, errors] = fit("gwesp");
        let [held, _] = fit(&format!("gwesp({}, fixed=TRUE)", joint[2]));
        // Four times the Monte Carlo error of a difference, which is 0.08 standard errors at most.
        assert!(
            (0..2).all(|index| (joint[index] - held[index]).abs() < 0.32 * errors[index]),
            "{joint:?} {held:?}"
        );
    }
}

/// The score of a decay depends on θ. Feedback that read it at its own θ would throw one chain in six off here.
#[test]
#[ignore = "needs EERGM_DATA"]
fn every_chain_confirms_a_decay_among_many_terms() {
    let [network, nodes] =
        ["net", "csv"].map(|ending| crate::common::data(&format!("networks/lazega.{ending}")));
    let formula = "edges + nodecov('seniority') + nodecov('practice') + nodematch('practice') \
                   + nodematch('gender') + nodematch('office') + gwesp";
    let model = ["--network", &network, "--nodes", &nodes, "--formula", formula];
    let fit = Desk::new().json(&[&["fit", "--seed", "1", "--chains", "16"], &model[..]].concat());
    assert_eq!(fit["verdict"], "converged", "{}", fit["reasons"]);
}
