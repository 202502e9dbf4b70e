//! report.html and `eergm report`.

use std::os::unix::fs::MetadataExt;
use std::process::Command;

use crate::common::{Desk, own};
use serde_json::{Value, json};

const ODD_NAME: &str = "<img src=x>&\"";

/// A sampled fit whose network file and column have markup in their names.
fn fitted() -> Desk {
    let desk = Desk::new();
    let copy = |name: &str| std::fs::read_to_string(own(name)).unwrap();
    desk.write("<b>ties.csv", copy("networks/tutorial-ties.csv"));
    // Isolates give the plot of component sizes more than one point.
    let people = copy("networks/tutorial-people.csv") + "q1,design,0\nq2,design,0\nq3,design,1\n";
    desk.write("people.csv", people.replacen("team", "\"<img src=x>&\"\"\"", 1));
    let terms = format!("Arc + Reciprocity + Matching('{ODD_NAME}') + AltKTrianglesT(1)");
    let data = ["fit", "--network", "<b>ties.csv", "--nodes", "people.csv", "--terms", &terms];
    desk.json(
        &[&data[..], &["--out", "run", "--seed", "1", "--chains", "2", "--max-proposals", "1e6"]].concat(),
    );
    desk
}

fn rebuilt(desk: &Desk) -> String {
    assert_eq!(desk.json(&["report", "run"]), json!({"report": "run/report.html"}));
    desk.read("run/report.html")
}

fn edit(desk: &Desk, file: &str, change: impl FnOnce(&mut Value)) {
    let mut value: Value = serde_json::from_str(&desk.read(file)).unwrap();
    change(&mut value);
    desk.write(file, value.to_string());
}

#[test]
fn a_fit_writes_its_report_and_the_command_writes_the_same() {
    let desk = fitted();
    let page = desk.read("run/report.html");
    let sections = ["verdict", "estimates", "traces", "check", "gof", "data", "repeat"];
    assert!(sections.map(|id| page.find(&format!("id=\"{id}\"")).expect(id)).is_sorted());
    assert_eq!(page.matches("<figure>").count(), 3 * 4);
    assert!(page.contains("eergm fit settings.toml") && page.contains("not been assessed"));
    assert!(page.contains("&lt;img src=x&gt;&amp;&quot;") && page.contains("&lt;b&gt;ties.csv"));
    assert!(["<img", "<b>", "<script", "http:", "https:", "NaN"].iter().all(|text| !page.contains(text)));
    std::fs::remove_file(desk.path("run/report.html")).unwrap();
    assert_eq!(rebuilt(&desk), page);

    desk.json(&["gof", "run", "--seed", "1", "--samples", "20"]);
    assert_eq!(desk.read("run/report.html").matches("<figure>").count(), 3 * 4 + 10);
    edit(&desk, "run/result.json", |result| result["terms"][0]["estimate"] = json!(-1.0));
    assert!(rebuilt(&desk).contains("estimates have changed"));

    desk.write("run/gof.json", "{");
    desk.write("run/chain-1/trace.csv", "stage,step\nestimate,");
    let page = rebuilt(&desk);
    assert!(page.contains("gof.json cannot be read") && page.contains("chain 1 is missing or damaged"));
    std::fs::remove_file(desk.path("run/result.json")).unwrap();
    assert!(desk.refusal(&["report", "run"]).contains("no result yet"));
}

#[test]
fn fits_without_traces_or_estimates_have_reports() {
    let desk = Desk::new();
    desk.write("ties.txt", "1 2\n2 3\n3 4\n");
    for (terms, verdict) in [("Arc", "converged"), ("Arc + Reciprocity", "no-mle")] {
        desk.json(&["fit", "--network", "ties.txt", "--terms", terms, "--out", verdict]);
        let page = desk.read(&format!("{verdict}/report.html"));
        assert!(
            page.contains(&format!("Verdict: {verdict}"))
                && !page.contains("id=\"traces\"")
                && !page.contains("NaN")
        );
    }
}

