//! `eergm field`, against enumeration and the paper's exact values.

use crate::common::{Desk, column, data};
use crate::exact::{Enumerated, Pairs, all_pairs, draw, generator, lattice, products, ring, states, text};
use rand::RngExt;
use rand_distr::StandardNormal;
use serde_json::Value;

fn field(desk: &Desk, command: &str) -> Value {
    let arguments: Vec<&str> = command.split_whitespace().collect();
    desk.json(&[&["field"], &arguments[..], &["--seed", "1"]].concat())
}

/// Four chains at the default precision have a Monte Carlo error of 0.04 standard errors. Their 600 or
/// more effective draws give a standard error to 3%.
fn assert_is_exact(fit: &Value, model: &Enumerated) {
    let (exact, terms) = (model.maximum(), &fit["terms"]);
    assert_eq!(fit["verdict"], "converged", "{}", fit["reasons"]);
    for (observed, counted) in column(terms, "observed").into_iter().zip(model.observed()) {
        assert!((observed - counted).abs() < 1e-6, "observed {observed}, but {counted} was counted");
    }
    let distance = exact.distance(&column(terms, "estimate"));
    assert!(distance < 0.16, "{distance} standard errors off");
    for (error, exact) in column(terms, "std_error").into_iter().zip(exact.errors) {
        assert!((error / exact - 1.0).abs() < 0.12, "standard error {error}, not {exact}");
    }
}

fn spins(picture: &str) -> Vec<f64> {
    picture.chars().filter(|&pixel| pixel != ' ').map(|pixel| if pixel == '#' { 1.0 } else { -1.0 }).collect()
}

