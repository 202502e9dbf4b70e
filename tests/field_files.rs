//! What `eergm field` reads and refuses, and its run folders.

use crate::common::{Desk, column};
use serde_json::{Value, json};

/// 8 of the 17 pairs of neighbours are unlike, and 7 of the 12 pixels are 1.
const GRID: &str = "1 1 0 1\n1 0 0 1\n1 1 0 0\n";
const SAMPLES: &str = "a,b,c\n1,1,0\n1,0,0\n0,0,0\n1,1,1\n0,1,0\n1,1,0\n0,0,1\n1,1,1\n";

fn words(command: &str) -> Vec<&str> {
    command.split_whitespace().collect()
}

fn observed(desk: &Desk, command: &str) -> Vec<f64> {
    let quickly = "--field --update cd --chains 1 --max-proposals 1000";
    column(&desk.json(&words(&format!("field {command} {quickly}")))["terms"], "observed")
}

fn png(colour: png::ColorType, depth: png::BitDepth, data: &[u8]) -> Vec<u8> {
    let mut bytes = vec![];
    let mut encoder = png::Encoder::new(&mut bytes, 4, 3);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    encoder.write_header().unwrap().write_image_data(data).unwrap();
    bytes
}

#[test]
fn every_form_of_an_image_gives_the_same_statistics() {
    use png::BitDepth::{Eight, One, Sixteen};
    use png::ColorType::{Grayscale, Rgb};
    let pixels = |low: &[u8], high: &[u8]| -> Vec<u8> {
        words(GRID).into_iter().flat_map(|pixel| if pixel == "1" { high } else { low }).copied().collect()
    };
    let plain = format!("P2 \r\n# a comment\r\n4 3\r\n1\r\n{GRID}");
    let forms: [Vec<u8>; 13] = [
        GRID.into(),
        GRID.replace('0', "-1").replace(' ', ";").into(),
        "1101\n1001\n1100".into(),
        ",0,1,2,3\n0,1,1,0,1\n1,1,0,0,1\n2,1,1,0,0\n".into(),
        // In a bitmap, 1 is black.
        "P1 4 3 0010 0110 0011".into(),
        b"P4\n4 3\n\x20\x60\x30".into(),
        plain.clone().into(),
        format!("\u{feff}{plain}").into(),
        format!("\u{feff}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [b"P5 4 3 255\n", &pixels(b"\n", &[200])[..]].concat(),
        png(Grayscale, One, &[0xd0, 0x90, 0xc0]),
        png(Grayscale, Sixteen, &pixels(&[0, 255], &[1, 0])),
        png(Rgb, Eight, &pixels(&[0, 0, 255], &[255, 255, 0])),
    ];
    let desk = Desk::new();
    for (number, form) in forms.iter().enumerate() {
        desk.write("image", form);
        assert_eq!(observed(&desk, "ising image"), [1.0, 2.0], "form {number}");
    }
}

#[test]
fn every_form_of_a_table_gives_the_same_statistics() {
    let (header, body) = SAMPLES.split_once('\n').unwrap();
    let named = |name: fn(usize) -> String| -> String {
        body.lines().enumerate().map(|(number, row)| format!("{},{row}\n", name(number))).collect()
    };
    let desk = Desk::new();
    for form in [
        SAMPLES.into(),
        body.into(),
        SAMPLES.replace('1', "TRUE").replace('0', "FALSE"),
        format!("P1 P2 P3\n{}", body.replace(',', " ")),
        format!("id,{header}\n{}", named(|number| number.to_string())),
        format!("person,{header}\n{}", named(|number| format!("p{}", number / 2))),
    ] {
        desk.write("table", &form);
        assert_eq!(observed(&desk, "boltzmann table --pairs ALL"), [4.0, 0.0, 0.0, 2.0, 2.0, -2.0], "{form}");
    }
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let desk = Desk::new();
    desk.write("grid", GRID);
    desk.write("samples", SAMPLES);
    let cases: [(&str, &[u8], &str); 23] = [
        ("ising bad", b"0 1 0\n1 1 2\n", "line 2, column 3: 2 is a third value"),
        ("ising bad", b"P2 3 1 4 0 4 2", "row 1, column 3: 50.0% white is a third value"),
        ("ising bad", b"0 1 0\n1 1\n", "line 2: 2 values, but line 1 has 3"),
        ("ising bad", b"0,1,0\n1,NA,1\n", "`NA` in column 2 is missing"),
        ("ising bad", b"", "empty"),
        ("ising bad", b"P5 4 3 255\n\0\0", "12 pixels, but there are 2"),
        ("ising bad", b"P4 999999 999999\n\0", "million pixels"),
        ("ising bad", b"\x89PNG\r\n\x1a\n\0\0", "truncated or damaged"),
        ("ising bad", b"\xff\xd8\xff\xe0", "save it as PNG"),
        ("ising bad", b"BMv\x04\0\0\0\0\0\x006\x04", "save it as PNG"),
        ("ising bad", b"RIFF\x24\0\0\0WEBPVP8L", "save it as PNG"),
        ("ising grid --sampler ifd", b"", "proposes ties"),
        ("boltzmann bad", b"a,b,c\n0,1,1\n1,1,0\n", "remove column b"),
        ("rbm bad", b"a,b,c\n0,1,1\n1,1,0\n", "remove column b"),
        ("boltzmann bad", b"sex,b,c\nM,0,1\nF,1,0\nM,1,1\n", "`M` in column 1 is not a number"),
        ("boltzmann samples --test bad", b"0,1\n1,0\n", "bad has 2 columns, but samples has 3"),
        ("boltzmann samples --test bad", b"b,a,c\n0,1,1\n", "in the same order"),
        ("boltzmann samples --pairs bad", b"a,b\nb,d\n", "line 2: the samples have no column `d`"),
        ("boltzmann samples --pairs bad", b"2 2\n", "coupled to itself"),
        ("rbm samples --hidden 1000", b"", "the limit is 1,500"),
        ("crf grid --labels bad", b"0 1\n1 0\n", "bad is 2 × 2 pixels, but it labels grid, which is 4 × 3"),
        ("crf grid grid grid --labels grid grid", b"", "2 images for 3 noisy images"),
        ("crf bad --labels bad", b"1 1\n1 1\n", "only one value"),
    ];
    for (command, content, cause) in cases {
        desk.write("bad", content);
        let message = desk.refusal(&words(&format!("field {command} --out run")));
        assert!(message.contains(cause), "{command}: {message}");
        assert!(!desk.path("run").exists(), "{command}");
    }
}

#[test]
fn data_at_a_bound_have_no_mle() {
    let desk = Desk::new();
    desk.write("labels", GRID);
    for (command, content, cause) in [
        ("ising data", "1 1\n1 1\n", "pixels are alike"),
        ("ising data", "0 1\n1 0\n", "pixels are unlike"),
        ("ising data", "1\n", "cannot change"),
        ("boltzmann data", "a,b,c\n0,1,0\n1,0,0\n1,0,1\n", "infinite: Coupling(a,b)."),
        ("boltzmann data --field", "a,b\n0,0\n0,1\n1,1\n", "never occurs"),
    ] {
        desk.write("data", content);
        let outcome =
            desk.run(&words(&format!("field {command} --chains 1 --seed 1 --max-proposals 3e6 --json")));
        let fit: Value = serde_json::from_str(&outcome.out).expect(&outcome.err);
        assert_eq!((outcome.code, &fit["verdict"]), (3, &json!("no-mle")), "{command}");
        assert!(fit["reasons"][0].as_str().unwrap().contains(cause), "{command}: {}", fit["reasons"]);
    }
}

#[test]
fn a_bound_that_only_the_chains_meet_is_suspected_and_not_claimed() {
    let desk = Desk::new();
    desk.write("labels", GRID);
    for (command, content) in [
        // No other place for one odd pixel makes more unlike pairs.
        ("ising data --field", "1 1 1\n1 0 1\n1 1 1\n"),
        // A bound of four terms: whenever two neighbours differ, so do the first and the last.
        ("boltzmann data --pairs ring", "0000\n0001\n0011\n0111\n1111\n"),
        ("crf data --labels labels", GRID),
    ] {
        desk.write("data", content);
        let fit = desk.json(&words(&format!("field {command} --chains 1 --seed 1 --max-proposals 3e6")));
        assert_eq!(fit["verdict"], "not-converged", "{command}");
        assert!(
            fit["reasons"][0].as_str().unwrap().contains("no estimate exists"),
            "{command}: {}",
            fit["reasons"]
        );
    }
}

#[test]
fn a_run_that_is_split_stopped_or_repeated_ends_the_same() {
    let desk = Desk::new();
    desk.write("grid", GRID);
    desk.write("samples", SAMPLES);
    let noisy = (0..400).map(|site| format!("{}{}", site * 7 % 11 + site / 200, [" ", "\n"][site % 20 / 19]));
    desk.write("noisy", noisy.collect::<String>());
    let labels = (0..400).map(|site| format!("{}{}", site * site / 7 % 2, [" ", "\n"][site % 20 / 19]));
    desk.write("labels", labels.collect::<String>());
    for model in [
        "ising grid --field --boundary periodic",
        "boltzmann samples --pairs ring --test samples",
        "crf noisy --labels labels --denoise noisy --truth labels --sweeps 20",
        "rbm samples --hidden 2 --test samples --steps 50000",
    ] {
        let kind = words(model)[0];
        let command = |more: &str| format!("field {model} --seed 3 --chains 2 --out {kind}-{more}");
        let whole = desk.json(&words(&command("whole")));
        let assert_same = |fit: Value| {
            for part in ["/terms", "/field/training", "/field/test", "/field/wrong"] {
                assert_eq!(fit.pointer(part), whole.pointer(part), "{model}: {part}");
            }
        };

        assert_eq!(desk.run(&words(&command("stopped --max-time 0.000001s"))).code, 4);
        assert_same(desk.json(&words(&command("stopped --resume"))));

        for chain in [1, 0] {
            assert_eq!(desk.run(&words(&command(&format!("split --chain {chain}")))).code, 0);
        }
        assert_eq!(desk.json(&["pool", &format!("{kind}-split")])["terms"], whole["terms"]);
        let scored = desk.json(&words(&command("split --resume")));
        assert_eq!(scored["resumed_from"], whole["proposals"]);
        assert_same(scored);

        let manifest: Value = serde_json::from_str(&desk.read(&format!("{kind}-whole/run.json"))).unwrap();
        let repeat = manifest["repeat"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
        assert_same(desk.json(&repeat.collect::<Vec<_>>()));

        let page = format!("{kind}-split/report.html");
        std::fs::remove_file(desk.path(&page)).unwrap();
        desk.json(&["report", &format!("{kind}-split")]);
        assert!(desk.read(&page).contains(&format!("Field model ({kind})")));
        assert_eq!(desk.read(&page).contains("What the model does"), kind != "ising");
        assert!(desk.refusal(&["gof", &format!("{kind}-split")]).contains("not of a network"));
    }
    let other = desk.refusal(&words("field ising grid --field --out ising-whole --resume"));
    assert!(other.contains("`boundary` differs"), "{other}");
}
