//! Runs the built command as a user would.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// A path in this repository.
pub fn own(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path).to_str().unwrap().into()
}

/// A path in the data folder of the acceptance tests, which fail without it.
pub fn data(path: &str) -> String {
    let folder = std::env::var("EERGM_DATA").expect("set EERGM_DATA to the folder of acceptance data");
    Path::new(&folder).join(path).canonicalize().expect(path).to_str().unwrap().into()
}

/// A temporary working directory.
pub struct Desk(tempfile::TempDir);

pub struct Outcome {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).expect(name)
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_eergm"));
        command.args(arguments).current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        let output = self.command(arguments).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!err.contains("panicked"), "{err}");
        Outcome { code: output.status.code().expect("ended by a signal"), out, err }
    }

    /// The `--json` result of a command that gives one, with or without a trustworthy estimate.
    pub fn json(&self, arguments: &[&str]) -> Value {
        let outcome = self.run(&[arguments, &["--json"]].concat());
        assert!([0, 3].contains(&outcome.code), "exit {}: {}", outcome.code, outcome.err);
        serde_json::from_str(&outcome.out).unwrap()
    }

    /// The message of a command that must be refused as bad input.
    pub fn refusal(&self, arguments: &[&str]) -> String {
        let outcome = self.run(arguments);
        assert_eq!(outcome.code, 2, "{}{}", outcome.out, outcome.err);
        outcome.err
    }
}

/// One field of each object in a list, such as every term's estimate.
pub fn column(list: &Value, field: &str) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|item| item[field].as_f64().expect(field)).collect()
}
