//! Sorted lists of nodes, end to end: compressed sparse rows.

/// Numbered by sender, they are a set of dyads.
#[derive(Clone, Default)]
pub(crate) struct Lists {
    /// Where each list begins, up to the last that has a member, and then where that ends.
    starts: Vec<usize>,
    nodes: Vec<u32>,
}

impl Lists {
    /// From the number of a list and a node that belongs in it, as often as it belongs there.
    pub fn new(members: impl IntoIterator<Item = [u32; 2]>) -> Self {
        let mut members: Vec<[u32; 2]> = members.into_iter().collect();
        members.sort_unstable_by_key(|&[list, node]| u64::from(list) << 32 | u64::from(node));
        let mut starts = vec![];
        members.iter().enumerate().for_each(|(at, &[list, _])| starts.resize(list as usize + 1, at));
        starts.push(members.len());
        Self { starts, nodes: members.iter().map(|&[_, node]| node).collect() }
    }

    /// One list after another.
    #[inline(always)]
    pub fn nodes(&self) -> &[u32] {
        &self.nodes
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// Empty if there is no such list.
    #[inline(always)]
    pub fn get(&self, list: u32) -> &[u32] {
        match self.starts.get(list as usize..) {
            Some(&[start, end, ..]) => &self.nodes[start..end],
            _ => &[],
        }
    }

    #[inline]
    pub fn contains(&self, [list, node]: [u32; 2]) -> bool {
        self.get(list).binary_search(&node).is_ok()
    }

    pub fn iter(&self) -> impl Iterator<Item = [u32; 2]> + '_ {
        (0..self.starts.len() as u32).flat_map(|list| self.get(list).iter().map(move |&node| [list, node]))
    }
}
