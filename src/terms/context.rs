//! What terms are built on, and what building them has used and noticed.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use super::covariate::{Covariates, DyadValues, Reference};
use super::stratum::Stratum;
use crate::error::{Result, refuse};
use crate::graph::Network;

/// More statistics than this from one term is surely a column that was not meant as categories. The cost of a
/// fit grows with the cube of their number.
pub(super) const MOST_STATISTICS: usize = 500;

#[derive(Default)]
pub(crate) struct Usage {
    pub columns: Vec<String>,
    pub notices: Vec<String>,
    pub warnings: Vec<String>,
    pub strata: Vec<Stratum>,
    /// The statistics that read the observed degrees, and so are right only while all degrees are fixed.
    pub need_fixed_degrees: Vec<String>,
    /// A code for each node, for each thing besides whole columns by which a term tells nodes apart.
    pub(super) partitions: Vec<Vec<u32>>,
    /// Whether two dyads can differ although their nodes are alike.
    pub(super) tells_dyads_apart: bool,
}

pub(crate) struct Context<'a> {
    pub network: &'a Network,
    pub(super) covariates: &'a dyn Covariates,
    /// Whether rows get statnet's names, and a decay is estimated unless it is said to be fixed.
    pub(super) is_formula: bool,
    /// Whether the offsets' coefficients are listed apart from the terms, as in statnet.
    pub(super) has_coefficients: bool,
    /// Set within the operator `PNet`.
    pub(super) reads_as_pnet: Cell<bool>,
    pub(super) usage: RefCell<Usage>,
}

impl<'a> Context<'a> {
    pub fn new(network: &'a Network, covariates: &'a dyn Covariates) -> Self {
        Self {
            network,
            covariates,
            is_formula: false,
            has_coefficients: false,
            reads_as_pnet: Cell::new(false),
            usage: RefCell::default(),
        }
    }

    /// Returns whether this is the column's first use.
    pub(super) fn note_column(&self, name: &str) -> bool {
        let columns = &mut self.usage.borrow_mut().columns;
        let is_new = !columns.iter().any(|known| known == name);
        columns.extend(is_new.then(|| name.into()));
        is_new
    }

    pub(super) fn note_partition(&self, codes: Vec<u32>) {
        let partitions = &mut self.usage.borrow_mut().partitions;
        if !partitions.contains(&codes) {
            partitions.push(codes);
        }
    }

    pub(super) fn warn(&self, warning: String) {
        let warnings = &mut self.usage.borrow_mut().warnings;
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    /// Tells the samplers that the model cares about dyads within these groups. Returns their copy of the codes: a
    /// kernel that reads it finds in the cache what they have just read.
    pub(super) fn favour_groups(&self, codes: &[u32]) -> Arc<[u32]> {
        let codes = codes.into();
        self.usage.borrow_mut().strata.extend(Stratum::groups(&codes, self.network));
        codes
    }

    pub(super) fn covariate(&self, reference: &Reference) -> Result<DyadValues> {
        let values = self.covariates.find(reference)?;
        let mut usage = self.usage.borrow_mut();
        usage.tells_dyads_apart = true;
        let listed = values.nonzero().into_iter().map(|(tie, _)| tie).collect();
        usage.strata.extend(Stratum::listed(listed, values.0.clone()));
        Ok(values)
    }

    pub(super) fn check_width(statistics: usize) -> Result<()> {
        if statistics > MOST_STATISTICS {
            refuse!(
                "it would have {statistics} statistics, and the limit is {MOST_STATISTICS}; is the column numeric?"
            );
        }
        Ok(())
    }
}
