//! A run's data, and whole runs, as bytes. These types are formats: add fields, and rename none.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use ciborium::Value;
use serde::{Deserialize, Serialize};

use super::folder::NETWORK;
use super::formats::SNAPSHOT;
use crate::error::{Error, Result};
use crate::graph::{Column, Kind, Labels, Network, Typing};
use crate::model::Covariate;
use crate::read::Input;

/// Where the data came from. It is part of a run's identity, so a copy of the data keeps it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Origin {
    /// The keys of `[network]` that were set, without the paths. They are a record, and are not followed again.
    pub reading: serde_json::Map<String, serde_json::Value>,
    /// The network's file, the node tables, what came from memory, and the covariates' files.
    pub inputs: Vec<Input>,
    /// The last of those, as terms name them.
    #[serde(default)]
    pub covariate_files: Vec<PathBuf>,
    pub notices: Vec<String>,
    pub warnings: Vec<String>,
    /// The version of eergm that read the files just as the settings say. Another may read them otherwise.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub read_by: Option<String>,
}

/// A network with its attributes and covariates.
#[derive(Serialize, Deserialize)]
pub(crate) struct Snapshot {
    pub origin: Origin,
    directed: bool,
    first_mode: Option<u32>,
    nodes: u32,
    loops: bool,
    /// `None` if the nodes are counted from 1.
    labels: Option<Vec<String>>,
    attributes: Vec<StoredAttribute>,
    /// Format 2 has these.
    packed: Option<Packed>,
    /// Format 1 has these three instead.
    ties: Vec<(u32, u32)>,
    unobserved: Vec<(u32, u32)>,
    covariates: BTreeMap<String, Vec<(u32, u32, f64)>>,
}

/// What grows with the number of ties, as CBOR byte strings. See [`pack`].
#[derive(Serialize, Deserialize)]
struct Packed {
    ties: Value,
    unobserved: Value,
    /// The dyads whose values are not 0, and those values as little-endian doubles.
    covariates: BTreeMap<String, (Value, Value)>,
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
    /// What its file left open, so that no model may use it.
    question: Option<String>,
}

impl Snapshot {
    pub fn new(origin: Origin, network: &Network, covariates: &BTreeMap<String, Covariate>) -> Result<Self> {
        let attribute = |column: &Column| StoredAttribute {
            name: column.name.clone(),
            typing: column.typing(),
            cells: column.distinct().to_vec(),
            codes: column.codes(),
            question: column.question(),
            decimal_commas: column.distinct().iter().any(|cell| cell.contains(','))
                && column.numbers().is_ok(),
        };
        let nodes = network.nodes;
        let covariate = |(name, covariate): (&String, &Covariate)| {
            let cells =
                covariate.values(network).map_err(|error| error.within(format!("covariate `{name}`")))?;
            let values = cells.iter().flat_map(|cell| cell.2.to_le_bytes()).collect();
            Ok((name.clone(), (pack(cells.iter().map(|cell| (cell.0, cell.1)), nodes), Value::Bytes(values))))
        };
        Ok(Self {
            origin,
            directed: network.kind().is_directed(),
            first_mode: network.kind().first_mode(),
            nodes,
            loops: network.allows_loops(),
            labels: (*network.labels != Labels::Counted)
                .then(|| (0..nodes).map(|node| network.label(node)).collect()),
            attributes: network.columns.iter().map(|column| attribute(column)).collect(),
            packed: Some(Packed {
                ties: pack(network.ties(), nodes),
                unobserved: pack(network.unobserved(), nodes),
                covariates: covariates.iter().map(covariate).collect::<Result<_>>()?,
            }),
            ties: vec![],
            unobserved: vec![],
            covariates: BTreeMap::new(),
        })
    }

    pub fn unpack(mut self) -> Result<(Origin, Network, BTreeMap<String, Covariate>)> {
        if let Some(Packed { ties, unobserved, covariates }) = self.packed {
            (self.ties, self.unobserved) = (unpack(&ties, self.nodes), unpack(&unobserved, self.nodes));
            for (name, (dyads, values)) in covariates {
                let values = values.as_bytes().into_iter().flat_map(|bytes| bytes.as_chunks().0);
                let cell = |((from, to), value): (_, &[u8; 8])| (from, to, f64::from_le_bytes(*value));
                self.covariates
                    .insert(name, unpack(&dyads, self.nodes).into_iter().zip(values).map(cell).collect());
            }
        }
        let one_mode = if self.directed { Kind::Directed } else { Kind::Undirected };
        let mut network =
            Network::from_ties(self.first_mode.map_or(one_mode, Kind::TwoMode), self.nodes, self.ties)?
                .with_loops(self.loops)
                .with_unobserved(self.unobserved)?;
        if let Some(labels) = self.labels {
            network = network.with_labels(labels)?;
        }
        for StoredAttribute { name, typing, cells, codes, decimal_commas, question } in self.attributes {
            let column = Column::coded(&name, typing, cells, &codes)?.with_question(question);
            let column = if decimal_commas { column.located(NETWORK, 1.., true) } else { column };
            network = network.with_column(column)?;
        }
        // It went with the run, and never was part of its identity.
        self.origin.reading.remove("legacy_reading");
        let covariate = |(name, values)| (name, Covariate::sparse(values));
        Ok((self.origin, network, self.covariates.into_iter().map(covariate).collect()))
    }

    /// Whether a path names a snapshot, and not a network in some other program's format.
    pub fn is_named(path: &Path) -> bool {
        path.extension() == Path::new(NETWORK).extension()
    }

    pub fn read(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path).map_err(|error| Error::cannot_read(path, error))?;
        SNAPSHOT.decode(&bytes).map_err(|error| error.within(path.display()))
    }

    /// Stands for these data, wherever they came from, among a run's inputs.
    pub fn into_input(self) -> Result<Input> {
        let bytes = SNAPSHOT.encode(&Self { origin: Origin::default(), ..self })?;
        // The checksum of bytes that end with their own is always the same.
        let crc32 = crc32fast::hash(&bytes[..bytes.len() - 4]);
        Ok(Input { path: NETWORK.into(), crc32, bytes: bytes.len() as u64 })
    }
}

/// Sorted dyads as the gaps between their places in the adjacency matrix, row by row, each in LEB128: seven bits to
/// a byte, the lowest first, with the eighth set if more follow. A sparse network takes about three bytes a tie.
fn pack(dyads: impl Iterator<Item = (u32, u32)>, nodes: u32) -> Value {
    let (mut bytes, mut last) = (vec![], 0);
    for (from, to) in dyads {
        let place = u64::from(from) * u64::from(nodes) + u64::from(to);
        let mut gap = place - std::mem::replace(&mut last, place);
        while gap >= 0x80 {
            bytes.push(gap as u8 | 0x80);
            gap >>= 7;
        }
        bytes.push(gap as u8);
    }
    Value::Bytes(bytes)
}

fn unpack(packed: &Value, nodes: u32) -> Vec<(u32, u32)> {
    let (mut place, nodes) = (0u64, u64::from(nodes.max(1)));
    let dyad = |gap: &[u8]| {
        place = place.wrapping_add(gap.iter().rfold(0, |high, byte| high << 7 | u64::from(byte & 0x7f)));
        ((place / nodes) as u32, (place % nodes) as u32)
    };
    packed
        .as_bytes()
        .into_iter()
        .flat_map(|bytes| bytes.split_inclusive(|&byte| byte < 0x80))
        .map(dyad)
        .collect()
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
