//! From arrays to a fit, its goodness of fit, a table and a report, with no file and no `cli` feature.
//!
//!     cargo run --release --no-default-features --example in_memory

use eergm::{
    Attribute, Covariate, Kind, Network, Run, Settings, Simulation, Study, Table, TableFormat, Verdict,
};

const PEOPLE: u32 = 48;

/// People in six teams. Each knows the next in a ring, and some know a few more.
fn network() -> eergm::Result<Network> {
    let ring = (0..PEOPLE).map(|person| (person, (person + 1) % PEOPLE));
    let near = (0..PEOPLE - 2).step_by(5).map(|person| (person, person + 2));
    let far = (0..PEOPLE / 2).step_by(2).map(|person| (person, person + 21));
    let teams = (0..PEOPLE).map(|person| f64::from(person / 8)).collect();
    Network::from_ties(Kind::Undirected, PEOPLE, ring.chain(near).chain(far))?
        .with_values("team", Attribute::Numbers(teams))
}

fn run(terms: &str) -> eergm::Result<Run> {
    let mut settings = Settings::default();
    settings.set("terms", terms)?.set("seed", 1)?;
    // Whether two people have their desks on the same side of the corridor.
    let side = (0..PEOPLE * PEOPLE).map(|cell| f64::from(cell / PEOPLE % 2 == cell % 2)).collect();
    settings
        .model
        .covariates
        .insert("side".into(), Covariate::dense(PEOPLE as usize, PEOPLE as usize, side)?);
    let mut run = Run::new(Study::new(network()?, settings)?)?;
    let fit = run.fit(None, &())?;
    assert_eq!(fit.verdict, Verdict::Converged, "{fit}");
    Ok(run)
}

/// The table, and the page.
fn analyse() -> eergm::Result<(String, String)> {
    let plain = run("Edge + Matching(team) + edgecov(side)")?;
    let mut clustered = run("Edge + Matching(team) + edgecov(side) + AltKTriangles(2)")?;
    println!("{}", clustered.goodness_of_fit(&Simulation::default(), &())?);

    let mut table = Table::default();
    table.add("plain", &plain.result()?, None).add("clustered", &clustered.result()?, None);
    Ok((table.render(TableFormat::Markdown), clustered.report()?))
}

fn main() -> eergm::Result<()> {
    let (table, page) = analyse()?;
    println!("{table}\nThe report has {} bytes of HTML.", page.len());
    Ok(())
}

#[test]
fn the_table_and_the_page_have_the_results() {
    let (table, page) = analyse().unwrap();
    let teams = table.lines().find(|line| line.contains("Matching(team)")).unwrap();
    assert_eq!(teams.matches("\\*\\*\\*").count(), 2, "{table}");
    for part in ["Verdict: converged", "AltKTriangles(2)", "shared partners", "<svg"] {
        assert!(page.contains(part), "{part}");
    }
}
