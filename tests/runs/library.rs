//! A run gives the same numbers in memory, in a folder, through bytes and from the command line.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use eergm::{
    Attribute, ChainChoice, Covariate, Error, Fit, FolderOptions, Kind, Monitor, Network, Progress, Run,
    Settings, Simulation, Study, Term, View,
};
use serde_json::{Value, json};

use crate::common::{Desk, own};

/// Cancels once a chain has made so many proposals.
struct After(u64, AtomicU64);

impl Monitor for After {
    fn progress(&self, progress: Progress) {
        self.1.fetch_max(progress.proposals, Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.1.load(Relaxed) >= self.0
    }
}

fn settings(terms: &str) -> Settings {
    let mut settings = Settings::default();
    settings.set("terms", terms).unwrap().set("seed", 2).unwrap().set("chains", 2).unwrap();
    settings.set("precision", 0.2).unwrap();
    settings
}

/// With all that a file would lose: repeated labels, a factor's order, the text `NA`, and a covariate.
fn in_memory() -> Study {
    let ties = (0..24).flat_map(|node| [1, 2 + node * node % 7].map(|step| (node, (node + step) % 24)));
    let levels = ["low", "NA", "high"].map(String::from).into();
    let network = Network::from_ties(Kind::Directed, 24, ties.chain([(1, 0), (5, 4), (9, 8)]))
        .and_then(|network| network.with_labels((0..24).map(|node| format!("Ann \"{}\"", node / 2))))
        .and_then(|network| network.with_unobserved([(3, 17), (20, 6)]))
        .and_then(|network| {
            network.with_values(
                "rank",
                Attribute::Factor { levels, codes: (0..24).map(|node| Some(node / 8)).collect() },
            )
        })
        .unwrap();
    let mut settings = settings("Arc + Reciprocity + Matching(rank) + edgecov(near) + AltKTrianglesT(2)");
    let near = (0..24).flat_map(|node| [(node, (node + 2) % 24, 0.1), (node, (node + 5) % 24, 1.0 / 3.0)]);
    settings.model.covariates.insert("near".into(), Covariate::sparse(near));
    Study::new(network, settings).unwrap()
}

fn numbers(fit: &Fit) -> Value {
    json!([fit.verdict, fit.terms, fit.covariance, fit.proposals])
}

fn printed_numbers(fit: &Value) -> Value {
    json!([fit["verdict"], fit["terms"], fit["covariance"], fit["proposals"]])
}

#[test]
fn a_cancelled_run_ends_alike_in_memory_through_bytes_and_on_the_command_line() {
    let (desk, study) = (Desk::new(), in_memory());
    let whole = eergm::fit(study.model(), &study.settings().estimation).unwrap();
    let mut run = Run::new(study.clone()).unwrap();
    assert!(matches!(run.fit(None, &After(whole.proposals / 6, 0.into())), Err(Error::Stopped(_))));
    assert!(run.result().is_err() && !run.traces().unwrap().1.is_empty());

    run.save(desk.path("saved"), false).unwrap();
    let resumed = desk.json(&["fit", "--out", "saved", "--resume"]);
    assert!(resumed["resumed_from"].as_u64().unwrap() >= whole.proposals / 6);
    assert_eq!(printed_numbers(&resumed), numbers(&whole));

    let mut copy = Run::from_bytes(&run.to_bytes().unwrap()).unwrap();
    assert_eq!(copy.study().unwrap().model().network(), study.model().network());
    assert_eq!(numbers(&copy.fit(None, &()).unwrap()), numbers(&whole));
    assert_eq!(numbers(&run.fit(None, &()).unwrap()), numbers(&whole));

    // The saved folder holds all its data, wherever it goes.
    copy.save(desk.path("finished"), false).unwrap();
    assert!(copy.save(desk.path("finished"), false).unwrap_err().to_string().contains("already holds a run"));
    std::fs::rename(desk.path("finished"), desk.path("moved")).unwrap();
    assert_eq!(printed_numbers(&desk.json(&["pool", "moved"])), numbers(&whole));
    let mut simulation = Simulation::default();
    (simulation.samples, simulation.seed) = (Some(20), Some(3));
    let goodness = json!(run.goodness_of_fit(&simulation, &()).unwrap());
    assert_eq!(desk.json(&["gof", "moved", "--samples", "20", "--seed", "3"]), goodness);
    assert_eq!(
        Run::open(desk.path("moved")).unwrap().study().unwrap().model().network(),
        study.model().network()
    );

    let page = Run::from_bytes(&run.to_bytes().unwrap()).unwrap().report().unwrap();
    assert!(
        page.contains("Matching(rank)") && page.contains("in-degree"),
        "the page lacks the goodness of fit"
    );
}

#[test]
fn jobs_of_the_library_and_of_the_command_line_share_a_folder() {
    let desk = Desk::new();
    desk.write("sampson.net", std::fs::read(own("networks/sampson.net")).unwrap());
    let mut settings = settings("Arc + Reciprocity + AltKTrianglesT(2)");
    settings.set("network", desk.path("sampson.net")).unwrap();
    let study = Study::load(settings).unwrap();
    let mut options = FolderOptions::new(desk.path("run"));
    options.chain = Some(ChainChoice::Number(1));
    assert_eq!(Run::in_folder(study.clone(), &options).unwrap().fit(None, &()).unwrap().chains, 1);
    desk.json(&["fit", "run/settings.toml", "--out", "run", "--chain", "0"]);

    let mut opened = Run::open(desk.path("run")).unwrap();
    let whole = Run::new(study).unwrap().fit(None, &()).unwrap();
    assert_eq!(numbers(&opened.pool(&()).unwrap()), numbers(&whole));

    // Bytes outlive the files.
    let bytes = opened.to_bytes().unwrap();
    std::fs::remove_file(desk.path("sampson.net")).unwrap();
    Run::from_bytes(&bytes).unwrap().save(desk.path("again"), false).unwrap();
    assert_eq!(desk.json(&["simulate", "again"])["networks"].as_array().unwrap().len(), 1);
}

#[test]
fn damaged_bytes_and_other_data_are_refused() {
    let desk = Desk::new();
    let run = Run::new(in_memory()).unwrap();
    let refusal = |bytes: &[u8]| Run::from_bytes(bytes).err().unwrap().to_string();
    let mut bytes = run.to_bytes().unwrap();
    assert!(refusal(b"").contains("not a run") && refusal(&bytes[..100]).contains("checksum"));
    bytes[200] ^= 1;
    assert!(refusal(&bytes).contains("checksum"));

    run.save(desk.path("run"), false).unwrap();
    let mut settings = in_memory().settings().clone();
    settings.model.covariates.insert("near".into(), Covariate::sparse([(0, 1, 1.0), (0, 9, 1.0)]));
    let other = Study::new(in_memory().model().network().clone(), settings).unwrap();
    let mut options = FolderOptions::new(desk.path("run"));
    options.resume = true;
    assert!(Run::in_folder(other, &options).err().unwrap().to_string().contains("the data differ"));
    assert!(desk.refusal(&["stats", "run/settings.toml", "--undirected"]).contains("no reading option"));
}

#[test]
fn a_run_with_a_term_of_ones_own_stays_in_memory() {
    struct FromFirst;
    impl Term for FromFirst {
        fn value(&self, network: &View) -> f64 {
            (1..24).filter(|&node| network.has_tie(0, node)).count() as f64
        }
        fn change(&self, _: &View, from: u32, _: u32) -> f64 {
            f64::from(from == 0)
        }
    }
    let (desk, network) = (Desk::new(), in_memory().model().network().clone());
    let study =
        Study::with_terms(network, settings("Arc"), &[("FromFirst".into(), Arc::new(FromFirst))]).unwrap();
    let mut run = Run::new(study).unwrap();
    assert!(matches!(run.fit(None, &AtomicBool::new(true)), Err(Error::Stopped(_))));
    assert!(run.to_bytes().unwrap_err().to_string().contains("FromFirst"));
    assert!(run.save(desk.path("run"), false).is_err() && !desk.path("run").exists());
}

#[test]
fn settings_are_set_by_the_names_of_flags() {
    let mut settings = settings("Edge");
    settings.set("formula", "edges + offset(mutual)").unwrap().set("offset_coef", f64::NEG_INFINITY).unwrap();
    settings.set("constraints", "~bd(maxout=4)").unwrap().set("fix", "OUT_degrees").unwrap();
    settings
        .set("max_proposals", 1e8)
        .unwrap()
        .set("simulation.seed", 7)
        .unwrap()
        .set("id_column", 2)
        .unwrap();
    let text = settings.to_toml().unwrap();
    for line in
        ["offset_coef = [-inf]", "formula = \"~bd(maxout=4)\"", "fix = \"out-degrees\"", "id_column = \"2\""]
    {
        assert!(text.contains(line), "{text}");
    }
    assert!(settings.model.terms.is_empty());
    assert_eq!((settings.estimation.max_proposals, settings.estimation.seed), (Some(100_000_000), Some(2)));

    let before = settings.clone();
    for (error, expected) in [
        (settings.set("sede", 1).unwrap_err(), "did you mean seed?"),
        (settings.set("samples", 1).unwrap_err(), "no setting `samples`"),
        (settings.set("chains", 2.5).unwrap_err(), "expected a whole number"),
        (settings.set("sampler", "tn").unwrap_err(), "tnt"),
    ] {
        assert!(error.to_string().contains(expected), "{error}");
    }
    assert_eq!(settings, before);
}
