//! Adds a term that eergm lacks to a model of Sampson's monks.
//!
//!     cargo run --release --example own_term

use std::sync::Arc;

use eergm::{Constraints, Estimation, Fit, Model, Network, Source, Term, View};

/// Arcs that are not returned.
struct Unreturned;

impl Term for Unreturned {
    fn value(&self, network: &View) -> f64 {
        network.ties().filter(|&(from, to)| !network.has_tie(to, from)).count() as f64
    }

    /// The new arc is either unreturned itself, or returns one that was.
    fn change(&self, network: &View, from: u32, to: u32) -> f64 {
        if from == to {
            0.0
        } else if network.has_tie(to, from) {
            -1.0
        } else {
            1.0
        }
    }
}

fn fitted() -> eergm::Result<Fit> {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/networks/sampson.net");
    let (network, _notices) = Network::read(&Source::new(file))?;
    let own: [(String, Arc<dyn Term>); 1] = [("Unreturned".into(), Arc::new(Unreturned))];
    let model = Model::with(network, "Arc", &own, &Constraints::default())?;
    eergm::fit(&model, &Estimation::default())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let fit = fitted()?;
    println!("verdict: {}", fit.verdict);
    for term in &fit.terms {
        let (estimate, error) = term.estimate.zip(term.std_error).ok_or("no estimate")?;
        println!("{:<12}{estimate:6.2} ({error:.2})", term.term);
    }
    Ok(())
}

#[test]
fn the_estimates_have_their_closed_form() {
    let fit = fitted().unwrap();
    let (arcs, single) = (fit.terms[0].observed, fit.terms[1].observed);
    let mutual = (arcs - single) / 2.0;
    let null = 18.0 * 17.0 / 2.0 - single - mutual;
    let arc = (mutual / null).ln() / 2.0;
    assert_eq!(fit.verdict, eergm::Verdict::Converged);
    for (term, exact) in fit.terms.iter().zip([arc, (single / null / 2.0).ln() - arc]) {
        // So small a network is sampled to 0.04 standard errors or better; so this is four Monte Carlo errors.
        assert!((term.estimate.unwrap() - exact).abs() < 0.16 * term.std_error.unwrap(), "{term:?} {exact}");
    }
}
