//! Dyadic covariates: a number for each pair of nodes.

use std::sync::Arc;

use hashbrown::HashMap;
use serde_json::{Map, Value};

use crate::error::{Result, refuse};
use crate::graph::{Kind, Network, Tie};

/// A number for each pair of nodes, for terms such as `edgecov`.
#[derive(Debug, Clone, PartialEq)]
pub struct Covariate {
    /// Set for a matrix.
    shape: Option<(usize, usize)>,
    entries: Arc<[(u32, u32, f64)]>,
}

impl Covariate {
    /// A matrix, row by row, with a row and a column for each node. For a two-mode network the rows can be the
    /// first mode and the columns the second. An undirected network reads the upper triangle.
    ///
    /// # Errors
    /// If there are not `rows` times `columns` values.
    pub fn dense(rows: usize, columns: usize, values: Vec<f64>) -> Result<Self> {
        if rows.checked_mul(columns) != Some(values.len()) {
            refuse!("a matrix of {rows} rows and {columns} columns cannot have {} values", values.len());
        }
        let cells = values.into_iter().enumerate().filter(|&(_, value)| value != 0.0);
        let entries = cells.map(|(cell, value)| ((cell / columns) as u32, (cell % columns) as u32, value));
        Ok(Self { shape: Some((rows, columns)), entries: entries.collect() })
    }

    /// `(from, to, value)` with nodes numbered from 0, and 0 for every other pair. In an undirected network a
    /// pair can be given in either order, or in both with the same value.
    pub fn sparse(entries: impl IntoIterator<Item = (u32, u32, f64)>) -> Self {
        Self { shape: None, entries: entries.into_iter().collect() }
    }

    /// The values that are not 0, as `(from, to, value)`, for the pairs that this network can tie.
    ///
    /// # Errors
    /// If the covariate does not suit the network, or a value is not finite.
    pub fn values(&self, network: &Network) -> Result<Vec<(u32, u32, f64)>> {
        Ok(self.on(network)?.nonzero().into_iter().map(|([from, to], value)| (from, to, value)).collect())
    }

    pub(crate) fn on(&self, network: &Network) -> Result<DyadValues> {
        let (nodes, first) = (network.node_count(), network.kind.first_mode().unwrap_or(0));
        let can_tie = |&([from, to], _): &(Tie, f64)| match network.kind {
            Kind::TwoMode(_) => from < first && first <= to,
            kind => (from != to || network.loops) && kind.tie(from, to) == [from, to],
        };
        let is_by_mode = first > 0 && self.shape == Some((first as usize, nodes - first as usize));
        if let Some((rows, columns)) = self.shape.filter(|&shape| !is_by_mode && shape != (nodes, nodes)) {
            refuse!("the matrix has {rows} rows and {columns} columns, but the network has {nodes} nodes");
        }
        if let Some((from, to, _)) = self.entries.iter().find(|entry| entry.0.max(entry.1) >= network.nodes) {
            refuse!("it has a value for ({from}, {to}), but the {nodes} nodes are numbered from 0");
        }
        let placed = |&(from, to, value): &(u32, u32, f64)| match self.shape {
            Some(_) => ([from, if is_by_mode { first + to } else { to }], value),
            None => (network.kind.tie(from, to), value),
        };
        let mut values: Vec<(Tie, f64)> = self.entries.iter().map(placed).filter(can_tie).collect();
        let pair = |[from, to]: Tie| format!("the pair {} and {}", network.label(from), network.label(to));
        if let Some(&(tie, value)) = values.iter().find(|(_, value)| !value.is_finite()) {
            refuse!("{} has the value {value}, but a number is needed", pair(tie));
        }
        values.sort_by_key(|&(tie, _)| tie);
        values.dedup();
        if let Some(both) = values.windows(2).find(|both| both[0].0 == both[1].0) {
            refuse!("{} has two values, {} and {}", pair(both[0].0), both[0].1, both[1].1);
        }
        Ok(DyadValues::new(values.into_iter().filter(|&(_, value)| value != 0.0)))
    }
}

/// A covariate on one network, by tie as [`Kind::tie`] writes it.
#[derive(Clone)]
pub(crate) struct DyadValues(pub(super) Arc<HashMap<Tie, f64>>);

impl DyadValues {
    pub fn new(values: impl IntoIterator<Item = (Tie, f64)>) -> Self {
        Self(Arc::new(values.into_iter().collect()))
    }

    #[inline]
    pub fn get(&self, tie: Tie) -> f64 {
        self.0.get(&tie).copied().unwrap_or(0.0)
    }

    /// Sorted by tie.
    pub fn nonzero(&self) -> Vec<(Tie, f64)> {
        let mut values: Vec<_> = self.0.iter().map(|(&tie, &value)| (tie, value)).collect();
        values.sort_unstable_by_key(|&(tie, _)| tie);
        values
    }
}

/// A covariate as a term names it.
pub(crate) struct Reference {
    /// Of a covariate that was handed in, or else of a file.
    pub name: String,
    /// The further arguments of `pairs()`, which say how to read the file.
    pub options: Map<String, Value>,
    /// Whether its pairs are ties of the network's own kind, as for `hamming` and `fixedas`.
    pub are_ties: bool,
}

/// Where the covariates that terms name come from.
pub(crate) trait Covariates {
    fn find(&self, reference: &Reference) -> Result<DyadValues>;
}