fn normal(count: usize, spread: f64, seed: u64) -> Vec<f64> {
    generator(seed).sample_iter(StandardNormal).take(count).map(|value: f64| spread * value).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// From a machine in which every pair has a normal coupling.
fn machine_samples(spins: usize, spread: f64) -> Vec<Vec<f64>> {
    let pairs = all_pairs(spins);
    let couplings = normal(pairs.len(), spread, 1);
    draw(&states(spins), |state| dot(&couplings, &products(&pairs, state)), 1000, 2)
}

#[test]
fn ising_estimates_are_those_of_enumeration() {
    let desk = Desk::new();
    let images = ["##..# ###.# .##..", "#..## #.### ..#.#"].map(spins);
    desk.write("a.txt", text(images[0].chunks(5)));
    desk.write("b.txt", text(images[1].chunks(5)));
    for (command, count, has_field, periodic) in [
        ("a.txt", 1, false, false),
        ("a.txt --field", 1, true, false),
        ("a.txt --boundary periodic", 1, false, true),
        ("a.txt b.txt --field --boundary periodic", 2, true, true),
    ] {
        let pairs = lattice(5, 3, periodic);
        let model = Enumerated::new(&images[..count], |image| {
            [products(&pairs, image).iter().sum(), image.iter().sum()][..1 + usize::from(has_field)].to_vec()
        });
        assert_is_exact(&field(&desk, &format!("ising {command}")), &model);
    }
}

#[test]
#[ignore = "needs EERGM_DATA"]
fn the_papers_image_gives_the_transfer_matrixs_values() {
    let desk = Desk::new();
    desk.write("image.txt", std::fs::read(data("networks/ising-8x8.txt")).unwrap());
    let paper = "--learning-rate 0.001 --proposals-per-step 1 --steps 2e6";
    for (options, key, exact, tolerance) in [
        ("", "estimate", &[0.18690][..], 0.01),
        ("", "std_error", &[0.0879], 0.00879),
        ("--precision 0.01", "estimate", &[0.18690], 0.002),
        ("--precision 0.01 --field", "estimate", &[0.14421, 0.14382], 0.002),
        ("--precision 0.01 --boundary periodic", "estimate", &[0.12192], 0.002),
        (paper, "estimate", &[0.18690], 0.01),
        (paper, "ee_estimate", &[0.18690], 0.01),
    ] {
        let fit = field(&desk, &format!("ising image.txt {options}"));
        assert_eq!(fit["verdict"], "converged", "{options}");
        for (found, exact) in column(&fit["terms"], key).into_iter().zip(exact) {
            assert!((found - exact).abs() < tolerance, "{options}: {key} is {found}, not {exact}");
        }
    }
}

#[test]
fn boltzmann_estimates_and_likelihoods_are_those_of_enumeration() {
    let (desk, samples) = (Desk::new(), machine_samples(5, 0.3));
    let (training, held_out) = samples.split_at(300);
    desk.write("samples.txt", "a b c d e\n".to_owned() + &text(training));
    desk.write("held-out.txt", text(held_out));
    desk.write("pairs.csv", "from,to\nd,a\nb,c\na,d\n");
    let cases: [(&str, Pairs, bool); 3] =
        [("all", all_pairs(5), false), ("ring", ring(5), true), ("pairs.csv", vec![[3, 0], [1, 2]], true)];
    for (name, pairs, has_field) in cases {
        let statistics =
            |sample: &[f64]| [&products(&pairs, sample)[..], if has_field { sample } else { &[] }].concat();
        let flag = if has_field { "--field" } else { "" };
        let fit = field(&desk, &format!("boltzmann samples.txt --test held-out.txt --pairs {name} {flag}"));
        assert_is_exact(&fit, &Enumerated::new(training, statistics));
        for (part, samples) in [("training", training), ("test", held_out)] {
            for (score, key) in [("model", "estimate"), ("cd", "cd_estimate")] {
                let exact = Enumerated::new(samples, statistics).log_likelihood(&column(&fit["terms"], key));
                assert!((fit["field"][part][score].as_f64().unwrap() - exact).abs() < 1e-9, "{part} {score}");
            }
        }
    }
}

#[test]
#[ignore = "slow"]
fn the_defaults_match_the_exact_estimates_of_15_weakly_coupled_spins() {
    let (desk, samples) = (Desk::new(), machine_samples(15, 0.3));
    desk.write("samples.txt", text(&samples));
    let fit = field(&desk, "boltzmann samples.txt");
    let exact = Enumerated::new(&samples, |sample| products(&all_pairs(15), sample)).maximum();
    let distance = exact.distance(&column(&fit["terms"], "estimate"));
    assert!(fit["verdict"] == "converged" && distance < 0.25, "{}, {distance} off", fit["verdict"]);
}

#[test]
fn crf_estimates_are_those_of_enumeration() {
    let (desk, pairs) = (Desk::new(), lattice(4, 3, false));
    let noisy: Vec<f64> = normal(12, 1.0, 3);
    let statistics = |labels: &[f64]| {
        let contrasts: Vec<f64> = pairs.iter().map(|&[i, j]| (noisy[i] - noisy[j]).abs()).collect();
        let alike = products(&pairs, labels);
        vec![labels.iter().sum(), dot(labels, &noisy), alike.iter().sum(), dot(&alike, &contrasts)]
    };
    let labels = draw(&states(12), |labels| dot(&[0.1, 0.5, 0.3, -0.1], &statistics(labels)), 10, 4);
    desk.write("noisy.txt", text(noisy.chunks(4)));
    let mut command = format!("crf {} --labels", "noisy.txt ".repeat(10));
    for (number, labels) in labels.iter().enumerate() {
        desk.write(&format!("{number}.txt"), text(labels.chunks(4)));
        command += &format!(" {number}.txt");
    }
    assert_is_exact(&field(&desk, &command), &Enumerated::new(&labels, statistics));
}

#[test]
fn denoising_makes_a_third_of_the_errors_of_thresholding() {
    let on_stroke = |site: i32| (site / 40 - site % 40).abs().min((site / 40 + site % 40 - 39).abs()) <= 5;
    let letter: Vec<f64> = (0..1600).map(|site| if on_stroke(site) { 1.0 } else { -1.0 }).collect();
    let desk = Desk::new();
    desk.write("x.txt", text(letter.chunks(40)));
    let write = |seed: u64| {
        let noisy: Vec<f64> =
            letter.iter().zip(normal(1600, 1.0, seed)).map(|(pixel, noise)| pixel + noise).collect();
        desk.write(&format!("{seed}.txt"), text(noisy.chunks(40)));
        format!("{seed}.txt ")
    };
    let [training, fresh] = [0..10, 10..15].map(|seeds| seeds.map(write).collect::<String>());
    let fit = field(
        &desk,
        &format!("crf {training} --labels x.txt --denoise {fresh} --truth x.txt --chains 1 --out run"),
    );

    let mut wrong = 0;
    for file in fit["field"]["denoised"].as_array().unwrap() {
        let bytes = std::fs::read(desk.path("run").join(file.as_str().unwrap())).unwrap();
        let mut pixels = [0; 1600];
        png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap().next_frame(&mut pixels).unwrap();
        wrong += (0..1600).filter(|&site| (pixels[site as usize] == 255) != on_stroke(site)).count();
    }
    let [model, cd, threshold] =
        ["model", "cd", "threshold"].map(|key| fit["field"]["wrong"][key].as_f64().unwrap());
    assert_eq!(model, wrong as f64 / 8000.0);
    // Φ(−1), with a sampling error of 0.004.
    assert!((threshold - 0.1587).abs() < 0.016, "{threshold}");
    assert!(model < threshold / 3.0 && cd < threshold, "{model}, {cd}");
}

#[test]
fn an_rbm_beats_independent_units_on_held_out_samples() {
    // The weights come first, by visible unit; then the visible fields, then the hidden.
    let log_weight = |theta: &[f64], visible: &[f64]| {
        let pull =
            |unit: usize| theta[40 + unit] + (0..10).map(|i| theta[3 * i + unit] * visible[i]).sum::<f64>();
        dot(&theta[30..40], visible) + (0..3).map(|unit| pull(unit).cosh().ln()).sum::<f64>()
    };
    let (desk, truth) = (Desk::new(), normal(43, 0.5, 5));
    let samples = draw(&states(10), |visible| log_weight(&truth, visible), 2000, 6);
    let (training, held_out) = samples.split_at(1000);
    desk.write("training.txt", text(training));
    desk.write("held-out.txt", text(held_out));
    let fit = field(&desk, "rbm training.txt --test held-out.txt --hidden 3");
    assert_eq!(fit["verdict"], "local", "{}", fit["reasons"]);
    assert!(fit["terms"].as_array().unwrap().iter().all(|term| term["std_error"].is_null()));

    let likelihood = |theta: &[f64]| {
        let total: f64 = states(10).iter().map(|visible| log_weight(theta, visible).exp()).sum();
        held_out.iter().map(|visible| log_weight(theta, visible)).sum::<f64>() / 1000.0 - total.ln()
    };
    let trained = likelihood(&column(&fit["terms"], "estimate"));
    assert!((fit["field"]["test"]["model"].as_f64().unwrap() - trained).abs() < 1e-9);
    // Fitted to the held-out samples themselves, so no model of independent units does better there.
    let independent = Enumerated::new(held_out, <[f64]>::to_vec);
    assert!(trained > independent.log_likelihood(&independent.maximum().theta));
    // The maximum likelihood estimate would lose about 43 / 2000 to the truth.
    assert!(trained > likelihood(&truth) - 0.1, "{trained} against {}", likelihood(&truth));
}
