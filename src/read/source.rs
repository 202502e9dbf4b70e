//! Which files to read, and how.

use std::path::{Path, PathBuf};

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};

use crate::error::{Result, refuse};

/// The form of a network file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// A Pajek network (`.net`) or project (`.paj`).
    Pajek,
    /// One tie on each line.
    EdgeList,
    /// An adjacency or incidence matrix, with or without labels.
    Matrix,
    /// A Matrix Market file (`.mtx`).
    MatrixMarket,
    /// A GraphML file.
    Graphml,
    /// A GML file.
    Gml,
    /// A UCINET DL file.
    Dl,
    /// A GEXF file, as Gephi writes it.
    Gexf,
    /// A Graphviz file.
    #[serde(alias = "graphviz")]
    Dot,
    /// Node-link JSON, as networkx and D3 have it.
    Json,
    /// Cytoscape's simple interaction format.
    Sif,
    /// A node and those whom it names on each line, as in a table of nominations.
    AdjacencyList,
}

/// Whether texts that differ only in letter case, spacing or a final full stop are the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Spelling {
    /// They differ, as the genotypes `Aa` and `aa` do.
    Exact,
    /// They are the same, and are spelt as the first of them is.
    Loose,
}

/// A network file, its node tables and how to read them: the `[network]` table of a settings file.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Source {
    /// The network file; `-` is standard input.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<PathBuf>,
    /// Whether ties have a direction. If unset the file decides, and if it does not say, they have.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub directed: Option<bool>,
    /// Whether an edge list's two columns, or a matrix's rows and columns, are two modes. `false` reads
    /// a two-mode file as one mode.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub two_mode: Option<bool>,
    /// Keeps ties from a node to itself.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub loops: bool,
    /// The file's form, if it should not be taken from the content.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub format: Option<Format>,
    /// Whether the first line of an edge list or a matrix is a header.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub header: Option<bool>,
    /// The name or number of the one relation of a Pajek, DL or SIF file, or the one kind of nominations, to read.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "name_or_number")]
    pub relation: Option<String>,
    /// The name or number of the network to read from a file that holds several.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "name_or_number")]
    pub pick: Option<String>,
    /// Keeps only ties of at least this weight.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_weight: Option<f64>,
    /// The name or number of the column of weights, or `none`.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "name_or_number")]
    pub weight_column: Option<String>,
    /// The code page of files that are not Unicode, such as `windows-1250`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<String>,
    /// Whether `Red` and `red` are one category. If unset, a model cannot use an attribute that holds both.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spelling: Option<Spelling>,
    /// Tables of node attributes.
    #[serde(skip_serializing_if = "Vec::is_empty", deserialize_with = "one_or_many")]
    pub nodes: Vec<PathBuf>,
    /// The column of the node tables that names the nodes, or `none` to join by row order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id_column: Option<String>,
    /// The two columns of an edge list that hold a tie's ends, by name or number from 1: `ego,alter`.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "comma_list")]
    pub ends: Option<String>,
    /// Conditions such as `wave=2` that a row must meet to be a tie, or `any` for every row. The key is `where`.
    #[serde(rename = "where", skip_serializing_if = "Vec::is_empty", deserialize_with = "texts")]
    pub conditions: Vec<String>,
    /// The values, such as `9`, that mark a dyad as unobserved, or `none`.
    #[serde(skip_serializing_if = "Vec::is_empty", deserialize_with = "texts")]
    pub missing: Vec<String>,
    /// The sheet of a workbook, or the file in a zip archive, that holds the network, by name or number.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "name_or_number")]
    pub sheet: Option<String>,
    /// The same for the node table, or `none`.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "name_or_number")]
    pub nodes_sheet: Option<String>,
    /// A binary node attribute that marks the nodes that gave no answers: see
    /// [`Network::with_nonrespondents`](crate::Network::with_nonrespondents).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nonrespondents: Option<String>,
}

impl Source {
    /// This file, with every other setting at its default.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { file: Some(path.into()), ..Self::default() }
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.min_weight.is_some_and(|weight| !weight.is_finite()) {
            refuse!("--min-weight (min_weight) must be a finite number");
        }
        if self.two_mode == Some(true) && self.directed == Some(true) {
            refuse!("a two-mode network has no direction: give --two-mode or --directed, not both");
        }
        if self.file.iter().chain(&self.nodes).filter(|path| *path == Path::new("-")).count() > 1 {
            refuse!("only one file can come from standard input");
        }
        Ok(())
    }

    pub(super) fn ignores_weights(&self) -> bool {
        self.weight_column.as_ref().is_some_and(|name| name.eq_ignore_ascii_case("none"))
    }

    pub(super) fn names_weights(&self) -> bool {
        self.weight_column.is_some() && !self.ignores_weights()
    }

    pub(super) fn has_conditions(&self) -> bool {
        self.conditions.iter().any(|condition| !condition.eq_ignore_ascii_case("any"))
    }

    /// Whether the settings take all of a file's rows, and so merge its waves or relations.
    pub(super) fn takes_any(&self) -> bool {
        self.conditions.iter().any(|condition| condition.eq_ignore_ascii_case("any"))
    }

    pub(super) fn joins_by_order(&self) -> bool {
        self.id_column.as_ref().is_some_and(|name| name.eq_ignore_ascii_case("none"))
    }
}

fn name_or_number<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    let mut items = texts(deserializer)?;
    if items.len() > 1 { Err(D::Error::custom("expected a name or a number")) } else { Ok(items.pop()) }
}

fn one_or_many<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<PathBuf>, D::Error> {
    texts(deserializer).map(|paths| paths.into_iter().map(PathBuf::from).collect())
}

/// A text or a number, or a list of them.
fn texts<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a text, a number or a list of them")]
    enum Given {
        Text(String),
        Number(f64),
        List(Vec<Given>),
        Unset(()),
    }
    fn flattened(given: Given) -> Vec<String> {
        match given {
            Given::Text(text) => vec![text],
            Given::Number(number) => vec![number.to_string()],
            Given::List(items) => items.into_iter().flat_map(flattened).collect(),
            Given::Unset(()) => vec![],
        }
    }
    Given::deserialize(deserializer).map(flattened)
}

fn comma_list<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    texts(deserializer).map(|items| (!items.is_empty()).then(|| items.join(",")))
}