#[test]
fn a_local_fit_claims_no_significance_anywhere() {
    let desk = fitted();
    edit(&desk, "run/run.json", |run| run["warnings"] = json!(["the first row was taken for a header"]));
    edit(&desk, "run/result.json", |result| {
        result["verdict"] = json!("local");
        result["reasons"] = json!([]);
        result["next"] = json!([["fit", "my settings.toml", "--fix", "degrees"]]);
        for (field, value) in
            [("ee_estimate", 2.0), ("moved_in_run", 0.5), ("moved_in_check", 1.5), ("std_error", 0.0777)]
        {
            result["terms"][1][field] = json!(value);
        }
    });
    let fit: eergm::Fit = serde_json::from_str(&desk.read("run/result.json")).unwrap();
    let tables =
        ["text", "markdown", "latex"].map(|format| desk.run(&["table", "run", "--format", format]).out);
    let page = rebuilt(&desk);
    for text in
        tables.iter().map(String::as_str).chain([&*fit.to_string(), page.split("</style>").nth(1).unwrap()])
    {
        assert!(text.contains("1.750 to 3.500"), "{text}");
        assert!(
            ["*", "p-value", "interval", "(0.078)", "0.07770"].iter().all(|claim| !text.contains(claim)),
            "{text}"
        );
    }
    assert!(page.contains("eergm fit 'my settings.toml' --fix degrees"));
    assert!(page.find("gave 1 warning").unwrap() < page.find("id=\"estimates\"").unwrap());
    assert!(fit.to_csv().lines().nth(2).unwrap().contains("0.0777,,,,"));
    assert!(fit.terms.iter().all(|term| term.p_value().is_none() && term.interval().is_none()));
    assert_eq!(desk.json(&["table", "run"])["models"][0]["terms"][1]["p_value"], Value::Null);
    assert!(desk.run(&["table", "run", "--format", "csv"]).out.contains("0.0777,\n"));
}

const PEOPLE: [&str; 8] = ["Quillon", "Marrow", "Tansy", "Vesper", "Orrin Ash", "Bryony", "90210417", "Zoë"];

/// Each is tied to the next two and has a loop, which a notice tells of. The role `abbot` is one person's.
fn named() -> Desk {
    let desk = Desk::new();
    let tie = |(at, step): (usize, usize)| format!("{},{},Tansy\n", PEOPLE[at], PEOPLE[(at + step) % 8]);
    let ties = (0..8).flat_map(|at| [(at, 0), (at, 1), (at, 2 + at % 3)]).map(tie);
    desk.write("ties.csv", "source,target,told_by\n".to_owned() + &ties.collect::<String>());
    let row = |at: usize| {
        let role = if at == 3 { "abbot" } else { ["cook", "monk"][at % 2] };
        format!("{},{},{role},{}\n", PEOPLE[at], ["red", "blue"][at / 4], PEOPLE[at % 2])
    };
    desk.write("people.csv", "id,team,role,mentor\n".to_owned() + &(0..8).map(row).collect::<String>());
    desk
}

fn assert_names_nobody(page: &str) {
    for name in PEOPLE.iter().chain(&["abbot", "receiver2", "nodes = -2"]) {
        assert!(!page.to_lowercase().contains(&name.to_lowercase()), "{name} in {page}");
    }
}

#[test]
fn the_report_names_no_node() {
    let desk = named();
    let fit =
        ["fit", "--network", "ties.csv", "--nodes", "people.csv", "--out", "run", "--force", "--seed", "1"];
    let models: [&[&str]; 6] = [
        &["edges + sender(nodes = -2) + receiver + nodeifactor('id')"],
        &["edges + nodeofactor('mentor') + nodeicov(~vertex.names == 'Vesper')"],
        &["edges + Label(~nodeicov(~id == 'Zoë'), 'Bryony')", "--where", "told_by=Tansy"],
        &["edges", "--constraints", "~blocks('id', levels = I('Orrin Ash'), levels2 = TRUE)"],
        &["edges + nodematch('role', diff = TRUE) + nodeofactor(~toupper(id))"],
        &["edges + nodeifactor('role', levels = -2) + nodeifactor('team')"],
    ];
    for model in models {
        if desk.json(&[&fit[..], &["--formula"], model].concat())["verdict"] == "converged" {
            let briefly = ["run", "--seed", "1", "--samples", "40", "--burn-in", "200", "--interval", "50"];
            desk.json(&[&["gof", "--draw"], &briefly[..]].concat());
            desk.json(&[&["suggest"], &briefly[..]].concat());
        }
        assert_names_nobody(&desk.read("run/report.html"));
    }
    let page = desk.read("run/report.html");
    let shown =
        ["nodeifactor.team.red", "nodeifactor.role.monk", "term 2", "within red", "levels = -2", "8 nodes"];
    assert!(shown.iter().all(|text| page.contains(text)), "{page}");

    // An older run has notices that name nodes, and does not say which terms and rows do.
    edit(&desk, "run/run.json", |run| (run["notices"], run["warnings"]) = (json!(PEOPLE), json!(PEOPLE)));
    for file in ["run/result.json", "run/gof.json"] {
        desk.write(file, desk.read(file).replace("\"personal\"", "\"unknown\""));
    }
    assert_names_nobody(&rebuilt(&desk));
    assert!(shown.iter().all(|text| desk.read("run/report.html").contains(text)));
    let fit: eergm::Fit = serde_json::from_str(&desk.read("run/result.json")).unwrap();
    assert_names_nobody(&eergm::Report::new(&fit).to_html());
}

