//! What a term comes to: named statistics, and the kernels that add to them.

use std::ops::Range;

use super::kernel::{Kernel, Quick};

/// What a statistic is called, and what is known about it without data.
#[derive(Debug, Clone, Default)]
pub(crate) struct Statistic {
    pub name: String,
    /// A point and the category or count that tells it from its term's other statistics; empty if there is none.
    pub(super) level: String,
    /// The value of its parameter, if it is an offset; NaN if none was given.
    pub fixed: Option<f64>,
    /// Whether it can be below 0. Otherwise 0 is its bound.
    pub signed: bool,
    /// False for the counts beneath an estimated decay that lie past the term's cutoff.
    pub shown: bool,
    pub(super) dyad_independent: bool,
    /// What is added to the kernels' sum.
    pub(super) constant: f64,
}

impl Statistic {
    /// Whether, as a sum over ties, it has ties that lower it.
    pub(super) fn may_fall(&self) -> bool {
        self.signed || self.constant != 0.0
    }
}

/// A geometrically weighted term whose decay α is estimated.
///
/// Its statistics count the ties, dyads or nodes that have 1, 2, … partners; the last takes all greater numbers.
/// That of k has the weight θ·e^α·(1 − rᵏ) with r = 1 − e^−α (Hunter and Handcock 2006).
#[derive(Debug, Clone)]
pub(crate) struct Curved {
    pub statistics: Range<usize>,
    /// Of θ and of α.
    pub names: [String; 2],
}

#[derive(Default)]
pub(crate) struct Built {
    pub list: Vec<Statistic>,
    /// Each kernel, after the index of the first statistic that it adds to.
    pub kernels: Vec<(usize, Kernel)>,
    pub curved: Vec<Curved>,
    pub needs_four_cycles: bool,
    pub needs_fixed_degrees: bool,
}

impl Built {
    /// Statistics with these names, to which each kernel adds from the first on.
    pub fn new<K: Into<Kernel>>(names: Vec<String>, kernels: impl IntoIterator<Item = K>) -> Self {
        let kernels: Vec<_> = kernels.into_iter().map(|kernel| (0, kernel.into())).collect();
        let dyad_independent = kernels
            .iter()
            .all(|(_, kernel)| matches!(kernel, Kernel::Quick(kernel) if kernel.is_dyad_independent()));
        let statistic = |name| Statistic { name, shown: true, dyad_independent, ..Statistic::default() };
        Self { list: names.into_iter().map(statistic).collect(), kernels, ..Self::default() }
    }

    fn changed(mut self, change: impl FnMut(&mut Statistic)) -> Self {
        self.list.iter_mut().for_each(change);
        self
    }

    pub fn signed(self) -> Self {
        self.signed_if(true)
    }

    pub fn signed_if(self, signed: bool) -> Self {
        self.changed(|statistic| statistic.signed |= signed)
    }

    pub fn plus_constant(self, constant: f64) -> Self {
        self.changed(|statistic| statistic.constant += constant)
    }

    pub fn by_level(mut self, levels: &[impl std::fmt::Display]) -> Self {
        self.list.iter_mut().zip(levels).for_each(|(statistic, level)| statistic.level = format!(".{level}"));
        self
    }

    /// A single count is told by the term's argument.
    pub fn by_count(self, counts: &[u32]) -> Self {
        if counts.len() > 1 { self.by_level(counts) } else { self }
    }

    pub fn named(self, name: impl AsRef<str>) -> Self {
        self.renamed(|_| name.as_ref().into())
    }

    pub fn renamed(mut self, rename: impl Fn(&str) -> String) -> Self {
        self.curved.iter_mut().flat_map(|curved| &mut curved.names).for_each(|name| *name = rename(name));
        self.changed(|statistic| statistic.name = rename(&statistic.name))
    }

    /// The sums of these statistics and as many others.
    pub fn plus(mut self, other: Self) -> Self {
        for (own, other) in self.list.iter_mut().zip(other.list) {
            own.signed |= other.signed;
            own.dyad_independent &= other.dyad_independent;
            own.constant += other.constant;
        }
        self.kernels.extend(other.kernels);
        self
    }

    /// These statistics, then the others.
    pub fn then(mut self, other: Self) -> Self {
        let first = self.list.len();
        self.list.extend(other.list);
        self.kernels.extend(other.kernels.into_iter().map(|(index, kernel)| (first + index, kernel)));
        self.curved.extend(other.curved.into_iter().map(|curved| curved.after(first)));
        self.needs_four_cycles |= other.needs_four_cycles;
        self.needs_fixed_degrees |= other.needs_fixed_degrees;
        self
    }
}

impl Curved {
    /// The same term after so many other statistics.
    pub(super) fn after(self, first: usize) -> Self {
        Self { statistics: first + self.statistics.start..first + self.statistics.end, ..self }
    }
}

impl FromIterator<Self> for Built {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        parts.into_iter().fold(Self::default(), Self::then)
    }
}

/// One statistic, as yet without a name.
impl From<Kernel> for Built {
    fn from(kernel: Kernel) -> Self {
        Self::new(vec![String::new()], [kernel])
    }
}

impl From<Quick> for Built {
    fn from(kernel: Quick) -> Self {
        Kernel::Quick(kernel).into()
    }
}
