//! Limits that keep the memory used in proportion to the size of the file.

use crate::graph::Network;
use crate::words::thousands;

pub const TIES: usize = 2_000_000_000;
pub const LINE_BYTES: usize = 4 << 20;
/// Of any file, once it is expanded.
pub const TEXT_BYTES: usize = 64 << 30;
/// A compressed file may expand to this much, plus [`EXPANSION_RATIO`] times its size. Edge lists expand about
/// 4 times and XML about 20 times.
pub const FREE_EXPANSION: usize = 64 << 20;
pub const EXPANSION_RATIO: usize = 100;
/// The files in a zip archive.
pub const PARTS: usize = 2000;
pub const SHEET_BYTES: usize = 256 << 20;
/// JSON is held as a tree, which takes some fifteen times the size of its text.
pub const JSON_BYTES: usize = 256 << 20;
/// Of elements in XML, lists in GML and subgraphs in Graphviz. No writer comes near it.
pub const DEPTH: usize = 1000;
/// A file may declare this many nodes, plus one for each of its bytes.
const FREE_NODES: u64 = 5_000_000;
/// Attributes may have this many cells, plus ten for each byte of their file.
const FREE_CELLS: usize = 20_000_000;
const COLUMNS: usize = 20_000;

/// Default values that are copied to every node or edge.
pub const EDGE_ATTRIBUTES: usize = 100;

/// How many edges and attribute values a file of this size may imply without listing them.
pub fn implied(bytes: usize) -> usize {
    2_000_000 + 10 * bytes
}

/// How many bytes may come of this many compressed ones.
pub fn expansion(bytes: usize) -> usize {
    FREE_EXPANSION.saturating_add(EXPANSION_RATIO.saturating_mul(bytes))
}

/// How many cells, empty ones too, the sheets of a workbook of this size may span.
pub fn workbook_cells(bytes: usize) -> usize {
    5_000_000 + 10 * bytes
}

/// The number of nodes that a file of `bytes` bytes declares, if it is within the limit.
pub fn nodes(declared: u64, bytes: usize) -> Result<u32, String> {
    let most = (FREE_NODES + bytes as u64).min(Network::MOST_NODES.into());
    if declared > most {
        let (declared, most) = (thousands(declared), thousands(most));
        return Err(format!("{declared} nodes are past the limit of {most} for a file of this size"));
    }
    Ok(declared as u32)
}

/// Checks the size of a table of attributes, most of whose cells the file may have left out.
pub fn cells(rows: usize, columns: usize, bytes: usize) -> Result<(), String> {
    if columns > COLUMNS {
        return Err(format!("the limit is {} columns of attributes", thousands(COLUMNS as u64)));
    }
    if rows.saturating_mul(columns) > FREE_CELLS + 10 * bytes {
        return Err(format!(
            "{columns} attributes of {rows} nodes are past the limit for a file of this size"
        ));
    }
    Ok(())
}
