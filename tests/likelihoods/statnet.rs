//! Fits by statnet's ergm 4.12. `benches/statnet.py` runs the slow ones too.

use super::*;
use crate::common::data;

/// Those that took statnet longer are left to the benchmark.
const MOST_SECONDS: f64 = 16.0;

fn arguments(reference: &Value) -> Vec<String> {
    let text = |key: &str| reference[key].as_str().unwrap().to_string();
    let (own, common) =
        (|file| data(&format!("reference/statnet/{file}")), |file| data(&format!("networks/{file}")));
    let name = text("network");
    let (network, nodes) = match name.split_once('-') {
        Some((stem, "missing")) => (own(format!("{name}.csv")), Some(common(format!("{stem}.csv")))),
        Some(_) => (own(format!("{name}.net")), Some(own(format!("{name}.csv")))),
        None if name == "sorority" => (common(format!("{name}.csv")), None),
        None => (common(format!("{name}.net")), Some(common(format!("{name}.csv")))),
    };
    let mut arguments = vec![format!("--network={network}"), format!("--formula={}", text("terms"))];
    // A matrix does not say that it is undirected.
    arguments.extend((name == "lazega-missing").then(|| "--undirected".to_string()));
    arguments.extend(nodes.map(|nodes| format!("--nodes={nodes}")));
    arguments.extend(
        Some(text("constraints")).filter(|text| !text.is_empty()).map(|text| format!("--constraints={text}")),
    );
    for (option, value) in reference["options"].as_object().unwrap() {
        let value = value.to_string().replace(['[', ']', '"'], "").replace("MPLE", "mple");
        arguments.push(format!("--{}={value}", option.replace('.', "-")));
    }
    arguments
}

#[test]
#[ignore = "needs EERGM_DATA"]
fn statnets_quick_fits_are_reproduced() {
    let references: Vec<Value> =
        serde_json::from_str(&std::fs::read_to_string(data("reference/statnet/fits.json")).unwrap()).unwrap();
    let quick = references
        .iter()
        .filter(|reference| reference["seconds"].as_f64().is_none_or(|seconds| seconds < MOST_SECONDS));
    for reference in quick {
        let arguments = arguments(reference);
        let arguments: Vec<&str> =
            ["fit", "--seed=1"].into_iter().chain(arguments.iter().map(String::as_str)).collect();
        let fit = Desk::new().json(&arguments);
        let verdict = if reference["options"]["estimate"] == "MPLE" { "pseudo" } else { "converged" };
        assert_eq!(fit["verdict"], verdict, "{}: {}", reference["name"], fit["reasons"]);
        let mut exact = Maximum { theta: vec![], errors: vec![], log_likelihood: f64::NAN };
        for (index, term) in fit["terms"].as_array().unwrap().iter().enumerate() {
            assert_eq!(term["term"], reference["names"][index]);
            let estimate = &reference["estimate"][index];
            assert_eq!(
                term["infinite"].as_i64(),
                estimate.as_str().map(|text| if text == "Inf" { 1 } else { -1 }),
                "{term}"
            );
            if let Some(error) = reference["std_error"][index].as_f64() {
                exact.theta.push(estimate.as_f64().unwrap());
                exact.errors.push(error);
            }
        }
        assert_within(&fit, &exact, [0.25, 0.2]);
    }
}
