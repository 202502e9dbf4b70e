//! The flags of the `[network]` table.

use std::path::PathBuf;

use clap::Args;

use super::{choice, override_with};
use crate::read::{Format, Source, Spelling};

/// One of a pair of opposite flags, if either was given.
fn either(yes: bool, no: bool) -> Option<bool> {
    (yes || no).then_some(yes)
}

#[derive(Args)]
pub(in crate::cli) struct ReadingFlags {
    /// The network file, in any format; - for standard input
    #[arg(long, value_name = "FILE")]
    pub network: Option<PathBuf>,
    /// A table of node attributes; may be repeated
    #[arg(long, value_name = "TABLE")]
    nodes: Vec<PathBuf>,
    /// Read ties as edges
    #[arg(long, conflicts_with = "directed")]
    undirected: bool,
    /// Read ties as arcs [default where the file does not say]
    #[arg(long)]
    directed: bool,

    /// An edge list's columns, or a matrix's rows and columns, are two modes
    #[arg(long, conflicts_with = "one_mode", help_heading = "Reading")]
    two_mode: bool,
    /// Read a two-mode file as one mode
    #[arg(long, help_heading = "Reading")]
    one_mode: bool,
    /// Allow ties from a node to itself
    #[arg(long, help_heading = "Reading")]
    loops: bool,
    /// pajek, edge-list, matrix, matrix-market, graphml, gml, dl, gexf, dot, json, sif or adjacency-list
    /// [default: from the content]
    #[arg(long, value_parser = choice::<Format>, help_heading = "Reading")]
    format: Option<Format>,
    /// The first line is a header
    #[arg(long, conflicts_with = "no_header", help_heading = "Reading")]
    header: bool,
    /// The first line is data
    #[arg(long, help_heading = "Reading")]
    no_header: bool,
    /// The one relation of a Pajek, DL or SIF file or of a table of nominations, by name or number
    #[arg(long, help_heading = "Reading")]
    relation: Option<String>,
    /// The network of a Pajek project to read, by name or number
    #[arg(long, value_name = "NETWORK", help_heading = "Reading")]
    pick: Option<String>,
    /// Keep only ties of this weight or more
    #[arg(long, value_name = "WEIGHT", allow_negative_numbers = true, help_heading = "Reading")]
    min_weight: Option<f64>,
    /// The column of weights, by name or number, or none
    #[arg(long, value_name = "COLUMN", help_heading = "Reading")]
    weight_column: Option<String>,
    /// The node table's column of ids, or none to join by row order
    #[arg(long, value_name = "COLUMN", help_heading = "Reading")]
    id_column: Option<String>,
    /// The files' text encoding, such as windows-1250
    #[arg(long, help_heading = "Reading")]
    encoding: Option<String>,
    /// Whether categories such as Red and red differ or are the same: exact or loose
    #[arg(long, value_parser = choice::<Spelling>, help_heading = "Reading")]
    spelling: Option<Spelling>,
    /// The two columns that hold a tie's ends, by name or number
    #[arg(long, value_name = "A,B", help_heading = "Reading")]
    ends: Option<String>,
    /// Only rows with this value are ties, or any for all rows and relations; may be repeated
    #[arg(long = "where", value_name = "COLUMN=VALUE", help_heading = "Reading")]
    conditions: Vec<String>,
    /// A value that marks a dyad as unobserved, or none; may be repeated
    #[arg(long, value_name = "CODE", allow_negative_numbers = true, help_heading = "Reading")]
    missing: Vec<String>,
    /// The binary node attribute that marks those who gave no answers
    #[arg(long, value_name = "COLUMN", help_heading = "Reading")]
    nonrespondents: Option<String>,
    /// The network's sheet in a workbook, or its file in a zip archive
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    sheet: Option<String>,
    /// The same for the node table, or none
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    nodes_sheet: Option<String>,
}

impl ReadingFlags {
    pub fn apply(&self, network: &mut Source) {
        network.file = self.network.clone().or(network.file.take());
        network.directed = either(self.directed, self.undirected).or(network.directed);
        network.two_mode = either(self.two_mode, self.one_mode).or(network.two_mode);
        network.header = either(self.header, self.no_header).or(network.header);
        network.loops |= self.loops;
        if !self.nodes.is_empty() {
            network.nodes = self.nodes.clone();
        }
        for (given, setting) in
            [(&self.conditions, &mut network.conditions), (&self.missing, &mut network.missing)]
        {
            if !given.is_empty() {
                setting.clone_from(given);
            }
        }
        override_with!(self => network; ends, nonrespondents, sheet, nodes_sheet, spelling);
        override_with!(self => network; format, relation, pick, min_weight, weight_column, id_column, encoding);
    }
}
