//! The observed network and a simulated one, each laid out by forces (Fruchterman and Reingold 1991).
//!
//! Of a network that is too large to see, the nodes of highest degree are kept, with the ties among them.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::mixing::{Groups, by_falling_count};
use super::pairs::Loopless;
use crate::error::Result;
use crate::family::stream;
use crate::graph::{Kind, Network, Tie};
use crate::machine::Monitor;

/// More make a blot, and the layout takes time in the square of the nodes.
const MOST_NODES: usize = 1500;
const MOST_TIES: usize = 6000;
const STEPS: usize = 150;
/// As many as there are colours that all readers can tell apart.
const MOST_GROUPS: usize = 6;
/// The pull to the centre, which keeps the components together, against a tie's pull at unit length.
const GRAVITY: f32 = 0.5;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Drawing {
    /// The column that colours the nodes, and its largest groups.
    pub column: Option<String>,
    pub groups: Vec<String>,
    pub observed: Sketch,
    pub simulated: Sketch,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sketch {
    /// Each node's position from 0 to [`Sketch::SIDE`], and its group, which is past the last if it has none.
    pub nodes: Vec<[u16; 3]>,
    /// Direction is ignored.
    pub ties: Vec<Tie>,
    /// How many nodes that have ties are not drawn.
    pub left_out: usize,
}

impl Drawing {
    pub(super) fn new(both: [&Network; 2], groups: Option<&Groups>, monitor: &dyn Monitor) -> Result<Self> {
        let ranked = both.map(ranked);
        // The same number of nodes on both sides, so that their densities can be compared.
        let too_many = ranked.iter().filter_map(|(_, ties)| ties.get(MOST_TIES));
        let count = too_many.map(|tie| tie[0] as usize).min().unwrap_or(MOST_NODES);
        let [observed, simulated] = ranked.map(|(nodes, mut ties)| -> Result<Sketch> {
            ties.retain(|tie| (tie[0] as usize) < count);
            let group = |node: u32| groups.map_or(u32::MAX, |groups| groups.of_node[node as usize]);
            let points = layout(nodes.len().min(count), &ties, monitor)?.into_iter().zip(&nodes);
            let drawn = points.map(|([x, y], &node)| [x, y, group(node).min(MOST_GROUPS as u32) as u16]);
            Ok(Sketch { nodes: drawn.collect(), ties, left_out: nodes.len().saturating_sub(count) })
        });
        let column = groups.map(|groups| groups.column.clone());
        let groups = groups.iter().flat_map(|groups| &groups.names).take(MOST_GROUPS).cloned().collect();
        Ok(Self { column, groups, observed: observed?, simulated: simulated? })
    }
}

impl Sketch {
    pub const SIDE: u16 = 999;
}

/// The nodes that have ties, by falling degree; and the ties among the first of them, by rank, later end first.
fn ranked(network: &Network) -> (Vec<u32>, Vec<Tie>) {
    let Loopless { ties, degrees, .. } = Loopless::new(network);
    let (nodes, ranks) = by_falling_count(&Vec::from_iter(degrees.iter().map(|[sent, got]| sent + got)));
    let ranked =
        ties.iter().map(|tie| tie.map(|node| ranks[node as usize])).map(|[a, b]| [a.max(b), a.min(b)]);
    let mut ties: Vec<Tie> = ranked.filter(|tie| (tie[0] as usize) < MOST_NODES).collect();
    Kind::Directed.put_in_order(&mut ties);
    (nodes, ties)
}

/// Nodes repel by 1/d and ties pull by d²; the longest step shrinks to nothing.
fn layout(count: usize, ties: &[Tie], monitor: &dyn Monitor) -> Result<Vec<[u16; 2]>> {
    let (mut generator, radius) = (stream(0, 0), (count as f32).sqrt());
    let mut points: Vec<[f32; 2]> =
        (0..count).map(|_| [(); 2].map(|()| generator.random_range(-radius..radius))).collect();
    for step in 0..STEPS {
        monitor.check()?;
        let pushed = |&[x, y]: &[f32; 2]| {
            points.iter().fold([-GRAVITY * x, -GRAVITY * y], |[fx, fy], other| {
                let [dx, dy] = [x - other[0], y - other[1]];
                let push = 1.0 / (dx * dx + dy * dy + 0.01);
                [fx + dx * push, fy + dy * push]
            })
        };
        let mut forces: Vec<[f32; 2]> = points.iter().map(pushed).collect();
        for [a, b] in ties.iter().map(|tie| tie.map(|node| node as usize)) {
            let apart = [0, 1].map(|axis| points[b][axis] - points[a][axis]);
            for axis in 0..2 {
                let pull = apart[axis] * apart[0].hypot(apart[1]);
                forces[a][axis] += pull;
                forces[b][axis] -= pull;
            }
        }
        let longest = radius / 3.0 * (1.0 - step as f32 / STEPS as f32).powi(3);
        for (point, force) in points.iter_mut().zip(forces) {
            let scale = (longest / force[0].hypot(force[1])).min(1.0);
            *point = [0, 1].map(|axis| point[axis] + scale * force[axis]);
        }
    }
    let reach = points.as_flattened().iter().fold(1e-6f32, |reach, value| reach.max(value.abs()));
    let on_page = |value: f32| ((value / reach + 1.0) / 2.0 * f32::from(Sketch::SIDE)) as u16;
    Ok(points.into_iter().map(|point| point.map(on_page)).collect())
}
