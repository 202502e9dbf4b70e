//! Networks from columns of numbers, and back. A column crosses as the bytes of an array.

use std::hash::Hash;
use std::path::PathBuf;
use std::sync::Arc;

use eergm::{Attribute, Error, Format, Kind, Settings};
use hashbrown::HashMap;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use crate::call::{Options, call, raised, settings};

pub fn integers(bytes: &[u8]) -> impl Iterator<Item = i64> + Clone + '_ {
    bytes.as_chunks().0.iter().map(|&bytes| i64::from_ne_bytes(bytes))
}

pub fn floats(bytes: &[u8]) -> impl Iterator<Item = f64> + '_ {
    bytes.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes))
}

/// An index that is out of range stays so.
pub fn indices(bytes: &[u8]) -> impl Iterator<Item = u32> + Clone + '_ {
    integers(bytes).map(|index| index.try_into().unwrap_or(u32::MAX))
}

/// What a column calls its nodes.
#[derive(FromPyObject)]
pub enum Ids {
    Numbers(PyBackedBytes),
    Names(Vec<String>),
}

impl Ids {
    fn into_names(self) -> Vec<String> {
        match self {
            Self::Numbers(bytes) => integers(&bytes).map(|number| number.to_string()).collect(),
            Self::Names(names) => names,
        }
    }
}

/// Numbers the nodes of an edge list as a file's are: numbers in numeric order, and names in order of first
/// appearance. Returns each node's label, and each column as indices that count from `first`.
#[pyfunction]
pub fn number_nodes(py: Python, columns: Vec<Ids>, first: i64) -> (Vec<String>, Vec<Bound<PyBytes>>) {
    let (labels, columns) = py.detach(|| {
        let is_plain = |name: &String| name == "0" || !name.starts_with(['0', '+']);
        let numbers = columns.iter().map(|column| match column {
            Ids::Numbers(bytes) => integers(bytes).map(|number| u64::try_from(number).ok()).collect(),
            Ids::Names(names) => {
                names.iter().map(|name| name.parse().ok().filter(|_| is_plain(name))).collect()
            }
        });
        match numbers.collect::<Option<Vec<Vec<u64>>>>() {
            Some(numbers) => numbered(&numbers, true),
            None => numbered(&columns.into_iter().map(Ids::into_names).collect::<Vec<_>>(), false),
        }
    });
    let bytes = |column: Vec<u32>| -> Vec<[u8; 8]> {
        column.into_iter().map(|index| (first + i64::from(index)).to_ne_bytes()).collect()
    };
    (labels, columns.into_iter().map(|column| PyBytes::new(py, bytes(column).as_flattened())).collect())
}

fn numbered<T: Hash + Ord + Clone + ToString>(
    columns: &[Vec<T>],
    sorts: bool,
) -> (Vec<String>, Vec<Vec<u32>>) {
    let (mut seen, mut indices) = (HashMap::<T, u32>::new(), vec![vec![]; columns.len()]);
    for row in 0..columns.iter().map(Vec::len).min().unwrap_or(0) {
        for (column, indices) in columns.iter().zip(&mut indices) {
            let next = seen.len() as u32;
            indices.push(*seen.entry_ref(&column[row]).or_insert(next));
        }
    }
    let mut nodes: Vec<(T, u32)> = seen.into_iter().collect();
    nodes.sort_unstable_by(|a, b| if sorts { a.0.cmp(&b.0) } else { a.1.cmp(&b.1) });
    let mut ranks = vec![0; nodes.len()];
    nodes.iter().zip(0..).for_each(|((_, index), rank)| ranks[*index as usize] = rank);
    indices.iter_mut().flatten().for_each(|index| *index = ranks[*index as usize]);
    (nodes.iter().map(|(id, _)| id.to_string()).collect(), indices)
}

/// The fields of `eergm._values.Pairs`.
#[derive(FromPyObject)]
pub struct Pairs {
    nodes: u32,
    directed: bool,
    first_mode: Option<u32>,
    senders: PyBackedBytes,
    receivers: PyBackedBytes,
    weights: Option<PyBackedBytes>,
    labels: Option<Vec<String>>,
}

/// An attribute's values, with the levels if it is a factor.
#[derive(FromPyObject, IntoPyObject)]
pub enum Values {
    Numbers {
        #[pyo3(item)]
        numbers: Vec<f64>,
    },
    Logical {
        #[pyo3(item)]
        logical: Vec<Option<bool>>,
    },
    Text {
        #[pyo3(item)]
        text: Vec<Option<String>>,
    },
    Factor {
        #[pyo3(item)]
        levels: Vec<String>,
        #[pyo3(item)]
        codes: Vec<Option<u32>>,
    },
}

#[pyclass(frozen, module = "eergm._core")]
pub struct Network(pub Arc<eergm::Network>);

