//! Sets of pairs that a term singles out, such as those in the same group.
//!
//! In a large network a uniform draw would hardly ever meet them, so the samplers draw from these
//! sets as well.

use std::sync::Arc;

use hashbrown::HashMap;

use super::covariate::DyadValues;
use crate::graph::{Kind, MISSING, Network, Tie};

pub(crate) enum Stratum {
    /// A random node among the `grouped`, then a random member of its group.
    Groups {
        codes: Arc<[u32]>,
        grouped: Vec<u32>,
        members: Vec<Vec<u32>>,
        /// For each group, the chance of one ordered pair in it; then 0, for nodes in none.
        chances: Vec<f64>,
    },
    Listed {
        ties: Vec<Tie>,
        index: Arc<HashMap<Tie, f64>>,
    },
}

impl Stratum {
    /// Nothing, unless the observed ties are clearly concentrated within the groups.
    pub(super) fn groups(codes: &Arc<[u32]>, network: &Network) -> Option<Self> {
        let count = codes.iter().filter(|&&code| code != MISSING).max()? + 1;
        let mut members = vec![vec![]; count as usize];
        for (node, &code) in (0..).zip(codes.iter()).filter(|&(_, &code)| code != MISSING) {
            members[code as usize].push(node);
        }
        let by_chance: f64 =
            members.iter().map(|group| (group.len() as f64 / codes.len() as f64).powi(2)).sum();
        let code = |node: u32| codes[node as usize];
        let alike = |&&[from, to]: &&Tie| code(from) == code(to) && code(from) != MISSING;
        let observed = network.ties.iter().filter(alike).count() as f64 / network.ties.len() as f64;
        // A network without ties is the start of a simulation, where only the groups' sizes are known.
        let concentrated = if network.ties.is_empty() { by_chance < 0.3 } else { observed > 2.0 * by_chance };
        let grouped = members.concat();
        let chance = |group: &Vec<u32>| (grouped.len() as f64 * group.len() as f64).recip();
        let chances = members.iter().map(chance).chain([0.0]).collect();
        concentrated.then(|| Self::Groups { codes: codes.clone(), grouped, members, chances })
    }

    pub(super) fn listed(values: &DyadValues) -> Option<Self> {
        let ties: Vec<Tie> = values.nonzero().into_iter().map(|(tie, _)| tie).collect();
        (!ties.is_empty()).then(|| Self::Listed { ties, index: values.0.clone() })
    }

    /// A pair from the set, given a way to draw a number below a bound.
    #[inline(always)]
    pub fn draw(&self, mut below: impl FnMut(usize) -> usize) -> [u32; 2] {
        match self {
            Self::Groups { codes, grouped, members, .. } => {
                let node = grouped[below(grouped.len())];
                let group = &members[codes[node as usize] as usize];
                [node, group[below(group.len())]]
            }
            Self::Listed { ties, .. } => ties[below(ties.len())],
        }
    }

    /// The probability that [`Stratum::draw`] gives this tie.
    #[inline(always)]
    pub fn probability(&self, kind: Kind, [from, to]: Tie) -> f64 {
        match self {
            Self::Groups { codes, chances, .. } => {
                let code = codes[from as usize];
                let group = std::hint::select_unpredictable(code == codes[to as usize], code, MISSING);
                let ways = if kind.is_directed() || from == to { 1.0 } else { 2.0 };
                ways * chances[(group as usize).min(chances.len() - 1)]
            }
            Self::Listed { ties, index } => f64::from(index.contains_key(&[from, to])) / ties.len() as f64,
        }
    }
}
