//! Shows a fit's progress, cancels it, keeps it as bytes, and resumes it to the result of an undisturbed fit.
//!
//!     cargo run --release --example progress

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use eergm::{Error, Fit, Monitor, Progress, Run, Settings, Study};

/// Prints a line for every 50,000 proposals, and cancels beyond its limit.
struct Impatient {
    limit: u64,
    furthest: AtomicU64,
}

impl Monitor for Impatient {
    fn progress(&self, Progress { chain, activity, proposals, .. }: Progress) {
        if proposals / 50_000 > self.furthest.fetch_max(proposals, Relaxed) / 50_000 {
            println!("chain {chain} is {activity}, after {proposals} proposals");
        }
    }

    fn is_cancelled(&self) -> bool {
        self.furthest.load(Relaxed) > self.limit
    }
}

fn study() -> eergm::Result<Study> {
    let mut settings = Settings::read(concat!(env!("CARGO_MANIFEST_DIR"), "/config/sampson.toml"))?;
    settings.set("seed", 1)?;
    Study::load(settings)
}

fn cancel_and_resume() -> eergm::Result<Fit> {
    let mut run = Run::new(study()?)?;
    match run.fit(None, &Impatient { limit: 60_000, furthest: 0.into() }) {
        Err(Error::Stopped(message)) => println!("{message}"),
        other => panic!("the fit was not cancelled: {other:?}"),
    }
    let bytes = run.to_bytes()?;
    Run::from_bytes(&bytes)?.fit(None, &Impatient { limit: u64::MAX, furthest: 0.into() })
}

fn main() -> eergm::Result<()> {
    println!("{}", cancel_and_resume()?);
    Ok(())
}

#[test]
fn the_result_is_that_of_an_undisturbed_fit() {
    let study = study().unwrap();
    let undisturbed = eergm::fit(study.model(), &study.settings().estimation).unwrap();
    assert_eq!(cancel_and_resume().unwrap().terms, undisturbed.terms);
}