impl From<eergm::Network> for Network {
    fn from(network: eergm::Network) -> Self {
        Self(Arc::new(network))
    }
}

#[pymethods]
impl Network {
    /// As in a file, a weight of 0 is no tie, and NaN or one of `missing` leaves the dyad unobserved. Also returns
    /// how many loops were dropped.
    #[staticmethod]
    fn of_pairs(
        py: Python,
        pairs: Pairs,
        loops: bool,
        min_weight: Option<f64>,
        missing: Vec<f64>,
    ) -> PyResult<(Self, usize)> {
        let build = || {
            let mut weights = pairs.weights.as_deref().map(floats);
            let (mut ties, mut unobserved, mut dropped) =
                (Vec::with_capacity(pairs.senders.len() / 8), vec![], 0);
            for (from, to) in indices(&pairs.senders).zip(indices(&pairs.receivers)) {
                match weights.as_mut().and_then(Iterator::next).unwrap_or(1.0) {
                    weight if weight.is_nan() || missing.contains(&weight) => unobserved.push((from, to)),
                    weight if min_weight.map_or(weight == 0.0, |least| weight < least) => {}
                    _ if from == to && !loops => dropped += 1,
                    _ => ties.push((from, to)),
                }
            }
            let one_mode = if pairs.directed { Kind::Directed } else { Kind::Undirected };
            let network = eergm::Network::from_ties(
                pairs.first_mode.map_or(one_mode, Kind::TwoMode),
                pairs.nodes,
                ties,
            )?;
            let network = network.with_loops(loops).with_unobserved(unobserved)?;
            let network = match pairs.labels {
                Some(labels) => network.with_labels(labels)?,
                None => network,
            };
            Ok((network.into(), dropped))
        };
        py.detach(build).map_err(raised)
    }

    #[staticmethod]
    fn read(options: Options, listener: &Bound<PyAny>) -> PyResult<Self> {
        call(listener, |monitor| {
            let study = eergm::Study::load(settings(Settings::default(), options)?)?;
            study.tell(monitor);
            Ok(study.model().network().clone().into())
        })
    }

    /// With these attributes added or replaced; and with no others, unless `keeps_others`.
    fn with_attributes(&self, attributes: Vec<(String, Values)>, keeps_others: bool) -> PyResult<Self> {
        let old = &*self.0;
        let bare = || {
            let network = eergm::Network::from_ties(old.kind(), self.node_count(), old.ties())?;
            network
                .with_loops(old.allows_loops())
                .with_unobserved(old.unobserved())?
                .with_labels(self.labels())
        };
        let mut network = if keeps_others { old.clone() } else { bare().map_err(raised)? };
        for (name, values) in attributes {
            let attribute = match values {
                Values::Numbers { numbers } => Attribute::Numbers(numbers),
                Values::Logical { logical } => Attribute::Logical(logical),
                Values::Text { text } => Attribute::Text(text),
                Values::Factor { levels, codes } => Attribute::Factor { levels, codes },
            };
            network = network.with_values(&name, attribute).map_err(raised)?;
        }
        Ok(network.into())
    }

    fn attributes(&self) -> PyResult<Vec<(String, Values)>> {
        let values = |name: &str| match self.0.attribute(name)? {
            Attribute::Numbers(numbers) => Ok(Values::Numbers { numbers }),
            Attribute::Logical(logical) => Ok(Values::Logical { logical }),
            Attribute::Text(text) => Ok(Values::Text { text }),
            Attribute::Factor { levels, codes } => Ok(Values::Factor { levels, codes }),
            _ => Err(Error::Failed(format!("attribute `{name}` has a type that Python cannot hold"))),
        };
        self.0.attribute_names().map(|name| Ok((name.into(), values(name).map_err(raised)?))).collect()
    }

    fn node_count(&self) -> u32 {
        self.0.node_count() as u32
    }

    fn tie_count(&self) -> usize {
        self.0.tie_count()
    }

    fn directed(&self) -> bool {
        self.0.kind() == Kind::Directed
    }

    fn first_mode(&self) -> Option<u32> {
        if let Kind::TwoMode(first) = self.0.kind() { Some(first) } else { None }
    }

    fn loops(&self) -> bool {
        self.0.allows_loops()
    }

    fn labels(&self) -> Vec<String> {
        (0..self.node_count()).map(|node| self.0.label(node)).collect()
    }

    fn ties(&self) -> Vec<(u32, u32)> {
        self.0.ties().collect()
    }

    fn unobserved(&self) -> Vec<(u32, u32)> {
        self.0.unobserved().collect()
    }

    fn write(&self, py: Python, path: PathBuf, format: String) -> PyResult<()> {
        let unknown = |_| raised(Error::Input("networks are written as `pajek` or as `edge-list`".into()));
        let format: Format = serde_json::from_value(format.into()).map_err(unknown)?;
        py.detach(|| self.0.write(path, format)).map_err(raised)
    }
}
