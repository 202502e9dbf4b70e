//! Classes of nodes that none of several partitions tells apart.

use hashbrown::HashMap;

/// Classes are numbered in the order of their first members.
pub(super) struct Classes {
    pub of_node: Vec<u32>,
    pub members: Vec<Vec<u32>>,
}

impl Classes {
    /// Each partition has a code per node, or is empty.
    pub fn new(nodes: u32, partitions: impl IntoIterator<Item = Vec<u32>>) -> Self {
        let mut of_node = vec![0; nodes as usize];
        for codes in partitions {
            let mut numbers = HashMap::new();
            for (class, code) in of_node.iter_mut().zip(codes) {
                let next = numbers.len() as u32;
                *class = *numbers.entry((*class, code)).or_insert(next);
            }
        }
        let mut members = vec![vec![]; of_node.iter().max().map_or(0, |&last| last as usize + 1)];
        (0..).zip(&of_node).for_each(|(node, &class)| members[class as usize].push(node));
        Self { of_node, members }
    }

    /// The nodes in the same class as this one.
    pub fn mates(&self, node: u32) -> &[u32] {
        &self.members[self.of_node[node as usize] as usize]
    }
}
