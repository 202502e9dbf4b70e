//! Properties of every term of PNet's, and of the plain forms of statnet's, on seeded random networks.

mod cases;
mod changes;
mod language;
mod plain;

use std::collections::BTreeSet;
use std::sync::Arc;

use rand::RngExt;

use self::cases::{Case, cases, with_free_degrees};
use self::plain::{Plain, Setting, Wanted};
use super::{Declaration, Term};
use crate::family::{Batch, Generator, Problem, Proposals, Sampler, Tally, stream};
use crate::graph::View;

/// Returns the number of toggles made.
fn advance(sampler: &mut dyn Sampler, theta: &[f64], proposals: Proposals, size: u64) -> u64 {
    let mut tally = Tally::default();
    sampler.advance(Batch { theta, size, proposals, jitter: None }, &mut tally);
    tally.accepted
}

/// Toggles ties as the network stays, fills, empties and starts again, and counts after each stretch.
fn assert_changes_add_up(case: &Case, terms: &str, statistics: &[Wanted], seed: u64) {
    let model = case.model(terms, &[]);
    let observed = model.observed_statistics();
    let mut sampler = model.sampler(stream(seed, 1));
    let mut theta = vec![0.0; 1 + statistics.len()];
    let (sweep, mut toggles) = (case.network.tie_count() as u64 + 20, 0);
    let mut largest = vec![1.0f64; observed.len()];
    for (proposals, density, size) in [
        (Proposals::Tnt, case.log_odds, 0),
        (Proposals::Closure, case.log_odds, sweep),
        (Proposals::Ifd, case.log_odds, sweep / 2),
        (Proposals::Uniform, 0.0, sweep),
        (Proposals::Auto, 2.0, sweep),
        (Proposals::Tnt, -20.0, 4 * sweep),
        (Proposals::Closure, case.log_odds, sweep),
    ] {
        if proposals == Proposals::Ifd {
            sampler.reset();
        }
        theta[0] = density;
        toggles += advance(sampler.as_mut(), &theta, case.suited(proposals), size);
        let plain = case.plain(sampler.ties().iter().map(|&[from, to]| (from, to)));
        for (index, wanted) in (1..).zip(statistics) {
            let (summed, counted) = (observed[index].1 + sampler.difference()[index], plain.value(wanted));
            largest[index] = largest[index].max(counted.abs());
            assert!(
                (summed - counted).abs() <= 1e-9 * largest[index],
                "{}: {summed} but {counted} by definition, after {toggles} toggles ({proposals:?}); {}",
                observed[index].0,
                case.describe()
            );
        }
    }
    assert!(toggles > sweep / 2, "only {toggles} toggles; {}", case.describe());
}

#[test]
fn every_terms_changes_sum_to_its_definition() {
    let mut covered = BTreeSet::new();
    for seed in 0..2 {
        let mut random = stream(seed, 2);
        for case in cases(seed) {
            let (mut all_terms, mut all_statistics) = (vec![], vec![]);
            for entry in case.entries() {
                let (text, statistics) = case.call(entry, &mut random);
                assert_changes_add_up(&case, &text, &statistics, random.random());
                let plain = case.plain(case.network.ties());
                if statistics.iter().any(|wanted| plain.value(wanted) != 0.0) {
                    covered.insert((&entry.names[0], entry.kinds()));
                }
                all_terms.push(text);
                all_statistics.extend(statistics);
            }
            // Terms share intersections and stored counts when they are in one model.
            assert_changes_add_up(&case, &all_terms.join(" + "), &all_statistics, seed);
        }
    }
    let missed = with_free_degrees().filter(|entry| !covered.contains(&(&entry.names[0], entry.kinds())));
    assert_eq!(missed.map(Declaration::usage).collect::<Vec<_>>(), [""; 0], "these were always 0");
}

/// A statistic as a term of the user's own, about which the sampler can bound nothing.
struct Opaque {
    setting: Arc<Setting>,
    stride: u32,
    wanted: Wanted,
}

