//! A network that is made from another tie by tie: a subgraph, or the network without directions.

use super::{Network, Tie};

/// A tie's image, given whether the reverse tie is present. No two ties of a network have the same one.
pub(crate) type TieImage = Box<dyn Fn(Tie, bool) -> Option<Tie> + Send + Sync>;

pub(crate) struct Projection {
    /// The image's nodes.
    pub nodes: Network,
    pub image: TieImage,
    /// Whether `image` needs to know about the reverse tie.
    pub sees_reverse: bool,
}

impl Projection {
    /// The images of all the ties, as if each arc to a lower node had been added first.
    pub fn apply(&self, ties: &[Tie], has: impl Fn(Tie) -> bool) -> Vec<Tie> {
        let image =
            |&[from, to]: &Tie| (self.image)([from, to], self.sees_reverse && from < to && has([to, from]));
        ties.iter().filter_map(image).collect()
    }
}