#[test]
fn a_huge_run_has_a_report_under_two_megabytes() {
    const TERMS: usize = 320;
    let desk = fitted();
    desk.json(&["gof", "run", "--seed", "1", "--samples", "20"]);
    let long = "\"".repeat(2000);
    let repeated = |item: &Value, times| Value::Array(vec![item.clone(); times]);
    edit(&desk, "run/run.json", |run| run["notices"] = repeated(&json!(long), 100));
    edit(&desk, "run/result.json", |result| {
        result["terms"][0]["term"] = json!(long);
        result["terms"][0]["estimate"] = json!(1.0);
        result["by_chain"][0]["check_window"] = Value::Null;
        result["terms"] = repeated(&result["terms"][0], TERMS);
        result["by_chain"] = repeated(&result["by_chain"][0], 100);
        result["reasons"] = repeated(&json!(long), 100);
    });
    edit(&desk, "run/gof.json", |gof| {
        gof["theta"] = repeated(&json!(1.0), TERMS);
        gof["measures"][0]["rows"][0]["label"] = json!(long);
        gof["measures"][0]["rows"] = repeated(&gof["measures"][0]["rows"][0], TERMS);
    });
    let row = |step: usize| {
        let stage = if step < 100 { "estimate" } else { "check" };
        format!("{stage},{step},{step},0.5{}\n", format!(",{}", step % 7).repeat(2 * TERMS))
    };
    desk.write("run/chain-0/trace.csv", (0..200).map(row).collect::<String>());
    let page = rebuilt(&desk);
    assert_eq!(page.matches("<figure>").count(), 3 * 16 + 10);
    assert!(page.len() < 2_000_000, "{}", page.len());
    assert!(page.contains("Of 320 terms") && page.contains("Of 100 chains"));
}

/// Loads the report in frames as wide as a phone and as a laptop, and writes down what each shows.
const INSPECTOR: &str = r#"<!DOCTYPE html><link rel="icon" href="data:,"><pre></pre>
<iframe src="run/report.html" width="360"></iframe><iframe src="run/report.html" width="1200"></iframe>
<script>onload = () => document.querySelector("pre").textContent = JSON.stringify([0, 1].map(place => {
  const page = frames[place].document, all = (selector, within = page) => [...within.querySelectorAll(selector)];
  const isDrawn = svg => svg.clientWidth > 250 && svg.clientHeight > 80
    && all(".trace, .dots", svg).some(path => path.getBBox().width > 50 && path.getBBox().height > 5);
  return {
    figures: all("figure").length, drawn: all("figure svg").filter(isDrawn).length,
    fetching: all("body [src], body [href], script").length + frames[place].performance.getEntriesByType("resource").length,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  };
}))</script>"#;

#[test]
#[ignore = "needs chromium"]
fn chromium_draws_every_plot_with_no_error_and_no_request() {
    let desk = fitted();
    desk.json(&["gof", "run", "--seed", "1", "--samples", "20"]);
    desk.write("inspector.html", INSPECTOR);
    let is_root = std::fs::metadata(desk.path("inspector.html")).unwrap().uid() == 0;
    let output = Command::new("chromium")
        .args(["--headless", "--disable-gpu", "--dump-dom", "--allow-file-access-from-files"])
        .args(["--enable-logging=stderr", "--no-first-run", "--disable-background-networking"])
        .args(["--disable-component-update", "--disable-sync", "--no-proxy-server"])
        .arg("--host-resolver-rules=MAP * ~NOTFOUND")
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", desk.path("profile").display()))
        .arg(format!("file://{}", desk.path("inspector.html").display()))
        .output()
        .expect("chromium is not installed");
    let [dom, log] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    // A malformed SVG attribute goes to the console, and so does any request, which the page's policy blocks.
    assert!(output.status.success() && !log.contains(":CONSOLE"), "{log}");
    let seen = dom.split_once("<pre>").and_then(|(_, rest)| rest.split_once("</pre>")).expect(&dom).0;
    let expected = json!({"figures": 22, "drawn": 22, "fetching": 0, "overflow": 0});
    assert_eq!(serde_json::from_str::<Value>(seen).expect(&dom), json!([expected, expected]));
}
