//! Networks from columns of numbers, and back. A column crosses as the bytes of an array.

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
            Ids::Numbers(bytes) => {
                let numbers = integers(bytes);
                numbers.clone().all(|number| number >= 0).then(|| numbers.map(i64::cast_unsigned).collect())
            }
            Ids::Names(names) => {
                names.iter().map(|name| name.parse().ok().filter(|_| is_plain(name))).collect()
            }
        });
        match numbers.collect::<Option<Vec<Vec<u64>>>>() {
            Some(numbers) => in_numeric_order(&numbers),
            None => by_first_appearance(&columns.into_iter().map(Ids::into_names).collect::<Vec<_>>()),
        }
    });
    let bytes = |column: Vec<u32>| -> Vec<[u8; 8]> {
        column.into_iter().map(|index| (first + i64::from(index)).to_ne_bytes()).collect()
    };
    (labels, columns.into_iter().map(|column| PyBytes::new(py, bytes(column).as_flattened())).collect())
}

/// Numbers up to this many times the count of cells are looked up in a table, and sparser ones are searched for.
const MOST_SPREAD: usize = 8;

fn in_numeric_order(columns: &[Vec<u64>]) -> (Vec<String>, Vec<Vec<u32>>) {
    let cells = || columns.iter().flatten().copied();
    let (greatest, count) = (cells().max().unwrap_or(0), columns.iter().map(Vec::len).sum::<usize>());
    let mut table = vec![0; if greatest < (MOST_SPREAD * count) as u64 { greatest as usize + 1 } else { 0 }];
    let mut numbers: Vec<u64> = vec![];
    if table.is_empty() {
        numbers.extend(cells());
        numbers.sort_unstable();
        numbers.dedup();
    } else {
        cells().for_each(|number| table[number as usize] = 1);
        numbers.extend((0..=greatest).filter(|&number| table[number as usize] == 1));
        numbers.iter().zip(0..).for_each(|(&number, index)| table[number as usize] = index);
    }
    let index = |number: &u64| match table.get(*number as usize) {
        Some(&index) => index,
        None => numbers.partition_point(|other| other < number) as u32,
    };
    let indices = columns.iter().map(|column| column.iter().map(index).collect()).collect();
    (numbers.iter().map(u64::to_string).collect(), indices)
}

fn by_first_appearance(columns: &[Vec<String>]) -> (Vec<String>, Vec<Vec<u32>>) {
    let (mut names, mut seen, mut indices) = (vec![], HashMap::new(), vec![vec![]; columns.len()]);
    for row in 0..columns.iter().map(Vec::len).min().unwrap_or(0) {
        for (column, indices) in columns.iter().zip(&mut indices) {
            indices.push(*seen.entry(&column[row]).or_insert_with(|| {
                names.push(column[row].clone());
                names.len() as u32 - 1
            }));
        }
    }
    (names, indices)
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
                    weight if weight == 0.0 || min_weight.is_some_and(|least| weight < least) => {}
                    _ if from == to && !loops => dropped += 1,
                    weight if weight < 0.0 && min_weight.is_none() => {
                        return Err(Error::Input(format!(
                            "a weight is negative: give min_weight=0 if only positive weights are ties, a lower \
                             min_weight if negative ones are too, or missing={weight} if that stands for no answer"
                        )));
                    }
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
            let (network, notices) = eergm::Network::read(&settings(Settings::default(), options)?.network)?;
            for notice in &notices {
                notice
                    .strip_prefix("warning: ")
                    .map_or_else(|| monitor.notice(notice), |text| monitor.warning(text));
            }
            Ok(network.into())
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

    fn returns_every_arc(&self) -> bool {
        let arcs: Vec<_> = self.0.ties().filter(|(from, to)| from != to).collect();
        self.directed() && !arcs.is_empty() && arcs.iter().all(|&(a, b)| arcs.binary_search(&(b, a)).is_ok())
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
