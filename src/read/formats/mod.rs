//! One parser for each form of network file. Each fills a [`Draft`](super::draft::Draft).

pub mod adjacency;
mod common;
mod declared;
pub mod dl;
pub mod dot;
pub mod edge_list;
pub mod gml;
pub mod json;
pub mod market;
pub mod matrix;
pub mod own_list;
pub mod pajek;
pub mod sif;
mod tokens;
pub mod xml;
