//! Data that no file holds, and whole runs, as bytes. These types are formats: add fields, and rename none.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use ciborium::Value;
use serde::{Deserialize, Serialize};

use super::RunFolder;
use super::sealed::Seal;
use crate::error::{Error, Result};
use crate::graph::{Column, Kind, Labels, Network, Typing};
use crate::model::Covariate;
use crate::read::{Input, Source};

const SNAPSHOT: Seal = Seal { mark: b"eergmnet", format: 1, noun: "a network" };
const ARCHIVE: Seal = Seal { mark: b"eergmrun", format: 1, noun: "a run" };

/// Where a network came from. It is part of a run's identity, so a copy of the network keeps it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Origin {
    /// How the files were read, without their paths.
    pub reading: Source,
    pub inputs: Vec<Input>,
    pub notices: Vec<String>,
    pub warnings: Vec<String>,
}

/// A network with its attributes and the covariates that were handed in.
#[derive(Serialize, Deserialize)]
pub(crate) struct Snapshot {
    origin: Origin,
    directed: bool,
    first_mode: Option<u32>,
    nodes: u32,
    loops: bool,
    ties: Vec<(u32, u32)>,
    unobserved: Vec<(u32, u32)>,
    /// `None` if the nodes are counted from 1.
    labels: Option<Vec<String>>,
    attributes: Vec<StoredAttribute>,
    /// The values that are not 0.
    covariates: BTreeMap<String, Vec<(u32, u32, f64)>>,
}

#[derive(Serialize, Deserialize)]
struct StoredAttribute {
    name: String,
    typing: Typing,
    cells: Vec<String>,
    /// Each node's index in `cells`.
    codes: Vec<Option<u32>>,
    /// Whether its table showed that a comma marks decimals.
    decimal_commas: bool,
}

impl Snapshot {
    pub fn new(origin: Origin, network: &Network, covariates: &BTreeMap<String, Covariate>) -> Result<Self> {
        let attribute = |column: &Column| StoredAttribute {
            name: column.name.clone(),
            typing: column.typing(),
            cells: column.distinct().to_vec(),
            codes: column.codes(),
            decimal_commas: column.distinct().iter().any(|cell| cell.contains(','))
                && column.numbers().is_ok(),
        };
        let values = |(name, covariate): (&String, &Covariate)| {
            let values =
                covariate.values(network).map_err(|error| error.within(format!("covariate `{name}`")))?;
            Ok((name.clone(), values))
        };
        Ok(Self {
            origin,
            directed: network.kind().is_directed(),
            first_mode: network.kind().first_mode(),
            nodes: network.nodes,
            loops: network.allows_loops(),
            ties: network.ties().collect(),
            unobserved: network.unobserved().collect(),
            labels: (*network.labels != Labels::Counted)
                .then(|| (0..network.nodes).map(|node| network.label(node)).collect()),
            attributes: network.columns.iter().map(|column| attribute(column)).collect(),
            covariates: covariates.iter().map(values).collect::<Result<_>>()?,
        })
    }

    pub fn unpack(self) -> Result<(Origin, Network, BTreeMap<String, Covariate>)> {
        let one_mode = if self.directed { Kind::Directed } else { Kind::Undirected };
        let mut network =
            Network::from_ties(self.first_mode.map_or(one_mode, Kind::TwoMode), self.nodes, self.ties)?
                .with_loops(self.loops)
                .with_unobserved(self.unobserved)?;
        if let Some(labels) = self.labels {
            network = network.with_labels(labels)?;
        }
        for StoredAttribute { name, typing, cells, codes, decimal_commas } in self.attributes {
            let column = Column::coded(&name, typing, cells, &codes)?;
            let column = if decimal_commas { column.located(RunFolder::NETWORK, 1.., true) } else { column };
            network = network.with_column(column)?;
        }
        let covariate = |(name, values)| (name, Covariate::sparse(values));
        Ok((self.origin, network, self.covariates.into_iter().map(covariate).collect()))
    }

    /// Whether a path names a snapshot, and not a network in some other program's format.
    pub fn is_named(path: &Path) -> bool {
        path.extension() == Path::new(RunFolder::NETWORK).extension()
    }

    pub fn read(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path).map_err(|error| Error::cannot_read(path, error))?;
        SNAPSHOT.read(&bytes).map_err(|error| error.within(path.display()))
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        SNAPSHOT.write(self, out).map(drop)
    }

    /// Stands for these data among a run's inputs.
    pub fn as_input(&self) -> Result<Input> {
        let (crc32, bytes) = SNAPSHOT.write(self, &mut io::sink()).map_err(cannot_save)?;
        Ok(Input { path: RunFolder::NETWORK.into(), crc32, bytes })
    }
}

/// A whole run. Each text is that of the run folder's file.
#[derive(Serialize, Deserialize)]
pub(crate) struct Archive {
    pub manifest: String,
    pub settings: String,
    pub snapshot: Snapshot,
    /// Each chain's checkpoint, as a CBOR byte string.
    pub checkpoints: BTreeMap<usize, Value>,
    /// `result.json` and the like, by name.
    pub results: BTreeMap<String, String>,
}

impl Archive {
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = vec![];
        ARCHIVE.write(self, &mut bytes).map_err(cannot_save)?;
        Ok(bytes)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        ARCHIVE.read(bytes)
    }
}

fn cannot_save(cause: io::Error) -> Error {
    Error::Failed(format!("cannot save the data: {cause}"))
}
