//! TOML as people type it.

use std::path::Path;

use super::Settings;
use crate::error::Result;

fn parse(text: &str) -> Result<Settings> {
    Settings::parse(text, Path::new("m.toml"), false)
}

#[test]
fn typed_and_pasted_forms_mean_the_same() {
    let strict = "[network]\nfile = 'a\u{a0}=1e3'\nnodes = 'b'\ndirected = false\n[estimation]\nsteps = 20000\nlearning_rate = 0.00002";
    let typed = "[Network]\nFile\u{a0}= 'a\u{a0}=1e3'\nnodes = “b”\ndirected = False # no\n[estimation]\nsteps=2E4\nlearning_rate = 2e-5";
    let settings = parse(typed).unwrap();
    assert_eq!(settings, parse(strict).unwrap());
    assert_eq!(settings.network.file, Some("a\u{a0}=1e3".into()));
    assert_eq!((settings.network.directed, settings.estimation.steps), (Some(false), Some(20_000)));
}

#[test]
fn slips_are_explained() {
    for (text, expected) in [
        ("*Vertices 2\n*Arcs\n1 2\n", "--network m.toml"),
        ("# ties\na,b\n", "--network m.toml"),
        ("[network]\nfile = ties.csv", "line 2: text needs quotes"),
        ("[model]\nterms = [Arc]", "line 2: text needs quotes"),
        (
            "[network]\nfile = \"C:\\data\\ties.csv\"",
            "line 2: write a path that has backslashes in single quotes",
        ),
        ("file = 'a'", "line 1: unknown key `file` here; it belongs under [network]"),
        ("[model]\nseed = 1", "line 2: unknown key `seed` here; it belongs under [estimation]"),
        ("[estimation]\nsede = 1", "line 2: unknown key `sede`; did you mean seed?"),
        ("[estimation]\nseed = '1'", "expected a whole number"),
        ("network = 'a'", "expected a table"),
    ] {
        let message = parse(text).unwrap_err().to_string();
        assert!(message.contains(expected), "{text}: {message}");
    }
}
