//! What terms are built on, and what building them has used and noticed.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use super::covariate::Covariates;
use super::stratum::Stratum;
use crate::error::{Result, refuse};
use crate::graph::Network;

/// More statistics than this from one term is surely a column that was not meant as categories. The cost of a
/// fit grows with the cube of their number.
pub(super) const MOST_STATISTICS: usize = 500;

pub(super) fn check_width(count: usize) -> Result<()> {
    if count > MOST_STATISTICS {
        refuse!(
            "it would have {count} statistics, and the limit is {MOST_STATISTICS}; is the column numeric?"
        );
    }
    Ok(())
}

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

/// An operator builds its operands in a changed copy, which shares the usage.
#[derive(Clone)]
pub(crate) struct Context<'a> {
    pub network: &'a Network,
    /// `None` on a part of the nodes.
    pub(super) covariates: Option<&'a dyn Covariates>,
    /// Whether rows get statnet's names, and a decay is estimated unless it is said to be fixed.
    pub is_formula: bool,
    /// The offsets' coefficients, if they are listed apart from the terms, as in statnet.
    pub offset_coef: Option<&'a [f64]>,
    /// Set within the operator `PNet`.
    pub(super) reads_as_pnet: bool,
    /// The number of operators around the term.
    pub(super) nesting: usize,
    pub(super) usage: Rc<RefCell<Usage>>,
}

impl<'a> Context<'a> {
    pub fn new(network: &'a Network, covariates: Option<&'a dyn Covariates>) -> Self {
        let usage = Rc::default();
        Self {
            network,
            covariates,
            is_formula: false,
            offset_coef: None,
            reads_as_pnet: false,
            nesting: 0,
            usage,
        }
    }

    /// Returns whether this is the column's first use.
    pub(super) fn note_column(&self, name: &str) -> bool {
        add_new(&mut self.usage.borrow_mut().columns, name.into())
    }

    pub(super) fn note_partition(&self, codes: Vec<u32>) {
        add_new(&mut self.usage.borrow_mut().partitions, codes);
    }

    pub(super) fn notice(&self, notice: String) {
        add_new(&mut self.usage.borrow_mut().notices, notice);
    }

    pub(super) fn warn(&self, warning: String) {
        add_new(&mut self.usage.borrow_mut().warnings, warning);
    }

    pub(super) fn tell_dyads_apart(&self, if_so: bool) {
        self.usage.borrow_mut().tells_dyads_apart |= if_so;
    }

    /// Tells the samplers that the model cares about dyads within these groups. Returns their copy of the codes: a
    /// kernel that reads it finds in the cache what they have just read.
    pub(super) fn favour_groups(&self, codes: &[u32]) -> Arc<[u32]> {
        let codes = codes.into();
        self.usage.borrow_mut().strata.extend(Stratum::groups(&codes, self.network));
        codes
    }
}

fn add_new<T: PartialEq>(list: &mut Vec<T>, item: T) -> bool {
    let is_new = !list.contains(&item);
    list.extend(is_new.then_some(item));
    is_new
}
