//! A small file for every form that is read, and for every refusal.

mod attributes;
mod containers;
mod doubts;
mod edge_lists;
mod encodings;
mod formats;
mod graphml;
mod matrices;
mod pairs;
mod pajek;
mod public_files;
mod round_trip;
mod tables;

use std::path::PathBuf;

use tempfile::TempDir;

use super::{Loaded, Source, load};
use crate::error::{Error, Result};
use crate::graph::Kind;

fn file(folder: &TempDir, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let path = folder.path().join(name);
    std::fs::write(&path, content).unwrap();
    path
}

/// Loads a network with node tables; `settings` are lines of a `[network]` table.
fn try_read(network: impl AsRef<[u8]>, tables: &[&str], settings: &str) -> Result<Loaded> {
    let folder = TempDir::new().unwrap();
    let mut source: Source = toml::from_str(settings).unwrap();
    source.file = Some(file(&folder, "network", network));
    source.nodes =
        tables.iter().zip(1..).map(|(table, n)| file(&folder, &format!("table{n}"), table)).collect();
    load(&source)
}

#[track_caller]
fn read(network: impl AsRef<[u8]>, settings: &str) -> Loaded {
    try_read(network, &[], settings).unwrap()
}

#[track_caller]
fn assert_refused<T>(result: Result<T>, expected: &str) {
    match result {
        Err(Error::Input(text)) => assert!(text.contains(expected), "no `{expected}` in: {text}"),
        _ => panic!("not refused with `{expected}`"),
    }
}

/// Each file is refused with its message.
#[track_caller]
fn assert_all_refused(cases: &[(&str, &str)]) {
    for (network, expected) in cases {
        assert_refused(try_read(network, &[], ""), expected);
    }
}

/// Each file reads, by the defaults, as `expected` in the notation of [`Loaded::shape`].
#[track_caller]
fn assert_all_read(expected: &str, files: &[&str]) {
    let shape =
        |file: &&str| try_read(file, &[], "").map_or_else(|error| error.to_string(), |found| found.shape());
    let wrong: Vec<_> =
        files.iter().map(|file| (file, shape(file))).filter(|(_, found)| found != expected).collect();
    assert!(wrong.is_empty(), "expected {expected}: {wrong:#?}");
}

impl Loaded {
    /// `3: a>b b>c` if directed, `3: a-b` if undirected, and `1+2: a-x` for two modes. `a?b` is unobserved.
    fn shape(&self) -> String {
        let network = &self.network;
        let link = if network.kind == Kind::Directed { '>' } else { '-' };
        let nodes = network.nodes;
        let size =
            network.kind.first_mode().map_or(nodes.to_string(), |first| format!("{first}+{}", nodes - first));
        let ties =
            network.ties().map(|(from, to)| format!(" {}{link}{}", network.label(from), network.label(to)));
        let unobserved =
            network.unobserved().map(|(from, to)| format!(" {}?{}", network.label(from), network.label(to)));
        format!("{size}:{}", ties.chain(unobserved).collect::<String>())
    }

    /// An attribute's cells, with `?` for a missing one.
    fn cells(&self, name: &str) -> String {
        let cells = self.network.column(name).unwrap().cells().map(|cell| cell.unwrap_or("?"));
        cells.collect::<Vec<_>>().join(" ")
    }

    #[track_caller]
    fn noting(self, expected: &str) -> Self {
        assert!(
            self.notices.iter().chain(&self.warnings).any(|text| text.contains(expected)),
            "no `{expected}` in {:?}",
            (&self.notices, &self.warnings)
        );
        self
    }
}