impl Term for Opaque {
    fn value(&self, network: &View) -> f64 {
        Plain::new(&self.setting, self.stride, network.ties()).value(&self.wanted)
    }

    fn change(&self, network: &View, from: u32, to: u32) -> f64 {
        // No such tie is ever accepted.
        if !from.is_multiple_of(self.stride) || !to.is_multiple_of(self.stride) {
            return 0.0;
        }
        let with = Plain::new(&self.setting, self.stride, network.ties().chain([(from, to)]));
        with.value(&self.wanted) - self.value(network)
    }
}

/// Runs the terms beside their opaque twins, on the same random numbers. Returns proposals and toggles.
fn assert_same_decisions(
    case: &Case,
    calls: &[(String, Vec<Wanted>)],
    proposals: Proposals,
    random: &mut Generator,
) -> [u64; 2] {
    let texts: Vec<&str> = calls.iter().map(|(text, _)| text.as_str()).collect();
    let opaque = |wanted: &Wanted| -> (String, Arc<dyn Term>) {
        (
            wanted.term.clone(),
            Arc::new(Opaque { setting: case.setting.clone(), stride: case.stride, wanted: wanted.clone() }),
        )
    };
    let twins: Vec<_> = calls.iter().flat_map(|(_, statistics)| statistics).map(opaque).collect();
    // Terms steer the proposals, so the twins' model has them too, with parameters of 0.
    let idle: Vec<String> = texts.iter().map(|text| format!("offset({text}, 0)")).collect();
    let models = [case.model(&texts.join(" + "), &[]), case.model(&idle.join(" + "), &twins)];
    let seed = random.random();
    let mut samplers = models.each_ref().map(|model| model.sampler(stream(seed, 0)));
    let (size, mut totals) = (if case.setting.nodes.len() > 100 { 25 } else { 100 }, [0, 0]);
    for sign in [1.0, -1.0, 1.0, -1.0] {
        let mut theta = vec![case.log_odds - sign * random.random_range(0.0..1.5)];
        theta.extend(twins.iter().map(|_| sign * random.random_range(-0.3..1.2)));
        let toggles = samplers.each_mut().map(|sampler| advance(sampler.as_mut(), &theta, proposals, size));
        let ties = samplers.each_ref().map(|sampler| BTreeSet::from_iter(sampler.ties()));
        assert!(
            toggles[0] == toggles[1] && ties[0] == ties[1],
            "{texts:?} at {theta:?} under {proposals:?} decided otherwise; {}",
            case.describe()
        );
        totals = [totals[0] + size, totals[1] + toggles[0]];
    }
    totals
}

#[test]
fn early_rejection_changes_no_decision() {
    let mut random = stream(3, 0);
    let (mut proposed, mut toggled) = (0, 0);
    for case in cases(3) {
        let calls: Vec<_> = case.entries().map(|entry| case.call(entry, &mut random)).collect();
        let closing: Vec<_> = calls.iter().filter(|(text, _)| text.starts_with("AltKTriangles")).collect();
        for call in calls.iter().filter(|(_, statistics)| statistics.len() <= 5) {
            let any = [Proposals::Tnt, Proposals::Ifd, Proposals::Uniform, Proposals::Auto];
            let mut runs = vec![(vec![call.clone()], case.suited(any[random.random_range(0..any.len())]))];
            // A twin might reward closure, so both models make closure moves only if the terms do.
            if !closing.is_empty() && (call.0.starts_with('A') || call.0.contains("~gw")) {
                let both = vec![call.clone(), closing[random.random_range(0..closing.len())].clone()];
                runs.extend([(both.clone(), Proposals::Closure), (both, case.suited(Proposals::Tnt))]);
            }
            for (calls, proposals) in runs {
                let [more_proposed, more_toggled] =
                    assert_same_decisions(&case, &calls, proposals, &mut random);
                (proposed, toggled) = (proposed + more_proposed, toggled + more_toggled);
            }
        }
    }
    assert!(proposed / 10 < toggled && toggled < proposed * 9 / 10, "{toggled} of {proposed}");
}
